"""What each stage of the work hands to the next."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Finding:
    """Something that the reader of a dataset must be told.

    A warning puts a number in doubt. An assumption records what was taken for granted.
    """

    code: str
    message: str
    kind: Literal["warning", "assumption"] = "warning"


@dataclass(frozen=True)
class Results:
    """Tables by their published name, findings, and JSON-ready figures by topic."""

    tables: Mapping[str, pd.DataFrame] = field(default_factory=dict)
    findings: tuple[Finding, ...] = ()
    facts: Mapping[str, Any] = field(default_factory=dict)

    def __or__(self, later: Results) -> Results:
        """Both results together. A later table or topic replaces one of the same name."""
        return Results(
            {**self.tables, **later.tables},
            tuple(dict.fromkeys(self.findings + later.findings)),
            {**self.facts, **later.facts},
        )

    @property
    def warnings(self) -> tuple[Finding, ...]:
        return tuple(finding for finding in self.findings if finding.kind == "warning")
