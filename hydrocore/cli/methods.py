"""The step-up methods: their list, and all of them for one point."""

from __future__ import annotations

from collections.abc import Sequence
from math import isfinite
from typing import TYPE_CHECKING, Annotated, Any

import typer

from hydrocore.cli.console import out
from hydrocore.errors import InputError, Problems, suggestion

if TYPE_CHECKING:
    from hydrocore.physics.machines import MachineType
    from hydrocore.physics.step_up import Case, Method

_UNCHECKED = "unchecked: not checked against the text of the standard; no conformity is claimed."
_ROUGHNESS = "Ra of a component, such as runner=0.4. Repeat it for each; for iec62097."


def _option(text: str, metavar: str = "NUMBER") -> Any:
    return typer.Option(help=text, metavar=metavar, show_default=False)


def methods(
    machine: Annotated[str | None, _option("Only those that suit this type.", "TYPE")] = None,
    markdown: Annotated[bool, typer.Option("--markdown", help="As a Markdown table.")] = False,
) -> None:
    """List the step-up methods."""
    from hydrocore.physics.step_up import METHODS

    listed = [m for m in METHODS.values() if machine is None or m.suits(_machine_type(machine))]
    if markdown:
        out.print("| Method | Formula | For | Source | Status |\n|---|---|---|---|---|")
        for method in listed:
            cells = (f"`{method.name}`", method.formula, method.scope, method.source, method.status)
            out.print(f"| {' | '.join(cells)} |")
        return
    for method in listed:
        out.print(f"{method.name:<18}{method.formula}")
        out.print(f"{'':<18}{method.status}; {method.source}; for {method.scope}")
    out.print("\nδ = 1 − η, r = ReM/ReP, x = Q11/Q11 at the optimum; M model, P prototype.")
    out.print(_UNCHECKED)


def stepup(
    machine: Annotated[str, _option("francis, kaplan, bulb and so on.", "TYPE")],
    efficiency: Annotated[float, _option("The model's at its optimum, as a fraction.")],
    model_diameter_m: Annotated[float, _option("The model's reference diameter.")],
    model_speed_rpm: Annotated[float, _option("The model's speed.")],
    model_head_m: Annotated[float, _option("The model's head.")],
    model_discharge_m3_s: Annotated[float, _option("The model's discharge.")],
    prototype_diameter_m: Annotated[float, _option("The prototype's reference diameter.")],
    prototype_speed_rpm: Annotated[float, _option("The prototype's speed.")],
    model_temperature_c: Annotated[float, _option("Of the rig's water. Default: 20.")] = 20.0,
    prototype_temperature_c: Annotated[float, _option("Of the plant's. Default: 20.")] = 20.0,
    pump: Annotated[bool, typer.Option("--pump", help="The point is in pump operation.")] = False,
    method: Annotated[str | None, _option("Only this method, with its working.", "NAME")] = None,
    model_roughness_um: Annotated[list[str] | None, _option(_ROUGHNESS, "NAME=RA")] = None,
    prototype_roughness_um: Annotated[list[str] | None, _option(_ROUGHNESS, "NAME=RA")] = None,
    scalable_fraction: Annotated[float | None, _option("V, for custom.")] = None,
    exponent: Annotated[float | None, _option("e, for custom.")] = None,
    blade_reynolds: Annotated[float | None, _option("The chord's Re, for osterwalder.")] = None,
) -> None:
    """Compare the step-up methods for one point, which is taken as the optimum."""
    from hydrocore.physics.step_up import Case, ModelPoints, Options, Scaling

    _check_ranges(
        efficiency=(efficiency, 0, 1),
        model_diameter_m=(model_diameter_m, 0, None),
        model_speed_rpm=(model_speed_rpm, 0, None),
        model_head_m=(model_head_m, 0, None),
        model_discharge_m3_s=(model_discharge_m3_s, 0, None),
        prototype_diameter_m=(prototype_diameter_m, 0, None),
        prototype_speed_rpm=(prototype_speed_rpm, 0, None),
        model_temperature_c=(model_temperature_c, 0, 60),
        prototype_temperature_c=(prototype_temperature_c, 0, 60),
        scalable_fraction=(scalable_fraction, 0, 1),
        exponent=(exponent, 0, 1),
        blade_reynolds=(blade_reynolds, 1e3, None),
    )
    point = ModelPoints.measured(
        efficiency=efficiency,
        speed_rpm=model_speed_rpm,
        discharge=model_discharge_m3_s,
        head=model_head_m,
        water_temperature_c=model_temperature_c,
        diameter=model_diameter_m,
    )
    scaling = Scaling(
        _machine_type(machine),
        model_diameter_m,
        prototype_diameter_m,
        prototype_speed_rpm,
        prototype_temperature_c,
        operation="pump" if pump else "turbine",
    )
    options = Options(
        scalable_fraction=scalable_fraction,
        exponent=exponent,
        blade_reynolds=blade_reynolds,
        model_roughness_um=_roughness(model_roughness_um or (), "--model-roughness-um"),
        prototype_roughness_um=_roughness(prototype_roughness_um or (), "--prototype-roughness-um"),
    )
    _compare(Case(point, scaling, point, options), method, model_temperature_c)


