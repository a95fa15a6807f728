"""A hill chart through 11,293 points along efficiency contours, beside its limits."""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.measure import Comparison, measure

POINTS = 11_293
_LIMIT_S, _LIMIT_MB = 5.0, 1024.0
_DIGITISED = Path(__file__).resolve().parents[2] / "shared" / "data" / "zz680" / "zz680.xlsx"
_FIT = """
import sys, numpy as np, hydrocore
chart = hydrocore.HillChart.fit(*np.load(sys.argv[1]))
chart.efficiency(*chart.grid(61))
assert abs(chart.best.efficiency - 0.921) < 0.002
"""


def run(scratch: Path) -> list[Comparison]:
    """The whole process is measured, imports included."""
    if _DIGITISED.exists():
        sheet = pd.read_excel(_DIGITISED, "eta", engine="calamine")
        name, points = "ZZ680", sheet[["N11", "Q11", "ETA"]].to_numpy().T
    else:
        name, points = "simulated", _simulated_contours()
    np.save(scratch / "points.npy", points)
    usage = measure([sys.executable, "-c", _FIT, scratch / "points.npy"])
    work = f"Hill chart of {POINTS:,} points ({name})"
    return [
        Comparison(f"{work}, time against its limit", usage.seconds, _LIMIT_S, "s", 1.0),
        Comparison(f"{work}, memory against its limit", usage.peak_mb, _LIMIT_MB, "MB", 1.0),
    ]


def _simulated_contours() -> np.ndarray:
    loss = np.resize(np.linspace(0.001, 0.15, 17), POINTS)
    angle = np.linspace(0, 2 * np.pi, POINTS)
    n11 = 160 * (1 + np.sqrt(loss) * np.cos(angle))
    q11 = 1.35 * np.exp(2 * np.sqrt(loss) * np.sin(angle))
    return np.array([n11, q11, 0.921 - loss])
