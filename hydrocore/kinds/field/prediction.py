"""What the model predicts for a point on site."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from scipy.interpolate import CubicSpline

from hydrocore.analysis.at_head import AtHead
from hydrocore.analysis.hills import Hills
from hydrocore.analysis.plant import Plant
from hydrocore.campaign import Campaign
from hydrocore.fitting.pump_curve import PumpCurve
from hydrocore.fitting.pump_envelope import pump_envelope
from hydrocore.physics.arrays import Array, ArrayLike, as_array
from hydrocore.registry import HILL_TESTS
from hydrocore.results import Results
from hydrocore.schema.frames import rows

FIGURES = ("efficiency", "n11", "q11", "opening", "blade_angle_deg")
Row = Mapping[Any, Any]
Read = dict[str, Array]

_SAME_OPENING = 0.03
_FEWEST_SMOOTHED = 20  # a curve with fewer rows is its measured points, too few to read between


@dataclass(frozen=True)
class Prediction:
    campaign: Campaign
    so_far: Results

    def of(self, points: pd.DataFrame) -> pd.DataFrame:
        """`FIGURES` for each point; null outside the measured region."""
        read = [self.near(point) for point in points.to_dict("records")]
        figures = {name: [each[name][0] for each in read] for name in FIGURES}
        return pd.DataFrame(figures, points.index, dtype=float)

    def near(self, point: Row, head_factor: float = 1.0, power_factors: ArrayLike = 1.0) -> Read:
        """At a point's head and runner power, or at multiples of them. Figures are magnitudes."""
        powers = abs(point["power_w"]) * np.atleast_1d(as_array(power_factors))
        return self._at_speed(abs(point["speed_rpm"]), head_factor * point["head_m"], powers, point)

    def _at_speed(self, speed_rpm: float, head: float, powers: Array, point: Row) -> Read:
        """Another speed is led to the prototype's by the affinity laws, and has its step-up."""
        ratio = self.campaign.prototype.speed_rpm / speed_rpm
        head, powers = head * ratio**2, powers * ratio**3
        if point["operation"] == "pump":
            read = self._as_pump(head, point["comparable_opening"])
        else:
            read = self._as_turbine(head, powers, point["jets"])
        return {name: np.broadcast_to(read.get(name, np.nan), powers.shape) for name in FIGURES}

    @cached_property
    def _plant(self) -> Plant:
        return Plant(self.campaign.prototype)

    def _as_turbine(self, head: float, powers: Array, jets: float) -> Read:
        """On cam, and with the jets that were in use, or else the best number."""
        if (hills := self.so_far.find(Hills)) is None or not np.isfinite(powers).any():
            return {}
        for hill in [hills.prototype] if np.isnan(jets) else hills.prototype.parts:
            cut = AtHead(hill, self._plant, head)
            read = cut.columns(cut.at_power(powers, "runner"), "runner")
            if np.isfinite(read["q11"]).any() and not (np.abs(read["jets"] - jets) > 0.5).any():
                return read
        return {}

    def _as_pump(self, head: float, opening: float) -> Read:
        """The head sets a pump's point: at its logged opening, or else at the best one."""
        curves, heads = self._pump_curves, as_array([head])
        if not curves:
            return {}
        names = ("efficiency", "discharge", "opening", "blade_angle_deg")
        settings = pd.DataFrame([curve.points.iloc[0] for curve in curves])
        is_one_family = (
            settings["opening"].notna().all() and settings["blade_angle_deg"].nunique() < 2
        )
        if np.isfinite(opening) and is_one_family:
            each = pd.DataFrame({n: [c.at_heads(n, heads)[0] for c in curves] for n in names})
            read = _between_openings(each.dropna(subset="efficiency"), opening)
        else:
            read = pump_envelope(curves, heads, names, self.campaign.characteristics.max_opening)
        q11 = read.get("discharge", np.nan) / self._plant.discharge(1.0, head)
        return read | {"n11": self._plant.n11(head), "q11": q11}

    @cached_property
    def _pump_curves(self) -> list[PumpCurve]:
        """From their table. Those of a four-quadrant test have no step-up, and predict nothing."""
        table = rows(self.so_far.tables, "pump_curves", source=HILL_TESTS)
        table = table.rename(columns={"head_m": "head", "discharge_m3_s": "discharge"})
        curves = []
        for _, points in table.astype({"stable": bool}).groupby("curve"):
            if len(points) >= _FEWEST_SMOOTHED:
                # The index counts the even steps of discharge, so that a gap shows in it.
                along = as_array(points["discharge"])
                steps = pd.Index(np.rint((along - along[0]) / np.diff(along).min()).astype(int))
                curves.append(PumpCurve(points.set_index(steps), 0.0, np.zeros(0, dtype=bool)))
        return curves


def _between_openings(curves: pd.DataFrame, opening: float) -> Read:
    """`curves` has a row for each curve that reaches the head."""
    known = curves.groupby("opening").mean()
    if known.empty or known.index[0] <= 0:
        return {}
    nearest = float(np.clip(opening, known.index[0], known.index[-1]))
    if abs(opening / nearest - 1) > _SAME_OPENING:
        return {}
    known, values = known.dropna(axis=1), known.dropna(axis=1).iloc[0].to_numpy()
    if len(known) > 1:
        # Losses are about even in the logarithm of the opening.
        values = CubicSpline(np.log(known.index), known)(np.log(nearest))
    return {**dict(zip(known.columns, values, strict=True)), "opening": as_array(nearest)}
