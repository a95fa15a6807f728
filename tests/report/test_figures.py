"""The report's plots as figures: from Python, from `export`, and from early versions."""

import io
import re
import shutil
import subprocess
import sys
from dataclasses import replace
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pytest
from matplotlib.figure import Figure
from matplotlib.text import Text
from PIL import Image

import hydrocore
from hydrocore.campaign import Campaign, load_campaign
from hydrocore.campaign.report import Report
from hydrocore.errors import InputError
from hydrocore.report import render_report
from hydrocore.report.plot import Plot
from hydrocore.report.standalone import file_bytes, missing_letters, standalone
from hydrocore.simulator import EXAMPLES
from hydrocore.store.dataset import stored_campaign
from hydrocore.versions.export import export_version
from tests import paths
from tests.campaigns import example
from tests.report.pages import PROVENANCE
from tests.report.reading import charts, number, section, table_rows, text_of
from tests.store import handmade, make_fixture


@pytest.fixture(scope="module")
def zipped(protocol, tmp_path_factory):
    return export_version(protocol, tmp_path_factory.mktemp("zip") / "bulb.zip").path


def drawn(figure, label):
    return next(each for each in figure.axes[0].get_children() if each.get_label() == label)


def test_the_figures_are_those_of_the_report_in_its_order(protocol):
    page = (protocol.path / "report.html").read_text("utf-8")
    assert protocol.figures == tuple(re.findall(r'<figure id="figure-([^"]+)"', page))
    assert protocol.figures[:3] == ("hill_chart", "prototype_hill_chart", "efficiency_6_m")
    assert len(set(protocol.figures)) == page.count("<svg") == 18


def test_the_hill_chart_of_a_zip_has_the_true_contours_and_says_what_it_is(zipped):
    figure = hydrocore.open_dataset(zipped).figure("hill_chart")
    assert isinstance(figure, Figure)
    contours = drawn(figure, "Efficiency (%)")
    assert len(contours.levels) > 5
    for level, path in zip(contours.levels, contours.get_paths(), strict=True):
        true = 100 * EXAMPLES["bulb"].turbine.efficiency(*path.vertices.T)
        assert true == pytest.approx(np.full(len(true), level), abs=0.5)
    assert figure.get_suptitle().startswith("Hill chart of the model")
    assert "bulb@v1 · simulated data" in [text.get_text() for text in figure.texts]
    assert Image.open(io.BytesIO(figure._repr_png_())).width > 1000


def test_each_figure_is_new_and_leaves_the_users_settings_alone(protocol):
    with matplotlib.rc_context({"font.size": 31}):
        before = matplotlib.rcParams.copy()
        first, second = protocol.figure("cam"), protocol.figure("cam")
        assert dict.__eq__(matplotlib.rcParams, before)
    first.axes[0].clear()
    assert len(second.axes[0].lines) == 5


def test_speed_and_discharge_factors_are_those_of_the_points(protocol):
    figure = protocol.figure("hill_chart", axes="n_ed")
    points = protocol["model_points"].query("test == 'performance'")
    speed = points["speed_rpm"] / 60 * 0.365 / np.sqrt(9.806 * points["head_m"])
    expected = np.column_stack([speed, points["q_ed"]])
    assert drawn(figure, "Measured").get_xydata() == pytest.approx(expected)
    assert figure.axes[0].get_xlabel().startswith("Speed factor")
    in_unit_values = drawn(protocol.figure("hill_chart"), "Guarantee").get_xydata()
    factors = in_unit_values / (60 * 9.806**0.5, 9.806**0.5)
    assert drawn(figure, "Guarantee").get_xydata() == pytest.approx(factors, nan_ok=True)


def test_the_campaign_chooses_the_axes_of_the_report():
    campaign = load_campaign(paths.EXAMPLES / "francis")
    chosen = campaign.model_copy(update={"report": Report(axes="n_ed")})
    hill = section(render_report(chosen, example("francis"), PROVENANCE), "hill")
    assert {"Speed factor nED", "Discharge factor QED"} <= set(charts(hill)[0].texts)
    best = example("francis").facts["hill_chart"]["model"]["best"]
    heads, model, _ = table_rows(hill)
    speed = best["n11"] / 60 / campaign.model.gravity**0.5
    assert number(model[heads.index("nED")]) == pytest.approx(speed, abs=1e-4)


def test_unknown_names_are_explained(protocol):
    with pytest.raises(KeyError, match='Did you mean "hill_chart"'):
        protocol.figure("hillchart")
    with pytest.raises(InputError, match='"psi" is neither'):
        protocol.figure("hill_chart", axes="psi")


@pytest.mark.parametrize("name", ["small", "what-if"])
def test_a_version_of_the_first_release_has_figures_and_a_summary(name):
    dataset = hydrocore.open_dataset(name, store=make_fixture.STORE)
    assert "hill_chart" in dataset.figures
    figures = {name: dataset.figure(name) for name in dataset.figures}
    assert len(drawn(figures["hill_chart"], "Measured").get_xydata()) == 9
    assert "9 points accepted, 1 rejected" in text_of(dataset._repr_html_())


