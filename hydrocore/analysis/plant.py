"""The prototype in its plant: from unit values to head and power, and on to the terminals."""

from dataclasses import dataclass

import numpy as np

from hydrocore.campaign.machine import Prototype
from hydrocore.declarations.section import PowerAt
from hydrocore.physics import water
from hydrocore.physics.arrays import Array, ArrayLike, as_array
from hydrocore.physics.operating_point import discharge_at, head_at, hydraulic_power, unit_speed

MEGAWATT = 1e6


@dataclass(frozen=True)
class Plant:
    prototype: Prototype

    def n11(self, head: ArrayLike) -> Array:
        return unit_speed(self.prototype.speed_rpm, self.prototype.diameter_m, head)

    def head(self, n11: ArrayLike) -> Array:
        return head_at(n11, self.prototype.speed_rpm, self.prototype.diameter_m)

    def discharge(self, q11: ArrayLike, head: ArrayLike) -> Array:
        return discharge_at(q11, self.prototype.diameter_m, head)

    def hydraulic_power(self, discharge: ArrayLike, head: ArrayLike) -> Array:
        density = water.density(self.prototype.water_temperature_c)
        return hydraulic_power(density, self.prototype.gravity, discharge, head)

    def output(self, runner_power: ArrayLike, place: PowerAt) -> Array:
        """What is left of a turbine's power, in W. NaN outside the generator's table."""
        power = as_array(runner_power)
        if place != "runner":
            power = power * self._mechanical_efficiency - self._mechanical_loss
        return self._through_generator(power, as_motor=False) if place == "terminals" else power

    def runner_power(self, output: ArrayLike, place: PowerAt) -> Array:
        """The inverse of `output`."""
        power = as_array(output)
        if place == "terminals":
            power = power / self._generator_efficiency(power)
        if place == "runner":
            return power
        return as_array((power + self._mechanical_loss) / self._mechanical_efficiency)

    def input(self, runner_power: ArrayLike, place: PowerAt) -> Array:
        """What a pump draws, in W, with the motor as efficient as the generator."""
        power = as_array(runner_power)
        if place != "runner":
            power = power / self._mechanical_efficiency + self._mechanical_loss
        return self._through_generator(power, as_motor=True) if place == "terminals" else power

    def runner_input(self, drawn: ArrayLike, place: PowerAt) -> Array:
        """The inverse of `input`."""
        power = as_array(drawn)
        if place == "terminals":
            power = power * self._generator_efficiency(power)
        if place == "runner":
            return power
        return (power - self._mechanical_loss) * self._mechanical_efficiency

    def _generator_efficiency(self, at_terminals: Array) -> Array:
        if not isinstance(given := self.prototype.generator_efficiency, list):
            return as_array(given or 1.0)
        table = [MEGAWATT * row.power_mw for row in given], [row.efficiency for row in given]
        return as_array(np.interp(at_terminals, *table, left=np.nan, right=np.nan))

    @property
    def _mechanical_efficiency(self) -> float:
        return self.prototype.mechanical_efficiency or 1.0

    @property
    def _mechanical_loss(self) -> float:
        return 1000 * (self.prototype.mechanical_loss_kw or 0.0)

    def _through_generator(self, shaft: Array, as_motor: bool) -> Array:
        given, exponent = self.prototype.generator_efficiency, -1 if as_motor else 1
        if not isinstance(given, list):
            return as_array(shaft * (given or 1.0) ** exponent)
        # Efficiency is linear in terminal power between the table's rows.
        powers = [MEGAWATT * row.power_mw for row in given]
        terminals = np.unique(np.linspace(powers[:-1], powers[1:], 200))
        efficiency = np.interp(terminals, powers, [row.efficiency for row in given])
        at_shaft = terminals / efficiency**exponent
        return as_array(np.interp(shaft, at_shaft, terminals, left=np.nan, right=np.nan))
