"""From hydraulic model-test logs to versioned prototype performance datasets."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from hydrocore.errors import HydrocoreError, InputError

if TYPE_CHECKING:
    from hydrocore.analysis.characteristics.hill_chart import HillChart
    from hydrocore.store.dataset import Dataset, open_dataset

__version__ = "0.1.0"
__all__ = ["Dataset", "HillChart", "HydrocoreError", "InputError", "open_dataset"]

# Loaded on first use, so that the command line starts without pandas and SciPy.
_LAZY_MODULES = {
    "Dataset": "hydrocore.store.dataset",
    "HillChart": "hydrocore.analysis.characteristics.hill_chart",
    "open_dataset": "hydrocore.store.dataset",
}


def __getattr__(name: str) -> Any:
    if name not in _LAZY_MODULES:
        raise AttributeError(f"module 'hydrocore' has no attribute {name!r}")
    return getattr(import_module(_LAZY_MODULES[name]), name)
