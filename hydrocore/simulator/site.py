"""The power station: the full-size turbine, read by the instruments of a site test."""

import numpy as np
import pandas as pd

from hydrocore.campaign import Campaign
from hydrocore.physics import water
from hydrocore.physics.arrays import ArrayLike, as_array
from hydrocore.physics.operating_point import discharge_at, unit_speed
from hydrocore.simulator.machines import Turbine

INDEX_COEFFICIENT = 1.6  # m³/s per √Pa
# Standard deviations of a point's readings, as fractions.
_SCATTER = {"discharge": 0.002, "power": 0.0004, "index_pressure": 0.0008, "inlet_pressure": 0.0003}
_OUTLET_PA = 42_000.0


class PowerStation:
    """Its turbine is the model's, with every loss times `loss_ratio` and no shift."""

    def __init__(self, campaign: Campaign, turbine: Turbine, loss_ratio: float, seed: int) -> None:
        self._plant, self._field = campaign.prototype, campaign.field
        self._turbine, self._loss_ratio = turbine, loss_ratio
        self._random = np.random.RandomState(seed)

    def n11(self, head: float) -> float:
        return float(unit_speed(self._plant.speed_rpm, self._plant.diameter_m, head))

    def measure(self, head: float, q11: ArrayLike, blade_angle: ArrayLike) -> pd.DataFrame:
        """Gauge pressures, and the power at the terminals, in SI units."""
        plant, field, n11 = self._plant, self._field, self.n11(head)
        efficiency = 1 - self._loss_ratio * (1 - self._turbine.efficiency(n11, q11, blade_angle))
        discharge = discharge_at(q11, plant.diameter_m, head)
        density, energy = water.density(plant.water_temperature_c), plant.gravity * head
        areas = field.inlet_area_m2 or np.inf, field.outlet_area_m2 or np.inf
        kinetic = ((discharge / areas[0]) ** 2 - (discharge / areas[1]) ** 2) / 2
        potential = plant.gravity * ((field.inlet_level_m or 0.0) - (field.outlet_level_m or 0.0))
        readings = pd.DataFrame(
            {
                "blade_angle": as_array(blade_angle),
                "opening": self._turbine.opening(n11, q11, blade_angle),
                "inlet_pressure": _OUTLET_PA + density * (energy - kinetic - potential),
                "outlet_pressure": _OUTLET_PA,
                "power": self._at_terminals(density * discharge * energy * efficiency),
                "index_pressure": (discharge / INDEX_COEFFICIENT) ** 2,
                "discharge": discharge,
                "water_temperature": plant.water_temperature_c,
            }
        )
        for channel, scatter in _SCATTER.items():
            readings[channel] *= 1 + self._random.normal(0.0, scatter, len(readings))
        return readings

    def _at_terminals(self, runner_power: ArrayLike) -> ArrayLike:
        table = self._plant.generator_efficiency
        assert isinstance(table, list)
        shaft = as_array(runner_power) - 1000 * (self._plant.mechanical_loss_kw or 0.0)
        powers, efficiencies = as_array([(1e6 * row.power_mw, row.efficiency) for row in table]).T
        terminals = shaft
        for _ in range(5):
            terminals = shaft * np.interp(terminals, powers, efficiencies)
        return terminals
