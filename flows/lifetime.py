"""Child processes that live no longer than their parent.

A child watches its standard input, which the operating system closes even if the parent is killed.
"""

import gc
import multiprocessing
import os
import signal
import subprocess
import sys
import threading
from collections.abc import Mapping
from multiprocessing import resource_tracker
from typing import IO, BinaryIO


def start_child(
    module: str, *arguments: str, env: Mapping[str, str] | None = None, log: IO[bytes] | None = None
) -> "subprocess.Popen[bytes]":
    """Run a module of this package. Closing its input tells it to stop."""
    return subprocess.Popen(
        # -P: a folder of logs may hold anything, so nothing is imported from the working directory.
        [sys.executable, "-P", "-m", f"{__package__}.{module}", *arguments],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=log,
        env=env,
        # The parent answers Ctrl-C for all, in the right order.
        start_new_session=True,
        creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
    )


def pipes_to_parent() -> tuple[BinaryIO, BinaryIO]:
    """The child's input and output, taken away from the libraries.

    One might print, and on Windows one hangs in loading while a thread reads the standard input.
    """
    pipes = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    with open(os.devnull, "r+b") as nowhere:  # noqa: PTH123
        os.dup2(nowhere.fileno(), 0)
        os.dup2(nowhere.fileno(), 1)
    return pipes


def collect_garbage_rarely() -> None:
    """For a child of our own. At Python's rate, short-lived objects are searched over and over."""
    gc.set_threshold(50_000)


def spare_children_ctrl_c() -> None:
    """Keep a terminal's Ctrl-C from the processes that multiprocessing starts in this thread.

    One that is still importing would print a traceback. They inherit the signals that their
    thread blocks, and another thread takes it for this process.
    """
    if sys.platform != "win32":
        resource_tracker.ensure_running()  # Its start would unblock the signal.
        threading.Thread(target=threading.Event().wait, daemon=True).start()
        signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})


def end_with_parent() -> None:
    """If multiprocessing started this process, end it at once when its parent is killed."""
    parent = multiprocessing.parent_process()
    if parent is None:
        return

    def watch() -> None:
        parent.join()
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
