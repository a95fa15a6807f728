"""The `field` table."""

from typing import Annotated, Literal, get_args

from pydantic import Field

from hydrocore.declarations.section import Positive, PowerAt, Section

FieldMethod = Literal["discharge", "thermodynamic", "index"]
FIELD_METHODS: tuple[FieldMethod, ...] = get_args(FieldMethod)
HUTTON_PERCENT = 2.0

Percent = Annotated[float, Field(gt=0, le=20)]


class ByMethod(Section):
    discharge: Percent = HUTTON_PERCENT
    thermodynamic: Percent = HUTTON_PERCENT
    index: Percent = HUTTON_PERCENT


class FieldTest(Section):
    """The test on site. The inlet is the high-pressure side, in pump operation too."""

    inlet_area_m2: Positive | None = None
    outlet_area_m2: Positive | None = None
    inlet_level_m: float | None = None
    outlet_level_m: float | None = None
    absolute_pressures: bool = False
    differential_includes_levels: bool | None = None
    power_at: PowerAt = "runner"
    index_coefficient: Positive | None = None
    index_exponent: Annotated[float, Field(ge=0.3, le=0.7)] = 0.5
    uncertainty_percent: Percent | ByMethod = HUTTON_PERCENT

    def states(self, key: str) -> bool:
        return key in self.model_fields_set

    def stated_percent(self, method: str) -> float | None:
        """The systematic uncertainty of efficiency by a method, where the file gives it."""
        given = self.uncertainty_percent
        if isinstance(given, ByMethod):
            return getattr(given, method) if method in given.model_fields_set else None
        return given if self.states("uncertainty_percent") else None
