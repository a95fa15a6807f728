"""The tables and facts of the performance test."""

from typing import Any, TypedDict

from hydrocore.declarations import columns
from hydrocore.declarations.tables import Column, Table, count, text
from hydrocore.results import Figures, Topic

_SPEED = Column("speed_rpm", "Speed; of several, the most efficient", "rpm")
_OPERATING_COLUMNS = (
    columns.HEAD,
    columns.POWER_AT,
    Column("power_w", "Power at the place that power_at names", "W"),
    Column("efficiency", "Efficiency up to the place that power_at names, as a fraction", "1"),
    columns.DISCHARGE,
    _SPEED,
    columns.OPENING,
    columns.BLADE_ANGLE,
    columns.JETS,
    columns.N11,
    columns.Q11,
    Column("runner_power_w", "Mechanical power of the runner", "W"),
    Column("hydraulic_efficiency", "Hydraulic efficiency, as a fraction", "1"),
    Column("uncertainty", "Half the width of the efficiency's band at 95 %", "1"),
    Column("efficiency_low", "Efficiency less its uncertainty", "1"),
    Column("efficiency_high", "Efficiency plus its uncertainty", "1"),
)

TABLES = (
    Table(
        "hill_chart",
        "The smoothed turbine hill, on cam, at the nodes of a regular grid that lie in the "
        "measured region; or along the line, where only one was measured",
        (
            columns.SCALE,
            count("n11_index", "Place on the grid's n11 axis, from 0; on a line, place along it"),
            count("q11_index", "Place on the grid's Q11 axis, from 0; on a line, 0"),
            columns.N11,
            columns.Q11,
            columns.EFFICIENCY,
            columns.SPEED,
            Column("head_m", "Net head; for the model, its median test head", "m"),
            columns.DISCHARGE,
            columns.POWER,
            columns.OPENING,
            columns.BLADE_ANGLE,
            columns.JETS,
        ),
        ("scale", "n11_index", "q11_index"),
    ),
    Table(
        "cam_curve",
        "The on-cam points of the model, and their counterparts on the prototype",
        (
            columns.N11,
            columns.Q11,
            columns.BLADE_ANGLE,
            columns.OPENING,
            Column("efficiency", "Hydraulic efficiency of the model, as a fraction", "1"),
            Column("prototype_efficiency", "Hydraulic efficiency of the prototype", "1"),
            Column("head_m", "Net head of the prototype", "m"),
            Column("discharge_m3_s", "Discharge of the prototype", "m3/s"),
            Column("power_w", "Runner power of the prototype", "W"),
        ),
    ),
    Table(
        "propeller_curves",
        "The model's smoothed efficiency at fixed blade angle, at each n11 of cam_curve",
        (columns.N11, columns.BLADE_ANGLE, columns.Q11, columns.OPENING, columns.EFFICIENCY),
    ),
    Table(
        "operating_table",
        "The prototype as a turbine, on cam, by head and power, inside the measured region",
        _OPERATING_COLUMNS,
    ),
    Table(
        "efficiency_curves",
        "The prototype from least to greatest discharge at each guaranteed or stated head",
        (
            *_OPERATING_COLUMNS,
            count("stretch", "From 0; a gap in the measurements starts the next"),
        ),
    ),
    Table(
        "greatest_output",
        "The prototype's greatest power at each head of the operating table",
        (
            *_OPERATING_COLUMNS,
            text("limited_by", "power_peak, max_opening, generator_table or measured_region"),
        ),
    ),
    Table(
        "speed_gain",
        "What the choice of speed gains over the rated speed, at each row of operating_table",
        (
            *_OPERATING_COLUMNS[:3],
            _SPEED,
            Column("efficiency", "Efficiency at that speed, as a fraction", "1"),
            Column("rated_speed_efficiency", "At the rated speed; null where out of reach", "1"),
            Column("gain", "efficiency less rated_speed_efficiency", "1"),
            Column("on_edge", "Whether the next speed is not measured here", type="boolean"),
        ),
        ("head_m", "power_w"),
    ),
    Table(
        "pump_curves",
        "The prototype as a pump at its rated speed, smoothed, by rising discharge; all magnitudes",
        (
            count("curve", "Number of the curve of one opening and blade angle, from 0"),
            columns.OPENING,
            columns.BLADE_ANGLE,
            Column("discharge_m3_s", "Discharge", "m3/s"),
            columns.HEAD,
            Column("power_w", "Mechanical power into the runner", "W"),
            columns.EFFICIENCY,
            Column("stable", "Whether it is past the last peak of head", type="boolean"),
            text("source", "The test: performance, or else four_quadrant, which has no step-up"),
        ),
    ),
    Table(
        "repeatability",
        "Each operating point of the model's performance test that was measured more than once",
        (
            columns.OPERATION,
            columns.N11,
            columns.Q11,
            columns.OPENING,
            columns.BLADE_ANGLE,
            columns.JETS,
            count("count", "Number of times that it was measured"),
            Column("efficiency", "Mean efficiency of the model, as a fraction", "1"),
            Column("scatter", "Standard deviation of that efficiency", "1"),
            Column("drift", "Efficiency of the last measurement less that of the first", "1"),
            text("first_point_key", "The first measurement"),
            text("last_point_key", "The last measurement"),
        ),
        ("first_point_key",),
    ),
)


class HillFacts(TypedDict):
    shape: str
    basis: str
    points: int
    off_surface: int
    model: dict[str, Any]
    prototype: dict[str, Any]


class CamFacts(TypedDict):
    basis: str
    blade_angles_deg: list[float]
    best_n11: float


class PumpFacts(TypedDict):
    source: str
    best: Figures


HILL_CHART = Topic[HillFacts]("hill_chart")
CAM = Topic[CamFacts]("cam")
PUMP = Topic[PumpFacts]("pump")
