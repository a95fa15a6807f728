"""Readings whose unit changes along the column, as those of a meter that changes its range."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from hydrocore.campaign.logs import quantity_of
from hydrocore.ingest.mapping import Binding
from hydrocore.ingest.numbers import Parsed
from hydrocore.ingest.units import Unit, any_unit, tidy
from hydrocore.text import quoted


def in_one_unit(parsed: Parsed, units: pa.Array, binding: Binding, usual: str) -> Parsed:
    """The readings in the channel's unit; or, for a calibration, in the column's `usual` one."""
    kind = quantity_of(binding.channel)
    target = binding.unit or Unit("1")
    if binding.calibration:
        usual = binding.logged_unit or usual
        target = (kind and any_unit(usual, kind)) or Unit(usual, np.nan)
    elif binding.source.gain not in (1, -1) and not (kind and target.text in units.to_pylist()):
        target = (kind and any_unit(usual, kind)) or Unit(usual, np.nan)
    coded = pc.utf8_trim_whitespace(units.cast(pa.string()).fill_null("")).dictionary_encode()
    values, faults, codes = parsed.values.copy(), dict(parsed.faults), coded.indices.to_numpy()
    for code, text in enumerate(coded.dictionary.to_pylist()):
        rows, unit = codes == code, any_unit(text or usual, kind) if kind else None
        if unit and np.isfinite(target.factor):
            if not unit.equals(target):
                values[rows] = (
                    values[rows] * unit.factor + unit.zero - target.zero
                ) / target.factor
        elif text and tidy(text) != tidy(usual):
            fault = f"its unit here is {quoted(text)}, which cannot be converted to {usual}"
            faults |= dict.fromkeys(np.flatnonzero(rows & ~np.isnan(values)).tolist(), fault)
            values[rows] = np.nan
    return Parsed(values, faults)
