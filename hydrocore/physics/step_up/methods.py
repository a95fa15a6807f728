"""The step-up methods. δ = 1 − η, r = Re_M/Re_P and x = Q11/Q11_opt.

Hutton is *Ueber die Voraussage des Verhaltens von Wasserturbinen auf Grund von Modellversuchen*
(1959), and Raabe is *Hydro Power* (1985).
"""

from collections.abc import Callable

import numpy as np

from hydrocore.physics.arrays import Array, ArrayLike, as_array
from hydrocore.physics.machines import AXIAL, MACHINE_TYPES, REACTION, MachineType
from hydrocore.physics.step_up import iec60193 as formula_60193
from hydrocore.physics.step_up import iec62097 as formula_62097
from hydrocore.physics.step_up.case import Case, Caution, Options, SteppedUp
from hydrocore.physics.step_up.registry import needs_keys, register

DISCHARGE_RATIO_RANGE = (0.4, 2.2)


def loss_ratio(scalable_fraction: ArrayLike, reynolds_ratio: ArrayLike, exponent: float) -> Array:
    """δ_P/δ_M = 1 − V (1 − r^e), of which most formulae are a case.

    >>> float(loss_ratio(0.7, 1 / 32, 0.2).round(6))
    0.65
    """
    return 1 - as_array(scalable_fraction) * (1 - as_array(reynolds_ratio) ** exponent)


def discharge_ratio_caution(discharge_ratio: Array) -> Caution:
    low, high = DISCHARGE_RATIO_RANGE
    return Caution(
        "discharge_ratio_out_of_range",
        f"Q11 is outside {low} to {high} times the optimum's, the range of the formula",
        (discharge_ratio < low) | (discharge_ratio > high),
    )


def _stated_at_optimum(case: Case, ratio_for: Callable[[Case], ArrayLike]) -> SteppedUp:
    basis = case if case.options.per_point else case.at_optimum
    ratio = as_array(ratio_for(basis))
    return SteppedUp(case.efficiency + basis.loss * (1 - ratio), {"loss_ratio": ratio})


def _fixed_fraction(case: Case, scalable_fraction: float, exponent: float) -> SteppedUp:
    return _stated_at_optimum(
        case, lambda basis: loss_ratio(scalable_fraction, basis.reynolds_ratio, exponent)
    )


def _point_by_point(case: Case, scalable_fraction: Array, exponent: float) -> SteppedUp:
    ratio = loss_ratio(scalable_fraction, case.reynolds_ratio, exponent)
    return SteppedUp(
        1 - case.loss * ratio,
        {"scalable_fraction": scalable_fraction, "exponent": exponent, "loss_ratio": ratio},
        (discharge_ratio_caution(case.discharge_ratio),),
    )


def _linear_fraction(case: Case, at_zero: float, slope: float, exponent: float) -> SteppedUp:
    return _point_by_point(case, np.clip(at_zero - slope * case.discharge_ratio, 0, 1), exponent)


@register("δP/δM = 1", "No step-up", MACHINE_TYPES, pumps=MACHINE_TYPES)
def none(case: Case) -> SteppedUp:
    return SteppedUp(case.efficiency)


@register("δP/δM = 0.5 + 0.5 r^0.2", "Hutton", REACTION, pumps=REACTION)
def ackeret(case: Case) -> SteppedUp:
    return _fixed_fraction(case, 0.5, 0.2)


@register("δP/δM = 0.5 + 0.5 r^0.25", "Hutton", REACTION, pumps=REACTION)
def canaan(case: Case) -> SteppedUp:
    return _fixed_fraction(case, 0.5, 0.25)


@register("δP/δM = (DM/DP)^0.25 (HM/HP)^0.01", "Hutton", REACTION, pumps=REACTION)
def moody_1939(case: Case) -> SteppedUp:
    return _stated_at_optimum(case, lambda at: at.diameter_ratio**0.25 * at.head_ratio**0.01)


@register("δP/δM = (DM/DP)^0.2", "Hutton", REACTION, pumps=REACTION)
def moody_1942(case: Case) -> SteppedUp:
    return _stated_at_optimum(case, lambda at: at.diameter_ratio**0.2)


@register("δP/δM = 0.3 + 0.7 r^0.2", "Hutton", AXIAL, pumps=AXIAL)
def hutton(case: Case) -> SteppedUp:
    return _fixed_fraction(case, 0.7, 0.2)


@register("δP/δM = 0.2 + 0.8 r^0.2", "Hutton 4.2.4", AXIAL, pumps=AXIAL)
def hutton_1959(case: Case) -> SteppedUp:
    return _fixed_fraction(case, 0.8, 0.2)


