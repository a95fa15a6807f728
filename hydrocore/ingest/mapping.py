"""Finding the column and the unit of each channel."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import combinations
from math import log10

import numpy as np

from hydrocore.campaign.logs import (
    LABEL_CHANNELS,
    ColumnSource,
    Log,
    is_sensor,
    quantity_of,
)
from hydrocore.errors import InputError, Problems
from hydrocore.fitting.calibration import Fit
from hydrocore.ingest.cells import number_in
from hydrocore.ingest.columns import first_cells, key_of, position_of, unit_column_of, usual_unit
from hydrocore.ingest.headers import folded, unit_in, without_unit
from hydrocore.ingest.spellings import EXAMPLES
from hydrocore.ingest.table import LogTable
from hydrocore.ingest.units import (
    Unit,
    any_unit,
    case_matters,
    is_signal,
    is_unit,
    kinds_of,
    known_unit,
    same_unit,
)
from hydrocore.physics.arrays import Array
from hydrocore.text import quoted

# These have a customary unit. An efficiency shows by its size whether it is in per cent.
_CUSTOMARY = {"n11", "q11", "t11", "p11", "n_ed", "q_ed", "t_ed", "sigma", "blade_angle"}
_NO_UNIT = ("", "-", "1")


@dataclass(frozen=True)
class Binding:
    """A channel, and where its readings come from."""

    channel: str
    source: ColumnSource
    position: int | None = None  # None for a constant
    header: str = ""
    unit: Unit | None = None  # None for labels, dates, and an efficiency that states none
    unit_from: str | None = None
    unit_column: int | None = None  # the column that gives each reading's unit
    calibration: Fit | None = None
    logged_unit: str = ""  # with a calibration, the unit of the readings that it is given

    @property
    def is_calibrated(self) -> bool:
        return self.source.gain != 1 or self.source.offset != 0 or self.calibration is not None

    def scaled(self, values: Array, unit: Unit) -> Array:
        """With gain and offset, and from `unit` to Hydrocore's."""
        with np.errstate(over="ignore"):
            if self.is_calibrated:
                values = values * self.source.gain + self.source.offset
            values = values if unit.factor == 1 else values * unit.factor
        return values + unit.zero if unit.zero else values

    def as_logged(self, values: Array) -> Array:
        """Readings in Hydrocore's unit, as the log has them, or as their calibration gave them."""
        unit = self.unit or Unit("1")
        if not self.is_calibrated and unit.factor == 1 and not unit.zero:
            return values
        with np.errstate(over="ignore"):
            return ((values - unit.zero) / unit.factor - self.source.offset) / self.source.gain

    def is_in(self, unit: Unit) -> bool:
        return self.unit is not None and self.unit.equals(unit) and not self.is_calibrated


def bind_channels(
    table: LogTable, log: Log, fits: Mapping[str, Fit] | None = None
) -> list[Binding]:
    """Raises every problem with the columns and units at once."""
    problems, placed, bindings = Problems(), [], []
    sources = log.sources
    if "time" not in sources and table.clock is not None and not log.sample_rate_hz:
        sources = {"time": ColumnSource(column=table.clock + 1), **sources}
    for channel, source in sources.items():
        with problems.collect():
            binding = Binding(channel, source, calibration=_fit_of(table, source, fits or {}))
            if source.column is not None:
                position = position_of(table, channel, sources)
                binding = replace(
                    binding,
                    position=position,
                    header=table.headings[position].name or f"column {position + 1}",
                    unit_column=unit_column_of(table, position, channel),
                )
            placed.append(binding)
            bindings.append(with_unit(table, binding))
    with problems.collect():
        _check_pressure_references(table.name, bindings)
    with problems.collect():
        _check_shared_columns(table.name, placed)
    problems.raise_if_any()
    return bindings


def _fit_of(table: LogTable, source: ColumnSource, fits: Mapping[str, Fit]) -> Fit | None:
    if source.calibration is not None and source.calibration not in fits:
        name = quoted(source.calibration)
        raise InputError(f"{table.name}: the calibration {name} was not given with it.")
    return None if source.calibration is None else fits[source.calibration]


