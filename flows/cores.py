"""How many campaigns are worked on at once."""

import os

# Each takes the memory of a run, and the machine may be the rig's own.
_MOST = 4


def processes_for(
    campaigns: int, jobs: int | None = None, cores: int | None = None, each_needs: int = 1
) -> int:
    """The number of worker processes; 0 where none is worth its start.

    `jobs` is the user's choice, `cores` are those of a cluster, and a process is started for no
    fewer campaigns than `each_needs`.
    """
    if campaigns < 2 * (1 if jobs else each_needs):
        return 0
    own = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(campaigns, jobs or min(cores or own or 1, campaigns // each_needs, _MOST))
