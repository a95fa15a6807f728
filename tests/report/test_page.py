"""The page says what the tables hold, and its plots lie where the true machine is."""

import re
import shutil
from concurrent.futures import ThreadPoolExecutor

import matplotlib
import numpy as np
import pytest

import hydrocore
from hydrocore.report import look
from hydrocore.results import Finding, Results
from hydrocore.simulator import EXAMPLES
from tests import paths
from tests.campaigns import example
from tests.report.pages import example_page, render_example, render_folder
from tests.report.reading import charts, number, section, section_names, table_rows, text_of

FIRST = ["guarantees", "warnings", "hill", "operation", "step_up", "cavitation"]
LAST = ["machine", "rejected", "assumptions", "provenance"]


@pytest.mark.parametrize(
    ("name", "middle"),
    [
        ("bulb", ["cam", "runaway"]),
        ("kaplan", ["cam", "runaway", "field"]),
        ("francis", ["runaway", "pulsation"]),
        ("pump-turbine", ["runaway", "pump", "four_quadrants", "loads"]),
    ],
)
def test_verdicts_and_warnings_lead_and_the_rest_follows_the_tests(name, middle):
    page = example_page(name)
    calibrations = ["calibrations"] * (name == "francis")
    assert section_names(page) == FIRST + middle + LAST[:1] + calibrations + LAST[1:]
    assert "not-shown" not in page
    assert not re.search(r"\b(nan|None|inf)\b", page)
    assert "Simulated data." in text_of(page)
    assert len(page.encode()) < 500_000


@pytest.mark.parametrize("name", EXAMPLES)
def test_each_guarantee_is_stated_as_it_was_judged(name):
    rows = [row for row in table_rows(section(example_page(name), "guarantees"))[1:] if row[0]]
    judged = example(name).tables["guarantees"]
    for row, guarantee in zip(rows, judged.itertuples(), strict=True):
        assert row[:2] == [str(guarantee.number), guarantee.description]
        assert row[7] == guarantee.verdict.replace("_", " ")
        factor = 100 if row[2] == "%" else 1
        figures = guarantee.guaranteed, guarantee.achieved, guarantee.margin, guarantee.uncertainty
        for cell, figure in zip(row[3:7], figures, strict=True):
            if np.isnan(figure):
                assert cell == "–"
            else:
                last_digit = 10.0 ** -len(cell.partition(".")[2])
                assert number(cell) == pytest.approx(factor * figure, abs=0.501 * last_digit)


def test_a_miss_stands_at_the_top():
    top = text_of(example_page("francis").partition("<main>")[0])
    assert "9 of 11 1 missed, 1 not covered" in top


@pytest.mark.parametrize("name", EXAMPLES)
def test_every_finding_and_rejected_point_is_told(name):
    page, results = example_page(name), example(name)
    for finding in results.findings:
        assert finding.message in text_of(section(page, finding.kind + "s"))
    listed = table_rows(section(page, "rejected"))
    for point in results.tables["rejected_points"].itertuples():
        row = [point.source_file, str(point.source_line), point.point, point.test, point.reason]
        assert row in listed


@pytest.mark.parametrize("name", EXAMPLES)
def test_the_labels_of_the_hill_chart_are_true_where_they_stand(name):
    chart, turbine = charts(section(example_page(name), "hill"))[0], EXAMPLES[name].turbine
    families = {look.BLUE: (lambda *at: 100 * turbine.efficiency(*at), 0.25)}
    families[look.OCHRE] = turbine.opening, 0.5
    if turbine.blades:
        families[look.GREEN] = turbine.cam_blade_angle, 0.5
    for colour, (truth, tolerance) in families.items():
        labels = chart.labels(colour)
        assert len(labels) >= 4
        for text, place in labels:
            assert truth(*place) == pytest.approx(number(text.rstrip("°")), abs=tolerance)


def test_guarantees_stand_at_their_head_power_and_efficiency():
    """The bulb's campaign file guarantees these at its rated head of 6 m."""
    page = example_page("bulb")
    rated = charts(section(page, "operation"))[0]
    guaranteed = np.array([(9, 92.8), (13, 93.9), (19, 92.4)])
    assert rated.values(look.RED) == pytest.approx(guaranteed, abs=0.02)
    assert [text for text, _ in rated.labels(look.RED)] == ["1", "2", "3"]
    prototype = charts(section(page, "hill"))[1].values(look.RED)
    assert prototype[:, 0] == pytest.approx([6, 6, 6, 7.5, 4.5, 6], abs=0.01)


