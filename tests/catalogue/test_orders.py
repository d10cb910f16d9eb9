"""`shopworn order`: what the model is asked, for each way in which a list may say it."""

import warnings
from datetime import date, timedelta

import numpy as np
import pytest
from cli_support import rows_of
from items import ROOT
from scipy import stats

import shopworn as package
from shopworn._catalogue.order import workers

YOGHURT = {
    **{"price": 4, "unit_cost": 2.4, "demand_rate": 3, "dispersion": 1.5, "shelf_life": 3},
    **{"lead_time": 1, "fresh_share": 0.6, "holding_cost": 0.02, "salvage_value": -0.1},
}
BATCHES = "item,on_hand,use_by,on_order,due\n"
#: A Wednesday
TODAY = ("--today", "2025-03-05")


def terms(**changes):
    given = {name: value for name, value in (YOGHURT | changes).items() if value is not None}
    return [word for name, value in given.items() for word in ("-p", name, value)]


def test_the_order_is_the_models_best(order):
    text = f"{BATCHES}A,1,2025-03-05,,\nB,0,,,\nA,3,2025-03-07,,\n"
    rows = order(text, *terms(), *TODAY).rows
    model = package.Perishable(**YOGHURT)
    best = [str(model.best_order(stock)) for stock in ([1, 0, 3], [0, 0, 0])]
    assert [row["order_now"] for row in rows] == [*best, ""]
    assert [rows[0][name] for name in ("span", "method", "arrives")] == ["2", "exact", "2025-03-06"]


def test_one_days_life_is_the_newsvendor(order):
    given = terms(shelf_life=1, lead_time=0, dispersion=1, demand_rate=20, salvage_value=0)
    (row,) = order("item,on_hand\nA,0\n", *given).rows
    best = stats.poisson(20).ppf((4 - 2.4) / 4)
    demand = np.arange(200)
    left = stats.poisson(20).pmf(demand) @ np.maximum(best - demand, 0)
    assert float(row["order_now"]) == best
    assert float(row["expected_waste"]) == pytest.approx(left, rel=0.03)
    assert float(row["expected_lost"]) == pytest.approx(left + 20 - best, rel=0.03)


@pytest.mark.parametrize(
    ("rows", "stock", "on_order", "said", "warns"),
    [
        ("A,2,2025-03-05,,\nA,5,7 March 2025,,", (2, 0, 5), (), "", False),
        ("A,2,2025-03-04,,\nA,5,2025-03-06,,", (0, 5, 0), (), "counts for nothing", False),
        ("A,2,2025-03-08,,", (0, 0, 2), (), "further off than shelf_life", True),
        ("A,2,2025-01-04,,\n" * 3, (0, 0, 0), (), "check today's date", True),
        ("A,6,,,", (0, 3, 3), (), "has no use_by date", False),
        ("A,30,,,", (10, 10, 10), (), "has no use_by date", False),
        ("A,-4,2025-03-05,,", (0, 0, 0), (), "counts as 0", False),
        ("A,-4,2025-03-05,,\nA,5,2025-03-05,,", (1, 0, 0), (), "taken off", False),
        ("A,1.5,2025-03-05,,\nA,2.25,2025-03-06,,", (1, 2, 0), (), "part of a unit", False),
        ("A,0,,4,2025-03-07\nA,,,1,2025-03-07", (0, 0, 0), (0, 5), "", False),
        ("A,0,,4,2025-03-05", (0, 0, 4), (), "due today", False),
        ("A,0,,4,2025-03-01", (0, 0, 0), (4,), "overdue", True),
        ("A,0,,4,", (0, 0, 0), (0, 4), "no due date", False),
        ("A,,,4,2025-03-06", (0, 0, 0), (4,), "on_hand is blank", True),
        ("A,1,2025-03-05,,\n,2,2025-03-06,,", (1, 2, 0), (), "took the one above", False),
        ("A,1,2025-03-05,,\n a ,2,2025-03-06,,", (1, 2, 0), (), "", False),
    ],
)
def test_batches_and_open_orders(order, asked, rows, stock, on_order, said, warns):
    outcome = order(f"{BATCHES}{rows}\n", *terms(lead_time=3), *TODAY)
    assert [(case.stock, case.on_order) for case in asked] == [(stock, on_order)]
    assert said in outcome.err
    assert ("warning:" in outcome.err) == warns


