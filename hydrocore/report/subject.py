"""What a report is about, and the ways of picking out the rows that it shows."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from hydrocore.campaign import Campaign
from hydrocore.report.formats import PowerUnit, plain, significant
from hydrocore.results import Results
from hydrocore.schema.frames import conform

_NAMED_POINTS = 5
_LONGEST_UNIT = 12


@dataclass(frozen=True)
class Subject:
    campaign: Campaign
    results: Results

    def rows(self, table: str, **wanted: Any) -> pd.DataFrame:
        """The rows that have the `wanted` values. A table that the campaign lacks has none."""
        found = self.results.tables.get(table)
        if found is None:
            return conform(table, pd.DataFrame())
        if not wanted:
            return found
        matches = [found[name].eq(value).fillna(False) for name, value in wanted.items()]
        return found[np.logical_and.reduce(matches)]

    def fact(self, *path: str) -> Any:
        """A figure or a group of them from the results' facts, or None."""
        found: Any = self.results.facts
        for key in path:
            found = found.get(key) if found else None
        return found

    def performance(self, scale: str, operation: str = "turbine") -> pd.DataFrame:
        return self.rows(f"{scale}_points", test="performance", operation=operation)

    def extent(self, column: str) -> str | None:
        """The range of magnitudes in the model's performance test, in words."""
        values = self.rows("model_points", test="performance")[column].abs().dropna()
        ends = dict.fromkeys(significant(end, 3) for end in (values.min(), values.max()))
        return " to ".join(ends) if len(values) else None

    def flags(self) -> list[dict[str, Any]]:
        """Each flag, with its number of points and the first few of them."""
        points = self.rows("prototype_points")
        codes = {code for flags in points["flags"].dropna().unique() for code in flags.split(";")}
        listed = []
        for code in sorted(codes - {""}):
            keys = points.loc[flagged(points, code), "point_key"]
            first = ", ".join(keys.iloc[:_NAMED_POINTS]) + (", …" * (len(keys) > _NAMED_POINTS))
            listed.append({"flag": code, "points": len(keys), "first_points": first})
        return listed

    @cached_property
    def opening_unit(self) -> str:
        """The unit that the logs give for the opening, if they agree on one."""
        units = {log.get("opening_unit") for log in self.fact("logs") or ()} - {None}
        unit = str(units.pop()) if len(units) == 1 else ""
        return {"deg": "°", "-": ""}.get(unit, unit[:_LONGEST_UNIT])

    def opening(self, value: float) -> str:
        return f"{plain(value)} {self.opening_unit}".replace(" °", "°").strip()

    @cached_property
    def sigma_decimals(self) -> int:
        """High-head machines work at a sigma that is ten times smaller."""
        return 4 if self.rows("cavitation_limits")["lowest_sigma"].max() < 0.1 else 3

    @cached_property
    def power(self) -> PowerUnit:
        return PowerUnit.suiting(self.rows("prototype_points")["power_w"])


def flagged(points: pd.DataFrame, code: str) -> "pd.Series[bool]":
    return (";" + points["flags"].astype("str") + ";").str.contains(f";{code};", regex=False)
