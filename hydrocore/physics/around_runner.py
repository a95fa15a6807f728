"""Cavitation around a runner whose blades pass through a range of depths.

After Kubota and Tsukamoto, *Scale effect on cavitation characteristics of low head large bulb
turbine*, sections 3 to 5. Angles run from the top, and the shaft's tilt from the horizontal.
"""

from dataclasses import dataclass

import numpy as np

from hydrocore.errors import InputError
from hydrocore.physics.arrays import Array, ArrayLike, as_array
from hydrocore.physics.cavitation import ReferenceLevel

# A level that rounding puts this far below the lowest tested σ is still at it.
_SIGMA_ROUNDING = 1e-9


@dataclass(frozen=True)
class Levels:
    """The levels that equally spaced positions lie on, from the top down."""

    angle_deg: Array
    weight: Array


def runner_height(diameter: ArrayLike, tilt_deg: ArrayLike = 0.0) -> Array:
    """The height from the runner's bottom to its top, D cos(tilt); none on a vertical shaft."""
    # The sine of the complement is exactly 0 for a vertical shaft; the cosine is not.
    return as_array(diameter) * np.sin(np.radians(90 - as_array(tilt_deg)))


def sigma_span(diameter: ArrayLike, head: ArrayLike, tilt_deg: ArrayLike = 0.0) -> Array:
    """The rise of local σ from the runner's top to its bottom, D cos(tilt)/H.

    >>> float(sigma_span(7.3, 5))
    1.46
    """
    return runner_height(diameter, tilt_deg) / as_array(head)


def equal_froude_head(
    prototype_head: ArrayLike, model_diameter: ArrayLike, prototype_diameter: ArrayLike
) -> Array:
    """The test head that would give the model the prototype's H/D.

    >>> float(equal_froude_head(5, 0.365, 7.3))
    0.25
    """
    return as_array(prototype_head) * as_array(model_diameter) / as_array(prototype_diameter)


def levels(positions: int = 8) -> Levels:
    """Positions to the left and right share a level, which then counts twice.

    >>> (levels(8).weight * 8).tolist()
    [1.0, 2.0, 2.0, 2.0, 1.0]
    """
    if positions < 1:
        raise InputError(f"positions must be at least 1, found {positions}.")
    steps = np.arange(positions)
    counts = np.bincount(np.minimum(steps, positions - steps))
    return Levels(as_array(360 * np.arange(counts.size) / positions), as_array(counts / positions))


def relative_depth(
    angle_deg: ArrayLike, reference_level: ReferenceLevel = "top", radius_ratio: ArrayLike = 1.0
) -> Array:
    """Depth below the reference level, over the runner's height. Local σ is σ + span × this.

    >>> relative_depth([0, 90, 180], "centre").round(3).tolist()
    [-0.5, -0.0, 0.5]
    """
    if reference_level not in ("top", "centre"):
        raise InputError(f'reference_level must be "top" or "centre", found "{reference_level}".')
    below_centre = -as_array(radius_ratio) * np.cos(np.radians(as_array(angle_deg))) / 2
    return below_centre + (0.5 if reference_level == "top" else 0.0)


def read_curve(sigma: ArrayLike, values: ArrayLike, at: ArrayLike) -> Array:
    """A measured curve by linear interpolation: held above its highest σ, NaN below its lowest.

    The points may come in any order. Those at one σ are averaged, and NaN is left out.

    >>> read_curve([2, 1, 2], [8, 5, 10], at=[0.5, 1.5, 3]).tolist()
    [nan, 7.0, 9.0]
    """
    sigma, values, at = as_array(sigma), as_array(values), as_array(at)
    known = np.isfinite(sigma) & np.isfinite(values)
    if not known.any():
        return np.full_like(at, np.nan)
    tested, group = np.unique(sigma[known], return_inverse=True)
    means = np.bincount(group, values[known]) / np.bincount(group)
    return np.where(at < tested[0] - _SIGMA_ROUNDING, np.nan, np.interp(at, tested, means))


def mean_around_runner(
    sigma: ArrayLike,
    values: ArrayLike,
    span: float,
    positions: int = 8,
    reference_level: ReferenceLevel = "top",
    at: ArrayLike | None = None,
) -> Array:
    """The mean of a curve over the local σ of each position, at each reference σ in `at`.

    `values` is efficiency, Q11, P11 or runaway n11 against `sigma`, which is also the default
    for `at`. The result is NaN where a position lies below the lowest tested σ.

    >>> mean_around_runner([1, 2, 3], [80, 90, 90], span=2, positions=4).tolist()
    [87.5, 90.0, 90.0]
    """
    around = levels(positions)
    reference = as_array(sigma if at is None else at)[..., np.newaxis]
    local = reference + span * relative_depth(around.angle_deg, reference_level)
    return as_array((read_curve(sigma, values, local) * around.weight).sum(axis=-1))


def inception_sigma(
    cp_min: ArrayLike,
    radius_ratio: ArrayLike,
    angle_deg: ArrayLike,
    span: ArrayLike,
    reference_level: ReferenceLevel = "top",
) -> Array:
    """The reference σ below which a place cavitates, its local σ being then below −Cp_min.

    >>> inception_sigma(-2.0, 1.0, [0, 180], span=1.46).tolist()
    [2.0, 0.54]
    """
    depth = relative_depth(angle_deg, reference_level, radius_ratio)
    return -as_array(cp_min) - as_array(span) * depth
