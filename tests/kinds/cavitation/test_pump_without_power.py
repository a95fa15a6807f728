"""A pump's NPSH test that logs no torque."""

import numpy as np
import pandas as pd
import pytest

from hydrocore import compute
from hydrocore.campaign import campaign_from
from hydrocore.errors import InputError
from tests.kinds.campaigns import codes, run
from tests.paths import FIXTURES

SITE = {"altitude_m": 0.0, "suction_head_m": 2.0}


def series(speed=1450.0):
    """At 1,450 rpm the head of 20 m falls by 10 % for each metre of NPSH below 3.3 m."""
    npsh, ratio = np.array([9, 7, 5, 4, 3.3, 3.1, 2.9, 2.6]), speed / 1450
    head = 20 * (1 - 0.1 * np.maximum(3.3 - npsh, 0))
    return pd.DataFrame(
        {"speed": -speed, "discharge": -0.05 * ratio, "head": head * ratio**2}
    ).assign(npsh=npsh * ratio**2)


def results(readings, **settings):
    logs = [("cavitation", readings, {"operation": "pump"})]
    return run(logs=logs, machine="pump_turbine", prototype=SITE, **settings)


def test_the_limit_is_at_three_per_cent_of_head():
    found = compute(FIXTURES / "logs" / "pump-npsh-without-power")
    model, prototype = found.tables["cavitation_limits"]["npsh_3_m"]
    assert model == pytest.approx(2.9)
    assert prototype == pytest.approx(2.9 * (107.1 * 5.5 / 1450 / 0.35) ** 2)
    assert found.tables["model_points"][["power_w", "efficiency"]].isna().all(axis=None)
    assert not found.warnings


def test_a_speed_that_wanders_is_no_loss_of_head():
    speed = 1450 * np.array([1, 1.01, 0.98, 1, 1.02, 0.99, 1.01, 0.98])
    limits = results(series(speed)).tables["cavitation_limits"]
    assert limits["npsh_3_m"][0] == pytest.approx(3.0)


def test_the_margin_is_reckoned_from_that_limit():
    row = results(series(), guarantees={"cavitation": [{"margin": 0.0}]}).tables["guarantees"]
    head, npsh = 20 * (125 * 5 / 1450 / 0.35) ** 2, (101_300 - 1706) / 999.1 / 9.80665 - 2
    assert row["achieved"][0] == pytest.approx(npsh / head - 3.0 / 20, abs=1e-4)
    assert "3 % loss of head" in row["note"][0]


def test_it_does_not_stand_in_for_a_limit_that_the_campaign_asks_for():
    found = results(
        series(), cavitation={"limit": "sigma_1"}, guarantees={"cavitation": [{"margin": 0.0}]}
    )
    assert found.tables["guarantees"]["verdict"][0] == "not_covered"
    assert "cavitation_limit_not_found" in codes(found)


def test_a_shift_that_cannot_be_applied_is_a_warning():
    found = results(series(), step_up={"method": "none", "corresponding_points": "II"})
    assert "cavitation_without_shift" in codes(found)


def test_a_turbine_still_needs_its_power():
    columns = {name: name for name in ("speed", "discharge", "head", "npsh")}
    site = {"diameter_m": 1.0, "water_temperature_c": 20.0}
    with pytest.raises(InputError, match='A pump needs none: give operation = "pump"'):
        campaign_from(
            {
                "name": "npsh",
                "machine": {"type": "francis"},
                "model": site,
                "prototype": site | {"speed_rpm": 100.0},
                "step_up": {"method": "none"},
                "logs": [{"path": "a.csv", "test": "cavitation", "columns": columns}],
            }
        )
