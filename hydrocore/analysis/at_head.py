"""The prototype as a turbine at one head."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from hydrocore.analysis.plant import Plant
from hydrocore.declarations.section import PowerAt
from hydrocore.fitting.hill_chart import HillChart
from hydrocore.physics.arrays import Array, ArrayLike, Mask, as_array

_PROBES = 301
_SAMPLES = 121
_JUMP = 5e-4
_AT_THE_LIMIT = 0.995  # of the greatest opening, as the edge of the region cuts corners


@dataclass(frozen=True)
class AtHead:
    """A cut through the prototype's hill. Points on it are named by their Q11, NaN for none.

    `n11` is that of the rated speed, also where the hill chooses another.
    """

    hill: HillChart
    plant: Plant = field(repr=False)
    head: float
    max_opening: float | None = None
    max_discharge: float | None = None

    @cached_property
    def n11(self) -> float:
        return float(self.plant.n11(self.head))

    @cached_property
    def stretches(self) -> list[Array]:
        """Rising Q11 through each stretch that is measured and within the machine's limits."""
        spans = spans_where(self._is_reachable, self.hill.q11_range)
        return [np.linspace(low, high, _SAMPLES) for low, high in spans]

    def power(self, q11: ArrayLike, place: PowerAt) -> Array:
        hydraulic = self.plant.hydraulic_power(self.plant.discharge(q11, self.head), self.head)
        return self.plant.output(hydraulic * self.hill.efficiency(self.n11, q11), place)

    def at_discharge(self, discharge: float) -> float:
        q11 = discharge / self.plant.discharge([1.0], self.head)
        return float(q11[0]) if self._is_reachable(q11)[0] else np.nan

    def at_power(self, powers: ArrayLike, place: PowerAt) -> Array:
        """The least discharge that gives each power, in W.

        Past the peak of power the same output comes again with more water. No governor runs there.
        """
        wanted = np.atleast_1d(as_array(powers))
        found = np.full(len(wanted), np.nan)
        for q11 in self.stretches:
            power = self.power(q11, place)
            crosses = (power[:-1] <= wanted[:, None]) & (wanted[:, None] <= power[1:])
            new = crosses.any(axis=1) & np.isnan(found)
            step = crosses.argmax(axis=1)[new]
            slope = np.diff(q11)[step] / np.diff(power)[step]
            guess = q11[step] + slope * (wanted[new] - power[step])
            guess += slope * np.nan_to_num(wanted[new] - self.power(guess, place))
            found[new] = np.clip(guess, q11[step], q11[step + 1])
        # Power jumps where a better speed or number of jets begins to be measured.
        if len(self.hill.parts) > 1:
            found[np.abs(self.power(found, place) / wanted - 1) > _JUMP] = np.nan
        return found

    def for_power(self, power: float, place: PowerAt) -> tuple["AtHead", float]:
        """The point of one power, and its cut. In a jump, that is of one part of the hill."""
        if np.isfinite(q11 := self.at_power(power, place)[0]) or len(self.hill.parts) == 1:
            return self, q11
        cuts = (replace(self, hill=part) for part in self.hill.parts)
        found = [(cut, cut.at_power(power, place)[0]) for cut in cuts]
        return min([(self, q11), *found], key=lambda each: np.nan_to_num(each[1], nan=np.inf))

    def greatest(self, place: PowerAt) -> tuple[float, str]:
        """The point of greatest power, and what keeps it from being greater."""
        q11 = np.concatenate([[], *self.stretches])
        power = self.power(q11, place)
        if not np.isfinite(power).any():
            return np.nan, "generator_table" if len(q11) else "measured_region"
        top = int(np.nanargmax(power))
        if top % _SAMPLES == _SAMPLES - 1:
            return float(q11[top]), self.limit_at(q11[top])
        if top % _SAMPLES == 0:
            return float(q11[top]), "measured_region"
        around = np.linspace(q11[top - 1], q11[top + 1], _SAMPLES)
        limit = "power_peak" if np.isfinite(power[top + 1]) else "generator_table"
        peak = float(around[np.nanargmax(self.power(around, place))])
        # Power also peaks where a limit forces the machine off its best speed.
        is_forced = self.plant.prototype.has_variable_speed and (
            self.is_speed_on_edge(peak) or self.limit_at(peak) == "max_opening"
        )
        return peak, self.limit_at(peak) if is_forced else limit

    def is_speed_on_edge(self, q11: float) -> bool:
        """Whether a speed that was not measured may be better here."""
        return bool(self.hill.value("is_on_edge", self.n11, q11) > 0)

    def columns(self, q11: ArrayLike, place: PowerAt) -> dict[str, Array]:
        """The figures of the given points, under the names of the operating table."""
        q11 = as_array(q11)
        discharge = self.plant.discharge(q11, self.head)
        hydraulic = self.plant.hydraulic_power(discharge, self.head)
        efficiency = self.hill.efficiency(self.n11, q11)
        power = self.plant.output(hydraulic * efficiency, place)
        rated = self.plant.prototype.speed_rpm
        speed = np.nan_to_num(self.hill.value("speed", self.n11, q11), nan=rated)
        return {
            "speed_rpm": speed,
            "head_m": np.full(q11.shape, self.head),
            "power_w": power,
            "efficiency": power / hydraulic,
            "discharge_m3_s": discharge,
            "opening": self.hill.opening(self.n11, q11),
            "blade_angle_deg": self.hill.blade_angle(self.n11, q11),
            "jets": self.hill.value("jets", self.n11, q11),
            "n11": self.n11 * (speed / rated),
            "q11": q11,
            "runner_power_w": hydraulic * efficiency,
            "hydraulic_efficiency": efficiency,
        }

    def _is_reachable(self, q11: Array) -> Mask:
        reachable = self.hill.covers(self.n11, q11)
        if self.max_opening is not None:
            reachable &= ~(self.hill.opening(self.n11, q11) > self.max_opening)
        if self.max_discharge is not None:
            reachable &= self.plant.discharge(q11, self.head) <= self.max_discharge
        return reachable

    def limit_at(self, q11: float) -> str:
        if self.hill.opening(self.n11, q11) >= _AT_THE_LIMIT * (self.max_opening or np.inf):
            return "measured_region" if self.is_speed_on_edge(q11) else "max_opening"
        if self.plant.discharge(q11, self.head) >= 0.9999 * (self.max_discharge or np.inf):
            return "max_discharge"
        return "measured_region"


def spans_where(holds: Callable[[Array], Mask], limits: tuple[float, float]) -> Array:
    """The start and end of each run of positive values, about `limits`, for which `holds`."""
    probes = np.linspace(0.99 * limits[0], 1.01 * limits[1], _PROBES)
    changes = np.flatnonzero(np.diff(np.pad(holds(probes), 1))).reshape(-1, 2)
    inner = probes[(changes - np.array([0, 1])).astype(int)].ravel()
    step = np.tile([-1.0, 1.0], len(changes)) * (probes[1] - probes[0])
    for _ in range(2):
        step /= 32
        trials = inner[:, None] + step[:, None] * np.arange(1, 32)
        inner += step * holds(trials.ravel()).reshape(trials.shape).cumprod(axis=1).sum(axis=1)
    spans = inner.reshape(-1, 2)
    return as_array(spans[spans[:, 1] > spans[:, 0]])
