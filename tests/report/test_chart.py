"""A chart is read back as a person would read it: against its own labelled grid."""

import re
from itertools import combinations
from xml.etree import ElementTree

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib.text import Text

from hydrocore.kinds.performance.hill_plots import contour_levels
from hydrocore.report import look
from hydrocore.report.chart import add_legend, new_figure
from hydrocore.report.inline_svg import inline_svg
from hydrocore.report.plot import Plot, name_parts
from tests.report.reading import ReadChart, number

RED = "#ff0000"
PEN, DOT = look.pen(RED), look.dot(RED)
_FONT = re.compile("font-family:[^;]*; ")
NUMBERS = st.floats(-1e9, 1e9).map(lambda value: round(value, 6))


def svg(*steps, titles=("x", "y")):
    """Each step is a method of the chart, and its arguments."""

    def draw(chart):
        chart.titles(*titles)
        for method, *arguments in steps:
            getattr(chart, method)(*arguments)

    return inline_svg(Plot("test", "A test.", draw))


def test_points_lie_where_the_axes_say():
    x, y = ReadChart(svg(("add", [-3, 10, 42], [0.91, 0.935, 0.8], DOT))).values(RED).T
    assert x == pytest.approx([-3, 10, 42], abs=0.01)
    assert y == pytest.approx([0.91, 0.935, 0.8], abs=1e-4)


@pytest.mark.parametrize(
    ("ends", "curves"),
    [((-3, 42), 0), ((0.9101, 0.9104), 1), ((2e7, 5e9), 4), ((-1.9, -0.1), 9), ((0, 0), 2)],
)
def test_axes_key_and_texts_stand_where_matplotlib_draws_them(monkeypatch, ends, curves):
    pens = (DOT, PEN, look.pen(RED, 0.6, (1, 1.6)), look.marker("^", RED))
    steps = [("add", ends, ends[::-1], pens[n % 4], f"Curve <{'n' * n}") for n in range(curves)]
    steps += [("add", ends, ends, PEN), ("band", ends, ends, ends, RED, "Band" if curves else "")]
    steps += [("label", "Top", *ends, RED, [side], side[0] > 0) for side in look.ALL_AROUND]
    across, up = np.meshgrid(np.linspace(*ends, 9), np.linspace(*ends, 9))
    if curves:
        steps += [("isolines", (across, up, across - up), {0: "90"}, PEN, "", 0.5)]

    def drawn():
        parts = list(ElementTree.fromstring(svg(*steps)).iter())
        places = [each.get(key, "") for each in parts for key in ("d", "x", "y")]
        places += re.findall(r"rotate\(-(?!0 )\S+", " ".join(e.get("transform", "") for e in parts))
        looks = [(each.tag, each.text, _FONT.sub("", each.get("style", ""))) for each in parts]
        return looks, [float(place) for place in re.findall(r"[\d.]+", " ".join(places))]

    looks, places = drawn()
    monkeypatch.setattr("hydrocore.report.inline_svg._spare_figure", _plain_figure)
    monkeypatch.setattr("hydrocore.report.inline_svg.add_key", add_legend)
    monkeypatch.setattr("hydrocore.report.inline_svg.draw_text", Text.draw)
    expected_looks, expected_places = drawn()
    assert looks == expected_looks
    assert places == pytest.approx(expected_places, abs=0.02)


def _plain_figure():
    figure = new_figure()
    figure.set_dpi(72)
    figure.patch.set_visible(False)
    return figure


def test_a_null_leaves_a_gap_and_is_not_drawn_as_zero():
    read = ReadChart(svg(("add", [1, 2, 3, 4, 5], [7, 8, np.nan, 8, 7], PEN)))
    assert read.drawn(RED).get("d").count("M") == 2
    assert read.values(RED)[:, 1] == pytest.approx([7, 8, 8, 7], abs=0.01)


def test_what_has_no_points_is_not_in_the_key():
    drawing = svg(
        ("add", [], [], PEN, "empty"),
        ("add", [1], [np.nan], DOT, "null"),
        ("vertical", np.nan, PEN, "rule"),
        ("band", [1, 2], [np.nan] * 2, [3, 4], RED, "band"),
    )
    assert not {"empty", "null", "rule", "band"} & set(ReadChart(drawing).texts)


