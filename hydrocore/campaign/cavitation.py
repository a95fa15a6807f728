"""The `cavitation` table, and the plant's setting in the `prototype` table."""

from itertools import combinations
from typing import TYPE_CHECKING, Annotated, Literal, Self

from pydantic import Field, model_validator

from hydrocore.campaign.section import NonNegative, Positive, Section
from hydrocore.physics.cavitation import RIVER_AIR_CONTENT, STOPSKII_OFFSET, ReferenceLevel
from hydrocore.physics.machines import AXIAL

if TYPE_CHECKING:
    from hydrocore.campaign.root import Campaign

SigmaScale = Literal["thoma", "nechleba", "fay", "shmuglyakov", "stopskii"]

# Water holds about 0.02 of air, so a larger figure is one in per cent.
MAX_AIR_CONTENT = 0.1
AirContent = Annotated[float, Field(ge=0, le=MAX_AIR_CONTENT)]

_TAILWATER_KEYS = ("min_tailwater_level_m", "tailwater_level_m", "max_tailwater_level_m")


class PlantSetting(Section):
    """Keys of `prototype` that place the machine against the tailwater.

    Levels share one datum. `runner_level_m` is that of the runner's centre. `suction_head_m`,
    the height of the reference level above the tailwater, serves in place of the levels.
    """

    runner_level_m: float | None = None
    tailwater_level_m: float | None = None
    min_tailwater_level_m: float | None = None
    max_tailwater_level_m: float | None = None
    suction_head_m: float | None = None
    outlet_area_m2: Positive | None = None

    @model_validator(mode="after")
    def _one_whole_setting(self) -> Self:
        levels = self._tailwater_by_key()
        for (low_key, low), (high_key, high) in combinations(levels.items(), 2):
            if low > high:
                raise ValueError(f"{low_key} ({low:g}) is above {high_key} ({high:g})")
        if self.suction_head_m is not None and (levels or self.runner_level_m is not None):
            raise ValueError("give suction_head_m, or the runner and tailwater levels, not both")
        if self.runner_level_m is not None and not levels:
            raise ValueError(f"runner_level_m needs one of {', '.join(_TAILWATER_KEYS)}")
        return self

    @property
    def tailwater_levels(self) -> list[float]:
        """The levels that are given, lowest first."""
        return sorted(set(self._tailwater_by_key().values()))

    def _tailwater_by_key(self) -> dict[str, float]:
        levels = {key: getattr(self, key) for key in _TAILWATER_KEYS}
        return {key: level for key, level in levels.items() if level is not None}


class SeriesGaps(Section):
    """The least change that starts another series, where the log has no labels."""

    opening: Positive = 0.01  # a fraction of the log's largest opening
    blade_angle_deg: Positive = 0.25
    n11: Positive = 0.01  # a fraction
    pump_discharge: Positive = 0.02  # a fraction, at equal speed


class Cavitation(Section):
    sigma_scale: SigmaScale = "thoma"
    offset: float = STOPSKII_OFFSET
    model_air_content: AirContent | None = None
    prototype_air_content: AirContent = RIVER_AIR_CONTENT

    around_runner: bool = True
    reference_level: ReferenceLevel = "top"
    positions: Annotated[int, Field(ge=1, le=3600)] = 8
    cp_min_table: Annotated[str, Field(min_length=1)] | None = None

    limit: Literal["sigma_0", "sigma_1", "sigma_1_power", "sigma_s"] = "sigma_1"
    pump_limit: Literal["sigma_0", "sigma_1", "sigma_1_power", "sigma_s", "sigma_3"] | None = None
    required_margin: NonNegative | None = None
    required_model_margin: NonNegative | None = None
    tenot_exponent: Annotated[float, Field(ge=0, le=1)] = 1.0

    series_gaps: SeriesGaps = Field(default_factory=SeriesGaps)

    @model_validator(mode="after")
    def _one_required_margin(self) -> Self:
        if self.required_margin is not None and self.required_model_margin is not None:
            raise ValueError("give required_margin or required_model_margin, not both")
        return self

    def limit_for(self, is_pump: bool) -> str:
        """The limit that margin and setting are reckoned from."""
        return self.pump_limit if is_pump and self.pump_limit else self.limit

    def table_files(self) -> dict[str, str]:
        """The further files that this table names, by key."""
        return {"cp_min_table": self.cp_min_table} if self.cp_min_table else {}


def cavitation_problems(campaign: "Campaign") -> list[str]:
    """Conflicts with other tables, each as "key: cause"."""
    settings, plant = campaign.cavitation, campaign.prototype
    problems = []
    if settings.sigma_scale == "fay" and campaign.machine.type not in AXIAL:
        problems.append(
            f'cavitation.sigma_scale: "fay" is for axial turbines, not {campaign.machine.type}. '
            'The like rule for any turbine is "nechleba".'
        )
    if settings.sigma_scale == "shmuglyakov" and settings.model_air_content is None:
        problems += [
            f'cavitation.sigma_scale: "shmuglyakov" needs the air content of "{log.path}". '
            "Map the channel air_content, or give cavitation.model_air_content."
            for log in campaign.logs
            if log.test == "cavitation" and "air_content" not in log.columns
        ]
    asks_for_setting = plant.tailwater_levels or any(
        value is not None
        for value in (
            plant.suction_head_m,
            settings.required_margin,
            settings.required_model_margin,
        )
    )
    if asks_for_setting and plant.altitude_m is None:
        problems.append(
            "prototype.altitude_m: the plant's sigma and setting need it for the atmospheric "
            "pressure. Give 0 for sea level."
        )
    return problems
