import signal
import sys
import weakref

import pytest

from hydrocore.interrupts import heeding, noting


def test_ctrl_c_in_a_finaliser_is_neither_printed_nor_lost(monkeypatch):
    printed = []
    monkeypatch.setattr(sys, "unraisablehook", lambda dropped: printed.append(dropped.exc_type))
    with pytest.raises(KeyboardInterrupt), noting([signal.SIGINT]):
        for finaliser in (lambda _: signal.raise_signal(signal.SIGINT), lambda _: 1 / 0):
            garbage = set()
            watcher = weakref.ref(garbage, finaliser)
            del garbage
            assert watcher() is None
    assert printed == [ZeroDivisionError]


def test_an_interrupt_that_the_caller_is_handling_hides_no_error():
    try:
        raise KeyboardInterrupt
    except KeyboardInterrupt:
        with pytest.raises(ZeroDivisionError), heeding():
            _ = 1 / 0
