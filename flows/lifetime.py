"""Tying a child process's life to its parent's."""

import multiprocessing
import os
import threading


def end_with_parent() -> None:
    """If multiprocessing started this process, end it at once when its parent is killed."""
    parent = multiprocessing.parent_process()
    if parent is None:
        return

    def watch() -> None:
        parent.join()
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
