"""The prediction by any step-up method and at any speed, without fitting its own hill.

Such a step-up moves each model point to a slightly different head and power, and gives it another
efficiency. So its prediction is the campaign's own, read that much aside, plus the other step-up.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from hydrocore.analysis.hills import working_points
from hydrocore.analysis.optimum import Optima
from hydrocore.analysis.step_up_case import shift_of
from hydrocore.kinds.field.aside import Place, reader_aside
from hydrocore.kinds.field.prediction import Prediction
from hydrocore.physics.arrays import Array, as_array
from hydrocore.physics.corresponding_points import Shift
from hydrocore.physics.machines import OPERATIONS, Operation
from hydrocore.physics.step_up import METHODS, Case, ModelPoints, step_up

_SPEED_STEP = 0.01  # in its logarithm; half of it moves a step-up by under 0.005 point
_MOST_ROUNDS, _SETTLED = 30, 1e-7


def predict(points: pd.DataFrame, prediction: Prediction) -> pd.DataFrame:
    """The figures that are read for each point, and as `predicted` its efficiency at its speed."""
    read = prediction.of(points)
    read["predicted"], method = read["efficiency"], prediction.campaign.step_up.method
    is_aside = _speeds(points, prediction) != prediction.campaign.prototype.speed_rpm
    if len(aside := points[is_aside & read["efficiency"].notna()]):
        read.loc[aside.index, "predicted"] = by_method(aside, read, prediction, [method])[0][method]
    return read


def by_method(
    points: pd.DataFrame, read: pd.DataFrame, prediction: Prediction, methods: Iterable[str]
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The efficiency at points that were read, and whether it lies in the measured region.

    Both have a column for each of the methods that suits all the points.
    """
    efficiencies, inside = [], []
    for operation, speed, own in _alike(points, prediction):
        conversion = _Conversion(own, read.loc[own.index], operation, prediction)
        found = {name: conversion.by(name, speed) for name in filter(conversion.suits, methods)}
        efficiencies.append(pd.DataFrame({n: at.efficiency for n, at in found.items()}, own.index))
        inside.append(pd.DataFrame({n: at.is_measured for n, at in found.items()}, own.index))
    return pd.concat(efficiencies, join="inner"), pd.concat(inside, join="inner")


def _speeds(points: pd.DataFrame, prediction: Prediction) -> "pd.Series[float]":
    """In steps from the rated one."""
    rated = prediction.campaign.prototype.speed_rpm
    steps = np.rint(np.log(as_array(points["speed_rpm"].abs()) / rated) / _SPEED_STEP)
    return pd.Series(rated * np.exp(_SPEED_STEP * steps), points.index)


def _alike(
    points: pd.DataFrame, prediction: Prediction
) -> Iterator[tuple[Operation, float, pd.DataFrame]]:
    speeds = _speeds(points, prediction)
    for operation in OPERATIONS:
        is_own = points["operation"] == operation
        for speed in speeds[is_own].unique():
            yield operation, speed, points[is_own & (speeds == speed)]


class _Conversion:
    """From the campaign's own prototype back to the model, and from there by another step-up."""

    def __init__(
        self, points: pd.DataFrame, read: pd.DataFrame, operation: Operation, prediction: Prediction
    ) -> None:
        self._campaign = campaign = prediction.campaign
        self._read_aside = reader_aside(points, read, operation, prediction)
        self._scaling, self._options = campaign.scaling(operation), campaign.step_up_options()
        optima, tables = prediction.so_far.find(Optima) or Optima(), prediction.so_far.tables
        self._optimum = optima[operation].as_points()
        # The rig's head and Reynolds number are powers of n11, at one test head or at one speed.
        measured = tables["model_points"][working_points(tables, operation)]
        logs = np.log(np.abs(as_array(measured[["n11", "q11", "head_m", "reynolds"]])))
        self._middle = logs.mean(axis=0)
        places, rig = np.hsplit(logs - self._middle, 2)
        self._powers = np.linalg.lstsq(places, rig, rcond=1e-2)[0]

    def suits(self, method: str) -> bool:
        scaling = self._scaling
        return not METHODS[method].obstacle(scaling.machine, scaling.operation, self._options)

    def by(self, method: str, speed_rpm: float) -> Place:
        """The model point depends on the shifts, and they on it, so the two are iterated."""
        campaign, scaling = self._campaign, replace(self._scaling, prototype_speed_rpm=speed_rpm)
        one = as_array(1.0)
        own, other, gain, before = Shift(one, one, one), Shift(one, one, one), 0 * one, np.nan * one
        for _ in range(_MOST_ROUNDS):
            place = self._read_aside(own.head / other.head, own.power / other.power)
            rated = self._model_case(place, gain, own)
            case = replace(rated, scaling=scaling)
            by_own, by_other = step_up(campaign.step_up.method, rated), step_up(method, case)
            own, other = shift_of(rated, by_own, campaign)[0], shift_of(case, by_other, campaign)[0]
            gain = by_own.efficiency - rated.efficiency
            if np.abs(by_other.efficiency - before).max() < _SETTLED:
                break
            before = by_other.efficiency
        return place._replace(efficiency=place.efficiency + by_other.efficiency - by_own.efficiency)

    def _model_case(self, place: Place, gain: Array, shift: Shift) -> Case:
        scale = (shift.head * self._scaling.model_gravity / self._scaling.prototype_gravity) ** 0.5
        n11, q11 = place.n11 * scale, place.q11 * scale / shift.discharge
        offsets = np.log(np.column_stack([n11, q11])) - self._middle[:2]
        head, reynolds = np.exp(self._middle[2:] + offsets @ self._powers).T
        points = ModelPoints(np.clip(place.efficiency - gain, 0.01, 1), n11, q11, head, reynolds)
        return Case(points, self._scaling, self._optimum, self._options)
