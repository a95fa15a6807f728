"""Hill charts, cam, runaway, pump curves, uncertainty and the verdict on the guarantees."""

from hydrocore.analysis.characteristics.cam import Cam
from hydrocore.analysis.characteristics.four_quadrant import order_along_curve, s_shaped
from hydrocore.analysis.characteristics.hill_chart import HillChart
from hydrocore.analysis.characteristics.model_runaway import zero_torque
from hydrocore.analysis.characteristics.pump import PumpCurve
from hydrocore.analysis.characteristics.stages import characterise, judge_guarantees
from hydrocore.analysis.characteristics.verdicts import verdict

__all__ = [
    "Cam",
    "HillChart",
    "PumpCurve",
    "characterise",
    "judge_guarantees",
    "order_along_curve",
    "s_shaped",
    "verdict",
    "zero_torque",
]
