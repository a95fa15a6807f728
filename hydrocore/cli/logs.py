"""The commands that look at logs: inspect and init."""

from pathlib import Path
from typing import Annotated

import typer

from hydrocore.errors import InputError
from hydrocore.imports import without_garbage_collection


def inspect(
    campaign: Annotated[
        Path, typer.Argument(metavar="CAMPAIGN", help="A folder with a campaign.toml.")
    ],
    log: Annotated[
        Path | None,
        typer.Option("--log", metavar="FILE", help="Read FILE in place of the first log."),
    ] = None,
    csv: Annotated[bool, typer.Option("--csv", help="Print only the points, as CSV.")] = False,
    plot: Annotated[
        Path | None,
        typer.Option(
            "--plot",
            metavar="FILE",
            help="Draw the logs of samples with their windows, as .png, .svg or .pdf.",
        ),
    ] = None,
) -> None:
    """Show how the logs of a campaign are understood, without validating or publishing."""
    with without_garbage_collection():
        from hydrocore.cli.inspection import inspect_campaign

    inspect_campaign(campaign, log, csv, plot)


def init(
    folder: Annotated[
        Path | None,
        typer.Argument(metavar="DIR", help="The campaign's folder. Default: the example's name."),
    ] = None,
    more: Annotated[
        list[str] | None,
        typer.Argument(metavar="[LOG]...", help="Further logs, or the name of the example."),
    ] = None,
    logs: Annotated[
        list[Path] | None,
        typer.Option("--from", metavar="LOG", help="Draft a campaign file from this log's header."),
    ] = None,
    example: Annotated[
        bool,
        typer.Option(
            "--example",
            help="Write a simulated example: bulb (the default), kaplan, francis or pump-turbine.",
        ),
    ] = False,
) -> None:
    """Draft a campaign file from the headers of logs, or write an example. Overwrites nothing."""
    from hydrocore.cli.new_campaign import write_draft, write_example

    if example and not logs:
        write_example(folder, more or [])
    elif logs and folder and not example:
        write_draft(folder, [*logs, *map(Path, more or [])])
    else:
        raise InputError(
            "Use `hydrocore init DIR --from LOG...` or `hydrocore init DIR --example [NAME]`."
        )
