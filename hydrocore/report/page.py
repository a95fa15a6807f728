"""Filling the report's templates: one for each section, and one for the page around them."""

import logging
import re
from collections.abc import Mapping
from functools import cache, partial
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup, escape

from hydrocore.campaign import Campaign
from hydrocore.declarations.kinds import ReportSection
from hydrocore.guarantees.wording import Wording
from hydrocore.interrupts import heeding
from hydrocore.physics.step_up import METHODS
from hydrocore.registry import GUARANTEES, HILL_TESTS, KINDS_FOLDER, TESTS
from hydrocore.report import formats, look
from hydrocore.report.figures import plot_modules
from hydrocore.report.listings import Heading, listing
from hydrocore.report.photos import Photos
from hydrocore.report.plot import Plot
from hydrocore.report.subject import Subject
from hydrocore.results import Results
from hydrocore.text import fixed, rows_of, signed

# Each kind of test adds its own. A section whose template gives nothing is left out.
_SECTIONS = (
    ReportSection("guarantees", "Guarantees", 10),
    ReportSection("warnings", "Warnings", 20),
    ReportSection("step_up", "Step-up", 50),
    ReportSection("observations", "Observations", 65),
    ReportSection("machine", "Machine and test", 900),
    ReportSection("calibrations", "Calibrations", 905),
    ReportSection("rejected", "Rejected and flagged points", 910),
    ReportSection("assumptions", "Assumptions", 920),
    ReportSection("provenance", "Provenance", 930),
)
_LOGGER = logging.getLogger(__name__)


def render_report(campaign: Campaign, results: Results, provenance: Mapping[str, Any]) -> str:
    """One HTML page that needs no other file and no network."""
    subject = Subject(campaign, results)
    context = {
        "subject": subject,
        "campaign": campaign,
        "results": results,
        "provenance": provenance,
        "photos": results.find(Photos) or {},
        "rows": subject.rows,
        "fact": subject.fact,
        "listing": partial(listing, subject),
    }
    bodies = {section: _filled(section.name, context) for section in _SECTIONS}
    for kind in TESTS.values():
        own = plot_modules(kind)
        for section in kind.sections:
            bodies[section] = _filled(f"{kind.name}/{section.name}", context | own)
    sections = sorted(filter(bodies.get, bodies), key=lambda section: section.position)
    page = environment().get_template("report.html")
    summary = _filled("summary", context)
    return page.render(context, summary=summary, sections=sections, bodies=bodies)


def _filled(name: str, context: Mapping[str, Any]) -> Markup:
    try:
        with heeding():  # or a version could be published with a section that Ctrl-C broke
            return Markup(environment().get_template(f"{name}.html").render(context).strip())
    except Exception as error:
        # A fault in one picture must not cost a laboratory its dataset, nor go unseen.
        cause = f"{type(error).__name__}: {error}"
        _LOGGER.warning('The report\'s section "%s" could not be shown (%s).', name, cause)
        return Markup(environment().get_template("not_shown.html").render(cause=cause))


def _svg(plot: Plot) -> Markup:
    from hydrocore.report.inline_svg import inline_svg  # loads Matplotlib

    return inline_svg(plot)


def _subscripts(symbols: str) -> Markup:
    """For our own formulae, in which an underscore starts a subscript and a caret a power."""
    marked = re.sub(r"_(\w+)", r"<sub>\1</sub>", str(escape(symbols)))
    marked = re.sub(r"(?<=[δηDHe])([MP]|opt|ref)\b|(?<=Δ)([ETQ])\b", r"<sub>\1\2</sub>", marked)
    return Markup(re.sub(r"\^(?:\(([^)]*)\)|([\w.]*\w))", r"<sup>\1\2</sup>", marked))


def _css_letters(text: str) -> str:
    return "".join(f"\\{ord(letter):06x}" for letter in text)


@cache
def environment() -> Environment:
    jinja = Environment(
        loader=FileSystemLoader([Path(__file__).with_name("templates"), KINDS_FOLDER]),
        autoescape=True,
        auto_reload=False,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    written = (fixed, signed, formats.percent, formats.significant, formats.plain)
    helpers = (formats.words, formats.counted, rows_of, formats.flattened, look.spread_out)
    jinja.filters |= {function.__name__: function for function in (*written, *helpers)}
    jinja.filters |= {"subscripts": _subscripts, "css_letters": _css_letters, "svg": _svg}
    jinja.globals.update(
        Heading=Heading, Wording=Wording, kinds=GUARANTEES, methods=METHODS, hill_tests=HILL_TESTS
    )
    return jinja
