"""The Parquet form of a log, and the results kept beside it."""

import json
from collections.abc import Generator, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import asdict
from pathlib import Path

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from hydrocore.campaign.logs import CHANNELS
from hydrocore.results import Finding, Results

LOG_FILE = "log.parquet"
_READINGS_FILE = "readings.parquet"
_FACTS_FILE = "ingested.json"
_GROUP_CELLS = 1_000_000


def write_log(batches: Iterator[pa.RecordBatch], directory: Path) -> None:
    """Write the rows, each group of them in a second thread while the next is being read."""
    groups = _row_groups(batches)
    first = next(groups)
    texts = [field.name for field in first.schema if pa.types.is_string(field.type)]
    numbers = {f.name: "BYTE_STREAM_SPLIT" for f in first.schema if pa.types.is_floating(f.type)}
    unfinished = directory / f"{LOG_FILE}.part"
    # A dictionary of measured values never pays, and trying one doubles the time.
    with (
        pq.ParquetWriter(
            unfinished,
            first.schema,
            compression="lz4",
            use_dictionary=texts,
            write_statistics=["source_line"],
            column_encoding={"source_line": "DELTA_BINARY_PACKED", **numbers},
        ) as writer,
        ThreadPoolExecutor(1) as thread,
    ):
        writing: Future[None] = thread.submit(writer.write_table, first)
        for group in groups:
            writing.result()
            writing = thread.submit(writer.write_table, group)
        writing.result()
    unfinished.replace(directory / LOG_FILE)


def _row_groups(batches: Iterator[pa.RecordBatch]) -> Iterator[pa.Table]:
    waiting: list[pa.RecordBatch] = []
    for batch in batches:
        waiting.append(batch)
        if sum(map(len, waiting)) * len(batch.schema) >= _GROUP_CELLS:
            yield pa.Table.from_batches(waiting)
            waiting = []
    if waiting:
        yield pa.Table.from_batches(waiting)


def read_log(
    directory: Path, columns: Sequence[str]
) -> Generator[tuple[pa.Table, float], None, None]:
    """Groups of rows, each with the share of the log that has then been read."""
    with pq.ParquetFile(directory / LOG_FILE) as file:
        for group in range(count := file.num_row_groups):
            yield file.read_row_group(group, columns=list(columns)), (group + 1) / count


def row_count(directory: Path) -> int:
    return int(pq.read_metadata(directory / LOG_FILE).num_rows)


def column_units(directory: Path) -> dict[str, str]:
    """The channels that the Parquet form holds, with their units."""
    return {
        field.name: (field.metadata or {}).get(b"unit", b"").decode()
        for field in pq.read_schema(directory / LOG_FILE)
        if field.name in CHANNELS
    }


def save_ingested(results: Results, directory: Path) -> None:
    results.tables["readings"].to_parquet(directory / _READINGS_FILE, index=False)
    notes = {"findings": [*map(asdict, results.findings)], "facts": results.facts}
    (directory / _FACTS_FILE).write_bytes(json.dumps(notes, indent=1).encode())


def load_ingested(directory: Path) -> Results:
    """What `ingest_log` returned when it wrote into `directory`."""
    notes = json.loads((directory / _FACTS_FILE).read_bytes())
    return Results(
        {"readings": pd.read_parquet(directory / _READINGS_FILE)},
        tuple(Finding(**finding) for finding in notes["findings"]),
        notes["facts"],
    )
