"""The σ that the plant offers, the margin of each series, and the highest setting."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from hydrocore.campaign import Campaign
from hydrocore.kinds.cavitation import GUARANTEE
from hydrocore.kinds.cavitation.labels import in_quotes
from hydrocore.kinds.cavitation.limits import Converted, Row
from hydrocore.kinds.cavitation.series import Series
from hydrocore.physics import cavitation, water
from hydrocore.physics.around_runner import relative_depth, runner_height
from hydrocore.physics.operating_point import discharge_at
from hydrocore.results import NO_VERDICT, Finding


@dataclass(frozen=True)
class PlantSigma:
    campaign: Campaign

    @property
    def is_known(self) -> bool:
        return self.campaign.prototype.altitude_m is not None

    @property
    def reference_above_centre(self) -> float:
        campaign = self.campaign
        height = runner_height(campaign.prototype.diameter_m, campaign.machine.tilt_deg)
        return float(height * relative_depth(90.0, campaign.cavitation.reference_level).round(9))

    @property
    def suction_heads(self) -> list[tuple[float, float]]:
        """Each tailwater level, lowest first, with its H_s. Empty if the runner is not placed."""
        site = self.campaign.prototype
        if site.suction_head_m is not None:
            return [(np.nan, site.suction_head_m)]
        if site.runner_level_m is None:
            return []
        reference = site.runner_level_m + self.reference_above_centre
        return [(level, reference - level) for level in site.tailwater_levels]

    def velocity(self, discharge: float) -> float:
        """At the draft tube's outlet. A pump draws from still water, and gains no such head."""
        area = self.campaign.prototype.outlet_area_m2
        return discharge / area if area and discharge > 0 else 0.0

    def velocity_head(self, discharge: float) -> float:
        return self.velocity(discharge) ** 2 / (2 * self.campaign.prototype.gravity)

    def surroundings(self, discharge: float) -> tuple[float, float, float, float]:
        """Altitude, temperature, velocity and gravity, as the formulae take them."""
        site = self.campaign.prototype
        assert site.altitude_m is not None
        return site.altitude_m, site.water_temperature_c, self.velocity(discharge), site.gravity

    def least(self, head: float, discharge: float) -> float:
        """The plant's σ at the lowest tailwater."""
        return float(next(self.offers(head, discharge))["plant_sigma"])

    def offers(self, head: float, discharge: float) -> Iterator[Row]:
        """The plant's σ at each tailwater level, lowest first."""
        for tailwater, suction_head in self.suction_heads:
            npsh = float(cavitation.plant_npsh(suction_head, *self.surroundings(discharge)))
            yield {
                "head_m": head,
                "tailwater_level_m": tailwater,
                "suction_head_m": suction_head,
                "velocity_head_m": self.velocity_head(discharge),
                "plant_sigma": npsh / head,
            }


def discharge_of(series: Series) -> float:
    return series.at_highest_sigma(series.prototype["discharge_m3_s"])


def plant_rows(plant: PlantSigma, series: Sequence[Series], optimum_q11: float) -> Iterator[Row]:
    """Over the plant's heads, at the optimum's Q11; without such heads, at those of the series."""
    site = plant.campaign.prototype
    heads = sorted({head for head in (site.min_head_m, site.rated_head_m, site.max_head_m) if head})
    duties = [(head, float(discharge_at(optimum_q11, site.diameter_m, head))) for head in heads]
    weight = float(water.density(site.water_temperature_c)) * site.gravity
    for head, discharge in duties or sorted((one.head, discharge_of(one)) for one in series):
        for row in plant.offers(head, discharge):
            altitude, temperature, *_ = surroundings = plant.surroundings(discharge)
            yield row | {
                "discharge_m3_s": discharge,
                "npsh_m": float(cavitation.plant_npsh(row["suction_head_m"], *surroundings)),
                "atmospheric_head_m": float(cavitation.atmospheric_pressure(altitude)) / weight,
                "vapour_head_m": float(water.vapour_pressure(temperature)) / weight,
            }


