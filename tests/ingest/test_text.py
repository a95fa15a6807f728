"""Delimited text in the forms that laboratories keep it."""

import numpy as np
import pyarrow.parquet as pq
import pytest

from hydrocore.campaign.logs import Log
from hydrocore.errors import InputError
from hydrocore.ingest import check_log, load_ingested
from hydrocore.ingest.readers import delimited
from hydrocore.inputs import InputFile
from tests.ingest.logs import (
    COLUMNS,
    HEADER,
    ROWS,
    assert_true_points,
    ingest,
    read,
    refusal,
    text,
    warnings_of,
    with_cell,
    with_cells,
)

NAMES, UNITS = ["Point", "n", "Q", "H", "T"], ["-", "rpm", "l/s", "m", "Nm"]
TABLE = [HEADER, *ROWS]


def comma(cell):
    return cell.replace(".", ",")


def grouped(thousands, decimal):
    marks = str.maketrans({",": thousands, ".": decimal})
    return lambda cell: f"{float(cell):,}".translate(marks)


def in_quotes(rows):
    return [[f'"{cell}"' for cell in row] for row in rows]


FORMS = {
    "plain": text(),
    "byte-order mark": text().encode("utf-8-sig"),
    **{name: text().encode(name) for name in ("utf-16", "utf-16-le", "utf-16-be", "utf-32")},
    "Windows line ends": text(end="\r\n"),
    "old Mac line ends": text(end="\r"),
    "doubled returns": text(end="\r\r\n"),
    "mixed line ends": text(TABLE[:2], end="\r\n") + text(TABLE[2:]),
    "no final line end": text().rstrip(),
    "zero bytes after a crash": text() + "\0" * 5000,
    "tabs": text(separator="\t"),
    "bars": text(separator="|"),
    "semicolons with points": text(separator=";"),
    "spaces after separators": text(in_quotes(TABLE), ", "),
    "decimal commas": text(with_cells(comma), ";"),
    "decimal commas with tabs": text(with_cells(comma), "\t"),
    "quoted decimal commas": text(in_quotes(with_cells(comma))),
    "thousands commas": text(in_quotes(with_cells(grouped(",", ".")))),
    "thousands points": text(with_cells(grouped(".", ",")), ";"),
    "thousands spaces": text(with_cells(grouped("\u202f", ",")), "\t"),
    "thousands apostrophes": text(with_cells(grouped("'", ".")), ";"),
    "a whole number with a thousands comma": text(
        in_quotes(with_cells(lambda cell: grouped(",", ".")(cell).removesuffix(".0")))
    ),
    "one column with another mark": text([[*r[:2], comma(r[2]), *r[3:]] for r in TABLE], ";"),
    "exponents": text(with_cells(lambda cell: f"{float(cell):+.6E}")),
    "full-width digits": text(with_cell(0, 1, "９５０．５")),
    "units in the cells": text([HEADER, *([*r[:3], f"{r[3]} m", r[4]] for r in ROWS)]),
    "titles": "Model test 12, runner B\nDate,2025-03-03\nHead,5,Speed,1000\n\n" + text(),
    "comments": "# rig 2\n" + text(TABLE[:3]) + "# pump 2 on, 10:15\n" + text(TABLE[3:]),
    "header as a comment": "# " + text(),
    "sep line": "sep=;\n" + text(with_cells(comma), ";"),
    "units row": text([NAMES, UNITS, *ROWS]),
    "units row in brackets": text([NAMES, ["", *(f"[{u}]" for u in UNITS[1:])], *ROWS]),
    "group names above": text([["", "Measured", "", "", ""], *TABLE]),
    "repeated header": text([NAMES, UNITS, *ROWS[:2], NAMES, UNITS, *ROWS[2:]]),
    "joined files": "Run,1\n" + text(TABLE[:3]) + "\ufeffRun,2\n" + text([HEADER, *ROWS[2:]]),
    "other case and padding": text([[f"  {name.upper()} " for name in HEADER], *ROWS]),
    "empty rows": text([HEADER, [""], ROWS[0], [""] * 5, ["  "], *ROWS[1:], [""] * 5]),
    "empty columns": text([["", *row[:2], "", *row[2:], "", ""] for row in TABLE]),
    "separator after each row": text([HEADER, *([*row, ""] for row in ROWS)]),
    "remarks on some rows": text([[*HEADER, "Note"], ROWS[0], [*ROWS[1], "ok"], *ROWS[2:]]),
    "a summary and a footer": text([*TABLE, ["Mean", "1071", "97", "5", "33"], ["End of test"]]),
    "details below": text() + "\nOperator,Smith\nPoints,4\n4 rows\n",
    "many details above": "Gain 1: 2.5, 0.1\n" * 60 + text(with_cells(comma), ";"),
    "descriptions below the names": text([HEADER, ["Label", "Speed", "Flow", "Head", ""], *ROWS]),
    "names on two lines": text([[f'"{name}"'.replace(" ", "\n") for name in HEADER], *ROWS]),
    "single spaces": text(separator=" "),
    "aligned right": "".join("".join(c.rjust(12) for c in row) + "\n" for row in TABLE),
    "aligned left": "".join("".join(c.ljust(9) for c in row) + "\n" for row in TABLE),
    "aligned, with a rule": text([HEADER, ["-----"] * 5, *with_cells(comma)[1:]], "   "),
    "aligned with several tabs": text([HEADER], "\t") + text(ROWS, "\t\t"),
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_same_points(tmp_path, form):
    results = ingest(tmp_path, FORMS[form])
    assert_true_points(results.tables["readings"])
    assert warnings_of(results) == []


@pytest.mark.parametrize(
    ("encoding", "header", "label"),
    [
        ("cp1252", "Fallhöhe [m]", "Öffnung 5°"),
        ("cp850", "Fallhöhe [m]", "Öffnung 5°"),
        ("gbk", "水头 [m]", "额定工况"),
        ("cp932", "落差 [m]", "定格ポイント"),
        ("cp1251", "Напор [m]", "точка"),
        ("cp1252", "H [m]", "Öffnung 5°"),
        ("gbk", "H [m]", "额定工况"),
        ("cp932", "H [m]", "定格ポイント"),
    ],
)
def test_legacy_code_pages(tmp_path, encoding, header, label):
    content = text(with_cell(0, 0, label)).replace("H [m]", header).encode(encoding)
    assert read(tmp_path, content, COLUMNS | {"head": header})["point"][0] == label


def test_source_line_is_the_line_in_the_file(tmp_path):
    noted = [[*HEADER, "Note"], [*ROWS[0], '"two\nlines"'], [""], ["# pause"], *ROWS[1:]]
    readings = read(tmp_path, "Title\n\n" + text(noted))
    assert_true_points(readings)
    assert list(readings["source_line"]) == [4, 8, 9, 10]


def test_a_stray_quote_swallows_no_rows(tmp_path):
    notes = ["Note", '"loud', "ok", 'pipe 5"', "ok"]
    assert_true_points(read(tmp_path, text([[*r, n] for r, n in zip(TABLE, notes, strict=True)])))


def test_aligned_names_and_labels_with_spaces(tmp_path):
    content = (
        "Test point Shaft speed   Net head\n"
        "  low load       950.5      5.012\n"
        " full load      1002.0      4.987\n"
    )
    columns = {"point": "Test point", "head": {"column": "Net head", "unit": "m"}}
    readings = read(tmp_path, content, columns)
    assert readings[["point", "head"]].values.tolist() == [
        ["low load", 5.012],
        ["full load", 4.987],
    ]


@pytest.mark.parametrize("blank", ["", " ", "NaN", "nan", "---", "#DIV/0!", "n/a", "-9999"])
def test_blanks_are_missing_and_never_zero(tmp_path, blank):
    readings = read(tmp_path, text(with_cell(1, 2, blank)), missing=[-9999.0])
    assert np.isnan(readings["discharge"][1])
    assert readings["speed"][1] == 1002
    assert_true_points(readings.drop(1), [0, 2, 3])


def test_an_error_value_in_the_first_column_is_no_comment(tmp_path):
    readings = read(tmp_path, "n [rpm],H [m]\n900,5.1\n#DIV/0!,5.2\n", {"head": "H [m]"})
    assert list(readings["head"]) == [5.1, 5.2]


@pytest.mark.parametrize(
    ("cell", "cause"),
    [
        ('"0,087"', '"0,087" is not a number in a column with a decimal point'),
        ("0,087", "6 cells where the others have 5"),
        ('"5,004"', "could be 5004 or 5.004"),
        ("12.5.1", '"12.5.1" is not a number'),
        ("ca. 5", "is not a number"),
        ("5 ft", "is not a number"),
        ("5.0²", "is not a number"),
    ],
)
def test_a_doubtful_cell_spoils_only_its_row(tmp_path, cell, cause):
    readings = read(tmp_path, text(with_cell(2, 3, cell)))
    assert cause in readings["defect"][2]
    assert np.isnan(readings["head"][2])
    assert_true_points(readings.drop(2), [0, 1, 3])


@pytest.mark.parametrize("ending", ["", ","])
def test_a_decimal_comma_cannot_hide_in_an_empty_last_column(tmp_path, ending):
    rows = [",".join(row) + ending for row in with_cell(2, 3, "5,004")[1:]]
    readings = read(tmp_path, "\n".join([",".join([*HEADER, "Note"]), *rows, ""]))
    assert list(readings["defect"].notna()) == [False, False, True, False]


def test_a_short_row_is_not_shifted(tmp_path):
    readings = read(tmp_path, text([*TABLE[:2], ["P2", "92.75", "4.987", "35.020"], *ROWS[2:]]))
    assert "4 cells where the others have 5" in readings["defect"][1]
    assert readings.loc[1, ["speed", "discharge", "head", "torque"]].isna().all()


@pytest.mark.parametrize("mark", ",.")
def test_a_number_that_could_be_either_is_refused_until_the_mark_is_stated(tmp_path, mark):
    content = f"P [W];H [m]\n1{mark}234;5\n2{mark}500;6\n"
    columns = {"power": "P [W]", "head": "H [m]"}
    message = refusal(tmp_path, content, columns)
    assert f'line 2: "1{mark}234" is ambiguous' in message
    assert 'decimal = ","' in message
    other = ",."[mark == ","]
    assert list(read(tmp_path, content, columns, decimal=mark)["power"]) == [1.234, 2.5]
    assert list(read(tmp_path, content, columns, decimal=other)["power"]) == [1234, 2500]


def test_1_012_among_whole_numbers_is_not_taken_for_a_decimal(tmp_path):
    content = "n [rpm];H [m]\n1,012;0,5\n894;0,6\n875;0,7\n"
    assert "ambiguous" in refusal(tmp_path, content, {"speed": "n [rpm]", "head": "H [m]"})


@pytest.mark.parametrize("lost", range(2, 26))
def test_a_cut_last_line_is_lost_with_a_warning(tmp_path, lost):
    results = ingest(tmp_path, text()[:-lost])
    assert_true_points(results.tables["readings"], slice(3))
    assert warnings_of(results) == ["last_line_cut"]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "the log is empty"),
        ("\n \n", "the log is empty"),
        (text([HEADER]), "the log is empty"),
        (text(ROWS), "header"),
        (text(with_cells(comma)), "Commas within numbers need quotes"),
        (text([[*row, row[3]] for row in TABLE]), "columns 4, 6 have that name"),
        (text() + text([row[::-1] for row in TABLE]), "line 6: the columns or their units change"),
        (text() + text().replace("l/s", "m3/h"), "line 6: the columns or their units change"),
        (text(zip(*TABLE, strict=True)), "not a table"),
        (b"\x89PNG\r\n\x1a\n" + bytes(range(256)), "not a log in a format"),
        ("<html><table><tr><td>1</td></tr></table>", "not a log in a format"),
        pytest.param("1" * 3_000_000, "longer than the limit", id="long line"),
        pytest.param("a," * 3000 + "\n" + "1," * 3000 + "\n", "the limit is 2,000", id="wide"),
    ],
)
def test_refusals_name_the_file_and_the_cause(tmp_path, content, cause):
    message = refusal(tmp_path, content)
    assert message.startswith("rig.csv")
    assert cause in message


