"""Everything that a result depends on, pinned by hash."""

import glob
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cache, partial
from importlib.resources import files
from pathlib import Path
from typing import Literal

from hydrocore.campaign import CAMPAIGN_FILE, Campaign, parse_campaign, read_campaign_text
from hydrocore.campaign.calibrations import Calibration
from hydrocore.campaign.logs import Log
from hydrocore.errors import InputError, Problems, cause_of, suggestion
from hydrocore.hashes import digest_of, file_sha256

Role = Literal["log", "built_in_suite", "suite", "table", "photo", "calibration"]
# Under rules 1 a laboratory's suite saw every row that was read, and the working columns.
# A version records its rules, and a rerun follows them.
SUITE_RULES = 2


@dataclass(frozen=True)
class InputFile:
    """One input. `name` is what the user calls it; `path` is where its bytes are now."""

    role: Role
    name: str
    path: Path
    entry: int | None = None  # for a log, its index in `Campaign.logs`
    sha256: str = ""  # empty until pinned
    channel_files: tuple["InputFile", ...] = ()  # for a log, the files of its other channels
    calibrations: tuple["CalibrationFile", ...] = ()  # for a log, those that it applies

    def pinned(self) -> "InputFile":
        try:
            return replace(self, sha256=file_sha256(self.path))
        except (PermissionError, FileNotFoundError) as error:
            raise InputError(f"{self.path}: cannot be read ({cause_of(error)}).") from error


@dataclass(frozen=True)
class CalibrationFile:
    """The file from before or after the test of one `[calibrations.NAME]`."""

    name: str
    settings: Calibration
    file: InputFile

    @classmethod
    def applied_by(
        cls, log: Log, calibrations: Mapping[str, Calibration], find: Callable[[str], InputFile]
    ) -> tuple["CalibrationFile", ...]:
        """`find` gives the file of a name."""
        return tuple(
            cls(name, calibrations[name], find(calibrations[name].before))
            for name in dict.fromkeys(log.calibrated.values())
            if name in calibrations
        )


class FitRules(int):
    """See fitting/rules.py. A rerun keeps those of its version."""


FIT_RULES = FitRules(2)


class SideFiles(dict[str, Path]):
    """Where each table that the campaign names lies now, by that name."""


@dataclass(frozen=True)
class CampaignInputs:
    """A campaign and its files, taken from a folder or from a published version."""

    campaign: Campaign
    campaign_text: str
    files: tuple[InputFile, ...]
    parent: str | None = None  # NAME@vN, for a what-if
    suite_rules: int = SUITE_RULES
    fit_rules: FitRules = FIT_RULES

    def with_role(self, *roles: Role) -> tuple[InputFile, ...]:
        return tuple(self._complete(file) for file in self.files if file.role in roles)

    def _complete(self, file: InputFile) -> InputFile:
        """A log with its calibrations, and the files of its other channels, which are tables."""
        if file.entry is None:
            return file
        log, calibrations = self.campaign.logs[file.entry], self.campaign.calibrations
        return replace(
            file,
            channel_files=tuple(self.named("table", name) for name in log.channel_files),
            calibrations=CalibrationFile.applied_by(
                log, calibrations, partial(self.named, "calibration")
            ),
        )

    def named(self, role: Role, name: str) -> InputFile:
        return next(file for file in self.files if (file.role, file.name) == (role, name))

    def pinned(self) -> "CampaignInputs":
        return replace(self, files=tuple(file.pinned() for file in self.files))

    @property
    def fingerprint(self) -> str:
        """Equal for equal inputs, settings, suites and code, wherever the files lie."""
        return digest_of(
            {
                "settings": self.campaign.model_dump(mode="json"),
                "stated": self.campaign.stated_settings(),
                "files": [[file.role, file.name, file.entry, file.sha256] for file in self.files],
                "code": code_sha256(),
                "parent": self.parent,
            }
        )


def find_inputs(folder: Path) -> CampaignInputs:
    """Read the campaign in `folder` and find the files that it names, without reading them."""
    path = campaign_file(folder)
    folder = path.parent
    text = read_campaign_text(path)
    campaign = parse_campaign(text, str(path), default_name=folder.resolve().name)
    problems = Problems()
    found: list[InputFile] = []
    for entry, log in enumerate(campaign.logs):
        with problems.collect():
            found += find_logs(path, log, entry)
    found += built_in_suites()
    for role, key, name in campaign.side_files():
        if not (folder / name).is_file():
            problems.add(f'{path}, {key}: there is no file "{name}" in {folder}.')
        found.append(InputFile(role, name, folder / name))
    problems.raise_if_any()
    return CampaignInputs(campaign, text, tuple(found))


def find_logs(
    campaign_path: Path, log: Log, entry: int, calibrations: Mapping[str, Calibration] | None = None
) -> list[InputFile]:
    """The files that one `[[logs]]` table names."""
    folder = campaign_path.parent
    names = _matching_files(folder, log.path, f"{campaign_path}, logs[{entry + 1}].path")
    if log.channel_files and len(names) > 1:
        raise InputError(
            f"{campaign_path}, logs[{entry + 1}].path: it matches {len(names)} files, but must be "
            "one, as its channels name files of their own."
        )
    logs = (InputFile("log", name, folder / name, entry) for name in names)
    return [with_files_in(folder, file, log, calibrations or {}) for file in logs]


def with_files_in(
    folder: Path, file: InputFile, log: Log, calibrations: Mapping[str, Calibration]
) -> InputFile:
    """A log with the other files that are needed to read it, as they lie in a campaign's folder."""
    return replace(
        file,
        channel_files=tuple(InputFile("table", name, folder / name) for name in log.channel_files),
        calibrations=CalibrationFile.applied_by(
            log, calibrations, lambda name: InputFile("calibration", name, folder / name)
        ),
    )


def campaign_file(folder: Path) -> Path:
    """The campaign file of a folder. The file's own path is accepted too."""
    return folder if folder.suffix == ".toml" and folder.is_file() else folder / CAMPAIGN_FILE


def built_in_suites() -> list[InputFile]:
    suites = sorted(package_folder("hydrocore.expectations").glob("*.json"))
    return [InputFile("built_in_suite", path.name, path) for path in suites]


@cache
def code_sha256() -> str:
    """A hash of Hydrocore's own source, the same in a checkout and in an installed wheel."""
    package = package_folder("hydrocore")
    flows = package_folder("hydrocore.expectations").with_name("flows")
    sources = {f"flows/{path.name}": path for path in flows.glob("*.py")}
    for path in package.rglob("*"):
        name = path.relative_to(package).as_posix()
        if path.suffix in (".py", ".html", ".css") and not name.startswith("expectations/"):
            sources[name] = path
    return digest_of({name: file_sha256(path) for name, path in sources.items()})


def package_folder(package: str) -> Path:
    return Path(str(files(package)))


def _matching_files(folder: Path, pattern: str, place: str) -> list[str]:
    # A name such as "run [1].csv" is a file before it is a pattern.
    if (folder / pattern).is_file():
        return [Path(pattern).as_posix()]
    matches = glob.glob(pattern, root_dir=folder, recursive=True)  # noqa: PTH207  absolute too
    names = sorted(
        Path(match).as_posix()
        for match in matches
        # Excel keeps a "~$" owner file beside an open workbook.
        if (folder / match).is_file()
        and Path(match).name != CAMPAIGN_FILE
        and not Path(match).name.startswith("~$")
    )
    if not names:
        nearest = suggestion(pattern, (path.name for path in folder.iterdir()))
        raise InputError(f'{place}: no file in {folder} matches "{pattern}".{nearest}')
    return names
