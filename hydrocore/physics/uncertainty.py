"""The uncertainty of a result, as the root of the sum of squares (Hutton, equation 1).

Every uncertainty here is relative, as a fraction, and all share one level of confidence.
"""

from dataclasses import dataclass, fields

import numpy as np

from hydrocore.physics.arrays import Array, ArrayLike, as_array


@dataclass(frozen=True)
class Uncertainties:
    """Of the five readings of a point, each independent of the others.

    >>> hutton = Uncertainties(0.0025, 0.002, 0.002, 0.001, 0.001)
    >>> float(hutton.of_efficiency().round(4))
    0.004
    """

    discharge: ArrayLike = 0.0
    head: ArrayLike = 0.0
    torque: ArrayLike = 0.0
    speed: ArrayLike = 0.0
    density: ArrayLike = 0.0

    def combined_with(self, other: "Uncertainties") -> "Uncertainties":
        """Both together, such as the systematic part and the random part."""
        names = (field.name for field in fields(self))
        return Uncertainties(*(np.hypot(getattr(self, n), getattr(other, n)) for n in names))

    def of_product(self, **exponents: float) -> Array:
        """Of a product of powers of the readings.

        >>> float(Uncertainties(head=0.008, speed=0.003).of_product(speed=1, head=-0.5))
        0.005
        """
        terms = (power * as_array(getattr(self, name)) for name, power in exponents.items())
        return as_array(np.sqrt(sum(term**2 for term in terms)))

    def of_efficiency(self) -> Array:
        """η = 2πnT/(ρgQH), for the model and the prototype alike."""
        return self.of_product(speed=1, torque=1, density=-1, discharge=-1, head=-1)

    def of_model(self) -> dict[str, Array]:
        """Of speed, head, discharge and power as measured."""
        direct = {name: self.of_product(**{name: 1}) for name in ("speed", "head", "discharge")}
        return direct | {"power": self.of_product(speed=1, torque=1)}

    def at_given_speed(self) -> dict[str, Array]:
        """Of a prototype at its own speed, where H ∝ H/n², Q ∝ Q/n and P ∝ T/(ρn²)."""
        return {
            "speed": self.of_product(speed=0),
            "head": self.of_product(head=1, speed=-2),
            "discharge": self.of_product(discharge=1, speed=-1),
            "power": self.of_product(torque=1, density=-1, speed=-2),
        }

    def at_given_head(self) -> dict[str, Array]:
        """Of a prototype at a stated head, where n ∝ n/√H, Q ∝ Q/√H and P ∝ nT/(ρH^1.5)."""
        return {
            "speed": self.of_product(speed=1, head=-0.5),
            "head": self.of_product(head=0),
            "discharge": self.of_product(discharge=1, head=-0.5),
            "power": self.of_product(speed=1, torque=1, density=-1, head=-1.5),
        }
