"""Reading the prediction of many points again, a little aside of their own head and power."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.interpolate import make_interp_spline

from hydrocore.fitting.hill_chart import HillChart
from hydrocore.kinds.field.prediction import Prediction
from hydrocore.physics.arrays import Array, Mask, as_array
from hydrocore.physics.machines import Operation

_HEAD_FACTORS = np.geomspace(1 / 1.15, 1.15, 57)
_NEWTON_STEPS = 3


class Place(NamedTuple):
    """Past the edge of the measured region the fit is continued, and `is_measured` is false."""

    n11: Array
    q11: Array
    efficiency: Array
    is_measured: Mask


def reader_aside(
    points: pd.DataFrame, read: pd.DataFrame, operation: Operation, prediction: Prediction
) -> Callable[[Array, Array], Place]:
    """A function of each point's factor on its head, and that on its power."""
    n11, q11, efficiency, part = as_array(read[["n11", "q11", "efficiency", "part"]]).T
    start = Place(n11, q11, efficiency, np.ones(len(read), dtype=bool))
    if operation == "turbine":
        hills = [(hill, part == n) for n, hill in enumerate(prediction.hills) if n in part]
        return partial(_on_the_hill, start, hills)
    heads = np.outer(prediction.plant.head(n11), _HEAD_FACTORS)
    openings = points["comparable_opening"]
    curves = [prediction.as_pump(*each) for each in zip(heads, openings, strict=True)]
    return partial(_on_the_curve, start, [as_array([c["q11"], c["efficiency"]]).T for c in curves])


def _on_the_hill(
    start: Place, hills: list[tuple[HillChart, Mask]], head: Array, power: Array
) -> Place:
    n11, output = start.n11 / head**0.5, start.q11 * start.efficiency * power / head**1.5
    q11, efficiency, is_measured = output / start.efficiency, 0 * n11, start.is_measured.copy()
    for hill, own in hills:
        for _ in range(_NEWTON_STEPS):
            here, above = hill.extended("efficiency", n11[own], np.outer([1, 1.001], q11[own]))
            # Near the peak of power, more water gives hardly more.
            slope = np.maximum(here + (above - here) / 0.001, 0.2)
            q11[own] *= 1 + np.clip((output[own] / q11[own] - here) / slope, -0.05, 0.05)
        efficiency[own] = hill.extended("efficiency", n11[own], q11[own])
        is_measured[own] = hill.covers(n11[own], q11[own])
    return Place(n11, q11, efficiency, is_measured)


def _on_the_curve(start: Place, curves: list[Array], head: Array, power: Array) -> Place:
    """Each of `curves` has Q11 and efficiency at `_HEAD_FACTORS`. The head sets a pump's point."""
    found = []
    for curve, factor in zip(curves, np.broadcast_to(head, len(curves)), strict=True):
        known = np.isfinite(curve).all(axis=1)
        line = make_interp_spline(_HEAD_FACTORS[known], curve[known], k=min(1, known.sum() - 1))
        found.append([*line(factor), np.interp(factor, _HEAD_FACTORS, known) > 0])
    q11, efficiency, is_measured = as_array(found).T
    return Place(start.n11 / head**0.5, q11, efficiency, is_measured > 0)
