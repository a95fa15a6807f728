"""What differs between two records of provenance, or two sets of findings, as lines of text."""

import json
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from hydrocore.results import Finding

Provenance = Mapping[str, Any]


def input_changes(before: Provenance, after: Provenance) -> list[str]:
    old, new = _hashes_by_input(before), _hashes_by_input(after)
    uses = _calibration_keys(after)
    lines = [
        f"changed: {name} (SHA-256 {old[name][:12]} -> {new[name][:12]}){uses.get(name, '')}"
        for name in old
        if name in new and old[name] != new[name]
    ]
    added = [name for name in new if name not in old]
    for name in (name for name in old if name not in new):
        if twin := next((other for other in added if new[other] == old[name]), None):
            added.remove(twin)
        lines.append(f"renamed: {name} -> {twin}" if twin else f"removed: {name}")
    return lines + [f"added: {name}" for name in added]


def setting_changes(before: Provenance, after: Provenance) -> list[str]:
    """Defaults count as settings, since a release may change one."""
    return list(_value_changes("", before["settings"], after["settings"]))


def software_changes(before: Provenance, after: Provenance) -> list[str]:
    old, new = software(before), software(after)
    return [
        f"{name}: {old.get(name, 'not used')} -> {new.get(name, 'not used')}"
        for name in old | new
        if old.get(name) != new.get(name)
    ]


def finding_changes(before: Iterable[Finding], after: Iterable[Finding]) -> list[str]:
    old, new = dict.fromkeys(before), dict.fromkeys(after)
    return [
        *(f"{item.kind} gone: {item.message}" for item in old if item not in new),
        *(f"new {item.kind}: {item.message}" for item in new if item not in old),
    ]


def _hashes_by_input(provenance: Provenance) -> dict[str, str]:
    return {
        f"{item['role'].replace('built_in_', 'built-in ')} {item['name']}": item["sha256"]
        for item in provenance["inputs"]
    }


def _calibration_keys(provenance: Provenance) -> dict[str, str]:
    """For the file of a calibration, the words that say whose it is."""
    keys: dict[str, str] = {}
    for name, calibration in provenance.get("settings", {}).get("calibrations", {}).items():
        for key in ("before", "after"):
            file = f"calibration {calibration[key]}"
            keys[file] = f"{keys.get(file, '')}, calibrations.{name}.{key}"
    return keys


def software(provenance: Provenance) -> dict[str, str]:
    return {
        "hydrocore": f"{provenance['hydrocore']} (code {provenance['code_sha256'][:12]})",
        "platform": provenance["platform"],
        **provenance["libraries"],
    }


def _value_changes(key: str, old: Any, new: Any) -> Iterator[str]:
    if old == new:
        return
    if isinstance(old, dict) and isinstance(new, dict):
        for name in old | new:
            yield from _value_changes(f"{key}.{name}".lstrip("."), old.get(name), new.get(name))
    elif _is_list_of_tables(old) and _is_list_of_tables(new):
        yield from _entry_changes(key, old, new)
    else:
        yield f"{key}: {_shown(old)} -> {_shown(new)}"


def _entry_changes(key: str, old: list[Any], new: list[Any]) -> Iterator[str]:
    """An entry that only moved, because another came or went before it, has not changed."""
    gone = [(place, entry) for place, entry in enumerate(old, 1) if entry not in new]
    came = [(place, entry) for place, entry in enumerate(new, 1) if entry not in old]
    if not gone and not came:
        yield f"{key}: the same entries, repeated or in another order"
    elif len(gone) == len(came):
        for (_, before), (place, after) in zip(gone, came, strict=True):
            yield from _value_changes(f"{key}[{place}]", before, after)
    else:
        yield from (f"{key}[{place}] removed: {_shown(entry)}" for place, entry in gone)
        yield from (f"{key}[{place}] added: {_shown(entry)}" for place, entry in came)


def _is_list_of_tables(value: Any) -> bool:
    return isinstance(value, list) and all(isinstance(entry, dict) for entry in value)


def _shown(value: Any) -> str:
    if isinstance(value, dict):
        given = (f"{key} = {_shown(item)}" for key, item in value.items() if item is not None)
        return f"{{{', '.join(given)}}}"
    return "not set" if value is None else json.dumps(value, ensure_ascii=False)
