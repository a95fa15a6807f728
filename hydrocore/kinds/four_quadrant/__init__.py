"""The four-quadrant test: the complete characteristic, through standstill."""

from collections.abc import Iterator, Mapping
from typing import Any

from hydrocore.declarations.facts import STEP_UP
from hydrocore.declarations.kinds import KindOfTest, ReportSection
from hydrocore.kinds.four_quadrant.tables import FOUR_QUADRANT, SUTER_TABLE, TABLE


def _summary(facts: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    """Its best points stand in for the optimum of a performance test."""
    own, step_up = FOUR_QUADRANT.read(facts), STEP_UP.read(facts)
    if own and step_up and not step_up["optima"]:
        for operation, efficiency in own["best_efficiency"].items():
            if efficiency is not None:
                yield "Best point", f"efficiency {efficiency:.4f} as a {operation}"


KIND: KindOfTest = KindOfTest(
    "four_quadrant",
    position=40,
    stage=f"{__name__}.stage:order_four_quadrants",
    is_stepped_up=False,
    is_asked_for=lambda campaign: any(log.kind is KIND for log in campaign.logs),
    spans_quadrants=True,
    tables=(TABLE, SUTER_TABLE),
    sections=(ReportSection("four_quadrants", "Four quadrants", 100),),
    plots=("plots",),
    summary=_summary,
)
