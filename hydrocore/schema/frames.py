"""DataFrames in their declared shape."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from hydrocore.schema import TABLES

Tables = Mapping[str, pd.DataFrame]

_NAMES = {"number": "float64", "integer": "Int64", "string": "str", "boolean": "boolean"}
_DTYPES = {kind: pd.api.types.pandas_dtype(name) for kind, name in _NAMES.items()}


def conform(table: str, frame: pd.DataFrame, partial: bool = False) -> pd.DataFrame:
    """Exactly the declared columns, in order and typed. A misspelt column raises either way.

    `frame` must have them all, and its working columns are dropped. A `partial` frame may lack
    some, which become null, but may have no others.
    """
    declared = TABLES[table]
    names, found = set(declared.column_names), set(frame.columns)
    if wrong := found - names if partial else names - found:
        raise KeyError(f"{table} {'does not declare' if partial else 'lacks'} {sorted(wrong)}")
    shaped = frame.reindex(columns=declared.column_names).reset_index(drop=True)
    # Column by column, as astype on the whole frame rebuilds even those that are right.
    for column, dtype in zip(declared.columns, shaped.dtypes, strict=True):
        if dtype != _DTYPES[column.type]:
            shaped[column.name] = shaped[column.name].astype(_DTYPES[column.type])
    return shaped


def rows(tables: Tables, table: str, **wanted: object) -> pd.DataFrame:
    """The rows with the `wanted` values, or any in a list. A table that is absent has none."""
    found = tables[table] if table in tables else conform(table, pd.DataFrame(), partial=True)
    if not wanted:
        return found
    matches = [
        found[name].isin(value if isinstance(value, list) else [value]).to_numpy(bool)
        for name, value in wanted.items()
    ]
    return found[np.all(matches, axis=0)]


def with_new_columns(points: pd.DataFrame) -> pd.DataFrame:
    """A table of points from an early version, with nulls in the columns that it did not have."""
    return points if "jets" in points else points.assign(jets=float("nan"))


def log_names(points: pd.DataFrame) -> "pd.Series[str]":
    """Each point's log. The key tells two sheets of a workbook apart, as the file does not."""
    return points["point_key"].str.replace(r":[^:]*$", "", regex=True)
