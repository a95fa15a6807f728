"""A Matplotlib figure in the report's layout: one pair of axes, with a key below and labels inside.

The margins are worked out here, since Matplotlib's layout engines draw each figure twice.
"""

import io
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.contour import ContourSet
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator
from matplotlib.transforms import Affine2D

from hydrocore.physics.arrays import Array, ArrayLike, as_array
from hydrocore.report.label_placement import LabelPlacement
from hydrocore.report.look import ALL_AROUND, Direction, Style
from hydrocore.report.matplotlib_style import KEY_SIZE, literal, text_width

# Lengths are in points.
FULL_WIDTH = 504.0  # of the text on A4
HALF_WIDTH = 246.0
_LEFT, _RIGHT, _TOP, _BELOW = 42.0, 8.0, 5.0, 28.0
_KEY_ROW, _KEY_SAMPLE = 10.5, 22.0
_MARGIN = 0.05  # of the data's range, on either side
_CROWD = 1500  # markers, above which they are thinned, and drawn small and pale
_CROWD_CELLS = 200
_ROUND_STEPS = (1, 2, 5, 10)


class NotebookFigure(Figure):
    """Without pyplot, a notebook would show a figure as a line of text."""

    def _repr_png_(self) -> bytes:
        picture = io.BytesIO()
        self.savefig(picture, format="png")
        return picture.getvalue()


@dataclass(frozen=True)
class _Label:
    words: str
    place: tuple[float, float]
    directions: Sequence[Direction]
    style: Mapping[str, Any]


# Takes the entries row by row, the columns, and the top as a share of the figure's height.
AddKey = Callable[[Axes, Mapping[str, Artist], int, float], None]


def add_legend(axes: Axes, entries: Mapping[str, Artist], columns: int, top: float) -> None:
    # Matplotlib fills the columns first, and a reader takes the rows first.
    names = [name for column in range(columns) for name in list(entries)[column::columns]]
    key = axes.legend(
        [entries[name] for name in names],
        ["key"] * len(names),
        loc="upper center",
        bbox_to_anchor=(0.5, top),
        bbox_transform=axes.figure.transFigure,
        ncols=columns,
    )
    for text, name in zip(key.get_texts(), names, strict=True):
        text.set(**literal(name))


