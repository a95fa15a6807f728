"""`hydrocore inspect`."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import pandas as pd

from hydrocore.analysis.calibrations import outside_range
from hydrocore.analysis.point_details import PointDetails
from hydrocore.analysis.reduction import join_points, reduce_log
from hydrocore.campaign import Campaign, parse_campaign, read_campaign_text
from hydrocore.cli.console import err, out, write_data
from hydrocore.cli.text_blocks import print_block, print_list
from hydrocore.errors import InputError, Problems
from hydrocore.ingest import ingest_log
from hydrocore.ingest.parquet_form import LOG_FILE
from hydrocore.inputs import InputFile, campaign_file, find_logs, with_files_in
from hydrocore.results import Results
from hydrocore.schema.frames import conform
from hydrocore.store.csv_files import csv_bytes

_LONG_LOG_BYTES = 20_000_000
_ROWS_SHOWN = 10
_SEPARATORS = {"\t": "tab", " ": "spaces", ",": "comma", ";": "semicolon"}
_SHOWN = {
    "point": "{}",
    "source_line": "{}",
    "window_start_s": "{:.1f}",
    "window_end_s": "{:.1f}",
    "speed_rpm": "{:.5g}",
    "discharge_m3_s": "{:.5g}",
    "head_m": "{:.5g}",
    "torque_n_m": "{:.5g}",
    "efficiency": "{:.4f}",
}


def inspect_campaign(folder: Path, other: Path | None, as_csv: bool, plot: Path | None) -> None:
    campaign, files = _logs_of(folder, other)
    if plot:
        _check_plot(plot, campaign, files)
    problems, logs = Problems(), {}
    with TemporaryDirectory(prefix="hydrocore-") as scratch:
        forms = {file: Path(scratch, str(number)) for number, file in enumerate(files) if plot}
        for file in files:
            with problems.collect():
                logs[file] = _read(file, campaign, forms.get(file))
        if plot:
            _plot(plot, campaign, forms, logs)
    problems.raise_if_any()
    joined = join_points(list(logs.values()))
    points = joined.tables["points"]
    if as_csv:
        _print_csv(points, joined)
        return
    start = 0
    for file, log in logs.items():
        stop = start + len(log.tables["points"])
        _describe(file.name, log, points[start:stop])
        start = stop


def _logs_of(folder: Path, other: Path | None) -> tuple[Campaign, Sequence[InputFile]]:
    path = campaign_file(folder)
    campaign = parse_campaign(read_campaign_text(path), str(path), path.parent.resolve().name)
    problems, files = Problems(), []
    for entry, log in enumerate(campaign.logs):
        is_replaced = other is not None and entry == 0
        with suppress(InputError) if is_replaced else problems.collect():
            files += find_logs(path, log, entry, campaign.calibrations)[is_replaced:]
    problems.raise_if_any()
    if other is None:
        return campaign, files
    if not other.exists() and (path.parent / other).exists():
        other = path.parent / other
    first = InputFile("log", other.name, other, 0)
    first = with_files_in(path.parent, first, campaign.logs[0], campaign.calibrations)
    return campaign, [first, *files]


def _read(file: InputFile, campaign: Campaign, destination: Path | None) -> Results:
    assert file.entry is not None
    if destination:
        destination.mkdir()
    with _progress_bar(file) as progress:
        ingested = ingest_log(file, campaign.logs[file.entry], destination, progress)
    reduced = reduce_log(ingested.tables["readings"], file, campaign)
    points = reduced.tables["points"]
    uses = PointDetails.of([ingested], points["point_key"]).get("calibrated")
    outside = () if uses is None else tuple(outside_range(uses, points))
    return ingested | reduced | Results(findings=outside)


@contextmanager
def _progress_bar(file: InputFile) -> Iterator[Callable[[float], None] | None]:
    if not (err.is_terminal and file.path.is_file() and file.path.stat().st_size > _LONG_LOG_BYTES):
        yield None
        return
    from rich.markup import escape
    from rich.progress import Progress

    with Progress(console=err, transient=True) as bar:
        task = bar.add_task(escape(file.name), total=1.0)
        yield lambda share: bar.update(task, completed=share)


def _check_plot(path: Path, campaign: Campaign, files: Sequence[InputFile]) -> None:
    if path.suffix.lower() not in (".png", ".svg", ".pdf"):
        raise InputError(f"{path}: the name of the plot must end in .png, .svg or .pdf.")
    if not any(campaign.logs[file.entry or 0].layout == "samples" for file in files):
        raise InputError('--plot draws time series, and no log here has layout = "samples".')


def _plot(
    path: Path,
    campaign: Campaign,
    forms: Mapping[InputFile, Path],
    logs: Mapping[InputFile, Results],
) -> None:
    """Also draws a log in which no point was found, since that is when a plot helps most."""
    from hydrocore.ingest.samples.envelope import envelope
    from hydrocore.report.time_series import TimeSeries, plot_time_series

    series = [
        TimeSeries(
            file.name, *envelope(form, log), logs[file].tables["readings"] if file in logs else None
        )
        for file, form in forms.items()
        if (log := campaign.logs[file.entry or 0]).layout == "samples"
        and (form / LOG_FILE).exists()
    ]
    if series:
        plot_time_series(series, path)
        err.print(f"Wrote {path}.")


def _print_csv(points: pd.DataFrame, joined: Results) -> None:
    for finding in joined.warnings:
        err.print(f"warning: {finding.message}")
    for defect in _defects(points):
        err.print(f"warning: {defect}")
    # Without the byte-order mark, and with the line ends of the platform.
    text = csv_bytes(conform("model_points", points)).decode("utf-8-sig")
    write_data(text.replace("\r\n", "\n"))


def _defects(points: pd.DataFrame) -> list[str]:
    causes = points["defect"].fillna("missing value for " + points["missing_channels"])
    causes = causes.fillna("the value for " + points["infinite_channels"] + " is not finite")
    # Finite readings give inf as well, as no discharge does for the efficiency.
    numbers = conform("model_points", points).select_dtypes(float)
    infinite = numbers.abs() == float("inf")
    derived = infinite.idxmax(axis=1).astype("str").where(infinite.any(axis=1))
    causes = causes.fillna("the readings give no finite " + derived).dropna()
    shown = points.loc[causes.index[: 2 * _ROWS_SHOWN]]
    lines = [
        f"{name}, line {line}: {causes[index]}"
        for index, name, line in shown[["source_file", "source_line"]].itertuples()
    ]
    return lines + [f"and {len(causes) - len(lines):,} more rows"] * (len(causes) > len(lines))


def _describe(name: str, log: Results, points: pd.DataFrame) -> None:
    facts = dict(log.facts["log"])
    channels, unused = facts.pop("channels"), facts.pop("unused_columns")
    if "separator" in facts:
        facts["separator"] = _SEPARATORS.get(facts["separator"], facts["separator"])
        facts["decimal"] = "point" if facts["decimal"] == "." else "comma"
    detected = [
        [key.replace("_", " "), str(value)] for key, value in facts.items() if value is not None
    ]
    print_block(name, detected + [["columns not used", ", ".join(unused)]] * bool(unused))
    print_block("Channels", [[channel, *_origin(found)] for channel, found in channels.items()])
    print_block("Points", _first_points(points))
    print_list("Rows with faults", _defects(points))
    print_list("Warnings", [finding.message for finding in log.warnings])
    print_list("Assumptions", [f.message for f in log.findings if f.kind == "assumption"])
    out.print()


def _origin(channel: Mapping[str, Any]) -> list[str]:
    source = f'"{channel["column"]}"' if channel["column"] else f"always {channel['value']}"
    source += f" of {channel['file']}" if "file" in channel else ""
    source += f', calibrated by "{channel["calibration"]}"' if "calibration" in channel else ""
    if (channel["gain"], channel["offset"]) != (1, 0):
        source += f" × {channel['gain']:g} {channel['offset']:+g}"
    told_by = {"campaign": "the campaign file", "custom": "custom", "size": "its size"}
    origin = told_by.get(channel["unit_from"], f"the {channel['unit_from']}")
    return [source, f"in {channel['unit']}, by {origin}" if channel["unit"] else ""]


def _first_points(points: pd.DataFrame) -> list[list[str]]:
    columns = [name for name in _SHOWN if points[name].notna().any()]
    rows = [
        ["" if pd.isna(row[name]) else _SHOWN[name].format(row[name]) for name in columns]
        for _, row in points.head(_ROWS_SHOWN).iterrows()
    ]
    return [columns, *rows, *[["…"]] * (len(points) > _ROWS_SHOWN)]
