"""A plot as an element of the page: the same bytes each time, in the page's own font."""

import io
import re
from functools import cache, partial
from typing import Any
from xml.etree import ElementTree

from markupsafe import Markup
from matplotlib.backends.backend_svg import RendererSVG
from matplotlib.figure import Figure

from hydrocore.report.chart import FULL_WIDTH, HALF_WIDTH, Chart, new_figure
from hydrocore.report.label_placement import LABEL_ID
from hydrocore.report.matplotlib_style import SUBSCRIPT, printable, report_style
from hydrocore.report.page_frame import add_key, draw_axis, draw_text
from hydrocore.report.plot import Plot

_LINK = "{http://www.w3.org/1999/xlink}href"
_FINER_THAN_PRINT = re.compile(r"(?<=\.\d\d)\d+")
_NO_METADATA = dict.fromkeys(("Creator", "Date", "Format", "Type"))


@cache
def _spare_figure() -> Figure:
    """For one plot after another. `report_style` keeps other threads out."""
    figure = new_figure()
    figure.set_dpi(72)
    figure.patch.set_visible(False)
    for axis in (figure.axes[0].xaxis, figure.axes[0].yaxis):
        vars(axis)["draw"] = partial(draw_axis, axis)
    return figure


def inline_svg(plot: Plot) -> Markup:
    written = io.StringIO()
    with report_style():
        chart = Chart(FULL_WIDTH if plot.wide else HALF_WIDTH, plot.height, _spare_figure())
        plot.draw(chart)
        figure = chart.finish(add_key=add_key)
        for text in chart.axes.texts:
            vars(text)["draw"] = partial(draw_text, text)
        renderer_type: Any = RendererSVG  # Matplotlib gives it no types
        renderer = renderer_type(*figure.bbox.size, written, metadata=_NO_METADATA)
        figure.draw(renderer)
        renderer.finalize()
    root = ElementTree.fromstring(written.getvalue())
    _tidy(root, plot.name)
    root.attrib = {
        "viewBox": _FINER_THAN_PRINT.sub("", root.attrib["viewBox"]),
        "role": "img",
        "aria-label": printable(plot.caption),
    }
    return Markup(ElementTree.tostring(root, "unicode"))


def _lower_subscripts(text: ElementTree.Element, words: str) -> None:
    """Without mathtext, whose letters are placed one by one for Matplotlib's own font."""
    text.text, *rest = SUBSCRIPT.split(words)
    for after in rest:
        lowered = ElementTree.SubElement(text, "tspan", {"class": "subscript"})
        lowered.text, lowered.tail = "ED", after


def _tidy(element: ElementTree.Element, name: str) -> None:
    """Drops what the page has no use for, and starts each id with the plot's name."""
    element.tag, element.tail = element.tag.rpartition("}")[2], None
    found = element.attrib
    if element.tag != "text":
        element.text = None
    if element.tag == "g" and found.pop("id", "") == LABEL_ID:
        found["class"] = "inscription"
    for key in found.keys() & {"d", "x", "y", "width", "height", "transform"}:
        found[key] = " ".join(_FINER_THAN_PRINT.sub("", found[key]).split())
    if _LINK in found:
        found["href"] = found.pop(_LINK)
    for key in found.keys() & {"href", "clip-path"}:
        found[key] = found[key].replace("#", f"#{name}-")
    if "id" in found:
        found["id"] = f"{name}-{found['id']}"

    children = []
    for child in element:
        if not child.tag.endswith("}style"):
            _tidy(child, name)
            is_bare = child.tag == "g" and not child.attrib
            children += list(child) if is_bare else [child]
    element[:] = children
    if element.tag == "text" and element.text:
        _lower_subscripts(element, element.text)
    # Matplotlib repeats the style of a set of markers on each of them.
    styles = {child.get("style") if child.tag == "use" else None for child in children}
    if len(styles) == 1 and (style := styles.pop()):
        found["style"] = style
        for child in children:
            del child.attrib["style"]
