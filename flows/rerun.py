"""Flows that start from a published version, with the store as their only source."""

from pathlib import Path

from prefect import flow

from hydrocore.errors import ValidationFailedError
from hydrocore.results import Results
from hydrocore.store import Store
from hydrocore.store.dataset import open_dataset
from hydrocore.store.rerun import inputs_of

from .campaign import Published, compute, publish_inputs


@flow(flow_run_name="{version}", persist_result=False)
def recompute_version(version: str, store: Path) -> Results:
    """The results of NAME@vN, worked out again from its original logs. Nothing is written."""
    done = compute(inputs_of(open_dataset(version, store=store)), workspace=None)
    if done.failures:
        raise ValidationFailedError(*done.failures, f"{version} no longer passes validation.")
    return done.results


@flow(flow_run_name="{version}", persist_result=False)
def publish_what_if(
    version: str, store: Path, overrides: list[str], name: str | None = None
) -> Published:
    """Publish NAME@vN with some settings changed, under another name."""
    inputs = inputs_of(open_dataset(version, store=store), overrides, name)
    return publish_inputs(inputs, Store(store))
