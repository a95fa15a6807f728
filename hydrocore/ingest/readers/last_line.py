"""Whether a file that does not end in a line end was cut off within its last cell."""

import re
from collections.abc import Sequence

from hydrocore.ingest.cells import is_blank, is_number, is_reading, number_in


def looks_cut(cell: str, earlier: Sequence[str]) -> bool | None:
    """Whether the last cell of a file with no final line end is cut short; None if it may be."""
    earlier = [text.strip() for text in earlier]
    numbers = [text for text in earlier if is_number(text)]
    if 2 * len(numbers) <= len(earlier):  # labels or dates
        lengths = set(map(len, earlier))
        begins_another = any(text.startswith(cell) for text in earlier) and cell not in earlier
        return (
            len(earlier) > 1
            and len(lengths) == 1
            and len(cell) < min(lengths)
            and (begins_another or is_reading(earlier[0]))
        )
    if not is_number(cell) or cell[-1] in ".,eE":
        return cell in ("", "-") or not is_blank(cell)
    tails = {_decimals(text) for text in numbers}
    lost = min(tails) - _decimals(cell)
    is_fixed = len(tails) == 1 and any(re.search(r"[.,]\d*(0$|[eE])", text) for text in numbers)
    shrunk = not _decimals(cell) and 4 * _size(cell) < min(map(_size, numbers))
    if lost > 1 or (lost == 1 and is_fixed) or shrunk:
        return True
    usual = sorted(map(_decimals, numbers))[len(numbers) // 2]
    return None if lost == 1 or _decimals(cell) < usual - 1 else False


def _decimals(text: str) -> int:
    """The number of characters after the last point or comma."""
    mark = max(text.rfind("."), text.rfind(","))
    return len(text) - mark - 1 if mark >= 0 else 0


def _size(text: str) -> float:
    number = number_in(text)
    assert number is not None
    return min(abs(value) for value in (number.with_point, number.with_comma) if value is not None)
