"""Makes tests/fixtures/store-v1 with the real command: python -m tests.store.make_fixture"""

import math
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from tests.commands import HYDROCORE, environment
from tests.paths import FIXTURES, ROOT

STORE = FIXTURES / "store-v1"

CAMPAIGN = """\
# Simulated. Nothing here was measured.
name = "small"
description = "One line of a Francis turbine, with one point that lacks its torque"
simulated = true

[machine]
type = "francis"

[model]
diameter_m = 0.35
gravity_m_s2 = 9.81
water_temperature_c = 20.0

[prototype]
diameter_m = 3.5
speed_rpm = 180.0
gravity_m_s2 = 9.81
water_temperature_c = 20.0

[step_up]
method = "iec60193"

[validation]
max_rejected_fraction = 0.2

[[guarantees.efficiency]]
head_m = 120.0
discharge_m3_s = 72.0
efficiency = 0.935

[[logs]]
path = "line.csv"

[logs.columns]
point = "Point"
speed = "n [rpm]"
discharge = "Q [m3/s]"
head = "H [m]"
torque = "T [Nm]"
"""
DISCHARGES = (0.27, 0.29, 0.31, 0.33, 0.35, 0.37, 0.39, 0.41, 0.43)
EFFICIENCIES = [0.92 - 5 * (discharge - 0.35) ** 2 for discharge in DISCHARGES]


def log_text():
    """At 900 rpm and 30 m, in water of 998.2 kg/m³: T = η ρ g H Q / ω."""
    lines = ["Point,n [rpm],Q [m3/s],H [m],T [Nm]"]
    for number, (discharge, efficiency) in enumerate(zip(DISCHARGES, EFFICIENCIES, strict=True), 1):
        torque = efficiency * 998.2 * 9.81 * 30 * discharge / (900 * math.pi / 30)
        lines.append(f"P{number},900,{discharge},30,{torque:.3f}")
    return "\n".join([*lines, "=1+1,900,0.45,30,", ""])


def make(folder):
    (folder / "campaign.toml").write_bytes(CAMPAIGN.encode())
    (folder / "line.csv").write_bytes(log_text().encode())
    env = environment(HYDROCORE_STORE=folder / "store", PREFECT_HOME=folder / "prefect")
    for arguments in (
        ["run", folder],
        ["rerun", "small@v1", "--set", "step_up.method=none", "--name", "what-if"],
    ):
        subprocess.run([*HYDROCORE, *arguments], env=env, check=True)
    places = [place.as_posix().encode() for place in (folder, ROOT, Path(sys.prefix))]
    for path in (folder / "store").rglob("*"):
        if path.is_file() and any(place in path.read_bytes() for place in places):
            sys.exit(f"{path.name} holds a path of this machine.")
    shutil.copytree(folder / "store", STORE, dirs_exist_ok=True)


if __name__ == "__main__":
    if (STORE / "store.json").exists():
        sys.exit(f"{STORE} exists. Its README says when it may be made again.")
    with tempfile.TemporaryDirectory() as scratch:
        make(Path(scratch))