def test_parameters_may_stand_on_any_row_of_an_item(order, asked):
    text = "item,on_hand,lead_time,price\nA,1,2,\nB,1,,\nA,1,2.0,5\nA,1,,5.00\n"
    assert order(text, *terms()).status == 0
    assert [(c.lead_time, c.price, sum(c.stock)) for c in asked] == [(2, 5, 3), (1, 4, 1)]


@pytest.mark.parametrize(
    ("text", "changes", "fault"),
    [
        (
            "price\nA,1,4\nA,1,5",
            {},
            "line 3, column price: is '5', but '4' on line 2; the rows of 'A'",
        ),
        ("price\nA,1,\nA,1,x", {}, "line 3, column price: must be"),
        ("use_by\nA,1,2025-03-06", {"shelf_life": None}, "column shelf_life: is needed"),
        ("use_by\nA,1,6 March", {}, "column use_by: must be a date with its year"),
        ("use_by\nA,1,06/03/2025", {}, "may be day first or month first"),
        ("use_by\nA,1,13/03/2025\nA,1,03/14/2025", {}, "may be day first or month first"),
        ("supplier\nA,1,Hill\nA,1,Dale", {}, "column supplier: is 'Dale', but"),
        ("order_days\nA,1,Mon Fri\nA,1,Mon-Fri", {}, "must agree"),
        ("on_order\nA,1,-2", {}, "column on_order: must be"),
        ("lead_time\nA,1,1.5", {}, "column lead_time: must be a whole number"),
        ("shelf_life\nA,1,-2", {}, "column shelf_life: must be a whole number"),
        ("fill_rate\nA,1,95", {}, "written as 95% or 0.95"),
        ("order_days\nA,1,Mon Xmas", {}, "column order_days: must list weekdays"),
        ("order_days\nA,1,7", {}, "from 0 to 6"),
        ("order_days\nA,1,Mon", {"order_every": 2}, "as well as order_days"),
        ("markdowns\nA,1,30%", {}, "column elasticity: is needed"),
        ("markdowns\nA,1,130%", {"elasticity": 1}, "column markdowns:"),
        ("salvage_value\nA,1,9", {}, "column salvage_value:"),
        ("x\nA,1,", {"unit_cost": None}, "column unit_cost: is needed"),
        ("x\nA,1,", {"price": None}, "column price: is needed"),
        ("x\nA,1,", {"shelf_life": None, "holding_cost": None}, "holding_cost: must be above 0"),
        ("x\nA,1,\n,1,", {}, "line 3, column item: is blank"),
    ],
)
def test_refusals(order, text, changes, fault):
    refusal = order(f"item,on_hand,{text}\n", *terms(**changes), *TODAY).refusal
    assert fault in refusal
    assert refusal.count("\n") <= 2


def test_keep_going_gives_no_order_for_an_item_with_a_bad_row(order):
    outcome = order("item,on_hand\nA,1\nB,1\nA,lots\n", *terms(), "--keep-going")
    rows = rows_of(outcome.out)
    assert outcome.status == 1
    assert [bool(row["order_now"]) for row in rows] == [False, True, False]
    assert "another row of this item is bad" in rows[0]["order_note"]


@pytest.mark.parametrize(
    ("cell", "options"),
    [("06/03/2025", ("--dates", "dmy")), ("3/6/25", ("--dates", "mdy")), ("6-Mar-25", ())],
)
def test_dates_as_people_type_them(order, asked, cell, options):
    order(f"item,on_hand,use_by\nA,2,{cell}\n", *terms(), *TODAY, *options)
    assert asked[0].stock == (0, 2, 0)


