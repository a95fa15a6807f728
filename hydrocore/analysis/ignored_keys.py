"""The keys that the campaign sets, but that change none of its results."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Literal

import numpy as np
import pandas as pd

from hydrocore.analysis.operating_points import has_cam
from hydrocore.analysis.optimum import Optima
from hydrocore.analysis.step_up_case import case_of, gets_step_up
from hydrocore.campaign import Campaign
from hydrocore.campaign.sufficiency import routes_of
from hydrocore.physics.machines import OPERATIONS
from hydrocore.physics.step_up import step_up
from hydrocore.results import NO_VERDICT, Finding, Results

# Keys that one method reads. Under another method they still enter step_up_comparison.
_OF_METHOD = {
    "custom": ("step_up.scalable_fraction", "step_up.exponent"),
    "osterwalder": ("step_up.blade_reynolds",),
    "iec60193": ("step_up.iec60193",),
    "iec62097": (
        "step_up.volumetric_step_up",
        "step_up.seals",
        "step_up.iec62097",
        "model.roughness_um",
        "prototype.roughness_um",
    ),
}
# These describe the machine, and so belong in the file whichever method is chosen.
_OF_THE_MACHINE = {"step_up.blade_reynolds", "model.roughness_um", "prototype.roughness_um"}
# These only stand in for something better, which the campaign has.
_FALLBACKS = {
    "model.test_head_m",
    "model.latitude_deg",
    "prototype.latitude_deg",
    "model.altitude_m",
}


def ignored_keys(campaign: Campaign, so_far: Results) -> Iterator[Finding]:
    compared = (
        set(so_far.tables["step_up_comparison"]["method"])
        if "step_up_comparison" in so_far.tables
        else set()
    )
    for method, keys in _OF_METHOD.items():
        if method != campaign.step_up.method and (given := _given(campaign, *keys)):
            reason = f'{given}: only "{method}" reads this, and it is not step_up.method.'
            if method in compared and not _given(campaign, *set(keys) - _OF_THE_MACHINE):
                yield Finding(
                    "key_for_comparison",
                    f"{reason} It enters step_up_comparison alone.",
                    "assumption",
                )
            else:
                yield Finding("ignored_key", reason, about=NO_VERDICT)
    for idle, reason in _without_effect(campaign, so_far):
        if given := _given(campaign, *idle):
            message = f"{given}: no effect, as {reason}."
            kind: Literal["assumption", "warning"] = (
                "assumption" if set(idle) <= _FALLBACKS else "warning"
            )
            yield Finding("ignored_key", message, kind, NO_VERDICT)
    yield from _without_a_cam(campaign, so_far.tables["model_points"])


def _without_a_cam(campaign: Campaign, points: pd.DataFrame) -> Iterator[Finding]:
    keys = [
        f"guarantees.{kind}[{number}].on_cam"
        for kind, entries in campaign.guarantees.by_kind().items()
        for number, entry in enumerate(entries, start=1)
        if getattr(entry, "on_cam", False)
    ]
    if keys and not has_cam(points):
        message = (
            f"{', '.join(keys)}: no effect, as the test has no cam, which needs openings at "
            "several blade angles. Every tested setting counts."
        )
        yield Finding("ignored_key", message, about=NO_VERDICT)


def _without_effect(campaign: Campaign, so_far: Results) -> Iterator[tuple[list[str], str]]:
    """Keys, and why they would do nothing in this campaign."""
    model, points = campaign.model, so_far.tables["model_points"]
    routes = [routes_of(log, model) for log in campaign.model_logs]
    for_head = any(each.head_from_pressure for each in routes)
    for_sigma = any("outlet_pressure" in (each.sigma or ()) for each in routes)
    if not for_head:
        keys = ["model.inlet_area_m2", "model.inlet_level_m"]
        keys += [] if for_sigma else ["model.outlet_area_m2", "model.outlet_level_m"]
        yield keys, "no log gives its head as a pressure"
    if not for_sigma:
        yield ["model.reference_level_m"], "no log gives its sigma as a pressure"
    if not any(each.head == ("differential_pressure",) for each in routes):
        yield (
            ["model.differential_includes_levels"],
            "no log's head comes from differential_pressure",
        )
    if not any(each.head == () for each in routes):
        yield ["model.test_head_m"], "every log gives its own head"
    for scale in ("model", "prototype"):
        if getattr(campaign, scale).gravity_m_s2 is not None:
            yield [f"{scale}.latitude_deg"], f"{scale}.gravity_m_s2 is given"
    if model.gravity_m_s2 is not None or model.latitude_deg is None:
        yield ["model.altitude_m"], "it serves only for gravity from model.latitude_deg"
    if campaign.prototype.altitude_m is None:
        yield (
            ["prototype.outlet_area_m2"],
            "it serves only for the plant's sigma, which needs prototype.altitude_m",
        )
    if not (points["operation"] == "pump").any():
        yield (
            ["step_up.pump_optimum", "cavitation.pump_limit"],
            "there is no point in pump operation",
        )
    if points["sigma"].isna().all() and not campaign.cavitation.cp_min_table:
        keys = [
            f"cavitation.{key}"
            for key in campaign.cavitation.model_fields_set - {"reference_level"}
        ]
        yield sorted(keys), "no log gives sigma"
    elif not campaign.cavitation.around_runner:
        yield (
            ["cavitation.positions"] * (not campaign.cavitation.cp_min_table),
            "cavitation.around_runner is false",
        )
    optima = so_far.find(Optima) or Optima()
    if optima and all("point" in each.stated for each in optima.values()):
        yield ["step_up.optimum_from"], "the optimum is stated as a point"
    if campaign.step_up.per_point and not _per_point_matters(campaign, so_far, optima):
        yield ["step_up.per_point"], f'"{campaign.step_up.method}" is the same either way'


def _per_point_matters(campaign: Campaign, so_far: Results, optima: Optima) -> bool:
    points = so_far.tables["model_points"]
    for operation in OPERATIONS:
        if not (own := points[gets_step_up(points, operation)]).empty:
            if operation not in optima:
                return True
            case = case_of(own, campaign, operation, optima)
            other = replace(case, options=replace(case.options, per_point=False))
            each, once = (step_up(campaign.step_up.method, c).efficiency for c in (case, other))
            if not np.allclose(each, once, rtol=1e-12):
                return True
    return False


def _given(campaign: Campaign, *keys: str) -> str:
    """Those of the keys that the file sets, in words."""
    parts = (key.split(".") for key in keys)
    return ", ".join(
        f"{table}.{key}" for table, key in parts if key in getattr(campaign, table).model_fields_set
    )
