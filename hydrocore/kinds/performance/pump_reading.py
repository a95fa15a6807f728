"""A pump's point at a guaranteed head."""

import numpy as np

from hydrocore.analysis.plant import Plant
from hydrocore.campaign import Campaign
from hydrocore.declarations.section import PowerAt
from hydrocore.fitting.pump_curve import PumpCurves
from hydrocore.kinds.performance.pump import Pump
from hydrocore.kinds.performance.reading import BEYOND_GENERATOR, Reading, speed_on_edge
from hydrocore.physics.arrays import as_array
from hydrocore.results import Finding

_READ = ("blade_angle_deg", "fit_error", "head_error", "step_up_below", "step_up_above")


def read_pump(head: float, place: PowerAt, campaign: Campaign, pump: Pump | None) -> Reading:
    """On the envelope of the openings that have the head on their stable branch."""
    found = pump.at(as_array([head]), "discharge", *_READ) if pump else {}
    best = {name: float(values[0]) for name, values in found.items()}
    if pump is None or np.isnan(best["efficiency"]):
        return Reading(note=not_reached(head, campaign, pump))
    plant, curves = Plant(campaign.prototype), pump.curves
    top, reach = round(best["curve"]), round(best["is_between"])
    runner = float(plant.hydraulic_power(best["discharge"], head)) / best["efficiency"]
    power = float(plant.input(runner, place))
    figures = {name: best[name] for name in ("opening", "curve", "is_between", *_READ)} | {
        "fit_error": float(np.hypot(best["fit_error"], best["gain"] / 3)),
        "hydraulic_efficiency": best["efficiency"],
        "head_m": head,
        "speed_rpm": best["speed"],
        # Signs as in the tables of points.
        "discharge_m3_s": -best["discharge"],
        "runner_power_w": -runner,
        "power_w": -power,
    }
    if_short = speed_on_edge(best["speed"]) if best["is_on_edge"] else None
    limit = campaign.characteristics.max_opening or np.inf
    if not reach and len(curves) > 1 and best["opening"] < 0.99 * limit:
        if_short = Finding(
            "pump_opening_on_edge",
            f"At {head:g} m the best opening, {best['opening']:.4g}, has no tested opening on one "
            "side of it, so the pump may do better. Measure a curve there.",
        )
    return Reading(
        figures,
        BEYOND_GENERATOR if np.isnan(power) else None,
        [key for _, keys in curves[max(top - reach, 0) : top + reach + 1] for key in keys],
        if_short=if_short,
    )


def not_reached(head: float, campaign: Campaign, pump: Pump | None) -> str:
    limit, site = campaign.characteristics.max_opening or np.inf, campaign.prototype
    points = [curve.points for curve, _ in (pump.curves if pump else PumpCurves())]
    heads = [h for own in points for h in own["head"][own["stable"] & ~(own["opening"] > limit)]]
    speed = site.speeds[-1]
    at = f" at {speed:g} rpm" * site.has_variable_speed
    known = f" Those branches span {min(heads):.4g} to {max(heads):.4g} m{at}." if heads else ""
    return (
        f"No pump curve of a performance test has {head:g} m on its stable branch.{known} "
        f"Measure the pump on both sides of n11 {Plant(site.at_speed(speed)).n11(head):.4g}, at "
        "an opening that is stable there."
    )
