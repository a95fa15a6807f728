"""The order of the stages, from a campaign's logs to a published version."""

from collections.abc import Callable
from dataclasses import replace
from operator import attrgetter
from pkgutil import resolve_name

from hydrocore.analysis.calibrations import check_calibrations
from hydrocore.analysis.settings import check_settings
from hydrocore.campaign import Campaign
from hydrocore.declarations.kinds import KindOfTest
from hydrocore.errors import ValidationFailedError
from hydrocore.guarantees import stage as guarantees
from hydrocore.guarantees.doubts import fill_doubts
from hydrocore.ingest.calibration_files import fit_both
from hydrocore.inputs import CampaignInputs, SideFiles
from hydrocore.pipeline import progress, stages
from hydrocore.pipeline.runner import Runner
from hydrocore.registry import TESTS
from hydrocore.results import Results
from hydrocore.store import Store
from hydrocore.store.dataset import Dataset
from hydrocore.store.workspace import Workspace
from hydrocore.validation.outcomes import Validated
from hydrocore.validation.points import validate_points
from hydrocore.validation.suites import load_suites
from hydrocore.validation.tables import validate_results

# Each takes the campaign and the results so far, and returns what it adds.
_CONVERSION = (
    stages.step_up,
    stages.compare_step_up_methods,
    stages.estimate_uncertainty,
    check_settings,
    *(resolve_name(kind.stage) for kind in TESTS.values()),
)


def _convert_again(campaign: Campaign, results: Results, up_to: KindOfTest) -> Results:
    for stage in _CONVERSION[: _CONVERSION.index(resolve_name(up_to.stage)) + 1]:
        results |= stage(campaign, results)
    return results


def judge_guarantees(campaign: Campaign, so_far: Results) -> Results:
    return guarantees.judge_guarantees(campaign, so_far, _convert_again)


ANALYSIS = (*_CONVERSION, check_calibrations, judge_guarantees, stages.match_observations)
_IS_ASKED_FOR: dict[object, Callable[[Campaign], object]] = {
    **{resolve_name(kind.stage): kind.is_asked_for for kind in TESTS.values()},
    check_calibrations: attrgetter("calibrations"),
    stages.match_observations: attrgetter("observations"),
}


class Published:
    """Not a dataclass, as Prefect would search its whole datapackage for futures."""

    def __init__(self, dataset: Dataset, is_new: bool) -> None:
        self.dataset, self.is_new = dataset, is_new


def publish_inputs(inputs: CampaignInputs, store: Store, runner: Runner) -> Published:
    """Publish a new version from pinned inputs, unless nothing has changed."""
    if current := store.current(inputs):
        return Published(current, is_new=False)
    with store.workspace() as workspace:
        inputs = runner.run_here(stages.archive_inputs, inputs, workspace)
        done = _validated_results(inputs, workspace, runner)
        runner.record_findings(inputs.campaign.name, done)
        if done.failures:
            kept = runner.run(stages.keep_findings, inputs, done, workspace)
            raise ValidationFailedError(
                *done.failures,
                f"{inputs.campaign.name} failed validation, so nothing was published. "
                f"The findings are kept in {kept}",
            )
        progress.report("publishing")
        # Not on the cluster: a run that is stopped must not go on to publish there.
        return Published(*runner.run_here(stages.publish, inputs, done, workspace))


def compute_inputs(inputs: CampaignInputs, runner: Runner) -> Results:
    """All results. Nothing is kept."""
    done = _validated_results(inputs, None, runner)
    if done.failures:
        raise ValidationFailedError(*done.failures, f"{inputs.campaign.name} failed validation.")
    return done.results


def read_points(inputs: CampaignInputs, workspace: Workspace | None, runner: Runner) -> Results:
    campaign, logs = inputs.campaign, inputs.with_role("log")
    read = runner.run(stages.reuse_parquet, inputs, workspace) if workspace else {}
    new = [file for file in logs if file not in read]
    ingested = runner.run_each(stages.ingest_log, [(file, campaign, workspace) for file in new])
    read |= dict(zip(new, ingested, strict=True))
    return runner.run(stages.reduce_points, [(file, read[file]) for file in logs], campaign)


def _validated_results(
    inputs: CampaignInputs, workspace: Workspace | None, runner: Runner
) -> Validated:
    """All results, or as far as validation lets them get."""
    campaign, suites = inputs.campaign, load_suites(inputs)
    fitted = [runner.run(fit_both, inputs)] if campaign.calibrations else []
    points = read_points(inputs, workspace, runner)

    progress.report("validating")
    accepted = runner.run(validate_points, points, campaign, suites)
    if accepted.failures:
        return accepted

    progress.report("converting")
    side_files = SideFiles({file.name: file.path for file in inputs.with_role("table")})
    results = accepted.results | Results(
        values=(side_files, inputs.fit_rules, *points.values, *fitted)
    )
    for stage in ANALYSIS:
        if stage not in _IS_ASKED_FOR or _IS_ASKED_FOR[stage](campaign):
            results |= runner.run(stage, campaign, results)
    done = runner.run(validate_results, results, suites, accepted)
    # The last checks may warn of points that a verdict rests on.
    return replace(done, results=done.results | fill_doubts(done.results))
