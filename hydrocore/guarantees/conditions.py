"""Judging a guarantee at the speed and on the scale that it names."""

from collections.abc import Callable
from dataclasses import replace
from functools import reduce
from pkgutil import resolve_name

from hydrocore.campaign import Campaign
from hydrocore.declarations.kinds import KindOfGuarantee, KindOfTest
from hydrocore.declarations.section import PerformanceGuarantee, Section, SpeedGuarantee
from hydrocore.guarantees.doubts import doubts_of
from hydrocore.guarantees.verdicts import Judged
from hydrocore.registry import TESTS
from hydrocore.results import Finding, Results

# Runs the stages again for another campaign, up to that of one kind of test.
Convert = Callable[[Campaign, Results, KindOfTest], Results]


class Judge:
    """A guarantee's own conditions make a campaign of their own, so no kind has to know them."""

    def __init__(self, campaign: Campaign, so_far: Results, convert: Convert) -> None:
        self._campaign, self._so_far, self._convert = campaign, so_far, convert
        self._converted: dict[tuple[float | None, bool, str], Results] = {}

    def __call__(self, kind: KindOfGuarantee, entry: Section) -> Judged:
        speed = entry.speed_rpm if isinstance(entry, SpeedGuarantee) else None
        on_model = isinstance(entry, PerformanceGuarantee) and entry.scale == "model"
        campaign, results = self._campaign, self._so_far
        if speed or on_model:
            campaign = campaign.at_speed(speed) if speed else campaign
            campaign = campaign.without_step_up() if on_model else campaign
            test = next(test for test in TESTS.values() if kind in test.guarantees)
            if (key := (speed, on_model, test.name)) not in self._converted:
                self._converted[key] = self._convert(campaign, results, test)
            results = self._converted[key]
        judged: Judged = resolve_name(kind.judge)(entry, campaign, results)
        figures = dict(judged.figures)
        if isinstance(entry, SpeedGuarantee) and not kind.chooses_speed:
            figures["speed_rpm"] = campaign.prototype.speed_rpm
        if on_model:
            figures = {name: figures[name] for name in figures if not name.startswith("step_up")}
        conditions = f", at {speed:g} rpm" if speed else ""
        judged = replace(
            judged,
            description=judged.description + conditions + ", on the model" * on_model,
            figures=figures,
        ).in_view_of_gap()
        judged = replace(
            judged, figures={**judged.figures, "scale": "model" if on_model else "prototype"}
        )
        if results is not self._so_far and judged.verdict != "not_covered":
            judged = self._with_new_doubts(judged, results)
        return _with_its_speed(judged) if campaign.prototype.has_variable_speed else judged

    def _with_new_doubts(self, judged: Judged, converted: Results) -> Judged:
        """The second conversion is not published, so its warnings go with the verdict."""
        known = {doubt.code for doubt in doubts_of(judged, self._so_far)}
        new = [doubt for doubt in doubts_of(judged, converted) if doubt.code not in known]
        return reduce(Judged.warned, new, judged)


def _with_its_speed(judged: Judged) -> Judged:
    if (speed := judged.figures.get("speed_rpm")) is None or judged.verdict == "not_covered":
        return judged
    if judged.kind.chooses_speed:
        return replace(judged, note=f"At {speed:.4g} rpm. {judged.note or ''}".strip())
    message = (
        f"It is judged at the rated {speed:g} rpm alone. Give a guarantee with speed_rpm for each "
        "speed that matters."
    )
    return judged.warned(Finding("rated_speed_alone", message))
