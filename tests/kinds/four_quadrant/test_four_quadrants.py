import numpy as np
import pandas as pd
import pytest

from hydrocore.fitting.curve_order import order_along_curve
from hydrocore.kinds.four_quadrant.stage import s_shaped
from hydrocore.simulator import plans
from hydrocore.simulator.four_quadrants import four_quadrants
from hydrocore.simulator.pump_turbine import EXAMPLE
from tests.kinds.campaigns import WEIGHT, discharge_at, run

PUMP, OPENINGS = EXAMPLE.pump, (16.0, 20.0, 24.0)
BEST_HEAD = (625 / PUMP.n11) ** 2
BEST_DISCHARGE = discharge_at(PUMP.q11, BEST_HEAD)
PUMPING = plans.pump_curves(PUMP, np.linspace(0.7, 1.25, 9), OPENINGS, 30.0).drop(columns="flow")
QUADRANTS = four_quadrants(EXAMPLE.turbine, PUMP, (10.0, 20.0, 30.0))
PLANT = {"machine": "pump_turbine", "prototype": {"rated_head_m": 225.0, "max_head_m": 240.0}}


def test_four_quadrants_are_put_back_in_order_at_rated_head():
    results = run(logs=[("four_quadrant", QUADRANTS.sample(frac=1, random_state=0))], **PLANT)
    table = results.tables["four_quadrant"]
    assert table["speed_rpm"].to_numpy() == pytest.approx(QUADRANTS["n11"] * 15 / 5)
    assert table["discharge_m3_s"].to_numpy() == pytest.approx(QUADRANTS["q11"] * 25 * 15)
    assert table["torque_n_m"].to_numpy() == pytest.approx(QUADRANTS["t11"] * 125 * 225)
    assert table.query("curve == 2")["mode"].unique().tolist() == [
        *("pump", "pump_brake", "standstill", "turbine", "turbine_brake", "reverse_pump")
    ]
    assert set(table.query("s_shaped and curve == 2")["mode"]) == {"turbine_brake"}
    assert set(results.tables["pump_curves"]["source"]) == {"four_quadrant"}
    true = EXAMPLE.turbine.runaway_n11([10, 20, 30])
    assert results.tables["runaway"]["n11"].tolist() == pytest.approx(true)


def test_a_shut_guide_vane_is_ordered_by_speed():
    n11, q11 = [50, -100, 100, 0, -50], [1e-5, -1e-5, -2e-5, 1e-5, 2e-5]
    assert order_along_curve(n11, q11).tolist() == [1, 4, 3, 0, 2]


def test_scatter_in_speed_is_no_s():
    q11 = [0.5, 0.4, 0.3, 0.2, 0.1]
    assert not s_shaped([90, 100, 99.9, 100.5, 104], q11).any()
    assert s_shaped([90, 100, 98, 97, 104], q11).tolist() == [False, False, True, True, False]


def suter_of(*rows, logs=()):
    """Rows of n11, Q11 and T11, in proportion to those of a pump's optimum of 90 %."""
    optimum = np.array([-50, -0.5, WEIGHT * 0.5 / (50 * np.pi / 30) / 0.9])
    points = pd.DataFrame(np.array(rows) * optimum, columns=["n11", "q11", "t11"]).assign(
        opening=20
    )
    results = run(logs=[("four_quadrant", points), *logs], **PLANT)
    return results, results.tables.get("suter")


def test_suter_curves_refer_to_the_pumps_optimum():
    results, table = suter_of(
        (1, 1, 1), (0.9, 0, 0.4), (0, -0.8, 1.6), (-1, -1, 0.8), (-1.2, 0, -0.2)
    )
    expected = [
        (0.25, 0.5, 0.4),
        (0.5, 1 / 0.64, 1.6 / 0.64),
        (1.0, 1 / 0.81, 0.4 / 0.81),
        (1.25, 0.5, 0.5),
        (2.0, 1 / 1.44, -0.2 / 1.44),
    ]
    found = table[["angle_rad", "wh", "wb"]].to_numpy() / [np.pi, 1, 1]
    assert found == pytest.approx(np.array(expected), rel=1e-5)
    reference = results.facts["suter"]
    assert (reference["head_m"], reference["discharge_m3_s"]) == pytest.approx((12.5**2, 12.5**2))


def test_the_optimum_of_the_performance_test_goes_first():
    better = pd.DataFrame({"n11": [-50.0], "q11": [-0.25], "efficiency": [0.91]})
    row = suter_of((1, 1, 1), logs=[("performance", better)])[1].iloc[0]
    assert (row["wh"], row["wb"]) == pytest.approx((1 / 5, 2 * 0.91 / 0.9 / 5), rel=1e-5)


def test_without_a_pump_point_there_are_no_suter_curves():
    results, table = suter_of((0, -0.8, 1.6), (-1, -1, 0.8))
    assert table is None
    assert "no_suter_curves" in {finding.code for finding in results.findings}
