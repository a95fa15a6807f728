"""A published version in a few lines, for the terminal and for Prefect's artifacts."""

from collections.abc import Iterator, Mapping
from math import isnan
from typing import Any

from hydrocore.store.dataset import Dataset
from hydrocore.store.layout import REPORT_FILE

_SHOWN_WARNINGS = 8


def summary_lines(dataset: Dataset, is_new: bool) -> list[str]:
    simulated = " (simulated data)" if dataset.provenance["settings"]["simulated"] else ""
    counts = dataset.facts["validation"]
    rows = [
        ("Points", f"{counts['accepted']} accepted, {counts['rejected']} rejected"),
        *_best_points(dataset.facts),
        *_setting(dataset.facts),
        *_guarantees(dataset, in_detail=is_new),
        *_warnings(dataset, in_detail=is_new),
        ("Dataset", str(dataset.path)),
        ("Report", str(dataset.path / REPORT_FILE)),
    ]
    headline = f"Published {dataset}" if is_new else f"{dataset} is unchanged: no new version"
    return [headline + simulated, *(f"  {label:<12}{text}" for label, text in rows)]


def _best_points(facts: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    step_up = facts["step_up"]
    method = step_up["method"] + (" (unchecked)" if step_up["status"] == "unchecked" else "")
    for operation, best in step_up["optima"].items():
        mode = " as a pump" if operation == "pump" else ""
        source = "as stated" if best["stated"] else f"point {best['point']}"
        yield (
            "Best point",
            f"efficiency {best['efficiency']:.4f}{mode} at n11 {best['n11']:.1f}, "
            f"Q11 {best['q11']:.3f} ({source})",
        )
        yield (
            "Step-up",
            f"{100 * best['step_up']:+.2f} points by {method}, "
            f"to {best['prototype_efficiency']:.4f} for the prototype",
        )
    if not step_up["optima"]:
        best_by_mode = facts.get("four_quadrant", {}).get("best_efficiency", {})
        for operation, efficiency in best_by_mode.items():
            if efficiency is not None:
                yield "Best point", f"efficiency {efficiency:.4f} as a {operation}"
        yield "Step-up", f"{method}; there is no performance point to show it at"


def _setting(facts: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    if setting := facts.get("cavitation", {}).get("setting"):
        suction_head, series = setting["highest_suction_head_m"], setting["series"]
        yield "Setting", f'suction head at most {suction_head:.2f} m, set by series "{series}"'


def _guarantees(dataset: Dataset, in_detail: bool) -> Iterator[tuple[str, str]]:
    if "guarantees" not in dataset:
        return
    counts = dataset.facts["guarantees"].items()
    yield "Guarantees", ", ".join(f"{count} {verdict}" for verdict, count in counts if count)
    if in_detail:
        table = dataset["guarantees"]
        width = table["verdict"].str.len().max()
        for row in table.to_dict("records"):
            yield "", f"{row['verdict']:<{width}}  {row['description']}: {_figures(row)}"


def _figures(guarantee: Mapping[Any, Any]) -> str:
    unit = "" if guarantee["unit"] == "1" else f" {guarantee['unit']}"
    digits = ".2f" if unit else ".4f"
    achieved = "no value" if isnan(guarantee["achieved"]) else f"{guarantee['achieved']:{digits}}"
    return f"{achieved} against {guarantee['guaranteed']:{digits}}{unit}"


def _warnings(dataset: Dataset, in_detail: bool) -> Iterator[tuple[str, str]]:
    messages = [finding.message for finding in dataset.findings if finding.kind == "warning"]
    shown = messages[:_SHOWN_WARNINGS] if in_detail else []
    rest = f"; `hydrocore show {dataset}` lists them all" if len(shown) < len(messages) else ""
    yield "Warnings", f"{len(messages) or 'none'}{rest}"
    yield from (("", f"- {message}") for message in shown)
