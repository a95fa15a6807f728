"""The kinds of machine, and their families."""

from typing import Literal, get_args

MachineType = Literal["francis", "pump_turbine", "kaplan", "bulb", "propeller", "pelton"]
Operation = Literal["turbine", "pump"]

MACHINE_TYPES: tuple[MachineType, ...] = get_args(MachineType)
OPERATIONS: tuple[Operation, ...] = get_args(Operation)
AXIAL: tuple[MachineType, ...] = ("kaplan", "bulb", "propeller")
REACTION: tuple[MachineType, ...] = ("francis", "pump_turbine", *AXIAL)
