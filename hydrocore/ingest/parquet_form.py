"""The Parquet form of a log, and the results kept beside it."""

import json
from collections.abc import Generator, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict
from pathlib import Path
from typing import NamedTuple

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from hydrocore.campaign.logs import CHANNELS
from hydrocore.results import Finding, Results

# Before a channel's name, for columns that are used on the way and are not kept.
LINE_OF, TIME_OF = "\0line of ", "\0time of "
LOG_FILE = "log.parquet"
_FACTS_FILE = "ingested.json"
_GROUP_CELLS = 500_000


class Rows(NamedTuple):
    """Consecutive rows: source_line, defect, the channels, then the log's other columns."""

    table: pa.Table
    done: float  # the share of the log that has been read with them


def written(groups: Iterator[Rows], directory: Path) -> Generator[Rows, None, None]:
    """The same groups, each of which a second thread writes while the caller works on it."""
    first = next(groups)
    schema, unfinished = first.table.schema, directory / f"{LOG_FILE}.part"
    numbers = [field.name for field in schema if pa.types.is_floating(field.type)]
    encodings = dict.fromkeys(numbers, "BYTE_STREAM_SPLIT") | {"source_line": "DELTA_BINARY_PACKED"}
    # A dictionary of measured values never pays, and trying one doubles the time.
    with (
        pq.ParquetWriter(
            unfinished,
            schema,
            compression="lz4",
            use_dictionary=[field.name for field in schema if pa.types.is_string(field.type)],
            write_statistics=["source_line"],
            column_encoding=encodings,
            write_batch_size=16_384,
        ) as writer,
        ThreadPoolExecutor(1) as thread,
    ):
        writing = thread.submit(writer.write_table, first.table)
        yield first
        for group in groups:
            writing.result()
            writing = thread.submit(writer.write_table, group.table)
            yield group
        writing.result()
    unfinished.replace(directory / LOG_FILE)


def grouped(parts: Iterator[Rows]) -> Iterator[Rows]:
    waiting: list[pa.Table] = []
    for table, done in parts:
        waiting.append(table)
        if sum(map(len, waiting)) * table.num_columns >= _GROUP_CELLS:
            yield Rows(pa.concat_tables(waiting), done)
            waiting = []
    if waiting:
        yield Rows(pa.concat_tables(waiting), 1.0)


def read_log(directory: Path, channels: Sequence[str]) -> Generator[Rows, None, None]:
    with pq.ParquetFile(directory / LOG_FILE) as file:
        for group in range(count := file.num_row_groups):
            table = file.read_row_group(
                group, columns=["source_line", "defect", *channels], use_threads=False
            )
            yield Rows(table, (group + 1) / count)


def column_units(directory: Path, sensors: Sequence[str] = ()) -> dict[str, str]:
    """The channels that the Parquet form holds, with their units."""
    return {
        field.name: (field.metadata or {}).get(b"unit", b"").decode()
        for field in pq.read_schema(directory / LOG_FILE)
        if field.name in CHANNELS or field.name in sensors
    }


def save_ingested(results: Results, directory: Path) -> None:
    for name, table in results.tables.items():
        table.to_parquet(directory / f"{name}.parquet", index=False)
    notes = {"findings": [*map(asdict, results.findings)], "facts": results.facts}
    (directory / _FACTS_FILE).write_bytes(json.dumps(notes, indent=1).encode())


def load_ingested(directory: Path) -> Results:
    """What `ingest_log` returned when it wrote into `directory`."""
    notes = json.loads((directory / _FACTS_FILE).read_bytes())
    files = (path for path in sorted(directory.glob("*.parquet")) if path.name != LOG_FILE)
    return Results(
        {path.stem: pd.read_parquet(path) for path in files},
        tuple(Finding(**finding) for finding in notes["findings"]),
        notes["facts"],
    )
