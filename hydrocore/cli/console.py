"""The terminal, and the options that several commands share."""

from pathlib import Path
from typing import Annotated

import typer
from rich.console import Console

# Markup is off: brackets in a header such as "Q [l/s]" are the user's text.
out = Console(markup=False, highlight=False, emoji=False, soft_wrap=True)
err = Console(markup=False, highlight=False, emoji=False, soft_wrap=True, stderr=True)

StoreOption = Annotated[
    Path | None,
    typer.Option(
        "--store",
        metavar="DIR",
        help="The store. Default: HYDROCORE_STORE, else ./hydrocore-store.",
    ),
]
