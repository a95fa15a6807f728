"""The columns that follow from speed, discharge, head and torque, for model and prototype."""

import numpy as np
import pandas as pd

from hydrocore.physics import similarity, water
from hydrocore.physics.arrays import Array


def with_similarity_numbers(points: pd.DataFrame, diameter: float) -> pd.DataFrame:
    """`points` with their unit values, factors and Reynolds number."""
    speed, discharge = points["speed_rpm"], points["discharge_m3_s"]
    torque, power = points["torque_n_m"], points["power_w"]
    scales = similarity.unit_scales(
        diameter, points["head_m"], points["gravity_m_s2"], points["density_kg_m3"]
    )
    viscosity = water.viscosity(points["water_temperature_c"])
    return points.assign(
        n11=speed / scales.n11,
        q11=discharge / scales.q11,
        t11=torque / scales.t11,
        p11=power / scales.p11,
        n_ed=speed / scales.n_ed,
        q_ed=discharge / scales.q_ed,
        t_ed=torque / scales.t_ed,
        p_ed=power / scales.p_ed,
        reynolds=similarity.reynolds(speed, diameter, viscosity),
    )


def has_cam(points: pd.DataFrame) -> bool:
    """With one thing to set, there is no way to be off cam."""
    return points["blade_angle_deg"].round().nunique() > 1 and bool(points["opening"].count())


def modes(speed: Array, discharge: Array, torque: Array) -> "pd.Series[str]":
    """The mode of operation of each point, from its signs. Null where one is not known."""
    cases = {
        "standstill": speed == 0,
        "reverse_pump": (speed > 0) & (discharge < 0),
        "turbine": (speed > 0) & (discharge >= 0) & (torque >= 0),
        "turbine_brake": (speed > 0) & (discharge >= 0) & (torque < 0),
        "pump": (speed < 0) & (discharge <= 0),
        "pump_brake": (speed < 0) & (discharge > 0),
    }
    chosen = np.select(list(cases.values()), list(cases), default="")
    return pd.Series(chosen, dtype="str").where(chosen != "")
