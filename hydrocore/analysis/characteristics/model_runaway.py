"""The model's runaway points: from a runaway test, or from where its torque crosses zero."""

from collections.abc import Iterator
from dataclasses import asdict

import numpy as np
import pandas as pd

from hydrocore.analysis.characteristics.four_quadrant import order_along_curve
from hydrocore.analysis.characteristics.settings import Setting, by_setting
from hydrocore.physics.arrays import Array, ArrayLike, as_array

# The efficiency up to which a point of a runaway test is at runaway. Bearings take that much.
_IDLE = 0.05
_COLUMNS = ["opening", "blade_angle_deg", "series", "n11", "q11", "source"]


def zero_torque(n11: ArrayLike, q11: ArrayLike, t11: ArrayLike) -> tuple[float, float] | None:
    """n11 and Q11 where one opening's torque is zero as a turbine; the fastest, if there are more.

    It is linear between the two points on either side, and never extrapolated.

    >>> zero_torque([100, 120, 140], [0.9, 0.8, 0.6], [300, 100, -300])
    (125.0, 0.75)
    """
    curve = np.column_stack([as_array(n11), as_array(q11), as_array(t11)])
    curve = curve[np.isfinite(curve).all(axis=1)]
    if not len(curve):
        return None
    curve = curve[order_along_curve(curve[:, 0], curve[:, 1])]
    crosses = curve[:-1, 2] * curve[1:, 2] < 0
    before, after = curve[:-1][crosses], curve[1:][crosses]
    between = before + (after - before) * before[:, 2:] / (before[:, 2:] - after[:, 2:])
    zeros = np.vstack([curve[curve[:, 2] == 0], between])
    return _fastest(zeros[(zeros[:, 0] > 0) & (zeros[:, 1] > 0)])


def model_runaway(model_points: pd.DataFrame) -> tuple[pd.DataFrame, list[str]]:
    """A row for each setting, and the keys of runaway-test points that are still under load."""
    points = model_points[model_points["test"] != "cavitation"]
    points = points[["point_key", "test", "efficiency", "t11", *_COLUMNS[:-1]]]
    # Most settings of a hill never come near zero torque, and need not be looked at.
    matters = (points["test"] == "runaway") | (points["t11"] <= 0)
    rows, loaded = [], []
    for setting, curve in by_setting(points) if matters.any() else ():
        if not matters[curve.index].any():
            continue
        found = list(_runaway_of(setting, curve))
        rows += [asdict(setting) | row for row in found]
        if not found:
            loaded += curve.loc[curve["test"] == "runaway", "point_key"].tolist()
    return pd.DataFrame(rows, columns=_COLUMNS), loaded


def _runaway_of(setting: Setting, curve: pd.DataFrame) -> Iterator[dict[str, float | str]]:
    """A runaway test goes first, then a crossing within one test, then one between tests."""
    tests = curve["test"].to_numpy()
    values = np.column_stack([curve[name] for name in ("n11", "q11", "t11", "efficiency")])
    tested = values[(tests == "runaway") & (values[:, 0] > 0)]
    idle = tested[~(np.abs(tested[:, 3]) > _IDLE)]
    is_unnamed = np.isnan(setting.opening) and np.isnan(setting.blade_angle_deg)
    crossing = zero_torque(*tested[:, :3].T) if len(idle) < len(tested) else None
    if crossing is None and is_unnamed and setting.series is None and len(idle):
        # Nothing says that these points share an opening.
        for n11, q11 in sorted(idle[:, :2].tolist()):
            yield {"n11": n11, "q11": q11, "source": "runaway_test"}
    elif found := crossing or _fastest(idle):
        yield {"n11": found[0], "q11": found[1], "source": "runaway_test"}
    else:
        crossings = (zero_torque(*values[tests == test, :3].T) for test in np.unique(tests))
        if found := max(filter(None, crossings), default=None) or zero_torque(*values[:, :3].T):
            yield {"n11": found[0], "q11": found[1], "source": "zero_torque"}


def _fastest(points: Array) -> tuple[float, float] | None:
    return max(((n11, q11) for n11, q11 in points[:, :2].tolist()), default=None)
