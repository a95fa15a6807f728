"""The campaign file, as pydantic models."""

from hydrocore.campaign.loading import (
    CAMPAIGN_FILE,
    campaign_from,
    load_campaign,
    parse_campaign,
    read_campaign_text,
)
from hydrocore.campaign.root import Campaign

__all__ = [
    "CAMPAIGN_FILE",
    "Campaign",
    "campaign_from",
    "load_campaign",
    "parse_campaign",
    "read_campaign_text",
]
