"""Checking a version and its archived inputs against their hashes."""

import zipfile
from pathlib import Path

from hydrocore.store.checksums import CHECKSUM_FILE, checksum_text, is_intact, sha256_of
from hydrocore.store.dataset import Dataset, read_checked, read_file, recorded_hashes
from hydrocore.store.errors import DamagedError, explained
from hydrocore.store.layout import PACKAGE_FILE, Layout


def all_damage(dataset: Dataset) -> list[str]:
    """Everything that is wrong with a version. An export has no archive to check."""
    with explained(f"read {dataset.path}"):
        problems = damage_in_version(dataset) + _extra_files(dataset)
        if layout := store_of(dataset):
            problems += _misplaced(dataset, layout)
            problems += damage_in_archive(dataset, layout)
            problems += _damaged_parquet_forms(dataset, layout)
    return problems


def store_of(dataset: Dataset) -> Layout | None:
    """The store that a version lies in; None for an export."""
    in_store = dataset.path.is_dir() and dataset.path.parent.parent.name == "datasets"
    return Layout(dataset.path.parents[2]) if in_store else None


def package_sha256(dataset: Dataset) -> str:
    """Stands for the whole version, since the datapackage holds every other hash."""
    return sha256_of(read_file(dataset.path, PACKAGE_FILE))


def damage_in_version(dataset: Dataset) -> list[str]:
    """The version's own files that are missing or changed."""
    problems: list[str] = []
    try:
        hashes = recorded_hashes(dataset)
        expected = checksum_text(hashes | {PACKAGE_FILE: package_sha256(dataset)})
    except (LookupError, AttributeError):
        return [f"{dataset.path / PACKAGE_FILE}: its list of files is damaged."]
    try:
        if read_file(dataset.path, CHECKSUM_FILE) != expected:
            problems.append(
                f"{dataset.path / PACKAGE_FILE}: does not agree with {CHECKSUM_FILE}; "
                "one of the two has changed since it was published."
            )
    except DamagedError as error:
        problems += error.problems
    for name in hashes:
        try:
            read_checked(dataset, name)
        except DamagedError as error:
            problems += error.problems
    return problems


def damage_in_archive(dataset: Dataset, layout: Layout) -> list[str]:
    """The archived originals that are missing or changed."""
    from hydrocore.inputs import file_sha256  # loads pydantic, which readers do not need

    problems = []
    for sha256, name in _input_names(dataset).items():
        path = layout.original(sha256)
        if not path.is_file():
            problems.append(f'{path}: the archived "{name}" is missing.')
        elif file_sha256(path) != sha256:
            problems.append(f'{path}: the archived "{name}" has changed.')
    return problems


def _damaged_parquet_forms(dataset: Dataset, layout: Layout) -> list[str]:
    return [
        f'{form}: the Parquet form of "{name}" has changed. No run will use it; '
        "the folder can be deleted."
        for sha256, name in _input_names(dataset).items()
        for form in layout.parquet_forms(sha256)
        if not is_intact(form)
    ]


def _input_names(dataset: Dataset) -> dict[str, str]:
    try:
        return {item["sha256"]: item["name"] for item in dataset.provenance["inputs"]}
    except (LookupError, TypeError) as error:
        raise DamagedError(
            f"{dataset.path / PACKAGE_FILE}: its list of inputs is damaged."
        ) from error


def _misplaced(dataset: Dataset, layout: Layout) -> list[str]:
    if dataset.path == layout.version(dataset.name, dataset.version):
        return []
    return [f"{dataset.path}: this folder holds {dataset}; it has been renamed or copied."]


def _extra_files(dataset: Dataset) -> list[str]:
    listed = {item.get("path") for item in dataset.datapackage["resources"]}
    extra = _file_names(dataset.path) - listed - {PACKAGE_FILE, CHECKSUM_FILE}
    return [f"{dataset.path / name}: not part of the published version." for name in sorted(extra)]


def _file_names(version: Path) -> set[str]:
    if version.is_dir():
        return {path.name for path in version.iterdir()}
    with zipfile.ZipFile(version) as archive:
        return set(archive.namelist())
