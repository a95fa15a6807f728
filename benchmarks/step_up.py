"""IEC 62097 on a million points, against merely reading them."""

from pathlib import Path
from timeit import repeat

import numpy as np
import pyarrow as pa
from pyarrow import csv

from benchmarks.measure import Comparison
from hydrocore.physics import corresponding_points, similarity, water
from hydrocore.physics.arrays import Array
from hydrocore.physics.step_up import Case, ModelPoints, Options, Scaling, step_up
from hydrocore.physics.step_up.iec62097 import surfaces

_POINTS = 1_000_000
_RANGES = {
    "speed": (900, 1100),
    "discharge": (0.40, 0.45),
    "head": (29, 31),
    "torque": (600, 900),
    "temperature": (15, 25),
}


def run(scratch: Path) -> list[Comparison]:
    random = np.random.default_rng(1)
    readings = {name: random.uniform(*span, _POINTS).round(6) for name, span in _RANGES.items()}
    csv.write_csv(pa.table(readings), scratch / "points.csv")
    reading = min(repeat(lambda: csv.read_csv(scratch / "points.csv"), number=1, repeat=7))
    converting = min(repeat(lambda: _convert(**readings), number=1, repeat=7))
    work = "IEC 62097 on a million Francis points, against reading them from CSV"
    return [Comparison(work, 1000 * converting, 1000 * reading, "ms", 1)]


def _convert(
    speed: Array, discharge: Array, head: Array, torque: Array, temperature: Array
) -> None:
    """From the readings to the prototype's efficiency and shift, water properties included."""
    hydraulic_power = water.density(temperature) * similarity.STANDARD_GRAVITY * discharge * head
    points = ModelPoints.measured(
        efficiency=similarity.efficiency(
            similarity.mechanical_power(speed, torque), hydraulic_power
        ),
        speed_rpm=speed,
        discharge=discharge,
        head=head,
        water_temperature_c=temperature,
        diameter=0.35,
    )
    options = Options(
        model_roughness_um=dict.fromkeys(surfaces("francis"), 0.4),
        prototype_roughness_um=dict.fromkeys(surfaces("francis"), 3.2),
    )
    optimum = ModelPoints(efficiency=0.93, n11=65, q11=0.62, head=30, reynolds=6.4e6)
    result = step_up(
        "iec62097", Case(points, Scaling("francis", 0.35, 4, 200, 12), optimum, options)
    )
    assert result.by_component is not None
    corresponding_points.shift_by_components(result.by_component)
