"""Taking out the numbers that are no readings: overloads, loggers' codes and wrapped counters.

A number is judged by what its channel can be, by the other readings of that channel, and by the
other channels. A rig that is really in another state shows that in more than one of them.
"""

from collections.abc import Iterator, Mapping
from functools import cached_property

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from hydrocore.campaign.logs import LABEL_CHANNELS, Log, is_sensor, quantity_of
from hydrocore.ingest.codes import codes_between, counter_period, is_code, is_telling, repeats
from hydrocore.ingest.mapping import Binding
from hydrocore.ingest.parquet_form import LINE_OF
from hydrocore.ingest.ranges import Range, range_of
from hydrocore.ingest.spellings import EXAMPLES
from hydrocore.physics.arrays import Array, Mask
from hydrocore.text import quoted

_JUMP = 0.2  # of the reading, from one sample to the next
_LEAP = 20  # times the largest of the other readings
_FAR = 4  # times the usual reading
_OVERLOAD = 1000  # times what the channel can be
_OF_THE_MACHINE = ("speed", "discharge", "head", "torque", "power", "n11", "q11", "t11", "p11")
# Validation says more about a whole column of these in a wrong unit.
_LEFT_TO_VALIDATION = ("head", "water_temperature")
# -1 is an ordinary reading of these, among positive ones.
_SIGNED = ("pressure", "angle", "torque", "power", "temperature")
# What is set, or hardly follows the machine, does not show that its state has changed.
_NO_WITNESSES = ("time", "opening", "blade_angle", "water_temperature", "barometric_pressure")


class Screen:
    """Screens the rows of one log, group by group."""

    def __init__(self, bindings: Mapping[str, Binding], log: Log) -> None:
        self._bindings, self._is_series = bindings, log.layout == "samples"
        self._measured = [
            name
            for name, binding in bindings.items()
            if binding.position is not None and name not in LABEL_CHANNELS
        ]
        self._screened = [name for name in self._measured if name not in log.unscreened]
        self._believed: dict[str, Range] = {}  # the least and the greatest reading so far

    def screened(self, table: pa.Table) -> pa.Table:
        """With NaN for what is no reading, and the reason in `defect`."""
        if doubtful := [name for name in self._screened if not self._is_plain(name, table[name])]:
            columns = {
                name: _Column(self._bindings[name], table[name], self._believed.get(name))
                for name in self._measured
            }
            for name in doubtful:
                others = [
                    column
                    for other, column in columns.items()
                    if other not in (name, *_NO_WITNESSES) and not is_sensor(other)
                ]
                column = columns[name]
                for rows, cause in _Judge(column, others, self._is_series, table).faults():
                    table = _without(table, column, rows, cause)
                self._remember(name, *_extremes(table[name]))
        return table.drop_columns([n for n in table.column_names if n.startswith(LINE_OF)])

    def _is_plain(self, name: str, cells: pa.ChunkedArray) -> bool:
        """A quick test, by the extremes alone, that most stretches of a long log pass."""
        binding, (low, high) = self._bindings[name], _extremes(cells)
        if np.isnan(low):
            return True
        least, greatest = _range(binding)
        logged = np.sort(binding.as_logged(np.array([low, high])))
        if is_sensor(name):  # it swings widely, and a code that stands apart is an extreme
            is_coded = (is_code(logged) & is_telling(logged)).any()
            return bool(least <= low and high <= greatest and not is_coded)
        is_narrow = high - low <= _JUMP * min(abs(low), abs(high))
        if not (is_narrow and least <= low and high <= greatest):
            return False
        # So near the others, a code is one only if it comes again and again.
        for code in codes_between(*logged):
            if low == high or repeats(binding.as_logged(cells.to_numpy()), code) >= 3:
                return False
        self._remember(name, low, high)
        return True

    def _remember(self, name: str, low: float, high: float) -> None:
        if np.isfinite([low, high]).all():
            earlier = self._believed.get(name, (low, high))
            self._believed[name] = (min(low, earlier[0]), max(high, earlier[1]))


class _Column:
    def __init__(self, binding: Binding, cells: pa.ChunkedArray, earlier: Range | None) -> None:
        self.binding, self.name, self._cells = binding, binding.channel, cells
        self.earlier = np.array(earlier or (), float)

    @cached_property
    def values(self) -> Array:
        return np.asarray(self._cells.to_numpy())

    @cached_property
    def logged(self) -> Array:
        return self.binding.as_logged(self.values)

    @cached_property
    def possible(self) -> Mask:
        least, greatest = _range(self.binding)
        return np.asarray((self.values >= least) & (self.values <= greatest))

    @cached_property
    def codes(self) -> Mask:
        return is_code(self.logged) & np.isfinite(self.values)

    @cached_property
    def ordinary(self) -> Mask:
        return self.possible & ~(self.codes & is_telling(self.logged))


