"""From a log of samples to one row of readings for each point."""

from collections.abc import Callable, Iterable, Iterator
from itertools import chain, compress
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from hydrocore.campaign.logs import Log
from hydrocore.errors import InputError
from hydrocore.ingest.ahead import ahead
from hydrocore.ingest.parquet_form import Rows, read_log
from hydrocore.ingest.samples.gathering import Gathering
from hydrocore.ingest.samples.points import Averages
from hydrocore.ingest.samples.sums import Sums
from hydrocore.ingest.samples.timeline import Timeline
from hydrocore.ingest.samples.windows import Assignment, ByLabel, BySteadiness, by_times
from hydrocore.ingest.table import LogTable
from hydrocore.text import listed, quoted

Progress = Callable[[float], None]

_SEARCH_SHARE = 0.8  # of the time, where the log must be read twice
_AVERAGING_SHARE = 0.4  # of the time, where spectra follow


def average_samples(
    groups: Iterator[Rows], folder: Path, table: LogTable, log: Log, report: Progress
) -> tuple[dict[str, pd.DataFrame], dict[str, Any]]:
    """Tables and counts. `groups` go into `folder` as they are read; findings go to `table`."""
    first = next(groups)
    timeline, steady = Timeline(first, log), log.steady
    _check_clock(table.name, timeline, log)
    groups = chain([first], groups)
    report, report_sensors = _in_two(report, _AVERAGING_SHARE if log.sensors else 1.0)
    assign: Assignment
    if steady.windows:
        method, assign = "stated windows", by_times(steady.windows)
    elif "point" in log.sources and log.sources["point"].column is not None:
        method, assign = "labels", ByLabel(timeline.labels, steady.ignore_labels)
    else:
        method, assign = "steadiness", BySteadiness(table.name, timeline, steady)
        assign.search(_reported(groups, report, 0, _SEARCH_SHARE))
    gathering, rows = Gathering(table.name, timeline, steady, bool(log.sensors)), timeline.rows
    if isinstance(assign, BySteadiness):
        for samples in ahead(timeline.read(read_log(folder, timeline.columns), timeline.channels)):
            gathering.add(samples, assign(samples))
            report(_SEARCH_SHARE + (1 - _SEARCH_SHARE) * samples.first / rows)
        for number in assign.pauses():
            gathering.points.pop(number, None)
    else:
        for samples in timeline.read(_reported(groups, report, 0, 1), timeline.channels):
            gathering.add(samples, assign(samples))
    _report_clock(table, timeline)
    gathering.report(table)
    if isinstance(assign, ByLabel) and assign.returning:
        labels = listed([*map(quoted, dict.fromkeys(assign.returning))])
        table.warn("label_returns", f"each run of these labels is a point of its own: {labels}.")
    points, readings, counts = _points(gathering, method, timeline, table, log)
    tables = {"readings": readings}
    if log.sensors:
        from hydrocore.ingest.samples.sensors import sensor_tables  # loads SciPy's signal functions

        groups = _reported(read_log(folder, timeline.clock + log.sensors), report_sensors, 0, 1)
        tables |= sensor_tables(table.name, timeline.read(groups, log.sensors), points, log)
    return tables, counts


def _in_two(report: Progress, share: float) -> tuple[Progress, Progress]:
    return lambda done: report(share * done), lambda done: report(share + (1 - share) * done)


def _reported(groups: Iterable[Rows], report: Progress, start: float, end: float) -> Iterator[Rows]:
    for group in groups:
        yield group
        report(start + (end - start) * group.done)


def _points(
    gathering: Gathering, method: str, timeline: Timeline, table: LogTable, log: Log
) -> tuple[list[Sums], pd.DataFrame, dict[str, Any]]:
    steady, rows = log.steady, timeline.rows
    if empty := [w for at, w in enumerate(steady.windows or ()) if at not in gathering.points]:
        raise InputError(f"{table.name}: there are no samples in steady.windows {listed(empty)}.")
    points = gathering.long_enough(steady.min_samples if method == "steadiness" else 1)
    resting = 0
    if points and method == "steadiness" and not steady.keep_standstill:
        at_rest = Averages(points, gathering.channels, log, timeline.turns).at_standstill()
        resting = sum(point.samples for point in compress(points, at_rest))
        points = list(compress(points, ~at_rest))
    if not points:
        raise InputError(f"{table.name}: {_why_no_points(method, rows, resting)}")
    averages = Averages(points, gathering.channels, log, timeline.turns)
    used, spikes = sum(point.samples for point in points), int(averages.spikes.sum())
    table.assume(
        "samples_averaged",
        f"{used:,} of {rows:,} samples were averaged to {len(points):,} points, by {method}. Left "
        f"out: {rows - used - resting:,} in transients, {resting:,} at standstill, "
        f"{spikes:,} as spikes.",
    )
    counts = {
        "rows": rows,
        "points_from": method,
        "samples_averaged": used,
        "samples_in_transients": rows - used - resting,
        "samples_at_standstill": resting,
        "spikes": spikes,
        "gaps": timeline.gaps.count,
        "clock_restarts": timeline.restarts.count,
    }
    return points, averages.readings(timeline.has_clock), counts


def _check_clock(name: str, timeline: Timeline, log: Log) -> None:
    steady = log.steady
    if np.isnan(timeline.step):
        raise InputError(
            f"{name}: the time never advances. Map another column as time, or state "
            "sample_rate_hz under [[logs]]."
        )
    if log.sensors and not timeline.has_clock:
        raise InputError(
            f"{name}: pulsation needs a clock, but the log has none. Map time, or state "
            "sample_rate_hz under [[logs]]."
        )
    in_seconds = (steady.windows, steady.settle_s, steady.min_duration_s, steady.max_gap_s)
    if any(in_seconds) and not timeline.has_clock:
        raise InputError(
            f"{name}: steady has settings in seconds, but the log has no clock. Map time, or state "
            "sample_rate_hz under [[logs]]."
        )


def _report_clock(table: LogTable, timeline: Timeline) -> None:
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
