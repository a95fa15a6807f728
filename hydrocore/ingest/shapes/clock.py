"""Channels that were sampled at different moments, brought onto one clock."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from hydrocore.campaign.logs import is_sensor
from hydrocore.errors import InputError
from hydrocore.ingest.table import Lines
from hydrocore.physics.arrays import Array

Indices = NDArray[np.int64]

HELD = (
    "its channels have different time bases. They are put on that of {base}; each keeps a "
    "reading until its next one."
)
_ARRAYS = ("rows", "times", "lines", "order")
_EARLY = 0.1  # of a step: a reading that comes this much before a record still belongs to it
_LATE = 1.5  # steps, after which a reading has been missed


@dataclass(frozen=True)
class Series:
    """When and where the readings of one channel were logged."""

    file: str
    channel: str
    rows: Indices  # in the table of its file
    times: Array
    lines: Lines
    order: Array  # what readings are matched by: their times, or else their lines

    @cached_property
    def step(self) -> float:
        steps = np.diff(self.order)
        return float(np.quantile(steps, 0.5, method="lower")) if steps.size else np.inf

    def take(self, index: Indices) -> "Series":
        return replace(self, **{name: getattr(self, name)[index] for name in _ARRAYS})


def readings_at(times: Array, step: float, records: Array, records_step: float) -> Indices:
    """Which reading each record has, or -1: its first, or else the last one, until one is due."""
    if not len(times):
        return np.full(len(records), -1)
    times = times + _EARLY * records_step
    ends = np.append(records[1:], np.inf)
    ends = np.where(ends - records <= _LATE * records_step, ends, records + records_step)
    following = np.searchsorted(times, records)
    padded = np.concatenate([[-np.inf], times, [np.inf]])
    last, coming = padded[following], padded[following + 1]
    with np.errstate(invalid="ignore"):
        is_current = (coming - last <= _LATE * step) | (last + step >= ends)
    return np.where(coming < ends, following, np.where(is_current, following - 1, -1))


def held(
    values: pa.Array, times: Array, step: float, wanted: Array, at_step: float, channel: str = ""
) -> pa.Array:
    """`values` on the clock `wanted`, whose step is `at_step`; null where there is no reading."""
    index = readings_at(times, step, wanted, at_step)
    if is_sensor(channel):
        index = _not_held(index, times, wanted, at_step)
    return values.take(pa.array(index, mask=index < 0))


def _not_held(index: Indices, times: Array, records: Array, records_step: float) -> Indices:
    """Each reading in its first record alone. Held, it would put steps into a sensor's spectrum."""
    is_fresh = np.append(times, np.inf)[index] + _EARLY * records_step >= records
    return np.where(is_fresh, index, -1)


def in_order(channels: Mapping[str, Series], labels: Mapping[str, Series]) -> dict[str, Series]:
    """Each series sorted, and with the `order` by which they can all be matched."""
    steps = {name: np.diff(series.times) for name, series in channels.items()}
    is_timed = all(np.isfinite(series.times).all() for series in channels.values())
    every = {**channels, **labels}
    if not (is_timed and all((step > 0).all() or (step < 0).all() for step in steps.values())):
        if _take_turns(list(channels.values())):
            return {name: replace(s, order=s.lines.astype(float)) for name, s in every.items()}
        for series in channels.values():
            _check_rises(series)
    timed = {name: s.take(np.flatnonzero(np.isfinite(s.times))) for name, s in every.items()}
    timed = {name: s.take(np.argsort(s.times, kind="stable")) for name, s in timed.items()}
    _check_spans([timed[name] for name in channels])
    return {
        name: s if name in labels else replace(s, order=_spread(s.times))
        for name, s in timed.items()
    }


def _take_turns(channels: Sequence[Series]) -> bool:
    """Whether the channels share one clock, and their rows stand in its order."""
    lines = np.concatenate([series.lines for series in channels])
    times = np.concatenate([series.times for series in channels])
    order = np.argsort(lines, kind="stable")
    lines, steps = lines[order], np.diff(times[order])
    own_restarts = max(np.count_nonzero(np.diff(series.times) < 0) for series in channels)
    overlap = max(s.lines[0] for s in channels) <= min(s.lines[-1] for s in channels)
    return bool(
        len({series.file for series in channels}) == 1
        and overlap
        and not (np.abs(steps[np.diff(lines) == 0]) > 0).any()
        and np.count_nonzero(steps < 0) <= own_restarts
    )


