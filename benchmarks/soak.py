"""`serve` on 50 campaigns: whether it stays right when much goes wrong."""

import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import psutil

from benchmarks.measure import HYDROCORE, Comparison, measure
from benchmarks.runs import copy_of_example
from benchmarks.serve import CAMPAIGNS, ask, own_home, said, serving, wait_for
from hydrocore import open_dataset
from hydrocore.hashes import file_sha256
from hydrocore.store import Store

_PUBLISHERS = 4
_GROWING_LOG = "performance.csv"
_PIECES, _PAUSE_S, _SETTLE_S, _ARRIVAL_S = 24, 0.5, 4, 2


def run(scratch: Path) -> list[Comparison]:
    root, store, env = scratch / "lab", Store(scratch / "store"), own_home(scratch)
    root.mkdir()
    watched = [root / f"rig-{number:02}" for number in range(CAMPAIGNS)]
    others = [copy_of_example(scratch / f"other-{number}") for number in range(_PUBLISHERS)]
    is_whole = [threading.Event() for _ in watched]
    options = ["--interval", "5", "--settle", str(_SETTLE_S)]

    def publish_beside(number: int) -> None:
        """A campaign of its own, and a watched one at the moment when `serve` wants it too."""
        rival = 10 * number + 5
        is_whole[rival].wait()
        measure([*HYDROCORE, "run", watched[rival], others[number], "--store", store.root], env)

    with ThreadPoolExecutor(CAMPAIGNS + _PUBLISHERS) as threads:
        with serving(scratch, store, options) as server:
            work = [
                threads.submit(_arrive, folder, number * _ARRIVAL_S, is_whole[number])
                for number, folder in enumerate(watched)
            ]
            work += [threads.submit(publish_beside, number) for number in range(_PUBLISHERS)]
            wait_for(lambda: len(store.versions()) >= 10)
            family = server.children(recursive=True)
            server.kill()
            wait_for(lambda: not any(map(_is_alive, family)))
        with serving(scratch, store, options) as server:
            wait_for(lambda: len(store.versions()) >= 30)
            next(c for c in server.children() if "server_process" in str(c.cmdline())).kill()
            for task in work:
                task.result()
            seen = len(said(scratch))
            wait_for(lambda: f"changed in {CAMPAIGNS} campaigns" in said(scratch)[seen:])
            stuck = _subflows_under_way(scratch)

    folders = [*watched, *others]
    verified = subprocess.run([*HYDROCORE, "verify", "--store", store.root], capture_output=True)
    faults = {
        "not published exactly once": sum(store.versions().get(f.name) != [1] for f in folders),
        "published from a half-written log": sum(not _has_whole_log(f, store) for f in folders),
        "that do not verify": len(store.references()) - verified.stdout.count(b": intact"),
        "whose run still seems under way": stuck,
        "that ended in a traceback": said(scratch).count("Traceback"),
    }
    if any(faults.values()):
        print(said(scratch), file=sys.stderr)
    return [
        Comparison(f"Soak: campaigns {fault}", count, len(folders), "campaigns", 0)
        for fault, count in faults.items()
    ]


def _arrive(folder: Path, delay_s: float, is_whole: threading.Event) -> None:
    """The campaign appears, and one of its logs grows in pieces that end within a line."""
    time.sleep(delay_s)
    draft = copy_of_example(folder.parent / ".incoming" / folder.name)
    content = (draft / _GROWING_LOG).read_bytes()
    size = len(content) // _PIECES + 1
    (draft / _GROWING_LOG).write_bytes(content[:size])
    draft.rename(folder)
    with (folder / _GROWING_LOG).open("ab", buffering=0) as log:
        for start in range(size, len(content), size):
            time.sleep(_PAUSE_S)
            log.write(content[start : start + size])
    is_whole.set()


def _subflows_under_way(scratch: Path) -> int:
    wanted = {
        "flows": {"name": {"any_": ["publish-campaign"]}},
        "flow_runs": {"state": {"type": {"any_": ["PENDING", "RUNNING"]}}},
    }
    return int(ask(scratch, "flow_runs/count", **wanted))


def _has_whole_log(folder: Path, store: Store) -> bool:
    inputs = open_dataset(folder.name, 1, store.root).provenance["inputs"]
    return file_sha256(folder / _GROWING_LOG) in {item["sha256"] for item in inputs}


def _is_alive(process: psutil.Process) -> bool:
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False
