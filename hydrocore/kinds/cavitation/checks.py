"""What is doubtful about a series: figures for its suite, and findings on its limits."""

from collections.abc import Iterator

import numpy as np

from hydrocore.kinds.cavitation import KIND
from hydrocore.kinds.cavitation.labels import held_constant
from hydrocore.kinds.cavitation.limits import Converted, Row
from hydrocore.kinds.cavitation.scale_effects import air_content, suits
from hydrocore.kinds.cavitation.series import Series
from hydrocore.physics.around_runner import equal_froude_head, sigma_span
from hydrocore.physics.arrays import Array, ArrayLike, as_array
from hydrocore.results import NO_VERDICT, Finding

# Above this D/H the Froude number matters (Kubota and Tsukamoto, section 2).
_LARGE_RUNNER = 0.25
_SHMUGLYAKOV_HEADS_M = (2.0, 8.0)


def series_row(series: Series) -> Row:
    model, curve, air = series.model, series.model_curves[series.watched], air_content(series)
    return {
        "series": series.name,
        "operation": series.operation,
        "source_file": ";".join(sorted(set(model["source_file"]))),
        **{name: series.usual(name) for name in ("opening", "blade_angle_deg", "n11", "q11")},
        "test_head_m": series.test_head,
        "head_m": series.head,
        "air_content": air,
        "points": len(model),
        "sigma_values": curve.sigma_values,
        "plateau_points": curve.plateau_points,
        "stray_points": int(series.outliers.sum()),
        "scatter": curve.scatter if series.has_efficiency else np.nan,
        "drift": _relative_range(held_constant(model)),
        "opening_drift": _relative_range(model["opening"]),
        "blade_angle_drift_deg": model["blade_angle_deg"].max() - model["blade_angle_deg"].min(),
        # Rounded, so that a test at 5 m is not judged by the scatter of its head.
        "head_without_air_m": round(series.test_head, 1) if np.isnan(air) else np.nan,
        **_froude_columns(series),
    }


def findings_on(converted: Converted) -> Iterator[Finding]:
    for code, doubt in (*_scale_doubts(converted), *_limit_doubts(converted)):
        name = converted.series.name
        about = (
            NO_VERDICT if code == "cavitation_stray" else {"series": [name], "test": [KIND.name]}
        )
        yield Finding(code, f'Cavitation series "{name}": {doubt}.', about=about)


def _relative_range(values: ArrayLike) -> float:
    known: Array = as_array(values)[np.isfinite(as_array(values))]
    middle = abs(float(np.median(known))) if known.size else 0.0
    return float(np.ptp(known)) / middle if middle else np.nan


def _froude_columns(series: Series) -> Row:
    campaign = series.campaign
    diameters = campaign.model.diameter_m, campaign.prototype.diameter_m
    ratio = float(np.sqrt(series.test_head / equal_froude_head(series.head, *diameters)))
    model_span = sigma_span(diameters[0], series.test_head, campaign.machine.tilt_deg)
    return {
        "froude_ratio": ratio,
        "froude_mismatch": max(ratio, 1 / ratio) if series.full_span > _LARGE_RUNNER else np.nan,
        "span": series.span,
        "ignored_span": np.nan if campaign.cavitation.around_runner else series.full_span,
        "model_span": float(model_span) if series.span else np.nan,
    }


def _scale_doubts(converted: Converted) -> Iterator[tuple[str, str]]:
    series, method = converted.series, converted.series.campaign.cavitation.sigma_scale
    low, high = _SHMUGLYAKOV_HEADS_M
    if converted.scale.lacks:
        yield "sigma_scale_lacks_input", f"it is not converted, as {converted.scale.lacks}"
    elif not suits(method, series):
        yield "sigma_scale_unsuited", f"{method} is for turbines, so the model's sigma is kept"
    elif method == "shmuglyakov" and not low <= round(series.test_head, 1) <= high:
        yield (
            "sigma_scale_out_of_range",
            f"shmuglyakov was fitted at test heads of {low:g} to {high:g} m, "
            f"not {series.test_head:.1f} m",
        )


def _limit_doubts(converted: Converted) -> Iterator[tuple[str, str]]:
    series = converted.series
    if series.outliers.any():
        keys = ", ".join(sorted(series.model["point_key"][series.outliers]))
        yield "cavitation_stray", f"the limits leave out {keys}, as off the curve"
    name = series.limit
    limit = converted.limits[name]
    if limit.reason and not converted.scale.lacks:
        yield "cavitation_limit_not_found", f"the prototype has no {name} ({limit.reason})"
    step_up = series.campaign.step_up
    is_shifted = step_up.method == "iec62097" or step_up.corresponding_points not in (None, "I")
    if is_shifted and not series.has_efficiency:
        yield (
            "cavitation_without_shift",
            "with no efficiency its head is not shifted as that of the pump curves is, so it may "
            "be a few per cent low",
        )
    curve = series.model_curves[series.watched]
    fall, amount = (1, "a point") if series.has_efficiency else (3, "3 %")
    past = curve.loss[curve.sigma <= curve.crossing(fall)]
    if curve.plateau_points and past.size and past.min() < 0.9 * fall:
        yield (
            "cavitation_recovers",
            f"{series.watched} falls by {amount} and recovers at a lower sigma. The limits are "
            "those of the first fall",
        )
    elif curve.plateau_points and past.size == 1 and curve.loss[-2] < 0.2:
        yield (
            "cavitation_last_point",
            "the whole fall rests on the lowest sigma, which could be an outlier",
        )
