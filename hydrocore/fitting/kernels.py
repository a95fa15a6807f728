"""The two kinds of radial function that a surface is built from.

Both take coordinates that are scaled to a range of about 1, in one dimension or two.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np
from scipy.linalg import cho_factor, cho_solve
from scipy.optimize import minimize
from scipy.spatial.distance import cdist

from hydrocore.fitting.rules import is_conditioned
from hydrocore.physics.arrays import Array, as_array

_MOST_TUNING_SITES = 120
_SHAPE_STEP = 1 / 32  # far finer than the points can tell
# The logarithms of two lengths, the shear, two warps, and the logarithm of the scatter's share.
_START = (0.0, 0.0, 0.0, 0.0, 0.0, -9.0)
_BOUNDS = ((-2.0, 2.5), (-2.0, 2.5), (-3.0, 3.0), (-2.5, 2.5), (-2.5, 2.5), (-23.0, 3.0))
_PRIOR_WEIGHTS = 1 / as_array([1.5, 1.5, 0.7, 0.5, 0.5, np.inf]) ** 2


class _Radial(ABC):
    def __call__(self, here: Array, there: Array) -> Array:
        return self.between(self.placed(here), self.placed(there))

    def placed(self, points: Array) -> Array:
        """The points in the space in which only their distance counts."""
        return points

    @abstractmethod
    def between(self, here: Array, there: Array) -> Array:
        """For each pair of points that are placed."""


@dataclass(frozen=True)
class Spline(_Radial):
    """A polyharmonic spline. It has nothing to tune, and stays taut across wide gaps.

    On a line it is the cubic spline. On a surface it lies between the thin plate and the cubic.
    """

    def between(self, here: Array, there: Array) -> Array:
        return as_array(cdist(here, there) ** (3.0 if here.shape[1] == 1 else 2.4))


@dataclass(frozen=True)
class Matern(_Radial):
    """A Gaussian process of Matérn order 7/2, which follows a smooth hill far more closely."""

    shape: Array

    def placed(self, points: Array) -> Array:
        return _stretched(points, self.shape)

    def between(self, here: Array, there: Array) -> Array:
        r = 7**0.5 * cdist(here, there)
        return _correlation(r, np.exp(-r))

    @classmethod
    def tuned(cls, sites: Array, values: Array, least_scatter: float = 0.0) -> "Matern":
        """With the lengths, ridge direction and warps of greatest restricted likelihood.

        `least_scatter` is a share of the variance. Without it, many exact values leave a matrix so
        near singular that the search takes another path on another processor.
        """
        sample = np.random.RandomState(0).permutation(len(sites))[:_MOST_TUNING_SITES]
        found = minimize(
            _Likelihood(sites[sample], values[sample], least_scatter * is_conditioned()),
            as_array(_START),
            jac=True,
            method="L-BFGS-B",
            bounds=_BOUNDS,
            options={"ftol": 1e-4, "maxfun": 40},
        ).x
        # The search ends some digits apart on two processors, which must not reach the results.
        shape = found[:-1]
        return cls(np.round(shape / _SHAPE_STEP) * _SHAPE_STEP if is_conditioned() else shape)


Kernel = Spline | Matern


def linear_terms(points: Array) -> Array:
    """The plane that every surface has under its radial functions."""
    return np.column_stack([np.ones(len(points)), points])


def _stretched(points: Array, shape: Array) -> Array:
    """The points where the hill is equally rough everywhere.

    A warp spreads one end of an axis, as a hill is much steeper at part load than near its top.
    """
    along, across = np.exp(-shape[:2])
    shear = shape[2] * (points.shape[1] - 1)
    x, y = _warped(_on_a_plane(points), shape).T
    return np.column_stack([along * x, across * (y - shear * x)])


def _on_a_plane(points: Array) -> Array:
    plane = np.zeros((len(points), 2))
    plane[:, : points.shape[1]] = points
    return plane


def _warped(plane: Array, shape: Array) -> Array:
    """The series of (exp(wx) − 1)/w, cut where it still rises for every x."""
    warped = plane * shape[3:]
    return as_array(plane * (1 + warped / 2 + warped**2 / 6))


def _stretch_derivatives(points: Array, stretched: Array, shape: Array) -> Array:
    """Of `_stretched`, by each part of `shape`."""
    plane, (along, across) = _on_a_plane(points), np.exp(-shape[:2])
    shear, x = shape[2] * (points.shape[1] - 1), _warped(plane, shape)[:, 0]
    by_x_warp, by_y_warp = (plane**2 * (1 / 2 + plane * shape[3:] / 3)).T
    (u, v), zero = stretched.T, np.zeros(len(points))
    derivatives = [
        (-u, zero),
        (zero, -v),
        (zero, -across * x * (points.shape[1] - 1)),
        (along * by_x_warp, -across * shear * by_x_warp),
        (zero, across * by_y_warp),
    ]
    return as_array(derivatives)


def _correlation(r: Array, decay: Array) -> Array:
    """Of Matérn order 7/2, where r is √7 times the distance, and `decay` is exp(−r)."""
    # (1 + r (1 + r (0.4 + r/15))) exp(−r), without a new matrix for each step.
    found = r / 15
    for term in (0.4, 1.0):
        found += term
        found *= r
    found += 1
    found *= decay
    return as_array(found)


class _Likelihood:
    """Minus twice the restricted log likelihood, with a weak prior, and its gradient."""

    def __init__(self, sites: Array, values: Array, least_scatter: float) -> None:
        self._least_scatter = least_scatter
        self._values = (values - values.mean()) / (values.std() or 1.0)
        self._sites, self._trend = sites, linear_terms(sites)

    def __call__(self, parameters: Array) -> tuple[float, Array]:
        log_scatter, (size, terms) = parameters[-1], self._trend.shape
        places = _stretched(self._sites, parameters[:-1])
        derivatives = _stretch_derivatives(self._sites, places, parameters[:-1])
        r = 7**0.5 * cdist(places, places)
        # The slope is by the square of the distance.
        decay, identity = np.exp(-r), np.eye(size)
        correlation, slope = _correlation(r, decay), -7 / 30 * (3 + r * (3 + r)) * decay
        scatter = np.exp(log_scatter) + self._least_scatter
        factor = cho_factor(correlation + scatter * identity, check_finite=False)
        inverse = cho_solve(factor, identity, check_finite=False)
        weighted_trend = inverse @ self._trend
        information = self._trend.T @ weighted_trend + 1e-12 * np.eye(terms)
        precision = inverse - weighted_trend @ np.linalg.solve(information, weighted_trend.T)
        weights = precision @ self._values
        misfit = abs(self._values @ weights) + 1e-14
        score = (
            (size - terms) * np.log(misfit)
            + 2 * np.log(np.diag(factor[0])).sum()
            + np.linalg.slogdet(information)[1]
            + _PRIOR_WEIGHTS @ parameters**2
        )
        sensitivity = precision - np.outer(weights, weights) * (size - terms) / misfit
        by_distance = sensitivity * slope
        by_place = 4 * (by_distance.sum(axis=1)[:, None] * places - by_distance @ places)
        gradient = [
            *np.einsum("kji,ij->k", derivatives, by_place),
            np.trace(sensitivity) * np.exp(log_scatter),
        ]
        return float(score), as_array(gradient) + 2 * _PRIOR_WEIGHTS * parameters
