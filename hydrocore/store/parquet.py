"""Tables as Parquet files that carry their units."""

import json

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from hydrocore.schema import TABLES, Column
from hydrocore.schema.frames import conform

_ARROW_TYPES = {
    "number": pa.float64(),
    "integer": pa.int64(),
    "string": pa.string(),
    "boolean": pa.bool_(),
}


def parquet_bytes(name: str, frame: pd.DataFrame) -> bytes:
    """The published form of a table. Equal values give equal bytes."""
    declared = TABLES[name]
    units = {column.name: column.unit for column in declared.columns if column.unit}
    shaped = conform(name, frame)
    # Each reader has its own place for units: attrs in pandas, the field in Arrow,
    # the file's metadata in DuckDB.
    shaped.attrs = {"units": units}
    schema = pa.schema(
        map(_field, declared.columns),
        metadata={"description": declared.meaning, "units": json.dumps(units)},
    )
    table = pa.Table.from_pandas(shaped, schema, preserve_index=False, nthreads=1)
    sink = pa.BufferOutputStream()
    pq.write_table(table.combine_chunks(), sink, compression="zstd")
    return bytes(sink.getvalue())


def _field(column: Column) -> pa.Field:
    metadata = {"description": column.meaning} | ({"unit": column.unit} if column.unit else {})
    return pa.field(column.name, _ARROW_TYPES[column.type], metadata=metadata)
