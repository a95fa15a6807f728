"""Which warnings bear on which verdict."""

import numpy as np
import pandas as pd

from hydrocore.guarantees.verdicts import Judged
from hydrocore.physics.arrays import Mask
from hydrocore.results import NO_VERDICT, About, Finding, Results

# A suite's warning is about the points that it flags, but for these two.
_REACH: dict[str, About] = {"duplicate_label": NO_VERDICT, "doubtful_optimum": {}}


class Verdicts(list[Judged]):
    """In the order of the table `guarantees`."""


def fill_doubts(results: Results) -> Results:
    """The table `guarantees`, with its column `doubts` filled from the warnings so far."""
    if (verdicts := results.find(Verdicts)) is None:
        return Results()
    own = {id(each): doubts_of(each, results, n) for n, each in enumerate(verdicts, start=1)}
    doubts = [
        ";".join(dict.fromkeys(doubt.code for one in (each, *each.parts) for doubt in own[id(one)]))
        for each in verdicts
    ]
    table = results.tables["guarantees"].assign(doubts=pd.Series(doubts, dtype="str"))
    return Results({"guarantees": table})


def doubts_of(judged: Judged, results: Results, number: int | None = None) -> list[Finding]:
    """The warnings that bear on a verdict. `number` is its row, once it has one."""
    points = results.tables["model_points"]
    rests_on = np.full(len(points), judged.verdict != "not_covered")
    if judged.points is not None:
        rests_on &= points["point_key"].isin(judged.points).to_numpy()
    own: dict[str, object] = {"guarantee": judged.kind.name, "number": number}
    return [
        finding
        for finding in results.warnings
        if finding.code not in judged.kind.unmoved_by
        and _bears_on(_REACH.get(finding.code, finding.about), own, points, rests_on, judged)
    ]


def _bears_on(
    about: About, guarantee: dict[str, object], points: pd.DataFrame, rests_on: Mask, judged: Judged
) -> bool:
    if "signal" in about:
        return not set(about["signal"]).isdisjoint(judged.signals)
    if any(value not in about[name] for name, value in guarantee.items() if name in about):
        return False
    matches = [points[name].isin(list(about[name])) for name in about if name not in guarantee]
    return not matches or bool(np.column_stack([rests_on, *matches]).all(axis=1).any())
