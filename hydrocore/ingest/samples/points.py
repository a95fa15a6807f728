"""The readings of the averaged points, with the columns that the suite on samples checks."""

from collections.abc import Mapping, Sequence
from itertools import compress
from typing import Any

import numpy as np
import pandas as pd

from hydrocore.campaign.logs import Log
from hydrocore.ingest.samples.sums import Sums, statistics
from hydrocore.ingest.samples.windows import SPEEDS
from hydrocore.physics.arrays import Mask

PRESSURE_DIFFERENCE = "inlet_pressure less outlet_pressure"
_TEMPERATURE_DIFFERENCE = "inlet_temperature less outlet_temperature"
# What moves both sensors alike is no part of the scatter of their difference.
DIFFERENCES = {
    PRESSURE_DIFFERENCE: ("inlet_pressure", "outlet_pressure"),
    _TEMPERATURE_DIFFERENCE: ("inlet_temperature", "outlet_temperature"),
}
# The channels that can stand for each quantity, in order of preference.
_QUANTITIES = {
    "speed": SPEEDS,
    "discharge": ("discharge", "q11", "q_ed"),
    "head": ("head", "specific_energy", "differential_pressure", PRESSURE_DIFFERENCE),
    "torque": ("torque", "power", "t11", "t_ed", "p11"),
}
_AT_REST = 0.02  # of the largest reading in the log
_NEAR_ZERO = 0.1
_FEWEST_FOR_STUCK = 8


class Averages:
    """Each statistic as a table, with a row for each point and a column for each channel."""

    def __init__(
        self, points: Sequence[Sums], channels: Sequence[str], log: Log, turns: Mapping[str, float]
    ) -> None:
        """`turns` is the share of the rows in which each channel is due."""
        self._points, self._log, self._turns = points, log, turns
        self._of = {
            name: pd.DataFrame(values, columns=list(channels))
            for name, values in statistics(points).items()
        }
        self._samples = pd.Series([point.samples for point in points])
        logged = [c for c in channels if c not in log.sources or log.sources[c].value is None]
        self._measured = {
            quantity: name
            for quantity, names in _QUANTITIES.items()
            if (name := next((name for name in names if name in logged), None))
        }
        self._sensors = [
            name
            for name in logged
            if name
            in (*self._measured.values(), "inlet_pressure", "outlet_pressure", "index_pressure")
            and name != PRESSURE_DIFFERENCE
        ]

    @property
    def spikes(self) -> "pd.Series[float]":
        return self._of["spikes"].drop(columns=[*DIFFERENCES], errors="ignore").sum(axis=1)

    def at_standstill(self) -> Mask:
        """Neither turning nor flowing. A locked runner and a closed gate are real points."""
        names = [self._measured[q] for q in ("speed", "discharge") if q in self._measured]
        sizes = self._of["mean"][names].abs()
        at_rest = (sizes <= _AT_REST * sizes.max()) | (sizes <= self._of["scatter"][names])
        return np.asarray(at_rest.all(axis=1) & bool(names))

    def readings(self, has_clock: bool) -> pd.DataFrame:
        points, means = self._points, self._of["mean"]
        start, end = np.array([(p.start, p.end) if has_clock else (np.nan,) * 2 for p in points]).T
        columns: dict[str, Any] = {
            "source_line": [point.line for point in points],
            "defect": _texts([None] * len(points)),
            "time": (start + end) / 2,
            **{name: _texts([p.labels[name] for p in points]) for name in points[0].labels},
            **{name: means[name] for name in means.columns if name not in DIFFERENCES},
            "window_start_s": start,
            "window_end_s": end,
            "samples": self._samples,
        }
        sizes = means.abs().where(means != 0)
        for statistic in ("random", "scatter", "drift"):
            for quantity in _QUANTITIES:
                name = self._measured.get(quantity)
                relative = self._of[statistic][name] / sizes[name] if name else np.nan
                columns[f"{quantity}_{statistic}"] = relative
        random = self._of["random"]
        if "index_pressure" in random:
            columns["index_pressure_random"] = random["index_pressure"] / sizes["index_pressure"]
        if _TEMPERATURE_DIFFERENCE in random:
            columns["temperature_difference_random"] = random[_TEMPERATURE_DIFFERENCE]  # in K
        return pd.DataFrame(columns | self._checks())

    def _checks(self) -> dict[str, Any]:
        names = list(self._measured.values())
        # Against its own mean, any noise in the torque at runaway would be infinite.
        sizes = self._of["mean"][names].abs()
        sizes = sizes.clip(lower=_NEAR_ZERO * sizes.max(), axis=1).where(lambda size: size > 0)
        if self._log.kind.has_free_shaft:
            sizes = sizes.drop(columns=self._measured.get("torque", []))
        drift = self._of["drift"][names].abs()
        drift = drift.where(drift > 4 * self._of["drift_error"][names], 0.0)
        return {
            "stuck_channels": _texts(
                [
                    ", ".join(compress(self._sensors, row)) or None
                    for row in self._stuck().to_numpy()
                ]
            ),
            **_worst("dropout", self._missed_turns()),
            **_worst("spike", self._of["spikes"][self._sensors].div(self._samples, axis=0)),
            **_worst("drift", drift / sizes),
            **_worst("scatter", self._of["scatter"][names] / sizes),
        }

    def _missed_turns(self) -> pd.DataFrame:
        shares = self._of["missing"][self._sensors].copy()
        for name in self._sensors:
            if (turns := self._turns[name]) < 1:
                # A window may begin just after one turn and end just before another.
                taken = 1 - shares[name] + 1 / self._samples
                shares[name] = (1 - taken / turns).clip(lower=0).where(shares[name] < 1, 1.0)
        return shares

    def _stuck(self) -> pd.DataFrame:
        """A sensor is stuck where it stands still, as it does not elsewhere or as no other does."""
        frozen, means = self._of["frozen"][self._sensors], self._of["mean"][self._sensors]
        share = frozen.div(self._samples, axis=0)
        usual = frozen.quantile(0.25, interpolation="lower")
        unlike_itself = (share >= 0.3) & (frozen >= (4 * usual).clip(lower=_FEWEST_FOR_STUCK))
        unchanged = (means.diff() == 0) | (means.diff(-1) == 0) | (len(means) == 1)
        unlike_others = ((share == 1) & unchanged).mul((share < 0.3).any(axis=1), axis=0)
        stuck = unlike_itself | unlike_others
        # A locked runner, a closed gate and a free shaft do read zero.
        for quantity, name in self._measured.items():
            if name in stuck and (quantity == "speed" or not self._log.kind.enters_hill):
                stuck[name] &= means[name] != 0
        return stuck.mul(self._samples >= _FEWEST_FOR_STUCK, axis=0).astype(bool)


def _worst(check: str, shares: pd.DataFrame) -> dict[str, Any]:
    shares = shares.assign(none=0.0).fillna(0.0)
    return {
        f"{check}_share": shares.max(axis=1),
        f"{check}_channel": _texts(list(shares.idxmax(axis=1))),
    }


def _texts(values: Sequence[Any]) -> "pd.Series[str]":
    return pd.Series(values, dtype="str")
