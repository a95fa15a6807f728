"""A campaign with calibrations: their table, their doubts, and their part in a version."""

import numpy as np
import pytest
import tomlkit
from typer.testing import CliRunner

import hydrocore
from hydrocore.cli import app
from hydrocore.errors import InputError
from hydrocore.guarantees.doubts import fill_doubts
from hydrocore.ingest.calibration_files import fit_both
from hydrocore.inputs import find_inputs
from hydrocore.pipeline.order import ANALYSIS, compute_inputs
from hydrocore.pipeline.preflight import inputs_or_all_problems
from hydrocore.pipeline.runner import Runner
from hydrocore.results import Results
from hydrocore.schema.frames import conform
from hydrocore.versions.diff import diff_versions
from hydrocore.versions.reproduction import reproduction_of
from hydrocore.versions.rerun import inputs_of
from tests.campaigns import read_points
from tests.kinds.pulsation.rig import COLUMNS, SCALE, clock, entry, point, write

VOLTS = np.arange(0, 5.1, 1.0)
EFFICIENCIES = [0.86, 0.89, 0.9, 0.89, 0.86]


def calibration(folder, name, references, readings=VOLTS):
    rows = (f"{x},{y}" for x, y in zip(readings, references, strict=True))
    (folder / name).write_text("\n".join(["reading,reference", *rows, ""]))


def campaign(folder, **tables):
    """Torque is logged at 250 Nm/V, and the cone's pressure at 50 kPa/V."""
    points = [
        point(str(at), time=clock(5, 300), discharge=0.32 + 0.04 * at, efficiency=efficiency)
        for at, efficiency in enumerate(EFFICIENCIES)
    ]
    for each in points:
        each["U [V]"], each["P [V]"] = each.pop("T [Nm]") / 250, each.pop("p3 [kPa]") / 50
    log = entry(
        test="performance",
        columns=COLUMNS | {"torque": {"column": "U [V]", "calibration": "shaft"}},
        pulsation={"cone": {"column": "P [V]", "calibration": "tap"}},
    )
    calibrations = {
        name: {"before": f"{name}_1.csv", "after": f"{name}_2.csv", "unit": unit}
        for name, unit in (("shaft", "Nm"), ("tap", "kPa"))
    }
    guarantees = {
        "efficiency": [{"head_m": 80.0, "discharge_m3_s": 80.0, "efficiency": 0.85}],
        "pulsation": [{"sensor": "cone", "peak_to_peak_percent": 5.0}],
    }
    write(folder, *points, logs=[log], calibrations=calibrations, guarantees=guarantees, **tables)
    for name, gain in (("shaft", 250), ("tap", 50)):
        for when in "12":
            calibration(folder, f"{name}_{when}.csv", gain * VOLTS)
    return folder


def analysed(folder):
    """Without the suites."""
    inputs = find_inputs(folder)
    read = read_points(inputs)
    points = {"model_points": conform("model_points", read.tables["points"])}
    results = Results(points, values=(*read.values, fit_both(inputs)))
    for stage in ANALYSIS:
        results |= stage(inputs.campaign, results)
    return results | fill_doubts(results)


def doubts(results):
    """Those that calibrations put on the guarantees of efficiency and of pulsation."""
    codes = results.tables["guarantees"]["doubts"].str.split(";")
    return [[code for code in own if "calibration" in code] for own in codes]


BENT = 250 * VOLTS + [0, 0, 5, 5, 0, 0]
DRIFT, RESIDUAL, OUTSIDE = "calibration_drift", "calibration_residual", "outside_calibration"


@pytest.mark.parametrize(
    ("file", "references", "readings", "expected"),
    [
        ("shaft_2.csv", 250.4 * VOLTS, VOLTS, [[], []]),  # 0.16 %, of the 0.2 % that are stated
        ("shaft_2.csv", 250.6 * VOLTS, VOLTS, [[DRIFT], [DRIFT]]),
        ("shaft_1.csv", BENT, VOLTS, [[RESIDUAL], [RESIDUAL]]),
        ("shaft_1.csv", 250 * VOLTS[:4], VOLTS[:4], [[OUTSIDE], [OUTSIDE]]),
        ("tap_2.csv", 51 * VOLTS, VOLTS, [[], [DRIFT]]),
        ("tap_1.csv", 50 * VOLTS[:4], VOLTS[:4], [[], [OUTSIDE]]),  # its mean is just inside
        ("tap_1.csv", [0, 250], [0, 5], [[], ["calibration_few_points"]]),
    ],
)
def test_doubts_go_to_the_verdicts_that_rest_on_it(file, references, readings, expected, tmp_path):
    calibration(campaign(tmp_path), file, references, readings)
    assert doubts(analysed(tmp_path)) == expected


