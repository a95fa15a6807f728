"""`python -m hydrocore.simulator FOLDER` writes every example under FOLDER."""

import argparse
from pathlib import Path

from hydrocore.simulator import EXAMPLES, write_example


def main() -> None:
    parser = argparse.ArgumentParser(
        prog="python -m hydrocore.simulator", description="Write the simulated example campaigns."
    )
    parser.add_argument("folder", type=Path, help="each example gets a folder inside this one")
    folder = parser.parse_args().folder
    for name in EXAMPLES:
        print(f"{folder / name}: {len(write_example(name, folder / name))} files")


if __name__ == "__main__":
    main()
