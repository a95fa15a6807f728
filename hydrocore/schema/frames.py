"""Bringing a DataFrame into its declared shape."""

import pandas as pd

from hydrocore.schema import TABLES

_NAMES = {"number": "float64", "integer": "Int64", "string": "str", "boolean": "boolean"}
_DTYPES = {kind: pd.api.types.pandas_dtype(name) for kind, name in _NAMES.items()}


def conform(table: str, frame: pd.DataFrame) -> pd.DataFrame:
    """Exactly the declared columns, in order and typed. Those that `frame` lacks are null."""
    declared = TABLES[table]
    shaped = frame.reindex(columns=declared.column_names).reset_index(drop=True)
    # Column by column, as astype on the whole frame rebuilds even those that are right.
    for column, found in zip(declared.columns, shaped.dtypes, strict=True):
        if found != _DTYPES[column.type]:
            shaped[column.name] = shaped[column.name].astype(_DTYPES[column.type])
    return shaped
