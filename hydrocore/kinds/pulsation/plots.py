"""Pulsation against load, and a waterfall of each sensor's spectra."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from itertools import cycle
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from hydrocore.kinds.pulsation import PulsationGuarantee
from hydrocore.kinds.pulsation.coverage import SAME_HEAD
from hydrocore.physics.machines import OPERATIONS
from hydrocore.registry import STEPPED_UP_TESTS
from hydrocore.report import look
from hydrocore.report.formats import significant
from hydrocore.report.plot import Plot, name_parts
from hydrocore.report.subject import Subject

if TYPE_CHECKING:
    from hydrocore.report.chart import Chart

_MOST_SENSORS = 12
_MOST_CURVES = 12
_LONGEST_NAME = 30
_LOW_RATIO = 1.5
_CELLS = 200
_COLOURS = (look.BLUE, look.OCHRE, look.GREEN, look.PURPLE, look.INK)
_SHAPES = "os^D"


def amplitudes(subject: Subject) -> Iterator[Plot]:
    for operation, table in _by_operation(subject):
        caption = f"Peak-to-peak pulsation against the prototype's load as a {operation}."
        if len(_by_head(table)) > 1:
            caption += " Each line joins the points of one head."
        draw = partial(_draw_amplitudes, subject, table)
        yield Plot(_name("pulsation", operation), caption, draw, wide=True, height=160)


def waterfalls(subject: Subject) -> Iterator[Plot]:
    parts = name_parts(subject.rows("pulsation")["sensor"].unique())
    for operation, table in _by_operation(subject):
        for sensor, own in _by_sensor(table):
            points = max(_by_head(own), key=len)
            points = points.iloc[look.spread_out(range(len(points)), _MOST_CURVES)]
            head = significant(points["head_m"].median(), 3)
            caption = f"Spectra at “{_short(sensor)}” as a {operation} at {head} m, by load"
            for name, words, is_low in (
                ("pulsation_waterfall", ".", False),
                ("pulsation_rope", f", up to {_LOW_RATIO} times the runner's frequency.", True),
            ):
                draw = partial(_draw_waterfall, subject, points, is_low)
                yield Plot(f"{_name(name, operation)}_{parts[sensor]}", caption + words, draw)


def _all(subject: Subject) -> Iterator[Plot]:
    yield from amplitudes(subject)
    yield from waterfalls(subject)


FIGURES = {"pulsation": _all}


def greatest(subject: Subject) -> pd.DataFrame:
    """The row of each sensor and test with the greatest peak-to-peak value."""
    table = subject.rows("pulsation")
    ordered = table.sort_values("peak_to_peak", ascending=False, kind="stable")
    found = ordered.drop_duplicates(["sensor", "test", "operation"])
    order = {sensor: at for at, sensor in enumerate(table["sensor"].unique())}
    return found.sort_index().sort_values(
        "sensor", key=lambda names: names.map(order), kind="stable"
    )


def _name(name: str, operation: str) -> str:
    return name if operation == "turbine" else f"{operation}_{name}"


def _short(sensor: str) -> str:
    return sensor if len(sensor) <= _LONGEST_NAME else f"{sensor[:_LONGEST_NAME]}…"


def _by_operation(subject: Subject) -> Iterator[tuple[str, pd.DataFrame]]:
    """With the column `load`. Runaway would hide normal operation, so it is shown only alone."""
    table = subject.rows("pulsation").dropna(subset=["peak_to_peak", "head_m", "discharge_m3_s"])
    for operation in OPERATIONS:
        own = table[table["operation"] == operation]
        is_normal = own["test"].isin(STEPPED_UP_TESTS)
        own = own[is_normal] if is_normal.any() else own
        by_power = is_normal.any() and own["power_w"].notna().all()
        load = own["power_w"] / subject.power.watts if by_power else own["discharge_m3_s"]
        if len(own):
            unit = subject.power.name if by_power else "m³/s"
            yield (
                operation,
                own.assign(load=load.abs(), unit=unit).sort_values("load", kind="stable"),
            )


def _by_sensor(table: pd.DataFrame) -> list[tuple[str, pd.DataFrame]]:
    names = table.sort_index()["sensor"].unique()[:_MOST_SENSORS]
    return [(name, table[table["sensor"] == name]) for name in names]


def _by_head(table: pd.DataFrame) -> list[pd.DataFrame]:
    """A pump's head follows its discharge, so its points are one curve."""
    heads = np.log(table["head_m"].sort_values())
    is_new = (heads.diff() > SAME_HEAD) & (table["operation"] == "turbine")
    return [own for _, own in table.groupby(is_new.reindex(heads.index).cumsum())]


