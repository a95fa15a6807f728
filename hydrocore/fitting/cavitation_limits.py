"""The limits of a cavitation series: σ₀, σ₁, σ₁ of power, σs and, for a pump, σ₃."""

from dataclasses import dataclass

import numpy as np

from hydrocore.fitting.cavitation_curve import BREAKDOWN, MIN_SIGMA_VALUES, Curve, fit_curve
from hydrocore.physics.arrays import ArrayLike

# In points of efficiency: even a curve without scatter is on its plateau within this.
_LEAST_TOLERANCE = 0.01
# The steep branch is at least this steep, as a share of the curve's steepest part.
_STEEP = 0.8


@dataclass(frozen=True)
class Limit:
    """A σ; or NaN, with the reason."""

    sigma: float = np.nan
    reason: str | None = None
    below: float = np.nan  # where the series ends above the limit, its lowest σ


def cavitation_limits(
    sigma: ArrayLike,
    efficiency: ArrayLike,
    power: ArrayLike | None = None,
    head: ArrayLike | None = None,
) -> dict[str, Limit]:
    """The limits of a measured series, by name. Efficiency is a fraction.

    `power` adds `sigma_1_power`, and a pump's `head` at constant speed adds `sigma_3`. With NPSH
    in place of σ, the limits are values of NPSH.

    >>> limits = cavitation_limits([1.0, 0.8, 0.6, 0.5, 0.4], [0.92, 0.92, 0.92, 0.915, 0.89])
    >>> {name: round(limit.sigma, 3) for name, limit in limits.items()}
    {'sigma_0': 0.6, 'sigma_1': 0.48, 'sigma_s': 0.52}
    >>> cavitation_limits([1.0, 0.8, 0.6], [0.92, 0.92, 0.92])["sigma_1"].reason
    'efficiency does not fall in the tested range'
    """
    return limits_of(
        fit_curve(sigma, efficiency),
        None if power is None else fit_curve(sigma, power, relative=True),
        None if head is None else fit_curve(sigma, head, relative=True),
    )


def limits_of(
    efficiency: Curve | None = None, power: Curve | None = None, head: Curve | None = None
) -> dict[str, Limit]:
    """The limits of fitted curves, which may have been rescaled or averaged around the runner."""
    if efficiency is None:
        names = ("sigma_0", "sigma_1", "sigma_s", "sigma_1_power")
        limits = dict.fromkeys(names, Limit(reason="the log gives no power"))
    else:
        sigma_1 = _at_loss(efficiency, 1, "efficiency", "1 point")
        sigma_s = _sigma_s(efficiency, sigma_1)
        limits = {"sigma_0": _sigma_0(efficiency, sigma_s), "sigma_1": sigma_1, "sigma_s": sigma_s}
    if power is not None:
        limits["sigma_1_power"] = _at_loss(power, 1, "power", "1 %")
    if head is not None:
        limits["sigma_3"] = _at_loss(head, 3, "head", "3 %")
    return limits


def _obstacle(curve: Curve, quantity: str) -> Limit | None:
    """Why this curve has no limit at all."""
    if curve.sigma_values < MIN_SIGMA_VALUES:
        return Limit(reason=f"too few points: a curve needs {MIN_SIGMA_VALUES} values of sigma")
    if not curve.plateau_points:
        return Limit(reason=f"no plateau: {quantity} falls from the highest sigma on")
    if not curve.falls:
        reason = f"{quantity} does not fall in the tested range"
        return Limit(reason=reason, below=float(curve.sigma[-1]))
    return None


def _at_loss(curve: Curve, loss: float, quantity: str, amount: str) -> Limit:
    if obstacle := _obstacle(curve, quantity):
        return obstacle
    sigma = curve.crossing(loss)
    if np.isnan(sigma):
        reason = f"{quantity} falls by only {curve.loss.max():.2f} of {amount} in the tested range"
        return Limit(reason=reason, below=float(curve.sigma[-1]))
    return Limit(sigma)


def _sigma_0(curve: Curve, sigma_s: Limit) -> Limit:
    """The last node before the fall that is not below the plateau by more than the scatter."""
    if obstacle := _obstacle(curve, "efficiency"):
        return obstacle
    in_the_fall = curve.crossing(min(1.0, float(curve.loss.max())))
    on_plateau = (curve.loss <= max(curve.noise, _LEAST_TOLERANCE)) & (curve.sigma > in_the_fall)
    lowest = curve.sigma[on_plateau].min(initial=curve.sigma[0])
    return Limit(float(np.fmax(lowest, sigma_s.sigma)))


def _sigma_s(curve: Curve, sigma_1: Limit) -> Limit:
    if sigma_1.reason:
        return Limit(reason=sigma_1.reason, below=np.nan if curve.falls else sigma_1.below)
    branch = _steep_branch(curve)
    slope, intercept = np.polyfit(curve.sigma[branch], curve.loss[branch], 1)
    if slope >= 0 or -intercept / slope > curve.sigma[0]:
        return Limit(reason="the steep branch does not meet the plateau in the tested range")
    return Limit(float(-intercept / slope))


def _steep_branch(curve: Curve) -> slice:
    """The nodes of the steepest stretch, down to the first in the breakdown."""
    broken_down = np.flatnonzero(curve.loss >= BREAKDOWN)
    loss = curve.loss[: broken_down[0] + 1] if broken_down.size else curve.loss
    # Each chord spans half a point or more, so that two close readings cannot pass for a cliff.
    starts, ends = np.nonzero(np.triu(loss - loss[:, np.newaxis] >= 0.5) & (loss > 0.5))
    starts, shortest = np.unique(starts, return_index=True)
    ends = ends[shortest]
    slopes = (loss[ends] - loss[starts]) / (curve.sigma[starts] - curve.sigma[ends])
    first = last = int(slopes.argmax())
    is_steep = slopes >= _STEEP * slopes[first]
    while first > 0 and is_steep[first - 1]:
        first -= 1
    while last + 1 < slopes.size and is_steep[last + 1]:
        last += 1
    top, bottom = int(starts[first]), int(ends[last])
    # The first step may hold the corner, and then its upper end is not on the line.
    steps = -np.diff(curve.loss) / np.diff(curve.sigma)
    on_plateau = loss <= max(2 * curve.noise, _LEAST_TOLERANCE)
    while top < bottom - 1 and (on_plateau[top] or steps[top] < _STEEP * slopes.max()):
        top += 1
    return slice(top, bottom + 1)
