"""What real stock lists hold: it is read unaided, or it gets a warning whose remedy works.

Every item sells 10 a day. A stock of 0 or 5 then needs an order of about 14, and 100 needs none.
"""

import re
import shlex

import pytest

TERMS = ("-p", "demand_rate", 10, "-p", "fill_rate", "95%", "-p", "lead_time", 2)
MONDAY, THURSDAY = ("--today", "2025-06-16"), ("--today", "2025-06-19")
DATED = "item,on_hand,use_by,shelf_life\n"


@pytest.fixture
def read(order):
    def run(text, *options):
        return order(text, *TERMS, *(() if "--today" in options else MONDAY), *options)

    return run


def orders(outcome):
    return [int(row["order_now"]) for row in outcome.rows if row["order_now"]]


def remedies(message):
    """For each warning, the options that it offers first, and the one that passes it over."""
    for warning in re.findall(r"warning: (.*)", message):
        offers = re.findall(r"add ((?:-c|--skip) .*?)(?:; |, and |$)", warning)
        yield shlex.split(offers[0]), shlex.split(offers[-1])


@pytest.mark.parametrize(
    ("heading", "cells", "days"),
    [
        ("shelf_life", "6 months", 182),
        ("Keeps for", "2 years", 730),
        ("shelf_life", "3 Wochen", 21),
        ("Shelf life (weeks)", "5 days", 5),
        ("Shelf life (months)", "6", 182),
        ("shelf_life,Shelf life unit", "2,years", 730),
        ("shelf_life,Shelf life unit", "9,", 9),
    ],
)
def test_a_time_with_its_unit(read, asked, heading, cells, days):
    assert "warning" not in read(f"item,on_hand,{heading}\nJam,5,{cells}\n").err
    assert asked[0].shelf_life == days


def test_an_unknown_unit_is_not_advised_away(read):
    refusal = read("item,on_hand,shelf_life\nJam,5,6 miesięcy\n").refusal
    assert "such as '6 months'" in refusal and "leave out" not in refusal


@pytest.mark.parametrize(
    ("cell", "days_left"),
    [
        *[(cell, 15) for cell in ("06/2025", "6/25", "Jun-25", "June 2025", "2025-06", "250600")],
        ("250620", 5),
        ("Feb 2026", 258),
    ],
)
def test_a_month_or_a_gs1_date(read, asked, cell, days_left):
    assert "warning" not in read(f"{DATED}Syrup,5,{cell},365\n").err
    assert asked[0].stock.index(5) + 1 == days_left


def test_a_month_that_may_be_a_day_gets_a_warning(read):
    text = f"{DATED}Syrup,5,Nov-26,900\n"
    assert "warning: read use_by such as 'Nov-26' as 2026-11-30" in read(text).err
    assert "warning" not in read(text, "--use-by-month").err
    for cell in "03/06", "26 Nov", "150725":
        assert "must be a date with its year" in read(f"{DATED}Syrup,5,{cell},900\n").refusal


def test_dates_on_the_first_may_stand_for_their_months(read):
    text = DATED + "".join(f"Item {m},100,2025-0{m}-01,365\n" for m in (6, 7, 8))
    assert "add --use-by-month" in read(text).err
    whole, single = read(text, "--use-by-month"), read(text, "--no-use-by-month")
    assert "warning" not in whole.err + single.err
    assert [row["stock_now"] for row in (whole.rows[0], single.rows[0])] == ["100", "0"]


@pytest.mark.parametrize(
    "cell",
    ["2999-12-31", "31.12.9999", "1970-01-01 00:00", "1899-12-30", "0000-00-00", "  -   -", "N/A"],
)
def test_a_placeholder_is_no_date(read, cell):
    outcome = read(f"item,on_hand,use_by\nSalt,100,{cell}\n")
    assert outcome.rows[0]["stock_now"] == "100" and "warning" not in outcome.err


