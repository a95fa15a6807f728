"""The main flow: from a campaign's logs to a published version."""

from dataclasses import dataclass
from pathlib import Path

from prefect import flow
from prefect.runtime import flow_run

from hydrocore.errors import HydrocoreError, ValidationFailedError
from hydrocore.inputs import CampaignInputs
from hydrocore.results import Results
from hydrocore.store import Store
from hydrocore.store.dataset import Dataset
from hydrocore.store.workspace import Workspace
from hydrocore.validation.outcomes import Validated
from hydrocore.validation.suites import load_suites

from . import artifacts, progress, tasks
from .dispatch import run, run_each, run_here


@dataclass(frozen=True)
class Published:
    dataset: Dataset
    is_new: bool


def _folder_name() -> str:
    return Path(flow_run.parameters["folder"]).resolve().name


@flow(flow_run_name=_folder_name, persist_result=False)
def publish_campaign(folder: Path, store: Path | None = None) -> Published:
    """Publish a new version of the campaign in `folder`, unless nothing has changed."""
    try:
        return publish_inputs(run_here(tasks.pin_inputs, folder), Store(store))
    except HydrocoreError as error:
        artifacts.record_failure(_folder_name(), error)
        raise


def publish_inputs(inputs: CampaignInputs, store: Store) -> Published:
    if current := store.current(inputs):
        return Published(current, is_new=False)
    with store.workspace() as workspace:
        inputs = run_here(tasks.archive_inputs, inputs, workspace)
        done = compute(inputs, workspace)
        artifacts.record_findings(inputs.campaign.name, done)
        if done.failures:
            kept = run(tasks.keep_findings, inputs, done, workspace)
            raise ValidationFailedError(
                *done.failures,
                f"{inputs.campaign.name} failed validation, so nothing was published. "
                f"The findings are kept in {kept}",
            )
        progress.report("publishing")
        # Not on the cluster: a run that is stopped must not go on to publish there.
        dataset, is_new = run_here(tasks.publish, inputs, done, workspace)
    artifacts.record_summary(dataset, is_new)
    return Published(dataset, is_new)


def compute(inputs: CampaignInputs, workspace: Workspace | None) -> Validated:
    """All results, or as far as validation lets them get. Without a workspace, nothing is kept."""
    campaign, suites = inputs.campaign, load_suites(inputs)
    points = _read_points(inputs, workspace)

    progress.report("validating")
    accepted = run(tasks.validate_points, points, campaign, suites)
    if accepted.failures:
        return accepted

    progress.report("converting")
    results = accepted.results
    results |= run(tasks.step_up, campaign, results.tables)
    results |= run(tasks.compare_step_up_methods, campaign, results.tables)
    results |= run(tasks.convert_cavitation, inputs, results.tables)
    results |= run(tasks.characterise, campaign, results.tables)
    results |= run(tasks.judge_guarantees, campaign, results.tables)
    return run(tasks.validate_results, results, suites, accepted)


def _read_points(inputs: CampaignInputs, workspace: Workspace | None) -> Results:
    campaign, logs = inputs.campaign, inputs.with_role("log")
    read = run(tasks.reuse_parquet, inputs, workspace) if workspace else {}
    new = [file for file in logs if file not in read]
    ingested = run_each(tasks.ingest_log, [(file, campaign, workspace) for file in new])
    read |= dict(zip(new, ingested, strict=True))
    return run(tasks.reduce_points, [(file, read[file]) for file in logs], campaign)
