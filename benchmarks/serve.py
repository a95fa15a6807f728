"""`serve` on 50 campaigns, against the first release, which took them one after another."""

import compileall
import os
import re
import signal
import subprocess
import sys
import time
import zipfile
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import httpx
import numpy as np
import psutil

from benchmarks.measure import HYDROCORE, ROOT, Comparison
from benchmarks.runs import copy_of_example
from hydrocore import open_dataset
from hydrocore.store import Store
from hydrocore.store.provenance import environment

CAMPAIGNS = 50
_ROUNDS = 3
_FIRST_RELEASE = "dca2399"
_PATIENCE_S, _ATTEMPTS = 1200, 20


def run(scratch: Path) -> Iterator[Comparison]:
    for package in ("hydrocore", "flows"):
        compileall.compile_dir(ROOT / package, quiet=1)
    release = {"PYTHONPATH": str(_first_release(scratch))}
    rounds = [_round(scratch / f"round-{number}", release) for number in range(_ROUNDS)]
    now, then = np.median(rounds, axis=0)
    work = f"`serve` on {CAMPAIGNS} campaigns, against {_FIRST_RELEASE}"
    yield Comparison(work, now[0], then[0], "s", 0.7)
    # With more, two cores could not meet the goal above.
    yield Comparison("Its processor time, the server's included", now[1], then[1], "s", 1.4)


def _round(scratch: Path, release: Mapping[str, str]) -> list[tuple[float, float]]:
    """This checkout's times, and the release's. They take turns, as a machine's speed drifts."""
    now, then = _timed(scratch / "now", {}), _timed(scratch / "then", release)
    made_by = open_dataset("rig-00", 1, scratch / "then" / "store").provenance["code_sha256"]
    if made_by == environment()["code_sha256"]:
        sys.exit(f"The baseline ran this checkout's code, and not that of {_FIRST_RELEASE}.")
    print(f"One round: {now[0]:.0f} s against {then[0]:.0f} s", file=sys.stderr)
    return [now, then]


def _first_release(scratch: Path) -> Path:
    """Its code from git, laid out as in its wheel. It runs on the libraries installed here."""
    archive, site = scratch / "release.zip", scratch / "release"
    if subprocess.run(["git", "archive", "-o", archive, _FIRST_RELEASE], cwd=ROOT).returncode:
        sys.exit(f"This needs a clone that has the commit {_FIRST_RELEASE}.")
    with zipfile.ZipFile(archive) as files:
        files.extractall(site)
    for folder in ("data", "expectations", "flows"):
        (site / folder).rename(site / "hydrocore" / folder)
    compileall.compile_dir(site / "hydrocore", quiet=1)
    return site


def _timed(scratch: Path, env: Mapping[str, str]) -> tuple[float, float]:
    """Wall and processor time of one run of the deployment, from when `serve` takes it up."""
    for number in range(CAMPAIGNS):
        copy_of_example(scratch / "lab" / f"rig-{number:02}")
    store = Store(scratch / "store")
    # The releases differ in when they first run, so the run is asked for. The next is hours away.
    options = ["--cron", f"0 {(time.gmtime().tm_hour + 12) % 24} * * *", "--timezone", "UTC"]
    with serving(scratch, store, [*options, "--settle", "0"], env) as server:
        wait_for(lambda: "Serving" in said(scratch))
        (deployment,) = ask(scratch, "deployments/filter")
        asked = ask(scratch, f"deployments/{deployment['id']}/create_flow_run")
        taken = {"id": {"any_": [asked["id"]]}, "state": {"type": {"not_any_": ["SCHEDULED"]}}}
        wait_for(lambda: ask(scratch, "flow_runs/count", flow_runs=taken))
        start, used = time.perf_counter(), _processor_seconds(server)
        wait_for(lambda: "rig-00: " in said(scratch))
        usage = time.perf_counter() - start, _processor_seconds(server) - used
    if len(store.versions()) != CAMPAIGNS:
        sys.exit(f"Not every campaign was published:\n{said(scratch)}")
    return usage


def _processor_seconds(process: psutil.Process) -> float:
    """Of a process and its descendants, living or ended."""
    total = 0.0
    for member in (process, *process.children(recursive=True)):
        with suppress(psutil.NoSuchProcess):
            total += sum(member.cpu_times()[:4])
    return total


def own_home(scratch: Path) -> dict[str, str]:
    return {"PREFECT_HOME": str(scratch / "prefect"), "PREFECT_API_URL": ""}


@contextmanager
def serving(
    scratch: Path, store: Store, options: Sequence[str], env: Mapping[str, str] | None = None
) -> Iterator[psutil.Popen]:
    """`serve` on the folder lab in `scratch`."""
    command = [*HYDROCORE, "serve", "lab", "--store", str(store.root), "--port", "0", *options]
    variables = {**os.environ, **own_home(scratch), **(env or {})}
    with (scratch / "said.txt").open("ab") as output:
        process = psutil.Popen(command, env=variables, cwd=scratch, stdout=output, stderr=output)
    try:
        yield process
    finally:
        if process.poll() is None:
            process.send_signal(signal.SIGTERM)
        process.wait()


def said(scratch: Path) -> str:
    """What `serving` has printed."""
    return (scratch / "said.txt").read_text("utf-8")


def ask(scratch: Path, route: str, **body: object) -> Any:
    """The answer of the server that `serving` has started last."""
    api = re.findall(r"http://\S+/api", said(scratch))[-1]
    for _ in range(_ATTEMPTS):
        answer = httpx.post(f"{api}/{route}", json=body, trust_env=False, timeout=60)
        if answer.status_code != httpx.codes.SERVICE_UNAVAILABLE:  # while its database is locked
            break
        time.sleep(0.25)
    return answer.raise_for_status().json()


def wait_for(condition: Callable[[], object]) -> None:
    deadline = time.monotonic() + _PATIENCE_S
    while not condition():
        if time.monotonic() > deadline:
            sys.exit("`serve` is stuck.")
        time.sleep(0.25)
