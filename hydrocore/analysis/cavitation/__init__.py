"""Cavitation: series, their curves and limits, and the setting of the plant."""

from hydrocore.analysis.cavitation.stage import analyse_cavitation

__all__ = ["analyse_cavitation"]