def _draw_amplitudes(subject: Subject, table: pd.DataFrame, chart: Chart) -> None:
    unit = table["unit"].iloc[0]
    by_power = unit == subject.power.name
    chart.titles(f"Runner power ({unit})" if by_power else look.DISCHARGE, "Peak to peak (% of ρE)")
    guarantees = [
        each
        for each in subject.campaign.guarantees.of(PulsationGuarantee)
        if each.operation in (None, table["operation"].iloc[0])
    ]
    for (sensor, own), colour, shape in zip(_by_sensor(table), cycle(_COLOURS), cycle(_SHAPES)):
        for line in _by_head(own):
            chart.add(line["load"], 100 * line["peak_to_peak"], look.pen(colour, 0.8))
        style = look.marker(shape, colour, 3.6, colour)
        chart.add(own["load"], 100 * own["peak_to_peak"], style, _short(sensor))
        flagged = own[own["flags"].fillna("") != ""]
        style = look.marker("o", look.RED, 8)
        chart.add(flagged["load"], 100 * flagged["peak_to_peak"], style, "With a warning")
        for each in (each for each in guarantees if each.sensor == sensor):
            stated = (each.min_power_mw, each.max_power_mw) if by_power else (None, None)
            ends = [
                tested if power is None else power * 1e6 / subject.power.watts
                for power, tested in zip(stated, own["load"].iloc[[0, -1]], strict=True)
            ]
            limit = each.peak_to_peak_percent
            chart.add(ends, limit, look.pen(look.RED, 0.9, (4, 2)), "Guarantee")
            chart.label(_short(sensor), ends[1], limit, look.RED, [(-1, 1), (-1, -1)])
    chart.add(table["load"].min(), 0.0, look.pen("none"))  # so that the axis begins at zero


def _draw_waterfall(subject: Subject, points: pd.DataFrame, is_low: bool, chart: Chart) -> None:
    chart.titles("Frequency over the runner's, f/n", "Amplitude (% of ρE), stacked")
    own = {"sensor": points["sensor"].iloc[0], "point_key": list(points["point_key"])}
    spectra, lines = (subject.rows(f"pulsation_{name}", **own) for name in ("spectra", "lines"))
    end = _LOW_RATIO if is_low else _highest_ratio(subject, lines)
    spectra = spectra[spectra["frequency_ratio"] <= end]
    step = 100 * spectra["amplitude"].max() / 4
    for level, (point, colour) in enumerate(
        zip(points.to_dict("records"), look.shades(len(points)), strict=True)
    ):
        curve = spectra[spectra["point_key"] == point["point_key"]]
        cells = (curve["frequency_ratio"] * _CELLS / end).round()
        curve = curve.loc[curve.groupby(cells)["amplitude"].idxmax()]
        height = 100 * curve["amplitude"] + level * step
        chart.add(curve["frequency_ratio"], height, look.pen(colour, 0.7))
        words = f"{significant(point['load'], 3)} {point['unit']}"
        chart.label(words, end, level * step, look.GREY, [(-1, 1)])
    levels = {key: level * step for level, key in enumerate(points["point_key"])}
    shown = lines[(lines["line"] != "other") & (lines["frequency_ratio"] <= end)]
    shown = shown.sort_values("amplitude", ascending=False, kind="stable").drop_duplicates("line")
    for line in shown.to_dict("records"):
        if is_low or line["frequency_ratio"] > _LOW_RATIO:
            top = 100 * line["amplitude"] + levels[line["point_key"]]
            chart.label(line["line"].replace("_", " "), line["frequency_ratio"], top, look.INK)


def _highest_ratio(subject: Subject, lines: pd.DataFrame) -> float:
    """Past blade passing and every line that can be seen, with room for the curves' labels."""
    seen = lines.loc[lines["amplitude"] >= 0.05 * lines["amplitude"].max(), "frequency_ratio"]
    return 1.35 * float(np.nanmax([4, subject.campaign.machine.runner_blades or 0, seen.max()]))
