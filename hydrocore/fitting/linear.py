"""Linear interpolation between scattered points. Unlike a smooth fit, it never overshoots."""

from contextlib import suppress

import numpy as np
from scipy.interpolate import LinearNDInterpolator
from scipy.spatial import QhullError

from hydrocore.physics.arrays import Array, as_array

_ON_A_LINE = 0.01  # of the size of the coordinates


def read_between(points: Array, values: Array, places: Array) -> Array:
    """`values` have a row for each of the 2-D `points`. The result is NaN outside of them."""
    size = np.abs(points).max(axis=0)
    size[size == 0] = 1.0
    centre = points.mean(axis=0)
    points, places = (points - centre) / size, (places - centre) / size
    axes = np.linalg.svd(points.T @ points)[2]
    (along, across), (at, beside) = axes @ points.T, axes @ places.T
    if np.ptp(across) > _ON_A_LINE:
        # A slight shear settles the diagonals of a regular grid, which rounding would else decide.
        shear = np.diag(1 / np.ptp(points, axis=0)) @ [[1, 1e-3], [0, 1]]
        with suppress(QhullError):
            return as_array(LinearNDInterpolator(points @ shear, values)(places @ shear))
    order = np.argsort(along)
    found = [np.interp(at, along[order], column[order], np.nan, np.nan) for column in values.T]
    return np.where(np.abs(beside[:, None]) <= _ON_A_LINE, np.transpose(found), np.nan)
