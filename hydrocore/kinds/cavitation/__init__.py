"""The cavitation test: series, their curves and limits, and the setting of the plant."""

from collections.abc import Iterator, Mapping
from typing import Any

from hydrocore.declarations.kinds import KindOfGuarantee, KindOfTest, ReportSection
from hydrocore.declarations.section import SpeedGuarantee
from hydrocore.kinds.cavitation.tables import CAVITATION, TABLES


class CavitationGuarantee(SpeedGuarantee):
    """The least that plant sigma may lie above the limit."""

    margin: float
    series: str | None = None


def _summary(facts: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    if (own := CAVITATION.read(facts)) and (setting := own["setting"]):
        suction_head, series = setting["highest_suction_head_m"], setting["series"]
        yield "Setting", f'suction head at most {suction_head:.2f} m, set by series "{series}"'


GUARANTEE = KindOfGuarantee(
    "cavitation",
    CavitationGuarantee,
    "at_least",
    coverage="the plant's range of head, with each series down to its limit or past the margin",
    judge=f"{__name__}.guarantees:judge_cavitation",
    unit="1",
    shown_in={"σ": 1},
    decimals=4,
    # The judge deals with a missing limit, and the mean around the runner with Froude's number.
    unmoved_by=(
        "cavitation_limit_not_found",
        "cavitation_froude",
        "doubtful_optimum",
        "discharge_ratio_out_of_range",
    ),
)
KIND = KindOfTest(
    "cavitation",
    position=10,
    stage=f"{__name__}.stage:convert_cavitation",
    is_stepped_up=True,
    needs_sigma=True,
    needs_power="turbine",
    tables=TABLES,
    guarantees=(GUARANTEE,),
    sections=(ReportSection("cavitation", "Cavitation", 60),),
    plots=("plots",),
    summary=_summary,
)
