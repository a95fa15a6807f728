"""The `characteristics` and `uncertainty` tables."""

from hydrocore.campaign.section import Section


class Characteristics(Section):
    pass


class Uncertainty(Section):
    pass
