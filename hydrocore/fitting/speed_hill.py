"""A turbine whose speed can be chosen, as one hill over the n11 that its rated speed has."""

from collections.abc import Mapping

import numpy as np

from hydrocore.fitting.hill_chart import HillChart
from hydrocore.fitting.hill_table import HillTable, Load
from hydrocore.fitting.speed_search import Columns, best_speed, between_speeds, next_speeds
from hydrocore.physics.arrays import Array, ArrayLike, Mask, as_array

_INSIDE_THE_LIMIT = 0.9998  # as the tables that are searched differ a little from the hills


class SpeedTable:
    """The most efficient speed between those of `hills`, each of which has its own step-up.

    A speed that needs more than `max_opening` counts only where no other will do.
    """

    def __init__(
        self, hills: Mapping[float, HillChart], rated: float, max_opening: float | None
    ) -> None:
        self.speeds, self.rated = list(hills), rated
        self._tables = [HillTable(hill) for hill in hills.values()]
        self._limit = _INSIDE_THE_LIMIT * (max_opening or np.inf)
        self._measured = self._ends([hill.n11_range for hill in hills.values()])
        self.n11 = self._ends([t.n11 * rated / n for n, t in zip(hills, self._tables, strict=True)])
        self.q11 = self._ends([table.q11 for table in self._tables])

    def read(self, names: tuple[str, ...], n11: Array, load: Load) -> Columns:
        """As `HillTable.read`, with `speed`."""
        speed = self.best_speed(n11, load)
        return self.at_speed(speed, names, n11, load) | {"speed": speed}

    def best_speed(self, n11: Array, load: Load) -> Array:
        def score(speed: Array) -> Array:
            found = self.at_speed(speed, ("opening",), n11, load)
            excess = found["opening"] / self._limit - 1
            return found["efficiency"] - np.where(excess > 0, 1 + excess, 0)

        low, high = (
            np.clip(self.rated * end / n11, self.speeds[0], self.speeds[-1])
            for end in self._measured
        )
        return best_speed(score, low, high, self.rated)

    def at_speed(self, speed: Array, names: tuple[str, ...], n11: Array, load: Load) -> Columns:
        own = n11 * speed / self.rated
        return between_speeds(
            self.speeds,
            speed,
            lambda number, rows: self._tables[number].read(names, own[rows], load[rows]),
        )

    @staticmethod
    def _ends(ranges: list[ArrayLike]) -> Array:
        return as_array([min(map(np.min, ranges)), max(map(np.max, ranges))])


class SpeedHill(HillChart):
    """Its values are those of the hills themselves, at the speed that the table finds.

    It also has the quantities `speed`, and `is_on_edge` where the next speed is not measured.
    """

    def __init__(
        self, hills: Mapping[float, HillChart], rated: float, max_opening: float | None
    ) -> None:
        self.table, self._hills = SpeedTable(hills, rated, max_opening), list(hills.values())
        self._points = np.vstack(
            [hill._points[hill._used] * [rated / speed, 1] for speed, hill in hills.items()]
        )
        self._used = np.arange(len(self._points))
        self._searched: tuple[bytes, Array] = b"", as_array([])

    def value(self, name: str, n11: ArrayLike, q11: ArrayLike) -> Array:
        places = np.stack(np.broadcast_arrays(as_array(n11), as_array(q11)))
        n11, q11 = places.reshape(2, -1)
        # Callers ask for one quantity after another at the same places.
        if (searched := self._searched)[0] != (key := places.tobytes()):
            searched = self._searched = key, self.table.best_speed(n11, Load(q11))
        speed = searched[1]
        own = n11 * speed / self.table.rated

        def read(number: int, rows: Mask) -> Columns:
            return {name: self._hills[number].value(name, own[rows], q11[rows])}

        if name == "is_on_edge":
            values = as_array(self._is_on_edge(speed, n11, q11))
        elif name == "speed":
            values = np.where(np.isnan(self.efficiency(n11, q11)), np.nan, speed)
        else:
            values = between_speeds(self.table.speeds, speed, read)[name]
        return values.reshape(places.shape[1:])

    def covers(self, n11: ArrayLike, q11: ArrayLike) -> Mask:
        return np.asarray(np.isfinite(self.efficiency(n11, q11)))

    def _is_on_edge(self, speed: Array, n11: Array, q11: Array) -> Mask:
        table, marks = self.table, np.zeros(len(speed), dtype=bool)
        for other in next_speeds(speed, table.speeds):
            efficiency = table.at_speed(other, (), n11, Load(q11))["efficiency"]
            marks |= np.isfinite(other) & np.isnan(efficiency)
        return marks
