"""Head, power and efficiency against discharge in pump operation."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from hydrocore.analysis.characteristics.figures import listed, plain
from hydrocore.analysis.characteristics.kernels import Spline
from hydrocore.analysis.characteristics.plant import Plant
from hydrocore.analysis.characteristics.settings import Setting, by_setting
from hydrocore.analysis.characteristics.smoothing import Basis, Sites
from hydrocore.analysis.characteristics.strays import find_strays
from hydrocore.analysis.characteristics.threads import one_thread
from hydrocore.analysis.characteristics.turbine import Tables, flagged_off_surface, working_points
from hydrocore.analysis.characteristics.uncertainty import step_up_range
from hydrocore.campaign import Campaign
from hydrocore.physics.arrays import ArrayLike, as_array
from hydrocore.results import Finding, Results
from hydrocore.schema.frames import conform

_STEPS = 61
_FEWEST = 3
_LEAST_RANGE = 0.3  # of the discharge, so that the scatter of repeats is not taken for a curve
_POOR_FIT = 0.01


@dataclass(frozen=True)
class PumpCurve:
    """One setting at one speed, in magnitudes.

    `points` has the columns discharge, head, efficiency and stable, by rising discharge.
    `error` is the cross-validated rms error of efficiency, NaN if there was nothing to smooth.
    `off_curve` holds the indices of the strays.
    """

    points: pd.DataFrame
    error: float
    off_curve: list[int]

    @classmethod
    def fit(
        cls, discharge: ArrayLike, head: ArrayLike, efficiency: ArrayLike, **carried: ArrayLike
    ) -> "PumpCurve":
        """Smoothed over the measured discharges. One or two points are kept as they are."""
        given = {"discharge": discharge, "head": head, "efficiency": efficiency} | carried
        points = pd.DataFrame({name: as_array(values) for name, values in given.items()})
        points = points.dropna(axis=1).sort_values(["discharge", "head", "efficiency"])
        with one_thread():
            smoothed, error, strays = _smoothed(points)
            if len(strays):
                smoothed, error, _ = _smoothed(points.drop(index=strays))
        heads = as_array(smoothed["head"])
        falls_on = np.logical_and.accumulate((np.diff(heads) < 0)[::-1])[::-1]
        return cls(smoothed.assign(stable=np.append(falls_on, True)), error, strays)

    def at_head(self, head: float) -> pd.Series | None:
        """The point on the stable branch, or None if that does not reach the head."""
        branch = self.points[self.points["stable"]].drop(columns="stable")[::-1]
        heads = as_array(branch["head"])
        if np.isnan(self.error) or not heads[0] <= head <= heads[-1]:
            return None
        return pd.Series({name: np.interp(head, heads, branch[name]) for name in branch.columns})


def fit_pump_curves(
    campaign: Campaign, tables: Tables, test: str
) -> Iterator[tuple[PumpCurve, pd.Series]]:
    """Each setting's curve at the prototype's speed, with the keys of its points."""
    points = tables["prototype_points"][working_points(tables, "pump", test)].dropna(subset="n11")
    if points.empty:
        return
    plant = Plant(campaign.prototype)
    head = plant.head(points["n11"])
    low, high = step_up_range(tables, points["point_key"])
    points = points[["point_key", "series", "opening", "blade_angle_deg", "efficiency"]].assign(
        head=head,
        discharge=plant.discharge(points["q11"].abs(), head),
        step_up_below=points["efficiency"] - low,
        step_up_above=high - points["efficiency"],
    )
    groups = list(by_setting(points))
    if np.median([len(curve) for _, curve in groups]) < _FEWEST <= len(groups):
        # The opening was moved with the head, as the prototype's will be: it is one curve.
        groups = [(Setting(np.nan, np.nan), points)]
    for setting, curve in groups:
        numbers = curve.drop(columns=["point_key", "series"])
        fixed = {name: getattr(setting, name) for name in ("opening", "blade_angle_deg")}
        numbers = numbers.assign(**{k: v for k, v in fixed.items() if np.isfinite(v)})
        columns = {name: as_array(numbers[name]) for name in numbers.columns}
        yield PumpCurve.fit(**columns), curve["point_key"]


def pump_curves(campaign: Campaign, tables: Tables) -> Results:
    """The table `pump_curves`: from the performance test, or else from the four quadrants."""
    test = "performance" if working_points(tables, "pump").any() else "four_quadrant"
    fitted = list(fit_pump_curves(campaign, tables, test))
    if not fitted:
        return Results()
    table = pd.concat([curve.points.assign(curve=n) for n, (curve, _) in enumerate(fitted)])
    table = table.rename(columns={"head": "head_m", "discharge": "discharge_m3_s"})
    hydraulic = Plant(campaign.prototype).hydraulic_power(table["discharge_m3_s"], table["head_m"])
    table = table.assign(power_w=hydraulic / table["efficiency"].to_numpy(), source=test)
    table = conform("pump_curves", table)
    best = table.iloc[int(table["efficiency"].argmax())].drop(["curve", "stable", "source"])
    strays = [key for curve, keys in fitted for key in keys.iloc[curve.off_curve]]
    worst = np.nanmax([0.0, *(curve.error for curve, _ in fitted)])
    return Results(
        {"pump_curves": table} | flagged_off_surface(tables, strays),
        tuple(_findings(test, strays, worst)),
        {"pump": {"source": test, "best": plain(best)}},
    )


def _smoothed(points: pd.DataFrame) -> tuple[pd.DataFrame, float, list[int]]:
    discharge = as_array(points["discharge"])
    scale = max(np.ptp(discharge), _LEAST_RANGE * discharge.max())
    along = (discharge[:, None] - discharge.mean()) / scale
    sites = Sites.among(along)
    if len(sites) < _FEWEST:
        return points.groupby(sites.of_point).mean(), np.nan, []
    basis = Basis(Spline(), sites.mean(along))
    fits = {name: basis.fit(sites.mean(as_array(points[name]))) for name in points.columns}
    steps = np.linspace(along[0], along[-1], _STEPS)
    curve = {name: fit(steps) for name, fit in fits.items()}
    curve |= {
        name: np.full(_STEPS, points[name].iloc[0]) for name in fits if np.ptp(points[name]) == 0
    }
    strays = find_strays(fits["efficiency"], sites, along, as_array(points["efficiency"]))
    return (
        pd.DataFrame(curve),
        fits["efficiency"].cross_validated_error,
        points.index[strays].tolist(),
    )


def _findings(test: str, strays: list[str], error: float) -> Iterator[Finding]:
    if test == "four_quadrant":
        message = "The pump curves come from the four-quadrant test, and have no step-up."
        yield Finding("pump_curves_without_step_up", message, "assumption")
    if strays:
        message = f"Far off their pump curve, and so given no weight in it: {listed(strays)}."
        yield Finding("off_surface", message)
    if error > _POOR_FIT and test == "performance":
        yield Finding(
            "poor_pump_fit",
            f"A pump curve predicts a left-out point only to {100 * error:.1f} points of "
            "efficiency (rms). Its points are sparse or scattered, or mix several openings.",
        )