def test_columns_by_number_settle_a_double_name_and_a_missing_header(tmp_path):
    doubled = text([[*row, row[3]] for row in TABLE])
    assert_true_points(read(tmp_path, doubled, COLUMNS | {"head": 4}))
    columns = {"point": 1, "head": {"column": 4, "unit": "m"}}
    assert read(tmp_path, text(ROWS), columns, header_row=0)["head"][0] == 5.012


def test_all_problems_of_a_log_come_together_from_a_quick_check(tmp_path):
    (tmp_path / "log").write_text(text().replace("T [Nm]", "T"))
    log = Log(path="rig.csv", columns=COLUMNS | {"speed": "n [rmp]", "torque": "T", "sigma": "s"})
    with pytest.raises(InputError) as caught:
        check_log(InputFile("log", "rig.csv", tmp_path / "log"), log)
    speed, torque, sigma = caught.value.problems
    assert 'no column "n [rmp]" for speed. Did you mean "n [rpm]"?' in speed
    assert 'torque has no unit. State it, as in torque = { column = "T", unit = "N m" }' in torque
    assert 'no column "s" for sigma' in sigma


def test_the_parquet_form_keeps_every_column_and_is_the_same_each_time(tmp_path):
    notes = [["Oil [bar]", "Note"], ["1.5", "a"], ["", "b"], ["2", "c"], ["2.5", "d"]]
    content = text([row + note for row, note in zip(TABLE, notes, strict=True)])
    for name in "ab":
        (tmp_path / name).mkdir()
        results = ingest(tmp_path, content, destination=tmp_path / name)
    stored = pq.read_table(tmp_path / "a" / "log.parquet")
    assert stored["Oil [bar]"].drop_null().to_pylist() == [1.5, 2, 2.5]
    assert stored["Note"].to_pylist() == list("abcd")
    assert stored.schema.field("discharge").metadata == {b"unit": b"m3/s"}
    for file in (tmp_path / "a").iterdir():
        assert file.read_bytes() == (tmp_path / "b" / file.name).read_bytes()
    loaded = load_ingested(tmp_path / "a")
    assert loaded.tables["readings"].equals(results.tables["readings"])
    assert (loaded.facts, loaded.findings) == (results.facts, results.findings)


