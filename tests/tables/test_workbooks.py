"""Workbooks, in and out."""

from datetime import date, datetime

import openpyxl
import pytest
from cli_support import CLEAN, COAT, COSTS, HEADER, repacked, with_xml, workbook
from items import ROOT
from openpyxl.utils.escape import unescape

from shopworn._tables import limits
from shopworn._tables.table import BLOCK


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


def test_formulas_need_a_saved_value(plan):
    book = workbook(CLEAN)
    book.active["G2"] = "=E2*1.5"
    assert plan(with_xml(book, rb"</f><v ?/?>(</v>)?", b"</f><v>750</v>")).costs == COSTS
    placeholder = with_xml(book, rb"</f><v ?/?>(</v>)?", b"</f><v>0</v>")
    for unsaved in book, placeholder:
        refusal = plan(unsaved).refusal
        assert "line 2, column markdown_holding_cost" in refusal
        assert "cell G2 is a formula with no saved value: recalculate" in refusal


def test_a_wrong_recorded_size_loses_no_row(plan):
    assert plan(with_xml(workbook(CLEAN), b"A1:I3", b"A1:B2")).costs == COSTS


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


OTHER_WRITERS = {
    "strict": (
        rb"schemas.openxmlformats.org/spreadsheetml/2006/main",
        b"purl.oclc.org/ooxml/spreadsheetml/main",
        rb"schemas.openxmlformats.org/officeDocument/2006/relationships",
        b"purl.oclc.org/ooxml/officeDocument/relationships",
    ),
    "empty fill": (rb"<fill>.*?</fill>", b"<fill/>"),
    "rows out of order": (rb'(<row r="1".*?</row>)(<row r="2".*?</row>)(.*</row>)', rb"\3\2\1"),
    "a row in pieces": (rb'(<c r="D2")', rb'</row><row r="2">\1'),
    "unnumbered rows": (rb'<row r="\d+"', b"<row"),
    "NaN in a spare column": (rb'(<c r="I3".*?</c>)', rb'\1<c r="K3"><v>NaN</v></c>'),
    "prefixed tags": (
        rb"<(/?)(worksheet|sheetData|row|c|v|is|t)\b(?=[ >/])(?!.*</sst>)",
        rb"<\1x:\2",
        rb"<x:worksheet xmlns=",
        rb"<x:worksheet xmlns:x=",
    ),
}


@pytest.mark.parametrize("writer", OTHER_WRITERS)
def test_what_other_programs_write(plan, writer):
    assert plan(with_xml(workbook(CLEAN), *OTHER_WRITERS[writer])).costs == COSTS


@pytest.mark.parametrize(
    "change",
    [
        lambda name, content: (name.replace("/", "\\"), content),
        lambda name, content: None if "styles" in name else (name, content),
    ],
    ids=["backslashes", "no styles"],
)
def test_odd_packages(plan, change):
    assert plan(repacked(workbook(CLEAN), change)).costs == COSTS


@pytest.mark.parametrize(
    "edit",
    [
        (rb"</sheetData>.*", b""),
        (rb'<c r="C3"', b'<c r="C2"'),
        (rb'<row r="3">(.*)</row>', rb'<row r="3">\1</row><row r="3"><c r="C3"><v>1</v></c></row>'),
        (rb"^(?=<worksheet)", b'<!DOCTYPE a [<!ENTITY b "c">]>'),
    ],
    ids=["cut short", "cell of another row", "two values for a cell", "entities"],
)
def test_damage_is_refused(plan, edit):
    assert "damaged" in plan(with_xml(workbook(CLEAN), *edit)).refusal


@pytest.mark.parametrize(
    ("settings", "refused"),
    [(b'calcMode="manual" calcOnSave="0"', True), (b'fullCalcOnLoad="true"', True), (b"", False)],
)
def test_a_formula_that_gives_zero_is_refused_or_noted(plan, settings, refused):
    book = workbook(CLEAN)
    book.active["C3"] = "=125*2"
    edits = rb"</f><v ?/?>(</v>)?", b"</f><v>0</v>", rb"<calcPr.*?>", b"<calcPr %s/>" % settings
    outcome = plan(with_xml(book, *edits))
    assert outcome.status == refused
    assert "cell C3" in outcome.err
    assert "recalculate" in outcome.err


