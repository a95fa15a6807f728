"""The site against the prediction: efficiency, the step-up methods and the cam."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from hydrocore.physics.machines import OPERATIONS
from hydrocore.report import look
from hydrocore.report.plot import Plot
from hydrocore.report.subject import Subject, flagged

if TYPE_CHECKING:
    from hydrocore.report.chart import Chart

_SAME_HEAD = 0.04
_BAND = "#dfe8f0"
_METHODS = {
    "discharge": ("Measured discharge", look.marker("o", look.INK, fill=look.INK)),
    "thermodynamic": ("Thermodynamic", look.marker("s", look.RED, fill=look.RED)),
    "index": ("Index test, relative", look.marker("D", look.OCHRE, 3.8)),
}


def comparisons(subject: Subject) -> Iterator[Plot]:
    for operation in OPERATIONS:
        points = subject.rows("field_points", operation=operation).dropna(subset="efficiency")
        if len(points):
            suffix, as_what = "_pump" * (operation == "pump"), f"as a {operation}"
            has_prediction = bool(points["difference"].count())
            caption = f"Efficiency on site {as_what}, and as predicted at the same head and power."
            draw = partial(_draw_efficiency, subject, points)
            yield Plot(f"field_efficiency{suffix}", caption, draw, not has_prediction, 170)
            if has_prediction:
                caption = f"Site less prediction {as_what}, with the site's uncertainty."
                draw = partial(_draw_difference, subject, points)
                yield Plot(f"field_difference{suffix}", caption, draw, height=170)


def rankings(subject: Subject) -> Iterator[Plot]:
    if len(table := subject.rows("field_step_up")):
        caption = "Site less prediction by each step-up method. Those in the band agree."
        yield Plot("field_step_up", caption, partial(_draw_ranking, subject, table), wide=True)


def cams(subject: Subject) -> Iterator[Plot]:
    if (table := subject.rows("field_cam"))["opening"].count():
        caption = "The best opening of each sweep on site, and the model's cam at the same head."
        yield Plot("field_cam", caption, partial(_draw_cam, table), wide=True, height=120)


def _all(subject: Subject) -> Iterator[Plot]:
    for plots in (comparisons, rankings, cams):
        yield from plots(subject)


FIGURES = {"field": _all}


def _along(subject: Subject, points: pd.DataFrame) -> tuple[str, pd.Series]:
    """A pump's point is set by its head."""
    if (points["operation"] == "pump").any() or points["power_w"].isna().any():
        return look.HEAD, points["head_m"]
    return f"Power at the runner ({subject.power.name})", points["power_w"] / subject.power.watts


def _draw_efficiency(subject: Subject, points: pd.DataFrame, chart: Chart) -> None:
    title, x = _along(subject, points)
    chart.titles(title, look.EFFICIENCY)
    by_head = points.assign(x=x).sort_values("head_m")
    is_apart = (by_head["head_m"].pct_change() > _SAME_HEAD) & (title != look.HEAD)
    for _, curve in by_head.groupby(is_apart.cumsum()):
        curve = curve.sort_values("x")
        predicted = 100 * curve["predicted_efficiency"]
        style = {**look.CURVE, "marker": "o", "markersize": 2, "markeredgewidth": 0}
        chart.add(curve["x"], predicted, style, "Predicted")
        if is_apart.any() and len(known := curve[predicted.notna()]):
            end = known["x"].iloc[-1], predicted.dropna().iloc[-1]
            chart.label(f"{curve['head_m'].mean():.3g} m", *end, look.BLUE)
    _mark(chart, points, x, 100 * points["efficiency"])


def _draw_difference(subject: Subject, points: pd.DataFrame, chart: Chart) -> None:
    title, x = _along(subject, points)
    chart.titles(title, "Site less prediction (points)")
    chart.add([x.min(), x.max()], 0.0, look.CURVE, "Predicted")
    own = points[points["method"] != "index"]
    ends = [100 * (own["difference"] + side * own["uncertainty"]) for side in (-1, 1, np.nan)]
    chart.add(np.repeat(x[own.index], 3), np.ravel(ends, "F"), look.GUIDE, "Uncertainty")
    _mark(chart, points, x, 100 * points["difference"])


def _mark(chart: Chart, points: pd.DataFrame, x: pd.Series, y: pd.Series) -> None:
    is_off_cam = flagged(points, "off_cam")
    for method, (name, style) in _METHODS.items():
        own = (points["method"] == method) & ~is_off_cam
        chart.add(x[own], y[own], style, name)
    chart.add(x[is_off_cam], y[is_off_cam], look.dot(look.GREY, 2.8), "Off cam")


def _draw_ranking(subject: Subject, table: pd.DataFrame, chart: Chart) -> None:
    chart.titles("Rank, as in the table", "Site less prediction (points)")
    band, ends = 100 * table["uncertainty"].iloc[0], [0.5, len(table) + 0.5]
    chart.band(ends, [-band] * 2, [band] * 2, _BAND, "Uncertainty")
    chart.add(ends, 0.0, look.GUIDE)
    x, y = table["rank"].astype(float), 100 * table["mean_difference"]
    is_chosen = table["method"] == subject.campaign.step_up.method
    chart.add(x[~is_chosen], y[~is_chosen], look.marker("o", look.INK), "Other methods")
    chosen = look.marker("o", look.BLUE, fill=look.BLUE)
    chart.add(x[is_chosen], y[is_chosen], chosen, "The campaign's method")
    for place, (name, *at) in enumerate(zip(table["method"], x, y, strict=True)):
        side = 1 if place % 2 else -1
        chart.label(name, at[0], at[1], look.INK, ((0, side), (0, -side), *look.ALL_AROUND))


def _draw_cam(table: pd.DataFrame, chart: Chart) -> None:
    chart.titles(look.BLADE_ANGLE, "Opening (as logged)")
    angle = table["blade_angle_deg"]
    chart.add(angle, table["predicted_opening"], look.marker("o", look.BLUE), "The model's cam")
    chart.add(angle, table["opening"], look.marker("x", look.INK), "Best on site")
