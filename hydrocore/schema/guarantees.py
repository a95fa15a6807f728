"""The table of verdicts."""

from hydrocore.declarations import columns
from hydrocore.declarations.tables import Column, Table, count, text

TABLE = Table(
    "guarantees",
    "Each guarantee and its verdict, in the order of the campaign file",
    (
        count("number", "Running number, from 1"),
        text("kind", "The guarantee's key in the campaign file, such as efficiency or runaway"),
        text("description", "The guarantee in words"),
        text("unit", "Unit of the next four columns, such as 1, MW or rpm"),
        Column("guaranteed", "The value in the contract", "see unit"),
        Column("achieved", "The value from the test; null where there is none", "see unit"),
        Column("margin", "How far achieved is better than guaranteed", "see unit"),
        Column("uncertainty", "Half the width of the band at 95 %", "see unit"),
        text("verdict", "met, met_within_uncertainty, missed or not_covered"),
        text("note", "Why it is not covered, or what else bears on the verdict"),
        text("doubts", "Codes of the warnings that bear on the verdict, separated by semicolons"),
        Column("weight", "Weight in the weighted efficiency", "1"),
        text("operation", "turbine or pump"),
        text("scale", "prototype, or model for a guarantee that is judged without step-up"),
        text("power_at", "Where power is taken: runner, shaft or terminals"),
        text("efficiency_at", "Where efficiency is taken"),
        Column("speed_rpm", "Speed of the prototype at which it is judged", "rpm"),
        columns.HEAD,
        Column("discharge_m3_s", "Discharge at the guarantee's point", "m3/s"),
        Column("power_w", "Power there, at the place that power_at names", "W"),
        Column("n11", "Unit speed of the prototype there", columns.N11.unit),
        Column("q11", "Unit discharge of the prototype there", columns.Q11.unit),
        Column("model_n11", "Unit speed of the corresponding model point", columns.N11.unit),
        Column("model_q11", "Unit discharge of the corresponding model point", columns.Q11.unit),
        columns.OPENING,
        columns.BLADE_ANGLE,
        columns.JETS,
        Column(
            "fit_error", "Likely error (rms) of the fit at this point; no part of the band", "1"
        ),
        *columns.STEP_UP_RANGE,
    ),
    ("number",),
)
