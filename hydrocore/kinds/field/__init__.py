"""The test on site: the prototype's own efficiency, beside what the model predicts."""

from collections.abc import Iterator, Mapping
from typing import Any

from hydrocore.declarations.kinds import KindOfTest, ReportSection
from hydrocore.declarations.site import OnSite
from hydrocore.kinds.field.tables import CAM, FIELD, POINTS, STEP_UP


def _summary(facts: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    if own := FIELD.read(facts):
        by_method = ", ".join(f"{count} {method}" for method, count in own["methods"].items())
        yield "Site test", f"{own['rejected']} rejected; accepted: {by_method or 'none'}"
        if own["mean_difference"] is not None and own["uncertainty"] is not None:
            difference, band = 100 * own["mean_difference"], 100 * own["uncertainty"]
            yield "", f"{difference:+.2f} ± {band:.2f} points against the prediction"


def _is_asked_for(campaign: Any) -> bool:
    """Also by a key or a channel that has no use, which the stage points out."""
    logs = (
        log.kind is KIND or KIND.optional_channels.keys() & log.columns for log in campaign.logs
    )
    return "field" in campaign.model_fields_set or any(logs)


KIND = KindOfTest(
    "field",
    position=90,
    stage=f"{__name__}.stage:compare_with_site",
    is_stepped_up=False,
    is_asked_for=_is_asked_for,
    on_site=OnSite(f"{__name__}.reduction:reduce_site_log", POINTS.name),
    optional_channels={
        "index_pressure": "pressure",
        "inlet_temperature": "temperature",
        "outlet_temperature": "temperature",
    },
    conflicts=f"{__name__}.routes:site_problems",
    tables=(POINTS, STEP_UP, CAM),
    sections=(ReportSection("field", "Test on site", 120),),
    plots=("plots",),
    summary=_summary,
)
