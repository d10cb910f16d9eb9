"""Text files as people save them give the clean file's plan, or a message that names the cause."""

import codecs

import pytest
from cli_support import CLEAN, COAT, COSTS, FRUIT, HEADER, RESULTS, items_of
from hypothesis import given
from hypothesis import strategies as st

from shopworn._tables import limits
from shopworn._tables.table import BLOCK

EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")
TABS = CLEAN.replace(",", "\t")
FORMS = {
    "byte-order mark": codecs.BOM_UTF8 + CLEAN.encode(),
    "UTF-16": TABS.encode("utf-16"),
    "UTF-16, unmarked": CLEAN.encode("utf-16-be"),
    "UTF-32": CLEAN.encode("utf-32"),
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "CR": CLEAN.replace("\n", "\r"),
    "no last line end": CLEAN.strip(),
    "bars": CLEAN.replace(",", "|"),
    "decimal commas": EUROPEAN,
    "thousands points": EUROPEAN.replace("10000;12000", "10.000;12.000,00 €"),
    "thousands commas": CLEAN.replace("10000,12000", '"10,000","$12,000"'),
    "quoted decimal commas": CLEAN.replace("0.5,11.5,,,0.05", '"0,5","11,500",,,"0,05"').replace(
        "11,500", "11,50"
    ),
    "sep line": "sep=;\n" + EUROPEAN,
    "spaces": CLEAN.replace(",", " , "),
    "words": CLEAN.replace("_", " ").title(),
    "class names": CLEAN.replace("timed_markdown", "TimedMarkdown"),
    "wrapped heading": CLEAN.replace("order_cost", '"Order\ncost ($)"'),
    "percent heading": CLEAN.replace("decay_rate", "Decay rate (%)").replace("0.05", "5"),
    "percent twice": CLEAN.replace("decay_rate", "Decay rate %").replace("0.05", "5%"),
    "empty rows": f"\n{HEADER}\n\n{COAT}\n,,,\n  \n{FRUIT}\n,,,,,,,,\n",
    "short rows": CLEAN.replace("3,\n", "3\n"),
    "empty columns": CLEAN.replace("\n", ",,\n"),
    "a sheet's full width": CLEAN.replace("\n", "," * 16_375 + "\n"),
    "trailing commas": f"{HEADER}\n{COAT},\n{FRUIT},\n",
    "placeholders": CLEAN.replace(",,,", ",n/a,-,"),
    "NULs": CLEAN.replace("500", "500\0"),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_clean_plan(plan, form):
    outcome = plan(FORMS[form])
    assert outcome.costs == COSTS
    assert [next(iter(row.values())) for row in outcome.rows] == ["00123", "1E5"]
    assert len(outcome.rows[0]) == len(HEADER.split(",")) + len(RESULTS)
    assert outcome.err == ""


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("Spring, 2027; by item, model\nModel,timed_markdown\n\n" + CLEAN, "lines 1, 2, above"),
        (CLEAN + "Total,,10250,12001,,,,,\n", "line 4: totals"),
        (CLEAN + "-----,-----,---\n", "line 4: only dashes"),
        (f"{HEADER},Pack\n,,,,,,,,,pcs\n{COAT}\n{FRUIT}\n", "line 2: units"),
        (CLEAN + ",Grand total:,10250\n", "line 4: totals"),
        (CLEAN + "\nPrices as of March 2027\n", "line 5: a remark"),
        (f"{HEADER}\n# Clothes\n{COAT}\nNote: fresh\n{FRUIT}\n", "lines 2, 4: a remark"),
        (f"{HEADER}\n{COAT}\n{HEADER}\n{FRUIT}\n", "line 3: a repeated header"),
        (f"{HEADER}\n,,$,$,$/month,1/month,,months,\n{COAT}\n{FRUIT}\n", "line 2: units"),
        (CLEAN.replace("3,\n", "3,0.1\n"), "decay_rate has no effect on line 2"),
    ],
)
def test_what_is_not_used_is_noted(plan, text, note):
    outcome = plan(text)
    assert outcome.costs == COSTS
    assert note in outcome.err


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Café crème €2", "cp1252"),
        ("Smørrebrød", "cp1252"),
        ("Żółty ser", "cp1250"),
        ("Хлеб ржаной", "cp1251"),
        ("Γάλα φρέσκο", "cp1253"),
        ("牛乳 りんご", "cp932"),
        ("우유 사과", "cp949"),
    ],
)
def test_code_pages_are_guessed_aloud(plan, name, encoding):
    outcome = plan(CLEAN.replace("00123", name).encode(encoding))
    assert outcome.rows[0]["item"] == name
    assert f"read as {encoding}" in outcome.err


