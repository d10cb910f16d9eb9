"""The chapter on sales logs, and its plots, on logs other than its own."""

import json
from datetime import date, timedelta

import numpy as np
import pytest
from items import ROOT
from logs import csv_of
from matplotlib.figure import Figure
from notebook_runs import load, run_cells, run_notebook

from shopworn import plots, sales
from shopworn._report import output
from shopworn._report.findings import forecast as findings

DAYS = [date(2024, 3, 4) + timedelta(day) for day in range(112)]
ODD = "$\\frac{$ <b>|*x*"


@pytest.fixture
def report(tmp_path, monkeypatch):
    """Rendering the pictures takes most of a run, and is tested with the stored ones."""
    monkeypatch.setattr(output, "png", lambda figure: b"")

    def run(rows, header="date,item,quantity", **parameters):
        log = tmp_path / "sales.csv"
        log.write_text(csv_of(header, rows))
        return run_notebook("sales_log", tmp_path / "out", log=str(log), **parameters)

    return run


@pytest.mark.parametrize("quantity", [1, -1])
def test_a_log_of_one_line_says_what_it_cannot_do(report, quantity):
    text = report([(DAYS[0], "Tea", quantity)]).text
    for words in "No item can be tested", "cannot be tried", "no elasticity", "nothing to replay":
        assert words in text
    assert "made up" not in text and "Orders cannot be replayed" in text


def test_clockwork_sales_cost_what_the_classic_formula_says_and_names_stay_text(report):
    rows = [(day, ODD, 2) for day in DAYS]
    run = report(rows, "when,what,n", date_column="when", item_column="what", quantity_column="n")
    ours = run.result["replay"]["our lot"]
    # A lot of 24 is gone in 12 days, before any markdown.
    assert ours["median_lot"] == 24
    assert ours["realised"] == pytest.approx(10_000 * 14 / 24 + 500 * 25 / 2)
    assert run.result["ranges"]["all"]["held"] == 1
    assert not [mark for mark in ("<b>", "$\\frac", "*x*") if mark in run.text]


def test_sales_in_millions_are_reported_but_not_replayed(report):
    run = report([(day, "Flour (g)", 300_000) for day in DAYS])
    assert run.result["ranges"]["all"]["held"] == 1
    assert "nothing to replay" in run.text


def test_the_verdict_can_go_to_the_paper(report):
    run = report([(day, "Tea", 2 if day < DAYS[85] else 10) for day in DAYS])
    assert "less than ours. They were the cheaper for 1 item" in run.text
    assert "sold 400.0% more than forecast. The paper's lots are the larger" in run.text


@pytest.mark.parametrize(
    ("name", "value"), [("later_share", 1), ("item", "Coffee"), ("replay_items", 0)]
)
def test_bad_parameters_are_named(report, name, value):
    with pytest.raises(ValueError, match=name):
        report([(DAYS[0], "Tea", 1)], **{name: value})


def test_the_open_cells_run_alone():
    cells = [cell for cell in load("sales_log").cells if cell.cell_type == "code"]
    defaults, *rest = (cell.source for cell in cells if "hide-input" not in cell.metadata.tags)
    # The whole replay of orders takes most of a run, and is tested with the stored outputs.
    variables, _ = run_cells([defaults, "replay_items, replay_periods = 1, 7", *rest])
    stored = json.loads((ROOT / "figures/sales_log/result.json").read_text())
    assert variables["trials"].held.mean() == pytest.approx(stored["ranges"]["all"]["held"])


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(("item", "title"), [(ODD, ODD), ("抹茶", "One item")])
def test_a_plot_shows_whole_weeks_under_a_title_that_can_be_drawn(item, title):
    log = sales.read({"date": DAYS[:17], "item": [item] * 17, "quantity": range(1, 18)})
    ax = Figure().subplots()
    assert plots.weekly_sales(log, item, ax=ax) is ax
    ax.figure.draw_without_rendering()
    assert list(ax.lines[0].get_ydata()[:2]) == [sum(range(4, 11)), sum(range(11, 18))]
    assert title in (ax.get_title("left"), ax.get_title())


def test_the_plain_variance_stands_beside_the_dispersion(report):
    run = report([(day, "Tea", 1 + week // 7) for week, day in enumerate(DAYS)])
    # The weeks sell 7, 14, … 112, so their variance is 49 × 16 × 17 / 12 and their mean 59.5.
    assert "all weeks is 18.7 times their mean. The dispersion is 1.0" in run.text


def test_the_verdict_on_orders_can_go_to_a_rival(report):
    run = report(
        [(day, "Tea", 20) for day in DAYS], shelf_life=1, cost_share="20%", later_share=0.4
    )
    # A standing order of 20 serves these sales exactly, but shopworn allows for chance.
    fixed, ours = (run.result["orders"][policy] for policy in ("fixed", "shopworn"))
    assert (fixed["profit"], fixed["wasted"], fixed["lost"]) == (pytest.approx(44 * 16), 0, 0)
    assert fixed["gain"] == pytest.approx(-0.2 * ours["wasted"]) and ours["wasted"] > 0
    assert "less than the best of its rivals, the fixed level" in run.text


def test_the_comparison_can_go_to_a_simple_rule():
    errors = {"the forecast": 0.3, "the plain mean": 0.2, "last year's sales": 0.4}
    assert "the plain mean would have done better" in findings.comparison(errors, 9)


def test_the_patterns_are_drawn_under_their_months_and_weekdays():
    days = np.arange("2023-03-08", "2025-08-14", dtype="datetime64[D]")
    december = np.array([day.month == 12 for day in days.tolist()])
    saturday = np.array([day.weekday() == 5 for day in days.tolist()])
    units = 10 * (1 + 3 * december) * (1 + saturday)
    log = sales.read({"date": days, "item": ["Tea"] * days.size, "quantity": units})
    demand, (year, week, ahead) = sales.estimate(log), Figure().subplots(3)
    indices = plots.year_pattern(demand, "Tea", ax=year).lines[1].get_ydata()
    assert indices[350] > 3 * indices[:320][10:].max()
    assert plots.week_pattern(demand, "Tea", ax=week).lines[1].get_ydata().argmax() == 5
    drawn = plots.forecast(log, demand, "Tea", ax=ahead).patches[1].get_data().values
    assert drawn == pytest.approx(demand.ahead(26).demand[0])
    assert "peaks in December" in findings.patterns(demand, "Tea")
    assert "A Saturday brings 25%" in findings.patterns(demand, "Tea")
