"""From a site's readings to its efficiency, and what is said of those that are wrong."""

import numpy as np
import pandas as pd
import pytest

from hydrocore.errors import InputError
from tests.kinds.campaigns import codes
from tests.kinds.field.plants import DENSITY, G, by_iapws, kaplan_points, on_site, said

ABSOLUTE = {"absolute_pressures": True}
LOSSES = {
    "mechanical_loss_kw": 200.0,
    "generator_efficiency": [
        {"power_mw": 10.0, "efficiency": 0.96},
        {"power_mw": 310.0, "efficiency": 0.99},
    ],
}


def generator(terminals):
    return 0.96 + 0.03 * (terminals - 10e6) / 300e6


def test_the_worked_example():
    row = {"inlet_pressure": 51e5, "outlet_pressure": 1e5, "inlet_temperature": 10.0}
    results = on_site([row | {"outlet_temperature": 10.087416}], model="high", field=ABSOLUTE)
    point = results.tables["field_points"].iloc[0]
    assert point["method"] == "thermodynamic"
    assert point["efficiency"] == pytest.approx(0.9, abs=2e-5)
    assert point["head_m"] * G == pytest.approx(4995.5, abs=0.1)
    assert "heat exchange" in said(results, "no_heat_exchange")
    assert codes(results) == {"no_prediction"}


@pytest.mark.parametrize("operation", ["turbine", "pump"])
def test_the_thermodynamic_method_is_within_three_hundredths_of_a_point_of_iapws(operation):
    """With velocities and levels, and gauge pressures."""
    sections = {"inlet_area_m2": 3.0, "outlet_area_m2": 9.0, "inlet_level_m": 3.0}
    rest = ((40 / 3) ** 2 - (40 / 9) ** 2) / 2 + 4 * G
    cases = [(100, 0.94, 4.0), (500, 0.8, 25.0), (1100, 0.9, 0.8), (1800, 0.75, 12.0)]
    rows, heads = zip(*(by_iapws(*c, operation == "pump", 40.0, rest) for c in cases), strict=True)
    log = pd.DataFrame(rows).assign(barometric_pressure=9e4)
    log[["inlet_pressure", "outlet_pressure"]] -= 9e4
    field = sections | {"outlet_level_m": -1.0}
    results = on_site(log, model="high", log={"operation": operation}, field=field)
    table, sign = results.tables["field_points"], -1 if operation == "pump" else 1
    assert table["efficiency"].tolist() == pytest.approx([c[1] for c in cases], abs=3e-4)
    assert table["head_m"].tolist() == pytest.approx(heads, rel=2e-4)
    assert table["discharge_m3_s"].tolist() == pytest.approx([sign * 40] * 4, rel=3e-4)


@pytest.mark.parametrize("channel", ["head", "differential_pressure"])
def test_the_thermodynamic_method_takes_any_route_to_the_head(channel):
    row, head = by_iapws(500, 0.9, rest=2 * G)
    difference = row["inlet_pressure"] - row["outlet_pressure"]
    value = head if channel == "head" else difference + 2 * G * 1001
    readings = {name: row[name] for name in row if "pressure" not in name} | {channel: value}
    field = {"inlet_level_m": 2.0, "outlet_level_m": 0.0, "differential_includes_levels": True}
    point = on_site([readings], model="high", field=field).tables["field_points"].iloc[0]
    assert point["efficiency"] == pytest.approx(0.9, abs=1e-4)
    assert point["head_m"] == pytest.approx(head, rel=1e-4)


def test_a_measured_discharge_takes_the_plant_s_own_sections_water_and_gravity():
    log, true = kaplan_points()
    kinetic = ((log["discharge"] / 50) ** 2 - (log["discharge"] / 90) ** 2) / 2
    static = DENSITY * (G * log.pop("head") - kinetic - G * 3)
    sections = {"inlet_area_m2": 50.0, "outlet_area_m2": 90.0, "inlet_level_m": 103.0}
    log = log.assign(inlet_pressure=static + 3e4, outlet_pressure=3e4)
    results = on_site(log, field=sections | {"outlet_level_m": 100.0})
    table = results.tables["field_points"]
    assert table["efficiency"].tolist() == pytest.approx(true, abs=2e-5)
    assert table["predicted_efficiency"].tolist() == pytest.approx(true, abs=1e-4)
    assert table["uncertainty"].tolist() == pytest.approx(0.02 * true, rel=1e-4)
    assert codes(results) == {"step_up_undecided"}


@pytest.mark.parametrize("operation", ["turbine", "pump"])
def test_power_is_led_back_to_the_runner_from_wherever_it_is_measured(operation):
    terminals, is_pump = 200e6, operation == "pump"
    shaft = terminals * generator(terminals) if is_pump else terminals / generator(terminals)
    runner = shaft - 200e3 if is_pump else shaft + 200e3
    discharge = runner * (0.9 if is_pump else 1 / 0.9) / (DENSITY * G * 490)
    base, angular = {"head": 490.0, "discharge": discharge}, 300 * np.pi / 30
    torque = {"torque": shaft / angular}
    powers = [
        {"power": terminals},
        torque,
        torque | {"speed": 300.0, "friction_torque": 200e3 / angular},
    ]
    results = on_site(
        *([base | power] for power in powers),
        model="high",
        log={"operation": operation},
        prototype=LOSSES,
        field={"power_at": "terminals"},
    )
    table = results.tables["field_points"]
    assert table["efficiency"].tolist() == pytest.approx([0.9] * 3, abs=1e-5)
    assert table["power_w"].tolist() == pytest.approx([-runner if is_pump else runner] * 3)


