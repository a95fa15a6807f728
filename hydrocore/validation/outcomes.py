"""Putting the outcome of a check into words, and into the record."""

import json
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import pandas as pd

from hydrocore.results import Finding, Results
from hydrocore.validation.suites import Check, Suite, limit_named_by

if TYPE_CHECKING:
    from hydrocore.validation.engine import Outcome

# Not str.format, which would let a suite reach into attributes.
_FIELD = re.compile(r"\{(\w+)(?::([+]?\.\d{1,2}[efg%]|[dg]))?\}")
_LISTED_ROWS = 20
_SIGNALS = ["sensor", "load"]  # columns that name one of several signals at a point


@dataclass(frozen=True)
class Validated:
    """Results after their checks. With any `failures`, they must not be published."""

    results: Results = field(default_factory=Results)
    suites: tuple[Mapping[str, Any], ...] = ()
    failures: tuple[str, ...] = ()

    @property
    def record(self) -> dict[str, Any]:
        """What is kept as the validation results."""
        return {
            "success": not self.failures,
            "failures": list(self.failures),
            "suites": _by_suite(self.suites),
        }


def cause_at(suite: Suite, outcome: "Outcome", row: Mapping[Any, Any]) -> str:
    """What is wrong with one row, or with the whole table if `row` is empty."""
    check = outcome.check
    value = row.get(check.kwargs.get("column", check.kwargs.get("column_A")), outcome.observed)
    if check.meta.message is None:
        found = "" if value is None else f", found {_shown(value)}"
        return f"{check.description or _stated(check, suite)}{found} ({suite.file})"
    known = {**row, **suite.limits, "value": value}
    return _FIELD.sub(
        lambda name: _shown(known[name[1]], name[2]) if name[1] in known else name[0],
        check.meta.message,
    )


def place_of(suite: Suite, row: Mapping[Any, Any]) -> str:
    if "source_line" in row:
        return f"{row['source_file']}, line {row['source_line']}"
    return (
        f'{suite.label} "{row[suite.label]}"' if suite.label in row else f"a row of {suite.table}"
    )


def statement(suite: Suite, outcome: "Outcome", table: pd.DataFrame, rows: Sequence[int]) -> str:
    """One sentence on a failed check: its first row, and how many more there are."""
    if not rows:
        return f"{suite.table}: {cause_at(suite, outcome, {})}".rstrip(".") + "."
    first = table.iloc[rows[0]].to_dict()
    place = place_of(suite, first)
    if len(rows) > 1:
        is_by_series = suite.label == "series" and "series" in first and table["series"].is_unique
        kind = "points" if "source_line" in first else "series" if is_by_series else "rows"
        place = f"{len(rows)} of {len(table)} {kind}, first at {place}"
    if place.startswith(f"{suite.label} "):
        place = place[0].upper() + place[1:]
    return f"{place}: {cause_at(suite, outcome, first)}".rstrip(".") + "."


def warning(suite: Suite, outcome: "Outcome", table: pd.DataFrame, rows: Sequence[int]) -> Finding:
    names = [name for name in ("point_key", "series", "number") if name in table and rows]
    about = {name: table[name].iloc[list(rows)].tolist() for name in names[:1]}
    for name in table.columns.intersection(_SIGNALS) if rows else ():
        about = {"signal": [*zip(about["point_key"], table[name].iloc[list(rows)], strict=True)]}
    return Finding(outcome.check.code, statement(suite, outcome, table, rows), about=about)


def record_of(suite: Suite, outcomes: Sequence["Outcome"], table: pd.DataFrame) -> dict[str, Any]:
    return {
        "suite": suite.file,
        "built_in": suite.is_built_in,
        "table": suite.table,
        "rows": len(table),
        "limits": dict(suite.limits),
        "results": [
            {
                "number": outcome.number + 1,
                "code": outcome.check.code,
                "type": outcome.check.type,
                "kwargs": outcome.check.kwargs,
                "severity": outcome.check.severity,
                "success": outcome.passed,
                "observed_value": outcome.observed,
                "rows": len(table),
                "unexpected_count": outcome.unexpected_count,
                "unexpected_percent": outcome.unexpected_percent,
                "first_unexpected": [
                    place_of(suite, table.iloc[row].to_dict())
                    for row in outcome.rows[:_LISTED_ROWS]
                ],
            }
            for outcome in outcomes
        ],
    }


def _by_suite(records: Sequence[Mapping[str, Any]]) -> list[dict[str, Any]]:
    """One record for each suite, although its checks may have run at several stages."""
    joined: dict[tuple[str, bool], dict[str, Any]] = {}
    for record in records:
        key = record["suite"], record["built_in"]
        results = [*joined.get(key, {}).get("results", ()), *record["results"]]
        joined[key] = {**record, "results": sorted(results, key=lambda found: found["number"])}
    return list(joined.values())


def _stated(check: Check, suite: Suite) -> str:
    arguments = (
        f"{name}={json.dumps(suite.limits.get(limit_named_by(value) or '', value))}"
        for name, value in check.kwargs.items()
    )
    return f"fails {check.type}({', '.join(arguments)})"


def _shown(value: object, form: str | None = None) -> str:
    if not isinstance(value, int | float) and not hasattr(value, "dtype"):
        return str(value)
    return format(value, {None: ".6g", "d": ".0f"}.get(form, form) or "")
