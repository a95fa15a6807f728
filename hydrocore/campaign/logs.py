"""The `[[logs]]` tables."""

from collections.abc import Collection
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field, field_validator, model_validator

from hydrocore.declarations.kinds import KindOfTest
from hydrocore.declarations.section import NonNegative, Positive, Section
from hydrocore.errors import suggestion
from hydrocore.registry import TESTS
from hydrocore.text import quoted

LABEL_CHANNELS = ("point", "series")
# Each channel with its physical quantity. Labels have none, and positions stay as they are logged.
CHANNELS: dict[str, str | None] = {
    "time": "time",
    **dict.fromkeys(LABEL_CHANNELS),
    "speed": "speed",
    "discharge": "discharge",
    "head": "length",
    "specific_energy": "specific energy",
    **{f"{at}_pressure": "pressure" for at in ("differential", "inlet", "outlet", "barometric")},
    "torque": "torque",
    "friction_torque": "torque",
    "power": "power",
    "efficiency": "fraction",
    "n11": "unit speed",
    "q11": "unit discharge",
    "t11": "unit torque",
    "p11": "unit power",
    **dict.fromkeys(("n_ed", "q_ed", "t_ed"), "fraction"),
    "opening": None,
    "blade_angle": "angle",
    "jets": None,
    "water_temperature": "temperature",
    "sigma": "fraction",
    "npsh": "length",
    "air_content": "fraction",
    **{
        name: quantity
        for kind in TESTS.values()
        for name, quantity in {**kind.channels, **kind.optional_channels}.items()
    },
}
# Before the name of a pressure sensor, which may be any text, this makes it a channel.
SENSOR = "pulsation."
_MOST_SENSORS = 100

FILE_FOR_EACH_CHANNEL = (
    "If there is one file for each channel, name one of them as path, and each other with its "
    'channel, as in discharge = { file = "Q.txt", column = 2, unit = "m3/s" }.'
)


def is_sensor(channel: str) -> bool:
    return channel.startswith(SENSOR)


def quantity_of(channel: str) -> str | None:
    return "pressure" if is_sensor(channel) else CHANNELS.get(channel)


def _one_of(noun: str, known: Collection[str]) -> AfterValidator:
    def checked(name: str) -> str:
        if name not in known:
            hint = suggestion(name, known) or f" The {noun}s are {', '.join(known)}."
            raise ValueError(f"unknown {noun}.{hint}")
        return name

    return AfterValidator(checked)


def _known_encoding(name: str) -> str:
    try:
        b"1,2\n".decode(name, "replace")
    except (LookupError, UnicodeError) as error:
        raise ValueError(
            f'"{name}" is not an encoding. Examples are utf-8, utf-16, cp1252, gb18030 and cp932'
        ) from error
    return name


Channel = Annotated[str, _one_of("channel", CHANNELS)]
Position = Annotated[int, Field(ge=1)]


class ColumnSource(Section):
    """Where a channel comes from: a column, by header or position, or a constant."""

    column: str | Position | None = None
    value: float | str | None = None
    file: str | None = None  # where the column is not in the log's own file
    unit: str | None = None
    gain: float = 1.0
    offset: float = 0.0
    calibration: str | None = None  # applied before gain and offset

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        if (self.column is None) == (self.value is None):
            raise ValueError("give either column or value")
        if self.file is not None and self.column is None:
            raise ValueError("give the column of that file")
        if self.calibration is not None and self.column is None:
            raise ValueError("a calibration needs a column; give a constant as it is")
        if self.gain == 0:
            raise ValueError("a gain of 0 discards the reading; give value for a constant")
        return self


class Steady(Section):
    """How points are found in a log of samples. What is left out is judged from the log."""

    min_duration_s: Positive | None = None
    min_samples: Annotated[int, Field(ge=3)] = 8
    settle_s: NonNegative = 0.0
    max_gap_s: Positive | None = None
    noise_factor: Positive = 1.0
    tolerance: dict[Channel, Positive] = Field(default_factory=dict)
    channels: Annotated[list[Channel], Field(min_length=1)] | None = None
    spike_factor: Annotated[float, Field(ge=3)] = 6.0
    keep_standstill: bool = False
    ignore_labels: list[str] = Field(default_factory=list)
    windows: list[Annotated[list[float], Field(min_length=2, max_length=2)]] | None = None

    @field_validator("windows")
    @classmethod
    def _are_in_order(cls, windows: list[list[float]]) -> list[list[float]]:
        edges = [edge for window in windows for edge in window]
        if not edges or edges != sorted(edges) or any(start == end for start, end in windows):
            raise ValueError("give [start, end] pairs in seconds, in order and not overlapping")
        return windows


