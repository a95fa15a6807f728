"""The best speed, against a search through the true hill with the step-up worked by hand."""

import numpy as np
import pytest

from hydrocore.errors import InputError
from tests.kinds.campaigns import bell, discharge_at, grid, paraboloid, power_mw, run

RANGE = {"speed_range_rpm": [105.0, 140.0]}
STEP_UP = {"method": "ackeret", "optimum": {"efficiency": 0.92, "reynolds": 6e6}}
FEW = {"heads_m": [19.0, 25.0], "powers_mw": [18.0, 22.0]}


def true_best(head, q11, speeds):
    reynolds = np.pi * speeds / 60 * 25 / 1.1386e-6
    n11 = speeds * 5 / head**0.5
    efficiency = bell(n11, q11) + 0.08 * 0.5 * (1 - (6e6 / reynolds) ** 0.2)
    efficiency[(n11 < 100) | (n11 > 150)] = 0
    return efficiency.max(), speeds[efficiency.argmax()]


def at(head, q11, **keys):
    return {"head_m": head, "discharge_m3_s": discharge_at(q11, head), "efficiency": 0.9, **keys}


@pytest.fixture(scope="module")
def ranged():
    promises = [at(19.0, 1.3), at(25.0, 0.7), at(16.0, 1.0), at(19.0, 1.3, speed_rpm=125.0)]
    return run(
        grid(7, 9, bell),
        prototype=RANGE,
        step_up=STEP_UP,
        characteristics=FEW,
        guarantees={"efficiency": promises},
    )


@pytest.mark.parametrize(("number", "head", "q11"), [(0, 19, 1.3), (1, 25, 0.7), (2, 16, 1.0)])
def test_a_guarantee_follows_the_best_speed(ranged, number, head, q11):
    row = ranged.tables["guarantees"].iloc[number]
    efficiency, speed = true_best(head, q11, np.linspace(105, 140, 701))
    assert row["achieved"] == pytest.approx(efficiency, abs=5e-5)
    assert row["speed_rpm"] == pytest.approx(speed, rel=0.004)
    assert row["n11"] == pytest.approx(row["speed_rpm"] * 5 / head**0.5)


def test_a_guarantee_that_names_a_speed_keeps_it(ranged):
    expected = true_best(19, 1.3, np.array([125.0]))[0]
    assert ranged.tables["guarantees"]["achieved"][3] == pytest.approx(expected, abs=5e-5)


def test_the_gain_is_over_the_rated_speed_at_equal_power(ranged):
    rated = run(grid(7, 9, bell), step_up=STEP_UP, characteristics=FEW).tables["operating_table"]
    gains = ranged.tables["speed_gain"]
    assert list(gains["rated_speed_efficiency"]) == pytest.approx(list(rated["efficiency"]))
    assert gains["gain"].min() >= 0
    for row in ranged.tables["operating_table"].itertuples():
        best = true_best(row.head_m, row.q11, np.linspace(105, 140, 701))[0]
        assert row.efficiency == pytest.approx(best, abs=5e-5)


def test_of_fixed_speeds_the_better_is_taken():
    speeds, heads = np.array([100.0, 125.0]), (17.0, 19.0, 22.0, 30.0)
    rows = run(
        grid(7, 9, bell),
        prototype={"speeds_rpm": speeds.tolist()},
        step_up=STEP_UP,
        characteristics=FEW,
        guarantees={"efficiency": [at(head, 1.0) for head in heads]},
    ).tables["guarantees"]
    expected = np.array([true_best(head, 1.0, speeds) for head in heads])
    assert rows[["achieved", "speed_rpm"]].to_numpy() == pytest.approx(expected, abs=5e-5)


def test_the_greatest_opening_bounds_the_choice():
    """This runner swallows more as it turns faster, so it gives most at its highest speed."""
    points = grid(hill=paraboloid).assign(opening=lambda own: 30 * own["q11"] * 125 / own["n11"])
    row = (
        run(
            points,
            prototype={"speed_range_rpm": [110.0, 135.0]},
            characteristics={"heads_m": [25.0], "max_opening": 36.0},
            guarantees={"output": [{"head_m": 25.0, "power_mw": 40.0}]},
        )
        .tables["guarantees"]
        .iloc[0]
    )
    q11 = 1.2 * 135 / 125
    expected = power_mw(lambda _, q11: paraboloid(135, q11), q11, 25)
    assert (row["achieved"], row["speed_rpm"]) == pytest.approx((expected, 135), rel=1e-3)
    assert row["verdict"] == "missed"


def test_a_miss_at_the_edge_of_the_test_is_in_doubt():
    points = grid(7, 9, bell).query("n11 < 118")
    promise = at(25.0, 1.05) | {"efficiency": 0.93}
    rows = run(points, prototype=RANGE, characteristics=FEW, guarantees={"efficiency": [promise]})
    assert "speed_on_edge" in rows.tables["guarantees"]["doubts"][0]


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        (RANGE | {"speeds_rpm": [125.0]}, "not both"),
        ({"speed_range_rpm": [140.0, 105.0]}, r"\[least, greatest\]"),
        ({"speed_range_rpm": [0.9, 1.1]}, "All speeds are in rpm"),
    ],
)
def test_speeds_that_make_no_sense_are_refused(keys, message):
    with pytest.raises(InputError, match=message):
        run(grid(), prototype=keys)


def test_a_power_that_the_better_speed_does_not_reach_down_to_is_read_at_the_other():
    points = grid(hill=paraboloid).assign(q11=lambda own: own["q11"] * 125 / own["n11"])
    points = points.assign(efficiency=paraboloid(points["n11"], points["q11"]))
    loads = np.linspace(0.585, 0.625, 9)
    promises = [
        {
            "head_m": 25.0,
            "power_mw": power_mw(lambda _, q11: paraboloid(145, q11), q11, 25),
            "efficiency": 0.8,
        }
        for q11 in loads
    ]
    rows = run(
        points,
        prototype={"speeds_rpm": [125.0, 145.0]},
        characteristics={"heads_m": [25.0]},
        guarantees={"efficiency": promises},
    ).tables["guarantees"]
    assert set(rows["speed_rpm"]) == {125, 145}
    faster = rows["speed_rpm"] == 145
    assert list(rows["achieved"][faster]) == pytest.approx(paraboloid(145, loads[faster]), abs=2e-5)
