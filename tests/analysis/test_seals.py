"""The volumetric step-up from the seals, against a calculation by hand."""

from math import pi, sqrt

import pandas as pd
import pytest

from hydrocore.errors import InputError
from hydrocore.physics.step_up.seals import Seal
from tests.kinds.campaigns import codes, run

SURFACES = "spiral_case stay_vanes guide_vanes runner draft_tube disc_rotating disc_stationary"
ROUGHNESS = dict.fromkeys(SURFACES.split(), 0.5)
POINTS = pd.DataFrame(
    {"n11": [40, 42, -44], "q11": [0.2, 0.25, -0.2], "efficiency": [0.9, 0.88, 0.9]}
)


def seal(scale, diameter, clearance, length, gaps=2, share=0.6):
    sizes = {"diameter_m": diameter, "clearance_mm": clearance, "length_m": length, "gaps": gaps}
    return {"scale": scale, **sizes, "energy_share": share, "friction_factor": 0.03}


SEALS = [
    seal("model", 0.36, 0.2, 0.02),
    seal("prototype", 5.1, 1.5, 0.3, gaps=3),
    seal("model", 0.3, 0.15, 0.02, share=0.5),
    seal("prototype", 4.3, 1.2, 0.3, gaps=3, share=0.5),
]


def stepped_up(machine="pump_turbine", **step_up):
    model = {"diameter_m": 0.35, "test_head_m": 40.0, "water_temperature_c": 15.0}
    return run(
        POINTS,
        machine=machine,
        model=model | {"gravity_m_s2": 9.81, "roughness_um": ROUGHNESS},
        prototype={"gravity_m_s2": 9.78, "roughness_um": ROUGHNESS},
        step_up={"method": "iec62097", **step_up},
    )


def share_by_hand(scale, diameter):
    """q/Q, in which the head cancels: Q = Q_ED D² √E."""
    per_root_energy = 0.0
    for each in (each for each in SEALS if each["scale"] == scale):
        gap = each["clearance_mm"] / 1000
        loss = 1.5 * each["gaps"] + 0.03 * each["length_m"] / (2 * gap)
        per_root_energy += pi * each["diameter_m"] * gap * sqrt(2 * each["energy_share"] / loss)
    return per_root_energy / (0.2 / sqrt(9.81) * diameter**2)


def test_the_worked_example():
    assert Seal(2, 1.5, 0.15, 3, 1.0, 0.03).leakage(1000) == pytest.approx(0.17207, abs=5e-6)


def test_each_operation_gets_its_own_step_up_as_if_it_had_been_stated():
    model, prototype = share_by_hand("model", 0.35), share_by_hand("prototype", 5.0)
    ratios = {"turbine": (1 - prototype) / (1 - model), "pump": (1 + model) / (1 + prototype)}
    results = stepped_up(seals=SEALS)
    assert "implausible_setting" not in codes(results)
    for operation, ratio in ratios.items():
        table = results.tables["seal_leakage"].query("operation == @operation")
        assert table["seal"].tolist() == [1, 3, 2, 4]
        assert table["volumetric_step_up"].tolist() == pytest.approx([ratio - 1] * 4)
        shares = (table["leakage_m3_s"] / table["discharge_m3_s"]).groupby(table["scale"]).sum()
        assert shares.tolist() == pytest.approx([model, prototype])
        stated = stepped_up(volumetric_step_up=ratio - 1).tables["prototype_points"]
        own = stated["operation"] == operation
        pd.testing.assert_frame_equal(results.tables["prototype_points"][own], stated[own])


def test_homologous_seals_give_no_step_up():
    size = 5 / 0.35
    both = [seal("model", 0.35, 0.1, 0.02), seal("prototype", 5.0, 0.1 * size, 0.02 * size)]
    ratios = stepped_up(seals=both).tables["seal_leakage"]["volumetric_step_up"]
    assert ratios.abs().max() < 1e-12


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"seals": SEALS, "volumetric_step_up": 0.0}, "give only one of them"),
        ({"seals": SEALS[:1]}, "the prototype has none"),
        ({"seals": SEALS[1:2]}, "the model has none"),
        ({"seals": SEALS, "machine": "pelton", "method": "none"}, "has no seals"),
        ({"seals": [seal("model", 0.36, 200, 0.02), SEALS[1]]}, "model would leak"),
    ],
)
def test_what_cannot_be_meant_is_refused(settings, message):
    with pytest.raises(InputError, match=message):
        stepped_up(**settings)


@pytest.mark.parametrize(
    ("seals", "message"),
    [
        ([SEALS[0], seal("prototype", 5.1, 0.0015, 0.3)], "seals[2] has a clearance of 0.0015 mm"),
        ([SEALS[0], seal("prototype", 5.1, 1.5, 300)], "a length of 300 m"),
        ([SEALS[0], seal("prototype", 0.36, 0.2, 0.02)], "Check its scale"),
        (SEALS[:3], "2 for the model and 1 for the prototype"),
    ],
)
def test_a_likely_slip_is_warned_of(seals, message):
    assert any(message in found.message for found in stepped_up(seals=seals).warnings)


def test_another_method_says_that_it_does_not_read_the_seals():
    results = stepped_up(method="ackeret", seals=SEALS)
    [found] = [found for found in results.warnings if found.code == "ignored_key"]
    assert found.message.startswith("step_up.seals")
    without = stepped_up(method="ackeret").tables
    assert results.tables["prototype_points"].equals(without["prototype_points"])
    compared = results.tables["step_up_comparison"]
    moved = compared["efficiency"] != without["step_up_comparison"]["efficiency"]
    assert set(compared["method"][moved]) == {"iec62097"}
