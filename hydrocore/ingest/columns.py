"""Finding the column that the campaign names, and the column that gives its units."""

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import replace

from hydrocore.campaign.logs import (
    FILE_FOR_EACH_CHANNEL,
    LABEL_CHANNELS,
    SENSOR,
    ColumnSource,
    quantity_of,
)
from hydrocore.errors import InputError, suggestion
from hydrocore.ingest.cells import is_blank
from hydrocore.ingest.headers import is_time, matching, plain_words, unit_in, without_unit
from hydrocore.ingest.table import LogColumn, LogTable
from hydrocore.ingest.units import is_signal, is_unit, known_unit
from hydrocore.ingest.vocabulary import UNIT_COLUMN
from hydrocore.text import listed, quoted


def position_of(table: LogTable, channel: str, sources: Mapping[str, ColumnSource]) -> int:
    headings, column = table.headings, sources[channel].column
    assert column is not None
    if isinstance(column, int):
        if column > len(headings):
            raise InputError(
                f"{table.name}: there is no column {column} for {channel}; it has {len(headings)}."
            )
        return column - 1
    # "t" must not fall back on the column "T" that another channel names.
    taken = {source.column for source in sources.values()} - {column}
    free = [replace(h, name="\0", aliases=()) if h.name in taken else h for h in headings]
    found = matching(column, free)
    if not found:
        raise _absent(table, channel, column, [h.name for h in free if h.name.strip("\0")])
    if channel == "time" and all(is_time(headings[at]) for at in found) and _are_apart(found):
        return found[0]  # a time column for each channel
    found = sorted({*found, *_rivals(column, channel, free, found[0])})
    if len(found) > 1:
        raise InputError(
            f"{table.name}: {quoted(column)} is ambiguous: columns "
            f"{listed([at + 1 for at in found])} have that name. Choose one by its number, "
            f"as in {key_of(channel)} = {{ column = {found[0] + 1} }}."
        )
    symbols = {without_unit(heading.name) for heading in headings}
    named = [without_unit(name) for name in taken if isinstance(name, str)]
    if not any(name not in symbols and name.swapcase() in symbols for name in named):
        _check_case(table, channel, column, found[0])
    return found[0]


def key_of(channel: str) -> str:
    """As it is written in its table of the campaign file."""
    name = channel.removeprefix(SENSOR)
    return name if re.fullmatch(r"[A-Za-z0-9_-]+", name) else quoted(name)


def _are_apart(positions: list[int]) -> bool:
    return len(positions) > 2 and all(at + 1 not in positions for at in positions)


def _absent(table: LogTable, channel: str, column: str, names: list[str]) -> InputError:
    every = [quoted(heading.name) for heading in table.headings if heading.name]
    hint = suggestion(column, names) or f" Its columns are {listed(every, 20) or 'not named'}."
    hint += table.advice
    if len(table.headings) <= 2 and not table.advice and quantity_of(channel) and channel != "time":
        hint += f" {FILE_FOR_EACH_CHANNEL}"
    return InputError(f"{table.name}: there is no column {quoted(column)} for {channel}.{hint}")


def _rivals(column: str, channel: str, headings: list[LogColumn], found: int) -> list[int]:
    """Beside a bare "T", "T [Nm]" is at least as likely to be the torque."""
    if _has_unit_of(headings[found], channel):
        return []
    name = re.compile(rf"{re.escape(column.strip())}(?:[\s_,/]+(?:in )?(.+))?")
    return [
        at
        for at, heading in enumerate(headings)
        if (parts := name.fullmatch(without_unit(heading.name)))
        and _has_unit_of(heading, channel)
        and (
            not parts[1]
            or parts[1].replace("_", "/") == unit_in(heading.name, quantity_of(channel))
        )
    ]


def _check_case(table: LogTable, channel: str, column: str, position: int) -> None:
    """Case is all that tells t from T, unless the unit does or the whole header has one case."""
    heading = table.headings[position]
    symbol, names = without_unit(heading.name), "".join(h.name for h in table.headings)
    if (
        len(symbol) > 1
        or symbol == without_unit(column)
        or column.strip().lower() != symbol.lower()
    ):
        return
    has_unit = is_unit(heading.unit) or is_unit(unit_in(heading.name, None) or "")
    if not (has_unit or names.isupper() or names.islower()):
        raise InputError(
            f"{table.name}: there is no column {quoted(column)} for {channel}, and "
            f"{quoted(heading.name)} may be another quantity. If it is not, write it in that case."
        )


def _has_unit_of(heading: LogColumn, channel: str) -> bool:
    kind = quantity_of(channel)
    texts = (heading.unit, unit_in(heading.name, kind) or "")
    return kind is not None and any(known_unit(text, kind) for text in texts)


def first_cells(table: LogTable, position: int) -> list[str]:
    """The first cells of a column that are not blank."""
    cells = (row[position].strip() for row in table.sample[:300] if position < len(row))
    return [cell for cell in cells if not is_blank(cell)]


def unit_column_of(table: LogTable, position: int, channel: str) -> int | None:
    """The column in which a meter writes the unit of each reading: the next, or the one before."""
    kind, headings = quantity_of(channel), table.headings
    if channel in LABEL_CHANNELS or not headings[position].numeric:
        return None

    def suits(at: int) -> bool:
        if not 0 <= at < len(headings) or headings[at].numeric:
            return False
        cells, name = first_cells(table, at), headings[at].name
        fitting = sum(bool(known_unit(cell, kind)) if kind else is_unit(cell) for cell in cells)
        if not name or re.search(UNIT_COLUMN, plain_words(name)):
            is_mostly = 2 * (fitting + sum(map(is_signal, cells))) > len(cells)
            return is_mostly or bool(name and kind and fitting)
        # Under another name, C and F may as well be a status.
        return 2 * fitting > len(cells) and kind is not None and max(map(len, cells)) > 1

    if suits(position + 1):
        return position + 1
    is_anothers = position >= 2 and headings[position - 2].numeric
    return position - 1 if suits(position - 1) and not is_anothers else None


def usual_unit(table: LogTable, position: int) -> str:
    return Counter(first_cells(table, position)).most_common(1)[0][0]
