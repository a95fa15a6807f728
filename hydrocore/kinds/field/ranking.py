"""The step-up methods ranked by the site, and what the uncertainty allows to be said of them."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from hydrocore.analysis.uncertainty import systematic_part
from hydrocore.campaign import Campaign
from hydrocore.kinds.field.prediction import Prediction
from hydrocore.kinds.field.step_ups import by_method
from hydrocore.physics.machines import OPERATIONS
from hydrocore.physics.step_up import METHODS
from hydrocore.results import Finding, Results
from hydrocore.schema.frames import conform
from hydrocore.text import listed

_FEWEST_FOR_SCATTER = 4
_CAUSES = "field.power_at, the plant's losses and the measuring sections"


def rank_methods(points: pd.DataFrame, read: pd.DataFrame, prediction: Prediction) -> Results:
    """The table `field_step_up`. A method must suit each operation among the points."""
    predicted, is_measured = by_method(points, read, prediction, METHODS)
    differences = predicted.rsub(points["efficiency"], axis=0)
    operations = {name: points[points["operation"] == name] for name in OPERATIONS}
    table = pd.DataFrame(
        {
            "mean_difference": differences.mean(),
            "rms_difference": (differences**2).mean() ** 0.5,
            **{
                f"{n}_difference": differences.loc[own.index].mean()
                for n, own in operations.items()
            },
        }
    )
    table = table.sort_values("mean_difference", key=lambda d: d.abs().round(12), kind="stable")
    band = _uncertainty(points, prediction.campaign)
    agrees = table["mean_difference"].abs() <= band
    within = "Within the uncertainty" + ", which cannot tell it from others" * int(agrees.sum() > 1)
    table = table.assign(
        rank=np.arange(len(table)) + 1,
        method=table.index,
        uncertainty=band,
        agrees=agrees,
        points=len(points),
        status=[METHODS[name].status for name in table.index],
        note=np.where(agrees, within, "Outside the uncertainty"),
    )
    tables = {"field_step_up": conform("field_step_up", table)}
    return Results(tables, tuple(_past_the_edge(is_measured)))


def _past_the_edge(is_measured: pd.DataFrame) -> Iterator[Finding]:
    if methods := is_measured.columns[~is_measured.all()].tolist():
        yield Finding(
            "ranked_past_the_edge",
            f"The shift of {listed(methods)} takes {(~is_measured.all(axis=1)).sum()} site "
            "points just past the edge of the measured region. The fit is continued there, so that "
            "field_step_up has the same points for every method.",
            "assumption",
        )


def _uncertainty(points: pd.DataFrame, campaign: Campaign) -> float:
    """Of the mean difference. More points lessen only its random part."""
    count, efficiency = len(points), points["efficiency"]
    on_site = (points["systematic_share"] * efficiency).mean()
    on_the_rig = float(systematic_part(campaign).of_efficiency()) * efficiency.mean()
    random = np.sqrt((points["random_uncertainty"] ** 2).sum()) / count
    if count >= _FEWEST_FOR_SCATTER:
        random = max(random, stdtrit(count - 1, 0.975) * points["difference"].std() / count**0.5)
    return float(np.linalg.norm([on_site, on_the_rig, random]))


def conclusion(table: pd.DataFrame, chosen: str) -> Finding:
    """It is a warning, unless the site bears out the campaign's method and no other."""
    agreeing, best = table["method"][table["agrees"]].tolist(), table.iloc[0]
    band = f"±{100 * best['uncertainty']:.2f} points"
    nearest = (
        f"{best['method']} ({100 * best['mean_difference']:+.2f} points, site less prediction)"
    )
    if not agreeing:
        message = f"No step-up method agrees with the site within {band}. The nearest is {nearest}."
        return Finding("site_disagrees", f"{message} Check {_CAUSES}.")
    if len(agreeing) == 1:
        message = f"Only {nearest} agrees with the site within {band}."
    else:
        which = "All" if len(agreeing) == len(table) else f"{len(agreeing)} of the"
        message = (
            f"The site test cannot tell the step-up methods apart. {which} {len(table)} methods "
            f"agree with it within its uncertainty of {band}, so their order is no evidence. The "
            f"nearest is {nearest}."
        )
    if chosen not in agreeing:
        own = table.set_index("method")["mean_difference"][chosen]
        rest = f"The campaign's {chosen} does not agree ({100 * own:+.2f} points)."
        return Finding("site_disagrees", f"{message} {rest} Before you change it, check {_CAUSES}.")
    if len(agreeing) > 1:
        return Finding("step_up_undecided", message)
    return Finding("step_up_borne_out", message, "assumption")
