"""Reading a published version, from a store, a folder or a zip."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from pkgutil import resolve_name
from typing import TYPE_CHECKING, Any

from hydrocore.errors import InputError, suggestion
from hydrocore.names import checked_name
from hydrocore.results import Finding
from hydrocore.store.checksums import sha256_of
from hydrocore.store.descriptor import read_descriptor
from hydrocore.store.errors import DamagedError, MissingTableError, explained
from hydrocore.store.files import read_file
from hydrocore.store.layout import CAMPAIGN_COPY, PACKAGE_FILE, Layout
from hydrocore.store.tags import is_tag, tags_of

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

    from hydrocore.campaign import Campaign
    from hydrocore.physics.arrays import ArrayLike

_VERSION = re.compile(r"v?([0-9]{1,9})", re.IGNORECASE)


@dataclass(frozen=True)
class Dataset(Mapping[str, "pd.DataFrame"]):
    """One published version. `dataset["prototype_points"]` reads a table as a DataFrame.

    It is described by its own datapackage alone, so later releases read it as it was written.
    It is a read-only mapping from the names of its tables.

    Attributes:
        name: The name of the dataset.
        version: The number of this version.
        path: Its folder, or its zip.
        tables: The names of its tables.
        findings: Warnings and assumptions, each with `kind`, `code` and `message`.
        facts: The figures behind the report, such as the step-up at the optimum.
        provenance: The inputs with their hashes, the settings, the code and the libraries.
        datapackage: Its whole descriptor.
    """

    name: str
    version: int
    path: Path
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

    def performance(
        self,
        head_m: ArrayLike,
        power_mw: ArrayLike | None = None,
        discharge_m3_s: ArrayLike | None = None,
        *,
        operation: str | None = None,
        power_at: str | None = None,
    ) -> pd.DataFrame:
        """The prototype at each head and load, from the hill that judged the guarantees.

        Args:
            head_m: Net head. Numbers and arrays broadcast together, and give a row each.
            power_mw: A turbine's power. It is read at the least discharge that gives it.
            discharge_m3_s: A turbine's discharge, in place of the power.
            operation: "pump", the default without a load, gives the best opening at each head.
            power_at: "runner", "shaft" or "terminals". By default as for the guarantees.

        Returns:
            `head_m`, `discharge_m3_s`, `power_w`, `efficiency`, `opening`, `blade_angle_deg`,
            `jets` and `hydraulic_efficiency`, as magnitudes. What was not asked is NaN outside the
            measured region and past `max_opening`.
        """
        table: pd.DataFrame = self._machine.performance(
            head_m, power_mw, discharge_m3_s, operation, power_at
        )
        return table

    def energy(
        self,
        head_m: ArrayLike | None = None,
        discharge_m3_s: ArrayLike | None = None,
        hours: ArrayLike | None = None,
        units: int = 1,
        *,
        power_at: str | None = None,
        flows: str | os.PathLike[str] | None = None,
    ) -> pd.DataFrame:
        """The plant's energy in each step of time, with the units and discharge that give the most.

        Args:
            head_m: Net head. Numbers and arrays broadcast together. A Series keeps its index.
            discharge_m3_s: The discharge that is available to the whole plant.
            hours: The length of each step.
            units: How many like units the plant has. Those that run share the water equally.
            power_at: "runner", "shaft" or "terminals". By default as for the guarantees.
            flows: A file of time, head and discharge, in place of the first three.

        Returns:
            `units_running`, `discharge_m3_s`, `spilled_m3_s`, `power_w`, `efficiency` and
            `energy_mwh`, beside what was given. A step outside the measured heads is NaN, and
            counted in a `HydrocoreWarning`. Water below the least measured load is spilled.
        """
        table: pd.DataFrame = self._machine.energy(
            head_m, discharge_m3_s, hours, units, power_at, flows
        )
        return table

    @cached_property
    def _machine(self) -> Any:
        """Loaded late, as it stands above the store and needs SciPy."""
        return resolve_name("hydrocore.questions.machine:Machine")(self)

    @property
    def figures(self) -> tuple[str, ...]:
        """The names of the report's plots, in its order. `figure` draws them."""
        names: tuple[str, ...] = resolve_name("hydrocore.report.figures:Figures")(self).names
        return names

    def figure(self, name: str, axes: str | None = None) -> Figure:
        """One of the report's plots, as a new Matplotlib figure.

        Args:
            name: One of `figures`, such as "hill_chart".
            axes: "n11" for n11 and Q11, or "n_ed" for n_ED and Q_ED. Default: as in the report.
        """
        figure: Figure = resolve_name("hydrocore.report.figures:Figures")(self, axes).draw(name)
        return figure

    def _repr_html_(self) -> str:
        return str(resolve_name("hydrocore.report.notebook:summary_html")(self))


