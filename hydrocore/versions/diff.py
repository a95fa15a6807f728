"""What changed between two versions: the causes first, then their effects."""

from collections.abc import Iterator
from statistics import fmean

from hydrocore.guarantees.wording import Wording
from hydrocore.registry import HILL_TESTS
from hydrocore.store.dataset import Dataset, primary_key, table_sha256
from hydrocore.text import Row, rows_of
from hydrocore.versions import changes
from hydrocore.versions.compare import compare_tables
from hydrocore.versions.pairing import Pairing, pair_guarantees, pair_points, point_name

# These have sections of their own.
_TOLD_IN_FULL = ("model_points", "rejected_points", "guarantees")
_ROUNDING_NOISE = 1e-12


def diff_versions(before: Dataset, after: Dataset) -> dict[str, list[str]]:
    """Lines of text by topic. A topic without lines has not changed."""
    points = pair_points(_points(before), _points(after))
    return {
        "Logs and other inputs": changes.input_changes(before.provenance, after.provenance),
        "Settings": changes.setting_changes(before.provenance, after.provenance),
        "Code": changes.software_changes(before.provenance, after.provenance),
        **({"Calibrations": lines} if (lines := list(_calibration_changes(before, after))) else {}),
        "Points": list(_point_changes(points)),
        "Efficiency": [
            *_efficiency_changes(points, "model", "efficiency"),
            *_efficiency_changes(points, "prototype", "prototype_efficiency"),
        ],
        "Guarantees": list(_guarantee_changes(before, after)),
        "Findings": changes.finding_changes(before.findings, after.findings),
        "Tables": list(_table_changes(before, after)),
    }


def _calibration_changes(before: Dataset, after: Dataset) -> Iterator[str]:
    old, new = (
        {row["name"]: row for row in rows_of(side["calibrations"])}
        if "calibrations" in side
        else {}
        for side in (before, after)
    )
    for name in (name for name in old if name in new):
        was, now = old[name], new[name]
        if (was["formula"], was["unit"]) != (now["formula"], now["unit"]):
            fits = " -> ".join(f"{row['formula']} {row['unit']}" for row in (was, now))
            yield f"{name}, applied to {now['channels'] or 'no channel'}: {fits}"
        for column in ("residual", "drift"):
            shown = [
                "none" if r[column] is None else f"{100 * r[column]:.3f} %" for r in (was, now)
            ]
            if shown[0] != shown[1]:
                yield f"{name}, {column}: {' -> '.join(shown)}"


def _points(dataset: Dataset) -> list[Row]:
    """Every point that was read. Only a rejected one has a "reason"."""
    prototype = dataset["prototype_points"].set_index("point_key")["efficiency"]
    accepted = dataset["model_points"]
    accepted["prototype_efficiency"] = accepted["point_key"].map(prototype)
    return rows_of(accepted) + rows_of(dataset["rejected_points"])


def _point_changes(points: Pairing) -> Iterator[str]:
    for old, new in points.pairs:
        if "reason" in new and "reason" not in old:
            yield f"now rejected: {point_name(new)}: {new['reason']}"
        elif "reason" in old and "reason" not in new:
            yield f"now accepted: {point_name(new)}"
    yield from (f"gone: {point_name(point)}" for point in points.gone)
    for point in points.came:
        rejection = f", rejected: {point['reason']}" if "reason" in point else ""
        yield f"new: {point_name(point)}{rejection}"


def _efficiency_changes(points: Pairing, scale: str, column: str) -> Iterator[str]:
    moves = [
        (new[column] - old[column], old, new)
        for old, new in points.pairs
        if _efficiency(old, column) is not None and _efficiency(new, column) is not None
    ]
    if moved := [each for each in moves if abs(each[0]) > _ROUNDING_NOISE]:
        mean = fmean(move[0] for move in moved)
        yield f"{scale}: {len(moved)} of {len(moves)} points moved, on average {_step(mean)}"
        _, old, new = max(moved, key=lambda move: abs(move[0]))
        yield f"{scale}, furthest: {point_name(new)}: {_move(old[column], new[column])}"
    old_best = _best([*(old for old, _ in points.pairs), *points.gone], column)
    new_best = _best([*(new for _, new in points.pairs), *points.came], column)
    for operation in sorted(old_best.keys() & new_best.keys(), reverse=True):
        if abs(new_best[operation] - old_best[operation]) > _ROUNDING_NOISE:
            move = _move(old_best[operation], new_best[operation])
            yield f"{scale}, highest as {operation}: {move}"


def _efficiency(point: Row, column: str) -> float | None:
    return None if "reason" in point else point[column]


def _best(points: list[Row], column: str) -> dict[str, float]:
    """The highest efficiency of the performance tests, for each operation."""
    best: dict[str, float] = {}
    for point in points:
        efficiency = _efficiency(point, column)
        if point["test"] in HILL_TESTS and efficiency is not None:
            operation = str(point["operation"])
            best[operation] = max(efficiency, best.get(operation, efficiency))
    return best


def _move(before: float, after: float) -> str:
    return f"{100 * before:.3f} % -> {100 * after:.3f} % ({_step(after - before)})"


def _step(change: float) -> str:
    is_tiny = _ROUNDING_NOISE < abs(change) < 1e-5
    return f"{100 * change:{'+.1e' if is_tiny else '+z.3f'}} percentage points"


def _guarantee_changes(before: Dataset, after: Dataset) -> Iterator[str]:
    tables = (
        rows_of(side["guarantees"]) if "guarantees" in side else [] for side in (before, after)
    )
    guarantees = pair_guarantees(*tables)
    pairs = [(Wording(old, 1), Wording(new, 1)) for old, new in guarantees.pairs]
    # Changed verdicts first.
    for old, new in sorted(pairs, key=lambda pair: pair[0].verdict == pair[1].verdict):
        figures = [
            f"{column} {old.amount(column)} -> {new.amount(column)}"
            for column in ("guaranteed", "achieved", "uncertainty")
            if old.amount(column) != new.amount(column)
        ]
        if old.verdict != new.verdict or figures:
            change = "still" if old.verdict == new.verdict else f"{old.verdict} ->"
            yield "; ".join([f"{new.row['description']}: {change} {new.verdict}", *figures])
    yield from (f"gone: {r['description']} (was {Wording(r).verdict})" for r in guarantees.gone)
    yield from (f"new: {r['description']}: {Wording(r).verdict}" for r in guarantees.came)


def _table_changes(before: Dataset, after: Dataset) -> Iterator[str]:
    yield from (f"gone: {table}" for table in before if table not in after)
    yield from (f"new: {table}" for table in after if table not in before)
    for table in (table for table in before if table in after):
        if table_sha256(before, table) == table_sha256(after, table):
            continue
        old, new, key = before[table], after[table], primary_key(before, table)
        change = compare_tables(old, new, key)
        if len(old) != len(new):
            yield f"{table}: {len(old)} -> {len(new)} rows"
        elif change.remarks():
            detailed = change.largest and table not in _TOLD_IN_FULL
            yield f"{table}: " + (f"most in {change.largest}" if detailed else "changed")
