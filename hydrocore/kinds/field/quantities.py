"""The physical quantities of a site's points, with the prototype's gravity, water and sections."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from hydrocore.analysis.plant import Plant
from hydrocore.campaign import Campaign
from hydrocore.campaign.logs import Log
from hydrocore.kinds.field.routes import THERMOMETERS, site_routes
from hydrocore.physics import similarity, water
from hydrocore.physics.arrays import Array, Mask, as_array
from hydrocore.physics.cavitation import atmospheric_pressure
from hydrocore.physics.site_tests import mechanical_energy

_SECTIONS = ("inlet_pressure", "outlet_pressure")
_ROUNDS = 30  # each cuts the error by twice the velocities' share of the energy


@dataclass(frozen=True)
class Thermodynamic:
    """`heat` is the term c_p (θ₁ − θ₂) of E_m. Energies are in J/kg."""

    efficiency: Array
    discharge: Array
    mechanical_energy: Array
    heat: Array


class SiteQuantities:
    """Speed, discharge and power are positive where the machine works, as a pump too."""

    def __init__(self, readings: pd.DataFrame, log: Log, campaign: Campaign) -> None:
        self.readings, self.log = readings, log
        self.field, self.prototype = campaign.field, campaign.prototype
        self.routes = site_routes(log, self.field)

    def channel(self, name: str) -> Array:
        """NaN where the log does not have it."""
        if name in self.log.columns:
            return as_array(self.readings[name])
        return np.full(len(self.readings), np.nan)

    def has(self, channels: tuple[str, ...]) -> Mask:
        return np.asarray(np.isfinite([self.channel(name) for name in channels]).all(axis=0))

    def _at_work(self, name: str) -> Array:
        return np.where(self.is_pump, np.abs(self.channel(name)), self.channel(name))

    @cached_property
    def method(self) -> "pd.Series[str]":
        """For each row, the first that it has the readings for; null if there is none."""
        methods = self.routes.methods
        chosen = np.select([self.has(route) for route in methods.values()], list(methods), "")
        return pd.Series(chosen, dtype="str").where(chosen != "")

    @cached_property
    def is_pump(self) -> Mask:
        """As the log states, or else by its signs. A tachometer may not tell the direction."""
        if self.log.operation:
            return np.full(len(self.readings), self.log.operation == "pump")
        speed, discharge, power = map(self.channel, ("speed", "discharge", "power"))
        by_power = (power < 0) & np.isnan(discharge) & np.isnan(speed)
        return (speed < 0) | (discharge < 0) & ~(power > 0) | by_power

    @cached_property
    def speed(self) -> Array:
        logged = self._at_work("speed")
        return np.where(np.isnan(logged), self.prototype.speed_rpm, logged)

    @cached_property
    def measured_discharge(self) -> Array:
        return self._at_work("discharge")

    @cached_property
    def logged_power(self) -> Array:
        if "torque" not in self.routes.power:
            return self._at_work("power")
        return similarity.mechanical_power(self.speed, self._at_work("torque"))

    @cached_property
    def power(self) -> Array:
        """At the runner. NaN outside the generator's table."""
        if "friction_torque" in self.routes.power:
            loss = similarity.mechanical_power(self.speed, np.abs(self.channel("friction_torque")))
            return self.logged_power + np.where(self.is_pump, -loss, loss)
        plant, logged = Plant(self.prototype), (self.logged_power, self.routes.power_at)
        return np.where(self.is_pump, plant.runner_input(*logged), plant.runner_power(*logged))

    @cached_property
    def temperature(self) -> Array:
        """The mean of the two thermometers, else as logged, else the prototype's."""
        mean = np.mean([self.channel(name) for name in THERMOMETERS], axis=0)
        logged = np.where(np.isnan(mean), self.channel("water_temperature"), mean)
        return np.where(np.isnan(logged), self.prototype.water_temperature_c, logged)

    @cached_property
    def is_absolute(self) -> bool:
        stated = set(self.readings.get("pressure_reference", ()))
        return self.field.absolute_pressures or "absolute" in stated

    @cached_property
    def atmosphere(self) -> Array:
        logged = self.channel("barometric_pressure")
        usual = atmospheric_pressure(self.prototype.altitude_m or 0.0)
        return np.where(np.isnan(logged), usual, logged)

    def absolute(self, name: str) -> Array:
        return self.channel(name) + (0.0 if self.is_absolute else self.atmosphere)

    @cached_property
    def mean_pressure(self) -> Array:
        """Where a section's pressure is not logged, the outlet's is the atmosphere's."""
        inlet, outlet = map(self.absolute, _SECTIONS)
        difference = self._logged_head
        if not self.routes.head_from_pressure:
            difference = difference * water.density(self.temperature)
        estimate = np.where(np.isnan(outlet), self.atmosphere, outlet) + difference / 2
        # Validation says what is wrong with a pressure below zero.
        return np.maximum(np.where(np.isnan(inlet + outlet), estimate, (inlet + outlet) / 2), 0.0)

    @cached_property
    def _logged_head(self) -> Array:
        """A difference of pressure in Pa, or else the specific energy in J/kg."""
        first, *second = map(self.channel, self.routes.head)
        if self.routes.head == ("head",):
            return first * self.prototype.gravity
        return first - second[0] if second else first

    @cached_property
    def mean_density(self) -> Array:
        return water.compressed_density(self.temperature, self.mean_pressure)

    @cached_property
    def density(self) -> Array:
        """Beside a logged head it is atmospheric, as for the model and its prediction."""
        has_pressures = self.routes.head_from_pressure or self.has(_SECTIONS)
        is_compressed = has_pressures | as_array(self.method == "thermodynamic").astype(bool)
        return np.where(is_compressed, self.mean_density, water.density(self.temperature))

    @property
    def _level_energy(self) -> float:
        height = (self.field.inlet_level_m or 0.0) - (self.field.outlet_level_m or 0.0)
        return self.prototype.gravity * height

    @property
    def _kinetic_factor(self) -> float:
        """(v₁² − v₂²)/2 over Q²."""
        inlet, outlet = self.field.inlet_area_m2 or np.inf, self.field.outlet_area_m2 or np.inf
        return float(inlet**-2 - outlet**-2) / 2

    @property
    def energy_terms(self) -> tuple[Array, float]:
        """A and B of E = A + B Q². A logged head has all its terms already."""
        if not self.routes.head_from_pressure:
            return self._logged_head, 0.0
        is_differential = self.routes.head == ("differential_pressure",)
        is_read = is_differential and self.field.differential_includes_levels
        levels = 0.0 if is_read else self._level_energy
        return self._logged_head / self.mean_density + levels, self._kinetic_factor

    def energy(self, discharge: Array) -> Array:
        static, kinetic = self.energy_terms
        return static + kinetic * np.nan_to_num(discharge) ** 2

    def thermodynamic(self, swapped: bool = False) -> Thermodynamic:
        """Q = P/(ρ E_m) is iterated with the velocities. Without a power, Q is as measured."""
        inlet, outlet = map(self.channel, THERMOMETERS)
        warmer = outlet - inlet if swapped else inlet - outlet
        state = self.mean_pressure, self.temperature
        discharge = self.measured_discharge
        for _ in range(_ROUNDS):
            energy = self.energy(discharge)
            rest = self._kinetic_factor * np.nan_to_num(discharge) ** 2 + self._level_energy
            work = mechanical_energy(self.mean_density * (energy - rest), warmer, *state, rest)
            if self.routes.power:
                discharge = np.where(work > 0, self.power / (self.mean_density * work), np.nan)
        efficiency = np.where(self.is_pump, energy / work, work / energy)
        return Thermodynamic(efficiency, discharge, work, mechanical_energy(0.0, warmer, *state))
