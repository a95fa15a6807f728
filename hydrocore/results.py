"""What each stage of the work hands to the next."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from math import isfinite
from typing import TYPE_CHECKING, Any, ClassVar, Generic, Literal, TypeVar

if TYPE_CHECKING:
    import pandas as pd

T = TypeVar("T")
Figures = dict[str, float | None]
About = Mapping[str, Collection[object]]
NO_VERDICT: About = {"guarantee": ()}


@dataclass(frozen=True)
class Finding:
    """Something that the reader of a dataset must be told.

    A warning puts a number in doubt. An assumption records what was taken for granted.

    `about` says which verdicts a warning bears on: those that rest on a point with one of the given
    values in each given column. The columns are those of `model_points`, `guarantee` for the kind
    of guarantee and `number` for its row. `signal` stands alone, with pairs of a point's key and a
    pressure sensor or a load. By default a warning bears on every verdict.
    """

    code: str
    message: str
    kind: Literal["warning", "assumption"] = "warning"
    about: About = field(default_factory=dict, compare=False, repr=False)

    @property
    def record(self) -> dict[str, str]:
        """As it is stored."""
        return {"code": self.code, "message": self.message, "kind": self.kind}


@dataclass(frozen=True)
class Results:
    """Tables by their published name, findings, and JSON-ready facts by topic.

    `values` are not published. They are what a later stage needs, such as the fitted hills.
    """

    tables: Mapping[str, pd.DataFrame] = field(default_factory=dict)
    findings: tuple[Finding, ...] = ()
    facts: Mapping[str, Any] = field(default_factory=dict)
    values: tuple[object, ...] = field(default=(), repr=False)

    def __or__(self, later: Results) -> Results:
        """Both results together. A later table or topic replaces one of the same name."""
        return Results(
            {**self.tables, **later.tables},
            tuple(dict.fromkeys(self.findings + later.findings)),
            {**self.facts, **later.facts},
            later.values + self.values,
        )

    def find(self, wanted: type[T]) -> T | None:
        """The latest value of this type, if a stage has handed one on."""
        return next((value for value in self.values if isinstance(value, wanted)), None)

    @property
    def warnings(self) -> tuple[Finding, ...]:
        return tuple(finding for finding in self.findings if finding.kind == "warning")


class Topic(Generic[T]):
    """One key of `facts`, with the type of what stands under it."""

    declared: ClassVar[set[str]] = set()

    def __init__(self, name: str) -> None:
        self.name = name
        self.declared.add(name)

    def facts(self, figures: T) -> dict[str, T]:
        return {self.name: figures}

    def read(self, facts: Mapping[str, Any]) -> T | None:
        return facts.get(self.name)


def json_numbers(figures: Mapping[Any, Any] | pd.Series) -> Figures:
    """With None for NaN, which JSON does not have."""
    return {str(key): float(value) if isfinite(value) else None for key, value in figures.items()}


@dataclass(frozen=True)
class Readings:
    """The accepted points with every channel of their logs, published or not."""

    points: pd.DataFrame
