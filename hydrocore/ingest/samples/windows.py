"""Which point each sample belongs to: by its label, by stated times, or by steadiness."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor

import numpy as np
import pyarrow.compute as pc

from hydrocore.campaign.logs import Steady
from hydrocore.errors import InputError
from hydrocore.ingest.parquet_form import Rows
from hydrocore.ingest.samples.noise import Signal
from hydrocore.ingest.samples.steady import Search
from hydrocore.ingest.samples.timeline import Indices, Samples, Span, Timeline, filled
from hydrocore.ingest.samples.wandering import with_whole_holds
from hydrocore.physics.arrays import Array, Mask
from hydrocore.physics.loads import LOADS

# The number of each sample's point, from 0; -1 for a sample that is in none.
Assignment = Callable[[Samples], Indices]

SPEEDS = ("speed", "n11", "n_ed")
# These wander, or follow from the others, so they do not mark a new point.
_UNWATCHED_CHANNELS = (
    *("water_temperature", "barometric_pressure", "air_content", "friction_torque"),
    *LOADS,
    *("inlet_temperature", "outlet_temperature"),
)
_BLOCK_S = 0.1  # a rig does not settle faster, so faster samples are averaged for the search
_FEWEST_BLOCKS = 400
_SECTION_BLOCKS = 80_000
_LONGEST_MINIMUM_S = 4.0


class ByLabel:
    """A point is a run of samples with one label. Samples without a label are in no point."""

    def __init__(self, labels: Sequence[str], ignored: Sequence[str]) -> None:
        self._labels, self._ignored = labels, ignored
        self._numbers: dict[str, int] = {}
        self._interleaved: bool | None = None
        self._last: str | None = None
        self._count = 0
        self.returning: list[str] = []  # labels that come back after another

    def __call__(self, samples: Samples) -> Indices:
        point = samples.texts["point"].combine_chunks()
        keys = point
        if "series" in self._labels:
            series = samples.texts["series"].combine_chunks().fill_null("")
            keys = pc.binary_join_element_wise(point, series, "\n")
        # A label is held for many samples, so the work is done on its runs.
        held = pc.run_end_encode(keys)
        coded, counts = held.values.dictionary_encode(), np.diff(held.run_ends, prepend=0)
        names = coded.dictionary.to_pylist()
        wanted = np.array(
            [name.partition("\n")[0] not in self._ignored for name in names] + [False]
        )
        codes = coded.indices.fill_null(-1).to_numpy()
        labelled = wanted[codes]
        starts = np.flatnonzero(np.diff(codes[labelled], prepend=-1))
        lengths = np.add.reduceat(counts[labelled], starts)
        if self._interleaved is None and len(starts):
            self._interleaved = len(starts) > 2 * len(names) and bool(np.median(lengths) < 3)
        numbers = np.full(len(codes), -1)
        found = [self._number(names[code]) for code in codes[labelled][starts]]
        numbers[labelled] = np.repeat(found, np.diff(starts, append=labelled.sum()))
        return np.repeat(numbers, counts)

    def _number(self, key: str) -> int:
        seen = key in self._numbers
        if not (seen and (self._interleaved or key == self._last)):
            self.returning += [key.partition("\n")[0]] * seen
            self._numbers[key], self._count = self._count, self._count + 1
        self._last = key
        return self._numbers[key]


def by_times(windows: Sequence[Sequence[float]]) -> Assignment:
    starts, ends = np.array(windows, float).T
    return lambda samples: _within(samples.time, starts, ends)


class BySteadiness:
    """A point is a steady stretch. The log is searched section by section, in a second thread."""

    def __init__(self, name: str, timeline: Timeline, settings: Steady) -> None:
        if not timeline.is_in_order:
            raise InputError(
                f"{name}: its samples are not in the order of their times. Sort them, or map point."
            )
        self._timeline, self._settings = timeline, settings
        watched = settings.channels or [
            name for name in timeline.channels if name not in _UNWATCHED_CHANNELS
        ]
        self._watched = list(dict.fromkeys([*watched, *settings.tolerance]))
        self._size = 1
        if timeline.has_clock:
            size = min(round(_BLOCK_S / timeline.step), timeline.expected_rows // _FEWEST_BLOCKS)
            self._size = max(size, 1)
        self._left = np.empty((len(self._watched) + _Block.VALUES, 0))
        self._searching: deque[Future[tuple[Array, float]]] = deque()
        self._found = np.empty((0, 3))  # the first sample, the last and the duration of each
        self._settled = 0.0  # the samples before this one have their point

    def search(self, groups: Iterable[Rows]) -> None:
        """Returns once the log is read. The points can be averaged while its end is searched."""
        thread = ThreadPoolExecutor(1)
        try:
            for section, is_last in _sections(
                self._timeline.read(groups, self._watched), self._size
            ):
                if self._searching and not is_last:
                    self._take_result()
                self._searching.append(thread.submit(self._search, section, is_last))
        finally:
            thread.shutdown(wait=False)

    def __call__(self, samples: Samples) -> Indices:
        count = len(samples.time)
        while self._settled < samples.first + count:
            self._take_result()
        # Outside and inside take turns from one edge to the next.
        edges = (self._found[:, :2] + [0, 1]).ravel().astype(np.int64)
        numbers = np.full(len(edges) + 1, -1)
        numbers[1::2] = np.arange(len(self._found))
        cuts = np.clip(edges - samples.first, 0, count)
        return np.repeat(numbers, np.diff(cuts, prepend=0, append=count))

    def pauses(self) -> list[int]:
        """The stretches that are much shorter than this log's usual hold, and were not meant."""
        if self._settings.min_duration_s is not None or not len(self._found):
            return []
        starts, ends, durations = self._found.T
        usual = np.quantile(durations, 0.5, weights=ends - starts + 1, method="inverted_cdf")
        shortest = min(usual / 4, _LONGEST_MINIMUM_S if self._timeline.has_clock else 0)
        return [int(number) for number in np.flatnonzero(durations < shortest)]

    def _take_result(self) -> None:
        found, self._settled = self._searching.popleft().result()
        self._found = np.vstack([self._found, found])

    def _search(self, section: Array, is_last: bool) -> tuple[Array, float]:
        blocks, found = np.hstack([self._left, section]), []
        shortest = max(-(-self._settings.min_samples // self._size), 6 if self._size > 1 else 0)
        spans = _steady_spans(blocks, self._watched, self._settings, shortest)
        # The last stretch may go on in the next section, so it is searched again with that.
        cut = blocks.shape[1]
        if not is_last:
            cut = max(spans[-1][0] if spans else 0, cut - _SECTION_BLOCKS)
        for start, stop in spans:
            if start < cut:
                first, last = blocks[:, start], blocks[:, min(stop, cut) - 1]
                duration = last[_Block.TIME] - first[_Block.TIME]
                found.append([first[_Block.FIRST], last[_Block.LAST], duration])
        self._left = blocks[:, cut:].copy()
        return np.reshape(found, (-1, 3)), np.inf if is_last else blocks[_Block.FIRST, cut]


def _within(places: Array, starts: Array, ends: Array) -> Indices:
    numbers = np.searchsorted(starts, places, side="right") - 1
    return np.where(places <= np.append(ends, -np.inf)[numbers], numbers, -1)


class _Block:
    """What the rows of an array of blocks hold: a block's first and last sample, and so on."""

    FIRST, LAST, TIME, BREAK, VALUES = range(5)


def _sections(log: Iterable[Samples], size: int) -> Iterator[tuple[Array, bool]]:
    """Means over blocks of `size` samples, in sections, and whether each is the last."""
    waiting: list[Array] = []
    for samples in log:
        if sum(part.shape[1] for part in waiting) >= _SECTION_BLOCKS:
            yield np.hstack(waiting), False
            waiting = []
        count, breaks = len(samples.time), samples.breaks | _series_changes(samples)
        starts = np.arange(0, max(count - size // 2, 1), size)
        starts = np.union1d(starts, np.flatnonzero(breaks)) if breaks.any() else starts
        stops = np.append(starts[1:], count)
        values = samples.values
        if size > 1:
            values = _block_means(values, starts, stops - starts)
        where = [samples.first + starts, samples.first + stops - 1, samples.time[starts]]
        waiting.append(np.vstack([*where, breaks[starts], values]))
    yield np.hstack(waiting), True


def _block_means(values: Array, starts: Indices, counts: Indices) -> Array:
    sums = np.add.reduceat(values, starts, axis=1)
    if not np.isnan(sums).any():
        return np.asarray(sums / counts)
    known = ~np.isnan(values)
    sums = np.add.reduceat(np.where(known, values, 0.0), starts, axis=1)
    with np.errstate(invalid="ignore"):
        return np.asarray(sums / np.add.reduceat(known, starts, axis=1, dtype=float))


def _series_changes(samples: Samples) -> Mask:
    if "series" not in samples.texts.column_names:
        return np.zeros(len(samples.time), bool)
    codes = samples.texts["series"].combine_chunks().dictionary_encode().indices
    series = filled(codes.to_numpy(zero_copy_only=False).astype(float))
    return np.asarray(np.diff(series, prepend=series[0]) != 0)


def _steady_spans(
    blocks: Array, channels: Sequence[str], settings: Steady, shortest: int
) -> list[Span]:
    values = dict(zip(channels, blocks[_Block.VALUES :], strict=True))
    running = np.ones(blocks.shape[1], bool)
    if speed := next((name for name in SPEEDS if name in values), None):
        size = np.abs(filled(values[speed]))
        running = size >= 0.02 * np.quantile(size, 0.99)
    signals = [Signal(row, running, settings.tolerance.get(name)) for name, row in values.items()]

    def search(signals: Sequence[Signal]) -> list[Span]:
        breaks = blocks[_Block.BREAK] > 0
        return Search(signals, running, shortest, settings.noise_factor).steady_spans(breaks)

    return with_whole_holds(signals, search)
