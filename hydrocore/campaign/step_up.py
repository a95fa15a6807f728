"""The `step_up` table."""

from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from hydrocore.declarations.section import Fraction, NonNegative, Positive, Section
from hydrocore.errors import suggestion
from hydrocore.physics.machines import AXIAL, OPERATIONS, REACTION, MachineType, Operation
from hydrocore.physics.step_up import METHODS, Options, find_method
from hydrocore.physics.step_up.iec60193 import Iec60193Coefficients
from hydrocore.physics.step_up.iec62097 import Iec62097Coefficients, Replacement, components
from hydrocore.physics.step_up.seals import Seal

PositiveFraction = Annotated[float, Field(gt=0, le=1)]


class ShiftExponents(Section):
    m_n: float
    m_q: float


class Optimum(Section):
    """A measured point by its label, or figures. Those left out are the best point's."""

    point: str | int | None = None
    file: str | None = None
    efficiency: Annotated[float, Field(gt=0, lt=1)] | None = None
    n11: Positive | None = None
    q11: Positive | None = None
    head_m: Positive | None = None
    reynolds: Positive | None = None

    @model_validator(mode="after")
    def _file_goes_with_point(self) -> Self:
        if self.file is not None and self.point is None:
            raise ValueError("file needs point")
        return self


class Iec60193(Section):
    reference_reynolds: Positive | None = None
    exponent: PositiveFraction | None = None
    v_ref: PositiveFraction | None = None
    v_ref_pump: PositiveFraction | None = None
    min_reynolds: NonNegative | None = None

    def coefficients(self) -> Iec60193Coefficients:
        return Iec60193Coefficients(**self.model_dump(exclude_none=True))


class ComponentCoefficients(Section):
    loss_index_percent: NonNegative | None = None
    velocity_factor: NonNegative | None = None


class Iec62097(Section):
    reference_reynolds: Positive | None = None
    exponent: PositiveFraction | None = None
    roughness_factor: NonNegative | None = None
    disc_roughness_factor: NonNegative | None = None
    turbine: dict[str, ComponentCoefficients] = Field(default_factory=dict)
    pump: dict[str, ComponentCoefficients] = Field(default_factory=dict)

    def coefficients(self) -> Iec62097Coefficients:
        given = self.model_dump(exclude_none=True)
        for operation in OPERATIONS:
            given[operation] = {name: Replacement(**own) for name, own in given[operation].items()}
        return Iec62097Coefficients(**given)


class SealEntry(Section):
    """One labyrinth of the runner. The clearance is radial, and the length is that of all gaps."""

    scale: Literal["model", "prototype"]
    diameter_m: Positive
    clearance_mm: Positive
    length_m: NonNegative
    gaps: Annotated[int, Field(ge=1, le=1000)]
    energy_share: PositiveFraction
    friction_factor: Fraction


class StepUp(Section):
    method: Annotated[str, AfterValidator(lambda name: find_method(name).name)]
    corresponding_points: Literal["I", "II", "III"] | ShiftExponents | None = None
    optimum: Optimum | str | int | None = None
    pump_optimum: Optimum | str | int | None = None
    optimum_from: Literal["best_point", "hill"] = "best_point"
    per_point: bool = False
    scalable_fraction: Fraction | None = None
    exponent: PositiveFraction | None = None
    blade_reynolds: Annotated[float, Field(ge=1e3)] | None = None
    volumetric_step_up: Annotated[float, Field(gt=-0.1, lt=0.1)] = 0.0
    seals: list[SealEntry] = Field(default_factory=list)
    iec60193: Iec60193 = Field(default_factory=Iec60193)
    iec62097: Iec62097 = Field(default_factory=Iec62097)

    def stated_optimum(self, operation: Operation) -> Optimum | None:
        stated = self.pump_optimum if operation == "pump" else self.optimum
        return Optimum(point=stated) if isinstance(stated, str | int) else stated

    def seals_of(self, scale: str) -> tuple[Seal, ...]:
        own = (seal for seal in self.seals if seal.scale == scale)
        return tuple(Seal(**seal.model_dump(exclude={"scale"})) for seal in own)


def step_up_problems(settings: StepUp, machine: MachineType, options: Options) -> list[str]:
    """Conflicts with other tables, each as "key: cause"."""
    problems = _unknown_components(settings, machine) + _seal_problems(settings, machine)
    if obstacle := METHODS[settings.method].obstacle(machine, "turbine", options):
        problems.append(f"step_up.method: {settings.method} {obstacle}")
    if settings.method == "iec62097" and settings.corresponding_points is not None:
        problems.append(
            "step_up.corresponding_points: iec62097 has its own shift, so leave this key out."
        )
    elif settings.corresponding_points == "III" and machine not in AXIAL:
        problems.append(
            f'step_up.corresponding_points: "III" is for axial turbines, not a {machine} machine. '
            'Use "I", "II" or { m_n = …, m_q = … }.'
        )
    return problems


def _seal_problems(settings: StepUp, machine: MachineType) -> list[str]:
    if not settings.seals:
        return []
    if machine not in REACTION:
        return [f"step_up.seals: the runner of a {machine} machine has no seals."]
    problems = [
        f"step_up.seals: the {scale} has none, and the step-up is the difference between the two "
        f'machines. Add each of its seals with scale = "{scale}".'
        for scale in ("model", "prototype")
        if not settings.seals_of(scale)
    ]
    if "volumetric_step_up" in settings.model_fields_set:
        problems.append(
            "step_up.volumetric_step_up: step_up.seals gives this figure, so give only one of them."
        )
    return problems


def _unknown_components(settings: StepUp, machine: MachineType) -> list[str]:
    problems = []
    for operation in OPERATIONS:
        suits = METHODS["iec62097"].suits(machine, operation)
        known = components(machine, operation) if suits else ()
        problems += [
            f"step_up.iec62097.{operation}.{name}: a {machine} machine in {operation} operation "
            f"has no such component.{suggestion(name, known)}"
            for name in getattr(settings.iec62097, operation)
            if name not in known
        ]
    return problems
