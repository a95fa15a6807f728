"""The guarantees on efficiency and on output."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from hydrocore.analysis.at_head import AtHead
from hydrocore.analysis.hills import Hills
from hydrocore.analysis.plant import MEGAWATT, Plant
from hydrocore.campaign import Campaign
from hydrocore.declarations.section import PowerAt
from hydrocore.guarantees.verdicts import Judged
from hydrocore.kinds.performance import (
    EFFICIENCY,
    OUTPUT,
    WEIGHTED_EFFICIENCY,
    EfficiencyGuarantee,
    OutputGuarantee,
)
from hydrocore.kinds.performance.judging import uncertainties, where, with_doubts
from hydrocore.kinds.performance.pump import Pump
from hydrocore.kinds.performance.pump_reading import read_pump
from hydrocore.kinds.performance.reading import BEYOND_GENERATOR, STEP_UP_RANGE, Reading
from hydrocore.kinds.performance.turbine_reading import (
    LIMITS,
    NO_HILL,
    measure_at,
    q11_for_power,
    range_of,
    read_at,
    read_turbine,
)
from hydrocore.results import Results
from hydrocore.text import listed


def judge_efficiency(guarantee: EfficiencyGuarantee, campaign: Campaign, so_far: Results) -> Judged:
    place, head = campaign.power_at(guarantee.power_at), guarantee.head_m
    stated_at = guarantee.efficiency_at or campaign.guarantees.efficiency_at
    efficiency_at = "runner" if guarantee.scale == "model" else stated_at or place
    plant, rig = Plant(campaign.prototype), uncertainties(campaign, so_far, guarantee.operation)
    if guarantee.operation == "pump":
        reading = read_pump(head, place, campaign, so_far.find(Pump))
    elif (hills := so_far.find(Hills)) is None:
        reading = Reading(note=NO_HILL)
    else:
        cut = AtHead(hills.running, plant, head, campaign.characteristics.max_opening)
        reading = read_turbine(guarantee, place, hills, cut, rig)
    stated = guarantee.model_dump(include={"head_m", "discharge_m3_s", "weight", "operation"})
    if guarantee.power_mw is not None:
        stated["power_w"] = MEGAWATT * guarantee.power_mw
    figures = reading.columns | {name: value for name, value in stated.items() if value is not None}
    achieved, note = np.nan, reading.note
    if reading.figures:
        achieved = _efficiency(reading, plant, efficiency_at)
        figures |= reading.step_up_range(achieved)
        note = BEYOND_GENERATOR if np.isnan(achieved) else None
    if efficiency_at == place or guarantee.power_mw is None:
        places = where(efficiency_at)
    else:
        places = f" at the {place}, with efficiency at the {efficiency_at}"
    judged = Judged(
        EFFICIENCY,
        f"Efficiency at {head:g} m {_load(guarantee)}{places}",
        guarantee.efficiency,
        achieved,
        achieved * float(rig.of_efficiency()),
        note,
        figures | {"power_at": place, "efficiency_at": efficiency_at},
        points=reading.points,
        is_out_of_reach=reading.is_out_of_reach,
    )
    if reading.if_short and judged.margin < 0:
        judged = judged.warned(reading.if_short)
    return with_doubts(judged, so_far, "efficiency", scale=1.0)


def _efficiency(reading: Reading, plant: Plant, place: PowerAt) -> float:
    discharge, head, runner = (
        reading.figures[name] for name in ("discharge_m3_s", "head_m", "runner_power_w")
    )
    hydraulic = plant.hydraulic_power(abs(discharge), head)
    if discharge < 0:
        return float(hydraulic / plant.input(-runner, place))
    return float(plant.output(runner, place) / hydraulic)


def judge_output(guarantee: OutputGuarantee, campaign: Campaign, so_far: Results) -> Judged:
    place = campaign.power_at(guarantee.power_at)
    description = f"Greatest output at {guarantee.head_m:g} m{where(place)}"
    stated = {"head_m": guarantee.head_m, "power_at": place, "operation": "turbine"}
    unknown = Judged(OUTPUT, description, guarantee.power_mw, figures=stated)
    if (hills := so_far.find(Hills)) is None:
        return replace(unknown, note=NO_HILL)
    limits = campaign.characteristics.max_opening, guarantee.max_discharge_m3_s
    cut = AtHead(hills.running, Plant(campaign.prototype), guarantee.head_m, *limits)
    q11, limit = cut.greatest(place)
    to_measure = measure_at(cut, q11_for_power(cut, MEGAWATT * guarantee.power_mw, place, hills))
    if np.isnan(q11):
        return replace(unknown, note=f"{range_of(cut, place)} {to_measure}")
    reading = read_at(hills, cut, q11, place)
    figures, achieved = reading.figures, reading.figures["power_w"] / MEGAWATT
    is_open_ended = limit in ("measured_region", "generator_table")
    if is_open_ended and achieved < guarantee.power_mw:
        remedy = to_measure if limit == "measured_region" else "Extend that table."
        return replace(
            unknown,
            note=f"Power is {achieved:.4g} MW at {LIMITS[limit]}, and may rise beyond. {remedy} If "
            "the machine ends there, give characteristics.max_opening or max_discharge_m3_s.",
        )
    share = uncertainties(campaign, so_far, "turbine").at_given_head()["power"]
    judged = replace(
        unknown,
        achieved=achieved,
        uncertainty=achieved * float(share),
        note=f"At {LIMITS[limit]}{'; more may be possible' if is_open_ended else ''}.",
        figures=reading.columns | stated,
        points=reading.points,
    )
    return with_doubts(judged, so_far, "power", scale=achieved / figures["efficiency"])


def judge_weighted_efficiency(parts: Sequence[Judged], campaign: Campaign) -> list[Judged]:
    """Σwη/Σw over the efficiency guarantees with a weight; nothing if none has one.

    The rig's errors are the same at every point, so the band is their mean, and no narrower.
    """
    parts = [part for part in parts if part.figures.get("weight")]
    if not parts:
        return []
    guaranteed = campaign.guarantees.weighted_efficiency
    weights = [part.figures["weight"] for part in parts]

    def mean(column: str) -> float:
        values = [part.as_row().get(column, np.nan) for part in parts]
        return float(np.average(values, weights=weights))

    uncovered = [part.description for part in parts if part.verdict == "not_covered"]
    unreached = [part.description for part in parts if part.is_out_of_reach]
    notes = [f"The machine cannot reach: {listed(unreached)}."] * bool(unreached)
    notes += [
        f"{len(uncovered)} of its {len(parts)} points cannot be judged. Measure the points "
        f"that are named for: {listed(uncovered)}."
    ] * bool(uncovered)
    notes += ["Guaranteed is the weighted mean of its points' guarantees."] * (guaranteed is None)
    figures: dict[str, Any] = {name: mean(name) for name in ("fit_error", *STEP_UP_RANGE)}
    for name in ("power_at", "efficiency_at", "operation", "scale"):
        if len(shared := {part.figures[name] for part in parts}) == 1:
            figures[name] = shared.pop()
    description = f"Weighted efficiency of {len(parts)} point{'s' * (len(parts) > 1)}"
    description += ", on the model" * (figures["scale"] == "model")
    values = (guaranteed or mean("guaranteed"), mean("achieved"), mean("uncertainty"))
    total = Judged(WEIGHTED_EFFICIENCY, description, *values, " ".join(notes) or None, figures)
    return [replace(total, points=(), parts=tuple(parts), is_out_of_reach=bool(unreached))]


def _load(guarantee: EfficiencyGuarantee) -> str:
    if guarantee.power_mw is not None:
        return f"and {guarantee.power_mw:g} MW"
    if guarantee.discharge_m3_s is not None:
        return f"and {guarantee.discharge_m3_s:g} m³/s"
    return "as a pump"