class Log(Section):
    path: str
    test: Annotated[str, _one_of("test", TESTS)] = "performance"
    operation: Literal["turbine", "pump"] | None = None
    layout: Literal["points", "samples"] = "points"
    sheet: str | None = None
    encoding: Annotated[str, AfterValidator(_known_encoding)] | None = None
    separator: str | None = None
    decimal: Literal[".", ","] | None = None
    header_row: Annotated[int, Field(ge=0)] | None = None
    date_order: Literal["dmy", "mdy", "ymd"] | None = None
    missing: list[str | float] = Field(default_factory=list)
    unscreened: list[Channel] = Field(default_factory=list)
    sample_rate_hz: Positive | None = None
    steady: Steady = Field(default_factory=Steady)
    columns: Annotated[dict[Channel, str | Position | ColumnSource], Field(min_length=1)]
    pulsation: dict[str, str | Position | ColumnSource] = Field(
        default_factory=dict, max_length=_MOST_SENSORS
    )
    peak_to_peak_share: Annotated[float, Field(ge=0.5, le=1)] = 0.97

    @field_validator("pulsation")
    @classmethod
    def _are_sensors(cls, sensors: dict[str, Any]) -> dict[str, Any]:
        for name, source in sensors.items():
            if not name.strip() or any(letter < " " for letter in name):
                raise ValueError("a sensor needs a name, on one line")
            if isinstance(source, ColumnSource) and source.column is None:
                raise ValueError(f"the sensor {quoted(name)} needs a column, not a value")
        return sensors

    @field_validator("separator")
    @classmethod
    def _is_one_character(cls, separator: str) -> str:
        separator = {"tab": "\t", "\\t": "\t", "space": " "}.get(separator, separator)
        if len(separator) != 1 or not separator.isascii() or separator in '"\r\n.0123456789':
            raise ValueError('give one character, such as ";", or "tab" or "space"')
        return separator

    @model_validator(mode="after")
    def _settings_suit_the_layout(self) -> Self:
        if self.layout == "points" and (self.steady != Steady() or self.sample_rate_hz):
            raise ValueError('steady and sample_rate_hz need layout = "samples"')
        if self.layout == "points" and self.pulsation:
            raise ValueError('pulsation is found from raw samples, so it needs layout = "samples"')
        for channel in (*self.steady.tolerance, *(self.steady.channels or ())):
            if channel not in self.columns or channel in ("time", *LABEL_CHANNELS):
                raise ValueError(f'steady names "{channel}", which is not measured in this log')
        for channel, source in self.sources.items():
            if isinstance(source.value, str) and channel not in LABEL_CHANNELS:
                raise ValueError(f'the value of {channel} must be a number, not "{source.value}"')
        if self.channel_files and not any(
            source.column and not self.file_of(name) for name, source in self.sources.items()
        ):
            raise ValueError("path must be the file of one of the channels")
        return self

    @property
    def kind(self) -> KindOfTest:
        return TESTS[self.test]

    def file_of(self, channel: str) -> str | None:
        """The file that a channel is in, if that is not the log's own."""
        file = self.sources[channel].file
        return None if file == self.path else file

    @property
    def channel_files(self) -> list[str]:
        return list(dict.fromkeys(filter(None, map(self.file_of, self.sources))))

    @property
    def sensors(self) -> list[str]:
        """The channels of the pressure sensors."""
        return [SENSOR + name for name in self.pulsation]

    @property
    def calibrated(self) -> dict[str, str]:
        """The name of the calibration of each channel that has one."""
        return {
            channel: source.calibration
            for channel, source in self.sources.items()
            if source.calibration is not None
        }

    @property
    def sources(self) -> dict[str, ColumnSource]:
        """`columns` and the pressure sensors, with each short form written out."""
        sensors = dict(zip(self.sensors, self.pulsation.values(), strict=True))
        return {
            channel: source if isinstance(source, ColumnSource) else ColumnSource(column=source)
            for channel, source in (self.columns | sensors).items()
        }