def test_the_step_up_can_be_checked_by_hand_from_the_page():
    rows = table_rows(section(example_page("francis"), "step_up"))
    figure = {row[0]: number(row[1]) / 100 for row in rows if row[-1] == "%"}
    shares = {row[0]: [number(cell) for cell in row[1:]] for row in rows[-6:]}
    for loss_index, *_, model, prototype, delta in shares.values():
        assert loss_index * (model - prototype) == pytest.approx(delta, abs=0.001)
    disc = shares.pop("disc")[-1] / 100
    passages = sum(share[-1] for share in shares.values()) / 100
    assert figure["Friction in the passages ΔE"] == pytest.approx(passages, abs=3e-5)
    by_hand = figure["Efficiency of the model ηM"] * (1 + passages) * (1 + disc)
    assert figure["Efficiency of the prototype ηP"] == pytest.approx(by_hand, abs=4e-5)


def test_every_method_of_the_comparison_is_shown():
    shown = {row[0].rstrip(" *") for row in table_rows(section(example_page("bulb"), "step_up"))}
    assert set(example("bulb").tables["step_up_comparison"]["method"]) <= shown


def test_cavitation_plots_mark_both_limits_and_the_plant():
    tables = example("bulb").tables
    limits = tables["cavitation_limits"].set_index(["series", "scale"])["sigma_1"]
    plant = tables["cavitation_margins"].groupby("series", sort=False)["plant_sigma"].min()
    plots = charts(section(example_page("bulb"), "cavitation"))[:-1:2]
    for plot, (series, plant_sigma) in zip(plots, plant.items(), strict=True):
        assert plot.values(look.RED)[:, 0] == pytest.approx(plant_sigma, abs=0.003)
        for scale, colour in (("model", look.GREY), ("prototype", look.BLUE)):
            ((text, _),) = plot.labels(colour)
            assert number(text) == pytest.approx(limits[series, scale], rel=0.005)


def test_a_limit_that_was_not_reached_has_its_reason():
    limits = example("francis").tables["cavitation_limits"]
    reason = limits.loc[limits["sigma_1"].isna(), "reason"].iloc[0]
    assert reason in text_of(section(example_page("francis"), "cavitation"))


def test_the_runaway_plot_shows_the_true_speed_at_the_highest_head():
    """The Francis prototype has a runner of 4.2 m and a highest head of 116 m."""
    (plot,) = charts(section(example_page("francis"), "runaway"))
    opening, speed = plot.values(look.BLUE).T
    true = EXAMPLES["francis"].turbine.runaway_n11(opening) * 116**0.5 / 4.2
    assert speed == pytest.approx(true, rel=0.002)
    assert plot.values(look.RED)[:, 1] == pytest.approx(330, abs=0.1)


def test_the_envelope_of_the_propeller_curves_is_the_true_one():
    plot = charts(section(example_page("kaplan"), "cam"))[0]
    n11 = example("kaplan").facts["cam"]["best_n11"]
    q11, percent = plot.values(look.BLUE).T
    assert percent == pytest.approx(100 * EXAMPLES["kaplan"].turbine.efficiency(n11, q11), abs=0.15)
    assert [text for text, _ in plot.labels(look.GREEN)] == ["4°", "10°", "16°", "22°", "28°"]


def test_a_what_if_says_so_at_the_top():
    page = render_example("francis", parent="francis@v2")
    assert "made from francis@v2 with changed settings" in text_of(page.partition("<main>")[0])


def test_unchecked_coefficients_are_listed_as_such():
    rows = table_rows(section(example_page("bulb"), "assumptions"))
    assert ["exponent", "0.16", "built in, unchecked"] in rows


def test_a_published_report_names_its_version_and_the_hash_of_each_input(tmp_path):
    dataset = hydrocore.publish(paths.REFERENCE / "francis", tmp_path)
    page = next(tmp_path.rglob("report.html")).read_text("utf-8")
    assert "hydrocore rerun francis@v1" in text_of(page)
    listed = {(row[0], row[2]) for row in table_rows(section(page, "provenance"))}
    assert {(file["name"], file["sha256"]) for file in dataset.provenance["inputs"]} < listed


