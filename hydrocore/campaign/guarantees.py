"""The `guarantees` table, and the plant's losses in the `prototype` table."""

from itertools import pairwise
from typing import TYPE_CHECKING, Annotated, Any, Literal, Self

from pydantic import Field, ModelWrapValidatorHandler, PrivateAttr, model_validator

from hydrocore.campaign.section import NonNegative, Positive, Section
from hydrocore.physics.machines import Operation

if TYPE_CHECKING:
    from hydrocore.campaign.root import Campaign

Efficiency = Annotated[float, Field(gt=0, le=1)]
PowerAt = Literal["runner", "shaft", "terminals"]


class GeneratorPoint(Section):
    """The generator's efficiency at one power at its terminals."""

    power_mw: Positive
    efficiency: Efficiency


class PlantLosses(Section):
    """Keys of `prototype` that lead from runner power to shaft and terminal power."""

    mechanical_loss_kw: NonNegative | None = None
    mechanical_efficiency: Efficiency | None = None
    generator_efficiency: (
        Efficiency | Annotated[list[GeneratorPoint], Field(min_length=2)] | None
    ) = None

    @model_validator(mode="after")
    def _losses_are_consistent(self) -> Self:
        if self.mechanical_loss_kw is not None and self.mechanical_efficiency is not None:
            raise ValueError("give mechanical_loss_kw or mechanical_efficiency, not both")
        if isinstance(self.generator_efficiency, list) and any(
            low.power_mw >= high.power_mw
            or low.power_mw / low.efficiency >= high.power_mw / high.efficiency
            for low, high in pairwise(self.generator_efficiency)
        ):
            raise ValueError("list generator_efficiency by rising power, in and out")
        return self

    @property
    def known_powers(self) -> tuple[PowerAt, ...]:
        """The places that the given losses lead to, from the runner outwards."""
        if self.generator_efficiency is not None:
            return ("runner", "shaft", "terminals")
        if self.mechanical_loss_kw is not None or self.mechanical_efficiency is not None:
            return ("runner", "shaft")
        return ("runner",)


class EfficiencyGuarantee(Section):
    head_m: Positive
    power_mw: Positive | None = None
    discharge_m3_s: Positive | None = None
    efficiency: Efficiency
    weight: NonNegative | None = None
    operation: Operation = "turbine"
    power_at: PowerAt | None = None

    @model_validator(mode="after")
    def _names_one_point(self) -> Self:
        loads = (self.power_mw is not None) + (self.discharge_m3_s is not None)
        if self.operation == "pump" and loads:
            raise ValueError("the head alone sets a pump's point: give no power or discharge")
        if self.operation == "turbine" and loads != 1:
            raise ValueError("give either power_mw or discharge_m3_s")
        return self


class OutputGuarantee(Section):
    """The least that the greatest output at a head may be."""

    head_m: Positive
    power_mw: Positive
    max_discharge_m3_s: Positive | None = None
    power_at: PowerAt | None = None


class RunawayGuarantee(Section):
    """The most that the runaway speed may be."""

    speed_rpm: Positive
    head_m: Positive | None = None
    on_cam: bool = False


class CavitationGuarantee(Section):
    """The least that plant sigma may lie above the limit."""

    margin: float
    series: str | None = None


Guarantee = EfficiencyGuarantee | OutputGuarantee | RunawayGuarantee | CavitationGuarantee
_LISTS = ("efficiency", "output", "runaway", "cavitation")


class Guarantees(Section):
    power_at: PowerAt | None = None
    weighted_efficiency: Efficiency | None = None
    efficiency: list[EfficiencyGuarantee] = Field(default_factory=list)
    output: list[OutputGuarantee] = Field(default_factory=list)
    runaway: list[RunawayGuarantee] = Field(default_factory=list)
    cavitation: list[CavitationGuarantee] = Field(default_factory=list)
    _order: tuple[str, ...] = PrivateAttr(_LISTS)

    @model_validator(mode="wrap")
    @classmethod
    def _remember_order(cls, table: Any, build: ModelWrapValidatorHandler[Self]) -> Self:
        guarantees = build(table)
        if isinstance(table, dict):
            guarantees._order = tuple(key for key in table if key in _LISTS)
        return guarantees

    def in_file_order(self) -> list[Guarantee]:
        """Kind by kind, as each first appears: TOML keeps no order between two lists."""
        return [guarantee for kind in self._order for guarantee in getattr(self, kind)]


def place_of(campaign: "Campaign", stated: PowerAt | None = None) -> PowerAt:
    """Where power is taken: as stated, else as far from the runner as the given losses lead."""
    return stated or campaign.guarantees.power_at or campaign.prototype.known_powers[-1]


def guarantee_problems(campaign: "Campaign") -> list[str]:
    """Conflicts with other tables, each as "key: cause"."""
    guarantees = campaign.guarantees
    places = {"guarantees": guarantees.power_at}
    for kind in ("efficiency", "output"):
        for number, guarantee in enumerate(getattr(guarantees, kind), start=1):
            places[f"guarantees.{kind}[{number}]"] = guarantee.power_at
    needs = {
        "shaft": "prototype.mechanical_loss_kw or prototype.mechanical_efficiency",
        "terminals": "prototype.generator_efficiency",
    }
    problems = [
        f'{key}.power_at: "{place}" needs {needs[place]}.'
        for key, place in places.items()
        if place is not None and place not in campaign.prototype.known_powers
    ]
    if guarantees.weighted_efficiency is not None and not any(
        guarantee.weight for guarantee in guarantees.efficiency
    ):
        problems.append(
            "guarantees.weighted_efficiency: give a weight to each [[guarantees.efficiency]] "
            "that counts towards it."
        )
    return problems