class Chart:
    """Draw on `axes`, or by the methods, which also keep the key. Then call `finish`.

    A chart without titles is a picture: it has no frame, and is square.
    """

    def __init__(self, width: float, height: float, figure: Figure | None = None) -> None:
        """`figure` is one that an earlier chart is done with."""
        self.width, self.height = width, height
        self.figure = figure or new_figure()
        self.axes = self.figure.axes[0]
        _wipe(self.axes)
        self._key: dict[str, Artist] = {}
        self._labels: list[_Label] = []
        self._isolines: list[tuple[ContourSet, list[str], float]] = []
        self._marks: list[tuple[Array, float]] = []  # with the radius that labels keep clear

    def titles(self, x: str, y: str) -> None:
        self.axes.xaxis.label.set(**literal(x))
        self.axes.yaxis.label.set(**literal(y))

    def add(self, x: ArrayLike, y: ArrayLike, style: Style, name: str = "") -> None:
        """A line or markers, with `name` in the key. Nulls leave gaps."""
        values = np.column_stack(np.broadcast_arrays(np.atleast_1d(as_array(x)), as_array(y)))
        known = values[np.isfinite(values).all(axis=1)]
        if not len(known):
            return
        if "marker" in style and len(known) > _CROWD:
            values = known = _thinned(known)
            style = {**style, "markersize": max(style["markersize"] / 2, 1.4), "alpha": 0.45}
        line = self.axes.add_line(Line2D(values[:, 0], values[:, 1], **style, label=name))
        self._marks.append((known, style["markersize"] / 2 if style.get("markeredgewidth") else 0))
        self.name(name, line)

    def band(self, x: ArrayLike, low: ArrayLike, high: ArrayLike, colour: str, name: str) -> None:
        x, low, high = as_array(x), as_array(low), as_array(high)
        if np.isfinite(x + low + high).any():
            self.axes.fill_between(x, low, high, color=colour, linewidth=0, zorder=0, label=name)
            self.name(name, Patch(color=colour, linewidth=0))

    def vertical(self, x: float, style: Style, name: str = "") -> None:
        if np.isfinite(x):
            self.name(name, self.axes.axvline(x, **style, label=name))

    def horizontal(self, y: float, style: Style, name: str = "") -> None:
        if np.isfinite(y):
            self.name(name, self.axes.axhline(y, **style, label=name))

    def shade(
        self, grid: Sequence[Array], levels: Sequence[float], colours: Sequence[str], name: str = ""
    ) -> None:
        """Fills between `levels`. `grid` is x, y and values, which are null outside the region."""
        self.axes.contourf(*_masked(*grid), levels=levels, colors=colours, zorder=0)
        self.name(name, Patch(color=colours[-1], linewidth=0))

    def isolines(
        self, grid: Sequence[Array], levels: Mapping[float, str], pen: Style, name: str, near: float
    ) -> None:
        """Contours with their texts set in, about at `near`: from a line's left 0 to right 1."""
        if not levels or np.isnan(grid[2]).all():
            return
        lines = self.axes.contour(
            *_masked(*grid),
            levels=sorted(levels),
            colors=pen["color"],
            linewidths=pen["linewidth"],
            linestyles=[pen["linestyle"]],
        )
        lines.set_label(name)
        self._isolines.append((lines, [levels[level] for level in sorted(levels)], near))
        self.name(name, Line2D([], [], **pen))

    def label(
        self,
        words: str,
        x: float,
        y: float,
        colour: str,
        directions: Sequence[Direction] = ALL_AROUND,
        bold: bool = False,
    ) -> None:
        """Words beside a place. An infinite coordinate stands for the edge of the frame."""
        if words and not np.isnan([x, y]).any():
            style = {"color": colour, "fontweight": "bold" if bold else "normal"}
            self._labels.append(_Label(words, (x, y), directions, style))

    def name(self, name: str, sample: Artist) -> None:
        """An entry of the key. The first of each name counts."""
        if name:
            self._key.setdefault(name, sample)

    def finish(
        self, above: float = 0.0, around: float = 0.0, add_key: AddKey = add_legend
    ) -> Figure:
        """Lays the figure out, with further room above it and all around."""
        self._set_limits()
        if self.axes.get_xlabel():
            left, right, below = self._set_ticks(), _RIGHT, _BELOW
        else:
            self.axes.set_axis_off()
            left = right = (self.width - self.height) / 2
            below = 0.0
        columns = self._key_columns()
        key_height = _KEY_ROW * math.ceil(len(self._key) / columns) + 1
        frame = left + around, key_height + below + around, self.width - left - right, self.height
        size = np.array([self.width + 2 * around, frame[1] + self.height + _TOP + above + around])
        self.figure.set_size_inches(*size / 72)
        self.axes.set_position(tuple(frame / np.tile(size, 2)))
        self.axes.xaxis.set_label_coords(0.5, -15.5 / self.height)
        self.axes.yaxis.set_label_coords((10.5 - left) / frame[2], 0.5)
        if self._key:
            add_key(self.axes, self._key, columns, (key_height + around - 2) / size[1])
        self._draw_labels()
        return self.figure

    def _set_limits(self) -> None:
        spans = self.axes.dataLim.intervalx, self.axes.dataLim.intervaly
        for span, limits in zip(spans, ("xlim", "ylim"), strict=True):
            low, high = span if np.isfinite(span).all() else (0.0, 1.0)
            size = max(abs(low), abs(high)) or 1.0
            # Equal values, and those that differ only by rounding, get a range of their own.
            margin = _MARGIN * (high - low if high - low > 1e-6 * size else size)
            self.axes.set(**{limits: (low - margin, high + margin)})

    def _set_ticks(self) -> float:
        """The room that the y axis needs."""
        x, y = self.axes.xaxis, self.axes.yaxis
        self.axes.ticklabel_format(style="plain", useOffset=False)
        y.set_major_locator(MaxNLocator(max(8, round(self.height / 20)), steps=_ROUND_STEPS))
        left = max(_LEFT, 18 + _widest_tick(y))
        for count in range(max(9, round(self.width / 30)), 1, -1):
            x.set_major_locator(MaxNLocator(count, steps=_ROUND_STEPS))
            step = np.diff(x.get_majorticklocs())[0] / np.ptp(x.get_view_interval())
            if step * (self.width - left - _RIGHT) > _widest_tick(x) + 3:
                break
        return left

    def _key_columns(self) -> int:
        """As many as fit, in rows of about equal length."""
        widths = [_KEY_SAMPLE + text_width(name, KEY_SIZE) for name in self._key]
        for rows in range(1, len(widths)):
            columns = math.ceil(len(widths) / rows)
            if sum(max(widths[column::columns]) for column in range(columns)) <= self.width:
                return columns
        return 1

    def _draw_labels(self) -> None:
        in_points = self.axes.transData + Affine2D().scale(72 / self.figure.dpi)
        placement = LabelPlacement(self.axes, in_points)
        for values, radius in self._marks:
            placement.keep_clear(values, radius)
        for label in self._labels:
            placement.beside(label.words, label.place, label.directions, label.style)
        for lines, texts, near in self._isolines:
            placement.along(lines, texts, near)


def new_figure() -> Figure:
    figure = NotebookFigure()
    figure.add_axes((0, 0, 1, 1), autoscale_on=False)
    return figure


def _wipe(axes: Axes) -> None:
    """Unlike `clear`, this keeps the ticks, which take a quarter of a plot's time to make."""
    drawn = [*axes.lines, *axes.collections, *axes.patches, *axes.texts, *axes.artists]
    for artist in filter(None, [*drawn, axes.get_legend()]):
        artist.remove()
    axes.relim()
    axes.set_axis_on()
    axes.set_xlabel("")


def _widest_tick(axis: Any) -> float:
    texts = axis.get_major_formatter().format_ticks(axis.get_majorticklocs())
    return text_width(max(texts, key=len))


def _masked(x: Array, y: Array, values: Array) -> tuple[Array, Array, Array]:
    """Nodes outside the region need coordinates all the same, which must not widen the axes."""
    outside = ~np.isfinite(x + y + values)
    x, y = (np.where(outside, axis[~outside].min(), axis) for axis in (x, y))
    return x, y, np.ma.masked_where(outside, values)


def _thinned(values: Array) -> Array:
    """One point of each small cell."""
    shares = (values - values.min(axis=0)) / np.maximum(np.ptp(values, axis=0), 1e-300)
    cells = np.round(shares * (_CROWD_CELLS, _CROWD_CELLS / 2))
    return values[np.unique(cells, axis=0, return_index=True)[1]]
