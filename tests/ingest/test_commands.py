"""`hydrocore inspect` and `hydrocore init`."""

import io
import re
import shutil
import subprocess
import sys
import tomllib

import pandas as pd
import pytest
import tomlkit
from typer.testing import CliRunner

from hydrocore.cli import app
from hydrocore.errors import InputError
from hydrocore.schema import TABLES
from tests.commands import hydrocore
from tests.ingest.logs import text
from tests.ingest.rig import staircase
from tests.paths import EXAMPLES, REFERENCE


def run(*arguments):
    return CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)


def points(*arguments):
    return pd.read_csv(io.StringIO(run("inspect", *arguments, "--csv").stdout))


def test_inspect_says_what_was_detected():
    shown = " ".join(run("inspect", EXAMPLES / "kaplan").stdout.split())
    for fact in ("encoding cp1252", "separator semicolon", "decimal comma", "header row 3"):
        assert fact in shown
    assert 'discharge "Durchfluss [l/s]" in l/s, by the header' in shown


def test_csv_is_the_points_alone_and_log_replaces_only_the_first(tmp_path):
    campaign = shutil.copytree(REFERENCE / "bulb", tmp_path / "bulb")
    logged = pd.read_csv(campaign / "performance.csv")
    whole = points(campaign)
    assert list(whole.columns) == TABLES["model_points"].column_names
    assert list(whole["torque_n_m"][: len(logged)]) == list(logged["T [Nm]"])
    logged.to_csv(tmp_path / "other.txt", sep=";", decimal=",", index=False, encoding="utf-16")
    (campaign / "performance.csv").unlink()
    replaced = points(campaign, "--log", tmp_path / "other.txt")
    names = ["point_key", "source_file"]
    pd.testing.assert_frame_equal(replaced.drop(columns=names), whole.drop(columns=names))


def test_a_doubtful_row_is_told_beside_the_csv(tmp_path):
    content = (REFERENCE / "bulb" / "performance.csv").read_text().replace("0.319783", '"0,319"')
    (tmp_path / "rig.csv").write_text(content)
    result = run("inspect", REFERENCE / "bulb", "--log", tmp_path / "rig.csv", "--csv")
    assert (
        'warning: rig.csv, line 2: discharge, "Q [m3/s]": "0,319" is not a number' in result.stderr
    )


@pytest.mark.parametrize(
    ("cell", "told"),
    [("inf", "the value for discharge is not finite"), ("0", "no finite efficiency")],
)
def test_inf_is_not_printed_without_a_word(tmp_path, cell, told):
    content = (REFERENCE / "bulb" / "performance.csv").read_text().replace("0.319783", cell)
    (tmp_path / "rig.csv").write_text(content)
    result = run("inspect", REFERENCE / "bulb", "--log", tmp_path / "rig.csv", "--csv")
    assert re.search(f"warning: rig.csv, line 2: .*{told}", result.stderr)


def test_the_problems_of_all_logs_come_together_with_status_2(tmp_path):
    campaign = shutil.copytree(REFERENCE / "bulb", tmp_path / "bulb")
    (campaign / "performance.csv").write_text("")
    (campaign / "cavitation.csv").write_text(text())
    result = hydrocore("inspect", campaign)
    assert (result.returncode, result.stdout) == (2, "")
    assert "error: performance.csv: the log is empty." in result.stderr
    assert 'error: cavitation.csv: there is no column "Sigma"' in result.stderr


def test_inspect_loads_no_heavy_library(tmp_path):
    path = shutil.copytree(EXAMPLES / "francis", tmp_path / "francis") / "campaign.toml"
    settings = tomlkit.parse(path.read_text("utf-8"))
    del settings["logs"][-1], settings["guarantees"]  # pulsation does need SciPy
    path.write_text(tomlkit.dumps(settings), "utf-8")
    script = (
        "import sys; from hydrocore.cli.logs import inspect; from pathlib import Path;"
        "inspect(Path(sys.argv[1]));"
        "heavy = {'scipy', 'pint', 'matplotlib', 'prefect', 'great_expectations'};"
        "heavy &= set(sys.modules);"
        "sys.exit(str(heavy) if heavy else 0)"
    )
    command = [sys.executable, "-c", script, path]
    result = subprocess.run(command, capture_output=True)
    assert result.returncode == 0, result.stderr


def test_the_plot_shows_the_windows_even_where_there_are_none(tmp_path):
    run("inspect", EXAMPLES / "francis", "--plot", tmp_path / "found.svg")
    assert "rated_head_samples.csv: 9 points" in (tmp_path / "found.svg").read_text()
    staircase(hold=0, ramp=20)[0].to_csv(tmp_path / "ramp.csv", index=False)
    run("init", tmp_path, "--from", tmp_path / "ramp.csv")
    complete(tmp_path)
    with pytest.raises(InputError, match="no steady stretch"):
        run("inspect", tmp_path, "--plot", tmp_path / "none.svg")
    assert "ramp.csv: 0 points" in (tmp_path / "none.svg").read_text()


