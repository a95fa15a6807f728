"""One row of the table `guarantees`, and the rule that gives its verdict."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from math import isnan, nan
from typing import Any, Literal, get_args

from hydrocore.declarations.kinds import KindOfGuarantee
from hydrocore.results import Finding

Verdict = Literal["met", "met_within_uncertainty", "missed", "not_covered"]
VERDICTS: tuple[Verdict, ...] = get_args(Verdict)
_ROUNDING = 1e-12


def verdict(margin: float, uncertainty: float) -> Verdict:
    """`margin` is how far the result is better than guaranteed, and NaN if there is no result.

    >>> [verdict(margin, 0.004) for margin in (0.0, -0.003, -0.005, float("nan"))]
    ['met', 'met_within_uncertainty', 'missed', 'not_covered']
    """
    if isnan(margin):
        return "not_covered"
    if margin >= -_ROUNDING:
        return "met"
    return "met_within_uncertainty" if margin >= -uncertainty - _ROUNDING else "missed"


@dataclass(frozen=True)
class Judged:
    """A guarantee and what the test gives for it.

    `figures` are further columns of the table. `gap` says which part of the range that the
    guarantee promises was not tested, and what to measure. `points` are the keys of the points that
    the result rests on, by default all of them, and `signals` the pairs of such a key and a
    pressure sensor or a load. `warnings` bear on this verdict alone.
    """

    kind: KindOfGuarantee
    description: str
    guaranteed: float
    achieved: float = nan
    uncertainty: float = nan
    note: str | None = None
    figures: Mapping[str, Any] = field(default_factory=dict)
    gap: str | None = None
    points: Collection[str] | None = None
    warnings: tuple[Finding, ...] = ()
    parts: tuple["Judged", ...] = ()  # of a total, which has their doubts too
    is_out_of_reach: bool = False  # the machine cannot run at the guaranteed point
    signals: Collection[tuple[str, str]] = ()

    @property
    def margin(self) -> float:
        excess = self.achieved - self.guaranteed
        return excess if self.kind.direction == "at_least" else -excess

    @property
    def verdict(self) -> Verdict:
        return "missed" if self.is_out_of_reach else verdict(self.margin, self.uncertainty)

    def could_change(self, error: float) -> bool:
        """Whether an `error` (rms) that the band does not allow for could give another verdict."""
        others = {verdict(self.margin + way * 3 * error, self.uncertainty) for way in (-1, 1)}
        return error > self.uncertainty / 5 and len(others) > 1

    def warned(self, warning: Finding) -> "Judged":
        """With a warning that bears on this verdict alone. Its words join the note."""
        note = f"{self.note or ''} {warning.message}".strip()
        return replace(self, note=note, warnings=(*self.warnings, warning))

    def in_view_of_gap(self) -> "Judged":
        """What was not tested can only make it worse: a miss stands, and a pass does not."""
        if self.gap is None:
            return self
        if self.verdict == "missed":
            return replace(self, note=f"{self.note or ''} {self.gap}".strip())
        return Judged(
            self.kind, self.description, self.guaranteed, note=self.gap, signals=self.signals
        )

    def as_row(self) -> dict[str, Any]:
        own = ("description", "guaranteed", "achieved", "uncertainty", "note", "margin", "verdict")
        of_kind = {"kind": self.kind.name, "unit": self.kind.unit}
        return {**self.figures, **of_kind, **{name: getattr(self, name) for name in own}}
