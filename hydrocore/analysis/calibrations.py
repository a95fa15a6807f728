"""The table `calibrations`, and the doubts that a calibration puts on the points that use it."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from hydrocore.analysis.point_details import PointDetails
from hydrocore.campaign import Campaign
from hydrocore.campaign.logs import SENSOR, is_sensor
from hydrocore.declarations.site import SiteReadings
from hydrocore.fitting.calibration import Calibrations, Fit
from hydrocore.physics.arrays import as_array
from hydrocore.physics.loads import LOADS
from hydrocore.results import NO_VERDICT, About, Finding, Results
from hydrocore.schema.frames import conform
from hydrocore.text import Row, quoted

# The channels for which each key of [uncertainty] speaks.
_STATED_FOR = {
    "speed_percent": ("speed", "n11", "n_ed"),
    "discharge_percent": ("discharge", "q11", "q_ed"),
    "head_percent": (
        "head",
        "specific_energy",
        "differential_pressure",
        "inlet_pressure",
        "outlet_pressure",
    ),
    "torque_percent": ("torque", "power", "t11", "t_ed", "p11"),
    "load_percent": tuple(LOADS),
}
_PLACE = ["point_key", "source_file", "source_line"]
_DEFAULT_PERCENT = 1.0
_ROUNDING = 1e-9
_SAME_RANGE = 0.9


def check_calibrations(campaign: Campaign, so_far: Results) -> Results:
    calibrations = so_far.find(Calibrations)
    if not calibrations:
        return Results()
    points = so_far.tables["model_points"][_PLACE]
    if site := so_far.find(SiteReadings):
        points = pd.concat([points, site.points[_PLACE]])
    uses = (so_far.find(PointDetails) or PointDetails()).get("calibrated")
    if uses is None:
        uses = pd.DataFrame(columns=["point_key", "channel", "calibration", "beyond"])
    uses = uses[uses["point_key"].isin(points["point_key"])]
    table, findings = [], list(outside_range(uses, points))
    for name, (before, after) in calibrations.items():
        table.append(row := _row(campaign, before, after))
        about = _about(uses[uses["calibration"] == name])
        findings += [
            Finding(code, f"Calibration {quoted(name)}: {message}", about=about)
            for code, message in _warnings(row, before, after)
        ]
        findings += _remarks(row, before, after)
    return Results({"calibrations": conform("calibrations", pd.DataFrame(table))}, tuple(findings))


def outside_range(uses: pd.DataFrame, points: pd.DataFrame) -> Iterator[Finding]:
    """`uses` is the table `calibrated` of the points' details."""
    outside = uses[uses["beyond"] > 0]
    for (name, channel), own in outside.groupby(["calibration", "channel"], sort=False):
        first = points[points["point_key"] == own["point_key"].iloc[0]].iloc[0]
        yield Finding(
            "outside_calibration",
            f"Calibration {quoted(str(name))}: {channel} lies outside the calibrated range at "
            f"{len(own)} point{'s' * (len(own) > 1)}, first at {first['source_file']}, line "
            f"{first['source_line']}. The fit is extrapolated there by up to "
            f"{100 * own['beyond'].max():.3g} % of that range. Calibrate over a wider one.",
            about=_about(own),
        )


def _row(campaign: Campaign, before: Fit, after: Fit | None) -> Row:
    name, settings = before.name, campaign.calibrations[before.name]
    used = (
        channel for log in campaign.logs for channel, of in log.calibrated.items() if of == name
    )
    channels = list(dict.fromkeys(used))
    percent, key = _stated_uncertainty(campaign, name)
    return {
        "name": name,
        "instrument": settings.instrument or None,
        "channels": ", ".join(channels) or None,
        "unit": settings.unit,
        "degree": settings.degree,
        "points": len(before.readings),
        "lowest_reading": before.ends[0],
        "highest_reading": before.ends[1],
        "greatest_reference": before.greatest_reference,
        "formula": _formula(before),
        "residual": before.residual,
        "residual_after": after.residual if after else np.nan,
        "drift": before.drift_to(after) if after else np.nan,
        "uncertainty": percent / 100,
        "uncertainty_from": key,
    }


