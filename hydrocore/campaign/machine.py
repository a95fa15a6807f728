"""The `machine`, `model` and `prototype` tables."""

from itertools import combinations
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from hydrocore.campaign.plant import PlantLevels, PlantLosses
from hydrocore.declarations.section import NonNegative, Positive, Section
from hydrocore.physics import water
from hydrocore.physics.machines import MachineType
from hydrocore.physics.similarity import STANDARD_GRAVITY, local_gravity

WaterTemperature = Annotated[float, Field(ge=water.MIN_TEMPERATURE_C, le=water.MAX_TEMPERATURE_C)]
_MOST_SPEEDS, _WIDEST_SPEED_RATIO = 8, 10


class Machine(Section):
    type: MachineType
    shaft: Literal["vertical", "horizontal"] | None = None
    shaft_tilt_deg: Annotated[float, Field(ge=0, le=90)] | None = None
    runner_blades: Annotated[int, Field(ge=2, le=100)] | None = None
    guide_vanes: Annotated[int, Field(ge=2, le=100)] | None = None

    @model_validator(mode="after")
    def _one_shaft_position(self) -> Self:
        if self.shaft is not None and self.shaft_tilt_deg is not None:
            raise ValueError("give shaft or shaft_tilt_deg, not both")
        return self

    @property
    def tilt_deg(self) -> float:
        """The shaft's angle from the horizontal."""
        if self.shaft_tilt_deg is not None:
            return self.shaft_tilt_deg
        shaft = self.shaft or ("horizontal" if self.type == "bulb" else "vertical")
        return 0.0 if shaft == "horizontal" else 90.0


class Roughness(Section):
    """Arithmetic mean roughness Ra of each component, in µm."""

    spiral_case: NonNegative | None = None
    stay_vanes: NonNegative | None = None
    guide_vanes: NonNegative | None = None
    runner: NonNegative | None = None
    draft_tube: NonNegative | None = None
    disc_rotating: NonNegative | None = None
    disc_stationary: NonNegative | None = None
    stationary: NonNegative | None = None


class Site(Section):
    """What the model and the prototype both have."""

    diameter_m: Positive
    gravity_m_s2: Annotated[float, Field(ge=9.7, le=9.9)] | None = None
    latitude_deg: Annotated[float, Field(ge=-90, le=90)] | None = None
    altitude_m: Annotated[float, Field(ge=-500, le=6000)] | None = None
    roughness_um: Roughness = Field(default_factory=Roughness)

    @property
    def gravity(self) -> float:
        """In m/s²: as given, else from latitude and altitude, else the standard value."""
        if self.gravity_m_s2 is not None:
            return self.gravity_m_s2
        if self.latitude_deg is not None:
            return float(local_gravity(self.latitude_deg, self.altitude_m or 0.0))
        return STANDARD_GRAVITY


class Model(Site):
    """The model and its rig. The inlet is the high-pressure side, in pump operation too."""

    water_temperature_c: WaterTemperature | None = None
    test_head_m: Positive | None = None
    inlet_area_m2: Positive | None = None
    outlet_area_m2: Positive | None = None
    inlet_level_m: float | None = None
    outlet_level_m: float | None = None
    reference_level_m: float | None = None
    absolute_pressures: bool = False
    differential_includes_levels: bool | None = None


class Prototype(Site, PlantLevels, PlantLosses):
    speed_rpm: Positive
    speed_range_rpm: Annotated[list[Positive], Field(min_length=2, max_length=2)] | None = None
    speeds_rpm: Annotated[list[Positive], Field(min_length=1, max_length=_MOST_SPEEDS)] | None = (
        None
    )
    water_temperature_c: WaterTemperature
    rated_head_m: Positive | None = None
    min_head_m: Positive | None = None
    max_head_m: Positive | None = None

    @property
    def highest_head(self) -> float | None:
        return self.max_head_m or self.rated_head_m

    @property
    def speeds(self) -> list[float]:
        """The ends of its range, or each fixed speed, from the slowest."""
        return sorted({*(self.speed_range_rpm or self.speeds_rpm or [self.speed_rpm])})

    @property
    def has_variable_speed(self) -> bool:
        return self.speeds != [self.speed_rpm]

    def at_speed(self, speed_rpm: float) -> Self:
        """The same machine with this one speed."""
        speeds = {"speed_rpm": speed_rpm, "speed_range_rpm": None, "speeds_rpm": None}
        return self.model_copy(update=speeds)

    @model_validator(mode="after")
    def _speeds_are_consistent(self) -> Self:
        if self.speed_range_rpm and self.speeds_rpm:
            raise ValueError("give speed_range_rpm or speeds_rpm, not both")
        if self.speed_range_rpm and self.speed_range_rpm[0] > self.speed_range_rpm[1]:
            raise ValueError("give speed_range_rpm as [least, greatest]")
        for speed in self.speeds:
            if not 1 / _WIDEST_SPEED_RATIO <= speed / self.speed_rpm <= _WIDEST_SPEED_RATIO:
                raise ValueError(
                    f"a speed of {speed:g} differs from speed_rpm ({self.speed_rpm:g}) by more "
                    f"than a factor of {_WIDEST_SPEED_RATIO}. All speeds are in rpm"
                )
        return self

    @model_validator(mode="after")
    def _heads_in_order(self) -> Self:
        heads = [(key, getattr(self, key)) for key in ("min_head_m", "rated_head_m", "max_head_m")]
        for (low_key, low), (high_key, high) in combinations(heads, 2):
            if low is not None and high is not None and low > high:
                raise ValueError(f"{low_key} ({low:g}) is above {high_key} ({high:g})")
        return self
