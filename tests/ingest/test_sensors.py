"""Pressure sensors in logs of every format and shape."""

import numpy as np
import pandas as pd
import pytest

from hydrocore.campaign.logs import Log
from hydrocore.ingest import ingest_log, load_ingested, parquet_form
from hydrocore.inputs import InputFile
from tests.ingest import writers
from tests.ingest.logs import ingest, refusal
from tests.kinds.pulsation.rig import COLUMNS, clock, joined, noise, point, sine

CONE = {"cone": "p3 [kPa]"}
UNLABELLED = {name: header for name, header in COLUMNS.items() if name != "point"}
TIME = clock(2, 200)
TWO = joined(
    [point("A", sine(TIME, 11.3), TIME), point("B", sine(TIME, 17.9, 500), TIME, discharge=0.5)]
)
LINES = [(11.3, 2000), (17.9, 500)]


def read(folder, log, columns=COLUMNS, pulsation=CONE, **settings):
    content = log.to_csv(index=False) if isinstance(log, pd.DataFrame) else log
    return ingest(folder, content, columns, layout="samples", pulsation=pulsation, **settings)


def assert_lines(results, expected, sensor="cone"):
    spectra = results.tables["spectra"].query("sensor == @sensor")
    tops = spectra.loc[spectra.groupby("row")["amplitude_pa"].idxmax()]
    np.testing.assert_allclose(tops[["frequency_hz", "amplitude_pa"]], expected, rtol=0.01)


@pytest.mark.parametrize("write", writers.FORMATS)
def test_every_format(write, tmp_path):
    rows = [list(TWO.columns), *TWO.round(6).astype(object).to_numpy().tolist()]
    names = {channel: header.split(" [")[0] for channel, header in COLUMNS.items()}
    assert_lines(read(tmp_path, write(rows), names, {"cone": "p3"}), LINES)


def test_points_by_windows_leave_out_what_lies_between(tmp_path):
    log = TWO.copy()
    log.loc[log["t [s]"].between(1.8, 2.2), "p3 [kPa]"] += 80
    results = read(tmp_path, log, UNLABELLED, steady={"windows": [[0, 1.7], [2.3, 4]]})
    assert_lines(results, LINES)
    assert list(results.tables["signals"]["peak_to_peak_pa"]) == pytest.approx([3996, 999], 0.01)


def test_sensors_change_neither_the_steady_search_nor_the_means(tmp_path):
    time = clock(12, 200)
    log = joined(point("", sine(time, f, a), time, discharge=1 / f) for f, a in LINES)
    log["H [m]"] += noise(log, 0.01)
    results = read(tmp_path, log, UNLABELLED)
    assert_lines(results, LINES)
    assert results.tables["readings"].equals(read(tmp_path, log, UNLABELLED, {}).tables["readings"])


def test_a_file_of_one_point_needs_only_the_sensor(tmp_path):
    stated = {"speed": (900, "rpm"), "discharge": (0.4, "m3/s"), "head": (20, "m")}
    columns = {name: {"value": value, "unit": unit} for name, (value, unit) in stated.items()}
    results = read(tmp_path, point()[["p3 [kPa]"]], columns, sample_rate_hz=500)
    assert_lines(results, [(4.37, 2000)])
    assert results.tables["signals"]["samples"].item() == 3000


def test_a_point_may_span_groups_of_rows_and_come_back(tmp_path, monkeypatch):
    monkeypatch.setattr(parquet_form, "_GROUP_CELLS", 1)
    monkeypatch.setattr("hydrocore.ingest.readers.parquet.CHUNK_ROWS", 150)
    assert_lines(read(tmp_path, TWO.to_parquet()), LINES)
    in_turns = pd.concat([TWO[:400], TWO[400:].assign(**{"t [s]": TIME})]).sort_values(
        "t [s]", kind="stable"
    )
    assert_lines(read(tmp_path, in_turns.to_parquet(index=False)), LINES)


def _waveform(name, values, unit, rate):
    return name, values, {"unit_string": unit, "wf_increment": 1 / rate, "wf_start_offset": 0.0}