def test_the_stated_uncertainty_is_the_limit_and_an_idle_calibration_is_told(tmp_path):
    path = campaign(tmp_path, uncertainty={"torque_percent": 0.5}) / "campaign.toml"
    settings = tomlkit.parse(path.read_text())
    settings["calibrations"]["idle"] = {"before": "tap_1.csv", "unit": "bar"}
    settings["calibrations"]["tap"]["uncertainty_percent"] = 3.0
    path.write_text(tomlkit.dumps(settings))
    calibration(tmp_path, "shaft_2.csv", 251 * VOLTS)
    calibration(tmp_path, "tap_2.csv", 51 * VOLTS)
    results = analysed(tmp_path)
    table = results.tables["calibrations"].set_index("name")
    assert list(table["drift"]) == pytest.approx([0.004, 0.02, np.nan], nan_ok=True)
    assert list(table["formula"]) == ["250 x", "50 x", "50 x"]
    assert doubts(results) == [[], []]
    assert any(f.message.startswith("calibrations.idle: no effect") for f in results.warnings)


def test_a_reading_on_site_is_held_against_its_calibration_too(tmp_path):
    rows = ["n [rpm],Q [m3/s],H [m],U [V]", "180,80,80,5.6", "180,70,80,4.8"]
    (tmp_path / "site.csv").write_text("\n".join(rows) + "\n")
    calibration(tmp_path, "meter.csv", 10 * VOLTS)
    columns = {name: COLUMNS[name] for name in ("speed", "discharge", "head")}
    columns["power"] = {"column": "U [V]", "calibration": "meter"}
    logs = [{"path": "site.csv", "test": "field", "columns": columns}]
    write(tmp_path, logs=logs, calibrations={"meter": {"before": "meter.csv", "unit": "MW"}})
    results = hydrocore.compute(tmp_path)
    assert list(results.tables["field_points"]["power_w"]) == pytest.approx([56e6, 48e6])
    [outside] = [found.message for found in results.warnings if found.code == OUTSIDE]
    assert "at 1 point, first at site.csv, line 2" in outside


def test_every_fault_is_reported_at_once(tmp_path):
    path = campaign(tmp_path) / "campaign.toml"
    path.write_text(path.read_text().replace('calibration = "tap"', 'calibration = "tab"'))
    with pytest.raises(InputError, match=r'cone.calibration: .*\.tab\]. Did you mean "tap"'):
        inputs_or_all_problems(tmp_path)
    campaign(tmp_path)
    (tmp_path / "tap_2.csv").unlink()
    calibration(tmp_path, "shaft_1.csv", [1], [1])
    with pytest.raises(InputError, match=r"(?s)calibrations.tap.after: there is no file.*too few"):
        inputs_or_all_problems(tmp_path)


def test_inspect_names_the_calibration_and_its_range(tmp_path):
    calibration(campaign(tmp_path), "shaft_1.csv", 250 * VOLTS[:4], VOLTS[:4])
    said = " ".join(CliRunner().invoke(app, ["inspect", str(tmp_path)]).output.split())
    assert '"U [V]", calibrated by "shaft" in Nm' in said
    assert "torque lies outside the calibrated range" in said


@pytest.fixture(scope="module")
def versions(tmp_path_factory):
    """Before and after the torque's calibration changed by 1 %. The folder is then emptied."""
    folder, store = campaign(tmp_path_factory.mktemp("rig")), tmp_path_factory.mktemp("store")
    first = hydrocore.publish(folder, store)
    calibration(folder, "shaft_1.csv", 252.5 * VOLTS)
    second = hydrocore.publish(folder, store)
    for path in folder.iterdir():
        path.unlink()
    return first, second


def test_a_changed_calibration_makes_a_new_version_with_other_values(versions):
    first, second = versions
    assert (first.version, second.version) == (1, 2)
    assert list(first["model_points"]["efficiency"]) == pytest.approx(EFFICIENCIES, rel=1e-4)
    ratio = second["model_points"]["efficiency"] / first["model_points"]["efficiency"]
    assert list(ratio) == pytest.approx([1.01] * 5)
    assert list(first["pulsation"]["amplitude"] * SCALE) == pytest.approx([2000] * 5, rel=0.002)
    assert '<section id="calibrations">' in (first.path / "report.html").read_text("utf-8")


def test_diff_names_it_as_the_cause(versions):
    diff = diff_versions(*versions)
    [cause] = diff["Logs and other inputs"]
    assert cause.startswith("changed: calibration shaft_1.csv")
    assert cause.endswith("calibrations.shaft.before")
    assert diff["Calibrations"] == [
        "shaft, applied to torque: 250 x Nm -> 252.5 x Nm",
        "shaft, drift: 0.000 % -> 0.990 %",
    ]


def test_a_rerun_and_a_what_if_use_the_archived_files(versions):
    first, second = versions
    results = compute_inputs(inputs_of(first), Runner())
    assert reproduction_of(first, results).is_byte_identical
    # A later release may publish more than the version has.
    more = results | Results({"suter": conform("suter", results.tables["pulsation"][[]], True)})
    outcome = reproduction_of(first, more)
    assert (outcome.is_byte_identical, outcome.new) == (True, ("suter",))
    what_if = inputs_of(second, ["calibrations.shaft.before=shaft_2.csv"])
    efficiency = read_points(what_if).tables["points"]["efficiency"]
    assert list(efficiency) == pytest.approx(EFFICIENCIES, rel=1e-4)
