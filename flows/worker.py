"""A process that publishes the campaigns that its parent sends it, one after another.

After the last it is sent None, and answers with the task runs that the server must still record.
"""

import _thread
import gc
import os
import pickle
import signal
import threading
import time
import traceback
from contextlib import ExitStack, suppress
from importlib import import_module
from queue import SimpleQueue
from typing import Any, BinaryIO

from hydrocore.imports import without_garbage_collection
from hydrocore.interrupts import noting

from .home import away_from_settings, import_prefect
from .lifetime import collect_garbage_rarely, pipes_to_parent

_TIDYING_S = 5


def main() -> None:
    requests, answers = pipes_to_parent()
    waiting: SimpleQueue[Any] = SimpleQueue()
    try:
        with noting([signal.SIGINT]), suppress(BrokenPipeError):
            threading.Thread(target=_listen, args=(requests, waiting), daemon=True).start()
            _work(waiting, answers)
    except Exception:
        traceback.print_exc()
    finally:
        os._exit(0)  # Tearing down the interpreter would keep the parent waiting.


def _listen(requests: BinaryIO, waiting: "SimpleQueue[Any]") -> None:
    with suppress(EOFError, OSError, pickle.UnpicklingError):
        while True:
            waiting.put(pickle.load(requests))
    # As Ctrl-C, so that an unfinished run is recorded and leaves nothing in the store.
    _thread.interrupt_main()
    waiting.put(None)
    time.sleep(_TIDYING_S)
    os._exit(1)


def _work(waiting: "SimpleQueue[Any]", answers: BinaryIO) -> None:
    with without_garbage_collection():
        # Arrow's text pays on long columns. On a campaign's short tables it costs a tenth more.
        import_module("pandas").set_option("mode.string_storage", "python")
        import_prefect()
        from prefect.context import AsyncClientContext, SyncClientContext, hydrated_context
        from prefect.utilities.asyncutils import run_coro_as_sync

        from . import batch, records

        batch.main_flow()
        # No table's fingerprint is used. In a user's own process, their suites may want it.
        engine: Any = import_module("great_expectations.execution_engine.pandas_execution_engine")
        engine.HASH_THRESHOLD = 0
        import_module("hydrocore.report.inline_svg")
    collect_garbage_rarely()

    context, store, dask = waiting.get()
    with ExitStack() as session:
        with away_from_settings():
            session.enter_context(hydrated_context(pickle.loads(context)))
        session.enter_context(SyncClientContext.get_or_create())
        # Else each subflow makes a client of its own, which reads all the certificates.
        run_coro_as_sync(session.enter_context(AsyncClientContext()).client.__aenter__())
        while request := waiting.get():
            folder, rested_as = request
            outcome = batch.as_answer(batch.publish_here(folder, rested_as, store, dask))
            _answer(outcome, answers)
            gc.collect()
        _answer(records.hand_over(), answers)


def _answer(content: object, answers: BinaryIO) -> None:
    pickle.dump(content, answers)
    answers.flush()


if __name__ == "__main__":
    main()
