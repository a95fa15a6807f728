"""What a step-up method is given, and what it returns.

M is the model and P the prototype. `hydrocore.physics.similarity` gives the sources' titles.
"""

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
from hydrocore.physics.step_up.seals import Seal, SealedMachine


@dataclass(frozen=True)
class ModelPoints:
    """One or many points of the model. The signs of n11 and Q11 are ignored.

    Attributes:
        efficiency: η_M, as a fraction.
        n11: Unit speed, in rpm (at D = 1 m and H = 1 m).
        q11: Unit discharge, in m³/s (at D = 1 m and H = 1 m).
        head: Test head H_M, in m.
        reynolds: Re_M = πnD²/ν, dimensionless.
    """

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
        """Build the points from the quantities measured on the rig.

            n11 = nD/√H with n in rpm, Q11 = Q/(D²√H), Re = πnD²/ν with n in 1/s

        Args:
            efficiency: η_M, as a fraction.
            speed_rpm: Speed n, in rpm.
            discharge: Discharge Q, in m³/s.
            head: Net head H, in m.
            water_temperature_c: Water temperature, in °C.
            diameter: Reference diameter D, in m.

        Returns: The points in unit values.
        Range: H > 0, and water at 0 to 60 °C.
        Source: Definitions; see Raabe (1985), equations 9.2-8 and 9.2-10, and
            `similarity.reynolds`.

        >>> point = ModelPoints.measured(
        ...     efficiency=0.9, speed_rpm=600, discharge=0.32, head=4,
        ...     water_temperature_c=20, diameter=0.4,
        ... )
        >>> [round(float(x), 2) for x in (point.n11, point.q11, point.reynolds / 1e6)]
        [120.0, 1.0, 5.01]
        """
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
    """The model and the prototype.

    Attributes:
        machine: The kind of machine, such as "francis".
        model_diameter: D_M, in m.
        prototype_diameter: D_P, in m.
        prototype_speed_rpm: n_P, in rpm.
        prototype_temperature_c: Water temperature at the plant, in °C.
        model_gravity: g_M, in m/s².
        prototype_gravity: g_P, in m/s².
        operation: "turbine" or "pump".
    """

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
    """The parameters of the methods. Each method reads only its own.

    Attributes:
        per_point: Apply a formula stated at the optimum to each point's own loss instead.
        scalable_fraction: V of `custom`, as a fraction.
        exponent: e of `custom`, dimensionless.
        blade_reynolds: The model's chord Reynolds number for `osterwalder`, dimensionless.
        volumetric_step_up: Δ_Q of `iec62097`, as a fraction.
        model_roughness_um: The model's Ra by surface for `iec62097`, in µm.
        prototype_roughness_um: The prototype's Ra by surface for `iec62097`, in µm.
        iec60193: The constants of `iec60193`.
        iec62097: The constants of `iec62097`.
        model_seals: With `prototype_seals`, these give Δ_Q in place of `volumetric_step_up`.
        prototype_seals: The seals of the prototype.
    """

    per_point: bool = False
    scalable_fraction: float | None = None
    exponent: float | None = None
    blade_reynolds: float | None = None
    volumetric_step_up: float = 0.0
    model_roughness_um: Mapping[str, float] = field(default_factory=dict)
    prototype_roughness_um: Mapping[str, float] = field(default_factory=dict)
    iec60193: Iec60193Coefficients = field(default_factory=Iec60193Coefficients)
    iec62097: Iec62097Coefficients = field(default_factory=Iec62097Coefficients)
    model_seals: tuple[Seal, ...] = ()
    prototype_seals: tuple[Seal, ...] = ()