class _Judge:
    """Finds what is no reading in one column. Each test sees what the earlier ones have left."""

    def __init__(
        self, column: _Column, witnesses: list[_Column], is_series: bool, table: pa.Table
    ) -> None:
        self._column, self._witnesses, self._is_series = column, witnesses, is_series
        self._labels = table["point"] if "point" in table.column_names else None
        # An infinite point is for validation, which has a check of its own for it.
        self._left = ~np.isnan(column.values) if is_series else np.isfinite(column.values)

    def faults(self) -> Iterator[tuple[Mask, str]]:
        tests = {
            self._impossible: "",
            self._codes: "it is a logger's code, far from the other readings",
        }
        # A spike of a pressure sensor may be the signal.
        is_steady = self._column.name != "time" and not is_sensor(self._column.name)
        if is_steady:
            tests[self._wrapped] = "the counter has wrapped round"
        if is_steady and self._column.name != "efficiency":  # which has no bound near the axes
            tests[self._leaps] = f"it is over {_LEAP} times the other readings"
        if self._column.name in _OF_THE_MACHINE:
            tests[self._loners] = "it is far from the other readings, and no other channel moves"
        if self._is_series and is_steady:
            tests[self._excursions] = "the channel jumps to it and back"
        for test, cause in tests.items():
            if self._left.any() and (rows := test()) is not None and (rows & self._left).any():
                yield rows & self._left, cause
                self._left &= ~rows

    def _impossible(self) -> Mask:
        column = self._column
        if column.name in _LEFT_TO_VALIDATION and not (
            column.possible.any() or column.earlier.size
        ):
            return column.codes | (np.abs(column.values) > _OVERLOAD * _range(column.binding)[1])
        return ~column.possible

    def _codes(self) -> Mask | None:
        column = self._column
        if not (suspects := column.codes & self._left).any():
            return None
        others = np.append(column.values[self._left & ~suspects], column.earlier)
        others = column.binding.as_logged(others)
        found = np.zeros(len(suspects), bool)
        for code in np.unique(column.logged[suspects]):
            rows = column.logged == code
            # Speeds are set to round numbers, and held there.
            is_sure = bool(is_telling(code)) and column.name != "speed"
            if is_sensor(column.name) and not is_sure:
                continue
            if not others.size:
                found |= rows & (is_sure or code < -9000)
            elif self._is_apart(code, others.min(), others.max(), is_sure):
                found |= rows & (is_sure or not self._is_borne_out(rows))
        return found

    def _is_apart(self, code: float, low: float, high: float, is_sure: bool) -> bool:
        span, size = high - low, max(abs(low), abs(high))
        if self._column.name == "time":
            return is_sure and (code < min(low, 0) - span or code > high + 10 * span)
        is_opposite = code < 0 <= low and (is_sure or low > span / 4)
        if -9.5 < code < 0:
            return is_opposite and quantity_of(self._column.name) not in _SIGNED
        margin = max(span / 2, size / 4) if is_sure else max(span, size)
        return is_opposite or not low - margin <= code <= high + margin

    def _wrapped(self) -> Mask | None:
        """Readings at both ends of a counter's span, and none between."""
        logged = self._column.logged
        known = logged[self._left]
        if (period := counter_period(ordered := np.sort(known))) is None:
            return None
        is_upper = logged > ordered[np.argmax(np.diff(ordered))] + period / 2
        share = is_upper[self._left].mean()
        if ordered[0] < 0:  # with a sign, the right end is the one that suits the mode
            upper_is_positive = self._column.values[self._left & is_upper][0] > 0
            upper_is_right = upper_is_positive != self._is_negative_as_a_pump()
        else:  # where neither end has most of the readings, the log began at the right one
            upper_is_right = share > 0.5 if abs(share - 0.5) > 0.3 else is_upper[self._left][0]
        rows = self._left & (is_upper != upper_is_right)
        return None if self._is_borne_out(rows) else rows

    def _is_negative_as_a_pump(self) -> bool:
        signs = [w.values[w.ordinary] for w in self._witnesses if w.name in ("speed", "discharge")]
        is_pump = any(values.size and np.median(values) < 0 for values in signs)
        return is_pump and self._column.name in ("speed", "discharge", "power")

    def _leaps(self) -> Mask | None:
        """A few readings far above all the others, in this channel alone."""
        column = self._column
        sizes = np.sort(np.abs(column.values[self._left]))
        below = np.maximum(sizes[:-1], np.abs(column.earlier).max(initial=0.0))
        counts = np.arange(1, len(sizes))
        # A few small readings that differ widely are noise about zero, and set no scale.
        factor = np.where((counts >= 8) | (4 * sizes[0] > below), _LEAP, _LEAP**3)
        is_gap = (sizes[1:] > factor * below) & (below > 0) & (2 * counts >= max(len(sizes), 4))
        if not is_gap.any() or not self._witnesses:
            return None
        rows = self._left & (np.abs(column.values) > below[np.argmax(is_gap)])
        return None if self._is_borne_out(rows) else rows

    def _loners(self) -> Mask | None:
        """A lesser leap will do where the others lie close, and the machine must have followed."""
        values = self._column.values
        usual = np.median(values[self._left])
        is_near = self._left & (np.abs(values - usual) <= _JUMP * abs(usual))
        rows = self._left & (np.abs(values - usual) > _FAR * abs(usual))
        if is_near.sum() < max(3, 2 * rows.sum()) or (self._left & ~is_near & ~rows).any():
            return None
        is_alone = usual and len(self._witnesses) > 1 and not self._is_borne_out(rows)
        return rows if is_alone else None

    def _excursions(self) -> Mask | None:
        """Samples of one value, to which a quiet channel jumps, and from which it jumps back."""
        column, places = self._column, np.flatnonzero(self._left)
        steps = np.abs(np.diff(column.values[places]))
        starts = np.flatnonzero(np.append(True, steps > 0))
        lengths, firsts = np.diff(starts, append=len(places)), places[starts]
        runs = np.flatnonzero((column.codes[firsts] | (lengths >= 3))[1:-1]) + 1
        if not runs.size:
            return None
        levels = column.values[firsts]
        own, before, after = levels[runs], levels[runs - 1], levels[runs + 1]
        jump = np.minimum(np.abs(own - before), np.abs(own - after))
        returns = (jump > 2 * np.abs(after - before)) & (jump > _LEAP * np.median(steps))
        size = np.maximum(np.abs(before), np.abs(after))
        # A set point is constant too, but so is what goes before and after it.
        further = levels[np.maximum(runs - 2, 0)], levels[np.minimum(runs + 2, len(levels) - 1)]
        noise = np.maximum(np.abs(before - further[0]), np.abs(after - further[1]))
        is_frozen = (noise < jump / 10) & (3 * lengths[runs - 1] <= lengths[runs])
        is_coded = column.codes[firsts[runs]] & (np.abs(column.logged[firsts[runs]]) > 9.5)
        is_odd = np.where(is_coded, jump > size / 100, is_frozen & (jump > _JUMP * size))
        found = np.zeros(len(self._left), bool)
        for run, coded in zip(runs[returns & is_odd], is_coded[returns & is_odd], strict=True):
            rows = places[starts[run] : starts[run] + lengths[run]]
            found[rows] = coded or not self._is_a_new_state(places[starts[run] - 1], rows[0])
        return found

    def _is_a_new_state(self, before: int, row: int) -> bool:
        if self._labels is not None and self._labels[int(before)] != self._labels[int(row)]:
            return True
        pairs = (witness.values[[before, row]] for witness in self._witnesses)
        return any(abs(new - old) > _JUMP / 2 * max(abs(new), abs(old)) for old, new in pairs)

    def _is_borne_out(self, rows: Mask) -> bool:
        """Whether another channel is also far from its other readings in these rows."""
        for witness in self._witnesses:
            # The same number in two channels is one code, not two readings.
            usable = witness.ordinary & ~np.isclose(witness.logged, self._column.logged, atol=0)
            here, rest = witness.values[usable & rows], witness.values[witness.ordinary & ~rows]
            if here.size and rest.size:
                low, high = np.quantile(rest, [0.02, 0.98], method="nearest")
                margin = max(high - low, max(abs(low), abs(high)) / 4)
                if not low - margin <= np.median(here) <= high + margin:
                    return True
        return False


