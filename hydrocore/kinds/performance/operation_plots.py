"""Efficiency against power, the best speed, the cam and the pump curves."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from hydrocore.analysis.plant import MEGAWATT
from hydrocore.declarations.kinds import KindOfGuarantee
from hydrocore.declarations.section import PerformanceGuarantee
from hydrocore.kinds.performance import DISCHARGE, EFFICIENCY, HUMP, INPUT
from hydrocore.registry import HILL_TESTS
from hydrocore.report import drawing, look
from hydrocore.report.formats import plain, significant
from hydrocore.report.plot import Plot
from hydrocore.report.subject import Subject

if TYPE_CHECKING:
    from hydrocore.report.chart import Chart

_PUMP_PLOTS = (
    ("pump_efficiency", "efficiency", "Hydraulic efficiency"),
    ("pump_head", "head_m", "Head"),
    ("pump_power", "power_w", "Power"),
)
_PUMP_GUARANTEES = {"efficiency": [EFFICIENCY], "head_m": [DISCHARGE, HUMP], "power_w": [INPUT]}


def efficiencies(subject: Subject) -> Iterator[Plot]:
    """One for each head and each place where power is taken, the rated head first."""
    table = subject.rows("efficiency_curves").dropna(subset=["head_m", "efficiency"])
    rated = subject.campaign.prototype.rated_head_m
    cases = dict.fromkeys(zip(table["head_m"], table["power_at"], strict=True))
    for index, (head, power_at) in enumerate(sorted(cases, key=lambda case: case[0] != rated)):
        name = f"efficiency_{plain(head)}_m" + f"_{power_at}" * (table["power_at"].nunique() > 1)
        at = f"{'the rated head of ' * (head == rated)}{plain(head)} m"
        draw = partial(_draw_efficiency, subject, head, power_at)
        wide = index == 0 and len(cases) % 2 == 1
        yield Plot(name, f"Efficiency of the prototype at the {power_at}, at {at}.", draw, wide)


def speeds(subject: Subject) -> Iterator[Plot]:
    for name, column, caption in (
        ("best_speed", "speed_rpm", "The most efficient speed of the prototype, by head."),
        ("speed_gain", "gain", "The efficiency that it gains over the rated speed, by head."),
    ):
        if subject.rows("speed_gain")[column].count():
            yield Plot(name, caption, partial(_draw_speed, subject, column))


def cams(subject: Subject) -> Iterator[Plot]:
    if subject.rows("cam_curve")["blade_angle_deg"].count():
        n11, speed = subject.fact("cam", "best_n11"), subject.coordinates["n11"]
        has_curves = len(subject.rows("propeller_curves"))
        what = "Propeller curves and their envelope" if has_curves else "Efficiency on cam"
        caption = f"{what} at {speed.symbol} = {significant(speed.factor * n11)}."
        yield Plot("propeller_curves", caption, partial(_draw_propellers, subject, n11), height=170)
        caption = f"The cam: the best blade angle, by {speed.symbol}."
        yield Plot("cam", caption, partial(_draw_cam, subject), height=170)


def pumps(subject: Subject) -> Iterator[Plot]:
    at = " at its rated speed" * subject.campaign.prototype.has_variable_speed
    for name, column, title in _PUMP_PLOTS:
        if subject.rows("pump_curves")[column].count() or _pump_points(subject)[column].count():
            caption = f"{title} of the prototype as a pump{at}, by opening."
            draw = partial(_draw_pump, subject, column)
            yield Plot(name, caption, draw, wide=column == "efficiency")


FIGURES = {"operation": efficiencies, "speed": speeds, "cam": cams, "pump": pumps}


def _draw_efficiency(subject: Subject, head_m: float, power_at: str, chart: Chart) -> None:
    unit = subject.power
    chart.titles(f"Power at the {power_at} ({unit.name})", look.EFFICIENCY)
    curves = subject.rows("efficiency_curves", head_m=head_m, power_at=power_at)
    for _, curve in curves.groupby("stretch"):
        power = curve["power_w"] / unit.watts
        band = 100 * curve["efficiency_low"], 100 * curve["efficiency_high"]
        chart.add(power, 100 * curve["efficiency"], look.CURVE, "Prototype")
        chart.band(power, *band, "#c5dcee", "Uncertainty, 95 %")
    guarantees = _on_the_curves(subject, EFFICIENCY)
    guarantees = guarantees[
        (guarantees[["head_m", "power_at", "operation"]] == [head_m, power_at, "turbine"]).all(
            axis=1
        )
    ]
    power = guarantees["power_w"] / unit.watts
    drawing.mark_guarantees(chart, guarantees["number"], power, 100 * guarantees["guaranteed"])


def _on_the_curves(subject: Subject, kind: KindOfGuarantee) -> pd.DataFrame:
    """The guarantees of a kind, less those that are judged on other curves than are published."""
    table = subject.rows("guarantees", kind=kind.name)
    entries = subject.campaign.guarantees.by_kind().get(kind.name, [])
    is_plain = [
        isinstance(one, PerformanceGuarantee) and not one.speed_rpm and one.scale != "model"
        for one in entries
    ]
    table = table.loc[is_plain[: len(table)]]
    return table[table["efficiency_at"].isna() | (table["efficiency_at"] == table["power_at"])]


def _draw_speed(subject: Subject, column: str, chart: Chart) -> None:
    table, unit, site = subject.rows("speed_gain"), subject.power, subject.campaign.prototype
    title, factor, rated = (
        ("Gain (points)", 100, 0.0) if column == "gain" else ("Speed (rpm)", 1, site.speed_rpm)
    )
    chart.titles(f"Power at the {table['power_at'].iloc[0]} ({unit.name})", title)
    chart.horizontal(rated, look.GUIDE)
    lines = look.spread_out([line for _, line in table.groupby("head_m")], 5)
    for line, colour in zip(lines, look.shades(len(lines)), strict=True):
        name = f"{plain(line['head_m'].iloc[0])} m"
        drawing.add_curve(chart, line["power_w"] / unit.watts, factor * line[column], colour, name)
        edge = line[line["on_edge"].fillna(False)]
        place = edge["power_w"] / unit.watts, factor * edge[column]
        chart.add(*place, look.marker("o", look.RED, 3), "Held by the edge of the test")


def _draw_propellers(subject: Subject, n11: float, chart: Chart) -> None:
    """The curves of fixed blade angle at one n11, under their envelope."""
    across = subject.coordinates["q11"]
    chart.titles(across.title, "Efficiency of the model (%)")
    curves = subject.rows("propeller_curves", n11=n11).dropna(subset="efficiency")
    for angle, curve in curves.groupby("blade_angle_deg"):
        x, percent = across.factor * curve["q11"], 100 * curve["efficiency"]
        chart.add(x, percent, look.pen(look.GREEN, 0.9), "Fixed blade angle")
        foot = x.iloc[0], percent.iloc[0]
        chart.label(look.degrees(angle), *foot, look.GREEN, [(0, -1), (1, 0), (-1, 0)])
    envelope, contacts = _cut_through_hill(subject, n11), subject.rows("cam_curve", n11=n11)
    chart.add(across.factor * envelope["q11"], 100 * envelope["efficiency"], look.CURVE, "On cam")
    chart.add(
        across.factor * contacts["q11"],
        100 * contacts["efficiency"],
        look.dot(look.BLUE, 4),
        "Cam point",
    )


def _cut_through_hill(subject: Subject, n11: float) -> pd.DataFrame:
    """The model's hill chart at one n11, between the two nearest lines of its grid."""
    rows = [
        (row["q11"].iloc[0], np.interp(n11, row["n11"], row["efficiency"], np.nan, np.nan))
        for _, row in subject.rows("hill_chart", scale="model").groupby("q11_index")
    ]
    return pd.DataFrame(rows, columns=["q11", "efficiency"], dtype=float)


