"""The `flags` column: warning codes, separated by semicolons."""

import pandas as pd

from hydrocore.physics.arrays import ArrayLike


def with_flag(flags: "pd.Series[str]", code: str, where: ArrayLike) -> "pd.Series[str]":
    """`flags` with `code` added to the rows where `where` is true."""
    marked = pd.Series(where, index=flags.index, dtype=bool)
    if not marked.any():
        return flags
    marked &= ~(";" + flags + ";").str.contains(f";{code};", regex=False)
    return flags.mask(marked, (flags + f";{code}").str.removeprefix(";"))
