"""The physical quantities of a log's points, from whichever channels it has."""

from functools import cached_property

import numpy as np
import pandas as pd

from hydrocore.campaign.logs import Log
from hydrocore.campaign.machine import Model
from hydrocore.campaign.sufficiency import Routes, routes_of
from hydrocore.physics import similarity, water
from hydrocore.physics.arrays import Array, as_array
from hydrocore.physics.cavitation import npsh
from hydrocore.physics.operating_point import net_head

_NEGATIVE_AS_PUMP = {"speed", "discharge", "power", "n11", "q11", "p11", "n_ed", "q_ed"}
_POSITIVE_AS_PUMP = {"torque", "t11", "t_ed"}


class Quantities:
    """Each quantity of a log's points, by the route that its channels allow."""

    def __init__(self, readings: pd.DataFrame, log: Log, model: Model) -> None:
        self.readings, self.log, self.model = readings, log, model
        self.routes: Routes = routes_of(log, model)

    def channel(self, name: str) -> Array:
        values = as_array(self.readings[name])
        if self.log.operation == "pump" and name in _NEGATIVE_AS_PUMP:
            return 0.0 - np.abs(values)
        if self.log.operation == "pump" and name in _POSITIVE_AS_PUMP:
            return np.abs(values)
        return values

    def constant(self, value: float | None) -> Array:
        return np.full(len(self.readings), np.nan if value is None else value)

    def scaled(self, name: str) -> Array:
        """A channel in dimensional terms, whether it is logged so or as a unit value."""
        if name in ("speed", "discharge", "torque", "power"):
            return self.channel(name)
        scales = similarity.unit_scales(
            self.model.diameter_m, self.head, self.model.gravity, self.density
        )
        return self.channel(name) * as_array(getattr(scales, name))

    @cached_property
    def temperature(self) -> Array:
        stated = self.constant(self.model.water_temperature_c)
        if "water_temperature" not in self.log.columns:
            return stated
        logged = self.channel("water_temperature")
        return np.where(np.isnan(logged), stated, logged)

    def absolute_pressure(self, name: str) -> Array | None:
        if name not in self.log.columns:
            return None
        if self.model.absolute_pressures:
            return self.channel(name)
        if "barometric_pressure" in self.log.columns:
            return self.channel(name) + self.channel("barometric_pressure")
        return None

    @cached_property
    def density(self) -> Array:
        """The mean of the two sections where both absolute pressures are known."""
        inlet, outlet = map(self.absolute_pressure, ("inlet_pressure", "outlet_pressure"))
        if inlet is None or outlet is None:
            return water.density(self.temperature)
        mean = (inlet + outlet) / 2
        known = np.where(np.isfinite(mean), mean, water.ATMOSPHERIC_PRESSURE)
        return water.density(self.temperature, known)

    @cached_property
    def head(self) -> Array:
        gravity = self.model.gravity
        at_one_metre = similarity.unit_scales(self.model.diameter_m, 1.0, gravity, self.density)
        match self.routes.head:
            case ("head",):
                return self.channel("head")
            case ("specific_energy",):
                return self.channel("specific_energy") / gravity
            case ("differential_pressure",):
                return self._head_from(self.channel("differential_pressure"))
            case ("inlet_pressure", "outlet_pressure"):
                inlet, outlet = self.channel("inlet_pressure"), self.channel("outlet_pressure")
                return self._head_from(inlet - outlet)
            case (unit_value, measured):
                per_root_head = self.channel(unit_value) * getattr(at_one_metre, unit_value)
                return as_array((self.channel(measured) / per_root_head) ** 2)
            case ("efficiency", *_):
                return self._hydraulic_power / (self.density * gravity * self.discharge)
        return self.constant(self.model.test_head_m)

    def _head_from(self, pressure_difference: Array) -> Array:
        model = self.model
        inlet, outlet = map(self._velocity, (model.inlet_area_m2, model.outlet_area_m2))
        high, low = model.inlet_level_m, model.outlet_level_m
        levels = (0.0, 0.0) if high is None or low is None or self.reads_levels else (high, low)
        return net_head(pressure_difference, self.density, model.gravity, inlet, outlet, *levels)

    @property
    def reads_levels(self) -> bool:
        """A differential transducer with water-filled lines has the level term in its reading."""
        is_differential = self.routes.head == ("differential_pressure",)
        return is_differential and bool(self.model.differential_includes_levels)

    def _velocity(self, area: float | None) -> Array:
        return self.constant(0.0) if area is None else self.discharge / area

    @cached_property
    def speed(self) -> Array:
        assert self.routes.speed
        if self.routes.speed == ("power", "torque"):
            return self.channel("power") / self.channel("torque") / similarity.RAD_S_PER_RPM
        return self.scaled(self.routes.speed[0])

    @cached_property
    def discharge(self) -> Array:
        assert self.routes.discharge
        if self.routes.discharge == ("efficiency",):
            return self._hydraulic_power / (self.density * self.model.gravity * self.head)
        return self.scaled(self.routes.discharge[0])

    @property
    def _hydraulic_power(self) -> Array:
        """From the logged efficiency and the mechanical power."""
        efficiency = self.channel("efficiency")
        pumping = (self.power < 0) & (efficiency >= 0)
        return np.where(pumping, self.power * efficiency, self.power / efficiency)

    @cached_property
    def torque(self) -> Array:
        angular_speed = self.speed * similarity.RAD_S_PER_RPM
        match self.routes.power:
            case ("torque" | "t11" | "t_ed" as name,):
                torque = self.scaled(name)
            case ("power" | "p11" as name,):
                torque = self.scaled(name) / angular_speed
            case ("efficiency",):
                hydraulic = self.density * self.model.gravity * self.head * self.discharge
                efficiency = self.channel("efficiency")
                power = np.where(hydraulic < 0, hydraulic / efficiency, hydraulic * efficiency)
                torque = power / angular_speed
            case None:
                torque = self.constant(None)
            case _:
                torque = self.constant(0.0)
        if "friction_torque" not in self.log.columns:
            return torque
        # Friction opposes the rotation: it is added for a turbine and subtracted for a pump.
        return as_array(torque + np.sign(self.speed) * np.abs(self.channel("friction_torque")))

    @cached_property
    def power(self) -> Array:
        # At standstill a logged power gives no torque, but the power itself is known.
        power = similarity.mechanical_power(self.speed, self.torque)
        return np.where(self.speed == 0, 0.0, power)

    @cached_property
    def npsh(self) -> Array:
        match self.routes.sigma:
            case None:
                return self.constant(None)
            case ("sigma",):
                return self.channel("sigma") * self.head
            case ("npsh",):
                return self.channel("npsh")
        model, pressure = self.model, self.absolute_pressure("outlet_pressure")
        assert pressure is not None
        reference, section = model.reference_level_m, model.outlet_level_m
        return npsh(
            pressure,
            water.vapour_pressure(self.temperature),
            self.density,
            model.gravity,
            self._velocity(model.outlet_area_m2),
            0.0 if reference is None or section is None else reference - section,
        )

    @property
    def sigma(self) -> Array:
        return self.channel("sigma") if self.routes.sigma == ("sigma",) else self.npsh / self.head

    @property
    def power_mismatch(self) -> Array:
        """Logged power against 2πnT, where the log has all three."""
        if not {"speed", "torque", "power"} <= set(self.log.columns):
            return self.constant(None)
        at_coupling = similarity.mechanical_power(self.speed, self.channel("torque"))
        logged = self.channel("power")
        # The rig may have logged its power with or without the friction torque.
        return np.fmin(np.abs(logged / at_coupling - 1), np.abs(logged / self.power - 1))
