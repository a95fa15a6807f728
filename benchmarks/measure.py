"""Timing whole processes, and stating a result against its goal."""

import os
import subprocess
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path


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
    process = subprocess.Popen(command, env=os.environ | dict(env or {}), stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, command)
    return Usage(time.perf_counter() - start, usage.ru_maxrss / 1024)
