"""The `[calibrations.NAME]` tables."""

from typing import Annotated

from pydantic import Field

from hydrocore.declarations.section import Section


class Calibration(Section):
    before: str
    after: str | None = None
    unit: str
    degree: Annotated[int, Field(ge=1)] = 1
    instrument: str = ""

    @property
    def files(self) -> dict[str, str]:
        """By their keys."""
        return {key: name for key in ("before", "after") if (name := getattr(self, key))}
