"""Where the tests find their files."""

from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
EXAMPLES = ROOT / "data"
FIXTURES = ROOT / "tests" / "fixtures"
REFERENCE = FIXTURES / "reference"


def real_data(name):
    """A third party's file or folder, which lies beside the checkout and is not part of it."""
    path = ROOT.parent / "shared" / "data" / name
    if not path.exists():
        pytest.skip(f"third-party data is not at ../shared/data/{name}")
    return path
