"""What the cavitation series say of the losses at the plant's sigma."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Literal

import numpy as np

from hydrocore.fitting.cavitation_curve import Curve

Quantity = Literal["efficiency", "power", "head"]
_NEAR_HEAD = 0.3  # in ln H, which is 15 % in n11
_SIMILAR_HEAD = 0.12


@dataclass(frozen=True)
class Loss:
    """`share` is of the plateau. `is_past_series`, it is that at the lowest tested sigma."""

    series: str
    plant_sigma: float
    share: float
    is_past_series: bool


@dataclass(frozen=True)
class SeriesOnPlant:
    """A series on the prototype. `plant_sigma` takes a head and a discharge."""

    name: str
    operation: str
    head: float
    discharge: float
    speed: float
    curves: Mapping[str, Curve]
    plant_sigma: Callable[[float, float], float]

    def offsets(self, head: float, discharge: float, speed: float) -> tuple[float, float]:
        """The logarithms of a point's H/n² and Q11 over those of the series."""
        of_head, of_speed = float(np.log(head / self.head)), float(np.log(speed / self.speed))
        return of_head - 2 * of_speed, float(np.log(discharge / self.discharge)) - of_head / 2

    def loss(self, quantity: Quantity, head: float, discharge: float, speed: float) -> Loss:
        curve, sigma = self.curves[quantity], self.plant_sigma(head, discharge)
        # A lighter load needs less sigma: at most in proportion to its Q11.
        like = sigma * np.exp(max(-self.offsets(head, discharge, speed)[1], 0.0))
        value = float(curve.at(max(like, curve.sigma[-1])))
        return Loss(self.name, sigma, 1 - value / curve.plateau, bool(like < curve.sigma[-1]))


class CavitationLosses(list[SeriesOnPlant]):
    """Empty where the plant's sigma is not known."""

    def at(
        self, quantity: Quantity, operation: str, head: float, discharge: float, speed: float
    ) -> Loss | None:
        """The greatest loss of the nearest series, and of those at a like head and lighter load."""
        near = [
            (series, offsets)
            for series in self
            if series.operation == operation
            and quantity in series.curves
            and abs((offsets := series.offsets(head, discharge, speed))[0]) < _NEAR_HEAD
        ]
        if not near:
            return None
        chosen = [min(near, key=lambda each: np.hypot(each[1][0] / 2, each[1][1]))[0]]
        chosen += [each for each, (dh, dq) in near if abs(dh) < _SIMILAR_HEAD and dq > 0]
        losses = (series.loss(quantity, head, discharge, speed) for series in chosen)
        return max(losses, key=lambda loss: loss.share)
