"""Cavitation curves with their limits, and where on the runner cavitation starts."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from hydrocore.kinds.cavitation import KIND
from hydrocore.report import drawing, look
from hydrocore.report.formats import significant
from hydrocore.report.listings import Heading
from hydrocore.report.plot import Plot, name_parts
from hydrocore.report.subject import Subject, flagged

if TYPE_CHECKING:
    from hydrocore.report.chart import Chart

_LIMIT_SYMBOLS = {
    "sigma_0": "σ₀",
    "sigma_s": "σₛ",
    "sigma_1": "σ₁",
    "sigma_1_power": "σ₁ of power",
    "sigma_3": "σ₃",
}
_COLOURS = {"model": look.GREY, "prototype": look.BLUE}
_SHAPES = {"sigma_0": "o", "sigma_s": "s"}
MOST_SERIES, _MOST_MAPS = 40, 12


def headings(subject: Subject) -> dict[str, Heading]:
    """High-head machines work at a sigma that is ten times smaller, and get one more decimal."""
    decimals = 4 if subject.rows("cavitation_limits")["lowest_sigma"].max() < 0.1 else 3
    return {
        **{name: Heading(symbol, decimals=decimals) for name, symbol in _LIMIT_SYMBOLS.items()},
        "plant_sigma": Heading("Plant σ", decimals=decimals),
        "sigma_limit": Heading("Its value", decimals=decimals),
        "margin": Heading("Margin", "in σ", decimals, kind="signed"),
        "margin_at_least": Heading("At least", "in σ", decimals, kind="signed"),
        "required_margin": Heading("Required", "in σ", decimals),
        "plateau_efficiency": Heading("Plateau", "%", 2, factor=100),
        "npsh_1_m": Heading("NPSH₁", "m", 2),
        "npsh_3_m": Heading("NPSH₃", "m", 2),
        "tailwater_level_m": Heading("Tailwater", "m", 2),
        "suction_head_m": Heading("H_s", "m", 2),
        "limit": Heading("Limit", kind="code", symbols=_LIMIT_SYMBOLS),
        "margin_m": Heading("Margin", "m", 2, kind="signed"),
        "highest_suction_head_m": Heading("Highest H_s", "m", 2),
        "highest_runner_level_m": Heading("Highest runner centre", "m", 2),
    }


def series_plots(subject: Subject) -> Iterator[Plot]:
    """Two for each series: efficiency, and a turbine's power or a pump's head."""
    limits = subject.rows("cavitation_limits").dropna(subset="lowest_sigma")
    operations = dict(zip(limits["series"], limits["operation"], strict=True))
    parts = name_parts(operations)
    for series in look.spread_out(list(parts), MOST_SERIES):
        is_pump = operations[series] == "pump"
        draws = {
            "efficiency": partial(_draw_efficiency, subject, series),
            "head" if is_pump else "power": partial(_draw_output, subject, series, is_pump),
        }
        if subject.rows("model_points", test=KIND.name, series=series)["efficiency"].hasnans:
            del draws["efficiency"]
        for what, draw in draws.items():
            caption = f"{what.title()} in cavitation series “{series}”."
            yield Plot(f"cavitation_{what}_{parts[series]}", caption, draw, height=142)


def inception_maps(subject: Subject) -> Iterator[Plot]:
    table = subject.rows("cavitation_inception").dropna(subset="inception_sigma")
    maps = {
        str(series): places
        for series, places in table.groupby(table["series"].fillna(""), sort=False)
        if places["radius_ratio"].nunique() > 1
    }
    parts = name_parts(maps)
    for series in look.spread_out(list(maps), _MOST_MAPS):
        caption = (
            "The σ below which each place on the runner cavitates, seen along the shaft, at "
            f"{significant(maps[series]['head_m'].iloc[0])} m"
        )
        caption += f" (series “{series}”)." if series else "."
        name = f"inception_{parts[series]}" if series else "inception"
        yield Plot(name, caption, partial(_draw_inception, maps[series]), height=190)


FIGURES = {"cavitation": lambda subject: [*series_plots(subject), *inception_maps(subject)]}


def _draw_efficiency(subject: Subject, series: str, chart: Chart) -> None:
    chart.titles(look.SIGMA, look.EFFICIENCY)
    curves = list(_curves(subject, series))
    for scale, curve, _ in curves:
        _draw_curve(chart, scale, curve, 100 * curve["efficiency"])
    _mark_plant(chart, subject, series)
    for scale, curve, limits in curves:
        plateau = 100 * limits["plateau_efficiency"]
        ends = [curve["sigma"].min(), curve["sigma"].max()]
        chart.add(ends, plateau, look.pen(_COLOURS[scale], 0.6, (1, 1.6)))
        for name, level in (("sigma_0", plateau), ("sigma_s", plateau), ("sigma_1", plateau - 1)):
            _mark_limit(chart, scale, name, limits[name], level)
    _mark_observations(chart, subject, series)


def _draw_output(subject: Subject, series: str, is_pump: bool, chart: Chart) -> None:
    """A turbine's unit power. For a pump, head relative to that at the highest sigma."""
    title = "Head (% of that at the highest σ)" if is_pump else "Unit power P₁₁ (kW at D = H = 1 m)"
    name = "sigma_3" if is_pump else "sigma_1_power"
    chart.titles(look.SIGMA, title)
    marks = []
    for scale, curve, limits in _curves(subject, series):
        values = 100 * curve["head_m"] / limits["head_m"] if is_pump else curve["p11"]
        _draw_curve(chart, scale, curve, values)
        marks.append((scale, name, limits[name], np.interp(limits[name], curve["sigma"], values)))
    _mark_plant(chart, subject, series)
    for mark in marks:
        _mark_limit(chart, *mark)


