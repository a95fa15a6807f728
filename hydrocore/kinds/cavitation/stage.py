"""The cavitation stage, from the points of model and prototype to its tables."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from hydrocore.analysis.cavitation_losses import CavitationLosses, SeriesOnPlant
from hydrocore.analysis.optimum import Optima, find_optima
from hydrocore.campaign import Campaign
from hydrocore.inputs import SideFiles
from hydrocore.kinds.cavitation import KIND, CavitationGuarantee, checks, limits, setting
from hydrocore.kinds.cavitation.coverage import shortfalls
from hydrocore.kinds.cavitation.curves import local_values, mean_curves
from hydrocore.kinds.cavitation.inception import inception_maps
from hydrocore.kinds.cavitation.labels import by_series, label_series
from hydrocore.kinds.cavitation.runaway import runaway_tables
from hydrocore.kinds.cavitation.series import Series
from hydrocore.kinds.cavitation.tables import CAVITATION, CavitationFacts
from hydrocore.results import NO_VERDICT, Finding, Results
from hydrocore.schema.flags import with_flag
from hydrocore.schema.frames import Tables, conform
from hydrocore.text import listed

# Rows of a table, with that table's name.
Part = tuple[str, pd.DataFrame]

_PERFORMANCE = ("efficiency", "q11", "p11")


def convert_cavitation(campaign: Campaign, so_far: Results) -> Results:
    """Each cavitation table that the campaign has the inputs for.

    Where there are series, both tables of points come back with the label of each point's series,
    and with outliers flagged.
    """
    tables = so_far.tables
    model = tables["model_points"].reset_index(drop=True)
    series, findings = _find_series(model, tables["prototype_points"], campaign)
    optimum_q11 = _optimum_q11(so_far.find(Optima) or find_optima(model, campaign))
    converted = [limits.convert(one, optimum_q11) for one in series]
    site = setting.PlantSigma(campaign)
    settings = [setting.setting_row(site, one) for one in converted if site.is_known]
    runaway_parts, runaway_findings = runaway_tables(model, campaign)

    rows = {
        "cavitation_series": [checks.series_row(one) for one in series],
        "cavitation_limits": [row for one in converted for row in limits.limit_rows(one)],
        "sigma_scale_comparison": [
            row for one in series for row in limits.comparison_rows(one, optimum_q11)
        ],
        "plant_sigma": list(setting.plant_rows(site, series, optimum_q11)),
        "cavitation_margins": [row for one in converted for row in setting.margin_rows(site, one)],
        "cavitation_setting": settings,
    }
    maps = inception_maps(site, series, optimum_q11, so_far.find(SideFiles) or {})
    parts = (
        *(part for one in converted for part in _curve_parts(one)),
        *((name, pd.DataFrame(some)) for name, some in rows.items() if some),
        *runaway_parts,
        *(("cavitation_inception", frame) for frame in maps),
    )
    published = {
        table: conform(table, pd.concat(part for of, part in parts if of == table), partial=True)
        for table in dict(parts)
    }
    findings += [finding for one in converted for finding in checks.findings_on(one)]
    in_range = [row for row in settings if row["in_plant_range"]]
    findings += [*runaway_findings, *setting.plant_findings(site, in_range)]
    findings += _on_the_range(campaign, published)
    own = CavitationFacts(
        sigma_scale=campaign.cavitation.sigma_scale,
        around_runner=campaign.cavitation.around_runner,
        reference_level=campaign.cavitation.reference_level,
        positions=campaign.cavitation.positions,
        series=len(series),
        setting=setting.governing_setting(in_range),
    )
    facts = CAVITATION.facts(own) if published else {}
    losses = CavitationLosses(
        _on_plant(one, site) for one in converted if one.curves and site.suction_heads
    )
    return Results(
        {**_marked_points(tables, series), **published}, tuple(findings), facts, (losses,)
    )


def _on_the_range(campaign: Campaign, tables: Tables) -> list[Finding]:
    """A guarantee on all series says the same beside its verdict."""
    judged = any(each.series is None for each in campaign.guarantees.of(CavitationGuarantee))
    if judged or "cavitation_margins" not in tables:
        return []
    short = shortfalls(tables["cavitation_margins"], campaign, 0.0)
    return [Finding("cavitation_range", each.message, about=NO_VERDICT) for each in short]


def _on_plant(converted: limits.Converted, site: setting.PlantSigma) -> SeriesOnPlant:
    one = converted.series
    duty = one.head, setting.discharge_of(one), one.campaign.prototype.speed_rpm
    return SeriesOnPlant(one.name, one.operation, *duty, converted.curves, site.least)


def _find_series(
    model: pd.DataFrame, prototype: pd.DataFrame, campaign: Campaign
) -> tuple[list[Series], list[Finding]]:
    points = model[model["test"] == KIND.name]
    if points.empty:
        return [], []
    prototype = prototype.set_index("point_key").loc[points["point_key"]].set_axis(points.index)
    figures = pd.concat([points[["sigma", *_PERFORMANCE]], prototype["head_m"]], axis=1)
    is_known = figures.abs() < np.inf
    usable = is_known.all(axis=1) & (points["efficiency"] > 0)
    by_head_alone = (points["operation"] == "pump") & points["power_w"].isna()
    usable |= by_head_alone & is_known[["sigma", "q11", "head_m"]].all(axis=1)
    usable &= points["mode"] == points["operation"]
    message = (
        f"The cavitation curves leave out {listed(points['point_key'][~usable], 5)}: a point needs "
        "a sigma, and an efficiency above zero as a turbine or as a pump."
    )
    findings = (
        []
        if usable.all()
        else [Finding("cavitation_points_unused", message, about={"test": [KIND.name]})]
    )
    if not usable.any():
        return [], findings
    labels, on_labels = label_series(points[usable], campaign.cavitation.series_gaps)
    groups = by_series(points[usable].assign(series=labels))
    series = [Series(name, group, prototype.loc[group.index], campaign) for name, group in groups]
    return series, findings + on_labels


def _optimum_q11(optima: Optima) -> float:
    optimum = optima.get("turbine")
    return optimum.q11 if optimum else np.nan


def _curve_parts(converted: limits.Converted) -> Iterator[Part]:
    if converted.scale.lacks:
        return
    series = converted.series
    sigma = converted.scale(series.sigma)
    curve = mean_curves(series, sigma, (*_PERFORMANCE, "head_m"))
    fitted = converted.curves["efficiency"].at(curve["sigma"]) if series.has_efficiency else np.nan
    npsh = curve["sigma"] * series.head
    yield "cavitation_curves", curve.assign(npsh_m=npsh, fitted_efficiency=fitted)
    if series.span:
        yield "cavitation_levels", local_values(series, sigma, (*_PERFORMANCE, "n11"))


def _marked_points(tables: Tables, series: Sequence[Series]) -> dict[str, pd.DataFrame]:
    if not series:
        return {}
    labels = {key: one.name for one in series for key in one.model["point_key"]}
    outliers = [key for one in series for key in one.model["point_key"][one.outliers]]

    def marked(points: pd.DataFrame) -> pd.DataFrame:
        keys = points["point_key"]
        return points.assign(
            series=keys.map(labels).astype("str").fillna(points["series"]),
            flags=with_flag(points["flags"], "cavitation_stray", keys.isin(outliers)),
        )

    return {name: marked(tables[name]) for name in ("model_points", "prototype_points")}
