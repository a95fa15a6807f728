"""A hill on a fine grid, for very many questions at once."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import binary_dilation, binary_erosion

from hydrocore.fitting.hill_chart import HillChart
from hydrocore.physics.arrays import Array, Mask, as_array

_ROWS, _COLUMNS = 97, 257  # which keeps the interpolation within about 0.001 point
_PADDING = 0.012  # past the outermost points, as the region has a tolerance
_AROUND = np.ones((3, 3), dtype=bool)


@dataclass(frozen=True)
class Load:
    """What sets the load at each place: Q11 itself, or with `is_output` Q11 times efficiency."""

    values: Array
    is_output: bool = False

    def __getitem__(self, rows: Mask) -> "Load":
        return Load(self.values[rows], self.is_output)


class HillTable:
    """Values are interpolated. The region is the chart's own, which is asked near its edge."""

    def __init__(self, chart: HillChart) -> None:
        self._chart = chart
        self.n11, self.q11 = (
            np.linspace((1 - _PADDING) * low, (1 + _PADDING) * high, steps)
            for (low, high), steps in ((chart.n11_range, _ROWS), (chart.q11_range, _COLUMNS))
        )
        covered = chart.covers(self.n11[:, None], self.q11)
        self._inside = binary_erosion(covered, _AROUND, iterations=2)
        self._near = binary_dilation(covered, _AROUND, iterations=2)
        self._needed = binary_dilation(self._near, _AROUND)
        self._tables: dict[str, Array] = {}

    def read(self, names: tuple[str, ...], n11: Array, load: Load) -> dict[str, Array]:
        """The named quantities, with `q11`, and `efficiency`, which is NaN where not covered."""
        q11 = self.least_q11(n11, load.values) if load.is_output else load.values
        found = self.values(("efficiency", *names), n11, q11) | {"q11": q11}
        found["efficiency"][~self.covers(n11, q11)] = np.nan
        return found

    def covers(self, n11: Array, q11: Array) -> Mask:
        (row, down), (column, across) = _cells(self.n11, n11), _cells(self.q11, q11)
        on_grid = (down >= 0) & (down <= 1) & (across >= 0) & (across <= 1)
        covered = self._inside[row, column] & on_grid
        unsure = self._near[row, column] & on_grid & ~covered
        covered[unsure] = self._chart.covers(n11[unsure], q11[unsure])
        return np.asarray(covered)

    def values(self, names: tuple[str, ...], n11: Array, q11: Array) -> dict[str, Array]:
        """They mean nothing where the table does not cover the place."""
        (row, down), (column, across) = _cells(self.n11, n11), _cells(self.q11, q11)
        first, found = row * _COLUMNS + column, {}
        for name in names:
            if np.isnan(table := self._table(name).ravel()).all():
                found[name] = np.full(len(n11), np.nan)
                continue
            left, right = (_between(table, first + step, down) for step in (0, 1))
            found[name] = left + across * (right - left)
        return found

    def least_q11(self, n11: Array, output: Array) -> Array:
        """Where efficiency times Q11 first reaches `output`; NaN if it never does."""
        reached, (row, down) = self._reached, _cells(self.n11, n11)
        low, step = row * _COLUMNS, _COLUMNS // 2
        while step:
            low += step * (_between(reached, low + step, down) < output)
            step //= 2
        before, after = _between(reached, low, down), _between(reached, low + 1, down)
        share = np.divide(
            output - before,
            after - before,
            out=np.full(len(low), np.nan),
            where=(before < output) & (output <= after),
        )
        return as_array(self.q11[low % _COLUMNS] + share * (self.q11[1] - self.q11[0]))

    @cached_property
    def _reached(self) -> Array:
        outputs = np.nan_to_num(self._table("efficiency") * self.q11)
        return as_array(np.maximum.accumulate(outputs, axis=1).ravel())

    def _table(self, name: str) -> Array:
        if name not in self._tables:
            rows, columns = np.nonzero(self._needed)
            self._tables[name] = np.full(self._needed.shape, np.nan)
            self._tables[name][rows, columns] = self._chart.extended(
                name, self.n11[rows], self.q11[columns]
            )
        return self._tables[name]


def _cells(axis: Array, values: Array) -> tuple[NDArray[np.intp], Array]:
    """The step that each value lies in, and how far along it. Off the axis that is not 0 to 1."""
    place = np.clip(
        np.nan_to_num((values - axis[0]) / (axis[1] - axis[0]), nan=-1.0), -1, len(axis)
    )
    cell = np.clip(place.astype(np.intp), 0, len(axis) - 2)
    return cell, as_array(place - cell)


def _between(table: Array, upper: NDArray[np.intp], down: Array) -> Array:
    """Between a node of the flattened table and the one in the next row."""
    first = table.take(upper)
    return as_array(first + down * (table.take(upper + _COLUMNS) - first))
