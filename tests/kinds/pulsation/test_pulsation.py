"""From logs of known signals to the tables, the warnings and the report."""

import numpy as np
import pytest

import hydrocore
from hydrocore.campaign import load_campaign
from hydrocore.errors import InputError
from hydrocore.simulator import francis
from tests.campaigns import example
from tests.kinds.pulsation.rig import (
    COLUMNS,
    SCALE,
    analysed,
    clock,
    entry,
    noise,
    point,
    sine,
    write,
)

TIME = clock()


@pytest.mark.parametrize("pump", [False, True])
def test_a_rope_is_converted_at_equal_strouhal_and_euler_numbers(pump, tmp_path):
    logs = [entry(operation="pump" if pump else "turbine")]
    tables = analysed(write(tmp_path, point(pressure=sine(TIME, 4.35)), logs=logs)).tables
    row = tables["pulsation"].iloc[0]
    expected = {
        "peak_to_peak": 1.9978 * 2000 / SCALE,
        "rms": 2000 / 2**0.5 / SCALE,
        "frequency_ratio": 0.29,
        "prototype_frequency_hz": 4.35 / 5,
        "prototype_peak_to_peak_pa": 4 * 1.9978 * 2000,
        "head_m": 80,
    }
    assert dict(row[list(expected)]) == pytest.approx(expected, rel=0.002)
    assert row["line"] == ("other" if pump else "rope")
    spectrum = tables["pulsation_spectra"]
    top = spectrum.loc[spectrum["amplitude"].idxmax(), ["frequency_ratio", "amplitude"]]
    assert list(top) == pytest.approx([0.29, 2000 / SCALE], rel=0.002)


def test_lines_are_named_and_hum_is_not_converted(tmp_path):
    lines = {
        49.9: "mains",
        4.4: "rope",
        105: "blade_passing",
        15: "runner",
        210: "blade_passing",
        99.8: "mains",
        77: "other",
    }
    pressure = sum(sine(TIME, hertz, 900 - 100 * at) for at, hertz in enumerate(lines))
    tables = analysed(write(tmp_path, point(pressure=pressure + noise(TIME)))).tables
    found = tables["pulsation_lines"]
    assert list(found["line"]) == list(lines.values())
    converted = [np.nan if name == "mains" else hertz / 5 for hertz, name in lines.items()]
    np.testing.assert_allclose(found["prototype_frequency_hz"], converted, rtol=0.002)
    share = (900**2 + 400**2) / sum(size**2 for size in range(300, 1000, 100))
    assert tables["pulsation"]["mains_share"].item() == pytest.approx(share**0.5, rel=0.01)


def test_one_file_for_each_point_and_one_file_in_two_logs(tmp_path):
    for name, amplitude in (("a", 1000), ("b", 3000)):
        point(pressure=sine(TIME, amplitude=amplitude)).to_csv(tmp_path / f"{name}.csv")
    columns = {name: header for name, header in COLUMNS.items() if name != "point"}
    doubled = {"cone": {"column": "p3 [kPa]", "gain": 2.0}}
    logs = [entry("?.csv", columns=columns), entry("a.csv", columns=columns, pulsation=doubled)]
    table = analysed(write(tmp_path, logs=logs)).tables["pulsation"]
    assert list(table["point_key"]) == ["a.csv:2", "b.csv:2", "a.csv:2#2"]
    assert list(table["amplitude"] * SCALE) == pytest.approx([1000, 3000, 2000], rel=0.002)


def test_the_band_can_be_set(tmp_path):
    results = analysed(write(tmp_path, point(), logs=[entry(peak_to_peak_share=0.5)]))
    assert results.tables["pulsation"]["peak_to_peak"].item() == pytest.approx(
        2**0.5 * 2000 / SCALE, rel=0.01
    )
    assert any("50 %" in f.message and "unchecked" in f.message for f in results.findings)


ODD = "<b>$x^$ ü"
FAULTS = {
    "dead_sensor": {"pressure": 0 * TIME},
    "clipped_sensor": {"pressure": np.minimum(sine(TIME) + noise(TIME), 1500)},
    "short_window": {"time": clock(2)},
    "low_sampling_rate": {"time": clock(6, 200)},
    "uneven_sampling": {"time": TIME[np.random.RandomState(0).rand(len(TIME)) > 0.2]},
    "mains_hum": {"pressure": sine(TIME) + sine(TIME, 50, 500)},
    "implausible_pulsation": {"pressure": sine(TIME) / 1000},
}


