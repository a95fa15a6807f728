"""The truth that the simulator states is the truth of its own formulae."""

import numpy as np
import pytest

from hydrocore.simulator import EXAMPLES, plans
from hydrocore.simulator.example import model_of
from hydrocore.simulator.four_quadrants import four_quadrants
from hydrocore.simulator.rig import Rig

FRANCIS = EXAMPLES["francis"].turbine
REVERSIBLE = EXAMPLES["pump-turbine"]


@pytest.mark.parametrize("name", EXAMPLES)
def test_the_stated_peak_is_the_highest_point(name):
    hill = EXAMPLES[name].turbine.hill
    ratios = np.linspace(0.6, 1.6, 101)
    n11, q11 = np.meshgrid(hill.n11 * ratios, hill.q11 * ratios)
    efficiency = hill.efficiency(n11, q11)
    best = efficiency.argmax()
    found = (n11.flat[best], q11.flat[best], efficiency.flat[best])
    assert found == pytest.approx((hill.n11, hill.q11, hill.peak))


@pytest.mark.parametrize("name", ["bulb", "kaplan"])
@pytest.mark.parametrize(("speed", "load"), [(0.9, 0.7), (1.0, 1.0), (1.2, 1.6)])
def test_the_cam_is_the_envelope_of_the_propeller_curves(name, speed, load):
    turbine = EXAMPLES[name].turbine
    n11, q11 = speed * turbine.hill.n11, load * turbine.hill.q11
    angles = np.linspace(0, 40, 4001)
    efficiency = turbine.efficiency(n11, q11, angles)
    best = angles[efficiency.argmax()]
    assert best == pytest.approx(turbine.cam_blade_angle(n11, q11), abs=0.01)
    assert efficiency.max() == pytest.approx(turbine.efficiency(n11, q11), abs=1e-6)
    assert turbine.q11(n11, turbine.opening(n11, q11), best) == pytest.approx(q11, rel=1e-3)


def test_a_cam_needs_adjustable_blades_and_they_need_an_angle():
    with pytest.raises(ValueError, match="no cam"):
        FRANCIS.cam_blade_angle(68, 0.7)
    with pytest.raises(ValueError, match="needs a blade angle"):
        EXAMPLES["bulb"].turbine.runaway_n11(50)


def test_the_cavitation_curve_rises_and_is_one_point_down_at_sigma_1():
    curve = FRANCIS.cavitation(0.8)
    sigma = [10 * curve.sigma_1, curve.sigma_0 + curve.width, curve.sigma_0, curve.sigma_1]
    assert curve.efficiency_change(sigma) == pytest.approx([0, curve.rise, 0, -0.01])


def test_without_scatter_the_rig_reads_the_plan():
    plan = plans.hill(FRANCIS, [60, 70], [15, 25])
    readings = Rig(model_of(EXAMPLES["francis"].campaign), 25.0, seed=0, scatter=0).measure(plan)
    assert readings["speed"].tolist() == pytest.approx((plan["n11"] * 5 / 0.35).tolist())
    assert readings["discharge"].tolist() == pytest.approx((plan["q11"] * 5 * 0.35**2).tolist())
    assert readings["efficiency"].tolist() == pytest.approx(plan["efficiency"].tolist())


@pytest.mark.parametrize("opening", [8, 12, 20, 30])
def test_four_quadrants_pass_through_every_mode_and_create_no_energy(opening):
    curve = four_quadrants(REVERSIBLE.turbine, REVERSIBLE.pump, [opening])
    signs = np.sign(curve[["n11", "q11", "t11"]].round(9)).astype(int)
    modes = dict.fromkeys(row for row in signs.itertuples(index=False, name=None) if all(row))
    assert list(modes) == [(-1, -1, 1), (-1, 1, 1), (1, 1, 1), (1, 1, -1), (1, -1, -1)]
    shaft_power = curve["t11"] * curve["n11"] * np.pi / 30
    assert (shaft_power < 9790 * curve["q11"]).all()


@pytest.mark.parametrize(("opening", "bends_back"), [(8, False), (20, True), (30, True)])
def test_only_wide_openings_are_s_shaped(opening, bends_back):
    curve = four_quadrants(REVERSIBLE.turbine, REVERSIBLE.pump, [opening])
    assert (curve["n11"].diff() < 0).any() == bends_back
