"""What the logs give for a point besides its readings, such as the spectra of its sensors."""

from collections.abc import Sequence

import pandas as pd

from hydrocore.results import Results


class PointDetails(dict[str, pd.DataFrame]):
    """The further tables of `ingest_log` for all logs, each with `point_key` in place of `row`.

    They also hold the points that were set aside.
    """

    @classmethod
    def of(cls, logs: Sequence[Results], keys: "pd.Series[str]") -> "PointDetails":
        """`keys` are those of the readings of all `logs`, in their order."""
        parts: dict[str, list[pd.DataFrame]] = {}
        first = 0
        for log in logs:
            for name in log.tables.keys() - {"readings"}:
                table = log.tables[name]
                own = keys.array[first + table["row"].to_numpy()]
                parts.setdefault(name, []).append(table.drop(columns="row").assign(point_key=own))
            first += len(log.tables["readings"])
        return cls({name: pd.concat(some, ignore_index=True) for name, some in parts.items()})
