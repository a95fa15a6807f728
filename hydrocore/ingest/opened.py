"""A log from its file or files to screened rows, one for each moment or point."""

from collections.abc import Generator, Iterator, Mapping
from contextlib import closing
from itertools import chain
from typing import Any

import pyarrow as pa

from hydrocore.campaign.logs import LABEL_CHANNELS, ColumnSource, Log
from hydrocore.errors import InputError, Problems
from hydrocore.fitting.calibration import Fit
from hydrocore.ingest.calibration_files import fit_calibrations
from hydrocore.ingest.channels import ChannelReader
from hydrocore.ingest.headers import is_time, matching
from hydrocore.ingest.mapping import Binding
from hydrocore.ingest.parquet_form import Rows, grouped
from hydrocore.ingest.readers import open_table
from hydrocore.ingest.readers.options import ReadOptions
from hydrocore.ingest.screening import Screen
from hydrocore.ingest.shapes import records
from hydrocore.ingest.shapes.clock import HELD
from hydrocore.ingest.shapes.records import Source
from hydrocore.ingest.shapes.tags import by_tags
from hydrocore.ingest.table import CHUNK_ROWS, LogTable
from hydrocore.inputs import InputFile
from hydrocore.results import Finding


class OpenedLog:
    def __init__(self, file: InputFile, log: Log) -> None:
        self._log, problems = log, Problems()
        self._readers: list[ChannelReader] = []
        fits = fit_calibrations(file.calibrations)
        own = {name: source for name, source in log.sources.items() if not log.file_of(name)}
        with problems.collect():
            self._readers.append(ChannelReader(_open(file, log, own), _with(log, own), fits))
        for other in file.channel_files:
            with problems.collect():
                self._readers.append(_reader_beside(other, log, fits))
        problems.raise_if_any()
        if len(file.channel_files) < len(log.channel_files):
            raise InputError(
                f"{file.name}: the files of its other channels were not given with it."
            )
        self.table = self._readers[0].table
        for reader in self._readers[1:]:
            reader.share_origin(self._readers[0])

    @property
    def bindings(self) -> dict[str, Binding]:
        return {n: b for reader in reversed(self._readers) for n, b in reader.bindings.items()}

    @property
    def findings(self) -> list[Finding]:
        return [finding for reader in self._readers for finding in reader.table.findings]

    @property
    def facts(self) -> dict[str, Any]:
        facts, *others = (reader.facts for reader in self._readers)
        for other, reader in zip(others, self._readers[1:], strict=True):
            for name, found in other["channels"].items():
                facts["channels"].setdefault(name, found | {"file": reader.table.name})
            facts["opening_unit"] = facts["opening_unit"] or other["opening_unit"]
        return facts

    @property
    def pressure_reference(self) -> str | None:
        """Whether the log says that its outlet pressure is gauge or absolute."""
        outlet = self.bindings.get("outlet_pressure")
        return (
            outlet.unit.reference if outlet and outlet.unit and not outlet.source.offset else None
        )

    @property
    def origin(self) -> tuple[float, bool]:
        """Once the rows are read: the seconds taken off each time, and whether it has dates."""
        return self._readers[0].origin

    def check_head(self) -> None:
        for reader in self._readers:
            with closing(reader.rows(with_others=False)) as parts:
                next(parts)

    def rows(self, with_others: bool) -> Generator[Rows, None, None]:
        """In groups of the size in which they are written."""
        screen = None
        with closing(self._records(with_others)) as parts:
            for table, done in grouped(parts):
                # Not sooner, as the first rows settle whether an efficiency is in per cent.
                screen = screen or Screen(self.bindings, self._log)
                yield Rows(screen.screened(table), done)

    def _records(self, with_others: bool) -> Generator[Rows, None, None]:
        reader, *others = self._readers
        is_series = self._log.layout == "samples"
        with closing(
            reader.rows(with_others and not others and not reader.has_own_clocks)
        ) as parts:
            first = next(parts)
            measured = [name for name in reader.logged if name not in ("time", *LABEL_CHANNELS)]
            in_turns = reader.table.takes_turns or records.take_turns(
                first.table, measured, is_series
            )
            if not (others or reader.has_own_clocks or in_turns):
                yield from chain([first], parts)
                return
            sources = [_source(reader, chain([first], parts))]
        sources += [_source(other, other.rows(with_others=False)) for other in others]
        if others and not (is_series and all("time" in source.channels for source in sources)):
            table = records.side_by_side(sources)
        elif is_series:
            table, base = records.on_one_clock(sources)
            if base:
                self.table.assume("time_bases", HELD.format(base=base))
        else:
            table = records.by_points(sources[0])
        yield from _in_parts(table)


def _open(file: InputFile, log: Log, sources: dict[str, ColumnSource]) -> LogTable:
    options = ReadOptions.of(_with(log, sources))
    table = open_table(file.path, file.name, options)
    return by_tags(table, options.names) if options.names else table


def _with(log: Log, sources: dict[str, ColumnSource]) -> Log:
    return log.model_copy(update={"columns": sources, "pulsation": {}})


def _reader_beside(file: InputFile, log: Log, fits: Mapping[str, Fit]) -> ChannelReader:
    """A file of further channels. Its time is in the log's column for that, or in its only one."""
    sources = {name: s for name, s in log.sources.items() if log.file_of(name) == file.name}
    table = _open(file, log, sources)
    time, point = (log.sources.get(name) for name in ("time", "point"))
    if time and time.column and "time" not in sources:
        clocks = [at + 1 for at, heading in enumerate(table.headings) if is_time(heading)]
        if isinstance(time.column, str) and not matching(time.column, table.headings):
            time = time.model_copy(update={"column": clocks[0]}) if len(clocks) == 1 else time
        sources["time"] = time
    if point and isinstance(point.column, str) and matching(point.column, table.headings):
        sources["point"] = point
    return ChannelReader(table, _with(log, sources), fits)


def _source(reader: ChannelReader, parts: Iterator[Rows]) -> Source:
    slim = (Rows(table.select(reader.column_names), done) for table, done in parts)
    return Source.of(reader.table.name, slim, reader.logged)


def _in_parts(table: pa.Table) -> Iterator[Rows]:
    for start in range(0, len(table), CHUNK_ROWS):
        yield Rows(table.slice(start, CHUNK_ROWS), min((start + CHUNK_ROWS) / len(table), 1.0))
