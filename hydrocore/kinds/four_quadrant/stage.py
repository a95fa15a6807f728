"""The complete characteristic of the prototype, curve by curve."""

import numpy as np
import pandas as pd

from hydrocore.analysis.optimum import Optima, find_optima
from hydrocore.campaign import Campaign
from hydrocore.fitting.curve_order import order_along_curve
from hydrocore.fitting.positions import by_position
from hydrocore.kinds.four_quadrant import KIND
from hydrocore.kinds.four_quadrant.suter import suter_curves
from hydrocore.kinds.four_quadrant.tables import FOUR_QUADRANT, FourQuadrantFacts
from hydrocore.physics.arrays import Array, ArrayLike, Mask, as_array
from hydrocore.physics.machines import OPERATIONS
from hydrocore.results import Results, json_numbers
from hydrocore.schema.frames import conform

_LEAST_TURN = 0.003  # of n11: a smaller step back is scatter


def s_shaped(n11: ArrayLike, q11: ArrayLike) -> Mask:
    """For points in order along a curve: those that it reaches with speed and discharge falling."""
    n11, q11 = as_array(n11), as_array(q11)
    falls = (np.diff(n11) < 0) & (np.diff(q11) < 0) & (n11[1:] > 0)
    marked = np.zeros(len(n11), dtype=bool)
    for start, end in np.flatnonzero(np.diff(np.pad(falls, 1))).reshape(-1, 2):
        marked[start + 1 : end + 1] = n11[start] - n11[end] > _LEAST_TURN * n11[start]
    return marked


def order_four_quadrants(campaign: Campaign, so_far: Results) -> Results:
    """The tables `four_quadrant` and `suter`."""
    tables = so_far.tables
    rows = (tables["model_points"]["test"] == KIND.name).to_numpy()
    if not rows.any():
        return Results()
    points = tables["prototype_points"][rows].reset_index(drop=True)
    model = tables["model_points"][rows].reset_index(drop=True)
    n11, q11 = as_array(model["n11"]), as_array(model["q11"])
    curves = []
    for number, (position, members) in enumerate(by_position(model)):
        members = members[order_along_curve(n11[members], q11[members])]
        columns: dict[str, Array | Mask | float] = {
            "curve": number,
            "position": as_array(np.arange(len(members))),
            "opening": position.opening,
            "blade_angle_deg": position.blade_angle_deg,
            "s_shaped": s_shaped(n11[members], q11[members]),
        }
        curves.append(pd.DataFrame(columns, index=members))
    placed = pd.concat(curves)
    table = conform("four_quadrant", points.loc[placed.index].assign(**placed))
    best = {mode: table.loc[table["mode"] == mode, "efficiency"].max() for mode in OPERATIONS}
    facts: FourQuadrantFacts = {
        "curves": len(curves),
        "s_shaped_curves": int(table.loc[table["s_shaped"], "curve"].nunique()),
        "modes": table["mode"].value_counts().sort_index().to_dict(),
        "best_efficiency": json_numbers(best),
    }
    optimum = (so_far.find(Optima) or find_optima(tables["model_points"], campaign)).get("pump")
    suter = suter_curves(campaign, model.loc[placed.index].assign(**placed), optimum)
    return Results({"four_quadrant": table}, facts=FOUR_QUADRANT.facts(facts)) | suter
