"""A pump's guarantees on discharge and input."""

from dataclasses import replace

import numpy as np

from hydrocore.analysis.plant import MEGAWATT, Plant
from hydrocore.campaign import Campaign
from hydrocore.fitting.pump_curve import PumpCurve
from hydrocore.guarantees.verdicts import Judged
from hydrocore.kinds.performance import (
    DISCHARGE,
    INPUT,
    DischargeGuarantee,
    InputGuarantee,
)
from hydrocore.kinds.performance.judging import (
    cavitation_loss,
    loss_warning,
    uncertainties,
    where,
    with_scatter,
)
from hydrocore.kinds.performance.pump import Pump, at_top_speed
from hydrocore.kinds.performance.pump_reading import not_reached, read_pump
from hydrocore.kinds.performance.reading import BEYOND_GENERATOR, Reading
from hydrocore.physics.arrays import as_array
from hydrocore.results import Finding, Results

_HEADS = 201
_AS_PUMP = {"operation": "pump"}


def judge_discharge(guarantee: DischargeGuarantee, campaign: Campaign, so_far: Results) -> Judged:
    """At the opening of the best efficiency, which is the one that the pump is run at."""
    pump, head = at_top_speed(so_far), guarantee.head_m
    reading = read_pump(head, "runner", campaign, pump)
    unknown = Judged(
        DISCHARGE,
        f"Discharge at {head:g} m as a pump",
        guarantee.discharge_m3_s,
        figures=reading.columns | _AS_PUMP | {"head_m": head},
    )
    if pump is None or not reading.figures:
        return replace(unknown, note=reading.note)
    achieved, slope = -reading.figures["discharge_m3_s"], _slopes(pump, reading)[0]
    rig = uncertainties(campaign, so_far, "pump")
    # The curve is measured as Q/n over H/n², so an error of head moves the point along it.
    share = float(rig.of_product(discharge=1, head=-slope, speed=2 * slope - 1))
    judged = _read(unknown, achieved, share, slope * reading.figures["head_error"] / head, reading)
    opening, most = max(
        ((curve.points["opening"].max(), _discharge(curve, head)) for curve in pump.usable),
        key=lambda each: np.nan_to_num(each[1]),
    )
    if judged.margin < 0 and most >= judged.guaranteed:
        message = f"At an opening of {opening:.4g}, with less efficiency, it gives {most:.4g} m³/s."
        judged = judged.warned(Finding("pump_other_opening", message))
    elif judged.margin < 0 and reading.if_short:
        judged = judged.warned(reading.if_short)
    if loss := cavitation_loss(judged, so_far, "head"):
        left = replace(judged, achieved=achieved * (1 + slope * loss.share))
        size = f"{100 * loss.share:.2f} % of head, which leaves {left.achieved:.4g} m³/s"
        judged = judged.warned(loss_warning(loss, size, left))
    return judged


def judge_input(guarantee: InputGuarantee, campaign: Campaign, so_far: Results) -> Judged:
    """At the most efficient speed, as a pump that can slow down need not draw what it could."""
    judged = _input_of(so_far.find(Pump), guarantee, campaign, so_far)
    if campaign.prototype.has_variable_speed and judged.margin >= 0:
        fastest = _input_of(at_top_speed(so_far), guarantee, campaign, so_far)
        if fastest.margin < 0:
            message = f"At its highest speed it would draw {fastest.achieved:.4g} MW."
            return judged.warned(Finding("pump_other_speed", message))
    return judged


def _input_of(
    pump: Pump | None, guarantee: InputGuarantee, campaign: Campaign, so_far: Results
) -> Judged:
    site, place = campaign.prototype, campaign.power_at(guarantee.power_at)
    low, high = guarantee.head_m or site.min_head_m, guarantee.head_m or site.highest_head
    span = f"from {low:g} to {high:g} m" if low and high else "over the plant's range"
    at = f"Input at {low:g} m" if guarantee.head_m else f"Greatest input {span}"
    unknown = Judged(INPUT, f"{at} as a pump{where(place)}", guarantee.power_mw)
    unknown = replace(unknown, figures=_AS_PUMP | {"power_at": place, "head_m": guarantee.head_m})
    if low is None or high is None:
        return replace(unknown, note="Give its head_m, or prototype.min_head_m and max_head_m.")
    if pump is None:
        return replace(unknown, note=not_reached(low, campaign, pump))
    heads, plant = np.unique(np.linspace(low, high, _HEADS)), Plant(site)
    found = pump.at(heads, "discharge")
    runner = plant.hydraulic_power(found["discharge"], heads) / found["efficiency"]
    missing = heads[np.isnan(runner)]
    gap = (
        not_reached(high if high in missing else missing[0], campaign, pump)
        if len(missing)
        else None
    )
    if len(missing) == len(heads):
        return replace(unknown, note=gap)
    head = float(heads[np.nanargmax(runner.round(3))])
    reading = read_pump(head, place, campaign, pump)
    if np.isnan(achieved := -reading.figures["power_w"] / MEGAWATT):
        return replace(unknown, note=BEYOND_GENERATOR)
    rig, slope = uncertainties(campaign, so_far, "pump"), _slopes(pump, reading)[1]
    share = float(rig.of_product(torque=1, density=-1, head=-slope, speed=2 * slope - 2))
    of_efficiency = reading.figures["fit_error"] / reading.figures["hydraulic_efficiency"]
    error = float(np.hypot(slope * reading.figures["head_error"] / head, of_efficiency))
    note = None if guarantee.head_m else f"Greatest at {head:.4g} m."
    unknown = replace(unknown, figures={**unknown.figures, **reading.columns}, note=note, gap=gap)
    return _read(unknown, achieved, share, error, reading)


def _discharge(curve: PumpCurve, head: float) -> float:
    return float(curve.at_heads("discharge", as_array([head]))[0])


def _slopes(pump: Pump, reading: Reading) -> tuple[float, float]:
    """d ln Q/d ln H and d ln P/d ln H, along the nearest tested curve."""
    points = pump.curves[round(reading.figures["curve"])][0].points.query("stable")
    discharge, head, efficiency = np.log(as_array(points[["discharge", "head", "efficiency"]])).T
    to_curves = pump.campaign.prototype.speeds[-1] / reading.figures["speed_rpm"]
    here = np.log(-reading.figures["discharge_m3_s"] * to_curves)
    near, power = np.argsort(np.abs(discharge - here))[:5], discharge + head - efficiency
    of_head, of_power = np.polyfit(discharge[near], np.c_[head, power][near], 1)[0]
    of_head = min(of_head, -0.01)
    return 1 / of_head, of_power / of_head


def _read(unknown: Judged, achieved: float, share: float, error: float, reading: Reading) -> Judged:
    """`share` and `error` are the band and the fit's error, as fractions of the result."""
    # Otherwise a margin near zero would show the digits in which two processors differ.
    achieved = float(f"{achieved:.7g}")
    figures = {name: value for name, value in unknown.figures.items() if name != "fit_error"}
    judged = replace(unknown, achieved=achieved, uncertainty=share * achieved, figures=figures)
    return with_scatter(replace(judged, points=reading.points), abs(error) * achieved)
