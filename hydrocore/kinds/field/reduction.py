"""From a site's readings to points, with the columns that expectations/field_points.json checks."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from hydrocore.analysis.reduction import RENAMED, marked_names
from hydrocore.campaign import Campaign
from hydrocore.campaign.field import HUTTON_PERCENT
from hydrocore.campaign.logs import Log
from hydrocore.errors import InputError
from hydrocore.kinds.field.quantities import SiteQuantities, Thermodynamic
from hydrocore.physics import similarity, water
from hydrocore.physics.arrays import Array, as_array
from hydrocore.results import Finding, Results

_OPTIONAL = ("speed", "opening", "blade_angle", "jets", "water_temperature", "barometric_pressure")
_MILLIKELVIN = 1e-3
_AS_PUMP = ' (a pump\'s log needs operation = "pump")'


def reduce_site_log(readings: pd.DataFrame, log: Log, campaign: Campaign, name: str) -> Results:
    """An index point gets its discharge later, from a law that may rest on the other points."""
    site = SiteQuantities(readings, log, campaign)
    _check_pressure_reference(site, name)
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        by_heat = site.thermodynamic()
        points = _measured(site, by_heat)
        points = points.assign(**_uncertainties(site, by_heat), **_gaps(site))
        points = points.assign(**_for_checks(site, points, campaign))
    return Results({"points": points}, tuple(_findings(site, name)))


def _check_pressure_reference(site: SiteQuantities, name: str) -> None:
    is_absolute = site.field.absolute_pressures
    other = "gauge" if is_absolute else "absolute"
    stated = set(site.readings.get("pressure_reference", ()))
    if other in stated and site.field.states("absolute_pressures"):
        raise InputError(
            f"{name}: the unit of outlet_pressure says that it is {other}. "
            f"Set field.absolute_pressures = {str(not is_absolute).lower()}."
        )


def _measured(site: SiteQuantities, by_heat: Thermodynamic) -> pd.DataFrame:
    is_thermodynamic = (site.method == "thermodynamic").to_numpy()
    discharge = np.where(is_thermodynamic, by_heat.discharge, site.measured_discharge)
    energy, sign = site.energy(discharge), np.where(site.is_pump, -1.0, 1.0)
    power = (
        site.power if site.routes.power else site.density * discharge * by_heat.mechanical_energy
    )
    by_discharge = (power / (site.density * discharge * energy)) ** sign
    static, kinetic = site.energy_terms
    return site.readings.rename(columns=RENAMED).assign(
        method=site.method,
        operation=np.where(site.is_pump, "pump", "turbine"),
        speed_rpm=sign * site.speed,
        discharge_m3_s=sign * discharge,
        head_m=energy / site.prototype.gravity,
        power_w=sign * power,
        torque_n_m=power / (site.speed * similarity.RAD_S_PER_RPM),
        logged_power_w=sign * site.logged_power,
        efficiency=np.where(is_thermodynamic, by_heat.efficiency, by_discharge),
        thermodynamic_efficiency=by_heat.efficiency,
        swapped_efficiency=site.thermodynamic(swapped=True).efficiency,
        index_pressure_pa=site.channel("index_pressure"),
        static_energy=static,
        kinetic_factor=kinetic,
        opening=site.channel("opening"),
        blade_angle_deg=site.channel("blade_angle"),
        jets=site.channel("jets"),
        water_temperature_c=site.temperature,
        density_kg_m3=site.density,
        gravity_m_s2=site.prototype.gravity,
    )


def _uncertainties(site: SiteQuantities, by_heat: Thermodynamic) -> dict[str, Array]:
    """As shares of the efficiency. `one_millikelvin` is what that much in θ₁ − θ₂ does to it."""

    def random(quantity: str) -> Array:
        found = site.readings.get(f"{quantity}_random", np.nan)
        return np.nan_to_num(as_array(found), nan=0.0, posinf=0.0)

    of_power = np.hypot(random("torque"), random("speed") * ("torque" in site.routes.power))
    others = np.hypot(of_power, random("head"))
    per_kelvin = water.heat_capacity(site.temperature, site.mean_pressure)
    per_kelvin = per_kelvin / np.abs(by_heat.mechanical_energy)
    # An error in pressure moves E and E_m alike, and so acts only on the heat's share.
    through_head = random("head") * by_heat.heat / by_heat.mechanical_energy
    by_method = {
        "discharge": np.hypot(others, random("discharge")),
        "thermodynamic": np.hypot(per_kelvin * random("temperature_difference"), through_head),
        "index": np.hypot(others, site.field.index_exponent * random("index_pressure")),
    }
    chosen = np.select(
        [site.method == name for name in by_method], list(by_method.values()), np.nan
    )
    percent = {name: site.field.stated_percent(name) or HUTTON_PERCENT for name in by_method}
    return {
        "systematic_share": as_array(site.method.map(percent)) / 100,
        "random_share": chosen if site.log.layout == "samples" else np.nan * chosen,
        "one_millikelvin": _MILLIKELVIN * per_kelvin,
    }


def _gaps(site: SiteQuantities) -> dict[str, "pd.Series[str]"]:
    """For each point, the channels that are blank or infinite."""
    of_methods = [name for route in site.routes.methods.values() for name in route]
    of_all = [*site.routes.head, *["speed"] * site.prototype.has_variable_speed]
    needed = [*of_all, *of_methods]
    optional = [name for name in _OPTIONAL if name in site.log.columns and name not in needed]
    numbers = site.readings[list(dict.fromkeys(needed + optional))]
    blank = numbers.isna()
    # A channel of one method may be blank in a row that another method serves.
    has_no_method = site.method.isna().to_numpy()[:, None]
    is_essential = blank.columns.isin(of_all) | blank.columns.isin(of_methods) & has_no_method
    return {
        "missing_channels": marked_names(blank & is_essential).where(
            site.readings["defect"].isna()
        ),
        "missing_optional_channels": marked_names(blank & blank.columns.isin(optional)),
        "infinite_channels": marked_names(numbers.astype(float).abs() == np.inf),
    }


def _for_checks(site: SiteQuantities, points: pd.DataFrame, campaign: Campaign) -> dict[str, Any]:
    """Each is null where its check does not apply, or an earlier one has said what is wrong."""
    is_thermodynamic, is_index = (site.method == name for name in ("thermodynamic", "index"))
    outlet = pd.Series(
        site.channel("outlet_pressure") if site.is_absolute else np.nan, points.index
    )
    is_whole = points[["defect", "missing_channels", "infinite_channels"]].isna().all(axis=1)
    idle = marked_names(
        pd.DataFrame(
            {
                "speed": site.speed <= 0,
                "discharge": site.measured_discharge <= 0,
                "power": (site.logged_power <= 0) | (site.power <= 0),
                "index_pressure": is_index & (points["index_pressure_pa"] <= 0),
            }
        )
    )
    is_off_table = idle.isna() & np.isfinite(site.logged_power) & np.isnan(site.power)
    is_sound = is_whole & idle.isna() & ~is_off_table & np.isfinite(site.mean_density)
    efficiency = points["efficiency"].where(is_sound & (points["head_m"] > 0) & ~is_index)
    is_beyond = (efficiency >= 1) | (efficiency <= 0)
    is_swapped = is_thermodynamic & is_beyond & points["swapped_efficiency"].between(0, 1)
    may_pump = campaign.machine.type in ("pump_turbine", "bulb") and site.log.operation is None
    advice = is_thermodynamic.map(
        {
            True: "check the zero of both thermometers, whether they are swapped, and whether "
            "one pressure is gauge and the other absolute",
            False: "check the units of power, discharge and head, field.power_at, and whether one "
            "pressure is gauge and the other absolute",
        }
    )
    pump_advice = pd.Series(np.where(may_pump & ~site.is_pump, _AS_PUMP, ""), dtype="str")
    gap = (points["thermodynamic_efficiency"] - efficiency).abs()
    band = np.hypot(points["systematic_share"], points["one_millikelvin"])
    band = np.hypot(band, (site.field.stated_percent("thermodynamic") or HUTTON_PERCENT) / 100)
    return {
        "idle_channels": idle,
        "power_off_table_mw": pd.Series(site.logged_power / 1e6).where(is_off_table),
        "mean_pressure_bar": site.mean_pressure / 1e5,
        "outlet_pressure_bar": outlet / 1e5,
        "outlet_over_vapour": outlet / water.vapour_pressure(site.temperature),
        "outlet_over_atmosphere": outlet / site.atmosphere,
        "efficiency_if_swapped_back": points["swapped_efficiency"].where(is_swapped),
        "checked_efficiency": efficiency.mask(is_swapped),
        "efficiency_advice": advice + pump_advice,
        "pump_advice": pump_advice,
        "best_efficiency_in_log": (efficiency * 0 + efficiency.mask(is_beyond).max()),
        "thermodynamic_head_m": points["head_m"].where(is_thermodynamic),
        "gap_between_methods": (gap / band / efficiency).mask(is_thermodynamic),
    }


def _findings(site: SiteQuantities, name: str) -> Iterator[Finding]:
    field, routes, notes = site.field, site.routes, {}
    is_differential = routes.head == ("differential_pressure",)
    needs_levels = not is_differential or field.differential_includes_levels is False
    keys = ("inlet_area_m2", "outlet_area_m2", *("inlet_level_m", "outlet_level_m") * needs_levels)
    absent = ", ".join(f"field.{key}" for key in keys if getattr(field, key) is None)
    if routes.head_from_pressure and absent:
        notes["head_terms_left_out"] = f"the head leaves out the terms that need {absent}."
    if "speed" not in site.log.columns:
        notes["site_speed"] = (
            f"the speed is taken as the prototype's, {site.prototype.speed_rpm:g} rpm."
        )
    if routes.power and "friction_torque" not in routes.power:
        led_back = ", and led back to the runner" * (routes.power_at != "runner")
        default = " by default; field.power_at changes that" * (not field.states("power_at"))
        notes["site_power"] = (
            f"{routes.power[0]} is taken as measured at the {routes.power_at}{led_back}{default}."
        )
    if len(counts := site.method.value_counts(sort=False)) > 1:
        said = ", ".join(f"{count} {method}" for method, count in counts.items())
        notes["site_methods"] = f"each row has the first method that it has readings for: {said}."
    yield from (Finding(code, f"{name}: {note}", "assumption") for code, note in notes.items())
    height = (field.inlet_level_m or 0.0) - (field.outlet_level_m or 0.0)
    if is_differential and height and field.differential_includes_levels is None:
        yield Finding(
            "differential_levels_unstated",
            f"{name}: the head from differential_pressure includes {height:.3g} m for the two "
            "levels. A differential transducer with water-filled lines reads that term already: "
            "set field.differential_includes_levels = true for one, and false for two gauges.",
        )
