from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hydrocore.errors import InputError
from hydrocore.physics import corresponding_points, similarity
from hydrocore.physics.step_up import METHODS, Case, ModelPoints, Options, Scaling, step_up
from hydrocore.physics.step_up.iec60193 import Iec60193Coefficients
from hydrocore.physics.step_up.iec62097 import (
    Iec62097Coefficients,
    Replacement,
    Surfaces,
    step_up_by_component,
    surfaces,
)

FOOT = 0.3048
SCALING = Scaling("kaplan", 0.3, 4.8, 125, prototype_temperature_c=20)
# π (125/60) 4.8² / 1.0034e-6, over 32, so that r^0.2 is one half.
REYNOLDS = 1.50286e8 / 32
BEST = ModelPoints(efficiency=0.9, n11=150, q11=1.5, head=4, reynolds=REYNOLDS)
AT_TWICE_THE_FLOW = replace(BEST, efficiency=0.8, q11=3.0)
OPTIONS = Options(scalable_fraction=0.6, exponent=0.4, blade_reynolds=1e6)


def test_moodys_published_example():
    best = replace(BEST, efficiency=0.893)
    case = Case(best, Scaling("francis", 2 * FOOT, 6 * FOOT, 300, 15), best)
    assert step_up("moody_1942", case).efficiency == pytest.approx(0.914, abs=5e-4)


def test_cengel_and_cimbalas_published_example():
    size = (104 / 75) ** 0.5
    head, discharge, power = similarity.affinity(1, size)
    assert 2.05 * size == pytest.approx(2.41, abs=0.005)
    assert 75 * head == pytest.approx(104)
    assert 350 * discharge == pytest.approx(572, abs=0.5)
    assert 242 * power == pytest.approx(548, abs=0.5)
    best = replace(BEST, efficiency=0.942)
    case = Case(best, Scaling("francis", 2.05, 2.05 * size, 120, 20), best)
    assert step_up("moody_1942", case).efficiency == pytest.approx(0.944, abs=5e-4)


@pytest.mark.parametrize(
    ("method", "loss_ratio"),
    [
        ("none", 1),
        ("ackeret", 0.75),
        ("canaan", 0.710224),
        ("moody_1939", 0.5 * 0.25**0.01),  # the prototype's head is (600/150)² = 16 m
        ("moody_1942", 0.574349),
        ("hutton", 0.65),
        ("hutton_1959", 0.6),
        ("custom", 0.55),
    ],
)
def test_the_gain_at_the_optimum_is_added_everywhere_unless_per_point(method, loss_ratio):
    case = Case(AT_TWICE_THE_FLOW, SCALING, BEST, OPTIONS)
    per_point = replace(case, options=replace(OPTIONS, per_point=True))
    assert step_up(method, case).efficiency == pytest.approx(0.8 + 0.1 * (1 - loss_ratio), abs=2e-6)
    assert step_up(method, per_point).efficiency == pytest.approx(1 - 0.2 * loss_ratio, abs=2e-6)


@pytest.mark.parametrize(
    ("method", "scalable_fraction", "friction_ratio"),
    [
        ("hutton_blackstone", 0.3, 0.5),
        ("hutton_fauconnet", 0.74, 0.5),
        ("fay_kwiatowski", 0.64, 0.5),
        ("osterwalder", 0.354, 32 ** (-1 / 5.358)),
        ("miyagi", 0.5 * 2**-0.125, 32**-0.25),
    ],
)
def test_point_by_point_methods_by_hand(method, scalable_fraction, friction_ratio):
    result = step_up(method, Case(AT_TWICE_THE_FLOW, SCALING, BEST, OPTIONS))
    expected = 0.8 + 0.2 * scalable_fraction * (1 - friction_ratio)
    assert result.efficiency == pytest.approx(expected, abs=2e-6)


def test_far_from_the_optimum_the_fraction_is_clamped_and_the_point_marked():
    points = replace(BEST, q11=np.array([0.15, 1.5, 4.5]))
    result = step_up("hutton_blackstone", Case(points, SCALING, BEST))
    assert result.working["scalable_fraction"] == pytest.approx([1, 0.7, 0])
    assert result.cautions[0].where.tolist() == [True, False, True]


@pytest.mark.parametrize(
    ("machine", "operation", "v_ref"),
    [("bulb", "turbine", 0.8), ("propeller", "turbine", 0.7), ("pump_turbine", "pump", 0.6)],
)
def test_iec60193_at_the_reference_reynolds_number(machine, operation, v_ref):
    best = replace(BEST, reynolds=7e6)
    case = Case(best, replace(SCALING, machine=machine, operation=operation), best)
    expected = 0.9 + 0.1 * v_ref * (1 - (7e6 / 1.50286e8) ** 0.16)
    assert step_up("iec60193", case).efficiency == pytest.approx(expected, abs=2e-6)


def test_iec60193_with_replaced_coefficients_is_huttons_formula():
    own = Iec60193Coefficients(reference_reynolds=REYNOLDS, exponent=0.2, v_ref=0.7)
    case = Case(BEST, SCALING, BEST, Options(iec60193=own))
    assert step_up("iec60193", case).efficiency == pytest.approx(0.935, abs=2e-6)


