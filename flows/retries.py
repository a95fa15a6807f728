"""Which failures are worth another try."""

import errno
from typing import Any

from prefect import State

DELAYS_S = [1.0, 4.0, 15.0]
_LASTING = {
    errno.EACCES,
    errno.EDQUOT,
    errno.EEXIST,
    errno.EFBIG,
    errno.EISDIR,
    errno.ELOOP,
    errno.ENAMETOOLONG,
    errno.ENOENT,
    errno.ENOSPC,
    errno.ENOTDIR,
    errno.EPERM,
    errno.EROFS,
}


def is_passing(error: BaseException | None) -> bool:
    """Whether an I/O error that may go away, such as a dropped share, lies behind `error`."""
    while error is not None and not isinstance(error, OSError):
        error = error.__cause__
    return error is not None and error.errno not in _LASTING


def failed_in_passing(task: Any, task_run: Any, state: State[Any]) -> bool:
    error = state.result(raise_on_failure=False)
    return isinstance(error, BaseException) and is_passing(error)
