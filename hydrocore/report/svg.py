"""SVG elements, and the pens and markers that they are drawn with. Lengths are in points."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from markupsafe import escape

from hydrocore.physics.arrays import Array

Shape = Literal["dot", "ring", "diamond", "square", "triangle", "cross", "plus"]

FONT_SIZE = 7.5
_CROWD = 1500  # markers, above which they are thinned, and drawn small and pale

# Corners of each shape around its centre. NaN lifts the pen.
_GAP = (np.nan, np.nan)
_SHAPES = {
    "diamond": [(0, -1.25), (1.25, 0), (0, 1.25), (-1.25, 0), (0, -1.25)],
    "square": [(-0.85, -0.85), (0.85, -0.85), (0.85, 0.85), (-0.85, 0.85), (-0.85, -0.85)],
    "triangle": [(-1.1, -0.75), (1.1, -0.75), (0, 1.2), (-1.1, -0.75)],
    "cross": [(-1, -1), (1, 1), _GAP, (-1, 1), (1, -1)],
    "plus": [(-1, 0), (1, 0), _GAP, (0, -1), (0, 1)],
}


def element(tag: str, content: str = "", /, **attributes: object) -> str:
    """`content` is markup. Attributes are escaped, and left out where they are None."""
    written = "".join(
        f' {name.replace("_", "-")}="{_written(value)}"'
        for name, value in attributes.items()
        if value is not None
    )
    return f"<{tag}{written}>{content}</{tag}>" if content else f"<{tag}{written}/>"


def text(
    words: str, x: float, y: float, anchor: str = "middle", angle: float = 0.0, /, **style: object
) -> str:
    """Text whose middle height is at `y`."""
    turned = f"rotate({angle:.0f} {_written(x)} {_written(y)})" if round(angle) else None
    baseline = y + 0.35 * FONT_SIZE
    return element(
        "text", str(escape(words)), x=x, y=baseline, text_anchor=anchor, transform=turned, **style
    )


def text_width(words: str) -> float:
    """An estimate: the reader's browser chooses the font."""
    return FONT_SIZE * sum(0.3 if letter in " .,·()ijlrtf" else 0.58 for letter in words)


def outline(places: Array) -> str:
    """Path data through rows of (x, y). A row with NaN lifts the pen."""
    parts, previous = [], ""
    for x, y in np.round(places, 1).tolist():
        place = f"{x:g} {y:g}" if x == x and y == y else ""
        if place and place != previous:
            parts.append(f" {place}" if previous else f"M{place}")
        previous = place
    return "".join(parts)


def _written(value: object) -> str:
    return f"{round(value, 2):g}" if isinstance(value, float) else escape(value)


@dataclass(frozen=True)
class Pen:
    colour: str
    width: float = 1.2
    dashes: str | None = None

    def draw(self, places: Array) -> str:
        style = {"stroke_width": self.width, "stroke_dasharray": self.dashes}
        return element("path", d=outline(places), fill="none", stroke=self.colour, **style)

    def sample(self, x: float, y: float) -> str:
        return self.draw(np.array([(x - 6, y), (x + 6, y)]))


@dataclass(frozen=True)
class Fill:
    colour: str

    def draw(self, places: Array) -> str:
        """A ring inside another is a hole."""
        return element("path", d=outline(places), fill=self.colour, fill_rule="evenodd")

    def sample(self, x: float, y: float) -> str:
        return self.draw(np.array([(-6, -3), (6, -3), (6, 3), (-6, 3)]) + np.array([x, y]))


@dataclass(frozen=True)
class Marker:
    shape: Shape
    colour: str
    radius: float = 2.2
    fill: str = "none"

    def draw(self, places: Array) -> str:
        places = places[np.isfinite(places).all(axis=1)]
        radius, opacity = self.radius, None
        if len(places) > _CROWD:
            places, radius, opacity = np.unique(np.round(places), axis=0), radius / 2, 0.45
        starts = [f"M{x:g} {y:g}" for x, y in np.round(places, 1).tolist()]
        if self.shape == "dot":
            data = "".join(f"{start}h0" for start in starts)
            round_pen = {"stroke_width": 2 * radius, "stroke_linecap": "round"}
            return element("path", d=data, stroke=self.colour, opacity=opacity, **round_pen)
        if self.shape == "ring":
            arc = f"a{radius:g} {radius:g} 0 0 0 "
            ring = f"m{-radius:g} 0{arc}{2 * radius:g} 0{arc}{-2 * radius:g} 0"
            data = "".join(start + ring for start in starts)
        else:
            corners = radius * np.array([*_SHAPES[self.shape], _GAP])
            data = outline((places[:, None] + corners).reshape(-1, 2))
        return element("path", d=data, fill=self.fill, stroke=self.colour, stroke_width=0.9)

    def sample(self, x: float, y: float) -> str:
        return self.draw(np.array([(x, y)]))


Style = Pen | Fill | Marker
