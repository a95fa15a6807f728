"""Running one suite on one table with Great Expectations."""

import os
import threading
import warnings
from dataclasses import dataclass
from typing import Any

import pandas as pd

from hydrocore.errors import InputError, Problems, suggestion
from hydrocore.validation.suites import Check, Suite

os.environ.setdefault("GX_ANALYTICS_ENABLED", "false")

import great_expectations as gx
from great_expectations.core import ExpectationValidationResult
from great_expectations.data_context.types.base import (
    DataContextConfig,
    InMemoryStoreBackendDefaults,
    ProgressBarsConfig,
)
from great_expectations.datasource.fluent.interfaces import Batch
from great_expectations.exceptions.exceptions import GreatExpectationsError
from great_expectations.expectations.expectation import Expectation
from great_expectations.expectations.expectation_configuration import ExpectationConfiguration
from great_expectations.expectations.metadata_types import FailureSeverity
from great_expectations.expectations.registry import list_registered_expectation_implementations

# The library keeps its current context in a global, so threads take turns.
_TURN = threading.Lock()
_COLUMN_ARGUMENTS = ("column", "column_A", "column_B", "column_list")
_ASKS_FOR_COLUMNS = "expect_column_to_exist"
_ALL_FAILED_ROWS = {
    "result_format": "COMPLETE",
    "partial_unexpected_count": 0,
    "return_unexpected_index_query": False,
}


@dataclass(frozen=True)
class Outcome:
    """How a check went. A failure without `rows` is one of the table as a whole."""

    check: Check
    passed: bool
    rows: tuple[int, ...] = ()
    observed: Any = None


def run_suite(suite: Suite, table: pd.DataFrame) -> list[Outcome]:
    """The outcome of each check, in the suite's order. Rows are given by position."""
    with _TURN, warnings.catch_warnings(action="ignore"):
        context = gx.get_context(project_config=_quiet_config(), mode="ephemeral")
        expectations = _expectations(suite, table)
        asset = context.data_sources.add_pandas("hydrocore").add_dataframe_asset(suite.table)
        batch = asset.add_batch_definition_whole_dataframe("all").get_batch(
            {"dataframe": _needed(suite, table).reset_index(drop=True)}
        )
        # Asking for rows doubles the time, so only the checks that fail are asked.
        by_number = _results(batch, suite, expectations, {"result_format": "BOOLEAN_ONLY"})
        if failed := [expectations[at] for at, result in by_number.items() if not result.success]:
            by_number |= _results(batch, suite, failed, _ALL_FAILED_ROWS)
    return [
        _outcome(check, by_number.get(number), _place(suite, number))
        for number, check in enumerate(suite.checks)
    ]


def _results(
    batch: Batch, suite: Suite, expectations: list[Expectation], result_format: dict[str, Any]
) -> dict[int, ExpectationValidationResult]:
    """By the number of the check, as they come back in another order."""
    results = batch.validate(
        gx.ExpectationSuite(suite.file, expectations=expectations),
        result_format=result_format,
        expectation_parameters=dict(suite.limits),
    ).results
    return {
        result.expectation_config.meta["number"]: result
        for result in results
        if result.expectation_config and result.expectation_config.meta
    }


def _quiet_config() -> DataContextConfig:
    return DataContextConfig(
        store_backend_defaults=InMemoryStoreBackendDefaults(init_temp_docs_sites=False),
        progress_bars=ProgressBarsConfig(globally=False),
        analytics_enabled=False,
    )


def _expectations(suite: Suite, table: pd.DataFrame) -> list[Expectation]:
    """Built one by one: when it loads a whole suite, the library drops what it cannot build."""
    problems, built = Problems(), []
    for number, check in enumerate(suite.checks):
        with problems.collect():
            _require_columns(check, table, _place(suite, number))
            built.append(_expectation(check, number, _place(suite, number)))
    problems.raise_if_any()
    return built


def _expectation(check: Check, number: int, place: str) -> Expectation:
    known = list_registered_expectation_implementations()
    if check.type not in known:
        hint = suggestion(check.type, known)
        raise InputError(f'{place}: there is no expectation "{check.type}".{hint}')
    # A result format of the check's own would hide which rows failed.
    arguments = {name: value for name, value in check.kwargs.items() if name != "result_format"}
    try:
        return ExpectationConfiguration(
            check.type, arguments, meta={"number": number}, severity=FailureSeverity(check.severity)
        ).to_domain_obj()
    except (ValueError, TypeError, GreatExpectationsError) as error:
        raise InputError(f"{place}: {' '.join(str(error).split())}") from error


def _require_columns(check: Check, table: pd.DataFrame, place: str) -> None:
    if check.type == _ASKS_FOR_COLUMNS:
        return
    for column in _columns_of(check):
        if column not in table:
            hint = suggestion(column, table.columns)
            raise InputError(f'{place}: the table has no column "{column}".{hint}')


def _columns_of(check: Check) -> list[str]:
    named = (check.kwargs.get(argument, []) for argument in _COLUMN_ARGUMENTS)
    return [str(name) for item in named for name in (item if isinstance(item, list) else [item])]


def _needed(suite: Suite, table: pd.DataFrame) -> pd.DataFrame:
    """The library copies the table for each check, so it gets only the columns that they read."""
    if not all(map(_reads_only_named_columns, suite.checks)):
        return table
    return table[list(dict.fromkeys(name for check in suite.checks for name in _columns_of(check)))]


def _reads_only_named_columns(check: Check) -> bool:
    is_narrow = "_values_" in check.type or "_row_count_" in check.type
    return is_narrow and "row_condition" not in check.kwargs


def _outcome(check: Check, result: ExpectationValidationResult | None, place: str) -> Outcome:
    if result is None:
        raise InputError(f"{place}: {check.type} gave no result. Does it repeat another check?")
    if cause := _exception_in(result.exception_info or {}):
        raise InputError(f"{place}: {check.type} cannot be evaluated: {cause}")
    if result.success:
        return Outcome(check, passed=True)
    rows = tuple(map(int, result.result.get("unexpected_index_list") or ()))
    observed = gx.util.convert_to_json_serializable(result.result.get("observed_value"))
    return Outcome(check, False, rows, observed)


def _exception_in(info: dict[str, Any]) -> str | None:
    """The library reports an exception either directly or by metric, and does not raise it."""
    for entry in [info] if "raised_exception" in info else info.values():
        if entry["raised_exception"]:
            return str(entry["exception_message"])
    return None


def _place(suite: Suite, number: int) -> str:
    return f"{suite.file}, expectations[{number + 1}]"
