"""A version's hills and pump curves, fitted again from its own files."""

from dataclasses import dataclass
from functools import cached_property

from hydrocore.analysis.hills import Hills, fit_hills, working_points
from hydrocore.analysis.speeds import hill_at_best_speed
from hydrocore.campaign import Campaign
from hydrocore.errors import InputError
from hydrocore.fitting.hill_chart import HillChart
from hydrocore.fitting.rules import fitting_by
from hydrocore.kinds.performance.pump import Pump
from hydrocore.schema.frames import Tables, with_new_columns
from hydrocore.store.dataset import Dataset, stored_campaign


@dataclass(frozen=True)
class Refit:
    dataset: Dataset

    @cached_property
    def campaign(self) -> Campaign:
        return stored_campaign(self.dataset)[1]

    @cached_property
    def tables(self) -> Tables:
        names = ("model_points", "prototype_points", "step_up_comparison")
        tables = {name: self.dataset[name] for name in names if name in self.dataset}
        return tables | {name: with_new_columns(tables[name]) for name in names[:2]}

    @property
    def has_hill(self) -> bool:
        return "hill_chart" in self.dataset

    @cached_property
    def hills(self) -> Hills:
        if not self.has_hill:
            raise InputError(
                f"{self.dataset} has no hill chart as a turbine. `hydrocore show` says what it has."
            )
        with fitting_by(self.dataset.provenance.get("fit_rules", 1)):
            return fit_hills(self.tables, self.campaign.characteristics.max_opening)

    @cached_property
    def running(self) -> HillChart:
        return hill_at_best_speed(self.campaign, self.tables, self.hills)

    @property
    def has_pump(self) -> bool:
        return bool(working_points(self.tables, "pump").any())

    @cached_property
    def pump(self) -> Pump:
        if not self.has_pump:
            raise InputError(
                f"{self.dataset} has no performance test as a pump. For a turbine, give power_mw "
                "or discharge_m3_s."
            )
        return Pump.fit(self.campaign, self.tables)
