"""Whether the campaign's settings make sense, each alone and against the points."""

from collections.abc import Iterator
from dataclasses import dataclass
from operator import attrgetter

import numpy as np

from hydrocore.analysis.hills import working_points
from hydrocore.analysis.ignored_keys import ignored_keys
from hydrocore.analysis.plant import MEGAWATT
from hydrocore.analysis.seals import implausible_seals
from hydrocore.analysis.uncertainty import systematic_part
from hydrocore.campaign import Campaign
from hydrocore.campaign.sufficiency import routes_of
from hydrocore.registry import STEPPED_UP_TESTS
from hydrocore.results import About, Finding, Results

_MILLIMETRES = "Is it in millimetres?"
_FAHRENHEIT = "Is it in °F?"
_FRACTION = "It is in per cent: 0.2 means 0.2 %."
_LEVELS = ("inlet_level_m", "outlet_level_m", "reference_level_m")
_HIGHEST_RIG_M = 15
_LEAST_BAND_PERCENT = 0.05
_NEAR_HEAD = 1.05
# Well above the highest that has been built.
_HIGHEST_HEAD_M = {
    "pelton": 4000,
    "francis": 2000,
    "pump_turbine": 2500,
    "kaplan": 500,
    "propeller": 500,
    "bulb": 300,
}
_SIGMA: About = {"guarantee": ["cavitation"]}
_POWER: About = {"guarantee": ["efficiency", "weighted_efficiency", "output", "input"]}


@dataclass(frozen=True)
class _Usual:
    """The range that real machines and rigs have, with a wide margin, and the likely slip."""

    key: str
    low: float
    high: float
    hint: str
    about: About | None = None


def check_settings(campaign: Campaign, so_far: Results) -> Results:
    checks = (
        _out_of_range,
        _against_each_other,
        _against_the_test,
        _level_term,
        implausible_seals,
        ignored_keys,
    )
    return Results(findings=tuple(found for check in checks for found in check(campaign, so_far)))


def _usual_ranges(campaign: Campaign, so_far: Results) -> Iterator[_Usual]:
    model, prototype = campaign.model.diameter_m, campaign.prototype.diameter_m
    yield _Usual("model.diameter_m", 0, 12, _MILLIMETRES)
    yield _Usual("prototype.diameter_m", 0, 12, _MILLIMETRES)
    yield _Usual("prototype.water_temperature_c", 0, 35, _FAHRENHEIT)
    yield _Usual(
        "prototype.suction_head_m",
        -150,
        10,
        "It is in m, and negative below the tailwater.",
        _SIGMA,
    )
    for scale, diameter in (("model", model), ("prototype", prototype)):
        # A Pelton's pipe is narrow for its runner.
        least = (0.003 if campaign.machine.type == "pelton" else 0.1) * diameter**2
        for key in ("inlet_area_m2", "outlet_area_m2")[scale == "prototype" :]:
            about = _SIGMA if scale == "prototype" else None
            yield _Usual(f"{scale}.{key}", least, 30 * diameter**2, "It is in m².", about)
        for surface, value in getattr(campaign, scale).roughness_um:
            hint, most = "It is Ra in µm.", 25 if scale == "model" else 400
            if value:
                yield _Usual(f"{scale}.roughness_um.{surface}", 0.05, most, hint, _POWER)
    for key in ("discharge_percent", "head_percent", "torque_percent"):
        if getattr(campaign.uncertainty, key):
            yield _Usual(f"uncertainty.{key}", 0.015, 20, _FRACTION)
    yield _Usual(
        "prototype.mechanical_efficiency", 0.8, 1, "It is what is left, not the loss.", _POWER
    )
    if not isinstance(campaign.prototype.generator_efficiency, list):
        yield _Usual(
            "prototype.generator_efficiency", 0.5, 1, "It is what is left, not the loss.", _POWER
        )

    rows = working_points(so_far.tables, "turbine") | working_points(so_far.tables, "pump")
    if rows.any():
        points = so_far.tables["prototype_points"][rows]
        power_kw = float(points["power_w"].abs().median()) / 1000
        if campaign.prototype.mechanical_loss_kw:
            ends = 2e-5 * power_kw, 0.15 * power_kw
            yield _Usual("prototype.mechanical_loss_kw", *ends, "It is in kW.", _POWER)
        if np.isfinite(widest := points["opening"].max()):
            ends = points["opening"].min(), 2.5 * widest
            yield _Usual(
                "characteristics.max_opening", *ends, "It is in the unit of the logs' opening."
            )
    sigma = so_far.tables["model_points"]["sigma"].median()
    yield _Usual("uncertainty.sigma", 0, sigma / 2, "It is in sigma, not in per cent.", _SIGMA)


def _out_of_range(campaign: Campaign, so_far: Results) -> Iterator[Finding]:
    odd: dict[str, list[tuple[_Usual, float]]] = {}
    for usual in _usual_ranges(campaign, so_far):
        value = attrgetter(usual.key)(campaign)
        if value is not None and (value < usual.low or value > usual.high):
            odd.setdefault(usual.hint, []).append((usual, value))
    for hint, found in odd.items():
        said = (
            f"{one.key} is {value:g}, outside the plausible {one.low:.3g} to {one.high:.3g}"
            for one, value in found
        )
        yield Finding(
            "implausible_setting", f"{'; '.join(said)}. {hint}", about=found[0][0].about or {}
        )


