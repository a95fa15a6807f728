"""The factor of each load, against the opening or the discharge."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING

from hydrocore.kinds.loads import is_torque
from hydrocore.kinds.loads.greatest import RUNAWAY, in_condition
from hydrocore.report import look
from hydrocore.report.plot import Plot
from hydrocore.report.subject import Subject

if TYPE_CHECKING:
    from hydrocore.report.chart import Chart

_COLOURS = {"turbine": look.BLUE, "pump": look.PURPLE, RUNAWAY: look.OCHRE}


def loads(subject: Subject) -> Iterator[Plot]:
    for load in subject.rows("loads").dropna(subset="factor")["load"].unique():
        caption = f"The factor of {load.replace('_', ' ')} at each measured point."
        yield Plot(f"load_{load}", caption, partial(_draw, subject, load))


FIGURES = {"loads": loads}


def _draw(subject: Subject, load: str, chart: Chart) -> None:
    table = subject.rows("loads", load=load)
    x = "opening" if table["opening"].notna().all() else "discharge_m3_s"
    title = look.opening_title(subject) if x == "opening" else look.DISCHARGE
    chart.titles(title, "T/(ρD³E)" if is_torque(load) else "F/(ρD²E)")
    for condition, colour in _COLOURS.items():
        own = in_condition(table, condition)
        chart.add(own[x], own["factor"], look.dot(colour, 2.8), condition.capitalize())
        table = table.drop(own.index)
    chart.add(table[x], table["factor"], look.MEASURED, "Other")
    greatest = subject.rows("greatest_loads", load=load)
    chart.add(greatest[x], greatest["factor"], look.marker("o", look.RED, 7), "Greatest load")
