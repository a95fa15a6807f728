"""Keeping the list of a deployment's runs true."""

from datetime import UTC, datetime

from prefect import State
from prefect.client.orchestration import get_client
from prefect.client.schemas.filters import FlowRunFilter
from prefect.context import FlowRunContext
from prefect.states import Cancelled, Crashed


def tidy() -> None:
    """Close the runs that the current one makes pointless. Call it while holding the lock.

    Runs that fell due before it began would pile up behind a slow run, or after a restart.
    Earlier ones that still seem to be running were killed, or they would hold the lock.
    """
    context = FlowRunContext.get()
    if context is None or context.flow_run is None or context.flow_run.deployment_id is None:
        return
    current = context.flow_run
    started = current.start_time or datetime.now(UTC)
    closings: dict[str, State[None]] = {
        "SCHEDULED": Cancelled(name="Skipped", message=f"Run {current.name} did this work."),
        "RUNNING": Crashed(message="The process of this run was stopped."),
    }
    with get_client(sync_client=True) as client:
        for state_type, closing in closings.items():
            moment = "expected_start_time" if state_type == "SCHEDULED" else "start_time"
            earlier = {
                "id": {"not_any_": [current.id]},
                "deployment_id": {"any_": [current.deployment_id]},
                "state": {"type": {"any_": [state_type]}},
                moment: {"before_": started},
            }
            for run in client.read_flow_runs(flow_run_filter=FlowRunFilter.model_validate(earlier)):
                client.set_flow_run_state(run.id, closing, force=True)
