"""The shop file: what each key does, what wins, and how a fault is reported."""

import shutil
import warnings
from pathlib import Path

import numpy as np
import pytest
from items import ROOT

import shopworn as package
from shopworn._catalogue.order.columns import ORDERS
from shopworn._catalogue.plan import CATALOGUE
from shopworn._catalogue.season import SEASONS
from shopworn._shop.file import OPTIONS, PARAMETERS, parsed

MONDAY = ("--today", "2025-06-16")
STOCK = "item,Supplier,on_hand,lead_time\nMilk,Meadow,0,\nEggs,Hill Farm,0,\nHam,Hill Farm,0,5\n"
TOP = 'format = 1\nlists = ["stock.csv"]\n'
VALUES = '[[values]]\ndemand_rate = 10\nfill_rate = "95%"\nlead_time = "2 days"\n'
SEASON = "[[values]]\nprice = 10\nmarkdowns = [0.2, 0.4]\nelasticity = 2\nperiods = 8\n"


@pytest.fixture
def shop(shopworn):
    def run(text, *options, stock=STOCK, command="order"):
        Path("stock.csv").write_text(stock, encoding="utf-8")
        Path("shop.toml").write_bytes(text if isinstance(text, bytes) else text.encode())
        day = MONDAY if command == "order" and "--today" not in options else ()
        return shopworn(command, "--shop", "shop.toml", *day, *options)

    return run


def test_the_format_has_the_names_of_every_command():
    names = {name for schema in (ORDERS, SEASONS, CATALOGUE) for name in schema.settable}
    assert sorted(PARAMETERS) == sorted(names)


def test_a_cell_wins_then_a_flag_then_the_last_block_that_fits(shop, asked):
    text = TOP + VALUES + '[[values]]\nwhere = { supplier = "hill farm" }\nlead_time = "1 week"\n'
    assert "warning" not in shop(text).err
    shop(text, "-p", "lead_time", "3")
    shop(text + "[[values]]\nlead_time = 4\n")
    assert [case.lead_time for case in asked] == [2, 7, 5, 3, 3, 5, 4, 4, 5]


def test_a_where_needs_all_its_headings_and_one_value_of_each(shop, asked):
    where = '{ Supplier = ["Hill Farm", "Dale"], item = ["Eggs", "Milk"] }'
    shop(f"{TOP}{VALUES}[[values]]\nwhere = {where}\ndemand_rate = 3\n")
    assert [case.demand for case in asked] == [(10,), (3,), (10,)]


def test_a_block_that_fits_no_item_gets_a_warning(shop):
    said = shop(f'{TOP}{VALUES}[[values]]\nwhere = {{ Supplier = "Hil Farm" }}\nlead_time = 3').err
    assert "warning: shop.toml, line 8: no item has 'Hil Farm' under 'Supplier'" in said


def test_files_are_found_from_the_shop_files_folder(shopworn, sales):
    sales("item,quantity", "Milk,4")
    Path("shop [1]/exports").mkdir(parents=True)
    header, *lines = Path("log.csv").read_text().splitlines(keepends=True)
    for name, some in ("a", lines[:30]), ("b", lines[30:]):
        Path(f"shop [1]/exports/sales-{name}.csv").write_text(header + "".join(some))
    Path("shop [1]/stock.csv").write_text("item,on_hand\nMilk,0\n")
    Path("shop [1]/shop.toml").write_text(f"{TOP}sales = ['exports\\sales-*.csv']\n{VALUES}")
    outcome = shopworn("order", "--shop", "shop [1]/shop.toml")
    assert "224 net units" in outcome.err and outcome.rows[0]["expected_demand"] == "12"


