"""The `[[logs]]` tables."""

from typing import Literal

from hydrocore.campaign.section import Section


class ColumnSource(Section):
    column: str | None = None
    value: float | str | None = None
    unit: str | None = None
    gain: float = 1.0
    offset: float = 0.0


class Log(Section):
    path: str
    test: Literal["performance", "cavitation", "runaway", "four_quadrant"] = "performance"
    operation: Literal["turbine", "pump"] | None = None
    layout: Literal["points", "samples"] = "points"
    sheet: str | None = None
    columns: dict[str, str | ColumnSource]
