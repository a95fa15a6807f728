"""A pump whose prototype is known by formula: at 125 rpm, 100 m³/s at 200 m is its best point."""

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import brentq

from tests.kinds.campaigns import WEIGHT, run

FLOWS = np.arange(45.0, 131.0, 5.0)
HEADS = {"min_head_m": 180.0, "max_head_m": 210.0}


def head(flow, dip=0.0):
    return (
        200
        - 0.9 * (flow - 100)
        - 0.008 * (flow - 100) ** 2
        - dip * np.exp(-(((flow - 60) / 7) ** 2))
    )


def efficiency(flow):
    return 0.91 - 4e-5 * (flow - 100) ** 2


def flow_at(wanted):
    return brentq(lambda flow: head(flow) - wanted, 70, 140)


def curve(flows=FLOWS, dip=0.0, **others):
    root = np.sqrt(head(flows, dip))
    return pd.DataFrame(
        {"n11": -625 / root, "q11": -flows / 25 / root, "efficiency": efficiency(flows), **others}
    )


def judged(points, prototype=HEADS, settings=None, **guarantees):
    results = run(
        points, machine="pump_turbine", prototype=prototype, guarantees=guarantees, **settings or {}
    )
    return results.tables["guarantees"]


def hump(points, margin=2.0, **prototype):
    return judged(points, HEADS | prototype, hump=[{"margin_percent": margin}]).iloc[0]


def test_discharge_is_read_at_the_head():
    promises = [{"head_m": 190.0, "discharge_m3_s": flow} for flow in (110.0, 110.4, 112.0)]
    rows = judged(curve(), discharge=[*promises, {"head_m": 150.0, "discharge_m3_s": 100.0}])
    assert rows["achieved"][0] == pytest.approx(flow_at(190), rel=2e-4)
    assert list(rows["verdict"]) == ["met", "met_within_uncertainty", "missed", "not_covered"]
    assert list(rows["doubts"]) == [""] * 4


def test_the_band_of_discharge_follows_from_a_shift_of_the_curve():
    only_head = dict.fromkeys(("discharge_percent", "speed_percent"), 0.0) | {"head_percent": 0.2}
    promise = {"head_m": 190.0, "discharge_m3_s": 100.0}
    row = judged(curve(), settings={"uncertainty": only_head}, discharge=[promise]).iloc[0]
    assert row["uncertainty"] == pytest.approx(flow_at(190 / 1.002) - flow_at(190), rel=0.02)


def test_input_is_the_greatest_over_the_heads_and_includes_the_losses():
    def power(at):
        return WEIGHT * flow_at(at) * at / efficiency(flow_at(at)) / 1e6

    promises = [{"power_mw": 240.0}, {"power_mw": 200.0, "head_m": 205.0, "power_at": "runner"}]
    rows = judged(curve(), HEADS | {"generator_efficiency": 0.98}, input=promises)
    greatest = max(map(power, np.linspace(180, 210, 61)))
    assert list(rows["achieved"]) == pytest.approx([greatest / 0.98, power(205)], rel=2e-4)
    assert list(rows["verdict"]) == ["met", "missed"]


def test_input_over_heads_that_were_not_all_tested_can_be_missed_but_not_met():
    rows = judged(
        curve(), HEADS | {"min_head_m": 150.0}, input=[{"power_mw": p} for p in (300, 200)]
    )
    assert list(rows["verdict"]) == ["not_covered", "missed"]
    assert "150 m" in rows["note"][0]


def test_the_hump_margin_is_that_of_the_dip():
    row = hump(curve(dip=12.0))
    assert row["achieved"] == pytest.approx((223.2 - 12) / 210 - 1, abs=1e-6)
    assert row["verdict"] == "missed"


def test_a_greatest_head_above_the_hump_is_a_miss():
    assert hump(curve(dip=12.0), 0.0, max_head_m=230.0)["verdict"] == "missed"


