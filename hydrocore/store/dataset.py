"""Reading a published version, from a store, a folder or a zip."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from hydrocore.errors import InputError, suggestion
from hydrocore.names import checked_name
from hydrocore.results import Finding
from hydrocore.store.checksums import sha256_of
from hydrocore.store.descriptor import read_descriptor
from hydrocore.store.errors import DamagedError, MissingTableError, explained
from hydrocore.store.files import read_file
from hydrocore.store.layout import PACKAGE_FILE, Layout

if TYPE_CHECKING:
    import pandas as pd

_VERSION = re.compile(r"v?([0-9]{1,9})", re.IGNORECASE)


@dataclass(frozen=True)
class Dataset(Mapping[str, "pd.DataFrame"]):
    """One published version. `dataset["prototype_points"]` reads a table as a DataFrame.

    It is described by its own datapackage alone, so later releases read it as it was written.
    """

    name: str
    version: int
    path: Path  # its folder, or its zip
    tables: tuple[str, ...]
    findings: tuple[Finding, ...] = field(repr=False)
    facts: Mapping[str, Any] = field(repr=False)
    provenance: Mapping[str, Any] = field(repr=False)
    datapackage: Mapping[str, Any] = field(repr=False)

    def __str__(self) -> str:
        return f"{self.name}@v{self.version}"

    def __contains__(self, table: object) -> bool:
        return table in self.tables

    def __iter__(self) -> Iterator[str]:
        return iter(self.tables)

    def __len__(self) -> int:
        return len(self.tables)

    def __getitem__(self, table: str) -> pd.DataFrame:
        """A fresh copy of the table, once its file has been checked against its hash."""
        return read_parquet(read_checked(self, table_resource(self, table)["path"]))

    def units(self, table: str) -> dict[str, str]:
        """The unit of each column that is a quantity. "1" marks a pure number."""
        columns = table_resource(self, table)["schema"]["fields"]
        return {column["name"]: column["unit"] for column in columns if "unit" in column}


def open_dataset(
    name: str | os.PathLike[str],
    version: int | str | None = None,
    store: str | os.PathLike[str] | None = None,
) -> Dataset:
    """Open a published version: the latest, unless `version` or "NAME@v2" names another.

    `name` may also be the path of an exported zip, or of a folder with a datapackage.json.
    The store is `store`, else HYDROCORE_STORE, else ./hydrocore-store.
    """
    reference = os.fspath(name)
    layout = Layout.at(store)
    with explained(f"read {reference}"):
        if layout.root.suffix.lower() == ".zip" and layout.root.is_file():
            return _exported(layout.root, *_name_and_number(reference, version))
        path = Path(reference).expanduser() if reference.startswith("~/") else Path(reference)
        if _is_export(path) and reference.partition("@")[0] not in layout.names():
            return _exported(path.resolve(), None, _number(version))
        return _stored(layout, *_name_and_number(reference, version))


def read_version(path: Path) -> Dataset:
    """The version in a folder or a zip."""
    package = read_descriptor(path)
    return Dataset(
        name=package["provenance"]["name"],
        version=package["provenance"]["version"],
        path=path,
        tables=tuple(item["name"] for item in package["resources"] if "schema" in item),
        findings=tuple(
            Finding(item["code"], item["message"], item["kind"]) for item in package["findings"]
        ),
        facts=package["facts"],
        provenance=package["provenance"],
        datapackage=package,
    )


def read_parquet(content: bytes) -> pd.DataFrame:
    import pyarrow as pa
    import pyarrow.parquet as pq

    table = pq.ParquetFile(pa.BufferReader(content)).read(use_threads=False)
    frame: pd.DataFrame = table.to_pandas(use_threads=False)
    return frame


def table_resource(dataset: Dataset, table: str) -> Mapping[str, Any]:
    """The datapackage's entry for a table."""
    if table not in dataset:
        hint = suggestion(str(table), dataset) or f" It has {', '.join(dataset)}."
        raise MissingTableError(f'{dataset} has no table "{table}".{hint}')
    resources: list[Mapping[str, Any]] = dataset.datapackage["resources"]
    return next(item for item in resources if item["name"] == table)


def primary_key(dataset: Dataset, table: str) -> list[str]:
    """The columns that identify a row; none where only its position does."""
    return list(table_resource(dataset, table)["schema"].get("primaryKey", []))


def recorded_hashes(dataset: Dataset) -> dict[str, str]:
    """The SHA-256 of each file that the datapackage lists, by file name."""
    resources = dataset.datapackage["resources"]
    return {item["path"]: item["hash"].removeprefix("sha256:") for item in resources}


def table_sha256(dataset: Dataset, table: str) -> str:
    return recorded_hashes(dataset)[table_resource(dataset, table)["path"]]


def read_checked(dataset: Dataset, name: str) -> bytes:
    """One file of the version, provided that it is as published."""
    content = read_file(dataset.path, name)
    if sha256_of(content) != recorded_hashes(dataset)[name]:
        raise DamagedError(f"{dataset.path / name}: changed since it was published.")
    return content


def unknown_dataset(layout: Layout, name: str) -> InputError:
    return InputError(f'There is no dataset "{name}" in {layout.root}.{_hint(layout, name)}')


def _is_export(path: Path) -> bool:
    return (path.suffix.lower() == ".zip" and path.is_file()) or (path / PACKAGE_FILE).is_file()


def _exported(path: Path, name: str | None, number: int | None) -> Dataset:
    dataset = read_version(path)
    if name not in (None, dataset.name) or number not in (None, dataset.version):
        raise InputError(f"{path} holds only {dataset}.")
    return dataset


def _stored(layout: Layout, name: str, number: int | None) -> Dataset:
    layout.check_format()
    numbers = layout.numbers(name)
    if not numbers:
        raise unknown_dataset(layout, name)
    if number is not None and number not in numbers:
        known = ", ".join(f"v{known}" for known in numbers)
        raise InputError(f'"{name}" has no version v{number} in {layout.root}. It has {known}.')
    return read_version(layout.version(name, number or numbers[-1]))


def _hint(layout: Layout, name: str) -> str:
    if name.lower().endswith(".zip"):
        return " Nor is there a file of that name."
    if not (names := layout.names()):
        return " Nothing is published there. Name the store with --store or HYDROCORE_STORE."
    return suggestion(name, names) or " `hydrocore list` names those that are."


def _name_and_number(reference: str, version: int | str | None) -> tuple[str, int | None]:
    if Path(reference).name != reference:
        raise InputError(
            f'"{reference}" is neither the name of a dataset, nor the path of an exported zip '
            f"or of a folder with a {PACKAGE_FILE}."
        )
    name, at_sign, suffix = reference.partition("@")
    number = _number(suffix if at_sign else version)
    if version is not None and _number(version) != number:
        raise InputError(f'"{reference}" and version={version!r} name different versions.')
    return checked_name(name), number


def _number(version: int | str | None) -> int | None:
    if version is None or version == "latest":
        return None
    match = _VERSION.fullmatch(str(version))
    if not match:
        raise InputError(f'"{version}" is not a version. Write NAME, or NAME@v2.')
    return int(match[1])
