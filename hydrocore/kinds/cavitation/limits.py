"""The limits of a series on model and prototype, and the tables that show them."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from hydrocore.fitting.cavitation_curve import Curve
from hydrocore.fitting.cavitation_limits import Limit, limits_of
from hydrocore.kinds.cavitation.scale_effects import (
    METHODS,
    ScaleEffect,
    chosen_scale,
    scale_of,
    suits,
)
from hydrocore.kinds.cavitation.series import Series

Row = dict[str, Any]


@dataclass(frozen=True)
class Converted:
    """A series on the prototype. It has no curves if its scale effect lacks an input."""

    series: Series
    scale: ScaleEffect
    curves: Mapping[str, Curve]
    limits: Mapping[str, Limit]


def convert(series: Series, optimum_q11: float) -> Converted:
    return _by_scale(series, chosen_scale(series, optimum_q11))


def limit_rows(converted: Converted) -> Iterator[Row]:
    series = converted.series
    for scale, head, curves, limits in (
        ("model", series.test_head, series.model_curves, limits_of(**series.model_curves)),
        ("prototype", series.head, converted.curves, converted.limits),
    ):
        yield {
            "series": series.name,
            "scale": scale,
            "operation": series.operation,
            "head_m": head,
            **_limit_columns(limits),
            **{
                f"{name.replace('sigma', 'npsh')}_m": limit.sigma * head
                for name, limit in limits.items()
            },
            **({"lowest_sigma": curves[series.watched].sigma[-1]} if curves else {}),
            **(_plateau_columns(curves["efficiency"]) if "efficiency" in curves else {}),
        }


def comparison_rows(series: Series, optimum_q11: float) -> Iterator[Row]:
    for method in METHODS:
        if suits(method, series):
            other = _by_scale(series, scale_of(method, series, optimum_q11))
            yield {
                "series": series.name,
                "method": method,
                "factor": other.scale.factor,
                "offset": other.scale.offset,
                **_limit_columns(other.limits),
            }


def _by_scale(series: Series, scale: ScaleEffect) -> Converted:
    if scale.lacks:
        names = limits_of(**series.converted_curves)
        return Converted(series, scale, {}, dict.fromkeys(names, Limit(reason=scale.lacks)))
    settings = series.campaign.cavitation
    curves = {
        name: curve.rescaled(scale.factor, scale.offset).around_runner(
            series.span, settings.positions, settings.reference_level
        )
        for name, curve in series.converted_curves.items()
    }
    return Converted(series, scale, curves, limits_of(**curves))


def _limit_columns(limits: Mapping[str, Limit]) -> Row:
    names_by_reason: dict[str, list[str]] = {}
    for name, limit in limits.items():
        if limit.reason:
            names_by_reason.setdefault(limit.reason, []).append(name)
    reasons = "; ".join(f"{', '.join(names)}: {why}" for why, names in names_by_reason.items())
    return {**{name: limit.sigma for name, limit in limits.items()}, "reason": reasons or None}


def _plateau_columns(curve: Curve) -> Row:
    plateau = curve.plateau if curve.plateau_points else np.nan
    return {
        "plateau_efficiency": plateau,
        "rise": np.maximum(curve.values.max() - plateau, 0.0).round(12),
    }