def _stated_uncertainty(campaign: Campaign, name: str) -> tuple[float, str]:
    """In per cent, with its key. The calibration's own goes first; else the least of its users."""
    if percent := campaign.calibrations[name].uncertainty_percent:
        return percent, f"calibrations.{name}.uncertainty_percent"
    # [uncertainty] speaks for the rig, and not for instruments on site.
    used = {key for log in campaign.model_logs for key, of in log.calibrated.items() if of == name}
    stated = [
        (getattr(campaign.uncertainty, key), f"uncertainty.{key}")
        for key, channels in _STATED_FOR.items()
        if used.intersection(channels)
    ]
    return min(stated, default=(_DEFAULT_PERCENT, "default"))


def _formula(fit: Fit) -> str:
    """Without the terms that are only rounding, which would differ between processors."""
    size, terms = np.abs(fit.ends).max(), []
    for power, factor in enumerate(as_array(fit.curve.convert().coef)):
        if abs(factor) * size**power > _ROUNDING * fit.greatest_reference:
            of_x = {0: "", 1: " x"}.get(power, f" x^{power}")
            terms.append(f"{'-' if factor < 0 else '+'} {abs(factor):.7g}{of_x}")
    text = " ".join(terms)
    return text.removeprefix("+ ") if text.startswith("+") else text.replace("- ", "-", 1)


def _warnings(row: Row, before: Fit, after: Fit | None) -> Iterator[tuple[str, str]]:
    limit, key = row["uncertainty"], row["uncertainty_from"]
    stated = f"the stated uncertainty of {100 * limit:g} % ({key})"
    if key == "default":
        stated = f"{100 * limit:g} %, which is taken where it states no uncertainty_percent"
    for fit in filter(None, (before, after)):
        if np.isnan(fit.residual):
            yield (
                "calibration_few_points",
                f"{fit.file} has too few points to show a residual: a fit of degree {fit.degree} "
                f"passes through any {len(fit.readings)}. Add points.",
            )
        elif fit.residual > limit + _ROUNDING:
            worst = fit.readings[np.abs(fit(fit.readings) - fit.references).round(9).argmax()]
            yield (
                "calibration_residual",
                f"the residual of {fit.file} is {100 * fit.residual:.3g} % of the greatest "
                f"reference, at the reading {worst:g}. That is more than {stated}. Check that "
                "point, or the degree.",
            )
    if row["drift"] > limit + _ROUNDING:
        yield (
            "calibration_drift",
            f"it drifted by {100 * row['drift']:.3g} % of the greatest reference between before "
            f"and after the test. That is more than {stated}.",
        )


def _remarks(row: Row, before: Fit, after: Fit | None) -> Iterator[Finding]:
    name = quoted(before.name)
    if row["channels"] is None:
        message = (
            f"calibrations.{before.name}: no effect, as no column uses it. Name it beside the "
            f'column, as in {{ column = "U [V]", calibration = {name} }}.'
        )
        yield Finding("ignored_key", message, about=NO_VERDICT)
    if after is None:
        message = f"Calibration {name} has no file from after the test, so its drift is not known."
        yield Finding("calibration_not_repeated", message, "assumption")
    elif np.ptp(np.clip(after.ends, *before.ends)) < _SAME_RANGE * np.ptp(before.ends):
        ends = " to ".join(f"{end:g}" for end in after.ends)
        message = (
            f"Calibration {name}: {after.file} covers only the readings {ends}. Its fit is "
            "extrapolated to give the drift."
        )
        yield Finding("calibration_after_is_narrower", message, "assumption")


def _about(uses: pd.DataFrame) -> About:
    """The verdicts that rest on these readings. A sensor or a load bears only on its own."""
    if all(is_sensor(channel) or channel in LOADS for channel in uses["channel"].unique()):
        names = uses["channel"].astype("str").str.removeprefix(SENSOR)
        return {"signal": set(zip(uses["point_key"], names, strict=True))}
    return {"point_key": list(uses["point_key"].unique())}
