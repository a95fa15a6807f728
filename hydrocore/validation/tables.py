"""Checking the converted tables before they are published."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import pandas as pd

from hydrocore.declarations.facts import STEP_UP
from hydrocore.results import Results
from hydrocore.schema.flags import with_flag
from hydrocore.schema.frames import conform
from hydrocore.validation import check_columns
from hydrocore.validation.engine import run_suite
from hydrocore.validation.outcomes import Validated, record_of, statement, warning
from hydrocore.validation.suites import POINTS, Check, Suite


def validate_results(results: Results, suites: Sequence[Suite], earlier: Validated) -> Validated:
    """`results` with flags and warnings added."""
    done = replace(earlier, results=results)
    for suite in suites:
        if suite.table != POINTS:
            done = _with_working_columns(suite, done)
    # Last, as the other checks add flags. A suite that has no record did not apply.
    applied = {record["suite"] for record in done.suites if not record["built_in"]}
    for suite in suites:
        if suite.file in applied and not suite.sees_everything:
            name = "model_points" if suite.table == POINTS else suite.table
            published = conform(name, done.results.tables[name])
            done = _checked(replace(suite, table=name), published, suite.waits_for_publishing, done)
    return done


def _with_working_columns(suite: Suite, done: Validated) -> Validated:
    if suite.table not in done.results.tables:
        missing = f"{suite.file}: this campaign has no table {suite.table} to check."
        return done if suite.is_built_in else replace(done, failures=(*done.failures, missing))
    table = done.results.tables[suite.table]
    if suite.is_built_in and done.results.tables["model_points"].empty:
        return done  # only a test on site was made, and nothing converted
    if suite.table == "prototype_points" and (step_up := STEP_UP.read(done.results.facts)):
        table = check_columns.for_prototype_points(table, step_up)
    if not suite.applies_to(table):
        return done
    return _checked(suite, table, lambda check: not suite.waits_for_publishing(check), done)


def _checked(
    suite: Suite, seen: pd.DataFrame, wanted: Callable[[Check], bool], done: Validated
) -> Validated:
    table, findings, failures = done.results.tables[suite.table], [], list(done.failures)
    outcomes = run_suite(suite, seen, wanted)
    for outcome in (outcome for outcome in outcomes if not outcome.passed):
        if outcome.check.severity == "critical":
            failures.append(statement(suite, outcome, seen, outcome.rows))
            continue
        findings.append(warning(suite, outcome, seen, outcome.rows))
        if "flags" in table:
            marked = table.index.isin(table.index[list(outcome.rows)])
            table = table.assign(flags=with_flag(table["flags"], outcome.check.code, marked))
    results = done.results | Results({suite.table: table}, tuple(findings))
    return Validated(results, (*done.suites, record_of(suite, outcomes, seen)), tuple(failures))
