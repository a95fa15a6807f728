"""Publishes once when imported, which loads all that a child forked afterwards needs."""

import tempfile
from pathlib import Path

from tests.store import children, handmade  # noqa: F401

with tempfile.TemporaryDirectory() as folder:
    handmade.run(Path(folder, "store"), handmade.write_campaign(Path(folder, "campaign")))
