"""A log of samples, thinned for a plot."""

from pathlib import Path

import numpy as np
import pandas as pd

from hydrocore.campaign.logs import Log
from hydrocore.ingest.parquet_form import column_units, read_log
from hydrocore.ingest.samples.timeline import Timeline

_BINS = 4000


def envelope(folder: Path, log: Log) -> tuple[pd.DataFrame, dict[str, str]]:
    """The lowest and the highest reading of each short while, by time; and the channels' units."""
    units = column_units(folder, log.sensors)
    timeline = Timeline(next(read_log(folder, list(units))), log)
    drawn = [name for name in timeline.channels if log.sources[name].value is None] + log.sensors
    size, parts = timeline.expected_rows // _BINS + 1, []
    for samples in timeline.read(read_log(folder, list(units)), drawn):
        starts = np.arange(0, len(samples.time), size)
        extremes = [pick.reduceat(samples.values, starts, axis=1) for pick in (np.fmin, np.fmax)]
        rows = np.stack(extremes, axis=2).reshape(len(drawn), -1).T
        parts.append(pd.DataFrame(rows, np.repeat(samples.time[starts], 2), drawn))
    axis = "Time (s)" if timeline.has_clock else "Sample"
    table = pd.concat(parts)
    for name in drawn:
        if (turns := timeline.turns.get(name, 1)) < 1:  # or its lone readings would draw no line
            table[name] = table[name].ffill(limit=2 * int(1 / turns / size + 1))
    return table.rename_axis(axis), units
