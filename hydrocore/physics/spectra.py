"""The size and the spectrum of a fluctuating signal."""

import numpy as np
from scipy import signal

from hydrocore.physics.arrays import Array, ArrayLike, Mask, as_array


def fluctuation(time: ArrayLike, values: ArrayLike) -> Array:
    """A signal less its mean and its straight-line drift.

    The line is fitted by least squares with a Hann window as the weights. With equal weights a sine
    of 20 periods would itself tilt the line, and add 2 % to its own peak-to-peak value.

    Args:
        time: of each sample, in any unit.
        values: the samples.

    Returns: what is left, in the unit of the samples.
    Range: two or more different times.
    Source: common practice; the weights are our choice.

    >>> float(np.abs(fluctuation([0, 1, 2, 4], [10, 13, 16, 22])).max().round(12))
    0.0
    """
    weights = signal.windows.hann(len(as_array(time)) + 2)[1:-1]
    weights /= weights.sum()
    x, y = (each - (weights * each).sum() for each in (as_array(time), as_array(values)))
    return as_array(y - x * (weights * x * y).sum() / (weights * x * x).sum())


def band(values: ArrayLike, share: float = 0.97) -> Array:
    """The band that holds a share of the samples. Its width is the peak-to-peak value.

    A sine of amplitude A gives a width of 1.9978 A, and Gaussian noise of deviation s 4.340 s.

    Args:
        values: the samples.
        share: as a fraction; the rest lies half above the band and half below.

    Returns: its lower and its upper edge.
    Range: many samples, at all phases of the signal.
    Source: unchecked. 97 % is the custom; the text of IEC 60193 was not available.

    >>> band(np.arange(201)).round(9).tolist()
    [3.0, 197.0]
    """
    return as_array(np.quantile(as_array(values), [(1 - share) / 2, (1 + share) / 2]))


def amplitude_spectrum(values: ArrayLike, segment: int, present: Mask | None = None) -> Array:
    """Welch's spectrum with a Hann window, scaled so that a sine of amplitude A on a bin reads A.

    Args:
        values: evenly spaced samples, with zero for a missing one.
        segment: the number of samples in each segment. Segments overlap by half.
        present: which samples are not missing. The others then take nothing from a line.

    Returns: the amplitude in each bin. Bin k is at k/segment times the sampling rate.
    Range: a segment no longer than the samples. Between bins a sine reads up to 15 % low.
    Source: Welch's method, by scipy.signal.welch.

    >>> sine = 3 * np.sin(2 * np.pi * np.arange(64) / 8)
    >>> float(amplitude_spectrum(sine, 32)[4].round(9))
    3.0
    """

    def power(samples: Array) -> Array:
        return as_array(
            signal.welch(
                samples, window="hann", nperseg=segment, detrend=False, scaling="spectrum"
            )[1]
        )

    weight = 1.0 if present is None else power(as_array(present))[0]
    return np.sqrt(2 * power(as_array(values)) / weight)


def lines(amplitudes: Array, floor: float) -> tuple[Array, Array]:
    """The lines of a spectrum, each placed between the bins, strongest first.

    With a Hann window, a sine at δ bins from the highest bin a₀ has δ = 2(a₊ − a₋)/(a₋ + 2a₀ + a₊),
    and the amplitude a₀ (1 − δ²) πδ/sin πδ. A line is a peak that falls to half on both sides.

    Args:
        amplitudes: from `amplitude_spectrum`.
        floor: the least height of a line.

    Returns: the place of each line in bins, and its amplitude.
    Range: lines three or more bins from each other and from zero.
    Source: follows from the transform of the Hann window.

    >>> sine = 3 * np.sin(2 * np.pi * 20.4 * np.arange(256) / 256)
    >>> np.round(lines(amplitude_spectrum(sine, 256), 0.1), 3).tolist()
    [[20.4], [3.0]]
    """
    peaks = signal.find_peaks(amplitudes, height=floor, prominence=amplitudes / 2)[0]
    peaks = peaks[peaks > 1]  # the first bin holds what is left of the drift
    below, top, above = (amplitudes[peaks + step] for step in (-1, 0, 1))
    offset = np.clip(2 * (above - below) / (below + 2 * top + above), -0.5, 0.5)
    heights = top * (1 - offset**2) / np.sinc(offset)
    order = np.argsort(-heights, kind="stable")
    return (peaks + offset)[order], heights[order]
