"""Scheduled processing of a laboratory's campaigns."""

import os
import re
from contextlib import suppress
from pathlib import Path
from typing import Annotated

import typer

from hydrocore.cli.console import DaskOption, StoreOption, out
from hydrocore.cli.engine import prefect_session
from hydrocore.errors import InputError

_SECONDS_IN = {"": 1, "s": 1, "m": 60, "min": 60, "h": 3600, "d": 86400}
_USUAL_PORT = 4200


def serve(
    root: Annotated[Path, typer.Argument(metavar="ROOT", help="The folder above the campaigns.")],
    cron: Annotated[
        str | None, typer.Option(metavar="TEXT", help='When to run, such as "*/15 * * * *".')
    ] = None,
    interval: Annotated[
        str | None, typer.Option(metavar="TIME", help="Or how often: seconds, or 10m, 2h, 1d.")
    ] = None,
    timezone: Annotated[
        str | None, typer.Option(metavar="NAME", help="The zone of --cron. Default: the machine's.")
    ] = None,
    settle: Annotated[
        float | None,
        typer.Option(
            metavar="SECONDS", min=0, help="How long changed files must rest. Default: 15."
        ),
    ] = None,
    port: Annotated[
        int | None,
        typer.Option(min=0, max=65535, help="Of the local server. Default: 4200, if it is free."),
    ] = None,
    store: StoreOption = None,
    dask: DaskOption = None,
) -> None:
    """Publish the campaigns under ROOT on a schedule, as a Prefect deployment."""
    from hydrocore.flows.connection import free_or_any_port
    from hydrocore.store import Store

    if (cron is None) == (interval is None):
        raise InputError("Give either --cron or --interval.")
    if not root.is_dir():
        raise InputError(f"{root}: there is no such folder.")
    seconds = None if interval is None else _seconds(interval)
    parameters = {"root": str(root.resolve()), "store": str(Store(store).root), "dask": dask}
    settling = {} if settle is None else {"settle_s": settle}
    has_own_server = not os.environ.get("PREFECT_API_URL")
    with (
        suppress(KeyboardInterrupt),
        prefect_session(free_or_any_port(_USUAL_PORT) if port is None else port) as url,
    ):
        from hydrocore.flows import schedule

        when = schedule.schedule_of(cron, seconds, timezone)
        if has_own_server:
            out.print(f"Prefect's UI is at {url.removesuffix('/api')} and its API at {url}")
        schedule.serve(when, parameters | settling, out.print)


def _seconds(interval: str) -> float:
    match = re.fullmatch(r"(\d{1,7}(?:\.\d+)?) ?([a-z]*)", interval)
    if not match or match[2] not in _SECONDS_IN or float(match[1]) * _SECONDS_IN[match[2]] < 1:
        raise InputError(f'--interval "{interval}": give at least a second, as 90, 10m, 2h or 1d.')
    return float(match[1]) * _SECONDS_IN[match[2]]
