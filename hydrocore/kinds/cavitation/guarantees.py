"""The guarantee on the margin against cavitation."""

from dataclasses import replace

import numpy as np
import pandas as pd

from hydrocore.campaign import Campaign
from hydrocore.errors import suggestion
from hydrocore.guarantees.verdicts import Judged
from hydrocore.kinds.cavitation import GUARANTEE, KIND, CavitationGuarantee
from hydrocore.kinds.cavitation.coverage import shortfalls
from hydrocore.registry import HILL_TESTS
from hydrocore.results import Finding, Results
from hydrocore.schema.frames import rows
from hydrocore.text import listed


def judge_cavitation(guarantee: CavitationGuarantee, campaign: Campaign, so_far: Results) -> Judged:
    """The least margin over the tailwater levels and the series in the plant's range."""
    of_series = f" of series {guarantee.series}" if guarantee.series is not None else ""
    unknown = Judged(GUARANTEE, f"Margin in sigma{of_series}", guarantee.margin)
    margins = rows(so_far.tables, "cavitation_margins")
    if margins.empty:
        note = "It needs the plant's setting. Measure a cavitation series at each end of its heads."
        return replace(unknown, note=note)
    # Tables of early versions do not say what is in range.
    in_range = margins.reindex(columns=["in_plant_range"]).astype("boolean").fillna(True)
    margins = margins.assign(in_plant_range=in_range["in_plant_range"])
    if guarantee.series is not None:
        hint = suggestion(guarantee.series, margins["series"])
        margins = margins[margins["series"] == guarantee.series]
        if margins.empty:
            return replace(unknown, note=f'There is no series "{guarantee.series}".{hint}')
        judged = _least(unknown, margins, campaign, so_far)
        if margins["in_plant_range"].all():
            return judged
        message = "The series lies outside the plant's range of head or opening."
        return judged.warned(Finding("cavitation_range", message))

    inside = margins[margins["in_plant_range"]]
    if inside.empty:
        note = (
            f"Series {listed(margins['series'].unique())} lie outside the plant's range of head "
            "or opening. Measure a series at each end of its heads, at the greatest load."
        )
        return replace(unknown, note=note)
    judged = _least(unknown, inside, campaign, so_far)
    if len(outside := margins["series"][~margins["in_plant_range"]].unique()):
        note = f"{judged.note} Outside the plant's range, and not counted: {listed(outside)}."
        judged = replace(judged, note=note)
    short = list(shortfalls(margins, campaign, guarantee.margin))
    gaps = [judged.gap, *(each.message for each in short if each.is_critical)]
    pumps = not rows(so_far.tables, "model_points", mode="pump", test=list(HILL_TESTS)).empty
    if pumps and not (inside["operation"] == "pump").any():
        gaps.append("Measure series as a pump, at each end of the plant's heads.")
    if any(gaps):
        gaps += [each.message for each in short if not each.is_critical]
        return replace(judged, gap=" ".join(gap for gap in gaps if gap))
    for each in short:
        judged = judged.warned(Finding("cavitation_range", each.message))
    return judged


def _least(unknown: Judged, margins: pd.DataFrame, campaign: Campaign, so_far: Results) -> Judged:
    # A series that ends above its limit shows only that the margin is at least so much.
    is_settled = margins["margin"].notna() | (margins["margin_at_least"] >= unknown.guaranteed)
    settled = margins[is_settled].assign(least=margins["margin"].fillna(margins["margin_at_least"]))
    gap = (
        f"The limit was not found for series {listed(margins['series'][~is_settled].unique())}. "
        "Measure on to a lower sigma."
    )
    if not is_settled.any():
        return replace(unknown, note=gap, gap=gap)
    row = settled.iloc[int(settled["least"].round(9).argmin())]
    bound = "" if pd.notna(row["margin"]) else ", which ends above its limit: the margin is greater"
    if row.get("limit") == "sigma_3":
        bound = f", above its 3 % loss of head{bound}"
    points = rows(so_far.tables, "model_points", test=KIND.name, series=list(margins["series"]))
    judged = replace(
        unknown,
        achieved=row["least"],
        uncertainty=campaign.uncertainty.sigma,
        note=f"Least for series {row['series']}{bound}.",
        figures={"head_m": row["head_m"], "operation": row["operation"]},
        gap=None if is_settled.all() else gap,
        points=list(points["point_key"]),
    )
    if judged.could_change(error := _error_of_limit(row["series"], so_far)):
        message = (
            f"Scatter leaves that limit uncertain by {error:.2g} (rms). Measure more around it."
        )
        return judged.warned(Finding("uncertain_limit", message))
    return judged


def _error_of_limit(series: str, so_far: Results) -> float:
    """The scatter of efficiency over its slope at σ₁; NaN if either is unknown."""
    sigma_1 = rows(so_far.tables, "cavitation_limits", series=series, scale="prototype")["sigma_1"]
    curve = rows(so_far.tables, "cavitation_curves", series=series).dropna(
        subset="fitted_efficiency"
    )
    if len(curve) < 2 or sigma_1.isna().all():
        return np.nan
    slopes = np.gradient(curve["fitted_efficiency"], curve["sigma"])
    slope = abs(float(np.interp(sigma_1.max(), curve["sigma"], slopes)))
    scatter = rows(so_far.tables, "cavitation_series", series=series)["scatter"].max()
    return float(scatter / slope) if slope else np.nan
