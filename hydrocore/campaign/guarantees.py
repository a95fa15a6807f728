"""The `guarantees` table, with a list for each kind of guarantee."""

from typing import TYPE_CHECKING, Any, Self, TypeVar

from pydantic import Field, ModelWrapValidatorHandler, PrivateAttr, create_model, model_validator

from hydrocore.campaign.machine import Prototype
from hydrocore.declarations.section import (
    Efficiency,
    PerformanceGuarantee,
    PowerAt,
    Section,
    SpeedGuarantee,
)
from hydrocore.registry import GUARANTEES

Entry = TypeVar("Entry", bound=Section)

_ENTRIES = {name: kind.entry for name, kind in GUARANTEES.items() if kind.entry}
if TYPE_CHECKING:
    _Lists = Section
else:
    _fields = {name: (list[entry], Field(default_factory=list)) for name, entry in _ENTRIES.items()}
    _Lists = create_model("_Lists", __base__=Section, **_fields)
_FURTHEST_SPEED = 2  # times the machine's own
_NEEDS = {
    "shaft": "prototype.mechanical_loss_kw or prototype.mechanical_efficiency",
    "terminals": "prototype.generator_efficiency",
}


class Guarantees(_Lists):
    power_at: PowerAt | None = None
    efficiency_at: PowerAt | None = None
    weighted_efficiency: Efficiency | None = None
    _order: tuple[str, ...] = PrivateAttr(tuple(_ENTRIES))

    @model_validator(mode="wrap")
    @classmethod
    def _remember_order(cls, table: Any, build: ModelWrapValidatorHandler[Self]) -> Self:
        guarantees = build(table)
        if isinstance(table, dict):
            guarantees._order = tuple(key for key in table if key in _ENTRIES)
        return guarantees

    def by_kind(self) -> dict[str, list[Section]]:
        """The kinds as each first appears in the file: TOML keeps no order between two lists."""
        return {kind: getattr(self, kind) for kind in self._order}

    def of(self, wanted: type[Entry]) -> list[Entry]:
        return [one for some in self.by_kind().values() for one in some if isinstance(one, wanted)]

    def conflicts(self, plant: Prototype) -> list[str]:
        """Conflicts with other tables, each as "key: cause"."""
        tables: dict[str, Section] = {"guarantees": self}
        for kind, entries in self.by_kind().items():
            tables |= {f"guarantees.{kind}[{n}]": one for n, one in enumerate(entries, start=1)}
        problems = [
            f'{name}.{key}: "{place}" needs {_NEEDS[place]}.'
            for name, table in tables.items()
            for key in ("power_at", "efficiency_at")
            if (place := getattr(table, key, None)) and place not in plant.known_powers
        ]
        slowest, fastest = plant.speeds[0] / _FURTHEST_SPEED, plant.speeds[-1] * _FURTHEST_SPEED
        problems += [
            f"{name}.speed_rpm: {table.speed_rpm:g} is far from prototype.speed_rpm. Speed, head "
            "and load are the prototype's, also in a guarantee on the model."
            for name, table in tables.items()
            if isinstance(table, SpeedGuarantee) and table.speed_rpm
            if not slowest <= table.speed_rpm <= fastest
        ]
        weighted = [one for one in self.of(PerformanceGuarantee) if getattr(one, "weight", None)]
        if len({entry.scale for entry in weighted}) > 1:
            problems.append(
                "guarantees.efficiency: give weights to guarantees on the model or to those on "
                "the prototype, not to both."
            )
        if self.weighted_efficiency is not None and not weighted:
            problems.append(
                "guarantees.weighted_efficiency: give a weight to each [[guarantees.efficiency]] "
                "that counts towards it."
            )
        return problems
