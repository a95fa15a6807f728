"""The pressure sensors of a log, point by point, so that only one point is held in memory."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict

import numpy as np
import pandas as pd

from hydrocore.campaign.logs import Log
from hydrocore.errors import InputError
from hydrocore.ingest.limits import MAX_CELLS_IN_MEMORY, MAX_SPECTRA
from hydrocore.ingest.samples.sums import Sums
from hydrocore.ingest.samples.timeline import Samples
from hydrocore.ingest.samples.waveform import analyse
from hydrocore.physics.arrays import Array


def sensor_tables(
    name: str, groups: Iterable[Samples], points: Sequence[Sums], log: Log
) -> dict[str, pd.DataFrame]:
    """`signals` and `spectra`. `groups` are the whole log, with the sensors as its channels."""
    _check_size(name, points, len(log.sensors))
    found = {}
    for row, time, values in _by_point(groups, points):
        for at, own in enumerate(values):
            found[row, at] = analyse(time, own, log.peak_to_peak_share)
    rows, sensors = np.array(sorted(found)).T
    figures, spectra = zip(*(found[key] for key in sorted(found)), strict=True)
    keys = pd.DataFrame({"row": rows, "sensor": np.array(list(log.pulsation), object)[sensors]})
    keys = keys.astype({"sensor": "str"})
    signals = pd.DataFrame(map(asdict, figures)).astype({"fault": "str"})
    repeated = keys.iloc[np.repeat(keys.index, [len(each.is_line) for each in spectra])]
    columns = {key: np.concatenate([vars(s)[key] for s in spectra]) for key in vars(spectra[0])}
    return {
        "signals": keys.join(signals),
        "spectra": repeated.reset_index(drop=True).assign(**columns),
    }


def _check_size(name: str, points: Sequence[Sums], sensors: int) -> None:
    longest = max(points, key=lambda point: point.samples)
    if longest.samples * sensors > MAX_CELLS_IN_MEMORY:
        raise InputError(
            f"{name}, line {longest.line}: this point has {longest.samples * sensors:,} samples of "
            f"pulsation, and the limit is {MAX_CELLS_IN_MEMORY:,}. Shorten it with steady.windows."
        )
    if len(points) * sensors > MAX_SPECTRA:
        raise InputError(
            f"{name}: its {len(points):,} points give {len(points) * sensors:,} spectra, and the "
            f"limit is {MAX_SPECTRA:,}. Do not map a sample counter as point."
        )


def _by_point(
    groups: Iterable[Samples], points: Sequence[Sums]
) -> Iterator[tuple[int, Array, Array]]:
    """Each point's number, times and values, as soon as its last row has been read."""
    spans = [np.vstack(point.spans) for point in points]
    firsts, stops = np.array([[own[0, 0], own[-1, 1]] for own in spans]).T
    waiting: dict[int, list[Array]] = {}
    for samples in groups:
        count = len(samples.time)
        end = samples.first + count
        for number in np.flatnonzero((firsts < end) & (stops > samples.first)).tolist():
            here = np.clip(spans[number] - samples.first, 0, count)
            if ranges := [np.arange(*span) for span in here[here[:, 0] < here[:, 1]]]:
                rows = np.concatenate(ranges)
                part = np.vstack([samples.time[rows], samples.values[:, rows]])
                waiting.setdefault(number, []).append(part)
            if stops[number] <= end:
                whole = np.hstack(waiting.pop(number))
                if (np.diff(whole[0]) < 0).any():
                    whole = whole[:, np.argsort(whole[0], kind="stable")]
                yield number, whole[0], whole[1:]
