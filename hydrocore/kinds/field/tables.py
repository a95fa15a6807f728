"""The tables and facts of the test on site."""

from typing import TypedDict

from hydrocore.declarations import columns
from hydrocore.declarations.tables import Column, Table, count, text
from hydrocore.results import Topic

POINTS = Table(
    "field_points",
    "Each accepted point that was measured on site, beside its prediction; never stepped up",
    (
        columns.POINT_KEY,
        columns.POINT,
        text("method", "discharge, thermodynamic or index; an index efficiency is only relative"),
        columns.SERIES,
        text("source_file", "The log, as the campaign names it"),
        count("source_line", "Line or row in the log, from 1; for samples, the first"),
        text("operation", "turbine or pump"),
        Column("speed_rpm", "Speed as logged, else the prototype's; negative as a pump", "rpm"),
        columns.HEAD,
        columns.DISCHARGE,
        columns.POWER,
        Column("logged_power_w", "Power where it was measured, before the plant's losses", "W"),
        columns.EFFICIENCY,
        Column("uncertainty", "Of the efficiency at 95 %, both parts, in its unit", "1"),
        Column("random_uncertainty", "The random part; null for a point without samples", "1"),
        Column("predicted_efficiency", "From the model; null outside its measured region", "1"),
        Column("difference", "efficiency less predicted_efficiency", "1"),
        Column("is_compared", "Whether it enters field_step_up", type="boolean"),
        columns.OPENING,
        Column("predicted_opening", "From the model, in the unit of its logs", "as logged"),
        columns.BLADE_ANGLE,
        Column("predicted_blade_angle_deg", "On the model's cam", "deg"),
        columns.JETS,
        Column("index_pressure_pa", "The pressure difference of an index test", "Pa"),
        Column("thermodynamic_efficiency", "By the thermometers, whichever the method", "1"),
        Column("water_temperature_c", "Water temperature", "degC"),
        Column("density_kg_m3", "Density of the water", "kg/m3"),
        Column("gravity_m_s2", "Acceleration due to gravity", "m/s2"),
        count("samples", "Number of samples averaged"),
        text("flags", "Warnings on the point, as codes separated by semicolons; empty if none"),
    ),
    (columns.POINT_KEY.name,),
)
STEP_UP = Table(
    "field_step_up",
    "Each step-up method against the site, best first. Index points do not enter",
    (
        count("rank", "From 1, by the magnitude of mean_difference"),
        text("method", "The step-up method, with its own shift of head and power"),
        Column("mean_difference", "Mean efficiency on site less that predicted", "1"),
        Column("uncertainty", "Of mean_difference at 95 %, from both tests", "1"),
        Column("agrees", "Whether mean_difference is within its uncertainty", type="boolean"),
        Column("rms_difference", "Root of the mean square of the differences", "1"),
        Column("turbine_difference", "The mean over the turbine's points alone", "1"),
        Column("pump_difference", "The mean over the pump's points alone", "1"),
        count("points", "Number of points compared"),
        text("status", "sourced, or unchecked against the text of its standard"),
        text("note", "What the uncertainty allows to be said of the method"),
    ),
    ("method",),
)
CAM = Table(
    "field_cam",
    "Each sweep of the guide vanes at a fixed blade angle on site, against the model's cam",
    (
        count("sweep", "Running number, from 1"),
        columns.BLADE_ANGLE,
        Column("head_m", "Mean net head of the sweep", "m"),
        count("points", "Number of its points"),
        Column("opening", "Where the sweep touches its envelope; null if not within", "as logged"),
        Column("power_w", "Power of the runner there", "W"),
        Column("predicted_opening", "The model's cam at this blade angle and head", "as logged"),
        Column("loss", "Efficiency lost at predicted_opening; null outside the sweep", "1"),
        text("note", "Why a figure is missing"),
    ),
    ("sweep",),
)


class IndexLaw(TypedDict):
    """Q = k Δp^n. `source` is stated, site, model or prediction."""

    coefficient: float
    exponent: float
    source: str
    points: int
    status: str


class FieldFacts(TypedDict):
    methods: dict[str, int]
    rejected: int
    mean_difference: float | None
    uncertainty: float | None
    conclusion: str | None
    index_laws: dict[str, IndexLaw]
    shape_deviation: float | None


FIELD = Topic[FieldFacts]("field")
