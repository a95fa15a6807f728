"""Writing readings as the text files that laboratories keep."""

from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

LABEL = "Simulated by hydrocore.simulator. These are not measurements."


@dataclass(frozen=True)
class Field:
    """A column of a log. Without `decimals` it is a label or a date."""

    channel: str
    header: str
    decimals: int | None = None
    scale: float = 1.0  # from the rig's unit to the log's
    unit: str = ""  # for a log with a row of units


@dataclass(frozen=True)
class Dialect:
    separator: str = ","
    decimal: str = "."
    newline: str = "\n"
    encoding: str = "utf-8"
    missing: str = ""
    date_format: str = "%Y-%m-%d %H:%M:%S"

    def write(self, title: str, readings: pd.DataFrame, fields: Sequence[Field]) -> bytes:
        rows = [[field.header for field in fields]]
        if any(field.unit for field in fields):
            rows.append([field.unit for field in fields])
        columns = [
            [self._cell(value, field) for value in readings[field.channel]] for field in fields
        ]
        rows += map(list, zip(*columns, strict=True))
        lines = [f"# {LABEL}", f"# {title}", *map(self.separator.join, rows), ""]
        return self.newline.join(lines).encode(self.encoding)

    def _cell(self, value: float | str | pd.Timestamp, field: Field) -> str:
        if isinstance(value, pd.Timestamp):
            return value.strftime(self.date_format)
        if isinstance(value, str) or field.decimals is None:
            return str(value)
        if pd.isna(value):
            return self.missing
        # Processors differ in the last bits, which must not decide how a tie is rounded.
        steady = float(f"{value * field.scale:.11g}")
        return f"{steady:z.{field.decimals}f}".replace(".", self.decimal)
