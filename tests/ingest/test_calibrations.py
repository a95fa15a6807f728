"""Calibrations: reading and fitting their files, and applying them to a column."""

import numpy as np
import pytest

from hydrocore.campaign.calibrations import Calibration
from hydrocore.campaign.logs import Log
from hydrocore.errors import InputError
from hydrocore.fitting.calibration import Fit
from hydrocore.ingest import ingest_log
from hydrocore.ingest.drafting.draft import draft_campaign
from hydrocore.inputs import CalibrationFile, InputFile
from tests.ingest import writers
from tests.kinds.pulsation.rig import point

LINE = "reading,reference\n0,-4\n1,196\n2,396\n3,596\n"  # 200 x - 4


def fit(readings, references, degree=1):
    return Fit("t", "t.csv", np.array(readings, float), np.array(references, float), degree, "Nm")


def test_the_residual_is_the_largest_misfit_over_the_greatest_reference():
    # By hand: the line is 10 x + 1, which misses the middle point by 2.
    assert fit([0, 1, 2], [0, 13, 20]).residual == pytest.approx(2 / 20)
    assert fit([0, 1, 2], [0, -13, -20]).residual == pytest.approx(2 / 20)
    assert np.isnan(fit([0, 1], [0, 10]).residual)


def test_the_drift_may_be_greatest_inside_the_range():
    x, later = np.array([0, 1, 3, 4]), np.array([-1, 0.5, 3, 6])
    before, after = fit(x, 25 * x, 2), fit(later, 25 * later + later * (4 - later) / 2, 2)
    assert before.drift_to(after) == pytest.approx(2 / 100)  # at x = 2


def read(folder, cells, before=LINE, header="U [V]", source=None, **settings):
    (folder / "before").write_bytes(before.encode() if isinstance(before, str) else before)
    (folder / "log").write_text("\n".join([f"No;{header}", *(f"1;{cell}" for cell in cells), ""]))
    calibration = Calibration(**{"before": "before.csv", "unit": "Nm"} | settings)
    torque = {"column": header, "calibration": "shaft", **(source or {})}
    log = Log(path="rig.csv", columns={"torque": torque}, separator=";")
    used = CalibrationFile(
        "shaft", calibration, InputFile("table", "before.csv", folder / "before")
    )
    return ingest_log(InputFile("log", log.path, folder / "log", calibrations=(used,)), log, None)


def torque(*arguments, **settings):
    return list(read(*arguments, **settings).tables["readings"]["torque"])


@pytest.mark.parametrize("write", writers.FORMATS)
def test_a_calibration_may_have_any_format_of_a_log(write, tmp_path):
    rows = [["Reference [Nm]", "Reading [V]"], *([200 * x - 4.0, x] for x in (0.5, 1.5, 2.5))]
    assert torque(tmp_path, [1, 2], write(rows)) == pytest.approx([196, 396])


def test_gain_and_offset_come_after_it_in_its_unit(tmp_path):
    source = {"gain": -1.0, "offset": 6.0, "unit": "V"}
    assert torque(tmp_path, [1, 2], source=source, unit="kNm") == pytest.approx([-190e3, -390e3])


def test_a_parabola_and_a_column_that_is_in_a_unit_already(tmp_path):
    parabola = "reading,reference\n0,0\n1,1\n2,4\n4,16\n"
    assert torque(tmp_path, [3, "2.5 kNm"], parabola, "T [kNm]", degree=2) == pytest.approx(
        [9, 6.25]
    )


def test_readings_outside_the_range_are_marked_and_codes_are_taken_out(tmp_path):
    tables = read(tmp_path, [0.0, -0.01, 3.0, 3.6, -0.3, -9999]).tables
    assert list(tables["calibrated"]["beyond"]) == pytest.approx([0, 0, 0, 0.2, 0.1, 0])
    assert tables["readings"]["torque"][3] == pytest.approx(716)
    assert "logger's code" in tables["readings"]["defect"][5]


def test_a_polynomial_that_turns_back_gives_no_value(tmp_path):
    arch = "reading,reference\n0,0\n1,9\n2,16\n3,21\n"  # 10 x - x², which is 16 again at 8
    readings = read(tmp_path, [1, 8], arch, degree=2).tables["readings"]
    assert np.isnan(readings["torque"][1])
    assert "turns back" in readings["defect"][1]


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"before": "reading,reference\n1,2\n"}, 'too few points for the calibration "shaft"'),
        ({"before": "reading,reference\n1,2\n1,3\n1,4\n"}, "It has 1 different reading;"),
        ({"degree": 4}, "a fit of degree 4 needs 5"),
        ({"before": "reading,reference\n"}, "before.csv"),
        ({"before": "volts,reference\n1,2\n2,3\n"}, 'no column "reading"'),
        ({"before": LINE.replace("196", "")}, "before.csv, line 3: it has no reference"),
        ({"before": LINE.replace("196", "19x6")}, "before.csv, line 3: "),
        ({"before": "reading,reference\n1,2\n2,2\n3,2\n"}, "every reference"),
        ({"before": LINE.replace("reference", "reference [kNm]")}, "its reference is in kNm"),
        ({"before": LINE.replace("reading", "reading [mV]")}, "it is logged in V, but"),
        ({"unit": "kPa"}, 'gives "kPa", which is no unit of torque'),
        ({"source": {"unit": "kNm"}}, "Leave out the unit"),
    ],
)
def test_refusals(settings, words, tmp_path):
    with pytest.raises(InputError) as caught:
        read(tmp_path, [1, 2], **settings)
    assert words in str(caught.value)


def test_a_draft_offers_calibrations_and_sensors(tmp_path):
    files = {name: tmp_path / name for name in ("rig.csv", "shaft_before.csv", "shaft_after.csv")}
    for path in files.values():
        path.write_text(LINE)
    point(efficiency=0.9).rename(columns={"p3 [kPa]": "Cone [kPa]"}).to_csv(files["rig.csv"])
    draft = draft_campaign(files)
    assert draft.count("[[logs]]") == 1
    assert '# [logs.pulsation]\n# "Cone" = "Cone [kPa]"' in draft
    assert '."shaft"]\n# before = "shaft_before.csv"\n# after = "shaft_after.csv"' in draft