@register(
    "δP/δM = 1 − V + V r^e, with your own V and e",
    "Raabe 9.3-27",
    MACHINE_TYPES,
    pumps=MACHINE_TYPES,
    needs=needs_keys("scalable_fraction", "exponent"),
)
def custom(case: Case) -> SteppedUp:
    fraction, exponent = case.options.scalable_fraction, case.options.exponent
    assert fraction is not None and exponent is not None
    return _fixed_fraction(case, fraction, exponent)


@register("δP/δM = 1 − (1.1 − 0.4x)(1 − r^0.2)", "Hutton 4.2.2", AXIAL)
def hutton_blackstone(case: Case) -> SteppedUp:
    return _linear_fraction(case, 1.1, 0.4, 0.2)


@register("δP/δM = 1 − (0.94 − 0.1x)(1 − r^0.2)", "Hutton 4.2.3", AXIAL)
def hutton_fauconnet(case: Case) -> SteppedUp:
    return _linear_fraction(case, 0.94, 0.1, 0.2)


@register("δP/δM = 1 − (1 − 0.18x)(1 − r^0.2)", "Hutton 4.2.4", AXIAL)
def fay_kwiatowski(case: Case) -> SteppedUp:
    return _linear_fraction(case, 1.0, 0.18, 0.2)


@register(
    "δP/δM = 1 − (0.9 − 0.273x)(1 − r^e), e = 1/(0.893 log10 Re_blade)",
    "Raabe 9.3",
    AXIAL,
    needs=needs_keys("blade_reynolds"),
)
def osterwalder(case: Case) -> SteppedUp:
    assert case.options.blade_reynolds is not None
    exponent = 1 / (0.893 * float(np.log10(case.options.blade_reynolds)))
    return _linear_fraction(case, 0.9, 0.273, exponent)


@register("δP/δM = 1 − (δopt/δ) x^(−1/8) (1 − r^0.25)", "Hutton 4.2.1", AXIAL)
def miyagi(case: Case) -> SteppedUp:
    fraction = case.at_optimum.loss / case.loss * case.discharge_ratio ** (-1 / 8)
    return _point_by_point(case, fraction, 0.25)


@register(
    "Δη = δref [(Re_ref/ReM)^0.16 − (Re_ref/ReP)^0.16]",
    "After IEC 60193",
    REACTION,
    pumps=REACTION,
    status="unchecked",
)
def iec60193(case: Case) -> SteppedUp:
    constants, best = case.options.iec60193, case.at_optimum
    v_ref = constants.scalable_fraction(case.scaling.machine, case.scaling.operation)
    loss = formula_60193.reference_loss(best.efficiency, best.model_reynolds, v_ref, constants)
    gain = formula_60193.efficiency_gain(
        loss, case.model_reynolds, case.prototype_reynolds, constants
    )
    low_reynolds = Caution(
        "low_reynolds_for_iec60193",
        f"the model's Reynolds number is below {constants.min_reynolds:.3g}, "
        "the lower limit of iec60193",
        case.model_reynolds < constants.min_reynolds,
    )
    working: dict[str, ArrayLike] = {"v_ref": v_ref, "reference_loss": loss}
    return SteppedUp(case.efficiency + gain, working, (low_reynolds,))


def _missing_roughness(machine: MachineType, options: Options) -> list[str]:
    given = {"model": options.model_roughness_um, "prototype": options.prototype_roughness_um}
    missing = {
        scale: [name for name in formula_62097.surfaces(machine) if name not in roughness]
        for scale, roughness in given.items()
    }
    return [
        f"{scale}.roughness_um for {', '.join(names)}" for scale, names in missing.items() if names
    ]


@register(
    "ηP = ηM (1 + ΔE)(1 + ΔT)(1 + ΔQ), by component, with roughness",
    "After IEC 62097:2009",
    REACTION,
    pumps=("pump_turbine",),
    needs=_missing_roughness,
    status="unchecked",
)
def iec62097(case: Case) -> SteppedUp:
    scaling, options, n_qe = case.scaling, case.options, case.specific_speed
    parts = formula_62097.step_up_by_component(
        scaling.machine,
        scaling.operation,
        n_qe,
        formula_62097.Surfaces(
            scaling.model_diameter, case.model_reynolds, options.model_roughness_um
        ),
        formula_62097.Surfaces(
            scaling.prototype_diameter, case.prototype_reynolds, options.prototype_roughness_um
        ),
        options.volumetric_step_up,
        options.iec62097,
    )
    low, high = formula_62097.specific_speed_range(scaling.machine, scaling.operation)
    out_of_range = Caution(
        "specific_speed_out_of_range",
        f"N_QE at the optimum is {n_qe:.3f}, outside the range {low} to {high} of iec62097; "
        f"the coefficients for {parts.specific_speed:g} are used",
        not low <= n_qe <= high,
    )
    working: dict[str, ArrayLike] = {
        "delta_e": parts.energy,
        "delta_t": parts.disc,
        "delta_q": parts.volumetric,
    }
    return SteppedUp(case.efficiency * parts.efficiency_ratio, working, (out_of_range,), parts)
