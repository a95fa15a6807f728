"""From model points to prototype points."""

from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np
import pandas as pd

from hydrocore.analysis.operating_points import with_similarity_numbers
from hydrocore.analysis.optimum import ModelOptimum, find_optima
from hydrocore.campaign import Campaign
from hydrocore.campaign.step_up import ShiftExponents, scaling_of, step_up_options
from hydrocore.errors import InputError
from hydrocore.physics import corresponding_points as corresponding
from hydrocore.physics import similarity, water
from hydrocore.physics.machines import OPERATIONS, Operation
from hydrocore.physics.step_up import METHODS, Case, Caution, ModelPoints, SteppedUp, step_up
from hydrocore.physics.step_up.methods import discharge_ratio_caution
from hydrocore.results import Finding, Results
from hydrocore.schema.flags import with_flag
from hydrocore.schema.frames import conform

__all__ = ["compare_methods", "convert_points", "find_optima", "step_up_points"]

Optima = Mapping[Operation, ModelOptimum]
_STEPPED_UP_TESTS = ("performance", "cavitation")


@dataclass(frozen=True)
class _Converted:
    """The step-up and shift of the points in one operation."""

    points: pd.DataFrame
    result: SteppedUp
    shift: corresponding.Shift
    cautions: tuple[Caution, ...]


def step_up_points(model_points: pd.DataFrame, campaign: Campaign) -> Results:
    """`prototype_points`, `step_up_components` for IEC 62097, and the working at each optimum."""
    optima = find_optima(model_points, campaign)
    parts = list(_convert_by_operation(model_points, campaign, optima))
    tables = {"prototype_points": _prototype_points(model_points, campaign, parts)}
    if shares := [frame for part in parts for frame in _component_rows(part)]:
        by_point = pd.concat(shares).sort_index(kind="stable")
        tables["step_up_components"] = conform("step_up_components", by_point)
    findings = (*_assumptions(campaign, optima), *_cautions(parts))
    return Results(tables, findings, {"step_up": _facts(campaign, optima)})


def convert_points(points: pd.DataFrame, campaign: Campaign, optima: Optima) -> pd.DataFrame:
    """The prototype points for any frame that is shaped like `model_points`."""
    points = points.reset_index(drop=True)
    parts = list(_convert_by_operation(points, campaign, optima))
    return _prototype_points(points, campaign, parts)


def compare_methods(model_points: pd.DataFrame, campaign: Campaign) -> Results:
    """`step_up_comparison`: the performance points by every method that can be used."""
    optima = find_optima(model_points, campaign)
    performance = model_points[model_points["test"] == "performance"]
    frames = []
    for operation in OPERATIONS:
        points = performance[performance["operation"] == operation]
        if points.empty:
            continue
        case = _case(points, campaign, operation, optima)
        is_stepped_up = _is_stepped_up(points, operation)
        for name, method in METHODS.items():
            if method.obstacle(campaign.machine.type, operation, case.options):
                continue
            stepped = step_up(name, case).efficiency if is_stepped_up.any() else np.nan
            efficiency = points["efficiency"].mask(is_stepped_up, stepped)
            frames.append(
                points[["point_key", "point"]].assign(
                    method=name,
                    efficiency=efficiency,
                    step_up=efficiency - points["efficiency"],
                    status=method.status,
                )
            )
    if not frames:
        return Results()
    return Results({"step_up_comparison": conform("step_up_comparison", pd.concat(frames))})


def _is_stepped_up(points: pd.DataFrame, operation: Operation) -> "pd.Series[bool]":
    working = (points["mode"] == operation) & (points["efficiency"] > 0)
    return working & points["test"].isin(_STEPPED_UP_TESTS)


def _case(points: pd.DataFrame, campaign: Campaign, operation: Operation, optima: Optima) -> Case:
    columns = ("efficiency", "n11", "q11", "head_m", "reynolds")
    return Case(
        ModelPoints(*(points[name].to_numpy(dtype=float) for name in columns)),
        scaling_of(campaign, operation),
        optima[operation].as_points() if operation in optima else None,
        step_up_options(campaign),
    )


def _convert_by_operation(
    model_points: pd.DataFrame, campaign: Campaign, optima: Optima
) -> Iterator[_Converted]:
    for operation in OPERATIONS:
        points = model_points[_is_stepped_up(model_points, operation)]
        if points.empty:
            continue
        case = _case(points, campaign, operation, optima)
        try:
            result = step_up(campaign.step_up.method, case)
            shift, cautions = _shift(case, result, campaign)
        except InputError as error:
            first = points["point_key"].iloc[0]
            raise InputError(f"campaign.toml, {error} The first such point is {first}.") from error
        yield _Converted(points, result, shift, result.cautions + cautions)


