"""LabVIEW measurement files: delimited text below a header of keys and values."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pyarrow as pa

from hydrocore.errors import InputError
from hydrocore.ingest.numbers import NumberReader
from hydrocore.ingest.readers.delimited import DelimitedTable, first_lines
from hydrocore.ingest.readers.layout import HeaderLayout, layout_below
from hydrocore.ingest.readers.lvm_text import TIME, LvmText, Segment
from hydrocore.ingest.readers.splitting import Splitter
from hydrocore.ingest.shapes.clock import HELD, held
from hydrocore.ingest.table import Chunk, Chunks, Lines, LogColumn, LogTable, Request
from hydrocore.ingest.units import tidy
from hydrocore.physics.arrays import Array
from hydrocore.text import quoted


class LvmTable(DelimitedTable):
    def __init__(self, text: LvmText, splitter: Splitter, layout: HeaderLayout) -> None:
        super().__init__(text, splitter, layout)
        self._source, self._first = text, text.segments[0]
        self._clocks = [at for at, heading in enumerate(self.headings) if heading.name == TIME]
        self.headings = [
            replace(heading, unit=self._first.text("Y_Unit_Label", at))
            for at, heading in enumerate(self.headings)
        ]
        for at in self._clocks:
            self.headings[at] = LogColumn(TIME if at == 0 else f"{TIME} {at + 1}", "s")
        self.clock = 0
        self.decimal = "," if self._first.text("Decimal_Separator", 1) == "," else "."
        self.facts["format"] = "lvm"

    def chunks(self, request: Request) -> Chunks:
        measured = [at for at in request.channels if at not in self._clocks] or [1]
        own_clocks = {self._clock_of(at) for at in measured}
        clocks_differ = any(len({row[at] for at in own_clocks}) > 1 for row in self.sample)
        timings_differ = any(_differ(segment, measured) for segment in self._source.segments)
        if clocks_differ or (timings_differ and len(self._clocks) == 1):
            yield self._on_one_clock(request, measured)
            return
        clock, checked = _Clock(measured[0]), 0
        for chunk in super().chunks(request):
            segments = self._source.segments
            self._check(segments[checked:], measured, in_step=True)
            checked, times = len(segments), chunk.columns[min(own_clocks)]
            if self._first.text("X_Columns", 1) == "No":
                times = pa.array(clock.times(chunk.lines, segments))
            yield replace(chunk, columns={**chunk.columns, 0: times})

    def _check(self, segments: Sequence[Segment], measured: Sequence[int], in_step: bool) -> None:
        for segment in segments:
            place = f"{self.name}, line {segment.line}"
            for at in measured:
                name, unit = self._first.text(TIME, at), self._first.text("Y_Unit_Label", at)
                own_name, own_unit = segment.text(TIME, at), segment.text("Y_Unit_Label", at)
                if own_name != name or tidy(own_unit) != tidy(unit):
                    raise InputError(
                        f"{place}: the columns or their units change in this segment, from "
                        f"{quoted(f'{name} [{unit}]')} to {quoted(f'{own_name} [{own_unit}]')}. "
                        "Give each part a file of its own."
                    )
            if in_step and _differ(segment, measured):
                raise InputError(
                    f"{place}: the channels' clocks change in this segment, and no longer agree "
                    "in X0 and Delta_X. Give each part a file of its own."
                )

    def _clock_of(self, column: int) -> int:
        return max(at for at in self._clocks if at <= column)

    def _on_one_clock(self, request: Request, measured: Sequence[int]) -> Chunk:
        """A row then holds readings of different moments, so the log must be read whole."""
        chunks = list(super().chunks(replace(request, plain=frozenset(), ragged=True)))
        self._check(self._source.segments, measured, in_step=False)
        lines = np.concatenate([chunk.lines for chunk in chunks])
        if broken := [chunk.lines[row] for chunk in chunks for row in chunk.defects]:
            raise InputError(f"{self.name}, line {broken[0]}: the row has too many cells.")
        signals = {}
        for at in measured:
            values = pa.concat_arrays([chunk.columns[at] for chunk in chunks])
            taken = np.flatnonzero(values.to_numpy(zero_copy_only=False) != "")
            if len(self._clocks) > 1:
                cells = pa.concat_arrays([chunk.columns[self._clock_of(at)] for chunk in chunks])
                times = NumberReader(self.name, self.decimal).read(cells, lines).values
            else:
                times = _Clock(at).times(lines, self._source.segments, taken)
            taken = taken[np.isfinite(times[taken])]
            steps = np.diff(times[taken])
            if not steps.size or steps.min() <= 0:
                name = quoted(self.headings[at].name)
                raise InputError(f"{self.name}: the times of {name} are missing or do not rise.")
            signals[at] = (values.take(taken), times[taken], float(np.median(steps)), taken)
        base = min(signals, key=lambda at: signals[at][2])
        self.assume("time_bases", HELD.format(base=quoted(self.headings[base].name)))
        _, wanted, step, taken = signals[base]
        columns = {
            at: held(*signal[:3], wanted, step, request.channels.get(at, ""))
            for at, signal in signals.items()
        }
        return Chunk(lines[taken], columns | dict.fromkeys(self._clocks, pa.array(wanted)), 1.0)


class _Clock:
    """The times of a channel that has no column for them, from the header of each segment."""

    def __init__(self, column: int) -> None:
        self._column = column
        self._segment: Segment | None = None
        self._start, self._count = 0.0, 0

    def times(
        self, lines: Lines, segments: Sequence[Segment], filled: Lines | None = None
    ) -> Array:
        """`filled` are the rows with a reading, for a channel that ends before its segments do."""
        numbers = np.searchsorted([segment.line for segment in segments], lines, side="right") - 1
        times = np.empty(len(lines))
        for number, first, count in zip(*np.unique(numbers, True, False, True), strict=True):
            segment = segments[number]
            if segment is not self._segment:
                self._start, self._count, self._segment = self._start_of(segment), 0, segment
            step = segment.number("Delta_X", self._column)
            times[first : first + count] = self._start + step * (self._count + np.arange(count))
            if filled is not None:
                last = filled[np.searchsorted(filled, first + count) - 1] if filled.size else first
                count = max(last + 1 - first, 0)
            self._count += count
        return times

    def _start_of(self, segment: Segment) -> float:
        """By X0 where that has moved on, else by the date and time, else after the last row."""
        start, last, at = segment.number("X0", self._column), self._segment, self._column
        if last is None:
            return start
        if moved := start - last.number("X0", at):
            return self._start + moved if moved > 0 else start
        after_last = self._start + self._count * last.number("Delta_X", at)
        by_stamp = self._start + segment.stamp(at) - last.stamp(at)
        return by_stamp if by_stamp > after_last else after_last


def _differ(segment: Segment, columns: Sequence[int]) -> bool:
    return len({(segment.text("X0", at), segment.text("Delta_X", at)) for at in columns}) > 1


def open_lvm(text: LvmText) -> LogTable:
    lines = first_lines(text)
    if not text.segments:
        raise InputError(f"{text.name}: this LabVIEW file has no row of names, with {TIME}.")
    splitter = Splitter(text.separator)
    rows = [(line, cells) for line, cells in splitter.rows(lines, 1) if "".join(cells).strip()]
    layout = layout_below(text.name, rows, 0)
    # LabVIEW leaves out the cells of channels that have ended, and never shifts the others.
    if sum(heading.name == TIME for heading in layout.headings) > 1:
        layout = replace(layout, filled=2)
    return LvmTable(text, splitter, layout)
