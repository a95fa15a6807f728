"""A pump's guarantee on the margin to its hump."""

from dataclasses import replace

import numpy as np

from hydrocore.campaign import Campaign
from hydrocore.fitting.hump import hidden_dip, lowest_dip
from hydrocore.fitting.pump_curve import PumpCurve
from hydrocore.guarantees.verdicts import Judged
from hydrocore.kinds.performance import (
    HUMP,
    HumpGuarantee,
)
from hydrocore.kinds.performance.judging import uncertainties, with_scatter
from hydrocore.kinds.performance.pump import at_top_speed
from hydrocore.kinds.performance.pump_reading import not_reached, read_pump
from hydrocore.results import Finding, Results


def judge_hump(guarantee: HumpGuarantee, campaign: Campaign, so_far: Results) -> Judged:
    head, pump = guarantee.head_m or campaign.prototype.max_head_m, at_top_speed(so_far)
    description = f"Hump margin above {f'{head:g} m' if head else 'the greatest head'}"
    unknown = Judged(
        HUMP, description, guarantee.margin_percent / 100, figures={"operation": "pump"}
    )
    if head is None:
        return replace(unknown, note="Give its head_m, or prototype.max_head_m.")
    if pump is None or not (allowed := pump.usable):
        return replace(unknown, note=not_reached(head, campaign, pump))
    if reading := read_pump(head, "runner", campaign, pump).figures:
        curve = pump.curves[round(reading["curve"])][0]
    else:
        curve = max(allowed, key=lambda curve: curve.points["head"][curve.points["stable"]].max())
    share = float(uncertainties(campaign, so_far, "pump").at_given_speed()["head"])
    judged = _hump_of(curve, unknown, head, share)
    if not reading and not judged.margin < 0:
        return replace(unknown, note=not_reached(head, campaign, pump))
    keys = next(keys for each, keys in pump.curves if each is curve)
    speed = pump.campaign.prototype.speed_rpm
    judged = replace(judged, points=list(keys), figures={**judged.figures, "speed_rpm": speed})
    # The best opening may lie between this tested one and the next.
    step = reading.get("opening", np.nan) - judged.figures["opening"]
    if reading.get("is_between") and abs(step) > 0.01 * judged.figures["opening"]:
        other = _hump_of(
            pump.curves[round(reading["curve"] + np.sign(step))][0], unknown, head, share
        )
        way = step / (other.figures["opening"] - judged.figures["opening"])
        there = replace(judged, achieved=judged.achieved + way * (other.achieved - judged.achieved))
        if there.verdict != judged.verdict:
            message = (
                f"The best opening is {reading['opening']:.4g}, where the margin may be "
                f"{100 * there.achieved:.2f} %. Measure a curve there."
            )
            judged = judged.warned(Finding("pump_other_opening", message))
    return judged


def _hump_of(curve: PumpCurve, unknown: Judged, head: float, share: float) -> Judged:
    assert curve.measured is not None
    dip, (discharge, heads, _) = lowest_dip(*curve.measured), curve.measured
    top = int(np.where(curve.off_curve, -np.inf, heads).argmax())
    at, least = (dip.discharge, dip.head) if dip else (discharge[top], heads[top])
    position = {
        name: np.interp(at, curve.points["discharge"], curve.points[name])
        for name in ("opening", "blade_angle_deg", "head_error")
    }
    scatter = position.pop("head_error")
    figures = {**unknown.figures, **position, "head_m": least, "discharge_m3_s": -at}
    judged = replace(
        unknown, achieved=least / head - 1, uncertainty=share * least / head, figures=figures
    )
    further = f"Measure this curve on to a discharge below {discharge.min():.4g} m³/s."
    if dip is None:
        note = f"No dip was measured. The highest head is {least:.4g} m, so the margin is greater."
        if judged.margin >= 0:
            return _if_as_low(replace(judged, note=note), hidden_dip(*curve.measured), head)
        # A shortfall proves nothing, and its figure must not count as a miss.
        note = f"No dip was measured, and the curve ends at {least:.4g} m. {further}"
        return replace(judged, uncertainty=np.inf, gap=note)
    if not dip.is_whole:
        return replace(judged, gap=f"Head is still falling at {least:.4g} m. {further}")
    judged = replace(judged, note=f"The dip is at {least:.4g} m and {at:.4g} m³/s.")
    judged = _if_as_low(judged, min(least - dip.deeper, hidden_dip(*curve.measured)), head)
    return judged if judged.warnings else with_scatter(judged, scatter / head)


def _if_as_low(judged: Judged, lowest: float, head: float) -> Judged:
    if replace(judged, achieved=min(lowest / head - 1, judged.achieved)).verdict == judged.verdict:
        return judged
    message = f"Between the points, head may dip to {lowest:.4g} m. Measure in finer steps."
    return judged.warned(Finding("uncertain_fit", message))
