"""Dataset names, which become folder names on any operating system."""

import re

from hydrocore.errors import InputError

_NAME = re.compile(r"\w(?:[\w .+()-]{0,78}[\w)])?")
_WINDOWS_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.IGNORECASE)


def checked_name(name: str) -> str:
    """`name`, if it is safe as one folder inside a store."""
    if not _NAME.fullmatch(name) or _WINDOWS_DEVICE.fullmatch(name):
        raise InputError(
            f'"{name}" cannot name a dataset. Use up to 80 letters, digits, spaces and ._-+(), '
            "beginning and ending with a letter or digit, and no Windows device name such as CON."
        )
    return name
