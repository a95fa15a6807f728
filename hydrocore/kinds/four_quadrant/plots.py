"""Discharge and torque against speed, in all four quadrants."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from math import degrees, nan, pi
from typing import TYPE_CHECKING

import pandas as pd

from hydrocore.report import drawing, look
from hydrocore.report.formats import plain
from hydrocore.report.plot import Plot
from hydrocore.report.subject import Subject

if TYPE_CHECKING:
    from hydrocore.report.chart import Chart

_WIDEST_STEP_RAD = pi / 3
_GREATEST_WH = 5  # it has no bound as the guide vanes close


def four_quadrants(subject: Subject) -> Iterator[Plot]:
    head = plain(subject.campaign.prototype.rated_head_m)
    for name, column in (("discharge", "discharge_m3_s"), ("torque", "torque_n_m")):
        if subject.rows("four_quadrant")[column].count():
            caption = f"{name.title()} of the prototype against speed at {head} m, by opening."
            draw = partial(_draw, subject, column)
            yield Plot(f"four_quadrant_{name}", caption, draw, wide=True, height=200)
    for column, name in (("wh", "head"), ("wb", "torque")):
        if subject.rows("suter")[column].count():
            caption = f"Suter curves of {name}, by opening. The pump's optimum is at 225°."
            if (subject.rows("suter")["wh"] > _GREATEST_WH).any():
                caption += f" Points with WH above {_GREATEST_WH} are left out."
            yield Plot(f"suter_{name}", caption, partial(_draw_suter, subject, column))


FIGURES = {"four_quadrants": four_quadrants}


def _draw(subject: Subject, column: str, chart: Chart) -> None:
    table = subject.rows("four_quadrant").sort_values(["curve", "position"])
    title, factor = look.DISCHARGE, 1.0
    if column == "torque_n_m":
        large = table[column].abs().max() >= 1e4
        title, factor = ("Torque (kN·m)", 1e-3) if large else ("Torque (N·m)", 1.0)
    chart.titles("Speed (rpm)", title)
    chart.horizontal(0, look.GUIDE)
    chart.vertical(0, look.GUIDE)
    drawing.draw_positions(subject, chart, table, table["speed_rpm"], factor * table[column])
    s_shaped = factor * table[column].where(table["s_shaped"].fillna(False))
    drawing.mark_in_red(chart, table, table["speed_rpm"], s_shaped, "S-shaped")


def _draw_suter(subject: Subject, column: str, chart: Chart) -> None:
    table = subject.rows("suter")
    chart.titles("Angle π + atan2(q, a) (°)", column.upper())
    chart.horizontal(0, look.GUIDE)
    table = table.assign(**{column: table[column].where(table["wh"] <= _GREATEST_WH)})
    # No line crosses the part of the circle that a test at positive head leaves out.
    is_past_gap = table.groupby("curve")["angle_rad"].diff() > _WIDEST_STEP_RAD
    breaks = table[is_past_gap].assign(**{column: nan})
    table = pd.concat([breaks, table]).sort_index(kind="stable").reset_index(drop=True)
    drawing.draw_positions(subject, chart, table, table["angle_rad"].map(degrees), table[column])
