"""A buyer's own headings, units and terms."""

import shlex
from math import sqrt

import pytest
from cli_support import CLEAN, COAT, COSTS, FRUIT, HEADER, RESULTS, rows_of
from items import ROOT

EXPORT = """\
SKU,Description,Cost,Annual demand,On hand
00410,Scarf,$12.00,"2,080",96
00412,Hat,$15.00,520,18
00413,Beret,$7.00,0,3
"""
COLUMNS = shlex.split("-c item SKU -c unit_cost Cost -c demand_rate 'Annual demand'")
TERMS = shlex.split("-p model eoq -p order_cost 80 -p holding_rate 25%")
LOTS = pytest.approx([sqrt(2 * 80 * 2080 / 3), sqrt(2 * 80 * 520 / 3.75), 0])


def one_item(holding="holding_cost", demand="demand_rate", cells="50,10,4,100"):
    """Its classic lot is 50."""
    return f"item,model,order_cost,unit_cost,{holding},{demand}\nA,eoq,{cells}\n"


def test_an_export_as_it_stands(plan):
    outcome = plan(EXPORT + 'Total,,,"2,600",117\n', *COLUMNS, *TERMS)
    assert outcome.lots == LOTS
    assert outcome.costs == pytest.approx([24960 + sqrt(998400), 7800 + sqrt(312000), 0])
    assert [row["plan_note"] for row in outcome.rows] == ["", "", "no demand, so order nothing"]
    assert "left out line 5: totals" in outcome.err


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
def test_the_same_options_plan_the_plan_again(plan, shopworn, suffix):
    first = plan(EXPORT, *COLUMNS, *TERMS)
    plan(EXPORT, *COLUMNS, *TERMS, "-o", f"plan.{suffix}")
    # Cost now means the user's input_Cost, and not the plan's cost.
    again = shopworn("plan", f"plan.{suffix}", *COLUMNS, *TERMS)
    assert again.lots == LOTS
    assert list(again.rows[0]) == list(first.rows[0])


@pytest.mark.parametrize(
    "header",
    ["SKU,Description,Cost,Annual demand,On hand", "Part code,Text,Buy price,Units sold,Stock"],
)
@pytest.mark.parametrize("start", [[], TERMS[:3]])
def test_a_refusal_lists_the_headings_and_guesses_no_command(plan, header, start):
    refusal = plan(header + EXPORT[EXPORT.index("\n") :], *start).refusal
    assert all(repr(heading) in refusal for heading in header.split(","))
    assert " HEADING" in refusal and "shopworn plan" not in refusal


def test_usual_headings_are_taken_aloud(plan):
    outcome = plan('SKU,Cost,Annual demand,Order cost,Carrying cost,model\nA,12,"2,080",80,25%,EOQ')
    assert outcome.lots == pytest.approx([sqrt(2 * 80 * 2080 / 3)])
    assert (
        "took the column 'SKU' for item, 'Cost' for unit_cost, 'Carrying cost' for holding_cost, "
        "'Annual demand' for demand_rate"
    ) in outcome.err


@pytest.mark.parametrize(
    ("holding", "cell"),
    [("holding_cost", "40%"), ("holding cost %", "40"), ("holding_cost (share of unit cost)", ".4"),
     ("holding_cost (% of cost pa)", "40%"), ("holding_rate", ".4"), ("Holding rate %", "40")],
)  # fmt: skip
def test_holding_as_a_share_of_the_unit_cost(plan, holding, cell):
    assert plan(one_item(holding, cells=f"50,10,{cell},100")).lots == pytest.approx([50])


@pytest.mark.parametrize(
    ("holding", "cell", "read"),
    [("holding_rate", "25", "2500%"), ("holding_rate %", ".25", "0.25%")],
)
def test_an_unlikely_share_is_spelt_out(plan, holding, cell, read):
    assert f": {read} per unit" in plan(one_item(holding, cells=f"50,10,{cell},100")).err


def test_a_cell_wins_over_p_and_a_cost_over_a_rate(plan):
    text = "item,order_cost,holding_cost,holding_rate\nA,50,4,90%\nB,50,,10%\nC,,,\n"
    terms = "-p model eoq -p unit_cost 10 -p demand_rate 100 -p order_cost 2 -p holding_cost 16"
    outcome = plan(text, *terms.split())
    assert outcome.lots == pytest.approx([50, 100, 5])
    assert "holding_rate has no effect on line 2" in outcome.err
    assert "-p order_cost filled line 4" in outcome.err


@pytest.mark.parametrize(
    ("label", "days"),
    [("annually", 365), ("pa", 365), ("p.a.", 365), ("last 12 months", 365), ("12m", 365),
     ("LTM", 365), ("pw", 7), ("units/wk", 7), ("pcm", 365 / 12), ("per 4 weeks", 28),
     ("past 90 days", 90), ("fortnightly", 14), ("half-yearly", 182.5), ("per quarter", 91.25),
     ("weekly average, last 12 months", 7), ("a year", 365), ("per hour", 1 / 24)],
)  # fmt: skip
def test_units_of_time_are_converted_or_refused(plan, label, days):
    text = one_item("holding_cost (daily)", f'"demand_rate ({label})"', f"50,10,4,{100 * days}")
    assert "must share one unit of time" in plan(text).refusal
    outcome = plan(text, "--per", "day")
    assert outcome.lots == pytest.approx([50])
    assert float(outcome.rows[0]["cycle_length"]) == pytest.approx(0.5)
    assert "not applied" not in outcome.err


