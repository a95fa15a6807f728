"""The machine of `exact`, at 150 to 200 rpm in place of 180. Its best n11 is 132 at any load."""

import numpy as np
import pytest
from pytest import approx

from hydrocore import publish
from tests.campaigns import DENSITY, GRAVITY, write_campaign
from tests.questions.exact import discharge, rows

HEADS = np.array([14.0, 20.0, 25.0, 31.0])
SPEEDS = np.clip(132 * HEADS**0.5 / 3.5, 150, 200)
AT_UNIT_LOAD = 0.92 - 0.5 * (SPEEDS * 3.5 / HEADS**0.5 / 132 - 1) ** 2


@pytest.fixture(scope="module")
def variable(tmp_path_factory, no_server):
    folder = tmp_path_factory.mktemp("variable")
    settings = {
        "step_up": {"method": "none"},
        "prototype": {"speed_range_rpm": [150.0, 200.0]},
        "characteristics": {"heads_m": [20.0]},
    }
    return publish(write_campaign(folder / "variable", rows(), **settings), store=folder / "store")


def power(head, q11, efficiency):
    return DENSITY * GRAVITY * discharge(head, q11) * head * efficiency


def test_performance_is_that_of_the_best_speed(variable):
    efficiency = AT_UNIT_LOAD - 0.3 * 0.2**2
    by_flow = variable.performance(HEADS, discharge_m3_s=discharge(HEADS, 0.8))
    by_power = variable.performance(HEADS, power_mw=power(HEADS, 0.8, efficiency) / 1e6)
    for answer in (by_flow, by_power):
        assert answer["efficiency"].to_numpy() == approx(efficiency, abs=5e-5)
        assert answer["speed_rpm"].to_numpy() == approx(SPEEDS, rel=0.004)
    beyond = variable.performance([12.0, 36.0, np.nan], power_mw=8)
    assert beyond[["efficiency", "speed_rpm"]].isna().all(axis=None)


def test_energy_follows_it(variable):
    steps = variable.energy(head_m=HEADS, discharge_m3_s=discharge(HEADS, 1.0), hours=1)
    assert steps["power_w"].to_numpy() == approx(power(HEADS, 1.0, AT_UNIT_LOAD), rel=1e-4)


def test_the_report_shows_the_gain(variable):
    assert {"best_speed", "speed_gain"} <= set(variable.figures)
    page = (variable.path / "report.html").read_text("utf-8")
    assert "Greatest gain at each head" in page
    assert "could not be shown" not in page
