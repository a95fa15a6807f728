"""Efficiency against power, the cam, runaway, pump curves and the four quadrants."""

import numpy as np
import pandas as pd

from hydrocore.report import look
from hydrocore.report.chart import FULL_WIDTH, HALF_WIDTH, Chart
from hydrocore.report.formats import records
from hydrocore.report.subject import Subject
from hydrocore.report.svg import Fill, Marker, Pen

_MOST_ALERT_DOTS = 60
_NAMED_CURVES = 8


def efficiency_against_power(subject: Subject, head_m: float, power_at: str, wide: bool) -> Chart:
    unit, width = subject.power, FULL_WIDTH if wide else HALF_WIDTH
    chart = Chart(f"Power at the {power_at} ({unit.name})", look.EFFICIENCY, width)
    curves = subject.rows("efficiency_curves", head_m=head_m, power_at=power_at)
    for _, curve in curves.groupby("stretch"):
        power = curve["power_w"] / unit.watts
        band = 100 * curve["efficiency_low"], 100 * curve["efficiency_high"]
        chart.add(power, 100 * curve["efficiency"], look.CURVE, "Prototype")
        chart.band(power, *band, Fill("#c5dcee"), "Uncertainty, 95 %")
    guarantees = subject.rows(
        "guarantees", head_m=head_m, power_at=power_at, kind="efficiency", operation="turbine"
    )
    power = guarantees["power_w"] / unit.watts
    look.mark_guarantees(chart, guarantees["number"], power, 100 * guarantees["guaranteed"])
    return chart


def propeller_curves(subject: Subject, n11: float) -> Chart:
    """The curves of fixed blade angle at one n11, under their envelope."""
    chart = Chart(look.Q11, "Efficiency of the model (%)", height=170)
    curves = subject.rows("propeller_curves", n11=n11).dropna(subset="efficiency")
    for angle, curve in curves.groupby("blade_angle_deg"):
        percent = 100 * curve["efficiency"]
        chart.add(curve["q11"], percent, Pen(look.GREEN, 0.9), "Fixed blade angle")
        foot = curve["q11"].iloc[0], percent.iloc[0]
        chart.label(look.degrees(angle), *foot, look.GREEN, [(0, -1), (1, 0), (-1, 0)])
    envelope, contacts = _cut_through_hill(subject, n11), subject.rows("cam_curve", n11=n11)
    chart.add(envelope["q11"], 100 * envelope["efficiency"], look.CURVE, "On cam")
    chart.add(
        contacts["q11"], 100 * contacts["efficiency"], Marker("dot", look.BLUE, 2), "Cam point"
    )
    return chart


def _cut_through_hill(subject: Subject, n11: float) -> pd.DataFrame:
    """The model's hill chart at one n11, between the two nearest lines of its grid."""
    rows = [
        (row["q11"].iloc[0], np.interp(n11, row["n11"], row["efficiency"], np.nan, np.nan))
        for _, row in subject.rows("hill_chart", scale="model").groupby("q11_index")
    ]
    return pd.DataFrame(rows, columns=["q11", "efficiency"], dtype=float)


def cam(subject: Subject) -> Chart:
    """Blade angle against opening, or against Q11 where the opening is not logged."""
    table = subject.rows("cam_curve").sort_values("q11")
    x, title = (
        ("opening", look.opening_title(subject)) if table["opening"].count() else ("q11", look.Q11)
    )
    chart = Chart(title, look.BLADE_ANGLE, height=170)
    lines = look.spread_out(list(table.groupby("n11")), 5)
    for (n11, line), colour in zip(lines, look.shades(len(lines)), strict=True):
        look.add_curve(chart, line[x], line["blade_angle_deg"], colour, f"n₁₁ {n11:.4g}")
    return chart


