"""The guarantee on peak-to-peak pulsation at one sensor."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from hydrocore.analysis.hills import Hills
from hydrocore.analysis.plant import MEGAWATT, Plant
from hydrocore.analysis.uncertainty import typical_uncertainties
from hydrocore.campaign import Campaign
from hydrocore.guarantees.verdicts import Judged
from hydrocore.kinds.pulsation import CAVEAT, GUARANTEE, PulsationGuarantee
from hydrocore.kinds.pulsation.coverage import SAME_HEAD, SAME_POWER, Range
from hydrocore.kinds.pulsation.stage import sigma_of_test
from hydrocore.kinds.pulsation.tables import PULSATION
from hydrocore.registry import STEPPED_UP_TESTS, TESTS
from hydrocore.results import Finding, Results
from hydrocore.schema.frames import rows
from hydrocore.text import listed, quoted

_BELOW_PLANT, _ABOVE_PLANT = 0.9, 1.5  # times the plant's NPSH
_LARGEST_STEP = 0.25  # of the greatest discharge; a rope's peak is about that wide
_PART_LOAD = 0.85  # of the best point's Q11


def judge_pulsation(guarantee: PulsationGuarantee, campaign: Campaign, so_far: Results) -> Judged:
    stated, power = _ranges(guarantee)
    head, sensor = _within_plant(stated, campaign), quoted(guarantee.sensor)
    words = [f"Pulsation at {sensor}", guarantee.operation and f"as a {guarantee.operation}"]
    description = ", ".join(map(str, filter(None, [*words, stated, power])))
    unknown = Judged(GUARANTEE, description, guarantee.peak_to_peak_percent / 100)
    points = _candidates(guarantee, campaign, so_far)
    at_head = points[head.holds(points)]
    inside = at_head[power.holds(at_head)]
    gaps = list(_gaps(head, power, points, inside, so_far))
    unknown = replace(unknown, signals=[(key, guarantee.sensor) for key in inside["point_key"]])
    if not inside["peak_to_peak"].count():
        return replace(unknown, note=" ".join(gaps))
    row = inside.iloc[int(inside["peak_to_peak"].round(12).argmax())]
    used = rows(so_far.tables, "model_points", point_key=list(inside["point_key"]))
    place = {name: row[name] for name in ("operation", "head_m", "discharge_m3_s")}
    judged = replace(
        unknown,
        achieved=float(row["peak_to_peak"]),
        uncertainty=float(row["peak_to_peak"] * typical_uncertainties(campaign, used).head),
        note=f"Greatest at point {row['point']}, of {len(inside)} in the range. "
        f"{sigma_of_test(inside['sigma'])} {CAVEAT}",
        figures={
            **place,
            "power_w": row["power_mw"] * MEGAWATT,
            "power_at": campaign.power_at(guarantee.power_at),
        },
        points=list(inside["point_key"]),
    )
    if gaps:
        gap = f"The greatest measured is {100 * judged.achieved:.2f} %. {' '.join(gaps)}"
        return replace(judged, gap=gap)
    # What was not measured can only make a miss worse.
    if judged.verdict != "missed":
        for doubt in _doubts(judged, head, power, points, inside, campaign, so_far):
            judged = judged.warned(doubt)
    other_sigma = _other_sigma(row["sigma"], row["head_m"], so_far)
    return judged.warned(other_sigma) if other_sigma else judged


def _ranges(guarantee: PulsationGuarantee) -> tuple[Range, Range]:
    low, high = (guarantee.head_m or end for end in (guarantee.min_head_m, guarantee.max_head_m))
    power = Range("power_mw", "MW", guarantee.min_power_mw, guarantee.max_power_mw, SAME_POWER)
    return Range("head_m", "m", low, high, SAME_HEAD), power


def _within_plant(stated: Range, campaign: Campaign) -> Range:
    """An end that the guarantee leaves open is the plant's."""
    low, high = campaign.prototype.min_head_m, campaign.prototype.max_head_m
    if low and stated.high:
        low = min(low, stated.high)
    if high and stated.low:
        high = max(high, stated.low)
    return replace(stated, low=stated.low or low, high=stated.high or high)


def _candidates(guarantee: PulsationGuarantee, campaign: Campaign, so_far: Results) -> pd.DataFrame:
    """The sensor's rows at which the plant can run, with `power_mw` where it is guaranteed."""
    points = rows(so_far.tables, "pulsation", sensor=guarantee.sensor, test=STEPPED_UP_TESTS)
    modes = points["point_key"].map(so_far.tables["model_points"].set_index("point_key")["mode"])
    points = points[
        modes.isin([guarantee.operation] if guarantee.operation else ["turbine", "pump"])
    ]
    # A cavitation series is taken down to a breakdown that the plant never sees.
    of_series = points["test"].isin([name for name, kind in TESTS.items() if kind.needs_sigma])
    least = rows(so_far.tables, "plant_sigma")["npsh_m"].min()
    points = points[~(of_series & (points["sigma"] * points["head_m"] < _BELOW_PLANT * least))]
    plant, place = Plant(campaign.prototype), campaign.power_at(guarantee.power_at)
    size, is_pump = points["power_w"].abs(), points["operation"] == "pump"
    power = np.where(is_pump, plant.input(size, place), plant.output(size, place))
    return pd.DataFrame(points.assign(power_mw=power / MEGAWATT))


