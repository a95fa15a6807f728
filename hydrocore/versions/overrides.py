"""Changing settings in the text of a campaign file, which keeps its comments."""

import re
import tomllib
from collections.abc import MutableMapping, MutableSequence, Sequence
from dataclasses import dataclass
from typing import Any

import tomlkit

from hydrocore.errors import InputError, Problems

_KEY_PART = re.compile(r"([\w-]+)((?:\[\d{1,9}\])*)")
_CHANNELS = ("columns", "pulsation")
_EXAMPLE = "as in step_up.method=iec62097 or logs[1].columns.torque.gain=1.002"


@dataclass(frozen=True)
class Override:
    """One KEY=VALUE. Lists count from 1, as in error messages. No value removes the key."""

    text: str
    keys: tuple[str | int, ...]
    value: Any | None


def parse_overrides(texts: Sequence[str]) -> list[Override]:
    problems = Problems()
    overrides = []
    for text in texts:
        with problems.collect():
            overrides.append(_parse(text))
    problems.raise_if_any()
    return overrides


def with_overrides(campaign_text: str, overrides: Sequence[Override]) -> str:
    document = tomlkit.parse(campaign_text)
    problems = Problems()
    for override in overrides:
        with problems.collect():
            _apply(document, override)
    problems.raise_if_any()
    return tomlkit.dumps(document)


def _parse(text: str) -> Override:
    key, equals_sign, value = text.partition("=")
    keys: list[str | int] = []
    for part in key.strip().split("."):
        match = _KEY_PART.fullmatch(part)
        if not equals_sign or not match:
            raise InputError(f"--set {text}: write KEY=VALUE, {_EXAMPLE}.")
        keys += [match[1], *map(int, re.findall(r"\d+", match[2]))]
    return Override(text, tuple(keys), _value(value.strip()))


def _value(text: str) -> Any | None:
    """A TOML value, else the text itself, since the shell has eaten the quotes."""
    if not text:
        return None
    try:
        return tomllib.loads(f"value = {text}")["value"]
    except tomllib.TOMLDecodeError:
        return text


def _apply(document: tomlkit.TOMLDocument, override: Override) -> None:
    node: Any = document
    *parents, last = override.keys
    for depth, key in enumerate(parents):
        place = _place_in(node, key, override)
        if isinstance(place, str) and place not in node:
            rest = override.keys[depth + 1 :]
            if override.value is None or not all(isinstance(part, str) for part in rest):
                raise InputError(f'--set {override.text}: the campaign has no "{key}" there.')
            node[place] = _as_item(_nested(rest, override.value))
            return
        if override.keys[depth - 1] in _CHANNELS and isinstance(node[place], str | int):
            node[place] = _as_item({"column": node[place].unwrap()})  # the long form of a channel
        node = node[place]
    place = _place_in(node, last, override)
    if override.value is not None:
        node[place] = _as_item(override.value)
    elif isinstance(place, int) or place in node:
        del node[place]
    else:
        raise InputError(f'--set {override.text}: the campaign has no "{last}" there to remove.')


def _place_in(node: Any, key: str | int, override: Override) -> str | int:
    """`key` as an index into `node`."""
    is_list = isinstance(node, MutableSequence)
    if isinstance(key, str) and isinstance(node, MutableMapping):
        return key
    if isinstance(key, int) and is_list and 1 <= key <= len(node):
        return key - 1
    if is_list:
        cause = f"choose an entry of the list, from [1] to [{len(node)}], {_EXAMPLE}"
    elif isinstance(key, int):
        cause = f"what stands before [{key}] is not a list"
    else:
        cause = f'what stands before "{key}" is not a table'
    raise InputError(f"--set {override.text}: {cause}.")


def _nested(keys: Sequence[str | int], value: Any) -> Any:
    return {keys[0]: _nested(keys[1:], value)} if keys else value


def _as_item(value: Any) -> Any:
    """Tables are written inline, which is valid wherever they stand."""
    if isinstance(value, dict):
        table = tomlkit.inline_table()
        table.update({key: _as_item(item) for key, item in value.items()})
        return table
    if isinstance(value, list):
        array = tomlkit.array()
        array.extend(map(_as_item, value))
        return array
    return value
