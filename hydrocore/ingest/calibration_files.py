"""Reading the file of a calibration, in any format that a log may have, and fitting it."""

from collections.abc import Iterable
from contextlib import closing

import numpy as np
import pyarrow as pa

from hydrocore.campaign.logs import Log
from hydrocore.errors import InputError, Problems
from hydrocore.fitting.calibration import Calibrations, Fit
from hydrocore.ingest.channels import ChannelReader
from hydrocore.ingest.readers import open_table
from hydrocore.ingest.readers.options import ReadOptions
from hydrocore.ingest.units import is_unit, same_unit
from hydrocore.inputs import CalibrationFile, CampaignInputs
from hydrocore.physics.arrays import Array
from hydrocore.text import quoted

_COLUMNS = ("reading", "reference")
_MOST_ROWS = 100_000
_OVERLOAD = 1e30


def fit_calibrations(files: Iterable[CalibrationFile]) -> dict[str, Fit]:
    problems, fits = Problems(), {}
    for each in files:
        with problems.collect():
            fits[each.name] = _fit(each)
    problems.raise_if_any()
    return fits


def fit_both(inputs: CampaignInputs) -> Calibrations:
    """Every calibration of a campaign, whether or not a log uses it."""
    problems, found = Problems(), Calibrations()
    for name, settings in inputs.campaign.calibrations.items():
        fits = {}
        for key, file in settings.files.items():
            with problems.collect():
                fits[key] = _fit(CalibrationFile(name, settings, inputs.named("calibration", file)))
        before, after = fits.get("before"), fits.get("after")
        if before:
            found[name] = before, after
        units = [fit.reading_unit for fit in fits.values() if fit.reading_unit]
        if len(units) == 2 and not same_unit(*units):
            problems.add(
                f"{settings.after}: its readings are in {units[1]}, but those of {settings.before} "
                f"are in {units[0]}. Give both in one unit."
            )
    problems.raise_if_any()
    return found


def _fit(source: CalibrationFile) -> Fit:
    file, settings = source.file, source.settings
    # Its two columns are read as channels that keep the unit in which they were logged.
    log = Log.model_construct(path=file.name, columns={name: name for name in _COLUMNS})
    reader = ChannelReader(open_table(file.path, file.name, ReadOptions.of(log)), log)
    readings, references = _numbers(reader)
    stated = (unit.text if (unit := reader.bindings[name].unit) else "" for name in _COLUMNS)
    of_reading, of_reference = (text if is_unit(text) else "" for text in stated)
    name, degree = quoted(source.name), settings.degree
    if of_reference and not same_unit(of_reference, settings.unit):
        raise InputError(
            f"{file.name}: its reference is in {of_reference}, but the unit of the calibration "
            f"{name} is {quoted(settings.unit)}."
        )
    if (count := len(np.unique(readings))) <= degree:
        raise InputError(
            f"{file.name}: too few points for the calibration {name}. It has {count} different "
            f"reading{'s' * (count != 1)}; a fit of degree {degree} needs {degree + 1}, and one "
            "more to show its residual."
        )
    if not np.ptp(references):
        raise InputError(f"{file.name}: every reference of the calibration {name} is the same.")
    return Fit(source.name, file.name, readings, references, degree, settings.unit, of_reading)


def _numbers(reader: ChannelReader) -> tuple[Array, Array]:
    """No row is left out: a calibration with a hole in it is for its maker to mend."""
    name, parts = reader.table.name, []
    with closing(reader.rows(with_others=False)) as rows:
        for part, _ in rows:
            parts.append(part)
            if sum(map(len, parts)) > _MOST_ROWS:
                raise InputError(f"{name}: it has over {_MOST_ROWS:,} rows, a calibration's limit.")
    table = pa.concat_tables(parts)
    values = np.array([table[column].to_numpy() for column in _COLUMNS])
    is_number = np.abs(values) < _OVERLOAD
    if (faulty := ~is_number.all(axis=0) | table["defect"].is_valid().to_numpy()).any():
        row = int(faulty.argmax())
        lacking = f"it has no {_COLUMNS[is_number[:, row].argmin()]}"
        cause = table["defect"][row].as_py() or lacking
        raise InputError(f"{name}, line {table['source_line'][row]}: {cause.rstrip('.')}.")
    if doubts := [found.message for found in reader.table.findings if found.kind == "warning"]:
        raise InputError(*doubts)
    return values[0], values[1]
