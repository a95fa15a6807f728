"""Smoothing of scattered values, by as much as their own scatter calls for."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import eigh, null_space
from scipy.spatial import Delaunay, KDTree

from hydrocore.fitting.kernels import Kernel, Matern, Spline, linear_terms
from hydrocore.fitting.rules import is_conditioned
from hydrocore.physics.arrays import Array, as_array

ROUGH = 0.02  # of the highest value: a surface with this error is little more than a sketch
_REPEAT_RADIUS = 0.008
_FREEDOM_TO_RIPPLE = 40
_MOST_SITES = 800
_PAIRS_AT_ONCE = 12_000  # of a point and a site: their arrays stay in the processor's cache
_UNSEEN_ROUGHNESS = 0.2  # the share of the spline's deviation that counts
_DISAGREEMENT = 0.7  # the share of the difference between two fits that is laid to either
_EPSILON = np.finfo(float).eps
_MOST_ROUNDING = 1e-11  # of the values
_SMOOTHING_STEPS = np.logspace(-13, 2, 151)


@dataclass(frozen=True)
class Sites:
    """Points merged with their repeats, and with close neighbours where there are very many."""

    of_point: NDArray[np.intp]

    @classmethod
    def among(
        cls, points: Array, radius: float = _REPEAT_RADIUS, most: int = _MOST_SITES
    ) -> "Sites":
        tree = KDTree(points)
        # Most points have no neighbour in reach, and one query for all shows that.
        nearest = as_array(tree.query(points, k=[2])[0])[:, 0]
        while True:
            of_point, count = np.full(len(points), -1), 0
            for index, point in enumerate(points):
                if of_point[index] < 0:
                    of_point[index] = count
                    if nearest[index] < 1.01 * radius:
                        near = np.array(tree.query_ball_point(point, radius))
                        of_point[near[of_point[near] < 0]] = count
                    count += 1
            if count <= most:
                return cls(of_point)
            radius *= max(1.1, (count / most) ** 0.5)

    def __len__(self) -> int:
        return int(self.of_point.max()) + 1

    def mean(self, values: Array) -> Array:
        """For each site, the mean of its points' values or rows."""
        if values.ndim == 2:
            return np.column_stack([self.mean(column) for column in values.T])
        return as_array(np.bincount(self.of_point, values) / np.bincount(self.of_point))


class Basis:
    """A kernel on a set of sites, decomposed once so that any quantity is quick to fit."""

    def __init__(self, kernel: Kernel, sites: Array) -> None:
        self.kernel, self.sites = kernel, sites
        self.places = kernel.placed(sites)
        self.matrix = kernel.between(self.places, self.places)
        beyond_trend = null_space(linear_terms(sites).T)
        strengths, modes = eigh(beyond_trend.T @ self.matrix @ beyond_trend, driver="evd")
        self.strengths, self.modes = np.maximum(strengths, 0.0), beyond_trend @ modes
        self.smoothings = self.strengths.max() * _SMOOTHING_STEPS
        # The other sites say nothing of one that alone sets the slope of the plane.
        self.predictable = (self.modes**2).sum(axis=1) > 1e-6

    def fit(
        self, values: Array, most_residual: float = np.inf, is_carried: bool = False
    ) -> "Smoothed":
        """With the smoothing of greatest restricted likelihood, or less to keep `most_residual`.

        `is_carried` says that the kernel was tuned on other values, and may not suit these.
        """
        amplitudes = self.modes.T @ values
        variances = self.strengths + self.smoothings[:, None]
        misfit = (amplitudes**2 / variances).sum(axis=1) + 1e-300
        score = len(amplitudes) * np.log(misfit) + np.log(variances).sum(axis=1)
        if is_carried and is_conditioned() and isinstance(self.kernel, Matern):
            # Rounding in the kernel acts like an error in the values, which grows with the weights.
            sizes = np.linalg.norm(amplitudes / variances[:-1], axis=1)
            rounding = _EPSILON * self.strengths.max() * sizes
            score[:-1][rounding > _MOST_ROUNDING * np.abs(values).max()] = np.inf
        # Where the points cannot tell, as when there are only three, smooth the least.
        best = int(np.argmax(score <= score.min() + 1e-6))
        if np.isfinite(most_residual):
            residuals = self.smoothings[:, None] * (amplitudes / variances) @ self.modes.T
            best = np.flatnonzero(np.abs(residuals[: best + 1]).max(axis=1) <= most_residual).max(
                initial=0
            )
        weights = self.modes @ (amplitudes / variances[best])
        rest = values - self.matrix @ weights - self.smoothings[best] * weights
        trend = np.linalg.lstsq(linear_terms(self.sites), rest)[0]
        freedom = float(np.mean(self.strengths / variances[best]))
        return Smoothed(self, values, weights, as_array(trend), variances[best], freedom)


