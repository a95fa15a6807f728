"""Hydraulic forces and torques on the parts of a machine.

- Raabe (1985) is *Hydro Power*.
"""

from hydrocore.physics.arrays import Array, ArrayLike, as_array

LOADS = {
    "axial_thrust": "force",
    "radial_thrust": "force",
    "guide_vane_torque": "torque",
    "blade_torque": "torque",
}


def load_scale(density: ArrayLike, diameter: float, energy: ArrayLike, is_torque: bool) -> Array:
    """The load whose factor is 1. Model and prototype have equal factors at similar points.

        ρD²E for a force, and ρD³E for a torque

    Args:
        density: ρ, in kg/m³.
        diameter: D, in m.
        energy: E = gH, in J/kg.
        is_torque: Whether the load is a torque.

    Returns: The force in N, or the torque in N·m.
    Range: Only the hydraulic part of a load, free of cavitation. Weight and centrifugal moments
        scale otherwise.
    Source: Equal Euler numbers; Raabe (1985), 9.2.

    >>> [float(load_scale(1, 10, 4, is_torque)) for is_torque in (False, True)]
    [400.0, 4000.0]
    """
    return as_array(density) * diameter ** (3 if is_torque else 2) * as_array(energy)
