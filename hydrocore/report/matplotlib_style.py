"""Matplotlib's settings for the report's plots, and the rule that users' text stays text."""

import re
import threading
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import lru_cache
from typing import Any

import matplotlib
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

from hydrocore.report.look import GREY, INK

FONT_SIZE = 7.5
KEY_SIZE = 7.0
FONT = "DejaVu Sans"  # comes with Matplotlib, so every machine lays a figure out alike
SUBSCRIPT = re.compile(r"(?<=\b[nQ])_ED\b")

_SETTINGS: dict[Any, Any] = {
    "figure.dpi": 150,
    "font.size": FONT_SIZE,
    "font.sans-serif": [FONT, "Arial"],
    "text.color": INK,
    "axes.edgecolor": GREY,
    "axes.linewidth": 0.6,
    "axes.labelcolor": INK,
    "axes.labelsize": 8,
    "axes.titley": 1.0,  # else each drawing measures the ticks to find the title's place
    "axes.grid": True,
    "axes.axisbelow": True,  # over fills, at zorder 0, and under lines
    "grid.color": INK,
    "grid.alpha": 0.1,
    "grid.linewidth": 0.5,
    "xtick.bottom": False,
    "ytick.left": False,
    "xtick.major.size": 0,
    "ytick.major.size": 0,
    "xtick.labelcolor": INK,
    "ytick.labelcolor": INK,
    "lines.scale_dashes": False,
    "lines.solid_capstyle": "butt",
    "legend.fontsize": KEY_SIZE,
    "legend.frameon": False,
    "legend.borderpad": 0,
    "legend.borderaxespad": 0,
    "legend.columnspacing": 1.0,
    "legend.handlelength": 1.7,
    "legend.handletextpad": 0.4,
    "legend.labelspacing": 0.4,
    "svg.fonttype": "none",
    "svg.hashsalt": "hydrocore",  # else ids are random
    "pdf.fonttype": 42,
}
_LOCK = threading.RLock()


@contextmanager
def report_style() -> Iterator[None]:
    """Matplotlib's defaults and ours, whatever the user has set. The user's settings come back.

    Settings are shared by the threads of a process, so these take turns.
    """
    with _LOCK, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from font")
        defaults: Mapping[Any, Any] = matplotlib.rcParamsDefault
        current: Mapping[Any, Any] = matplotlib.rcParams
        # Reading "backend" would load pyplot.
        restored = {
            key: defaults[key]
            for key in defaults
            if key != "backend" and current[key] != defaults[key]
        }
        with matplotlib.rc_context(restored | _SETTINGS):
            yield


def literal(words: str) -> dict[str, Any]:
    """The properties of a text that shows `words` as they are: never as mathtext or TeX."""
    # Only then, so that an analyst can still write mathtext into an axis's title.
    return {"text": printable(words), "parse_math": "$" not in words, "usetex": False}


def printable(words: str) -> str:
    return "".join(letter if letter.isprintable() else " " for letter in words)


@lru_cache(maxsize=4096)
def text_width(words: str, size: float = FONT_SIZE) -> float:
    """In points."""
    font = FontProperties(family=[FONT], size=size, weight="normal")
    return text_to_path.get_text_width_height_descent(printable(words), font, False)[0]
