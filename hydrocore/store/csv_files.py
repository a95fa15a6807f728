"""CSV in which a label stays text when a spreadsheet opens it."""

import re
from pathlib import Path

import pandas as pd

# A spreadsheet computes a cell that begins with one of = + - @, unless it is just a number.
_FORMULA = re.compile(r"(?![+-](\d+[.,]?\d*|[.,]\d+)\Z)'*\s*[=+\-@]")


def write_csv(frame: pd.DataFrame, path: Path) -> int:
    """Write `frame`, and return the number of cells that were given a leading apostrophe."""
    guarded = frame.copy()
    changed = 0
    for name in frame.columns:
        if pd.api.types.is_string_dtype(frame[name].dtype):
            risky = frame[name].map(_looks_like_formula).astype(bool)
            guarded.loc[risky, name] = ["'" + text for text in frame.loc[risky, name]]
            changed += int(risky.sum())
    text = guarded.to_csv(index=False, lineterminator="\r\n")
    # Excel needs the byte-order mark to recognise UTF-8; other readers are better off without.
    path.write_bytes(text.encode("ascii" if text.isascii() else "utf-8-sig"))
    return changed


def _looks_like_formula(cell: object) -> bool:
    return isinstance(cell, str) and bool(_FORMULA.match(cell))
