import numpy as np
import pytest
from iapws import IAPWS95

from hydrocore.physics import water

KELVIN = 273.15


@pytest.mark.parametrize("celsius", [0.5, 2, 4, 9.3, 15, 20, 27.7, 35, 44.4, 52, 60])
def test_properties_agree_with_iapws(celsius):
    liquid = IAPWS95(T=celsius + KELVIN, P=0.101325)
    saturated = IAPWS95(T=celsius + KELVIN, x=0)
    assert water.density(celsius) == pytest.approx(liquid.rho, rel=1e-5)
    assert water.viscosity(celsius) == pytest.approx(liquid.nu, rel=5e-4)
    assert water.vapour_pressure(celsius) == pytest.approx(saturated.P * 1e6, rel=5e-4)


@pytest.mark.parametrize("celsius", [1, 20, 55])
@pytest.mark.parametrize("megapascal", [0.03, 0.6, 2.5])
def test_density_under_pressure_agrees_with_iapws(celsius, megapascal):
    expected = IAPWS95(T=celsius + KELVIN, P=megapascal).rho
    assert water.density(celsius, megapascal * 1e6) == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize("function", [water.density, water.viscosity, water.vapour_pressure])
def test_nothing_is_extrapolated(function):
    assert np.isnan(function([-1, 20, 61, np.nan])).tolist() == [True, False, True, True]


@pytest.mark.parametrize("celsius", [0.5, 4, 12.5, 23, 41, 60])
@pytest.mark.parametrize("bar", [1, 45, 120, 200])
def test_the_properties_for_the_thermodynamic_method_agree_with_iapws(celsius, bar):
    true, state = IAPWS95(T=celsius + KELVIN, P=bar / 10), (celsius, bar * 1e5)
    assert water.compressed_density(*state) == pytest.approx(true.rho, rel=1e-5)
    assert water.heat_capacity(*state) == pytest.approx(1000 * true.cp, rel=1e-4)
    factor = (1 - true.T * true.alfav) / true.rho
    assert water.isothermal_factor(*state) == pytest.approx(factor, rel=1e-4)


def test_the_properties_of_the_worked_example():
    state = 10.043708, 26e5
    assert water.isothermal_factor(*state) == pytest.approx(9.7237e-4, rel=1e-4)
    assert water.heat_capacity(*state) == pytest.approx(4185.7, rel=1e-4)
    assert 50e5 / water.compressed_density(*state) == pytest.approx(4995.5, rel=2e-5)


def test_no_pressure_is_extrapolated():
    assert np.isnan(water.heat_capacity(10, [-1, 0, 200e5, 201e5])).tolist() == [1, 0, 0, 1]
