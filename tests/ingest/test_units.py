import pint
import pytest

from hydrocore.ingest.spellings import EXAMPLES, SPELLINGS
from hydrocore.ingest.units import known_unit
from tests.ingest.logs import ingest, read, refusal, warnings_of

# Each spelling, and the same unit in Pint's words.
IN_PINT = {
    "speed": {
        **dict.fromkeys(("U/min", "1/min", "r/min", "tr/min", "min⁻¹", "RPM", "r.p.m."), "rpm"),
        **{"1/s": "rps", "rad/s": "rad/s"},
    },
    "discharge": {
        **dict.fromkeys(("m³/h", "m^3/h", "M3/H", "m3 h-1"), "m^3/hour"),
        **{"l/s": "l/s", "L/min": "l/min", "GPM": "gallon/min", "cfs": "ft^3/s", "㎥/s": "m^3/s"},
        **{"igpm": "imperial_gallon/min", "cfm": "ft^3/min", "gallon/hour": "gallon/hour"},
    },
    "head": {"mWS": "m", "mH2O": "m", "m.c.a.": "m", "ft": "ft", "mm": "mm", "inch": "inch"},
    "specific_energy": {"J/kg": "J/kg", "m²/s²": "J/kg", "kJ/kg": "kJ/kg"},
    "differential_pressure": {
        **{unit: unit for unit in ("bar", "mbar", "psi", "kPa", "MPa", "mmHg", "inHg", "atm")},
        **{"mWS": "mH2O", "mH₂O": "mH2O", "inH2O": "inch_H2O", "kgf/cm²": "kgf/cm^2"},
        **{"bar(g)": "bar", "psid": "psi", "Torr": "torr", "ftH2O": "ftH2O"},
    },
    "torque": {
        **dict.fromkeys(("Nm", "N·m", "N.m", "N-m", "N m", "N*m", "NM"), "N*m"),
        **{"mNm": "mN*m", "mN·m": "mN*m", "MN·m": "MN*m", "kNm": "kN*m", "kgf·m": "kgf*m"},
        **{"lbf·ft": "lbf*ft", "in-lb": "lbf*inch", "oz-in": "ozf*inch", "daN.m": "daN*m"},
    },
    "power": {
        "kW": "kW",
        "KW": "kW",
        "mW": "mW",
        "MW": "MW",
        "hp": "hp",
        "PS": "metric_horsepower",
    },
    "water_temperature": {"°F": "degF", "ºC": "degC", "℃": "degC", "K": "kelvin", "deg F": "degF"},
    "blade_angle": {"°": "degree", "rad": "radian"},
    "time": {"ms": "ms", "min": "minute", "h": "hour"},
}
OWN = ("rpm", "m^3/s", "m", "J/kg", "Pa", "N*m", "W", "degC", "degree", "s")


@pytest.fixture(scope="module")
def quantity():
    return pint.UnitRegistry().Quantity


def one_value(folder, channel, header, cell="2.5", **source):
    content = f"x;{header}\n1;{cell}\n"
    return read(folder, content, {channel: {"column": header, **source}})[channel][0]


@pytest.mark.parametrize(("channel", "own"), list(zip(IN_PINT, OWN, strict=True)))
def test_spellings_convert_as_pint_converts(tmp_path, quantity, channel, own):
    for spelling, meaning in IN_PINT[channel].items():
        expected = quantity(2.5, meaning).to(own).magnitude
        assert one_value(tmp_path, channel, f"v [{spelling}]") == pytest.approx(expected), spelling


def test_every_spelling_and_example_can_be_looked_up():
    for kind, spellings in SPELLINGS.items():
        for names, factor in spellings.items():
            assert {known_unit(name, kind).factor for name in names.split()} == {factor}
        assert known_unit(EXAMPLES[kind][0], kind).factor == 1
        assert all(known_unit(name, kind) for name in EXAMPLES[kind])


@pytest.mark.parametrize(
    "header",
    [
        "Q (l/s)",
        "Q[l/s]",
        "Q in l/s",
        "Q / l/s",
        "Q, l/s",
        "Q_l_s",
        "q_lps",
        "流量（L/s）",
        "Q (mean) [l/s]",
    ],
)
def test_the_unit_is_found_in_the_header(tmp_path, header):
    assert one_value(tmp_path, "discharge", header) == 0.0025


