"""From a log's readings to operating points."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pkgutil import resolve_name

import numpy as np
import pandas as pd

from hydrocore.analysis.operating_points import modes, with_similarity_numbers
from hydrocore.analysis.quantities import Quantities
from hydrocore.campaign import Campaign
from hydrocore.campaign.logs import Log
from hydrocore.campaign.sufficiency import routes_of
from hydrocore.declarations.facts import LOGS
from hydrocore.errors import InputError
from hydrocore.inputs import InputFile
from hydrocore.physics import similarity
from hydrocore.physics.arrays import Array
from hydrocore.registry import SITE_TABLES
from hydrocore.results import NO_VERDICT, Finding, Results
from hydrocore.schema import TABLES
from hydrocore.schema.frames import conform

RENAMED = {"time": "time_s", "blade_angle": "blade_angle_deg", "efficiency": "logged_efficiency"}
_OPTIONAL_CHANNELS = ("opening", "blade_angle", "jets", "air_content", "water_temperature")
_OTHER_HEAD, _OTHER_MACHINE = 1.25, 10  # times the stated head, or less by as much


def reduce_log(readings: pd.DataFrame, file: InputFile, campaign: Campaign) -> Results:
    """The table `points`: the columns of `model_points`, and what validation needs to know."""
    assert file.entry is not None
    log, readings = campaign.logs[file.entry], readings.reset_index(drop=True)
    if log.kind.on_site:
        reduced: Results = resolve_name(log.kind.on_site.reduce)(readings, log, campaign, file.name)
    else:
        reduced = _of_the_model(readings, log, file, campaign)
    points = reduced.tables["points"]
    source = file.name if log.sheet is None else f"{file.name}[{log.sheet}]"
    points = points.assign(
        point_key=f"{source}:" + points["source_line"].astype(str),
        source_file=file.name,
        test=log.test,
        flags="",
    )
    facts = {"name": source, "on_site": bool(log.kind.on_site)}
    return Results({"points": points}, reduced.findings, facts)


def _of_the_model(readings: pd.DataFrame, log: Log, file: InputFile, campaign: Campaign) -> Results:
    model = campaign.model
    quantities = Quantities(readings, log, model)
    _check_pressure_reference(quantities, file.name)
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        points = with_similarity_numbers(_measured(quantities), model.diameter_m)
        points["power_mismatch"] = quantities.power_mismatch
        points["pressure_head"] = _pressure_head(quantities)
    findings = (
        *_assumptions(quantities, file.name),
        *_unused_test_head(quantities, file, campaign),
    )
    return Results({"points": points.assign(**_gaps(quantities))}, findings)


def join_points(logs: Sequence[Results]) -> Results:
    """The points of all logs in one table, each with a label and a unique key."""
    logs = [_apart(log) if log.facts["on_site"] else log for log in logs]
    points = pd.concat([log.tables["points"] for log in logs], ignore_index=True)
    is_declared = points.columns.isin(TABLES["model_points"].column_names)
    declared = conform("model_points", points.loc[:, is_declared], partial=True)
    points = pd.concat([declared, points.loc[:, ~is_declared]], axis=1)
    # The site's come last, so that they do not renumber the model's.
    numbers = points["test"].isin(SITE_TABLES).rank(method="first").astype(int)
    points["point"] = points["point"].fillna(numbers.astype(str))
    repeat = points.groupby("point_key").cumcount()
    points["point_key"] += ("#" + (repeat + 1).astype(str)).where(repeat > 0, "")
    findings = tuple(dict.fromkeys(finding for log in logs for finding in log.findings))
    detected = [{**log.facts.get("log", {}), "name": log.facts["name"]} for log in logs]
    return Results({"points": points}, findings, LOGS.facts(detected))


def _apart(log: Results) -> Results:
    """What is found in a site's log says nothing about the model, even in the same workbook."""
    found = dict(log.facts.get("log", {}))
    found["site_opening_unit"] = found.pop("opening_unit", None)
    findings = tuple(replace(finding, about=NO_VERDICT) for finding in log.findings)
    return replace(log, findings=findings, facts={**log.facts, "log": found})


def _check_pressure_reference(quantities: Quantities, name: str) -> None:
    """Mistaking one kind of pressure for the other would move NPSH by a whole atmosphere."""
    is_absolute = quantities.model.absolute_pressures
    stated = set(quantities.readings.get("pressure_reference", ()))
    other = "gauge" if is_absolute else "absolute"
    if other in stated and "outlet_pressure" in (quantities.routes.sigma or ()):
        raise InputError(
            f"{name}: the unit of outlet_pressure says that it is {other}. "
            f"Set model.absolute_pressures = {str(not is_absolute).lower()}."
        )