@pytest.mark.parametrize("rate", [1200, 1000, 2000])
def test_a_slower_sensor_keeps_its_own_samples_in_tdms(rate, tmp_path):
    slow = [("n", 900, "rpm"), ("Q", 0.4, "m3/s"), ("H", 20, "m")]
    content = writers.tdms_of(
        [
            _waveform("fast", sine(clock(4, 2400), 700.3), "Pa", 2400),
            _waveform("p3", sine(clock(4, rate), 351.7), "Pa", rate),
            *(_waveform(name, np.full(40, float(value)), unit, 10) for name, value, unit in slow),
        ]
    )
    columns = {"speed": "n", "discharge": "Q", "head": "H"}
    results = read(tmp_path, content, columns, {"cone": "p3", "fast": "fast"})
    assert_lines(results, [(351.7, 2000)])
    assert_lines(results, [(700.3, 2000)], "fast")
    signals = results.tables["signals"]
    assert list(signals["rate_hz"]) == pytest.approx([rate, 2400], rel=1e-3)
    assert signals["uneven_share"].max() < 0.002


def test_sensors_in_files_of_their_own_beside_a_slow_log(tmp_path):
    slow = joined(point(label, time=clock(3, 5)) for label in "AB").assign(**{"t [s]": clock(6, 5)})
    slow.drop(columns="p3 [kPa]").to_csv(tmp_path / "slow.csv", index=False)
    sensors, files = {}, []
    for name, rate in (("cone", 300), ("fast", 500)):
        time = clock(6, rate)
        wave = np.where(time < 3, sine(time, 91.3), sine(time, 17.9, 500))
        pd.DataFrame({"t [s]": time, "p [Pa]": wave}).to_csv(tmp_path / name, index=False)
        sensors[name] = {"file": name, "column": "p [Pa]"}
        files.append(InputFile("table", name, tmp_path / name))
    log = Log(path="slow.csv", layout="samples", columns=COLUMNS, pulsation=sensors)
    file = InputFile("log", log.path, tmp_path / log.path, channel_files=tuple(files))
    results = ingest_log(file, log, None)
    for name in sensors:
        assert_lines(results, [(91.3, 2000), (17.9, 500)], name)
    assert results.tables["signals"]["uneven_share"].max() < 0.002


def test_spikes_are_kept_but_overloads_and_codes_are_not(tmp_path):
    time = clock()
    pressure = noise(time, 10)
    pressure[::40] += 30_000 + noise(time[::40], 100)
    log = point(pressure=pressure)
    log.loc[[7, 9], "p3 [kPa]"] = [9.9e37, -9999]
    results = read(tmp_path, log)
    signal = results.tables["signals"].iloc[0]
    assert signal["rms_pa"] == pytest.approx(np.delete(pressure, [7, 9]).std(), rel=1e-3)
    assert signal["peak_to_peak_pa"] > 29_000
    assert "lines 9, 11" in results.warnings[0].message


@pytest.mark.parametrize("name", ["speed", "a.b", "Saugrohr ü <b>$x$", '"; --', "1"])
def test_a_name_may_be_any_text_and_the_tables_are_kept(name, tmp_path):
    (kept := tmp_path / "kept").mkdir()
    sensors = {name: {"column": 6, "unit": "kPa", "gain": -2.0, "offset": 40.0}, "a": "p3"}
    results = read(tmp_path, TWO, pulsation=sensors, destination=kept)
    assert_lines(results, np.array(LINES) * [1, 2], name)
    for table, frame in load_ingested(kept).tables.items():
        pd.testing.assert_frame_equal(frame, results.tables[table])
    assert len(results.tables) == 3


@pytest.mark.parametrize(
    ("log", "columns", "words"),
    [
        (TWO.rename(columns={"p3 [kPa]": "p3"}), COLUMNS, 'as in cone = { column = "p3", unit'),
        (TWO.rename(columns={"p3 [kPa]": "p3 [V]"}), COLUMNS, 'calibration = "…"'),
        (TWO.rename(columns={"p3 [kPa]": "p4"}), COLUMNS, 'no column "p3" for pulsation.cone'),
        (TWO, {name: h for name, h in COLUMNS.items() if name != "time"}, "needs a clock"),
    ],
)
def test_refusals(log, columns, words, tmp_path):
    settings = {"layout": "samples", "pulsation": {"cone": "p3"}}
    assert words in refusal(tmp_path, log.to_csv(index=False), columns, **settings)
