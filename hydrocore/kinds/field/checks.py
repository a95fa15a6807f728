"""What only the prediction shows to be wrong with a point on site."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from hydrocore.campaign.field import HUTTON_PERCENT
from hydrocore.kinds.field.prediction import Prediction
from hydrocore.results import Finding
from hydrocore.schema.frames import log_names

_SAME_SPEED = 0.01
_SAME_BLADE_DEG = 2.0
_SAME_WATER_K = 5.0
_SWAP_SHOWS = 0.01  # the rms difference from the prediction, below which nothing is suspected
_FAR_OFF = 0.05  # in efficiency, and at least twice the point's uncertainty


@dataclass(frozen=True)
class Doubt:
    """A warning on some of the points. `cause` is said of the first, whose columns fill it."""

    code: str
    where: "pd.Series[bool]"
    cause: str
    bars_comparison: bool = False

    def finding(self, points: pd.DataFrame) -> Finding:
        first = points[self.where].iloc[0]
        place = f"{first['source_file']}, line {first['source_line']}"
        if (count := self.where.sum()) > 1:
            place = f"{count} of {len(points)} site points, first at {place}"
        rest = " Such points stay out of field_step_up." * self.bars_comparison
        cause = self.cause.format(**first, power_mw=abs(first["power_w"]) / 1e6)
        return Finding(self.code, f"{place}: {cause}{rest}")


def doubts(points: pd.DataFrame, prediction: Prediction) -> Iterator[Doubt]:
    """`points` have their prediction, and `in_sweep`, `off_cam` and `shape_deviation`."""
    is_index = points["method"] == "index"
    yield from _without_prediction(points, prediction)
    plant, speed = prediction.campaign.prototype, points["speed_rpm"].abs()
    offsets = [(speed / each - 1).abs() for each in plant.speeds]
    if plant.speed_range_rpm:
        offsets.append((speed / speed.clip(plant.speeds[0], plant.speeds[-1]) - 1).abs())
    runs_at = (" to " if plant.speed_range_rpm else " or ").join(f"{n:g}" for n in plant.speeds)
    yield Doubt(
        "site_speed_differs",
        pd.concat(offsets, axis=1).min(axis=1) > _SAME_SPEED,
        f"the speed is {{speed_rpm:.5g}} rpm, but the prototype runs at {runs_at} rpm. The "
        "prediction is for the point's own speed, so check that and its unit.",
    )
    yield Doubt(
        "opening_not_comparable",
        _at_the_best_opening(points, prediction) & points["opening"].notna(),
        "the opening {opening:g} is not in the model's unit or on its scale, so the pump is "
        "predicted at its best opening. Convert the column with gain, offset and unit.",
    )
    is_swapped = _seems_swapped(points)
    yield Doubt(
        "swapped_thermometers",
        is_swapped,
        "inlet_temperature and outlet_temperature may be swapped. The efficiency is "
        "{efficiency:.4f} and the prediction {predicted_efficiency:.4f}; the other way round it "
        "would be {swapped_efficiency:.4f}.",
        bars_comparison=True,
    )
    yield Doubt(
        "impossible_efficiency",
        is_index & (points["efficiency"] >= 1),
        "the index efficiency is {efficiency:.4g}, above one. Check index_pressure and its unit, "
        "and field.index_coefficient, which is in m³/s per Pa^n.",
    )
    yield Doubt(
        "far_from_prediction",
        (points["difference"].abs() > np.fmax(_FAR_OFF, 2 * points["uncertainty"]))
        & ~(is_swapped | points["off_cam"] | (points["efficiency"] >= 1)),
        "the efficiency is {efficiency:.4f}, but {predicted_efficiency:.4f} is predicted. Check "
        "the point and its units, and list it in validation.exclude if it is wrong.",
    )
    yield Doubt(
        "index_shape",
        points["shape_deviation"].abs() > points["uncertainty"],
        "with their levels made equal, the index curve lies {shape_deviation:+.2%} from the "
        "predicted one, more than its uncertainty. The curve's shape is not the model's.",
    )
    angle = points["blade_angle_deg"] - points["predicted_blade_angle_deg"]
    yield Doubt(
        "cam_differs",
        (angle.abs() > _SAME_BLADE_DEG) & ~points["in_sweep"],
        "the blade angle is {blade_angle_deg:.1f}°, but the model's cam has "
        "{predicted_blade_angle_deg:.1f}° for this head and power. The prediction is on that cam.",
    )


def _without_prediction(points: pd.DataFrame, prediction: Prediction) -> Iterator[Doubt]:
    has_none, is_pump = points["predicted_efficiency"].isna(), points["operation"] == "pump"
    has_load = is_pump | points["power_w"].notna()
    has_model = (is_pump & bool(prediction.pump_curves)) | (~is_pump & bool(prediction.hills))
    yield Doubt(
        "no_prediction",
        ~has_model,
        "there is no prediction, as the model has no hill chart or pump curve as a {operation}.",
    )
    yield Doubt(
        "no_prediction",
        has_model & ~has_load,
        "without power, torque or discharge, a turbine's point has no prediction.",
    )
    rest = "so there is no prediction. Nothing is extrapolated."
    yield Doubt(
        "outside_hill",
        has_none & has_model & has_load & ~is_pump,
        f"{{power_mw:.4g}} MW at {{head_m:.4g}} m lies outside the model's hill chart, {rest}",
    )
    yield Doubt(
        "outside_hill",
        has_none & has_model & is_pump,
        "{head_m:.4g} m lies outside the stable branches of the model's pump curves, at the "
        f"opening where one is logged, {rest}",
    )


def _at_the_best_opening(points: pd.DataFrame, prediction: Prediction) -> "pd.Series[bool]":
    is_pump = (points["operation"] == "pump") & points["predicted_efficiency"].notna()
    return is_pump & points["comparable_opening"].isna() & (len(prediction.pump_curves) > 1)


def _seems_swapped(points: pd.DataFrame) -> "pd.Series[bool]":
    """In warm water a swap gives an efficiency below one, but mirrored about 1 − Tα."""
    own = points[(points["method"] == "thermodynamic") & points["difference"].notna()]
    other = own["swapped_efficiency"] - own["predicted_efficiency"]
    as_logged, swapped = (
        (each**2).groupby([log_names(own), own["operation"]]).transform("mean") ** 0.5
        for each in (own["difference"], other)
    )
    is_swapped = (as_logged > _SWAP_SHOWS) & (swapped < as_logged / 2)
    return is_swapped.reindex(points.index, fill_value=False).astype(bool)


def shape_deviation(points: pd.DataFrame) -> "pd.Series[float]":
    """How far each index point on cam lies from the predicted curve, once the levels are equal."""
    own = points[(points["method"] == "index") & ~points["off_cam"]].dropna(subset="difference")
    ratio = own["efficiency"] / own["predicted_efficiency"]
    groups = ratio.groupby(own["operation"])
    deviation = own["predicted_efficiency"] * (ratio / groups.transform("median") - 1)
    return deviation[groups.transform("size") > 1].reindex(points.index)


def assumptions(points: pd.DataFrame, prediction: Prediction) -> Iterator[Finding]:
    campaign, methods, notes = prediction.campaign, points["method"].unique(), {}
    if unstated := [name for name in methods if campaign.field.stated_percent(name) is None]:
        notes["site_uncertainty"] = (
            f"The efficiency on site ({', '.join(unstated)}) is taken as uncertain by "
            f"{HUTTON_PERCENT:g} %, after Hutton. field.uncertainty_percent replaces that."
        )
    if points["thermodynamic_efficiency"].notna().any():
        notes["no_heat_exchange"] = (
            "The thermodynamic method is not corrected for heat exchange with the surroundings."
        )
    if (_at_the_best_opening(points, prediction) & points["opening"].isna()).any():
        notes["site_pump_opening"] = (
            "Where the site logs no opening, the pump is taken to run at its best for the head."
        )
    if count := points["off_cam"].sum():
        notes["site_off_cam"] = (
            f"{count} points on site are off cam in sweeps of the guide vanes. They check the cam, "
            "but neither the curve's shape nor a step-up."
        )
    stated, mean = campaign.prototype.water_temperature_c, points["water_temperature_c"].mean()
    if abs(mean - stated) > _SAME_WATER_K:
        notes["site_water"] = (
            f"The water on site had {mean:.1f} °C, but the prediction has the Reynolds number of "
            f"prototype.water_temperature_c, {stated:g} °C."
        )
    return (Finding(code, note, "assumption") for code, note in notes.items())
