import pytest
from typer.testing import CliRunner

from hydrocore.cli import app

MOODYS_EXAMPLE = [
    *("stepup", "--machine", "francis", "--efficiency", "0.893"),
    *("--model-diameter-m", "0.6096", "--model-speed-rpm", "600"),
    *("--model-head-m", "20", "--model-discharge-m3-s", "1.2"),
    *("--prototype-diameter-m", "1.8288", "--prototype-speed-rpm", "300"),
]


def invoke(*arguments):
    return CliRunner().invoke(app, arguments)


def lines_by_method(result):
    return {line.split()[0]: line for line in result.output.splitlines() if line.strip()}


def test_the_list_labels_what_is_unchecked():
    output = invoke("methods").output
    assert output.count("sourced;") == 13
    assert output.count("unchecked;") == 2


def test_the_list_for_one_machine():
    listed = lines_by_method(invoke("methods", "--machine", "pelton"))
    assert "custom" in listed and "ackeret" not in listed


def test_stepup_compares_the_methods_that_suit_and_says_what_others_need():
    lines = lines_by_method(invoke(*MOODYS_EXAMPLE))
    assert float(lines["moody_1942"].split()[1]) == pytest.approx(0.914, abs=5e-4)
    assert "unchecked" in lines["iec60193"]
    assert "needs --model-roughness-um" in lines["iec62097"]
    assert "hutton" not in lines


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--efficiency", "89.3"], "--efficiency: 89.3 should be above 0 and at most 1"),
        (["--model-head-m", "nan"], "--model-head-m"),
        (["--method", "hutton"], "does not suit a francis machine"),
        (["--model-roughness-um", "0.4"], "write it as runner=0.4"),
    ],
)
def test_stepup_refuses_bad_figures(options, cause):
    assert cause in str(invoke(*MOODYS_EXAMPLE, *options).exception)
