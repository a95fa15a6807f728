"""The commands that work with published versions."""

from hydrocore.cli.console import StoreOption, out
from hydrocore.store import Store
from hydrocore.store.dataset import open_dataset
from hydrocore.store.errors import DamagedError
from hydrocore.store.verify import all_damage


def list_datasets(store: StoreOption = None) -> None:
    """List the published versions."""
    for name, numbers in Store(store).versions().items():
        out.print(name, *(f"v{number}" for number in numbers))


def show(name: str, store: StoreOption = None) -> None:
    """Show what a version holds and what it was made from."""
    out.print(open_dataset(name, store=store).tables)


def export() -> None:
    """Write a version as CSV files, a workbook or a zip."""
    raise NotImplementedError


def diff() -> None:
    """Show what changed between two versions."""
    raise NotImplementedError


def verify(name: str, store: StoreOption = None) -> None:
    """Check every file of a version, and its archived logs, against their hashes."""
    if damage := all_damage(open_dataset(name, store=store)):
        raise DamagedError(*damage)


def rerun() -> None:
    """Recompute a version from the store alone, and compare."""
    raise NotImplementedError
