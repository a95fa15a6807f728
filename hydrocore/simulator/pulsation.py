"""The pressures in a Francis turbine: a rope at part load, the runner, and blade passing."""

from dataclasses import dataclass
from string import ascii_uppercase

import numpy as np
import pandas as pd

from hydrocore.physics.arrays import Array, ArrayLike, as_array
from hydrocore.simulator.rig import Rig

_WEIGHT = 9790.0  # of water, in N/m³
_ROPE_WIDTH = 0.1  # in Q11
_RUNNER = 0.0015
_NOISE = 0.0012
_SLOW_EVERY = 64
_SLOW = ("speed", "discharge", "head")


@dataclass(frozen=True)
class Pulsation:
    """Amplitudes are fractions of ρE. The rope is strongest at `rope_q11`."""

    blades: int
    rope_ratio: float
    rope_q11: float
    rope: float
    blade_passing: float

    def rope_at(self, q11: ArrayLike) -> Array:
        return self.rope * np.exp(-(((as_array(q11) - self.rope_q11) / _ROPE_WIDTH) ** 2))

    def record(self, points: pd.DataFrame, rig: Rig, samples: int, rate_hz: float) -> pd.DataFrame:
        """The sensors `cone` and `vaneless` in Pa. The slow channels are in a few rows only."""
        log = points.loc[points.index.repeat(samples)].reset_index(drop=True)
        count = np.arange(len(log)) % samples
        angle = 2 * np.pi * log["speed"] / 60 * count / rate_hz
        rope = self.rope_at(log["q11"]) * np.sin(self.rope_ratio * angle)
        passing = self.blade_passing * np.sin(self.blades * angle)
        runner, scale = _RUNNER * np.sin(angle), _WEIGHT * log["head"]
        log["cone"] = scale * (0.07 + rope + runner + 0.05 * passing + rig.noise(_NOISE, log))
        log["vaneless"] = scale * (0.3 + 0.25 * rope + runner + passing + rig.noise(_NOISE, log))
        for channel in _SLOW:
            log[channel] *= 1 + rig.noise(0.0005, log)
            log[channel] = log[channel].where(count % _SLOW_EVERY == 0)
        return log.assign(point=np.array(list(ascii_uppercase))[log.index // samples])
