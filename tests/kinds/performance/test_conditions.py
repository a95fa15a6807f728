"""Where efficiency is taken, and guarantees on the model."""

import pytest

from hydrocore.errors import InputError
from tests.kinds.campaigns import discharge_at, grid, paraboloid, power_mw, run, true_efficiency

POINTS = grid(hill=paraboloid)
AT_25 = {"head_m": 25.0, "efficiency": 0.9}


def test_efficiency_may_be_taken_elsewhere_than_power():
    promises = [
        AT_25 | {"power_mw": 24.0, "efficiency_at": place}
        for place in ("runner", "shaft", "terminals")
    ]
    losses = {"mechanical_loss_kw": 300.0, "generator_efficiency": 0.96}
    rows = run(POINTS, prototype=losses, guarantees={"efficiency": promises}).tables["guarantees"]
    hydraulic = true_efficiency(paraboloid, 25, 25.3)
    expected = [hydraulic, hydraulic * 25 / 25.3, hydraulic * 24 / 25.3]
    assert list(rows["achieved"]) == pytest.approx(expected, abs=2e-5)
    assert set(rows["power_at"]) == {"terminals"}


def test_a_guarantee_on_the_model_has_no_step_up_and_no_losses():
    promise = AT_25 | {"discharge_m3_s": discharge_at(1.2, 25)}
    output = {"head_m": 25.0, "power_mw": 30.0, "max_discharge_m3_s": discharge_at(1.2, 25)}
    rows = run(
        POINTS,
        prototype={"generator_efficiency": 0.96},
        step_up={"method": "moody_1942", "corresponding_points": "II"},
        guarantees={
            "efficiency": [promise | {"scale": "model", "weight": 1.0}, promise],
            "output": [output | {"scale": "model"}],
        },
    ).tables["guarantees"]
    assert list(rows["scale"]) == ["model", "prototype", "model", "model"]
    expected = [paraboloid(125, 1.2)] * 2 + [0.96 * power_mw(paraboloid, 1.2, 25)]
    assert list(rows["achieved"][[0, 2, 3]]) == pytest.approx(expected, rel=2e-5)
    assert rows["achieved"][1] / 0.96 > rows["achieved"][0] + 0.025
    assert rows["description"][0].endswith("on the model")


def test_a_warning_that_holds_only_at_a_guarantees_own_speed_is_its_doubt():
    """Twice the speed at four times the head is the same point of the hill, far from the plant."""
    rated = AT_25 | {"discharge_m3_s": discharge_at(1.2, 25)}
    fast = rated | {"head_m": 100.0, "discharge_m3_s": discharge_at(1.2, 100), "speed_rpm": 250.0}
    results = run(
        POINTS, prototype={"rated_head_m": 25.0}, guarantees={"efficiency": [rated, fast]}
    )
    rows = results.tables["guarantees"]
    assert list(rows["achieved"]) == pytest.approx([paraboloid(125, 1.2)] * 2, abs=2e-5)
    assert list(rows["doubts"]) == ["", "plant_outside_test"]
    (warning,) = (each for each in results.warnings if each.code == "plant_outside_test")
    assert warning.message.startswith("Guarantee 2 (") and "speed_rpm 250" in warning.message


@pytest.mark.parametrize(
    ("promises", "message"),
    [
        ([{"efficiency_at": "shaft"}], r"efficiency\[1\].efficiency_at: .shaft. needs"),
        ([{"efficiency_at": "shaft", "scale": "model"}], "that of its runner"),
        ([{"scale": "model", "speed_rpm": 1200.0}], "are the prototype's, also"),
        ([{"scale": "model", "weight": 1.0}, {"weight": 1.0}], "not to both"),
    ],
)
def test_conditions_that_cannot_hold_are_refused(promises, message):
    with pytest.raises(InputError, match=message):
        run(POINTS, guarantees={"efficiency": [AT_25 | {"power_mw": 24.0} | p for p in promises]})
