"""Columns of a point that was averaged from samples. They are null for other points."""

from hydrocore.schema.declaration import Column, count

SAMPLE_COLUMNS: tuple[Column, ...] = (
    Column("window_start_s", "Time of the first sample", "s"),
    Column("window_end_s", "Time of the last sample", "s"),
    count("samples", "Number of samples averaged"),
    *(
        Column(
            f"{quantity}_random",
            f"Random uncertainty of the mean {quantity} at 95 %, as a fraction of it",
            "1",
        )
        for quantity in ("speed", "discharge", "head", "torque")
    ),
)