def test_times_and_compounding_fractions_are_converted(plan):
    weekly = f"{HEADER}\n{COAT}\n{FRUIT}\nB,discrete_decay,250,1,0.5,11.5,,,{1 - 0.99**7}\n"
    daily = weekly.replace("_time", "_time (days)").replace("decay_rate", "decay_rate (per day)")
    daily = daily.replace(",3,", ",21,").replace("0.05", str(0.05 / 7))
    converted = plan(daily.replace(str(1 - 0.99**7), "1%"), "--per", "week")
    assert converted.costs == pytest.approx(plan(weekly).costs, rel=1e-10)
    assert "no unit of time is named for holding_cost, demand_rate" in converted.err


def test_a_value_of_p_may_have_its_own_unit(plan):
    terms = [*TERMS[:-1], "25% per year", "--per", "week"]
    outcome = plan(EXPORT, *terms)
    assert outcome.lots == LOTS
    assert float(outcome.rows[0]["cycle_length"]) == pytest.approx(sqrt(160 / 3 / 2080) * 365 / 7)


def test_a_row_of_units_moves_into_the_plans_headings(plan, shopworn):
    text = one_item(cells="50,10,4,700").replace("\n", "\n,,,,per day,per week\n", 1)
    assert plan(text, "--per", "day", "-o", "plan.csv").status == 0
    assert shopworn("plan", "plan.csv", "--per", "day").lots == pytest.approx([50])


@pytest.mark.parametrize(
    "label", ["per case", "k", "YTD", "pro Woche", "Q1", "x10", "old", "per 11", "biweekly", "€"]
)
def test_what_is_not_understood_is_quoted(plan, label):
    outcome = plan(one_item(demand=f"demand_rate ({label})"))
    assert outcome.lots == pytest.approx([50])
    assert f"'demand_rate ({label})' was not applied" in outcome.err


def test_a_chosen_heading_is_read_for_units_too(plan):
    text = one_item(demand="Cases sold")
    assert "'cases' in the column" in plan(text, "-c", "demand_rate", "cases sold").err


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        (one_item("holding_cost (% of price)"), "", "is a share of 'price'"),
        (one_item(demand="demand_rate (daily or weekly)"), "", "several units of time"),
        (one_item(demand="demand_rate (per working day)"), "--per week", "cannot tell how long"),
        (one_item(demand="demand_rate (year to date)"), "--per week", "cannot tell how long"),
        (one_item(demand="Demand (avg last 8 weeks)"), "--per week", "cannot tell"),
        (one_item(cells="$50,¥1500,$4,100"), "", "unit_cost: is in ¥, but order_cost is in $"),
        (one_item("holding_cost (EUR)", cells="50,10,$4,100"), "", "marked as both EUR and $"),
        (one_item(cells=",€10,4,100"), "-p order_cost $50", "is in $, but unit_cost is in €"),
        (CLEAN.replace("750", "150%"), "", "must be an amount, not a percentage"),
        (CLEAN, "-c unit_cost Price", "no column is headed 'Price'; the headings are 'item'"),
        (CLEAN, "-c unit_cst unit_cost", "did you mean unit_cost?"),
        (CLEAN, "-p order_cst 1", "did you mean order_cost?"),
        (CLEAN, "-p model eog", "-p model: unknown model 'eog'"),
        (CLEAN, "-p order_cost 1 -p order_cost 2", "given twice"),
        (CLEAN, "-p holding_cost 1 -p holding_rate 2", "not both"),
        *((CLEAN, f"-p order_cost {x}", "must be a number") for x in ("VALUE", "8k", "-$5", "(5)")),
        (CLEAN, "-p order_cost 1,200", "ambiguous"),
        (CLEAN, "-p order_cost 5%", "scaled units"),
        (CLEAN, "-p order_cost 5/week", "has none"),
        (CLEAN.replace("250", ""), "-p order_cost -5", "-p order_cost must be a finite number"),
        (CLEAN.replace("250", "n/a"), "-p order_cost 5", "got 'n/a'"),
        (CLEAN.replace("_decay", "_dekay").replace("timed_", "timd_"), "-p model eoq", "did you"),
    ],
    ids=lambda value: value[-20:],
)  # fmt: skip
def test_refusals(plan, text, options, cause):
    assert cause in plan(text, *options.split()).refusal


def test_signs_for_one_currency_agree(plan):
    outcome = plan(one_item("holding_cost (USD)", cells="US$50,$10,4 usd,100"))
    assert (outcome.lots, outcome.err) == (pytest.approx([50]), "")
    assert "different currencies" in plan(one_item(cells="$5,$1,4,1") + "B,eoq,€5,€1,4,1").err


