"""The prediction, the ranking of the step-up methods, and the index test."""

import numpy as np
import pandas as pd
import pytest

from tests.kinds.campaigns import KAPLAN, codes
from tests.kinds.field.plants import DENSITY, G, kaplan_points, on_site, pump_curve, said


def pump_points(flow, opening):
    head, efficiency = pump_curve(np.asarray(flow), np.asarray(opening))
    power = DENSITY * G * head * 40 * np.asarray(flow) / efficiency
    log = {"head": head, "discharge": 40 * np.asarray(flow), "power": power, "opening": opening}
    return pd.DataFrame(log), efficiency


def test_a_point_outside_the_hill_has_no_prediction_and_no_part_in_the_ranking():
    log, _ = kaplan_points([1.0, 1.1, 1.8, 1.0], head=np.array([25, 27, 25, 60]), gain=0.01)
    results = on_site(log)
    table = results.tables["field_points"]
    assert table["predicted_efficiency"].isna().tolist() == [False, False, True, True]
    assert "2 of 4 site points, first at site1.csv, line 4" in said(results, "outside_hill")
    ranking = results.tables["field_step_up"].set_index("method")
    assert set(ranking["points"]) == {2}
    assert ranking["mean_difference"]["none"] == pytest.approx(0.01, abs=3e-4)


@pytest.mark.parametrize(
    ("shift", "methods"),
    [({"corresponding_points": "III"}, ["hutton_blackstone", "moody_1939"]), ({}, ["iec62097"])],
)
def test_each_method_s_difference_is_that_of_a_campaign_with_that_method(shift, methods):
    """Off the best head and load, where a method's own shift tells most."""
    log, _ = kaplan_points([0.72, 0.8, 0.9], head=31.0, gain=0.02)
    ranking = on_site(log, step_up={"method": "none", **shift}).tables["field_step_up"]
    for method in methods:
        own = on_site(log, step_up={"method": method, **shift}).tables["field_points"]
        found = ranking.set_index("method")["mean_difference"][method]
        assert found == pytest.approx(own["difference"].mean(), abs=1e-4)


def test_a_pump_is_predicted_at_its_opening_and_ranked_with_each_method_s_shift():
    log, true = pump_points([0.9, 0.92, 1.1, 1.0], [16.0, 22.0, 20.0, 30.0])
    settings = {"model": "high", "log": {"operation": "pump"}}
    results = on_site(log, step_up={"method": "none", "corresponding_points": "II"}, **settings)
    predicted = results.tables["field_points"]["predicted_efficiency"]
    assert predicted[:3].tolist() == pytest.approx(true[:3], abs=2e-4)
    assert np.isnan(predicted[3])
    other = on_site(log, step_up={"method": "ackeret", "corresponding_points": "II"}, **settings)
    found = results.tables["field_step_up"].set_index("method")["pump_difference"]["ackeret"]
    assert found == pytest.approx(other.tables["field_points"]["difference"].mean(), abs=2e-4)


def test_without_its_opening_a_pump_is_predicted_at_the_best():
    log = pump_points([1.02], [20.0])[0].drop(columns="opening")
    best = pump_curve(1.02, np.linspace(16, 24, 500))[1].max()
    table = on_site(log, model="high", log={"operation": "pump"}).tables["field_points"]
    assert table["predicted_efficiency"][0] == pytest.approx(best, abs=2e-4)


def test_a_point_at_another_speed_has_the_step_up_of_that_speed():
    log = kaplan_points([0.8, 1.2], head=16.0, gain=0.02, speed=95.0)[0].assign(speed=95.0)
    step_up = {"method": "hutton", "corresponding_points": "III"}
    true = on_site(log, step_up=step_up, prototype={"speed_rpm": 95.0}).tables
    varying = on_site(log, step_up=step_up, prototype={"speed_range_rpm": [90.0, 130.0]})
    for table, key in (("field_points", "point"), ("field_step_up", "method")):
        found, wanted = (each[table].set_index(key) for each in (varying.tables, true))
        errors = found.filter(like="difference") - wanted.filter(like="difference")
        assert errors.abs().max().max() < 1e-4
    assert "site_speed_differs" not in codes(varying)
    assert "runs at 125 rpm" in said(on_site(log, step_up=step_up), "site_speed_differs")


@pytest.mark.parametrize(
    ("gain", "percent", "code", "words"),
    [
        (0.01, 2.0, "step_up_undecided", "cannot tell the step-up methods apart"),
        (0.0, 0.3, "step_up_borne_out", "Only none"),
        (0.02, 0.3, "site_disagrees", "The campaign's none does not agree"),
        (-0.03, 0.3, "site_disagrees", "No step-up method agrees"),
    ],
)
def test_the_ranking_says_what_the_uncertainty_allows(gain, percent, code, words):
    log, true = kaplan_points([1.0, 1.1], gain=gain)
    results = on_site(log, field={"uncertainty_percent": {"discharge": percent}})
    assert words in said(results, code)
    table = results.tables["field_step_up"]
    assert table["mean_difference"].abs().is_monotonic_increasing
    # Hutton's 0.40 % is the model's part.
    band = true.mean() * np.hypot(percent, 0.403) / 100
    assert table["uncertainty"][0] == pytest.approx(band, rel=1e-3)


