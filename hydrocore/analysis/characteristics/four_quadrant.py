"""The complete characteristic of the prototype, curve by curve."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from hydrocore.analysis.characteristics.figures import plain
from hydrocore.analysis.characteristics.region import Mask
from hydrocore.analysis.characteristics.settings import by_setting
from hydrocore.physics.arrays import Array, ArrayLike, as_array
from hydrocore.physics.machines import OPERATIONS
from hydrocore.results import Results
from hydrocore.schema.frames import conform

_LEAST_TURN = 0.003  # of n11: a smaller step back is scatter


def order_along_curve(n11: ArrayLike, q11: ArrayLike) -> NDArray[np.intp]:
    """The order of one opening's points, from pumping through turbining to reverse pumping.

    Sorting by speed would tear the S apart. The angle around the origin keeps it, unless the curve
    doubles back on that too; so the order as given stands where it makes the shorter path.
    """
    n11, q11 = (as_array(x) / (np.abs(as_array(x)).max() or 1.0) for x in (n11, q11))
    angle = np.arctan2(n11, q11)
    by_angle, given = np.lexsort((n11, angle)), np.arange(len(n11))
    if (angle[-1], n11[-1]) < (angle[0], n11[0]):
        given = given[::-1]

    def length(order: NDArray[np.intp]) -> float:
        return float(np.hypot(np.diff(n11[order]), np.diff(q11[order])).sum())

    # A shut guide vane passes only scatter, which has no angle to speak of.
    return min((by_angle, given, np.argsort(n11, kind="stable")), key=length)


def s_shaped(n11: ArrayLike, q11: ArrayLike) -> Mask:
    """For points in order along a curve: those that it reaches with speed and discharge falling."""
    n11, q11 = as_array(n11), as_array(q11)
    falls = (np.diff(n11) < 0) & (np.diff(q11) < 0) & (n11[1:] > 0)
    marked = np.zeros(len(n11), dtype=bool)
    for start, end in np.flatnonzero(np.diff(np.pad(falls, 1))).reshape(-1, 2):
        marked[start + 1 : end + 1] = n11[start] - n11[end] > _LEAST_TURN * n11[start]
    return marked


def four_quadrant(tables: Mapping[str, pd.DataFrame]) -> Results:
    """The table `four_quadrant`."""
    rows = (tables["model_points"]["test"] == "four_quadrant").to_numpy()
    if not rows.any():
        return Results()
    points = tables["prototype_points"][rows].reset_index(drop=True)
    model = tables["model_points"][rows].reset_index(drop=True)
    n11, q11 = as_array(model["n11"]), as_array(model["q11"])
    curves = []
    for number, (setting, members) in enumerate(by_setting(model)):
        members = members[order_along_curve(n11[members], q11[members])]
        columns: dict[str, Array | Mask | float] = {
            "curve": number,
            "position": as_array(np.arange(len(members))),
            "opening": setting.opening,
            "blade_angle_deg": setting.blade_angle_deg,
            "s_shaped": s_shaped(n11[members], q11[members]),
        }
        curves.append(pd.DataFrame(columns, index=members))
    placed = pd.concat(curves)
    table = conform("four_quadrant", points.loc[placed.index].assign(**placed))
    best = {mode: table.loc[table["mode"] == mode, "efficiency"].max() for mode in OPERATIONS}
    facts = {
        "curves": len(curves),
        "s_shaped_curves": int(table.loc[table["s_shaped"], "curve"].nunique()),
        "modes": table["mode"].value_counts().sort_index().to_dict(),
        "best_efficiency": plain(best),
    }
    return Results({"four_quadrant": table}, facts={"four_quadrant": facts})