def test_an_old_or_mistyped_date_is_no_placeholder(read):
    assert read(f"{DATED}Ham,100,2024-12-31,9\n").rows[0]["stock_now"] == "0"
    assert "must be a date" in read(f"{DATED}Ham,100,2205-06-18,9\n").refusal


def test_a_shelf_life_of_nothing_is_none_only_without_a_date(read, asked):
    assert "warning: lines 2, 3: took a shelf_life" in read(f"{DATED}A,5,,0\nB,5,,-1\n").err
    assert [case.shelf_life for case in asked] == [None, None]
    assert "column shelf_life" in read(f"{DATED}A,5,2025-06-20,0\n").refusal


def test_a_negative_batch_comes_off_the_newest_stock(read, asked):
    read(f"{DATED}A,4,2025-06-16,3\nA,100,2025-06-18,\nA,-95,2025-06-17,\n")
    assert asked[0].stock == (4, 0, 5)


def test_the_newest_batch_gives_the_cost_and_the_supplier(read, asked):
    text = (
        "item,on_hand,use_by,unit_cost,Supplier,shelf_life\n"
        "A,1,2025-06-20,1.10,North,9\nA,1,2025-06-24,1.15,South,9\nA,1,2025-06-22,1.12,West,9\n"
    )
    outcome = read(text, "--to-send", "out")
    assert asked[0].unit_cost == 1.15 and "warning" not in outcome.err
    assert "its batches differ in supplier" in outcome.err
    assert "must agree" in read("item,on_hand,unit_cost\nA,1,1.10\nA,1,1.15\n").refusal


def test_a_minimum_that_will_expire_gets_a_warning(read):
    text = "item,on_hand,min_order,shelf_life\nPasta,0,200,5\nRice,0,200,50\n"
    [warning] = re.findall("warning: .*", read(text).err)
    assert warning.endswith("line 2: the smallest order is 200, and about 150 of those will expire")


@pytest.mark.parametrize(
    ("text", "before", "after"),
    [
        ("on_hand,Reserved\nA,100,95", [0], [14]),
        ("on_hand,Quarantined\nA,100,95", [0], [14]),
        ("on_hand,on_order,Received\nA,5,100,95", [0], [14]),
        ("on_hand,Pending PO Qty\nA,5,100", [14], [0]),
        ("on_hand,Cases on order,pack_size\nA,5,4,24", [24], [0]),
        ("on_hand,Lot status\nA,95,Quarantine\nA,5,Released", [0], [14]),
        ("on_hand,Recalled\nA,100,Yes\nB,100,No", [0, 0], [14, 0]),
        ("on_hand,on_order,PO status\nA,5,99,Cancelled\nB,5,99,Draft\nC,5,99,Sent",
         [0, 0, 0], [14, 14, 0]),
        ("on_hand,Status\nA,0,Discontinued\nB,0,Active", [14, 14], [14]),
        ("on_hand,validade,shelf_life\nA,100,2025-05-31,40", [0], [14]),
        ("on_hand,Expiry,Removal date,shelf_life\nA,100,2025-06-30,2025-06-15,40", [0], [14]),
        ("Stock,Back room stock\nA,5,95", [14], [0]),
    ],
)  # fmt: skip
def test_a_column_that_may_change_the_order_gets_one_warning(read, text, before, after):
    outcome = read(f"item,{text}\n")
    [(applied, ignored)] = remedies(outcome.err)
    for options, expected in ((), before), (ignored, before), (applied, after):
        again = read(f"item,{text}\n", *options)
        assert orders(again) == pytest.approx(expected, abs=1)
        assert ("warning" in again.err) == (not options)


