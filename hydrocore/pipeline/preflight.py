"""What can be known of a campaign without Prefect, which takes seconds to start."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path

from pydantic import TypeAdapter, ValidationError

from hydrocore.campaign import read_campaign_text
from hydrocore.campaign.calibrations import Calibration
from hydrocore.campaign.logs import Log
from hydrocore.campaign.syntax import parse_settings
from hydrocore.errors import InputError, Problems
from hydrocore.inputs import CampaignInputs, InputFile, campaign_file, find_inputs, find_logs
from hydrocore.store import Store
from hydrocore.store.dataset import Dataset
from hydrocore.validation.suites import load_suites


def inputs_or_all_problems(folder: Path) -> CampaignInputs:
    """The campaign's inputs. If its file has faults, those of its logs are reported with them."""
    try:
        return find_inputs(folder)
    except InputError as error:
        problems = Problems(*error.problems)
        for file, log in _logs_that_stand_alone(campaign_file(folder)):
            with problems.collect():
                _check_log(file, log)
        problems.raise_if_any()
        raise


def unchanged_version(inputs: CampaignInputs, store: Store) -> Dataset | None:
    """The latest version, if a run would only make it again."""
    has_versions = inputs.campaign.name in store.versions()
    return store.current(inputs.pinned() if has_versions else inputs)


def version_of_any_release(inputs: CampaignInputs, store: Store) -> Dataset | None:
    """The latest version, if it was made from these files and settings, by whatever code."""
    if inputs.campaign.name not in store.versions():
        return None
    return store.current(inputs.pinned(), any_release=True)


def check_files(inputs: CampaignInputs) -> None:
    """Look at the suites and the calibrations, and at the head of each log."""
    problems = Problems()
    with problems.collect():
        load_suites(inputs)
    if photos := inputs.with_role("photo"):
        from hydrocore.report.photos import read_photos  # loads pandas

        with problems.collect():
            read_photos(photos)
    if inputs.campaign.calibrations:
        from hydrocore.ingest.calibration_files import fit_both  # loads pandas

        with problems.collect():
            fit_both(inputs)
    for file in inputs.with_role("log"):
        assert file.entry is not None
        with problems.collect():
            _check_log(file, inputs.campaign.logs[file.entry])
    problems.raise_if_any()


def check_writable(store: Store) -> None:
    with store.workspace():
        pass


def name_clashes(names: Mapping[Path, str]) -> dict[Path, InputError]:
    """Folders that would publish under one name, and so take turns at being the latest."""
    clashes = {}
    for folder, name in names.items():
        rivals = [other for other in names if names[other].casefold() == name.casefold()]
        if len(rivals) > 1:
            rivals.remove(folder)
            clashes[folder] = InputError(
                f'{campaign_file(folder)}, name: {rivals[0]} also publishes as "{name}". '
                "Give each campaign a name of its own."
            )
    return clashes


def _check_log(file: InputFile, log: Log) -> None:
    from hydrocore.ingest import check_log  # loads pandas, which an unchanged campaign can skip

    check_log(file, log)


def _logs_that_stand_alone(path: Path) -> Iterator[tuple[InputFile, Log]]:
    """The logs of a faulty campaign file whose own tables are sound."""
    try:
        settings = parse_settings(read_campaign_text(path), str(path))
    except InputError:
        return
    tables, calibrations = settings.get("logs"), {}
    with suppress(ValidationError):
        stated = TypeAdapter(dict[str, Calibration]).validate_python(settings.get("calibrations"))
        # A file that is missing has been reported already.
        calibrations = {n: c for n, c in stated.items() if (path.parent / c.before).is_file()}
    for entry, table in enumerate(tables if isinstance(tables, list) else ()):
        with suppress(ValidationError, InputError):
            log = Log.model_validate(table)
            if calibrations.keys() >= set(log.calibrated.values()):
                yield from ((file, log) for file in find_logs(path, log, entry, calibrations))
