"""The answers behind `Dataset.performance` and `Dataset.energy`."""

import os
import warnings
from functools import cached_property
from typing import Any, get_args

import numpy as np
import pandas as pd

from hydrocore.analysis.plant import MEGAWATT, Plant
from hydrocore.declarations.section import PowerAt
from hydrocore.errors import HydrocoreWarning, InputError
from hydrocore.physics.arrays import Array, ArrayLike, as_array
from hydrocore.physics.machines import OPERATIONS
from hydrocore.questions.dispatch import Dispatcher
from hydrocore.questions.flows_file import FlowsOptions, read_flows
from hydrocore.questions.refit import Refit
from hydrocore.questions.turbine import Columns, Turbine
from hydrocore.store.dataset import Dataset

_MOST_QUESTIONS = 20_000_000
_MOST_UNITS = 50
_AT_ONCE = 65_536  # small enough to stay in the processor's cache


class Machine:
    def __init__(self, dataset: Dataset) -> None:
        self._refit = Refit(dataset)
        self._plant = Plant(self._refit.campaign.prototype)

    @cached_property
    def _turbine(self) -> Turbine:
        limit = self._refit.campaign.characteristics.max_opening
        return Turbine(self._refit.running, self._plant, limit)

    def performance(
        self,
        head_m: ArrayLike,
        power_mw: ArrayLike | None,
        discharge_m3_s: ArrayLike | None,
        operation: str | None,
        power_at: str | None,
    ) -> pd.DataFrame:
        place = self.place(power_at)
        given = {"power_mw": power_mw, "discharge_m3_s": discharge_m3_s}
        loads = {name: values for name, values in given.items() if values is not None}
        operation = operation or ("turbine" if loads else "pump")
        if operation not in OPERATIONS:
            raise InputError(f'operation is "{operation}". Give "turbine" or "pump".')
        if operation == "pump" and loads:
            raise InputError("The head alone sets a pump's point: give no power or discharge.")
        if operation == "turbine" and len(loads) != 1:
            raise InputError("Give either power_mw or discharge_m3_s.")
        (head, *load), index = _flattened(head_m=head_m, **loads)

        def answer(rows: slice) -> Columns:
            at = _usable(head[rows])
            if not load:
                return self._as_pump(at, place)
            if power_mw is None:
                return self._turbine.at_discharge(at, load[0][rows], place)
            return self._turbine.at_power(at, MEGAWATT * load[0][rows], place)

        with np.errstate(all="ignore"):
            parts = [answer(slice(n, n + _AT_ONCE)) for n in range(0, max(len(head), 1), _AT_ONCE)]
        columns = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
        table = pd.DataFrame(columns | {"head_m": head}, index)
        table.attrs["power_at"] = place
        return table

    def energy(
        self,
        head_m: ArrayLike | None,
        discharge_m3_s: ArrayLike | None,
        hours: ArrayLike | None,
        units: int,
        power_at: str | None,
        flows: str | os.PathLike[str] | None,
    ) -> pd.DataFrame:
        remarks: list[str] = []
        if flows is not None:
            if any(each is not None for each in (head_m, discharge_m3_s, hours)):
                raise InputError(
                    "Give either a file of flows, or head_m, discharge_m3_s and hours."
                )
            steps, remarks = read_flows(flows, FlowsOptions())
            head_m, discharge_m3_s, hours = (
                steps[n] for n in ("head_m", "discharge_m3_s", "hours")
            )
        if head_m is None or discharge_m3_s is None or hours is None:
            raise InputError("Give head_m, discharge_m3_s and hours, or a file of flows.")
        table, more = self.steps(head_m, discharge_m3_s, hours, units, power_at)
        for remark in remarks + more:
            warnings.warn(remark, HydrocoreWarning, stacklevel=3)
        return table

    def steps(
        self,
        head_m: ArrayLike,
        discharge_m3_s: ArrayLike,
        hours: ArrayLike,
        units: int,
        power_at: str | None,
    ) -> tuple[pd.DataFrame, list[str]]:
        """A row for each step of time, and the warnings."""
        place = self.place(power_at)
        if (
            isinstance(units, bool)
            or not isinstance(units, int | np.integer)
            or not 0 < units <= _MOST_UNITS
        ):
            raise InputError(f"units is {units!r}. Give a whole number from 1 to {_MOST_UNITS}.")
        (head, available, length), index = _flattened(
            head_m=head_m, discharge_m3_s=discharge_m3_s, hours=hours
        )
        for name, wrong in (("discharge_m3_s", available < 0), ("hours", ~(length >= 0))):
            if wrong.any():
                raise InputError(
                    f"{name} must be zero or more, and is not at index {wrong.argmax()}."
                )
        with np.errstate(all="ignore"):
            running, discharge, power = Dispatcher(self._turbine, place).run(
                _usable(head), available, units
            )
            efficiency = power / self._plant.hydraulic_power(discharge, head)
        columns = {
            "head_m": head,
            "available_m3_s": available,
            "hours": length,
            "units_running": running,
            "discharge_m3_s": discharge,
            "spilled_m3_s": np.maximum(available - discharge, 0.0),
            "power_w": power,
            "efficiency": efficiency,
            "energy_mwh": power * length / MEGAWATT,
        }
        table = pd.DataFrame(columns, index)
        table.attrs["power_at"] = place
        is_blank = np.isnan(head) | np.isnan(available)
        highest, lowest = self._plant.head(self._refit.running.n11_range)
        unknown = {
            "have no head or no discharge": is_blank,
            f"lie outside the measured heads, {lowest:.4g} to {highest:.4g} m": np.isnan(power)
            & ~is_blank,
        }
        return table, [
            f"{rows.sum():,} of {len(rows):,} steps {why}. Their energy is NaN, not zero."
            for why, rows in unknown.items()
            if rows.any()
        ]

    def place(self, power_at: Any) -> PowerAt:
        campaign = self._refit.campaign
        if power_at is not None and power_at not in campaign.prototype.known_powers:
            known = ", ".join(campaign.prototype.known_powers)
            lacks = " as it has no losses beyond that" * (power_at in get_args(PowerAt))
            raise InputError(
                f'power_at is "{power_at}". {self._refit.dataset} knows only {known}{lacks}.'
            )
        return campaign.power_at(power_at)

    def _as_pump(self, head: Array, place: PowerAt) -> Columns:
        found = self._refit.pump.at(head, "discharge", "blade_angle_deg")
        hydraulic = self._plant.hydraulic_power(found["discharge"], head)
        power = self._plant.input(hydraulic / found["efficiency"], place)
        return {
            "head_m": head,
            "discharge_m3_s": found["discharge"],
            "power_w": power,
            "efficiency": hydraulic / power,
            "opening": found["opening"],
            "blade_angle_deg": found["blade_angle_deg"],
            "jets": np.nan * head,
            "hydraulic_efficiency": found["efficiency"],
            "speed_rpm": found["speed"],
        }


def _usable(head: Array) -> Array:
    return np.where((head > 0) & (head < np.inf), head, np.nan)


def _flattened(**given: ArrayLike) -> tuple[list[Array], pd.Index | None]:
    """Broadcast together, with the index of any Series among them."""
    names = " and ".join(given)
    try:
        arrays = [np.asarray(values) for values in given.values()]
        if any(values.dtype.kind in "mM" for values in arrays):
            raise TypeError("these are times")
        arrays = list(np.broadcast_arrays(*map(as_array, arrays)))
    except (TypeError, ValueError) as error:
        raise InputError(f"{names} must be numbers, or arrays that broadcast: {error}") from error
    if arrays[0].size > _MOST_QUESTIONS:
        raise InputError(f"{names} make {arrays[0].size:,} rows. The limit is {_MOST_QUESTIONS:,}.")
    indexes = [each.index for each in given.values() if isinstance(each, pd.Series)]
    if any(not each.equals(indexes[0]) for each in indexes):
        raise InputError(f"{names} are Series with different indexes. Align them first.")
    index = indexes[0] if indexes and len(indexes[0]) == arrays[0].size else None
    return [values.ravel() for values in arrays], index
