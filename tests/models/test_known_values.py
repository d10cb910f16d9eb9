"""The papers' printed figures, a textbook example, and values computed at 40 digits."""

import json
from dataclasses import replace

import pytest
from items import DISCRETE, MARKDOWNS, OBJECTIVES, RANDOM, ROOT, STOCK, TIMED, class_name
from pytest import approx

from shopworn import ContinuousDecay, DiscreteDecay, papers
from shopworn._registry import MODELS

REFERENCES = json.loads((ROOT / "tests/data/reference-values.json").read_text())
TEXTBOOK = {"order_cost": 8, "unit_cost": 0, "holding_cost": 0.225, "demand_rate": 1300}


@pytest.mark.parametrize("objective", OBJECTIVES)
@pytest.mark.parametrize(
    "case", [c for c in REFERENCES if "optima" in c], ids=lambda c: f"{c['model']}: {c['note']}"
)
def test_markdown_reference_values(case, objective):
    model, expected = MODELS[case["model"]](**case["parameters"]), case["optima"][objective]
    best = model.optimum(objective)
    assert best.lot_size == expected["lot_size"]
    assert best.cost == approx(expected["cost"], rel=1e-12)
    assert model.cost(2, objective) == approx(expected["cost_at_2"], rel=1e-12)


@pytest.mark.parametrize(
    "case", [c for c in REFERENCES if "optimum" in c], ids=lambda c: c["model"]
)
def test_decay_reference_values(case):
    best = MODELS[case["model"]](**case["parameters"]).optimum()
    assert best.cycle_length == approx(case["optimum"]["cycle_length"], rel=1e-10)
    assert best.cost == approx(case["optimum"]["cost"], rel=1e-12)


def test_stock_paper_prints_these_steps():
    root = papers.viete_root(STOCK)
    printed = {"p": -1416, "q": -1385, "s1": 21.7256, "s2": 0.0460287, "d1": 1.46716}
    printed |= {"m1": 0.0675316, "m2": 0.501071, "n0": 38.1096, "lot_size": 39}
    assert {name: float(f"{getattr(root, name):.6g}") for name in printed} == printed
    assert round(STOCK.cost(39, "published")) == 219_307


def test_timed_paper_prints_this_optimum():
    steps = papers.scan(TIMED)
    assert (steps.lot_size, round(steps.cost, 1)) == (43, 261_251.1)


def test_random_papers_example_does_not_follow_from_its_formula():
    assert papers.scan(RANDOM).lot_size == 37  # printed: 32
    assert RANDOM.cost(32, "published") == approx(256_877.12, abs=0.005)  # printed: 261,002.1


def test_textbook_eoq():
    best = ContinuousDecay(**TEXTBOOK, decay_rate=0).optimum()
    assert (round(best.lot_size, 4), round(best.cost, 4)) == (304.0468, 68.4105)


@pytest.mark.parametrize("model", MARKDOWNS, ids=class_name)
def test_textbook_eoq_in_whole_units(model):
    best = replace(model, **TEXTBOOK, markdown_holding_cost=0.225).optimum()
    assert best.lot_size == 304
    # Whole units average (n + 1)/2 in stock, half a unit more than a fluid.
    assert best.cost - 0.225 / 2 == approx(68.4105, abs=5e-5)


def test_textbook_eoq_in_short_periods():
    periods = 1e6
    per_period = TEXTBOOK | {"holding_cost": 0.225 / periods, "demand_rate": 1300 / periods}
    best = DiscreteDecay(**per_period, decay_rate=0).optimum()
    assert best.lot_size == approx(304.0468, abs=1300 / periods)
    assert best.cost * periods == approx(68.4105, abs=5e-5)


def test_discrete_papers_table():
    item = replace(DISCRETE, order_cost=300, unit_cost=5, holding_cost=50)
    table = papers.cycle_table(item, q=10, decay_rates=[0.02, 0.06], base_demand=10, demand_slope=5)
    assert table.tolist() == [[1, 1]]  # printed: −1.2 and −4.5
