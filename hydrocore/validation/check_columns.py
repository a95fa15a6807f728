"""Columns that exist only to be checked. Each is null where its check does not apply."""

import numpy as np
import pandas as pd

from hydrocore.campaign import Campaign
from hydrocore.declarations.facts import StepUpFacts
from hydrocore.physics import similarity, water
from hydrocore.registry import QUADRANT_TESTS, STEPPED_UP_TESTS

_READINGS = ["test", "speed_rpm", "discharge_m3_s", "head_m", "torque_n_m"]
_SETTINGS = ["sigma", "opening", "blade_angle_deg", "jets"]
_LEVELS_AND_VELOCITIES_M = 2.0
_LARGEST_Q11 = 10.0  # in m³/s, of any machine
_DOUBTS = r"\b(off_surface|high_efficiency|efficiency_mismatch|power_mismatch)\b"


def for_points(points: pd.DataFrame, campaign: Campaign) -> pd.DataFrame:
    """`points` with the columns that expectations/model_points.json checks."""
    diameter, efficiency = campaign.model.diameter_m, points["efficiency"]
    head = points["head_m"].where(points["head_m"] > 0)
    viscosity = water.viscosity(points["water_temperature_c"])
    at_work = points["test"].isin(STEPPED_UP_TESTS)
    working = at_work & points["mode"].isin(["turbine", "pump"])
    # Near the axes of a four-quadrant test both powers vanish, and their ratio means nothing.
    by_efficiency = ~points["test"].isin(QUADRANT_TESTS) & (efficiency >= 0)
    best = efficiency.where(working & (efficiency < 1)).groupby(points["source_file"])
    return points.assign(
        checked_efficiency=efficiency.where(by_efficiency),
        excess_power=_excess_power(points).mask(by_efficiency),
        undetermined=_undetermined(points),
        best_efficiency_in_log=best.transform("max").where(working),
        efficiency_difference=(points["logged_efficiency"] - efficiency).abs(),
        head_mismatch=_head_mismatch(points),
        head_advice=_head_advice(points),
        q11_advice=_q11_advice(points["q11"].abs()),
        readings_id=points.groupby(_READINGS + _SETTINGS, dropna=False).ngroup(),
        label_id=points.groupby(["source_file", "test", "series", "point"], dropna=False).ngroup(),
        unexpected_mode=points["mode"].where(at_work & ~working),
        working_n11=points["n11"].abs().where(working),
        working_q11=points["q11"].abs().where(working),
        diameter_m=diameter,
        diameter_root_head=diameter * np.sqrt(head),
        head_reynolds=similarity.head_reynolds(head * campaign.model.gravity, diameter, viscosity),
    )


def for_prototype_points(points: pd.DataFrame, step_up: StepUpFacts) -> pd.DataFrame:
    """`points` with the columns that expectations/prototype_points.json checks."""
    power = points["power_w"]
    weight = points["density_kg_m3"] * points["gravity_m_s2"]
    hydraulic = weight * points["discharge_m3_s"] * points["head_m"]
    efficiency = similarity.efficiency(power, hydraulic)
    at_shaft = similarity.mechanical_power(points["speed_rpm"], points["torque_n_m"])
    optima = [best["point_key"] for best in step_up["optima"].values() if not best["stated"]]
    is_basis = points["point_key"].isin(optima) & (points["step_up"] != 0)
    return points.assign(
        optimum_doubt=points["flags"].str.extract(_DOUBTS, expand=False).where(is_basis),
        energy_imbalance=(efficiency - points["efficiency"]) / np.fmax(1, np.abs(efficiency)),
        torque_imbalance=(at_shaft - power) / power.abs().where(power != 0),
        checked_efficiency=points["efficiency"].where(~points["test"].isin(QUADRANT_TESTS)),
    )


def _head_mismatch(points: pd.DataFrame) -> "pd.Series[float]":
    """How far head and pressures differ, beyond what levels and velocities can explain."""
    heads = points[["head_m", "pressure_head"]]
    difference = (heads["head_m"] - heads["pressure_head"]).abs()
    return (difference - _LEVELS_AND_VELOCITIES_M).clip(lower=0) / heads.max(axis=1)


def _head_advice(points: pd.DataFrame) -> "pd.Series[str]":
    channels = points["head_channels"]
    advice = "check the column and unit of " + channels.where(channels != "", "the head")
    is_swapped = (channels == "inlet_pressure and outlet_pressure") & (points["head_m"] < 0)
    return advice.mask(
        is_swapped, "inlet_pressure must be the high-pressure side, which is a pump's delivery"
    )


def _q11_advice(q11: "pd.Series[float]") -> "pd.Series[str]":
    advice = pd.Series("check diameter, discharge and head", index=q11.index)
    in_litres = (q11[q11 > _LARGEST_Q11] / 1000).map("{:.3g}".format).astype("str")
    advice[in_litres.index] = (
        "it would be " + in_litres + ' if the log is in l/s; if so, state unit = "l/s"'
    )
    return advice


def _excess_power(points: pd.DataFrame) -> "pd.Series[float]":
    """Power that comes from nowhere, over the hydraulic power near the top of the log's range."""
    hydraulic = points["q_ed"].where(np.isfinite(points["q_ed"]))
    usual = hydraulic.abs().groupby(points["source_file"]).transform("quantile", 0.9)
    return (points["p_ed"] - hydraulic) / usual


def _undetermined(points: pd.DataFrame) -> "pd.Series[str]":
    """The first quantity that is not finite, where nothing more telling is wrong."""
    quantities = points[["head_m", "speed_rpm", "discharge_m3_s", "power_w", "reynolds"]]
    not_finite = ~quantities.abs().lt(np.inf)
    not_finite["power_w"] &= points["power_channel"].notna()
    explained = (
        points[["defect", "missing_channels", "infinite_channels"]].notna().any(axis=1)
        | (points["head_m"] <= 0)
        | points["water_temperature_c"].notna() & points["density_kg_m3"].isna()
    )
    return not_finite.idxmax(axis=1).astype("str").where(not_finite.any(axis=1) & ~explained)
