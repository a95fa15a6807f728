"""The complete characteristic of a pump-turbine, from pumping round to reverse pumping."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from scipy.interpolate import PchipInterpolator

from hydrocore.physics.arrays import Array
from hydrocore.physics.similarity import RAD_S_PER_RPM
from hydrocore.simulator.machines import Pump, Turbine

_SPECIFIC_WEIGHT = 9790.0  # of water near 20 °C, in N/m³


def four_quadrants(turbine: Turbine, pump: Pump, openings: Sequence[float]) -> pd.DataFrame:
    """A plan with one curve for each opening, in the order in which the rig follows it."""
    curves = []
    for opening in openings:
        landmarks = _landmarks(turbine, pump, opening)
        along = np.arange(len(landmarks))
        # PCHIP does not overshoot, so efficiency stays possible between the landmarks.
        values = PchipInterpolator(along, landmarks)(np.linspace(0, along[-1], 3 * along[-1] + 1))
        curves.append(pd.DataFrame(values, columns=["n11", "q11", "t11"]).assign(opening=opening))
    return pd.concat(curves, ignore_index=True)


def _landmarks(turbine: Turbine, pump: Pump, opening: float) -> Array:
    """n11, Q11 and T11 at points that agree with the pump curves, the hill and the runaway."""
    flows = np.array([1.2, 1.0, 0.75]) * min(1.0, opening / pump.best_opening) ** 0.6
    pump_n11, pump_q11 = pump.unit_values(flows, opening)
    pump_t11 = _ideal_torque(pump_n11, pump_q11) / pump.efficiency(flows, opening)

    n11 = turbine.hill.n11 * np.array([0.85, 1.0, 1.15])
    q11 = turbine.q11(n11, opening)
    t11 = _ideal_torque(n11, q11) * turbine.efficiency(n11, q11)

    runaway_n11, runaway_q11 = turbine.runaway_n11(opening), turbine.runaway_q11(opening)
    # The wider the opening, the further the curve bends back past runaway: the S shape.
    no_flow_n11 = 1.26 * turbine.hill.n11 + 0.1 * (runaway_n11 - 1.26 * turbine.hill.n11)
    no_flow_n11 = no_flow_n11 if no_flow_n11 < runaway_n11 else 1.03 * runaway_n11
    shut_off_n11, flow, torque = 0.9 * pump.n11, q11[1], t11[1]
    return np.array(
        [
            *zip(-pump_n11, -pump_q11, pump_t11, strict=True),
            (-shut_off_n11, 0.0, 0.4 * pump_t11[1]),
            (-0.9 * shut_off_n11, 0.4 * flow, 0.4 * pump_t11[1] + 0.25 * torque),
            (-0.5 * shut_off_n11, 0.8 * flow, 1.3 * torque),
            (0.0, 1.0 * flow, 1.65 * torque),
            (0.45 * turbine.hill.n11, 1.07 * flow, 1.5 * torque),
            *zip(n11, q11, t11, strict=True),
            (0.3 * n11[2] + 0.7 * runaway_n11, 0.6 * q11[2] + 0.4 * runaway_q11, 0.55 * t11[2]),
            (runaway_n11, runaway_q11, 0.0),
            (no_flow_n11, 0.0, -0.2 * pump_t11[1]),
            (1.04 * no_flow_n11, -0.2 * flow, -0.2 * pump_t11[1] - 0.2 * torque),
            (1.17 * no_flow_n11, -0.4 * flow, -0.2 * pump_t11[1] - 0.75 * torque),
        ]
    )


def _ideal_torque(n11: Array, q11: Array) -> Array:
    return _SPECIFIC_WEIGHT * q11 / (n11 * RAD_S_PER_RPM)