def _gaps(
    head: Range, power: Range, points: pd.DataFrame, inside: pd.DataFrame, so_far: Results
) -> Iterator[str]:
    at_head = points[head.holds(points)]
    if power and len(unplaced := at_head[at_head["power_mw"].isna()]):
        hydraulic = unplaced["discharge_m3_s"].abs() * unplaced["head_m"]
        known = at_head.dropna(subset="power_mw")
        per_mw = (known["discharge_m3_s"].abs() * known["head_m"] / known["power_mw"]).median()
        # Efficiency falls away from the hill, so these have at most about this power.
        if len(unplaced := unplaced[~(hydraulic / per_mw < (power.low or 0.0))]):
            yield (
                f"The power is not known at {_named(unplaced)}. Map torque in that log, or cover "
                "the place with a performance test."
            )
            if inside.empty:
                return
    if inside.empty:
        where = " ".join(map(str, filter(None, (head, power)))) or "in normal operation"
        yield f"No accepted point of this sensor lies {where}. Measure pulsation there."
        return
    for own, outside in ((head, points[power.holds(points)]), (power, at_head)):
        if ends := own.open_ends(inside, outside):
            yield f"Measure pulsation at {' and '.join(f'{end:g}' for end in ends)} {own.unit}."
    if len(dead := inside[inside["fault"].notna()]):
        yield f"The sensor is dead at {_named(dead)}. Measure there again."
    if len(short := inside[inside["peak_to_peak"].isna() & inside["fault"].isna()]):
        yield f"The window is too short at {_named(short)}. Measure there for longer."
    facts = PULSATION.read(so_far.facts)
    assert facts is not None
    if len(clipped := inside[inside["clipped_share"] > (1 - facts["peak_to_peak_share"]) / 2]):
        yield (
            f"The sensor is clipped at {_named(clipped)}, so the pulsation is greater than it "
            "shows. Measure there again with a wider range."
        )


def _doubts(
    judged: Judged,
    head: Range,
    power: Range,
    points: pd.DataFrame,
    inside: pd.DataFrame,
    campaign: Campaign,
    so_far: Results,
) -> Iterator[Finding]:
    """Where the range is spanned, but its greatest pulsation may lie between the points."""
    beside = pd.concat(
        [
            head.neighbours(inside, points[power.holds(points)]),
            power.neighbours(inside, points[head.holds(points)]),
        ]
    )
    if len(louder := beside[beside["peak_to_peak"] > judged.guaranteed]):
        yield Finding(
            "pulsation_beside_range",
            f"No point lies at the end of the range, and just outside it, at {_named(louder)}, the "
            f"pulsation reaches {100 * louder['peak_to_peak'].max():.2f} %. Measure at that end.",
        )
    turbine = inside[inside["operation"] == "turbine"]
    loads = np.sort(turbine["discharge_m3_s"] / turbine["head_m"] ** 0.5)
    if len(loads) > 1 and (step := np.diff(loads).max() / loads[-1]) > _LARGEST_STEP:
        yield Finding(
            "pulsation_sparse",
            f"The tested loads leave a step of {step:.0%} of the greatest, which can hide the peak "
            "of a rope. Measure in between.",
        )
    hills = so_far.find(Hills)
    if hills and len(loads) and power.low is None and campaign.machine.type != "pelton":
        share = loads[0] / campaign.prototype.diameter_m**2 / hills.prototype.best.q11
        if share > _PART_LOAD:
            yield Finding(
                "pulsation_without_part_load",
                f"The least tested discharge is {share:.0%} of the best point's, and pulsation is "
                "usually greatest at part load. Measure there, or give min_power_mw.",
            )
    rated = campaign.prototype.rated_head_m
    low, high = inside["head_m"].min() * (1 - SAME_HEAD), inside["head_m"].max() * (1 + SAME_HEAD)
    if not head and rated and not low <= rated <= high:
        yield Finding(
            "pulsation_off_rated_head",
            f"The points do not reach the rated head of {rated:g} m. Measure there.",
        )


def _other_sigma(sigma: float, head: float, so_far: Results) -> Finding | None:
    plant = rows(so_far.tables, "plant_sigma")["npsh_m"]
    low, high = plant.min() / head, plant.max() / head
    if not (sigma < _BELOW_PLANT * low or sigma > _ABOVE_PLANT * high):
        return None
    offered = " to ".join(dict.fromkeys([f"{low:.3g}", f"{high:.3g}"]))
    message = f"It was measured at σ {sigma:.3g}, but the plant has {offered}. Measure at that σ."
    return Finding("pulsation_sigma", message)


def _named(points: pd.DataFrame) -> str:
    return f"point{'s' * (len(points) > 1)} {listed(points['point'], 5)}"
