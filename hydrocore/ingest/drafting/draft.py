"""A first campaign file, from the headers of the logs."""

import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from hydrocore.campaign.logs import CHANNELS, ColumnSource, Log
from hydrocore.campaign.machine import Model
from hydrocore.campaign.sufficiency import routes_of
from hydrocore.errors import InputError, Problems
from hydrocore.ingest.columns import first_cells
from hydrocore.ingest.drafting.choice import Choice, choose
from hydrocore.ingest.drafting.proposals import Proposal, propose, propose_channels
from hydrocore.ingest.drafting.trial import guess_columns
from hydrocore.ingest.headers import matching, unit_in, without_unit
from hydrocore.ingest.mapping import bind_channels
from hydrocore.ingest.readers import open_table
from hydrocore.ingest.readers.layout import NoHeaderError
from hydrocore.ingest.readers.options import ReadOptions
from hydrocore.ingest.shapes.tags import by_tags
from hydrocore.ingest.spellings import EXAMPLES
from hydrocore.ingest.table import LogColumn, LogTable
from hydrocore.ingest.units import known_unit
from hydrocore.registry import TESTS
from hydrocore.text import listed

MARK = "FILL IN"
_UNIT_VALUES = {"n11", "q11", "t11", "p11", "n_ed", "q_ed", "t_ed"}
# Laboratories write these in more than one unit, often without saying which.
_OPEN_UNITS = ("q11", "t11", "p11")

_SETTINGS = f"""\
# A draft by `hydrocore init`. Complete each line marked {MARK}, and take away its leading #.
# The channels were proposed from the headers: check them, then see `hydrocore inspect`.

[machine]
# type = "…"  # {MARK}: francis, pump_turbine, kaplan, bulb, propeller or pelton

[model]
# diameter_m = …  # {MARK}: the reference diameter of the model's runner
{{model}}
[prototype]
# diameter_m = …  # {MARK}
# speed_rpm = …  # {MARK}
# water_temperature_c = …  # {MARK}

[step_up]
# method = "…"  # {MARK}: the one in the contract; `hydrocore methods` lists them
"""


def draft_campaign(logs: Mapping[str, Path]) -> str:
    """The text of a campaign file for these logs, given by the paths that it is to name."""
    problems, tables, model = Problems(), {}, {}
    for name, path in logs.items():
        with problems.collect():
            tables[name] = _opened(path)
    problems.raise_if_any()
    calibrations = [name for name, table in tables.items() if _is_calibration(table)]
    if not (tables := {name: tables[name] for name in tables if name not in calibrations}):
        raise InputError(f"{listed(calibrations)}: a calibration is no log. Name the logs too.")
    if len(tables) > 1 and all(len(table.headings) <= 2 for table in tables.values()):
        entries = [_entry_of_files(tables)]
        model["water_temperature_c"] = "unless a file has the water temperature"
    else:
        choices = {name: choose(table) for name, table in tables.items()}
        entries = [_entry(name, tables[name], choice) for name, choice in choices.items()]
        for choice in choices.values():
            if "water_temperature" not in choice.proposals:
                model["water_temperature_c"] = "a log has no water temperature"
            if choice.proposals.keys() & _UNIT_VALUES and "head" not in choice.proposals:
                model["test_head_m"] = "the head at which the unit values were measured"
    needs = "".join(f"# {key} = …  # {MARK}: {why}\n" for key, why in model.items())
    return "\n".join([_SETTINGS.format(model=needs), *entries, *_calibration_lines(calibrations)])


def _is_calibration(table: LogTable) -> bool:
    return all(matching(name, table.headings) for name in ("reading", "reference"))


