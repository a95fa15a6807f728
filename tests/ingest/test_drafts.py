"""`init` maps the right column, or marks its doubt."""

import re
import tomllib

import pytest

from hydrocore.ingest.drafting.draft import draft_campaign

RIGHT = {"n [rpm]": 1200, "Q [l/s]": 400, "H [m]": 10, "T [Nm]": 280}
CHANNELS = dict(zip(("speed", "discharge", "head", "torque"), RIGHT, strict=True))


def drafted(folder, columns, above=""):
    content = above + ",".join(columns) + "\n" + (",".join(map(str, columns.values())) + "\n") * 3
    (folder / "rig.csv").write_text(content, "utf-8")
    return draft_campaign({"rig.csv": folder / "rig.csv"})


def mapped(draft):
    return tomllib.loads(draft)["logs"][0]["columns"]


def marked(draft):
    return set(re.findall(r"^(\w+) = .*# check:", draft, re.MULTILINE))


@pytest.mark.parametrize(
    "other",
    [
        "Speed setpoint [rpm]",
        "n_set [rpm]",
        "Speed (target) [rpm]",
        "SpeedRef [rpm]",
        "Solldrehzahl [1/min]",
        "转速设定 [r/min]",
        "Pump speed [rpm]",
        "Speed std [rpm]",
        "Prototype discharge [m3/s]",
        "Qp [m3/s]",
        "Leakage flow [l/s]",
        "Static head [m]",
        "Velocity head [m]",
        "Head loss [m]",
        "H_proto [m]",
        "Max torque [Nm]",
        "Motor efficiency [%]",
        "Air temperature [degC]",
        "Set point",
    ],
)
def test_a_lookalike_before_the_right_column_is_not_taken(tmp_path, other):
    draft = drafted(tmp_path, {other: 1.5} | RIGHT)
    assert (mapped(draft), marked(draft)) == (CHANNELS, set())


def test_loads_are_not_taken_for_the_torque_or_a_position(tmp_path):
    loads = {
        "guide_vane_torque": "Guide vane torque [Nm]",
        "blade_torque": "Blade torque [Nm]",
        "axial_thrust": "Axialschub [kN]",
        "radial_thrust": "Radial thrust [N]",
    }
    draft = drafted(tmp_path, dict.fromkeys(loads.values(), 1.5) | RIGHT)
    assert (mapped(draft), marked(draft)) == (CHANNELS | loads, set())


def test_a_set_point_alone_is_offered_but_not_mapped(tmp_path):
    draft = drafted(tmp_path, {"Speed SP [rpm]": 1200, "Q [l/s]": 400})
    assert "speed" not in mapped(draft)
    assert '# speed = "Speed SP [rpm]"  # FILL IN: this is a set point' in draft


def test_titles_above_the_names_tell_the_model_from_the_prototype(tmp_path):
    columns = {"Q [m3/s]": 144, "H [m] ": 80} | RIGHT
    draft = drafted(tmp_path, columns, above="Prototype,,Model,,,\n")
    assert mapped(draft) == CHANNELS | {"head": 5}


def test_of_two_equal_names_the_data_choose_and_the_choice_is_marked(tmp_path):
    columns = {"Torque 1 [Nm]": 2800, "Torque 2 [Nm]": 280} | RIGHT
    del columns["T [Nm]"]
    draft = drafted(tmp_path, columns)
    assert (mapped(draft)["torque"], marked(draft)) == ("Torque 2 [Nm]", {"torque"})


@pytest.mark.parametrize(
    ("change", "channel"),
    [
        ({"H [m]": 0.3}, "head"),
        ({"T [Nm]": 2.8}, "torque"),
        ({"Q [l/s]": 144_000}, "discharge"),
        ({"Power [kW]": 3.1}, "power"),
        ({"Efficiency [%]": 71}, "efficiency"),
        ({"p1 [kPa]": 500, "p2 [kPa]": 100}, "head"),
    ],
)
def test_a_draft_that_fails_on_its_data_says_so(tmp_path, change, channel):
    draft = drafted(tmp_path, RIGHT | change)
    assert channel in marked(draft)
    assert "FILL IN: the first rows do not bear this draft out" in draft


def test_a_discharge_that_would_give_a_prototypes_head_is_marked(tmp_path):
    draft = drafted(tmp_path, {"n11": 50, "Q11 [l/s]": 600, "eta": 0.93, "Flow [m3/s]": 144})
    assert "discharge" in marked(draft)


def test_a_counter_of_samples_is_no_point(tmp_path):
    rows = "".join(f"{n},{n / 10},1200.5\n" for n in range(60))
    (tmp_path / "rig.csv").write_text("No,t [s],n [rpm]\n" + rows)
    assert list(mapped(draft_campaign({"rig.csv": tmp_path / "rig.csv"}))) == ["time", "speed"]


def test_a_file_for_each_channel_is_drafted_as_one_log(tmp_path):
    for header, value in RIGHT.items():
        (tmp_path / header[0]).write_text(f"t [s],{header}\n0,{value}\n1,{value}\n")
    draft = draft_campaign({header[0]: tmp_path / header[0] for header in RIGHT})
    in_files = {name: {"file": header[0], "column": header} for name, header in CHANNELS.items()}
    assert mapped(draft) == in_files | {"time": "t [s]"}
