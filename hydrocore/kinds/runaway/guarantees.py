"""The guarantee on runaway speed."""

from dataclasses import replace

import numpy as np
import pandas as pd

from hydrocore.analysis.hills import Hills
from hydrocore.analysis.operating_points import has_cam
from hydrocore.analysis.uncertainty import typical_uncertainties
from hydrocore.campaign import Campaign
from hydrocore.guarantees.verdicts import Judged
from hydrocore.kinds.runaway import GUARANTEE, KIND, RunawayGuarantee, coverage
from hydrocore.kinds.runaway.stage import RunawaySpeeds
from hydrocore.results import Finding, Results

_NEAR_RUNAWAY = 0.3  # the efficiency below which a point of another test bears on its zero torque
_SHARE_OF_SCATTER = 0.3  # that of n11 over that of efficiency, at Hutton's usual uncertainties
_PLACE = ["head_m", "discharge_m3_s", "n11", "q11", "opening", "blade_angle_deg"]


def judge_runaway(guarantee: RunawayGuarantee, campaign: Campaign, so_far: Results) -> Judged:
    head, points = (
        guarantee.head_m or campaign.prototype.highest_head,
        so_far.tables["model_points"],
    )
    description = f"Runaway speed{' on cam' * guarantee.on_cam}{f' at {head:g} m' if head else ''}"
    unknown = Judged(GUARANTEE, description, guarantee.speed_rpm, figures={"head_m": head})
    if (speeds := so_far.find(RunawaySpeeds)) is None:
        note = "There is no runaway test, and torque never reaches zero. Measure runaway at "
        return replace(unknown, note=f"{note}{GUARANTEE.coverage}.")
    if head is None:
        return replace(unknown, note="Give its head_m, or prototype.max_head_m.")
    table = speeds.at_head(head)
    on_cam = guarantee.on_cam and has_cam(points)
    row = speeds.highest(table, on_cam)
    if row is None:
        where = "on the cam at this head" if on_cam else "within characteristics.max_opening"
        return replace(unknown, note=f"No tested setting lies {where}. Measure runaway there.")
    rig = typical_uncertainties(campaign, points[points["test"] == KIND.name])
    used = points["test"] == KIND.name
    if (table["source"] == "zero_torque").any():
        used |= (points["speed_rpm"] > 0) & (points["efficiency"].abs() < _NEAR_RUNAWAY)
    judged = replace(
        unknown,
        achieved=row["speed_rpm"],
        uncertainty=row["speed_rpm"] * float(rig.at_given_head()["speed"]),
        figures={"operation": "turbine", **row[_PLACE]},
        points=list(points["point_key"][used]),
    )
    reach = coverage.Reach.shown_by(points, campaign.characteristics.max_opening)
    if campaign.characteristics.max_opening is None:
        reach = reach.without_overshoot(table["opening"].max(), judged.guaranteed / judged.achieved)
    if gaps := list(coverage.gaps(table, reach, on_cam)):
        to_measure = f"Measure runaway {', and '.join(gaps)}."
        return replace(judged, gap=f"The highest tested is {judged.achieved:.4g} rpm. {to_measure}")
    hills = so_far.find(Hills)
    scatter = np.median([chart.scatter for chart, _ in hills.fitted.charts]) if hills else 0.0
    if judged.could_change(error := _SHARE_OF_SCATTER * float(scatter) * judged.achieved):
        message = (
            f"The rig's points scatter by {100 * scatter:.2f} points of efficiency, so one reading "
            f"of runaway may be off by {error:.2g} rpm (rms). Measure the fastest again."
        )
        judged = judged.warned(Finding("uncertain_runaway", message))
    if on_cam:
        return judged
    if _is_widest(table, row) and campaign.characteristics.max_opening is None:
        note = "At the widest tested opening, which is taken as the greatest."
        judged = replace(judged, note=note)
    for doubt in coverage.doubts(table, row, reach, judged.uncertainty):
        judged = judged.warned(doubt)
    return judged


def _is_widest(table: pd.DataFrame, row: pd.Series) -> bool:
    same_blades = table["blade_angle_deg"].isna() | (
        table["blade_angle_deg"] == row["blade_angle_deg"]
    )
    return bool(row["opening"] == table["opening"][same_blades].max())
