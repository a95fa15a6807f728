"""Which points share an opening or a blade angle, when those are read with some scatter."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from hydrocore.physics.arrays import Array, as_array

_BLADE_SCATTER_DEG = 1.0
_OPENING_SCATTER = 0.03  # of the largest opening


@dataclass(frozen=True)
class Setting:
    """NaN where not logged. The series tells curves apart only where neither is."""

    opening: float
    blade_angle_deg: float
    series: str | None = None


def blade_levels(blade_angle: Array) -> Array:
    """Each reading replaced by the median of those that stand for the same setting."""
    return _levels(blade_angle, _BLADE_SCATTER_DEG)


def opening_levels(opening: Array) -> Array:
    return _levels(opening, _OPENING_SCATTER * np.nanmax(np.abs(opening), initial=0.0))


def by_setting(points: pd.DataFrame) -> Iterator[tuple[Setting, pd.DataFrame]]:
    """The points of each blade angle and opening, in rising order of both."""
    blades = blade_levels(as_array(points["blade_angle_deg"]))
    openings = np.full(len(points), np.nan)
    for blade in np.unique(blades):
        rows = np.isnan(blades) if np.isnan(blade) else blades == blade
        openings[rows] = opening_levels(as_array(points["opening"])[rows])
    series = np.where(np.isnan(blades) & np.isnan(openings), points["series"].fillna(""), "")
    for (blade, opening, label), curve in points.groupby([blades, openings, series], dropna=False):
        yield Setting(float(opening), float(blade), str(label) or None), curve  # type: ignore[arg-type]


def round_steps(low: float, high: float, most: int) -> Array:
    """At most about `most` round numbers, evenly spaced, from `low` to `high`."""
    least_step = max(high - low, 1e-9) / most
    decade = int(np.floor(np.log10(least_step)))
    step = next(size for size in 10.0**decade * as_array([1, 2, 5, 10]) if size >= least_step)
    multiples = np.arange(np.ceil(low / step - 1e-9), np.floor(high / step + 1e-9) + 1)
    return as_array(np.round(step * multiples, max(0, -decade)))


def _levels(readings: Array, most_scatter: float) -> Array:
    known = np.flatnonzero(np.isfinite(readings))
    order = known[np.argsort(readings[known])]
    gaps = np.diff(readings[order])
    tolerance = most_scatter
    if gaps.sum() > 1.5 * most_scatter:
        # Most of the range lies in the steps between settings, however many readings there are.
        rising = np.sort(gaps)
        step = rising[np.searchsorted(np.cumsum(rising), gaps.sum() / 2)]
        tolerance = min(most_scatter, 0.3 * step)
    levels = np.full(len(readings), np.nan)
    for members in np.split(order, np.flatnonzero(gaps > tolerance) + 1) if len(order) else ():
        levels[members] = np.median(readings[members])
    return levels
