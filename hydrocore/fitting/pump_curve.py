"""Head and efficiency of a pump against its discharge."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.interpolate import Akima1DInterpolator, CubicSpline
from scipy.optimize import isotonic_regression

from hydrocore.errors import InputError
from hydrocore.fitting.cavitation_smoothing import scatter_of
from hydrocore.fitting.hill_chart import HillChart, finite_columns
from hydrocore.fitting.kernels import Spline
from hydrocore.fitting.smoothing import Basis, Sites
from hydrocore.fitting.threads import one_thread
from hydrocore.physics.arrays import Array, ArrayLike, Mask, as_array

_STEPS = 61
_RESOLUTION = 0.001  # of head or efficiency: a smaller feature is below what a rig resolves
_FEWEST_FOR_SCATTER = 6


@dataclass(frozen=True)
class PumpCurve:
    """One position at one speed, in magnitudes.

    `points` has the columns discharge, head, efficiency and stable, by rising discharge.
    `error` is the cross-validated rms error of efficiency, NaN if there was nothing to smooth.
    `off_curve` marks the outliers among the points as given. `chart` is their efficiency as a hill
    along a line. `measured` has their discharge, head and efficiency.
    """

    points: pd.DataFrame
    error: float
    off_curve: Mask
    chart: HillChart | None = None
    measured: tuple[Array, Array, Array] | None = None

    @classmethod
    @one_thread()
    def fit(
        cls, discharge: ArrayLike, head: ArrayLike, efficiency: ArrayLike, **carried: ArrayLike
    ) -> "PumpCurve":
        """Smoothed over the measured discharges. Three points or fewer are kept as they are.

        Head and efficiency are each fitted in their own right. The stable branch begins at the last
        peak of head that the scatter cannot explain.
        """
        discharge, head, efficiency = finite_columns(
            discharge=discharge, head=head, efficiency=efficiency
        )
        others = {name: as_array(each) for name, each in carried.items()}
        try:
            chart = HillChart.fit(np.ones(len(discharge)), discharge, efficiency)
            outliers = _outliers(discharge, head, chart)
            of_head = _Fit(discharge[~outliers], head[~outliers], is_head=True)
            of_efficiency = _Fit(discharge[~outliers], efficiency[~outliers])
        except InputError:
            measured = {"discharge": discharge, "efficiency": efficiency, "head": head}
            points = pd.DataFrame(measured | others).sort_values(["discharge", "head"])
            start = _last_peak(as_array(points["head"]), 0.0)
            points["stable"] = np.arange(len(points)) >= start
            return cls(points, np.nan, np.zeros(len(discharge), dtype=bool))
        line = of_efficiency.line
        steps = np.linspace(*line.q11_range, _STEPS)
        points = pd.DataFrame({"discharge": steps})[line.covers(1.0, steps)]
        steps = as_array(points["discharge"])
        for name, values in others.items():
            line.add(name, values[~outliers])
        heads, efficiencies = of_head.at(steps), of_efficiency.at(steps)
        start = _last_peak(heads, of_head.least_rise / 2) if of_head.has_hump else 0
        # The peak itself, which may lie up to a step further on, is not stable.
        start = min(start + (start > 0), len(steps) - 1)
        # What still rises on the stable branch is scatter.
        heads[start:] = isotonic_regression(heads[start:], increasing=False).x
        # An error in head moves the point along the curve.
        slope = np.gradient(efficiencies) / np.minimum(np.gradient(heads), -1e-4 * heads)
        points = points.assign(
            efficiency=efficiencies,
            head=heads,
            **{name: line.value(name, 1.0, steps) for name in others},
            fit_error=np.hypot(of_efficiency.error(steps), slope * of_head.error(steps)),
            head_error=of_head.error(steps),
            stable=np.arange(len(steps)) >= start,
        )
        return cls(
            points, line.cross_validated_error, outliers, chart, (discharge, head, efficiency)
        )

    def at_head(self, head: float) -> dict[str, float] | None:
        """The point on the stable branch, or None if that is not measured at the head."""
        names = self.points.columns.drop("stable")
        point = {name: float(self.at_heads(name, as_array([head]))[0]) for name in names}
        return None if np.isnan(point["head"]) else point

    def at_heads(self, name: str, heads: Array) -> Array:
        """A column on the stable branch; NaN where that is not measured at the head."""
        branch = self.points[self.points["stable"]][::-1]
        if np.isnan(self.error) or len(branch) < 2:
            return np.full(len(heads), np.nan)
        known = as_array(branch["head"])
        values = np.interp(heads, known, branch[name], left=np.nan, right=np.nan)
        for gap in np.flatnonzero(np.diff(branch.index) != -1):
            values[(known[gap] < heads) & (heads < known[gap + 1])] = np.nan
        return as_array(values)


class PumpCurves(list[tuple[PumpCurve, pd.Series]]):
    """Those of a pump at one speed, each with the keys of its points."""


class _Fit:
    """One quantity over discharge.

    A smooth fit takes a narrow dip for scatter, or rings around it. So the scatter is judged from
    the quiet part of the curve, and where there is more than that, a local interpolation is used.
    """

    def __init__(self, discharge: Array, values: Array, is_head: bool = False) -> None:
        order = np.lexsort((values, discharge))
        self.line = HillChart.through_smoothed(np.ones(len(values)), discharge, values)
        shares = (discharge[order] - discharge.min()) / np.ptp(discharge)
        sites = Sites.among(shares[:, None])
        places, means = sites.mean(discharge[order]), sites.mean(values[order])
        least, count = _RESOLUTION * float(np.median(means)), len(sites)
        # An estimate from few points may be far too low.
        scatter = (
            least if count < _FEWEST_FOR_SCATTER else _scatter(places, means) * (1 + 6 / count)
        )
        spline = Basis(Spline(), sites.mean(shares)[:, None])
        levels = spline.fit(means, most_residual=1.5 * scatter)(spline.sites)
        self.least_rise = max(4 * scatter, least)
        # Smoothing brings out a wide hump, and wears down a narrow one.
        peaks = _last_peak(levels, self.least_rise), _last_peak(means, max(5 * scatter, least))
        self.has_hump = is_head and any(peaks)
        misfit = np.nanmax(np.abs(self.line.efficiency(1.0, places) - means))
        rings = self.has_hump and self.line.cross_validated_error > self.least_rise
        is_rough = rings or misfit > self.least_rise
        self._local = Akima1DInterpolator(places, levels, method="makima") if is_rough else None
        self._spline = CubicSpline(places, levels)
        self._scatter = scatter

    def at(self, discharge: Array) -> Array:
        if self._local is None:
            return self.line.efficiency(1.0, discharge)
        return as_array(self._local(discharge, extrapolate=True))

    def error(self, discharge: Array) -> Array:
        if self._local is None:
            return self.line.error(1.0, discharge)
        return as_array(
            np.hypot(self._scatter / 2, (self.at(discharge) - self._spline(discharge)) / 2)
        )


def _scatter(discharge: Array, values: Array) -> float:
    """From the highest discharge down, as a hump lies at the other end."""
    return scatter_of(discharge[::-1], values[::-1], np.ones(len(values)))


def _outliers(discharge: Array, head: Array, efficiency: HillChart) -> Mask:
    """Left of the best point a dip of head is the pump's own, though efficiency dips with it."""
    is_left = discharge < efficiency.best.q11
    off_head = HillChart.fit(np.ones(len(head)), discharge, head).off_surface
    order = np.lexsort((head, discharge))
    sound = order[~efficiency.off_surface[order]]
    dips = head < (1 - _RESOLUTION) * np.interp(discharge, discharge[sound], head[sound], left=0.0)
    return np.where(is_left, efficiency.off_surface & ~dips, efficiency.off_surface | off_head)


def _last_peak(head: Array, least_rise: float) -> int:
    """The place of the last peak that head rises to by more than `least_rise`; else 0."""
    highest_after = np.maximum.accumulate(head[::-1])[::-1]
    if not len(dips := np.flatnonzero(highest_after - head > least_rise)):
        return 0
    return int(dips[-1] + np.argmax(head[dips[-1] :]))
