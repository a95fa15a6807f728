"""A simulated staircase of operating points, with the faults of real recordings to choose from."""

import numpy as np
import pandas as pd
from scipy.signal import lfilter

from tests.ingest.logs import ingest

COLUMNS = {"time": "t [s]", "speed": "n [rpm]", "discharge": "Q [m3/s]", "head": "H [m]"}
COLUMNS["torque"] = "T [Nm]"
# Each channel's first reading, and the power of the staircase that it follows.
_CHANNELS = {"n [rpm]": (1000, 1), "Q [m3/s]": (0.4, 0.5), "H [m]": (10, 0), "T [Nm]": (300, -1)}
SHAPES = {
    "straight": lambda x: np.minimum(x, 1),
    "settling": lambda x: 1 - np.exp(-5 * x),
    "ringing": lambda x: 1 - np.exp(-5 * x) * np.cos(15 * x),
}


def staircase(rate=10, hold=30, ramp=8, noise=0.002, step=0.05, shape="straight", memory_s=0.0):
    """Six points, each a ramp and then a hold. Gives the samples and the true speeds."""
    random = np.random.default_rng(1)
    time = np.arange(0, 6 * (hold + ramp), 1 / rate)
    point, within = np.divmod(time, hold + ramp)
    level = 1 + step * (point - 1 + (SHAPES[shape](within / ramp) if ramp else 1))
    samples = {"t [s]": time}
    alike = np.exp(-1 / (memory_s * rate)) if memory_s else 0.0
    for header, (first, power) in _CHANNELS.items():
        errors = lfilter([(1 - alike**2) ** 0.5], [1, -alike], random.normal(size=len(time)))
        samples[header] = first * level**power * (1 + noise * errors)
    return pd.DataFrame(samples), 1000 * (1 + step * np.arange(6))


def average(folder, samples, columns=COLUMNS, **settings):
    samples.to_parquet(folder / "samples")
    return ingest(folder, folder / "samples", columns, layout="samples", **settings)


def points(*arguments, **settings):
    return average(*arguments, **settings).tables["readings"]
