"""A reversible pump-turbine, in both senses of rotation and through all four quadrants."""

import numpy as np
import pandas as pd

from hydrocore.physics import water
from hydrocore.physics.arrays import Array, ArrayLike, as_array
from hydrocore.simulator import plans
from hydrocore.simulator.example import Example, campaign_of, model_of
from hydrocore.simulator.four_quadrants import four_quadrants
from hydrocore.simulator.logs import Dialect, Field
from hydrocore.simulator.machines import Hill, Pump, Runaway, Turbine
from hydrocore.simulator.rig import Rig

TURBINE = Turbine(
    Hill(
        n11=43.0,
        q11=0.6,
        peak=0.915,
        speed_curvature=1.3,
        discharge_curvature=0.3,
        skew=0.9,
        ridge=0.08,
    ),
    best_opening=20.0,
    opening_exponent=0.85,
    speed_exponent=-0.45,
    runaway=Runaway(n11=59.0, opening_exponent=0.13, discharge_factor=0.36),
    best_sigma_1=0.05,
)
PUMP = Pump(n11=45.8, q11=0.55, peak=0.912, best_opening=20.0, best_sigma_1=0.095)


CAMPAIGN = campaign_of("pump-turbine")

# Flow and opening of the pump's cavitation series.
SERIES = {"pump, high head": (0.88, 16.0), "pump, low head": (1.12, 24.0)}
_PUMP_HEAD = 60.0

_POINT = (Field("point", "Point"), Field("opening", "Opening [mm]", 1))
_TEMPERATURE = Field("water_temperature", "Water [°C]", 1)
_READINGS = (
    *_POINT,
    Field("speed", "n [r/min]", 2),
    Field("discharge", "Q [l/s]", 2, scale=1e3),
    Field("specific_energy", "E [J/kg]", 2),
    Field("torque", "T [N m]", 2),
    _TEMPERATURE,
)
_LOADS = (
    Field("axial_thrust", "Axial thrust [kN]", 3, scale=1e-3),
    Field("guide_vane_torque", "Guide vane torque [N m]", 3),
)
_FACTORS = (
    *_POINT,
    Field("n_ed", "nED", 5),
    Field("q_ed", "QED", 5),
    Field("t_ed", "TED", 5),
    _TEMPERATURE,
)


def _logs() -> dict[str, bytes]:
    rig = Rig(model_of(CAMPAIGN), head=70.0, seed=4)
    turbine = rig.measure(plans.hill(TURBINE, range(38, 53, 2), range(10, 31, 2)))
    flows = np.linspace(0.75, 1.25, 11).tolist()
    pump = rig.measure(plans.pump_curves(PUMP, flows, (12, 16, 20, 24, 28), _PUMP_HEAD))
    cavitation = rig.measure(plans.pump_cavitation(PUMP, SERIES, _PUMP_HEAD))
    quadrant_plan = four_quadrants(TURBINE, PUMP, (8, 12, 16, 20, 25, 30))
    quadrants = rig.measure(quadrant_plan.assign(head=25.0))

    turbine, pump = (_with_loads(readings, seed) for seed, readings in enumerate((turbine, pump)))
    turbine.loc[12, "water_temperature"] = -99.9  # a broken thermometer lead
    pump.loc[40, "specific_energy"] = np.nan

    # Spreadsheets save UTF-8 with a byte-order mark.
    dialect = Dialect(separator=";", encoding="utf-8-sig", missing="NaN")
    series = (Field("series", "Series"), Field("npsh", "NPSH [m]", 3))
    return {
        "turbine.csv": dialect.write("Turbine hill chart", turbine, (*_READINGS, *_LOADS)),
        "pump.csv": dialect.write("Pump curves", _magnitudes(pump), (*_READINGS, *_LOADS)),
        "pump_cavitation.csv": dialect.write(
            "Pump cavitation", _magnitudes(cavitation), (*_READINGS, *series)
        ),
        "four_quadrants.csv": dialect.write("Four quadrants", quadrants, _FACTORS),
    }


def load_factors(n11: ArrayLike, opening: ArrayLike) -> dict[str, Array]:
    """The true F/(ρD²E) and T/(ρD³E). A guide vane is balanced near the best opening."""
    speed, opened = np.abs(as_array(n11)) / TURBINE.hill.n11, as_array(opening) / 20
    return {
        "axial_thrust": 0.1 + 0.06 * speed**2 + 0.03 * opened + 0.04 * (as_array(n11) < 0),
        "guide_vane_torque": 0.0012 * (0.95 - opened) * speed,
    }


def _with_loads(readings: pd.DataFrame, seed: int) -> pd.DataFrame:
    diameter, random = model_of(CAMPAIGN).diameter_m, np.random.RandomState(seed)
    force = water.density(readings["water_temperature"]) * diameter**2 * readings["specific_energy"]
    scales = {"axial_thrust": force, "guide_vane_torque": force * diameter}
    factors = load_factors(readings["n11"], readings["opening"])
    noise = 1 + random.normal(0, 0.003, (len(factors), len(readings)))
    return readings.assign(
        **{
            name: factors[name] * scales[name] * own
            for name, own in zip(factors, noise, strict=True)
        }
    )


def _magnitudes(readings: pd.DataFrame) -> pd.DataFrame:
    return readings.assign(speed=readings["speed"].abs(), discharge=readings["discharge"].abs())


EXAMPLE = Example(CAMPAIGN, _logs, TURBINE, PUMP)
