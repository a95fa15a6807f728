"""The axes, key and texts of a plot on the page, written where Matplotlib would draw them.

Its own way is to lay out each number, line and word as an artist, in over a third of a plot's time.
These need an SVG renderer, and `report_style`.
"""

from collections.abc import Mapping
from typing import Any

import matplotlib
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis, XAxis
from matplotlib.colors import to_hex
from matplotlib.lines import Line2D
from matplotlib.patches import Rectangle
from matplotlib.text import Text
from matplotlib.transforms import IdentityTransform

from hydrocore.report.look import INK
from hydrocore.report.matplotlib_style import FONT_SIZE, KEY_SIZE, printable, text_width

_ASCENT = 0.76  # as a share of the size, in the font in which the page is laid out
_BASELINE = {  # below the anchor
    "top": _ASCENT,
    "center_baseline": _ASCENT / 2,
    "center": _ASCENT - 0.5,
    "baseline": 0.0,
    "bottom": _ASCENT - 1,
}
_ANCHOR = {"left": "start", "center": "middle", "right": "end"}


def draw_axis(axis: Axis, renderer: Any) -> None:
    """In place of `Axis.draw`."""
    settings, is_across = matplotlib.rcParams, isinstance(axis, XAxis)
    grid = (
        f"fill: none; stroke: {settings['grid.color']}; stroke-opacity: {settings['grid.alpha']}; "
        f"stroke-width: {settings['grid.linewidth']}"
    )
    left, bottom, right, top = axis.axes.bbox.extents
    bottom, top = renderer.height - bottom, renderer.height - top
    pad = settings["xtick.major.pad"]

    values = np.asarray(axis.get_majorticklocs())
    low, high = axis.get_view_interval()
    numbers = axis.get_major_formatter().format_ticks(list(values))
    for share, number in zip((values - low) / (high - low), numbers, strict=True):
        if not -1e-10 <= share <= 1 + 1e-10:
            continue
        if is_across:
            x, y = left + share * (right - left), bottom + pad + _ASCENT * FONT_SIZE
            line = f"M {x:f} {bottom:f} L {x:f} {top:f}"
        else:
            level = bottom + share * (top - bottom)
            x, y = left - pad, level + _ASCENT * FONT_SIZE / 2
            line = f"M {left:f} {level:f} L {right:f} {level:f}"
        renderer.writer.element("path", d=line, style=grid)
        _write(renderer, number, x, y, FONT_SIZE, "middle" if is_across else "end")
    draw_text(axis.label, renderer)


def draw_text(text: Text, renderer: Any) -> None:
    """In place of `Text.draw`, for one line that turns about its anchor."""
    x, y = text.get_transform().transform(text.get_position())
    size, angle = float(text.get_fontsize()), text.get_rotation()
    drop, turn = size * _BASELINE[text.get_verticalalignment()], np.radians(angle)
    x, y = x + drop * np.sin(turn), renderer.height - y + drop * np.cos(turn)
    style = _style(size, _ANCHOR[text.get_horizontalalignment()], to_hex(text.get_color()))
    renderer.open_group("text", text.get_gid())
    renderer.writer.element(
        "text",
        text.get_text(),
        style="font-weight: 700; " * (text.get_fontweight() == "bold") + style,
        x=f"{x:f}",
        y=f"{y:f}",
        transform=f"rotate({-angle:g} {x:f} {y:f})",
    )
    renderer.close_group("text")


def add_key(axes: Axes, entries: Mapping[str, Artist], columns: int, top: float) -> None:
    """In place of `add_legend`."""
    axes.add_artist(_Key(entries, columns, top))


class _Key(Artist):
    zorder = 6  # over the labels

    def __init__(self, entries: Mapping[str, Artist], columns: int, top: float) -> None:
        super().__init__()
        self._entries, self._columns, self._top = list(entries.items()), columns, top

    def draw(self, renderer: Any) -> None:
        settings: Mapping[Any, Any] = matplotlib.rcParams
        length, pad, between_columns, between_rows = (
            KEY_SIZE * settings[f"legend.{name}"]
            for name in ("handlelength", "handletextpad", "columnspacing", "labelspacing")
        )
        columns = [self._entries[column :: self._columns] for column in range(self._columns)]
        widths = [
            length + pad + max(text_width(name, KEY_SIZE) for name, _ in column) + between_columns
            for column in columns
        ]
        left = (renderer.width - sum(widths) + between_columns) / 2
        first = self._top * renderer.height - _ASCENT * KEY_SIZE
        for column, width in zip(columns, widths, strict=True):
            for row, (name, sample) in enumerate(column):
                baseline = first - row * (KEY_SIZE + between_rows)
                piece = _like(sample, left, baseline, length)
                piece.set_figure(self.figure)
                piece.draw(renderer)
                x, y = left + length + pad, renderer.height - baseline
                _write(renderer, printable(name), x, y, KEY_SIZE, "start")
            left += width


def _like(sample: Artist, left: float, baseline: float, length: float) -> Artist:
    """A piece of a line with one marker, or of a fill."""
    height = KEY_SIZE * matplotlib.rcParams["legend.handleheight"]
    piece: Artist
    if isinstance(sample, Line2D):
        across = np.linspace(left, left + length, 3)
        piece = Line2D(across, np.full(3, baseline + height / 2), markevery=[1])
    else:
        piece = Rectangle((left, baseline), length, height)
    piece.update_from(sample)
    piece.set_transform(IdentityTransform())
    piece.set_clip_on(False)
    return piece


def _write(renderer: Any, words: str, x: float, y: float, size: float, anchor: str) -> None:
    renderer.writer.element("text", words, style=_style(size, anchor), x=f"{x:f}", y=f"{y:f}")


def _style(size: float, anchor: str, colour: str = INK) -> str:
    return f"font-size: {size:g}px; text-anchor: {anchor}; fill: {colour}"
