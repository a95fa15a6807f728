"""The tables and facts of the four-quadrant test."""

from typing import Any, TypedDict

from hydrocore.declarations import columns
from hydrocore.declarations.tables import Column, Table, count, text
from hydrocore.results import Figures, Topic

_CURVE = count("curve", "Number of the curve of one opening and blade angle, from 0")
TABLE = Table(
    "four_quadrant",
    "The prototype's four-quadrant points at rated head, in order along each curve",
    (
        columns.POINT_KEY,
        _CURVE,
        count("position", "Place along the curve, from 0"),
        columns.OPENING,
        columns.BLADE_ANGLE,
        text("mode", "Mode of operation, as in prototype_points"),
        Column("s_shaped", "Whether speed falls with discharge here", type="boolean"),
        columns.N11,
        columns.Q11,
        columns.T11,
        columns.HEAD,
        columns.SPEED,
        columns.DISCHARGE,
        columns.TORQUE,
        columns.POWER,
        columns.EFFICIENCY,
    ),
    (columns.POINT_KEY.name,),
)
SUTER_TABLE = Table(
    "suter",
    "The four-quadrant points in Suter's form, by rising angle along each curve. a, q and m are "
    "n11, Q11 and T11 over those of the pump's optimum, positive as a pump",
    (
        columns.POINT_KEY,
        _CURVE,
        columns.OPENING,
        columns.BLADE_ANGLE,
        Column("angle_rad", "π + atan2(q, a); the optimum is at 5π/4", "rad"),
        Column("wh", "1/(a² + q²); null at standstill with no flow", "1"),
        Column("wb", "m/(a² + q²)", "1"),
    ),
    (columns.POINT_KEY.name,),
)


class SuterFacts(TypedDict):
    """The optimum that the curves refer to: on the prototype, without step-up, in magnitudes."""

    point_key: str | None
    speed_rpm: float
    head_m: float
    discharge_m3_s: float
    torque_n_m: float


class FourQuadrantFacts(TypedDict):
    curves: int
    s_shaped_curves: int
    modes: dict[Any, int]
    best_efficiency: Figures


FOUR_QUADRANT = Topic[FourQuadrantFacts]("four_quadrant")
SUTER = Topic[SuterFacts]("suter")
