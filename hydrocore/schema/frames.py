"""Bringing a DataFrame into its declared shape."""

import pandas as pd

from hydrocore.schema import TABLES

_DTYPES = {"number": "float64", "integer": "Int64", "string": "str", "boolean": "boolean"}


def conform(table: str, frame: pd.DataFrame) -> pd.DataFrame:
    """Exactly the declared columns, in order and typed. Those that `frame` lacks are null."""
    declared = TABLES[table]
    shaped = frame.reindex(columns=declared.column_names).reset_index(drop=True)
    return shaped.astype({column.name: _DTYPES[column.type] for column in declared.columns})
