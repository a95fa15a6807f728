"""Filling the report's templates: one for each section, and one for the page around them."""

import logging
import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache, partial
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup, escape

from hydrocore.campaign import Campaign
from hydrocore.physics.step_up import METHODS
from hydrocore.report import cavitation_plots, formats, hill_plots, look, operation_plots
from hydrocore.report.listings import listing
from hydrocore.report.subject import Subject
from hydrocore.report.verdicts import verdicts
from hydrocore.results import Results

# By the name of their template. A section whose template gives nothing is left out.
_SECTIONS = {
    "guarantees": "Guarantees",
    "warnings": "Warnings",
    "hill": "Hill charts",
    "operation": "Efficiency and output",
    "step_up": "Step-up",
    "cavitation": "Cavitation",
    "cam": "Cam",
    "runaway": "Runaway",
    "pump": "Pump operation",
    "four_quadrants": "Four quadrants",
    "machine": "Machine and test",
    "rejected": "Rejected and flagged points",
    "assumptions": "Assumptions",
    "provenance": "Provenance",
}
_LOGGER = logging.getLogger(__name__)


@dataclass(frozen=True)
class _Section:
    name: str
    title: str
    body: Markup


def render_report(campaign: Campaign, results: Results, provenance: Mapping[str, Any]) -> str:
    """One HTML page that needs no other file and no network."""
    subject = Subject(campaign, results)
    context = {
        "subject": subject,
        "campaign": campaign,
        "results": results,
        "provenance": provenance,
        "rows": subject.rows,
        "fact": subject.fact,
        "listing": partial(listing, subject),
    }
    sections = [_Section(name, title, _filled(name, context)) for name, title in _SECTIONS.items()]
    page = _environment().get_template("report.html")
    return page.render(
        context,
        summary=_filled("summary", context),
        sections=[section for section in sections if section.body],
    )


def _filled(name: str, context: Mapping[str, Any]) -> Markup:
    try:
        return Markup(_environment().get_template(f"{name}.html").render(context).strip())
    except Exception as error:
        # A fault in one picture must not cost a laboratory its dataset, nor go unseen.
        cause = f"{type(error).__name__}: {error}"
        _LOGGER.warning('The report\'s section "%s" could not be shown (%s).', name, cause)
        return Markup(_environment().get_template("not_shown.html").render(cause=cause))


def _subscripts(symbols: str) -> Markup:
    """For our own formulae, in which an underscore starts a subscript and a caret a power."""
    marked = re.sub(r"_(\w+)", r"<sub>\1</sub>", str(escape(symbols)))
    marked = re.sub(r"(?<=[δηDHe])([MP]|opt|ref)\b|(?<=Δ)([ETQ])\b", r"<sub>\1\2</sub>", marked)
    return Markup(re.sub(r"\^(?:\(([^)]*)\)|([\w.]*\w))", r"<sup>\1\2</sup>", marked))


def _css_letters(text: str) -> str:
    return "".join(f"\\{ord(letter):06x}" for letter in text)


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader("hydrocore.report"),
        autoescape=True,
        auto_reload=False,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    written = (formats.fixed, formats.signed, formats.percent, formats.significant, formats.plain)
    helpers = (formats.words, formats.counted, formats.records, formats.flattened, look.spread_out)
    environment.filters |= {function.__name__: function for function in (*written, *helpers)}
    environment.filters |= {"subscripts": _subscripts, "css_letters": _css_letters}
    environment.globals.update(
        cavitation_plots=cavitation_plots,
        hill_plots=hill_plots,
        operation_plots=operation_plots,
        verdicts=verdicts,
        methods=METHODS,
    )
    return environment