def test_one_date_can_prove_the_order_of_the_rest(order, asked):
    order(f"{BATCHES}A,2,06/03/25,1,13/03/25\n", *terms(), *TODAY)
    assert (asked[0].stock, len(asked[0].on_order)) == ((0, 2, 0), 8)


def test_today_is_never_guessed(order):
    text = "item,on_hand,use_by\nA,2,2025-03-06\n"
    assert "Add --today DATE" in order(text, *terms()).refusal
    assert "one reading" in order(text, *terms(), "--today", "05/03/2025").refusal
    assert str(date.today().year) in order(text, *terms(), "--today", "today").err


@pytest.mark.parametrize("days", ["Mon Wed Thu", "monday, Wed-Thurs", "0 2 3", "[0, 2, 3]"])
def test_a_week_starts_on_monday_and_is_turned_to_today(order, asked, days):
    text = f'item,on_hand,demand_rate,order_days\nA,0,1 2 3 4 5 6 0,"{days}"\n'
    assert "warning" not in order(text, *terms(demand_rate=None), *TODAY).err
    assert (asked[0].demand, asked[0].order_days) == ((3, 4, 5, 6, 0, 1, 2), (0, 1, 5))


def test_a_cycle_without_a_date_starts_today(order, asked):
    outcome = order("item,on_hand\nA,0\n", *terms(demand_rate="100 120 130", order_days=1))
    assert (asked[0].demand, asked[0].order_days) == ((100, 120, 130), (1,))
    assert "warning: on line 2, took today to be period 0" in outcome.err
    assert outcome.rows[0]["order_note"] == "no order, as today is not one of its order_days"


def test_goods_that_never_expire(order, asked):
    text = "item,on_hand,use_by,shelf_life\nA,5,,\nB,5,2026-01-01,none\nB,2,2025-01-01,\n"
    costs = terms(shelf_life=None, price=None, unit_cost=None, shortage_cost=4, holding_cost=1)
    assert "no shelf_life is given on line 2" in order(text, *costs, *TODAY).err
    assert [(c.shelf_life, c.stock, c.price, c.unit_cost) for c in asked] == [
        (None, (5,), 0, 0)
    ] * 2


def test_a_fill_rate_needs_no_costs(order, asked):
    text = "item,on_hand,fill_rate,demand_rate,lead_time\nA,0,95%,9,1\nB,0,0.95,9,1\nC,0,60%,9,1\n"
    first, second, third = (int(row["order_now"]) for row in order(text).rows)
    assert [case.fill_rate for case in asked] == [0.95, 0.95, 0.6]
    assert first == second > third > 0


def test_an_item_that_cannot_make_money(order):
    (row,) = order("item,on_hand\nA,0\n", *terms(price=2)).rows
    assert (row["order_now"], row["order_note"][:8]) == ("0", "no order")


def test_the_sticker(order):
    sticker = {"elasticity": 2, "switching": 2}
    text = "item,on_hand,use_by,markdowns\nA,7,2025-03-05,30% 50%\nB,7,2025-03-05,\n"
    rows = order(text, *terms(**sticker), *TODAY).rows
    best = package.Perishable(**YOGHURT, **sticker, markdowns=[0.3, 0.5]).best_cut([7, 0, 0])
    assert best > 0
    assert [row["cut_now"] for row in rows] == [str(best), ""]


def test_times_are_in_days_whatever_another_heading_says(order, asked):
    text = "item,on_hand,Lead time (weeks),Weekly demand,Shelf life\nA,0,1,14,10\n"
    order(text, *terms(lead_time=None, demand_rate=None, shelf_life=None))
    assert (asked[0].lead_time, asked[0].demand, asked[0].shelf_life) == (7, (2,), 10)


