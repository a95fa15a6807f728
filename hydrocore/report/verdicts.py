"""The guarantees as the page states them."""

from dataclasses import dataclass
from typing import Any

from hydrocore.report import formats
from hydrocore.report.subject import Subject


@dataclass(frozen=True)
class Verdict:
    number: int
    description: str
    note: str
    unit: str
    guaranteed: str
    achieved: str
    margin: str
    uncertainty: str
    verdict: str
    by_any_method: str


def verdicts(subject: Subject) -> list[Verdict]:
    return [_written(row, subject) for row in formats.records(subject.rows("guarantees"))]


def _written(row: dict[str, Any], subject: Subject) -> Verdict:
    unit, factor, decimals = {
        "efficiency": ("%", 100.0, 2),
        "weighted_efficiency": ("%", 100.0, 2),
        "cavitation": ("σ", 1.0, subject.sigma_decimals),
        "output": (subject.power.name, 1e6 / subject.power.watts, None),
    }.get(row["kind"], (row["unit"], 1.0, None))
    guaranteed, achieved, margin, uncertainty = (
        None if row[name] is None else factor * row[name]
        for name in ("guaranteed", "achieved", "margin", "uncertainty")
    )
    decimals = decimals or formats.decimals_for([guaranteed, achieved])
    weights = _weights(subject) if row["kind"] == "weighted_efficiency" else ""
    return Verdict(
        row["number"],
        row["description"],
        " ".join(filter(None, [row["note"], weights])),
        unit,
        formats.fixed(guaranteed, decimals),
        formats.fixed(achieved, decimals),
        formats.signed(margin, decimals),
        formats.MISSING if uncertainty is None else f"±{formats.fixed(uncertainty, decimals)}",
        row["verdict"],
        _span(row["step_up_low"], row["step_up_high"]),
    )


def _weights(subject: Subject) -> str:
    rows = formats.records(subject.rows("guarantees", kind="efficiency"))
    weights = (f"{formats.plain(r['weight'])} on no. {r['number']}" for r in rows if r["weight"])
    return f"Weights: {', '.join(weights)}."


def _span(low: float | None, high: float | None) -> str:
    return "" if low is None else f"{formats.percent(low, 1)} to {formats.percent(high, 1)}"
