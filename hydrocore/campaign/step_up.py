"""The `step_up` table."""

from typing import TYPE_CHECKING, Any

from hydrocore.campaign.section import Section

if TYPE_CHECKING:
    from hydrocore.campaign.root import Campaign


class StepUp(Section):
    method: str
    corresponding_points: Any = None
    blade_reynolds: float | None = None


def step_up_problems(campaign: "Campaign") -> list[str]:
    return []
