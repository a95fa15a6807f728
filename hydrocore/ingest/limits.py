"""Limits on a log, well above real use. What is past them is refused before it fills the memory."""

from hydrocore.errors import InputError

MAX_LINE_BYTES = 1_000_000
MAX_COLUMNS = 2_000
MAX_TITLE_LINES = 10_000
MAX_UNPACKED_BYTES = 500_000_000
MAX_CELLS_IN_MEMORY = 60_000_000
MAX_POINTS = 2_000_000
MAX_POINTS_FROM_SAMPLES = 200_000
MAX_SPECTRA = 20_000


def check_width(place: str, columns: int) -> None:
    if columns > MAX_COLUMNS:
        raise InputError(f"{place}: it has {columns:,} columns; the limit is {MAX_COLUMNS:,}.")
