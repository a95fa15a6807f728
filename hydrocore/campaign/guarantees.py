"""The `guarantees` table, and the plant's losses in the `prototype` table."""

from typing import TYPE_CHECKING

from hydrocore.campaign.section import Section

if TYPE_CHECKING:
    from hydrocore.campaign.root import Campaign


class PlantLosses(Section):
    """Keys of `prototype` that lead from runner power to shaft and terminal power."""


class Guarantees(Section):
    pass


def guarantee_problems(campaign: "Campaign") -> list[str]:
    """Conflicts with other tables, each as "key: cause"."""
    return []
