"""The four quadrants as Suter curves."""

import numpy as np
import pandas as pd

from hydrocore.analysis.optimum import ModelOptimum
from hydrocore.analysis.plant import Plant
from hydrocore.campaign import Campaign
from hydrocore.kinds.four_quadrant.tables import SUTER, SuterFacts
from hydrocore.physics import similarity
from hydrocore.physics.suter import suter
from hydrocore.results import Finding, Results
from hydrocore.schema.frames import conform


def suter_curves(campaign: Campaign, points: pd.DataFrame, optimum: ModelOptimum | None) -> Results:
    """`points` are the model's, with their curve. Their best stands in for a missing `optimum`."""
    pumping = points[(points["mode"] == "pump") & points["efficiency"].between(0, 1, "neither")]
    if optimum is None and pumping.empty:
        message = "There are no Suter curves, as they refer to the optimum as a pump."
        return Results(findings=(Finding("no_suter_curves", message, "assumption"),))
    best = optimum or pumping.sort_values(["efficiency", "n11", "q11"]).iloc[-1]
    n11, q11, efficiency = abs(best.n11), abs(best.q11), best.efficiency
    # T_ED in place of T11, so that the water's temperature drops out.
    per = similarity.unit_scales(1.0, 1.0, campaign.model.gravity, 1.0)
    t_ed = q11 / per.q_ed / (2 * np.pi * n11 / per.n_ed * efficiency)
    angle, wh, wb = suter(-points["n11"] / n11, -points["q11"] / q11, points["t_ed"] / t_ed)
    table = points.assign(angle_rad=angle, wh=wh, wb=wb).sort_values(["curve", "angle_rad"])

    plant = Plant(campaign.prototype)
    to_prototype = (campaign.prototype.gravity / campaign.model.gravity) ** 0.5
    head = float(plant.head(n11 * to_prototype))
    discharge, speed = (
        float(plant.discharge(q11 * to_prototype, head)),
        campaign.prototype.speed_rpm,
    )
    power = float(plant.hydraulic_power(discharge, head)) / efficiency
    reference = SuterFacts(
        point_key=best.point_key,
        speed_rpm=speed,
        head_m=head,
        discharge_m3_s=discharge,
        torque_n_m=float(power / (speed * similarity.RAD_S_PER_RPM)),
    )
    return Results({"suter": conform("suter", table)}, facts=SUTER.facts(reference))