@pytest.mark.parametrize(
    ("heading", "cells", "warned"),
    [
        ("Ilość", ["3", "0", "7", "1"], True),
        ("Stan", ["dobry", "zły", "dobry", "dobry"], True),
        ("Remarks", ["nice", "recalled by the maker", "top shelf", "new"], True),
        ("Remarks", ["nice", "sells well", "top shelf", "new"], False),
        ("Lot", ["L1", "L2", "L3", "L4"], False),
        ("Kod", ["5901234123457"] * 4, False),
        ("Reserved", ["0", "0", "", "0"], False),
        ("Category", ["Dairy", "Dairy", "Bread", "Bread"], False),
    ],
)
def test_which_columns_get_a_warning(read, heading, cells, warned):
    rows = "".join(f"Item {n},5,{cell}\n" for n, cell in enumerate(cells))
    assert ("warning" in read(f"item,on_hand,{heading}\n{rows}").err) == warned


def test_a_known_heading_can_be_ignored(read, asked):
    read(
        "item,on_hand,Location,MOQ\nA,1,x,99\nA,2,y,\n",
        "-c",
        "ignore",
        "MOQ",
        "-c",
        "ignore",
        "Location",
    )
    assert [(case.stock, case.min_order) for case in asked] == [((3,), 0)]


def test_a_status_that_is_new_today_gets_a_warning(read):
    text = "item,on_hand,Estado\nA,5,Quarentena\nA,5,Bloqueado\nA,5,OK\n"
    outcome = read(text, "--skip", "Estado", "Quarentena")
    assert outcome.rows[0]["stock_now"] == "10" and "--skip 'Estado' 'Bloqueado'" in outcome.err
    assert "(is 'Quarentena' meant?)" in read(text, "--skip", "Estado", "Quarantena").err


def test_a_status_that_is_in_neither_list_is_left_out_with_a_warning(read):
    text = "item,on_hand,状态\nA,5,正常\nA,50,报损\nA,20,冻结\nA,1,\n"
    known = "--only", "状态", "正常", "--skip", "状态", "冻结"
    outcome = read(text, *known)
    assert outcome.rows[0]["stock_now"] == "6" and "line 3, as '报损' under" in outcome.err
    for option, stock in ("--only", "56"), ("--skip", "6"):
        settled = read(text, *known, option, "状态", "报损")
        assert settled.rows[0]["stock_now"] == stock and "warning" not in settled.err


def test_a_status_in_any_language_loses_no_item_that_is_still_sold(read):
    text = "item,on_hand,Stan\nA,100,zły\nB,100,Discontinued\nC,100,dobry\n"
    known = "--only", "Stan", "dobry", "--skip", "Stan", "zły", "--skip", "Stan", "Discontinued"
    assert [row["item"] + row["stock_now"] for row in read(text, *known).rows] == ["A0", "C100"]


def test_an_open_order_that_every_batch_repeats_counts_once(read, asked):
    text = "item,on_hand,on_order\nA,5,12\nA,3,12\nB,5,12\nB,,12\nC,5,12\nC,3,6\n"
    assert "line 2: each of its batches shows the same open order" in read(text).err
    assert [sum(case.on_order) for case in asked] == [12, 24, 18]


def test_a_year_of_the_buddhist_era(read, asked):
    assert "Buddhist era" in read(f"{DATED}Ham,5,17/06/2568,3\n").err
    assert asked[0].stock == (0, 5, 0)


def test_a_dash_is_no_stock_and_no_order(read):
    assert orders(read("item,Closing stock,on_order\nA,-,-\nB,100,not stocked\n합계,100,\n")) == [
        14,
        0,
    ]


def test_sales_that_are_all_negative_get_a_warning(read, sales):
    text, log = "item,on_hand\nA,0\n", sales("item,quantity", "A,10-")
    assert "add --sales-column change 'quantity'" in read(text, *log).err
    [row] = read(text, *log, "--sales-column", "change", "quantity").rows
    assert row["fitted_demand_rate"] == "10"


BY_SUPPLIER = "item,on_hand,Supplier,Stan\nA,1,North,x\nA,2,,y\nB,4,South,x\nC,8,,y\n"


