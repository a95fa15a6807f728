"""The performance test: hill chart, cam, operating tables and pump curves."""

from dataclasses import replace
from typing import Self

from pydantic import model_validator

from hydrocore.declarations.kinds import KindOfGuarantee, KindOfTest, ReportSection
from hydrocore.declarations.section import (
    Efficiency,
    NonNegative,
    PerformanceGuarantee,
    Positive,
    PowerAt,
    PowerGuarantee,
)
from hydrocore.kinds.performance.tables import TABLES
from hydrocore.physics.machines import Operation


class EfficiencyGuarantee(PowerGuarantee):
    head_m: Positive
    power_mw: Positive | None = None
    discharge_m3_s: Positive | None = None
    efficiency: Efficiency
    efficiency_at: PowerAt | None = None
    weight: NonNegative | None = None
    operation: Operation = "turbine"

    @model_validator(mode="after")
    def _names_one_point(self) -> Self:
        loads = (self.power_mw is not None) + (self.discharge_m3_s is not None)
        if self.operation == "pump" and loads:
            raise ValueError("the head alone sets a pump's point: give no power or discharge")
        if self.operation == "turbine" and loads != 1:
            raise ValueError("give either power_mw or discharge_m3_s")
        if self.scale == "model" and self.efficiency_at not in (None, "runner"):
            raise ValueError(
                "the model's efficiency is that of its runner: leave out efficiency_at"
            )
        return self


class OutputGuarantee(PowerGuarantee):
    """The least that the greatest output at a head may be."""

    head_m: Positive
    power_mw: Positive
    max_discharge_m3_s: Positive | None = None


class DischargeGuarantee(PerformanceGuarantee):
    """The least that a pump gives at a head."""

    head_m: Positive
    discharge_m3_s: Positive


class InputGuarantee(PowerGuarantee):
    """The most that a pump draws at a head, or else over the plant's range."""

    power_mw: Positive
    head_m: Positive | None = None


class HumpGuarantee(PerformanceGuarantee):
    """The least that the dip of a pump's curve lies above a head, or else the plant's greatest."""

    margin_percent: NonNegative
    head_m: Positive | None = None


EFFICIENCY = KindOfGuarantee(
    "efficiency",
    EfficiencyGuarantee,
    "at_least",
    coverage="the guaranteed operating point",
    judge=f"{__name__}.guarantees:judge_efficiency",
    unit="1",
    shown_in={"%": 100},
    decimals=2,
    total=f"{__name__}.guarantees:judge_weighted_efficiency",
    chooses_speed=True,
)
WEIGHTED_EFFICIENCY = replace(
    EFFICIENCY, name="weighted_efficiency", entry=None, coverage="every point that has a weight"
)
OUTPUT = KindOfGuarantee(
    "output",
    OutputGuarantee,
    "at_least",
    coverage="the guaranteed head, up to the guaranteed power or the machine's limit",
    judge=f"{__name__}.guarantees:judge_output",
    unit="MW",
    shown_in={"MW": 1, "kW": 1e3, "W": 1e6},
    chooses_speed=True,
)
DISCHARGE = KindOfGuarantee(
    "discharge",
    DischargeGuarantee,
    "at_least",
    coverage="the guaranteed head, on the stable branch of a pump curve",
    judge=f"{__name__}.pump_guarantees:judge_discharge",
    unit="m3/s",
    shown_in={"m³/s": 1, "l/s": 1e3},
    chooses_speed=True,
)
INPUT = replace(
    OUTPUT,
    name="input",
    entry=InputGuarantee,
    direction="at_most",
    coverage="the guaranteed head or the plant's range, on the stable branches of the pump curves",
    judge=f"{__name__}.pump_guarantees:judge_input",
)
HUMP = KindOfGuarantee(
    "hump",
    HumpGuarantee,
    "at_least",
    coverage="the pump curve for the greatest head, through its dip or up to the margin",
    judge=f"{__name__}.hump_guarantee:judge_hump",
    unit="1",
    shown_in={"%": 100},
    decimals=2,
    chooses_speed=True,
)
KIND = KindOfTest(
    "performance",
    position=20,
    stage=f"{__name__}.stage:characterise",
    is_stepped_up=True,
    enters_hill=True,
    tables=TABLES,
    guarantees=(EFFICIENCY, WEIGHTED_EFFICIENCY, OUTPUT, DISCHARGE, INPUT, HUMP),
    sections=(
        ReportSection("hill", "Hill charts", 30),
        ReportSection("operation", "Efficiency and output", 40),
        ReportSection("speed", "Variable speed", 42),
        ReportSection("repeats", "Repeated points", 45),
        ReportSection("cam", "Cam", 70),
        ReportSection("pump", "Pump operation", 90),
    ),
    plots=("hill_plots", "operation_plots"),
)
