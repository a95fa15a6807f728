"""Finding the points that the campaign's observations speak of."""

import pandas as pd

from hydrocore.campaign import Campaign
from hydrocore.campaign.report import Observation
from hydrocore.errors import suggestion
from hydrocore.registry import SITE_TABLES
from hydrocore.results import NO_VERDICT, Finding, Results
from hydrocore.schema.frames import Tables, rows
from hydrocore.text import listed, quoted

_SAME_SIGMA = 0.05  # relative; an observer notes a rounded value


def observed_points(observation: Observation, points: pd.DataFrame) -> pd.DataFrame:
    """Those of `points` that have the labels which it gives. None if it gives no label."""
    labels = _labels(observation)
    found = points if labels and set(labels) <= set(points.columns) else points.iloc[:0]
    for column, label in labels.items() if len(found) else ():
        found = found[found[column] == label]
    return found


def check_observations(campaign: Campaign, tables: Tables) -> Results:
    """A note beside the wrong point misleads, but changes no result: so these are warnings."""
    findings = []
    for number, observation in enumerate(campaign.observations, start=1):
        if fault := fault_of(observation, tables):
            message = f"Observation {number}: {fault}"
            findings.append(Finding("observation_unmatched", message, about=NO_VERDICT))
    return Results(findings=tuple(findings))


def fault_of(observation: Observation, tables: Tables) -> str | None:
    """Why it does not agree with the logs, as a sentence."""
    labels, points = _labels(observation), rows(tables, "model_points")
    found = observed_points(observation, points)
    named = " and ".join(f"{name.replace('source_', '')} {quoted(labels[name])}" for name in labels)
    if labels and found.empty:
        if len(observed_points(observation, rows(tables, "rejected_points"))):
            return f"{named} was rejected, so no result rests on it."
        if any(len(observed_points(observation, rows(tables, t))) for t in SITE_TABLES.values()):
            return None
        known = points["series"].dropna().unique()
        hint = suggestion(labels["series"], known) if list(labels) == ["series"] else ""
        return f"no accepted point has {named}.{hint}"
    if "point" in labels and len(found) > 1:
        return f"several points have {named} ({listed(found['point_key'], 5)}). Give file too."
    if observation.sigma is not None and found["sigma"].count():
        low, high = found["sigma"].min(), found["sigma"].max()
        slack = _SAME_SIGMA * abs(observation.sigma)
        if not low - slack <= observation.sigma <= high + slack:
            measured = " to ".join(dict.fromkeys([f"{low:.3g}", f"{high:.3g}"]))
            return f"its sigma is {observation.sigma:g}, but {named} was measured at {measured}."
    return None


def _labels(observation: Observation) -> dict[str, str]:
    given = observation.point, observation.series, observation.file
    labels = zip(("point", "series", "source_file"), given, strict=True)
    return {column: str(label) for column, label in labels if label is not None}
