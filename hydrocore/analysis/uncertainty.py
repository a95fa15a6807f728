"""The uncertainty of each point, with the spread between step-up methods beside it."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from hydrocore.campaign import Campaign
from hydrocore.declarations.facts import UNCERTAINTY
from hydrocore.physics.arrays import Array, as_array
from hydrocore.physics.uncertainty import Uncertainties
from hydrocore.registry import STEPPED_UP_TESTS
from hydrocore.results import Results
from hydrocore.schema.frames import Tables, conform, rows

_SAMPLED = ("discharge", "head", "torque", "speed")
_UNITS = {"speed": "rpm", "head": "m", "discharge": "m3_s", "power": "w"}


def point_uncertainty(campaign: Campaign, tables: Tables) -> Results:
    """The table `point_uncertainty`, and the rig's figures as facts."""
    model, prototype = tables["model_points"], tables["prototype_points"]
    systematic = systematic_part(campaign)
    scatter = _scatter(model)
    random = Uncertainties(*scatter.fillna(0.0).to_numpy().T)
    both = systematic.combined_with(random)
    of_efficiency = {
        "efficiency_systematic": systematic.of_efficiency(),
        "efficiency_random": np.where(scatter.notna().any(axis=1), random.of_efficiency(), np.nan),
        "efficiency_uncertainty": both.of_efficiency(),
    }
    at_speed = model["test"].isin(STEPPED_UP_TESTS) & (model["speed_rpm"] != 0)
    by_speed, by_head = both.at_given_speed(), both.at_given_head()
    carried = {name: np.where(at_speed, by_speed[name], by_head[name]) for name in _UNITS}
    low, high = step_up_range(tables, model["point_key"])
    by_scale = [
        _rows(model, of_efficiency, both.of_model()).assign(scale="model"),
        _rows(prototype, of_efficiency, carried).assign(
            scale="prototype", step_up_low=low, step_up_high=high, step_up_spread=high - low
        ),
    ]
    facts = campaign.uncertainty.model_dump(exclude={"load_percent"})
    facts["efficiency_percent"] = 100 * float(systematic.of_efficiency())
    table = conform("point_uncertainty", pd.concat(by_scale))
    return Results({"point_uncertainty": table}, facts=UNCERTAINTY.facts(facts))


def systematic_part(campaign: Campaign) -> Uncertainties:
    names = (*_SAMPLED, "density")
    return Uncertainties(*(getattr(campaign.uncertainty, f"{n}_percent") / 100 for n in names))


def typical_uncertainties(campaign: Campaign, model_points: pd.DataFrame) -> Uncertainties:
    """For a result that is read between these points: systematic, and their median random part."""
    random = _scatter(model_points).fillna(0.0).median().fillna(0.0)
    return systematic_part(campaign).combined_with(Uncertainties(*random))


def step_up_range(tables: Tables, keys: pd.Series) -> tuple[Array, Array]:
    """For each point, the lowest and the highest efficiency of the methods that step it up."""
    compared = rows(tables, "step_up_comparison")
    by_point = compared[compared["method"] != "none"].groupby("point_key")["efficiency"]
    return as_array(by_point.min().reindex(keys)), as_array(by_point.max().reindex(keys))


def _scatter(points: pd.DataFrame) -> pd.DataFrame:
    """A reading of zero has no relative scatter."""
    return points[[f"{name}_random" for name in _SAMPLED]].replace(np.inf, np.nan)


def _rows(
    points: pd.DataFrame, of_efficiency: Mapping[str, Array], relative: Mapping[str, Array]
) -> pd.DataFrame:
    size = np.abs(as_array(points["efficiency"]))
    absolute = {name: share * size for name, share in of_efficiency.items()} | {
        f"{name}_uncertainty_{unit}": relative[name] * np.abs(as_array(points[f"{name}_{unit}"]))
        for name, unit in _UNITS.items()
    }
    labels = {name: points[name].to_numpy() for name in ("point_key", "point", "efficiency")}
    return pd.DataFrame(labels | absolute)
