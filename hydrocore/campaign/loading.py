"""Reading a campaign file, with every problem in the user's own terms."""

import codecs
import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any, get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from hydrocore.campaign.calibrations import calibration_problems
from hydrocore.campaign.logs import FILE_FOR_EACH_CHANNEL, LABEL_CHANNELS
from hydrocore.campaign.root import Campaign
from hydrocore.campaign.syntax import parse_settings
from hydrocore.errors import InputError, key_path, suggestion
from hydrocore.names import hidden_character

CAMPAIGN_FILE = "campaign.toml"


def load_campaign(folder: str | Path) -> Campaign:
    """The settings in `folder`/campaign.toml."""
    path = Path(folder) / CAMPAIGN_FILE
    return parse_campaign(read_campaign_text(path), str(path), path.parent.resolve().name)


def read_campaign_text(path: Path) -> str:
    try:
        content = path.read_bytes()
    except (FileNotFoundError, NotADirectoryError) as error:
        raise InputError(
            f"{path}: no such file. A campaign is a folder with a {CAMPAIGN_FILE}; "
            "`hydrocore init` drafts one."
        ) from error
    except (PermissionError, IsADirectoryError) as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}).") from error
    # Notepad and PowerShell write byte-order marks and UTF-16.
    is_utf16 = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        return content.decode("utf-16" if is_utf16 else "utf-8-sig")
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise InputError(f"{path}, line {line}: this is not UTF-8. Save it as UTF-8.") from error


def parse_campaign(text: str, source: str, default_name: str) -> Campaign:
    """The settings in `text`. `source` names the file in error messages."""
    return campaign_from({"name": default_name, **parse_settings(text, source)}, source)


def campaign_from(settings: Mapping[str, Any], source: str = CAMPAIGN_FILE) -> Campaign:
    """A campaign from nested dictionaries, shaped like the file."""
    try:
        campaign = Campaign.model_validate(settings)
    except ValidationError as error:
        problems = _describe_all(error.errors(), settings)
    else:
        problems = campaign.conflicts() + calibration_problems(campaign.calibrations, campaign.logs)
        if not problems:
            return campaign
        problems += _files_of_one_channel(campaign)
    raise InputError(*(f"{source}, {problem}" for problem in problems))


def _files_of_one_channel(campaign: Campaign) -> list[str]:
    """Several files that are each read for a single channel are one log, not several."""
    for number, log in enumerate(campaign.logs, start=1):
        measured = log.sources.keys() - {"time", *LABEL_CHANNELS}
        if len(measured) == 1 and (len(campaign.logs) > 1 or set("*?[") & set(log.path)):
            return [f"logs[{number}]: each file is read as a whole log. {FILE_FOR_EACH_CHANNEL}"]
    return []


def _describe_all(errors: list[ErrorDetails], settings: Mapping[str, Any]) -> list[str]:
    located = [(_keys_in_file(error, settings), error) for error in errors]
    causes: dict[tuple[str | int, ...], list[str]] = {}
    for keys, error in located:
        # A union fails once for each member; the member that got furthest says the most.
        if not any(len(other) > len(keys) and other[: len(keys)] == keys for other, _ in located):
            causes.setdefault(keys, []).append(_with_hidden(_cause(keys, error), keys, error))
    for keys, error in located:
        # A misspelt key is one problem, not an unknown key and a missing one.
        if error["type"] == "extra_forbidden":
            for known in _known_keys(keys[:-1]):
                if f'"{known}"?' in causes[keys][0] and causes.get((*keys[:-1], known)) == [
                    _MISSING
                ]:
                    del causes[(*keys[:-1], known)]
    return [f"{key_path(keys)}: {found[0]}" for keys, found in causes.items()]


_MISSING = "this key is required."


def _with_hidden(cause: str, keys: tuple[str | int, ...], error: ErrorDetails) -> str:
    texts = [text for text in (*keys[-1:], error["input"]) if isinstance(text, str)]
    hidden = hidden_character("".join(texts))
    return cause if hidden in cause else cause + hidden


def _cause(keys: tuple[str | int, ...], error: ErrorDetails) -> str:
    found = json.dumps(error["input"], ensure_ascii=False, default=str)
    match error["type"]:
        case "missing":
            return _MISSING
        case "extra_forbidden":
            known = _known_keys(keys[:-1])
            hint = suggestion(str(keys[-1]), known) or f" The keys here are {', '.join(known)}."
            return f"unknown key.{hint}"
        case "value_error":
            cause = error["msg"].removeprefix("Value error, ")
            return cause if cause.endswith((".", "?")) else f"{cause}."
        case "model_type" | "dict_type":
            return f"should be a table, found {found}."
        case "list_type" if isinstance(error["input"], dict):
            return f"should be a list: write [[{key_path(keys)}]], with double brackets."
    return f"{error['msg'].removeprefix('Input ')}, found {found}."


def _keys_in_file(error: ErrorDetails, settings: Mapping[str, Any]) -> tuple[str | int, ...]:
    """The error's location without pydantic's names for union members."""
    keys: list[str | int] = []
    node: Any = settings
    for key in error["loc"]:
        if (isinstance(node, dict) and key in node) or (
            isinstance(node, list) and isinstance(key, int)
        ):
            keys.append(key)
            node = node[key]  # type: ignore[index]
    return (*keys, error["loc"][-1]) if error["type"] == "missing" else tuple(keys)


def _known_keys(table: tuple[str | int, ...]) -> list[str]:
    section: type[BaseModel] = Campaign
    for key in table:
        if key in section.model_fields:
            section = _section_in(section.model_fields[str(key)].annotation) or section
    return list(section.model_fields)


def _section_in(annotation: Any) -> type[BaseModel] | None:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return annotation
    return next(filter(None, map(_section_in, get_args(annotation))), None)