def test_a_makers_model_is_the_users_own_column(plan):
    assert plan(CLEAN.replace("item", "Model")).costs == COSTS
    text = one_item().replace("eoq", "KT-200")
    assert "-p model" in plan(text).refusal
    assert plan(text, "-p", "model", "eoq").lots == pytest.approx([50])


def test_a_continuation_row_is_left_out_but_no_item_is(plan):
    text = f"{HEADER},Supplier\n{COAT},Mill A\n,,,,,,,,,Mill B\n{FRUIT},Farm\n"
    assert plan(text).costs == COSTS
    assert "left out line 3" in plan(text).err
    assert "line 3, column model" in plan(text.replace(",,,,,,,,,", "Hat,,,,,,,,,")).refusal


def test_subtotals_are_left_out_or_pointed_at(plan):
    text = EXPORT + ",Knitwear total,34,2600\nHats Total,,15,520\n"
    outcome = plan(text, *TERMS)
    assert "left out line 5: totals" in outcome.err
    assert "took line 6 for items; delete any that are totals" in outcome.err


def test_keep_going_marks_the_bad_rows_and_fails(plan, shopworn, tmp_path):
    text = CLEAN + "Hat,eoq,-1,x,1,1\nCap,eok,1,1,1,1\nBag,eoq,1,1,0,1\n"
    outcome = plan(text, "--keep-going", "-o", "plan.csv")
    assert outcome.status == 1
    assert "could not plan 3 of the 5 rows" in outcome.err
    rows = rows_of((tmp_path / "plan.csv").read_text())
    assert [float(row["cost"]) for row in rows[:2]] == COSTS
    assert not any(row[name] for row in rows[2:] for name in RESULTS)
    assert [row["plan_note"].count("not planned") for row in rows] == [0, 0, 2, 1, 1]
    assert plan(text, "--keep-going", "-o", "plan.xlsx").status == 1
    assert "3 bad rows" in shopworn("plan", "plan.xlsx").refusal
    assert plan(CLEAN, "--keep-going").costs == COSTS


PRICED = """\
item,model,price,sale_price,markdown_stock,markdown_time,mean_markdown_time
Stock,,15000,14000,5,n/a,
Timed,,15000,14000,,,
Random,,15000,14000,,,3
Kept,,15000,100,,1,
Loser,,11000,10000,,1,
Plain,eoq,15000,,,,
"""
PHONES = shlex.split(
    "-p model priced_markdown -p order_cost 10000 -p unit_cost 12000 -p holding_cost 500 "
    "-p demand_rate 20 -p sale_demand_rate 20 -p faded_demand_rate 8 -p markdown_time 1"
)


def test_priced_items(plan, shopworn):
    rows = plan(PRICED, *PHONES).rows
    # By direct sums over the number sold before the trigger
    profits = [42428.5714285714, 43111.0809649385, 41804.7409373110, 41617.5703787504]
    assert [float(row["profit"]) for row in rows[:4]] == pytest.approx(profits, rel=1e-10)
    decisions = [("35", "yes"), ("18", "yes"), ("23", "yes"), ("16", "no")]
    assert [(row["lot_size"], row["cut"]) for row in rows[:4]] == decisions
    assert ["makes no money" in row["plan_note"] for row in rows] == [0, 0, 0, 0, 1, 0]
    assert rows[5]["profit"] == rows[5]["cut"] == ""
    plan(PRICED, *PHONES, "-o", "plan.csv")
    assert shopworn("plan", "plan.csv", *PHONES).rows == rows


def test_bad_priced_items(plan):
    refusal = plan(PRICED.replace("n/a", "1").replace(",100,", ",15001,"), *PHONES[:-3]).refusal
    assert "line 2, column model: priced_markdown needs exactly one of" in refusal
    assert "line 3, column model: priced_markdown needs exactly one of" in refusal
    assert "line 5, column sale_price: must be at most price" in refusal
    fast = [word.replace("8", "3e7") for word in PHONES]
    assert "line 2, column faded_demand_rate: must be at most" in plan(PRICED, *fast).refusal


def test_columns_that_the_first_release_carried_along_still_are(plan):
    own = "Price ($),Price (€),sale_price,holding_rate,Demand,profit,note"
    outcome = plan(f"{HEADER},{own}\n{COAT},1,2,soon,x,7,8,a\n{FRUIT},,,,,,,\n")
    assert outcome.costs == COSTS
    assert outcome.out.startswith(f"{HEADER},{own},{','.join(RESULTS)}\n")


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
def test_plans_of_the_first_release(shopworn, suffix):
    """Made by that release from CLEAN, with a column Cost of the user's own."""
    outcome = shopworn("plan", ROOT / f"tests/data/plan-0.1.0.{suffix}")
    assert outcome.costs == COSTS
    assert list(outcome.rows[0]) == [*HEADER.split(","), "input_Cost", *RESULTS]
    assert "replaced the results of an earlier plan" in outcome.err


def test_a_column_added_to_a_plan_is_kept(plan):
    header, coat, _ = plan(CLEAN).out.splitlines()
    assert plan(f"{header},profit\n{coat},77\n").rows[0]["profit"] == "77"
