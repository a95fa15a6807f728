"""Filling the report's template."""

from collections.abc import Mapping
from typing import Any

from jinja2 import Environment, PackageLoader

from hydrocore.campaign import Campaign
from hydrocore.results import Results


def render_report(campaign: Campaign, results: Results, provenance: Mapping[str, Any]) -> str:
    """One HTML page that needs no other file and no network."""
    environment = Environment(loader=PackageLoader("hydrocore.report"), autoescape=True)
    return environment.get_template("report.html").render(campaign=campaign, results=results)