def open_dataset(
    name: str | os.PathLike[str],
    version: int | str | None = None,
    store: str | os.PathLike[str] | None = None,
) -> Dataset:
    """Open a published version: the latest, unless `version`, "NAME@v2" or a tag names another.

    `name` may also be the path of an exported zip, or of a folder with a datapackage.json.
    The store is `store`, else HYDROCORE_STORE, else ./hydrocore-store.
    """
    reference = os.fspath(name)
    layout = Layout.at(store)
    with explained(f"read {reference}"):
        if layout.root.suffix.lower() == ".zip" and layout.root.is_file():
            return _exported(layout.root, *_name_and_number(reference, version, None))
        path = Path(reference).expanduser() if reference.startswith("~/") else Path(reference)
        if _is_export(path) and reference.partition("@")[0] not in layout.names():
            return _exported(path.resolve(), None, _number(version))
        return _stored(layout, *_name_and_number(reference, version, layout))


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


def stored_campaign(dataset: Dataset, to_run: bool = True) -> tuple[str, Campaign]:
    """The version's own campaign file, as text and as this release reads it.

    Unless it is `to_run`, it need not pass the checks between its tables, which may be newer.
    """
    from pydantic import ValidationError

    from hydrocore.campaign import Campaign, campaign_from  # loads the registry
    from hydrocore.campaign.syntax import parse_settings

    text, source = read_checked(dataset, CAMPAIGN_COPY).decode(), f"{CAMPAIGN_COPY} of {dataset}"
    settings = {"name": dataset.name, **parse_settings(text, source)}
    if not to_run:
        with suppress(ValidationError):  # campaign_from puts it into words
            return text, Campaign.model_validate(settings)
    return text, campaign_from(settings, source)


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


def _name_and_number(
    reference: str, version: int | str | None, layout: Layout | None
) -> tuple[str, int | None]:
    if Path(reference).name != reference:
        raise InputError(
            f'"{reference}" is neither the name of a dataset, nor the path of an exported zip '
            f"or of a folder with a {PACKAGE_FILE}."
        )
    name, at_sign, suffix = reference.partition("@")
    name = checked_name(name)

    def number_of(given: int | str | None) -> int | None:
        if layout is None or not is_tag(str(given)) or given is None:
            return _number(given)
        if not layout.numbers(name):
            raise unknown_dataset(layout, name)
        return _number(given, tags_of(layout, name))

    number = number_of(suffix if at_sign else version)
    if version is not None and number_of(version) != number:
        raise InputError(f'"{reference}" and version={version!r} name different versions.')
    return name, number


def _number(version: int | str | None, tags: Mapping[str, int] | None = None) -> int | None:
    if version is None or version == "latest":
        return None
    if tags and str(version).lower() in tags:
        return tags[str(version).lower()]
    match = _VERSION.fullmatch(str(version))
    if not match:
        known = f" Its tags are {', '.join(tags)}." if tags else ""
        raise InputError(f'"{version}" is not a version. Write NAME, NAME@v2 or NAME@TAG.{known}')
    return int(match[1])
