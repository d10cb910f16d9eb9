"""Several lists are one list, and a column may be made of others."""

import warnings
from pathlib import Path

import pytest
from cli_support import workbook

import shopworn as package

TERMS = ("-p", "demand_rate", 10, "-p", "fill_rate", "95%", "--today", "2025-06-16")
STOCK = "SKU,Product,Stock,Best before\nM1,Milk,4,2025-06-17\nM1,Milk,6,2025-06-19\nE1,Eggs,9,\n"
COMING = "Product,On order,ETA\nmilk,12,2025-06-17\n"
OWN_TERMS = "item,Lead time,Shelf life,Supplier\nM1,2,4,Meadow\nE1,3,none,Hill Farm\n"


@pytest.fixture
def lists(shopworn):
    def run(*texts, options=(), command="order"):
        names = [f"{name}.csv" for name in "abc"[: len(texts)]]
        for name, text in zip(names, texts, strict=True):
            Path(name).write_text(text, encoding="utf-8")
        return shopworn(command, *names, *(TERMS if command == "order" else ()), *options)

    return run


def test_three_lists_give_what_their_rows_in_one_file_give(lists, asked):
    one = (
        "item,on_hand,use_by,on_order,due,lead_time,shelf_life\n"
        "Milk,4,2025-06-17,,,2,4\nMilk,6,2025-06-19\nMilk,,,12,2025-06-17\nEggs,9,,,,3,none\n"
    )
    lists(one)
    outcome = lists(STOCK, COMING, OWN_TERMS)
    assert "warning" not in outcome.err and asked[:2] == asked[2:]
    assert (asked[0].stock, asked[0].on_order) == ((0, 4, 0, 6), (12,))
    lists(OWN_TERMS, COMING.replace("Product", "SKU").replace("milk", "M1"), STOCK)
    assert asked[4:] == asked[:2]


def test_the_results_can_be_read_again_as_one_list(lists, shopworn):
    lists(STOCK, COMING, OWN_TERMS, options=("-o", "order.xlsx"))
    again = shopworn("order", "order.xlsx", *TERMS).rows
    assert [row["order_now"] for row in again] == [
        row["order_now"] for row in lists(STOCK, COMING, OWN_TERMS).rows
    ]


def test_a_fault_names_its_file_and_line(lists):
    refusal = lists(STOCK, COMING, OWN_TERMS.replace(",3,", ",soon,")).refusal
    assert "line 3 of c.csv, column lead_time" in refusal
    assert "b.csv: lists are joined by item" in lists(STOCK, "Stock,Price\n1,2\n").refusal


def test_the_price_of_an_open_order_is_not_the_shelfs(lists, asked):
    lists("item,on_hand,price\nMilk,1,2\n", "item,on_order,due,Price\nMilk,5,2025-06-17,1.2\n")
    assert asked[0].price == 2


def test_a_list_of_open_orders_may_be_empty(lists, asked):
    assert lists(STOCK, "Product,On order,ETA\n", OWN_TERMS).status == 0
    assert asked[0].on_order == ()
    assert "a.csv: there are no items" in lists("SKU,Stock\n", OWN_TERMS).refusal


def test_terms_reach_each_store_but_units_must_name_theirs(lists, asked):
    stock = "item,Store,on_hand\nMilk,North,1\nMilk,South,2\n"
    lists(stock, "item,lead_time\nMilk,4\n", "item,Store,on_order\nMilk,South,7\n")
    assert [(case.lead_time, sum(case.on_order)) for case in asked] == [(4, 0), (4, 7)]
    assert "several stores or variants" in lists(stock, "item,on_order\nMilk,7\n").refusal


def test_a_quantity_among_open_orders_is_never_taken_for_stock(lists, asked):
    stock, coming = "item,Qty\nMilk,5\n", "item,Qty,Due\nMilk,40,2025-06-17\n"
    assert "no column gives the stock" in lists(stock, coming).refusal
    named = "-c", "on_hand", "Qty", "-c", "on_order", "b.csv: Qty", "-p", "lead_time", 2
    assert "warning" not in lists(stock, coming, options=named).err
    assert (asked[0].stock, asked[0].on_order) == ((5,), (40,))


def test_stock_in_two_lists_is_added_with_a_warning(lists):
    outcome = lists("item,on_hand\nMilk,5\n", "item,on_hand\nMilk,5\nEggs,1\n")
    assert outcome.rows[0]["stock_now"] == "10"
    assert "warning: line 2 of a.csv: its stock stands in several lists" in outcome.err


def test_each_list_keeps_its_own_decimal_mark(lists, asked):
    points = "item,on_hand,price,unit_cost\nMilk,1,1.5,1.250\n"
    commas = "item;on_hand;price;unit_cost\nEggs;1;2,5;1,250\nHam;1.000;3;2\n"
    lists(points, commas)
    assert [(case.unit_cost, *case.stock) for case in asked] == [(1.25, 1), (1.25, 1), (2, 1000)]
    assert "b.csv: line 2: '1,250' is ambiguous" in lists(points, "item;price\nMilk;1,250").refusal


