"""The two stages of the main flow."""

from collections.abc import Iterator
from contextlib import suppress

import pandas as pd

from hydrocore.analysis.characteristics.four_quadrant import four_quadrant
from hydrocore.analysis.characteristics.hill_findings import hill_findings
from hydrocore.analysis.characteristics.hill_tables import cam_curve, hill_chart
from hydrocore.analysis.characteristics.operating_tables import operating_tables
from hydrocore.analysis.characteristics.performance_guarantees import (
    Performance,
    weighted_efficiency,
)
from hydrocore.analysis.characteristics.pump import pump_curves
from hydrocore.analysis.characteristics.runaway import runaway
from hydrocore.analysis.characteristics.safety_guarantees import judge_cavitation, judge_runaway
from hydrocore.analysis.characteristics.turbine import (
    Hills,
    Tables,
    fit_hills,
    flagged_off_surface,
    working_points,
)
from hydrocore.analysis.characteristics.uncertainty import point_uncertainty, typical_uncertainties
from hydrocore.analysis.characteristics.verdicts import VERDICTS, Judged
from hydrocore.campaign import Campaign
from hydrocore.campaign.guarantees import (
    EfficiencyGuarantee,
    OutputGuarantee,
    RunawayGuarantee,
    place_of,
)
from hydrocore.errors import InputError
from hydrocore.results import Finding, Results
from hydrocore.schema.frames import conform

_NO_HILL = "So there is no hill chart, cam or operating table."


def characterise(campaign: Campaign, tables: Tables) -> Results:
    """Every characteristic that the points allow, from `model_points` and `prototype_points`."""
    hills, results = None, Results()
    if working_points(tables, "turbine").any():
        try:
            hills = fit_hills(tables)
        except InputError as error:
            results = Results(findings=(Finding("no_hill_chart", f"{error} {_NO_HILL}"),))
        else:
            results = _as_turbine(campaign, tables, hills)
    results |= pump_curves(campaign, {**tables, **results.tables})
    results |= runaway(campaign, tables["model_points"], hills.prototype if hills else None)
    return results | four_quadrant(tables) | point_uncertainty(campaign, tables)


def judge_guarantees(campaign: Campaign, tables: Tables) -> Results:
    """The table `guarantees`, from the points and `cavitation_margins`, if there are any."""
    judged = list(_judged(campaign, tables))
    if not judged:
        return Results()
    rows = pd.DataFrame([each.as_row() for each in judged])
    table = conform("guarantees", rows.assign(number=rows.index + 1))
    counts = {name: sum(each.verdict == name for each in judged) for name in VERDICTS}
    return Results(
        {"guarantees": table}, tuple(_findings(campaign, judged)), {"guarantees": counts}
    )


def _as_turbine(campaign: Campaign, tables: Tables, hills: Hills) -> Results:
    points = tables["model_points"][working_points(tables, "turbine")]
    flagged = flagged_off_surface(tables, points["point_key"][hills.off_surface].tolist())
    uncertainty = float(typical_uncertainties(campaign, points).of_efficiency())
    return (
        Results(flagged, tuple(hill_findings(campaign, hills, points)))
        | hill_chart(campaign, hills, points)
        | cam_curve(campaign, hills, points)
        | operating_tables(campaign, hills.prototype, uncertainty)
    )


def _judged(campaign: Campaign, tables: Tables) -> Iterator[Judged]:
    guarantees, hills = campaign.guarantees, None
    if guarantees.in_file_order():
        # `characterise` has given the reason where there is no hill.
        with suppress(InputError):
            hills = fit_hills(tables)
    performance, efficiencies = Performance(campaign, tables, hills), []
    for guarantee in guarantees.in_file_order():
        if isinstance(guarantee, EfficiencyGuarantee):
            efficiencies.append(performance.efficiency(guarantee))
            yield efficiencies[-1]
            if len(efficiencies) == len(guarantees.efficiency):
                yield from weighted_efficiency(efficiencies, guarantees.weighted_efficiency)
        elif isinstance(guarantee, OutputGuarantee):
            yield performance.output(guarantee)
        elif isinstance(guarantee, RunawayGuarantee):
            yield judge_runaway(guarantee, campaign, tables, hills.prototype if hills else None)
        else:
            yield judge_cavitation(guarantee, campaign, tables)


def _findings(campaign: Campaign, judged: list[Judged]) -> Iterator[Finding]:
    for number, each in enumerate(judged, start=1):
        if each.verdict == "not_covered":
            message = f"Guarantee {number} ({each.description}) is not covered. {each.note}"
            yield Finding("guarantee_not_covered", message)
    yield Finding(
        "unchecked_guarantee_rule",
        "A guarantee counts as met within uncertainty up to the edge of the band. This rule is "
        "unchecked against the text of IEC 60193; the contract's own rule goes first.",
        "assumption",
    )
    guarantees, place = campaign.guarantees, place_of(campaign)
    unstated = any(each.power_at is None for each in guarantees.efficiency + guarantees.output)
    if unstated and guarantees.power_at is None and place != "runner":
        message = f"Guaranteed powers and efficiencies are taken at the {place}."
        yield Finding("power_at", f"{message} guarantees.power_at changes that.", "assumption")
