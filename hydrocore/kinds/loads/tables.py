"""The tables of loads."""

from hydrocore.declarations import columns
from hydrocore.declarations.tables import Column, Table, count, text

_LOAD = text("load", "axial_thrust, radial_thrust, guide_vane_torque or blade_torque")
_UNIT = text("unit", "N for a thrust, N m for a torque")
_FACTOR = Column("factor", "F/(ρD²E) or T/(ρD³E), with the sign of the log", "1")
_VALUE = Column("prototype_value", "The hydraulic load on the prototype at head_m", "see unit")
_PLACE = (
    Column("head_m", "Net head of the prototype", "m"),
    Column("discharge_m3_s", "Discharge of the prototype; negative as a pump", "m3/s"),
    columns.OPENING,
    columns.BLADE_ANGLE,
)

TABLES = (
    Table(
        "loads",
        "Each load at each accepted point of a log that has it; null where the reading is blank",
        (
            columns.POINT_KEY,
            columns.POINT,
            _LOAD,
            text("test", "The kind of test, such as performance or runaway"),
            text("mode", "Mode of operation, as in prototype_points"),
            _FACTOR,
            _UNIT,
            Column("model_value", "As measured on the model", "see unit"),
            _VALUE,
            *_PLACE,
            text("source_file", "The log, as the campaign names it"),
            count("source_line", "Line or row in the log, from 1; for samples, the first"),
            count("stuck_points", "Readings in the log, if they are all the same; else 0"),
            count(
                "clipped_points", "Readings like this one, if they pile up at the extreme; else 0"
            ),
        ),
        (columns.POINT_KEY.name, "load"),
    ),
    Table(
        "greatest_loads",
        "Each load where its magnitude is greatest: over the plant's range, and at runaway",
        (
            _LOAD,
            text("condition", "turbine, pump or runaway"),
            _FACTOR,
            _UNIT,
            _VALUE,
            *_PLACE,
            text("point_key", "The nearest measured point"),
            text("untested", "What the test leaves out of the range; null if it is covered"),
        ),
        ("load", "condition"),
    ),
)
