"""From a log as the laboratory wrote it to one row of readings for each point."""

from collections.abc import Callable
from contextlib import ExitStack, closing
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import pandas as pd
import pyarrow as pa

from hydrocore.campaign.logs import Log
from hydrocore.errors import InputError
from hydrocore.ingest.calibrated import uses_of_calibrations
from hydrocore.ingest.limits import MAX_POINTS
from hydrocore.ingest.opened import OpenedLog
from hydrocore.ingest.parquet_form import load_ingested, save_ingested, written
from hydrocore.ingest.samples import average_samples
from hydrocore.inputs import InputFile
from hydrocore.results import Results

__all__ = ["check_log", "ingest_log", "load_ingested"]

Progress = Callable[[float], None]


def check_log(file: InputFile, log: Log) -> None:
    """A quick look at the head of a log, which raises what is wrong with its columns and units."""
    OpenedLog(file, log).check_head()


def ingest_log(
    file: InputFile, log: Log, destination: Path | None, progress: Progress | None = None
) -> Results:
    """The table `readings`, and what was detected as the facts `log`.

    A log with pressure sensors also gives the tables `signals` and `spectra`, and one with
    calibrations gives `calibrated`. Their column `row` is a row of `readings`.

    The Parquet form goes into the folder `destination`. `progress` is told the share that is done.
    """
    report = progress or (lambda share: None)
    reader = OpenedLog(file, log)
    read = _read_samples if log.layout == "samples" else _read_points
    tables, counts = read(reader, log, destination, report)
    readings = tables["readings"]
    if log.calibrated:
        tables["calibrated"] = uses_of_calibrations(tables, reader.bindings)
    if reference := reader.pressure_reference:
        readings["pressure_reference"] = reference
    facts = {"log": {**reader.facts, "layout": log.layout, **counts, "points": len(readings)}}
    # Two threads find these, so the order in which they come is not fixed.
    findings = sorted(set(reader.findings), key=lambda found: (found.code, found.message))
    results = Results(tables, tuple(findings), facts)
    if destination:
        save_ingested(results, destination)
    # The later stages would otherwise come on top of the buffers that Arrow keeps.
    pa.default_memory_pool().release_unused()
    report(1.0)
    return results


def _read_points(
    reader: OpenedLog, log: Log, destination: Path | None, report: Progress
) -> tuple[dict[str, pd.DataFrame], dict[str, Any]]:
    parts = reader.rows(with_others=destination is not None)
    tables, count = [], 0
    with closing(parts), closing(written(parts, destination) if destination else parts) as groups:
        for table, done in groups:
            tables.append(table.select(["source_line", "defect", *reader.bindings]))
            report(done)
            if (count := count + len(table)) > MAX_POINTS:
                raise InputError(
                    f"{reader.table.name}: it has more than {MAX_POINTS:,} rows, the limit for one "
                    'point a row. For a time series, state layout = "samples" under [[logs]].'
                )
    return {"readings": pa.concat_tables(tables).to_pandas()}, {"rows": count}


def _read_samples(
    reader: OpenedLog, log: Log, destination: Path | None, report: Progress
) -> tuple[dict[str, pd.DataFrame], dict[str, Any]]:
    with ExitStack() as stack:
        folder = destination or Path(stack.enter_context(TemporaryDirectory(prefix="hydrocore-")))
        parts = stack.enter_context(closing(reader.rows(with_others=destination is not None)))
        groups = stack.enter_context(closing(written(parts, folder)))
        return average_samples(groups, folder, reader.table, log, report)
