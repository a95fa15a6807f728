"""The best that a pump does at each head, over its openings."""

from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from hydrocore.fitting.pump_curve import PumpCurve
from hydrocore.fitting.speed_search import best_speed, between_speeds, more_efficient, next_speeds
from hydrocore.physics.arrays import Array, Mask, as_array

_AFFINITY = {"discharge": 1, "head_error": 2}


def pump_envelope(
    curves: Sequence[PumpCurve], heads: Array, names: Sequence[str], max_opening: float | None
) -> dict[str, Array]:
    """The named columns of the curves at each head, read on stable branches; NaN where none has it.

    Where the best opening has a tested neighbour on each side, a parabola through the three gives
    the envelope. `curve` is the number of the best curve, `is_between` says whether it has such
    neighbours, and `gain` is what the parabola adds to its efficiency.
    """
    limit, names = max_opening or np.inf, list(dict.fromkeys(("efficiency", "opening", *names)))
    # The last row stands for a neighbour that is not there.
    read = {
        name: as_array([*(c.at_heads(name, heads) for c in curves), np.nan * heads])
        for name in names
    }
    usable = np.where(read["opening"] > limit, np.nan, read["efficiency"])
    top, each = np.nan_to_num(usable.round(7), nan=-1.0).argmax(axis=0), np.arange(len(heads))
    is_reached = np.isfinite(usable[top, each])
    three = _neighbours(curves)[top].T
    # Losses are about even in the logarithm of the opening.
    with np.errstate(invalid="ignore", divide="ignore"):
        x, y = np.log(read["opening"][three, each]), read["efficiency"][three, each]
        slopes = np.diff(y, axis=0) / np.diff(x, axis=0)
        bend = (slopes[1] - slopes[0]) / (x[2] - x[0])
        end = np.minimum(x[2], np.log(limit))
        best = np.clip(np.where(bend < 0, (x[0] + x[1] - slopes[0] / bend) / 2, end), x[0], end)
        weights = [
            (best - x[a]) * (best - x[b]) / (x[n] - x[a]) / (x[n] - x[b])
            for n, a, b in ((0, 1, 2), (1, 0, 2), (2, 0, 1))
        ]
    is_between = np.isfinite(bend)
    found = {}
    for name in names:
        values = np.where(
            is_between, (weights * read[name][three, each]).sum(axis=0), read[name][top, each]
        )
        found[name] = np.where(is_reached, values, np.nan)
    found["opening"] = np.where(is_between & is_reached, np.exp(best), found["opening"])
    return found | {
        "curve": as_array(top),
        "is_between": as_array(is_between),
        "gain": found["efficiency"] - y[1],
    }


def _neighbours(curves: Sequence[PumpCurve]) -> NDArray[np.intp]:
    """For each curve: the one before, itself, the next. They come by blade angle and opening."""
    blades = [
        np.nan_to_num(curve.points["blade_angle_deg"].iloc[0], nan=np.inf) for curve in curves
    ]
    rows = [
        [
            other if 0 <= other < len(curves) and np.isclose(blades[other], blades[n]) else -1
            for other in (n - 1, n, n + 1)
        ]
        for n in range(len(curves))
    ]
    return np.array([*rows, [-1, -1, -1]], dtype=np.intp)


def pump_at_best_speed(
    ranges: Sequence[Mapping[float, Sequence[PumpCurve]]],
    rated: float,
    heads: Array,
    names: Sequence[str],
    max_opening: float | None,
) -> dict[str, Array]:
    """The envelope at the most efficient `speed`. `is_on_edge` where the next is not measured.

    Each of `ranges` has the curves at rising speeds, between which any speed can be set.
    """
    best: dict[str, Array] = {}
    for curves in ranges:
        best = more_efficient(best, _over_speeds(curves, rated, heads, names, max_opening))
    return best


def _over_speeds(
    curves: Mapping[float, Sequence[PumpCurve]],
    rated: float,
    heads: Array,
    names: Sequence[str],
    max_opening: float | None,
) -> dict[str, Array]:
    speeds = list(curves)

    def at(speed: Array, wanted: Sequence[str] = ()) -> dict[str, Array]:
        def read(number: int, rows: Mask) -> dict[str, Array]:
            ratio = speed[rows] / speeds[number]
            found = pump_envelope(
                curves[speeds[number]], heads[rows] / ratio**2, wanted, max_opening
            )
            return {name: found[name] * ratio ** _AFFINITY.get(name, 0) for name in found}

        return between_speeds(speeds, speed, read)

    # The search begins with the speeds at which the head lies on a measured curve.
    per_speed = [c.points["head"] / n**2 for n, some in curves.items() for c in some]
    low, high = (
        np.clip(np.sqrt(heads / end), speeds[0], speeds[-1])
        for end in (max(map(np.max, per_speed)), min(map(np.min, per_speed)))
    )
    speed = best_speed(lambda speed: at(speed)["efficiency"], low, high, rated)
    found = at(speed, names) | {"speed": speed, "is_on_edge": np.zeros(len(heads))}
    for other in next_speeds(speed, speeds):
        found["is_on_edge"][np.isfinite(other) & np.isnan(at(other)["efficiency"])] = 1
    return found
