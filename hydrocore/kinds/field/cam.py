"""Sweeps of the guide vanes at fixed blade angles on site, against the model's cam."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from numpy.polynomial import Polynomial

from hydrocore.fitting.positions import blade_levels
from hydrocore.kinds.field.prediction import Prediction
from hydrocore.physics.arrays import as_array
from hydrocore.results import Finding
from hydrocore.schema.frames import conform

_SAME_HEAD = 0.04
_SAME_ANGLE_DEG = 0.25
_LEAST_SWEEP = 0.03  # of the unit discharge
_FEWEST, _AROUND_THE_TOP = 3, 5
_POWERS = np.geomspace(0.5, 2, 71)  # over that of a sweep, where the cam is looked for
_NOTABLE_LOSS = 0.003


def find_sweeps(points: pd.DataFrame, prediction: Prediction) -> list[pd.DataFrame]:
    """The turbine's points at each blade angle and head, where the load was varied."""
    of_model = blade_levels(as_array(prediction.so_far.tables["model_points"]["blade_angle_deg"]))
    # A model with one blade angle predicts its propeller curve, and not a cam.
    is_fixed = pd.Series(of_model).nunique() == 1
    if is_fixed or prediction.campaign.machine.type not in ("kaplan", "bulb"):
        return []
    own = points[points["operation"] == "turbine"].dropna(subset=["blade_angle_deg", "efficiency"])
    sweeps = []
    for _, near in own.groupby(blade_levels(as_array(own["blade_angle_deg"]))):
        # A point on cam may happen to have nearly the angle of a sweep.
        off = (near["blade_angle_deg"] - near["blade_angle_deg"].median()).abs()
        by_head = near[off <= max(_SAME_ANGLE_DEG, 4 * off.median())].sort_values("head_m")
        for _, sweep in by_head.groupby((by_head["head_m"].pct_change() > _SAME_HEAD).cumsum()):
            load = np.log(sweep["discharge_m3_s"] / sweep["head_m"] ** 0.5)
            if len(sweep) >= _FEWEST and np.ptp(load) > _LEAST_SWEEP:
                sweeps.append(sweep.sort_values("discharge_m3_s"))
    return sweeps


def off_cam(sweeps: list[pd.DataFrame]) -> list[Any]:
    """The rows of the sweeps, but for those that are on the site's envelope or the model's cam."""
    rows = []
    for sweep in sweeps:
        known = _by_one_method(sweep)["difference"].dropna()
        top = known.index[1:-1][known.iloc[1:-1] == known.max()]
        off = (sweep["blade_angle_deg"] - sweep["predicted_blade_angle_deg"]).abs()
        rows += [row for row in sweep.index[~(off <= _SAME_ANGLE_DEG)] if row not in top]
    return rows


def _by_one_method(sweep: pd.DataFrame) -> pd.DataFrame:
    """Two methods differ by more than the top of a sweep stands out."""
    return sweep[sweep["method"] == str(sweep["method"].mode().iloc[0])]


def cam_table(sweeps: list[pd.DataFrame], prediction: Prediction) -> pd.DataFrame:
    rows = [{"sweep": n, **_against_the_cam(each, prediction)} for n, each in enumerate(sweeps, 1)]
    return conform("field_cam", pd.DataFrame(rows), partial=True)


def _against_the_cam(sweep: pd.DataFrame, prediction: Prediction) -> dict[str, Any]:
    """A sweep touches its envelope where it comes nearest to the predicted one, not at its top."""
    angle, head = sweep["blade_angle_deg"].median(), sweep["head_m"].mean()
    middle = sweep.iloc[len(sweep) // 2].to_dict() | {"head_m": head}
    cam = pd.DataFrame(prediction.near(middle, power_factors=_POWERS))
    cam = cam.dropna(subset=["blade_angle_deg", "opening"]).sort_values("blade_angle_deg")
    predicted = np.nan
    if len(cam):
        predicted = np.interp(angle, cam["blade_angle_deg"], cam["opening"], np.nan, np.nan)
    row = {"blade_angle_deg": angle, "head_m": head, "points": len(sweep)}
    row["predicted_opening"] = predicted
    known = _by_one_method(sweep).dropna(subset=["opening", "difference"]).sort_values("opening")
    if known["opening"].nunique() < _FEWEST:
        return row | {"note": f"Fewer than {_FEWEST} logged openings have a prediction."}
    distances = (known["opening"] - known["opening"].iloc[known["difference"].argmax()]).abs()
    near = known[distances.rank(method="dense") <= _AROUND_THE_TOP]
    curve = Polynomial.fit(near["opening"], near["difference"], 2)
    low, high = curve.domain
    tops = [top for top in curve.deriv().roots().real if low <= top <= high and curve.coef[2] < 0]
    if not tops:
        return row | {"note": "The best opening lies outside the sweep."}
    row |= {"opening": tops[0], "power_w": np.interp(tops[0], known["opening"], known["power_w"])}
    if known["comparable_opening"].isna().all():
        return row | {"note": "The openings of model and site are on different scales."}
    if np.isnan(predicted):
        return row | {"note": "The model's cam does not have this blade angle at this head."}
    if not low <= predicted <= high:
        return row | {"note": "The model's opening lies outside the sweep."}
    return row | {"loss": curve(tops[0]) - curve(predicted)}


def cam_findings(table: pd.DataFrame, is_comparable: bool) -> Iterator[Finding]:
    has_both = table[["opening", "predicted_opening"]].notna().all(axis=1) & is_comparable
    if len(off := table[has_both & ~(table["loss"] <= _NOTABLE_LOSS)]):
        worst = off.iloc[int(off["loss"].fillna(np.inf).argmax())]
        cost = f", which costs {100 * worst['loss']:.2f} points" * bool(np.isfinite(worst["loss"]))
        yield Finding(
            "cam_differs",
            f"In {len(off)} of {len(table)} sweeps on site the best opening is not the model's. At "
            f"a blade angle of {worst['blade_angle_deg']:.1f}° it is {worst['opening']:.4g}, and "
            f"the model's cam has {worst['predicted_opening']:.4g}{cost}. If both scales have the "
            "same zero, correct the cam from field_cam.",
        )
    if len(lacking := table[~has_both]):
        first = lacking.iloc[0]
        yield Finding(
            "cam_not_checked",
            f"{len(lacking)} of {len(table)} sweeps on site do not check the cam, first at a blade "
            f"angle of {first['blade_angle_deg']:.1f}°. {first['note']}",
        )
