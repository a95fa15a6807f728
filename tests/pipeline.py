"""The stages of the main flow, chained without Prefect, which would cost seconds a run."""

from functools import cache
from pathlib import Path

from hydrocore.analysis.cavitation import analyse_cavitation
from hydrocore.analysis.characteristics import characterise, judge_guarantees
from hydrocore.analysis.comparison import compare_methods
from hydrocore.analysis.conversion import step_up_points
from hydrocore.analysis.reduction import join_points, reduce_log
from hydrocore.errors import ValidationFailedError
from hydrocore.ingest import ingest_log
from hydrocore.inputs import find_inputs
from hydrocore.report import render_report
from hydrocore.store import Store
from hydrocore.validation.points import validate_points
from hydrocore.validation.suites import load_suites
from hydrocore.validation.tables import validate_tables
from tests.paths import EXAMPLES


def compute(folder):
    """The results for a campaign folder."""
    return validated(find_inputs(Path(folder))).results


@cache
def example(name):
    """The results for an example campaign. They are shared, so do not change them."""
    return compute(EXAMPLES / name)


def publish(folder, store):
    """The version in `store` that holds the results for a campaign folder."""
    inputs = find_inputs(Path(folder)).pinned()
    done = validated(inputs)
    with Store(store).workspace() as workspace:
        dataset, _ = workspace.publish(
            inputs,
            done.results,
            done.record,
            lambda provenance: render_report(inputs.campaign, done.results, provenance),
        )
    return dataset


def read_points(inputs):
    """Every point of a campaign, before validation."""
    logs = []
    for file in inputs.with_role("log"):
        ingested = ingest_log(file, inputs.campaign.logs[file.entry], None)
        logs.append(ingested | reduce_log(ingested.tables["readings"], file, inputs.campaign))
    return join_points(logs)


def validated(inputs):
    campaign, suites = inputs.campaign, load_suites(inputs)
    read = read_points(inputs)
    checked = _passed(validate_points(read, campaign, suites))
    results = checked.results
    results |= step_up_points(results.tables["model_points"], campaign)
    results |= compare_methods(results.tables["model_points"], campaign)
    side_files = {file.name: file.path for file in inputs.with_role("table")}
    results |= analyse_cavitation(campaign, results.tables, side_files)
    results |= characterise(campaign, results.tables)
    results |= judge_guarantees(campaign, results.tables)
    return _passed(validate_tables(results, suites, checked))


def _passed(checked):
    if checked.failures:
        raise ValidationFailedError(*checked.failures)
    return checked