def _with_calibrated_unit(table: LogTable, binding: Binding, fit: Fit) -> Binding:
    """The calibration gives the channel its unit. The log's unit must be that of its readings."""
    kind, stated = quantity_of(binding.channel), binding.source.unit
    place, name = f"{table.name}, {quoted(binding.header)}", quoted(fit.name)
    unit = any_unit(fit.unit, kind) if kind else Unit(fit.unit)
    if unit is None:
        raise InputError(
            f"{place}: the calibration {name} gives {quoted(fit.unit)}, which is no unit of "
            f"{binding.channel}, such as {', '.join(EXAMPLES[str(kind)])}."
        )
    logged = next(filter(is_unit, units_in_log(table, binding, None).values()), "")
    if stated is not None and not same_unit(stated, fit.unit):
        if not (is_signal(stated) or same_unit(stated, logged)):
            raise InputError(
                f"{place}: the calibration {name} gives {fit.unit}, but {binding.channel} is "
                f"stated in {quoted(stated)}. Leave out the unit of the channel."
            )
        logged = stated
    if logged and fit.reading_unit and not same_unit(logged, fit.reading_unit):
        raise InputError(
            f"{place}: it is logged in {logged}, but the readings of the calibration {name} are "
            f"in {fit.reading_unit} ({fit.file}). Give them in the unit of the log."
        )
    return replace(binding, unit=unit, unit_from="calibration", logged_unit=logged)


def with_unit(table: LogTable, binding: Binding) -> Binding:
    channel, source = binding.channel, binding.source
    if binding.calibration:
        return _with_calibrated_unit(table, binding, binding.calibration)
    if channel in LABEL_CHANNELS or _holds_dates(table, binding):
        return binding
    kind = quantity_of(channel)
    stated = {"campaign": source.unit} if source.unit is not None else {}
    stated |= units_in_log(table, binding, kind)
    if kind is None:  # the opening stays as it was logged
        origin = next(iter(stated), None)
        return replace(binding, unit=Unit(stated[origin] if origin else ""), unit_from=origin)
    place = f"{table.name}, {quoted(binding.header)}" if binding.header else table.name
    known = {origin: unit for origin, text in stated.items() if (unit := known_unit(text, kind))}
    if "campaign" not in stated and known:
        _check_agreement(place, binding, stated, known)
        origin = next(iter(known))
        return replace(binding, unit=known[origin], unit_from=origin)
    origin = next(iter(stated), None)
    if origin and (unit := any_unit(stated[origin], kind)):
        _check_override(table, place, binding, stated, unit)
        reference = next((u.reference for u in (unit, *known.values()) if u.reference), None)
        return replace(binding, unit=replace(unit, reference=reference), unit_from=origin)
    text = stated[origin] if origin else ""
    is_remark = origin != "campaign" and not any(map(str.isdigit, text)) and not is_unit(text)
    if channel in (*_CUSTOMARY, "efficiency") and (text in _NO_UNIT or is_remark):
        unit = None if channel == "efficiency" else Unit(EXAMPLES[kind][0])
        if unit and text not in _NO_UNIT:
            table.warn(
                "unit_not_known",
                f"{quoted(text)} is no known unit of {channel}, which was read in {unit.text}.",
            )
        return replace(binding, unit=unit, unit_from="custom")
    raise InputError(f"{place}: {_unit_problem(binding, text, kind)}")


def _check_override(
    table: LogTable, place: str, binding: Binding, stated: dict[str, str], unit: Unit
) -> None:
    """The campaign's unit wins over the log's, but never without a word."""
    channel, source, kind = binding.channel, binding.source, str(quantity_of(binding.channel))
    for origin, text in stated.items():
        logged = known_unit(text, kind)
        if logged:
            # A gain may convert the one unit to the other. A sign or a correction does not.
            ratio, gain = logged.factor / unit.factor, abs(source.gain)
            is_converted = abs(log10(gain / ratio)) < abs(log10(gain)) or (
                source.offset and logged.zero != unit.zero
            )
            if logged.equals(unit) or is_converted or origin == "unit column":
                continue
        elif origin == "campaign" or not is_unit(text) or abs(source.gain) != 1:
            continue
        elif kinds_of(text) in (["fraction"], ["length"]) and kind.startswith("unit "):
            continue  # unit values are often called dimensionless
        elif isinstance(source.column, str) and not is_signal(text):
            assert binding.position is not None
            raise InputError(
                f"{place}: the {origin} gives it in {text}, a unit of {kinds_of(text)[0]}, but "
                f"{channel} is stated in {unit.text}. Map another column; or, if the log is wrong, "
                f"this one by its number, as in column = {binding.position + 1}."
            )
        table.warn(
            "unit_overridden",
            f"the log gives {channel} in {text}, but the campaign file says {unit.text}, which "
            "was used.",
        )
        return


def _check_shared_columns(name: str, bindings: Sequence[Binding]) -> None:
    """One column may label and measure at once, but it cannot be two quantities."""
    measured = [b for b in bindings if b.position is not None and quantity_of(b.channel)]
    for first, second in combinations(measured, 2):
        # With the outlet open to the air, the inlet pressure is also the difference.
        is_meant = (
            first.is_calibrated
            or (is_sensor(second.channel) and quantity_of(first.channel) == "length")
            or second.is_calibrated
            or (
                quantity_of(first.channel) == quantity_of(second.channel)
                and first.source.column == second.source.column
            )
        )
        if first.position == second.position and not is_meant:
            raise InputError(
                f"{name}: {first.channel} and {second.channel} would both be read from "
                f"{quoted(first.header)}. Give each its own column."
            )


