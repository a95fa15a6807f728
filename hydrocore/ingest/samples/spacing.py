"""When a sensor's samples were really taken, and putting them on an even clock."""

from dataclasses import dataclass

import numpy as np
from scipy.interpolate import CubicSpline

from hydrocore.physics.arrays import Array, Mask, as_array

_EVEN = 0.02  # of a step, by which a sample may be early or late
_IRREGULAR = 0.1  # of a step, by which another step may differ from it
_BRIDGED = 1.75  # steps; a longer pause is left empty
_RARE = 0.05
_MOST_EMPTY = 4  # times the samples


@dataclass(frozen=True)
class Spacing:
    """`time` rises strictly. `irregular_s` is the time in steps that are not the usual one."""

    time: Array
    step: float
    irregular_s: float = 0.0
    is_even: bool = True

    def on_even_clock(self, values: Array) -> tuple[Array, Mask | None]:
        """The values at even steps, with zero in the pauses; and which are not in a pause."""
        if self.is_even:
            return values, None
        steps = np.diff(self.time) / self.step
        is_pause = steps > _BRIDGED
        # Hours between two visits to a point must not fill the memory.
        longest = max(_MOST_EMPTY * len(values) // max(is_pause.sum(), 1), 2)
        places = np.append(0, np.cumsum(np.minimum(steps, longest)))
        grid = np.arange(np.floor(places[-1] + _EVEN) + 1)
        before = np.clip(np.searchsorted(places, grid) - 1, 0, len(steps) - 1)
        distance = np.minimum(grid - places[before], places[before + 1] - grid)
        present = ~is_pause[before] | (distance <= 0.5)
        return np.where(present, CubicSpline(places, values)(grid), 0.0), present


def without_repeats(time: Array, values: Array) -> tuple[Array, Array]:
    """Only the first of each, where a logger writes every reading of a slower sensor k times."""
    changes = np.flatnonzero(np.diff(values)) + 1
    every = int(np.gcd.reduce(np.diff(changes))) if len(changes) > 16 else 1
    if every == 1 or len(np.unique(values[changes])) <= 3:  # a square wave rests as regularly
        return time, values
    return time[changes[0] % every :: every], values[changes[0] % every :: every]


def spacing_of(stamps: Array, values: Array, skips_rows: bool) -> Spacing | None:
    """From sorted time stamps, which may be rounded. None if they hardly advance.

    A sensor that `skips_rows` of its log has the stamps of a faster channel.
    """
    counts = np.arange(len(stamps))
    # Of samples with one stamp, the first was taken at about that time.
    firsts = np.flatnonzero(np.diff(stamps)) + 1
    firsts = counts if len(firsts) == len(stamps) - 1 else firsts
    if len(firsts) < 2:
        return None
    x, y = firsts - firsts.mean(), stamps[firsts] - stamps[firsts].mean()
    step = float((x * y).sum() / (x * x).sum())
    if np.ptp(y - step * x) <= max(2 * _EVEN * step, _rounding(stamps, values, skips_rows, step)):
        return Spacing(as_array(counts * step), step)
    outside = counts - np.clip(counts, firsts[0], firsts[-1])
    time = np.interp(counts, firsts, stamps[firsts] - stamps[0]) + outside * step
    steps = np.diff(time)
    usual = float(np.quantile(steps, 0.5, method="lower"))
    step = float(steps[steps <= _BRIDGED * usual].mean())
    irregular = float(steps[np.abs(steps / step - 1) > _IRREGULAR].sum())
    return Spacing(time, step, irregular, is_even=False)


def _rounding(stamps: Array, values: Array, skips_rows: bool, step: float) -> float:
    """How far from an even clock the stamps may stray, if rounding explains their steps."""
    steps, single = np.diff(stamps), stamps.astype(np.float32)
    short, tick = steps.min(), np.ptp(steps)
    is_long = steps > short + tick / 2
    if np.abs(steps - short - tick * is_long).max() > _EVEN * tick:
        # In single precision, the rounding grows along the log.
        return 1.2 * float(np.spacing(np.abs(single).max())) * bool((single == stamps).all())
    if short == 0:
        return 1.5 * step
    if short < 0.9 * tick or not tick:
        return 0.0
    if short < 1.1 * tick:
        # A step of twice the length may be a lost sample. The signal then moves further in it.
        moves = np.abs(np.diff(values))
        is_lost = is_long.mean() < _RARE or moves[is_long].mean() > 1.15 * moves[~is_long].mean()
        is_last_digit = abs(np.log10(tick) - np.round(np.log10(tick))) < 1e-3
        if is_lost or not (is_last_digit or skips_rows):
            return 0.0
    return float(1.2 * tick)
