"""Making sure that the server knows of every task run before the command ends."""

import time
from collections import deque
from contextlib import suppress
from uuid import UUID

import httpx
from prefect.client.orchestration import get_client
from prefect.client.schemas.filters import TaskRunFilter, TaskRunFilterId
from prefect.events.worker import EventsWorker
from prefect.logging.handlers import APILogWorker

_PATIENCE_S = 30
# Records arrive in order, so the latest vouch for the rest.
_latest: deque[UUID] = deque(maxlen=30)


def expect(task_run_id: UUID | None) -> None:
    if task_run_id is not None:
        _latest.append(task_run_id)


def wait_until_recorded() -> None:
    """Task runs travel as events, which are lost if either side stops too early."""
    EventsWorker.drain_all(timeout=_PATIENCE_S, at_exit=False)
    APILogWorker.drain_all(timeout=_PATIENCE_S, at_exit=False)
    wanted = TaskRunFilter(id=TaskRunFilterId(any_=list(_latest)))
    deadline = time.monotonic() + _PATIENCE_S
    with suppress(httpx.HTTPError), get_client(sync_client=True) as client:
        while _latest and time.monotonic() < deadline:
            runs = client.read_task_runs(task_run_filter=wanted)
            if sum(bool(run.state and run.state.is_final()) for run in runs) == len(_latest):
                break
            time.sleep(0.1)
    _latest.clear()
