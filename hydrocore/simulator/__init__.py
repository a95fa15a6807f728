"""A seeded test rig, and the example campaigns that it writes. Nothing here was measured."""

from pathlib import Path

from hydrocore.errors import InputError, suggestion
from hydrocore.simulator import bulb, francis, kaplan, pump_turbine
from hydrocore.simulator.example import Example

EXAMPLES: dict[str, Example] = {
    "bulb": bulb.EXAMPLE,
    "kaplan": kaplan.EXAMPLE,
    "francis": francis.EXAMPLE,
    "pump-turbine": pump_turbine.EXAMPLE,
}

__all__ = ["EXAMPLES", "Example", "write_example"]


def write_example(name: str, folder: str | Path) -> list[Path]:
    """Write an example's campaign file and logs into `folder`, over any of the same name."""
    if name not in EXAMPLES:
        hint = suggestion(name, EXAMPLES) or f" The examples are {', '.join(EXAMPLES)}."
        raise InputError(f'There is no example "{name}".{hint}')
    Path(folder).mkdir(parents=True, exist_ok=True)
    files = {Path(folder, file): content for file, content in EXAMPLES[name].files().items()}
    for path, content in files.items():
        path.write_bytes(content)
    return list(files)
