"""The test rig: it sets the points of a plan, and reads its instruments with scatter."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from hydrocore.campaign.machine import Model
from hydrocore.physics import water
from hydrocore.physics.arrays import Array
from hydrocore.physics.similarity import RAD_S_PER_RPM, mechanical_power, unit_scales

# Standard deviations of a point's readings, as fractions. They give 0.04 point of efficiency.
_SCATTER = {"speed": 0.00005, "discharge": 0.0003, "head": 0.0002, "torque": 0.00025}
_BAROMETER_PA = 97_400.0
_FIRST_DAY = pd.Timestamp("2025-03-03 08:00:00")
_POINTS_A_DAY = 84


class Rig:
    """`scatter` scales every random error; with 0 the readings are exact."""

    def __init__(self, model: Model, head: float, seed: int, scatter: float = 1.0) -> None:
        self._model, self._head, self._scatter = model, head, scatter
        # NumPy keeps this generator's stream the same from release to release.
        self._random = np.random.RandomState(seed)
        self._points_measured = 0

    def measure(self, plan: pd.DataFrame) -> pd.DataFrame:
        """The plan's columns and every channel, in SI units and rpm, one row a point."""
        number = self._points_measured + np.arange(len(plan))
        self._points_measured += len(plan)
        head = plan["head"] if "head" in plan else self._head * (1 + self.noise(0.003, plan))
        readings = self._read(plan.assign(head=head, water_temperature=_temperature(number)))
        return readings.assign(point=number + 1, time=_clock(number))

    def record(self, plan: pd.DataFrame, hold_s: float, rate_hz: float) -> pd.DataFrame:
        """Raw samples: each point is held for a while, and the rig then moves to the next."""
        move_s = 0.25 * hold_s
        time = np.arange(0, len(plan) * (hold_s + move_s) - move_s, 1 / rate_hz)
        passed, since = np.divmod(time, hold_s + move_s)
        moved = np.clip((since - hold_s) / move_s, 0, 1)
        position = passed + np.sin(np.pi / 2 * moved) ** 2
        samples = pd.DataFrame(
            {name: np.interp(position, np.arange(len(plan)), plan[name]) for name in plan}
        )
        samples = samples.assign(head=self._head, water_temperature=20.4 + time / 4000)
        return self._read(samples, noise=5.0).assign(time=time)

    def calibrate(self, references: Iterable[float], gain: float) -> pd.DataFrame:
        """The readings of a linear sensor, for which the reference is `gain` times the reading."""
        table = pd.DataFrame({"reference": list(references)}, dtype=float)
        scatter = self.noise(0.0005 * table["reference"].abs().max(), table)
        return table.assign(reading=(table["reference"] + scatter) / gain)

    def _read(self, plan: pd.DataFrame, noise: float = 1.0) -> pd.DataFrame:
        gravity = self._model.gravity
        density = water.density(plan["water_temperature"])
        scales = unit_scales(self._model.diameter_m, plan["head"], gravity, density)
        readings = plan.assign(speed=plan["n11"] * scales.n11, discharge=plan["q11"] * scales.q11)
        if "t11" in plan:
            readings["torque"] = plan["t11"] * scales.t11
        else:
            hydraulic = density * gravity * readings["discharge"] * plan["head"]
            power = hydraulic * plan["efficiency"] ** np.sign(plan["q11"])
            readings["torque"] = power / (readings["speed"] * RAD_S_PER_RPM)
        for channel, scatter in _SCATTER.items():
            readings[channel] *= 1 + self.noise(noise * scatter, plan)
        if "sigma" in plan:
            readings["sigma"] *= 1 + self.noise(0.002, plan)
        return self._with_pressures(self._with_derived_values(readings, density), density)

    def _with_derived_values(self, readings: pd.DataFrame, density: Array) -> pd.DataFrame:
        """What the rig's own computer works out, and the torque that the bearings take."""
        gravity = self._model.gravity
        scales = unit_scales(self._model.diameter_m, readings["head"], gravity, density)
        power = mechanical_power(readings["speed"], readings["torque"])
        hydraulic = density * gravity * readings["discharge"] * readings["head"]
        friction = 0.6 + 0.0007 * readings["speed"].abs()
        return readings.assign(
            power=power,
            efficiency=(power / hydraulic) ** np.sign(readings["discharge"]),
            specific_energy=gravity * readings["head"],
            friction_torque=friction,
            shaft_torque=readings["torque"] - friction * np.sign(readings["speed"]),
            n_ed=readings["speed"] / scales.n_ed,
            q_ed=readings["discharge"] / scales.q_ed,
            t_ed=readings["torque"] / scales.t_ed,
            npsh=readings["head"] * readings.get("sigma", np.nan),
        )

    def _with_pressures(self, readings: pd.DataFrame, density: Array) -> pd.DataFrame:
        """Gauge pressures at the measuring sections, where the campaign describes those."""
        model = self._model
        if model.inlet_area_m2 is None or model.outlet_area_m2 is None:
            return readings
        inlet_level, outlet_level = model.inlet_level_m or 0.0, model.outlet_level_m or 0.0
        inlet_velocity_head, outlet_velocity_head = (
            (readings["discharge"] / area) ** 2 / (2 * model.gravity)
            for area in (model.inlet_area_m2, model.outlet_area_m2)
        )
        weight = density * model.gravity
        static_head = readings["head"] - inlet_velocity_head + outlet_velocity_head
        differential = weight * (static_head - inlet_level + outlet_level)
        # Outside a cavitation test the tailwater tank is held well above the vapour pressure.
        npsh = readings["npsh"].fillna(14.0)
        suction = npsh - outlet_velocity_head + (model.reference_level_m or 0.0) - outlet_level
        absolute = weight * suction + water.vapour_pressure(readings["water_temperature"])
        return readings.assign(
            differential_pressure=differential,
            inlet_pressure=absolute - _BAROMETER_PA + differential,
            outlet_pressure=absolute - _BAROMETER_PA,
            barometric_pressure=_BAROMETER_PA,
        )

    def noise(self, deviation: float, plan: pd.DataFrame) -> Array:
        return self._random.normal(0.0, self._scatter * deviation, len(plan))


def misread(readings: pd.DataFrame, row: int, **factors: float) -> None:
    """Spoil one row: multiply the named channels by their factors."""
    for channel, factor in factors.items():
        readings[channel] *= np.where(readings.index == row, factor, 1.0)


def _clock(number: np.ndarray) -> pd.DatetimeIndex:
    day, of_day = np.divmod(number, _POINTS_A_DAY)
    return pd.DatetimeIndex(_FIRST_DAY + pd.to_timedelta(day * 86_400 + of_day * 307, unit="s"))


def _temperature(number: np.ndarray) -> Array:
    """The loop warms through the day, and cools overnight."""
    day, of_day = np.divmod(number, _POINTS_A_DAY)
    return np.round(19.2 + 0.2 * day + 1.6 * of_day / _POINTS_A_DAY, 1)
