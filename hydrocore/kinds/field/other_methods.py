"""The prediction at the site's points by each step-up method, without fitting its hill.

Another method moves each model point to a slightly different head and power, and gives it another
efficiency. So its prediction is the campaign's own, read that much aside, plus the other step-up.
"""

from typing import Any

import numpy as np
import pandas as pd

from hydrocore.analysis.hills import working_points
from hydrocore.analysis.optimum import Optima
from hydrocore.analysis.step_up_case import case_of, shift_of
from hydrocore.kinds.field.prediction import Prediction
from hydrocore.physics.arrays import Array, as_array
from hydrocore.physics.machines import Operation
from hydrocore.physics.step_up import METHODS, Case, step_up

_STEP = 0.01  # in the logarithm of head and of power, about as far as the methods differ
_ROUNDS = 5


def by_each_method(
    points: pd.DataFrame, read: pd.DataFrame, operation: Operation, prediction: Prediction
) -> pd.DataFrame:
    """A column for each method that suits. `read` is the prediction by the campaign's own."""
    campaign = prediction.campaign
    case = _model_points(read, operation, prediction)
    own = step_up(campaign.step_up.method, case)
    own_shift = shift_of(case, own, campaign)[0]
    by_head, by_power = _sensitivities(points, as_array(read["efficiency"]), prediction)
    predicted = {}
    for name, method in METHODS.items():
        if not method.obstacle(campaign.machine.type, operation, case.options):
            other = step_up(name, case)
            shift = shift_of(case, other, campaign)[0]
            predicted[name] = (
                as_array(read["efficiency"])
                + (other.efficiency - own.efficiency)
                + _change(by_head, np.log(own_shift.head / shift.head))
                + _change(by_power, np.log(own_shift.power / shift.power))
            )
    return pd.DataFrame(predicted, points.index)


def _model_points(read: pd.DataFrame, operation: Operation, prediction: Prediction) -> Case:
    """The points of the model that the campaign's step-up converts to those that were read."""
    campaign, tables = prediction.campaign, prediction.so_far.tables
    optima = prediction.so_far.find(Optima) or Optima()
    measured = tables["model_points"][working_points(tables, operation)]
    gravity = (campaign.model.gravity / campaign.prototype.gravity) ** 0.5
    model = read
    for _ in range(_ROUNDS):
        case = case_of(_as_tested(model, measured), campaign, operation, optima)
        result = step_up(campaign.step_up.method, case)
        shift = shift_of(case, result, campaign)[0]
        model = read.assign(
            efficiency=read["efficiency"] - (result.efficiency - case.efficiency),
            n11=read["n11"] * gravity * shift.head**0.5,
            q11=read["q11"] * gravity * shift.head**0.5 / shift.discharge,
        )
    return case


def _as_tested(points: pd.DataFrame, measured: pd.DataFrame) -> pd.DataFrame:
    """With the rig's head and Reynolds number. Each is a power of n11 at one head or one speed."""
    places, rig = ["n11", "q11"], ["head_m", "reynolds"]
    known, wanted = (np.log(np.abs(as_array(each[places]))) for each in (measured, points))
    values, middle = np.log(np.abs(as_array(measured[rig]))), known.mean(axis=0)
    powers = np.linalg.lstsq(known - middle, values - values.mean(axis=0), rcond=1e-2)[0]
    head, reynolds = np.exp(values.mean(axis=0) + (wanted - middle) @ powers).T
    return points.assign(head_m=head, reynolds=reynolds)


def _sensitivities(points: pd.DataFrame, at: Array, prediction: Prediction) -> Array:
    """For head and then power: each point's change of efficiency a step down, and a step up."""
    factors = np.exp([-_STEP, _STEP])
    aside: list[list[Any]] = [
        [
            [prediction.near(point, head_factor=factor)["efficiency"][0] for factor in factors],
            prediction.near(point, power_factors=factors)["efficiency"],
        ]
        for point in points.to_dict("records")
    ]
    return as_array(aside).transpose(1, 2, 0) - at


def _change(steps: Array, log_factor: Array) -> Array:
    """By a parabola, or by a line at the edge of the measured region."""
    down, up = np.nan_to_num(np.where(np.isnan(steps), -steps[::-1], steps))
    x = log_factor / _STEP
    return as_array(x * (up - down) / 2 + x**2 * (up + down) / 2)
