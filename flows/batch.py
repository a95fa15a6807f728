"""Many campaigns at once, shared out over worker processes. None can stop another."""

import os
import pickle
import subprocess
import threading
from collections import deque
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import Future
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any

import cloudpickle
from prefect.context import serialize_context

from hydrocore.errors import HydrocoreError, InputError
from hydrocore.imports import without_garbage_collection
from hydrocore.interrupts import heeding
from hydrocore.pipeline import progress
from hydrocore.store.dataset import Dataset

from . import discovery, records
from .cluster import on_cluster
from .lifetime import start_child
from .server_faults import as_server_error

# A version and whether it is new, or why there is none.
Outcome = tuple[Dataset, bool] | Exception


@contextmanager
def publishing(
    folders: Mapping[Path, str | None], store: Path, dask: str | None, processes: int
) -> Iterator[Callable[[Path], Outcome]]:
    """Start on all the folders. What it yields waits for the outcome of one.

    Each has the state in which its files must still be, or None. Without `processes`, a campaign
    is run here when it is asked for.
    """
    if not processes:
        yield lambda folder: publish_here(folder, folders[folder], store, dask)
        return
    pool = _Pool(folders, (cloudpickle.dumps(serialize_context()), store, dask))
    try:
        for _ in range(processes):
            threading.Thread(target=pool.keep_a_worker_busy, daemon=True).start()
        yield pool.outcome_of
    finally:
        pool.stop()


def publish_here(folder: Path, rested_as: str | None, store: Path, dask: str | None) -> Outcome:
    if not _is_unicode(folder.absolute()):
        return InputError(f"{folder.absolute()}: this path is not UTF-8. Rename it for Prefect.")
    try:
        with heeding():
            discovery.require_at_rest(folder, rested_as)  # before there is a run to fail
            flow: Any = on_cluster(main_flow(), dask)
            published = flow(folder, store, rested_as)
    except Exception as error:
        return as_server_error(error) or error
    return published.dataset, published.is_new


def _is_unicode(path: Path) -> bool:
    return not any("\ud800" <= letter <= "\udfff" for letter in str(path))


@cache
def main_flow() -> Any:
    """Imported late, as most runs find nothing to do; and once, or garbage would be frozen too."""
    with without_garbage_collection():
        from .campaign import publish_campaign
    return publish_campaign


def as_answer(outcome: Outcome) -> Outcome:
    """An outcome that can be sent to another process, as not every exception can."""
    if isinstance(outcome, tuple | HydrocoreError | OSError):
        return outcome
    return unexpected(outcome)


def unexpected(error: Exception) -> HydrocoreError:
    return HydrocoreError(
        f"unexpected {type(error).__name__}: {error}. Run this campaign alone to see where."
    )


class _Pool:
    """A worker that dies costs only the campaign that it had, unlike one of Python's own pools."""

    def __init__(self, folders: Mapping[Path, str | None], setup: tuple[Any, ...]) -> None:
        self._waiting, self._setup = deque(folders.items()), setup
        self._answers: dict[Path, Future[Outcome]] = {folder: Future() for folder in folders}
        self._workers: list[subprocess.Popen[bytes]] = []
        self._turn, self._is_stopped = threading.Lock(), False

    def outcome_of(self, folder: Path) -> Outcome:
        progress.report("running in a worker process")
        while True:
            with suppress(TimeoutError):  # Windows cannot interrupt a wait without a limit.
                return self._answers[folder].result(0.25)

    def keep_a_worker_busy(self) -> None:
        worker, job = None, self._next_job()
        while job:
            folder = job[0]
            try:
                worker = worker or self._new_worker()
                outcome = _ask(worker, job)
            except Exception:
                worker = None
                outcome = HydrocoreError(
                    f"{folder}: a worker process was killed, perhaps for want of memory. "
                    "Run it again."
                )
            # Before its last outcome is known, as the workers are then stopped.
            if not (job := self._next_job()) and worker:
                with suppress(Exception):
                    records.expect(*_ask(worker, None))
            self._answers[folder].set_result(outcome)

    def _next_job(self) -> tuple[Path, str | None] | None:
        with self._turn:
            return self._waiting.popleft() if self._waiting else None

    def _new_worker(self) -> "subprocess.Popen[bytes]":
        with self._turn:
            if self._is_stopped:
                raise BrokenPipeError
            # The other cores have workers of their own, from which idle threads would take time.
            worker = start_child("worker", env={"OPENBLAS_NUM_THREADS": "1", **os.environ})
            self._workers.append(worker)
        _tell(worker, self._setup)
        return worker

    def stop(self) -> None:
        with self._turn:
            self._waiting.clear()
            self._is_stopped = True
        for worker in self._workers:
            assert worker.stdin is not None
            with suppress(OSError):
                worker.stdin.close()
        for worker in self._workers:
            with worker:
                worker.wait()


def _tell(worker: "subprocess.Popen[bytes]", request: object) -> None:
    assert worker.stdin is not None
    pickle.dump(request, worker.stdin)
    worker.stdin.flush()


def _ask(worker: "subprocess.Popen[bytes]", request: object) -> Any:
    _tell(worker, request)
    assert worker.stdout is not None
    return pickle.load(worker.stdout)
