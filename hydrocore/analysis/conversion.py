"""From model points to prototype points."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from hydrocore.analysis.operating_points import with_similarity_numbers
from hydrocore.analysis.optimum import Optima, find_optima
from hydrocore.analysis.seals import seal_leakage
from hydrocore.analysis.step_up_case import case_of, gets_step_up, shift_of
from hydrocore.analysis.step_up_working import assumptions, working
from hydrocore.campaign import Campaign
from hydrocore.declarations.facts import STEP_UP
from hydrocore.errors import InputError
from hydrocore.physics import corresponding_points as corresponding
from hydrocore.physics import similarity, water
from hydrocore.physics.machines import OPERATIONS
from hydrocore.physics.step_up import Caution, SteppedUp, step_up
from hydrocore.registry import STEPPED_UP_TESTS, TESTS
from hydrocore.results import Finding, Results
from hydrocore.schema.flags import with_flag
from hydrocore.schema.frames import conform, with_new_columns


@dataclass(frozen=True)
class _Converted:
    """The step-up and shift of the points in one operation."""

    points: pd.DataFrame
    result: SteppedUp
    shift: corresponding.Shift
    cautions: tuple[Caution, ...]


def step_up_points(model_points: pd.DataFrame, campaign: Campaign) -> Results:
    """`prototype_points`, `step_up_components` for IEC 62097, and the working at each optimum."""
    model_points = with_new_columns(model_points)
    optima = find_optima(model_points, campaign)
    seals = seal_leakage(campaign, optima)
    parts = list(_convert_by_operation(model_points, campaign, optima))
    tables = {"prototype_points": _prototype_points(model_points, campaign, parts)}
    if shares := [frame for part in parts for frame in _component_rows(part)]:
        by_point = pd.concat(shares).sort_index(kind="stable")
        tables["step_up_components"] = conform("step_up_components", by_point)
    findings = (*assumptions(campaign, optima), *_cautions(parts))
    if (_goes_without(model_points, optima) & (model_points["efficiency"] > 0)).any():
        message = "No performance test gives an optimum, so some points have no step-up."
        findings += (Finding("no_optimum", message, "assumption"),)
    return Results(tables, findings, STEP_UP.facts(working(campaign, optima)), (optima,)) | seals


def _convert_by_operation(
    model_points: pd.DataFrame, campaign: Campaign, optima: Optima
) -> Iterator[_Converted]:
    for operation in OPERATIONS:
        points = model_points[gets_step_up(model_points, operation)]
        points = points[~_goes_without(points, optima)]
        if points.empty:
            continue
        case = case_of(points, campaign, operation, optima)
        try:
            result = step_up(campaign.step_up.method, case)
            shift, cautions = shift_of(case, result, campaign)
        except InputError as error:
            first = points["point_key"].iloc[0]
            raise InputError(f"campaign.toml, {error} The first such point is {first}.") from error
        yield _Converted(points, result, shift, result.cautions + cautions)


def _goes_without(points: pd.DataFrame, optima: Optima) -> "pd.Series[bool]":
    """A test that can do without the power can also do without a step-up."""
    tests = [name for name, kind in TESTS.items() if not kind.needs_power]
    return points["test"].isin(tests) & ~points["mode"].isin(list(optima))


def _prototype_points(
    model_points: pd.DataFrame, campaign: Campaign, parts: list[_Converted]
) -> pd.DataFrame:
    points = _by_affinity(model_points, campaign).assign(head_shift=1.0, discharge_shift=1.0)
    for part in parts:
        rows = part.points.index
        points.loc[rows, "efficiency"] = part.result.efficiency
        for name in ("head_m", "head_shift"):
            points.loc[rows, name] *= part.shift.head
        for name in ("discharge_m3_s", "discharge_shift"):
            points.loc[rows, name] *= part.shift.discharge
        for name in ("power_w", "torque_n_m"):
            points.loc[rows, name] *= part.shift.power
        for caution in part.cautions:
            where = points.index.isin(rows[np.broadcast_to(caution.where, len(rows))])
            points["flags"] = with_flag(points["flags"], caution.code, where)
    points["step_up"] = (points["efficiency"] - model_points["efficiency"]).fillna(0.0)
    points["npsh_m"] = points["sigma"] * points["head_m"]
    points = with_similarity_numbers(points, campaign.prototype.diameter_m)
    return conform("prototype_points", points)


def _by_affinity(model_points: pd.DataFrame, campaign: Campaign) -> pd.DataFrame:
    """Strictly similar points: at the prototype's speed, or else at its rated head."""
    prototype, model = campaign.prototype, model_points
    size = prototype.diameter_m / campaign.model.diameter_m
    model_energy = model["head_m"] * model["gravity_m_s2"]
    rated_energy = (prototype.rated_head_m or np.nan) * prototype.gravity
    at_speed = model["test"].isin(STEPPED_UP_TESTS) & (model["speed_rpm"] != 0)
    speed_ratio = (prototype.speed_rpm / model["speed_rpm"].abs()).where(
        at_speed, (rated_energy / model_energy) ** 0.5 / size
    )
    energy, discharge, power = similarity.affinity(speed_ratio, size)
    density = float(water.density(prototype.water_temperature_c))
    power = power * (density / model["density_kg_m3"].to_numpy())
    return model.assign(
        speed_rpm=(model["speed_rpm"] * speed_ratio).mask(
            at_speed, np.sign(model["speed_rpm"]) * prototype.speed_rpm
        ),
        discharge_m3_s=model["discharge_m3_s"] * discharge,
        head_m=model_energy * energy / prototype.gravity,
        power_w=model["power_w"] * power,
        torque_n_m=model["torque_n_m"] * power / speed_ratio,
        air_content=np.nan,
        water_temperature_c=prototype.water_temperature_c,
        density_kg_m3=density,
        gravity_m_s2=prototype.gravity,
        flags=model["flags"].fillna(""),
    )


def _component_rows(part: _Converted) -> Iterator[pd.DataFrame]:
    if part.result.by_component is None:
        return
    for name, share in part.result.by_component.shares.items():
        yield part.points[["point_key", "point"]].assign(
            component=name, step_up_ratio=share.step_up_ratio, **vars(share)
        )


def _cautions(parts: list[_Converted]) -> Iterator[Finding]:
    for part in parts:
        for caution in part.cautions:
            affected = part.points["point_key"][np.broadcast_to(caution.where, len(part.points))]
            if len(affected):
                of = f"{len(part.points)} {part.points['operation'].iloc[0]} points"
                message = f"At {len(affected)} of {of}, {caution.message}."
                yield Finding(caution.code, message, about={"point_key": affected.tolist()})