@pytest.mark.parametrize(
    ("margin", "verdict"), [(2.0, "met"), (3.2, "not_covered"), (9.0, "not_covered")]
)
def test_without_a_dip_the_highest_head_can_only_meet_it(margin, verdict):
    row = hump(curve(FLOWS[FLOWS >= 78]), margin, max_head_m=210.0)
    assert row["verdict"] == verdict
    assert verdict != "met" or row["achieved"] == pytest.approx(214.8 / 210 - 1)


@pytest.mark.parametrize(("margin", "verdict"), [(0.1, "not_covered"), (2.0, "missed")])
def test_a_dip_whose_bottom_was_not_reached_can_only_miss_it(margin, verdict):
    assert hump(curve(FLOWS[FLOWS >= 60], dip=12.0), margin)["verdict"] == verdict


@pytest.mark.parametrize("dips", [(0.0, 12.0), (12.0, 7.0)])
def test_of_two_sweeps_the_lower_counts(dips):
    both = pd.concat([curve(FLOWS[::-1], dips[0]), curve(FLOWS, dips[1])], ignore_index=True)
    assert hump(both)["achieved"] == pytest.approx((223.2 - 12) / 210 - 1, abs=1e-6)


def test_the_order_of_unswept_points_does_not_matter():
    shuffled = curve(dip=12.0).sample(frac=1, random_state=1).reset_index(drop=True)
    assert hump(shuffled)["achieved"] == pytest.approx((223.2 - 12) / 210 - 1, abs=1e-6)


def test_the_hump_is_that_of_the_opening_that_the_pump_runs_at():
    worse = curve(dip=20.0, opening=30.0).assign(efficiency=lambda own: own["efficiency"] - 0.01)
    row = hump(pd.concat([curve(dip=12.0, opening=20.0), worse], ignore_index=True))
    assert (row["opening"], row["head_m"]) == pytest.approx((20, 211.2))


def test_a_guarantee_may_name_its_speed():
    promise = {"head_m": 190.0 * 1.04**2, "discharge_m3_s": 100.0, "speed_rpm": 130.0}
    row = judged(curve(), discharge=[promise]).iloc[0]
    assert (row["achieved"], row["speed_rpm"]) == pytest.approx(
        (1.04 * flow_at(190), 130), rel=2e-4
    )


def test_a_variable_speed_pump_runs_at_its_best_point_and_delivers_at_its_top_speed():
    at_best = {"head_m": 200 * 0.96**2, "operation": "pump", "efficiency": 0.9}
    at_most = {"head_m": 190.0 * 1.04**2, "discharge_m3_s": 100.0}
    site = {"speed_range_rpm": [112.0, 130.0]}
    best, most = judged(curve(), site, efficiency=[at_best], discharge=[at_most]).to_dict("records")
    assert best["achieved"] == pytest.approx(0.91, abs=2e-5)
    assert best["speed_rpm"] == pytest.approx(120, rel=0.002)
    assert most["achieved"] == pytest.approx(1.04 * flow_at(190), rel=2e-4)


def test_a_variable_speed_pump_draws_what_it_does_at_its_best_speed():
    promise = {"head_m": 200 * 0.96**2, "power_mw": 200.0}
    row = judged(curve(), {"speeds_rpm": [120.0, 125.0]}, input=[promise]).iloc[0]
    assert row["achieved"] == pytest.approx(WEIGHT * 100 * 200 * 0.96**3 / 0.91e6, rel=2e-4)
    assert (row["verdict"], row["doubts"]) == ("met", "pump_other_speed")


def test_a_sag_between_wide_steps_is_a_doubt():
    flows = np.arange(46.0, 131.0, 10.0)
    rows = [hump(curve(flows, dip), 0.5) for dip in (0.0, 14.0)]
    assert head(60.0, 14.0) < 1.005 * 210
    assert (rows[0]["verdict"], rows[0]["doubts"]) == ("met", "")
    assert (rows[1]["verdict"], rows[1]["doubts"]) == ("met", "uncertain_fit")
