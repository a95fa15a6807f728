"""The HTML report of a version. It shows results and computes none."""

from hydrocore.report.page import render_report

__all__ = ["render_report"]
