"""The `[calibrations.NAME]` tables."""

from collections.abc import Mapping, Sequence
from typing import Annotated

from pydantic import Field

from hydrocore.campaign.logs import LABEL_CHANNELS, Log, is_sensor
from hydrocore.declarations.section import Section
from hydrocore.errors import suggestion
from hydrocore.text import listed, quoted

FileName = Annotated[str, Field(min_length=1)]


class Calibration(Section):
    before: FileName
    after: FileName | None = None
    unit: str
    degree: Annotated[int, Field(ge=1, le=9)] = 1
    instrument: str = ""
    uncertainty_percent: Annotated[float, Field(gt=0, le=20)] | None = None

    @property
    def files(self) -> dict[str, str]:
        """By their keys."""
        return {key: name for key in ("before", "after") if (name := getattr(self, key))}


def calibration_problems(calibrations: Mapping[str, Calibration], logs: Sequence[Log]) -> list[str]:
    """What is wrong with the calibrations that the logs name, as "key: cause"."""
    problems = []
    for number, log in enumerate(logs, start=1):
        for channel, name in log.calibrated.items():
            key = f"logs[{number}].{'' if is_sensor(channel) else 'columns.'}{channel}.calibration"
            if channel in ("time", *LABEL_CHANNELS):
                problems.append(f"{key}: {channel} cannot be calibrated.")
            elif name not in calibrations:
                known = f" The calibrations are {listed(map(quoted, calibrations))}."
                hint = suggestion(name, calibrations) or known * bool(calibrations)
                problems.append(f"{key}: there is no table [calibrations.{name}].{hint}")
    return problems