def _measured(quantities: Quantities) -> pd.DataFrame:
    speed, discharge, torque = quantities.speed, quantities.discharge, quantities.torque
    gravity = quantities.model.gravity
    hydraulic_power = quantities.density * gravity * quantities.head * discharge
    return quantities.readings.rename(columns=RENAMED).assign(
        operation=np.where(speed < 0, "pump", "turbine"),
        mode=modes(speed, discharge, torque if quantities.routes.power else np.zeros_like(speed)),
        speed_rpm=speed,
        discharge_m3_s=discharge,
        head_m=quantities.head,
        torque_n_m=np.where(np.isinf(torque) & (speed == 0), np.nan, torque),
        power_w=quantities.power,
        efficiency=similarity.efficiency(quantities.power, hydraulic_power),
        sigma=quantities.sigma,
        npsh_m=quantities.npsh,
        water_temperature_c=quantities.temperature,
        density_kg_m3=quantities.density,
        gravity_m_s2=gravity,
    )


def _pressure_head(quantities: Quantities) -> Array:
    """The head that the pressures alone give, where the log has them beside a head of its own."""
    channels = quantities.log.columns
    if quantities.routes.head_from_pressure:
        difference = quantities.constant(None)
    elif "differential_pressure" in channels:
        difference = quantities.channel("differential_pressure")
    elif "inlet_pressure" in channels and "outlet_pressure" in channels:
        difference = quantities.channel("inlet_pressure") - quantities.channel("outlet_pressure")
    else:
        difference = quantities.constant(None)
    return np.abs(difference) / (quantities.density * quantities.model.gravity)


def _unused_test_head(
    quantities: Quantities, file: InputFile, campaign: Campaign
) -> Iterator[Finding]:
    """A unit value beside its measured quantity gives the head, and so overrides the stated one."""
    route, stated = quantities.routes.head or (), quantities.model.test_head_m
    if stated and len(route) == 2 and not quantities.routes.head_from_pressure:
        # A head that another log needs says little about this one.
        is_needed = any(routes_of(log, campaign.model).head == () for log in campaign.model_logs)
        factor = _OTHER_MACHINE if is_needed else _OTHER_HEAD
        heads = quantities.head[np.isfinite(quantities.head)]
        if heads.size and not 1 / factor < (head := np.median(heads)) / stated < factor:
            yield Finding(
                "test_head_unused",
                f"{file.name}: {route[0]} and {route[1]} give a head of {head:.4g} m, which was "
                f"used in place of model.test_head_m = {stated:g}. If the column of {route[1]} is "
                "the prototype's, take it out of [logs.columns].",
            )


def _gaps(quantities: Quantities) -> dict[str, "pd.Series[str]"]:
    """For each point, the channels that are blank or infinite, and what gave its power and head."""
    log, routes = quantities.log, quantities.routes
    essential = [*routes.essential_channels, *log.kind.channels]
    if "friction_torque" in log.columns:
        essential.append("friction_torque")
    if quantities.model.water_temperature_c is None:
        essential.append("water_temperature")
    sigma = list(routes.sigma or ())
    if log.kind.needs_sigma:
        essential += sigma
    optional = [name for name in (*_OPTIONAL_CHANNELS, *sigma) if name in log.columns]
    numbers = quantities.readings[list(dict.fromkeys(essential + optional))].astype(float)
    is_essential = numbers.columns.isin(essential)
    power = None if routes.power is None else (routes.power or ("torque",))[0]
    is_legible = quantities.readings["defect"].isna()
    return {
        "missing_channels": marked_names(numbers.isna() & is_essential).where(is_legible),
        "missing_optional_channels": marked_names(numbers.isna() & ~is_essential),
        "infinite_channels": marked_names(numbers.abs() == np.inf),
        "power_channel": pd.Series(power, index=numbers.index, dtype="str"),
        "head_channels": pd.Series(" and ".join(routes.head or ()), index=numbers.index),
    }


def marked_names(marks: pd.DataFrame) -> "pd.Series[str]":
    """For each row, the names of the columns that are true; null if none is."""
    names = pd.Series("", index=marks.index, dtype="str")
    for column in marks.columns[marks.any()]:
        names[marks[column]] += f", {column}"
    return names.str.removeprefix(", ").where(names != "")


def _assumptions(quantities: Quantities, name: str) -> tuple[Finding, ...]:
    routes, model, notes = quantities.routes, quantities.model, {}

    def absent(*keys: str) -> str:
        return ", ".join(f"model.{key}" for key in keys if getattr(model, key) is None)

    # A differential transducer may read the levels itself, so their absence is no fault.
    is_differential = routes.head == ("differential_pressure",)
    needs_levels = not is_differential or model.differential_includes_levels is False
    levels = ("inlet_level_m", "outlet_level_m") * needs_levels
    if routes.head == ():
        notes["test_head"] = f"unit values are taken as measured at {model.test_head_m:g} m."
    elif routes.head_from_pressure and (keys := absent("inlet_area_m2", "outlet_area_m2", *levels)):
        notes["head_terms_left_out"] = f"the head leaves out the terms that need {keys}."
    if "outlet_pressure" in (routes.sigma or ()) and (
        keys := absent("outlet_area_m2", "outlet_level_m", "reference_level_m")
    ):
        notes["npsh_terms_left_out"] = f"NPSH leaves out the terms that need {keys}."
    if routes.power == ():
        notes["runaway_torque"] = "the torque of this runaway test is taken as zero."
    if routes.power is None:
        notes["no_power"] = "nothing gives the power, so its points have no efficiency or step-up."
    return tuple(Finding(code, f"{name}: {note}", "assumption") for code, note in notes.items())
