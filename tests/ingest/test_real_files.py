"""Public files from other people's rigs, with the results that their sources give."""

import numpy as np
import pandas as pd
import pytest

from hydrocore.ingest import ingest_log
from hydrocore.inputs import find_inputs
from tests.ingest.logs import ingest, read, refusal, warnings_of
from tests.paths import real_data

HARVESTER = {"time": "Time (sec)", "speed": "Speed (RPM)", "discharge": "Flow Rate (GPM)"}
HARVESTER |= {"differential_pressure": "DP (psi)", "torque": "torque (mNm)"}


def readings_of(campaign):
    inputs = find_inputs(real_data(campaign))
    return ingest_log(inputs.files[0], inputs.campaign.logs[0], None).tables["readings"]


@pytest.mark.parametrize(
    ("campaign", "rows", "defective_lines"),
    [
        ("liszka", 65, []),
        ("almeria", 13, []),
        ("bulb-137kw", 10, [4]),
        ("zz680", 11_293, []),
        ("pump-turbine", 21 * 151, []),
    ],
)
def test_campaigns(campaign, rows, defective_lines):
    readings = readings_of(campaign)
    assert len(readings) == rows
    assert list(readings["source_line"][readings["defect"].notna()]) == defective_lines


def test_the_steady_points_that_the_author_of_the_pico_rig_picked_are_found():
    picked = pd.read_csv(real_data("pico-rig/2020_08_04_e_SS.csv"))
    found = readings_of("pico-rig")
    near = np.abs(found["time"].to_numpy() - picked[["t (sec)"]].to_numpy()) <= 20
    alike = np.abs(found["speed"].to_numpy() / picked[["w (RPM)"]].to_numpy() - 1) <= 0.01
    assert (near & alike).any(axis=1).mean() >= 0.9
    assert len(found) < 2 * len(picked)


@pytest.mark.parametrize(
    ("name", "column", "rows", "first", "second_time"),
    [
        ("lvm/short.lvm", "Excitation (Trigger)", 10, 0.914018, 3.90625e-5),
        ("lvm/short_new_line_end.lvm", "Response (Trigger)", 10, 1.204792, 3.90625e-5),
        ("lvm/multi_time_column.lvm", "Acceleration", 3, 0.532608, 1.953125e-5),
        ("lvm/no_decimal_separator.lvm", "az", 4, 0.021503, 0.00025),
        ("lvm/with_comments.lvm", "Pressão ABS. (MPa)", 9, 1.833787, 0.328878),
        ("lvm/with_empty_fields.lvm", "Dev0/Ai0 1", 7, -0.011923, 0.001),
        ("lvm/long_single_header_multi_ch.lvm", "m_2", 16_384, 0.24444, 0.000977),
    ],
)
def test_lvm(tmp_path, name, column, rows, first, second_time):
    readings = read(tmp_path, real_data(f"formats/{name}"), {"opening": column})
    assert (len(readings), readings["opening"][0], readings["time"][1]) == (
        rows,
        first,
        second_time,
    )
    assert readings["opening"].notna().all()


@pytest.mark.parametrize(
    ("name", "column", "rows", "step"),
    [
        ("raw1", "Second Chan", 2000, 2e-5),
        ("big_endian", "Phase sweep", 3500, 0.001),
        ("raw_timestamps", "Untitled", 128, 0.001),
        ("Digital_Input", 1, 20_000, 0.0005),
    ],
)
def test_tdms(tmp_path, name, column, rows, step):
    results = ingest(tmp_path, real_data(f"formats/tdms/{name}.tdms"), {"opening": column})
    np.testing.assert_allclose(results.tables["readings"]["time"], np.arange(rows) * step)
    assert warnings_of(results) == []


def other(name):
    return real_data(f"formats/other/{name}")


def test_an_xlsx_named_xls(tmp_path):
    readings = read(tmp_path, other("PAT_30Hz_P1.XLS"), {"time": "Time Elapsed", "speed": "RPM"})
    assert (len(readings), readings["speed"][0], readings["time"][1]) == (663, -802, 0.1)


def test_semicolons_with_decimal_points_and_efficiency_in_per_cent(tmp_path):
    columns = {"head": {"column": "hl", "unit": "m"}, "efficiency": "rend"}
    readings = read(tmp_path, other("colina_1.csv"), columns)
    assert (readings["head"][0], readings["efficiency"][0]) == (42.1797952902345, 0.76)


def test_padded_headers_and_a_time_before_its_date(tmp_path):
    columns = {"time": "Time", "speed": "RT01 (RPM)", "water_temperature": "TT01 (C)"}
    readings = read(tmp_path, other("13 s1200 cav50 pompsystem"), columns)
    assert (readings["speed"][0], readings["time"][2]) == (1216.33785, 2)


def test_empty_trailing_columns(tmp_path):
    readings = read(tmp_path, other("Mogu_Ns_114_rpm_extended_dataset.csv"), {"efficiency": 4})
    assert (len(readings), round(readings["efficiency"].max(), 3)) == (18, 0.869)


def test_a_clock_that_restarts(tmp_path):
    results = ingest(tmp_path, other("2019_01_15_a.csv"), HARVESTER, layout="samples")
    assert "clock_restarts" in warnings_of(results)
    assert results.tables["readings"]["time"].is_monotonic_increasing


def test_standstill_and_a_stuck_torque_sensor(tmp_path):
    results = ingest(tmp_path, other("2020_02_21_a.csv"), HARVESTER, layout="samples")
    readings = results.tables["readings"]
    assert results.facts["log"]["samples_at_standstill"] > 0
    assert (readings["speed"] > 100).all()
    assert readings["stuck_channels"].str.contains("torque").all()


@pytest.mark.parametrize("names", [("G/V Degree", "Discharge"), ("a", "b")])
def test_transposed_blocks_are_refused(tmp_path, names):
    columns = dict(zip(("opening", "discharge"), names, strict=True))
    assert "not a table" in refusal(tmp_path, other("137-kw.xls"), columns)
