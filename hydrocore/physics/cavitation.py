"""The Thoma number σ: its measurement, its scale effects and the setting of the plant.

M is the model and P the prototype. The sources are Hutton, *Ueber die Voraussage des Verhaltens
von Wasserturbinen auf Grund von Modellversuchen*, section 5; Fáy, *Determining corresponding
points on Kaplan turbine efficiency diagrams*; Raabe, *Hydro Power*, 8.2.2.1; and Kubota and
Tsukamoto, *Scale effect on cavitation characteristics of low head large bulb turbine*.
"""

from typing import Literal

import numpy as np

from hydrocore.physics import water
from hydrocore.physics.arrays import Array, ArrayLike, as_array
from hydrocore.physics.similarity import STANDARD_GRAVITY

ReferenceLevel = Literal["top", "centre"]

RIVER_AIR_CONTENT = 0.02
STOPSKII_OFFSET = 0.05


def npsh(
    absolute_pressure: ArrayLike,
    vapour_pressure: ArrayLike,
    density: ArrayLike,
    gravity: ArrayLike,
    velocity: ArrayLike = 0.0,
    reference_above_section: ArrayLike = 0.0,
) -> Array:
    """NPSH = (p_abs − p_v)/ρg + v²/2g − (z_ref − z), in m (Kubota and Tsukamoto, 2).

    Pressure, velocity and level z are those of the low-pressure section. σ is NPSH/H.

    >>> float(npsh(52_000, 2_000, 1000, 10, velocity=2, reference_above_section=0.5))
    4.7
    """
    static = (as_array(absolute_pressure) - as_array(vapour_pressure)) / as_array(density)
    energy = static + as_array(velocity) ** 2 / 2
    return energy / as_array(gravity) - as_array(reference_above_section)


def nechleba(
    sigma: ArrayLike, model_efficiency: ArrayLike, prototype_efficiency: ArrayLike
) -> Array:
    """σ_P = σ_M η_P/η_M, for turbines (Hutton 5.2.2). Thoma's own law is σ_P = σ_M.

    >>> float(nechleba(1.0, 0.85, 0.90).round(2))
    1.06
    """
    return as_array(sigma) * as_array(prototype_efficiency) / as_array(model_efficiency)


def fay(
    sigma: ArrayLike,
    model_efficiency: ArrayLike,
    prototype_efficiency: ArrayLike,
    discharge_ratio: ArrayLike,
) -> Array:
    """σ_P = σ_M (η_P/η_M)^2m with m = 0.15 Q11/Q11_opt, for axial turbines (Fáy, 31).

    >>> float(fay(1.0, 0.85, 0.90, discharge_ratio=2.0).round(3))
    1.035
    """
    gain = as_array(prototype_efficiency) / as_array(model_efficiency)
    return as_array(sigma) * gain ** (2 * 0.15 * as_array(discharge_ratio))


def shmuglyakov(
    sigma: ArrayLike,
    model_head: ArrayLike,
    prototype_head: ArrayLike,
    model_air_content: ArrayLike,
    prototype_air_content: ArrayLike = RIVER_AIR_CONTENT,
) -> Array:
    """σ_P = σ_M + 8.48 (√α_P/H_P − √α_M/H_M), with H in m and α a fraction (Hutton, 11).

    It was fitted to Kaplan models at test heads of 2 to 8 m.

    >>> float(shmuglyakov(0.908, 2, 20, 0.004, 0.02).round(3))
    0.7
    """
    prototype = np.sqrt(as_array(prototype_air_content)) / as_array(prototype_head)
    model = np.sqrt(as_array(model_air_content)) / as_array(model_head)
    return as_array(sigma) + 8.48 * (prototype - model)


def stopskii(sigma: ArrayLike, offset: ArrayLike = STOPSKII_OFFSET) -> Array:
    """σ_P = σ_M + offset, which he puts at 0.04 to 0.06 (Hutton 5.2.4).

    >>> float(stopskii(0.7))
    0.75
    """
    return as_array(sigma) + as_array(offset)


def tenot_margin(
    margin: ArrayLike, from_head: ArrayLike, to_head: ArrayLike, exponent: ArrayLike = 1.0
) -> Array:
    """A margin in σ carried to another head: margin (H_from/H_to)^e (Hutton 5.3).

    Tenot's e = 1 keeps the margin in metres. Other work puts e between 0.5 and 1.

    >>> float(tenot_margin(0.2, from_head=5, to_head=20))
    0.05
    """
    return as_array(margin) * (as_array(from_head) / as_array(to_head)) ** as_array(exponent)


def atmospheric_pressure(altitude_m: ArrayLike) -> Array:
    """p = 101,300 exp(−altitude/8435 m), in Pa (Raabe 8.2.2.1).

    >>> float(atmospheric_pressure(1000).round())
    89975.0
    """
    return 101_300 * np.exp(-as_array(altitude_m) / 8435)


def plant_npsh(
    suction_head: ArrayLike,
    altitude_m: ArrayLike,
    temperature_c: ArrayLike,
    velocity: ArrayLike = 0.0,
    gravity: ArrayLike = STANDARD_GRAVITY,
) -> Array:
    """H_atm − H_v − H_s + v²/2g, in m (Raabe 8.2-30; Kubota and Tsukamoto, 2).

    The suction head H_s is the height of the reference level above the tailwater, and v the
    velocity at the draft tube's outlet.

    >>> float(plant_npsh(-2, altitude_m=0, temperature_c=20).round(2))
    12.11
    """
    return npsh(
        atmospheric_pressure(altitude_m),
        water.vapour_pressure(temperature_c),
        water.density(temperature_c),
        gravity,
        velocity,
        suction_head,
    )


def plant_sigma(
    head: ArrayLike,
    suction_head: ArrayLike,
    altitude_m: ArrayLike,
    temperature_c: ArrayLike,
    velocity: ArrayLike = 0.0,
    gravity: ArrayLike = STANDARD_GRAVITY,
) -> Array:
    """The σ that the plant offers: `plant_npsh` over the net head.

    >>> plant_sigma([10, 20], -2, altitude_m=0, temperature_c=20).round(3).tolist()
    [1.211, 0.605]
    """
    return plant_npsh(suction_head, altitude_m, temperature_c, velocity, gravity) / as_array(head)


def highest_suction_head(
    head: ArrayLike,
    required_sigma: ArrayLike,
    altitude_m: ArrayLike,
    temperature_c: ArrayLike,
    velocity: ArrayLike = 0.0,
    gravity: ArrayLike = STANDARD_GRAVITY,
) -> Array:
    """The H_s, in m, at which the plant offers just `required_sigma` (Raabe 8.2-27).

    >>> float(highest_suction_head(20, 0.7, altitude_m=0, temperature_c=20).round(2))
    -3.89
    """
    at_tailwater = plant_npsh(0.0, altitude_m, temperature_c, velocity, gravity)
    return at_tailwater - as_array(required_sigma) * as_array(head)
