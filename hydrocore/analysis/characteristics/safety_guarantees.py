"""The guarantees on runaway speed and on the margin against cavitation."""

from dataclasses import replace

import pandas as pd

from hydrocore.analysis.characteristics.figures import listed
from hydrocore.analysis.characteristics.hill_chart import HillChart
from hydrocore.analysis.characteristics.model_runaway import model_runaway
from hydrocore.analysis.characteristics.runaway import Runaway, runaway_head
from hydrocore.analysis.characteristics.turbine import Tables
from hydrocore.analysis.characteristics.uncertainty import typical_uncertainties
from hydrocore.analysis.characteristics.verdicts import Judged
from hydrocore.campaign import Campaign
from hydrocore.campaign.guarantees import CavitationGuarantee, RunawayGuarantee
from hydrocore.errors import suggestion

_FULLY_OPEN = 0.99
_PLACE = ["head_m", "discharge_m3_s", "n11", "q11", "opening", "blade_angle_deg"]


def judge_runaway(
    guarantee: RunawayGuarantee, campaign: Campaign, tables: Tables, hill: HillChart | None
) -> Judged:
    head, points = guarantee.head_m or runaway_head(campaign), tables["model_points"]
    description = f"Runaway speed{' on cam' * guarantee.on_cam}{f' at {head:g} m' if head else ''}"
    unknown = Judged("runaway", description, "rpm", guarantee.speed_rpm, figures={"head_m": head})
    measured, _ = model_runaway(points)
    if measured.empty:
        return replace(unknown, note="There is no runaway test, and torque never reaches zero.")
    if head is None:
        return replace(unknown, note="Give its head_m, or prototype.max_head_m.")
    speeds = Runaway(campaign, measured, hill)
    table = speeds.at_head(head)
    # With one thing to set, there is no way to be off cam.
    has_cam = points["blade_angle_deg"].round().nunique() > 1 and points["opening"].notna().any()
    on_cam = guarantee.on_cam and bool(has_cam)
    row = speeds.highest(table, on_cam)
    if row is None:
        where = "on the cam at this head" if on_cam else "within characteristics.max_opening"
        return replace(unknown, note=f"No tested setting lies {where}.")
    rig = typical_uncertainties(campaign, points[points["test"] == "runaway"])
    judged = replace(
        unknown,
        achieved=row["speed_rpm"],
        uncertainty=row["speed_rpm"] * float(rig.at_given_head()["speed"]),
        figures={"operation": "turbine", **row[_PLACE]},
    )
    if gap := _runaway_gap(table, row, on_cam, campaign.characteristics.max_opening):
        return _unless_missed(
            judged, f"The highest tested is {judged.achieved:.4g} rpm, but {gap}."
        )
    if not on_cam and _is_widest(table, row) and campaign.characteristics.max_opening is None:
        return replace(judged, note="At the widest tested opening, which is taken as the greatest.")
    return judged


def judge_cavitation(guarantee: CavitationGuarantee, campaign: Campaign, tables: Tables) -> Judged:
    """The least margin over the series and the tailwater levels."""
    of_series = f" of series {guarantee.series}" if guarantee.series is not None else ""
    unknown = Judged("cavitation", f"Margin in sigma{of_series}", "1", guarantee.margin)
    margins = tables.get("cavitation_margins")
    if margins is None or margins.empty:
        return replace(unknown, note="It needs a cavitation test and the plant's setting.")
    if guarantee.series is not None:
        hint = suggestion(guarantee.series, margins["series"])
        margins = margins[margins["series"] == guarantee.series]
        if margins.empty:
            return replace(unknown, note=f'There is no series "{guarantee.series}".{hint}')
    # A series that ends above its limit shows only that the margin is at least so much.
    is_settled = margins["margin"].notna() | (margins["margin_at_least"] >= guarantee.margin)
    settled = margins[is_settled].assign(least=margins["margin"].fillna(margins["margin_at_least"]))
    gap = f"The limit was not found for series {listed(margins['series'][~is_settled].unique())}."
    if not is_settled.any():
        return replace(unknown, note=gap)
    row = settled.iloc[int(settled["least"].argmin())]
    bound = "" if pd.notna(row["margin"]) else ", which ends above its limit: the margin is greater"
    judged = replace(
        unknown,
        achieved=row["least"],
        uncertainty=campaign.uncertainty.sigma,
        note=f"Least for series {row['series']}{bound}.",
        figures={"head_m": row["head_m"], "operation": row["operation"]},
    )
    return judged if is_settled.all() else _unless_missed(judged, gap)


def _unless_missed(judged: Judged, gap: str) -> Judged:
    """What was not measured can only make it worse: a miss stands, and a pass does not."""
    if judged.verdict == "missed":
        return replace(judged, note=f"{judged.note or ''} {gap}".strip())
    return Judged(judged.kind, judged.description, judged.unit, judged.guaranteed, note=gap)


def _is_widest(table: pd.DataFrame, row: pd.Series) -> bool:
    same_blades = table["blade_angle_deg"].isna() | (
        table["blade_angle_deg"] == row["blade_angle_deg"]
    )
    return bool(row["opening"] == table["opening"][same_blades].max())


def _runaway_gap(
    table: pd.DataFrame, row: pd.Series, on_cam: bool, max_opening: float | None
) -> str | None:
    """Why a setting that was not tested may run faster than `row`."""
    if on_cam:
        reached = table.dropna(subset="on_cam").groupby("blade_angle_deg")["on_cam"].any()
        untested = listed(f"{angle:g}°" for angle in reached.index[~reached])
        return f"the cam's opening was not tested at {untested}" if untested else None
    tested = table[table["source"] != "interpolated"].dropna(subset=["opening", "blade_angle_deg"])
    if len(tested) > 1 and tested["blade_angle_deg"].is_unique:
        return "each blade angle was tested at one opening only, and so not off cam"
    if _is_widest(table, row) and row["opening"] < _FULLY_OPEN * (max_opening or 0.0):
        return f"the test ends at an opening of {row['opening']:g}, short of {max_opening:g}"
    return None
