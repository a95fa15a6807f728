"""Whether the performance points belong together: their repeats, their logs and their heads."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from hydrocore.analysis.hills import Hills, working_points
from hydrocore.analysis.model_hill import Charted
from hydrocore.analysis.optimum import Optima
from hydrocore.analysis.uncertainty import typical_uncertainties
from hydrocore.campaign import Campaign
from hydrocore.fitting.pump_curve import PumpCurves
from hydrocore.kinds.performance.drift import find_drift
from hydrocore.kinds.performance.repeats import on_repeats, repeat_rows
from hydrocore.kinds.performance.step_up_findings import on_test_heads, on_the_best_point
from hydrocore.physics.arrays import Array, as_array
from hydrocore.physics.machines import OPERATIONS
from hydrocore.results import Finding, Results
from hydrocore.schema.frames import conform

_LEAST_DRIFT = 0.001


def check_consistency(campaign: Campaign, so_far: Results) -> Results:
    hills, optima = so_far.find(Hills), so_far.find(Optima)
    findings: list[Finding] = []
    repeats = []
    for operation in OPERATIONS:
        rows = working_points(so_far.tables, operation)
        if not rows.any():
            continue
        points, prototype = (so_far.tables[f"{n}_points"][rows] for n in ("model", "prototype"))
        if operation == "turbine":
            charts = hills.fitted.charts if hills else []
        else:
            charts = list(_pump_charts(so_far.find(PumpCurves) or PumpCurves(), points))
        band = points["efficiency"].max() * float(
            typical_uncertainties(campaign, points).of_efficiency()
        )
        own = list(repeat_rows(points, _fitted(charts, len(points))))
        # On the prototype, as the step-up may rightly even out a difference between two logs.
        efficiency = as_array(prototype["efficiency"])
        drift = list(
            find_drift(
                points, efficiency, charts, max(_LEAST_DRIFT, band / 2), operation == "turbine"
            )
        )
        heads = list(on_test_heads(campaign, points, operation, optima)) if optima else []
        if heads or any(finding.code == "not_one_hill" for finding in so_far.findings):
            # These explain a change along a log better than drift does.
            drift = [finding for finding in drift if finding.code == "drift_between_logs"]
        findings += [*heads, *(drift or on_repeats(own, max(_LEAST_DRIFT, band)))]
        repeats += own
    findings += on_the_best_point(campaign, hills, optima) if hills and optima else ()
    tables = {"repeatability": conform("repeatability", pd.DataFrame(repeats))} if repeats else {}
    return Results(tables, tuple(findings))


def _pump_charts(curves: PumpCurves, points: pd.DataFrame) -> Iterator[Charted]:
    keys = pd.Index(points["point_key"])
    return ((curve.chart, keys.get_indexer(pd.Index(own))) for curve, own in curves if curve.chart)


def _fitted(charts: list[Charted], size: int) -> Array:
    fitted = np.full(size, np.nan)
    for chart, rows in charts:
        fitted[rows] = chart.at_own_points("efficiency")
    return fitted
