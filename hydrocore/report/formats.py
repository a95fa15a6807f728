"""How numbers are written. A missing value is a dash, never a zero."""

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd

MISSING = "–"
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def fixed(value: float | None, decimals: int = 2) -> str:
    if value is None or not math.isfinite(value):
        return MISSING
    return f"{value:z.{decimals}f}".replace("-", "−")


def signed(value: float | None, decimals: int = 2) -> str:
    """A margin. It keeps its sign even where it rounds to zero, since the sign is the verdict."""
    if value is None or not math.isfinite(value):
        return MISSING
    return ("−" if value < 0 else "+") + fixed(abs(value), decimals)


def percent(fraction: float | None, decimals: int = 2) -> str:
    return fixed(None if fraction is None else 100 * fraction, decimals)


def significant(value: float | None, digits: int = 4) -> str:
    """To `digits` significant digits, and as a power of ten where very large or small."""
    if not value or not math.isfinite(value):
        return fixed(value, 0)
    mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
    if -5 < int(exponent) < 6:
        return fixed(value, max(0, digits - 1 - int(exponent)))
    return f"{mantissa.replace('-', '−')}·10{str(int(exponent)).translate(_SUPERSCRIPTS)}"


def decimals_for(values: Iterable[float | None], digits: int = 4) -> int:
    """The decimals that give the largest of `values` so many significant digits."""
    sizes = [abs(value) for value in values if value and math.isfinite(value)]
    return max(0, digits - 1 - math.floor(math.log10(max(sizes, default=1))))


def plain(value: Any) -> str:
    """A setting or a label as it was given, without padding zeros."""
    if value is None:
        return MISSING
    if isinstance(value, list | tuple):
        return ", ".join(map(plain, value))
    if isinstance(value, Mapping):
        return "(" + ", ".join(f"{key} = {plain(own)}" for key, own in flattened(value)) + ")"
    if isinstance(value, bool):
        return "yes" if value else "no"
    return f"{value:z.9g}".replace("-", "−") if isinstance(value, float) else str(value)


def flattened(settings: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """Each value that is set, under its dotted key."""
    for key, value in settings.items():
        if isinstance(value, Mapping):
            yield from flattened(value, f"{prefix}{key}.")
        elif value not in (None, "", []):
            yield prefix + key, value


def words(code: str | None) -> str:
    return MISSING if code is None else code.replace("_", " ")


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 or noun.endswith('s') else 's'}"


def cells(column: pd.Series) -> list[Any]:
    """Plain values, with None for every kind of null."""
    return [None if pd.isna(value) else value for value in column.tolist()]


def records(table: pd.DataFrame) -> list[dict[str, Any]]:
    rows = zip(*(cells(table[name]) for name in table.columns), strict=True)
    return [dict(zip(table.columns, row, strict=True)) for row in rows]


@dataclass(frozen=True)
class PowerUnit:
    """One unit for all of a machine's powers, from a pico turbine's to a large plant's."""

    name: str
    watts: float

    @classmethod
    def suiting(cls, power_w: pd.Series) -> "PowerUnit":
        greatest = power_w.abs().max()
        units = (cls("MW", 1e6), cls("kW", 1e3))
        return next((unit for unit in units if greatest >= unit.watts), cls("W", 1.0))
