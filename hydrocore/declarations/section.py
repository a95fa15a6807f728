"""What every table of the campaign file has in common."""

from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field

Positive = Annotated[float, Field(gt=0)]
NonNegative = Annotated[float, Field(ge=0)]
Fraction = Annotated[float, Field(ge=0, le=1)]
Efficiency = Annotated[float, Field(gt=0, le=1)]
PowerAt = Literal["runner", "shaft", "terminals"]


class Section(BaseModel):
    """A table of the campaign file. Unknown keys and values of another type are errors."""

    model_config = ConfigDict(
        extra="forbid", frozen=True, strict=True, allow_inf_nan=False, defer_build=True
    )


class SpeedGuarantee(Section):
    """A guarantee that depends on the prototype's speed, and so may name one."""

    speed_rpm: Positive | None = None


class PerformanceGuarantee(SpeedGuarantee):
    """A guarantee that depends on the step-up. That on the model is judged without it."""

    scale: Literal["prototype", "model"] = "prototype"


class PowerGuarantee(PerformanceGuarantee):
    """A guarantee whose power or efficiency depends on where it is taken."""

    power_at: PowerAt | None = None