def test_no_shop_file_is_read_unasked(shop, shopworn):
    assert shop(TOP + VALUES).status == 0
    assert "demand_rate" in shopworn("order", "stock.csv").refusal


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_file_as_notepad_saves_it(shop, encoding):
    text = f'{TOP}[columns]\non_hand = "Stück"\n{VALUES}'.replace("\n", "\r\n")
    [row] = shop(text.encode(encoding), stock="item,Stück\nMilk,7\n").rows
    assert row["stock_now"] == "7"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("list = ['a']", "line 3: unknown key 'list'; did you mean lists?"),
        ("lead_time = 2", "line 3: unknown key 'lead_time'; a value belongs under [[values]]"),
        ("[columns]\nonhand = 'x'", "line 4: unknown key 'onhand'; did you mean on_hand?"),
        ("[columns]\n\ndates = 'dmy'", "line 5: unknown key 'dates'; move it to the top"),
        ("[[values]]\n[[values]]\nleadtime = 2", "line 5: unknown key 'leadtime'; did you mean"),
        ("[sales_columns]\nunits = 'Q'", "line 4: unknown key 'units'"),
        ("[columns]\non_order = 'Coming'", "'Coming', which is named in shop.toml, line 4"),
        ("[columns]\non_hand = 'on_hand - Held'", "no column is headed 'Held', which is named in"),
        ("[columns]\nignore = ['Shelf']", "'Shelf', which is named in shop.toml, line 4"),
        ("[skip]\nState = 'x'", "'State', which is named in shop.toml, line 4"),
        ("[[values]]\nwhere = { Maker = 'x' }", "'Maker', which is named in shop.toml, line 4"),
        ("[[values]]\nwhere = 'Hill Farm'", "line 4: where must be written as where = {"),
        ("[[values]]\npack_size = -6", "pack_size (shop.toml, line 4) must be a whole number"),
        ("[[values]]\npack_size = 'six'", "pack_size (shop.toml, line 4) must be a number"),
        ("[[values]]\norder_days = 'Xmas'", "order_days (shop.toml, line 4) must list weekdays"),
        ("[[values]]\nno_delivery = 'June'", "no_delivery (shop.toml, line 4) must be a date"),
        ("[[days]]\nwhen = 'Wed'", "line 3: this block of [[days]] lacks demand"),
        ("[[days]]\nwhen = 'Wed'\ndemand = -1", "line 5: demand must be a number from 0"),
        ("[[days]]\nwhen = '2025-07-02..2025-07-01'\ndemand = 0", "line 4: when has a range that"),
        ("[[days]]\nwhen = '01/02/2025'\ndemand = 0", "line 4: when must be a date"),
        ("dates = 'british'", "line 3: dates must be one of dmy, mdy, ymd"),
        ("use_by_month = 'yes'", "line 3: use_by_month must be true or false"),
        ("sales = ['gone-*.csv']", "line 3: there is no file 'gone-*.csv'"),
        ('sales = ["C:\\Users\\a.csv"]', "Write a folder's \\ as /"),
        ("dates = “dmy”", "Use straight quotation marks"),
        ("[skip]\nPO status = 'Draft'", "line 4: cannot read"),
    ],
)
def test_a_fault_is_reported_with_its_line(shop, text, message):
    assert message in shop(f"{TOP}{text}\n{VALUES}", "-o", "order.html").refusal
    assert not Path("order.html").exists()


def test_a_later_format_is_refused(shop):
    assert "a later format needs a newer shopworn" in shop("format = 2\nnew_key = 1").refusal


def test_the_output_may_replace_neither_the_shop_file_nor_its_lists(shop):
    for name in "shop.toml", "stock.csv":
        assert "overwrite its own input" in shop(TOP + VALUES, "-o", name).refusal


def test_special_days_multiply_the_demand(shop, asked):
    days = (
        "[[days]]\nwhen = 2025-06-17\ndemand = 1.6\n"
        '[[days]]\nwhen = ["Wed", "2025-06-20..2025-06-21"]\ndemand = 0\n'
        '[[days]]\nwhen = "2025-06-16..2025-06-17"\ndemand = 2\nwhere = { item = "Eggs" }\n'
    )
    milk, eggs, _ = shop(TOP + VALUES + days).rows
    assert asked[0].demand[:10] == (10, 16, 0, 10, 0, 0, 10, 10, 10, 0)
    assert asked[1].demand[:3] == (20, 32, 0)
    assert (milk["expected_demand"], eggs["expected_demand"]) == ("26", "52")


def test_a_holiday_that_is_known_is_stocked_for(shop):
    stock = "item,on_hand,shelf_life\nBread,0,1\n"
    holiday = "[[days]]\nwhen = 2025-06-18\ndemand = 3\n"
    [usual], [busy] = (shop(TOP + VALUES + days, stock=stock).rows for days in ("", holiday))
    # A Poisson demand of 10 needs 12 for a fill rate of 95%, and one of 30 needs 32.
    assert abs(int(usual["order_now"]) - 12) <= 1 and abs(int(busy["order_now"]) - 32) <= 2


