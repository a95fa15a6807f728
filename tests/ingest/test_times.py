import re
from datetime import datetime, timedelta
from functools import partial

import pytest

from tests.ingest.logs import read, refusal

START = datetime(2025, 3, 13, 23, 58)
SECONDS = [0, 60, 180, 13 * 3600]


def field(seconds, directive):
    return (START + timedelta(seconds=seconds)).strftime(directive[0])


def times(folder, cells, **settings):
    content = "Time;x\n" + "".join(f"{cell};1.5\n" for cell in cells)
    return read(folder, content, {"time": "Time"}, **settings)


@pytest.mark.parametrize(
    "form",
    [
        "%Y-%m-%d %H:%M:%S",
        "%Y-%m-%dT%H:%M:%S.%fZ",
        "%Y-%m-%dT%H:%M:%S+01:00",
        "%Y/%m/%d %H:%M",
        "%d.%m.%Y %H:%M:%S,%f",
        "%d.%m.%y %H:%M",
        "%d/%m/%Y %H:%M:%S",
        "%m/%d/%Y %I:%M:%S %p",
        "%d-%b-%Y %H:%M:%S",
        "%a %b %d %H:%M:%S %Y",
        "%B %d, %Y %I:%M %p",
        "%H:%M:%S %d-%m-%Y",
        "%Y年%m月%d日 %H:%M:%S",
        "%Y%m%d_%H:%M:%S",
        "%Y%m%dT%H%M%S",
        "%d.%m.%Y %H.%M.%S",
        "%H:%M:%S",
        "%I:%M %p",
    ],
)
def test_spellings_give_seconds_from_the_start(tmp_path, form):
    # Field by field, as strftime on Windows takes only the letters of the system's code page.
    cells = [re.sub("%.", partial(field, seconds), form) for seconds in SECONDS]
    assert list(times(tmp_path, cells)["time"]) == SECONDS


def test_a_change_of_time_zone_is_no_jump(tmp_path):
    cells = ["2025-03-30T01:59:59+01:00", "2025-03-30T03:00:01+02:00"]
    assert list(times(tmp_path, cells)["time"]) == [0, 2]


def test_stopwatches(tmp_path):
    assert list(times(tmp_path, ["00:00:05.25", "00:01:00"])["time"]) == [5.25, 60]
    assert list(times(tmp_path, ["59:59.5", "00:00.5"])["time"]) == [3599.5, 3600.5]


def test_the_order_of_day_and_month_is_asked_for_only_where_it_matters(tmp_path):
    assert list(times(tmp_path, ["03/04/2025 10:00", "03/04/2025 10:01"])["time"]) == [0, 60]
    cells = ["03/04/2025 10:00", "04/04/2025 10:00"]
    assert "date_order" in refusal(tmp_path, f"Time;x\n{cells[0]};1\n{cells[1]};1\n", {"time": 1})
    assert times(tmp_path, cells, date_order="dmy")["time"][1] == 86400
    assert times(tmp_path, cells, date_order="mdy")["time"][1] == 31 * 86400


def test_an_impossible_date_is_a_defect(tmp_path):
    readings = times(tmp_path, ["2025-02-28 10:00", "2025-02-30 10:00", "2025-03-01 10:00"])
    assert "is not a date or time" in readings["defect"][1]
    assert readings["time"][2] == 86400
