"""The samples of a log on a clock that only runs forwards."""

from collections.abc import Generator, Iterable, Sequence
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from hydrocore.campaign.logs import CHANNELS, LABEL_CHANNELS, Log
from hydrocore.ingest.parquet_form import Rows
from hydrocore.ingest.table import Lines
from hydrocore.physics.arrays import Array, Mask

Indices = NDArray[np.int64]
Span = tuple[int, int]  # start and stop

_GAP_IN_STEPS = 10
_SHORTEST_GAP_S = 1.0
_FOR_A_MESSAGE = 5


@dataclass(frozen=True)
class Samples:
    """Consecutive rows of a log."""

    first: int  # the number of rows before them
    lines: Lines
    time: Array  # in s; in samples for a log without a clock
    breaks: Mask  # the samples that follow a gap or a restart of the clock
    values: Array  # a row for each channel; NaN where there is no finite reading
    texts: pa.Table  # the labels and `defect`


class Tally:
    """How often something happened, and the first few places."""

    def __init__(self) -> None:
        self.count = 0
        self.lines: list[int] = []

    def add(self, lines: Lines) -> None:
        self.count += len(lines)
        self.lines += lines[: _FOR_A_MESSAGE - len(self.lines)].tolist()

    def __str__(self) -> str:
        more = f" and {self.count - len(self.lines):,} more" if self.count > len(self.lines) else ""
        return f"line{'s' * (self.count > 1)} {', '.join(map(str, self.lines))}{more}"


class Timeline:
    def __init__(self, first: Rows, log: Log) -> None:
        """The first rows of the log tell its channels and its rate."""
        channels = [name for name in first.table.column_names if name in CHANNELS]
        self._is_logged = "time" in channels and not log.sample_rate_hz
        self.has_clock = self._is_logged or log.sample_rate_hz is not None
        self.labels = [name for name in channels if name in LABEL_CHANNELS]
        self.channels = [name for name in channels if name not in ("time", *LABEL_CHANNELS)]
        self.clock = ["time"] * self._is_logged + self.labels  # what `read` needs besides channels
        self.columns, self._unscreened = channels, log.unscreened
        self.expected_rows = round(len(first.table) / first.done)
        self.step = 1 / (log.sample_rate_hz or 1.0)  # NaN if the clock stands still
        self._gap, self.is_in_order = np.inf, True
        if self._is_logged:
            self._measure_steps(first.table["time"].to_numpy(), log.steady.max_gap_s)
        self.turns = {name: _share_of_turns(first.table[name].to_numpy()) for name in self.channels}
        self.rows, self.gaps, self.restarts = 0, Tally(), Tally()

    def _measure_steps(self, time: Array, max_gap: float | None) -> None:
        time = time[np.isfinite(time)]
        steps = np.diff(time)
        self.is_in_order = bool(5 * (steps < 0).sum() <= np.count_nonzero(steps))
        steps = steps if self.is_in_order else np.diff(np.sort(time))
        self.step = np.nan
        if (steps > 0).any():
            gap = _GAP_IN_STEPS * float(np.quantile(steps[steps > 0], 0.9, method="lower"))
            # Steps of zero count: a clock in whole seconds may stamp ten samples alike.
            self.step = float(steps[(steps >= 0) & (steps <= gap)].mean())
            self._gap = max_gap or max(gap, _SHORTEST_GAP_S)

    def read(
        self, groups: Iterable[Rows], channels: Sequence[str]
    ) -> Generator[Samples, None, None]:
        """One pass over the log, which also counts its rows, gaps and restarts."""
        self.gaps, self.restarts = Tally(), Tally()
        texts = ["defect", *self.labels]
        first, last, shift, label = 0, np.nan, 0.0, None
        for table, _ in groups:
            count, lines = len(table), table["source_line"].to_numpy()
            values = np.empty((len(channels), count))
            for row, name in zip(values, channels, strict=True):
                np.concatenate([part.to_numpy() for part in table[name].chunks], out=row)
                if name in self._unscreened:
                    row[np.isinf(row)] = np.nan
            time: Array = np.arange(first, first + count, dtype=float) * self.step
            breaks = np.zeros(count, bool)
            if self._is_logged:
                logged = filled(table["time"].to_numpy(), last)
                steps = np.diff(logged, prepend=logged[0] if np.isnan(last) else last)
                # Samples that only changed places are no restart.
                restarts = (steps < -2 * self.step) & self.is_in_order
                gaps = (steps > self._gap) & self.is_in_order
                time, breaks, last = logged + shift, restarts | gaps, logged[-1]
                if restarts.any():
                    shifts = np.cumsum(np.where(restarts, self.step - steps, 0.0))
                    time, shift = time + shifts, shift + shifts[-1]
                self.restarts.add(lines[restarts])
                if "point" in self.labels:
                    # A logger that records point by point pauses between them, and loses nothing.
                    labels = table["point"]
                    for at in np.flatnonzero(gaps):
                        gaps[at] = labels[at].as_py() == (labels[at - 1].as_py() if at else label)
                    label = labels[-1].as_py()
                self.gaps.add(lines[gaps])
            yield Samples(first, lines, time, breaks, values, table.select(texts))
            first += count
        self.rows = first


def _share_of_turns(values: Array) -> float:
    """The share of the rows in which a channel is due: 0.1 for one that reports in every tenth."""
    pauses = np.diff(np.flatnonzero(~np.isnan(values)))
    if len(pauses) < 8 or (usual := np.median(pauses)) < 2:
        return 1.0
    regular = pauses[np.abs(pauses - usual) <= max(0.2 * usual, usual > 2)]
    return float(1 / regular.mean()) if len(regular) >= 0.8 * len(pauses) else 1.0


def filled(values: Array, before: float = np.nan) -> Array:
    """Each missing value replaced by the one before it; at the start, by the first there is."""
    known = np.isfinite(values)
    if known.all():
        return values
    if np.isnan(before):
        before = values[known][0] if known.any() else 0.0
    latest = np.maximum.accumulate(np.where(known, np.arange(len(values)), -1))
    return np.where(latest < 0, before, values[latest])


def runs(mask: Mask) -> list[Span]:
    """Start and stop of each run of True."""
    edges = np.flatnonzero(np.diff(mask, prepend=False, append=False))
    return list(zip(edges[::2].tolist(), edges[1::2].tolist(), strict=True))
