"""The prototype as a turbine, at many heads and loads at once."""

from functools import cached_property

import numpy as np

from hydrocore.analysis.plant import Plant
from hydrocore.declarations.section import PowerAt
from hydrocore.fitting.hill_chart import HillChart
from hydrocore.fitting.hill_table import HillTable, Load
from hydrocore.fitting.speed_hill import SpeedHill, SpeedTable
from hydrocore.fitting.speed_search import more_efficient
from hydrocore.physics.arrays import Array, as_array

Columns = dict[str, Array]
_POSITIONS = ("opening", "blade_angle", "jets")


class Turbine:
    """Arrays are flat and of one length. What is not measured, or past `max_opening`, is NaN."""

    def __init__(self, hill: HillChart, plant: Plant, max_opening: float | None) -> None:
        self._hill, self.plant, self._max_opening = hill, plant, max_opening or np.inf

    @cached_property
    def tables(self) -> list[HillTable | SpeedTable]:
        return [p.table if isinstance(p, SpeedHill) else HillTable(p) for p in self._hill.parts]

    def at_discharge(self, head: Array, discharge: Array, place: PowerAt) -> Columns:
        q11 = discharge / self.plant.discharge(1.0, head)
        found = self._best(head, Load(q11), _POSITIONS)
        return self._columns(head, found, place) | {"discharge_m3_s": discharge}

    def at_power(self, head: Array, power: Array, place: PowerAt) -> Columns:
        """With the least discharge that gives it."""
        per_q11 = self.plant.hydraulic_power(self.plant.discharge(1.0, head), head)
        output = self.plant.runner_power(power, place) / per_q11
        found = self._best(head, Load(output, is_output=True), _POSITIONS)
        found["q11"] = output / found["efficiency"]
        return self._columns(head, found, place) | {"power_w": power}

    def power(self, head: Array, q11: Array, place: PowerAt) -> Array:
        efficiency = self._best(head, Load(q11), ("opening",))["efficiency"]
        hydraulic = self.plant.hydraulic_power(self.plant.discharge(q11, head), head)
        return self.plant.output(hydraulic * efficiency, place)

    def _best(self, head: Array, load: Load, names: tuple[str, ...]) -> Columns:
        """With the number of jets and the speed that are the most efficient."""
        n11, best = self.plant.n11(head), dict[str, Array]()
        for table in self.tables:
            own = table.read(names, n11, load)
            best = more_efficient(best, own, ~(own["opening"] > self._max_opening))
        return best

    def _columns(self, head: Array, found: Columns, place: PowerAt) -> Columns:
        discharge = self.plant.discharge(found["q11"], head)
        hydraulic = self.plant.hydraulic_power(discharge, head)
        power = self.plant.output(hydraulic * found["efficiency"], place)
        return {
            "head_m": head,
            "discharge_m3_s": discharge,
            "power_w": power,
            "efficiency": as_array(power / hydraulic),
            "opening": found["opening"],
            "blade_angle_deg": found["blade_angle"],
            "jets": found["jets"].round(),
            "hydraulic_efficiency": found["efficiency"],
            "speed_rpm": found.get("speed", self.plant.prototype.speed_rpm + 0 * found["q11"]),
        }
