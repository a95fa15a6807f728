"""What a step-up method is given, and what it returns."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

import numpy as np

from hydrocore.errors import InputError
from hydrocore.physics import similarity, water
from hydrocore.physics.arrays import Array, ArrayLike, as_array
from hydrocore.physics.machines import MachineType, Operation
from hydrocore.physics.step_up.iec60193 import Iec60193Coefficients
from hydrocore.physics.step_up.iec62097 import ComponentStepUp, Iec62097Coefficients


@dataclass(frozen=True)
class ModelPoints:
    """One or many points of the model. Signs are ignored; the head is in m."""

    efficiency: ArrayLike
    n11: ArrayLike
    q11: ArrayLike
    head: ArrayLike
    reynolds: ArrayLike

    @classmethod
    def measured(
        cls,
        *,
        efficiency: ArrayLike,
        speed_rpm: ArrayLike,
        discharge: ArrayLike,
        head: ArrayLike,
        water_temperature_c: ArrayLike,
        diameter: float,
    ) -> Self:
        """Points from the rig's own quantities."""
        root_head = np.sqrt(as_array(head))
        return cls(
            efficiency=efficiency,
            n11=as_array(speed_rpm) * diameter / root_head,
            q11=as_array(discharge) / (diameter**2 * root_head),
            head=head,
            reynolds=similarity.reynolds(speed_rpm, diameter, water.viscosity(water_temperature_c)),
        )


@dataclass(frozen=True)
class Scaling:
    """The two machines. Diameters are in m."""

    machine: MachineType
    model_diameter: float
    prototype_diameter: float
    prototype_speed_rpm: float
    prototype_temperature_c: float
    model_gravity: float = similarity.STANDARD_GRAVITY
    prototype_gravity: float = similarity.STANDARD_GRAVITY
    operation: Operation = "turbine"


@dataclass(frozen=True)
class Options:
    """The methods' own values. Each method reads only those that it knows."""

    per_point: bool = False
    scalable_fraction: float | None = None
    exponent: float | None = None
    blade_reynolds: float | None = None
    volumetric_step_up: float = 0.0
    model_roughness_um: Mapping[str, float] = field(default_factory=dict)
    prototype_roughness_um: Mapping[str, float] = field(default_factory=dict)
    iec60193: Iec60193Coefficients = field(default_factory=Iec60193Coefficients)
    iec62097: Iec62097Coefficients = field(default_factory=Iec62097Coefficients)


@dataclass(frozen=True)
class Case:
    """Points to step up, with the ratios that the formulae are written in."""

    points: ModelPoints
    scaling: Scaling
    optimum: ModelPoints | None = None
    options: Options = field(default_factory=Options)

    @cached_property
    def at_optimum(self) -> "Case":
        if self.optimum is None:
            operation = self.scaling.operation
            key = "optimum" if operation == "turbine" else "pump_optimum"
            raise InputError(
                f"step_up: this conversion needs the optimum in {operation} operation, but no "
                f"performance point gives it. Add a performance log, or state step_up.{key}."
            )
        return replace(self, points=self.optimum)

    @property
    def efficiency(self) -> Array:
        return as_array(self.points.efficiency)

    @property
    def loss(self) -> Array:
        return 1 - self.efficiency

    @property
    def model_reynolds(self) -> Array:
        return as_array(self.points.reynolds)

    @cached_property
    def prototype_reynolds(self) -> float:
        scaling = self.scaling
        viscosity = water.viscosity(scaling.prototype_temperature_c)
        return float(
            similarity.reynolds(scaling.prototype_speed_rpm, scaling.prototype_diameter, viscosity)
        )

    @property
    def reynolds_ratio(self) -> Array:
        """r = Re_M/Re_P."""
        return self.model_reynolds / self.prototype_reynolds

    @property
    def diameter_ratio(self) -> float:
        """D_M/D_P."""
        return self.scaling.model_diameter / self.scaling.prototype_diameter

    @property
    def head_ratio(self) -> Array:
        """H_M/H_P, with H_P from the affinity laws, before any shift."""
        scaling = self.scaling
        rim = scaling.prototype_speed_rpm * scaling.prototype_diameter
        gravity_ratio = scaling.prototype_gravity / scaling.model_gravity
        return as_array(self.points.head) * gravity_ratio * (as_array(self.points.n11) / rim) ** 2

    @property
    def discharge_ratio(self) -> Array:
        """x = Q11/Q11 at the optimum."""
        return np.abs(as_array(self.points.q11) / as_array(self.at_optimum.points.q11))

    @property
    def specific_speed(self) -> float:
        """N_QE at the optimum."""
        best = self.at_optimum.points
        return float(similarity.specific_speed(best.n11, best.q11, self.scaling.model_gravity))


@dataclass(frozen=True)
class Caution:
    """A method is used outside its range at the points where `where` is true."""

    code: str
    message: str
    where: ArrayLike = True


@dataclass(frozen=True)
class SteppedUp:
    """Prototype efficiencies, with the figures that lead to them."""

    efficiency: Array
    working: Mapping[str, ArrayLike] = field(default_factory=dict)
    cautions: tuple[Caution, ...] = ()
    by_component: ComponentStepUp | None = None