def test_converted_times_are_rounded_with_a_warning(order, asked):
    text = "item,on_hand,Lead time (days),Shelf life (days)\nA,0,8,20\n"
    outcome = order(text, *terms(lead_time=None, shelf_life=None), "--per", "week")
    assert (asked[0].lead_time, asked[0].shelf_life) == (2, 2)
    assert outcome.err.count("warning:") == 2


def test_a_column_that_may_have_been_missed(order):
    text = "item,on_hand,Units ordered,Life left\nA,0,5,3\n"
    notes = order(text, *terms(shelf_life=None)).err
    assert "-c on_order 'Units ordered'" in notes
    assert "-c shelf_life 'Life left'" in notes


def test_the_log_gives_today_and_the_weekdays(order, asked, tmp_path):
    days = np.arange("2025-01-06", "2025-04-04", dtype="datetime64[D]")
    lines = (f"{day},A,{40 if day.item().weekday() == 5 else 10},4\n" for day in days)
    (tmp_path / "log.csv").write_text("date,item,quantity,price\n" + "".join(lines))
    given = (*terms(demand_rate=None, dispersion=None), "--sales", "log.csv")
    text = "item,on_hand\nA,0\n"
    assert "on Friday 2025-04-04" in order(text, *given).err
    assert "warning: in the log: its last day" in order(text, *given, "--today", "2025-04-19").err
    assert "sales after 2025-03-26" in order(text, *given, "--today", "2025-03-27").err
    assert [np.argmax(case.demand[:7]) for case in asked] == [1, 0, 2]
    assert asked[0].demand[:3] == pytest.approx((10, 40, 10), rel=0.1)
    assert "no sales before today" in order(text, *given, "--today", "2025-01-06").refusal


def test_demand_is_at_the_rows_price(order, asked, sales):
    given = (*terms(demand_rate=None, price=None, elasticity=2), *sales("item,qty,price", "A,8,4"))
    for price in "", 8:
        order(f"item,on_hand,price\nA,0,{price}\n", *given)
    assert [case.price for case in asked] == [4, 8]
    assert [case.demand[0] for case in asked] == pytest.approx([8, 2], rel=0.02)


def test_the_logs_price_is_not_taken_for_profit(order, asked, sales):
    text = "item,on_hand,shortage_cost,holding_cost,lead_time\nA,0,1,0.2,2\n"
    order(text, *sales("item,qty,price", "A,8,4"))
    assert asked[0].price == 0


def test_a_weekly_log(order, asked, tmp_path):
    weeks = np.arange("2024-10-07", "2025-03-01", 7, dtype="datetime64[D]")
    (tmp_path / "log.csv").write_text("date,item,qty\n" + "".join(f"{w},A,70\n" for w in weeks))
    text = f"{BATCHES}A,5,2025-03-16,7,2025-03-10\n"
    outcome = order(text, *terms(demand_rate=None, lead_time=2), "--sales", "log.csv")
    assert "Times are in weeks" in outcome.err
    assert (asked[0].stock, asked[0].on_order) == ((0, 5, 0), (7,))
    assert asked[0].demand[0] == pytest.approx(70, rel=0.02)
    assert outcome.rows[0]["arrives"] == "2025-03-17"


def test_stores_are_ordered_for_apart(order, asked, sales):
    log = sales("store,item,qty", "North,A,2", "South,A,20")
    text = "store,item,on_hand\nNorth,A,1\nSouth,A,2\nNorth,A,3\n"
    assert "warning" not in order(text, *terms(demand_rate=None), *log).err
    assert [sum(case.stock) for case in asked] == [4, 2]
    assert [case.demand[0] for case in asked] == pytest.approx([2, 20], rel=0.02)


def test_an_item_that_the_log_lacks(order, sales):
    log, text = sales("item,qty", "A,2"), "item,on_hand\nA,1\nB,1\nB,2\n"
    refusal = order(text, *terms(demand_rate=None), *log).refusal
    assert refusal.count("the log has no item 'B'") == 1
    assert order(text, *terms(), *log).rows[1]["order_now"]


