"""What sets a kind of test on site apart from one on the model."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class OnSite:
    """Points that are measured on the prototype. They enter no table or check of the model.

    Attributes:
        reduce: The function (readings, log, campaign, the file's name) -> Results, with the table
            `points`. Its columns are named as in `model_points`, where that has them.
        table: The table in which the kind's stage publishes the accepted points.
    """

    reduce: str
    table: str


@dataclass(frozen=True)
class SiteReadings:
    """The accepted points from the site, with every column that their reduction gave."""

    points: pd.DataFrame
