"""The pulsation test: how far, and at which frequencies, the pressure swings at each sensor."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from hydrocore.declarations.kinds import KindOfGuarantee, KindOfTest, ReportSection
from hydrocore.declarations.section import Positive, PowerGuarantee
from hydrocore.kinds.pulsation.tables import TABLES

CAVEAT = "Amplitudes do not transfer where the vortex core cavitates or the waterway resonates."


class PulsationGuarantee(PowerGuarantee):
    """The most that the peak-to-peak pressure at a sensor may be, in per cent of ρE."""

    sensor: str
    peak_to_peak_percent: Annotated[float, Field(gt=0, le=200)]
    head_m: Positive | None = None
    min_head_m: Positive | None = None
    max_head_m: Positive | None = None
    min_power_mw: Positive | None = None
    max_power_mw: Positive | None = None
    operation: Literal["turbine", "pump"] | None = None

    @model_validator(mode="after")
    def _ranges_are_sound(self) -> Self:
        if self.head_m and (self.min_head_m or self.max_head_m):
            raise ValueError("give head_m, or min_head_m and max_head_m, but not both")
        for name in ("head_m", "power_mw"):
            low, high = getattr(self, f"min_{name}"), getattr(self, f"max_{name}")
            if low and high and low > high:
                raise ValueError(f"min_{name} ({low:g}) is above max_{name} ({high:g})")
        return self


GUARANTEE = KindOfGuarantee(
    "pulsation",
    PulsationGuarantee,
    "at_most",
    coverage="both ends of the guaranteed ranges of head and power, with a sound sensor",
    judge=f"{__name__}.guarantees:judge_pulsation",
    unit="1",
    shown_in={"%": 100},
    decimals=2,
    # It is a share of the head at either scale, so the step-up does not enter it.
    unmoved_by=("low_reynolds", "doubtful_optimum", "large_step_up", "negative_step_up"),
)
KIND = KindOfTest(
    "pulsation",
    position=50,
    stage=f"{__name__}.stage:convert_pulsation",
    is_stepped_up=True,
    is_asked_for=lambda campaign: any(log.pulsation for log in campaign.logs),
    needs_power=False,
    conflicts=f"{__name__}.conflicts:pulsation_conflicts",
    tables=TABLES,
    guarantees=(GUARANTEE,),
    sections=(ReportSection("pulsation", "Pressure pulsation", 110),),
    plots=("plots",),
)
