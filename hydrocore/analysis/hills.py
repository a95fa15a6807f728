"""The hills of a campaign's model and prototype, from its performance points."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from hydrocore.analysis.model_hill import POSITIONS, ModelHill, fit_model_hill, hill_columns
from hydrocore.analysis.uncertainty import step_up_range
from hydrocore.fitting.best_of import BestOf
from hydrocore.fitting.cam import Cam
from hydrocore.fitting.hill_chart import HillChart
from hydrocore.physics.arrays import Array, Mask, as_array
from hydrocore.registry import HILL_TESTS
from hydrocore.schema.flags import with_flag
from hydrocore.schema.frames import Tables

# What leads from a model point to its prototype point, and to the other step-up methods.
_CONVERSION = ("n11_ratio", "q11_ratio", "step_up")
_NEAREST = 12
_SPREAD = ("step_up_below", "step_up_above")


@dataclass(frozen=True)
class Hills:
    """Both on cam, or with the best number of jets. `points` are the model's, as they were fitted.

    `cam` is None where there are no propeller curves. `prototype` is at the rated speed.
    """

    fitted: ModelHill
    prototype: HillChart
    points: pd.DataFrame
    at_best_speed: HillChart | None = None

    @property
    def running(self) -> HillChart:
        """The prototype at whichever of its speeds is best."""
        return self.at_best_speed or self.prototype

    @property
    def model(self) -> HillChart:
        return self.fitted.hill

    @property
    def cam(self) -> Cam | None:
        return self.fitted.cam

    @property
    def off_surface(self) -> Mask:
        return self.fitted.off_surface

    @property
    def scales(self) -> dict[str, HillChart]:
        return {"model": self.model, "prototype": self.prototype}

    def error(self, scale: str) -> float:
        """Cross-validated on measured points, which an envelope's own supports are not."""
        return (self.cam or self.scales[scale]).cross_validated_error

    def error_at(self, n11: float, q11: float) -> float:
        """The likely error (rms) of the efficiency at a place on the model's hill."""
        error = self.cam.error(n11, q11) if self.cam else float(self.model.error(n11, q11))
        # The prototype's region may reach a little past the model's.
        return error if np.isfinite(error) else self.error("model")

    def keys_near(self, n11: float, q11: float) -> list[str]:
        """The points that the model's hill mostly rests on at this place."""
        points = self.points[~self.off_surface]
        offsets = as_array(points[["n11", "q11"]]) / [n11, q11] - 1
        distances = np.hypot(*(offsets / np.maximum(np.ptp(offsets, axis=0), 0.1)).T)
        nearest = np.argsort(distances.round(6), kind="stable")[:_NEAREST]
        return list(points["point_key"].iloc[nearest])


def working_points(tables: Tables, operation: str, tests: Sequence[str] = HILL_TESTS) -> Mask:
    """The rows of both tables of points in which the machine does its job."""
    points = tables["model_points"]
    working = (
        (points["mode"] == operation) & (points["efficiency"] > 0) & points["test"].isin(tests)
    )
    return np.asarray(working & (tables["prototype_points"]["efficiency"] > 0).to_numpy())


def flagged_off_surface(tables: Tables, keys: Collection[str]) -> dict[str, pd.DataFrame]:
    """Both tables of points with the flag on the given points; nothing if there are none."""
    flagged = {}
    for name in ("model_points", "prototype_points") if len(keys) else ():
        points = tables[name]
        flags = with_flag(points["flags"], "off_surface", points["point_key"].isin(keys))
        flagged[name] = points.assign(flags=flags)
    return flagged


def fit_hills(tables: Tables, max_opening: float | None = None) -> Hills:
    """Raises InputError, with the reason, where the points give no hill."""
    rows = working_points(tables, "turbine")
    model, prototype = tables["model_points"][rows], tables["prototype_points"][rows]
    low, high = step_up_range(tables, model["point_key"])
    efficiency = as_array(prototype["efficiency"])
    columns = hill_columns(model).assign(
        n11_ratio=as_array(prototype["n11"] / model["n11"]),
        q11_ratio=as_array(prototype["q11"] / model["q11"]),
        step_up=efficiency - as_array(model["efficiency"]),
        step_up_below=efficiency - low,
        step_up_above=high - efficiency,
    )
    fitted = fit_model_hill(columns, max_opening)
    if fitted.cam:
        return Hills(fitted, _prototype_hill(fitted.cam.supports, fitted.hill), model)
    parts = [
        _prototype_hill(columns.iloc[rows[~chart.off_surface]], chart)
        for chart, rows in fitted.charts
    ]
    return Hills(fitted, parts[0] if len(parts) == 1 else BestOf(parts, max_opening), model)


def converted(points: pd.DataFrame) -> tuple[Array, Array, Array]:
    """n11, Q11 and efficiency of the prototype, for points that carry their conversion."""
    return (
        as_array(points["n11"] * points["n11_ratio"]),
        as_array(points["q11"] * points["q11_ratio"]),
        as_array(points["efficiency"] + points["step_up"]),
    )


def _prototype_hill(points: pd.DataFrame, model: HillChart) -> HillChart:
    hill = HillChart.through_smoothed(*converted(points), like=model)
    for name in points.columns.intersection([*POSITIONS, *_CONVERSION, *_SPREAD]):
        hill.add(name, points[name])
    return hill
