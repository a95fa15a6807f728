"""The stages that every campaign has, other than validation and the guarantees."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from hydrocore import ingest
from hydrocore.analysis import comparison, conversion, observations, reduction, uncertainty
from hydrocore.analysis.optimum import Optima
from hydrocore.analysis.point_details import PointDetails
from hydrocore.campaign import Campaign
from hydrocore.hashes import digest_of
from hydrocore.inputs import CampaignInputs, InputFile, find_inputs
from hydrocore.pipeline import progress
from hydrocore.report import render_report
from hydrocore.report.photos import read_photos
from hydrocore.results import Results
from hydrocore.store.dataset import Dataset
from hydrocore.store.provenance import environment
from hydrocore.store.workspace import Workspace
from hydrocore.validation.outcomes import Validated


def pin_inputs(folder: Path) -> CampaignInputs:
    return find_inputs(folder).pinned()


def archive_inputs(inputs: CampaignInputs, workspace: Workspace) -> CampaignInputs:
    """The same inputs, at copies in the store that cannot change under the later tasks."""
    return replace(inputs, files=tuple(map(workspace.archive, inputs.files)))


def reuse_parquet(inputs: CampaignInputs, workspace: Workspace) -> dict[InputFile, Results]:
    """The logs that an earlier run has read already."""
    folders = {
        file: workspace.find_ingested(file, _parquet_key(file, inputs.campaign))
        for file in inputs.with_role("log")
    }
    return {file: ingest.load_ingested(folder) for file, folder in folders.items() if folder}


def ingest_log(file: InputFile, campaign: Campaign, workspace: Workspace | None) -> Results:
    assert file.entry is not None
    folder = workspace.new_ingested(file, _parquet_key(file, campaign)) if workspace else None
    report = partial(progress.report, f"reading {file.name}")
    report(None)
    return ingest.ingest_log(file, campaign.logs[file.entry], folder, report)


def reduce_points(logs: Sequence[tuple[InputFile, Results]], campaign: Campaign) -> Results:
    reduced = []
    for file, log in logs:
        found = log | reduction.reduce_log(log.tables["readings"], file, campaign)
        own = (replace(each, about={"source_file": [file.name]}) for each in found.findings)
        reduced.append(replace(found, findings=tuple(own)))
    joined = reduction.join_points(reduced)
    details = PointDetails.of([log for _, log in logs], joined.tables["points"]["point_key"])
    return joined | Results(values=(details,))


def match_observations(campaign: Campaign, so_far: Results) -> Results:
    return observations.check_observations(campaign, so_far.tables)


def step_up(campaign: Campaign, so_far: Results) -> Results:
    return conversion.step_up_points(so_far.tables["model_points"], campaign)


def compare_step_up_methods(campaign: Campaign, so_far: Results) -> Results:
    return comparison.compare_methods(so_far.tables["model_points"], campaign, so_far.find(Optima))


def estimate_uncertainty(campaign: Campaign, so_far: Results) -> Results:
    return uncertainty.point_uncertainty(campaign, so_far.tables)


def publish(inputs: CampaignInputs, done: Validated, workspace: Workspace) -> tuple[Dataset, bool]:
    photos = Results(values=(read_photos(inputs.with_role("photo")),))
    report = partial(render_report, inputs.campaign, done.results | photos)
    return workspace.publish(inputs, done.results, done.record, report)


def keep_findings(inputs: CampaignInputs, done: Validated, workspace: Workspace) -> Path:
    return workspace.keep_failure(inputs, done.results, done.record)


def _parquet_key(file: InputFile, campaign: Campaign) -> str:
    """Everything besides its bytes that the reading of a log depends on."""
    assert file.entry is not None
    settings = campaign.logs[file.entry].model_dump(mode="json", exclude={"path"})
    others = [other.sha256 for other in file.channel_files]
    fits = [
        [c.settings.unit, c.settings.degree, c.file.name, c.file.sha256] for c in file.calibrations
    ]
    return digest_of([file.name, settings, environment(), *others, *fits])
