"""Which channels of a site's log determine its points, and whether they suffice."""

from collections.abc import Iterator
from dataclasses import dataclass

from hydrocore.campaign import Campaign
from hydrocore.campaign.field import FieldMethod, FieldTest
from hydrocore.campaign.logs import Log
from hydrocore.campaign.sufficiency import MEASURED_HEAD, Route, first_route
from hydrocore.declarations.section import PowerAt
from hydrocore.kinds.field import KIND

THERMOMETERS = ("inlet_temperature", "outlet_temperature")


@dataclass(frozen=True)
class SiteRoutes:
    """An empty route means that the log offers no way to the quantity."""

    head: Route
    power: Route
    power_at: PowerAt
    # In order of preference, each with the channels that a row needs for it besides the head's.
    methods: dict[FieldMethod, Route]

    @property
    def head_from_pressure(self) -> bool:
        return any(channel.endswith("_pressure") for channel in self.head)


def site_logs(campaign: Campaign) -> list[tuple[int, Log]]:
    """Each with its number in the campaign file."""
    return [(number, log) for number, log in enumerate(campaign.logs, 1) if log.kind is KIND]


def site_routes(log: Log, field: FieldTest) -> SiteRoutes:
    channels = set(log.columns)
    by_torque = ("torque", "speed") if "speed" in channels else ("torque",)
    power = first_route((("power",), by_torque), channels) or ()
    place = field.power_at
    if power == by_torque:
        # Torque is taken no further out than the shaft, and its friction leads back to the runner.
        place = "runner" if place == "runner" or "friction_torque" in channels else "shaft"
        power += ("friction_torque",) * ("friction_torque" in channels)
    methods: dict[FieldMethod, Route] = {}
    if power and "discharge" in channels:
        methods["discharge"] = ("discharge", *power)
    if channels.issuperset(THERMOMETERS):
        methods["thermodynamic"] = (*THERMOMETERS, *(power or channels & {"discharge"}))
    if power and "index_pressure" in channels:
        methods["index"] = ("index_pressure", *power)
    return SiteRoutes(first_route(MEASURED_HEAD, channels) or (), power, place, methods)


def site_problems(campaign: Campaign) -> list[str]:
    """Each as "key: cause"."""
    field, logs = campaign.field, site_logs(campaign)
    problems = [
        f"logs[{number}].columns: {problem}"
        for number, log in logs
        for problem in _log_problems(log, field)
    ]
    problems += [
        f"logs[{number}].columns: the prototype's speed varies, so map speed, or write "
        'speed = { value = …, unit = "rpm" }.'
        for number, log in logs
        if campaign.prototype.has_variable_speed and "speed" not in log.columns
    ]
    places = {site_routes(log, field).power_at for _, log in logs}
    if lacking := places - set(campaign.prototype.known_powers):
        losses = "generator_efficiency" if "terminals" in lacking else "mechanical_loss_kw"
        problems.append(
            f'field.power_at: "{field.power_at}" needs prototype.{losses}, to lead the power back '
            "to the runner."
        )
    if (field.inlet_level_m is None) != (field.outlet_level_m is None):
        problems.append("field: give both inlet_level_m and outlet_level_m, or neither.")
    return problems


def _log_problems(log: Log, field: FieldTest) -> Iterator[str]:
    routes, channels = site_routes(log, field), set(log.columns)
    has_area = field.inlet_area_m2 or field.outlet_area_m2
    if not routes.head:
        yield (
            "nothing gives the net head on site. Map head, specific_energy, differential_pressure, "
            "or inlet_pressure and outlet_pressure."
        )
    if len(lacking := set(THERMOMETERS) - channels) == 1:
        yield f"the thermodynamic method needs {lacking.pop()} too."
    elif not routes.methods and channels & {"discharge", "index_pressure"}:
        yield "nothing gives the power. Map power or torque."
    elif not routes.methods:
        yield (
            "a test on site needs discharge, or inlet_temperature and outlet_temperature, or "
            "index_pressure."
        )
    elif has_area and not routes.power and "discharge" not in channels:
        yield "the velocities in the measuring sections need power, torque or discharge."
    if "friction_torque" in channels and "friction_torque" not in routes.power:
        yield "friction_torque is added only to torque. For a logged power, give field.power_at."
