"""Logs of known signals, and a short way from them to the tables."""

from math import pi

import numpy as np
import pandas as pd
import tomlkit

from hydrocore.inputs import find_inputs
from hydrocore.pipeline.order import ANALYSIS
from hydrocore.results import Results
from hydrocore.schema.frames import conform
from tests.campaigns import DENSITY, GRAVITY, read_points

RATE = 500.0
SPEED, HEAD = 900.0, 20.0  # so that n is 15 Hz
SCALE = DENSITY * GRAVITY * HEAD  # ρE, in Pa
# Ten times the size at a fifth of the speed has four times the head.
PROTOTYPE = {"diameter_m": 3.5, "speed_rpm": 180.0}
COLUMNS = {
    "point": "Point",
    "time": "t [s]",
    "speed": "n [rpm]",
    "discharge": "Q [m3/s]",
    "head": "H [m]",
}


def clock(seconds=6.0, rate=RATE):
    return np.arange(round(seconds * rate)) / rate


def sine(time, hertz=4.37, amplitude=2000.0, phase=0.4):
    return amplitude * np.sin(2 * pi * hertz * time + phase)


def noise(time, deviation=10.0, seed=0):
    return np.random.RandomState(seed).normal(0, deviation, len(time))


def point(label="A", pressure=None, time=None, speed=SPEED, discharge=0.4, head=HEAD, **others):
    """The samples of one point. `pressure` is in Pa, about a mean of 150 kPa."""
    time = clock() if time is None else time
    pressure = sine(time) if pressure is None else pressure
    steady = {"n [rpm]": speed, "Q [m3/s]": discharge, "H [m]": head}
    if (efficiency := others.pop("efficiency", None)) is not None:
        steady["T [Nm]"] = efficiency * DENSITY * GRAVITY * discharge * head / (speed * pi / 30)
    columns = {"Point": label, "t [s]": time, **steady, "p3 [kPa]": 150 + pressure / 1000}
    return pd.DataFrame(columns | others)


def joined(points):
    """One log, on one clock."""
    start, parts = 0.0, []
    for each in points:
        parts.append(each.assign(**{"t [s]": each["t [s]"] + start}))
        start = parts[-1]["t [s]"].iloc[-1] + 1 / RATE
    return pd.concat(parts, ignore_index=True)


def entry(path="waves.csv", **keys):
    log = {"path": path, "test": "pulsation", "layout": "samples", "columns": COLUMNS}
    return log | {"pulsation": {"cone": "p3 [kPa]"}} | keys


def write(folder, *points, logs=None, prototype=None, **tables):
    water = {"water_temperature_c": 20.0, "gravity_m_s2": GRAVITY}
    folder.mkdir(exist_ok=True)
    if points:
        joined(points).to_csv(folder / "waves.csv", index=False)
    columns = COLUMNS | ({"torque": "T [Nm]"} if points and "T [Nm]" in points[0] else {})
    settings = {
        "machine": {"type": "francis", "runner_blades": 7},
        "model": {"diameter_m": 0.35, **water},
        "prototype": {**PROTOTYPE, **water, **(prototype or {})},
        "step_up": {"method": "none"},
        "logs": logs or [entry(columns=columns)],
        **tables,
    }
    (folder / "campaign.toml").write_text(tomlkit.dumps(settings), "utf-8")
    return folder


def analysed(folder):
    """The stages without the suites, which take most of a small run's time."""
    inputs = find_inputs(folder)
    read = read_points(inputs)
    points = {"model_points": conform("model_points", read.tables["points"])}
    results = Results(points, read.findings, values=read.values)
    for stage in ANALYSIS:
        results |= stage(inputs.campaign, results)
    return results
