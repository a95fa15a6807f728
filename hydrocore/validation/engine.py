"""Running one suite on one table with Great Expectations."""

import threading
import warnings
from collections.abc import Callable, Collection, Mapping
from contextlib import nullcontext
from dataclasses import dataclass
from functools import cache
from types import MethodType
from typing import Any

import pandas as pd

from hydrocore.errors import InputError, Problems, suggestion
from hydrocore.validation import before_import  # noqa: F401
from hydrocore.validation.conditions import columns_in_condition
from hydrocore.validation.suites import Check, Suite, place_in_suite

# isort: split

import great_expectations as gx
from great_expectations.core import ExpectationValidationResult
from great_expectations.core.batch_definition import BatchDefinition
from great_expectations.data_context.data_context.abstract_data_context import AbstractDataContext
from great_expectations.data_context.data_context.context_factory import set_context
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
_TEXT_STORAGE = "mode.string_storage"
_ASKS_FOR_COLUMNS = "expect_column_to_exist"
_PASS_OR_FAIL = {"result_format": "BOOLEAN_ONLY"}
_ALL_DETAILS = {
    "result_format": "COMPLETE",
    "partial_unexpected_count": 0,
    "return_unexpected_index_query": False,
}


@dataclass(frozen=True)
class Outcome:
    """How a check went. A failure without `rows` is one of the table as a whole.

    A check with `mostly` can pass and still have unexpected `rows`.
    """

    check: Check
    number: int  # its position in the suite
    passed: bool
    rows: tuple[int, ...]
    observed: Any
    unexpected_count: int
    unexpected_percent: float | None


def run_suite(
    suite: Suite, table: pd.DataFrame, wanted: Callable[[Check], bool] = lambda check: True
) -> list[Outcome]:
    """The outcome of each `wanted` check, in the suite's order. Rows are given by position."""
    checks = {number: check for number, check in enumerate(suite.checks) if wanted(check)}
    if not checks:
        return []
    # A laboratory's suite always sees Arrow's text, whichever pandas is set to. Python's text reads
    # some patterns otherwise, such as [[:alpha:]]. Our own suites have none.
    text = nullcontext() if suite.is_built_in else pd.option_context(_TEXT_STORAGE, "pyarrow")
    with _TURN, warnings.catch_warnings(action="ignore"), text:
        context, whole_table = _context()
        set_context(context)
        built = _expectations(suite, checks, table)
        needed = _needed(checks.values(), table).reset_index(drop=True)
        if not suite.is_built_in:
            needed = needed.astype(dict.fromkeys(needed.select_dtypes("str"), "str"))
        batch = whole_table.get_batch({"dataframe": needed})
        # Asking for details doubles the time, and a pass of such a check has none.
        strict = [at for at, check in checks.items() if _passes_only_if_all_rows_do(check)]
        results = _results(batch, suite, [built[at] for at in strict], _PASS_OR_FAIL)
        passed = {at for at, result in results.items() if result.success}
        others = [built[at] for at in checks if at not in passed]
        results |= _results(batch, suite, others, _ALL_DETAILS)
    return [_outcome(suite, number, results.get(number)) for number in checks]


@cache
def _context() -> tuple[AbstractDataContext, BatchDefinition[Any]]:
    """Kept, as making them takes a fifth as long as running a suite."""
    _spare_repeated_configurations()
    config = DataContextConfig(
        store_backend_defaults=InMemoryStoreBackendDefaults(init_temp_docs_sites=False),
        progress_bars=ProgressBarsConfig(globally=False),
        analytics_enabled=False,
    )
    context = gx.get_context(project_config=config, mode="ephemeral")
    asset = context.data_sources.add_pandas("hydrocore").add_dataframe_asset("table")
    return context, asset.add_batch_definition_whole_dataframe("all")


class _Settled:
    """An expectation for the library's getters, which build its configuration for each key."""

    def __init__(self, expectation: Expectation) -> None:
        self._expectation, self.configuration = expectation, expectation.configuration

    def __getattr__(self, name: str) -> Any:
        found = getattr(self._expectation, name)
        return MethodType(found.__func__, self) if name.startswith("_get_") else found


def _spare_repeated_configurations() -> None:
    """Saves a third of a suite's time. Only for a release in which that getter just reads."""
    if gx.__version__.startswith("1.25."):
        library: Any = Expectation
        getter = library._get_runtime_kwargs
        library._get_runtime_kwargs = lambda self, *given, **named: getter(
            _Settled(self), *given, **named
        )


def _passes_only_if_all_rows_do(check: Check) -> bool:
    return check.is_by_row and "mostly" not in check.kwargs


def _results(
    batch: Batch, suite: Suite, expectations: list[Expectation], result_format: dict[str, Any]
) -> dict[int, ExpectationValidationResult]:
    """By the number of the check, as they come back in another order."""
    if not expectations:
        return {}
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


def _expectations(
    suite: Suite, checks: Mapping[int, Check], table: pd.DataFrame
) -> dict[int, Expectation]:
    """Built one by one: when it loads a whole suite, the library drops what it cannot build."""
    problems, built = Problems(), {}
    for number, check in checks.items():
        place = place_in_suite(suite.file, number)
        with problems.collect():
            _require_columns(check, table, place)
            built[number] = _expectation(check, number, place)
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
    for column in [*_columns_of(check), *columns_in_condition(check.kwargs, place)]:
        if column not in table:
            hint = suggestion(column, table.columns)
            raise InputError(f'{place}: the table has no column "{column}".{hint}')


def _columns_of(check: Check) -> list[str]:
    named = (check.kwargs.get(argument, []) for argument in _COLUMN_ARGUMENTS)
    return [str(name) for item in named for name in (item if isinstance(item, list) else [item])]


def _needed(checks: Collection[Check], table: pd.DataFrame) -> pd.DataFrame:
    """The library copies the table for each check, so it gets only the columns that they read."""
    if not all(map(_reads_only_named_columns, checks)):
        return table
    return table[list(dict.fromkeys(name for check in checks for name in _columns_of(check)))]


def _reads_only_named_columns(check: Check) -> bool:
    return check.is_by_row and "row_condition" not in check.kwargs


def _outcome(suite: Suite, number: int, result: ExpectationValidationResult | None) -> Outcome:
    check, place = suite.checks[number], place_in_suite(suite.file, number)
    if result is None:
        raise InputError(f"{place}: {check.type} gave no result. Does it repeat another check?")
    if cause := _exception_in(result.exception_info or {}):
        raise InputError(f"{place}: {check.type} cannot be evaluated: {cause}")
    found = result.result
    rows = tuple(map(int, found.get("unexpected_index_list") or ()))
    return Outcome(
        check,
        number,
        bool(result.success),
        rows,
        gx.util.convert_to_json_serializable(found.get("observed_value")),
        int(found.get("unexpected_count") or len(rows)),
        found.get("unexpected_percent", 0.0 if check.is_by_row else None),
    )


def _exception_in(info: dict[str, Any]) -> str | None:
    """The library reports an exception either directly or by metric, and does not raise it."""
    for entry in [info] if "raised_exception" in info else info.values():
        if entry["raised_exception"]:
            return str(entry["exception_message"])
    return None
