"""`hydrocore run`, as real processes."""

import json
import re
import select
import shutil
import signal
import socket
import sqlite3
import subprocess
import sys
import zipfile
from contextlib import closing

import pytest

from hydrocore import open_dataset, publish
from tests.campaigns import curve, reading, write_campaign
from tests.commands import (
    HYDROCORE,
    children_named,
    environment,
    hydrocore,
    is_alive,
    records,
    started,
    wait_for,
    write_foreign_settings,
)
from tests.paths import EXAMPLES, ROOT

posix_only = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")


@pytest.fixture
def unused_proxy():
    """Variables that name a proxy of our own. Local traffic or telemetry would arrive there."""
    with socket.create_server(("127.0.0.1", 0)) as listener:
        url = f"http://127.0.0.1:{listener.getsockname()[1]}"
        variables = {"HTTP_PROXY": url, "HTTPS_PROXY": url, "NO_PROXY": ""}
        variables["ALL_PROXY"] = url.replace("http", "socks5")
        yield variables | {name.lower(): value for name, value in variables.items()} | {"CI": ""}
        assert select.select([listener], [], [], 0)[0] == []


def query(home, statement):
    with closing(sqlite3.connect(home / "prefect.db")) as database:
        return database.execute(statement).fetchall()


def server_of(process):
    return wait_for(lambda: children_named(process, "server_process"))[0]


@posix_only
def test_its_own_server_comes_and_goes_whatever_happens(tmp_path, unused_proxy):
    home, store, output = tmp_path / ".hydrocore", tmp_path / "store", tmp_path / "output"
    env = environment(HOME=tmp_path, **unused_proxy)
    write_foreign_settings(tmp_path)
    command = [*HYDROCORE, "run", EXAMPLES / "bulb", "--store", store]

    with started(command, env, output) as process:
        server = server_of(process)
        wait_for((home / "prefect.new" / "draft.db").exists)
        process.kill()
        wait_for(lambda: not is_alive(server))

    with started(command, env, output) as process:
        server = server_of(process)
        wait_for(lambda: "validating" in output.read_text())
        process.send_signal(signal.SIGINT)
        assert process.wait() == 130
        assert not is_alive(server)
    assert "Traceback" not in output.read_text()
    assert not (store / "datasets").exists()

    with started(command, env, output, cwd=tmp_path) as process:
        server = server_of(process)
        assert process.wait() == 0, output.read_text()
        assert not is_alive(server)
    lines = output.read_text().splitlines()
    assert "Published bulb@v1 (simulated data)" in lines
    assert all(line.startswith(("hydrocore: ", "bulb: ", "Published", "  ")) for line in lines)
    labels = {line[2:14].strip() for line in lines if line.startswith("  ")}
    assert labels >= {"Points", "Best point", "Step-up", "Guarantees", "Warnings", "Dataset"}

    runs = query(home, "select id, state_type from flow_run order by created")
    assert [state for _, state in runs] == ["CRASHED", "COMPLETED"]
    tasks = query(home, f"select name, state_type from task_run where flow_run_id = '{runs[1][0]}'")
    names = [name.rpartition("-")[0] for name, _ in tasks]
    assert {state for _, state in tasks} == {"COMPLETED"}
    assert names.count("ingest_log") == 4
    assert {"step_up", "convert_cavitation", "validate_results", "publish"} <= set(names)

    assert not (tmp_path / ".prefect").exists()
    shutil.rmtree(home)
    again = hydrocore("run", EXAMPLES / "bulb", "--store", store, env=env)
    assert (again.returncode, again.stderr) == (0, "")
    assert "bulb@v1 is unchanged" in again.stdout
    assert not home.exists()


def test_trouble_does_not_stop_the_next_campaign_and_a_verdict_fails_only_on_request(
    tmp_path, served
):
    promise = {"efficiency": [{"head_m": 22.5, "discharge_m3_s": 60.0, "efficiency": 0.99}]}
    failing = write_campaign(tmp_path / "failing", [*curve(3), reading(1.5, point="P4")])
    missing = write_campaign(tmp_path / "missing", guarantees=promise)
    promise = {"efficiency": [{"head_m": 50.0, "discharge_m3_s": 60.0, "efficiency": 0.9}]}
    short = write_campaign(tmp_path / "short", guarantees=promise)
    env = served | {"HYDROCORE_STORE": str(tmp_path / "store")}

    done = hydrocore("run", failing, missing, short, "--strict", env=env)
    assert done.returncode == 1
    assert "rig.csv, line 5: the efficiency is 1.5" in done.stderr
    assert "Traceback" not in done.stderr
    assert "1 missed" in done.stdout
    assert "not_covered  1. Efficiency at 50 m" in done.stderr

    assert hydrocore("run", missing, env=env).returncode == 0
    assert hydrocore("run", missing, "--strict", env=env).returncode == 3
    assert hydrocore("run", short, "--strict", env=env).returncode == 0
    assert hydrocore("run", short, "--fail-not-covered", env=env).returncode == 3