@dataclass(frozen=True)
class Smoothed:
    """One quantity as a smooth function of the coordinates."""

    basis: Basis
    values: Array
    weights: Array
    trend: Array
    variances: Array
    freedom: float  # from 0 for a plane to 1 for a surface through every site
    rival: "Smoothed | None" = None  # the same values by the other kernel

    def __call__(self, points: Array) -> Array:
        # einsum keeps clear of BLAS, whose sums depend on how many rows are asked for at once.
        result = np.einsum("ij,j->i", linear_terms(points), self.trend)
        kernel, step = self.basis.kernel, 1 + _PAIRS_AT_ONCE // len(self.weights)
        places = kernel.placed(points)
        for start in range(0, len(points), step):
            near = kernel.between(places[start : start + step], self.basis.places)
            result[start : start + step] += np.einsum("ij,j->i", near, self.weights)
        return as_array(result)

    @property
    def precision(self) -> Array:
        """The matrix that turns the values into the weights."""
        return as_array((self.basis.modes / self.variances) @ self.basis.modes.T)

    def error(self, points: Array) -> Array:
        """The likely error (rms) at each point.

        The Gaussian process knows what scatter and gaps do to a smooth hill. Where the hill is not
        smooth it is too sure of itself, but there the two kernels disagree. The spline, which
        expects a rough hill, allows for a feature that lies wholly in a gap.
        """
        if self.rival is None:
            return self._deviation(points)
        is_process = isinstance(self.basis.kernel, Matern)
        process, spline = (self, self.rival) if is_process else (self.rival, self)
        parts = (
            process._deviation(points),
            _DISAGREEMENT * (process(points) - spline(points)),
            _UNSEEN_ROUGHNESS * spline._deviation(points),
        )
        return as_array(np.linalg.norm(parts, axis=0))

    def _deviation(self, points: Array) -> Array:
        """The standard deviation of universal kriging."""
        basis, near = self.basis, self.basis.kernel(points, self.basis.sites)
        covariance = basis.matrix + self._smoothing * np.eye(len(basis.sites))
        plane = linear_terms(points) @ np.linalg.pinv(linear_terms(basis.sites))
        rest = (near - plane @ covariance) @ basis.modes
        of_plane = basis.matrix[0, 0] + (plane * (plane @ covariance - 2 * near)).sum(axis=1)
        share = of_plane - (rest**2 / self.variances).sum(axis=1)
        return as_array(np.sqrt(self._scale * np.maximum(share, 0.0)))

    @property
    def scatter(self) -> float:
        """The standard deviation of a value about the true function."""
        return float(np.sqrt(self._scale * self._smoothing))

    @property
    def _smoothing(self) -> float:
        return float(self.variances[0] - self.basis.strengths[0])

    @property
    def _scale(self) -> float:
        """The variance that goes with one unit of the kernel."""
        return float(np.mean((self.basis.modes.T @ self.values) ** 2 / self.variances))

    @property
    def cross_validated_error(self) -> float:
        """The rms of each site's value less what the other sites predict there (Rippa's rule)."""
        diagonal = (self.basis.modes**2 / self.variances).sum(axis=1)
        predictable = self.basis.predictable
        return float(np.sqrt(np.mean((self.weights[predictable] / diagonal[predictable]) ** 2)))


def smooth(sites: Array, values: Array, least_scatter: float = 0.0) -> Smoothed:
    """The spline, unless cross-validation speaks clearly for the Gaussian process.

    Leaving out single points cannot show an overshoot in the gap between two measured curves,
    where the spline is the safer. So the Gaussian process is used only if its error is much lower,
    or if it has three or more points for each degree of freedom. It is never used if both are poor.
    """
    spline = Basis(Spline(), sites).fit(values)
    process = Basis(Matern.tuned(sites, values, least_scatter), sites).fit(values)
    needed_ratio = 1.15 if process.freedom < 1 / 3 else 0.7
    error = process.cross_validated_error
    wins = error < needed_ratio * spline.cross_validated_error
    is_close = error < ROUGH * np.abs(values).max()
    if wins and is_close and not _ripples(process, spline):
        return replace(process, rival=spline)
    return replace(spline, rival=process)


def deepest_dip(values: Array) -> float:
    """The most that values sink between two peaks along the last axis. NaN is passed over."""
    before = np.fmax.accumulate(values, axis=-1)
    after = np.fmax.accumulate(values[..., ::-1], axis=-1)[..., ::-1]
    return float(np.nanmax(np.minimum(before, after) - values, initial=0.0))


def _ripples(process: Smoothed, spline: Smoothed) -> bool:
    """Whether the Gaussian process, in following a cliff, makes a peak that the spline does not."""
    sites = process.basis.sites
    if sites.shape[1] == 1 or process.freedom * len(sites) < _FREEDOM_TO_RIPPLE:
        return False
    axes = (np.linspace(x.min(), x.max(), n) for x, n in zip(sites.T, (12, 100), strict=True))
    nodes = np.stack(np.meshgrid(*axes, indexing="ij"), axis=-1)
    inside = Delaunay(sites).find_simplex(nodes) >= 0

    def dip(smoothed: Smoothed) -> float:
        values = np.full(inside.shape, np.nan)
        values[inside] = smoothed(nodes[inside])
        return deepest_dip(values)

    found = dip(process)
    return bool(found > 0.001 * np.abs(process.values).max() and found > 4 * dip(spline))
