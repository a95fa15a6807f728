"""The commands that must answer at once."""

import sys
from functools import partial
from pathlib import Path

from benchmarks.measure import EXAMPLE, HYDROCORE, Comparison, measure, median_seconds


def run(scratch: Path) -> list[Comparison]:
    env = {"HYDROCORE_STORE": str(scratch / "store"), "PREFECT_HOME": str(scratch / "prefect")}
    measure([*HYDROCORE, "run", EXAMPLE], env)
    opening = "import hydrocore; hydrocore.open_dataset('bulb')['prototype_points']"
    commands: dict[str, list[str | Path]] = {
        "`--help`, against `import pandas`": [*HYDROCORE, "--help"],
        "`list`": [*HYDROCORE, "list"],
        "`open_dataset` and one table": [sys.executable, "-c", opening],
        "`inspect` of the bulb example": [*HYDROCORE, "inspect", EXAMPLE],
    }
    timed: list[list[str | Path]] = [[sys.executable, "-c", "import pandas"], *commands.values()]
    baseline, *times = median_seconds([partial(measure, item, env) for item in timed], rounds=7)
    return [
        Comparison(work, seconds, baseline, "s", 2.5)
        for work, seconds in zip(commands, times, strict=True)
    ]