def test_a_shops_inventory_export(order, asked):
    header = (
        "Handle,Title,Option1 Name,Option1 Value,SKU,HS Code,COO,Location,Incoming (not editable),"
        "Unavailable (not editable),Committed (not editable),Available (not editable),"
        "On hand (current),On hand (new)"
    )
    text = f"{header}\ntea,Tea,Size,S,T1,,,Shop,6,0,1,4,5,\ntea,,Size,L,T2,,,Shop,0,0,0,2,2,\n"
    assert order(text, *terms(shelf_life=None, lead_time=2)).status == 0
    assert [(case.stock, case.on_order) for case in asked] == [((4,), (6,)), ((2,), ())]


@pytest.mark.parametrize("name", ["order.csv", "order.xlsx"])
def test_the_example_has_no_warning_and_can_be_read_again(shopworn, name):
    stock, log = ROOT / "examples/dairy.csv", ("--sales", ROOT / "examples/dairy_sales.csv")
    first = shopworn("order", stock, *log, "-o", name)
    assert first.status == 0
    assert "warning" not in first.err
    again = shopworn("order", name, *log)
    assert "warning" not in again.err
    assert again.rows == shopworn("order", stock, *log).rows


def test_from_python():
    pandas = pytest.importorskip("pandas")
    use_by = pandas.to_datetime(["2025-03-05", "2025-03-07"])
    frame = pandas.DataFrame({"item": "A", "on_hand": [1, 3], "use_by": use_by})
    week = YOGHURT | {"demand_rate": [2, 2, 2, 3, 5, 6, 0], "order_days": [1, 2, 6]}
    with warnings.catch_warnings(action="ignore"):
        result = package.order(frame, parameters=week, today=date(2025, 3, 5))
    best = package.Perishable(**week).best_order([1, 0, 3], period=2)
    assert result["order_now"].fillna(-1).tolist() == [best, -1]
    with pytest.raises(ValueError, match="Add today=DATE"):
        package.order(frame, parameters=YOGHURT)


def test_a_list_shared_among_processes_gets_the_same_orders(order, monkeypatch):
    rows = "".join(f"{n},{n % 4},{1.7**n:.2f},{3 if n == 5 else 0}\n" for n in range(12))
    text = f"item,on_hand,demand_rate,salvage_value\n{rows}"
    given = [*terms(demand_rate=None, salvage_value=None), "--keep-going"]
    alone = order(text, *given)
    monkeypatch.setattr(workers, "_LONG_LIST", 2)
    assert order(text, *given) == alone
    assert [bool(row["order_now"]) for row in rows_of(alone.out)] == [n != 5 for n in range(12)]


def test_an_order_before_a_seasons_end_follows_the_logs_forecast(shopworn, order, tmp_path):
    """Each year, pies sell 36 a day from 20 November to 24 December, and otherwise 3."""
    days = [date(2022, 1, 3) + timedelta(day) for day in range(1_072)]
    lines = (f"{d},Pies,{36 if (11, 20) <= (d.month, d.day) <= (12, 24) else 3}\n" for d in days)
    (tmp_path / "log.csv").write_text("date,item,quantity\n" + "".join(lines))
    header = "item,on_hand,price,unit_cost,holding_cost,order_cost,shelf_life,lead_time"
    (row,) = order(f"{header}\nPies,0,10,6,0.02,400,30,2\n", "--sales", "log.csv").rows
    assert row["arrives"] == "2024-12-12"
    ahead = shopworn("fit", "log.csv", "--per", "day", "--ahead", 32).rows
    in_its_life = sum(float(day["demand"]) for day in ahead[2:])
    assert 0.9 * in_its_life < int(row["order_now"]) <= in_its_life < 13 * 36 + 17 * 3
