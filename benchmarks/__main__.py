"""`python -m benchmarks [NAME...]`: each piece of work beside its baseline, in the same run."""

import sys
import tempfile
from importlib import import_module
from pathlib import Path

NAMES = ("runs", "start_up", "ingest", "pulsation", "step_up", "hill_chart", "questions")
ON_REQUEST = ("serve", "soak")


def main(names: list[str]) -> int:
    if unknown := set(names) - {*NAMES, *ON_REQUEST}:
        sys.exit(f"No benchmark {', '.join(unknown)}. Choose from {', '.join(NAMES + ON_REQUEST)}.")
    print("| Work | Measured | Baseline | Ratio | Goal |\n|---|---|---|---|---|")
    missed = 0
    for name in names or NAMES:
        with tempfile.TemporaryDirectory() as scratch:
            for row in import_module(f"benchmarks.{name}").run(Path(scratch)):
                is_missed = row.ratio > row.goal
                missed += is_missed
                print(
                    f"| {row.work} | {row.figure:.4g} {row.unit} | {row.baseline:.4g} {row.unit} "
                    f"| {row.ratio:.2f} | {row.goal:.2f}{', missed' if is_missed else ''} |",
                    flush=True,
                )
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
