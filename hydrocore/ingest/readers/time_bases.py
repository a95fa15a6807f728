"""Channels that were sampled on different clocks, brought onto one."""

import numpy as np
import pyarrow as pa

from hydrocore.physics.arrays import Array

HELD = (
    "its channels have different time bases. They are put on that of {base}; each keeps a "
    "reading until its next one."
)


def held(values: pa.Array, times: Array, step: float, wanted: Array) -> pa.Array:
    """The latest of `values` at each wanted time; null before the first and after the last."""
    if not len(times):
        return pa.nulls(len(wanted), values.type)
    slack = step * 1e-6
    index = np.searchsorted(times, wanted + slack, side="right") - 1
    outside = (index < 0) | (wanted + slack >= times[-1] + step)
    return values.take(pa.array(index, mask=outside))