def _range(binding: Binding) -> Range:
    return range_of(binding.channel, binding.unit.text if binding.unit else "")


def _extremes(cells: pa.ChunkedArray) -> Range:
    parts = [part.to_numpy() for part in cells.chunks if len(part)]
    low, high = (pick.reduce([pick.reduce(part) for part in parts]) for pick in (np.fmin, np.fmax))
    return float(low), float(high)


def _without(table: pa.Table, column: _Column, rows: Mask, cause: str) -> pa.Table:
    name = column.name
    _, firsts, which = np.unique(column.values[rows], return_index=True, return_inverse=True)
    texts = [_reason(column, row, cause) for row in np.flatnonzero(rows)[firsts]]
    index = np.zeros(len(rows), int)
    index[rows] = which
    reasons = pa.array(texts, pa.string()).take(pa.array(index, mask=~rows))
    if (own_line := LINE_OF + name) in table.column_names:
        lines = table[own_line].cast(pa.string())
        place = f"{column.binding.source.file}, line " if column.binding.source.file else "line "
        reasons = pc.binary_join_element_wise(place, lines, ": ", reasons, "")
    both = pc.binary_join_element_wise(table["defect"], reasons, "; ")
    changed = {
        "defect": pc.coalesce(both, table["defect"], reasons),
        name: pc.if_else(rows, np.nan, table[name]),
    }
    for key, cells in changed.items():
        table = table.set_column(table.schema.get_field_index(key), table.field(key), cells)
    return table


def _reason(column: _Column, row: int, cause: str) -> str:
    name, binding, kind = column.name, column.binding, quantity_of(column.name)
    if not cause:
        unit = EXAMPLES[kind][0] if kind else binding.unit.text if binding.unit else ""
        unit = {"degC": " °C", "1": "", "": ""}.get(unit, f" {unit}")
        least, greatest = _range(binding)
        cause = (
            f"it says that the {name.replace('_', ' ')} is {column.values[row]:.4g}{unit}, "
            f"outside the possible {least:g} to {greatest:g}{unit}"
        )
    return f"{name}, {quoted(binding.header)}: {column.logged[row]:.7g} is no reading: {cause}"