def _holds_dates(table: LogTable, binding: Binding) -> bool:
    if binding.channel != "time" or binding.position is None:
        return False
    numbers = [number_in(cell) for cell in first_cells(table, binding.position)[:50]]
    if not numbers:
        return not table.headings[binding.position].numeric
    seconds = [n for n in numbers if n and (not n.unit or known_unit(n.unit, "time"))]
    return 2 * len(seconds) < len(numbers)


def units_in_log(table: LogTable, binding: Binding, kind: str | None) -> dict[str, str]:
    if binding.position is None:
        return {}
    heading = table.headings[binding.position]
    name, wanted = heading.name, binding.source.column
    # In a header that was put into capitals, only the campaign's spelling tells mNm from MNm.
    if isinstance(wanted, str) and folded(wanted) == folded(name):
        name = wanted
    numbers = [number_in(cell) for cell in first_cells(table, binding.position)[:50]]
    usual = Counter(number.unit for number in numbers if number).most_common(1)
    # A per cent sign in a cell of efficiency is that cell's alone.
    found = {
        "header": None if _is_of_a_channel(table, name, kind) else unit_in(name, kind),
        "units row": heading.unit,
        "cells": usual[0][0] if usual and binding.channel != "efficiency" else None,
    }
    if binding.unit_column is not None and not any(is_unit(text or "") for text in found.values()):
        found = {"unit column": usual_unit(table, binding.unit_column)}
    blank = ("",) if kind == "fraction" and binding.channel != "efficiency" else _NO_UNIT
    return {origin: text for origin, text in found.items() if text and text not in blank}


def _is_of_a_channel(table: LogTable, name: str, kind: str | None) -> bool:
    """ "Time H" is the time of the column H, and is not in hours."""
    if kind != "time" or without_unit(name) != name:
        return False
    names = {
        without_unit(text) for other in table.headings for text in (other.name, *other.aliases)
    }
    return unit_in(name, kind) in names


def _check_agreement(
    place: str, binding: Binding, stated: dict[str, str], known: dict[str, Unit]
) -> None:
    first_origin, first = next(iter(known.items()))
    for origin, text in stated.items():
        if not (known[origin].equals(first) if origin in known else not is_signal(text)):
            raise InputError(
                f"{place}: the unit is ambiguous: it is {first.text} in the {first_origin}, but "
                f"{text} in the {origin}. State it, as in {_setting(binding, first.text)}."
            )


def _unit_problem(binding: Binding, text: str, kind: str) -> str:
    channel, examples = binding.channel, EXAMPLES[kind]
    setting = _setting(binding, examples[0])
    if text in _NO_UNIT:
        dates = ' A spreadsheet\'s serial dates have the unit "d".' if channel == "time" else ""
        return f"{channel} has no unit. State it, as in {setting}.{dates}"
    if case_matters(text, kind):
        return (
            f"the unit {quoted(text)} is ambiguous: m is milli and M is mega. "
            f"State it with the right case, as in {setting}."
        )
    if is_signal(text):
        return (
            f"{channel} is logged as a signal in {text}. State its calibration, as in "
            f"{setting.removesuffix(' }')}, gain = …, offset = … }}, or name a fitted one with "
            'calibration = "…".'
        )
    if channel == "head" and "pressure" in kinds_of(text):
        return (
            f"{text} is a unit of pressure, not of head. Map the column as differential_pressure."
        )
    return (
        f"{quoted(text)} is not a unit of {channel} that Hydrocore knows. "
        f"State one such as {', '.join(examples)}, as in {setting}."
    )


def _setting(binding: Binding, unit: str) -> str:
    column = binding.source.column
    origin = f"column = {quoted(column) if isinstance(column, str) else column}"
    if column is None:
        origin = f"value = {binding.source.value}"
    return f'{key_of(binding.channel)} = {{ {origin}, unit = "{unit}" }}'


def _check_pressure_references(name: str, bindings: Sequence[Binding]) -> None:
    sections = {
        binding.channel: binding.unit.reference
        for binding in bindings
        if binding.channel in ("inlet_pressure", "outlet_pressure")
        and binding.unit
        and binding.source.offset == 0
    }
    if set(sections.values()) == {"absolute", "gauge"}:
        raise InputError(
            f"{name}: inlet_pressure is {sections['inlet_pressure']}, but outlet_pressure is "
            f"{sections['outlet_pressure']}, so their difference is no head. Give one of them an "
            "offset of the barometric pressure."
        )
