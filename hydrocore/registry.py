"""The kinds of test and of guarantee, found in the folders of `hydrocore/kinds`."""

from importlib import import_module
from pathlib import Path
from pkgutil import iter_modules

from hydrocore.declarations.kinds import KindOfTest

KINDS_FOLDER = Path(__file__).with_name("kinds")

_found: list[KindOfTest] = [
    import_module(f"hydrocore.kinds.{folder.name}").KIND for folder in iter_modules([KINDS_FOLDER])
]
TESTS = {kind.name: kind for kind in sorted(_found, key=lambda kind: kind.position)}
GUARANTEES = {kind.name: kind for test in TESTS.values() for kind in test.guarantees}

HILL_TESTS = [name for name, kind in TESTS.items() if kind.enters_hill]
STEPPED_UP_TESTS = [name for name, kind in TESTS.items() if kind.is_stepped_up]
FREE_SHAFT_TESTS = [name for name, kind in TESTS.items() if kind.has_free_shaft]
SITE_TABLES = {name: kind.on_site.table for name, kind in TESTS.items() if kind.on_site}
QUADRANT_TESTS = [name for name, kind in TESTS.items() if kind.spans_quadrants]
