"""The places in the plant's range at which a load is read, each with its factor and head."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from hydrocore.analysis.hills import Hills, converted
from hydrocore.analysis.plant import Plant
from hydrocore.campaign import Campaign
from hydrocore.fitting.linear import read_between
from hydrocore.fitting.positions import blade_levels
from hydrocore.physics.arrays import as_array
from hydrocore.registry import HILL_TESTS

NEAR = 1.03  # a test this near a limit of the plant stands for it
_STEPS = 41
_READ = ["factor", "n11", "q11", "opening", "blade_angle_deg"]


@dataclass(frozen=True)
class Range:
    """Heads are NaN where the plant gives none."""

    low: float
    high: float
    widest: float

    @classmethod
    def of(cls, campaign: Campaign) -> "Range":
        site = campaign.prototype
        low, high = site.min_head_m or site.rated_head_m, site.highest_head
        return cls(low or np.nan, high or np.nan, campaign.characteristics.max_opening or np.inf)


def in_range(points: pd.DataFrame, plant: Plant, limits: Range) -> pd.DataFrame:
    """The points in the plant's range, and places between them along its edges."""
    heads = plant.head(points["n11"])
    low, high = np.fmax(limits.low, heads.min()), np.fmin(limits.high, heads.max())
    if low > high * NEAR:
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
    if high < limits.high <= high * NEAR:
        spanned.loc[spanned["head_m"] * NEAR >= limits.high, "head_m"] = limits.high
    elif high > limits.high:
        spanned["head_m"] = limits.high
    return spanned[~(spanned["opening"] > limits.widest * (1 + 1e-9))]


def on_cam(points: pd.DataFrame, hills: Hills | None) -> pd.DataFrame:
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
    met = pd.concat([part[[*_READ, "jets"]] for part in found], ignore_index=True)
    return met if len(met) else points


def at_runaway(points: pd.DataFrame, limits: Range) -> pd.DataFrame:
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
