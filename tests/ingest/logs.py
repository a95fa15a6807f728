"""A small made-up log, and ways to read it."""

import numpy as np
import pytest

from hydrocore.campaign.logs import Log
from hydrocore.errors import InputError
from hydrocore.ingest import ingest_log
from hydrocore.inputs import InputFile

HEADER = ["Point", "n [rpm]", "Q [l/s]", "H [m]", "T [Nm]"]
ROWS = [
    ["P1", "950.5", "87.20", "5.012", "33.410"],
    ["P2", "1002.0", "92.75", "4.987", "35.020"],
    ["P3", "1100.5", "101.30", "5.004", "34.955"],
    ["P4", "1234.0", "110.05", "4.990", "31.100"],
]
COLUMNS = dict(zip(("point", "speed", "discharge", "head", "torque"), HEADER, strict=True))
TRUTH = {
    "speed": [950.5, 1002.0, 1100.5, 1234.0],
    "discharge": [0.0872, 0.09275, 0.1013, 0.11005],
    "head": [5.012, 4.987, 5.004, 4.99],
    "torque": [33.41, 35.02, 34.955, 31.1],
}


def text(rows=(HEADER, *ROWS), separator=",", end="\n"):
    return "".join(separator.join(row) + end for row in rows)


def with_cells(change, rows=ROWS):
    """The table, with `change` applied to each number."""
    return [HEADER, *([label, *map(change, cells)] for label, *cells in rows)]


def with_cell(row, column, cell):
    rows = [list(cells) for cells in ROWS]
    rows[row][column] = cell
    return [HEADER, *rows]


def ingest(folder, content, columns=COLUMNS, destination=None, **settings):
    """Ingest bytes, text or a file. The copy has no extension, as an archived one has none."""
    path = content
    if isinstance(content, str | bytes):
        path = folder / "log"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
    log = Log(path="rig.csv", columns=columns, **settings)
    return ingest_log(InputFile("log", log.path, path), log, destination)


def read(*arguments, **settings):
    return ingest(*arguments, **settings).tables["readings"]


def refusal(*arguments, **settings):
    with pytest.raises(InputError) as caught:
        ingest(*arguments, **settings)
    return str(caught.value)


def warnings_of(results):
    return [finding.code for finding in results.warnings]


def assert_true_points(readings, rows=slice(None)):
    assert readings["defect"].isna().all()
    assert list(readings["point"]) == np.array(["P1", "P2", "P3", "P4"])[rows].tolist()
    for channel, values in TRUTH.items():
        np.testing.assert_allclose(readings[channel], np.array(values)[rows], rtol=1e-12)
