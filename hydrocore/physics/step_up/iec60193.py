"""The step-up known from IEC 60193. Not checked against the standard's text."""

from dataclasses import dataclass

from hydrocore.physics.arrays import Array, ArrayLike, as_array
from hydrocore.physics.machines import MachineType, Operation


@dataclass(frozen=True)
class Iec60193Coefficients:
    """The unchecked coefficients. A V_ref left as None is the usual one for the machine."""

    reference_reynolds: float = 7e6
    exponent: float = 0.16
    v_ref: float | None = None
    v_ref_pump: float = 0.6
    min_reynolds: float = 4e6

    def scalable_fraction(self, machine: MachineType, operation: Operation) -> float:
        if operation == "pump":
            return self.v_ref_pump
        if self.v_ref is not None:
            return self.v_ref
        return 0.8 if machine in ("kaplan", "bulb") else 0.7

    def friction(self, reynolds: ArrayLike) -> Array:
        """The scalable loss at `reynolds`, over that at the reference Reynolds number."""
        return (self.reference_reynolds / as_array(reynolds)) ** self.exponent


_USUAL = Iec60193Coefficients()


def reference_loss(
    optimum_efficiency: ArrayLike,
    optimum_reynolds: ArrayLike,
    v_ref: float,
    coefficients: Iec60193Coefficients = _USUAL,
) -> Array:
    """δ_ref = (1 − η_opt) / [(Re_ref/Re_opt)^0.16 + (1 − V_ref)/V_ref].

    >>> float(reference_loss(0.92, 7e6, 0.7).round(6))
    0.056
    """
    loss = 1 - as_array(optimum_efficiency)
    return loss / (coefficients.friction(optimum_reynolds) + (1 - v_ref) / v_ref)


def efficiency_gain(
    loss_at_reference: ArrayLike,
    model_reynolds: ArrayLike,
    prototype_reynolds: ArrayLike,
    coefficients: Iec60193Coefficients = _USUAL,
) -> Array:
    """Δη = δ_ref [(Re_ref/Re_M)^0.16 − (Re_ref/Re_P)^0.16]."""
    friction = coefficients.friction
    return as_array(loss_at_reference) * (friction(model_reynolds) - friction(prototype_reynolds))
