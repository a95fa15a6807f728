"""The best of a range of speeds, for many questions at once."""

from collections.abc import Callable, Iterator, Mapping, Sequence

import numpy as np

from hydrocore.physics.arrays import Array, Mask, as_array

Columns = dict[str, Array]
_SCANNED, _HALVINGS = 7, 8
_NEXT = 1.01


def best_speed(score: Callable[[Array], Array], low: Array, high: Array, rated: float) -> Array:
    """Where `score` is greatest. It is NaN at a speed that will not do, and so may the result be.

    A scan and then halving, which unlike a search by slopes also finds the edge of what will do.
    """
    if np.array_equal(low, high, equal_nan=True):
        return low
    best, greatest = np.full(len(low), np.nan), np.full(len(low), -np.inf)

    def attempt(speed: Array) -> None:
        speed = np.clip(speed, low, high)
        # Rounded, so that the processor's last digits decide nothing.
        found = score(speed).round(10)
        wins = found > greatest
        best[wins], greatest[wins] = speed[wins], found[wins]

    for speed in (np.full(len(low), rated), *np.linspace(low, high, _SCANNED)):
        attempt(speed)
    step = (high - low) / (_SCANNED - 1)
    for _ in range(_HALVINGS):
        step, centre = step / 2, best.copy()
        attempt(centre - step)
        attempt(centre + step)
    return best


def more_efficient(best: Columns, other: Columns, is_allowed: Mask | bool = True) -> Columns:
    """Row by row, `other` where it is known, allowed and better. `best` may be empty."""
    wins = np.isfinite(other["efficiency"]) & is_allowed
    wins &= ~(best.get("efficiency", np.nan) >= other["efficiency"])
    return {name: np.where(wins, other[name], best.get(name, np.nan)) for name in other}


def next_speeds(speed: Array, speeds: Sequence[float]) -> Iterator[Array]:
    """A little faster and a little slower; NaN past the ends of `speeds`."""
    for other in (speed * _NEXT, speed / _NEXT) if len(speeds) > 1 else ():
        yield np.where((speeds[0] <= other) & (other <= speeds[-1]), other, np.nan)


def between_speeds(
    speeds: Sequence[float], speed: Array, read: Callable[[int, Mask], Mapping[str, Array]]
) -> Columns:
    """Columns that are known at each of the rising `speeds`, at any `speed` between them.

    `read` gives them at one of those, for the chosen rows. The step-up is nearly linear in ln n.
    """
    found: Columns = {}
    for number, weight in enumerate(_weights(speeds, speed)):
        rows = weight > 0
        for name, values in read(number, rows).items():
            found.setdefault(name, 0 * speed)[rows] += weight[rows] * values
    return found


def _weights(speeds: Sequence[float], speed: Array) -> Iterator[Array]:
    for own in np.eye(len(speeds)):
        yield as_array(np.where(np.isnan(speed), 0, np.interp(np.log(speed), np.log(speeds), own)))
