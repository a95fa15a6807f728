"""Reading the prototype's hill or pump curves at a point on site."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from scipy.interpolate import make_interp_spline

from hydrocore.analysis.at_head import AtHead
from hydrocore.analysis.hills import Hills
from hydrocore.analysis.plant import Plant
from hydrocore.campaign import Campaign
from hydrocore.fitting.hill_chart import HillChart
from hydrocore.fitting.pump_curve import PumpCurve, PumpCurves
from hydrocore.fitting.pump_envelope import pump_envelope
from hydrocore.physics.arrays import Array, ArrayLike, as_array
from hydrocore.results import Results

FIGURES = ("efficiency", "n11", "q11", "opening", "blade_angle_deg", "part")
Row = Mapping[Any, Any]
Read = dict[str, Array]

_SAME_OPENING = 1.03  # as a factor


@dataclass(frozen=True)
class Prediction:
    campaign: Campaign
    so_far: Results

    def of(self, points: pd.DataFrame) -> pd.DataFrame:
        """`FIGURES` for each point; null outside the measured region."""
        read = [self.near(point) for point in points.to_dict("records")]
        figures = {name: [each[name][0] for each in read] for name in FIGURES}
        return pd.DataFrame(figures, points.index, dtype=float)

    def near(self, point: Row, power_factors: ArrayLike = 1.0) -> Read:
        """At a point's head and runner power, or multiples of that. Figures are magnitudes.

        Another speed is led to the prototype's by the affinity laws, and so has the step-up of
        that. `step_ups.predict` puts the one of the point's own speed in its place.
        """
        ratio = self.campaign.prototype.speed_rpm / abs(point["speed_rpm"])
        head = point["head_m"] * ratio**2
        powers = abs(point["power_w"]) * ratio**3 * np.atleast_1d(as_array(power_factors))
        if point["operation"] == "pump":
            read = self.as_pump(as_array([head]), point["comparable_opening"])
        else:
            read = self._as_turbine(head, powers, point["jets"])
        return {name: np.broadcast_to(read.get(name, np.nan), powers.shape) for name in FIGURES}

    @cached_property
    def plant(self) -> Plant:
        return Plant(self.campaign.prototype)

    @cached_property
    def hills(self) -> Sequence[HillChart]:
        """The prototype's at its rated speed: one, or one for each number of jets."""
        return hills.prototype.parts if (hills := self.so_far.find(Hills)) else []

    def _as_turbine(self, head: float, powers: Array, jets: float) -> Read:
        """On cam, and with the jets that were in use, or else with the best number."""
        found = []
        for part, hill in enumerate(self.hills if np.isfinite(powers * head).any() else ()):
            cut = AtHead(hill, self.plant, head)
            read = cut.columns(cut.at_power(powers, "runner"), "runner")
            if np.isfinite(read["q11"]).any() and not (np.abs(read["jets"] - jets) > 0.5).any():
                found.append(read | {"part": as_array(part)})
        return max(found, key=lambda read: np.nanmax(read["efficiency"]), default={})

    def as_pump(self, heads: Array, opening: float) -> Read:
        """The head sets a pump's point: at its logged opening, or else at the best one."""
        if not (curves := self.pump_curves):
            return {}
        if np.isfinite(opening) and self._differ_only_in_opening:
            read = _between_openings(curves, heads, opening)
        else:
            limit = self.campaign.characteristics.max_opening
            read = pump_envelope(curves, heads, ("discharge", "blade_angle_deg"), limit)
        q11 = read["discharge"] / self.plant.discharge(1.0, heads)
        return read | {"n11": self.plant.n11(heads), "q11": q11}

    @cached_property
    def _differ_only_in_opening(self) -> bool:
        settings = pd.DataFrame([curve.points.iloc[0] for curve in self.pump_curves])
        return bool((settings["opening"] > 0).all()) and settings["blade_angle_deg"].nunique() < 2

    @cached_property
    def pump_curves(self) -> list[PumpCurve]:
        """Those of the performance test that have enough points to be read between."""
        return [curve for curve, _ in self.so_far.find(PumpCurves) or () if curve.measured]


def _between_openings(curves: list[PumpCurve], heads: Array, opening: float) -> Read:
    """At each head, through the curves that reach it. NaN where they do not span the opening."""
    names = ("efficiency", "discharge")
    by_opening = {curve.points["opening"].iloc[0]: curve for curve in curves}
    tested = np.sort(list(by_opening))
    values = as_array([[by_opening[at].at_heads(name, heads) for name in names] for at in tested])
    found = np.full(values.shape[1:], np.nan)
    for column in range(len(heads)):
        reaches = np.isfinite(values[:, 0, column])
        known = tested[reaches]
        if len(known) and known[0] / _SAME_OPENING <= opening <= known[-1] * _SAME_OPENING:
            # Losses are about even in the logarithm of the opening.
            x, y = np.log(known), values[reaches, :, column]
            spline = make_interp_spline(x, y, k=min(2, len(known) - 1))
            found[:, column] = spline(np.clip(np.log(opening), x[0], x[-1]))
    return {**dict(zip(names, found, strict=True)), "opening": opening + 0 * found[0]}
