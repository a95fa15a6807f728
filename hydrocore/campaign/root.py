"""The campaign file as a whole."""

from pkgutil import resolve_name
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field

from hydrocore.campaign.calibrations import Calibration
from hydrocore.campaign.cavitation import Cavitation, cavitation_problems
from hydrocore.campaign.characteristics import Characteristics, Uncertainty
from hydrocore.campaign.field import FieldTest
from hydrocore.campaign.guarantees import Guarantees
from hydrocore.campaign.logs import Log
from hydrocore.campaign.machine import Machine, Model, Prototype
from hydrocore.campaign.report import MOST_OBSERVATIONS, Observation, Report
from hydrocore.campaign.step_up import StepUp, step_up_problems
from hydrocore.campaign.sufficiency import channel_problems
from hydrocore.campaign.validation import Validation
from hydrocore.declarations.section import PowerAt, Section
from hydrocore.names import checked_name
from hydrocore.physics.machines import Operation
from hydrocore.physics.step_up import Options, Scaling
from hydrocore.registry import TESTS

SideRole = Literal["suite", "table", "photo", "calibration"]


class Campaign(Section):
    name: Annotated[str, AfterValidator(checked_name)]
    description: str = ""
    simulated: bool = False
    machine: Machine
    model: Model
    prototype: Prototype
    step_up: StepUp
    cavitation: Cavitation = Field(default_factory=Cavitation)
    characteristics: Characteristics = Field(default_factory=Characteristics)
    uncertainty: Uncertainty = Field(default_factory=Uncertainty)
    field: FieldTest = Field(default_factory=FieldTest)
    validation: Validation = Field(default_factory=Validation)
    guarantees: Guarantees = Field(default_factory=Guarantees)
    calibrations: dict[str, Calibration] = Field(default_factory=dict)
    report: Report = Field(default_factory=Report)
    observations: list[Observation] = Field(default_factory=list, max_length=MOST_OBSERVATIONS)
    logs: Annotated[list[Log], Field(min_length=1)]

    @property
    def model_logs(self) -> list[Log]:
        """All but those that were measured on site."""
        return [log for log in self.logs if not log.kind.on_site]

    def conflicts(self) -> list[str]:
        """Problems between tables that are each valid alone, as "key: cause"."""
        machine, plant = self.machine.type, self.prototype
        problems = channel_problems(self.logs, self.model)
        problems += step_up_problems(self.step_up, machine, self.step_up_options())
        at_rated_head = sorted({log.test for log in self.model_logs if not log.kind.is_stepped_up})
        if at_rated_head and plant.rated_head_m is None:
            problems.append(
                f"prototype.rated_head_m: needed, because {' and '.join(at_rated_head)} points are "
                "converted at this head."
            )
        problems += cavitation_problems(self.cavitation, machine, plant, self.logs)
        for kind in TESTS.values():
            problems += resolve_name(kind.conflicts)(self) if kind.conflicts else []
        return problems + self.guarantees.conflicts(plant)

    def stated_settings(self) -> dict[str, Any]:
        """Those that the file sets. Stating a default can settle a warning, so it is a change."""
        return self.model_dump(mode="json", exclude_unset=True)

    def power_at(self, stated: PowerAt | None = None) -> PowerAt:
        """Where power is taken: as stated, else as far from the runner as the given losses lead."""
        return stated or self.guarantees.power_at or self.prototype.known_powers[-1]

    def at_speed(self, speed_rpm: float) -> Self:
        return self.model_copy(update={"prototype": self.prototype.at_speed(speed_rpm)})

    def without_step_up(self) -> Self:
        return self.model_copy(update={"step_up": StepUp(method="none")})

    def step_up_options(self) -> Options:
        settings = self.step_up
        return Options(
            per_point=settings.per_point,
            scalable_fraction=settings.scalable_fraction,
            exponent=settings.exponent,
            blade_reynolds=settings.blade_reynolds,
            volumetric_step_up=settings.volumetric_step_up,
            model_roughness_um=self.model.roughness_um.model_dump(exclude_none=True),
            prototype_roughness_um=self.prototype.roughness_um.model_dump(exclude_none=True),
            iec60193=settings.iec60193.coefficients(),
            iec62097=settings.iec62097.coefficients(),
            model_seals=settings.seals_of("model"),
            prototype_seals=settings.seals_of("prototype"),
        )

    def scaling(self, operation: Operation) -> Scaling:
        return Scaling(
            machine=self.machine.type,
            model_diameter=self.model.diameter_m,
            prototype_diameter=self.prototype.diameter_m,
            prototype_speed_rpm=self.prototype.speed_rpm,
            prototype_temperature_c=self.prototype.water_temperature_c,
            model_gravity=self.model.gravity,
            prototype_gravity=self.prototype.gravity,
            operation=operation,
        )

    def side_files(self) -> list[tuple[SideRole, str, str]]:
        """Role, key and path of each file, other than a log, that the campaign names."""
        tables = self.cavitation.table_files()
        photos = {seen.photo: number for number, seen in enumerate(self.observations, start=1)}
        return [
            *(("suite", "validation.suites", name) for name in self.validation.suites),
            *(("table", f"cavitation.{key}", name) for key, name in tables.items()),
            *(("photo", f"observations[{at}].photo", name) for name, at in photos.items() if name),
            *(("table", "logs.columns", name) for log in self.logs for name in log.channel_files),
            *(
                ("calibration", f"calibrations.{name}.{key}", file)
                for name, calibration in self.calibrations.items()
                for key, file in calibration.files.items()
            ),
        ]
