"""Applying a fitted calibration to a column, and seeing where the readings leave its range."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from hydrocore.campaign.logs import SENSOR, is_sensor
from hydrocore.fitting.calibration import Fit
from hydrocore.ingest.codes import is_code, is_telling
from hydrocore.ingest.mapping import Binding
from hydrocore.ingest.numbers import Parsed
from hydrocore.text import quoted


def calibrated(parsed: Parsed, fit: Fit, is_screened: bool) -> Parsed:
    """The readings in the calibration's unit."""
    logged, values, (low, high) = parsed.values, fit(parsed.values), fit.reach
    rows = np.flatnonzero((logged < low) | (logged > high))
    beyond, faults = logged[rows], dict(parsed.faults)
    least, greatest = np.sort(fit(fit.reach))
    way = np.where(beyond > high, 1, -1) * np.sign(np.diff(fit(fit.ends))[0])
    # Far out, a polynomial may give a value that looks like one from inside its range.
    turns_back = np.where(way > 0, values[rows] < greatest, values[rows] > least)
    # The screening comes later, and could no longer tell a logger's code.
    is_far = np.abs(beyond - (low + high) / 2) > high - low
    is_coded = is_code(beyond) & is_telling(beyond) & is_far & is_screened
    name = quoted(fit.name)
    for found, cause in (
        (turns_back, f"is so far outside the range of the calibration {name} that it turns back"),
        (is_coded, "is no reading: it is a logger's code, far outside the calibrated range"),
    ):
        faults |= {row: f"{logged[row]:.7g} {cause}" for row in rows[found].tolist()}
        values[rows[found]] = np.nan
    return Parsed(values, faults)


def uses_of_calibrations(
    tables: Mapping[str, pd.DataFrame], bindings: Mapping[str, Binding]
) -> pd.DataFrame:
    """A row for each point and calibrated channel, with how far it lies outside the range.

    `beyond` is a share of the calibrated span. A point is judged by its mean, and a pressure sensor
    by the ends of its peak-to-peak band.
    """
    parts = []
    for channel, binding in bindings.items():
        if (fit := binding.calibration) is None or binding.unit is None:
            continue
        if is_sensor(channel):
            own = tables["signals"][tables["signals"]["sensor"] == channel.removeprefix(SENSOR)]
            lowest, highest = own["lowest_pa"].to_numpy(), own["highest_pa"].to_numpy()
        else:
            lowest = highest = tables["readings"][channel].to_numpy()
        reach, (low, high) = (
            np.sort(binding.scaled(fit(ends), binding.unit)) for ends in (fit.reach, fit.ends)
        )
        is_outside = (lowest < reach[0]) | (highest > reach[1])
        beyond = np.where(is_outside, np.maximum(low - lowest, highest - high) / (high - low), 0.0)
        named = {"channel": channel, "calibration": fit.name}
        parts.append(pd.DataFrame({"row": np.arange(len(beyond)), **named, "beyond": beyond}))
    return pd.concat(parts, ignore_index=True)
