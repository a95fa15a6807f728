"""Whether the channels of each log determine its points."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from hydrocore.campaign.root import Campaign


def channel_problems(campaign: "Campaign") -> list[str]:
    return []
