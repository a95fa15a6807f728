"""Campaigns made straight from unit values, and hills that are known exactly."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from hydrocore.analysis.reduction import join_points, reduce_log
from hydrocore.campaign import campaign_from
from hydrocore.inputs import InputFile
from hydrocore.pipeline.order import ANALYSIS
from hydrocore.pipeline.stages import step_up
from hydrocore.results import Readings, Results
from hydrocore.schema.frames import conform
from hydrocore.simulator import kaplan

KAPLAN = kaplan.TURBINE
DIAMETER, SPEED = 5.0, 125.0  # so that n11 is 125 at 25 m
WEIGHT = 999.103 * 9.80665  # of water at 15 °C


def skewed(n11, q11):
    return KAPLAN.hill.efficiency(n11, q11)


def bell(n11, q11):
    x, y = n11 / 125 - 1, q11 / 1.05 - 1
    return 0.92 * np.exp(-1.1 * x * x - 0.4 * y * y + 0.4 * x * y + 0.15 * y**3)


def paraboloid(n11, q11):
    return 0.93 - 0.6 * (n11 / 125 - 1) ** 2 - 0.2 * (q11 / 1.05 - 1) ** 2


def flat_topped(n11, q11):
    x, y = n11 / 125 - 1, q11 / 1.05 - 1
    return 0.92 - 0.5 * x * x - 0.15 * y * y - 0.4 * y**4


HILLS = (skewed, bell, paraboloid, flat_topped)


def grid(speeds=5, discharges=7, hill=skewed):
    """n11 from 100 to 150 and Q11 from 0.6 to 1.5."""
    n11, q11 = np.meshgrid(np.linspace(100, 150, speeds), np.linspace(0.6, 1.5, discharges))
    return points_on(n11.ravel(), q11.ravel(), hill)


def points_on(n11, q11, hill=skewed):
    points = pd.DataFrame({"n11": n11, "q11": q11}, dtype=float)
    return points.assign(efficiency=hill(points["n11"], points["q11"]))


def scattered(points, seed=0, **deviations):
    random = np.random.RandomState(seed)
    noise = {name: random.normal(0, size, len(points)) for name, size in deviations.items()}
    return points.assign(**{name: points[name] + noise[name] for name in noise})


def discharge_at(q11, head):
    return q11 * DIAMETER**2 * head**0.5


def power_mw(hill, q11, head):
    return WEIGHT * discharge_at(q11, head) * head * hill(n11_at(head), q11) / 1e6


def n11_at(head):
    return SPEED * DIAMETER / head**0.5


def true_efficiency(hill, head, power, highest_q11=1.5):
    q11 = brentq(lambda q11: power_mw(hill, q11, head) - power, 0.5, highest_q11)
    return float(hill(n11_at(head), q11))


def run(performance=None, *, logs=(), tables=None, machine="kaplan", prototype=None, **settings):
    """All results for logs of readings: `performance`, and `logs` as (test, readings, *keys)."""
    logs = [("performance", performance)] * (performance is not None) + list(logs)
    water = {"water_temperature_c": 15.0}
    campaign = campaign_from(
        {
            "name": "exact",
            "machine": {"type": machine},
            "model": {"diameter_m": 0.35, "test_head_m": 10.0, **water},
            "prototype": {"diameter_m": DIAMETER, "speed_rpm": SPEED, **water, **(prototype or {})},
            "step_up": {"method": "none"},
            "logs": [
                dict(*keys, path=f"{test}.csv", test=test, columns=_channels(readings))
                for test, readings, *keys in logs
            ],
            **settings,
        }
    )
    reduced = [
        reduce_log(
            readings.assign(defect=None, source_line=np.arange(len(readings)) + 2),
            InputFile("log", f"{test}.csv", Path(), entry),
            campaign,
        )
        for entry, (test, readings, *_) in enumerate(logs)
    ]
    read = join_points(reduced).tables["points"]
    points = conform("model_points", read)
    results = Results({"model_points": points, **(tables or {})}, values=(Readings(read),))
    for stage in ANALYSIS:
        added = stage(campaign, results)
        # Findings on the step-up are tested in tests/analysis.
        results |= replace(added, findings=()) if stage is step_up else added
    return results


def judged(points=None, kind="efficiency", *, guarantee, **settings):
    """The row of one guarantee."""
    return run(points, guarantees={kind: [guarantee]}, **settings).tables["guarantees"].iloc[0]


def codes(results):
    return {finding.code for finding in results.warnings}


def _channels(readings):
    return {name: name for name in readings if not name.endswith("_random")}