def test_the_bytes_depend_neither_on_other_threads_nor_on_the_users_settings():
    names = ["francis", "pump-turbine"]
    alone = [example_page(name) for name in names]
    own = {"text.usetex": True, "font.size": 20, "svg.fonttype": "path", "path.sketch": (1, 9, 9)}
    with matplotlib.rc_context(own), ThreadPoolExecutor(2) as pool:
        before = matplotlib.rcParams.copy()
        assert list(pool.map(render_example, names)) == alone
        assert dict.__eq__(matplotlib.rcParams, before)


def test_no_id_is_used_twice_and_nothing_points_outside():
    page = example_page("bulb")
    ids = re.findall(r' id="([^"]+)"', page)
    assert len(ids) == len(set(ids))
    assert set(re.findall(r'(?:href="|url\()#([^")]+)', page)) <= set(ids)
    assert "://" not in page


def test_the_two_best_efficiencies_say_which_they_are():
    page, facts = example_page("bulb"), example("bulb").facts
    top, at = facts["hill_chart"]["prototype"]["best"], facts["step_up"]["optima"]["turbine"]
    assert f"{100 * top['efficiency']:.2f} % top of the prototype's hill" in text_of(page)
    hill = text_of(section(page, "hill"))
    assert "Best efficiency: the top of the hill" in hill
    measured = hill.partition(f"the best measured point ({at['point']})")[2]
    assert f"{100 * at['prototype_efficiency']:.2f} % on the prototype" in measured
    assert "Worked at the turbine's best measured point" in text_of(section(page, "step_up"))


def test_the_prototypes_hill_has_true_lines_of_power_opening_and_plant_sigma():
    """The bulb: 7.3 m at 62.5 rpm, 0.85 m under the lowest tailwater, at 190 m and 15 °C."""
    chart, turbine = charts(section(example_page("bulb"), "hill"))[1], EXAMPLES["bulb"].turbine
    labels = {name: chart.labels(getattr(look, name)) for name in ("INK", "OCHRE", "PURPLE")}
    assert min(map(len, labels.values())) >= 5
    for text, (head, discharge) in labels["OCHRE"]:
        unit_values = 62.5 * 7.3 / head**0.5, discharge / (7.3**2 * head**0.5)
        assert number(text) == pytest.approx(turbine.opening(*unit_values), abs=0.5)
    for text, (head, discharge) in labels["INK"]:
        unit_values = 62.5 * 7.3 / head**0.5, discharge / (7.3**2 * head**0.5)
        efficiency = turbine.efficiency(*unit_values) + 0.023
        megawatts = efficiency * 999.1 * 9.806 * discharge * head / 1e6
        assert number(text.removesuffix(" MW")) == pytest.approx(megawatts, rel=0.006)
    for text, (head, discharge) in labels["PURPLE"]:
        npsh = (99_063 - 1_706) / (999.1 * 9.806) + 0.85 + (discharge / 165) ** 2 / (2 * 9.806)
        assert number(text.removeprefix("σ ")) == pytest.approx(npsh / head, rel=0.003)


def test_a_peltons_hill_says_that_it_is_the_best_of_its_jets(tmp_path):
    folder = shutil.copytree(
        paths.ROOT / "tests/fixtures/verdicts/pelton_jets", tmp_path / "pelton"
    )
    with (folder / "campaign.toml").open("a") as file:
        file.write('jets = "jets"\n')
    hill = section(render_folder(folder), "hill")
    assert text_of(hill).count("At each place it shows the best of 2, 4 and 6 jets.") == 2
    assert "Change of jets" in charts(hill)[0].texts
    assert "jets" not in text_of(section(example_page("francis"), "hill"))


def test_a_section_that_fails_says_so_and_spares_the_others(caplog):
    results = example("francis") | Results(
        findings=(Finding("code", "Still told."),), facts={"runaway": {"unknown": "shape"}}
    )
    page = render_example("francis", results)
    assert "could not be shown" in text_of(section(page, "runaway"))
    assert page.count("not-shown") == 1
    assert "Still told." in page
    assert 'runaway" could not be shown' in caplog.text
