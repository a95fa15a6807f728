"""The index test: the law Q = k Δp^n, and the points that follow from it."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from hydrocore.analysis.hills import working_points
from hydrocore.kinds.field.prediction import Prediction
from hydrocore.kinds.field.step_ups import predict
from hydrocore.kinds.field.tables import IndexLaw
from hydrocore.physics.arrays import Array, as_array
from hydrocore.physics.site_tests import (
    INDEX_EXPONENTS,
    index_discharge,
    index_law,
    similar_index_pressure,
)
from hydrocore.results import Finding, Readings

_LEAST_SPAN = 1.5  # of Δp, for its exponent to show
_POOR_LAW = 0.01  # rms, of the discharge
_ROUNDS = 6
_SOURCES = {
    "stated": "as stated",
    "site": "fitted to the discharges of {points} points on site",
    "model": "fitted to {points} points of the model, whose taps are taken to be homologous",
    "prediction": "with k chosen so that the best index efficiency equals its prediction",
}


def index_test(
    points: pd.DataFrame, operation: str, prediction: Prediction
) -> tuple[pd.DataFrame, IndexLaw | None, list[Finding]]:
    """Of all the site's points in one operation, those of the index test, with their results."""
    field, own = prediction.campaign.field, points[points["method"] == "index"]
    exponent, findings = field.index_exponent, list[Finding]()
    measured = {
        "site": _usable(points["index_pressure_pa"], points["discharge_m3_s"].abs()),
        "model": _from_the_model(operation, prediction),
    }
    source, count = next(((name, len(q)) for name, (_, q) in measured.items() if len(q)), ("", 0))
    if field.index_coefficient:
        source, coefficient = "stated", field.index_coefficient
        findings += _against_the_site(coefficient, exponent, *measured["site"])
    elif source:
        stated = exponent if field.states("index_exponent") else None
        coefficient, exponent, findings = _fitted(*measured[source], stated, exponent)
    else:
        source, coefficient = "prediction", _normalised(own, exponent, prediction)
    if np.isnan(coefficient):
        message = (
            f"The {operation}'s index points have no discharge or efficiency, as nothing gives k: "
            "none of them has a prediction. Give field.index_coefficient."
        )
        return own, None, [Finding("index_without_coefficient", message)]
    law = IndexLaw(
        coefficient=coefficient, exponent=exponent, source=source, points=count, status="unchecked"
    )
    return _by_law(own, coefficient, exponent), law, [*findings, *_said_of(law, operation)]


def _by_law(points: pd.DataFrame, coefficient: float, exponent: float) -> pd.DataFrame:
    discharge = index_discharge(points["index_pressure_pa"], coefficient, exponent)
    energy = points["static_energy"] + points["kinetic_factor"] * discharge**2
    sign = np.sign(points["power_w"])
    return points.assign(
        discharge_m3_s=sign * discharge,
        head_m=(energy / points["gravity_m_s2"]).where(energy > 0),
        efficiency=(points["power_w"].abs() / (points["density_kg_m3"] * discharge * energy))
        ** sign,
    )


def _usable(pressure: "pd.Series[float] | Array", discharge: pd.Series) -> tuple[Array, Array]:
    pairs = as_array([pressure, discharge])
    pressures, discharges = pairs[:, ((pairs > 0) & np.isfinite(pairs)).all(axis=0)]
    return pressures, discharges


def _from_the_model(operation: str, prediction: Prediction) -> tuple[Array, Array]:
    """Index pressure and discharge of the prototype, at the model's performance points."""
    campaign, tables = prediction.campaign, prediction.so_far.tables
    readings = prediction.so_far.find(Readings)
    if readings is None or "index_pressure" not in readings.points:
        return as_array([]), as_array([])
    working = working_points(tables, operation)
    model, prototype = tables["model_points"][working], tables["prototype_points"][working]
    pressure = similar_index_pressure(
        model["point_key"].map(readings.points.set_index("point_key")["index_pressure"]),
        prototype["discharge_m3_s"] / model["discharge_m3_s"],
        campaign.prototype.diameter_m / campaign.model.diameter_m,
        prototype["density_kg_m3"] / model["density_kg_m3"],
    )
    return _usable(pressure, prototype["discharge_m3_s"].abs())


def _fitted(
    pressure: Array, discharge: Array, stated: float | None, usual: float
) -> tuple[float, float, list[Finding]]:
    findings, exponent = [], stated or usual
    if stated is None and pressure.max() > _LEAST_SPAN * pressure.min():
        free = index_law(pressure, discharge)[1]
        exponent = float(np.clip(free, *INDEX_EXPONENTS))
        if abs(free - exponent) > 1e-6:
            message = (
                f"The measured discharges give an index exponent of {free:.3f}, outside 0.48 to "
                f"0.52, so {exponent:g} is used. Check the taps and the zero of index_pressure."
            )
            findings.append(Finding("index_exponent", message))
    coefficient = index_law(pressure, discharge, exponent)[0]
    misfit = index_discharge(pressure, coefficient, exponent) / discharge - 1
    if (rms := float(np.sqrt(np.mean(misfit**2)))) > _POOR_LAW:
        message = (
            f"The index law misses the discharges that it is fitted to by {100 * rms:.1f} % (rms). "
            "Check index_pressure, and that all logs use the same taps."
        )
        findings.append(Finding("poor_index_law", message))
    return coefficient, exponent, findings


def _against_the_site(k: float, n: float, pressure: Array, discharge: Array) -> Iterator[Finding]:
    if len(pressure) and abs(off := k / index_law(pressure, discharge, n)[0] - 1) > 2 * _POOR_LAW:
        message = (
            f"field.index_coefficient gives {100 * off:+.1f} % against the discharges that were "
            "measured on site. Leave it out to have it fitted to them."
        )
        yield Finding("poor_index_law", message)


def _normalised(points: pd.DataFrame, exponent: float, prediction: Prediction) -> float:
    """The k for which the best index efficiency, of those with a prediction, equals that."""
    sign = float(np.sign(points["power_w"].iloc[0]))
    lossless = points["power_w"].abs() / (points["density_kg_m3"] * points["static_energy"])
    coefficient = float((lossless / points["index_pressure_pa"] ** exponent).median())
    # The head has the velocities in it, and so moves a little with k.
    for _ in range(_ROUNDS):
        ranked = _by_law(points, coefficient, exponent).sort_values("efficiency", ascending=False)
        each = (ranked.iloc[[row]] for row in range(len(ranked)))
        ratios = (
            (one["efficiency"] / predict(one, prediction)["predicted"]).item() for one in each
        )
        coefficient *= float(next(filter(np.isfinite, ratios), np.nan)) ** sign
        if np.isnan(coefficient):
            break
    return coefficient


def _said_of(law: IndexLaw, operation: str) -> Iterator[Finding]:
    formula = f"Q = {law['coefficient']:.6g} Δp^{law['exponent']:.4g} (m³/s, Pa)"
    yield Finding(
        "unchecked_index_test",
        f"The {operation}'s index points take {formula}, {_SOURCES[law['source']].format(**law)}. "
        "Their efficiencies are relative: they check the curve's shape and the cam, never its "
        "level or a step-up. The method is unchecked against the text of any standard.",
        "assumption",
    )
    if not INDEX_EXPONENTS[0] <= law["exponent"] <= INDEX_EXPONENTS[1]:
        message = f"field.index_exponent is {law['exponent']:g}, outside the usual 0.48 to 0.52."
        yield Finding("index_exponent", message)
