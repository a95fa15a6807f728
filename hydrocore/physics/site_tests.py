"""The formulae of tests on site. Section 1 is the high-pressure side, for a pump too.

- Raabe (1985) is *Hydro Power*.
"""

import numpy as np

from hydrocore.physics import water
from hydrocore.physics.arrays import Array, ArrayLike, as_array

INDEX_EXPONENTS = (0.48, 0.52)


def mechanical_energy(
    pressure_difference: ArrayLike,
    temperature_difference: ArrayLike,
    mean_pressure: ArrayLike,
    mean_temperature_c: ArrayLike,
    kinetic_and_potential: ArrayLike = 0.0,
) -> Array:
    """The work that the runner exchanges with each kilogram of water, by the thermodynamic method.

        E_m = a (p₁ − p₂) + c_p (θ₁ − θ₂) + (v₁² − v₂²)/2 + g (z₁ − z₂)

    Args:
        pressure_difference: p₁ − p₂, in Pa.
        temperature_difference: θ₁ − θ₂, in K.
        mean_pressure: The mean absolute pressure, in Pa, at which a and c_p are taken.
        mean_temperature_c: The mean temperature, in °C.
        kinetic_and_potential: The last two terms, in J/kg.

    Returns: E_m, in J/kg. η is E_m/E for a turbine, and the inverse for a pump.
    Range: 0 to 60 °C and up to 200 bar, and NaN outside. Heat exchange with the surroundings is
        not corrected. Below 100 m of head, 1 mK is over 0.4 point of efficiency.
    Source: Raabe (1985), equations 9.3-6 to 9.3-18.

    >>> float((mechanical_energy(50e5, -0.087416, 26e5, 10.043708) / 4995.5).round(4))
    0.9
    """
    state = mean_temperature_c, mean_pressure
    return (
        water.isothermal_factor(*state) * as_array(pressure_difference)
        + water.heat_capacity(*state) * as_array(temperature_difference)
        + as_array(kinetic_and_potential)
    )


def index_discharge(index_pressure: ArrayLike, coefficient: float, exponent: float) -> Array:
    """The discharge from a difference of pressure that it causes, as across a spiral case.

        Q = k Δp^n

    Args:
        index_pressure: Δp, in Pa.
        coefficient: k, in m³/s per Pa^n.
        exponent: n, dimensionless.

    Returns: Q, in m³/s.
    Range: Δp > 0, and n between 0.48 and 0.52.
    Source: After Winter and Kennedy; unchecked.

    >>> float(index_discharge(40_000, 0.5, 0.5))
    100.0
    """
    return coefficient * as_array(index_pressure) ** exponent


def index_law(
    index_pressure: ArrayLike, discharge: ArrayLike, exponent: float | None = None
) -> tuple[float, float]:
    """Fit the law of an index test to measured discharges.

        ln Q = ln k + n ln Δp, by least squares

    Args:
        index_pressure: Δp of each point, in Pa.
        discharge: Q of each point, in m³/s.
        exponent: n, where only k is to be fitted.

    Returns: k in m³/s per Pa^n, and n.
    Range: Δp > 0 and Q > 0. To fit n, the pressures must differ.
    Source: After Winter and Kennedy; unchecked.

    >>> [round(each, 6) for each in index_law([10_000, 40_000], [50, 100])]
    [0.5, 0.5]
    """
    x, y = np.log(as_array(index_pressure)), np.log(as_array(discharge))
    if exponent is None:
        exponent = float(np.polyfit(x, y, 1)[0])
    return float(np.exp(np.mean(y - exponent * x))), exponent


def similar_index_pressure(
    index_pressure: ArrayLike, discharge_ratio: ArrayLike, size: float, density_ratio: ArrayLike
) -> Array:
    """The prototype's index pressure from the model's, for taps at homologous places.

        Δp ∝ ρ Q²/D⁴

    Args:
        index_pressure: Δp of the model, in Pa.
        discharge_ratio: Q_P/Q_M, dimensionless.
        size: D_P/D_M, dimensionless.
        density_ratio: ρ_P/ρ_M, dimensionless.

    Returns: Δp of the prototype, in Pa.
    Range: Friction in the spiral case is taken not to change with the Reynolds number.
    Source: Equal Euler numbers; see Raabe (1985), 9.2.

    >>> float(similar_index_pressure(1000, 200, 10, 1))
    4000.0
    """
    velocity_ratio = as_array(discharge_ratio) / size**2
    return as_array(index_pressure) * as_array(density_ratio) * velocity_ratio**2
