"""Making sure that Ctrl-C stops the work, wherever it falls.

Libraries turn a KeyboardInterrupt into other errors, as Prefect does while it sets up a task, and
compiled ones may drop it altogether.
"""

import signal
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

_received: list[int] = []


@contextmanager
def noting(signals: Iterable[int]) -> Iterator[None]:
    """These signals raise KeyboardInterrupt, and are remembered for `heeding`."""

    def interrupt(number: int, frame: object) -> None:
        _received.append(number)
        raise KeyboardInterrupt

    def unless_interrupt(dropped: "sys.UnraisableHookArgs") -> None:
        """In a finaliser, Python prints an exception and goes on. `heeding` raises it later."""
        if dropped.exc_type is not KeyboardInterrupt:
            report(dropped)

    report, sys.unraisablehook = sys.unraisablehook, unless_interrupt
    earlier = {number: signal.signal(number, interrupt) for number in signals}
    try:
        with heeding():
            yield
    finally:
        for number, handler in earlier.items():
            signal.signal(number, handler)
        sys.unraisablehook = report
        _received.clear()


@contextmanager
def heeding(*others: type[BaseException]) -> Iterator[None]:
    """Raises again an interrupt, or one of the `others`, that the block has hidden."""
    handled_by_caller = sys.exception()
    try:
        yield
    except Exception as error:
        behind: BaseException | None = error
        while behind is not None and behind is not handled_by_caller:
            if isinstance(behind, (KeyboardInterrupt, *others)):
                raise behind from None
            behind = behind.__context__
        if not _received:
            raise
    if _received:
        raise KeyboardInterrupt
