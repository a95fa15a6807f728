"""The plots of a published version, drawn again from its own tables."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING, get_args

import pandas as pd

from hydrocore.campaign.report import HillAxes
from hydrocore.declarations.kinds import KindOfTest
from hydrocore.errors import InputError, suggestion
from hydrocore.registry import TESTS
from hydrocore.report.plot import Plot
from hydrocore.report.subject import Subject
from hydrocore.results import Results
from hydrocore.schema import TABLES
from hydrocore.schema.frames import conform
from hydrocore.store.dataset import Dataset, stored_campaign

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class MissingFigureError(InputError, KeyError):
    """The version has no figure of that name."""


def plot_modules(kind: KindOfTest) -> dict[str, ModuleType]:
    return {name: import_module(f"hydrocore.kinds.{kind.name}.{name}") for name in kind.plots}


class Figures:
    """The figures of one version. `axes` overrides the campaign's `report.axes`."""

    def __init__(self, dataset: Dataset, axes: str | None = None) -> None:
        if axes not in (None, *get_args(HillAxes)):
            raise InputError(f'axes: "{axes}" is neither "n11" nor "n_ed".')
        self._dataset = dataset
        results = Results(_TodaysTables(dataset), dataset.findings, dataset.facts)
        self._subject = Subject(stored_campaign(dataset, to_run=False)[1], results, axes)
        self._plots = {plot.name: plot for plot in _plots(self._subject)}

    @property
    def names(self) -> tuple[str, ...]:
        """In the order of the report."""
        return tuple(self._plots)

    def check(self, name: str) -> None:
        if name not in self._plots:
            known = f" It has {', '.join(self._plots) or 'none'}."
            hint = suggestion(str(name), self._plots) or known
            raise MissingFigureError(f'{self._dataset} has no figure "{name}".{hint}')

    def draw(self, name: str) -> Figure:
        self.check(name)
        from hydrocore.report.standalone import standalone  # loads Matplotlib

        parent = self._dataset.provenance["parent"]
        source = [str(self._dataset)]
        source += [f"a what-if of {parent}"] if parent else []
        source += ["simulated data"] if self._subject.campaign.simulated else []
        return standalone(self._plots[name], " · ".join(source))


def _plots(subject: Subject) -> Iterator[Plot]:
    """A module of plots lists them in `FIGURES`: for each section, a function that gives them."""
    listed = [
        (section.position, getattr(module, "FIGURES", {}).get(section.name))
        for kind in TESTS.values()
        for module in plot_modules(kind).values()
        for section in kind.sections
    ]
    for _, plots in sorted(listed, key=lambda entry: entry[0]):
        yield from plots(subject) if plots else ()


class _TodaysTables(Mapping[str, pd.DataFrame]):
    """A version's tables, read when first needed. Columns that came after its release are null."""

    def __init__(self, dataset: Dataset) -> None:
        self._dataset = dataset
        self._read: dict[str, pd.DataFrame] = {}

    def __getitem__(self, name: str) -> pd.DataFrame:
        if name not in self._read:
            known = self._dataset[name].filter(TABLES[name].column_names)
            self._read[name] = conform(name, known, partial=True)
        return self._read[name]

    def __contains__(self, name: object) -> bool:
        return name in self._dataset

    def __iter__(self) -> Iterator[str]:
        return iter(self._dataset)

    def __len__(self) -> int:
        return len(self._dataset)
