"""Checking the converted tables before they are published."""

from collections.abc import Sequence

from hydrocore.results import Results
from hydrocore.schema.flags import with_flag
from hydrocore.validation import check_columns
from hydrocore.validation.engine import run_suite
from hydrocore.validation.outcomes import Validated, record_of, statement, warning
from hydrocore.validation.suites import POINTS, Suite


def validate_tables(results: Results, suites: Sequence[Suite], earlier: Validated) -> Validated:
    """`results` with flags and warnings added, less the tables that were only to be checked."""
    tables, findings = dict(results.tables), list(results.findings)
    records, failures = list(earlier.suites), list(earlier.failures)
    for suite in suites:
        if suite.table == POINTS:
            continue
        if suite.table not in tables:
            if not suite.is_built_in:
                failures.append(f"{suite.file}: this campaign has no table {suite.table} to check.")
            continue
        table = checked = tables[suite.table]
        if suite.table == "prototype_points":
            checked = check_columns.for_prototype_points(table, results.facts["step_up"])
        if not suite.applies_to(checked):
            continue
        outcomes = run_suite(suite, checked)
        records.append(record_of(suite, outcomes, checked))
        for outcome in (outcome for outcome in outcomes if not outcome.passed):
            if outcome.check.severity == "critical":
                failures.append(statement(suite, outcome, checked, outcome.rows))
                continue
            findings.append(warning(suite, outcome, checked, outcome.rows))
            if "flags" in table:
                marked = table.index.isin(table.index[list(outcome.rows)])
                table = table.assign(flags=with_flag(table["flags"], outcome.check.code, marked))
        tables[suite.table] = table
    published = {name: table for name, table in tables.items() if not name.startswith("_")}
    return Validated(
        Results(published, tuple(findings), results.facts), tuple(records), tuple(failures)
    )
