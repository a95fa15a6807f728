"""The step-up methods. δ = 1 − η, r = Re_M/Re_P and x = Q11/Q11_opt.

Call them through `step_up`, which checks the machine and the options first. A formula stated at the
optimum gives Δη = δ_M (1 − δ_P/δ_M) there, and that Δη is added to every point; with
`Options.per_point` it uses each point's own loss instead. Hutton treats turbines only, so the use
of his formulae for pumps is an extension.

Most examples take a 0.4 m model at Re_M = 5·10⁶ to a 4 m prototype at 120 rpm in water at 20 °C.
Then Re_P = 1.002·10⁸, r = 0.0499 and H_M/H_P = 0.25.

- Hutton (1959) is *Ueber die Voraussage des Verhaltens von Wasserturbinen auf Grund von
  Modellversuchen*.
- Raabe (1985) is *Hydro Power*.
- Fáy (no year on the copy consulted) is *Determining corresponding points on Kaplan turbine
  efficiency diagrams*.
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
    """The prototype's loss over the model's, in the general form of most methods.

        δ_P/δ_M = 1 − V (1 − r^e)

    Args:
        scalable_fraction: The fraction V of the loss that scales with Reynolds number.
        reynolds_ratio: r = Re_M/Re_P, dimensionless.
        exponent: e, dimensionless.

    Returns: δ_P/δ_M, dimensionless.
    Range: V from 0 to 1, and r > 0. Roughness is left out.
    Source: Raabe (1985), equation 9.3-27; Hutton (1959), equation 8, for e = 0.2.

    >>> float(loss_ratio(0.7, 1 / 32, 0.2).round(6))
    0.65
    """
    return 1 - as_array(scalable_fraction) * (1 - as_array(reynolds_ratio) ** exponent)


def discharge_ratio_caution(discharge_ratio: Array) -> Caution:
    """Flag the points that are too far from the optimum for a formula in x.

        x < 0.4 or x > 2.2

    Args:
        discharge_ratio: x = Q11/Q11_opt of the model, dimensionless.

    Returns: A caution whose `where` is true at those points.
    Range: Axial turbines.
    Source: Raabe (1985) gives these limits for equation 9.3-29. Hydrocore applies them to the other
        formulae in x too, whose sources state none.

    >>> discharge_ratio_caution(np.array([0.3, 1.0, 2.3])).where.tolist()
    [True, False, True]
    """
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
    """No step-up: the prototype has the model's efficiency.

        δ_P/δ_M = 1

    Args:
        case: The points; see `Case` for units.

    Returns: η_P of each point as a fraction, in `efficiency`.
    Range: Any machine.
    Source: Similarity without scale effect; see Fáy, equation 8.

    >>> from hydrocore.physics.step_up import ModelPoints, Scaling
    >>> best = ModelPoints(efficiency=0.9, n11=120, q11=1.0, head=4, reynolds=5e6)
    >>> case = Case(best, Scaling("kaplan", 0.4, 4.0, 120, 20), best)
    >>> float(none(case).efficiency.round(4))
    0.9
    """
    return SteppedUp(case.efficiency)


@register("δP/δM = 0.5 + 0.5 r^0.2", "Hutton", REACTION, pumps=REACTION)
def ackeret(case: Case) -> SteppedUp:
    """Ackeret's step-up (1930), stated at the optimum: half of the loss scales.

        δ_P/δ_M = 0.5 + 0.5 r^0.2

    Args:
        case: The points, machines and optimum; see `Case` for units.

    Returns: η_P of each point as a fraction, in `efficiency`.
    Range: Reaction machines. The model needs D√(2gH)/ν of at least 2·10⁶. Hutton finds the gain too
        small for Kaplan turbines.
    Source: Hutton (1959), equation 2.

    >>> from hydrocore.physics.step_up import ModelPoints, Scaling
    >>> best = ModelPoints(efficiency=0.9, n11=120, q11=1.0, head=4, reynolds=5e6)
    >>> case = Case(best, Scaling("kaplan", 0.4, 4.0, 120, 20), best)
    >>> float(ackeret(case).efficiency.round(4))
    0.9225
    """
    return _fixed_fraction(case, 0.5, 0.2)


@register("δP/δM = 0.5 + 0.5 r^0.25", "Hutton", REACTION, pumps=REACTION)
def canaan(case: Case) -> SteppedUp:
    """Canaan's step-up, stated at the optimum: Ackeret's with a larger exponent.

        δ_P/δ_M = 0.5 + 0.5 r^0.25

    Args:
        case: The points, machines and optimum; see `Case` for units.

    Returns: η_P of each point as a fraction, in `efficiency`.
    Range: Reaction machines. The model needs D√(2gH)/ν of at least 2·10⁶.
    Source: Hutton (1959), equation 5.

    >>> from hydrocore.physics.step_up import ModelPoints, Scaling
    >>> best = ModelPoints(efficiency=0.9, n11=120, q11=1.0, head=4, reynolds=5e6)
    >>> case = Case(best, Scaling("kaplan", 0.4, 4.0, 120, 20), best)
    >>> float(canaan(case).efficiency.round(4))
    0.9264
    """
    return _fixed_fraction(case, 0.5, 0.25)


@register("δP/δM = (DM/DP)^0.25 (HM/HP)^0.01", "Hutton", REACTION, pumps=REACTION)
def moody_1939(case: Case) -> SteppedUp:
    """Moody's empirical step-up from size and head, stated at the optimum.

        δ_P/δ_M = (D_M/D_P)^0.25 (H_M/H_P)^0.01

    Args:
        case: The points, machines and optimum; see `Case` for units.

    Returns: η_P of each point as a fraction, in `efficiency`.
    Range: Reaction machines. The model needs D√(2gH)/ν of at least 2·10⁶. Hutton finds the gain too
        large for Kaplan turbines.
    Source: Hutton (1959), equation 3.

    >>> from hydrocore.physics.step_up import ModelPoints, Scaling
    >>> best = ModelPoints(efficiency=0.9, n11=120, q11=1.0, head=4, reynolds=5e6)
    >>> case = Case(best, Scaling("kaplan", 0.4, 4.0, 120, 20), best)
    >>> float(moody_1939(case).efficiency.round(4))
    0.9445
    """
    return _stated_at_optimum(case, lambda at: at.diameter_ratio**0.25 * at.head_ratio**0.01)


@register("δP/δM = (DM/DP)^0.2", "Hutton", REACTION, pumps=REACTION)
def moody_1942(case: Case) -> SteppedUp:
    """Moody's empirical step-up from size alone, stated at the optimum.

        δ_P/δ_M = (D_M/D_P)^0.2

    Args:
        case: The points, machines and optimum; see `Case` for units.

    Returns: η_P of each point as a fraction, in `efficiency`.
    Range: Reaction machines. The model needs D√(2gH)/ν of at least 2·10⁶.
    Source: Hutton (1959), equation 6.

    >>> from hydrocore.physics.step_up import ModelPoints, Scaling
    >>> best = ModelPoints(efficiency=0.893, n11=70, q11=0.8, head=20, reynolds=6e6)
    >>> case = Case(best, Scaling("francis", 0.6096, 1.8288, 300, 15), best)  # 2 ft to 6 ft
    >>> float(moody_1942(case).efficiency.round(3))
    0.914
    """
    return _stated_at_optimum(case, lambda at: at.diameter_ratio**0.2)


@register("δP/δM = 0.3 + 0.7 r^0.2", "Hutton", AXIAL, pumps=AXIAL)
def hutton(case: Case) -> SteppedUp:
    """Hutton's step-up (1954), stated at the optimum: 70 % of the loss scales.

        δ_P/δ_M = 0.3 + 0.7 r^0.2

    Args:
        case: The points, machines and optimum; see `Case` for units.

    Returns: η_P of each point as a fraction, in `efficiency`.
    Range: Axial machines. The model needs D√(2gH)/ν of at least 2·10⁶.
    Source: Hutton (1959), equation 4.

    >>> from hydrocore.physics.step_up import ModelPoints, Scaling
    >>> best = ModelPoints(efficiency=0.9, n11=120, q11=1.0, head=4, reynolds=5e6)
    >>> case = Case(best, Scaling("kaplan", 0.4, 4.0, 120, 20), best)
    >>> float(hutton(case).efficiency.round(4))
    0.9316
    """
    return _fixed_fraction(case, 0.7, 0.2)


@register("δP/δM = 0.2 + 0.8 r^0.2", "Hutton 4.2.4", AXIAL, pumps=AXIAL)
def hutton_1959(case: Case) -> SteppedUp:
    """Hutton's tentative revision, stated at the optimum: 80 % of the loss scales.

        δ_P/δ_M = 0.2 + 0.8 r^0.2

    Args:
        case: The points, machines and optimum; see `Case` for units.

    Returns: η_P of each point as a fraction, in `efficiency`.
    Range: Axial machines. The model needs D√(2gH)/ν of at least 2·10⁶.
    Source: Hutton (1959), end of section 4.2.4.

    >>> from hydrocore.physics.step_up import ModelPoints, Scaling
    >>> best = ModelPoints(efficiency=0.9, n11=120, q11=1.0, head=4, reynolds=5e6)
    >>> case = Case(best, Scaling("kaplan", 0.4, 4.0, 120, 20), best)
    >>> float(hutton_1959(case).efficiency.round(4))
    0.9361
    """
    return _fixed_fraction(case, 0.8, 0.2)


@register(
    "δP/δM = 1 − V + V r^e, with your own V and e",
    "Raabe 9.3-27",
    MACHINE_TYPES,
    pumps=MACHINE_TYPES,
    needs=needs_keys("scalable_fraction", "exponent"),
)
def custom(case: Case) -> SteppedUp:
    """A step-up with the user's scalable fraction V and exponent e, stated at the optimum.

        δ_P/δ_M = 1 − V + V r^e

    Args:
        case: See `Case` for units. Needs the options `scalable_fraction` and `exponent`.

    Returns: η_P of each point as a fraction, in `efficiency`.
    Range: Any machine for which V (0 to 1) and e are known.
    Source: Raabe (1985), equation 9.3-27, where V is a and e is 1/n.

    >>> from hydrocore.physics.step_up import ModelPoints, Scaling
    >>> best = ModelPoints(efficiency=0.9, n11=120, q11=1.0, head=4, reynolds=5e6)
    >>> options = Options(scalable_fraction=0.6, exponent=0.16)
    >>> case = Case(best, Scaling("kaplan", 0.4, 4.0, 120, 20), best, options)
    >>> float(custom(case).efficiency.round(4))
    0.9229
    """
    fraction, exponent = case.options.scalable_fraction, case.options.exponent
    assert fraction is not None and exponent is not None
    return _fixed_fraction(case, fraction, exponent)


@register("δP/δM = 1 − (1.1 − 0.4x)(1 − r^0.2)", "Hutton 4.2.2", AXIAL)
def hutton_blackstone(case: Case) -> SteppedUp:
    """Hutton's step-up point by point, with Blackstone's line for the scalable fraction.

        δ_P/δ_M = 1 − V (1 − r^0.2), with V = 1.1 − 0.4x, kept within 0 to 1

    Args:
        case: The points, machines and optimum; see `Case` for units.

    Returns: η_P of each point as a fraction, in `efficiency`.
    Range: Axial turbines. Points with x outside 0.4 to 2.2 are flagged.
    Source: Hutton (1959), section 4.2.2, equation 9.

    >>> from hydrocore.physics.step_up import ModelPoints, Scaling
    >>> best = ModelPoints(efficiency=0.9, n11=120, q11=1.0, head=4, reynolds=5e6)
    >>> point = ModelPoints(efficiency=0.88, n11=120, q11=1.5, head=4, reynolds=5e6)
    >>> case = Case(point, Scaling("kaplan", 0.4, 4.0, 120, 20), best)
    >>> float(hutton_blackstone(case).efficiency.round(4))
    0.9071
    """
    return _linear_fraction(case, 1.1, 0.4, 0.2)


@register("δP/δM = 1 − (0.94 − 0.1x)(1 − r^0.2)", "Hutton 4.2.3", AXIAL)
def hutton_fauconnet(case: Case) -> SteppedUp:
    """Hutton's step-up point by point, with the scalable fraction from Fauconnet's tests.

        δ_P/δ_M = 1 − V (1 − r^0.2), with V = 0.94 − 0.1x, kept within 0 to 1

    Args:
        case: The points, machines and optimum; see `Case` for units.

    Returns: η_P of each point as a fraction, in `efficiency`.
    Range: Axial turbines. Points with x outside 0.4 to 2.2 are flagged.
    Source: Hutton (1959), section 4.2.3, equation 10.

    >>> from hydrocore.physics.step_up import ModelPoints, Scaling
    >>> best = ModelPoints(efficiency=0.9, n11=120, q11=1.0, head=4, reynolds=5e6)
    >>> point = ModelPoints(efficiency=0.88, n11=120, q11=1.5, head=4, reynolds=5e6)
    >>> case = Case(point, Scaling("kaplan", 0.4, 4.0, 120, 20), best)
    >>> float(hutton_fauconnet(case).efficiency.round(4))
    0.9227
    """
    return _linear_fraction(case, 0.94, 0.1, 0.2)


@register("δP/δM = 1 − (1 − 0.18x)(1 − r^0.2)", "Hutton 4.2.4", AXIAL)
def fay_kwiatowski(case: Case) -> SteppedUp:
    """Hutton's step-up point by point, with Fáy's analysis of Kwiatowski's tests.

        δ_P/δ_M = 1 − V (1 − r^0.2), with V = 1 − 0.18x, kept within 0 to 1

    Args:
        case: The points, machines and optimum; see `Case` for units.

    Returns: η_P of each point as a fraction, in `efficiency`.
    Range: Axial turbines. Points with x outside 0.4 to 2.2 are flagged.
    Source: Hutton (1959), section 4.2.4, with its left side read as δ_P/δ_M.

    >>> from hydrocore.physics.step_up import ModelPoints, Scaling
    >>> best = ModelPoints(efficiency=0.9, n11=120, q11=1.0, head=4, reynolds=5e6)
    >>> point = ModelPoints(efficiency=0.88, n11=120, q11=1.5, head=4, reynolds=5e6)
    >>> case = Case(point, Scaling("kaplan", 0.4, 4.0, 120, 20), best)
    >>> float(fay_kwiatowski(case).efficiency.round(4))
    0.9195
    """
    return _linear_fraction(case, 1.0, 0.18, 0.2)


@register(
    "δP/δM = 1 − (0.9 − 0.273x)(1 − r^e), e = 1/(0.893 log10 Re_blade)",
    "Raabe 9.3",
    AXIAL,
    needs=needs_keys("blade_reynolds"),
)
def osterwalder(case: Case) -> SteppedUp:
    """Osterwalder's step-up point by point, with an exponent from the blade's Reynolds number.

        δ_P/δ_M = 1 − V (1 − r^e), with V = 0.9 − 0.273x, kept within 0 to 1
        e = 1/(0.893 log₁₀ Re_blade), with Re_blade from the chord and the mean relative velocity

    Args:
        case: See `Case` for units. Needs the model's Re_blade as the option `blade_reynolds`.

    Returns: η_P of each point as a fraction, in `efficiency`.
    Range: Axial turbines. Points with x outside 0.4 to 2.2 are flagged.
    Source: Raabe (1985), equations 9.3-27 and 9.3-29 to 9.3-31.

    >>> from hydrocore.physics.step_up import ModelPoints, Scaling
    >>> best = ModelPoints(efficiency=0.9, n11=120, q11=1.0, head=4, reynolds=5e6)
    >>> point = ModelPoints(efficiency=0.88, n11=120, q11=1.5, head=4, reynolds=5e6)
    >>> options = Options(blade_reynolds=1e6)
    >>> case = Case(point, Scaling("kaplan", 0.4, 4.0, 120, 20), best, options)
    >>> float(osterwalder(case).efficiency.round(4))
    0.9052
    """
    assert case.options.blade_reynolds is not None
    exponent = 1 / (0.893 * float(np.log10(case.options.blade_reynolds)))
    return _linear_fraction(case, 0.9, 0.273, exponent)


@register("δP/δM = 1 − (δopt/δ) x^(−1/8) (1 − r^0.25)", "Hutton 4.2.1", AXIAL)
def miyagi(case: Case) -> SteppedUp:
    """Miyagi's step-up (1937), point by point.

        δ_P/δ_M = 1 − V (1 − r^0.25), with V = (δ_opt/δ_M) x^(−1/8), which may exceed 1

    Args:
        case: The points, machines and optimum; see `Case` for units.

    Returns: η_P of each point as a fraction, in `efficiency`.
    Range: Axial turbines. Points with x outside 0.4 to 2.2 are flagged. It assumes a constant ratio
        of draft tube loss to runner loss.
    Source: Hutton (1959), section 4.2.1, equation 7.

    >>> from hydrocore.physics.step_up import ModelPoints, Scaling
    >>> best = ModelPoints(efficiency=0.9, n11=120, q11=1.0, head=4, reynolds=5e6)
    >>> point = ModelPoints(efficiency=0.88, n11=120, q11=1.5, head=4, reynolds=5e6)
    >>> case = Case(point, Scaling("kaplan", 0.4, 4.0, 120, 20), best)
    >>> float(miyagi(case).efficiency.round(4))
    0.9301
    """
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
    """The step-up known from IEC 60193, with each point's own Reynolds number.

        Δη = δ_ref [(7·10⁶/Re_M)^0.16 − (7·10⁶/Re_P)^0.16]
        δ_ref = (1 − η_opt)/[(7·10⁶/Re_opt)^0.16 + (1 − V_ref)/V_ref]

    Args:
        case: See `Case` for units. The option `iec60193` holds V_ref and the other constants.

    Returns: η_P of each point as a fraction, in `efficiency`.
    Range: Reaction machines. Points with Re_M below 4·10⁶ are flagged.
    Source: After IEC 60193; unchecked.

    >>> from hydrocore.physics.step_up import ModelPoints, Scaling
    >>> best = ModelPoints(efficiency=0.9, n11=120, q11=1.0, head=4, reynolds=5e6)
    >>> case = Case(best, Scaling("kaplan", 0.4, 4.0, 120, 20), best)
    >>> float(iec60193(case).efficiency.round(4))
    0.9308
    """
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
    """The step-up by component with roughness, after IEC 62097:2009.

        η_P = η_M (1 + Δ_E)(1 + Δ_T)(1 + Δ_Q), with the Δ from `step_up_by_component`

    Args:
        case: See `Case` for units. Needs both machines' roughness in the options, in µm.

    Returns: η_P of each point as a fraction, in `efficiency`. The shares are in `by_component`.
    Range: N_QE of 0.06 to 0.30 for Francis turbines, 0.06 to 0.20 for pump-turbines and 0.25 to
        0.70 for axial turbines. Outside, the nearest end is used and flagged. The 2019 edition's
        cap on efficiency is not applied.
    Source: After IEC 62097:2009. Its 3.2 defines the terms; formula and coefficients are unchecked.

    >>> from hydrocore.physics.step_up import ModelPoints, Scaling
    >>> best = ModelPoints(efficiency=0.9, n11=120, q11=1.0, head=4, reynolds=5e6)
    >>> model, prototype = ({"runner": ra, "stationary": ra} for ra in (0.4, 3.2))
    >>> options = Options(model_roughness_um=model, prototype_roughness_um=prototype)
    >>> case = Case(best, Scaling("kaplan", 0.4, 4.0, 120, 20), best, options)
    >>> float(iec62097(case).efficiency.round(5))
    0.91065
    """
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
        case.volumetric_step_up,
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