def _against_each_other(campaign: Campaign, so_far: Results) -> Iterator[Finding]:
    if campaign.prototype.diameter_m < campaign.model.diameter_m:
        message = "prototype.diameter_m is less than model.diameter_m. Are they swapped?"
        yield Finding("implausible_setting", message)
    if 0 < (band := 100 * float(systematic_part(campaign).of_efficiency())) < _LEAST_BAND_PERCENT:
        message = (
            f"[uncertainty] gives {band:.2g} % on efficiency, which is implausible for any rig."
        )
        yield Finding("implausible_setting", f"{message} Its keys are in per cent, not fractions.")
    levels = {key: getattr(campaign.model, key) for key in _LEVELS}
    known = {f"model.{key}": level for key, level in levels.items() if level is not None}
    if known and (height := max(known.values()) - min(known.values())) > _HIGHEST_RIG_M:
        message = f"{', '.join(known)} lie {height:g} m apart. They are in m, from one datum."
        yield Finding("implausible_setting", message)
    site = campaign.prototype
    if site.speed_rpm not in site.speeds and not (
        site.speed_range_rpm and site.speeds[0] < site.speed_rpm < site.speeds[-1]
    ):
        key = "speed_range_rpm" if site.speed_range_rpm else "speeds_rpm"
        message = f"prototype.{key} leaves out speed_rpm, so the machine never runs at that speed."
        yield Finding("implausible_setting", message, about=_POWER)
    height = 0.0 if site.runner_level_m is None else site.runner_level_m - site.tailwater_levels[0]
    if not -150 < height < 10:
        message = f"prototype.runner_level_m lies {height:+g} m from the tailwater."
        yield Finding(
            "implausible_setting", f"{message} Levels are in m, from one datum.", about=_SIGMA
        )


def _against_the_test(campaign: Campaign, so_far: Results) -> Iterator[Finding]:
    rows = working_points(so_far.tables, "turbine") | working_points(so_far.tables, "pump")
    points, site = so_far.tables["prototype_points"][rows], campaign.prototype
    heads = [head for head in (site.min_head_m, site.rated_head_m, site.max_head_m) if head]
    if points.empty:
        return
    low = points["head_m"].min() * (site.speeds[0] / site.speed_rpm) ** 2
    high = points["head_m"].max() * (site.speeds[-1] / site.speed_rpm) ** 2
    of_plant = " to ".join(dict.fromkeys(f"{head:g}" for head in heads[:1] + heads[-1:]))
    usual = [site.rated_head_m] if site.rated_head_m else heads
    if usual and (high * _NEAR_HEAD < min(usual) or low > max(usual) * _NEAR_HEAD):
        yield Finding(
            "plant_outside_test",
            f"With prototype.speed_rpm {site.speed_rpm:g} and prototype.diameter_m "
            f"{site.diameter_m:g}, the test covers heads of {low:.4g} to {high:.4g} m, but the "
            f"plant runs at {of_plant} m. Check those keys.",
        )
    elif (best := points["head_m"].iloc[points["efficiency"].argmax()]) > _HIGHEST_HEAD_M[
        campaign.machine.type
    ]:
        yield Finding(
            "implausible_setting",
            f"The best point has a head of {best:.4g} m, beyond any {campaign.machine.type} "
            "machine. Check prototype.speed_rpm and prototype.diameter_m.",
        )
    greatest = float(points["power_w"].abs().max()) / MEGAWATT
    for kind, entries in campaign.guarantees.by_kind().items():
        for number, entry in enumerate(entries, start=1):
            power = getattr(entry, "power_mw", None)
            if power and not greatest / 100 < power < 30 * greatest:
                yield Finding(
                    "implausible_setting",
                    f"guarantees.{kind}[{number}].power_mw is {power:g}, but the test reaches "
                    f"{greatest:.4g} MW. It is in MW.",
                    about={"guarantee": [kind]},
                )


def _level_term(campaign: Campaign, so_far: Results) -> Iterator[Finding]:
    model = campaign.model
    if model.inlet_level_m is None or model.outlet_level_m is None:
        return
    term = model.inlet_level_m - model.outlet_level_m
    logs = [
        log.path
        for log in campaign.model_logs
        if routes_of(log, model).head == ("differential_pressure",)
    ]
    if term and logs and model.differential_includes_levels is None:
        points = so_far.tables["model_points"]
        stepped_up = points[points["test"].isin(STEPPED_UP_TESTS)]
        share = term / (stepped_up if len(stepped_up) else points)["head_m"].median()
        yield Finding(
            "differential_levels_unstated",
            f"The head from differential_pressure includes {term:.3g} m for the two levels, which "
            f"is {100 * abs(share):.2g} % of head and efficiency. A differential transducer with "
            "water-filled lines reads that term already: set model.differential_includes_levels "
            "= true for one, and false for a difference of two gauges.",
        )