def test_a_workbook_beside_a_text_file(shopworn, asked):
    workbook("item,x,on_hand\nMilk,,5", "item,x,on_hand\nMilk,,9").save("stock.xlsx")
    Path("terms.csv").write_text("item;unit_cost\nMilk;0,75\n")
    assert shopworn("order", "stock.xlsx", "terms.csv", "--sheet", "Sheet2", *TERMS).status == 0
    assert (asked[0].stock, asked[0].unit_cost) == ((9,), 0.75)


def test_one_figure_in_two_units_is_refused(lists):
    refusal = lists("item,on_hand,lead_time\nA,1,2\n", "item,Lead time (weeks)\nB,2\n").refusal
    assert "in another unit" in refusal


def test_a_plan_takes_its_terms_from_a_later_list(lists):
    terms = "-p", "model", "eoq", "-p", "order_cost", 50, "-p", "unit_cost", 1
    outcome = lists(
        "item,demand_rate\nA,4\nB,9\n",
        "item,holding_cost\nB,4\nA,1\n",
        COMING,
        options=terms,
        command="plan",
    )
    assert outcome.lots == pytest.approx([20, 15])
    assert "c.csv has no column that plan uses" in outcome.err


def test_several_tables_from_python():
    stock, terms = {"item": ["A"], "on_hand": [3]}, {"item": ["A"], "lead_time": [4]}
    with warnings.catch_warnings(action="ignore"):
        found = package.order([stock, terms], parameters={"demand_rate": 2, "fill_rate": 0.9})
    assert (found["span"][0], found["stock_now"][0], found["expected_demand"][0]) == (5, 3, 10)


SUMS = "item,Shop,Back-room,Held (units),Cases,Per case\nA,10,5,3,2,6\nB,,4,-,,\n"


@pytest.mark.parametrize(
    ("formula", "stocks"),
    [
        ("Shop + Back-room", [15, 4]),
        ("shop+back-room-held (units)", [12, 4]),
        ("Back-room + Cases * Per case", [17, 4]),
        ("(Shop − Held) × 2 + Back-room", [19, 4]),
        ("Back-room / 2", [2, 2]),
        ("Back-room", [5, 4]),
    ],
)
def test_a_column_made_of_others(lists, formula, stocks):
    rows = lists(SUMS, options=("-c", "on_hand", formula)).rows
    assert [int(row["stock_now"]) for row in rows] == stocks
    assert list(rows[0])[:7] == [*SUMS.splitlines()[0].split(","), "order_now"]


@pytest.mark.parametrize(
    ("cells", "formula", "fault"),
    [
        ("1,lots", "A - B", "line 2, column on_hand: cannot be worked out, as 'B' holds 'lots'"),
        ("4,", "A * B", "cannot be worked out, as 'B' is blank"),
        ("4,0", "A / B", "cannot be worked out, as 'B' is 0"),
        ("4,1", "A - C", "no column is headed 'C'"),
        ("4,1", "A ** B", "no column is headed"),
        ("4,1", "A + __import__('os').getpid()", "no column is headed"),
        ("4,1", "(" * 500 + "A + B" + ")" * 500 + " + x", "no column is headed"),
    ],
    ids=range(7),
)
def test_what_cannot_be_worked_out_is_refused(lists, cells, formula, fault):
    assert fault in lists(f"item,A,B\nMilk,{cells}\n", options=("-c", "on_hand", formula)).refusal


def test_a_made_column_says_nothing_of_the_users_decimal_mark(lists):
    text = "item;Crate;Size;price;on_hand\nA;5;2;1,250;0\n"
    assert "ambiguous" in lists(text, options=("-c", "unit_cost", "Crate / Size")).refusal


@pytest.mark.parametrize(
    ("made", "order"), [("20250530", ()), ("30/05/2025", ()), ("03/06/25", ("--dates", "dmy"))]
)
def test_a_use_by_date_from_the_day_of_making(lists, asked, made, order):
    life = 20 if "30" in made else 16
    text = f"item,on_hand,Made,shelf_life\nMilk,4,{made},{life}\nMilk,9,,\n"
    outcome = lists(text, options=("-c", "use_by", "Made + shelf_life - 1", *order))
    assert asked[0].stock[:4] == (0, 0, 4, 0) and "did not use" not in outcome.err


def test_a_use_by_date_needs_its_days(lists):
    text, options = "item,on_hand,Made,Days\nMilk,4,2025-05-30,\n", ("-p", "shelf_life", 9)
    refusal = lists(text, options=("-c", "use_by", "Made + Days", *options)).refusal
    assert "column use_by: cannot be worked out, as 'Days' holds ''" in refusal


def test_codes_are_joined_without_their_leading_zeros(lists, asked, sales):
    log = sales("item,quantity", "1002,4", "77,1", "077,2")
    stock, coming = "item,on_hand\n0001002,5\n0077,1\n", "item,on_order\n01002,7\n"
    outcome = lists(stock, coming, options=(*log, "--today", "2025-06-16", "-p", "lead_time", 2))
    # Two of the log's items might be 0077, so it gets neither's demand.
    assert [row["fitted_demand_rate"] for row in outcome.rows[:2]] == ["4", ""]
    assert asked[0].on_order == (7,) and "without leading zeros" in outcome.err
