"""The tables `operating_table`, `efficiency_curves`, `greatest_output` and `speed_gain`."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from hydrocore.analysis.at_head import AtHead
from hydrocore.analysis.hills import Hills
from hydrocore.analysis.plant import MEGAWATT, Plant
from hydrocore.campaign import Campaign
from hydrocore.declarations.section import PowerAt
from hydrocore.fitting.hill_chart import HillChart
from hydrocore.fitting.positions import round_steps
from hydrocore.kinds.performance import EfficiencyGuarantee, OutputGuarantee
from hydrocore.physics.arrays import Array, as_array
from hydrocore.results import NO_VERDICT, Finding, Results
from hydrocore.schema.frames import conform
from hydrocore.text import listed

_Rows = dict[str, Any]
_GAIN_DECIMALS = 5  # what the search for the speed resolves


def operating_tables(campaign: Campaign, hills: Hills, uncertainty: float) -> Results:
    """At the prototype's best speed. `uncertainty` is that of efficiency, as a fraction of it."""
    plant, place = Plant(campaign.prototype), campaign.power_at()
    named = _named_heads(campaign)
    drawn = named or [(_best_head(hills.prototype, plant), place)]
    stated = campaign.characteristics.heads_m
    heads = sorted({*stated} or {*_round_heads(campaign, hills), *(head for head, _ in drawn)})
    cuts = {
        head: AtHead(hills.running, plant, head, campaign.characteristics.max_opening)
        for head in {*heads, *(head for head, _ in drawn)}
    }
    covered = [cuts[head] for head in heads if cuts[head].stretches]
    powers = _powers(campaign, covered, place)
    rows = {
        "operating_table": [_at_powers(cut, powers, place) for cut in covered],
        "efficiency_curves": [part for head, at in drawn for part in _curve(cuts[head], at)],
        "greatest_output": [_greatest(cut, place) for cut in covered],
    }
    tables = {name: _table(name, parts, uncertainty) for name, parts in rows.items() if parts}
    if campaign.prototype.has_variable_speed and len(tables.get("operating_table", ())):
        tables["speed_gain"] = _speed_gain(tables["operating_table"], cuts, hills.prototype, place)
    wanted = sorted({*stated, *(head for head, _ in named)})
    findings = _uncovered(head for head in wanted if not cuts[head].stretches)
    return Results({name: table for name, table in tables.items() if len(table)}, tuple(findings))


def _named_heads(campaign: Campaign) -> list[tuple[float, PowerAt]]:
    prototype, guarantees = campaign.prototype, campaign.guarantees
    of_plant = (prototype.min_head_m, prototype.rated_head_m, prototype.max_head_m)
    as_turbine = [
        each for each in guarantees.of(EfficiencyGuarantee) if each.operation == "turbine"
    ]
    named = {(head, campaign.power_at()) for head in of_plant if head is not None}
    for guarantee in as_turbine + guarantees.of(OutputGuarantee):
        named.add((guarantee.head_m, campaign.power_at(guarantee.power_at)))
    return sorted(named)


def _best_head(hill: HillChart, plant: Plant) -> float:
    return float(f"{plant.head(hill.best.n11):.4g}")


def _round_heads(campaign: Campaign, hills: Hills) -> list[float]:
    prototype = campaign.prototype
    highest, lowest = Plant(prototype).head(hills.running.n11_range)
    # Heads near standstill are boundless, and of no use.
    highest = min(highest, 4 * _best_head(hills.prototype, Plant(prototype)))
    low, high = max(prototype.min_head_m or 0, lowest), min(prototype.max_head_m or np.inf, highest)
    return list(round_steps(low, high, 10).tolist()) if high > 1.04 * low else []


def _powers(campaign: Campaign, cuts: list[AtHead], place: PowerAt) -> Array:
    if campaign.characteristics.powers_mw:
        return MEGAWATT * np.unique(campaign.characteristics.powers_mw)
    reached = as_array([p for cut in cuts for q11 in cut.stretches for p in cut.power(q11, place)])
    reached = reached[reached > 0]
    return round_steps(reached.min(), reached.max(), 30) if len(reached) else reached


def _at_powers(cut: AtHead, powers: Array, place: PowerAt) -> _Rows:
    q11 = cut.at_power(powers, place)
    exact = np.where(np.isfinite(q11), powers, np.nan)
    return cut.columns(q11, place) | {"power_w": exact, "power_at": place}


def _curve(cut: AtHead, place: PowerAt) -> Iterator[_Rows]:
    for number, q11 in enumerate(cut.stretches):
        yield cut.columns(q11[::2], place) | {"power_at": place, "stretch": number}


def _greatest(cut: AtHead, place: PowerAt) -> _Rows:
    q11, limit = cut.greatest(place)
    return cut.columns([q11], place) | {"power_at": place, "limited_by": limit}


def _speed_gain(
    operating: pd.DataFrame, cuts: Mapping[float, AtHead], rated: HillChart, place: PowerAt
) -> pd.DataFrame:
    table = operating.assign(rated_speed_efficiency=np.nan, on_edge=False)
    for head in operating["head_m"].unique():
        cut, rows = replace(cuts[head], hill=rated), operating["head_m"] == head
        on_edge = cuts[head].hill.value("is_on_edge", cut.n11, operating["q11"][rows])
        table.loc[rows, "on_edge"] = on_edge > 0
        q11 = cut.at_power(operating["power_w"][rows], place)
        table.loc[rows, "rated_speed_efficiency"] = cut.columns(q11, place)["efficiency"]
    gain = table["efficiency"] - table["rated_speed_efficiency"]
    return conform("speed_gain", table.assign(gain=gain.round(_GAIN_DECIMALS) + 0.0))


def _table(name: str, parts: list[_Rows], uncertainty: float) -> pd.DataFrame:
    columns = {
        column: np.concatenate([np.broadcast_to(part[column], len(part["q11"])) for part in parts])
        for column in parts[0]
    }
    efficiency = columns["efficiency"]
    band = uncertainty * efficiency
    columns |= {
        "uncertainty": band,
        "efficiency_low": efficiency - band,
        "efficiency_high": efficiency + band,
    }
    return conform(name, pd.DataFrame(columns)[columns["power_w"] > 0])


def _uncovered(heads: Iterable[float]) -> Iterator[Finding]:
    if names := listed(f"{head:g} m" for head in heads):
        message = f"The hill chart does not reach a head of {names}."
        yield Finding("head_not_covered", message, about=NO_VERDICT)
