"""Where each propeller curve touches the envelope of them all."""

from collections.abc import Sequence

import numpy as np
from numpy.polynomial.polynomial import polyvander

from hydrocore.analysis.characteristics.hill_chart import HillChart
from hydrocore.analysis.characteristics.region import Mask
from hydrocore.physics.arrays import Array, as_array

_SAMPLES = 61
_MOST_ROUNDS = 40
_SETTLED = 1e-5  # in ln Q11


def contact_discharges(propellers: Sequence[HillChart], speeds: Array) -> Array:
    """Q11 of the contact, by blade angle and n11; NaN where the measured curve ends before it.

    A curve touches the envelope where both have the same slope, which is not at the curve's peak.
    So the contacts and the envelope's slope through them are found in turn, from the peaks on.
    """
    loads = as_array([np.linspace(*np.log(chart.limits[1]), _SAMPLES) for chart in propellers])
    curves = as_array(
        [
            chart.efficiency(speeds[:, None], np.exp(load))
            for chart, load in zip(propellers, loads, strict=True)
        ]
    )
    load, efficiency, touches = _tangents(loads, curves, np.zeros(curves.shape[:2]))
    for _ in range(_MOST_ROUNDS):
        guides = touches if touches.any(axis=1).sum() >= 2 else np.isfinite(efficiency)
        if not guides.any():
            break
        slopes = _envelope_slopes(np.broadcast_to(speeds, load.shape), load, efficiency, guides)
        before = load
        load, efficiency, touches = _tangents(loads, curves, slopes)
        if np.abs(load - before)[touches].max(initial=0.0) < _SETTLED:
            break
    return np.where(touches, np.exp(load), np.nan)


def _tangents(loads: Array, curves: Array, slopes: Array) -> tuple[Array, Array, Mask]:
    """Where a line of each slope rests on each curve, and whether that is short of its ends."""
    tilted = curves - slopes[..., None] * loads[:, None, :]
    top = np.nan_to_num(tilted, nan=-np.inf).argmax(axis=2, keepdims=True)
    padded = np.pad(tilted, ((0, 0), (0, 0), (1, 1)), constant_values=np.nan)
    before, at, after = (np.take_along_axis(padded, top + k, axis=2)[..., 0] for k in range(3))
    bend = before - 2 * at + after
    touches = bend < 0
    # The vertex of the parabola through the three highest samples.
    shift = np.divide(before - after, 2 * bend, out=np.zeros_like(at), where=touches)
    load = loads[:, :1] + (top[..., 0] + shift) * (loads[:, 1:2] - loads[:, :1])
    height = at - np.where(touches, (before - after) * shift / 4, 0.0)
    return load, height + slopes * load, touches


def _envelope_slopes(speed: Array, load: Array, efficiency: Array, guides: Mask) -> Array:
    """dη/d ln Q11 at each place, from a polynomial through the guides. Only its slope is used."""
    across, along = min(3, guides.any(axis=1).sum() - 1), min(3, guides.any(axis=0).sum() - 1)
    speeds = polyvander(speed / speed[guides].mean() - 1, along)
    loads = polyvander(load - load[guides].mean(), across)
    powers = [(i, j) for i in range(along + 1) for j in range(across + 1) if i + j <= 4]
    terms = np.stack([speeds[..., i] * loads[..., j] for i, j in powers], axis=-1)
    slopes = np.stack([speeds[..., i] * j * loads[..., j - 1] for i, j in powers], axis=-1)
    return as_array(slopes @ np.linalg.lstsq(terms[guides], efficiency[guides], rcond=1e-7)[0])