def test_many_campaigns_share_the_cores_and_each_keeps_its_own_result(tmp_path, served):
    sound = {f"rig-{count}": count for count in range(3, 12)}
    folders = [write_campaign(tmp_path / name, curve(count)) for name, count in sound.items()]
    failing = write_campaign(tmp_path / "failing", [*curve(3), reading(1.5, point="P4")])
    store = tmp_path / "store"

    write_foreign_settings(tmp_path)
    campaigns = [folder.name for folder in (*folders[:4], failing, *folders[4:])]

    done = hydrocore("run", *campaigns, "--store", store, env=served, cwd=tmp_path)

    assert done.returncode == 1
    assert "rig.csv, line 5: the efficiency is 1.5" in done.stderr
    assert "Traceback" not in done.stderr
    assert re.findall(r"^Published (\S+)@v1", done.stdout, re.MULTILINE) == list(sound)
    assert {name: len(open_dataset(name, store=store)["model_points"]) for name in sound} == sound
    (last,) = records(
        served["PREFECT_API_URL"], "flow_runs", flow_runs={"name": {"any_": ["rig-11"]}}
    )
    of_last = {"id": {"any_": [last["id"]]}}
    tasks = records(served["PREFECT_API_URL"], "task_runs", flow_runs=of_last)
    assert {task["state_type"] for task in tasks} == {"COMPLETED"}
    assert any(task["name"].startswith("publish") for task in tasks)


def test_a_worker_process_publishes_what_a_single_run_would(tmp_path, served):
    """It holds text in another way, in which a laboratory's pattern could match other letters."""
    names = ["P1", "Ü2", "P٣", "点4", *(f"P{number}" for number in range(5, 13))]
    rows = [{**row, "point": name} for row, name in zip(curve(), names, strict=True)]
    arguments = {"column": "point", "regex": "^[[:upper:]]"}
    check = {"type": "expect_column_values_to_match_regex", "kwargs": arguments}
    folder = write_campaign(tmp_path / "rig", rows, validation={"suites": ["lab.json"]})
    suite = {"name": "lab", "expectations": [check | {"severity": "warning"}]}
    (folder / "lab.json").write_text(json.dumps(suite))
    folders, store = [folder, EXAMPLES / "pump-turbine"], tmp_path / "store"

    done = hydrocore("run", *folders, "--store", store, "--jobs", 2, env=served)

    assert done.returncode == 0, done.stderr
    for each in folders:
        alone = publish(each, store=tmp_path / "alone")
        shared = open_dataset(alone.name, store=store)
        assert shared.tables == alone.tables
        for file in alone.path.rglob("*.parquet"):
            assert (shared.path / file.relative_to(alone.path)).read_bytes() == file.read_bytes()
    flags = open_dataset("rig", store=store)["model_points"]["flags"]
    assert (flags != "").tolist() == [False, True, False, True] + [False] * 8


def test_a_killed_worker_process_costs_only_its_own_campaign(tmp_path, served):
    folders = [write_campaign(tmp_path / f"rig-{number}") for number in range(4)]
    store, output = tmp_path / "store", tmp_path / "output"

    with started(
        [*HYDROCORE, "run", *folders, "--store", store, "--jobs", 2], served, output
    ) as process:
        workers = wait_for(lambda: children_named(process, "flows.worker"))
        workers[0].kill()
        assert process.wait(120) == 1
        assert not any(map(is_alive, workers))

    assert output.read_text().count("a worker process was killed") == 1
    assert output.read_text().count("Published") == 3
    assert not re.search("Traceback|Warning:", output.read_text())
    assert hydrocore("verify", "--store", store).returncode == 0


def test_the_wheel_runs_the_main_job_outside_the_checkout(tmp_path, served):
    source, site = tmp_path / "source", tmp_path / "site"
    for name in ("hydrocore", "flows", "expectations", "data"):
        shutil.copytree(ROOT / name, source / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md"):
        shutil.copy(ROOT / name, source)
    build = "from setuptools import build_meta; build_meta.build_wheel('..')"
    subprocess.run([sys.executable, "-c", build], cwd=source, check=True, capture_output=True)
    (wheel,) = tmp_path.glob("*.whl")
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(site)
    assert [path.name for path in site.iterdir() if "dist-info" not in path.name] == ["hydrocore"]

    (site / "sitecustomize.py").write_text(
        "import sys\nsys.meta_path = [f for f in sys.meta_path if 'editable' not in repr(f)]\n"
    )
    env = served | {"PYTHONPATH": str(site)}
    done = hydrocore("run", write_campaign(tmp_path / "kaplan"), env=env, cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    assert len(open_dataset("kaplan", store=tmp_path / "hydrocore-store")["prototype_points"]) == 12
    assert hydrocore("init", "--example", "francis", env=env, cwd=tmp_path).returncode == 0
    # The wheel's code and suites hash like the checkout's, so none of them is missing.
    assert "unchanged" in hydrocore("run", "kaplan", env=served, cwd=tmp_path).stdout


@pytest.mark.parametrize("module", ["typer", "hydrocore.errors", "hydrocore.store", "pydantic"])
def test_ctrl_c_during_the_first_imports_is_quiet(tmp_path, module):
    program = (
        "import runpy, signal, sys\n"
        # A shell starts its background jobs with this signal ignored.
        "signal.signal(2, signal.default_int_handler)\n"
        "def hook(event, details):\n"
        f"    if event == 'import' and details[0] == {module!r}: signal.raise_signal(2)\n"
        "sys.addaudithook(hook)\n"
        "runpy.run_module('hydrocore', run_name='__main__')"
    )
    done = subprocess.run([sys.executable, "-c", program, "run", tmp_path], capture_output=True)
    assert (done.returncode, done.stderr.strip()) == (130, b"")


def test_the_library_loads_neither_prefect_nor_great_expectations():
    program = (
        "import sys, hydrocore, hydrocore.cli, hydrocore.physics.step_up\n"
        "hydrocore.open_dataset, hydrocore.HillChart\n"
        "print({'prefect', 'great_expectations'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "set()\n"
