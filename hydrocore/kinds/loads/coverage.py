"""What a test of loads leaves out of the plant's range, in words.

`others` are the points or places of the other tests, which show how far the machine goes.
"""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from hydrocore.kinds.loads.places import NEAR, Range
from hydrocore.physics.arrays import Array

NO_HEADS = "the plant's heads, which prototype.min_head_m and max_head_m would give"
_SAME_BLADES_DEG = 1.0


def untested_heads(heads: Array, limits: Range) -> Iterator[str]:
    if np.isnan(limits.high):
        yield NO_HEADS
    if heads.max() * NEAR < limits.high:
        yield f"heads from {heads.max():.4g} up to {limits.high:g} m"
    if heads.min() > limits.low * NEAR:
        yield f"heads from {heads.min():.4g} down to {limits.low:g} m"


def untested_openings(points: pd.DataFrame, wanted: float) -> Iterator[str]:
    if (tested := points["opening"].max()) * NEAR < wanted < np.inf:
        yield f"openings from {tested:.4g} up to {wanted:.4g}"


def untested_corner(places: pd.DataFrame, others: pd.DataFrame, limits: Range) -> Iterator[str]:
    """A load is usually greatest at the greatest head and opening together."""
    name = "opening" if places["opening"].count() and others["opening"].count() else "q11"
    tested, shown = (
        own[name][own["head_m"] * NEAR >= limits.high].abs().max() for own in (places, others)
    )
    if tested * NEAR < shown:
        what = "openings" if name == "opening" else "Q11"
        yield f"{what} from {tested:.4g} up to {shown:.4g} at {limits.high:g} m"


def untested_blades(points: pd.DataFrame, others: pd.DataFrame) -> Iterator[str]:
    tested, shown = points["blade_angle_deg"], others["blade_angle_deg"]
    if max(tested.min() - shown.min(), shown.max() - tested.max()) > _SAME_BLADES_DEG:
        yield f"blade angles outside {tested.min():.3g}° to {tested.max():.3g}°"
