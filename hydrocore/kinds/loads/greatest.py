"""The greatest of each load over the plant's range, and at runaway."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from hydrocore.analysis.hills import Hills, converted
from hydrocore.analysis.plant import Plant
from hydrocore.campaign import Campaign
from hydrocore.fitting.linear import read_between
from hydrocore.fitting.positions import blade_levels
from hydrocore.kinds.loads import is_torque
from hydrocore.physics import water
from hydrocore.physics.arrays import Array, as_array
from hydrocore.physics.loads import load_scale
from hydrocore.physics.machines import OPERATIONS
from hydrocore.registry import FREE_SHAFT_TESTS, HILL_TESTS, TESTS

Row = dict[str, Any]
RUNAWAY = "runaway"

_NEAR = 1.03  # a test this near a limit of the plant stands for it
_STEPS = 41
_NO_HEADS = "the plant's heads, which prototype.min_head_m and max_head_m would give"
_IN_SERVICE = [name for name, kind in TESTS.items() if kind.is_stepped_up and not kind.needs_sigma]
_READ = ["factor", "n11", "q11", "opening", "blade_angle_deg"]


@dataclass(frozen=True)
class _Range:
    """Heads are NaN where the plant gives none."""

    low: float
    high: float
    widest: float

    @classmethod
    def of(cls, campaign: Campaign) -> "_Range":
        site = campaign.prototype
        low, high = site.min_head_m or site.rated_head_m, site.highest_head
        return cls(low or np.nan, high or np.nan, campaign.characteristics.max_opening or np.inf)


def greatest_loads(
    campaign: Campaign, loads: pd.DataFrame, points: pd.DataFrame, hills: Hills | None
) -> Iterator[Row]:
    """Rows of `greatest_loads`. `points` are all those of the prototype."""
    limits = _Range.of(campaign)
    for load, own in loads.dropna(subset="factor").groupby("load", sort=False):
        for condition in (*OPERATIONS, RUNAWAY):
            if (measured := in_condition(own, condition)).empty:
                continue
            if condition == RUNAWAY:
                others = points[~points["test"].isin(FREE_SHAFT_TESTS)]
                places, gaps = _at_runaway(measured, limits), _untested_blades(measured, others)
                gaps += [_NO_HEADS] * bool(np.isnan(limits.high))
            else:
                others = points[(points["mode"] == condition) & points["test"].isin(HILL_TESTS)]
                running = _on_cam(measured, hills if condition == "turbine" else None)
                places = _in_range(running, Plant(campaign.prototype), limits)
                gaps = _untested_heads(Plant(campaign.prototype).head(running["n11"]), limits)
            gaps += _untested_openings(measured, others, limits, condition == "turbine")
            row = {"load": load, "condition": condition, "unit": own["unit"].iloc[0]}
            yield (
                row
                | {"untested": "; ".join(gaps) or None}
                | _top(campaign, str(load), places, measured)
            )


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
        return dict.fromkeys(
            (
                "factor",
                "prototype_value",
                "head_m",
                "discharge_m3_s",
                "opening",
                "blade_angle_deg",
                "point_key",
            )
        )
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


def _in_range(points: pd.DataFrame, plant: Plant, limits: _Range) -> pd.DataFrame:
    """The points in the plant's range, and places between them along its edges."""
    heads = plant.head(points["n11"])
    low, high = np.fmax(limits.low, heads.min()), np.fmin(limits.high, heads.max())
    if low > high * _NEAR:
        return points[:0].assign(head_m=np.nan)
    low, high = np.clip([low, high], heads.min(), heads.max())
    across = "opening" if points["opening"].notna().all() else "q11"
    found = [points[_READ].assign(head_m=heads)[(heads >= low) & (heads <= high)]]
    for _, own in points.groupby(points["jets"].round(), dropna=False):
        ends = (
            own[across].min(),
            min(own[across].max(), limits.widest if across == "opening" else np.inf),
        )
        head, setting = np.meshgrid(np.linspace(low, high, _STEPS), np.linspace(*ends, _STEPS))
        places = np.column_stack([plant.n11(head.ravel()), setting.ravel()])
        values = read_between(np.c_[own["n11"].abs(), own[across]], as_array(own[_READ]), places)
        found.append(pd.DataFrame(values, columns=_READ).assign(head_m=head.ravel()))
    spanned: pd.DataFrame = pd.concat(found)
    # A test that ends just short of the greatest head has its last factor there.
    if high < limits.high <= high * _NEAR:
        spanned.loc[spanned["head_m"] * _NEAR >= limits.high, "head_m"] = limits.high
    elif high > limits.high:
        spanned["head_m"] = limits.high
    return spanned[~(spanned["opening"] > limits.widest * (1 + 1e-9))]


