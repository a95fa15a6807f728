"""Ending quietly on Ctrl-C, or on a service manager's stop."""

import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from hydrocore.interrupts import noting

_INTERRUPTED = 130
# Windows has no SIGTERM to send. There, Ctrl-Break is how one program stops another.
_SIGNALS = {signal.SIGINT, signal.SIGTERM, getattr(signal, "SIGBREAK", signal.SIGTERM)}


@contextmanager
def interruptible() -> Iterator[None]:
    """The signals raise KeyboardInterrupt, so that everything is put away."""
    try:
        with noting(_SIGNALS):
            yield
    except KeyboardInterrupt:
        sys.exit(_INTERRUPTED)
