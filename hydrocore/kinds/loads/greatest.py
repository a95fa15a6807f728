"""The greatest of each load over the plant's range, and at runaway."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from hydrocore.analysis.hills import Hills
from hydrocore.analysis.plant import Plant
from hydrocore.campaign import Campaign
from hydrocore.kinds.loads import coverage, is_torque
from hydrocore.kinds.loads.places import Range, at_runaway, in_range, on_cam
from hydrocore.physics import water
from hydrocore.physics.arrays import as_array
from hydrocore.physics.loads import load_scale
from hydrocore.physics.machines import OPERATIONS
from hydrocore.registry import FREE_SHAFT_TESTS, HILL_TESTS, TESTS

Row = dict[str, Any]
RUNAWAY = "runaway"

_IN_SERVICE = [name for name, kind in TESTS.items() if kind.is_stepped_up and not kind.needs_sigma]


def greatest_loads(
    campaign: Campaign, loads: pd.DataFrame, points: pd.DataFrame, hills: Hills | None
) -> Iterator[Row]:
    """Rows of `greatest_loads`. `points` are all those of the prototype."""
    for load, own in loads.dropna(subset="factor").groupby("load", sort=False):
        for condition in (*OPERATIONS, RUNAWAY):
            if (measured := in_condition(own, condition)).empty:
                continue
            if condition == RUNAWAY:
                places, gaps = _running_away(campaign, measured, points)
            else:
                places, gaps = _in_service(campaign, measured, points, hills)
            row = {"load": load, "condition": condition, "unit": own["unit"].iloc[0]}
            top = _top(campaign, str(load), places, measured)
            yield row | top | {"untested": "; ".join(gaps) or None}


def _running_away(
    campaign: Campaign, measured: pd.DataFrame, points: pd.DataFrame
) -> tuple[pd.DataFrame, list[str]]:
    limits, others = Range.of(campaign), points[~points["test"].isin(FREE_SHAFT_TESTS)]
    gaps = [coverage.NO_HEADS] if np.isnan(limits.high) else []
    gaps += coverage.untested_blades(measured, others)
    gaps += coverage.untested_openings(measured, np.fmin(others["opening"].max(), limits.widest))
    return at_runaway(measured, limits), gaps


def _in_service(
    campaign: Campaign, measured: pd.DataFrame, points: pd.DataFrame, hills: Hills | None
) -> tuple[pd.DataFrame, list[str]]:
    limits, plant, mode = Range.of(campaign), Plant(campaign.prototype), measured["mode"].iloc[0]
    others = points[(points["mode"] == mode) & points["test"].isin(HILL_TESTS)].assign(factor=0.0)
    # A pump does not run as wide open as a turbine, and has no cam.
    widest = np.fmin(others["opening"].max(), limits.widest)
    if mode == "turbine":
        widest = campaign.characteristics.max_opening or widest
    running, shown = (
        on_cam(own, hills if mode == "turbine" else None) for own in (measured, others)
    )
    places = in_range(running, plant, limits)
    gaps = list(coverage.untested_heads(plant.head(running["n11"]), limits))
    gaps += coverage.untested_openings(measured, widest)
    if len(shown) and not gaps:
        gaps += coverage.untested_corner(places, in_range(shown, plant, limits), limits)
    return places, gaps


def in_condition(loads: pd.DataFrame, condition: str) -> pd.DataFrame:
    """The points that count. Those of a cavitation test do only where there are no others."""
    if condition == RUNAWAY:
        return loads[loads["test"].isin(FREE_SHAFT_TESTS)]
    own = loads[(loads["mode"] == condition) & ~loads["test"].isin(FREE_SHAFT_TESTS)]
    return own[own["test"].isin(_IN_SERVICE)] if own["test"].isin(_IN_SERVICE).any() else own


def _top(campaign: Campaign, load: str, places: pd.DataFrame, measured: pd.DataFrame) -> Row:
    """`places` have a factor and a head."""
    site = campaign.prototype
    density, energy = water.density(site.water_temperature_c), site.gravity * places["head_m"]
    values = as_array(
        places["factor"] * load_scale(density, site.diameter_m, energy, is_torque(load))
    )
    if not np.isfinite(values).any():
        return {}
    at = int(np.nanargmax((np.abs(values) / max(np.nanmax(np.abs(values)), 1e-300)).round(9)))
    top = places.iloc[at]
    apart = np.hypot(
        *(as_array(measured[n] - top[n]) / measured[n].abs().max() for n in ("n11", "q11"))
    )
    apart += np.nan_to_num(np.abs(as_array(measured["blade_angle_deg"] - top["blade_angle_deg"])))
    return {
        **{name: top[name] for name in ("factor", "head_m", "opening", "blade_angle_deg")},
        "prototype_value": values[at],
        "discharge_m3_s": float(Plant(site).discharge(top["q11"], top["head_m"])),
        "point_key": measured["point_key"].iloc[int(np.nan_to_num(apart).round(9).argmin())],
    }