def index_log(k=0.9, n=0.5, **settings):
    log, true = kaplan_points(**settings)
    return log.assign(index_pressure=(log["discharge"] / k) ** (1 / n)), true


def test_a_stated_law_gives_the_discharge_but_no_ranking():
    log, true = index_log(0.8, 0.51, gain=0.01)
    field = {"index_coefficient": 0.8, "index_exponent": 0.51}
    results = on_site(log.drop(columns="discharge"), field=field)
    assert results.tables["field_points"]["efficiency"].tolist() == pytest.approx(true, abs=1e-5)
    assert "field_step_up" not in results.tables
    assert "unchecked" in said(results, "unchecked_index_test")
    assert codes(results) == set()


def test_without_k_the_best_index_efficiency_is_its_prediction_and_the_shape_is_checked():
    log, true = index_log()
    kinetic = (log.pop("discharge") / 40) ** 2 / 2
    log["differential_pressure"] = DENSITY * (G * log.pop("head") - kinetic)
    log.loc[0, "power"] *= 0.97
    results = on_site(log, field={"inlet_area_m2": 40.0})
    table = results.tables["field_points"]
    assert table["efficiency"][2] == pytest.approx(table["predicted_efficiency"][2], abs=1e-8)
    assert table["efficiency"][1:].tolist() == pytest.approx(true[1:], abs=2e-4)
    assert table["flags"].tolist() == ["index_shape", "", "", "", ""]


def test_the_law_is_fitted_where_a_discharge_is_measured_too():
    log, true = index_log(1.1, 0.49, gain=0.01)
    log.loc[[1, 3], "discharge"] = np.nan
    results = on_site(log)
    table, law = results.tables["field_points"], results.facts["field"]["index_laws"]["turbine"]
    assert table["method"].tolist() == ["discharge", "index"] * 2 + ["discharge"]
    assert table["efficiency"].tolist() == pytest.approx(true, abs=1e-5)
    assert (law["coefficient"], law["exponent"]) == pytest.approx((1.1, 0.49))
    assert results.tables["field_step_up"]["points"][0] == 3


def test_the_law_is_carried_over_from_the_model():
    log, true = index_log(0.004 * (5 / 0.35) ** 2, gain=0.015)
    results = on_site(log.drop(columns="discharge"), model="taps")
    assert results.tables["field_points"]["efficiency"].tolist() == pytest.approx(true, abs=1e-5)
    assert "35 points of the model" in said(results, "unchecked_index_test")


def test_a_law_that_cannot_be_right_is_warned_of():
    log, _ = index_log(n=0.56)
    log.loc[2, "discharge"] = np.nan
    assert "exponent of 0.560" in said(on_site(log), "index_exponent")
    results = on_site(index_log()[0].drop(columns="discharge"), field={"index_coefficient": 0.09})
    assert "above one" in said(results, "impossible_efficiency")
    outside = on_site(index_log(head=70.0)[0].drop(columns="discharge"))
    assert outside.tables["field_points"]["efficiency"].isna().all()
    assert "index_without_coefficient" in codes(outside)


@pytest.mark.parametrize("wider", [0.0, 2.2])
def test_sweeps_at_fixed_blades_check_the_cam_and_stay_out_of_the_ranking(wider):
    factor, angle = (9.82 / G) ** 0.5, np.repeat([12.0, 20.0], 7)
    q11 = KAPLAN.cam_q11(125 * factor, angle) * np.tile(np.linspace(0.91, 1.09, 7), 2)
    discharge, place = q11 / factor * 125, (125 * factor, q11, angle)
    log = {"head": 25.0, "discharge": discharge, "blade_angle": angle}
    log["power"] = DENSITY * G * 25 * discharge * KAPLAN.efficiency(*place)
    log["opening"] = KAPLAN.opening(*place) + wider
    results = on_site(log, model="cam")
    cam, on_cam = results.tables["field_cam"], KAPLAN.opening(*place)[[3, 10]]
    assert cam["predicted_opening"].tolist() == pytest.approx(on_cam, abs=0.15)
    assert cam["opening"].tolist() == pytest.approx(on_cam + wider, abs=0.15)
    assert ("cam_differs" in codes(results)) == bool(wider)
    assert np.flatnonzero(results.tables["field_points"]["is_compared"]).tolist() == [3, 10]


def test_an_opening_of_full_size_is_not_read_as_the_model_s():
    log = pump_points([1.0], [20.0])[0].assign(opening=170.0)
    results = on_site(log, model="high", log={"operation": "pump"})
    assert results.tables["field_points"]["predicted_opening"][0] == pytest.approx(20, abs=0.3)
    assert "opening_not_comparable" in codes(results)


def test_a_pelton_turbine_is_predicted_with_the_jets_that_were_in_use():
    discharge = 0.05 * 9 * 500**0.5
    log = {"head": 500.0, "discharge": discharge, "jets": [1, 2, np.nan, 3]}
    table = on_site(log | {"power": 0.89 * DENSITY * G * 500 * discharge}, model="pelton").tables
    predicted = table["field_points"]["predicted_efficiency"].tolist()
    assert predicted == pytest.approx([0.88, 0.9, 0.9, np.nan], abs=2e-4, nan_ok=True)
