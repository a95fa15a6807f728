"""Tables for the page: a heading, a unit and a way of writing for each column."""

from dataclasses import dataclass, replace
from typing import Any, Literal

import pandas as pd

from hydrocore.report import formats
from hydrocore.report.look import LIMIT_SYMBOLS
from hydrocore.report.subject import Subject

MAX_ROWS = 200


@dataclass(frozen=True)
class Heading:
    """Numbers have `decimals`, or else four significant digits in the column's largest.

    Text may wrap, a word may not, and a code is a word with its underscores taken out.
    """

    title: str
    unit: str = ""
    decimals: int | None = None
    factor: float = 1.0
    kind: Literal["number", "given", "signed", "text", "word", "code", "symbol"] = "number"

    def write(self, values: list[Any]) -> list[str]:
        if self.kind == "code":
            return [formats.words(value) for value in values]
        if self.kind == "symbol":
            return [LIMIT_SYMBOLS.get(value) or formats.words(value) for value in values]
        if self.kind not in ("number", "signed"):
            return [formats.plain(value) for value in values]
        values = [None if value is None else value * self.factor for value in values]
        sizes = [abs(value) for value in values if value]
        if self.decimals is None and sizes and max(sizes) > 20 * min(sizes):
            return [formats.significant(value) for value in values]
        decimals = formats.decimals_for(values) if self.decimals is None else self.decimals
        written = formats.signed if self.kind == "signed" else formats.fixed
        return [written(value, decimals) for value in values]


def _percent(title: str, unit: str = "%", decimals: int = 2) -> Heading:
    return Heading(title, unit, decimals, factor=100)


_SIGMAS = {
    **{name: Heading(symbol) for name, symbol in LIMIT_SYMBOLS.items()},
    "plant_sigma": Heading("Plant σ"),
    "sigma_limit": Heading("Its value"),
    "margin": Heading("Margin", "in σ", kind="signed"),
    "margin_at_least": Heading("At least", "in σ", kind="signed"),
    "required_margin": Heading("Required", "in σ"),
}
_HEADINGS = {
    "point": Heading("Point", kind="text"),
    "source_file": Heading("Log", kind="text"),
    "source_line": Heading("Line", kind="given"),
    "case": Heading("", kind="word"),
    "flag": Heading("Flag", kind="word"),
    "first_points": Heading("Where", kind="text"),
    "series": Heading("Series", kind="text"),
    "reason": Heading("Reason", kind="text"),
    "test": Heading("Test", kind="code"),
    "scale": Heading("Scale", kind="code"),
    "method": Heading("Method", kind="word"),
    "source": Heading("Found from", kind="code"),
    "limited_by": Heading("Limited by", kind="code"),
    "points": Heading("Points", kind="given"),
    "n11": Heading("n₁₁", "rpm·√m"),
    "q11": Heading("Q₁₁", "√m/s"),
    "head_m": Heading("Head", "m"),
    "speed_rpm": Heading("Speed", "rpm"),
    "speed_ratio": Heading("Ratio to rated speed", decimals=2),
    "discharge_m3_s": Heading("Discharge", "m³/s"),
    "efficiency": _percent("Efficiency"),
    "uncertainty": _percent("Uncertainty", "± points"),
    "blade_angle_deg": Heading("Blade angle", "°", 1),
    "specific_speed": Heading("N_QE", decimals=3),
    "nq": Heading("n_q", decimals=1),
    "cross_validated_error": _percent("Fit error", "points"),
    "component": Heading("Component", kind="code"),
    "loss_index": _percent("Loss index d", decimals=3),
    "velocity_factor": Heading("Velocity factor κ", decimals=3),
    "model_roughness_um": Heading("Ra, model", "µm", 2),
    "prototype_roughness_um": Heading("Ra, prototype", "µm", 2),
    "model_friction": Heading("F, model", decimals=4),
    "prototype_friction": Heading("F, prototype", decimals=4),
    "step_up_ratio": _percent("Δ", decimals=3),
    "plateau_efficiency": _percent("Plateau"),
    "npsh_1_m": Heading("NPSH₁", "m", 2),
    "npsh_3_m": Heading("NPSH₃", "m", 2),
    "tailwater_level_m": Heading("Tailwater", "m", 2),
    "suction_head_m": Heading("H_s", "m", 2),
    "limit": Heading("Limit", kind="symbol"),
    "margin_m": Heading("Margin", "m", 2, kind="signed"),
    "highest_suction_head_m": Heading("Highest H_s", "m", 2),
    "highest_runner_level_m": Heading("Highest runner centre", "m", 2),
}


@dataclass(frozen=True)
class Listing:
    headings: list[Heading]
    rows: list[tuple[str, ...]]
    left_out: int


def listing(subject: Subject, rows: pd.DataFrame | list[dict[str, Any]], names: str) -> Listing:
    """The columns in `names`, separated by spaces, less those that hold nothing."""
    table = pd.DataFrame(rows)
    headings, columns = [], []
    for name in names.split():
        values = formats.cells(table[name].iloc[:MAX_ROWS]) if name in table else []
        if any(value is not None for value in values):
            headings.append(_heading(name, subject))
            columns.append(headings[-1].write(values))
    return Listing(headings, list(zip(*columns, strict=True)), max(0, len(table) - MAX_ROWS))


def _heading(name: str, subject: Subject) -> Heading:
    if name in _SIGMAS:
        return replace(_SIGMAS[name], decimals=subject.sigma_decimals)
    if name == "power_w":
        return Heading("Power", subject.power.name, factor=1 / subject.power.watts)
    if name == "opening":
        return Heading("Opening", subject.opening_unit)
    return _HEADINGS[name]
