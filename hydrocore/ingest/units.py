"""From the spelling of a unit to its factor.

A table of spellings comes first. Pint takes longer to load than a small log takes to read, and
it reads Nm as a yarn count and rpm as an angular speed, so it serves only for what the table lacks.
"""

import re
import unicodedata
from dataclasses import dataclass, replace
from functools import cache
from typing import Any, Literal

from hydrocore.ingest.spellings import EXAMPLES, SPELLINGS, ZEROS

_LOOKALIKES = str.maketrans({"º": "°", "˚": "°", "−": "-", "–": "-", "—": "-", "∕": "/"})
_NOISE = re.compile(r"[\s*·⋅•・×^_()\[\]{}]|(?<!\d)\.|\.(?!\d)|-(?=[^\W\d])")
_REFERENCE = re.compile(r"(.+?),?(?:(a|abs|absolute|absolut)|(g|gauge|rel|ü)|d|diff)", re.I)
_SIZE_OF_RUNNER = re.compile(r"(?:/?√?m[-\d./]*)+")
_SIMPLE_PRODUCT = re.compile(r"[A-Za-z_]{1,20}(\^-?\d)?([*/ ][A-Za-z_]{1,20}(\^-?\d)?){0,3}")
_PINT_KINDS = ("discharge", "length", "specific energy", "pressure", "torque", "power")
_SIGNALS = {"v", "mv", "volt", "volts", "a", "ma", "mv/v", "counts"}


@dataclass(frozen=True)
class Unit:
    """reading · factor + zero is in Hydrocore's unit of the kind."""

    text: str
    factor: float = 1.0
    zero: float = 0.0
    reference: Literal["absolute", "gauge"] | None = None

    def equals(self, other: "Unit") -> bool:
        return abs(self.factor / other.factor - 1) < 1e-9 and self.zero == other.zero


def tidy(text: str) -> str:
    """A spelling without what varies between writers: N·m, N.m, N-m and [N m] are all Nm."""
    text = unicodedata.normalize("NFKC", text.translate(_LOOKALIKES)).translate(_LOOKALIKES)
    return _NOISE.sub("", text)


def known_unit(text: str, kind: str) -> Unit | None:
    """The unit of that kind, if the table has exactly one that is spelt so."""
    spelling = tidy(text)
    if unit := _look_up(spelling, kind):
        return replace(unit, text=text)
    parts = _REFERENCE.fullmatch(spelling) if kind == "pressure" else None
    if parts and (unit := _look_up(parts[1], kind)):
        return Unit(text, unit.factor, 0.0, "absolute" if parts[2] else parts[3] and "gauge")  # type: ignore[arg-type]
    if kind.startswith("unit "):
        for cut in range(len(spelling) - 1, 0, -1):
            if _SIZE_OF_RUNNER.fullmatch(spelling, cut) and (
                unit := _look_up(spelling[:cut], kind)
            ):
                return replace(unit, text=text)
    return None


def any_unit(text: str, kind: str) -> Unit | None:
    """The unit of that kind, from the table or else from Pint."""
    unit = known_unit(text, kind)
    if unit or kind not in _PINT_KINDS or is_unit(text) or case_matters(text, kind):
        return unit
    product = re.sub(r"(?<=[A-Za-z])(?=-?\d)", "^", unicodedata.normalize("NFKC", text).strip())
    product = product.replace("·", "*")
    if not _SIMPLE_PRODUCT.fullmatch(product):
        return None
    import pint

    try:
        one = _registry().Quantity(1.0, product)
        return Unit(text, float(one.to(EXAMPLES[kind][0].replace("3", "^3")).magnitude))
    except (pint.PintError, ValueError, TypeError):
        return None


def kinds_of(text: str) -> list[str]:
    return [kind for kind in SPELLINGS if known_unit(text, kind)]


def is_signal(text: str) -> bool:
    """Whether it is the unit of a sensor's raw output."""
    return tidy(text).casefold() in _SIGNALS


def is_unit(text: str) -> bool:
    return len(text) < 30 and (is_signal(text) or bool(kinds_of(text)))


def same_unit(first: str, second: str) -> bool:
    """Whether two spellings mean one unit."""
    if is_signal(first) and is_signal(second):
        return len({re.sub("volts?", "v", tidy(text).casefold()) for text in (first, second)}) == 1
    units = ((known_unit(first, kind), known_unit(second, kind)) for kind in SPELLINGS)
    return tidy(first) == tidy(second) or any(a and b and a.equals(b) for a, b in units)


def case_matters(text: str, kind: str) -> bool:
    """Whether the spelling leaves it open if milli or mega is meant, as MNM and mw do."""
    spelling = tidy(text)
    exact, folded = _index(kind)
    if spelling in exact:
        return False
    # Nobody logs millipascals, but that is what it says.
    return spelling == "mPa" or len(folded.get(spelling.casefold(), ())) > 1


def _look_up(spelling: str, kind: str) -> Unit | None:
    exact, folded = _index(kind)
    if spelling in exact:
        return exact[spelling]
    alike = folded.get(spelling.casefold())
    return alike[0] if alike and not case_matters(spelling, kind) else None


@cache
def _index(kind: str) -> tuple[dict[str, Unit], dict[str, list[Unit]]]:
    exact = {
        name: Unit(name, factor, ZEROS.get(name, 0.0))
        for names, factor in SPELLINGS[kind].items()
        for name in names.split()
    }
    folded: dict[str, list[Unit]] = {}
    for name, unit in exact.items():
        folded.setdefault(name.casefold(), []).append(unit)
    return exact, folded


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()
