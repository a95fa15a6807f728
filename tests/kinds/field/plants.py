"""Plants whose true efficiency is known, and a quick way to set a site's logs beside a model."""

import json
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
from iapws import IAPWS95

from hydrocore.analysis.reduction import join_points, reduce_log
from hydrocore.campaign import campaign_from
from hydrocore.inputs import CampaignInputs, InputFile, built_in_suites
from hydrocore.kinds.field.stage import compare_with_site
from hydrocore.pipeline.order import ANALYSIS
from hydrocore.results import Readings, Results
from hydrocore.schema.frames import conform
from hydrocore.validation.points import validate_points
from hydrocore.validation.suites import load_suites
from tests.kinds.campaigns import KAPLAN, grid, paraboloid

G = 9.79  # on site; the laboratory has 9.82
DENSITY = 999.103  # at 15 °C
KAPLAN_PLANT = {"diameter_m": 5.0, "speed_rpm": 125.0}  # n11 is 125 at 25 m
HIGH_PLANT = {"diameter_m": 3.0, "speed_rpm": 300.0}  # n11 is 40 at 506 m


def high_hill(n11, q11):
    return 0.92 - 0.6 * (n11 / 40 - 1) ** 2 - 0.2 * (q11 / 0.25 - 1) ** 2


def pump_curve(flow, opening=20.0):
    """Head and efficiency of the prototype without step-up. `flow` is over 40 m³/s."""
    opened = np.log(opening / 20)
    return 480 * (1.6 - 0.6 * flow), 0.91 - 0.4 * (flow - 1 - 0.3 * opened) ** 2 - 0.06 * opened**2


def _pump_turbine():
    n11, q11 = (
        each.ravel() for each in np.meshgrid(np.linspace(36, 46, 5), np.linspace(0.15, 0.33, 6))
    )
    flow, opening = (each.ravel() for each in np.meshgrid(np.linspace(0.75, 1.25, 9), [16, 20, 24]))
    head, efficiency = pump_curve(flow, opening)
    root = np.sqrt(head * G / 9.82)
    pump = {"n11": -900 / root, "q11": -40 * flow / 9 / root, "efficiency": efficiency}
    turbine = {"n11": n11, "q11": q11, "efficiency": high_hill(n11, q11), "opening": 80 * q11}
    return pd.concat([pd.DataFrame(turbine), pd.DataFrame(pump).assign(opening=opening)])


def _propellers():
    n11, angle, off = (
        each.ravel()
        for each in np.meshgrid([115, 125, 135], [4, 10, 16, 22, 28], np.linspace(0.88, 1.12, 7))
    )
    q11 = KAPLAN.cam_q11(n11, angle) * off
    points = {"n11": n11, "q11": q11, "blade_angle": angle}
    points["opening"] = KAPLAN.opening(n11, q11, angle)
    return pd.DataFrame(points | {"efficiency": KAPLAN.efficiency(n11, q11, angle)})


def _with_taps():
    """Q = 0.004 √Δp on the model."""
    points = grid(hill=paraboloid)
    return points.assign(index_pressure=(points["q11"] * 0.35**2 * 10**0.5 / 0.004) ** 2)


def _jets():
    n11, q11, jets = (
        each.ravel() for each in np.meshgrid([37, 40, 43], [0.04, 0.05, 0.06], [1, 2])
    )
    efficiency = 0.86 + 0.02 * jets - 0.6 * (n11 / 40 - 1) ** 2
    return pd.DataFrame({"n11": n11, "q11": q11, "jets": jets, "efficiency": efficiency})


MODELS = {
    "pelton": ("pelton", HIGH_PLANT, _jets),
    "kaplan": ("kaplan", KAPLAN_PLANT, lambda: grid(hill=paraboloid)),
    "taps": ("kaplan", KAPLAN_PLANT, _with_taps),
    "cam": ("kaplan", KAPLAN_PLANT, _propellers),
    "high": ("pump_turbine", HIGH_PLANT, _pump_turbine),
}
ROUGHNESS = dict.fromkeys(("runner", "stationary"), 1.0)


