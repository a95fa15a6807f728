"""Finding room on a chart for labels, beside a point or set into a contour.

Matplotlib's `clabel` keeps apart the labels of one set of contours, and a hill chart has up to five
sets, besides its marks. Places are in points from the figure's bottom left corner.
"""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.contour import ContourSet
from matplotlib.path import Path
from matplotlib.transforms import Transform

from hydrocore.physics.arrays import Array, as_array
from hydrocore.report.look import Direction
from hydrocore.report.matplotlib_style import FONT_SIZE, literal, text_width

LABEL_ID = "label"

_HALF_HEIGHT = 0.5 * FONT_SIZE
_CLEARANCE = 3.6
_SHORTEST_STUB = 10.0
# What a place costs: covering another label is worse than covering any number of marks.
_COLLISION = 1000.0
_MOST_MARKS = 3000


class LabelPlacement:
    """The room that is left in `axes`. `in_points` turns their values into places."""

    def __init__(self, axes: Axes, in_points: Transform) -> None:
        self._axes, self._placed = axes, in_points.transform
        self._valued = in_points.inverted().transform
        self._limits = axes.viewLim.get_points()
        self._corners = self._placed(self._limits)
        self._marks = np.empty((0, 2))
        self._centres = np.empty((0, 2))
        self._half_sizes = np.empty((0, 2))

    def keep_clear(self, values: Array, radius: float) -> None:
        """Labels never cover marks with a radius, and avoid the others where they can."""
        if radius:
            self._reserve(self._placed(values), np.full(2, radius))
        else:
            places = self._placed(values[:: 1 + len(values) // _MOST_MARKS])
            self._marks = np.vstack([self._marks, places])

    def beside(
        self,
        words: str,
        value: tuple[float, float],
        directions: Sequence[Direction],
        style: Mapping[str, Any],
    ) -> None:
        """Writes in the first of `directions` that is clear, or else in the best."""
        half_size = np.array([text_width(words) / 2, _HALF_HEIGHT])
        steps = np.array(directions)
        reach = _CLEARANCE / np.hypot(*steps.T)[:, None] + half_size
        place = self._placed(np.clip(value, *self._limits))
        centres = place + steps * reach
        best = int(np.argmin(self._costs(centres, half_size) + 0.3 * np.arange(len(steps))))
        self._reserve(centres[best : best + 1], half_size)
        # By its near end, so that it stays beside its place in a narrower font.
        side = steps[best, 0]
        anchor = centres[best] - (side * half_size[0], 0)
        self._write(words, anchor, ha=("right", "center", "left")[side + 1], **style)

    def along(self, contours: ContourSet, texts: Sequence[str], near: float) -> None:
        """Sets each level's text into its lines, highest first. A line without room gets none."""
        colour, paths = tuple(np.ravel(contours.get_edgecolor())[:4]), []
        for words, lines in zip(texts[::-1], contours.allsegs[::-1], strict=True):
            longest_first = sorted((line for line in lines if len(line) > 1), key=len, reverse=True)
            pieces = [
                Path(self._valued(piece))
                for line in longest_first
                for piece in self._set_in(words, self._placed(line), near, colour)
            ]
            paths.append(Path.make_compound_path(*pieces))
        contours.set_paths(paths[::-1])

    def _set_in(self, words: str, line: Array, near: float, colour: Any) -> list[Array]:
        """What is left of the line. `near` runs from 0 at the line's left to 1 at its right."""
        half_width = text_width(words) / 2 + 1
        distance = np.concatenate([[0], np.cumsum(np.hypot(*np.diff(line, axis=0).T))])
        if not words or distance[-1] < 4.5 * half_width:
            return [line]

        def at(distances: Array) -> Array:
            return np.column_stack([np.interp(distances, distance, axis) for axis in line.T])

        middles = np.linspace(half_width, distance[-1] - half_width, 40)
        starts, ends = at(middles - half_width), at(middles + half_width)
        centres, chords = (starts + ends) / 2, ends - starts
        lengths = np.maximum(np.hypot(*chords.T), 1e-9)
        slant = np.abs(chords) / lengths[:, None]
        half_sizes = half_width * slant + _HALF_HEIGHT * slant[:, ::-1]
        across = (centres[:, 0] - line[:, 0].min()) / max(np.ptp(line[:, 0]), 1.0)
        bend, steepness = 1 - lengths / (2 * half_width), slant[:, 1]
        costs = self._costs(centres, half_sizes) + 40 * bend + steepness + 6 * abs(across - near)
        best = int(np.argmin(costs))
        if costs[best] >= _COLLISION:
            return [line]

        self._reserve(centres[best : best + 1], half_sizes[best])
        angle = (np.degrees(np.arctan2(*chords[best, ::-1])) + 90) % 180 - 90
        self._write(words, centres[best], ha="center", rotation=round(angle), color=colour)
        # A short stub of line beside a number would read as a minus sign.
        start, end = middles[best] - half_width, middles[best] + half_width
        before = [np.vstack([line[distance < start], starts[best]])] * int(start > _SHORTEST_STUB)
        after = [np.vstack([ends[best], line[distance > end]])]
        return before + after * int(distance[-1] - end > _SHORTEST_STUB)

    def _write(self, words: str, place: Array, **style: Any) -> None:
        x, y = self._valued(place)
        style |= {"va": "center_baseline", "rotation_mode": "anchor", "gid": LABEL_ID, "zorder": 5}
        self._axes.text(x, y, "", **style).set(**literal(words))

    def _reserve(self, centres: Array, half_size: Array) -> None:
        self._centres = np.vstack([self._centres, centres])
        self._half_sizes = np.vstack([self._half_sizes, np.broadcast_to(half_size, centres.shape)])

    def _costs(self, centres: Array, half_sizes: Array) -> Array:
        half_sizes = np.broadcast_to(half_sizes, centres.shape)

        def covered(others: Array, their_half_sizes: Array) -> Array:
            across, up = (
                np.abs(centres[:, axis, None] - others[:, axis])
                < half_sizes[:, axis, None] + their_half_sizes[..., axis]
                for axis in (0, 1)
            )
            return as_array((across & up).sum(axis=1))

        outside = (centres - half_sizes < self._corners[0]) | (
            centres + half_sizes > self._corners[1]
        )
        collisions = covered(self._centres, self._half_sizes) + outside.any(axis=1)
        return as_array(_COLLISION * collisions + np.minimum(covered(self._marks, np.ones(2)), 4))
