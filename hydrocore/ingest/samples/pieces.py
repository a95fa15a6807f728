"""Level stretches between changes that are too gentle to stand out of the noise at any one place.

The series is cut into straight pieces by least squares, with a penalty on each cut and each slope
(optimal partitioning, by dynamic programming). The pieces without a slope are the steady ones.
"""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from hydrocore.ingest.samples.noise import Signal, deviation
from hydrocore.ingest.samples.timeline import Span
from hydrocore.physics.arrays import Array

_MOST_BLOCKS = 600
_SHORTEST_PIECE = 4
_FITS = 3


def level_pieces(signals: Sequence[Signal], span: Span, noise_factor: float) -> list[Span]:
    """The level parts of `span`."""
    start, stop = span
    size = -(-(stop - start) // _MOST_BLOCKS)
    count = (stop - start) // size
    values = np.array([signal.values[start : start + count * size] for signal in signals])
    blocks = values.reshape(len(signals), count, size).mean(axis=2)
    blocks -= blocks.mean(axis=1, keepdims=True)
    floors = np.array([signal.floor for signal in signals]) + 1e-300
    noise = np.array([deviation(np.diff(row, 2)) / 6**0.5 for row in blocks])
    # Noise that wanders is louder than its differences show. The residuals tell by how much.
    for _ in range(_FITS):
        scale = np.maximum(noise * noise_factor, floors / 4)
        edges = _best_edges(blocks / scale[:, None])
        drifts, residuals = _lines(blocks, edges)
        louder = _long_run_noise(residuals)
        if (louder <= 1.15 * np.maximum(noise, floors / 4)).all():
            break
        noise = np.maximum(noise, louder)
    scatter = np.sqrt(values.reshape(len(signals), count, size).var(axis=2).mean(axis=1))
    scatter = np.hypot(scatter, residuals.std(axis=1))
    level = []
    for (low, high), drift in zip(pairwise(edges), drifts, strict=True):
        by_chance = 4 * scale * (12 / (high - low)) ** 0.5
        if (np.abs(drift) <= np.maximum.reduce([by_chance, scatter, floors])).all():
            level.append((start + low * size, start + high * size))
    return level


def _best_edges(blocks: Array) -> list[int]:
    """`blocks` has a row for each channel, in units of its noise."""
    channels, count = blocks.shape
    for_a_slope = 2 * np.log(count)
    for_a_cut = 3 * np.log(count) + 2 * channels
    sums, moments = (
        np.cumsum(np.pad(terms, ((0, 0), (1, 0))), axis=1)
        for terms in (blocks, blocks * np.arange(count))
    )
    # What is maximised is the sum of squares that the pieces explain, less the penalties.
    best, previous = np.full(count + 1, -np.inf), np.zeros(count + 1, int)
    best[0] = 0.0
    for stop in range(_SHORTEST_PIECE, count + 1):
        starts = np.arange(stop - _SHORTEST_PIECE + 1)
        n = (stop - starts).astype(float)
        total = sums[:, [stop]] - sums[:, : len(starts)]
        tilt = moments[:, [stop]] - moments[:, : len(starts)] - total * (starts + stop - 1) / 2
        by_slope = np.maximum(tilt**2 * (12 / (n**3 - n)) - for_a_slope, 0)
        gains = best[: len(starts)] + (total**2 / n + by_slope).sum(axis=0) - for_a_cut
        previous[stop] = np.argmax(gains)
        best[stop] = gains[previous[stop]]
    edges = [count]
    while edges[-1]:
        edges.append(int(previous[edges[-1]]))
    return edges[::-1]


def _lines(blocks: Array, edges: Sequence[int]) -> tuple[list[Array], Array]:
    """Each piece's change by its straight line, and what the lines leave unexplained."""
    drifts, residuals = [], []
    for low, high in pairwise(edges):
        piece = blocks[:, low:high] - blocks[:, low:high].mean(axis=1, keepdims=True)
        places = np.arange(high - low) - (high - low - 1) / 2
        slopes = (piece * places).sum(axis=1) / (places**2).sum()
        drifts.append(slopes * (high - low))
        residuals.append(piece - np.outer(slopes, places))
    return drifts, np.hstack(residuals)


def _long_run_noise(residuals: Array) -> Array:
    """The white noise that would disturb a long mean as much."""
    variance = (residuals**2).mean(axis=1)
    alike = (residuals[:, 1:] * residuals[:, :-1]).mean(axis=1) / np.maximum(variance, 1e-300)
    alike = np.clip(alike, 0, 0.95)
    return np.asarray(np.sqrt(variance * (1 + alike) / (1 - alike)))
