"""The files of a version, whether it is a folder or a zip."""

import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from hydrocore.store.errors import DamagedError, explained
from hydrocore.store.layout import PACKAGE_FILE


def read_file(version: Path, name: str) -> bytes:
    with _opened(version) as folder:
        if not (folder / name).is_file():
            raise DamagedError(f"{version / name}: missing.")
        return (folder / name).read_bytes()


def file_names(version: Path) -> set[str]:
    with _opened(version) as folder:
        return {path.name for path in folder.iterdir()}


@contextmanager
def _opened(version: Path) -> Iterator[Path | zipfile.Path]:
    with explained(f"read {version}"):
        if not version.is_file():
            yield version
            return
        try:
            with zipfile.ZipFile(version) as archive:
                # A file manager zips a folder together with its name.
                top = zipfile.Path(archive)
                folders = [top, *(path for path in top.iterdir() if path.is_dir())]
                holders = [folder for folder in folders if (folder / PACKAGE_FILE).exists()]
                yield holders[0] if len(holders) == 1 else top
        # RuntimeError is what zipfile raises for a password or an unknown compression.
        except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError) as error:
            raise DamagedError(f"{version}: cannot be read as a zip file ({error}).") from error
