"""What a kind of test and a kind of guarantee declare.

Every command reads the declarations, so they name their functions as "module:function". pandas and
SciPy are then loaded only when there is something to compute.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from hydrocore.declarations.section import Section
from hydrocore.declarations.site import OnSite
from hydrocore.declarations.tables import Table


@dataclass(frozen=True)
class KindOfGuarantee:
    """One list of the campaign file, such as `[[guarantees.runaway]]`.

    Attributes:
        name: The key of the list, and the column `kind` of the table `guarantees`.
        entry: The keys of one entry. None for a kind that another kind's `total` makes.
        direction: Whether the result must be at least or at most the guaranteed value.
        coverage: The range that the test must cover. The judge reports what is missing as a gap.
        judge: The function (entry, campaign, results so far) -> Judged.
        unit: The unit in the table `guarantees`.
        shown_in: The units for a reader, largest first, each with its factor from `unit`.
        decimals: The decimals for a reader. None gives four significant digits.
        total: A function (all Judged of this kind, campaign) -> further Judged.
        unmoved_by: The codes of warnings on its points that cannot change its result.
        chooses_speed: Its judge deals with a variable speed. Otherwise it takes the rated one.
    """

    name: str
    entry: type[Section] | None
    direction: Literal["at_least", "at_most"]
    coverage: str
    judge: str
    unit: str
    shown_in: Mapping[str, float] = field(default_factory=dict)
    decimals: int | None = None
    total: str | None = None
    unmoved_by: tuple[str, ...] = ()
    chooses_speed: bool = False


@dataclass(frozen=True)
class ReportSection:
    """The template `name`.html. Sections stand by rising `position`."""

    name: str
    title: str
    position: int


@dataclass(frozen=True)
class KindOfTest:
    """One value of `test` under `[[logs]]`. Its folder in `hydrocore/kinds` has the same name.

    Attributes:
        position: Stages run by rising position, and each sees the results of those before it.
        stage: The function (campaign, results so far) -> Results. It runs for every campaign
            that `is_asked_for`.
        is_asked_for: From a campaign to whether the stage may have work. Each stage that runs is a
            task, which costs a twentieth of a second.
        is_stepped_up: Points are stepped up and converted at the prototype's speed. Otherwise
            they are converted at its rated head, as they may pass through standstill.
        enters_hill: Points shape the hill chart and the pump curves, and may be the optimum.
        on_site: Points are measured on the prototype, and so are neither reduced, checked nor
            converted as the model's. `conflicts` must then say what its logs lack.
        channels: Further channels that its logs must have, each with its physical quantity.
        optional_channels: Further channels that a log of any kind may have.
        conflicts: A function (campaign) -> what is wrong with it, each as "key: cause". Every
            command calls it, so its module must load fast.
        needs_sigma: Its logs must give the Thoma number.
        needs_power: Its logs must give the power: always, never, or only those of a turbine.
        has_free_shaft: Torque is meant to be zero, so its logs need not have it.
        spans_quadrants: Points lie in all modes, where efficiency may mean nothing.
        plots: The modules that its templates call, each by its own name.
        summary: From a version's facts to rows of the summary, each a label and a text.
    """

    name: str
    position: int
    stage: str
    is_stepped_up: bool
    is_asked_for: Callable[[Any], bool] = lambda campaign: True
    enters_hill: bool = False
    on_site: OnSite | None = None
    channels: Mapping[str, str] = field(default_factory=dict)
    optional_channels: Mapping[str, str] = field(default_factory=dict)
    conflicts: str | None = None
    needs_sigma: bool = False
    needs_power: bool | Literal["turbine"] = True
    has_free_shaft: bool = False
    spans_quadrants: bool = False
    tables: tuple[Table, ...] = ()
    guarantees: tuple[KindOfGuarantee, ...] = ()
    sections: tuple[ReportSection, ...] = ()
    plots: tuple[str, ...] = ()
    summary: Callable[[Mapping[str, Any]], Iterable[tuple[str, str]]] = lambda facts: ()
