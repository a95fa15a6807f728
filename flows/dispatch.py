"""Running each stage as a Prefect task: in this thread, or on the cluster if the flow has one."""

from collections.abc import Callable
from functools import cache, partial
from typing import Any, cast

from prefect import Task
from prefect.cache_policies import NO_CACHE
from prefect.context import FlowRunContext
from prefect.exceptions import TerminationSignal
from prefect.task_runners import ThreadPoolTaskRunner
from prefect.utilities.annotations import quote

from hydrocore.interrupts import heeding
from hydrocore.pipeline.runner import Arguments, R, Runner
from hydrocore.validation.outcomes import Validated

from . import artifacts, records, retries

# Around a flow's body, so that it ends as crashed and not as failed. Prefect takes over SIGTERM.
heeding_signals = partial(heeding, TerminationSignal)


@cache
def as_task(stage: Callable[..., Any]) -> Any:
    # The store is the only cache: Prefect's would hash every DataFrame, and keep copies of them.
    return Task(
        stage,
        cache_policy=NO_CACHE,
        persist_result=False,
        retries=len(retries.DELAYS_S),
        retry_delay_seconds=retries.DELAYS_S,
        retry_condition_fn=retries.failed_in_passing,
    )


class TaskRunner(Runner):
    def run_here(self, stage: Callable[[*Arguments], R], *arguments: *Arguments) -> R:
        # Unless an argument is quoted, Prefect searches it for futures, which is slow.
        with heeding_signals():
            state = as_task(stage)(*map(quote, arguments), return_state=True)
            records.expect(state.state_details.task_run_id)
            # `result` goes by way of another thread, and is needed only to raise a failure.
            return cast(R, state.data.result if state.is_completed() else state.result())

    def start(self, stage: Callable[..., R], arguments: tuple[Any, ...]) -> Callable[[], R]:
        context = FlowRunContext.get()
        if context is None or isinstance(context.task_runner, ThreadPoolTaskRunner):
            return super().start(stage, arguments)
        # Not quoted: Dask would turn the quote into a plain tuple.
        future = as_task(stage).submit(*arguments)
        records.expect(future.task_run_id)
        return cast(Callable[[], R], future.result)

    def record_findings(self, name: str, done: Validated) -> None:
        artifacts.record_findings(name, done)
