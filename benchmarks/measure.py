"""Timing whole processes, and stating a result against its goal."""

import os
import subprocess
import sys
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from statistics import median

HYDROCORE = (sys.executable, "-m", "hydrocore")
ROOT = Path(__file__).resolve().parent.parent
EXAMPLE = ROOT / "data" / "bulb"


@dataclass(frozen=True)
class Usage:
    seconds: float
    peak_mb: float


@dataclass(frozen=True)
class Comparison:
    """A figure beside its baseline. The goal holds when figure/baseline is at most `goal`."""

    work: str
    figure: float
    baseline: float
    unit: str
    goal: float

    @property
    def ratio(self) -> float:
        return self.figure / self.baseline


def measure(command: Sequence[str | Path], env: Mapping[str, str] | None = None) -> Usage:
    """Wall time and peak resident memory of a command, which must succeed."""
    start = time.perf_counter()
    with subprocess.Popen(
        command, env=os.environ | dict(env or {}), stdout=subprocess.DEVNULL, stderr=subprocess.PIPE
    ) as process:
        assert process.stderr is not None
        complaints = process.stderr.read().decode(errors="replace")
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        sys.exit(f"{' '.join(map(str, command))} failed:\n{complaints}")
    return Usage(time.perf_counter() - start, usage.ru_maxrss / 1024)


def medians(trials: Sequence[Callable[[], Usage]], rounds: int) -> list[Usage]:
    """The medians of each trial. They take turns, so that a busy spell hits all alike."""
    usages = [[trial() for trial in trials] for _ in range(rounds)]
    return [
        Usage(median(used.seconds for used in column), median(used.peak_mb for used in column))
        for column in zip(*usages, strict=True)
    ]


def median_seconds(trials: Sequence[Callable[[], Usage]], rounds: int) -> list[float]:
    return [usage.seconds for usage in medians(trials, rounds)]