def _calibration_lines(files: Sequence[str]) -> Iterator[str]:
    """A table for each file; and one for two files whose names differ only in before and after."""
    later = {name: name.replace("before", "after") for name in files if "before" in name}
    for file in (name for name in files if name not in later.values()):
        name = Path(file).stem.replace("before", "").strip("_-. ") or "sensor"
        after = f"# after = {_toml(later[file])}\n" if later.get(file) in files else ""
        yield (
            f"# {MARK}: its unit. Then name it beside its column: calibration = {_toml(name)}.\n"
            f'# [calibrations.{_toml(name)}]\n# before = {_toml(file)}\n{after}# unit = "…"\n'
        )


def _opened(path: Path) -> LogTable:
    try:
        return by_tags(open_table(path, str(path), ReadOptions()), ())
    except NoHeaderError:
        return open_table(path, str(path), ReadOptions(header_row=0))


def _beginning(name: str, table: LogTable, is_series: bool) -> list[str]:
    lines = ["[[logs]]", f"path = {_toml(name)}"]
    if "sheet" in table.facts:
        lines.append(f"sheet = {_toml(table.facts['sheet'])}")
    if table.facts.get("header_row") == 0:
        lines.append("header_row = 0  # the log has no names, so its columns go by their numbers")
    lines.append(f'test = "performance"  # one of {", ".join(TESTS)}')
    if is_series:
        return [*lines, 'layout = "samples"  # a time series, to be averaged to points']
    return [*lines, 'layout = "points"  # one point a row; "samples" for a raw time series']


def _entry(name: str, table: LogTable, choice: Choice) -> str:
    proposals, lines = choice.proposals, _beginning(name, table, choice.is_series)
    if choice.is_pump:
        lines.append('operation = "pump"  # check: the shaft has more power than the water')
    lines += ["", "[logs.columns]"]
    if choice.fails:
        lines.append(f"# {MARK}: the first rows do not bear this draft out. See the notes below.")
    for channel, (first, *others) in proposals.items():
        lines.append(_channel_line(table, first, choice.is_in_litres))
        for other in others:
            note = "  # a set point" * other.is_set_point
            lines.append(f"# or: {channel} = {_toml(_column(table, other.position))}{note}")
    chosen: dict[str, str | int] = {
        name: found[0].position + 1 for name, found in proposals.items()
    }
    if table.facts.get("header_row") == 0:
        for channel, (at, unit) in guess_columns(table).items():
            chosen[channel] = at + 1
            lines.append(
                f'# {channel} = {{ column = {at + 1}, unit = "{unit}" }}  '
                f"# {MARK}: a guess from the sizes, which give a likely efficiency"
            )
    lines += [f'# {channel} = "…"  # {MARK}: {hint}' for channel, hint in _lacking(chosen).items()]
    proposed = {proposal.position for found in proposals.values() for proposal in found}
    rest = [_described(table, at) for at in range(len(table.headings)) if at not in proposed]
    if any(rest):
        lines += ["# Other columns:", *(f"#   {text}" for text in rest if text)]
    pressures = [
        at for at in range(len(table.headings)) if at not in proposed and _is_pressure(table, at)
    ]
    if pressures and choice.is_series:
        lines += ["", "# To find the pulsation of fast pressure sensors:", "# [logs.pulsation]"]
        for at in pressures:
            name = without_unit(table.headings[at].name) or str(at + 1)
            lines.append(f"# {_toml(name)} = {_toml(_column(table, at))}")
    return "\n".join(lines) + "\n"


def _is_pressure(table: LogTable, position: int) -> bool:
    heading = table.headings[position]
    return bool(known_unit(heading.unit or unit_in(heading.name, "pressure") or "", "pressure"))


def _described(table: LogTable, position: int) -> str:
    if table.facts.get("header_row") == 0:
        return f"{position + 1}, which begins {_toml(' '.join(first_cells(table, position)[:3]))}"
    name = table.headings[position].name
    return name and _toml(name)


