"""Ending quietly on Ctrl-C, or on a service manager's stop."""

import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager

_INTERRUPTED = 130


@contextmanager
def interruptible() -> Iterator[None]:
    """Both signals raise KeyboardInterrupt, so that everything is put away.

    They are also noted, because a compiled library may turn the interrupt into any other error.
    """
    received: list[int] = []

    def interrupt(number: int, frame: object) -> None:
        received.append(number)
        raise KeyboardInterrupt

    earlier = {
        number: signal.signal(number, interrupt) for number in (signal.SIGINT, signal.SIGTERM)
    }
    try:
        yield
    except (Exception, KeyboardInterrupt):
        if not received:
            raise
        sys.exit(_INTERRUPTED)
    finally:
        for number, handler in earlier.items():
            signal.signal(number, handler)
