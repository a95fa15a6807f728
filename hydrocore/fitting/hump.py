"""The dip of head to the left of a pump's stable branch."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.polynomial import Polynomial
from numpy.typing import NDArray

from hydrocore.fitting.pump_curve import PumpCurve
from hydrocore.physics.arrays import Array, as_array

_LEAST_TURN = 0.1  # of the range of discharge: a smaller step back is not another sweep
_FEWEST_IN_A_SWEEP = 5
_SWEPT_SHARE = 0.8
_WIDE_STEP, _LEAST_SAG = 0.06, 0.005  # of the best point's discharge, and of head
_DEEPER = 2  # times the sag
_SHUT_OFF = 0.03  # of the greatest discharge


@dataclass(frozen=True)
class Dip:
    """A measured point, as smoothing wears a dip down.

    `is_whole` if head rises again on its left. The dip may then lie `deeper` between the points.
    """

    discharge: float
    head: float
    is_whole: bool
    deeper: float


def lowest_dip(discharge: Array, head: Array, efficiency: Array) -> Dip | None:
    """Of points in the order of the test. Sweeps of falling and rising discharge are kept apart."""
    dips = (_dip(discharge[rows], head[rows], efficiency[rows]) for rows in sweeps(discharge))
    return min(filter(None, dips), key=lambda dip: dip.head, default=None)


def hidden_dip(discharge: Array, head: Array, efficiency: Array) -> float:
    """How low a dip may go between points that are far apart and sag; infinite if none do."""
    best, lowest = discharge[efficiency.argmax()], np.inf
    for rows in sweeps(discharge):
        flows, first = np.unique(discharge[rows], return_index=True)
        heads, steps = head[rows][first], np.diff(flows)
        chord = (heads[:-2] * steps[1:] + heads[2:] * steps[:-1]) / (steps[1:] + steps[:-1])
        sag, is_wide = chord - heads[1:-1], np.maximum(steps[1:], steps[:-1]) > _WIDE_STEP * best
        is_suspect = is_wide & (sag > _LEAST_SAG * chord) & (flows[1:-1] < best)
        lowest = (heads[1:-1] - _DEEPER * sag)[is_suspect].min(initial=lowest)
    return float(lowest)


def sweeps(discharge: Array) -> list[NDArray[np.intp]]:
    """The rows of each run in one direction; all rows as one, if they are not in such runs."""
    least, turns, furthest, way = _LEAST_TURN * np.ptp(discharge), [0], 0, 0.0
    for row, value in enumerate(discharge):
        step = value - discharge[furthest]
        if way * step > 0 or abs(step) > least:
            turns += [furthest] * bool(way * step < 0)
            furthest, way = row, np.sign(step)
    runs = [np.arange(start, end + 1) for start, end in pairwise([*turns, len(discharge) - 1])]
    runs = [rows for rows in runs if len(rows) >= _FEWEST_IN_A_SWEEP]
    swept = len({row for rows in runs for row in rows})
    return runs if swept >= _SWEPT_SHARE * len(discharge) else [np.arange(len(discharge))]


def _dip(discharge: Array, head: Array, efficiency: Array) -> Dip | None:
    curve = PumpCurve.fit(discharge, head, efficiency)
    if (unstable := curve.points["discharge"][~curve.points["stable"]]).empty:
        return None
    order = np.lexsort((head, discharge))
    order = order[~curve.off_curve[order]]
    discharge, head = discharge[order], head[order]
    at = int(np.where(discharge <= unstable.max(), head, np.inf).argmin())
    is_last = discharge[at] - discharge[0] < _SHUT_OFF * discharge[-1]
    deeper = 0.0
    if not is_last and len(set(discharge[around := slice(at - 1, at + 2)])) == 3:
        parabola = Polynomial.fit(discharge[around], head[around], 2)
        deeper = float(head[at] - as_array(parabola.linspace()[1]).min())
    is_whole = not is_last or discharge[at] < _SHUT_OFF * discharge[-1]
    return Dip(float(discharge[at]), float(head[at]), bool(is_whole), max(deeper, 0.0))