def test_an_encoding_can_be_named(plan):
    content = CLEAN.replace("00123", "kuře").encode("cp1250")
    assert plan(content, "--encoding", "cp1250").rows[0]["item"] == "kuře"
    assert "line 2 is not utf-8" in plan(content, "--encoding", "utf-8").refusal
    assert "unknown encoding 'nope'" in plan(content, "--encoding", "nope").refusal


def test_one_stray_byte_does_not_spoil_utf8(plan):
    content = CLEAN.replace("00123", "Хлеб").encode().replace(b"1E5", b"Caf\xe9")
    assert [row["item"] for row in plan(content).rows] == ["Хлеб", "Café"]


def order_cost(cell):
    text = f"{HEADER}\n{FRUIT}\n".replace(",", "\t").replace("250", cell)
    return items_of(text).parameters["order_cost"][0]


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        ("₹2,61,251.1", 261251.1),
        ("1,00,000", 100000),
        ("Rs. 500/-", 500),
        ("1.234.567", 1234567),
        ("$1,234,567", 1234567),
        ("1,23,45,678", 12345678),
        ("1\u202f234,5 zł", 1234.5),
        ("CHF 1’234.50", 1234.5),
        ("R$ 12,50", 12.5),
        ("250,- €", 250),
        ("-   €", 0),
        ("0,125", 0.125),
        ("1234,567", 1234.567),
        ("1,5E+03", 1500),
        ("１２．５", 12.5),
        ("+.5", 0.5),
        ("'250", 250),
    ],
)
def test_spellings(cell, value):
    assert order_cost(cell) == value


@given(st.integers(0, 10**13), st.sampled_from([",.", ".,", " ,", "'."]), st.sampled_from("$€₹ "))
def test_any_amount_survives_any_grouping(cents, marks, currency):
    typed = f"{cents // 100:,}.{cents % 100:02}".translate(str.maketrans(",.", marks))
    if cents >= 10**8:
        assert order_cost(typed[:-3]) == cents // 100
    assert order_cost(currency + typed) == order_cost(typed + currency) == cents / 100


@pytest.mark.parametrize(
    "cell",
    ["nan", "inf", "1e999", "(250)", "−250", "250-", "1,2,3", "1.2.3", "12 34", "10k", "10²", "50¢",
     "1/0", "#N/A", "5%", "-", ".", "1_0", "1 1/2", "2027-01-20", "$", "1,234,5", "(5"],
)  # fmt: skip
def test_what_is_not_an_amount_is_refused(plan, cell):
    refusal = plan(TABS.replace("250", cell)).refusal
    assert "line 3, column order_cost: must be" in refusal
    assert repr(cell) in refusal


def test_a_doubtful_mark_needs_evidence_or_an_option(plan):
    text = f"{HEADER}\n{COAT}\n".replace(",", ";").replace("10000", "10.000")
    assert "line 2, column order_cost: '10.000' is ambiguous" in plan(text).refusal
    assert plan(text, "--decimal", "comma").rows[0]["lot_size"] == "28"
    # With orders at 10, one unit at a time costs 10·20 + 500 beyond purchases, and two 100 + 750.
    assert plan(text, "--decimal", "point").rows[0]["lot_size"] == "1"
    assert plan(text.replace("10.000", "₹10,000")).rows[0]["lot_size"] == "28"


@pytest.mark.parametrize(
    "text",
    [
        EUROPEAN.replace("0,5", "0.5").replace("10000", "10,000"),
        f'{HEADER}\nA,continuous_decay,1.125,1,1,1,,,"0,05"\n',
    ],
)
def test_mixed_marks_settle_nothing(plan, text):
    assert "is ambiguous" in plan(text).refusal