@pytest.mark.parametrize(
    ("separator", "mark", "end", "encoding"),
    [(",", ".", "\n", "utf-8"), (";", ",", "\r\n", "utf-16"), ("  ", ".", "\r", "cp1252")],
)
def test_a_long_log_is_read_as_a_short_one_is(
    tmp_path, monkeypatch, separator, mark, end, encoding
):
    monkeypatch.setattr(delimited, "BLOCK_BYTES", 20_000)
    monkeypatch.setattr(delimited, "_LINE_BY_LINE_BYTES", 1_000)
    lines = [HEADER] + [[f"P{n}", f"{n}{mark}5", "80", "5", f"33{mark}25"] for n in range(2, 4000)]
    other = ",."[mark == ","]
    lines[1199], lines[1499], lines[1799] = HEADER, [""], ["#P1800", *lines[1799][1:]]
    lines[2099][4], lines[2399][4], lines[2699][4] = f"0{other}087", "---", "33 Nm"
    lines[2999], lines[3299] = lines[2999][:3], ["Mean", *lines[3299][1:]]
    lines[3599][0] = "Öl"
    readings = read(tmp_path, text(lines, separator, end).encode(encoding)).set_index("source_line")
    assert sorted(set(range(2, 4000)) - set(readings.index)) == [1200, 1500, 1800, 3300]
    assert list(readings["defect"].dropna().index) == [2100, 3000]
    assert list(readings.index[readings["torque"].isna()]) == [2100, 2400, 3000]
    whole = readings[readings["defect"].isna()]
    np.testing.assert_array_equal(whole["speed"], whole.index + 0.5)
    assert readings["point"][3600] == "Öl"