def complete(folder):
    """Fill in a draft as its comments ask."""
    answers = {"type": '"kaplan"', "method": '"hutton"', "diameter_m": "0.4", "speed_rpm": "100"}
    answers |= {"water_temperature_c": "20", "test_head_m": "5"}
    path = folder / "campaign.toml"
    pattern = rf"^# ({'|'.join(answers)}) = .*FILL IN.*"
    draft = path.read_text(encoding="utf-8")
    filled = re.sub(pattern, lambda line: f"{line[1]} = {answers[line[1]]}", draft, flags=re.M)
    path.write_text(filled, encoding="utf-8")


def drafted(folder, content):
    (folder / "rig.csv").write_text(content, encoding="utf-8")
    run("init", folder / "new", "--from", folder / "rig.csv")
    return (folder / "new" / "campaign.toml").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    "header",
    [
        "Point;Guide vane opening [deg];Speed [rpm];Flow rate [l/s];"
        "Net head [m];Torque [Nm];Water temp [°C]",
        "Messpunkt;Leitapparat [°];Drehzahl [U/min];Durchfluss [l/s];"
        "Fallhöhe [m];Drehmoment [Nm];Wassertemperatur [°C]",
        "Point;Ouverture (°);Vitesse (tr/min);Débit (l/s);Chute (m);Couple (N.m);Température (°C)",
        "Punto;Apertura (°);Velocidad (rpm);Caudal (L/s);Altura (m);Par (N·m);Temperatura (ºC)",
        "测点;导叶开度（mm）;转速（r/min）;流量（L/s）;水头（m）;扭矩（N·m）;水温（℃）",
        "No;a0 [mm];n [1/min];Q [l/s];H [m];M [Nm];T [°C]",
        "id;gate_deg;n_rpm;q_l_s;h_m;t_nm;tw_c",
    ],
    ids=["English", "German", "French", "Spanish", "Chinese", "symbols", "snake case"],
)
def test_init_proposes_the_channels(tmp_path, header):
    draft = drafted(tmp_path, f"{header}\n1;30;1000;400;10;330;20,5\n")
    channels = ("point", "opening", "speed", "discharge", "head", "torque", "water_temperature")
    [log] = tomllib.loads(draft)["logs"]
    assert log["columns"] == dict(zip(channels, header.split(";"), strict=True))
    assert (log["path"], log["layout"]) == ("../rig.csv", "points")
    with pytest.raises(InputError, match=r"machine\.type: this key is required"):
        run("inspect", tmp_path / "new")
    complete(tmp_path / "new")
    assert points(tmp_path / "new")["discharge_m3_s"][0] == 0.4


def test_init_marks_what_it_cannot_know_and_keeps_headers_as_text(tmp_path):
    draft = drafted(tmp_path, 'Speed [rpm];Flow;Torque [V];"a ""b"" \\ #"\n1000;4;2.5;1\n')
    assert tomllib.loads(draft)["logs"][0]["columns"] == {"speed": "Speed [rpm]"}
    for key in ("discharge", "torque", "head", "water_temperature_c"):
        assert re.search(rf"^# {key} = .*FILL IN", draft, re.M)


def test_init_takes_several_logs_and_knows_a_time_series(tmp_path):
    francis = EXAMPLES / "francis"
    run("init", tmp_path, "--from", francis / "hill.txt", francis / "rated_head_samples.csv")
    hill, samples = tomllib.loads((tmp_path / "campaign.toml").read_text(encoding="utf-8"))["logs"]
    assert (hill["layout"], samples["layout"]) == ("points", "samples")
    by_hand = tomllib.loads((francis / "campaign.toml").read_text(encoding="utf-8"))["logs"][0]
    assert hill["columns"] == by_hand["columns"]


def test_init_writes_an_example_and_never_overwrites(tmp_path):
    run("init", tmp_path / "mine", "--example", "kaplan")
    for file in (EXAMPLES / "kaplan").iterdir():
        assert (tmp_path / "mine" / file.name).read_bytes() == file.read_bytes()
    (tmp_path / "performance.csv").write_text("mine")
    with pytest.raises(InputError, match=r"already has performance\.csv"):
        run("init", tmp_path, "--example")
    with pytest.raises(InputError, match=r"already has campaign\.toml"):
        run("init", tmp_path / "mine", "--from", EXAMPLES / "bulb" / "performance.csv")
    assert sorted(path.name for path in tmp_path.iterdir()) == ["mine", "performance.csv"]
    assert (tmp_path / "performance.csv").read_text() == "mine"
