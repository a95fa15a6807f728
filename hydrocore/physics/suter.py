"""Suter's form of a pump-turbine's complete characteristic."""

import numpy as np

from hydrocore.physics.arrays import Array, ArrayLike, as_array


def suter(speed: ArrayLike, discharge: ArrayLike, torque: ArrayLike) -> tuple[Array, Array, Array]:
    """The angle and the two functions of a point, which stay finite through standstill.

        x = π + atan2(q, a), WH = 1/(a² + q²), WB = m WH

    Args:
        speed: a, n11 over that of the pump's optimum, positive as a pump.
        discharge: q, the like ratio of Q11, positive as a pump.
        torque: m, the like ratio of T11, positive as a pump.

    Returns: x in rad, from 0 to 2π, and the dimensionless WH and WB.
    Range: Any point with a head above zero; NaN where a and q are both zero.
    Source: The usual form. Conventions for the angle differ, so check that of your program.

    >>> angle, wh, wb = suter(1, 1, 1)
    >>> float(angle / np.pi), float(wh), float(wb)
    (1.25, 0.5, 0.5)
    """
    # Adding zero turns −0 into 0, which atan2 would put at the other end of the circle.
    speed, discharge = as_array(speed), as_array(discharge) + 0.0
    squares = speed**2 + discharge**2
    head = 1 / np.where(squares > 0, squares, np.nan)
    return as_array(np.pi + np.arctan2(discharge, speed) + 0 * head), head, as_array(torque) * head
