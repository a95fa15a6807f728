"""An instrument's calibration: a polynomial of the reference against the reading."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.polynomial import Polynomial

from hydrocore.physics.arrays import Array, as_array

# Of the calibrated span. Noise takes a reading of zero a little below a calibration from zero.
_MARGIN = 0.005


@dataclass(frozen=True, eq=False)
class Fit:
    """By least squares. It needs more different readings than its degree."""

    name: str
    file: str
    readings: Array
    references: Array
    degree: int
    unit: str
    reading_unit: str = ""

    @cached_property
    def curve(self) -> Polynomial:
        return Polynomial.fit(self.readings, self.references, self.degree)

    def __call__(self, readings: Array) -> Array:
        with np.errstate(over="ignore", invalid="ignore"):
            return as_array(self.curve(readings))

    @property
    def ends(self) -> Array:
        """The least and the greatest reading that was calibrated."""
        return np.array([self.readings.min(), self.readings.max()])

    @property
    def reach(self) -> Array:
        """The least and the greatest reading that counts as inside the calibrated range."""
        return as_array(self.ends + _MARGIN * np.ptp(self.readings) * np.array([-1, 1]))

    @property
    def greatest_reference(self) -> float:
        return float(np.abs(self.references).max())

    @property
    def residual(self) -> float:
        """The largest misfit, over the greatest reference. NaN with no point to spare."""
        if len(self.readings) <= self.degree + 1:
            return np.nan
        return float(np.abs(self(self.readings) - self.references).max()) / self.greatest_reference

    def drift_to(self, later: "Fit") -> float:
        """The largest difference from a later fit over this range, over the greatest reference."""
        difference = later.curve.convert(domain=self.curve.domain) - self.curve
        turns = np.clip(difference.trim().deriv().roots().real, *self.ends)
        largest = np.abs(difference(np.append(self.ends, turns))).max()
        return float(largest) / self.greatest_reference


class Calibrations(dict[str, tuple[Fit, Fit | None]]):
    """The fits from before and from after the test, by name."""