def test_a_version_is_drawn_although_a_later_release_would_refuse_its_campaign(
    protocol, monkeypatch
):
    monkeypatch.setattr(Campaign, "conflicts", lambda campaign: ["model: a newer rule."])
    assert "hill_chart" in hydrocore.open_dataset(protocol.path).figures
    with pytest.raises(InputError, match="bulb@v1, model: a newer rule"):
        stored_campaign(protocol)


def test_users_text_is_never_mathtext():
    words = r"$\frac$ of 5_$ and 水"

    def draw(chart):
        chart.titles(words, words)
        chart.add([0, 1], [0, 1], {"color": "red"}, words)
        chart.label(words, 0.5, 0.5, "red")

    figure = standalone(Plot("odd", words, draw), words)
    with matplotlib.rc_context({"text.usetex": True}):
        assert file_bytes(figure, "png").startswith(b"\x89PNG")
    assert sum(text.get_text() == words for text in figure.findobj(Text)) == 6
    assert missing_letters(figure) == {"水"}


def test_a_notebook_shows_verdicts_warnings_tables_and_figures(protocol):
    said = text_of(protocol._repr_html_())
    assert "bulb@v1 (simulated data)" in said
    assert re.search(r"Efficiency at 6 m and 9 MW 92.80 % 93.\d\d % ±0.\d\d met", said)
    assert all(each.message in said for each in protocol.findings if each.kind == "warning")
    assert all(name in said for name in (*protocol.tables, *protocol.figures))
    settings = protocol.provenance["settings"] | {"description": "<script>1</script>"}
    odd = replace(protocol, provenance={**protocol.provenance, "settings": settings})
    assert "<script>" not in odd._repr_html_()


def test_a_damaged_table_is_not_drawn(protocol, tmp_path):
    copy = shutil.copytree(protocol.path, tmp_path / "copy")
    handmade.flip_byte(copy / "prototype_points.parquet")
    dataset = hydrocore.open_dataset(copy)
    with pytest.raises(hydrocore.errors.HydrocoreError, match="changed since it was published"):
        dataset.figure("hill_chart")
    assert "changed since it was published" in dataset._repr_html_()


def test_matplotlib_is_loaded_only_to_draw_and_pyplot_never(zipped):
    script = (
        "import sys, hydrocore, hydrocore.cli, hydrocore.pipeline.order;"
        "import hydrocore.versions.figure_export;"
        "dataset = hydrocore.open_dataset(sys.argv[1]); dataset.figures; dataset._repr_html_();"
        "assert 'matplotlib' not in sys.modules;"
        "dataset.figure('cam')._repr_png_();"
        "assert 'matplotlib.pyplot' not in sys.modules"
    )
    subprocess.run([sys.executable, "-W", "error::UserWarning", "-c", script, zipped], check=True)


def test_export_writes_every_figure_to_a_folder(cli, zipped, protocol, tmp_path):
    assert cli("export", zipped, "--format", "svg").status == 0
    files = list((tmp_path / "desk" / "bulb-v1-figures").iterdir())
    assert {file.name for file in files} == {f"{name}.svg" for name in protocol.figures}
    assert all(ElementTree.parse(file).getroot().tag.endswith("svg") for file in files)


@pytest.mark.parametrize(
    ("name", "start"), [("cam.png", b"\x89PNG"), ("cam.svg", b"<?xml"), ("cam.pdf", b"%PDF")]
)
def test_a_file_named_as_a_figure_gets_it_and_the_same_bytes_again(
    cli, zipped, tmp_path, name, start
):
    assert cli("export", zipped, name).status == 0
    assert "already there" in cli("export", zipped, name).err
    assert cli("export", zipped, f"other-{name}", "--figure", "cam").status == 0
    first, second = (path.read_bytes() for path in (tmp_path / "desk").iterdir())
    assert first.startswith(start)
    assert first == second


def test_a_pdf_has_a_page_for_each_figure(cli, zipped, tmp_path):
    assert cli("export", zipped, "two.pdf", "--figure", "cam", "--figure", "runaway").status == 0
    assert b"/Count 2" in (tmp_path / "desk" / "two.pdf").read_bytes()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--figure", "hill"], "It has hill_chart, prototype_hill_chart"),
        (["all.png"], "holds one figure"),
        (["a.png", "--format", "svg"], "does not suit --format svg"),
        (["a.jpg", "--figure", "cam"], "a .png, .svg or .pdf file"),
        (["--figure", "cam", "--format", "xlsx"], "png, svg or pdf, and not xlsx"),
        (["--format", "png", "--table", "runaway"], "do not apply to figures"),
        (["--axes", "n_ed"], "applies to figures"),
    ],
)
def test_bad_usage_is_explained_and_writes_nothing(cli, zipped, tmp_path, arguments, message):
    outcome = cli("export", zipped, *arguments)
    assert (outcome.status, handmade.snapshot(tmp_path / "desk")) == (2, {})
    assert message in " ".join(outcome.err.split())
