"""The `cavitation` table, and the plant's setting in the `prototype` table."""

from typing import TYPE_CHECKING, Literal

from hydrocore.campaign.section import Section

if TYPE_CHECKING:
    from hydrocore.campaign.root import Campaign


class PlantSetting(Section):
    """Keys of `prototype` that place the machine against the tailwater."""


class Cavitation(Section):
    sigma_scale: str = "thoma"
    reference_level: Literal["top", "centre"] = "top"
    positions: int = 8
    around_runner: bool = True

    def table_files(self) -> dict[str, str]:
        """The further files that this table names, by key."""
        return {}


def cavitation_problems(campaign: "Campaign") -> list[str]:
    """Conflicts with other tables, each as "key: cause"."""
    return []
