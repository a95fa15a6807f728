"""The cavitation stage, from the points of model and prototype to its tables."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from hydrocore.analysis.cavitation import checks, limits, plant
from hydrocore.analysis.cavitation.curves import local_values, mean_curves
from hydrocore.analysis.cavitation.inception import inception_maps
from hydrocore.analysis.cavitation.labels import by_series, label_series
from hydrocore.analysis.cavitation.runaway import runaway_tables
from hydrocore.analysis.cavitation.series import Series
from hydrocore.analysis.optimum import find_optima
from hydrocore.campaign import Campaign
from hydrocore.results import Finding, Results
from hydrocore.schema.flags import with_flag
from hydrocore.schema.frames import conform

# Rows of a table, with that table's name.
Part = tuple[str, pd.DataFrame]

_PERFORMANCE = ("efficiency", "q11", "p11")


def analyse_cavitation(
    campaign: Campaign, tables: Mapping[str, pd.DataFrame], side_files: Mapping[str, Path]
) -> Results:
    """Each cavitation table that the campaign has the inputs for.

    `tables` holds `model_points` and `prototype_points`. Where there are series, both come back
    with the label of each point's series, and with strays flagged.
    """
    model = tables["model_points"].reset_index(drop=True)
    series, findings = _find_series(model, tables["prototype_points"], campaign)
    optimum_q11 = _optimum_q11(model, campaign)
    converted = [limits.convert(one, optimum_q11) for one in series]
    site = plant.Plant(campaign)
    settings = [plant.setting_row(site, one) for one in converted if site.is_known]
    runaway_parts, runaway_findings = runaway_tables(model, campaign)

    rows = {
        "cavitation_series": [checks.series_row(one) for one in series],
        "cavitation_limits": [row for one in converted for row in limits.limit_rows(one)],
        "sigma_scale_comparison": [
            row for one in series for row in limits.comparison_rows(one, optimum_q11)
        ],
        "plant_sigma": list(plant.plant_rows(site, series, optimum_q11)),
        "cavitation_margins": [row for one in converted for row in plant.margin_rows(site, one)],
        "cavitation_setting": settings,
    }
    maps = inception_maps(site, series, optimum_q11, side_files)
    published = _joined(
        *(part for one in converted for part in _curve_parts(one)),
        *((name, pd.DataFrame(some)) for name, some in rows.items() if some),
        *runaway_parts,
        *(("cavitation_inception", frame) for frame in maps),
    )
    findings += [finding for one in converted for finding in checks.findings_on(one)]
    findings += [*runaway_findings, *plant.plant_findings(site, settings)]
    facts = {"cavitation": _facts(campaign, series, settings)} if published else {}
    return Results({**_marked_points(tables, series), **published}, tuple(findings), facts)


def _find_series(
    model: pd.DataFrame, prototype: pd.DataFrame, campaign: Campaign
) -> tuple[list[Series], list[Finding]]:
    points = model[model["test"] == "cavitation"]
    if points.empty:
        return [], []
    prototype = prototype.set_index("point_key").loc[points["point_key"]].set_axis(points.index)
    figures = pd.concat([points[["sigma", *_PERFORMANCE]], prototype["head_m"]], axis=1)
    usable = (figures.abs() < np.inf).all(axis=1) & (points["efficiency"] > 0)
    usable &= points["mode"] == points["operation"]
    findings = [] if usable.all() else [_left_out(points["point_key"][~usable])]
    if not usable.any():
        return [], findings
    labels, on_labels = label_series(points[usable], campaign.cavitation.series_gaps)
    groups = by_series(points[usable].assign(series=labels))
    series = [Series(name, group, prototype.loc[group.index], campaign) for name, group in groups]
    return series, findings + on_labels


def _left_out(keys: "pd.Series[str]") -> Finding:
    more = f" and {len(keys) - 5} more" if len(keys) > 5 else ""
    return Finding(
        "cavitation_points_unused",
        f"The cavitation curves leave out {', '.join(keys.head(5))}{more}: a point needs a sigma, "
        "and an efficiency above zero as a turbine or as a pump.",
    )


def _optimum_q11(model_points: pd.DataFrame, campaign: Campaign) -> float:
    optimum = find_optima(model_points, campaign).get("turbine")
    return optimum.q11 if optimum else np.nan


def _curve_parts(converted: limits.Converted) -> Iterator[Part]:
    if converted.scale.lacks:
        return
    series = converted.series
    sigma = converted.scale(series.sigma)
    curve = mean_curves(series, sigma, (*_PERFORMANCE, "head_m"))
    fitted = converted.curves["efficiency"].at(curve["sigma"])
    npsh = curve["sigma"] * series.head
    yield "cavitation_curves", curve.assign(npsh_m=npsh, fitted_efficiency=fitted)
    if series.span:
        yield "cavitation_levels", local_values(series, sigma, (*_PERFORMANCE, "n11"))


def _joined(*parts: Part) -> dict[str, pd.DataFrame]:
    def frames(table: str) -> Iterable[pd.DataFrame]:
        return [frame for name, frame in parts if name == table]

    return {table: conform(table, pd.concat(frames(table))) for table in dict(parts)}


def _marked_points(
    tables: Mapping[str, pd.DataFrame], series: Sequence[Series]
) -> dict[str, pd.DataFrame]:
    if not series:
        return {}
    labels = {key: one.name for one in series for key in one.model["point_key"]}
    strays = [key for one in series for key in one.model["point_key"][one.strays]]

    def marked(points: pd.DataFrame) -> pd.DataFrame:
        keys = points["point_key"]
        return points.assign(
            series=keys.map(labels).astype("str").fillna(points["series"]),
            flags=with_flag(points["flags"], "cavitation_stray", keys.isin(strays)),
        )

    return {name: marked(tables[name]) for name in ("model_points", "prototype_points")}


def _facts(
    campaign: Campaign, series: Sequence[Series], settings: Sequence[limits.Row]
) -> limits.Row:
    keys = {"sigma_scale", "reference_level", "positions", "around_runner"}
    return {
        **campaign.cavitation.model_dump(include=keys),
        "series": len(series),
        "setting": plant.governing_setting(settings),
    }
