"""From a log of samples to one row of readings for each point."""

from collections.abc import Callable, Sequence
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from hydrocore.campaign.logs import Log
from hydrocore.errors import InputError
from hydrocore.ingest.parquet_form import row_count
from hydrocore.ingest.samples.points import PRESSURE_DIFFERENCE, Averages
from hydrocore.ingest.samples.sums import Sums
from hydrocore.ingest.samples.timeline import Indices, Samples, Tally, Timeline
from hydrocore.ingest.samples.windows import Assignment, ByLabel, by_steadiness, by_times
from hydrocore.ingest.table import Table, listed, quoted

_MOST_POINTS = 200_000


def average_samples(
    folder: Path, table: Table, log: Log, channels: Sequence[str], report: Callable[[float], None]
) -> tuple[pd.DataFrame, dict[str, Any]]:
    """Readings and counts from the Parquet form in `folder`. Findings are added to `table`."""
    timeline, rows, steady = Timeline(folder, log, channels), row_count(folder), log.steady
    _check_clock(table.name, timeline, log)
    assign: Assignment
    if steady.windows:
        method, assign = "stated windows", by_times(steady.windows)
    elif "point" in log.sources and log.sources["point"].column is not None:
        method, assign = "labels", ByLabel(timeline.labels, steady.ignore_labels)
    else:
        method, assign = "steadiness", by_steadiness(table.name, timeline, steady, rows)
    gathering = _Gathering(table.name, timeline, log)
    for samples in timeline.read(timeline.channels):
        gathering.add(samples, assign(samples))
        report(samples.done)
    _report_clock(table, timeline)
    gathering.report(table)
    if isinstance(assign, ByLabel) and assign.returning:
        labels = listed([*map(quoted, dict.fromkeys(assign.returning))])
        table.warn("label_returns", f"each run of these labels is a point of its own: {labels}.")
    if empty := [w for at, w in enumerate(steady.windows or ()) if at not in gathering.points]:
        raise InputError(f"{table.name}: there are no samples in steady.windows {listed(empty)}.")
    points = gathering.long_enough(steady.min_samples if method == "steadiness" else 1)
    resting = 0
    if points and method == "steadiness" and not steady.keep_standstill:
        at_rest = Averages(points, gathering.channels, log).at_standstill()
        resting = sum(point.samples for point, rests in zip(points, at_rest, strict=True) if rests)
        points = [point for point, rests in zip(points, at_rest, strict=True) if not rests]
    if not points:
        raise InputError(f"{table.name}: {_why_no_points(method, rows, resting)}")
    averages = Averages(points, gathering.channels, log)
    used = sum(point.samples for point in points)
    counts = {
        "rows": rows,
        "points_from": method,
        "samples_averaged": used,
        "samples_in_transients": rows - used - resting,
        "samples_at_standstill": resting,
        "spikes": int(averages.spikes.sum()),
        "gaps": timeline.gaps.count,
        "clock_restarts": timeline.restarts.count,
    }
    table.assume(
        "samples_averaged",
        f"{used:,} of {rows:,} samples were averaged to {len(points):,} points, by {method}. Left "
        f"out: {rows - used - resting:,} in transients between the points, {resting:,} at "
        f"standstill, and spikes: {counts['spikes']:,}.",
    )
    return averages.readings(timeline.has_clock), counts


class _Gathering:
    """Adds each sample to the sums of its point."""

    def __init__(self, name: str, timeline: Timeline, log: Log) -> None:
        self._name, self._labels, self._settings = name, timeline.labels, log.steady
        self.channels = list(timeline.channels)
        self._sections = [
            at
            for section in ("inlet_pressure", "outlet_pressure")
            for at, channel in enumerate(self.channels)
            if channel == section
        ]
        self.channels += [PRESSURE_DIFFERENCE] * (len(self._sections) == 2)
        self.points: dict[int, Sums] = {}
        self._beginnings: dict[int, float] = {}
        self._broken, self._first_defect = Tally(), ""

    def add(self, samples: Samples, numbers: Indices) -> None:
        defects = samples.texts["defect"]
        if defects.null_count < len(defects):
            self._broken.add(samples.lines[defects.is_valid().to_numpy()])
            self._first_defect = self._first_defect or defects.drop_null()[0].as_py()
        values = samples.values
        if len(self._sections) == 2:
            values = np.vstack([values, np.subtract(*values[self._sections])])
        order = np.argsort(numbers, kind="stable")
        edges = np.flatnonzero(np.diff(numbers[order], prepend=-1, append=-2))
        for start, stop in pairwise(edges.tolist()):
            number, rows = int(numbers[order[start]]), order[start:stop]
            if self._settings.settle_s:
                began = self._beginnings.setdefault(number, samples.time[rows[0]])
                rows = rows[samples.time[rows] >= began + self._settings.settle_s]
            if len(rows):
                self._add_to(number, samples, values, rows)

    def _add_to(self, number: int, samples: Samples, values: Any, rows: Indices) -> None:
        first = int(rows[0])
        if number not in self.points:
            labels = {name: samples.texts[name][first].as_py() for name in self._labels}
            self.points[number] = Sums(int(samples.lines[first]), samples.time[first], labels)
        if len(self.points) > _MOST_POINTS:
            raise InputError(
                f"{self._name}: its samples fall into more than {_MOST_POINTS:,} points, which "
                "is the limit. If the column mapped as point numbers the samples, do not map it."
            )
        taken = slice(first, first + len(rows)) if rows[-1] - first < len(rows) else rows
        self.points[number].add(samples.time[taken], values[:, taken], self._settings.spike_factor)

    def long_enough(self, fewest: int) -> list[Sums]:
        shortest = self._settings.min_duration_s or 0.0
        return [
            point
            for _, point in sorted(self.points.items())
            if point.samples >= fewest and point.end - point.start >= shortest
        ]

    def report(self, table: Table) -> None:
        if self._broken.count:
            table.warn(
                "unreadable_samples",
                f"what could not be read on {self._broken} was left out of the means. "
                f"On line {self._broken.lines[0]}: {self._first_defect}.",
            )


def _check_clock(name: str, timeline: Timeline, log: Log) -> None:
    steady = log.steady
    if np.isnan(timeline.step):
        raise InputError(
            f"{name}: the time never advances. Map another column as time, or state "
            "sample_rate_hz under [[logs]]."
        )
    in_seconds = (steady.windows, steady.settle_s, steady.min_duration_s, steady.max_gap_s)
    if any(in_seconds) and not timeline.has_clock:
        raise InputError(
            f"{name}: steady has settings in seconds, but the log has no clock. Map time, or state "
            "sample_rate_hz under [[logs]]."
        )


def _report_clock(table: Table, timeline: Timeline) -> None:
    if timeline.restarts.count:
        table.warn(
            "clock_restarts",
            f"the clock restarts on {timeline.restarts}. Later times are counted on from there.",
        )
    if timeline.gaps.count:
        table.warn("time_gaps", f"there is a gap in the samples before {timeline.gaps}.")


def _why_no_points(method: str, rows: int, resting: int) -> str:
    if method != "steadiness":
        return f"none of its {rows:,} samples is in a point. Check the {method}, and [logs.steady]."
    if resting:
        return (
            "the machine is steady only at standstill. To keep such points, state "
            "keep_standstill = true under [logs.steady]."
        )
    return (
        f"no steady stretch was found in its {rows:,} samples. See them with `hydrocore inspect "
        "--plot`. Under [logs.steady], tolerance or noise_factor loosens the search, and windows "
        'replaces it. If each row is a point, leave out layout = "samples".'
    )
