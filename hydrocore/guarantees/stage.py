"""Judging each guarantee of a campaign."""

from collections.abc import Iterator
from pkgutil import resolve_name

import pandas as pd

from hydrocore.campaign import Campaign
from hydrocore.declarations.facts import VERDICT_COUNTS
from hydrocore.declarations.section import PowerGuarantee
from hydrocore.guarantees.conditions import Convert, Judge
from hydrocore.guarantees.doubts import Verdicts, fill_doubts
from hydrocore.guarantees.verdicts import VERDICTS, Judged
from hydrocore.registry import GUARANTEES
from hydrocore.results import NO_VERDICT, Finding, Results
from hydrocore.schema.frames import conform


def judge_guarantees(campaign: Campaign, so_far: Results, convert: Convert) -> Results:
    """The table `guarantees`, from the results of every kind of test."""
    judged: list[Judged] = []
    judge = Judge(campaign, so_far, convert)
    for name, entries in campaign.guarantees.by_kind().items():
        kind = GUARANTEES[name]
        own = [judge(kind, entry) for entry in entries]
        judged += own + (resolve_name(kind.total)(own, campaign) if kind.total else [])
    if not judged:
        return Results()
    rows = pd.DataFrame([each.as_row() for each in judged])
    table = conform("guarantees", rows.assign(number=rows.index + 1), partial=True)
    counts: dict[str, int] = {name: int((rows["verdict"] == name).sum()) for name in VERDICTS}
    findings = tuple(_findings(campaign, judged))
    own_results = Results(
        {"guarantees": table}, findings, VERDICT_COUNTS.facts(counts), (Verdicts(judged),)
    )
    return own_results | fill_doubts(so_far | own_results)


def _findings(campaign: Campaign, judged: list[Judged]) -> Iterator[Finding]:
    for number, each in enumerate(judged, start=1):
        name = f"Guarantee {number} ({each.description})"
        if each.verdict == "not_covered":
            message = f"{name} is not covered. {each.note}"
            yield Finding("guarantee_not_covered", message, about=NO_VERDICT)
        for warning in each.warnings:
            yield Finding(warning.code, f"{name}: {warning.message}", about={"number": [number]})
    yield Finding(
        "unchecked_guarantee_rule",
        "A guarantee counts as met within uncertainty up to the edge of the band. This rule is "
        "unchecked against the text of IEC 60193; the contract's own rule goes first.",
        "assumption",
    )
    guarantees, place = campaign.guarantees, campaign.power_at()
    unstated = any(each.power_at is None for each in guarantees.of(PowerGuarantee))
    if unstated and guarantees.power_at is None and place != "runner":
        message = f"Guaranteed powers and efficiencies are taken at the {place}."
        yield Finding("power_at", f"{message} guarantees.power_at changes that.", "assumption")
