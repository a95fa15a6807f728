"""The tasks of the main flow. Each is a thin call into the library."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

import pandas as pd
from prefect import task
from prefect.cache_policies import NO_CACHE

from hydrocore import ingest
from hydrocore.analysis import cavitation, characteristics, comparison, conversion, reduction
from hydrocore.campaign import Campaign
from hydrocore.inputs import CampaignInputs, InputFile, digest_of, find_inputs
from hydrocore.report import render_report
from hydrocore.results import Results
from hydrocore.store.dataset import Dataset
from hydrocore.store.provenance import environment
from hydrocore.store.workspace import Workspace
from hydrocore.validation import points, tables
from hydrocore.validation.outcomes import Validated
from hydrocore.validation.suites import Suite

from . import progress, retries

Tables = Mapping[str, pd.DataFrame]

# The store is the only cache: Prefect's would hash every DataFrame, and keep copies of them.
stage = task(cache_policy=NO_CACHE, persist_result=False)
io_stage = task(
    cache_policy=NO_CACHE,
    persist_result=False,
    retries=len(retries.DELAYS_S),
    retry_delay_seconds=retries.DELAYS_S,
    retry_condition_fn=retries.failed_in_passing,
)


@io_stage
def pin_inputs(folder: Path) -> CampaignInputs:
    return find_inputs(folder).pinned()


@io_stage
def archive_inputs(inputs: CampaignInputs, workspace: Workspace) -> CampaignInputs:
    """The same inputs, at copies in the store that cannot change under the later tasks."""
    return replace(inputs, files=tuple(map(workspace.archive, inputs.files)))


@io_stage
def reuse_parquet(inputs: CampaignInputs, workspace: Workspace) -> dict[InputFile, Results]:
    """The logs that an earlier run has read already."""
    folders = {
        file: workspace.find_ingested(file, _parquet_key(file, inputs.campaign))
        for file in inputs.with_role("log")
    }
    return {file: ingest.load_ingested(folder) for file, folder in folders.items() if folder}


@io_stage
def ingest_log(file: InputFile, campaign: Campaign, workspace: Workspace | None) -> Results:
    assert file.entry is not None
    folder = workspace.new_ingested(file, _parquet_key(file, campaign)) if workspace else None
    report = partial(progress.report, f"reading {file.name}")
    report(None)
    return ingest.ingest_log(file, campaign.logs[file.entry], folder, report)


@stage
def reduce_points(logs: Sequence[tuple[InputFile, Results]], campaign: Campaign) -> Results:
    return reduction.join_points(
        [log | reduction.reduce_log(log.tables["readings"], file, campaign) for file, log in logs]
    )


@stage
def validate_points(read: Results, campaign: Campaign, suites: Sequence[Suite]) -> Validated:
    return points.validate_points(read, campaign, suites)


@stage
def step_up(campaign: Campaign, so_far: Tables) -> Results:
    return conversion.step_up_points(so_far["model_points"], campaign)


@stage
def compare_step_up_methods(campaign: Campaign, so_far: Tables) -> Results:
    return comparison.compare_methods(so_far["model_points"], campaign)


@io_stage
def convert_cavitation(inputs: CampaignInputs, so_far: Tables) -> Results:
    side_files = {file.name: file.path for file in inputs.with_role("table")}
    return cavitation.analyse_cavitation(inputs.campaign, so_far, side_files)


@stage
def characterise(campaign: Campaign, so_far: Tables) -> Results:
    return characteristics.characterise(campaign, so_far)


@stage
def judge_guarantees(campaign: Campaign, so_far: Tables) -> Results:
    return characteristics.judge_guarantees(campaign, so_far)


@stage
def validate_results(results: Results, suites: Sequence[Suite], earlier: Validated) -> Validated:
    return tables.validate_tables(results, suites, earlier)


@io_stage
def publish(inputs: CampaignInputs, done: Validated, workspace: Workspace) -> tuple[Dataset, bool]:
    report = partial(render_report, inputs.campaign, done.results)
    return workspace.publish(inputs, done.results, done.record, report)


@io_stage
def keep_findings(inputs: CampaignInputs, done: Validated, workspace: Workspace) -> Path:
    return workspace.keep_failure(inputs, done.results, done.record)


def _parquet_key(file: InputFile, campaign: Campaign) -> str:
    """Everything besides its bytes that the reading of a log depends on."""
    assert file.entry is not None
    settings = campaign.logs[file.entry].model_dump(mode="json", exclude={"path"})
    return digest_of([file.name, settings, environment()])
