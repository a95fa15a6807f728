"""CSV in which a label stays text when a spreadsheet opens it."""

import re

import pandas as pd

# A spreadsheet computes a cell that begins with one of = + - @, unless it is just a number.
# Counting apostrophes in makes the guard reversible: take off exactly one.
_FORMULA = re.compile(r"(?![+-](\d+[.,]?\d*|[.,]\d+)\Z)'*\s*[=+\-@]")


def csv_bytes(frame: pd.DataFrame) -> bytes:
    """`frame` at full precision, with an apostrophe before text that looks like a formula."""
    guarded = frame.assign(**{name: frame[name].map(_guarded) for name in _text_columns(frame)})
    text = guarded.to_csv(index=False, lineterminator="\r\n")
    # Excel needs the byte-order mark to recognise UTF-8; other readers are better off without.
    return text.encode("ascii" if text.isascii() else "utf-8-sig")


def formula_count(frame: pd.DataFrame) -> int:
    """How many cells `csv_bytes` gives an apostrophe."""
    return sum(sum(map(_looks_like_formula, frame[name])) for name in _text_columns(frame))


def _text_columns(frame: pd.DataFrame) -> list[str]:
    return [name for name in frame.columns if pd.api.types.is_string_dtype(frame[name].dtype)]


def _guarded(cell: object) -> object:
    return f"'{cell}" if _looks_like_formula(cell) else cell


def _looks_like_formula(cell: object) -> bool:
    return isinstance(cell, str) and bool(_FORMULA.match(cell))
