"""Pulsation on 100 points of 30 s, with 8 sensors at 2.4 kHz: memory against a tenth of the log."""

import sys
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from benchmarks.measure import Comparison, Usage, measure

POINTS, SECONDS, SENSORS, RATE_HZ = 100, 30, 8, 2400
_CAMPAIGN = """
machine = { type = "francis", runner_blades = 13 }
model = { diameter_m = 0.35, water_temperature_c = 20.0 }
prototype = { diameter_m = 4.2, speed_rpm = 166.67, water_temperature_c = 12.0 }
step_up = { method = "none" }

[[logs]]
path = "samples.parquet"
test = "pulsation"
layout = "samples"
columns = { point = "Point", time = "t", speed = "n", discharge = "Q", head = "H" }

[logs.pulsation]
"""
_HYDROCORE = """
import sys, hydrocore
table = hydrocore.publish(sys.argv[1], sys.argv[1] + "/store")["pulsation"]
assert len(table) == int(sys.argv[2]) and (abs(table["frequency_ratio"] / 0.3 - 1) < 0.01).all()
"""
_PANDAS = """
import sys, pandas as pd
from scipy import signal
for _, point in pd.read_parquet(sys.argv[1] + "/samples.parquet").groupby("Point"):
    pressures = signal.detrend(point.filter(like="kPa").to_numpy(), axis=0)
    pd.DataFrame(pressures).quantile([0.015, 0.985])
    signal.welch(pressures, nperseg=len(point) // 4, axis=0)
"""


def run(scratch: Path) -> list[Comparison]:
    tenth, whole = (_publish(scratch / str(points), points) for points in (POINTS // 10, POINTS))
    plain = measure([sys.executable, "-c", _PANDAS, scratch / str(POINTS)])
    work = f"Publishing pulsation at {POINTS} points"
    return [
        # What grows is the published spectra.
        Comparison(f"{work}, against 10: memory", whole.peak_mb, tenth.peak_mb, "MB", 1.3),
        Comparison(f"{work}, against pandas: memory", whole.peak_mb, plain.peak_mb, "MB", 0.5),
        Comparison(f"{work}, against 10: time", whole.seconds, tenth.seconds, "s", 10),
    ]


def _publish(folder: Path, points: int) -> Usage:
    write_campaign(folder, points)
    return measure([sys.executable, "-c", _HYDROCORE, folder, str(points * SENSORS)])


def write_campaign(folder: Path, points: int) -> None:
    """Simulated: a rope, blade passing and noise at each sensor."""
    folder.mkdir()
    sensors = "".join(f'p{number} = "p{number} [kPa]"\n' for number in range(SENSORS))
    (folder / "campaign.toml").write_text(_CAMPAIGN + sensors, "utf-8")
    random = np.random.default_rng(0)
    with pq.ParquetWriter(folder / "samples.parquet", _point(0, random).schema) as file:
        for number in range(points):
            file.write_table(_point(number, random))


def _point(number: int, random: np.random.Generator) -> pa.Table:
    count = SECONDS * RATE_HZ
    time = number * SECONDS + np.arange(count) / RATE_HZ
    angle = 2 * np.pi * 1080 / 60 * time
    wave = 100 + 4 * np.sin(0.3 * angle) + np.sin(13 * angle)
    steady = {"n [rpm]": 1080, "Q [m3/s]": 0.3 + number / 400, "H [m]": 30}
    return pa.table(
        {"Point": np.full(count, number + 1), "t [s]": time}
        | {name: value * random.normal(1, 0.001, count) for name, value in steady.items()}
        | {f"p{at} [kPa]": wave + random.normal(0, 0.3, count) for at in range(SENSORS)}
    )
