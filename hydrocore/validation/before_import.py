"""What must be settled before Great Expectations is imported."""

import os
import sys
from importlib.util import LazyLoader, find_spec, module_from_spec

import scipy


def _load_statistics_on_first_use() -> None:
    """It takes a third of the library's import, and serves only the tests of distributions."""
    if "scipy.stats" not in sys.modules:
        spec = find_spec("scipy.stats")
        assert spec is not None and spec.loader is not None
        spec.loader = LazyLoader(spec.loader)
        sys.modules[spec.name] = vars(scipy)["stats"] = module = module_from_spec(spec)
        spec.loader.exec_module(module)


os.environ.setdefault("GX_ANALYTICS_ENABLED", "false")
_load_statistics_on_first_use()