def smooth(machine, reynolds):
    return Surfaces(1.0, reynolds, dict.fromkeys(surfaces(machine), 0.0))


@pytest.mark.parametrize(
    ("machine", "operation", "passages_percent", "disc_percent"),
    [
        ("francis", "turbine", 0.40 + 0.30 + 1.36 + 0.89 + 0.10, 0.84),
        ("pump_turbine", "turbine", 0.45 + 0.35 + 1.36 + 1.69 + 0.10, 2.17),
        ("pump_turbine", "pump", 0.45 + 0.40 + 1.36 + 1.89 + 0.10, 2.73),
        ("kaplan", "turbine", 2.45 + 1.23, 0),
    ],
)
def test_iec62097_halves_each_loss_of_a_smooth_machine_at_32_times_re(
    machine, operation, passages_percent, disc_percent
):
    parts = step_up_by_component(
        machine, operation, 0.1, smooth(machine, 7e6), smooth(machine, 32 * 7e6), 0.002
    )
    energy, disc = passages_percent / 200, disc_percent / 200
    assert (parts.energy, parts.disc) == pytest.approx((energy, disc))
    assert parts.efficiency_ratio == pytest.approx((1 + energy) * (1 + disc) * 1.002)


def test_iec62097_with_roughness_and_a_replaced_coefficient_by_hand():
    rough = Surfaces(4.0, 7e6, {"runner": 155.0, "stationary": 0.0})
    own = Iec62097Coefficients(turbine={"runner": Replacement(3.0, 2.0)})
    parts = step_up_by_component("bulb", "turbine", 0.5, smooth("bulb", 7e6), rough, 0, own)
    # F_P = (4e5 · 2 · 155e-6/4 + 1)^0.2 = 32^0.2 = 2
    assert parts.energy == pytest.approx(0.03 * (1 - 2))


def test_iec62097_outside_its_specific_speeds_warns_and_uses_the_nearest_end():
    roughness = dict.fromkeys(surfaces("francis"), 1.0)
    options = Options(model_roughness_um=roughness, prototype_roughness_um=roughness)
    result = step_up("iec62097", Case(BEST, replace(SCALING, machine="francis"), BEST, options))
    assert result.by_component.specific_speed == 0.30
    assert result.cautions[0].where


def test_the_shift_of_iec62097_is_method_two_for_an_axial_turbine():
    parts = step_up_by_component("bulb", "turbine", 0.5, smooth("bulb", 5e6), smooth("bulb", 9e7))
    by_exponents = corresponding_points.shift_by_exponents(parts.efficiency_ratio, 0.5, 0.5)
    assert vars(corresponding_points.shift_by_components(parts)) == pytest.approx(
        vars(by_exponents)
    )


def test_fays_exponent_from_a_loss_analysis_by_hand():
    # 0.9 · 0.9216/(1 − 0.04608) · 0.04/0.07 = 0.496861
    exponent = corresponding_points.exponent_from_losses(0.9, 0.05, 0.8, 0.7, 0.96)
    assert exponent == pytest.approx((1 - 0.496861) / 2, abs=1e-6)


@pytest.mark.parametrize(
    ("method", "machine", "needed"),
    [
        ("hutton", "francis", "does not suit a francis machine. Choose from none, ackeret"),
        ("iec60193", "pelton", "Choose from none, custom."),
        ("custom", "pelton", "needs step_up.scalable_fraction, step_up.exponent"),
        ("osterwalder", "kaplan", "needs step_up.blade_reynolds"),
        ("iec62097", "bulb", "needs model.roughness_um for runner, stationary"),
        ("huton", "kaplan", 'Did you mean "hutton"'),
    ],
)
def test_an_unusable_method_says_what_is_needed(method, machine, needed):
    with pytest.raises(InputError, match=needed):
        step_up(method, Case(BEST, replace(SCALING, machine=machine), BEST))


def test_an_efficiency_in_per_cent_is_refused():
    with pytest.raises(InputError, match="per cent"):
        step_up("hutton", Case(replace(BEST, efficiency=90), SCALING, BEST))


@pytest.mark.parametrize("method", METHODS)
@given(efficiency=st.floats(-0.5, 0.95), discharge=st.floats(0.1, 1), speed=st.floats(300, 2000))
def test_an_equal_machine_gains_nothing(method, efficiency, discharge, speed):
    def measured(efficiency, discharge):
        return ModelPoints.measured(
            efficiency=efficiency,
            speed_rpm=speed,
            discharge=discharge,
            head=8.0,
            water_temperature_c=17.0,
            diameter=0.4,
        )

    roughness = {"runner": 0.4, "stationary": 1.6}
    options = replace(OPTIONS, model_roughness_um=roughness, prototype_roughness_um=roughness)
    scaling = Scaling("kaplan", 0.4, 0.4, speed, 17.0)
    case = Case(measured(efficiency, discharge), scaling, measured(0.95, 0.5), options)
    assert step_up(method, case).efficiency == pytest.approx(efficiency, abs=1e-12)
