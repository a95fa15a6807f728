"""Points that the laboratory itself sets aside."""

import pandas as pd

from hydrocore.campaign.validation import Exclusion
from hydrocore.errors import Problems


def excluded_rows(points: pd.DataFrame, exclusions: list[Exclusion]) -> list[tuple[int, str]]:
    """The position and the reason of each excluded point."""
    problems, rows = Problems(), []
    for number, exclusion in enumerate(exclusions, start=1):
        place = f"campaign.toml, validation.exclude[{number}]"
        wanted = {
            "point": None if exclusion.point is None else str(exclusion.point),
            "source_file": exclusion.file,
            "source_line": exclusion.line,
        }
        given = {column: value for column, value in wanted.items() if value is not None}
        found = points[(points[list(given)] == pd.Series(given)).all(axis=1)]
        named = ", ".join(f'{column} "{value}"' for column, value in given.items())
        if found.empty:
            problems.add(f"{place}: no point has {named}.")
        elif len(found) > 1:
            keys = ", ".join(found["point_key"].head(5))
            problems.add(f"{place}: several points have {named} ({keys}). Give file and line.")
        else:
            rows.append((found.index[0], f"excluded by the laboratory: {exclusion.reason}"))
    problems.raise_if_any()
    return rows
