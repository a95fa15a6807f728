import numpy as np
import pandas as pd
import pytest

from hydrocore import compute
from hydrocore.errors import InputError
from hydrocore.simulator import plans
from hydrocore.simulator.pump_turbine import load_factors
from tests.campaigns import curve, example, write_campaign
from tests.kinds.campaigns import KAPLAN, WEIGHT, grid, run

HEADS = {"min_head_m": 20.0, "rated_head_m": 25.0, "max_head_m": 30.0}
PER_FACTOR = WEIGHT * 10 * 0.35**2  # N on the model


def factor(n11, opening):
    return -(0.2 + 0.001 * n11 + 0.004 * opening)


def thrust_kn(head, opening):
    return -factor(625 / head**0.5, opening) * WEIGHT * head * 25 / 1000


def with_thrust(points):
    return points.assign(axial_thrust=PER_FACTOR * factor(points["n11"], points["opening"]))


POINTS = with_thrust(grid().assign(opening=lambda own: 30 * own["q11"]))
RUNAWAY = with_thrust(
    pd.DataFrame({"n11": [240.0, 260, 270], "q11": [1, 1.5, 2], "opening": [20, 30, 45]})
)


def judged(points=POINTS, limit=5000.0, prototype=HEADS, keys=None, **settings):
    promise = {"load": "axial_thrust", "force_kn": limit, **(keys or {})}
    results = run(points, prototype=prototype, guarantees={"load": [promise]}, **settings)
    return results.tables["guarantees"].iloc[0]


def logged(folder, thrusts, **tables):
    rows = [
        row | {"axial_thrust": kn, "blade_torque": 2 + n}
        for n, (row, kn) in enumerate(zip(curve(), thrusts, strict=True))
    ]
    headers = {"axial_thrust": "F [kN]", "blade_torque": "Tb [Nm]"}
    return compute(write_campaign(folder, rows, headers, **tables))


def test_ten_times_the_size_and_four_times_the_head(tmp_path):
    results = logged(tmp_path, np.linspace(1, 2.1, 12), prototype={"speed_rpm": 240.0})
    first = results.tables["loads"].query("point == 'P1'").set_index("load")
    assert first["prototype_value"].to_dict() == pytest.approx(
        {"axial_thrust": 400 * 1000, "blade_torque": 4000 * 2}
    )
    assert first["factor"]["axial_thrust"] == pytest.approx(
        1000 / (998.207 * 0.35**2 * 98.1), rel=1e-5
    )
    assert not [finding for finding in results.warnings if "load" in finding.code]


@pytest.mark.parametrize(
    ("thrusts", "code"),
    [
        ([0.0] * 12, "load_sensor_dead"),
        (np.minimum(np.linspace(1, 2.1, 12), 1.75), "load_sensor_clipped"),
        ([np.nan, *range(1, 12)], "load_missing"),
        (np.linspace(1000, 2100, 12), "implausible_load"),
    ],
)
def test_a_faulty_sensor_puts_its_own_guarantee_in_doubt(tmp_path, thrusts, code):
    loads = [
        {"load": "axial_thrust", "force_kn": 1.0},
        {"load": "blade_torque", "torque_kn_m": 1e9},
    ]
    efficiency = [{"head_m": 22.5, "discharge_m3_s": 60.0, "efficiency": 0.9}]
    results = logged(
        tmp_path,
        thrusts,
        prototype={"rated_head_m": 22.5},
        guarantees={"load": loads, "efficiency": efficiency},
    )
    assert [code in doubts for doubts in results.tables["guarantees"]["doubts"]] == [
        True,
        False,
        False,
    ]


def test_the_greatest_lies_at_the_corner_of_the_range_between_the_points():
    row = judged(characteristics={"max_opening": 40.0})
    assert (row["achieved"], row["head_m"], row["opening"]) == pytest.approx(
        (thrust_kn(30, 40), 30, 40), rel=1e-5
    )
    assert (row["verdict"], row["unit"], row["doubts"]) == ("met", "kN", "")


