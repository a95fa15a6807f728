"""Which channels of a log determine its points, and whether they suffice."""

from collections.abc import Collection
from dataclasses import dataclass

from hydrocore.campaign.logs import Log
from hydrocore.campaign.machine import Model

Route = tuple[str, ...]

# In order of preference: what is measured comes before what was worked out from it.
MEASURED_HEAD: tuple[Route, ...] = (
    ("head",),
    ("specific_energy",),
    ("differential_pressure",),
    ("inlet_pressure", "outlet_pressure"),
)
_HEAD: tuple[Route, ...] = (
    *MEASURED_HEAD,
    ("n11", "speed"),
    ("n_ed", "speed"),
    ("q11", "discharge"),
    ("q_ed", "discharge"),
    ("efficiency", "discharge", "speed", "torque"),
    ("efficiency", "discharge", "speed", "power"),
)
_SPEED: tuple[Route, ...] = (("speed",), ("n11",), ("n_ed",), ("power", "torque"))
_DISCHARGE: tuple[Route, ...] = (("discharge",), ("q11",), ("q_ed",))
_POWER: tuple[Route, ...] = (("torque",), ("power",), ("t11",), ("t_ed",), ("p11",))
_SIGMA: tuple[Route, ...] = (("sigma",), ("npsh",), ("outlet_pressure", "barometric_pressure"))
_UNIT_VALUES = {"n11", "q11", "t11", "p11", "n_ed", "q_ed", "t_ed"}


@dataclass(frozen=True)
class Routes:
    """The channels that give each quantity. None where the log offers no way to it.

    An empty route means that no channel is needed: the head is the test head, or the torque of
    a runaway test is zero.
    """

    head: Route | None
    speed: Route | None
    discharge: Route | None
    power: Route | None
    sigma: Route | None

    @property
    def head_from_pressure(self) -> bool:
        return any(channel.endswith("_pressure") for channel in self.head or ())

    @property
    def essential_channels(self) -> list[str]:
        routes = (self.head, self.speed, self.discharge, self.power)
        return list(dict.fromkeys(channel for route in routes for channel in route or ()))


def routes_of(log: Log, model: Model) -> Routes:
    channels = set(log.columns)
    head = first_route(_HEAD, channels)
    if head is None and channels & _UNIT_VALUES and model.test_head_m is not None:
        head = ()
    discharge, power = first_route(_DISCHARGE, channels), first_route(_POWER, channels)
    # The efficiency can stand in for one of the two, never for both.
    if "efficiency" in channels and (discharge or power):
        discharge, power = discharge or ("efficiency",), power or ("efficiency",)
    if power is None and log.kind.has_free_shaft:
        power = ()
    sigma_routes = (*_SIGMA, ("outlet_pressure",)) if model.absolute_pressures else _SIGMA
    return Routes(
        head, first_route(_SPEED, channels), discharge, power, first_route(sigma_routes, channels)
    )


def channel_problems(logs: list[Log], model: Model) -> list[str]:
    """What each log of the model lacks, as "key: cause"."""
    problems = [
        f"logs[{number}].columns: {problem}"
        for number, log in enumerate(logs, start=1)
        if not log.kind.on_site
        for problem in _log_problems(log, model)
    ]
    if model.inlet_level_m is not None and model.outlet_level_m is None:
        problems.append("model.inlet_level_m: it has no meaning without model.outlet_level_m.")
    return problems


def _log_problems(log: Log, model: Model) -> list[str]:
    routes, problems = routes_of(log, model), []
    if routes.head is None and _UNIT_VALUES & set(log.columns):
        problems.append("a log in unit values needs model.test_head_m, or a head channel.")
    elif routes.head is None:
        problems.append(
            "nothing gives the head. Map head, specific_energy, differential_pressure, or "
            'inlet_pressure and outlet_pressure; or write head = { value = …, unit = "m" }.'
        )
    if routes.speed is None:
        problems.append("nothing gives the speed. Map speed, n11 or n_ed.")
    if routes.discharge is None:
        problems.append("nothing gives the discharge. Map discharge, q11 or q_ed.")
    needs_power = log.kind.needs_power in (True, log.operation or "turbine")
    if routes.power is None and "efficiency" not in log.columns and needs_power:
        for_pump = ' A pump needs none: give operation = "pump".' * (
            log.kind.needs_power is not True
        )
        problems.append(
            f"nothing gives the power. Map torque, power, t11, t_ed, p11 or efficiency.{for_pump}"
        )
    if "friction_torque" in log.columns and (
        routes.power == ("efficiency",) or "efficiency" in (routes.head or ())
    ):
        problems.append(
            "friction_torque cannot be added to a point that rests on the logged efficiency."
        )
    has_area = model.inlet_area_m2 is not None or model.outlet_area_m2 is not None
    if routes.head_from_pressure and has_area and routes.discharge not in (None, ("discharge",)):
        problems.append("a head from pressures and areas needs the discharge channel itself.")
    if log.kind.needs_sigma and routes.sigma is None:
        problems.append(
            f"a {log.test} test needs sigma, npsh, or outlet_pressure with barometric_pressure "
            "(or with model.absolute_pressures = true)."
        )
    if lacking := [name for name in log.kind.channels if name not in log.columns]:
        problems.append(f"a {log.test} test needs {', '.join(lacking)}.")
    if "water_temperature" not in log.columns and model.water_temperature_c is None:
        problems.append("map water_temperature, or give model.water_temperature_c.")
    return problems


def first_route(routes: tuple[Route, ...], channels: Collection[str]) -> Route | None:
    return next((route for route in routes if all(name in channels for name in route)), None)
