"""Workbooks, in and out."""

import re
from datetime import date, datetime
from zipfile import ZipFile

import openpyxl
import pytest
from cli_support import CLEAN, COSTS, workbook

from shopworn._tables import limits


def with_sheet_xml(book, folder, pattern, replacement):
    """The workbook's bytes, with what only other programs write."""
    book.save(folder / "first.xlsx")
    with ZipFile(folder / "first.xlsx") as old, ZipFile(folder / "second.xlsx", "w") as new:
        for name in old.namelist():
            content = old.read(name)
            if "worksheets" in name:
                content, count = re.subn(pattern, replacement, content)
                assert count
            new.writestr(name, content)
    return (folder / "second.xlsx").read_bytes()


def test_formats_change_how_codes_look_but_no_amount(plan):
    book = workbook("Spring orders\n\n" + CLEAN)
    for place, value, style in [
        ("A4", 123, "00000"),
        ("A5", 1234, '"SKU-"000\\-000'),
        ("C4", 10000, '_($* #,##0.00_);_($* (#,##0.00);_($* "-"??_);_(@_)'),
        ("D4", "12,000.00", "@"),
        ("F5", 11.5, "0"),
        ("I5", 0.05, "0%"),
        ("Z9", None, "0.00"),
    ]:
        book.active[place] = value
        book.active[place].number_format = style
    outcome = plan(book)
    assert outcome.costs == COSTS
    assert [row["item"] for row in outcome.rows] == ["00123", "SKU-001-234"]
    assert outcome.rows[1]["decay_rate"] == "5%"


def test_a_stored_number_is_never_taken_for_thousands(plan):
    book = workbook(CLEAN.replace("250,1,0.5,11.5,,,0.05", "8,0,1.125,260,,,0"))
    book.active["C2"] = "10.000,00"
    # The textbook EOQ: √(2·8·1.125·260)
    assert plan(book).costs == pytest.approx([254392.85718, 68.4105255], rel=1e-8)


def test_sheets(plan):
    assert plan(workbook("Read me", CLEAN)).costs == COSTS
    book = workbook(CLEAN.replace("00123", "old"), CLEAN)
    assert "'Sheet1', 'Sheet2' each hold such a table" in plan(book).refusal
    assert plan(book, "--sheet", "sheet1").rows[0]["item"] == "old"
    assert "no sheet is called 'May'" in plan(book, "--sheet", "May").refusal
    book["Sheet1"].sheet_state, book.active = "hidden", 1
    assert plan(book).rows[0]["item"] == "00123"


def test_formulas_need_a_saved_value(plan, tmp_path):
    book = workbook(CLEAN)
    book.active["G2"] = "=E2*1.5"
    assert (
        plan(with_sheet_xml(book, tmp_path, rb"</f><v ?/?>(</v>)?", b"</f><v>750</v>")).costs
        == COSTS
    )
    placeholder = with_sheet_xml(book, tmp_path, rb"</f><v ?/?>(</v>)?", b"</f><v>0</v>")
    for unsaved in book, placeholder:
        refusal = plan(unsaved).refusal
        assert "line 2, column markdown_holding_cost" in refusal
        assert "a formula with no saved value" in refusal


def test_a_wrong_recorded_size_loses_no_row(plan, tmp_path):
    assert plan(with_sheet_xml(workbook(CLEAN), tmp_path, b"A1:I3", b"A1:B2")).costs == COSTS


def test_a_fraction_turned_date_is_named(plan):
    book = workbook(CLEAN)
    book.active["I3"] = date(2027, 1, 20)
    assert "turned a number into this date" in plan(book).refusal


def test_the_size_limit_counts_unpacked_bytes(plan, monkeypatch, tmp_path):
    monkeypatch.setattr(limits, "BYTES", 10_000)
    assert "bytes, unpacked" in plan(workbook(CLEAN)).refusal


def test_text_stays_text_and_amounts_become_numbers(plan, shopworn):
    text = CLEAN.replace("1E5", "=1+1").replace("250", "$250").replace("0.05", "5%")
    assert plan(text.replace("item", "#N/A\x1b"), "-o", "plan.xlsx").status == 0
    sheet = openpyxl.load_workbook("plan.xlsx").active
    assert [cell.data_type for cell in sheet["A"]] == ["s"] * 3
    assert [sheet[place].value for place in ("A2", "A3", "C3", "I3")] == [
        "00123",
        "=1+1",
        250,
        0.05,
    ]
    assert [sheet["L2"].value, sheet["L3"].value] == COSTS
    again = shopworn("plan", "plan.xlsx")
    assert again.costs == COSTS
    assert "#N/A\x1b" in again.rows[0]


def test_a_workbook_keeps_its_types(plan):
    book = workbook(CLEAN)
    own = {"J2": datetime(2027, 3, 5), "J3": True, "K2": 0.125, "K3": 4006381333931}
    for place, value in own.items():
        book.active[place] = value
    book.active["K2"].number_format = "0.0%"
    assert plan(book, "-o", "plan.xlsx").status == 0
    sheet = openpyxl.load_workbook("plan.xlsx").active
    assert {place: sheet[place].value for place in own} == own
    assert sheet["K2"].number_format == "0.0%"


def test_text_too_long_for_a_cell_is_not_cut(plan, tmp_path):
    assert "32,767" in plan(CLEAN.replace("1E5", "x" * 40_000), "-o", "plan.xlsx").refusal
    assert [path.name for path in tmp_path.iterdir()] == ["items.csv"]