def _entry_of_files(tables: Mapping[str, LogTable]) -> str:
    """One log, from a file for each channel. A file's name may stand in for its header."""
    first_name, first = next(iter(tables.items()))
    has_times = len(first.headings) == 2
    lines = [*_beginning(first_name, first, has_times), "", "[logs.columns]"]
    if has_times:
        lines.append(_channel_line(first, Proposal(0, "time", "taken as the time of each file")))
    chosen: dict[str, str | int] = {}
    for name, table in tables.items():
        last = len(table.headings) - 1
        heading, stem = table.headings[last], Path(name).stem
        found = [p for ps in propose_channels(table).values() for p in ps if p.position == last]
        unit = heading.unit or unit_in(heading.name, None) or ""
        proposal = found[0] if found else propose(last, LogColumn(stem), unit)
        if proposal is None or proposal.channel in (*chosen, "time"):
            source = f'file = {_toml(name)}, column = {last + 1}, unit = "…"'
            lines.append(f"# … = {{ {source} }}  # {MARK}: its channel and unit")
        else:
            chosen[proposal.channel] = last + 1
            doubt = proposal.doubt if found else "proposed by the name of its file"
            lines.append(_channel_line(table, replace(proposal, doubt=doubt), file=name))
    lines += [f'# {channel} = "…"  # {MARK}: {hint}' for channel, hint in _lacking(chosen).items()]
    return "\n".join(lines) + "\n"


def _column(table: LogTable, position: int) -> str | int:
    """The column's header, or its number where the header is not its alone."""
    name = table.headings[position].name
    return name if name and matching(name, table.headings) == [position] else position + 1


def _channel_line(
    table: LogTable, proposal: Proposal, is_in_litres: bool = False, file: str | None = None
) -> str:
    channel, column, doubt = proposal.channel, _column(table, proposal.position), proposal.doubt
    source = (f"file = {_toml(file)}, " if file else "") + f"column = {_toml(column)}"
    plain = f"{channel} = {{ {source} }}" if file else f"{channel} = {_toml(column)}"
    if proposal.is_set_point:
        return (
            f"# {plain}  # {MARK}: this is a set point; map it only if nothing measures {channel}"
        )
    units = ", ".join(EXAMPLES.get(str(CHANNELS[channel]), ()))
    asking = f'# {channel} = {{ {source}, unit = "…" }}  # {MARK}: the unit'
    try:
        binding = bind_channels(table, Log(path="", columns={channel: column}))[-1]
    except InputError:
        check = f"; check: {_toml(doubt)[1:-1]}" if doubt else ""
        return f"{asking}, such as {units}; with gain and offset for a raw signal{check}"
    if binding.unit_from == "custom" and channel == "q11" and is_in_litres:
        return f"{asking}; the readings are too large for m3/s, and suit l/s"
    if binding.unit_from == "custom" and channel in _OPEN_UNITS:
        doubt = "; ".join(filter(None, [doubt, f"the log gives no unit, which could be {units}"]))
    notes = [
        doubt and f"check: {doubt}",
        binding.unit and binding.unit.text and f"in {binding.unit.text}",
    ]
    comment = "; ".join(_toml(note)[1:-1].replace('\\"', '"') for note in notes if note)
    return plain + (f"  # {comment}" if comment else "")


def _lacking(chosen: Mapping[str, str | int]) -> dict[str, str]:
    log = Log(path="", columns={**chosen, "series": ColumnSource(value="")})
    routes = routes_of(log, Model(diameter_m=1.0, test_head_m=1.0))
    constant = 'or a constant, as {{ value = …, unit = "{}" }}'
    hints = {
        "speed": (routes.speed, constant.format("rpm")),
        "discharge": (routes.discharge, "or q11 or q_ed"),
        "head": (routes.head, f"or differential_pressure, {constant.format('m')}"),
        "torque": (routes.power, "or power or efficiency"),
    }
    return {name: f"its column, {hint}" for name, (route, hint) in hints.items() if route is None}


def _toml(value: str | int) -> str:
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")