def campaign_with(model, logs, prototype=None, **settings):
    machine, plant, points = MODELS[model]
    water = {"water_temperature_c": 15.0, "roughness_um": ROUGHNESS}
    return campaign_from(
        {
            "name": "site",
            "machine": {"type": machine},
            "model": {"diameter_m": 0.35, "test_head_m": 10.0, "gravity_m_s2": 9.82, **water},
            "prototype": {**plant, "gravity_m_s2": G, **water, **(prototype or {})},
            "step_up": {"method": "none"},
            "logs": [{"path": "rig.csv", "columns": {name: name for name in points()}}, *logs],
            **settings,
        }
    )


def _reduced(readings, name, entry, campaign):
    readings = readings.assign(defect=None, source_line=np.arange(len(readings)) + 2)
    return reduce_log(readings, InputFile("log", name, Path(), entry), campaign)


@cache
def _of_the_model(model, step_up, speed):
    campaign = campaign_with(model, [], {"speed_rpm": speed}, step_up=json.loads(step_up))
    read = join_points([_reduced(MODELS[model][2](), "rig.csv", 0, campaign)]).tables["points"]
    results = Results({"model_points": conform("model_points", read)}, values=(Readings(read),))
    for stage in ANALYSIS:
        results |= stage(campaign, results)
    return Results(results.tables, values=results.values)


@cache
def _suites():
    return load_suites(CampaignInputs(campaign_with("kaplan", []), "", tuple(built_in_suites())))


def on_site(*frames, model="kaplan", log=None, **settings):
    """The site's results. The model's are shared between the tests, and have no findings here."""
    frames = [pd.DataFrame(frame) for frame in frames]
    logs = [
        {"path": f"site{n}.csv", "test": "field", "columns": {c: c for c in frame}, **(log or {})}
        for n, frame in enumerate(frames, start=1)
    ]
    campaign = campaign_with(model, logs, **settings)
    read = join_points([_reduced(f, f"site{n}.csv", n, campaign) for n, f in enumerate(frames, 1)])
    step_up = json.dumps(settings.get("step_up", {"method": "none"}))
    site = validate_points(read, campaign, _suites()).results
    results = site | _of_the_model(model, step_up, campaign.prototype.speed_rpm)
    return results | compare_with_site(campaign, results)


def kaplan_points(q11=(0.75, 0.9, 1.05, 1.2, 1.35), head=25.0, gain=0.0, speed=125.0):
    """Without step-up the prototype is the model at equal n_ED and Q_ED; `gain` is added."""
    q11, factor = np.asarray(q11), (9.82 / G) ** 0.5
    efficiency = paraboloid(speed * 5 / np.sqrt(head) * factor, q11 * factor) + gain
    discharge = q11 * 25 * np.sqrt(head)
    power = DENSITY * G * discharge * head * efficiency
    return pd.DataFrame({"head": head, "discharge": discharge, "power": power}), efficiency


@cache
def _state(celsius, pascal):
    return IAPWS95(T=celsius + 273.15, P=pascal / 1e6)


def _celsius_where(name, value, pascal, celsius):
    """By Newton's rule, with dh = c_p dT and ds = c_p dT/T."""
    for _ in range(2):
        state = _state(celsius, pascal)
        celsius += (value - getattr(state, name)) / state.cp * (state.T if name == "s" else 1)
    return celsius


@cache
def by_iapws(head, efficiency, celsius=10.0, is_pump=False, discharge=40.0, rest=0.0):
    """Readings, and the true head, from the enthalpies of IAPWS-95. `rest` is in J/kg."""
    high, low = 2e5 + 1000 * G * head, 2e5
    start, end = (low, high) if is_pump else (high, low)
    first, way = _state(celsius, start), 1 if is_pump else -1
    ideal = _state(_celsius_where("s", first.s, end, celsius), end)
    energy = way * 1000 * (ideal.h - first.h) + rest
    work = energy / efficiency if is_pump else energy * efficiency
    last = _celsius_where("h", first.h + way * (work - rest) / 1000, end, celsius)
    temperatures = (last, celsius) if is_pump else (celsius, last)
    readings = dict(zip(("inlet_temperature", "outlet_temperature"), temperatures, strict=True))
    power = (first.rho + ideal.rho) / 2 * discharge * work
    return readings | {"inlet_pressure": high, "outlet_pressure": low, "power": power}, energy / G


def said(results, code):
    return " ".join(finding.message for finding in results.findings if finding.code == code)