def margin_rows(plant: PlantSigma, converted: Converted) -> Iterator[Row]:
    series, settings = converted.series, plant.campaign.cavitation
    name = series.limit
    limit = converted.limits[name]
    for row in plant.offers(series.head, discharge_of(series)):
        margin = row["plant_sigma"] - limit.sigma
        heads = series.head, series.test_head
        yield row | {
            "series": series.name,
            "operation": series.operation,
            "limit": name,
            "sigma_limit": limit.sigma,
            "margin": margin,
            "margin_m": margin * series.head,
            "model_margin": float(cavitation.tenot_margin(margin, *heads, settings.tenot_exponent)),
            "margin_at_least": row["plant_sigma"] - np.fmin(limit.sigma, limit.below),
            "required_margin": _required_margin(series),
            "in_plant_range": series.is_in_plant_range,
        }


def setting_row(plant: PlantSigma, converted: Converted) -> Row:
    series, site = converted.series, plant.campaign.prototype
    name = series.limit
    limit, margin = converted.limits[name], _required_margin(series)
    discharge = discharge_of(series)
    sigma = float(np.fmin(limit.sigma, limit.below))
    highest = float(
        cavitation.highest_suction_head(series.head, sigma + margin, *plant.surroundings(discharge))
    )
    lowest_tailwater = min(site.tailwater_levels, default=np.nan)
    return {
        "series": series.name,
        "head_m": series.head,
        "limit": name if np.isnan(limit.below) else "lowest_sigma",
        "sigma_limit": sigma,
        "required_margin": margin,
        "velocity_head_m": plant.velocity_head(discharge),
        "highest_suction_head_m": highest,
        "highest_runner_level_m": lowest_tailwater + highest - plant.reference_above_centre,
        "in_plant_range": series.is_in_plant_range,
    }


def governing_setting(settings: Sequence[Row]) -> Row | None:
    """The series that asks for the deepest setting. None unless every series has one."""
    if not settings or any(np.isnan(row["highest_suction_head_m"]) for row in settings):
        return None
    deepest = min(settings, key=lambda row: row["highest_suction_head_m"])
    level = deepest["highest_runner_level_m"]
    return {
        "series": deepest["series"],
        "highest_suction_head_m": deepest["highest_suction_head_m"],
        "highest_runner_level_m": None if np.isnan(level) else level,
    }


def plant_findings(plant: PlantSigma, settings: Sequence[Row]) -> Iterator[Finding]:
    site, wanted = plant.campaign.prototype, plant.campaign.cavitation
    if site.outlet_area_m2 is None and (settings or plant.suction_heads):
        message = (
            "The plant's sigma leaves out the velocity head: it needs prototype.outlet_area_m2."
        )
        yield Finding("plant_velocity_head_left_out", message, "assumption")
    height = plant.reference_above_centre
    if (
        site.suction_head_m is not None
        and height
        and "reference_level" not in wanted.model_fields_set
    ):
        for head in [row["head_m"] for row in settings[:1]]:
            yield Finding(
                "reference_level_unstated",
                f"prototype.suction_head_m is taken to the top of the runner, {height:.3g} m above "
                f"its centre. If it is meant to the centre, margins are {height / head:.3g} less "
                f'in sigma at {head:.3g} m. Set cavitation.reference_level to "top" or "centre".',
                about={"guarantee": [GUARANTEE.name]},
            )
    if settings and wanted.required_margin is None and wanted.required_model_margin is None:
        message = "The highest setting keeps no margin, as cavitation.required_margin is not given."
        yield Finding("no_required_margin", message, "assumption")
    if unknown := [row["series"] for row in settings if np.isnan(row["sigma_limit"])]:
        message = f"The highest setting is not known, for want of a limit of {in_quotes(unknown)}."
        yield Finding("setting_unknown", message, about=NO_VERDICT)
    for _, suction_head in plant.suction_heads[:1]:
        for row in settings:
            if (excess := suction_head - row["highest_suction_head_m"]) > 0:
                yield _too_high(row, excess)


def _too_high(row: Row, excess: float) -> Finding:
    limit = "its lowest tested sigma" if row["limit"] == "lowest_sigma" else row["limit"]
    return Finding(
        "cavitation_margin",
        f'Cavitation series "{row["series"]}": the machine is set {excess:.2f} m too high to keep '
        f"a margin of {row['required_margin']:.3g} above {limit}.",
        about=NO_VERDICT,
    )


def _required_margin(series: Series) -> float:
    settings = series.campaign.cavitation
    if settings.required_model_margin is None:
        return settings.required_margin or 0.0
    heads = series.test_head, series.head
    return float(
        cavitation.tenot_margin(settings.required_model_margin, *heads, settings.tenot_exponent)
    )
