"""Finding the campaigns under a folder, and seeing whether their files are at rest."""

import os
from collections.abc import Mapping
from pathlib import Path
from time import sleep

from hydrocore.campaign import CAMPAIGN_FILE
from hydrocore.errors import InputError
from hydrocore.inputs import find_inputs
from hydrocore.store.layout import FORMAT_FILE, PACKAGE_FILE


def campaign_folders(root: Path, store: Path) -> list[Path]:
    """Every folder with a campaign file, but for the copies in stores and exported versions."""
    if not root.is_dir():
        raise InputError(f"{root}: there is no such folder.")
    found = []
    for name, folders, files in os.walk(root):
        folder = Path(name)
        is_store = folder.resolve() == store.resolve() or FORMAT_FILE in files
        skipped = {"datasets", "raw", "failed", "staging"} if is_store else set()
        folders[:] = [item for item in folders if item not in skipped and item[0] != "."]
        if CAMPAIGN_FILE in files and PACKAGE_FILE not in files:
            found.append(folder)
    return sorted(found)


def still_being_written(folders: list[Path], settle_s: float) -> list[Path]:
    """The campaigns whose files change within `settle_s` seconds.

    They are watched, and not judged by age: a file server's clock need not agree with ours.
    """
    before = {folder: _file_states(folder) for folder in folders}
    sleep(settle_s if folders else 0)
    return [folder for folder in folders if _file_states(folder) != before[folder]]


def _file_states(folder: Path) -> Mapping[Path, tuple[int, int]] | None:
    try:
        paths = [folder / CAMPAIGN_FILE, *(file.path for file in find_inputs(folder).files)]
        return {path: (path.stat().st_size, path.stat().st_mtime_ns) for path in paths}
    except (InputError, OSError):
        return None  # The campaign's own run will say what is wrong.
