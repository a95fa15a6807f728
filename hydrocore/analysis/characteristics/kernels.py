"""The two kinds of radial function that a surface is built from.

Both take coordinates that are scaled to a range of about 1, in one dimension or two.
"""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import cho_factor, cho_solve
from scipy.optimize import minimize
from scipy.spatial.distance import cdist

from hydrocore.physics.arrays import Array, as_array

_MOST_TUNING_SITES = 120
# The logarithms of two lengths, the shear, and the logarithm of the scatter's share.
_START = (0.0, 0.0, 0.0, -9.0)
_BOUNDS = ((-2.0, 2.5), (-2.0, 2.5), (-3.0, 3.0), (-23.0, 3.0))
_PRIOR_WEIGHTS = as_array([1 / 1.5**2, 1 / 1.5**2, 1 / 0.7**2, 0.0])


@dataclass(frozen=True)
class Spline:
    """A polyharmonic spline. It has nothing to tune, and stays taut across wide gaps.

    On a line it is the cubic spline. On a surface it lies between the thin plate and the cubic.
    """

    def __call__(self, here: Array, there: Array) -> Array:
        return as_array(cdist(here, there) ** (3.0 if here.shape[1] == 1 else 2.4))


@dataclass(frozen=True)
class Matern:
    """A Gaussian process of Matérn order 7/2, which follows a smooth hill far more closely."""

    metric: Array

    def __call__(self, here: Array, there: Array) -> Array:
        here, there = (np.einsum("ij,jk->ik", points, self.metric) for points in (here, there))
        return _correlation(7**0.5 * cdist(here, there))

    @classmethod
    def tuned(cls, sites: Array, values: Array) -> "Matern":
        """With the lengths and the ridge direction of greatest restricted likelihood."""
        sample = np.random.RandomState(0).permutation(len(sites))[:_MOST_TUNING_SITES]
        found = minimize(
            _Likelihood(sites[sample], values[sample]),
            as_array(_START),
            jac=True,
            method="L-BFGS-B",
            bounds=_BOUNDS,
            options={"ftol": 1e-4, "maxfun": 40},
        ).x
        along, across = np.exp(-found[:2])
        dimensions = sites.shape[1]
        metric = as_array([[along, -found[2] * across], [0.0, across]])
        return cls(metric[:dimensions, :dimensions])


Kernel = Spline | Matern


def linear_terms(points: Array) -> Array:
    """The plane that every surface has under its radial functions."""
    return np.column_stack([np.ones(len(points)), points])


def _correlation(r: Array) -> Array:
    """Of Matérn order 7/2, where r is √7 times the distance."""
    return as_array((1 + r * (1 + r * (0.4 + r / 15))) * np.exp(-r))


class _Likelihood:
    """Minus twice the restricted log likelihood, with a weak prior, and its gradient."""

    def __init__(self, sites: Array, values: Array) -> None:
        self._values = (values - values.mean()) / (values.std() or 1.0)
        self._trend = linear_terms(sites)
        steps = sites[:, None] - sites[None]
        self._along = steps[..., 0]
        self._across = steps[..., 1] if sites.shape[1] == 2 else np.zeros_like(self._along)
        self._sheared = sites.shape[1] - 1.0

    def __call__(self, parameters: Array) -> tuple[float, Array]:
        log_along, log_across, shear, log_scatter = parameters
        size, terms = self._trend.shape
        tilt = self._sheared * self._along * np.exp(-log_across)
        u, v = self._along * np.exp(-log_along), self._across * np.exp(-log_across) - shear * tilt
        r = np.sqrt(7 * (u * u + v * v))
        # The slope is by the square of the distance.
        correlation, slope = _correlation(r), -7 / 30 * (3 + r * (3 + r)) * np.exp(-r)
        factor = cho_factor(correlation + np.exp(log_scatter) * np.eye(size), check_finite=False)
        inverse = cho_solve(factor, np.eye(size), check_finite=False)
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
        by_distance = -2 * sensitivity * slope
        gradient = [
            *((by_distance * change).sum() for change in (u * u, v * v, v * tilt)),
            np.trace(sensitivity) * np.exp(log_scatter),
        ]
        return float(score), as_array(gradient) + 2 * _PRIOR_WEIGHTS * parameters
