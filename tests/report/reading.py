"""Reading a report back, without the code that wrote it."""

import re
from html import unescape
from xml.etree import ElementTree

import numpy as np

_BASELINE_DROP = 2.625  # from the middle of a line of text, in points


def number(text):
    return float(text.replace("−", "-").replace("±", ""))


def text_of(markup):
    without_style = re.sub(r"<style>.*?</style>", "", markup, flags=re.DOTALL)
    spaced = re.sub(r"</(t[dh]|p|li|d[dt]|text)>|<small>", " ", without_style)
    return " ".join(unescape(re.sub(r"<[^>]*>", "", spaced)).split())


def section(page, name):
    return re.search(f'<section id="{name}">(.*?)</section>', page, re.DOTALL)[1]


def section_names(page):
    return re.findall(r'<section id="(\w+)"', page)


def table_rows(markup):
    rows = re.findall(r"<tr.*?</tr>", markup, re.DOTALL)
    cell = re.compile(r"<t[dh][ >].*?</t[dh]>", re.DOTALL)
    return [[text_of(found) for found in cell.findall(row)] for row in rows]


def charts(markup):
    return [ReadChart(svg) for svg in re.findall(r"<svg.*?</svg>", markup, re.DOTALL)]


class ReadChart:
    """Places are turned into values by the numbers that stand along the axes."""

    def __init__(self, svg):
        self._root = ElementTree.fromstring(svg)
        self.texts = [text.text for text in self._root.iter("text")]

    def path(self, colour):
        """The first path of this colour: those of the key come last."""
        paths = self._root.iter("path")
        return next(p.get("d") for p in paths if colour in (p.get("stroke"), p.get("fill")))

    def places(self, colour):
        pairs = re.findall(r"([\d.]+) ([\d.]+)", self.path(colour))
        return np.array(pairs, dtype=float)

    def values(self, colour):
        return self._values_at(self.places(colour))

    def labels(self, colour):
        """The text and the place, in values, of each label of this colour."""
        return [
            (text.text, self._values_at(np.array([_place_of(text)]))[0])
            for text in self._root.iterfind(f"g/text[@fill='{colour}']")
        ]

    def _values_at(self, places):
        along = [
            np.polyval(self._axis(anchor, index), places[:, index])
            for index, anchor in enumerate(("middle", "end"))
        ]
        return np.column_stack(along)

    def _axis(self, anchor, index):
        ticks = [
            (_place_of(text)[index], number(text.text))
            for text in self._root.iterfind(f"text[@text-anchor='{anchor}']")
            if re.fullmatch(r"−?[\d.]+", text.text)
        ]
        return np.polyfit(*zip(*ticks, strict=True), 1)


def _place_of(text):
    return float(text.get("x")), float(text.get("y")) - _BASELINE_DROP
