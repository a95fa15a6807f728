"""What the guarantees on performance share: their band, their doubts and their words."""

from dataclasses import replace

import numpy as np

from hydrocore.analysis.cavitation_losses import CavitationLosses, Loss, Quantity
from hydrocore.analysis.hills import working_points
from hydrocore.analysis.uncertainty import typical_uncertainties
from hydrocore.campaign import Campaign
from hydrocore.declarations.section import PowerAt
from hydrocore.guarantees.verdicts import Judged
from hydrocore.inputs import FIT_RULES, FitRules
from hydrocore.physics.uncertainty import Uncertainties
from hydrocore.results import Finding, Results

_LEAST_CAVITATION_LOSS = 0.001
# Half the band, as the band is at 95 % and the fit error is one standard deviation.
_FIT_SHARE = 0.5
_LEAST_FIT_ERROR = 0.0007
_FIT_ERROR_DECIMALS = 5  # an estimate, whose further digits depend on the processor


def uncertainties(campaign: Campaign, so_far: Results, operation: str) -> Uncertainties:
    points = so_far.tables["model_points"][working_points(so_far.tables, operation)]
    return typical_uncertainties(campaign, points)


def where(place: PowerAt) -> str:
    return "" if place == "runner" else f", at the {place}"


def with_doubts(judged: Judged, so_far: Results, quantity: Quantity, scale: float) -> Judged:
    """`scale` turns an error of efficiency into the guarantee's unit."""
    if np.isnan(judged.achieved):
        return judged
    if (so_far.find(FitRules) or FIT_RULES) > 1:
        # Otherwise a margin near zero would show the digits in which two processors differ.
        judged = replace(judged, achieved=float(f"{judged.achieved:.7g}"))
    error = round(judged.figures["fit_error"], _FIT_ERROR_DECIMALS)
    judged = replace(judged, figures={**judged.figures, "fit_error": error})
    is_large = scale * error > _FIT_SHARE * judged.uncertainty
    if error > _LEAST_FIT_ERROR and (is_large or judged.could_change(scale * error)):
        message = (
            f"The fit is good only to {100 * error:.2f} points (rms) here. Measure more points "
            "around this one."
        )
        judged = judged.warned(Finding("uncertain_fit", message))
    if loss := cavitation_loss(judged, so_far, quantity):
        left = replace(judged, achieved=judged.achieved * (1 - loss.share))
        if quantity == "efficiency":
            lost = 100 * (judged.achieved - left.achieved)
            size = f"{lost:.2f} points of efficiency, which leaves {100 * left.achieved:.2f} %"
        else:
            size = f"{100 * loss.share:.2f} % of power, which leaves {left.achieved:.4g} MW"
        judged = judged.warned(loss_warning(loss, size, left))
    return judged


def cavitation_loss(judged: Judged, so_far: Results, quantity: Quantity) -> Loss | None:
    """At the guarantee's point and the plant's sigma, if it is worth a word."""
    operation, head, discharge, speed = (
        judged.figures[name] for name in ("operation", "head_m", "discharge_m3_s", "speed_rpm")
    )
    losses = so_far.find(CavitationLosses) or CavitationLosses()
    loss = losses.at(quantity, operation, head, discharge, speed)
    return loss if loss and loss.share > _LEAST_CAVITATION_LOSS else None


def loss_warning(loss: Loss, size: str, left: Judged) -> Finding:
    """`size` says in words what is lost and what is left, and `left` is judged on the latter."""
    return Finding(
        "loss_at_plant_sigma",
        f'At the plant\'s sigma of {loss.plant_sigma:.4g}, series "{loss.series}" loses '
        f"{'more than ' * loss.is_past_series}{size} ({left.verdict.replace('_', ' ')}).",
    )


def with_scatter(judged: Judged, error: float) -> Judged:
    if not judged.could_change(error):
        return judged
    message = "The scatter of the curve could change this verdict. Measure more points around it."
    return judged.warned(Finding("uncertain_fit", message))