@pytest.mark.parametrize(
    ("options", "stocks"),
    [
        (("--skip", "Supplier", "north"), {"B": "4", "C": "8"}),
        (("--only", "Supplier", "North"), {"A": "3"}),
        (("--skip", "Stan", "x"), {"A": "2", "B": "0", "C": "8"}),
        (("--only", "Stan", "x"), {"A": "1", "B": "4", "C": "0"}),
    ],
)
def test_a_value_of_an_item_leaves_it_out_and_one_of_a_batch_its_units(read, options, stocks):
    rows = read(BY_SUPPLIER, *options).rows
    assert {row["item"]: row["stock_now"] for row in rows if row["order_now"]} == stocks


def test_a_row_that_is_left_out_may_be_bad(read):
    text = "item,on_hand,State\nA,lots,old\nB,5,new\n"
    assert orders(read(text, "--skip", "State", "old")) == [14]
    assert "which holds 'old', 'new'" in read(text, "--only", "State", "gone").refusal


@pytest.mark.parametrize(
    ("options", "arrives", "span", "deliveries"),
    [
        # Thursday's order and Friday's both come on Monday, and Monday's on Wednesday.
        (("-p", "delivery_days", "Mon-Fri"), "2025-06-23", 6, [4, 6, 7, 8, 11]),
        (("-p", "delivery_days", "Tue"), "2025-06-24", 12, [5, 12, 19]),
        (("-p", "no_delivery", "2025-06-22..2025-06-30"), "2025-06-21", 12, [2, 12, 13, 14, 15]),
        (("-p", "no_delivery", "Sat; 2025-06-22"), "2025-06-23", 6, [4, 6, 7, 8, 10]),
    ],
)
def test_a_suppliers_days(read, asked, options, arrives, span, deliveries):
    [row] = read("item,on_hand,order_days\nA,20,Mon-Fri\n", *THURSDAY, *options).rows
    [case] = asked
    assert (row["arrives"], int(row["span"]), row["method"]) == (arrives, span, "rule")
    assert [case.lead_time + day for day in case.order_days][: len(deliveries)] == deliveries
    # The stock is gone when the order comes, so that must serve the days until the next.
    needed = 10 * (span - case.lead_time)
    assert 0.95 * needed <= int(row["order_now"]) <= needed + 8


def test_an_order_that_a_closure_delays_gets_a_warning(read):
    outcome = read("item,on_hand,no_delivery\nA,25,2025-06-17..2025-06-30\n")
    assert outcome.rows[0]["arrives"] == "2025-07-01" and "cannot come until" in outcome.err
    assert "no delivery for over a year" in read("item,on_hand,no_delivery\nA,1,Mon-Sun\n").refusal


@pytest.mark.parametrize(("today", "arrives"), [("19", "2025-06-23"), ("20", "2025-06-24")])
def test_a_lead_time_in_working_days(read, today, arrives):
    text, day = "item,on_hand,Lead time (working days)\nA,5,2\n", ("--today", f"2025-06-{today}")
    assert "-p delivery_days Mon-Fri confirms" in read(text, *day).err
    outcome = read(text, *day, "-p", "delivery_days", "Mon-Fri")
    assert outcome.rows[0]["arrives"] == arrives and "warning" not in outcome.err


def test_lists_that_ran_before_delivery_days_were_read_still_run(order):
    for cell in "3", "Mon Thu":
        assert "warning" in order(f"item,on_hand,Delivery days\nA,5,{cell}\n", *TERMS).err


@pytest.mark.parametrize(
    "text", ["produto,quantidade\nMel,100\n", "Code,Stock,Sales Scheme\nP1,5,10\n"]
)
def test_a_refusal_points_to_setup_and_guesses_no_command(order, text):
    refusal = order(text).refusal
    assert "shopworn setup" in refusal and not re.search(r"-c \w+ '|shopworn order", refusal)
