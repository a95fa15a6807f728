"""The campaign file as a whole."""

from typing import Annotated, Literal

from pydantic import AfterValidator, Field

from hydrocore.campaign.cavitation import Cavitation, cavitation_problems
from hydrocore.campaign.characteristics import Characteristics, Uncertainty
from hydrocore.campaign.guarantees import Guarantees, guarantee_problems
from hydrocore.campaign.logs import Log
from hydrocore.campaign.machine import Machine, Model, Prototype
from hydrocore.campaign.section import Section
from hydrocore.campaign.step_up import StepUp, step_up_problems
from hydrocore.campaign.sufficiency import channel_problems
from hydrocore.campaign.validation import Validation
from hydrocore.names import checked_name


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
    validation: Validation = Field(default_factory=Validation)
    guarantees: Guarantees = Field(default_factory=Guarantees)
    logs: Annotated[list[Log], Field(min_length=1)]

    def conflicts(self) -> list[str]:
        """Problems between tables that are each valid alone, as "key: cause"."""
        checks = (channel_problems, step_up_problems, cavitation_problems, guarantee_problems)
        return [problem for check in checks for problem in check(self)]

    def side_files(self) -> list[tuple[Literal["suite", "table"], str, str]]:
        """Role, key and path of each file, other than a log, that the campaign names."""
        tables = self.cavitation.table_files()
        return [
            *(("suite", "validation.suites", name) for name in self.validation.suites),
            *(("table", f"cavitation.{key}", name) for key, name in tables.items()),
        ]
