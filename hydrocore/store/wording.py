"""Points and guarantees in words."""

from collections.abc import Mapping
from typing import Any


def point_name(point: Mapping[str, Any]) -> str:
    return f'point "{point["point"]}" ({point["source_file"]}, line {point["source_line"]})'


def verdict(guarantee: Mapping[str, Any]) -> str:
    return str(guarantee["verdict"]).replace("_", " ")


def amount(guarantee: Mapping[str, Any], column: str) -> str:
    """One of a guarantee's figures, with its unit."""
    value, unit = guarantee[column], guarantee["unit"]
    if value is None:
        return "none"
    if guarantee["kind"].endswith("efficiency"):
        return f"{100 * value:.3f} %"
    number = f"{value:.2g}" if column == "uncertainty" else f"{value:.5g}"
    return number if unit == "1" else f"{number} {unit}"