def _check_rises(series: Series) -> None:
    known = np.flatnonzero(np.isfinite(series.times))
    falls = known[1:][np.diff(series.times[known]) < 0]
    if falls.size or not known.size:
        raise InputError(
            f"{series.file}, line {series.lines[falls[0] if falls.size else 0]}: the time of "
            f"{series.channel} is missing or goes back, so its readings cannot be matched with "
            "those of the other channels. Give each run a log of its own."
        )


def _check_spans(channels: Sequence[Series]) -> None:
    """Clocks in different units, or from different days, would match the wrong readings."""
    longest = max(channels, key=lambda series: len(series.times))
    start, end = longest.times[[0, -1]]
    for series in channels:
        first, last = series.times[[0, -1]]
        is_apart = first > end or last < start - series.step
        if len(series.times) > 8 and (is_apart or series.step > end - start):
            raise InputError(
                f"{series.file}: the times of {series.channel} run from {first:g} to {last:g} s, "
                f"and those of {longest.channel} from {start:g} to {end:g} s, so their readings "
                "cannot be matched. Check the unit and the origin of each clock."
            )


def _spread(times: Array) -> Array:
    """Readings with one stamp, as from a clock in whole seconds, share that stamp's while."""
    stamps, firsts, counts = np.unique(times, return_index=True, return_counts=True)
    if len(stamps) == len(times):
        return times
    tick = np.diff(stamps).min() if len(stamps) > 1 else 1.0
    place = np.arange(len(times)) - np.repeat(firsts, counts)
    return np.asarray(times + tick * place / np.repeat(counts, counts))


def common_clock(channels: Mapping[str, Series], origin: float) -> tuple[str, Series]:
    """The fastest channel, and a record for each of its readings and for those that it misses."""
    fastest = min(series.step for series in channels.values())
    # A slower clock would lose some of a pressure sensor's samples.
    of_sensors = (series.step for name, series in channels.items() if is_sensor(name))
    slowest = min([1.2 * fastest, *(1.001 * step for step in of_sensors)])

    def turn(name: str) -> tuple[float, float]:
        """Of equally fast channels, the one that comes first in each round leads."""
        series = channels[name]
        return round(((series.order[0] - origin) / series.step + _EARLY) % 1, 3), series.lines[0]

    name = min(
        (name for name, series in channels.items() if series.step <= slowest),
        key=turn,
    )
    records, step = channels[name], channels[name].step
    for series in sorted(channels.values(), key=lambda series: series.step):
        moments = series.order + _EARLY * (step if np.isfinite(step) else 0)
        edges = np.concatenate([[-np.inf], records.order, [np.inf]])
        after = np.searchsorted(edges, moments, side="right")
        is_alone = moments - edges[after - 1] >= step
        is_alone &= edges[after] - edges[after - 1] > _LATE * step
        if is_alone.any():
            records = _merged(records, series.take(np.flatnonzero(is_alone)))
    return name, records


def _merged(first: Series, second: Series) -> Series:
    arrays: dict[str, Any] = {n: np.append(getattr(first, n), getattr(second, n)) for n in _ARRAYS}
    both = replace(first, **arrays)
    return both.take(np.argsort(both.order, kind="stable"))


def matched(series: Series, records: Series, step: float, beginnings: Array) -> Indices:
    """Which reading each record has. None is taken across the `beginnings` of points."""
    steps = np.diff(series.order)
    # A channel that reports only its changes has no regular step, so its long pauses count.
    own_step = float(np.quantile(steps, 0.9, method="higher")) if steps.size else np.inf
    index = readings_at(series.order, own_step, records.order, step)
    if is_sensor(series.channel):
        return _not_held(index, series.order, records.order, step)
    if len(series.order) < 2:  # a single reading holds throughout
        return index
    taken_in, points = (
        np.searchsorted(beginnings, each.order + _EARLY * step, side="right")
        for each in (series, records)
    )
    taken_in = np.append(taken_in, -1)
    is_foreign = (index >= 0) & (taken_in[index] != points)
    following = np.where(taken_in[index + 1] == points, index + 1, -1)
    return np.where(is_foreign, following, index)


def latest(series: Series, records: Series, step: float) -> Indices:
    """The label that holds at each record: the one written with it, or the last before."""
    return readings_at(series.order, np.inf, records.order, step)
