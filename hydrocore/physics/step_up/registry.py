"""The list of step-up methods. The command line, the comparison and the docs all read it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from hydrocore.physics.machines import AXIAL, MACHINE_TYPES, REACTION, MachineType, Operation
from hydrocore.physics.step_up.case import Case, Options, SteppedUp

Compute = Callable[[Case], SteppedUp]
Needs = Callable[[MachineType, Options], list[str]]


@dataclass(frozen=True)
class Method:
    name: str
    formula: str
    source: str
    machines: tuple[MachineType, ...]
    pumps: tuple[MachineType, ...]  # the machines that it also covers in pump operation
    compute: Compute
    needs: Needs  # the campaign keys that it lacks, given the options
    status: Literal["sourced", "unchecked"] = "sourced"

    @property
    def scope(self) -> str:
        """The machines that it suits, in words."""
        families = {
            MACHINE_TYPES: "any machine",
            REACTION: "reaction machines",
            AXIAL: "axial machines",
        }
        words = families.get(self.machines) or ", ".join(self.machines)
        if self.pumps == self.machines:
            return f"{words}, also as pumps"
        return f"{words}; {', '.join(self.pumps)} also as a pump" if self.pumps else words

    def suits(self, machine: MachineType, operation: Operation = "turbine") -> bool:
        return machine in (self.pumps if operation == "pump" else self.machines)

    def obstacle(self, machine: MachineType, operation: Operation, options: Options) -> str | None:
        """Why the method cannot be used here, if it cannot."""
        if not self.suits(machine, operation):
            mode = " in pump operation" if operation == "pump" else ""
            others = [name for name, other in METHODS.items() if other.suits(machine, operation)]
            return f"does not suit a {machine} machine{mode}. Choose from {', '.join(others)}."
        missing = self.needs(machine, options)
        return f"needs {', '.join(missing)}." if missing else None


METHODS: dict[str, Method] = {}


def needs_keys(*keys: str) -> Needs:
    """For a method that cannot do without these of the options."""
    return lambda _, options: [f"step_up.{key}" for key in keys if getattr(options, key) is None]


def register(
    formula: str,
    source: str,
    machines: tuple[MachineType, ...],
    *,
    pumps: tuple[MachineType, ...] = (),
    needs: Needs | None = None,
    status: Literal["sourced", "unchecked"] = "sourced",
) -> Callable[[Compute], Compute]:
    """Offer the decorated function as a method, under its own name."""

    def add(compute: Compute) -> Compute:
        name = compute.__name__
        METHODS[name] = Method(
            name, formula, source, machines, pumps, compute, needs or needs_keys(), status
        )
        return compute

    return add
