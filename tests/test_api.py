import os
import subprocess
import sys

import pytest

import hydrocore
from hydrocore.errors import ValidationFailedError
from tests import commands
from tests.campaigns import curve, reading, write_campaign


def run_python(program, *arguments, env=None, cwd=None):
    command = [sys.executable, "-c", program, *map(str, arguments)]
    return subprocess.check_output(command, text=True, env=env or commands.environment(), cwd=cwd)


def test_compute_loads_no_prefect_and_writes_nothing(tmp_path):
    folder = write_campaign(tmp_path / "kaplan")
    before = set(tmp_path.rglob("*"))
    program = (
        "import sys, hydrocore\n"
        "best = hydrocore.compute('kaplan').tables['model_points']['efficiency'].max()\n"
        "print(round(best, 5), 'prefect' in sys.modules)"
    )
    assert run_python(program, cwd=folder.parent) == "0.92 False\n"
    assert set(tmp_path.rglob("*")) == before


def test_publish_makes_the_version_that_run_would(tmp_path):
    folder, store = write_campaign(tmp_path / "kaplan"), tmp_path / "store"
    assert str(hydrocore.publish(str(folder), store=str(store))) == "kaplan@v1"
    assert hydrocore.publish(folder, store).version == 1
    assert "unchanged" in commands.hydrocore("run", folder, "--store", store).stdout
    write_campaign(folder, step_up={"method": "ackeret"})
    assert hydrocore.publish(folder, store).version == 2


def test_publish_is_recorded_on_a_named_server_also_inside_an_event_loop(tmp_path, served):
    """A Jupyter kernel runs each cell inside one."""
    program = (
        "import asyncio, sys, hydrocore\n"
        "async def cell(): print(hydrocore.publish(*sys.argv[1:]))\n"
        "asyncio.run(cell())"
    )
    folder = write_campaign(tmp_path / "notebook")
    assert run_python(program, folder, tmp_path / "store", env=served) == "notebook@v1\n"
    wanted = {"name": {"any_": ["notebook"]}}
    tasks = commands.records(served["PREFECT_API_URL"], "task_runs", flow_runs=wanted)
    names = {task["name"].rpartition("-")[0] for task in tasks}
    assert {"step_up", "convert_cavitation", "judge_guarantees", "publish"} <= names


@pytest.mark.parametrize("job", [hydrocore.compute, hydrocore.publish])
def test_bad_input_raises_our_error(job, tmp_path, monkeypatch):
    monkeypatch.setenv("HYDROCORE_STORE", str(tmp_path / "store"))
    with pytest.raises(hydrocore.InputError, match="no such file"):
        job(tmp_path / "nowhere")
    # Windows tells a program only that it has not found such a path.
    with pytest.raises(hydrocore.InputError, match="no such" if os.name == "nt" else "too long"):
        job(tmp_path / ("x" * 5000))
    with pytest.raises(hydrocore.InputError, match=r'unknown test\. Did you mean "runaway"'):
        job(write_campaign(tmp_path / "typo", log={"test": "runway"}))
    with pytest.raises(ValidationFailedError, match="1 of 4 points"):
        job(write_campaign(tmp_path / "bad", [*curve(3), reading(1.5, point="X")]))
