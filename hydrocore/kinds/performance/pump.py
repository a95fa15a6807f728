"""The curves of the prototype as a pump, one for each opening and blade angle."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from hydrocore.analysis.hills import flagged_off_surface, working_points
from hydrocore.analysis.plant import Plant
from hydrocore.analysis.speeds import by_speed
from hydrocore.analysis.uncertainty import step_up_range
from hydrocore.campaign import Campaign
from hydrocore.fitting.positions import pump_positions
from hydrocore.fitting.pump_curve import PumpCurve, PumpCurves
from hydrocore.fitting.pump_envelope import pump_at_best_speed
from hydrocore.kinds.performance.tables import PUMP
from hydrocore.physics.arrays import Array, as_array
from hydrocore.registry import HILL_TESTS, QUADRANT_TESTS
from hydrocore.results import NO_VERDICT, Finding, Results, json_numbers
from hydrocore.schema.frames import Tables, conform
from hydrocore.text import listed

_POOR_FIT = 0.01


@dataclass(frozen=True)
class Pump:
    """The prototype's curves from the performance test, in the ranges that `by_speed` gives."""

    campaign: Campaign
    ranges: list[dict[float, PumpCurves]]

    @classmethod
    def fit(cls, campaign: Campaign, tables: Tables, rated: PumpCurves | None = None) -> "Pump":
        def curves(campaign: Campaign, tables: Tables) -> PumpCurves:
            return PumpCurves(fit_curves(campaign, tables, HILL_TESTS))

        ranges = by_speed(campaign, tables, rated or curves(campaign, tables), curves)
        return cls(campaign, ranges)

    @property
    def curves(self) -> PumpCurves:
        """At the highest speed."""
        return list(self.ranges[-1].values())[-1]

    @property
    def usable(self) -> list[PumpCurve]:
        """Those of `curves` that have enough points, and lie within the greatest opening."""
        limit = self.campaign.characteristics.max_opening or np.inf
        return [c for c, _ in self.curves if c.measured and not c.points["opening"].min() > limit]

    def at(self, heads: Array, *names: str) -> dict[str, Array]:
        """The envelope of the openings and speeds."""
        ranges = [{n: [c for c, _ in some] for n, some in each.items()} for each in self.ranges]
        rated, limit = self.campaign.prototype.speed_rpm, self.campaign.characteristics.max_opening
        return pump_at_best_speed(ranges, rated, heads, names, limit)


def at_top_speed(so_far: Results) -> Pump | None:
    if (pump := so_far.find(Pump)) is None:
        return None
    speed = pump.campaign.prototype.speeds[-1]
    return Pump(pump.campaign.at_speed(speed), [{speed: pump.curves}])


def fit_curves(
    campaign: Campaign, tables: Tables, tests: Sequence[str]
) -> Iterator[tuple[PumpCurve, pd.Series]]:
    """Each position's curve at the prototype's speed, with the keys of its points."""
    points = tables["prototype_points"][working_points(tables, "pump", tests)].dropna(subset="n11")
    if points.empty:
        return
    plant = Plant(campaign.prototype)
    head = plant.head(points["n11"])
    low, high = step_up_range(tables, points["point_key"])
    points = points[["point_key", "series", "opening", "blade_angle_deg", "efficiency"]].assign(
        head=head,
        discharge=plant.discharge(points["q11"].abs(), head),
        step_up_below=points["efficiency"] - low,
        step_up_above=high - points["efficiency"],
    )
    numbers = {
        name: as_array(points[name]) for name in points.columns.drop(["point_key", "series"])
    }
    for position, members in pump_positions(points):
        columns = {name: values[members] for name, values in numbers.items()}
        for name in ("opening", "blade_angle_deg"):
            if np.isfinite(level := getattr(position, name)):
                columns[name][:] = level
        yield PumpCurve.fit(**columns), points["point_key"].iloc[members]


def pump_curves(campaign: Campaign, tables: Tables) -> Results:
    """The table `pump_curves`: from the performance test, or else from the four quadrants."""
    is_own = bool(working_points(tables, "pump").any())
    tests = HILL_TESTS if is_own else QUADRANT_TESTS
    fitted = PumpCurves(fit_curves(campaign, tables, tests))
    if not fitted:
        return Results()
    table = pd.concat([curve.points.assign(curve=n) for n, (curve, _) in enumerate(fitted)])
    table = table.rename(columns={"head": "head_m", "discharge": "discharge_m3_s"})
    hydraulic = Plant(campaign.prototype).hydraulic_power(table["discharge_m3_s"], table["head_m"])
    table = table.assign(power_w=hydraulic / table["efficiency"].to_numpy(), source=tests[0])
    table = conform("pump_curves", table)
    best = table.iloc[int(table["efficiency"].argmax())].drop(["curve", "stable", "source"])
    outliers = [key for curve, keys in fitted for key in keys[curve.off_curve]]
    return Results(
        {"pump_curves": table} | flagged_off_surface(tables, outliers),
        tuple(_findings(is_own, outliers, fitted)),
        PUMP.facts({"source": tests[0], "best": json_numbers(best)}),
        (fitted, Pump.fit(campaign, tables, fitted)) if is_own else (),
    )


def _findings(
    is_own: bool, outliers: list[str], fitted: list[tuple[PumpCurve, pd.Series]]
) -> Iterator[Finding]:
    if not is_own:
        message = "The pump curves come from the four-quadrant test, and have no step-up."
        yield Finding("pump_curves_without_step_up", message, "assumption")
    if outliers:
        message = f"Far off their pump curve, and so given no weight in it: {listed(outliers)}."
        yield Finding("off_surface", message, about=NO_VERDICT)
    # No smooth curve predicts a hump. Each verdict has the error at its own point.
    smooth = [(curve.error, keys) for curve, keys in fitted if curve.points["stable"].all()]
    if is_own and (poor := [(error, keys) for error, keys in smooth if error > _POOR_FIT]):
        error = max(error for error, _ in poor)
        yield Finding(
            "poor_pump_fit",
            f"A pump curve predicts a left-out point only to {100 * error:.1f} points of "
            "efficiency (rms). Its points are sparse or scattered, or mix several openings.",
            about={"point_key": [key for _, keys in poor for key in keys]},
        )
