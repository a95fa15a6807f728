"""The main flow: from a campaign's logs to a published version."""

from pathlib import Path

from prefect import flow

from hydrocore.errors import HydrocoreError
from hydrocore.inputs import CampaignInputs
from hydrocore.pipeline.order import Published, publish_inputs
from hydrocore.pipeline.stages import pin_inputs
from hydrocore.store import Store

from . import artifacts, discovery, records
from .dispatch import TaskRunner, heeding_signals


@flow(flow_run_name=records.folder_name, persist_result=False)
def publish_campaign(
    folder: Path, store: Path | None = None, rested_as: str | None = None
) -> Published:
    """Publish a new version of the campaign in `folder`, unless nothing has changed.

    A schedule gives `rested_as`, the state in which it saw the files rest. It must still hold.
    """
    try:
        with heeding_signals():
            inputs = TaskRunner().run_here(pin_inputs, folder)
            discovery.require_at_rest(folder, rested_as)
            return publish_with_summary(inputs, Store(store))
    except HydrocoreError as error:
        artifacts.record_failure(records.folder_name(), error)
        raise


def publish_with_summary(inputs: CampaignInputs, store: Store) -> Published:
    published = publish_inputs(inputs, store, TaskRunner())
    if published.is_new:
        artifacts.record_summary(published.dataset, published.is_new)
    return published
