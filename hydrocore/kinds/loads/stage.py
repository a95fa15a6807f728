"""From the loads on the model to those on the prototype."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from hydrocore.analysis.hills import Hills
from hydrocore.campaign import Campaign
from hydrocore.kinds.loads import is_torque
from hydrocore.kinds.loads.greatest import greatest_loads
from hydrocore.physics.arrays import Array
from hydrocore.physics.loads import LOADS, load_scale
from hydrocore.results import Finding, Readings, Results
from hydrocore.schema.frames import conform, log_names

_OF_PROTOTYPE = ["point_key", "point", "test", "mode", "source_file", "head_m", "discharge_m3_s"]
_OF_PROTOTYPE += ["n11", "q11", "opening", "blade_angle_deg", "jets", "source_line"]


def convert_loads(campaign: Campaign, so_far: Results) -> Results:
    readings = so_far.find(Readings)
    if readings is None or not LOADS.keys() & set(readings.points.columns):
        return Results()
    points = so_far.tables["prototype_points"]
    if not (parts := list(_by_load(campaign, readings.points, points))):
        return Results()
    loads = pd.concat(parts, ignore_index=True)
    greatest = list(greatest_loads(campaign, loads, points, so_far.find(Hills)))
    tables = {"loads": conform("loads", loads)}
    if greatest:
        tables["greatest_loads"] = conform("greatest_loads", pd.DataFrame(greatest), partial=True)
    message = (
        "The logged loads are taken as purely hydraulic. Take weight and centrifugal moments out "
        "with the column's offset, and add the prototype's own."
    )
    return Results(tables, (Finding("hydraulic_loads", message, "assumption"),))


def _by_load(
    campaign: Campaign, model: pd.DataFrame, prototype: pd.DataFrame
) -> Iterator[pd.DataFrame]:
    model = model.set_index("point_key").loc[prototype["point_key"]].set_axis(prototype.index)
    logs = log_names(prototype)
    for load in filter(model.columns.__contains__, LOADS):
        values = model[load].astype(float).replace([np.inf, -np.inf], np.nan)
        factor = values / _scale(model, campaign.model.diameter_m, load)
        own = prototype[_OF_PROTOTYPE].assign(
            load=load,
            unit="N m" if is_torque(load) else "N",
            model_value=values,
            factor=factor,
            prototype_value=factor * _scale(prototype, campaign.prototype.diameter_m, load),
        )
        for _, of_log in own.groupby(logs, sort=False):
            if of_log["model_value"].count():
                yield of_log.join(_repeats(of_log["model_value"]))


def _scale(points: pd.DataFrame, diameter: float, load: str) -> Array:
    energy = points["gravity_m_s2"] * points["head_m"]
    return load_scale(points["density_kg_m3"], diameter, energy, is_torque(load))


def _repeats(values: "pd.Series[float]") -> pd.DataFrame:
    """Coarse readings repeat everywhere. Those of a clipped sensor do at the extreme alone."""
    counts = values.value_counts().sort_index()
    extreme = counts.index[np.abs(counts.index).argmax()]
    repeats, others = (values == extreme) * counts[extreme], counts.drop(extreme)
    is_piled_up = counts[extreme] > 2 * others.max()
    return pd.DataFrame(
        {"stuck_points": repeats * others.empty, "clipped_points": repeats * is_piled_up}
    )
