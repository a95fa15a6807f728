"""Chunks of a log to its channels, calibrated and in Hydrocore's units."""

from collections.abc import Generator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from hydrocore.campaign.logs import CHANNELS, LABEL_CHANNELS, Log, quantity_of
from hydrocore.errors import InputError, Problems
from hydrocore.fitting.calibration import Fit
from hydrocore.ingest.ahead import ahead
from hydrocore.ingest.beside import to_the_last_point
from hydrocore.ingest.calibrated import calibrated
from hydrocore.ingest.cells import BLANKS, proven_mark
from hydrocore.ingest.codes import is_code
from hydrocore.ingest.columns import usual_unit
from hydrocore.ingest.mapping import Binding, bind_channels, units_in_log, with_unit
from hydrocore.ingest.numbers import NumberReader, Parsed, has_thousands, mark_of_log
from hydrocore.ingest.parquet_form import TIME_OF, Rows
from hydrocore.ingest.row_units import in_one_unit
from hydrocore.ingest.shapes.own_clocks import own_clocks
from hydrocore.ingest.spellings import EXAMPLES
from hydrocore.ingest.table import Chunk, LogTable, Request
from hydrocore.ingest.times import TimeReader
from hydrocore.ingest.units import Unit, is_unit, known_unit, same_unit, tidy
from hydrocore.physics.arrays import Array
from hydrocore.text import quoted

_PER_CENT, _FRACTION = Unit("%", 0.01), Unit("1")
_NO_LABEL = pa.array([blank for blank in BLANKS if blank not in ("NA", "None", "*", "?")])