def test_merged_cells(plan):
    rows = [",,Costs,,,,Markdown", HEADER, COAT, COAT.replace("10000", ""), ",,,,,,,,,Mill B"]
    book = workbook("\n".join(rows))
    sheet = book.active
    sheet["A1"], sheet["F1"], sheet["J1"] = "item", "demand_rate", "Supplier"
    for cells in "A1:A2", "F1:F2", "J1:J2", "C1:E1", "G1:H1", "C3:C5", "B4:B5":
        sheet.merge_cells(cells)
    outcome = plan(book)
    assert outcome.lots == [28, 28]
    assert outcome.out.startswith(f"{HEADER},Supplier,")
    assert "merged cells 'C3:C5'" in outcome.err
    assert "left out line 5" in outcome.err


def test_a_merged_label_gives_each_column_its_unit(plan):
    text = f",,,Costs per year,,Sales per week\n{HEADER}"
    book = workbook(f"{text}\nA,eoq,50,1,365,7")
    book.active.merge_cells("D1:E1")
    assert "demand_rate uses weeks, holding_cost uses years" in plan(book).refusal
    assert plan(book, "--per", "day").lots == pytest.approx([10])


def test_currencies_in_number_formats(plan):
    book = workbook(CLEAN)
    book.active["C2"].number_format = '"$"#,##0.00'
    book.active["D2"].number_format = "[$$-409]#,##0"
    book.active["E2"].number_format = "[$-407]#,##0"
    assert plan(book).costs == COSTS
    book.active["D2"].number_format = "[$¥-411]#,##0"
    assert "line 2, column unit_cost: is in ¥, but order_cost is in $" in plan(book).refusal


@pytest.mark.parametrize("suffix", ["xls", "ods"])
def test_workbooks_saved_by_libreoffice(shopworn, suffix):
    path = ROOT / f"tests/data/items.{suffix}"
    outcome = shopworn("plan", path)
    assert outcome.costs[:2] == COSTS
    assert outcome.costs[2] == outcome.costs[1]
    assert [row["item"] for row in outcome.rows] == ["00123", "90.750", "Müsli"]
    assert [outcome.rows[0][name] for name in ("since", "margin")] == ["2027-03-05", "#DIV/0!"]
    # Were the error read as a blank, -p would fill it.
    refusal = shopworn("plan", path, "--sheet", "Old", "-p", "order_cost", 5).refusal
    assert "got '#DIV/0!'" in refusal


@pytest.mark.parametrize(
    "name", ["banner_x1080_v2", "_x0041_x0042_", "_x005F_", "<r>a & b</r>", "a\rb", "牛乳 🥛"]
)
def test_any_name_survives_a_workbook(plan, shopworn, name):
    assert plan(CLEAN.replace("1E5", f'"{name}"'), "-o", "plan.xlsx").status == 0
    assert shopworn("plan", "plan.xlsx").rows[1]["item"] == name
    assert unescape(openpyxl.load_workbook("plan.xlsx").active["A3"].value) == name


def test_a_plan_opens_ready_to_use(plan):
    name = "A winter coat with a very long name"
    text = f"{HEADER},On hand,Bin\n{COAT.replace('00123', name)},96,1.10\n".replace(
        "12000", "$12000"
    )
    assert plan(text, "-o", "plan.xlsx").status == 0
    sheet = openpyxl.load_workbook("plan.xlsx").active
    assert (sheet.freeze_panes, sheet.auto_filter.ref) == ("A2", "A1:P2")
    assert openpyxl.load_workbook("plan.xlsx", read_only=True).active.max_column == 16
    assert sheet.column_dimensions["A"].width > len(name) > sheet.column_dimensions["B"].width
    assert sheet["A1"].font.bold
    assert [sheet["J2"].value, sheet["K2"].value] == [96, "1.10"]
    formats = [sheet[place].number_format for place in ("D2", "L2", "N2")]
    assert formats == ['"$"#,##0.00##', "#,##0", "#,##0.00"]


def test_rows_beyond_the_first_block_keep_their_places(plan, shopworn):
    rows = [f"{number},eoq,{number**2},1,2,1" for number in range(1, 2 * BLOCK)]
    rows.insert(5, "# a remark")
    assert plan("\n".join([HEADER, *rows]), "-o", "plan.xlsx").status == 0
    again = shopworn("plan", "plan.xlsx")
    assert again.lots == pytest.approx([int(row["item"]) for row in again.rows])
    assert len(again.rows) == 2 * BLOCK - 1
