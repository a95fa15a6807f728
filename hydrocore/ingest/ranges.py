"""What each channel can physically be, on any rig or in any plant, in Hydrocore's units."""

from hydrocore.campaign.logs import quantity_of
from hydrocore.ingest.units import known_unit

Range = tuple[float, float]

_ANY = (-1e12, 1e12)
_BY_QUANTITY: dict[str | None, Range] = {
    "speed": (-30_000, 30_000),
    "discharge": (-2_000, 2_000),
    "length": (-3_000, 3_000),
    "specific energy": (-30_000, 30_000),
    "pressure": (-5e7, 5e7),
    "force": (-2e8, 2e8),
    "torque": (-2e8, 2e8),
    "power": (-2e9, 2e9),
    "temperature": (-2, 80),
    "angle": (-180, 180),
    "fraction": (-1_000, 1_000),
    "unit speed": (-9_000, 9_000),
    # Wide enough for l/s that were taken for m³/s, which validation then points out.
    "unit discharge": (-9_000, 9_000),
    "unit torque": (-1e6, 1e6),
    "unit power": (-1e6, 1e6),
}
_BY_CHANNEL: dict[str, Range] = {
    # Gauge pressures end at vacuum, with room for the transducer's level.
    "inlet_pressure": (-3e5, 5e7),
    "outlet_pressure": (-3e5, 5e7),
    "barometric_pressure": (30e3, 200e3),
    "npsh": (-50, 900),
    "sigma": (-50, 900),
    "air_content": (-0.01, 1),
}


def range_of(channel: str, unit: str) -> Range:
    """`unit` matters only for the opening, which stays as it is logged."""
    if channel != "opening":
        return _BY_CHANNEL.get(channel) or _BY_QUANTITY.get(quantity_of(channel), _ANY)
    is_bounded = known_unit(unit, "angle") or known_unit(unit, "fraction")
    return (-90, 360) if is_bounded else (-1e6, 1e6)
