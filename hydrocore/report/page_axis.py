"""An axis of a plot on the page. Matplotlib chooses its numbers, and they are written here.

Its own way is to lay out an artist for each number and grid line, in a fifth of a plot's time.
"""

from typing import Any

import matplotlib
import numpy as np
from matplotlib.axis import Axis, XAxis

from hydrocore.report.look import INK
from hydrocore.report.matplotlib_style import FONT_SIZE

_ASCENT = 0.76 * FONT_SIZE  # of the font in which the page is laid out


def draw_axis(axis: Axis, renderer: Any) -> None:
    """In place of `Axis.draw`, for an SVG renderer. Call it within `report_style`."""
    settings, is_across = matplotlib.rcParams, isinstance(axis, XAxis)
    grid = (
        f"fill: none; stroke: {settings['grid.color']}; stroke-opacity: {settings['grid.alpha']}; "
        f"stroke-width: {settings['grid.linewidth']}"
    )
    font = f"font-size: {FONT_SIZE}px; text-anchor: {'middle' if is_across else 'end'}; fill: {INK}"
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
            x, y = left + share * (right - left), bottom + pad + _ASCENT
            line = f"M {x:f} {bottom:f} L {x:f} {top:f}"
        else:
            level = bottom + share * (top - bottom)
            x, y = left - pad, level + _ASCENT / 2
            line = f"M {left:f} {level:f} L {right:f} {level:f}"
        renderer.writer.element("path", d=line, style=grid)
        renderer.writer.element("text", number, style=font, x=f"{x:f}", y=f"{y:f}")
    axis.label.draw(renderer)
