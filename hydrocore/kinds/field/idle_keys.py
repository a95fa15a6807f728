"""The keys of `[field]` and the channels that change no result, and settings that seem slips."""

from collections.abc import Iterator

from hydrocore.campaign import Campaign
from hydrocore.campaign.field import FIELD_METHODS, ByMethod
from hydrocore.campaign.logs import LABEL_CHANNELS
from hydrocore.kinds.field import KIND
from hydrocore.kinds.field.routes import THERMOMETERS, site_logs, site_routes
from hydrocore.results import Finding

_SECTIONS = ("inlet_area_m2", "outlet_area_m2", "inlet_level_m", "outlet_level_m")
_ALWAYS_READ = {
    *("time", *LABEL_CHANNELS, "speed", "opening", "blade_angle", "jets", "discharge"),
    *("water_temperature", "barometric_pressure", "inlet_pressure", "outlet_pressure"),
}
_LEAST_PERCENT = 0.05
_HIGHEST_SECTION_M = 100


def check_keys(campaign: Campaign) -> Iterator[Finding]:
    for keys, reason in _without_effect(campaign):
        if given := ", ".join(f"field.{key}" for key in keys if campaign.field.states(key)):
            yield Finding("ignored_key", f"{given}: no effect, as {reason}.")
    yield from _unread_channels(campaign)
    yield from (Finding("implausible_setting", cause) for cause in _slips(campaign))


def _without_effect(campaign: Campaign) -> Iterator[tuple[tuple[str, ...], str]]:
    field, logs = campaign.field, [log for _, log in site_logs(campaign)]
    if not logs:
        yield tuple(type(field).model_fields), f'no log has test = "{KIND.name}"'
        return
    routes = [site_routes(log, field) for log in logs]
    methods = {method for each in routes for method in each.methods}
    if "thermodynamic" not in methods and not any(each.head_from_pressure for each in routes):
        yield _SECTIONS, "no log of the site gives its head as a pressure"
    if not any({"inlet_pressure", "outlet_pressure"} & set(log.columns) for log in logs):
        yield ("absolute_pressures",), "no log of the site has the pressure of a section"
    if not any(each.head == ("differential_pressure",) for each in routes):
        yield ("differential_includes_levels",), "no head on site comes from differential_pressure"
    if all(not each.power or "friction_torque" in each.power for each in routes):
        yield ("power_at",), "no log of the site has a power to be led back to the runner"
    if "index" not in methods:
        yield ("index_coefficient", "index_exponent"), "no log of the site has index_pressure"
    given = field.uncertainty_percent
    if isinstance(given, ByMethod) and not given.model_fields_set & methods:
        yield ("uncertainty_percent",), "no log of the site uses a method that it names"


def _unread_channels(campaign: Campaign) -> Iterator[Finding]:
    """They stay in the archive, so this is no warning."""
    has_index = any("index_pressure" in log.columns for _, log in site_logs(campaign))
    for number, log in enumerate(campaign.logs, start=1):
        if log.kind is KIND:
            routes = site_routes(log, campaign.field)
            read = _ALWAYS_READ.union(routes.head, *routes.methods.values())
            unread = [name for name in log.columns if name not in read]
            reason = "on site, the point comes from other channels"
        else:
            idle = (*THERMOMETERS, *["index_pressure"] * (not (has_index and log.kind.enters_hill)))
            unread = [name for name in log.columns if name in idle]
            reason = "no test on site reads it from this log"
        if unread:
            message = f"logs[{number}].columns, {', '.join(unread)}: no effect, as {reason}."
            yield Finding("ignored_key", message, "assumption")


def _slips(campaign: Campaign) -> Iterator[str]:
    field, size = campaign.field, campaign.prototype.diameter_m**2
    # A Pelton's pipe is narrow for its runner.
    least = (0.003 if campaign.machine.type == "pelton" else 0.03) * size
    for key in _SECTIONS[:2]:
        if (area := getattr(field, key)) and not least < area < 30 * size:
            yield (
                f"field.{key} is {area:g}, outside the plausible {least:.3g} to {30 * size:.3g}. "
                "It is the prototype's, in m²."
            )
    height = abs((field.inlet_level_m or 0.0) - (field.outlet_level_m or 0.0))
    if height > _HIGHEST_SECTION_M:
        yield (
            f"field.inlet_level_m and field.outlet_level_m lie {height:g} m apart. They are those "
            "of the pressure gauges, in m from one datum."
        )
    if any((field.stated_percent(name) or 1) < _LEAST_PERCENT for name in FIELD_METHODS):
        yield "field.uncertainty_percent is implausibly small. It is in per cent: 1.5 means 1.5 %."