def _shift(
    case: Case, result: SteppedUp, campaign: Campaign
) -> tuple[corresponding.Shift, tuple[Caution, ...]]:
    operation, ratio = case.scaling.operation, result.efficiency / case.efficiency
    if result.by_component is not None:
        return corresponding.shift_by_components(result.by_component, operation), ()
    match campaign.step_up.corresponding_points:
        case ShiftExponents(m_n=m_n, m_q=m_q):
            return corresponding.shift_by_exponents(ratio, m_n, m_q, operation), ()
        case "III":
            m = corresponding.method_iii_exponent(case.discharge_ratio)
            shift = corresponding.shift_by_exponents(ratio, m, m, operation)
            return shift, (discharge_ratio_caution(case.discharge_ratio),)
        case "II":
            return corresponding.shift_by_exponents(ratio, 0.5, 0.5, operation), ()
    return corresponding.shift_by_exponents(ratio, 0.0, 0.0, operation), ()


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
    prototype, model = campaign.prototype, conform("model_points", model_points)
    model.index = model_points.index
    size = prototype.diameter_m / campaign.model.diameter_m
    model_energy = model["head_m"] * model["gravity_m_s2"]
    rated_energy = (prototype.rated_head_m or np.nan) * prototype.gravity
    at_speed = model["test"].isin(_STEPPED_UP_TESTS) & (model["speed_rpm"] != 0)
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
            affected = int(np.broadcast_to(caution.where, len(part.points)).sum())
            if affected:
                of = f"{len(part.points)} {part.points['operation'].iloc[0]} points"
                yield Finding(caution.code, f"At {affected} of {of}, {caution.message}.")


def _assumptions(campaign: Campaign, optima: Optima) -> Iterator[Finding]:
    method = METHODS[campaign.step_up.method]
    if method.status == "unchecked":
        yield Finding(
            "unchecked_step_up",
            f"The formula and coefficients of {method.name} are unchecked against the text of the "
            f"standard, and no conformity is claimed. [step_up.{method.name}] replaces them.",
            "assumption",
        )
    for operation, optimum in optima.items():
        if optimum.stated:
            rest = f" The rest comes from point {optimum.point}." if optimum.point else ""
            message = f"The campaign states the {operation} optimum's {', '.join(optimum.stated)}."
            yield Finding("stated_optimum", message + rest, "assumption")
    for scale, site in (("model", campaign.model), ("prototype", campaign.prototype)):
        if site.gravity_m_s2 is None and site.latitude_deg is None:
            message = f"Gravity at the {scale} is taken as {site.gravity} m/s²."
            yield Finding("standard_gravity", message, "assumption")


def _facts(campaign: Campaign, optima: Optima) -> dict[str, Any]:
    settings = campaign.step_up.model_dump()
    method, options = METHODS[campaign.step_up.method], step_up_options(campaign)
    own_shift = "iec62097" if method.name == "iec62097" else "I"
    return {
        "method": method.name,
        "formula": method.formula,
        "source": method.source,
        "status": method.status,
        "per_point": options.per_point,
        "corresponding_points": settings["corresponding_points"] or own_shift,
        "coefficients": asdict(options).get(method.name, {}),
        "optima": {
            operation: _working_at(optimum, operation, campaign)
            for operation, optimum in optima.items()
        },
    }


def _working_at(optimum: ModelOptimum, operation: Operation, campaign: Campaign) -> dict[str, Any]:
    """Every figure of the step-up at one optimum, so that it can be checked by hand."""
    best = optimum.as_points()
    case = Case(best, scaling_of(campaign, operation), best, step_up_options(campaign))
    result = step_up(campaign.step_up.method, case)
    shift, _ = _shift(case, result, campaign)
    shares = result.by_component.shares if result.by_component else {}
    return {
        **asdict(optimum),
        "stated": list(optimum.stated),
        "specific_speed": case.specific_speed,
        "prototype_reynolds": case.prototype_reynolds,
        "reynolds_ratio": float(case.reynolds_ratio),
        "prototype_efficiency": float(result.efficiency),
        "prototype_head_m": float(optimum.head_m / case.head_ratio * shift.head),
        "step_up": float(result.efficiency) - optimum.efficiency,
        "working": _floats(result.working),
        "components": {
            name: _floats({**vars(share), "step_up_ratio": share.step_up_ratio})
            for name, share in shares.items()
        },
        "methods": {
            name: float(step_up(name, case).efficiency)
            for name, method in METHODS.items()
            if not method.obstacle(campaign.machine.type, operation, case.options)
        },
    }


def _floats(figures: Mapping[str, Any]) -> dict[str, float]:
    return {name: float(value) for name, value in figures.items()}
