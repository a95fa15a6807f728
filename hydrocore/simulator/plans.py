"""Test programmes: the true operating points that the rig is asked to measure.

A plan has a row for each point, with `n11`, `q11`, and `efficiency` or `t11`. It may also have
`opening`, `blade_angle`, `series`, `sigma`, and a `head` other than the rig's usual one.
"""

from collections.abc import Mapping, Sequence
from itertools import product

import numpy as np
import pandas as pd

from hydrocore.physics.arrays import Array, as_array
from hydrocore.simulator.machines import CavitationCurve, Pump, Turbine

# Sigma steps of a series, in widths of the curve above sigma_0: close together around the knee.
_SIGMA_STEPS = as_array(
    [9, 7.5, 6, 5, 4, 3, 2.3, 1.6, 1, 0.5, 0, -0.35, -0.7, -1, -1.3, -1.6, -2, -2.4, -2.8, -3.2]
)


def hill(turbine: Turbine, speeds: Sequence[float], openings: Sequence[float]) -> pd.DataFrame:
    """Each opening of a turbine with fixed blades, over a range of n11."""
    plan = pd.DataFrame(list(product(openings, speeds)), columns=["opening", "n11"])
    plan["q11"] = turbine.q11(plan["n11"], plan["opening"])
    return plan.assign(efficiency=turbine.efficiency(plan["n11"], plan["q11"]))


def propeller_curves(
    turbine: Turbine, speeds: Sequence[float], blade_angles: Sequence[float]
) -> pd.DataFrame:
    """For each blade angle and n11, seven openings in whole steps around the best."""
    rows = []
    for blade_angle, n11 in product(blade_angles, speeds):
        best = float(turbine.opening(n11, turbine.cam_q11(n11, blade_angle)))
        step = round(0.09 * best) / 2
        rows += [(blade_angle, n11, round(best) + step * k) for k in range(-3, 4)]
    plan = pd.DataFrame(rows, columns=["blade_angle", "n11", "opening"])
    plan["q11"] = turbine.q11(plan["n11"], plan["opening"], plan["blade_angle"])
    return plan.assign(efficiency=turbine.efficiency(plan["n11"], plan["q11"], plan["blade_angle"]))


def runaway(
    turbine: Turbine, openings: Sequence[float], blade_angles: Sequence[float] = (np.nan,)
) -> pd.DataFrame:
    plan = pd.DataFrame(list(product(blade_angles, openings)), columns=["blade_angle", "opening"])
    return plan.assign(
        n11=turbine.runaway_n11(plan["opening"], plan["blade_angle"]),
        q11=turbine.runaway_q11(plan["opening"], plan["blade_angle"]),
        t11=0.0,
    )


def cavitating_runaway(
    turbine: Turbine, opening: float, blade_angle: float, curve: CavitationCurve
) -> pd.DataFrame:
    """One runaway point at falling sigma. Its speed falls as `curve` says efficiency does."""
    sigma = _sigmas(curve)
    plan = runaway(turbine, [opening] * len(sigma), [blade_angle])
    return plan.assign(
        sigma=sigma,
        n11=plan["n11"] * (1 + curve.efficiency_change(sigma)),
        q11=plan["q11"] * curve.discharge_ratio(sigma),
    )


def cavitation(turbine: Turbine, points: Mapping[str, tuple[float, float]]) -> pd.DataFrame:
    """A series, on cam, for each named pair of n11 and Q11."""
    return pd.concat(
        [_turbine_series(turbine, *point).assign(series=name) for name, point in points.items()],
        ignore_index=True,
    )


def pump_curves(
    pump: Pump, flows: Sequence[float], openings: Sequence[float], best_head: float
) -> pd.DataFrame:
    """Each opening over a range of flows, at the one speed that gives `best_head`."""
    plan = pd.DataFrame(list(product(openings, flows)), columns=["opening", "flow"])
    n11, q11 = pump.unit_values(plan["flow"], plan["opening"])
    return plan.assign(
        n11=-n11,
        q11=-q11,
        efficiency=pump.efficiency(plan["flow"], plan["opening"]),
        head=best_head * pump.head_ratio(plan["flow"], plan["opening"]),
    )


def pump_cavitation(
    pump: Pump, points: Mapping[str, tuple[float, float]], best_head: float
) -> pd.DataFrame:
    """A series at constant speed and discharge for each named pair of flow and opening."""
    series = []
    for name, (flow, opening) in points.items():
        curve = pump.cavitation(flow)
        sigma = _sigmas(curve)
        plan = pump_curves(pump, [flow] * len(sigma), [opening], best_head)
        head_ratio = curve.head_ratio(sigma)
        plan["n11"] /= np.sqrt(head_ratio)
        plan["q11"] /= np.sqrt(head_ratio)
        plan["head"] *= head_ratio
        plan["efficiency"] += curve.efficiency_change(sigma)
        series.append(plan.assign(series=name, sigma=sigma / head_ratio))
    return pd.concat(series, ignore_index=True)


def _turbine_series(turbine: Turbine, n11: float, q11: float) -> pd.DataFrame:
    curve = turbine.cavitation(q11)
    sigma = _sigmas(curve)
    return pd.DataFrame(
        {
            "sigma": sigma,
            "n11": n11,
            "q11": q11 * curve.discharge_ratio(sigma),
            "efficiency": turbine.efficiency(n11, q11) + curve.efficiency_change(sigma),
            "opening": float(turbine.opening(n11, q11)),
            "blade_angle": float(turbine.cam_blade_angle(n11, q11)) if turbine.blades else np.nan,
        }
    )


def _sigmas(curve: CavitationCurve) -> Array:
    return curve.sigma_0 + curve.width * _SIGMA_STEPS
