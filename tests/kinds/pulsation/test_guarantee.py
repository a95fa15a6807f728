"""The guarantee on pulsation: what counts, and what the test must cover."""

import pandas as pd
import pytest

from hydrocore.campaign import campaign_from
from hydrocore.kinds.pulsation import PulsationGuarantee
from hydrocore.kinds.pulsation.guarantees import judge_pulsation
from hydrocore.results import Results
from hydrocore.schema.frames import conform
from tests.kinds.pulsation.rig import entry

PLANT = {"min_head_m": 90.0, "max_head_m": 110.0}
LOADS = {50: 2.0, 60: 4.0, 70: 3.0, 80: 1.5, 90: 1.0, 100: 1.2}  # MW, and per cent


def line(head=100, loads=LOADS, factor=1.0, **others):
    return [
        {
            "head_m": head,
            "power_w": 1e6 * power,
            "discharge_m3_s": 110 * power / head,
            "peak_to_peak": factor * percent / 100,
            **others,
        }
        for power, percent in loads.items()
    ]


def judged(points, percent=5.0, plant=None, npsh=None, **keys):
    water = {"diameter_m": 1.0, "water_temperature_c": 20.0}
    campaign = campaign_from(
        {
            "name": "made",
            "machine": {"type": "francis"},
            "model": water,
            "prototype": {"speed_rpm": 100.0, **water, **(plant or {})},
            "step_up": {"method": "none"},
            "logs": [entry()],
        }
    )
    usual = {"sensor": "cone", "test": "pulsation", "operation": "turbine"}
    table = pd.DataFrame([usual | each for each in points])
    table["point_key"] = table["point"] = table.index.astype(str)
    model = table[["point_key"]].assign(mode=table["operation"])
    tables = {"pulsation": table, "model_points": model}
    tables |= {"plant_sigma": pd.DataFrame({"npsh_m": [npsh]})} if npsh else {}
    so_far = Results(
        {name: conform(name, frame, partial=True) for name, frame in tables.items()},
        facts={"pulsation": {"peak_to_peak_share": 0.97}},
    )
    guarantee = PulsationGuarantee(sensor="cone", peak_to_peak_percent=percent, **keys)
    return judge_pulsation(guarantee, campaign, so_far).in_view_of_gap()


def doubts(result):
    return [warning.code for warning in result.warnings]


@pytest.mark.parametrize(
    ("percent", "verdict"), [(4.1, "met"), (3.995, "met_within_uncertainty"), (3.9, "missed")]
)
def test_the_greatest_of_its_own_sensor_counts(percent, verdict):
    others = line(factor=3, sensor="inlet") + line(factor=3, test="runaway")
    result = judged(line() + others, percent)
    assert (result.achieved, result.verdict, doubts(result)) == (0.04, verdict, [])
    assert result.figures["power_w"] == 60e6
    assert "waterway resonates" in result.note


def test_only_the_stated_ranges_count():
    points = line() + line(120, factor=2) + line(factor=5, operation="pump")
    result = judged(points, head_m=100, min_power_mw=70, max_power_mw=100, operation="turbine")
    assert (result.achieved, result.verdict, doubts(result)) == (0.03, "met", [])


def test_power_is_taken_where_the_guarantee_says():
    result = judged(line(), plant={"generator_efficiency": 0.9}, min_power_mw=63)
    assert result.achieved == 0.03  # the runner gives 70 MW there


def test_the_plant_s_heads_must_be_spanned_but_a_miss_stands():
    short = judged(line(), plant=PLANT)
    assert short.verdict == "not_covered"
    assert "Measure pulsation at 90 and 110 m" in short.note
    assert judged(line(), 3.0, PLANT).verdict == "missed"
    whole = judged(line(91) + line(109, factor=1.1) + line(130, factor=9), plant=PLANT)
    assert (whole.achieved, whole.verdict) == (pytest.approx(0.044), "met")


@pytest.mark.parametrize(
    ("points", "keys", "words"),
    [
        (line(), {"min_power_mw": 30}, "Measure pulsation at 30 MW"),
        (line(), {"head_m": 50}, "No accepted point of this sensor lies at 50 m"),
        (line(power_w=None), {"max_power_mw": 80}, "The power is not known"),
        ([*line(), *line(loads={65: 0}, peak_to_peak=None, fault="x")], {}, "dead at point 6"),
        (line(clipped_share=0.05), {}, "clipped at points 0, 1"),
    ],
)
def test_not_covered(points, keys, words):
    result = judged(points, **keys)
    assert result.verdict == "not_covered"
    assert words in result.note


@pytest.mark.parametrize(
    ("points", "keys", "doubt"),
    [
        (line(), {"percent": 3.5, "min_power_mw": 65}, "pulsation_beside_range"),
        (line(loads={40: 2, 90: 1, 100: 1}), {}, "pulsation_sparse"),
        (line(), {"plant": {"rated_head_m": 120.0}}, "pulsation_off_rated_head"),
        (line(sigma=0.4), {"npsh": 10}, "pulsation_sigma"),
    ],
)
def test_met_but_in_doubt(points, keys, doubt):
    result = judged(points, **keys)
    assert (result.verdict, doubts(result)) == ("met", [doubt])


def test_a_cavitation_series_counts_only_down_to_the_plant_s_sigma():
    series = [
        line(loads={100: p}, test="cavitation", sigma=s)[0] for s, p in ((0.1, 4.5), (0.05, 9))
    ]
    assert judged(line() + series, npsh=10).achieved == 0.045
