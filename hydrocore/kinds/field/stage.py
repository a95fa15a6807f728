"""Setting the points from the site beside the model's prediction."""

from dataclasses import replace

import numpy as np
import pandas as pd

from hydrocore.campaign import Campaign
from hydrocore.declarations.facts import LOGS
from hydrocore.declarations.site import SiteReadings
from hydrocore.kinds.field import KIND, cam, checks
from hydrocore.kinds.field.idle_keys import check_keys
from hydrocore.kinds.field.index import index_test
from hydrocore.kinds.field.prediction import Prediction
from hydrocore.kinds.field.ranking import conclusion, rank_methods
from hydrocore.kinds.field.step_ups import predict
from hydrocore.kinds.field.tables import FIELD, FieldFacts, IndexLaw
from hydrocore.physics.machines import OPERATIONS
from hydrocore.results import NO_VERDICT, Finding, Results
from hydrocore.schema.flags import with_flag
from hydrocore.schema.frames import conform, log_names, rows

_OTHER_SCALE = 2  # times the model's openings, or less by as much


def compare_with_site(campaign: Campaign, so_far: Results) -> Results:
    """The guarantees are judged on the model, so nothing found here is a doubt of theirs."""
    results = Results(findings=tuple(check_keys(campaign)))
    if (site := so_far.find(SiteReadings)) is not None:
        points = site.points[site.points["test"] == KIND.name]
        results |= _compared(points, Prediction(campaign, so_far))
    findings = tuple(replace(finding, about=NO_VERDICT) for finding in results.findings)
    return replace(results, findings=findings)


def _compared(points: pd.DataFrame, prediction: Prediction) -> Results:
    campaign, so_far = prediction.campaign, prediction.so_far
    facts = FieldFacts(
        methods={str(name): int(n) for name, n in points["method"].value_counts().items()},
        rejected=len(rows(so_far.tables, "rejected_points", test=KIND.name)),
        mean_difference=None,
        uncertainty=None,
        conclusion=None,
        index_laws={},
        shape_deviation=None,
    )
    if points.empty:
        return Results({"field_points": rows({}, "field_points")}, facts=FIELD.facts(facts))
    is_comparable = _on_the_models_scale(points, so_far)
    points = points.assign(comparable_opening=points["opening"].where(is_comparable))
    points, facts["index_laws"], findings = _with_index_points(points, prediction)
    read = predict(points, prediction)
    points = _beside(points, read)

    tables, sweeps = {}, cam.find_sweeps(points, prediction)
    points["in_sweep"] = points.index.isin([row for sweep in sweeps for row in sweep.index])
    points["off_cam"] = points.index.isin(cam.off_cam(sweeps))
    if sweeps:
        tables["field_cam"] = cam.cam_table(sweeps, prediction)
        findings += cam.cam_findings(tables["field_cam"], all(is_comparable[points["in_sweep"]]))
    points["shape_deviation"] = checks.shape_deviation(points)
    if points["shape_deviation"].count():
        facts["shape_deviation"] = float(points["shape_deviation"].abs().max())
    points, doubts = _checked(points, prediction)

    if len(compared := points[points["is_compared"]]):
        ranked = rank_methods(compared, read, prediction)
        tables["field_step_up"] = ranking = ranked.tables["field_step_up"]
        doubts += [*ranked.findings, conclusion(ranking, campaign.step_up.method)]
        facts["conclusion"] = doubts[-1].message
        facts["mean_difference"] = float(compared["difference"].mean())
        facts["uncertainty"] = float(ranking["uncertainty"].iloc[0])
    return Results(
        {"field_points": conform("field_points", points), **tables},
        (*findings, *doubts, *checks.assumptions(points, prediction)),
        FIELD.facts(facts),
    )


def _on_the_models_scale(points: pd.DataFrame, so_far: Results) -> "pd.Series[bool]":
    """Of the opening. A plant may log a servomotor's stroke, or a width that is full size."""
    logs = LOGS.read(so_far.facts) or []
    of_model = {log.get("opening_unit") for log in logs} - {None}
    units = log_names(points).map({log["name"]: log.get("site_opening_unit") for log in logs})
    tested = so_far.tables["model_points"]["opening"]
    usual = points["opening"].groupby(log_names(points)).transform("median")
    is_apart = (usual < tested.min() / _OTHER_SCALE) | (usual > tested.max() * _OTHER_SCALE)
    is_alike = units.isna() | units.isin(of_model) | (not of_model)
    return is_alike.mask(is_apart, False)


def _with_index_points(
    points: pd.DataFrame, prediction: Prediction
) -> tuple[pd.DataFrame, dict[str, IndexLaw], list[Finding]]:
    """Each operation has a law of its own, as the water passes the taps the other way."""
    points, laws, findings = points.copy(), dict[str, IndexLaw](), []
    for operation in OPERATIONS:
        own = points[points["operation"] == operation]
        if (own["method"] == "index").any():
            found, law, said = index_test(own, operation, prediction)
            for name in ("discharge_m3_s", "head_m", "efficiency"):
                points.loc[found.index, name] = found[name]
            laws |= {operation: law} if law else {}
            findings += said
    return points, laws, findings


def _beside(points: pd.DataFrame, read: pd.DataFrame) -> pd.DataFrame:
    efficiency, random = points["efficiency"], points["random_share"]
    return points.assign(
        uncertainty=efficiency * np.hypot(points["systematic_share"], random.fillna(0.0)),
        random_uncertainty=efficiency * random,
        predicted_efficiency=read["predicted"],
        difference=efficiency - read["predicted"],
        predicted_opening=read["opening"],
        predicted_blade_angle_deg=read["blade_angle_deg"],
    )


def _checked(points: pd.DataFrame, prediction: Prediction) -> tuple[pd.DataFrame, list[Finding]]:
    """With their flags, and `is_compared`."""
    flags, findings = with_flag(points["flags"], "off_cam", points["off_cam"]), []
    is_compared = points["difference"].notna() & (points["method"] != "index") & ~points["off_cam"]
    for doubt in checks.doubts(points, prediction):
        if doubt.where.any():
            flags = with_flag(flags, doubt.code, doubt.where)
            is_compared &= ~(doubt.where & doubt.bars_comparison)
            findings.append(doubt.finding(points))
    return points.assign(flags=flags, is_compared=is_compared), findings
