"""The store, as a run sees it."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from hydrocore.errors import InputError
from hydrocore.store.dataset import Dataset, read_version
from hydrocore.store.errors import DamagedError, concerns, explained, store_error
from hydrocore.store.layout import Layout
from hydrocore.store.verify import damage_in_version

if TYPE_CHECKING:
    from hydrocore.inputs import CampaignInputs
    from hydrocore.store.workspace import Workspace


class Store:
    """The store at `root`, else at HYDROCORE_STORE, else at ./hydrocore-store."""

    def __init__(self, root: str | os.PathLike[str] | None = None) -> None:
        self.layout = Layout.at(root)

    @property
    def root(self) -> Path:
        return self.layout.root

    def versions(self) -> dict[str, list[int]]:
        """The version numbers of each dataset."""
        with explained(f"read the store {self.root}"):
            self.layout.check_format()
            return {name: self.layout.numbers(name) for name in self.layout.names()}

    def current(self, inputs: CampaignInputs) -> Dataset | None:
        """The latest version, if it is intact and was made from just these inputs."""
        name = inputs.campaign.name
        versions = self.versions()
        if name not in versions:
            self._refuse_other_case(name, versions)
            return None
        try:
            latest = read_version(self.layout.version(name, versions[name][-1]))
        except DamagedError:
            return None
        if latest.provenance["fingerprint"] != inputs.fingerprint or damage_in_version(latest):
            return None
        return latest

    @contextmanager
    def workspace(self) -> Iterator[Workspace]:
        """A private place for one run. Whatever it does not publish or keep leaves no trace."""
        from hydrocore.store.staging import private_folder
        from hydrocore.store.workspace import Workspace

        action = f"write to the store {self.root}"
        with ExitStack() as cleanup:
            with explained(action):
                self.layout.check_format()
                folder = cleanup.enter_context(private_folder(self.layout.staging))
            try:
                yield Workspace(self, folder)
            except OSError as error:
                if concerns(error, self.root):
                    raise store_error(action, error) from error
                raise

    def _refuse_other_case(self, name: str, versions: dict[str, list[int]]) -> None:
        for other in versions:
            if other.casefold() == name.casefold():
                raise InputError(
                    f'{self.root} has a dataset "{other}", and Windows cannot tell "{name}" '
                    "from it. Use that spelling, or another name."
                )
