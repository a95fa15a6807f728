"""One series: its points on model and prototype, and the curves through them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from hydrocore.campaign import Campaign
from hydrocore.fitting.cavitation_curve import Curve, fit_curve
from hydrocore.physics.around_runner import sigma_span
from hydrocore.physics.arrays import Array, Mask, as_array

# A series this near a limit of the plant stands for it. Laboratories test at round values of n11.
SAME_HEAD = 1.03
_SAME_OPENING = 1.03


@dataclass(frozen=True)
class Series:
    """`model` and `prototype` hold the same points in the same order."""

    name: str
    model: pd.DataFrame
    prototype: pd.DataFrame
    campaign: Campaign

    @property
    def operation(self) -> str:
        return str(self.model["operation"].iloc[0])

    @property
    def is_pump(self) -> bool:
        return self.operation == "pump"

    @cached_property
    def has_efficiency(self) -> bool:
        """A pump may be tested on its head alone."""
        return not self.is_pump or bool(self.model["efficiency"].notna().all())

    @property
    def watched(self) -> str:
        """The quantity whose fall shows cavitation."""
        return "efficiency" if self.has_efficiency else "head"

    @property
    def limit(self) -> str:
        """The limit that margin and setting are reckoned from."""
        settings = self.campaign.cavitation
        is_stated = settings.pump_limit or "limit" in settings.model_fields_set
        return settings.limit_for(self.is_pump) if self.has_efficiency or is_stated else "sigma_3"

    def at_highest_sigma(self, values: "Array | pd.Series[float]") -> float:
        return float(as_array(values)[self._highest].mean())

    @cached_property
    def _highest(self) -> Mask:
        """For a pump, by NPSH: once its head has collapsed, NPSH/H can be large again."""
        height = as_array(self.model["sigma"])
        if self.is_pump:
            height = _at_constant_speed(self.model, "head_m", 2) * height
        return np.asarray(np.isclose(height, height.max(), rtol=1e-12, atol=0))

    def usual(self, column: str) -> float:
        """The median on the model; NaN if the column is blank."""
        known = self.model[column].dropna()
        return float(known.median()) if len(known) else np.nan

    @cached_property
    def test_head(self) -> float:
        return self.at_highest_sigma(self.model["head_m"])

    @cached_property
    def head(self) -> float:
        return self.at_highest_sigma(self.prototype["head_m"])

    @property
    def is_in_plant_range(self) -> bool:
        """Whether the plant can run at its head and opening, as far as its limits are given."""
        site, widest = self.campaign.prototype, self.campaign.characteristics.max_opening or np.inf
        low, high = (site.min_head_m or 0.0) / SAME_HEAD, (site.max_head_m or np.inf) * SAME_HEAD
        return low <= self.head <= high and not self.usual("opening") > _SAME_OPENING * widest

    @cached_property
    def sigma(self) -> Array:
        """The model's σ. A pump's head falls as it cavitates, so its σ keeps the first head.

        That makes it the NPSH at constant speed, over a constant.
        """
        sigma = as_array(self.model["sigma"])
        if not self.is_pump:
            return sigma
        head = _at_constant_speed(self.model, "head_m", 2)
        # Rounding keeps the repeats of one NPSH together.
        return np.round(sigma * head / self.at_highest_sigma(head), 12)

    @property
    def full_span(self) -> float:
        """The range of local σ from the top of the prototype's runner to its bottom."""
        campaign = self.campaign
        return float(
            sigma_span(campaign.prototype.diameter_m, self.head, campaign.machine.tilt_deg)
        )

    @property
    def span(self) -> float:
        """The range over which the mean is taken."""
        return self.full_span if self.campaign.cavitation.around_runner else 0.0

    @cached_property
    def model_curves(self) -> dict[str, Curve]:
        return self._curves(self.model)

    @cached_property
    def converted_curves(self) -> dict[str, Curve]:
        """Through the stepped-up points, still against the model's σ."""
        return self._curves(self.prototype)

    @cached_property
    def outliers(self) -> Mask:
        curves = (*self.model_curves.values(), *self.converted_curves.values())
        return np.asarray(np.any([curve.strays for curve in curves], axis=0))

    def _curves(self, points: pd.DataFrame) -> dict[str, Curve]:
        """By the names that `limits_of` takes."""
        if not self.has_efficiency:
            head = _at_constant_speed(points, "head_m", 2)
            return {"head": fit_curve(self.sigma, head, relative=True)}
        if self.is_pump:
            relative = {
                "power": _at_constant_speed(points, "power_w", 3),
                "head": _at_constant_speed(points, "head_m", 2),
            }
        else:
            relative = {"power": as_array(points["p11"])}
        return {
            "efficiency": fit_curve(self.sigma, points["efficiency"]),
            **{name: fit_curve(self.sigma, y, relative=True) for name, y in relative.items()},
        }


def _at_constant_speed(points: pd.DataFrame, column: str, exponent: int) -> Array:
    return np.abs(as_array(points[column]) / as_array(points["speed_rpm"]) ** exponent)
