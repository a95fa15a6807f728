"""Sorting the points that were read into accepted and rejected ones."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import pandas as pd

from hydrocore.campaign import Campaign
from hydrocore.declarations.facts import POINT_COUNTS
from hydrocore.declarations.site import SiteReadings
from hydrocore.registry import SITE_TABLES
from hydrocore.results import NO_VERDICT, Finding, Readings, Results
from hydrocore.schema.flags import with_flag
from hydrocore.schema.frames import conform
from hydrocore.validation import check_columns
from hydrocore.validation.engine import Outcome, run_suite
from hydrocore.validation.exclusions import excluded_rows
from hydrocore.validation.outcomes import Validated, cause_at, record_of, statement, warning
from hydrocore.validation.suites import POINTS, Check, Suite

Exclusions = list[tuple[int, str]]  # the row and the reason


@dataclass(frozen=True)
class _Failed:
    suite: Suite
    outcome: Outcome

    @property
    def is_critical(self) -> bool:
        return self.outcome.check.severity == "critical"


@dataclass
class _Checks:
    """The checks that have run on the points. Rows are positions among all of them."""

    points: pd.DataFrame
    excluded: list[int]
    failed: list[_Failed] = field(default_factory=list)
    records: list[dict[str, Any]] = field(default_factory=list)

    @property
    def critical(self) -> list[_Failed]:
        return [check for check in self.failed if check.is_critical]

    @property
    def warned(self) -> list[_Failed]:
        return [check for check in self.failed if not check.is_critical]

    def left(self) -> pd.DataFrame:
        rejected = [row for check in self.critical for row in check.outcome.rows]
        return self.points.drop(index=[*self.excluded, *rejected])

    def run(
        self, suites: Sequence[Suite], seen: pd.DataFrame, wanted: Callable[[Check], bool]
    ) -> None:
        for suite in suites if len(seen) else ():
            outcomes = run_suite(suite, seen, wanted)
            self.records.append(record_of(suite, outcomes, seen))
            self.failed += [
                _Failed(suite, replace(outcome, rows=tuple(seen.index[list(outcome.rows)])))
                for outcome in outcomes
                if not outcome.passed
            ]


def validate_points(read: Results, campaign: Campaign, suites: Sequence[Suite]) -> Validated:
    """Each point ends in just one of `model_points`, `rejected_points` and `SiteReadings`."""
    points = read.tables["points"].reset_index(drop=True)
    exclusions = excluded_rows(points, campaign.validation.exclude)
    suites = [suite for suite in suites if suite.table == POINTS]
    is_on_site = points["test"].isin(SITE_TABLES)
    model = _of_the_model(points[~is_on_site], exclusions, campaign, suites)
    found = Results(facts=read.facts) | model.results | Results(findings=read.findings)
    done = replace(model, results=found)
    if not is_on_site.any():
        return done
    site = _of_the_site(points[is_on_site].assign(on_site=True), exclusions, suites)
    rejected = pd.concat([each.results.tables["rejected_points"] for each in (done, site)])
    both = done.results | site.results
    both |= Results({"rejected_points": rejected.reset_index(drop=True)})
    # A site test may stand alone, as for a plant whose model test is not at hand.
    failures = () if is_on_site.all() else done.failures
    return Validated(both, (*done.suites, *site.suites), failures)


def _of_the_model(
    points: pd.DataFrame, exclusions: Exclusions, campaign: Campaign, suites: Sequence[Suite]
) -> Validated:
    points = check_columns.for_points(points, campaign) if len(points) else points
    points, checks = _checked(points, exclusions, suites if len(points) else ())
    accepted, rejected = points[points["reason"].isna()], points[points["reason"].notna()]
    counts = {"read": len(points), "accepted": len(accepted), "rejected": len(rejected)}
    results = Results(
        {
            "model_points": conform("model_points", accepted),
            "rejected_points": conform("rejected_points", rejected),
        },
        (
            *_rejection_notice(rejected, f"{len(points)} points"),
            *_warnings(accepted, checks.warned),
        ),
        POINT_COUNTS.facts(counts),
        (Readings(accepted),),
    )
    failures = _failures(points, checks.critical, campaign.validation.max_rejected_fraction)
    return Validated(results, tuple(checks.records), failures)


def _of_the_site(
    points: pd.DataFrame, exclusions: Exclusions, suites: Sequence[Suite]
) -> Validated:
    """A bad day on site must not cost the model its dataset, so each cause is only warned of."""
    # The other suites, the laboratory's among them, are written for the model's points.
    own = [suite for suite in suites if suite.is_built_in and suite.needs]
    points, checks = _checked(points, exclusions, own)
    accepted, rejected = points[points["reason"].isna()], points[points["reason"].notna()]
    causes = {row: n for n, check in enumerate(checks.critical) for row in check.outcome.rows}
    causes |= dict.fromkeys(checks.excluded, -1)
    findings = [
        notice
        for _, alike in rejected.groupby(rejected.index.map(causes))
        for notice in _rejection_notice(alike, f"{len(points)} site points")
    ]
    findings += [replace(found, about=NO_VERDICT) for found in _warnings(accepted, checks.warned)]
    tables = {"rejected_points": conform("rejected_points", rejected)}
    results = Results(tables, tuple(findings), values=(SiteReadings(accepted),))
    return Validated(results, tuple(checks.records))


def _checked(
    points: pd.DataFrame, exclusions: Exclusions, suites: Sequence[Suite]
) -> tuple[pd.DataFrame, _Checks]:
    """The points, numbered afresh, with their flags and any reason to set them aside."""
    places = {row: at for at, row in enumerate(points.index)}
    exclusions = [(places[row], reason) for row, reason in exclusions if row in places]
    points = points.reset_index(drop=True)
    suites = [suite for suite in suites if suite.applies_to(points)]
    checks = _Checks(points, [row for row, _ in exclusions])
    checks.run([suite for suite in suites if suite.sees_everything], points, lambda check: True)
    # A point that is set aside must not count as a duplicate, or towards `mostly`.
    own = [suite for suite in suites if not suite.sees_everything]
    checks.run(own, checks.left(), lambda check: check.is_by_row and check.severity == "critical")
    checks.run(own, checks.left(), lambda check: check.is_by_row and check.severity != "critical")
    points["reason"] = _reasons(points, checks.critical, exclusions)
    for check in checks.warned:
        marked = points.index.isin(check.outcome.rows)
        points["flags"] = with_flag(points["flags"], check.outcome.check.code, marked)
    return points, checks


def _reasons(
    points: pd.DataFrame, critical: list[_Failed], exclusions: Exclusions
) -> "pd.Series[str]":
    reasons = defaultdict(list)
    for position, reason in exclusions:
        reasons[position].append(reason)
    for check in critical:
        rows = list(check.outcome.rows)
        for position, row in zip(rows, points.iloc[rows].to_dict("records"), strict=True):
            reasons[position].append(cause_at(check.suite, check.outcome, row))
    joined = {position: "; ".join(causes) for position, causes in reasons.items()}
    return pd.Series(joined, dtype="str")


def _rejection_notice(rejected: pd.DataFrame, read: str) -> Iterator[Finding]:
    if not rejected.empty:
        first = rejected.iloc[0]
        yield Finding(
            "rejected_points",
            f"{len(rejected)} of {read} set aside in rejected_points, first at "
            f"{first['source_file']}, line {first['source_line']}: {first['reason'].rstrip('.')}.",
            about=NO_VERDICT,
        )


def _warnings(accepted: pd.DataFrame, warned: list[_Failed]) -> Iterator[Finding]:
    for check in warned:
        rows = accepted.index.isin(check.outcome.rows).nonzero()[0].tolist()
        if rows or not check.outcome.rows:
            yield warning(check.suite, check.outcome, accepted, rows)


def _failures(points: pd.DataFrame, critical: list[_Failed], allowed: float) -> tuple[str, ...]:
    rejected, read = int(points["reason"].count()), len(points)
    if rejected < read and rejected / read <= allowed:
        headline, shown = [], [check for check in critical if not check.outcome.rows]
    else:
        limit = f"validation.max_rejected_fraction allows {100 * allowed:g} %"
        rest = "none is left" if rejected == read else limit
        headline, shown = [f"{rejected} of {read} points were set aside, and {rest}."], critical
    causes = (statement(check.suite, check.outcome, points, check.outcome.rows) for check in shown)
    return (*headline, *causes)
