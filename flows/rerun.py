"""Flows that start from a published version, with the store as their only source."""

from pathlib import Path

from prefect import flow

from hydrocore.pipeline.order import Published, compute_inputs
from hydrocore.results import Results
from hydrocore.store import Store
from hydrocore.store.dataset import open_dataset
from hydrocore.versions.rerun import inputs_of

from .campaign import publish_with_summary
from .dispatch import TaskRunner, heeding_signals


@flow(flow_run_name="{version}", persist_result=False)
def recompute_version(version: str, store: Path) -> Results:
    """The results of NAME@vN, worked out again from its original logs. Nothing is written."""
    with heeding_signals():
        return compute_inputs(inputs_of(open_dataset(version, store=store)), TaskRunner())


@flow(flow_run_name="{version}", persist_result=False)
def publish_what_if(
    version: str,
    store: Path,
    overrides: list[str],
    name: str | None = None,
    target: Path | None = None,
) -> Published:
    """Publish NAME@vN with some settings changed, under another name, in `target` or `store`."""
    into = Store(target or store)
    with heeding_signals():
        inputs = inputs_of(open_dataset(version, store=store), overrides, name, into.layout)
        return publish_with_summary(inputs, into)