def runaway(subject: Subject) -> Chart:
    table = subject.rows("runaway")
    by_opening = table["opening"].count() > 0
    x, title = (
        ("opening", look.opening_title(subject))
        if by_opening
        else ("blade_angle_deg", look.BLADE_ANGLE)
    )
    if not table["speed_rpm"].count():  # the campaign gives no head to convert it at
        y, y_title = "n11", look.N11
    else:
        y, y_title = "speed_rpm", "Runaway speed (rpm)"
    chart = Chart(title, y_title, FULL_WIDTH, height=160)
    table = table.sort_values(x)
    lines = list(table.groupby("blade_angle_deg", dropna=False)) if by_opening else [(None, table)]
    named = look.spread_out(range(len(lines)), _NAMED_CURVES)
    colours = look.shades(len(lines)) if len(lines) > 1 else [look.BLUE]
    for index, ((angle, line), colour) in enumerate(zip(lines, colours, strict=False)):
        name = f"Blades {look.degrees(angle)}" if index in named and pd.notna(angle) else ""
        found = line[line["source"] != "interpolated"]
        chart.add(line[x], line[y], Pen(colour), name)
        chart.add(found[x], found[y], Marker("dot", colour, 1.6))
    on_cam = table[table["on_cam"].fillna(False)]
    chart.add(on_cam[x], on_cam[y], Marker("ring", look.INK, 3.2), "On cam")

    if chart and by_opening and (greatest := subject.campaign.characteristics.max_opening):
        chart.vertical(greatest, look.GUIDE)
        chart.label("greatest opening", greatest, -np.inf, look.GREY, [(-1, 1), (1, 1)])

    guarantees = subject.rows("guarantees", kind="runaway")
    at_this_head = guarantees[guarantees["head_m"].isin(table["head_m"].dropna())]
    for row in records(at_this_head) if chart else ():
        speed, words = row["guaranteed"], f"{row['number']}. {row['description']}"
        chart.horizontal(speed, Pen(look.RED, 0.9, "4 2"), "Guarantee")
        chart.label(words, -np.inf, speed, look.RED, [(1, -1), (1, 1)])
    return chart


def pump_curves(subject: Subject, column: str) -> Chart:
    """`column` is head_m, efficiency or power_w."""
    title, factor = {
        "head_m": (look.HEAD, 1.0),
        "efficiency": (look.EFFICIENCY, 100.0),
        "power_w": (f"Power into the runner ({subject.power.name})", 1 / subject.power.watts),
    }[column]
    chart = Chart(look.DISCHARGE, title, FULL_WIDTH if column == "efficiency" else HALF_WIDTH)
    table = subject.rows("pump_curves")
    _draw_settings(subject, chart, table, table["discharge_m3_s"], factor * table[column])
    points = subject.rows("prototype_points", test="performance", mode="pump")
    chart.add(-points["discharge_m3_s"], factor * points[column].abs(), look.MEASURED, "Measured")
    if column == "head_m":
        unstable = table[column].mask(table["stable"].fillna(True))
        _alert(chart, table, table["discharge_m3_s"], unstable, "Unstable")
    if column == "efficiency":
        guarantees = subject.rows("guarantees", kind="efficiency", operation="pump")
        places = guarantees["discharge_m3_s"].abs(), 100 * guarantees["guaranteed"]
        look.mark_guarantees(chart, guarantees["number"], *places)
    return chart


def four_quadrants(subject: Subject, column: str) -> Chart:
    """`column` is discharge_m3_s or torque_n_m."""
    table = subject.rows("four_quadrant").sort_values(["curve", "position"])
    title, factor = look.DISCHARGE, 1.0
    if column == "torque_n_m":
        large = table[column].abs().max() >= 1e4
        title, factor = ("Torque (kN·m)", 1e-3) if large else ("Torque (N·m)", 1.0)
    chart = Chart("Speed (rpm)", title, FULL_WIDTH, height=200)
    chart.horizontal(0, look.GUIDE)
    chart.vertical(0, look.GUIDE)
    _draw_settings(subject, chart, table, table["speed_rpm"], factor * table[column])
    s_shaped = factor * table[column].where(table["s_shaped"].fillna(False))
    _alert(chart, table, table["speed_rpm"], s_shaped, "S-shaped")
    return chart


def _draw_settings(
    subject: Subject, chart: Chart, table: pd.DataFrame, x: pd.Series, y: pd.Series
) -> None:
    """A curve for each opening and blade angle. Of many, only some are named in the key."""
    curves = [curve for _, curve in table.groupby("curve")]
    named = look.spread_out(range(len(curves)), _NAMED_CURVES)
    for index, (curve, colour) in enumerate(zip(curves, look.shades(len(curves)), strict=True)):
        name = look.setting_label(subject, curve)
        look.add_curve(chart, x[curve.index], y[curve.index], colour, name * (index in named))


def _alert(chart: Chart, table: pd.DataFrame, x: pd.Series, y: pd.Series, name: str) -> None:
    """Marks the curves in red where `y` is not null. Many dots would hide their shape."""
    if y.count() <= _MOST_ALERT_DOTS:
        chart.add(x, y, Marker("dot", look.RED, 1.4), name)
        return
    for _, curve in table.groupby("curve"):
        chart.add(x[curve.index], y[curve.index], Pen(look.RED, 1.0), name)