def test_a_chart_keeps_nothing_of_the_one_before():
    first = svg(("add", [0, 1], [0, 1], PEN))
    x, y = np.meshgrid(np.arange(50.0, 60), np.arange(50.0, 60))
    svg(
        ("shade", (x, y, x), [52, 55], [RED], "area"),
        ("isolines", (x, y, y), {55: "55"}, PEN, "line", 0.5),
        ("label", "word", 55, 55, RED),
        titles=("", ""),
    )
    assert svg(("add", [0, 1], [0, 1], PEN)) == first


@settings(max_examples=15)
@given(st.lists(NUMBERS, min_size=1, max_size=4))
def test_any_range_gets_distinct_ticks_that_are_whole_values(values):
    read = ReadChart(svg(("add", 0, values, DOT)))
    ticks = [number(text) for text in read.texts[read.texts.index("x") + 1 : -1]]
    assert 3 <= len(set(ticks)) == len(ticks) <= 10
    assert read.values(RED)[:, 1] == pytest.approx(values, abs=0.01 * np.ptp(ticks))


def test_text_stays_text():
    words = '_</text><script>alert("$x^$ \\frac")</script> & 水轮机 d="1.23456"'
    steps = ("add", [0, 1], [0, 1], PEN, words), ("label", words, 0.5, 0.5, RED)
    assert ReadChart(svg(*steps, titles=(words, "a\x00b\uffff"))).texts.count(words) == 3


def test_labels_of_one_place_do_not_cover_each_other():
    drawing = svg(("add", [0, 1], [0, 1], DOT), *(("label", t, 0.5, 0.5, RED) for t in "abcd"))
    texts = ElementTree.fromstring(drawing).iterfind("g/text")
    places = [np.array([float(text.get("x")), float(text.get("y"))]) for text in texts]
    assert len(places) == 4
    assert all((abs(one - other) >= (4, 7.5)).any() for one, other in combinations(places, 2))


def test_a_contour_lies_at_its_level_and_is_broken_for_its_label():
    x, y = np.meshgrid(np.linspace(-2, 2, 81), np.linspace(-2, 2, 81))
    read = ReadChart(svg(("isolines", (x, y, np.hypot(x, y)), {1.5: "radius"}, PEN, "", 0.5)))
    assert np.hypot(*read.values(RED).T) == pytest.approx(1.5, abs=0.01)
    ((words, place),) = read.labels(RED)
    assert (words, np.hypot(*place)) == ("radius", pytest.approx(1.5, abs=0.05))
    assert np.hypot(*(read.values(RED) - place).T).min() > 0.2


def test_contours_stay_out_of_what_was_not_measured():
    x, y = np.meshgrid(np.arange(10.0), np.arange(10.0))
    grid = x, y, np.where((x > 3) & (x < 6), np.nan, y)
    for step in ("isolines", grid, {4.5: ""}, PEN, "", 0.5), ("shade", grid, [4.5, 10], [RED]):
        across = ReadChart(svg(step)).values(RED)[:, 0]
        assert across.min() < 1 and across.max() > 8
        assert not ((across > 3.01) & (across < 5.99)).any()


def test_contour_levels_are_round_and_close_in_on_the_peak():
    assert contour_levels(83.0, 93.7) == [84, 86, 88, 89, 90, 91, 92, 92.5, 93, 93.5]


def test_very_many_points_make_a_chart_of_bounded_size():
    drawing = svg(("add", *np.random.default_rng(0).normal(size=(2, 100_000)), DOT))
    assert len(drawing) < 700_000
    assert not re.search(r"nan|inf", drawing)


def test_labels_become_distinct_names_for_files():
    labels = ["4.5 m full load", "4.5 M full-load", "../../Öffnung: 30°", "水轮机", "x" * 99, "4"]
    assert list(name_parts(labels).values()) == [
        *("4.5_m_full_load", "4.5_m_full_load_2", "offnung_30", "4", "x" * 40, "4_6"),
    ]
