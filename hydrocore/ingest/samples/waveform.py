"""The figures and the spectrum of one pressure sensor at one point, in Pa and Hz."""

from dataclasses import dataclass, field
from math import nan

import numpy as np

from hydrocore.ingest.samples.spacing import Spacing, spacing_of, without_repeats
from hydrocore.ingest.samples.timeline import Indices, runs
from hydrocore.physics.arrays import Array, Mask
from hydrocore.physics.spectra import amplitude_spectrum, band, fluctuation, lines

_FEWEST_SAMPLES = 16
_FROZEN = 0.1  # of the window
_PILED = 4  # times as many samples at an extreme as at any of the next three values
_FINEST = 1e-6  # of the range; values that differ by less are one level
_SEGMENTS = 4
_LONGEST_SEGMENT_S = 8.0
_PERIODS_A_SEGMENT = 8
_WEAKEST_LINE = 0.01  # of the highest bin
_MOST_LINES = 20
_BAND = 0.01  # of the frequency


@dataclass(frozen=True)
class Figures:
    """`fault` says why the sensor is taken as dead. What could not be found is NaN."""

    samples: int
    duration_s: float
    fault: str | None = None
    rate_hz: float = nan
    mean_pa: float = nan
    lowest_pa: float = nan
    highest_pa: float = nan
    peak_to_peak_pa: float = nan
    rms_pa: float = nan
    clipped_share: float = nan
    uneven_share: float = nan


@dataclass(frozen=True)
class Spectrum:
    frequency_hz: Array = field(default_factory=lambda: np.zeros(0))
    amplitude_pa: Array = field(default_factory=lambda: np.zeros(0))
    is_line: Mask = field(default_factory=lambda: np.zeros(0, bool))


def analyse(time: Array, values: Array, share: float) -> tuple[Figures, Spectrum]:
    """`time` is sorted, and `values` are NaN where the sensor has no reading."""
    window, known = float(time[-1] - time[0]), ~np.isnan(values)
    time, values = without_repeats(time[known], values[known])
    if fault := _fault(values):
        return Figures(len(values), window, fault), Spectrum()
    spacing = spacing_of(time, values, not known.all()) if len(values) >= _FEWEST_SAMPLES else None
    if spacing is None:
        return Figures(len(values), window), Spectrum()
    rest = fluctuation(spacing.time, values)
    spectrum = _spectrum(spacing, rest)
    levels, counts = np.unique(np.round(values / (_FINEST * np.ptp(values))), return_counts=True)
    if len(levels) <= 3 and not spectrum.is_line.any():
        return Figures(len(values), window, "only its last digit flickers"), Spectrum()
    absent = max(window - (time[-1] - time[0]) - 2 * spacing.step, 0.0)
    lowest, highest = band(values, share)
    return Figures(
        len(values),
        len(values) * spacing.step,
        rate_hz=1 / spacing.step,
        mean_pa=float(values.mean()),
        lowest_pa=lowest,
        highest_pa=highest,
        peak_to_peak_pa=float(np.ptp(band(rest, share))),
        rms_pa=float(rest.std()),
        clipped_share=(_piled(counts) + _piled(counts[::-1])) / len(values),
        uneven_share=min((spacing.irregular_s + absent) / window, 1.0),
    ), spectrum


def _fault(values: Array) -> str | None:
    if not len(values):
        return "it has no reading"
    if len(values) < _FEWEST_SAMPLES:
        return None
    if not np.ptp(values):
        return "its reading never changes"
    repeats = values[1:] == values[:-1]
    if repeats.mean() >= _FROZEN:
        *others, longest = sorted(stop - start for start, stop in runs(repeats))
        # A clipped signal rests too, but in every period.
        if longest >= max(_FROZEN * len(values), _FEWEST_SAMPLES, 3 * max(others, default=0)):
            return f"its reading stands still for {longest / len(values):.0%} of the window"
    return None


def _piled(counts: Indices) -> int:
    """The samples at the first level, if more lie there than at the top of any sine."""
    return int(counts[0]) if counts[0] > _PILED * counts[1:4].max() else 0


def _spectrum(spacing: Spacing, rest: Array) -> Spectrum:
    values, present = spacing.on_even_clock(rest)

    def over(segment: int) -> tuple[Array, Array, Array]:
        amplitudes = amplitude_spectrum(values, segment, present)
        # Noise alone stays below this, the more surely the more segments are averaged.
        above_noise = np.median(amplitudes) * (1 + 4 / np.sqrt(2 * (len(values) // segment) - 1))
        floor = max(above_noise, _WEAKEST_LINE * amplitudes[2:].max())
        places, heights = lines(amplitudes, floor)
        return amplitudes, places[:_MOST_LINES], heights[:_MOST_LINES]

    # The whole window tells how long a segment must be to hold the strongest line.
    _, periods, _ = over(len(values))
    pieces = max(_SEGMENTS, int(np.ceil(len(values) * spacing.step / _LONGEST_SEGMENT_S - 1e-3)))
    pieces = min(pieces, len(values) // _FEWEST_SAMPLES, *(periods[:1] // _PERIODS_A_SEGMENT))
    segment = len(values) // max(int(pieces), 1) // 2 * 2
    amplitudes, places, heights = over(segment)
    bins, tops = np.arange(len(amplitudes), dtype=float), np.round(places).astype(int)
    bins[tops], amplitudes[tops] = places, heights
    kept = np.union1d(_highest_of_each_band(amplitudes), tops)
    return Spectrum(bins[kept] / (segment * spacing.step), amplitudes[kept], np.isin(kept, tops))


def _highest_of_each_band(amplitudes: Array) -> Indices:
    """Bins that are closer than 1 % are thinned, or the spectra would be an eighth of the log."""
    bins = np.arange(1, len(amplitudes))
    starts = np.flatnonzero(np.diff(np.floor(np.log(bins) / _BAND), prepend=-1))
    highest = np.maximum.reduceat(amplitudes[1:], starts)
    tops = np.flatnonzero(amplitudes[1:] == np.repeat(highest, np.diff(starts, append=len(bins))))
    return np.asarray(bins[tops[np.searchsorted(tops, starts)]])
