"""Gravity, power, efficiency and the similarity numbers of an operating point.

Speeds are in rpm and everything else in SI. Speed and discharge are positive as a turbine and
negative as a pump. The factors follow IEC 62097:2009, 3.2.2; the specific speeds follow Raabe,
*Hydro Power*, 9.2.3.
"""

from dataclasses import dataclass

import numpy as np

from hydrocore.physics.arrays import Array, ArrayLike, as_array

STANDARD_GRAVITY = 9.80665
RAD_S_PER_RPM = np.pi / 30


def local_gravity(latitude_deg: ArrayLike, altitude_m: ArrayLike = 0.0) -> Array:
    """g = 9.7803 (1 + 0.0053 sin²φ) − 3·10⁻⁶ z, in m/s².

    >>> float(local_gravity(45, 1000).round(4))
    9.8032
    """
    sine = np.sin(np.radians(as_array(latitude_deg)))
    return as_array(9.7803 * (1 + 0.0053 * sine**2) - 3e-6 * as_array(altitude_m))


def mechanical_power(speed_rpm: ArrayLike, torque: ArrayLike) -> Array:
    """P = 2πnT, in W."""
    return as_array(speed_rpm) * RAD_S_PER_RPM * as_array(torque)


def efficiency(power: ArrayLike, hydraulic_power: ArrayLike) -> Array:
    """P/(ρQE) while the water flows downhill, and its inverse while it is lifted or held.

    It is negative in braking, and NaN where both powers are zero.

    >>> efficiency([90, -100, -40], [100, -80, 0]).tolist()
    [0.9, 0.8, 0.0]
    """
    power, hydraulic = as_array(power), as_array(hydraulic_power)
    pumping = (hydraulic < 0) | ((hydraulic == 0) & (power < 0))
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(pumping, hydraulic / power, power / hydraulic) + 0.0


def reynolds(speed_rpm: ArrayLike, diameter: ArrayLike, viscosity: ArrayLike) -> Array:
    """Re = πnD²/ν, with the kinematic viscosity ν in m²/s."""
    return np.pi / 60 * np.abs(as_array(speed_rpm)) * as_array(diameter) ** 2 / as_array(viscosity)


def head_reynolds(specific_energy: ArrayLike, diameter: ArrayLike, viscosity: ArrayLike) -> Array:
    """The older Re = D√(2gH)/ν, in which Hutton states his lower limit for a model."""
    return as_array(diameter) * np.sqrt(2 * as_array(specific_energy)) / as_array(viscosity)


def specific_speed(speed_rpm: ArrayLike, discharge: ArrayLike, specific_energy: ArrayLike) -> Array:
    """N_QE = n√Q/E^0.75, a pure number."""
    return specific_speed_nq(speed_rpm, discharge, specific_energy) / 60


def specific_speed_nq(speed_rpm: ArrayLike, discharge: ArrayLike, head: ArrayLike) -> Array:
    """n_q = n√Q/H^0.75, with n in rpm."""
    return np.abs(as_array(speed_rpm)) * np.abs(as_array(discharge)) ** 0.5 / as_array(head) ** 0.75


def specific_speed_ns(speed_rpm: ArrayLike, power: ArrayLike, head: ArrayLike) -> Array:
    """n_s = n√P/H^1.25, with n in rpm and P, given in W, in metric horsepower of 736 W."""
    horsepower = np.abs(as_array(power)) / 736
    return np.abs(as_array(speed_rpm)) * horsepower**0.5 / as_array(head) ** 1.25


@dataclass(frozen=True)
class UnitScales:
    """What to multiply each unit value or factor by, to get speed, discharge, torque or power."""

    n11: Array
    q11: Array
    t11: Array
    p11: Array
    n_ed: Array
    q_ed: Array
    t_ed: Array
    p_ed: Array


def unit_scales(
    diameter: ArrayLike, head: ArrayLike, gravity: ArrayLike, density: ArrayLike
) -> UnitScales:
    """The scales of n11 = nD/√H, Q11 = Q/(D²√H), T11 = T/(D³H) and P11 = P[kW]/(D²H^1.5),
    and of the factors n_ED, Q_ED, T_ED and P_ED. They are NaN where the head is not positive.

    >>> float(1000 / unit_scales(0.3, 4.0, 9.81, 1000).n11)
    150.0
    """
    diameter, density = as_array(diameter), as_array(density)
    head = np.where(as_array(head) > 0, as_array(head), np.nan)
    energy = as_array(gravity) * head
    return UnitScales(
        n11=np.sqrt(head) / diameter,
        q11=diameter**2 * np.sqrt(head),
        t11=diameter**3 * head,
        p11=1000 * diameter**2 * head**1.5,
        n_ed=60 * np.sqrt(energy) / diameter,
        q_ed=diameter**2 * np.sqrt(energy),
        t_ed=density * diameter**3 * energy,
        p_ed=density * diameter**2 * energy**1.5,
    )


def energy_coefficient(specific_energy: ArrayLike, speed_rpm: ArrayLike, diameter: float) -> Array:
    """E_nD = E/(n²D²)."""
    return as_array(specific_energy) / (as_array(speed_rpm) / 60 * diameter) ** 2


def discharge_coefficient(discharge: ArrayLike, speed_rpm: ArrayLike, diameter: float) -> Array:
    """Q_nD = Q/(nD³)."""
    return as_array(discharge) / (as_array(speed_rpm) / 60 * diameter**3)


def power_coefficient(
    power: ArrayLike, speed_rpm: ArrayLike, diameter: float, density: ArrayLike
) -> Array:
    """P_nD = P/(ρn³D⁵)."""
    return as_array(power) / (as_array(density) * (as_array(speed_rpm) / 60) ** 3 * diameter**5)


def affinity(speed_ratio: ArrayLike, diameter_ratio: ArrayLike) -> tuple[Array, Array, Array]:
    """The ratios of specific energy, discharge and power between similar machines in one water.

    >>> [float(ratio) for ratio in affinity(0.5, 4)]
    [4.0, 32.0, 128.0]
    """
    speed, diameter = as_array(speed_ratio), as_array(diameter_ratio)
    return (speed * diameter) ** 2, speed * diameter**3, speed**3 * diameter**5