def _compare(case: Case, only: str | None, model_temperature_c: float) -> None:
    from hydrocore.physics.step_up import METHODS, find_method

    scaling = case.scaling
    chosen = [item for item in METHODS.values() if item.suits(scaling.machine, scaling.operation)]
    if only is not None:
        chosen = [find_method(only)]
        if obstacle := _obstacle(chosen[0], case):
            raise InputError(f"--method {only} {obstacle}")
    out.print(
        f"Re {float(case.model_reynolds):.3g} in the model ({model_temperature_c:g} °C) and "
        f"{case.prototype_reynolds:.3g} in the prototype ({scaling.prototype_temperature_c:g} °C); "
        f"N_QE {case.specific_speed:.3f}\n\n{'method':<19}efficiency  points"
    )
    for method in chosen:
        _show_result(method, case, with_working=only is not None)
    if any(method.status == "unchecked" for method in chosen):
        out.print(f"\n{_UNCHECKED}")


def _show_result(method: Method, case: Case, with_working: bool) -> None:
    from hydrocore.physics.arrays import as_array
    from hydrocore.physics.step_up import step_up

    if obstacle := _obstacle(method, case):
        out.print(f"{method.name:<19}{obstacle}")
        return
    result = step_up(method.name, case)
    notes = ["unchecked"] if method.status == "unchecked" else []
    notes += [caution.message for caution in result.cautions if caution.where]
    efficiency, gain = float(result.efficiency), 100 * float(result.efficiency - case.efficiency)
    out.print(f"{method.name:<19}{efficiency:<12.4f}{gain:<+8.2f}{'; '.join(notes)}".rstrip())
    if with_working:
        shares = result.by_component.shares if result.by_component else {}
        figures = {name: share.step_up_ratio for name, share in shares.items()}
        for name, value in {**figures, **result.working}.items():
            out.print(f"  {name:<19}{float(as_array(value)):.6f}")


def _obstacle(method: Method, case: Case) -> str | None:
    """The registry's reason, with flags in place of campaign keys."""
    reason = method.obstacle(case.scaling.machine, case.scaling.operation, case.options)
    for key in ("scalable_fraction", "exponent", "blade_reynolds"):
        reason = reason and reason.replace(f"step_up.{key}", _flag(key))
    for scale in ("model", "prototype"):
        reason = reason and reason.replace(f"{scale}.roughness_um", f"--{scale}-roughness-um")
    return reason


def _machine_type(name: str) -> MachineType:
    from hydrocore.physics.machines import MACHINE_TYPES

    for known in MACHINE_TYPES:
        if known == name:
            return known
    hint = suggestion(name, MACHINE_TYPES) or f" Choose from {', '.join(MACHINE_TYPES)}."
    raise InputError(f'--machine: there is no type "{name}".{hint}')


def _check_ranges(**figures: tuple[float | None, float, float | None]) -> None:
    problems = Problems()
    for name, (value, low, high) in figures.items():
        if value is not None and not (isfinite(value) and low < value <= (high or value)):
            at_most = "" if high is None else f" and at most {high:g}"
            problems.add(f"{_flag(name)}: {value:g} should be above {low:g}{at_most}.")
    problems.raise_if_any()


def _roughness(pairs: Sequence[str], flag: str) -> dict[str, float]:
    roughness = {}
    for pair in pairs:
        name, _, value = pair.partition("=")
        if not value.replace(".", "", 1).isdecimal():
            raise InputError(f'{flag} "{pair}": write it as runner=0.4.')
        roughness[name] = float(value)
    return roughness


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")