class ChannelReader:
    def __init__(self, table: LogTable, log: Log, fits: Mapping[str, Fit] | None = None) -> None:
        self.table, self._log = table, log
        self.bindings = {bound.channel: bound for bound in bind_channels(table, log, fits)}
        self._used = {
            b.position: b.channel for b in self.bindings.values() if b.position is not None
        }
        self._clocks = self._own_clocks()
        self._cells = [list(cells) for cells in zip(*table.sample[:300], strict=True)]
        measured = [
            self._first_cells(at) for at, name in self._used.items() if name not in LABEL_CHANNELS
        ]
        others = [self._first_cells(at) for at, h in enumerate(table.headings) if h.numeric]
        self._mark = log.decimal or mark_of_log(measured) or mark_of_log(others) or table.decimal
        self._thousands = log.decimal is not None or has_thousands(others)
        self._readers = {
            name: self._reader(binding, binding.position)
            for name, binding in self.bindings.items()
            if binding.position is not None and name not in LABEL_CHANNELS
        }
        self._readers |= {
            key: self._reader(clock, position)
            for key, clock in self._clocks.items()
            if (position := clock.position) is not None
        }
        self._origins: dict[str, tuple[float, float]] = {}
        self.share_origin(self)
        self._scale_is_open = "efficiency" in self._readers.keys() - log.calibrated.keys()

    @property
    def logged(self) -> list[str]:
        """The channels that are read from a column."""
        return [name for name, binding in self.bindings.items() if binding.position is not None]

    @property
    def has_own_clocks(self) -> bool:
        return bool(self._clocks)

    @property
    def column_names(self) -> list[str]:
        """Those of the rows, without the log's other columns."""
        return ["source_line", "defect", *self.bindings, *self._clocks]

    @property
    def origin(self) -> tuple[float, bool]:
        reader = self._readers.get("time")
        return reader.origin if isinstance(reader, TimeReader) else (0.0, False)

    def share_origin(self, other: "ChannelReader") -> None:
        """Count dates and times from the same moment as `other` does."""
        for reader in self._readers.values():
            if isinstance(reader, TimeReader):
                reader.origins = other._origins

    def _own_clocks(self) -> dict[str, Binding]:
        """The time column of each channel, where they have different ones."""
        time = self.bindings.get("time")
        is_settled = self.table.takes_turns or (time and time.position == self.table.clock)
        if self._log.layout != "samples" or is_settled:
            return {}
        columns = {at: name for at, name in self._used.items() if name != "time"}
        labels = [at for at, name in columns.items() if name in LABEL_CHANNELS]
        clocks = own_clocks(self.table, time.position if time else None, columns, labels)
        if clocks and time is None:
            first = self.table.headings[min(clocks.values())].name
            raise InputError(
                f"{self.table.name}: it has a time column for each channel. Map one of them, as "
                f"in time = {quoted(first)}, so that the readings can be matched by their times."
            )
        found = {}
        for at, position in clocks.items():
            assert time is not None
            source = time.source.model_copy(update={"column": position + 1})
            clock = Binding("time", source, position, self.table.headings[position].name)
            # A unit in the column's own header comes before that of the mapped time.
            logged = units_in_log(self.table, clock, "time").values()
            if position != time.position and any(map(is_unit, logged)):
                clock = replace(clock, source=source.model_copy(update={"unit": None}))
            found[TIME_OF + columns[at]] = with_unit(self.table, clock)
        return found

    @property
    def facts(self) -> dict[str, Any]:
        channels = {
            name: {
                "column": binding.header or None,
                "value": binding.source.value,
                "unit": binding.unit and binding.unit.text,
                "unit_from": binding.unit_from,
                "gain": binding.source.gain,
                "offset": binding.source.offset,
                **({"calibration": binding.calibration.name} if binding.calibration else {}),
            }
            for name, binding in self.bindings.items()
        }
        opening = self.bindings["opening"].unit if "opening" in self.bindings else None
        used = self._request().channels
        return {
            **self.table.facts,
            **({"decimal": self._mark or "."} if "separator" in self.table.facts else {}),
            "channels": channels,
            "unused_columns": [
                heading.name
                for at, heading in enumerate(self.table.headings)
                if at not in used and heading.name
            ],
            "opening_unit": opening.text if opening and is_unit(opening.text) else None,
        }

    def rows(self, with_others: bool) -> Generator[Rows, None, None]:
        empty = True
        chunks = self.table.chunks(self._request())
        if self._log.layout == "points":
            chunks = to_the_last_point(self.table, chunks, self._used)
        for chunk in ahead(chunks):
            if len(chunk.lines):
                empty = False
                yield Rows(self._table_of(chunk, with_others), chunk.done)
        if empty:
            raise InputError(f"{self.table.name}: the log is empty: it has no whole row of data.")

    def _first_cells(self, position: int) -> list[str]:
        return self._cells[position] if self._cells else []

    def _reader(self, binding: Binding, position: int) -> NumberReader | TimeReader:
        place = f"{self.table.name}, {quoted(binding.header)}"
        if binding.channel == "time" and binding.unit is None:
            return TimeReader(place, self._log.date_order)
        own_mark = self._log.decimal or proven_mark(self._first_cells(position))
        return NumberReader(
            place,
            mark=own_mark or self._mark,
            mark_is_sure=own_mark is not None,
            thousands=self._thousands,
            is_large=binding.channel == "speed" and binding.is_in(Unit("rpm")),
            missing=self._log.missing,
            unit_factor=lambda text: self._factor_in_cell(binding.channel, text),
        )

    def _factor_in_cell(self, channel: str, text: str) -> float | None:
        binding = self.bindings[channel]
        if binding.calibration:
            return 1.0 if same_unit(text, binding.logged_unit) else None
        unit = binding.unit or _FRACTION
        kind = quantity_of(channel)
        written = known_unit(text, kind) if kind else None
        if written and kind == "fraction":
            return written.factor / unit.factor
        return 1.0 if tidy(text) == tidy(unit.text) or (written and written.equals(unit)) else None

    def _request(self) -> Request:
        numeric = {at for at, heading in enumerate(self.table.headings) if heading.numeric}
        wanted = dict(self._used)
        for name, binding in (self.bindings | self._clocks).items():
            reader = self._readers.get(name)
            if not (isinstance(reader, NumberReader) and reader.mark and reader.mark == self._mark):
                numeric -= {binding.position}
            for at in (binding.position, binding.unit_column):
                if at is not None:
                    wanted.setdefault(at, binding.channel)
        return Request(wanted, frozenset(numeric), self._mark or ".", self.has_own_clocks)

    def _table_of(self, chunk: Chunk, with_others: bool) -> pa.Table:
        count, problems = len(chunk.lines), Problems()
        faults = {row: [defect] for row, defect in chunk.defects.items()}
        columns: dict[str, Any] = {}
        for key, binding in (self.bindings | self._clocks).items():
            with problems.collect():
                columns[key] = self._channel(key, binding, chunk, faults)
        problems.raise_if_any()
        defects = pa.nulls(count, pa.string())
        if faults:
            texts = ["; ".join(faults[row]) if row in faults else None for row in range(count)]
            defects = pa.array(texts, pa.string())
        columns = {"source_line": chunk.lines, "defect": defects, **columns}
        arrays = [pa.array(column) for column in columns.values()]
        fields = list(map(_field, columns, arrays))
        for at in sorted(chunk.columns.keys() - self._used.keys()) if with_others else ():
            if (heading := self.table.headings[at]).name:
                arrays.append(self._as_logged(chunk, at))
                taken = heading.name in (*CHANNELS, *(field.name for field in fields))
                name = f"{heading.name} (column {at + 1})" if taken else heading.name
                unit = {"unit": heading.unit} if heading.unit else None
                fields.append(pa.field(name, arrays[-1].type, metadata=unit))
        return pa.table(arrays, schema=pa.schema(fields))

    def _channel(
        self, key: str, binding: Binding, chunk: Chunk, faults: dict[int, list[str]]
    ) -> Any:
        name, source, count = binding.channel, binding.source, len(chunk.lines)
        if name in LABEL_CHANNELS:
            if binding.position is None:
                return pa.repeat(_labels(pa.array([source.value]))[0], count)
            return _labels(chunk.columns[binding.position])
        if binding.position is None:
            return _converted(binding, np.full(count, source.value, float))
        cells = chunk.columns[position := binding.position]
        if pa.types.is_timestamp(cells.type) and name != "time":
            raise InputError(
                f"{self.table.name}, {quoted(binding.header)}: these are dates, not {name}."
            )
        parsed = self._read(key, cells, chunk)
        binding = self.bindings.get(key, binding)
        units = chunk.units.get(position)
        if binding.unit_column is not None:
            units = chunk.columns[binding.unit_column]
        if units is not None:
            parsed = in_one_unit(parsed, units, binding, self._logged_unit(binding))
        if binding.calibration:
            parsed = calibrated(parsed, binding.calibration, name not in self._log.unscreened)
        for row, fault in parsed.faults.items():
            if row not in chunk.defects:
                faults.setdefault(row, []).append(f"{name}, {quoted(binding.header)}: {fault}")
        values = parsed.values
        if chunk.defects:
            for row in chunk.defects:
                if np.isnan(values[row]) and key == name and not self.table.takes_turns:
                    faults[row].append(f"{name} is missing")
            # The cells of such a row may stand under the wrong names.
            values = np.where(np.isin(np.arange(count), list(chunk.defects)), np.nan, values)
        return _converted(binding, values)

    def _logged_unit(self, binding: Binding) -> str:
        """The unit that the log has for most of a column, or for its beginning."""
        if binding.unit_column is not None:
            return usual_unit(self.table, binding.unit_column)
        return self.table.headings[binding.position or 0].unit

    def _read(self, name: str, cells: pa.Array, chunk: Chunk) -> Parsed:
        parsed = self._readers[name].read(cells, chunk.lines)
        if name == "efficiency" and self._scale_is_open and self._settle_scale(parsed.values):
            return self._readers[name].read(cells, chunk.lines)
        return parsed

    def _settle_scale(self, values: Array) -> bool:
        """Whether an efficiency is in per cent shows in its size. True if its unit changed."""
        binding = self.bindings["efficiency"]
        sizes = np.abs(values * binding.source.gain + binding.source.offset)
        sizes = sizes[(sizes > 0) & (sizes < 1e6) & ~is_code(values)]
        if not sizes.size or binding.unit_from == "campaign":
            return False
        self._scale_is_open = False
        stated, is_large = binding.unit, bool(np.median(sizes) > 1.5)
        unit = stated or (_PER_CENT if is_large else _FRACTION)
        # A spreadsheet shows 0.85 as 85 %, so its header may say % above fractions.
        if stated and stated.equals(_PER_CENT) and sizes.max() <= 1:
            unit = _FRACTION
            self.table.warn(
                "efficiency_scale",
                f"{quoted(binding.header)} is said to be in per cent, but never exceeds 1, so it "
                "was read as a fraction. State its unit in the campaign file.",
            )
        elif stated is None and is_large:
            self.table.assume("efficiency_scale", "the efficiency is in per cent, by its size.")
        if unit is not stated:
            self.bindings["efficiency"] = replace(binding, unit=unit, unit_from="size")
        return unit is not stated

    def _as_logged(self, chunk: Chunk, position: int) -> pa.Array:
        cells = chunk.columns[position]
        if not self.table.headings[position].numeric:
            return cells
        if not pa.types.is_string(cells.type):
            return cells.cast(pa.float64(), safe=False)
        mark = self._log.decimal or proven_mark(self._first_cells(position)) or self._mark or "."
        reader = NumberReader(self.table.name, mark, thousands=True, unit_factor=lambda unit: 1.0)
        return pa.array(reader.read(cells, chunk.lines).values, from_pandas=True)


