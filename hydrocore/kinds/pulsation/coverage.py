"""Which points lie in a guarantee's range of head or power, and whether they span it."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

# A rig is set to a head more closely than to a load.
SAME_HEAD, SAME_POWER = 0.03, 0.05
_ROUNDED = 0.01


@dataclass(frozen=True)
class Range:
    """Of one column. An end that is None is open. A point within `near` of an end reaches it."""

    column: str
    unit: str
    low: float | None
    high: float | None
    near: float

    def __bool__(self) -> bool:
        return self.low is not None or self.high is not None

    def __str__(self) -> str:
        if self.low is None or self.high is None:
            side = "up to" if self.low is None else "from"
            return f"{side} {self.low or self.high:g} {self.unit}"
        return f"at {' to '.join(dict.fromkeys([f'{self.low:g}', f'{self.high:g}']))} {self.unit}"

    def holds(self, points: pd.DataFrame) -> "pd.Series[bool]":
        """A point just outside counts too, unless one inside stands for that end."""
        values = points[self.column]
        if not self:
            return pd.Series(True, index=points.index)
        low, high = self.low or -np.inf, self.high or np.inf
        slack = self.near if self.near == SAME_HEAD else _ROUNDED
        inside = values.between(low * (1 - slack), high * (1 + slack))
        for end in self._unreached(values[inside]):
            inside |= self._is_near(values, end)
        return inside

    def open_ends(self, inside: pd.DataFrame, outside: pd.DataFrame) -> list[float]:
        """The ends that no point reaches, and that do not lie between two points."""
        ends = self._unreached(inside[self.column])
        return [end for end in ends if self._beyond(end, outside).empty]

    def neighbours(self, inside: pd.DataFrame, outside: pd.DataFrame) -> pd.DataFrame:
        """The nearest points outside the ends that no point reaches."""
        found = [outside[:0]]
        for end in self._unreached(inside[self.column]):
            beyond = self._beyond(end, outside)
            distance = (beyond[self.column] / end - 1).abs()
            found.append(beyond[distance <= distance.min() + self.near])
        return pd.concat(found)

    def _unreached(self, values: "pd.Series[float]") -> list[float]:
        ends = dict.fromkeys(filter(None, (self.low, self.high)))
        return [end for end in ends if not self._is_near(values, end).any()]

    def _is_near(self, values: "pd.Series[float]", end: float) -> "pd.Series[bool]":
        return (values / end - 1).abs() <= self.near

    def _beyond(self, end: float, points: pd.DataFrame) -> pd.DataFrame:
        values = points[self.column]
        return points[values < end if end == self.low else values > end]
