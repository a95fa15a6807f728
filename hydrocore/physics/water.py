"""Properties of pure liquid water.

The polynomials are least-squares fits, in u = (t − 30 °C)/30 K, to IAPWS-95 and to the IAPWS 2008
viscosity at 101,325 Pa. Outside 0 to 60 °C the result is NaN: nothing is extrapolated.

For the thermodynamic method there are fits in u and p/200 bar, with a row for each power of p.
"""

import numpy as np

from hydrocore.physics.arrays import Array, ArrayLike, as_array

MIN_TEMPERATURE_C = 0.0
MAX_TEMPERATURE_C = 60.0
ATMOSPHERIC_PRESSURE = 101_325.0
MAX_PRESSURE = 200e5

_DENSITY = (995.649473, -9.060949, -3.918556, 0.666729, -0.187266, 0.070397, -0.024162)
_COMPRESSIBILITY = (4.46936e-10, -0.23744e-10, 0.28789e-10, -0.08030e-10)
_LOG_VISCOSITY = (-14.0377482, -0.6296828, 0.1295259, -0.0318127, 0.0110652, -0.0034477)
_LOG_VAPOUR_PRESSURE = (8.3539606, 1.7220529, -0.1937540, 0.0206072, -0.0020817)
_COMPRESSED_DENSITY = (
    (995.6038, -9.0597, -3.908, 0.6773, -0.2234, 0.0614),
    (8.9134, -0.5638, 0.495, -0.1456, 0.0522),
    (-0.1813, 0.0154, -0.0305),
)
_HEAT_CAPACITY = (
    (4180.111, -5.892, 16.264, -9.808, 6.136, -1.579),
    (-54.252, 19.438, -13.614, 7.556, -3.822),
    (3.438, -3.167, 2.344),
)
_ONE_LESS_T_ALPHA = (
    (0.908069, -0.0895027, 0.0112171, -0.0059562, 0.0028368, -0.0009944),
    (-0.004851, 0.010222, -0.003149, 0.001865, -0.0008215),
    (0.0000692, -0.0007832, 0.0004001),
)


def density(temperature_c: ArrayLike, absolute_pressure: ArrayLike | None = None) -> Array:
    """Density of water.

        ρ = ρ_atm(t) [1 + β(t) (p − 101,325 Pa)], with polynomials for ρ_atm and compressibility β

    Args:
        temperature_c: Water temperature t, in °C.
        absolute_pressure: Pressure p, in Pa. Atmospheric if None.

    Returns: ρ, in kg/m³.
    Range: 0 to 60 °C, and NaN outside. Within 10 ppm of IAPWS up to 2.5 MPa.
    Source: A fit to IAPWS-95.

    >>> float(density(20).round(2))
    998.21
    """
    atmospheric = _polynomial(_DENSITY, temperature_c)
    if absolute_pressure is None:
        return atmospheric
    excess = as_array(absolute_pressure) - ATMOSPHERIC_PRESSURE
    return atmospheric * (1 + _polynomial(_COMPRESSIBILITY, temperature_c) * excess)


def viscosity(temperature_c: ArrayLike) -> Array:
    """Kinematic viscosity of water at atmospheric pressure.

        ν = exp(polynomial of degree 5 in t)

    Args:
        temperature_c: Water temperature t, in °C.

    Returns: ν, in m²/s.
    Range: 0 to 60 °C, and NaN outside. Within 0.05 % of IAPWS.
    Source: A fit to the IAPWS 2008 viscosity over the IAPWS-95 density.

    >>> float((1e6 * viscosity(20)).round(3))
    1.003
    """
    return np.exp(_polynomial(_LOG_VISCOSITY, temperature_c))


def vapour_pressure(temperature_c: ArrayLike) -> Array:
    """Vapour pressure of water.

        p_v = exp(polynomial of degree 4 in t)

    Args:
        temperature_c: Water temperature t, in °C.

    Returns: p_v, in Pa.
    Range: 0 to 60 °C, and NaN outside. Within 0.05 % of IAPWS.
    Source: A fit to the saturation pressure of IAPWS-95.

    >>> float(vapour_pressure(20).round())
    2339.0
    """
    return np.exp(_polynomial(_LOG_VAPOUR_PRESSURE, temperature_c))


def compressed_density(temperature_c: ArrayLike, absolute_pressure: ArrayLike) -> Array:
    """Density of water at the pressures of a high-head plant.

        ρ = polynomial of degree 5 in t and 2 in p

    Args:
        temperature_c: Water temperature t, in °C.
        absolute_pressure: Pressure p, in Pa.

    Returns: ρ, in kg/m³.
    Range: 0 to 60 °C and 0 to 200 bar, and NaN outside. Within 10 ppm of IAPWS.
    Source: A fit to IAPWS-95.

    >>> float(compressed_density(10, 26e5).round(1))
    1000.9
    """
    return _surface(_COMPRESSED_DENSITY, temperature_c, absolute_pressure)


def heat_capacity(temperature_c: ArrayLike, absolute_pressure: ArrayLike) -> Array:
    """Specific heat capacity of water at constant pressure.

        c_p = polynomial of degree 5 in t and 2 in p

    Args:
        temperature_c: Water temperature t, in °C.
        absolute_pressure: Pressure p, in Pa.

    Returns: c_p, in J/(kg K).
    Range: 0 to 60 °C and 0 to 200 bar, and NaN outside. Within 0.01 % of IAPWS.
    Source: A fit to IAPWS-95.

    >>> float(heat_capacity(10, 26e5).round())
    4186.0
    """
    return _surface(_HEAT_CAPACITY, temperature_c, absolute_pressure)


def isothermal_factor(temperature_c: ArrayLike, absolute_pressure: ArrayLike) -> Array:
    """The rise of enthalpy with pressure at constant temperature.

        a = (1 − Tα)/ρ, with the absolute temperature T and the thermal expansivity α

    Args:
        temperature_c: Water temperature t, in °C.
        absolute_pressure: Pressure p, in Pa.

    Returns: a, in m³/kg.
    Range: 0 to 60 °C and 0 to 200 bar, and NaN outside. Within 0.01 % of IAPWS.
    Source: Raabe (1985), equation 9.3-6, with a fit of 1 − Tα to IAPWS-95.

    >>> float((1e4 * isothermal_factor(10, 26e5)).round(2))
    9.73
    """
    state = temperature_c, absolute_pressure
    return _surface(_ONE_LESS_T_ALPHA, *state) / compressed_density(*state)


def _surface(
    rows: tuple[tuple[float, ...], ...], temperature_c: ArrayLike, absolute_pressure: ArrayLike
) -> Array:
    share = as_array(absolute_pressure) / MAX_PRESSURE
    share = np.where((share >= 0) & (share <= 1), share, np.nan)
    return as_array(sum(_polynomial(row, temperature_c) * share**n for n, row in enumerate(rows)))


def _polynomial(coefficients: tuple[float, ...], temperature_c: ArrayLike) -> Array:
    celsius = as_array(temperature_c)
    in_range = (celsius >= MIN_TEMPERATURE_C) & (celsius <= MAX_TEMPERATURE_C)
    u = np.where(in_range, (celsius - 30) / 30, np.nan)
    # Horner's rule in place: twice as fast as polyval on long arrays.
    total = np.full_like(u, coefficients[-1])
    for coefficient in coefficients[-2::-1]:
        total *= u
        total += coefficient
    return total
