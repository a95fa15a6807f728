"""LabVIEW's binary TDMS files."""

from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa

from hydrocore.errors import InputError, suggestion
from hydrocore.ingest.limits import check_width
from hydrocore.ingest.readers.tdms_file import extent_of, history_of, opened
from hydrocore.ingest.readers.tdms_signal import Signal
from hydrocore.ingest.shapes.clock import HELD, held
from hydrocore.ingest.table import CHUNK_ROWS, Chunk, Chunks, LogColumn, LogTable, Request
from hydrocore.text import listed, quoted

_NOTHING = pa.array([], pa.string())


class TdmsTable(LogTable):
    def __init__(self, path: Path, name: str, group: str | None) -> None:
        super().__init__(name)
        self._path, self._extent = path, extent_of(path)
        history = history_of(path, name, self._extent.size)
        with opened(path, name, self._extent.size) as file:
            groups = [found.name for found in file.groups()]
            if group is not None and group not in groups:
                hint = suggestion(group, groups) or f" It has {listed([*map(quoted, groups)])}."
                raise InputError(f"{name}: there is no group {quoted(group)}.{hint}")
            wanted = groups if group is None else [group]
            channels = [c for found in wanted for c in file[found].channels() if len(c)]
            if not channels:
                raise InputError(f"{name}: the log is empty: none of its channels has data.")
            check_width(name, len(channels))
            self._signals = [Signal(channel, history) for channel in channels]
            origin = min((s.stamp for s in self._signals if s.stamp is not None), default=None)
            for signal in self._signals:
                signal.set_clock(origin)
            self.keep_sample([_first_values(file, signal) for signal in self._signals] + [_NOTHING])
        grouped = len({signal.group for signal in self._signals}) > 1
        headings = [_heading(signal, grouped) for signal in self._signals]
        if any(signal.step for signal in self._signals):
            taken = any(signal.name.casefold() == "time" for signal in self._signals)
            self.clock = len(headings)
            headings.append(LogColumn("Waveform time" if taken else "Time", "s"))
        self.headings = headings
        self.facts = {"format": "tdms"}

    def chunks(self, request: Request) -> Chunks:
        used = {at: self._signals[at] for at in request.channels if at != self.clock}
        used = used or {0: self._signals[0]}
        base = min(used.values(), key=lambda signal: (signal.step or np.inf, -signal.length))
        self._check(list(used.values()), base)
        length = base.length if request.ragged else self._common_length(list(used.values()), base)
        # The other channels on the same clock go into the Parquet form too.
        signals = {
            at: signal
            for at, signal in enumerate(self._signals)
            if at in used
            or (signal.in_step_with(base) and signal.length >= length and _is_plain(signal))
        }
        with opened(self._path, self.name, self._extent.size) as file:
            for first in range(0, length, CHUNK_ROWS):
                stop = min(first + CHUNK_ROWS, length)
                read = {
                    at: _read(file, signal, base, first, stop, request.channels.get(at, ""))
                    for at, signal in signals.items()
                }
                columns = {at: values for at, (values, _) in read.items()}
                units = {at: units for at, (_, units) in read.items() if units is not None}
                if self.clock is not None:
                    times = base.times(first, stop) if base.step else np.full(stop - first, np.nan)
                    columns[self.clock] = pa.array(times)
                yield Chunk(np.arange(first, stop) + 1, columns, stop / length, units=units)

    def _check(self, used: list[Signal], base: Signal) -> None:
        for signal in used:
            place = f"{self.name}, {quoted(signal.name)}"
            if signal.problem:
                raise InputError(f"{place}: {signal.problem}. Export it with the scale applied.")
            if not (signal.in_step_with(base) or (signal.runs_forwards and base.runs_forwards)):
                raise InputError(
                    f"{place}: the clock goes back between segments, so its samples cannot be "
                    f"matched with those of {quoted(base.name)}. Give each run a file of its own."
                )
        if self._extent.zeros and not self._extent.is_cut_off:
            self.warn(
                "file_cut_off",
                f"the file ends in {self._extent.zeros:,} bytes of zero, as after a crash. All "
                "before them was read; later records may be lost.",
            )

    def _common_length(self, used: list[Signal], base: Signal) -> int:
        """The number of records to read, in samples of `base`."""
        length = min(signal.length for signal in used if signal.in_step_with(base))
        if self._extent.is_cut_off:
            self.warn(
                "file_cut_off",
                f"the file is cut off. Its {length:,} whole records were read; the rest is lost.",
            )
        elif length < base.length and base.step:
            length = base.length
        elif any(signal.length != base.length and not signal.step for signal in used):
            sizes = [f"{quoted(signal.name)} has {signal.length:,}" for signal in used]
            raise InputError(
                f"{self.name}: the channels differ in their number of samples ({listed(sizes)}), "
                "and have no wf_increment by which to match them."
            )
        if not all(signal.in_step_with(base) for signal in used):
            self.assume("time_bases", HELD.format(base=quoted(base.name)))
        return length


def _first_values(file: Any, signal: Signal) -> pa.Array:
    with suppress(Exception):  # a channel that cannot be read matters only if it is mapped
        return signal.values(file, 0, 300)
    return _NOTHING


def _is_plain(signal: Signal) -> bool:
    """Whether its values can be kept as they are, under one unit."""
    return signal.problem is None and signal.units(0, 0) is None


def _read(
    file: Any, signal: Signal, base: Signal, first: int, stop: int, channel: str
) -> tuple[pa.Array, pa.Array | None]:
    """A channel's values at these samples of `base`, and their units if those change."""
    if signal.in_step_with(base):

        def placed(cells: pa.Array) -> pa.Array:
            return pa.concat_arrays([cells, pa.nulls(stop - first - len(cells), cells.type)])

        low, high = first, stop
    else:
        wanted = base.times(first, stop)
        edges = [signal.sample_at(wanted[0]) - 2, signal.sample_at(wanted[-1]) + 3]
        low, high = map(int, np.clip(edges, 0, signal.length))

        def placed(cells: pa.Array) -> pa.Array:
            steps = float(signal.clock[2].max()), float(base.clock[2].max())
            return held(cells, signal.times(low, high), steps[0], wanted, steps[1], channel)

    units = signal.units(low, high)
    return placed(signal.values(file, low, high)), None if units is None else placed(units)


def _heading(signal: Signal, grouped: bool) -> LogColumn:
    name = f"{signal.group}::{signal.name}" if grouped else signal.name
    return LogColumn(name.strip(), signal.unit, signal.is_numeric, (signal.name.strip(),) * grouped)
