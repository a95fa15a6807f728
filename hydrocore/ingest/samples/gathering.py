"""Adding each sample to the sums of its point."""

import re
from itertools import pairwise

import numpy as np
import pyarrow as pa

from hydrocore.campaign.logs import Steady
from hydrocore.errors import InputError
from hydrocore.ingest.limits import MAX_POINTS_FROM_SAMPLES
from hydrocore.ingest.samples.points import DIFFERENCES
from hydrocore.ingest.samples.sums import Sums
from hydrocore.ingest.samples.timeline import Indices, Samples, Tally, Timeline
from hydrocore.ingest.table import LogTable

_OWN_LINE = re.compile(r"(?:^|; )(?:[^\";]*, )?line (\d+): ")


class Gathering:
    def __init__(self, name: str, timeline: Timeline, settings: Steady, keeps_rows: bool) -> None:
        """With `keeps_rows`, each point remembers which rows of the log are its own."""
        self._keeps_rows = keeps_rows
        self._name, self._labels, self._settings = name, timeline.labels, settings
        self.channels = list(timeline.channels)
        pairs = {name: pair for name, pair in DIFFERENCES.items() if {*pair} <= {*self.channels}}
        self._pairs = [[*map(self.channels.index, pair)] for pair in pairs.values()]
        self.channels += pairs
        self.points: dict[int, Sums] = {}
        self._beginnings: dict[int, float] = {}
        self._broken, self._first_defect = Tally(), ""

    def add(self, samples: Samples, numbers: Indices) -> None:
        defects = samples.texts["defect"]
        if defects.null_count < len(defects):
            self._count_defects(samples.lines[defects.is_valid().to_numpy()], defects.drop_null())
        order = np.argsort(numbers, kind="stable")
        edges = np.flatnonzero(np.diff(numbers[order], prepend=-1, append=-2))
        for start, stop in pairwise(edges.tolist()):
            number, rows = int(numbers[order[start]]), order[start:stop]
            if self._settings.settle_s:
                began = self._beginnings.setdefault(number, samples.time[rows[0]])
                rows = rows[samples.time[rows] >= began + self._settings.settle_s]
            if len(rows):
                self._add_to(number, samples, rows)

    def _count_defects(self, lines: Indices, texts: pa.ChunkedArray) -> None:
        """A record that was put together from several rows names the line of each of its faults."""
        first = texts[0].as_py()
        if _OWN_LINE.search(first):
            lines = np.array([n for t in texts.to_pylist() for n in _OWN_LINE.findall(t)], np.int64)
        else:
            first = f"line {lines[0]}: {first}"
        self._broken.add(np.unique(lines))
        self._first_defect = self._first_defect or first

    def _add_to(self, number: int, samples: Samples, rows: Indices) -> None:
        first = int(rows[0])
        if number not in self.points:
            labels = {name: samples.texts[name][first].as_py() for name in self._labels}
            self.points[number] = Sums(int(samples.lines[first]), samples.time[first], labels)
        if len(self.points) > MAX_POINTS_FROM_SAMPLES:
            raise InputError(
                f"{self._name}: its samples fall into more than {MAX_POINTS_FROM_SAMPLES:,} "
                "points, the limit. Do not map a sample counter as point."
            )
        if self._keeps_rows:
            starts = np.flatnonzero(np.diff(rows, prepend=-2) > 1)
            ends = np.append(starts[1:], len(rows)) - 1
            spans = np.column_stack([rows[starts], rows[ends] + 1])
            self.points[number].spans.append(samples.first + spans)
        taken = slice(first, first + len(rows)) if rows[-1] - first < len(rows) else rows
        values = samples.values[:, taken]
        if self._pairs:
            values = np.vstack(
                [values, *(values[one] - values[other] for one, other in self._pairs)]
            )
        self.points[number].add(samples.time[taken], values, self._settings.spike_factor)

    def long_enough(self, fewest: int) -> list[Sums]:
        shortest = self._settings.min_duration_s or 0.0
        return [
            point
            for _, point in sorted(self.points.items())
            if point.samples >= fewest and point.end - point.start >= shortest
        ]

    def report(self, table: LogTable) -> None:
        if self._broken.count:
            table.warn(
                "unreadable_samples",
                f"what could not be read on {self._broken} was left out of the means. "
                f"On {self._first_defect}.",
            )
