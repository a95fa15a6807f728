"""Which prototype point corresponds to a model point.

A gain in efficiency must show in the head, the discharge or the torque. See Fáy, *Determining
corresponding points on Kaplan turbine efficiency diagrams*.
"""

from dataclasses import dataclass

from hydrocore.physics.arrays import Array, ArrayLike, as_array
from hydrocore.physics.machines import Operation
from hydrocore.physics.step_up.iec62097 import ComponentStepUp


@dataclass(frozen=True)
class Shift:
    """Head, discharge and power at the prototype's speed, over those from the affinity laws."""

    head: Array
    discharge: Array
    power: Array

    def in_operation(self, operation: Operation) -> "Shift":
        """A turbine's shift as it is; inverted for a pump."""
        if operation == "turbine":
            return self
        return Shift(1 / self.head, 1 / self.discharge, 1 / self.power)


def shift_by_exponents(
    efficiency_ratio: ArrayLike, m_n: ArrayLike, m_q: ArrayLike, operation: Operation = "turbine"
) -> Shift:
    """The shift for n11 ∝ k^m_n and Q11 ∝ k^m_q, with k = η_P/η_M (Fáy 16).

    Method I has m = 0, and method II has m = 0.5, which leaves the torque as it is:

    >>> float(shift_by_exponents(1.04, 0.5, 0.5).power.round(9))
    1.0
    """
    ratio, m_n, m_q = as_array(efficiency_ratio), as_array(m_n), as_array(m_q)
    head, discharge = ratio ** (-2 * m_n), ratio ** (m_q - m_n)
    return Shift(head, discharge, head * discharge * ratio).in_operation(operation)


def shift_by_components(step_up: ComponentStepUp, operation: Operation = "turbine") -> Shift:
    """The shift of IEC 62097: E/(1 + Δ_E), Q/(1 + Δ_Q) and P (1 + Δ_T) for a turbine."""
    discharge = as_array(1 / (1 + step_up.volumetric))
    return Shift(1 / (1 + step_up.energy), discharge, 1 + step_up.disc).in_operation(operation)


def method_iii_exponent(discharge_ratio: ArrayLike) -> Array:
    """m = 0.15 x, Fáy's mean for Kaplan turbines (30), with x = Q11/Q11_opt."""
    return 0.15 * as_array(discharge_ratio)


def exponent_from_losses(
    efficiency: ArrayLike,
    runner_loss: ArrayLike,
    runner_scalable_fraction: ArrayLike,
    scalable_fraction: ArrayLike,
    cos_beta: ArrayLike = 0.96,
) -> Array:
    """m = ½ [1 − η cos²β/(1 − δ_R cos²β) · δ_R V_R/(δ V)], from a loss analysis (Fáy 29).

    η, δ = 1 − η and V belong to the whole model, δ_R and V_R to its runner. β is the angle
    between the mean relative velocity and the plane of rotation. With no scalable loss in the
    runner, this is method II:

    >>> float(exponent_from_losses(0.9, 0.05, 0.0, 0.7))
    0.5
    """
    efficiency, runner_loss = as_array(efficiency), as_array(runner_loss)
    cos_squared = as_array(cos_beta) ** 2
    in_runner = runner_loss * as_array(runner_scalable_fraction)
    in_all = (1 - efficiency) * as_array(scalable_fraction)
    return (1 - efficiency * cos_squared / (1 - runner_loss * cos_squared) * in_runner / in_all) / 2
