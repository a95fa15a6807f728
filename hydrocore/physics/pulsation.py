"""Pressure pulsation from model to prototype, and the causes of its lines."""

import numpy as np

from hydrocore.physics.arrays import Array, ArrayLike, as_array

_ROPE = (0.2, 0.4)
_MAINS_HZ = (50.0, 60.0)
_MAINS_TOLERANCE = 0.005
_MAINS_HARMONICS = 7


def pressure_scale(density: ArrayLike, gravity: ArrayLike, head: ArrayLike) -> Array:
    """ρE, of which a pulsation is the same share in model and prototype.

    Δp_P = Δp_M (ρE)_P/(ρE)_M, with E = gH

    Args:
        density: ρ, in kg/m³.
        gravity: g, in m/s².
        head: H, in m.

    Returns: ρE, in Pa.
    Range: not where the vortex core cavitates or the waterway resonates.
    Source: equal Euler numbers; Raabe (1985), 9.2 and 9.8.

    >>> float(pressure_scale(1000, 10, 30))
    300000.0
    """
    return as_array(density) * as_array(gravity) * as_array(head)


def rotation_hz(speed_rpm: ArrayLike) -> Array:
    """The runner's frequency n, to which a line has the same ratio in model and prototype.

    f_P = f_M n_P/n_M

    Args:
        speed_rpm: in rpm, of either sign.

    Returns: n, in Hz; NaN at standstill.
    Range: lines that the flow causes, and so not those of the mains.
    Source: equal Strouhal numbers; Raabe (1985), 9.2 and 9.8.

    >>> float(rotation_hz(-1200))
    20.0
    """
    speed = np.abs(as_array(speed_rpm))
    return np.where(speed > 0, speed / 60, np.nan)


def machine_line(ratio: float, blades: int | None, vanes: int | None, has_rope: bool) -> str | None:
    """What in the machine causes a line, by its frequency alone.

    Args:
        ratio: the line's frequency over the runner's.
        blades: the number of runner blades, if it is known.
        vanes: the number of guide vanes, if it is known. A sensor on the runner sees them pass.
        has_rope: whether there is a draft tube downstream of the runner.

    Returns: rope, runner, blade_passing or guide_vane_passing; or None.
    Range: the rope at 0.2 to 0.4; the others within 0.02 plus 0.3 % of the ratio.
    Source: Raabe (1985), 9.8, for the causes. The ranges are the usual ones, and our choice.

    >>> [machine_line(ratio, 13, 20, True) for ratio in (0.28, 1.0, 26.05, 20.0, 7.3)]
    ['rope', 'runner', 'blade_passing', 'guide_vane_passing', None]
    """
    if has_rope and _ROPE[0] - 1e-3 <= ratio <= _ROPE[1] + 1e-3:
        return "rope"
    if not np.isfinite(ratio) or (order := round(ratio)) < 1:
        return None
    if abs(ratio - order) > 0.02 + 0.003 * ratio:
        return None
    if blades and order % blades == 0:
        return "blade_passing"
    if vanes and order % vanes == 0:
        return "guide_vane_passing"
    return "runner" if order == 1 else None


def of_mains(frequencies: ArrayLike) -> list[bool]:
    """Which lines of one spectrum lie at 50 or 60 Hz, or at a harmonic of such a line.

    Args:
        frequencies: in Hz.

    Returns: True for each line that may be hum.
    Range: within 0.5 %, up to the seventh harmonic.
    Source: the frequencies of public grids; the limits are our choice.

    >>> of_mains([5.2, 50.1, 150.2, 120.0])
    [False, True, True, False]
    """
    frequencies = as_array(frequencies)
    found = np.zeros(len(frequencies), bool)
    for mains in _MAINS_HZ:
        orders = np.clip(np.round(frequencies / mains), 1, _MAINS_HARMONICS)
        is_near = np.abs(frequencies / (orders * mains) - 1) <= _MAINS_TOLERANCE
        found |= is_near & (is_near & (orders == 1)).any()
    return list(map(bool, found))
