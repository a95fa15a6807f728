import errno
import json
import shutil
import signal
from contextlib import suppress

import pytest
from hydrocore.flows.batch import publish_here
from hydrocore.flows.campaign import publish_campaign
from hydrocore.flows.dispatch import as_task
from hydrocore.flows.records import wait_until_recorded
from prefect import task_engine

from hydrocore import ingest
from hydrocore.errors import InputError, ValidationFailedError
from hydrocore.interrupts import noting
from hydrocore.pipeline import stages
from hydrocore.report import page
from tests.campaigns import add_log, curve, reading, write_campaign
from tests.commands import records


@pytest.fixture
def reads(monkeypatch):
    """The names of the logs that are ingested, and the errors to raise first."""
    names, errors, real = [], [], ingest.ingest_log

    def watched(file, *others):
        names.append(file.name)
        if errors:
            raise errors.pop()
        return real(file, *others)

    monkeypatch.setattr(ingest, "ingest_log", watched)
    monkeypatch.setattr(as_task(stages.ingest_log), "retry_delay_seconds", 0)
    return names, errors


def test_only_what_changed_is_done_again(api, tmp_path, reads):
    folder, store = write_campaign(tmp_path / "kaplan"), tmp_path / "store"
    assert publish_campaign(folder, store).dataset.version == 1

    moved = shutil.copytree(folder, tmp_path / "elsewhere" / "kaplan")
    assert not publish_campaign(moved, store).is_new

    add_log(folder, "more.csv", [reading(0.8, point="Q1")])
    assert len(publish_campaign(folder, store).dataset["model_points"]) == 13

    write_campaign(folder, step_up={"method": "ackeret"})
    dataset = publish_campaign(folder, store).dataset
    assert (dataset.version, dataset.facts["step_up"]["method"]) == (3, "ackeret")
    assert reads[0] == ["rig.csv", "more.csv"]


def test_a_changed_calibration_reads_the_log_again(api, tmp_path):
    folder, store = write_campaign(tmp_path / "kaplan"), tmp_path / "store"
    publish_campaign(folder, store)
    write_campaign(folder, log={"columns": {"torque": {"column": "T [Nm]", "gain": 0.99}}})
    points = publish_campaign(folder, store).dataset["model_points"]
    assert points["efficiency"].max() == pytest.approx(0.92 * 0.99, abs=1e-6)


def test_a_passing_io_error_is_retried(api, tmp_path, reads):
    names, errors = reads
    errors += [OSError(errno.EIO, "Input/output error"), OSError(errno.ESTALE, "Stale file")]
    assert publish_campaign(write_campaign(tmp_path / "kaplan"), tmp_path / "store").is_new
    assert names == ["rig.csv"] * 3


def ctrl_c(*_, **__):
    signal.raise_signal(signal.SIGINT)


def ctrl_c_dropped(*_):
    with suppress(KeyboardInterrupt):
        ctrl_c()
    return {}


def ctrl_c_wrapped(*_):
    try:
        ctrl_c()
    except KeyboardInterrupt as error:
        raise ImportError("initialization failed") from error


@pytest.mark.parametrize(
    ("module", "function", "interrupt"),
    [
        (task_engine, "_create_task_run_locally", ctrl_c),  # Prefect then raises a ValueError
        (ingest, "ingest_log", ctrl_c_wrapped),
        (stages, "_parquet_key", ctrl_c_dropped),
        (page, "listing", ctrl_c_wrapped),
    ],
)
def test_an_interrupted_run_is_crashed_wherever_the_signal_falls(
    api, tmp_path, monkeypatch, module, function, interrupt
):
    monkeypatch.setattr(module, function, interrupt)
    with pytest.raises(KeyboardInterrupt), noting([signal.SIGINT]):
        publish_here(write_campaign(tmp_path / f"in{function}"), None, tmp_path / "store", None)
        pytest.fail("The next campaign would be run.")
    (run,) = records(api, "flow_runs", flow_runs={"name": {"any_": [f"in{function}"]}})
    assert run["state_type"] == "CRASHED"
    assert not (tmp_path / "store" / "datasets").exists()


def test_bad_input_is_not_retried_and_all_logs_are_reported(api, tmp_path, reads):
    folder = write_campaign(tmp_path / "kaplan")
    for name in ("a.csv", "b.csv"):
        (folder / name).write_text("x,y\n1,2\n")
    with pytest.raises(InputError, match=r"(?s)a\.csv.*b\.csv"):
        publish_campaign(folder, tmp_path / "store")
    assert reads[0] == ["a.csv", "b.csv", "rig.csv"]
    assert not (tmp_path / "store").exists()


def test_failed_validation_publishes_nothing_and_keeps_its_findings(api, tmp_path):
    rows = [*curve(3), reading(1.5, point="```<b>")]
    folder, store = write_campaign(tmp_path / "Schöne Aussicht", rows), tmp_path / "store"
    with pytest.raises(ValidationFailedError, match="1 of 4 points"):
        publish_campaign(folder, store)
    assert not (store / "datasets").exists()
    (kept,) = store.glob("failed/*/*/validation.json")
    assert not json.loads(kept.read_text())["success"]

    wait_until_recorded()
    (run,) = records(api, "flow_runs", flow_runs={"name": {"any_": ["Schöne Aussicht"]}})
    named = {"flow_run_id": {"any_": [run["id"]]}, "key": {"exists_": True}}
    artifacts = records(api, "artifacts", artifacts=named)
    assert run["state_type"] == "FAILED"
    assert {artifact["type"] for artifact in artifacts} == {"markdown", "table"}
    assert all("the efficiency is 1.5" in artifact["data"] for artifact in artifacts)
