"""From a log as the laboratory wrote it to one row of readings for each point."""

import json
import re
from collections.abc import Callable
from pathlib import Path

import pandas as pd

from hydrocore.campaign.logs import LABEL_CHANNELS, Log
from hydrocore.errors import InputError
from hydrocore.inputs import InputFile
from hydrocore.results import Results

_FACTORS = {"l/s": 1e-3, "mm": 1e-3, "mn·m": 1e-3, "kw": 1e3, "kgf*m": 9.80665, "%": 0.01}
_FACTORS |= {"kpa": 1e3, "bar": 1e5, "hpa": 100, "mbar": 100, "m3/h": 1 / 3600}


def check_log(file: InputFile, log: Log) -> None:
    ingest_log(file, log, None)


def ingest_log(
    file: InputFile,
    log: Log,
    destination: Path | None,
    progress: Callable[[float], None] | None = None,
) -> Results:
    if file.path.read_bytes().startswith(b"PK"):
        raw = pd.read_excel(file.path, sheet_name=log.sheet or 0, engine="calamine")
    else:
        german = b";" in file.path.read_bytes()[:200]
        raw = pd.read_csv(file.path, sep=";" if german else ",", decimal="," if german else ".")
    readings = pd.DataFrame({"source_line": raw.index + 2})
    readings["defect"] = pd.Series(None, index=raw.index, dtype="str")
    for channel, source in log.sources.items():
        if source.column is not None and source.column not in raw:
            raise InputError(f'{file.name}: there is no column "{source.column}".')
        values = raw[source.column] if source.column else pd.Series(source.value, raw.index)
        if channel in LABEL_CHANNELS:
            readings[channel] = values.astype("str")
            continue
        stated = re.search(r"[\[(](.*)[\])]", str(source.column))
        unit = source.unit or (stated[1] if stated else "")
        factor = 1 if channel == "opening" else _FACTORS.get(unit.lower(), 1)
        readings[channel] = (values * source.gain + source.offset) * factor
    facts = {"log": {"rows": len(raw), "opening_unit": None}}
    if destination:
        readings.to_parquet(destination / "readings.parquet")
        (destination / "ingested.json").write_text(json.dumps(facts))
    return Results({"readings": readings}, facts=facts)


def load_ingested(directory: Path) -> Results:
    facts = json.loads((directory / "ingested.json").read_text())
    return Results({"readings": pd.read_parquet(directory / "readings.parquet")}, facts=facts)
