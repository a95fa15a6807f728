"""Fitting the hills and the pump curves, and the tables that are read from them."""

from dataclasses import replace

from hydrocore.analysis.hills import fit_hills, flagged_off_surface, working_points
from hydrocore.analysis.speeds import hill_at_best_speed
from hydrocore.analysis.uncertainty import typical_uncertainties
from hydrocore.campaign import Campaign
from hydrocore.errors import InputError
from hydrocore.fitting.rules import fitting_by
from hydrocore.inputs import FIT_RULES, FitRules
from hydrocore.kinds.performance import HumpGuarantee
from hydrocore.kinds.performance.consistency import check_consistency
from hydrocore.kinds.performance.hill_findings import hill_findings
from hydrocore.kinds.performance.hill_tables import cam_curve, hill_chart
from hydrocore.kinds.performance.operating_tables import operating_tables
from hydrocore.kinds.performance.pump import pump_curves
from hydrocore.results import NO_VERDICT, Finding, Results
from hydrocore.schema.frames import Tables


def characterise(campaign: Campaign, so_far: Results) -> Results:
    """Hands on `Hills` and `PumpCurves`, where the points give them."""
    with fitting_by(so_far.find(FitRules) or FIT_RULES):
        results = _as_turbine(campaign, so_far.tables)
    results |= pump_curves(campaign, (so_far | results).tables)
    if campaign.guarantees.of(HumpGuarantee):
        message = (
            "The hump margin is (H_dip − H)/H, with the least measured head left of the stable "
            "branch. This definition is unchecked against any standard."
        )
        results |= Results(findings=(Finding("unchecked_hump_margin", message, "assumption"),))
    return results | check_consistency(campaign, so_far | results)


def _as_turbine(campaign: Campaign, tables: Tables) -> Results:
    points = tables["model_points"][working_points(tables, "turbine")]
    if points.empty:
        return Results()
    try:
        hills = fit_hills(tables, campaign.characteristics.max_opening)
    except InputError as error:
        message = f"{error} So there is no hill chart, cam or operating table."
        return Results(findings=(Finding("no_hill_chart", message, about=NO_VERDICT),))
    flagged = flagged_off_surface(tables, points["point_key"][hills.off_surface].tolist())
    hills = replace(hills, at_best_speed=hill_at_best_speed(campaign, tables, hills))
    uncertainty = float(typical_uncertainties(campaign, points).of_efficiency())
    return (
        Results(flagged, tuple(hill_findings(campaign, hills, points)), values=(hills,))
        | hill_chart(campaign, hills, points)
        | cam_curve(campaign, hills, points)
        | operating_tables(campaign, hills, uncertainty)
    )
