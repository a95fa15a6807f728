"""What the test gives at a guaranteed point."""

from collections.abc import Collection
from dataclasses import dataclass, field

from hydrocore.results import Finding
from hydrocore.schema import TABLES

BEYOND_GENERATOR = "The power lies outside prototype.generator_efficiency."
STEP_UP_RANGE = ("step_up_low", "step_up_high", "step_up_spread")


@dataclass(frozen=True)
class Reading:
    """`figures` are named as in the operating table, and empty if the point is not covered.

    `if_short` warns that the machine may do better, which matters only where it falls short.
    """

    figures: dict[str, float] = field(default_factory=dict)
    note: str | None = None
    points: Collection[str] | None = None
    is_out_of_reach: bool = False
    if_short: Finding | None = None

    @property
    def columns(self) -> dict[str, float]:
        """Those of the figures that the table `guarantees` has."""
        names = TABLES["guarantees"].column_names
        return {name: value for name, value in self.figures.items() if name in names}

    def step_up_range(self, efficiency: float) -> dict[str, float]:
        """About an efficiency that may include the plant's losses."""
        share = efficiency / self.figures["hydraulic_efficiency"]
        low = efficiency - share * self.figures["step_up_below"]
        high = efficiency + share * self.figures["step_up_above"]
        return dict(zip(STEP_UP_RANGE, (low, high, high - low), strict=True))


def speed_on_edge(speed: float) -> Finding:
    return Finding(
        "speed_on_edge",
        f"The best speed, {speed:.4g} rpm, is on the edge of the measured region, so the machine "
        "may do better at another. Measure past that edge.",
    )