def _converted(binding: Binding, values: Array) -> Array:
    source, unit = binding.source, binding.unit or _FRACTION
    if binding.channel == "efficiency" and binding.position is None and binding.unit is None:
        unit = _PER_CENT if values[0] * source.gain + source.offset > 1.5 else _FRACTION
    return binding.scaled(values, unit)


def _field(name: str, values: pa.Array) -> pa.Field:
    """A missing reading is NaN, and a column that cannot be null is written faster."""
    kind = quantity_of(name)
    unit = {"unit": EXAMPLES[kind][0]} if kind else None
    return pa.field(name, values.type, pa.types.is_string(values.type), unit)


def _labels(cells: pa.Array) -> pa.Array:
    """Labels as text. 12.0 is how a spreadsheet or pandas writes the label 12."""
    texts = cells.cast(pa.string())
    coded = texts.dictionary_encode()
    names = pc.utf8_trim_whitespace(coded.dictionary)
    names = pc.replace_substring_regex(names, r"^(-?[0-9]+)[.,]0$", r"\1")
    is_blank = pc.is_in(pc.utf8_lower(names), pc.utf8_lower(_NO_LABEL))
    names = pc.if_else(is_blank, None, names)
    return texts if names.equals(coded.dictionary) else names.take(coded.indices)
