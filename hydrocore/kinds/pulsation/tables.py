"""The tables and facts of the pulsation test."""

from typing import TypedDict

from hydrocore.declarations import columns
from hydrocore.declarations.tables import Column, Table, count, text
from hydrocore.results import Topic

_SIGNAL = (columns.POINT_KEY, columns.POINT, text("sensor", "Its name in [logs.pulsation]"))
_KEY = (columns.POINT_KEY.name, "sensor")
_CAUSES = "rope, runner, blade_passing, guide_vane_passing, mains or other"


def _frequency(what: str) -> tuple[Column, ...]:
    return (
        Column("frequency_ratio", f"Frequency {what} over the runner's", "1"),
        Column("frequency_hz", f"Frequency {what} on the model", "Hz"),
        Column("amplitude", f"Amplitude {what}, as a fraction of ρE", "1"),
    )


def _line(what: str) -> tuple[Column, ...]:
    return (
        *_frequency(what),
        text("line", f"Likely cause {what}: {_CAUSES}"),
        Column("prototype_frequency_hz", f"Frequency {what} on the prototype; null for hum", "Hz"),
    )


TABLES = (
    Table(
        "pulsation",
        "The pulsation at each point and sensor. Amplitudes do not transfer to the prototype where "
        "the vortex core cavitates or the waterway resonates",
        (
            *_SIGNAL,
            text("test", "The kind of test that the point is from"),
            columns.OPERATION,
            Column("head_m", "Net head of the prototype", "m"),
            Column("discharge_m3_s", "Discharge of the prototype; negative as a pump", "m3/s"),
            Column("power_w", "Its runner's power; from the hill if the log has no torque", "W"),
            Column("sigma", "Thoma number of the test, where it is logged", "1"),
            Column("peak_to_peak", "Width of the band (unchecked), as a fraction of ρE", "1"),
            Column("rms", "Root mean square, as a fraction of ρE", "1"),
            Column("prototype_peak_to_peak_pa", "Peak to peak on the prototype", "Pa"),
            *_line("of the strongest line"),
            Column("rate_hz", "The sensor's sampling rate", "Hz"),
            Column("duration_s", "The time that its samples fill", "s"),
            Column("periods", "Periods of the strongest line in that time; else of a rope", "1"),
            Column("rate_ratio", "Rate over blade passing; else over the runner's frequency", "1"),
            Column("clipped_share", "Share of the samples that are piled up at an extreme", "1"),
            Column("uneven_share", "Share of the window in gaps and irregular steps", "1"),
            Column("mains_share", "Rms of the lines that may be hum, over the whole rms", "1"),
            text("fault", "Why the sensor is taken as dead here; its figures are then null"),
            text("flags", "Warnings on this row, as codes separated by semicolons; empty if none"),
        ),
        _KEY,
    ),
    Table(
        "pulsation_lines",
        "The lines in the spectrum of each point and sensor",
        (*_SIGNAL, count("rank", "1 for the strongest"), *_line("of the line")),
        (*_KEY, "rank"),
    ),
    Table(
        "pulsation_spectra",
        "The spectrum of each point and sensor: its lines, and the highest bin of each 1 % band",
        (*_SIGNAL, *_frequency("of the bin")),
    ),
)


class PulsationFacts(TypedDict):
    peak_to_peak_share: float
    status: str
    greatest: dict[str, float | None]  # peak to peak, by sensor


PULSATION = Topic[PulsationFacts]("pulsation")