@pytest.mark.parametrize(
    ("settings", "untested"),
    [
        ({"prototype": HEADS | {"max_head_m": 45.0}}, "up to 45 m"),
        ({"prototype": HEADS | {"min_head_m": 15.0}}, "down to 15 m"),
        ({"prototype": {}}, "prototype.min_head_m"),
        ({"characteristics": {"max_opening": 50.0}}, "openings from 45 up to 50"),
        ({"keys": {"at_runaway": True}}, "Measure it at runaway"),
    ],
)
def test_an_untested_part_of_the_range_is_not_covered(settings, untested):
    row = judged(limit=1e5, **settings)
    assert row["verdict"] == "not_covered"
    assert untested in row["note"]


def test_a_miss_in_the_tested_part_stands():
    assert judged(limit=3000.0, prototype=HEADS | {"max_head_m": 45.0})["verdict"] == "missed"


def test_a_test_of_its_own_needs_no_torque_but_must_reach_the_openings_of_the_hill():
    own = POINTS.drop(columns="efficiency")
    hill = POINTS.drop(columns="axial_thrust")
    assert judged(hill, logs=[("loads", own)])["achieved"] == pytest.approx(
        thrust_kn(30, 45), rel=1e-5
    )
    assert judged(hill, logs=[("loads", own.query("opening < 35"))])["verdict"] == "not_covered"
    without_corner = judged(hill, logs=[("loads", own.query("opening < 30 or n11 > 140"))])
    assert "up to 45 at 30 m" in without_corner["note"]


def test_runaway_is_at_the_greatest_head_and_is_not_passed_over():
    settings = {"logs": [("runaway", RUNAWAY)], "limit": 4000.0}
    at_runaway = judged(keys={"at_runaway": True}, **settings)
    assert at_runaway["achieved"] == pytest.approx(
        -factor(270, 45) * WEIGHT * 30 * 25 / 1000, rel=1e-5
    )
    assert at_runaway["verdict"] == "missed"
    assert judged(**settings)[["verdict", "doubts"]].tolist() == ["met", "load_at_runaway"]


def test_a_kaplan_is_judged_on_cam():
    points = plans.propeller_curves(KAPLAN, (100, 112, 125, 137, 150), (4, 16, 28))
    off_cam = np.log(points["q11"] / KAPLAN.cam_q11(points["n11"], points["blade_angle"]))
    row = judged(points.assign(axial_thrust=PER_FACTOR * (0.4 + off_cam)))
    assert off_cam.max() > 0.05
    assert row["achieved"] == pytest.approx(0.4 * WEIGHT * 30 * 25 / 1000, rel=0.02)


def test_with_a_variable_speed_it_says_which_speed_it_is_judged_at():
    site = HEADS | {"speeds_rpm": [120.0, 125.0]}
    assert judged(prototype=site)["doubts"] == "rated_speed_alone"
    row = judged(prototype=site, keys={"speed_rpm": 120.0})
    assert row["achieved"] == pytest.approx(
        -factor(600 / 30**0.5, 45) * WEIGHT * 30 * 25 / 1000, rel=1e-5
    )
    assert row["doubts"] == ""


@pytest.mark.parametrize(
    ("promise", "message"),
    [
        ({"load": "radial_thrust", "force_kn": 1.0}, "no log has radial_thrust"),
        ({"load": "axial_thrust", "torque_kn_m": 1.0}, "give force_kn"),
    ],
)
def test_a_guarantee_that_cannot_be_judged_is_refused(promise, message):
    with pytest.raises(InputError, match=message):
        run(POINTS, guarantees={"load": [promise]})


def test_the_example_gives_the_loads_that_it_was_simulated_with():
    tables = example("pump-turbine").tables
    loads = tables["loads"].merge(tables["model_points"][["point_key", "n11"]])
    for load, own in loads.groupby("load"):
        expected = load_factors(own["n11"], own["opening"])[load]
        assert own["factor"].to_numpy() == pytest.approx(expected, rel=0.012, abs=2e-7)


def test_without_a_performance_test_the_loads_go_without_step_up():
    results = run(logs=[("loads", POINTS)], prototype=HEADS, step_up={"method": "hutton"})
    assert set(results.tables["prototype_points"]["step_up"]) == {0}
    assert results.tables["greatest_loads"]["prototype_value"][0] == pytest.approx(
        -1000 * thrust_kn(30, 45), rel=1e-5
    )
