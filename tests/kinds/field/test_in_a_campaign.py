"""A site test in a whole campaign: it is published apart, and leaves the model's results alone."""

import numpy as np
import pandas as pd
import pytest
import tomlkit

from hydrocore import compute
from hydrocore.campaign import load_campaign
from hydrocore.report import render_report
from hydrocore.simulator import kaplan, site
from tests.campaigns import example, write_campaign
from tests.kinds.campaigns import grid, run
from tests.kinds.field.plants import said
from tests.report.reading import section


def with_site_log(folder, frame, columns, **keys):
    frame.to_csv(folder / "site.csv", index=False)
    log = {"path": "site.csv", "test": "field", "columns": columns, **keys}
    with (folder / "campaign.toml").open("a", encoding="utf-8") as file:
        file.write("\n" + tomlkit.dumps({"logs": [log]}))
    return folder


def test_the_example_gives_back_its_plant():
    results = example("kaplan")
    points, law = results.tables["field_points"], results.facts["field"]["index_laws"]["turbine"]
    root_head = np.sqrt(points["head_m"])
    place = 115.4 * 5.5 / root_head, points["discharge_m3_s"] / 5.5**2 / root_head
    loss = 1 - kaplan.TURBINE.efficiency(*place, points["blade_angle_deg"])
    true = 1 - kaplan.SITE_LOSS_RATIO * loss
    assert points["efficiency"].tolist() == pytest.approx(true.tolist(), abs=0.004)
    at_100_mbar = law["coefficient"] * 1e4 ** law["exponent"]
    assert at_100_mbar == pytest.approx(100 * site.INDEX_COEFFICIENT, rel=0.003)
    agrees = results.tables["field_step_up"].set_index("method")["agrees"]
    assert agrees["hutton"]
    assert not agrees["none"]
    assert results.tables["field_cam"]["loss"].max() < 0.001


def test_a_bad_site_log_changes_nothing_of_the_model_s(tmp_path):
    promise = {"efficiency": [{"head_m": 22.5, "discharge_m3_s": 60.0, "efficiency": 0.9}]}
    settings = {"log": {"path": "rig.csv"}, "guarantees": promise}
    alone = compute(write_campaign(tmp_path / "alone", **settings))
    log = pd.DataFrame(
        {"H [m]": 22.5, "Q [m3/s]": [60, 60, None, 50], "P [MW]": [13.1, 15, 12, 10]}
    )
    columns = {"head": "H [m]", "discharge": "Q [m3/s]", "power": "P [MW]"}
    folder = with_site_log(write_campaign(tmp_path / "both", **settings), log, columns)
    both = compute(folder)

    for name in alone.tables.keys() - {"rejected_points"}:
        pd.testing.assert_frame_equal(both.tables[name], alone.tables[name])
    assert both.facts["validation"] == alone.facts["validation"]
    assert both.tables["guarantees"]["verdict"][0] == "met"
    assert both.tables["rejected_points"]["source_line"].tolist() == [3, 4]
    assert both.tables["field_points"]["flags"].tolist() == [
        "high_efficiency;far_from_prediction",
        "outside_hill",
    ]
    page = section(render_report(load_campaign(folder), both, {}), "field")
    assert "figure-field_efficiency" in page


def test_keys_of_a_site_test_that_is_not_there_are_named():
    results = run(grid(), field={"power_at": "runner"})
    assert 'field.power_at: no effect, as no log has test = "field"' in said(results, "ignored_key")
    assert "field_points" not in results.tables


def test_on_cam_without_a_cam_is_named():
    results = run(grid(), guarantees={"runaway": [{"speed_rpm": 300.0, "on_cam": True}]})
    assert "guarantees.runaway[1].on_cam: no effect" in said(results, "ignored_key")
    assert not said(example("kaplan"), "ignored_key")
