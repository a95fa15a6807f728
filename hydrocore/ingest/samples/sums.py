"""The statistics of one point, gathered piece by piece, so that a point may be of any length."""

from collections.abc import Sequence

import numpy as np

from hydrocore.ingest.samples.timeline import Indices, runs
from hydrocore.physics.arrays import Array

_SMALLEST_SPIKE = 0.005  # of the reading
_FOR_THE_MEDIAN = 256
# Student's t at 95 %, by degrees of freedom. It is nearly linear in their inverse.
_STUDENT = {1: 12.706, 2: 4.303, 3: 3.182, 4: 2.776, 5: 2.571, 7: 2.365, 10: 2.228, 20: 2.086}
_INVERSE_FREEDOM = [0.0, *(1 / freedom for freedom in reversed(_STUDENT))]
_T_VALUES = [1.960, *reversed(_STUDENT.values())]
_TOTALS = ("n", "t", "tt", "x", "xx", "xt", "steps", "pairs", "missing", "frozen")


class Sums:
    def __init__(self, line: int, start: float, labels: dict[str, str | None]) -> None:
        self.line, self.start, self.end, self.labels = line, start, start, labels
        self.samples = 0
        self.spans: list[Indices] = []  # start and stop of its runs of rows, if they are needed
        self._origin = start
        self.level: Array = np.array(np.nan)  # sums about a value near the mean stay precise
        self.totals: Array = np.array(0.0)  # a row for each of _TOTALS, a column for each channel

    def add(self, time: Array, values: Array, spike_factor: float) -> None:
        self.samples += len(time)
        self.start, self.end = min(self.start, time.min()), max(self.end, time.max())
        centre, limit = _band(values, spike_factor)
        # A sensor that drops to zero may do so in more than the tenth that can be spikes.
        for row in np.flatnonzero(limit >= np.abs(centre)):
            others = values[row][(values[row] != 0) & ~np.isnan(values[row])]
            # A coarse reading near zero also flickers to it, but has no other noise.
            if len(time) > len(others) > len(time) / 2 and np.ptp(others):
                [own], [width] = _band(others[None], spike_factor)
                if width < abs(own) / 2:
                    centre[row], limit[row] = own, width
        self.level = level = np.where(np.isnan(self.level), centre, self.level)
        x, t = values - level[:, None], time - self._origin
        low, high = centre - level - limit, centre - level + limit
        totals = np.zeros((len(_TOTALS), len(values)))
        new = dict(zip(_TOTALS, totals, strict=True))
        new["n"][:], new["t"][:], new["tt"][:] = len(t), t.sum(), (t * t).sum()
        for row in np.flatnonzero(~((x.min(axis=1) >= low) & (x.max(axis=1) <= high))):
            good = (x[row] >= low[row]) & (x[row] <= high[row])
            kept = t[good]
            new["missing"][row] = np.isnan(x[row]).sum()
            new["n"][row], new["t"][row], new["tt"][row] = len(kept), kept.sum(), (kept**2).sum()
            x[row, ~good] = 0.0
        new["x"][:], new["xx"][:] = x.sum(axis=1), np.einsum("ij,ij->i", x, x)
        new["xt"][:] = np.einsum("ij,j->i", x, t)
        # The sum of the squared steps between neighbours, without forming them.
        ends = x[:, 0] ** 2 + x[:, -1] ** 2
        new["steps"][:] = 2 * new["xx"] - ends - 2 * np.einsum("ij,ij->i", x[:, 1:], x[:, :-1])
        new["pairs"][:] = len(t) - 1
        for channel, repeats in enumerate(values[:, 1:] == values[:, :-1]):
            if 5 * np.count_nonzero(repeats) > len(repeats):  # fewer cannot matter
                new["frozen"][channel] = max(stop - start for start, stop in runs(repeats)) + 1
        self.totals = self.totals + totals


def statistics(points: Sequence[Sums]) -> dict[str, Array]:
    """A row for each point, a column for each channel. NaN where there are too few samples."""
    total = dict(zip(_TOTALS, np.stack([point.totals for point in points], axis=1), strict=True))
    samples, duration = np.array([[[p.samples], [p.end - p.start]] for p in points]).swapaxes(0, 1)
    n = total["n"]

    def independent(variance: Array) -> Array:
        """Samples that resemble their neighbours count for less (von Neumann's ratio)."""
        alike = np.nan_to_num(1 - total["steps"] / total["pairs"] / (2 * variance))
        alike = np.where(alike > 3 / np.sqrt(n), alike, 0.0)
        return np.asarray(np.clip(n * (1 - alike) / (1 + alike), np.minimum(n, 3), n))

    with np.errstate(divide="ignore", invalid="ignore"):
        offset, middle = total["x"] / n, total["t"] / n
        variance = np.maximum(total["xx"] - n * offset**2, 0) / (n - 1)
        spread_in_time = total["tt"] - n * middle**2
        slope = (total["xt"] - n * offset * middle) / spread_in_time
        residual = np.maximum(variance - slope**2 * spread_in_time / (n - 1), 0)
        student = np.interp(1 / (independent(variance) - 1), _INVERSE_FREEDOM, _T_VALUES)
        return {
            "mean": np.array([point.level for point in points]) + offset,
            "scatter": np.sqrt(variance),
            "random": student * np.sqrt(variance / independent(variance)),
            "drift": slope * duration,
            "drift_error": np.sqrt(12 * residual / independent(residual)),
            "missing": total["missing"] / samples,
            "spikes": samples - total["missing"] - n,
            "frozen": total["frozen"],
        }


def _band(values: Array, spike_factor: float) -> tuple[Array, Array]:
    """Each channel's median, and the distance from it beyond which a sample is a spike."""
    some = values[:, :: values.shape[1] // _FOR_THE_MEDIAN + 1]
    some = np.sort(values if np.isnan(some).all(axis=1).any() else some, axis=1)
    known, channel = (~np.isnan(some)).sum(axis=1), np.arange(len(some))
    centre = some[channel, np.maximum(known - 1, 0) // 2]
    # From nine tenths of the samples, so that no more than a tenth can be called spikes.
    distances = np.sort(np.abs(some - centre[:, None]), axis=1)
    deviation = distances[channel, (0.9 * np.maximum(known - 1, 0)).astype(int)] / 1.645
    # A few samples tell the deviation poorly, so the limit is wider for them.
    limit = spike_factor * deviation * (1 + 10 / np.maximum(known, 1))
    limit = np.maximum(limit, _SMALLEST_SPIKE * np.abs(centre))
    return centre, np.where(known < 5, np.inf, limit)
