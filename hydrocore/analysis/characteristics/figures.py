"""Figures for the facts and the messages."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

_MOST_LISTED = 8


def plain(figures: Mapping[Any, Any] | pd.Series) -> dict[str, float | None]:
    """Ready for JSON, which has no NaN."""
    return {str(k): float(value) if np.isfinite(value) else None for k, value in figures.items()}


def listed(items: Iterable[str]) -> str:
    """The first few, separated by commas."""
    items = list(items)
    more = f" and {len(items) - _MOST_LISTED} more" if len(items) > _MOST_LISTED else ""
    return ", ".join(items[:_MOST_LISTED]) + more
