"""`hydrocore.analysis.characteristics`."""

from hydrocore.analysis.uncertainty import point_uncertainty
from hydrocore.campaign import Campaign
from hydrocore.fitting.cam import Cam
from hydrocore.fitting.curve_order import order_along_curve
from hydrocore.fitting.hill_chart import HillChart
from hydrocore.fitting.pump_curve import PumpCurve
from hydrocore.guarantees.verdicts import verdict
from hydrocore.kinds.four_quadrant.stage import order_four_quadrants, s_shaped
from hydrocore.kinds.performance import stage as performance
from hydrocore.kinds.runaway.model_runaway import zero_torque
from hydrocore.kinds.runaway.stage import find_runaway
from hydrocore.pipeline import order
from hydrocore.results import Results
from hydrocore.schema.frames import Tables, with_new_columns

__all__ = ["Cam", "HillChart", "PumpCurve", "characterise", "judge_guarantees"]
__all__ += ["order_along_curve", "s_shaped", "verdict", "zero_torque"]


def characterise(campaign: Campaign, tables: Tables) -> Results:
    """Every characteristic that the points allow, from `model_points` and `prototype_points`."""
    points = ("model_points", "prototype_points")
    tables = {**tables, **{name: with_new_columns(tables[name]) for name in points}}
    results = point_uncertainty(campaign, tables)
    for stage in (performance.characterise, find_runaway, order_four_quadrants):
        results |= stage(campaign, Results(tables) | results)
    return results


def judge_guarantees(campaign: Campaign, tables: Tables) -> Results:
    """The table `guarantees`, from the points and `cavitation_margins`, if there are any."""
    return order.judge_guarantees(campaign, Results(tables) | characterise(campaign, tables))