def test_evidence_and_faults_are_found_beyond_the_first_block(plan):
    coats = f"{COAT}\n".replace("10000", "10.000").replace(",", ";") * (2 * BLOCK)
    header, _, fruit = EUROPEAN.splitlines()
    rows = plan(f"{header}\n{coats}{fruit}\n").rows
    assert [row["lot_size"] for row in rows[:-1]] == ["28"] * (2 * BLOCK)
    refusal = plan(f"{header}\n{coats}{fruit};late\n").refusal
    assert refusal.startswith(f"line {2 * BLOCK + 2}, column 10: the row has 10 cells")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "the file is empty"),
        (HEADER, "no items below the header on line 1"),
        (HEADER + "\nTotal,,0\n", "no items below the header"),
        (COAT, "found no header"),
        (bytes(range(256)) * 9, "items.csv"),
        (b"\xd0\xcf\x11\xe0 and so on", "no xls workbook, or it has a password"),
        (b"PK\x03\x04 cut short", "damaged"),
        (CLEAN.replace("model", "modle"), "no column model (is 'modle' meant?)"),
        (CLEAN.replace("item", "Unit cost"), "columns 1 ('Unit cost') and 4 ('unit_cost')"),
        (
            CLEAN.replace("unit_cost", "unit_cst"),
            "(is 'unit_cst' meant?), but needed on lines 2, 3",
        ),
        (f"{COAT}\n{CLEAN}", "line 1 looks like an item"),
        (CLEAN + CLEAN.replace("markdown_time", "markdown_stock"), "line 4, column model: starts"),
        (CLEAN.replace("00123", '"00123'), "line 2 opens a quotation mark"),
        (CLEAN.replace("10000", "10,000"), "line 2, column 10: the row has 10 cells"),
        (f"{HEADER},note\n{COAT},\n{FRUIT},\n".replace("250", "1,250"), "the row has 11 cells"),
        (CLEAN.replace("unit_cost", "unit cost ($000)"), "is in scaled units"),
        (CLEAN.replace("unit_cost", "unit cost %"), "is in scaled units"),
        (
            CLEAN.replace("_rate,m", " rate (per week),m").replace("_time", " time (days)"),
            "demand_rate uses weeks, markdown_time uses days",
        ),
        (CLEAN.replace("250", "#DIV/0!"), "got '#DIV/0!' (a spreadsheet error"),
        (CLEAN + "Red wool coat\n", "line 4, column model: is blank"),
        (CLEAN + "\nSKU9\n", "line 5, column model: is blank"),
        (CLEAN + "Total Care,,1,1,1,1\n", "line 4, column model: is blank"),
        (f"{HEADER}\nCoat,,tbd,tbd\n{FRUIT}\n", "line 2, column model: is blank"),
    ],
    ids=lambda value: str(value)[-24:],
)
def test_refusals_name_the_cause(plan, text, cause):
    assert cause in plan(text).refusal


def test_limits(plan, shopworn, tmp_path):
    assert "the limit is 20,000,000 lines" in plan(CLEAN + "\n" * limits.LINES).refusal
    assert "the limit is 1,000 columns" in plan(HEADER + ",x" * limits.COLUMNS).refusal
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(limits.BYTES + 1)
    assert "the limit is 1,000,000,000 bytes" in shopworn("plan", "huge.csv").refusal


@pytest.mark.parametrize(
    ("content", "kind"),
    [("<html><body><table>", "a web page"), ("<?xml version", "XML"), ("%PDF-1.7", "a PDF")],
)
def test_other_kinds_of_file_are_named(plan, content, kind):
    assert f"this file is {kind}" in plan(content).refusal


def test_a_name_may_start_with_a_tilde(shopworn, tmp_path):
    (tmp_path / "~items.csv").write_text(CLEAN)
    assert shopworn("plan", "~items.csv", "-o", "~plan.csv").status == 0
    assert shopworn("plan", "~plan.csv").costs == COSTS


def test_a_plan_with_accents_has_a_mark_and_no_sep_line(plan, tmp_path):
    text = "sep=;\n" + EUROPEAN.replace("1E5", "Müsli")
    assert plan(text.encode("cp1252"), "-o", "plan.csv").status == 0
    assert (tmp_path / "plan.csv").read_bytes().startswith(codecs.BOM_UTF8 + b"item;")


def test_a_header_on_two_lines(plan):
    upper = "item,model,Costs,,,demand_rate,Markdown,,decay_rate"
    lower = ",,order_cost,unit_cost,holding_cost,,markdown_holding_cost,markdown_time,"
    outcome = plan(CLEAN.replace(HEADER, f"{upper}\n{lower}"))
    assert outcome.costs == COSTS
    assert outcome.out.startswith(HEADER)
