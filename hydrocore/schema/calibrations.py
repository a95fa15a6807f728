"""The table of calibrations."""

from hydrocore.declarations.tables import Column, Table, count, text

_SHARE = "as a fraction of the greatest reference"

TABLE = Table(
    "calibrations",
    "Each calibration of the campaign file, with its misfit and its drift over the test",
    (
        text("name", "NAME in [calibrations.NAME]"),
        text("instrument", "As the campaign file describes it"),
        text("channels", "The channels that use it, separated by commas; null if none does"),
        text("unit", "Unit of the references"),
        count("degree", "Degree of the fitted polynomial"),
        count("points", "Number of points before the test"),
        Column("lowest_reading", "Where the calibrated range begins", "as logged"),
        Column("highest_reading", "Where it ends", "as logged"),
        Column("greatest_reference", "In magnitude, before the test", "see unit"),
        text("formula", "The fit that was applied, for a reading x"),
        Column("residual", f"Largest misfit before the test, {_SHARE}", "1"),
        Column("residual_after", f"Largest misfit after the test, {_SHARE}", "1"),
        Column("drift", f"Largest difference between the two fits, {_SHARE}", "1"),
        Column("uncertainty", "The stated uncertainty that these are held against", "1"),
        text("uncertainty_from", "The key that states it, or default"),
    ),
    ("name",),
)
