"""Run through the whole job, the examples give back the machines that they were made from."""

import numpy as np
import pytest

from hydrocore.schema import TABLES
from hydrocore.simulator import EXAMPLES, bulb
from tests.campaigns import example


def test_together_they_fill_every_table_and_give_every_verdict():
    tables = [example(name).tables for name in EXAMPLES]
    filled = {name for own in tables for name, table in own.items() if len(table)}
    # No example returns to a point, or has a variable speed.
    assert filled == set(TABLES) - {"seal_leakage"} - {"repeatability", "speed_gain"}
    verdicts = {verdict for own in tables for verdict in own["guarantees"]["verdict"]}
    assert verdicts == {"met", "met_within_uncertainty", "missed", "not_covered"}


@pytest.mark.parametrize(
    ("name", "planted"),
    [
        ("bulb", {"58": "rejected", "189": "rejected"}),
        ("kaplan", {"21": "rejected", "103": "rejected", "233": "cavitation_stray"}),
        ("francis", {"75": "rejected", "32": "off_surface"}),
        ("pump-turbine", {"13": "rejected", "129": "rejected"}),
    ],
)
def test_the_planted_faults_are_found_and_no_others(name, planted):
    tables = example(name).tables
    found = dict.fromkeys(tables["rejected_points"]["point"], "rejected")
    flagged = tables["model_points"].query("flags != ''")
    assert found | dict(zip(flagged["point"], flagged["flags"], strict=True)) == planted


@pytest.mark.parametrize("name", EXAMPLES)
def test_the_hill_chart_is_the_true_hill(name):
    nodes = example(name).tables["hill_chart"].query("scale == 'model'")
    error = nodes["efficiency"] - EXAMPLES[name].turbine.efficiency(nodes["n11"], nodes["q11"])
    assert np.sqrt((error**2).mean()) < 0.0005


@pytest.mark.parametrize("name", EXAMPLES)
def test_runaway_is_the_true_runaway(name):
    runaway = example(name).tables["runaway"]
    true = EXAMPLES[name].turbine.runaway_n11(runaway["opening"], runaway["blade_angle_deg"])
    assert runaway["n11"].to_numpy() == pytest.approx(true, rel=0.006)


@pytest.mark.parametrize("series", bulb.SERIES)
def test_the_bulb_s_prototype_has_its_sigma_1_well_below_the_model_s(series):
    limits = example("bulb").tables["cavitation_limits"].set_index(["series", "scale"])["sigma_1"]
    true = bulb.TURBINE.cavitation(bulb.SERIES[series][1]).sigma_1
    assert limits[series, "model"] == pytest.approx(true, rel=0.01)
    assert limits[series, "prototype"] < 0.9 * true