def _draw_cam(subject: Subject, chart: Chart) -> None:
    """Blade angle against opening, or against Q11 where the opening is not logged."""
    table = subject.rows("cam_curve").sort_values("q11")
    speed, discharge = subject.coordinates["n11"], subject.coordinates["q11"]
    x, title = table["opening"], look.opening_title(subject)
    if not x.count():
        x, title = discharge.factor * table["q11"], discharge.title
    chart.titles(title, look.BLADE_ANGLE)
    lines = look.spread_out([line for _, line in table.groupby("n11")], 5)
    for line, colour in zip(lines, look.shades(len(lines)), strict=True):
        name = f"{speed.symbol} {speed.factor * line['n11'].iloc[0]:.4g}"
        drawing.add_curve(chart, x[line.index], line["blade_angle_deg"], colour, name)


def _pump_points(subject: Subject) -> pd.DataFrame:
    return subject.rows("prototype_points", test=HILL_TESTS, mode="pump")


def _draw_pump(subject: Subject, column: str, chart: Chart) -> None:
    """`column` is head_m, efficiency or power_w."""
    title, factor = {
        "head_m": (look.HEAD, 1.0),
        "efficiency": (look.EFFICIENCY, 100.0),
        "power_w": (f"Power into the runner ({subject.power.name})", 1 / subject.power.watts),
    }[column]
    chart.titles(look.DISCHARGE, title)
    table = subject.rows("pump_curves")
    drawing.draw_positions(subject, chart, table, table["discharge_m3_s"], factor * table[column])
    points = _pump_points(subject)
    chart.add(-points["discharge_m3_s"], factor * points[column].abs(), look.MEASURED, "Measured")
    if column == "head_m":
        unstable = table[column].mask(table["stable"].fillna(True))
        drawing.mark_in_red(chart, table, table["discharge_m3_s"], unstable, "Unstable")
    for kind in _PUMP_GUARANTEES[column]:
        guarantees = _on_the_curves(subject, kind)
        speeds = guarantees["speed_rpm"].fillna(rated := subject.campaign.prototype.speed_rpm)
        guarantees = guarantees[(guarantees["operation"] == "pump") & (speeds == rated)]
        drawing.mark_guarantees(chart, guarantees["number"], *_promised(subject, kind, guarantees))


def _promised(
    subject: Subject, kind: KindOfGuarantee, rows: pd.DataFrame
) -> tuple[pd.Series, pd.Series]:
    """Where each of a pump's guarantees lies on its plot."""
    discharge, guaranteed = rows["discharge_m3_s"].abs(), rows["guaranteed"]
    if kind is DISCHARGE:
        return guaranteed, rows["head_m"]
    if kind is HUMP:
        return discharge, rows["head_m"] * (1 + guaranteed) / (1 + rows["achieved"])
    if kind is INPUT:
        at_runner = guaranteed.where(rows["power_at"] == "runner")
        return discharge, MEGAWATT * at_runner / subject.power.watts
    return discharge, 100 * guaranteed
