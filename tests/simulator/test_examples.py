"""The example campaigns: what is in data/, and whether their logs hold the true machine."""

import io
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from iapws import IAPWS95

from hydrocore.campaign import load_campaign
from hydrocore.errors import InputError
from hydrocore.simulator import EXAMPLES, write_example
from hydrocore.simulator.logs import Dialect
from tests import paths


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.mark.parametrize("name", EXAMPLES)
def test_data_is_what_the_simulator_writes(name, tmp_path):
    write_example(name, tmp_path / "new")
    assert contents(tmp_path / "new") == contents(paths.EXAMPLES / name), "run `make examples`"


@pytest.mark.parametrize("name", EXAMPLES)
@pytest.mark.parametrize("error", [-2e-15, 2e-15])
def test_another_processor_s_last_bits_do_not_change_the_logs(name, error, monkeypatch):
    write = Dialect.write

    def write_nudged(dialect, title, readings, fields):
        nudged = readings.select_dtypes("float") * (1 + error)
        return write(dialect, title, readings.assign(**nudged), fields)

    monkeypatch.setattr(Dialect, "write", write_nudged)
    assert EXAMPLES[name].files() == contents(paths.EXAMPLES / name)


@pytest.mark.parametrize("name", EXAMPLES)
def test_every_file_is_labelled_simulated(name):
    campaign = load_campaign(paths.EXAMPLES / name)
    assert campaign.simulated
    assert campaign.name == name
    for content in contents(paths.EXAMPLES / name).values():
        assert b"simulated" in content.splitlines()[0].lower()


def test_the_examples_are_small():
    assert sum(path.stat().st_size for path in paths.EXAMPLES.glob("*/*")) < 600_000


def test_the_command_writes_every_example(tmp_path):
    subprocess.run([sys.executable, "-m", "hydrocore.simulator", tmp_path], check=True)
    assert {path.parent.name for path in tmp_path.glob("*/campaign.toml")} == set(EXAMPLES)


def test_an_unknown_example_is_refused_before_anything_is_written(tmp_path):
    with pytest.raises(InputError, match='Did you mean "kaplan"'):
        write_example("kaplna", tmp_path / "new")
    assert not (tmp_path / "new").exists()


def test_the_kaplan_log_reduces_by_hand_to_the_true_hill():
    """Pressures, velocity heads, levels and friction, without the product's own reduction."""
    text = (paths.EXAMPLES / "kaplan" / "propeller_22.csv").read_text("cp1252")
    log = pd.read_csv(io.StringIO(text), sep=";", decimal=",", comment="#")
    density, gravity = IAPWS95(T=293.15, P=0.101325).rho, 9.8085
    discharge, speed = log["Durchfluss [l/s]"] / 1000, log["Drehzahl [1/min]"]
    velocities = ((discharge / 0.283) ** 2 - (discharge / 0.52) ** 2) / 2
    energy = log["Differenzdruck [kPa]"] * 1000 / density + velocities + gravity * (0.14 + 0.68)
    power = (log["Moment [Nm]"] + log["Reibmoment [Nm]"]) * speed * np.pi / 30
    root_head = np.sqrt(energy / gravity)

    true = EXAMPLES["kaplan"].turbine.efficiency(
        speed * 0.34 / root_head, discharge / (0.34**2 * root_head), 22
    )
    error = power / (density * discharge * energy) - true
    assert abs(error.mean()) < 0.0003
    assert 0.0002 < error.std() < 0.0008