def _draw_inception(places: pd.DataFrame, chart: Chart) -> None:
    """The runner seen along its shaft, with lines of the sigma at which cavitation starts."""
    grid = places.pivot_table("inception_sigma", "radius_ratio", "angle_deg")
    # Straight lines between the table's few places would draw polygons on a round runner.
    turn = np.radians(np.arange(0, 361, 4))
    radii = np.union1d(grid.index, np.linspace(grid.index[0], grid.index[-1], 24))
    angles = np.radians(grid.columns.to_numpy(float))
    rings = np.array([np.interp(turn, angles, row, period=2 * np.pi) for row in grid.to_numpy()])
    sigma = np.column_stack([np.interp(radii, grid.index, spoke) for spoke in rings.T])
    angle, radius = np.meshgrid(turn, radii)
    surface = radius * np.sin(angle), radius * np.cos(angle), sigma

    for ring, fill in ((1.0, "#f0f5f9"), (radius.min(), "#fff")):
        chart.axes.fill(ring * np.sin(turn), ring * np.cos(turn), fill, linewidth=0, zorder=0)
        chart.add(ring * np.sin(turn), ring * np.cos(turn), look.GUIDE)
    if (plant := places["plant_sigma"].iloc[0]) < sigma.max():
        name = f"Cavitates at plant σ {significant(plant, 3)}"
        chart.shade(surface, [plant, sigma.max() + 1], ["#f0b9b3"], name)
    levels = look.round_levels(sigma, 9, trim=0)
    chart.isolines(surface, levels, look.pen(look.BLUE, 0.8), "σ at inception", near=0.6)


def _curves(subject: Subject, series: str) -> Iterator[tuple[str, pd.DataFrame, pd.Series]]:
    """Scale, curve and limits of the model and of the prototype, where they are known."""
    for _, limits in subject.rows("cavitation_limits", series=series).iterrows():
        if limits["scale"] == "prototype":
            curve = subject.rows("cavitation_curves", series=series)
        else:
            curve = subject.rows("model_points", test=KIND.name, series=series)
            if limits["operation"] == "pump":
                # A pump's head falls with its NPSH, so its limits refer sigma to the first head.
                curve = curve.assign(sigma=curve["npsh_m"] / limits["head_m"])
        curve = curve.dropna(subset=["sigma", "head_m"]).sort_values("sigma")
        if len(curve):
            yield limits["scale"], curve, limits


def _draw_curve(chart: Chart, scale: str, curve: pd.DataFrame, values: pd.Series) -> None:
    sigma = curve["sigma"]
    if scale == "prototype":
        drawing.add_curve(chart, sigma, values, look.BLUE, "Prototype")
        return
    outlier = flagged(curve, "cavitation_stray")
    chart.add(sigma[~outlier], values[~outlier], look.GUIDE)
    chart.add(sigma[~outlier], values[~outlier], look.MEASURED, "Model")
    chart.add(sigma[outlier], values[outlier], look.OUTLIER, "Outlier")


def _mark_limit(chart: Chart, scale: str, name: str, sigma: float, level: float) -> None:
    label, shape = _LIMIT_SYMBOLS[name], _SHAPES.get(name, "^")
    chart.add(sigma, level, look.marker(shape, _COLOURS[scale], fill="#fff"), label)
    if shape == "^":
        sides = [(1, 0), (-1, 0), (1, -1), (-1, 1)]
        chart.label(significant(sigma, 3), sigma, level, _COLOURS[scale], sides)


def _mark_observations(chart: Chart, subject: Subject, series: str) -> None:
    """Each at the model's sigma, with its number, unless it is at odds with the logs."""
    for each in subject.observations():
        seen, point = each["seen"], each["point"] or {}
        sigma = point.get("sigma") if seen.sigma is None else seen.sigma
        is_here = str(point.get("series", seen.series)) == series
        if is_here and sigma is not None and not each["fault"]:
            chart.vertical(sigma, look.pen(look.PURPLE, 0.6, (1, 1.6)), "Observation")
            chart.label(str(each["number"]), sigma, -np.inf, look.PURPLE, [(1, 1), (-1, 1)], True)


def _mark_plant(chart: Chart, subject: Subject, series: str) -> None:
    """The least plant sigma, and its range over the tailwater levels."""
    plant = subject.rows("cavitation_margins", series=series)["plant_sigma"]
    chart.vertical(plant.min(), look.pen(look.RED, 0.9), "Plant σ")
    if plant.count():
        chart.axes.axvspan(plant.min(), plant.max(), color="#f9ecea", linewidth=0, zorder=0)
