"""A plot of a log of samples, with the windows that were averaged."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

_SAMPLES, _POINTS = "#66727f", "#15598f"
_INCHES_A_CHANNEL = 1.5


@dataclass(frozen=True)
class TimeSeries:
    name: str
    samples: pd.DataFrame  # a column for each channel, by time
    units: Mapping[str, str]
    readings: pd.DataFrame | None  # None if no point was found


def plot_time_series(logs: Sequence[TimeSeries], path: Path) -> None:
    """Write one picture, in the format that the extension of `path` names."""
    counts = [max(len(log.samples.columns), 1) for log in logs]
    figure = Figure(figsize=(14, sum(counts) * _INCHES_A_CHANNEL + 1), layout="constrained")
    parts = figure.subfigures(len(logs), squeeze=False, height_ratios=counts)
    for part, log, count in zip(parts[:, 0], logs, counts, strict=True):
        found = 0 if log.readings is None else len(log.readings)
        part.suptitle(
            f"{log.name}: {found} points, averaged over the shaded windows", parse_math=False
        )
        panels = part.subplots(count, sharex=True, squeeze=False)[:, 0]
        for axes, channel in zip(panels, log.samples.columns, strict=False):
            _draw_channel(axes, log, channel)
        panels[-1].set_xlabel(log.samples.index.name)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from font")
        figure.savefig(path, dpi=120)


def _draw_channel(axes: Axes, log: TimeSeries, channel: str) -> None:
    axes.plot(log.samples.index, log.samples[channel], color=_SAMPLES, linewidth=0.5)
    unit = log.units[channel]
    axes.set_ylabel(channel.replace("_", " ") + (f"\n({unit})" if unit else ""), parse_math=False)
    axes.ticklabel_format(useOffset=False)
    axes.margins(x=0.005)
    if log.readings is not None:
        start, end = log.readings["window_start_s"], log.readings["window_end_s"]
        axes.broken_barh(
            list(zip(start, end - start, strict=True)),
            (0, 1),
            transform=axes.get_xaxis_transform(),
            facecolor=_POINTS,
            alpha=0.13,
        )
        if channel in log.readings:  # a pressure sensor has no mean among them
            axes.hlines(log.readings[channel], start, end, color=_POINTS, linewidth=1.8, zorder=3)