def _on_cam(points: pd.DataFrame, hills: Hills | None) -> pd.DataFrame:
    """Propeller curves give way to their points of contact, as the plant never runs off cam."""
    if hills is None or hills.cam is None:
        return points
    is_swept, contacts = points["test"].isin(HILL_TESTS), hills.cam.contacts
    swept, places = points[is_swept], np.column_stack(converted(contacts)[:2])
    found, levels = [points[~is_swept]], blade_levels(as_array(swept["blade_angle_deg"]))
    for angle in np.unique(levels[np.isfinite(levels)]):
        own, at = swept[levels == angle], places[(contacts["blade_angle"] - angle).abs() < 0.5]
        values = read_between(as_array(own[["n11", "q11"]]), as_array(own[_READ]), at)
        found.append(
            pd.DataFrame(values, columns=_READ).dropna(subset="factor").assign(jets=np.nan)
        )
    on_cam = pd.concat([part[[*_READ, "jets"]] for part in found], ignore_index=True)
    return on_cam if len(on_cam) else points


def _at_runaway(points: pd.DataFrame, limits: _Range) -> pd.DataFrame:
    """At the greatest head, and up to the greatest opening."""
    found = [points[_READ][~(points["opening"] > limits.widest)]]
    known = points.dropna(subset="opening").sort_values("opening")
    for _, line in known.groupby(blade_levels(as_array(known["blade_angle_deg"])), dropna=False):
        if line["opening"].min() < limits.widest < line["opening"].max():
            at_limit = {
                name: [np.interp(limits.widest, line["opening"], line[name])] for name in _READ
            }
            found.append(pd.DataFrame(at_limit))
    return pd.concat(found).assign(head_m=limits.high)


def _untested_heads(heads: Array, limits: _Range) -> list[str]:
    if np.isnan(limits.high):
        return [_NO_HEADS]
    return [f"heads from {heads.max():.4g} up to {limits.high:g} m"] * bool(
        heads.max() * _NEAR < limits.high
    ) + [f"heads from {heads.min():.4g} down to {limits.low:g} m"] * bool(
        heads.min() > limits.low * _NEAR
    )


def _untested_openings(
    points: pd.DataFrame, others: pd.DataFrame, limits: _Range, to_the_limit: bool
) -> list[str]:
    """Against `others`, the points that show how far the machine opens."""
    tested, shown = points["opening"].max(), others["opening"].max()
    wanted = (
        limits.widest
        if to_the_limit and np.isfinite(limits.widest)
        else np.fmin(shown, limits.widest)
    )
    if np.isfinite(wanted) and tested * _NEAR < wanted:
        return [f"openings from {tested:.4g} up to {wanted:.4g}"]
    tested, shown = points["q11"].abs().max(), others["q11"].abs().max()
    if to_the_limit and points["opening"].isna().all() and tested * _NEAR < shown:
        return [f"Q11 from {tested:.3g} up to {shown:.3g}"]
    return []


def _untested_blades(points: pd.DataFrame, others: pd.DataFrame) -> list[str]:
    tested, shown = points["blade_angle_deg"], others["blade_angle_deg"]
    is_short = tested.min() > shown.min() + 1 or tested.max() < shown.max() - 1
    return [f"blade angles outside {tested.min():.3g}° to {tested.max():.3g}°"] * bool(is_short)