@dataclass(frozen=True)
class Case:
    """Points to step up, with the ratios that the formulae are written in.

    Attributes:
        points: The model points; see `ModelPoints` for units.
        scaling: The two machines; see `Scaling` for units.
        optimum: The model's best point in the same mode of operation.
        options: The parameters of the methods.
    """

    points: ModelPoints
    scaling: Scaling
    optimum: ModelPoints | None = None
    options: Options = field(default_factory=Options)

    @cached_property
    def at_optimum(self) -> "Case":
        """The same case with the optimum as its only point. Raises `InputError` without one."""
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
        """η_M of each point, as a fraction."""
        return as_array(self.points.efficiency)

    @property
    def loss(self) -> Array:
        """The model's relative loss at each point.

            δ_M = 1 − η_M

        Returns: δ_M, as a fraction.
        Range: η_M ≤ 1.
        Source: A definition; see Hutton (1959), section 4.1.

        >>> best = ModelPoints(efficiency=0.9, n11=120, q11=1.0, head=4, reynolds=5e6)
        >>> case = Case(best, Scaling("kaplan", 0.4, 4.0, 120, 20))
        >>> round(float(case.loss), 6)
        0.1
        """
        return 1 - self.efficiency

    @property
    def model_reynolds(self) -> Array:
        """Re_M of each point, dimensionless."""
        return as_array(self.points.reynolds)

    @cached_property
    def prototype_reynolds(self) -> float:
        """The prototype's Reynolds number.

            Re_P = π n_P D_P²/ν_P

        Returns: Re_P, dimensionless.
        Range: Water at 0 to 60 °C, and NaN outside.
        Source: A definition; see Kubota and Tsukamoto, section 2.

        >>> best = ModelPoints(efficiency=0.9, n11=120, q11=1.0, head=4, reynolds=5e6)
        >>> case = Case(best, Scaling("kaplan", 0.4, 4.0, 120, 20))
        >>> round(float(case.prototype_reynolds / 1e8), 3)
        1.002
        """
        scaling = self.scaling
        viscosity = water.viscosity(scaling.prototype_temperature_c)
        return float(
            similarity.reynolds(scaling.prototype_speed_rpm, scaling.prototype_diameter, viscosity)
        )

    @property
    def reynolds_ratio(self) -> Array:
        """The ratio of the Reynolds numbers at each point.

            r = Re_M/Re_P

        Returns: r, dimensionless.
        Range: n_P ≠ 0.
        Source: A definition; see Hutton (1959), equation 2.

        >>> best = ModelPoints(efficiency=0.9, n11=120, q11=1.0, head=4, reynolds=5e6)
        >>> case = Case(best, Scaling("kaplan", 0.4, 4.0, 120, 20))
        >>> round(float(case.reynolds_ratio), 4)
        0.0499
        """
        return self.model_reynolds / self.prototype_reynolds

    @property
    def diameter_ratio(self) -> float:
        """The scale of the model.

            D_M/D_P

        Returns: The ratio, dimensionless.
        Range: D_P > 0.
        Source: A definition; see Hutton (1959), equation 3.

        >>> best = ModelPoints(efficiency=0.9, n11=120, q11=1.0, head=4, reynolds=5e6)
        >>> case = Case(best, Scaling("kaplan", 0.4, 4.0, 120, 20))
        >>> round(float(case.diameter_ratio), 6)
        0.1
        """
        return self.scaling.model_diameter / self.scaling.prototype_diameter

    @property
    def head_ratio(self) -> Array:
        """The ratio of the heads at each point, by the affinity laws and before any shift.

            H_M/H_P = H_M (g_P/g_M) [n11/(n_P D_P)]², with n_P in rpm

        Returns: The ratio, dimensionless.
        Range: n_P ≠ 0.
        Source: Equal n_ED, as defined in IEC 62097:2009, 3.2.2.

        >>> best = ModelPoints(efficiency=0.9, n11=120, q11=1.0, head=4, reynolds=5e6)
        >>> case = Case(best, Scaling("kaplan", 0.4, 4.0, 120, 20))
        >>> round(float(case.head_ratio), 6)
        0.25
        """
        scaling = self.scaling
        n_d = scaling.prototype_speed_rpm * scaling.prototype_diameter
        gravity_ratio = scaling.prototype_gravity / scaling.model_gravity
        return as_array(self.points.head) * gravity_ratio * (as_array(self.points.n11) / n_d) ** 2

    @property
    def discharge_ratio(self) -> Array:
        """The unit discharge of each point, relative to the optimum.

            x = |Q11/Q11_opt|

        Returns: x, dimensionless.
        Range: Needs the optimum.
        Source: A definition; see Fáy, equation 30.

        >>> best = ModelPoints(efficiency=0.9, n11=120, q11=1.0, head=4, reynolds=5e6)
        >>> case = Case(replace(best, q11=1.5), Scaling("kaplan", 0.4, 4.0, 120, 20), best)
        >>> float(case.discharge_ratio)
        1.5
        """
        return np.abs(as_array(self.points.q11) / as_array(self.at_optimum.points.q11))

    @property
    def specific_speed(self) -> float:
        """The specific speed at the optimum.

            N_QE = (n11/60) √Q11/g_M^0.75

        Returns: N_QE, dimensionless.
        Range: Needs the optimum.
        Source: A definition; see IEC 62097:2009, 3.2.2.

        >>> best = ModelPoints(efficiency=0.9, n11=120, q11=1.0, head=4, reynolds=5e6)
        >>> case = Case(best, Scaling("kaplan", 0.4, 4.0, 120, 20), optimum=best)
        >>> round(float(case.specific_speed), 4)
        0.3609
        """
        best = self.at_optimum.points
        return float(similarity.specific_speed(best.n11, best.q11, self.scaling.model_gravity))

    @cached_property
    def sealed_machines(self) -> dict[str, SealedMachine]:
        """Model and prototype at the optimum, the latter by the affinity laws and before any shift.

            E = gH and Q = Q11 D² √H for the model; E ∝ (nD)² and Q ∝ D² √E for the prototype

        Returns: Each machine with its seals, under "model" and "prototype".
        Range: Needs the optimum.
        Source: Equal n_ED and Q_ED, as defined in IEC 62097:2009, 3.2.2.

        >>> best = ModelPoints(efficiency=0.9, n11=120, q11=1.0, head=4, reynolds=5e6)
        >>> case = Case(best, Scaling("kaplan", 0.4, 4.0, 120, 20), optimum=best)
        >>> [round(each.discharge, 6) for each in case.sealed_machines.values()]
        [0.32, 64.0]
        """
        best, scaling, options = self.at_optimum, self.scaling, self.options
        head, q11 = float(as_array(best.points.head)), abs(float(as_array(best.points.q11)))
        energy, discharge = (
            scaling.model_gravity * head,
            q11 * scaling.model_diameter**2 * head**0.5,
        )
        full_energy = scaling.prototype_gravity * head / float(best.head_ratio)
        full_discharge = discharge * (full_energy / energy) ** 0.5 / self.diameter_ratio**2
        return {
            "model": SealedMachine(options.model_seals, energy, discharge, scaling.operation),
            "prototype": SealedMachine(
                options.prototype_seals, full_energy, full_discharge, scaling.operation
            ),
        }

    @property
    def volumetric_step_up(self) -> float:
        """The step-up ratio of leakage: from the seals, or as given where there are none.

            Δ_Q = η_QP/η_QM − 1, at the optimum

        Returns: Δ_Q, as a fraction.
        Range: That of `Seal.leakage`. It does not depend on the prototype's speed.
        Source: An estimate after Raabe (1985), 5.5.6.4. It is not IEC 62097's Annex E.

        >>> best = ModelPoints(efficiency=0.9, n11=60, q11=0.3, head=40, reynolds=5e6)
        >>> wide, tight = Seal(0.4, 0.3, 0.02, 2, 0.6, 0.03), Seal(4.0, 1.5, 0.2, 2, 0.6, 0.03)
        >>> options = Options(model_seals=(wide,), prototype_seals=(tight,))
        >>> case = Case(best, Scaling("francis", 0.4, 4.0, 250, 20), best, options)
        >>> round(case.volumetric_step_up, 5)
        0.00755
        """
        if not (self.options.model_seals or self.options.prototype_seals):
            return self.options.volumetric_step_up
        model, prototype = (each.volumetric_efficiency for each in self.sealed_machines.values())
        return prototype / model - 1


@dataclass(frozen=True)
class Caution:
    """A warning that a method may be used outside its range.

    Attributes:
        code: The warning's identifier.
        message: The text for the user.
        where: True at the points that are outside the range.
    """

    code: str
    message: str
    where: ArrayLike = True


@dataclass(frozen=True)
class SteppedUp:
    """Prototype efficiencies, with the figures that lead to them.

    Attributes:
        efficiency: η_P of each point, as a fraction.
        working: Intermediate values by name, all dimensionless.
        cautions: The method's range checks.
        by_component: Each component's share, for `iec62097` only.
    """

    efficiency: Array
    working: Mapping[str, ArrayLike] = field(default_factory=dict)
    cautions: tuple[Caution, ...] = ()
    by_component: ComponentStepUp | None = None
