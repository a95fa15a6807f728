"""Lines of equal value on a grid with holes."""

import numpy as np
from contourpy import FillType, LineType, contour_generator

from hydrocore.physics.arrays import Array

_GAP = np.full((1, 2), np.nan)


class Contours:
    """`x`, `y` and `values` are grids of one shape. A null value is outside the region."""

    def __init__(self, x: Array, y: Array, values: Array) -> None:
        self._generator = contour_generator(
            np.nan_to_num(x),
            np.nan_to_num(y),
            np.ma.masked_invalid(values),
            line_type=LineType.Separate,
            fill_type=FillType.OuterOffset,
        )

    def lines(self, level: float) -> list[Array]:
        """The pieces at one level, each as rows of (x, y), the longest first."""
        return sorted(map(np.asarray, self._generator.lines(level)), key=len, reverse=True)

    def above(self, level: float) -> Array:
        """The outlines of the area above a level, with a null row after each."""
        areas, offsets = self._generator.filled(level, np.inf)[:2]
        rings = [
            ring
            for area, starts in zip(areas, offsets, strict=True)
            for ring in np.split(np.asarray(area), np.asarray(starts)[1:-1])
        ]
        return np.vstack([_GAP, *(part for ring in rings for part in (ring, _GAP))])
