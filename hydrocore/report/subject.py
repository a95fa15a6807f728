"""What a report is about, and the ways of picking out the rows that it shows."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import pandas as pd

from hydrocore.analysis.observations import fault_of, observed_points
from hydrocore.campaign import Campaign
from hydrocore.physics.similarity import unit_scales
from hydrocore.registry import HILL_TESTS
from hydrocore.report.formats import PowerUnit, plain, significant
from hydrocore.results import Results, Topic
from hydrocore.schema.frames import rows
from hydrocore.text import rows_of

_NAMED_POINTS = 5
_LONGEST_UNIT = 12


@dataclass(frozen=True)
class Coordinate:
    """How a column is shown along an axis."""

    title: str
    factor: float = 1.0
    symbol: str = ""


@dataclass(frozen=True)
class Subject:
    campaign: Campaign
    results: Results
    axes: str | None = None  # in place of the campaign's `report.axes`

    def rows(self, table: str, **wanted: Any) -> pd.DataFrame:
        """Kept, as plots and listings ask for the same rows several times."""
        question = table, repr(wanted)
        if question not in self._rows:
            self._rows[question] = rows(self.results.tables, table, **wanted)
        return self._rows[question].copy(deep=False)

    @cached_property
    def _rows(self) -> dict[tuple[str, str], pd.DataFrame]:
        return {}

    def fact(self, topic: str, *path: str) -> Any:
        """A figure or a group of them; None if the campaign has none. A misspelt name raises."""
        if topic not in Topic.declared:
            raise KeyError(f"no topic {topic} is declared")
        found = self.results.facts.get(topic)
        for key in path:
            found = None if found is None else found[key]
        return found

    def performance(self, scale: str, operation: str = "turbine") -> pd.DataFrame:
        return self.rows(f"{scale}_points", test=HILL_TESTS, operation=operation)

    def extent(self, column: str) -> str | None:
        """The range of magnitudes in the model's performance test, in words."""
        values = self.rows("model_points", test=HILL_TESTS)[column].abs().dropna()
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

    @property
    def in_factors(self) -> bool:
        """Whether n_ED and Q_ED stand in for n11 and Q11."""
        return (self.axes or self.campaign.report.axes) == "n_ed"

    @cached_property
    def coordinates(self) -> dict[str, Coordinate]:
        """By column. Speed and discharge factors are taken with the laboratory's gravity."""
        speed = Coordinate("Unit speed n₁₁ (rpm·√m)", symbol="n₁₁")
        discharge = Coordinate("Unit discharge Q₁₁ (√m/s)", symbol="Q₁₁")
        if self.in_factors:
            per = unit_scales(1.0, 1.0, self.campaign.model.gravity, 1.0)
            speed = Coordinate("Speed factor n_ED", float(per.n11 / per.n_ed), "n_ED")
            discharge = Coordinate("Discharge factor Q_ED", float(per.q11 / per.q_ed), "Q_ED")
        return {
            "n11": speed,
            "q11": discharge,
            "head_m": Coordinate("Net head (m)"),
            "discharge_m3_s": Coordinate("Discharge (m³/s)"),
        }

    def observations(self) -> list[dict[str, Any]]:
        """Each with its number, the one point that it names if any, and what is amiss with it."""
        tables, listed = self.results.tables, []
        for number, seen in enumerate(self.campaign.observations, start=1):
            found = observed_points(seen, self.rows("model_points"))
            point = rows_of(found)[0] if seen.point is not None and len(found) == 1 else None
            fault = fault_of(seen, tables)
            listed.append({"number": number, "seen": seen, "point": point, "fault": fault})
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
    def power(self) -> PowerUnit:
        return PowerUnit.suiting(self.rows("prototype_points")["power_w"])


def flagged(points: pd.DataFrame, code: str) -> "pd.Series[bool]":
    return (";" + points["flags"].astype("str") + ";").str.contains(f";{code};", regex=False)
