"""The prototype at each of its speeds, where it has more than one."""

from collections.abc import Callable
from typing import TypeVar

from hydrocore.analysis.comparison import compare_methods
from hydrocore.analysis.conversion import step_up_points
from hydrocore.analysis.hills import Hills, fit_hills
from hydrocore.analysis.optimum import Optima
from hydrocore.campaign import Campaign
from hydrocore.fitting.best_of import BestOf
from hydrocore.fitting.hill_chart import HillChart
from hydrocore.fitting.speed_hill import SpeedHill
from hydrocore.schema.frames import Tables

Fitted = TypeVar("Fitted")


def by_speed(
    campaign: Campaign, tables: Tables, rated: Fitted, fit: Callable[[Campaign, Tables], Fitted]
) -> list[dict[float, Fitted]]:
    """A fit for each fixed speed; or for a range, fits by rising speed to be read between."""
    site = campaign.prototype

    def at(speed: float) -> Fitted:
        if speed == site.speed_rpm:
            return rated
        other, points = campaign.at_speed(speed), tables["model_points"]
        results = step_up_points(points, other)
        return fit(
            other,
            {**tables, **(results | compare_methods(points, other, results.find(Optima))).tables},
        )

    if not site.speed_range_rpm:
        return [{speed: at(speed)} for speed in site.speeds]
    inner = [site.speed_rpm] * (site.speeds[0] < site.speed_rpm < site.speeds[-1])
    return [{speed: at(speed) for speed in sorted(site.speeds + inner)}]


def hill_at_best_speed(campaign: Campaign, tables: Tables, hills: Hills) -> HillChart:
    """The prototype's hill as the machine runs, over the n11 of its rated speed."""
    if not campaign.prototype.has_variable_speed:
        return hills.prototype
    limit, rated = campaign.characteristics.max_opening, campaign.prototype.speed_rpm
    ranges = by_speed(campaign, tables, hills, lambda _, own: fit_hills(own, limit))
    parts = [
        SpeedHill({speed: own.prototype.parts[n] for speed, own in each.items()}, rated, limit)
        for each in ranges
        for n in range(len(hills.prototype.parts))
    ]
    return parts[0] if len(parts) == 1 else BestOf(parts, limit)