@pytest.fixture(scope="module")
def faulty(tmp_path_factory):
    """A performance log with a sound sensor, and one that has another fault at each point."""
    points = [
        point(code, discharge=0.3 + at / 50, efficiency=0.9 - (at - 3) ** 2 / 500, **fault)
        for at, (code, fault) in enumerate(FAULTS.items())
    ]
    points += [point("sound", discharge=0.45, efficiency=0.86), point("impossible", efficiency=2)]
    for each in points:
        each["p4 [Pa]"] = sine(each["t [s]"], 14.3)
    log = entry(
        test="performance",
        columns=COLUMNS | {"torque": "T [Nm]"},
        pulsation={ODD: "p3 [kPa]", "good": "p4 [Pa]"},
    )
    guarantees = {
        "pulsation": [{"sensor": name, "peak_to_peak_percent": 5.0} for name in (ODD, "good")],
        "efficiency": [{"head_m": 80.0, "discharge_m3_s": 72.0, "efficiency": 0.8}],
    }
    folder = tmp_path_factory.mktemp("faulty")
    allowed = {"max_rejected_fraction": 0.2}
    write(folder / "rig", *points, logs=[log], guarantees=guarantees, validation=allowed)
    return hydrocore.publish(folder / "rig", folder / "store")


def test_each_fault_has_its_own_warning(faulty):
    table = faulty["pulsation"].query("sensor == @ODD")
    assert list(table["flags"]) == [*FAULTS, ""]
    messages = {finding.code: finding.message for finding in faulty.findings}
    assert all(ODD in messages[code] and f"point {code}" in messages[code] for code in FAULTS)


def test_a_rejected_point_has_no_pulsation(faulty):
    assert list(faulty["rejected_points"]["point"]) == ["impossible"]
    assert "impossible" not in {
        *faulty["pulsation"]["point"],
        *faulty["pulsation_spectra"]["point"],
    }


def test_a_sensor_s_faults_bear_on_its_own_guarantee_alone(faulty):
    guarantees = faulty["guarantees"]
    assert list(guarantees["verdict"]) == ["not_covered", "met", "met"]
    doubts = [set(codes.split(";")) & set(FAULTS) for codes in guarantees["doubts"]]
    assert doubts == [set(FAULTS), {"low_sampling_rate", "uneven_sampling"}, set()]


def test_the_report_has_the_plots_and_keeps_a_name_as_text(faulty):
    page = (faulty.path / "report.html").read_text("utf-8")
    assert {"pulsation", "pulsation_waterfall_good", "pulsation_rope_b_x_u"} <= set(faulty.figures)
    assert 'id="figure-pulsation_waterfall_b_x_u"' in page
    assert "waterway resonates" in page
    assert ODD not in page
    assert "&lt;b&gt;$x^$ ü" in page


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"logs": [entry(pulsation={})]}, "a pulsation test needs a sensor"),
        ({"logs": [entry(test="field")]}, "on the model only"),
        ({"logs": [entry(layout="points")]}, 'needs layout = "samples"'),
        ({"logs": [entry(pulsation={"cone": {"value": 1.0}})]}, "needs a column"),
        ({"logs": [entry(pulsation={" ": "p"})]}, "needs a name"),
        ({"logs": [entry(), entry(peak_to_peak_share=0.9)]}, "differs between the logs"),
        (
            {"guarantees": {"pulsation": [{"sensor": "Cone 1", "peak_to_peak_percent": 3.0}]}},
            'guarantees.pulsation[1].sensor: no log has a sensor "Cone 1". Did you mean "cone"?',
        ),
    ],
)
def test_faults_of_the_campaign_file(settings, words, tmp_path):
    with pytest.raises(InputError) as caught:
        load_campaign(write(tmp_path, **settings))
    assert words in str(caught.value)


def test_the_example_gives_back_its_rope_and_its_power():
    tables = example("francis").tables
    cone = tables["pulsation"].query("sensor == 'cone'")
    model = tables["model_points"].set_index("point_key").loc[cone["point_key"]]
    roped = (cone["amplitude"] > 0.005).to_numpy()
    true = francis.PULSATION.rope_at(model["q11"])
    assert list(cone["amplitude"][roped]) == pytest.approx(true[roped], rel=0.02)
    assert list(cone["frequency_ratio"][roped]) == pytest.approx([0.31] * 4, rel=0.002)
    efficiency = cone["power_w"] / (9800 * cone["discharge_m3_s"] * cone["head_m"])
    step_up = efficiency.to_numpy() - francis.TURBINE.efficiency(model["n11"], model["q11"])
    assert (step_up > 0).all()
    assert (step_up < 0.02).all()
    assert set(tables["pulsation"]["flags"]) == {""}
