"""From samples to points."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from hydrocore.campaign.logs import Log
from hydrocore.errors import InputError
from hydrocore.ingest import ingest_log, parquet_form
from hydrocore.ingest.readers import parquet
from hydrocore.ingest.samples import windows
from hydrocore.inputs import InputFile
from tests.ingest.logs import ingest, warnings_of
from tests.ingest.rig import COLUMNS, average, points, staircase, wandering

LABELLED = COLUMNS | {"point": "Point"}


def assert_found(readings, speeds, within=0.001):
    assert list(readings["speed"]) == pytest.approx(list(speeds), rel=within)


@pytest.mark.parametrize(
    "recording",
    [
        {},
        {"noise": 0},
        {"noise": 0.0001},
        {"noise": 0.01},
        {"ramp": 0},
        {"step": 0.008},
        {"rate": 1, "hold": 15, "ramp": 3, "noise": 0.001},
        {"rate": 1000, "hold": 2, "ramp": 0.5},
        {"ramp": 60},
        {"ramp": 100, "hold": 100, "step": 0.02},
        {"shape": "settling", "ramp": 20},
        {"shape": "ringing", "ramp": 20},
        {"shape": "ringing", "ramp": 20, "step": 0.02},
        {"shape": "ringing", "ramp": 30, "step": 0.03, "noise": 0.001},
        {"memory_s": 1.0},
    ],
    ids=str,
)
def test_each_hold_is_found_once(tmp_path, recording):
    samples, speeds = staircase(**recording)
    readings = points(tmp_path, samples)
    assert_found(readings, speeds, 0.002)
    assert (
        readings["window_end_s"] - readings["window_start_s"] > 0.7 * recording.get("hold", 30)
    ).all()


def pulsating(samples):
    samples["H [m]"] *= 1 + 0.01 * np.sin(2.3 * samples["t [s]"])


def coarse(samples):
    samples["Q [m3/s]"] = (samples["Q [m3/s]"] / 0.004).round() * 0.004


def slowly_updated(samples):
    samples["Q [m3/s]"] = samples["Q [m3/s]"].to_numpy()[samples.index // 10 * 10]


def spiky(samples):
    samples.loc[37::83, "n [rpm]"] *= 1.5
    samples.loc[11::97, "T [Nm]"] = 0.0


def rough_at_one_point(samples):
    samples.loc[760:1139, "H [m]"] += np.random.default_rng(2).normal(0, 0.15, 380)


def with_blanks(samples):
    samples.loc[::7, "n [rpm]"] = np.nan


def uneven(samples):
    samples["t [s]"] = np.cumsum(np.random.default_rng(3).uniform(0.01, 0.3, len(samples)))


def stamped_in_whole_seconds(samples):
    samples["t [s]"] //= 1


@pytest.mark.parametrize(
    "fault",
    [
        pulsating,
        coarse,
        slowly_updated,
        spiky,
        rough_at_one_point,
        with_blanks,
        uneven,
        stamped_in_whole_seconds,
    ],
)
def test_faults_of_a_recording_do_not_change_the_points(tmp_path, fault):
    samples, speeds = staircase()
    fault(samples)
    assert_found(points(tmp_path, samples), speeds)


def test_transients_and_standstill_are_left_out_and_counted(tmp_path):
    samples, speeds = staircase(noise=0.0002)
    rest = pd.DataFrame(0.0, range(5000), samples.columns).assign(
        **{"t [s]": np.arange(-5000, 0) / 10}
    )
    results = average(tmp_path, pd.concat([rest, samples]))
    assert_found(results.tables["readings"], speeds)
    facts = results.facts["log"]
    assert facts["samples_at_standstill"] == 5000
    assert facts["samples_in_transients"] == pytest.approx(6 * 80, abs=15)
    assert facts["samples_averaged"] == results.tables["readings"]["samples"].sum()
    assert len(points(tmp_path, pd.concat([rest, samples]), steady={"keep_standstill": True})) == 7


def test_a_ramp_alone_gives_no_point(tmp_path):
    with pytest.raises(InputError, match="no steady stretch was found"):
        points(tmp_path, staircase(hold=0, ramp=50)[0])


def test_a_clock_that_restarts_runs_on(tmp_path):
    samples, speeds = staircase()
    samples.loc[1140:, "t [s]"] -= 114
    results = average(tmp_path, samples)
    assert_found(results.tables["readings"], speeds)
    assert list(results.tables["readings"]["time"]) == pytest.approx(
        23 + 38 * np.arange(6), abs=1.5
    )
    assert warnings_of(results) == ["clock_restarts"]


@pytest.mark.parametrize(("row", "warnings"), [(380, []), (400, ["time_gaps"])])
def test_a_pause_between_labelled_points_is_no_gap(tmp_path, row, warnings):
    samples, _ = staircase(ramp=0, hold=38)
    samples["label"] = (samples.index // 380).astype(str)
    samples.loc[row:, "t [s]"] += 600
    assert warnings_of(average(tmp_path, samples, COLUMNS | {"point": "label"})) == warnings


def test_no_window_spans_a_gap(tmp_path):
    samples, speeds = staircase()
    samples.loc[230:, "t [s]"] += 600
    results = average(tmp_path, samples)
    assert_found(results.tables["readings"], [speeds[0], *speeds])
    assert warnings_of(results) == ["time_gaps"]
    assert_found(points(tmp_path, samples, steady={"max_gap_s": 1000.0}), speeds)


def test_settings_override_the_search(tmp_path):
    samples, speeds = staircase()
    stated = points(tmp_path, samples, steady={"windows": [[10.0, 20.0], [50.0, 70.0]]})
    assert list(stated["samples"]) == [101, 201]
    assert list(stated["time"]) == [15, 60]
    assert len(points(tmp_path, samples, steady={"channels": ["head"]})) == 1
    assert (
        len(
            points(tmp_path, samples, steady={"channels": ["speed"], "tolerance": {"speed": 500.0}})
        )
        == 1
    )
    assert_found(points(tmp_path, samples, steady={"tolerance": {"speed": 8.0}}), speeds)
    assert_found(points(tmp_path, samples[:2100], steady={"min_duration_s": 20.0}), speeds[:5])
    with pytest.raises(InputError, match="no samples in steady"):
        points(tmp_path, samples, steady={"windows": [[900.0, 950.0]]})


def test_a_log_without_a_time_column(tmp_path):
    samples, speeds = staircase()
    columns = {name: header for name, header in COLUMNS.items() if name != "time"}
    untimed = points(tmp_path, samples, columns)
    assert_found(untimed, speeds)
    assert untimed["time"].isna().all()
    assert points(tmp_path, samples, columns, sample_rate_hz=10.0)["time"][1] == pytest.approx(
        61, abs=1
    )


def labelled(**recording):
    samples, _ = staircase(**recording)
    point, within = np.divmod(samples["t [s]"], 38)
    return samples.assign(Point=point.map("P{:.0f}".format).where(within >= 8))


def test_statistics_by_label_equal_those_of_pandas_and_scipy(tmp_path):
    samples = labelled()
    readings = points(tmp_path, samples, LABELLED)
    for (label, group), point in zip(samples.groupby("Point"), readings.itertuples(), strict=True):
        time, torque = group["t [s]"], group["T [Nm]"]
        assert (point.point, point.samples, point.source_line) == (label, 300, group.index[0] + 1)
        assert point.time == pytest.approx((time.min() + time.max()) / 2)
        assert point.torque == pytest.approx(torque.mean(), rel=1e-12)
        assert point.torque_scatter == pytest.approx(torque.std() / torque.mean())
        drift = stats.linregress(time, torque).slope * np.ptp(time)
        assert point.torque_drift == pytest.approx(drift / torque.mean())
        half_width = stats.t.ppf(0.975, 299) * stats.sem(torque)
        assert point.torque_random == pytest.approx(half_width / torque.mean(), rel=0.002)
    assert readings["stuck_channels"].isna().all()
    assert not readings[["dropout_share", "spike_share", "drift_share"]].any(axis=None)


def test_samples_that_resemble_their_neighbours_count_for_less(tmp_path):
    readings = points(tmp_path, labelled(memory_s=0.5), LABELLED)
    alike = np.exp(-0.2)
    expected = 1.96 * 0.002 * ((1 + alike) / (1 - alike) / 300) ** 0.5
    assert readings["speed_random"].mean() == pytest.approx(expected, rel=0.2)


def test_labels_that_return_and_labels_in_any_order(tmp_path):
    samples = labelled()
    expected = points(tmp_path, samples, LABELLED)
    shuffled = points(tmp_path, samples.sample(frac=1, random_state=0), LABELLED).sort_values(
        "point"
    )
    assert list(shuffled["speed"]) == pytest.approx(list(expected["speed"]), rel=1e-12)
    assert list(shuffled["time"]) == pytest.approx(list(expected["time"]))
    results = average(tmp_path, samples.replace({"Point": {"P4": "P0"}}), LABELLED)
    assert list(results.tables["readings"]["speed"]) == list(expected["speed"])
    assert warnings_of(results) == ["label_returns"]


def test_the_start_of_a_label_and_a_label_for_transients_can_be_left_out(tmp_path):
    samples = labelled()
    expected = list(points(tmp_path, samples, LABELLED)["speed"])
    settled = points(tmp_path, samples.bfill(), LABELLED, steady={"settle_s": 7.95})
    marked = points(tmp_path, samples.fillna("0"), LABELLED, steady={"ignore_labels": ["0"]})
    assert list(settled["speed"]) == list(marked["speed"]) == expected


def test_a_point_that_is_read_in_pieces_comes_out_the_same(tmp_path, monkeypatch):
    samples = labelled()
    whole = points(tmp_path, samples, LABELLED)
    monkeypatch.setattr(parquet, "CHUNK_ROWS", 170)
    monkeypatch.setattr(parquet_form, "_GROUP_CELLS", 1)
    monkeypatch.setattr(windows, "_SECTION_BLOCKS", 600)
    pd.testing.assert_frame_equal(points(tmp_path, samples, LABELLED), whole, rtol=0.01)
    assert_found(points(tmp_path, samples), whole["speed"])


def test_an_unreadable_sample_is_left_out_with_a_warning(tmp_path):
    content = "Point,n [rpm]\n" + "A,1000.5\n" * 3 + "A,10?0.5\n" + "A,1001.5\n" * 3
    results = ingest(tmp_path, content, {"point": "Point", "speed": "n"}, layout="samples")
    assert list(results.tables["readings"]["speed"]) == [1001]
    assert "line 5" in results.warnings[0].message


def test_samples_out_of_order_need_labels(tmp_path):
    with pytest.raises(InputError, match="not in the order of their times"):
        points(tmp_path, staircase()[0][::-1])


@pytest.mark.parametrize("columns", [COLUMNS, LABELLED])
def test_progress_rises_to_one(tmp_path, monkeypatch, columns):
    monkeypatch.setattr(parquet, "CHUNK_ROWS", 500)
    monkeypatch.setattr(parquet_form, "_GROUP_CELLS", 1)
    labelled().to_parquet(tmp_path / "samples")
    log, shares = Log(path="rig", layout="samples", columns=columns), []
    ingest_log(InputFile("log", "rig", tmp_path / "samples"), log, None, shares.append)
    assert shares == sorted(shares)
    assert shares[0] < 0.3 < shares[-1] == 1


@pytest.mark.parametrize(
    "recording",
    [
        {},
        {"rest_s": 1500},
        {"rms": 0.005},
        {"swing_s": 15},
        {"noise": 0.0005},
        {"holds": (200, 200, 200)},
        {"holds": (300, 300), "step": 0.01, "rms": 0.001},
    ],
    ids=str,
)
def test_a_hold_that_wanders_is_kept_whole(tmp_path, recording):
    for seed in range(3):
        samples, holds = wandering(seed, **recording)
        readings = points(tmp_path, samples).query("discharge > 0.1")
        np.testing.assert_allclose(readings[["window_start_s", "window_end_s"]], holds, atol=12)


def test_ringing_is_no_wandering(tmp_path):
    samples, speeds = staircase(shape="ringing", ramp=40, noise=0.0005)
    readings = points(tmp_path, samples)
    assert_found(readings, speeds)
    assert (readings["window_start_s"] % 70 > 15).all()


def test_a_hold_that_is_quiet_at_first_is_kept_whole(tmp_path):
    samples = wandering(0, rest_s=0.1, holds=(700,))[0][41:]
    samples.iloc[:300, 1:] = samples.iloc[300, 1:]
    assert list(points(tmp_path, samples)["samples"]) == [len(samples)]


def test_small_steps_to_and_fro_are_no_wandering(tmp_path):
    samples, _ = staircase(noise=0.0003, step=0, ramp=0)
    samples["n [rpm]"] *= 1 + 0.008 * (samples.index // 150 % 2)
    assert_found(points(tmp_path, samples), [1000, 1008] * 6)