@pytest.mark.parametrize(
    ("channel", "header", "expected"),
    [
        ("n11", "n11", 2.5),
        ("q11", "Q11 [l/s]", 0.0025),
        ("q11", "Q11 [m^0.5/s]", 2.5),
        ("q11", "Q11 [l/s/m^2.5]", 0.0025),
        ("p11", "P11", 2.5),
        ("p11", "P11 [W]", 0.0025),
        ("t11", "M11 [kgf·m]", 24.516625),
        ("blade_angle", "Blades", 2.5),
        ("sigma", "Sigma [-]", 2.5),
        ("opening", "a0 [mm]", 2.5),
        ("air_content", "Air [%]", 0.025),
    ],
)
def test_customary_units(tmp_path, channel, header, expected):
    assert one_value(tmp_path, channel, header) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("channel", "header", "cause"),
    [
        ("head", "H", "head has no unit"),
        ("time", "t", "time has no unit"),
        ("air_content", "Air", "air_content has no unit"),
        ("torque", "T [MNM]", "m is milli and M is mega"),
        ("power", "P [mw]", "m is milli and M is mega"),
        ("torque", "T [V]", "State its calibration"),
        ("torque", "T [kW]", '"kW" is not a unit of torque'),
        ("torque", "T x10^3 [Nm]", "is not a unit of torque"),
        ("head", "H [bar]", "Map the column as differential_pressure"),
        ("discharge", "Q [buckets]", '"buckets" is not a unit of discharge'),
        ("q11", "Q11 [rpm]", "is not a unit of q11"),
    ],
)
def test_a_unit_is_never_guessed(tmp_path, channel, header, cause):
    assert cause in refusal(tmp_path, f"x;{header}\n1;2.5\n", {channel: header})


def test_capitals_in_the_log_do_not_turn_milli_into_mega(tmp_path):
    assert read(tmp_path, "x;M (MN·M)\n1;2.5\n", {"torque": "M (mN·m)"})["torque"][0] == 0.0025


def test_names_that_differ_only_in_case_stay_apart(tmp_path):
    columns = {"time": {"column": "t", "unit": "s"}, "torque": {"column": "T", "unit": "Nm"}}
    assert read(tmp_path, "T,t\n30.5,2\n", columns).loc[0, ["time", "torque"]].tolist() == [2, 30.5]
    assert 'no column "t"' in refusal(tmp_path, "T,x\n30.5,2\n", columns)


def test_calibration_comes_before_the_unit(tmp_path):
    assert one_value(tmp_path, "torque", "T [V]", unit="kNm", gain=2.0, offset=-1.0) == 4000
    columns = {"head": "H [m]", "water_temperature": {"value": 68.0, "unit": "°F"}}
    assert read(tmp_path, "H [m]\n5.5\n", columns)["water_temperature"][0] == pytest.approx(20)


def test_the_campaign_overrides_the_log_with_a_warning(tmp_path):
    columns = {"discharge": {"column": "Q", "unit": "m3/h"}}
    results = ingest(tmp_path, "x,Q\n-,l/s\n1,3600\n", columns)
    assert results.tables["readings"]["discharge"][0] == pytest.approx(1)
    assert warnings_of(results) == ["unit_overridden"]


def test_a_units_row_that_contradicts_the_header_is_refused(tmp_path):
    message = refusal(tmp_path, "x,Q [m3/s]\n-,l/s\n1,2.5\n", {"discharge": "Q [m3/s]"})
    assert "m3/s in the header, but l/s in the units row" in message


@pytest.mark.parametrize(
    ("header", "cells", "warnings"),
    [
        ("eta", ("0.855", "0.012", "0.9"), []),
        ("eta", ("85.5", "1.2", "90"), []),
        ("eta [%]", ("85.5", "1.2", "90"), []),
        ("eta [-]", ("85.5", "1.2", "90"), []),
        ("eta", ("85.5%", "1.2 %", "90%"), []),
        ("eta [%]", ("85,5 %", "1,2 %", "90 %"), []),
        ("eta", ("0.855", "1.2%", "0.9"), []),
        ("eta", ("85.5%", "1.2%", "0.9"), []),
        ("eta [%]", ("0.855", "0.012", "0.9"), ["efficiency_scale"]),
    ],
)
def test_efficiency_as_a_fraction_or_in_per_cent(tmp_path, header, cells, warnings):
    content = f"x;{header}\n" + "".join(f"1;{cell}\n" for cell in cells)
    results = ingest(tmp_path, content, {"efficiency": header})
    assert list(results.tables["readings"]["efficiency"]) == pytest.approx([0.855, 0.012, 0.9])
    assert warnings_of(results) == warnings


def test_gauge_and_absolute_pressures_are_told_apart(tmp_path):
    content = "p1 [barg],p2 [bar abs]\n2.5,0.9\n"
    columns = {"inlet_pressure": "p1", "outlet_pressure": "p2"}
    assert "inlet_pressure is gauge, but outlet_pressure is absolute" in refusal(
        tmp_path, content, columns
    )
    assert read(tmp_path, content, {"outlet_pressure": "p2"})["pressure_reference"][0] == "absolute"
