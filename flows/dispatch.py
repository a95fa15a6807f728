"""Running tasks: in this thread, or on the cluster if the flow has one."""

from collections.abc import Iterable
from typing import Any, ParamSpec, TypeVar, cast

from prefect import State, Task
from prefect.context import FlowRunContext
from prefect.task_runners import ThreadPoolTaskRunner
from prefect.utilities.annotations import quote

from hydrocore.campaign import Campaign
from hydrocore.errors import Problems
from hydrocore.inputs import CampaignInputs

from . import records

P = ParamSpec("P")
R = TypeVar("R")


def run_here(task: Task[P, R], *args: P.args, **kwargs: P.kwargs) -> R:
    """For tasks that need the campaign's folder, which a cluster need not see."""
    assert not kwargs
    return cast(R, _result(cast(Any, task)(*map(_passed, args), return_state=True)))


def run(task: Task[P, R], *args: P.args, **kwargs: P.kwargs) -> R:
    assert not kwargs
    return run_each(task, [args])[0]


def run_each(task: Task[..., R], calls: Iterable[tuple[Any, ...]]) -> list[R]:
    """The results of one task for several arguments. Bad input is reported for all together.

    Without a cluster they run one after the other: threads would multiply the memory that long
    logs take, and Ctrl-C would have to wait for them.
    """
    problems, results = Problems(), []
    if _has_cluster():
        # Not quoted: Dask would turn the quote into a plain tuple.
        futures = [task.submit(*arguments) for arguments in calls]
        for future in futures:
            with problems.collect():
                future.wait()
                records.expect(future.task_run_id)
                results.append(future.result())
    else:
        for arguments in calls:
            with problems.collect():
                results.append(run_here(task, *arguments))
    problems.raise_if_any()
    return results


def _passed(argument: object) -> object:
    """Prefect searches each argument for futures. In settings that is slow, and finds none."""
    is_settings = isinstance(argument, Campaign | CampaignInputs | tuple)
    return quote(argument) if is_settings else argument


def _result(state: State[Any]) -> object:
    records.expect(state.state_details.task_run_id)
    return state.result()


def _has_cluster() -> bool:
    context = FlowRunContext.get()
    return context is not None and not isinstance(context.task_runner, ThreadPoolTaskRunner)
