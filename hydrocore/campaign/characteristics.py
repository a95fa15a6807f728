"""The `characteristics` and `uncertainty` tables."""

from typing import Annotated

from pydantic import Field

from hydrocore.declarations.section import NonNegative, Positive, Section

Percent = Annotated[float, Field(ge=0, le=20)]


class Characteristics(Section):
    """The steps of the operating table, and how far the prototype opens."""

    heads_m: list[Positive] = Field(default_factory=list)
    powers_mw: list[Positive] = Field(default_factory=list)
    max_opening: Positive | None = None


class Uncertainty(Section):
    """Systematic uncertainties of the rig at 95 %. The defaults are Hutton's, but for loads."""

    discharge_percent: Percent = 0.25
    head_percent: Percent = 0.2
    torque_percent: Percent = 0.2
    speed_percent: Percent = 0.1
    density_percent: Percent = 0.1
    load_percent: Percent = 2.0
    sigma: NonNegative = 0.0
