"""Head, power and efficiency against discharge in pump operation."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from hydrocore.analysis.characteristics.figures import listed, plain
from hydrocore.analysis.characteristics.hill_chart import HillChart, finite_columns
from hydrocore.analysis.characteristics.plant import Plant
from hydrocore.analysis.characteristics.region import Mask
from hydrocore.analysis.characteristics.settings import Setting, by_setting
from hydrocore.analysis.characteristics.turbine import Tables, flagged_off_surface, working_points
from hydrocore.analysis.characteristics.uncertainty import step_up_range
from hydrocore.campaign import Campaign
from hydrocore.errors import InputError
from hydrocore.physics.arrays import ArrayLike, as_array
from hydrocore.results import Finding, Results
from hydrocore.schema.frames import conform

_STEPS = 61
_FEWEST = 3
_POOR_FIT = 0.01


@dataclass(frozen=True)
class PumpCurve:
    """One setting at one speed, in magnitudes.

    `points` has the columns discharge, head, efficiency and stable, by rising discharge.
    `error` is the cross-validated rms error of efficiency, NaN if there was nothing to smooth.
    `off_curve` marks the strays among the points as given.
    """

    points: pd.DataFrame
    error: float
    off_curve: Mask

    @classmethod
    def fit(
        cls, discharge: ArrayLike, head: ArrayLike, efficiency: ArrayLike, **carried: ArrayLike
    ) -> "PumpCurve":
        """Smoothed over the measured discharges. Three points or fewer are kept as they are."""
        discharge, head, efficiency = finite_columns(
            discharge=discharge, head=head, efficiency=efficiency
        )
        quantities = {"head": head} | {name: as_array(each) for name, each in carried.items()}
        try:
            # At one speed, a pump curve is a hill along a line.
            line = HillChart.fit(np.ones(len(discharge)), discharge, efficiency)
        except InputError:
            points = pd.DataFrame({"discharge": discharge, "efficiency": efficiency} | quantities)
            unsmoothed = _with_stability(points.sort_values(["discharge", "head"]))
            return cls(unsmoothed, np.nan, np.zeros(len(discharge), dtype=bool))
        for name, values in quantities.items():
            line.add(name, values)
        steps = np.linspace(*line.q11_range, _STEPS)
        smoothed = {name: line.value(name, 1.0, steps) for name in ("efficiency", *quantities)}
        points = _with_stability(
            pd.DataFrame({"discharge": steps} | smoothed).dropna(subset="head")
        )
        return cls(points, line.cross_validated_error, line.off_surface)

    def at_head(self, head: float) -> dict[str, float] | None:
        """The point on the stable branch, or None if that is not measured at the head."""
        branch = self.points[self.points["stable"]].drop(columns="stable")[::-1]
        heads = as_array(branch["head"])
        between = (heads[:-1] <= head) & (head <= heads[1:]) & (np.diff(branch.index) == -1)
        if np.isnan(self.error) or not between.any():
            return None
        return {name: float(np.interp(head, heads, branch[name])) for name in branch.columns}


def fit_pump_curves(
    campaign: Campaign, tables: Tables, test: str
) -> Iterator[tuple[PumpCurve, pd.Series]]:
    """Each setting's curve at the prototype's speed, with the keys of its points."""
    points = tables["prototype_points"][working_points(tables, "pump", test)].dropna(subset="n11")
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
    groups = by_setting(points)
    if np.median([len(members) for _, members in groups]) < _FEWEST <= len(groups):
        # The opening was moved with the head, as the prototype's will be: it is one curve.
        groups = [(Setting(np.nan, np.nan), np.arange(len(points)))]
    numbers = {
        name: as_array(points[name]) for name in points.columns.drop(["point_key", "series"])
    }
    for setting, members in groups:
        columns = {name: values[members] for name, values in numbers.items()}
        for name in ("opening", "blade_angle_deg"):
            if np.isfinite(level := getattr(setting, name)):
                columns[name][:] = level
        yield PumpCurve.fit(**columns), points["point_key"].iloc[members]


def pump_curves(campaign: Campaign, tables: Tables) -> Results:
    """The table `pump_curves`: from the performance test, or else from the four quadrants."""
    test = "performance" if working_points(tables, "pump").any() else "four_quadrant"
    fitted = list(fit_pump_curves(campaign, tables, test))
    if not fitted:
        return Results()
    table = pd.concat([curve.points.assign(curve=n) for n, (curve, _) in enumerate(fitted)])
    table = table.rename(columns={"head": "head_m", "discharge": "discharge_m3_s"})
    hydraulic = Plant(campaign.prototype).hydraulic_power(table["discharge_m3_s"], table["head_m"])
    table = table.assign(power_w=hydraulic / table["efficiency"].to_numpy(), source=test)
    table = conform("pump_curves", table)
    best = table.iloc[int(table["efficiency"].argmax())].drop(["curve", "stable", "source"])
    strays = [key for curve, keys in fitted for key in keys[curve.off_curve]]
    worst = np.nanmax([0.0, *(curve.error for curve, _ in fitted)])
    return Results(
        {"pump_curves": table} | flagged_off_surface(tables, strays),
        tuple(_findings(test, strays, worst)),
        {"pump": {"source": test, "best": plain(best)}},
    )


def _with_stability(points: pd.DataFrame) -> pd.DataFrame:
    falls_on = np.logical_and.accumulate((np.diff(points["head"]) < 0)[::-1])[::-1]
    return points.assign(stable=np.append(falls_on, True))


def _findings(test: str, strays: list[str], error: float) -> Iterator[Finding]:
    if test == "four_quadrant":
        message = "The pump curves come from the four-quadrant test, and have no step-up."
        yield Finding("pump_curves_without_step_up", message, "assumption")
    if strays:
        message = f"Far off their pump curve, and so given no weight in it: {listed(strays)}."
        yield Finding("off_surface", message)
    if error > _POOR_FIT and test == "performance":
        yield Finding(
            "poor_pump_fit",
            f"A pump curve predicts a left-out point only to {100 * error:.1f} points of "
            "efficiency (rms). Its points are sparse or scattered, or mix several openings.",
        )