def test_special_days_reach_the_forecast_and_a_season(shop, sales):
    sales("item,quantity", "Milk,4")
    top, closed = f'{TOP}sales = ["log.csv"]\n', '[[days]]\nwhen = "Sun"\ndemand = 0\n'
    weeks = shop(top + closed, "--ahead", 2, command="fit").rows
    assert [float(row["demand"]) for row in weeks] == pytest.approx([24, 24])
    stock = "item,on_hand\nMilk,1000\n"
    left = [
        float(shop(top + SEASON + days, stock=stock, command="season").rows[0]["left_over"])
        for days in ("", closed)
    ]
    # At the best price, every unit that customers want is sold.
    assert (1000 - left[1]) / (1000 - left[0]) == pytest.approx(6 / 7, rel=1e-3)


def test_a_weekday_on_which_the_log_sells_nothing_is_not_closed_twice(shop):
    days = np.arange("2025-03-03", "2025-06-02", dtype="datetime64[D]")
    lines = "".join(f"{day},Milk,9\n" for day in days if day.item().weekday() != 2)
    Path("log.csv").write_text("date,item,quantity\n" + lines)
    text = 'sales = ["log.csv"]\n[[days]]\nwhen = "Wed"\ndemand = 0\n'
    [week] = shop(text, "--ahead", 1, command="fit").rows
    assert float(week["demand"]) == pytest.approx(54, rel=0.01)


def test_one_file_serves_every_command(shop, sales):
    sales("item,quantity,Till", "Milk,4,Front", "Milk,9,Test")
    text = f'{TOP}sales = ["log.csv"]\nper = "day"\n[columns]\nuse_by = "Until"\n'
    text += f'[sales_skip]\nTill = "Test"\n{VALUES}{SEASON}'
    text += '[[values]]\nmodel = "eoq"\norder_cost = 50\nunit_cost = 1\nholding_cost = 1\n'
    stock = "item,on_hand,Until\nMilk,3,\n"
    for command in "order", "season", "plan":
        [row] = shop(text, "--until", "2025-04-27", stock=stock, command=command).rows
        assert row["fitted_demand_rate"] == "4"
    assert float(row["lot_size"]) == pytest.approx(20)  # the square root of 2 × 50 × 4 / 1
    assert shop(text, command="fit").rows[0]["demand_rate"] == "4"
    assert shop(text, "--per", "week", command="fit").rows[0]["demand_rate"] == "28"


def test_a_new_item_does_not_stop_the_morning(shop, sales):
    sales("item,quantity", "Milk,4", "Ham,1")
    outcome = shop(f'{TOP}sales = ["log.csv"]\n[[values]]\nfill_rate = "95%"\nlead_time = 2')
    assert [bool(row["order_now"]) for row in outcome.rows] == [True, False, True]
    assert "warning: no result for line 3, as the log has no such item" in outcome.err


def test_a_season_passes_over_what_is_said_of_open_orders(shop):
    Path("coming.csv").write_text("item,On order,State\nMilk,5,void\n")
    text = f'lists = ["stock.csv", "coming.csv"]\n[skip]\nState = "void"\n{VALUES}{SEASON}'
    assert len(shop(text, "--per", "week", command="season").rows) == 3


def test_another_list_need_not_have_the_shops_headings(shop):
    text = f'{TOP}[columns]\non_hand = "Menge"\nignore = ["Regal"]\n{VALUES}'
    Path("other.csv").write_text("item,on_hand\nHat,3\n")
    outcome = shop(text, "other.csv", stock="item,Menge,Regal\nMilk,1,A\n")
    assert outcome.rows[0]["stock_now"] == "3"
    assert outcome.err.count("warning") == 1 and "did not apply shop.toml, line 4" in outcome.err


def test_the_example_from_python(shopworn):
    shutil.copytree(ROOT / "examples", "examples")
    rows = shopworn("order", "--shop", "examples/shop.toml").rows
    with warnings.catch_warnings(action="error", category=package.DecisionWarning):
        warnings.simplefilter("ignore", package.NoteWarning)
        found = package.order(shop=Path("examples/shop.toml"))
        demand = package.fit(shop="examples/shop.toml")
    orders = [float(row["order_now"] or "nan") for row in rows]
    np.testing.assert_array_equal(found["order_now"], orders)
    assert demand["units"][demand["item"].index("Whole milk 1 l")] == 1142


def test_the_manuals_example_is_sound_and_every_option_is_named():
    page = (ROOT / "docs/shop.md").read_text("utf-8")
    shop = parsed(page.split("```toml\n")[1].split("```")[0], "shop.toml")
    assert (len(shop.values), len(shop.days), shop.options["dates"]) == (2, 1, "dmy")
    assert all(f"`{name}`" in page or name in shop.options for name in OPTIONS)
