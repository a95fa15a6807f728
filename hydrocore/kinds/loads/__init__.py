"""Loads: axial and radial thrust, and the torques on guide vanes and blades."""

from typing import Literal, Self

from pydantic import model_validator

from hydrocore.declarations.kinds import KindOfGuarantee, KindOfTest, ReportSection
from hydrocore.declarations.section import Positive, SpeedGuarantee
from hydrocore.kinds.loads.tables import TABLES
from hydrocore.physics.loads import LOADS


def is_torque(load: str) -> bool:
    return LOADS[load] == "torque"


class LoadGuarantee(SpeedGuarantee):
    """The most that a load may be in magnitude: over the plant's range, or at runaway."""

    load: Literal["axial_thrust", "radial_thrust", "guide_vane_torque", "blade_torque"]
    force_kn: Positive | None = None
    torque_kn_m: Positive | None = None
    at_runaway: bool = False

    @model_validator(mode="after")
    def _limit_suits_the_load(self) -> Self:
        wanted, other = ("force_kn", "torque_kn_m")[:: -1 if is_torque(self.load) else 1]
        if getattr(self, wanted) is None or getattr(self, other) is not None:
            raise ValueError(f"{self.load} is a {LOADS[self.load]}: give {wanted}, not {other}")
        return self


GUARANTEE = KindOfGuarantee(
    "load",
    LoadGuarantee,
    "at_most",
    coverage="the plant's heads, up to the greatest opening, in each operation that was tested",
    judge=f"{__name__}.guarantees:judge_load",
    unit="kN",
    unmoved_by=(
        *("doubtful_optimum", "optimum_by_chance", "optimum_on_edge", "mixed_test_heads"),
        *("poor_hill_fit", "poor_pump_fit", "drift_between_logs", "drift_along_log"),
    ),
)
KIND = KindOfTest(
    "loads",
    position=35,
    stage=f"{__name__}.stage:convert_loads",
    is_stepped_up=True,
    is_asked_for=lambda campaign: any(LOADS.keys() & log.columns for log in campaign.logs),
    needs_power=False,
    optional_channels=LOADS,
    conflicts=f"{__name__}.conflicts:load_conflicts",
    tables=TABLES,
    guarantees=(GUARANTEE,),
    sections=(ReportSection("loads", "Loads", 105),),
    plots=("plots",),
)
