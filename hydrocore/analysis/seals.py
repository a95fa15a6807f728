"""The working of the volumetric step-up, seal by seal, so that the other party can check it."""

from collections.abc import Iterator
from dataclasses import asdict

import pandas as pd

from hydrocore.analysis.optimum import Optima
from hydrocore.campaign import Campaign
from hydrocore.errors import InputError
from hydrocore.physics.step_up import Case
from hydrocore.physics.step_up.seals import SealedMachine
from hydrocore.results import NO_VERDICT, Finding, Results
from hydrocore.schema.frames import conform

_MOST_LEAKAGE = 0.25  # of the discharge
_USUAL_DIAMETER = (0.2, 3.0)  # of the runner's
_USUAL_CLEARANCE = (2e-5, 5e-3)  # of the seal's diameter
_LONGEST = 1.0  # of the seal's diameter
_UNITS = "clearance_mm is the radial clearance in mm, and the other lengths are in m."


def seal_leakage(campaign: Campaign, optima: Optima) -> Results:
    """The table `seal_leakage`. Raises where the seals leak more than any machine's do."""
    rows = []
    for operation, optimum in optima.items() if campaign.step_up.seals else ():
        best = optimum.as_points()
        case = Case(best, campaign.scaling(operation), best, campaign.step_up_options())
        for scale, machine in case.sealed_machines.items():
            _refuse_flood(scale, machine)
            numbers = (n for n, s in enumerate(campaign.step_up.seals, 1) if s.scale == scale)
            rows += [
                {
                    "operation": operation,
                    "scale": scale,
                    "seal": number,
                    **asdict(seal),
                    "loss_coefficient": seal.loss_coefficient,
                    "specific_energy_j_kg": machine.specific_energy,
                    "leakage_m3_s": seal.leakage(machine.specific_energy),
                    "discharge_m3_s": machine.discharge,
                    "volumetric_efficiency": machine.volumetric_efficiency,
                    "volumetric_step_up": case.volumetric_step_up,
                }
                for number, seal in zip(numbers, machine.seals, strict=True)
            ]
    if not rows:
        return Results()
    table = conform("seal_leakage", pd.DataFrame(rows))
    return Results({"seal_leakage": table}, (_estimate(table),))


def _refuse_flood(scale: str, machine: SealedMachine) -> None:
    if machine.leakage_share > _MOST_LEAKAGE:
        raise InputError(
            f"campaign.toml, step_up.seals: those of the {scale} would leak "
            f"{100 * machine.leakage_share:.0f} % of its discharge. {_UNITS} Check each scale too."
        )


def _estimate(table: pd.DataFrame) -> Finding:
    ratios = table.groupby("operation", sort=False)["volumetric_step_up"].first()
    said = " and ".join(f"{100 * ratio:+.3f} % as a {name}" for name, ratio in ratios.items())
    return Finding(
        "estimated_seal_leakage",
        f"The seals give a volumetric step-up of {said}. It is an estimate after Raabe 5.5.6.4, "
        "without rotation, and not IEC 62097's Annex E.",
        "assumption",
    )


def implausible_seals(campaign: Campaign, so_far: Results) -> Iterator[Finding]:
    seals, causes = campaign.step_up.seals, []
    for number, seal in enumerate(seals, start=1):
        runner, place = getattr(campaign, seal.scale).diameter_m, f"step_up.seals[{number}]"
        if not _USUAL_DIAMETER[0] < seal.diameter_m / runner < _USUAL_DIAMETER[1]:
            causes.append(
                f"{place}.diameter_m is {seal.diameter_m:g}, but {seal.scale}.diameter_m is "
                f"{runner:g}. Check its scale, and that it is in m."
            )
        elif not (
            _USUAL_CLEARANCE[0] < 1e-3 * seal.clearance_mm / seal.diameter_m < _USUAL_CLEARANCE[1]
            and seal.length_m < _LONGEST * seal.diameter_m
        ):
            causes.append(
                f"{place} has a clearance of {seal.clearance_mm:g} mm and a length of "
                f"{seal.length_m:g} m, which is implausible for its diameter. {_UNITS}"
            )
    if 2 * (of_model := sum(seal.scale == "model" for seal in seals)) != len(seals):
        causes.append(
            f"step_up.seals has {of_model} for the model and {len(seals) - of_model} for the "
            "prototype. A seal that is left out counts as tight."
        )
    about = {} if campaign.step_up.method == "iec62097" else NO_VERDICT
    return (Finding("implausible_setting", cause, about=about) for cause in causes)
