"""The guarantees on efficiency and on output."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from hydrocore.analysis.characteristics.operation import AtHead
from hydrocore.analysis.characteristics.plant import MEGAWATT, Plant
from hydrocore.analysis.characteristics.pump import PumpCurve, fit_pump_curves
from hydrocore.analysis.characteristics.turbine import Hills, Tables, working_points
from hydrocore.analysis.characteristics.uncertainty import typical_uncertainties
from hydrocore.analysis.characteristics.verdicts import Judged
from hydrocore.campaign import Campaign
from hydrocore.campaign.guarantees import EfficiencyGuarantee, OutputGuarantee, PowerAt, place_of
from hydrocore.physics.uncertainty import Uncertainties

_NO_HILL = "There is no hill chart."
_BEYOND_GENERATOR = "The power lies outside prototype.generator_efficiency."
_LIMITS = {
    "power_peak": "the peak of power",
    "max_opening": "the greatest opening",
    "max_discharge": "the greatest discharge",
    "generator_table": "the end of the generator's table",
    "measured_region": "the edge of the measured region",
}
_STEP_UP_RANGE = ("step_up_low", "step_up_high", "step_up_spread")


@dataclass(frozen=True)
class Performance:
    """Reads the guarantees' points from the prototype's hill and pump curves."""

    campaign: Campaign
    tables: Tables
    hills: Hills | None

    def efficiency(self, guarantee: EfficiencyGuarantee) -> Judged:
        place = place_of(self.campaign, guarantee.power_at)
        read = self._as_pump if guarantee.operation == "pump" else self._as_turbine
        figures, note = read(guarantee, place)
        achieved = figures.get("efficiency", np.nan)
        band = achieved * float(self._uncertainties(guarantee.operation).of_efficiency())
        if figures.get("fit_error", 0.0) > band:
            note = f"The fit is good only to {100 * figures['fit_error']:.2f} points (rms)."
        stated = guarantee.model_dump(include={"head_m", "discharge_m3_s", "weight", "operation"})
        if guarantee.power_mw is not None:
            stated["power_w"] = MEGAWATT * guarantee.power_mw
        figures |= {name: value for name, value in stated.items() if value is not None}
        description = f"Efficiency at {guarantee.head_m:g} m {_load(guarantee)}{_where(place)}"
        figures["power_at"] = place
        return Judged(
            "efficiency", description, "1", guarantee.efficiency, achieved, band, note, figures
        )

    def output(self, guarantee: OutputGuarantee) -> Judged:
        place = place_of(self.campaign, guarantee.power_at)
        description = f"Greatest output at {guarantee.head_m:g} m{_where(place)}"
        stated = {"head_m": guarantee.head_m, "power_at": place, "operation": "turbine"}
        unknown = Judged("output", description, "MW", guarantee.power_mw, figures=stated)
        if self.hills is None:
            return replace(unknown, note=_NO_HILL)
        cut = self._cut(guarantee.head_m, guarantee.max_discharge_m3_s)
        q11, limit = cut.greatest(place)
        if np.isnan(q11):
            return replace(unknown, note=self._range_of(cut, place))
        figures = self._figures(cut, q11, place)
        achieved = figures["power_w"] / MEGAWATT
        is_open_ended = limit in ("measured_region", "generator_table")
        if is_open_ended and achieved < guarantee.power_mw:
            return replace(
                unknown,
                note=f"Power is {achieved:.4g} MW at {_LIMITS[limit]}, and may rise beyond. If "
                "the machine ends there, give characteristics.max_opening or max_discharge_m3_s.",
            )
        return replace(
            unknown,
            achieved=achieved,
            uncertainty=achieved * float(self._uncertainties("turbine").at_given_head()["power"]),
            note=f"At {_LIMITS[limit]}{'; more may be possible' if is_open_ended else ''}.",
            figures={k: v for k, v in figures.items() if k not in _STEP_UP_RANGE} | stated,
        )

    def _uncertainties(self, operation: str) -> Uncertainties:
        points = self.tables["model_points"][working_points(self.tables, operation)]
        return typical_uncertainties(self.campaign, points)

    def _cut(self, head: float, max_discharge: float | None = None) -> AtHead:
        assert self.hills is not None
        plant, limit = Plant(self.campaign.prototype), self.campaign.characteristics.max_opening
        return AtHead(self.hills.prototype, plant, head, limit, max_discharge)

    def _as_turbine(
        self, guarantee: EfficiencyGuarantee, place: PowerAt
    ) -> tuple[dict[str, Any], str | None]:
        if self.hills is None:
            return {}, _NO_HILL
        cut = self._cut(guarantee.head_m)
        if guarantee.discharge_m3_s is not None:
            q11 = cut.at_discharge(guarantee.discharge_m3_s)
        else:
            q11 = cut.at_power(MEGAWATT * (guarantee.power_mw or 0.0), place)[0]
        if np.isnan(q11):
            return {}, self._range_of(cut, place)
        figures = self._figures(cut, q11, place)
        return figures, _BEYOND_GENERATOR if np.isnan(figures["efficiency"]) else None

    def _figures(self, cut: AtHead, q11: float, place: PowerAt) -> dict[str, Any]:
        assert self.hills is not None
        figures = {name: float(value) for name, value in cut.columns(q11, place).items()}
        names = ("n11_ratio", "q11_ratio", "step_up_below", "step_up_above")
        n11_ratio, q11_ratio, *spread = (float(cut.hill.value(n, cut.n11, q11)) for n in names)
        return (
            figures
            | {"model_n11": cut.n11 / n11_ratio, "model_q11": q11 / q11_ratio}
            | {"fit_error": self.hills.error("prototype")}
            | _step_up_range(figures["efficiency"], figures["hydraulic_efficiency"], *spread)
        )

    @staticmethod
    def _range_of(cut: AtHead, place: PowerAt) -> str:
        """What is covered at this head, for one who asked for something else."""
        if not cut.stretches:
            highest, lowest = cut.plant.head(cut.hill.n11_range)
            return (
                f"Nothing within the machine's limits is measured at {cut.head:g} m. The hill "
                f"chart lies between {lowest:.4g} and {highest:.4g} m."
            )
        spans = []
        for q11 in cut.stretches:
            power, discharge = cut.power(q11, place) / MEGAWATT, cut.plant.discharge(q11, cut.head)
            if np.isfinite(power).any():
                spans.append(
                    f"{np.nanmin(power):.4g} to {np.nanmax(power):.4g} MW "
                    f"({discharge[0]:.4g} to {discharge[-1]:.4g} m³/s)"
                )
        if not spans:
            return _BEYOND_GENERATOR
        limit = _LIMITS[cut.greatest(place)[1]]
        return f"At {cut.head:g} m the test covers {' and '.join(spans)}, up to {limit}."

    @cached_property
    def _pump_curves(self) -> list[PumpCurve]:
        return [curve for curve, _ in fit_pump_curves(self.campaign, self.tables, "performance")]

    def _as_pump(
        self, guarantee: EfficiencyGuarantee, place: PowerAt
    ) -> tuple[dict[str, Any], str | None]:
        """At the best of the tested settings that reach the head."""
        head, limit = guarantee.head_m, self.campaign.characteristics.max_opening or np.inf
        reached = [
            point | {"fit_error": curve.error}
            for curve in self._pump_curves
            if (point := curve.at_head(head)) is not None and not point.get("opening", 0) > limit
        ]
        if not reached:
            return {}, f"No pump curve of a performance test has {head:g} m on its stable branch."
        best, plant = max(reached, key=lambda p: p["efficiency"]), Plant(self.campaign.prototype)
        hydraulic = float(plant.hydraulic_power(best["discharge"], head))
        power = float(plant.input(hydraulic / best["efficiency"], place))
        spread = (best.get(name, np.nan) for name in ("step_up_below", "step_up_above"))
        figures = best | _step_up_range(hydraulic / power, best["efficiency"], *spread)
        # Signs as in the tables of points.
        figures |= {"discharge_m3_s": -best["discharge"], "power_w": -power}
        figures["efficiency"] = hydraulic / power
        return figures, _BEYOND_GENERATOR if np.isnan(power) else None


def weighted_efficiency(parts: Sequence[Judged], guaranteed: float | None) -> list[Judged]:
    """Σwη/Σw over the efficiency guarantees with a weight; nothing if none has one.

    The rig's errors are the same at every point, so the band is their mean, and no narrower.
    """
    parts = [part for part in parts if part.figures.get("weight")]
    if not parts:
        return []
    weights = [part.figures["weight"] for part in parts]

    def mean(column: str) -> float:
        values = [part.as_row().get(column, np.nan) for part in parts]
        return float(np.average(values, weights=weights))

    uncovered = sum(part.verdict == "not_covered" for part in parts)
    notes = [f"{uncovered} of its {len(parts)} points cannot be judged."] * (uncovered > 0)
    notes += ["Guaranteed is the weighted mean of its points' guarantees."] * (guaranteed is None)
    figures: dict[str, Any] = {name: mean(name) for name in ("fit_error", *_STEP_UP_RANGE)}
    for name in ("power_at", "operation"):
        if len(shared := {part.figures[name] for part in parts}) == 1:
            figures[name] = shared.pop()
    description = f"Weighted efficiency of {len(parts)} point{'s' * (len(parts) > 1)}"
    values = (guaranteed or mean("guaranteed"), mean("achieved"), mean("uncertainty"))
    return [
        Judged("weighted_efficiency", description, "1", *values, " ".join(notes) or None, figures)
    ]


def _step_up_range(
    efficiency: float, hydraulic_efficiency: float, below: float, above: float
) -> dict[str, float]:
    share = efficiency / hydraulic_efficiency
    low, high = efficiency - share * below, efficiency + share * above
    return dict(zip(_STEP_UP_RANGE, (low, high, high - low), strict=True))


def _load(guarantee: EfficiencyGuarantee) -> str:
    if guarantee.power_mw is not None:
        return f"and {guarantee.power_mw:g} MW"
    if guarantee.discharge_m3_s is not None:
        return f"and {guarantee.discharge_m3_s:g} m³/s"
    return "as a pump"


def _where(place: PowerAt) -> str:
    return "" if place == "runner" else f", at the {place}"