def test_signs_tell_a_pump_from_a_turbine_in_one_log():
    hydraulic = DENSITY * G * 480 * 40
    log = {"head": 480.0, "speed": [300, -300, 300], "discharge": [40, -40, -40]}
    log["power"] = [0.9 * hydraulic, -hydraulic / 0.9, -hydraulic / 0.9]
    table = on_site(log, model="high").tables["field_points"]
    assert table["operation"].tolist() == ["turbine", "pump", "pump"]
    assert table["efficiency"].tolist() == pytest.approx([0.9] * 3, abs=1e-5)


def test_each_row_that_is_set_aside_is_listed_and_each_cause_is_told():
    log, _ = kaplan_points(np.linspace(0.75, 1.35, 6))
    log.loc[0, "discharge"], log.loc[1, "power"], log.loc[2, "power"] = np.nan, 0.0, 5e6
    log.loc[3, "discharge"] *= 0.8
    results = on_site(
        log.assign(point=list("abcdef")),
        prototype=LOSSES,
        field={"power_at": "terminals"},
        validation={"exclude": [{"point": "e", "reason": "Trash rack blocked"}]},
    )
    assert results.tables["field_points"]["point"].tolist() == ["f"]
    rejected = results.tables["rejected_points"]
    assert rejected["point"].tolist() == list("abcde")
    assert set(rejected["test"]) == {"field"}
    causes = ["missing value for discharge", "power must be above zero", "outside prototype.gen"]
    causes += ["the efficiency is 1.2", "Trash rack"]
    for reason, cause in zip(rejected["reason"], causes, strict=True):
        assert cause in reason
        assert cause in said(results, "rejected_points")


def swapped(row):
    return row | {
        "inlet_temperature": row["outlet_temperature"],
        "outlet_temperature": row["inlet_temperature"],
    }


@pytest.mark.parametrize("operation", ["turbine", "pump"])
def test_swapped_thermometers_are_named_where_the_efficiency_is_impossible(operation):
    row, _ = by_iapws(500, 0.9, is_pump=operation == "pump")
    results = on_site([swapped(row)], model="high", log={"operation": operation}, field=ABSOLUTE)
    assert results.tables["field_points"].empty
    assert "seem swapped: the other way round it would be 0.9." in said(results, "rejected_points")


def test_swapped_thermometers_are_named_in_warm_water_where_the_efficiency_is_plausible():
    row, _ = by_iapws(506, 0.915, celsius=22.0, discharge=50.0)
    results = on_site([swapped(row)], [row], model="high", field=ABSOLUTE)
    table = results.tables["field_points"]
    assert table["efficiency"][0] < 0.96
    assert table["flags"].tolist() == ["swapped_thermometers", ""]
    assert table["is_compared"].tolist() == [False, True]


def test_gauge_pressures_given_as_absolute_are_named():
    row, _ = by_iapws(500, 0.9)
    rows = [
        row | {"inlet_pressure": row["inlet_pressure"] - less, "outlet_pressure": 2e5 - less}
        for less in (2.1e5, 1.6e5, 0.0)
    ]
    results = on_site(rows, model="high", field=ABSOLUTE)
    assert "gauge pressure given as absolute" in said(results, "rejected_points")
    assert results.tables["field_points"]["flags"].tolist() == ["gauge_as_absolute", ""]


def test_a_low_head_and_a_second_method_that_disagrees_are_warned_of():
    row, _ = by_iapws(60, 0.9)
    results = on_site([row], [row | {"discharge": 43.0}], model="high", field=ABSOLUTE)
    assert results.tables["field_points"]["method"].tolist() == ["thermodynamic", "discharge"]
    assert "1 mK moves the efficiency by 0.79%" in said(results, "low_thermodynamic_head")
    assert "but 0.9000 by the thermometers" in said(results, "methods_disagree")


@pytest.mark.parametrize(
    ("channels", "settings", "message"),
    [
        ("head power", {}, "needs discharge, or inlet_temperature and outlet_temperature, or"),
        ("power discharge", {}, "nothing gives the net head"),
        ("head index_pressure", {}, "nothing gives the power"),
        ("head power inlet_temperature", {}, "needs outlet_temperature too"),
        ("head power discharge friction_torque", {}, "added only to torque"),
        ("head power discharge", {"field": {"power_at": "terminals"}}, "needs prototype.generator"),
        ("head power discharge", {"field": {"inlet_level_m": 1.0}}, "give both"),
        ("head power discharge", {"prototype": {"speeds_rpm": [110.0, 125.0]}}, "so map speed"),
    ],
)
def test_what_a_log_lacks_is_said_before_it_is_read(channels, settings, message):
    with pytest.raises(InputError, match=message):
        on_site([dict.fromkeys(channels.split(), 1.0)], **settings)


def test_keys_and_channels_without_effect_and_likely_slips_are_named():
    field = {"index_coefficient": 1.0, "inlet_area_m2": 0.2, "uncertainty_percent": 0.02}
    results = on_site(kaplan_points()[0].assign(sigma=0.5), field=field)
    for name in ("field.index_coefficient", "field.inlet_area_m2", "logs[2].columns, sigma"):
        assert name in said(results, "ignored_key")
    for name in ("field.inlet_area_m2", "field.uncertainty_percent"):
        assert name in said(results, "implausible_setting")
