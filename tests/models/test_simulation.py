import tracemalloc
from dataclasses import replace

import pytest
from items import CONTINUOUS, MARKDOWNS, RANDOM, STOCK, TIMED, class_name

from shopworn import simulate
from shopworn._markdown.models import Markdown

HOLDING_ONLY = {"order_cost": 0, "unit_cost": 0, "markdown_holding_cost": 5_000}


@pytest.mark.parametrize("model", MARKDOWNS, ids=class_name)
@pytest.mark.parametrize("lot", [2, 3, 4, 43, 300])
@pytest.mark.parametrize("changes", [{}, HOLDING_ONLY | {"demand_rate": 0.6}])
def test_simulation_agrees_with_the_formulas(model, lot, changes):
    item = replace(model, **changes)
    shop = simulate(item, lot, cycles=60_000, seed=lot, confidence=0.9999)
    for objective in "per_cycle", "long_run":
        estimate = getattr(shop, objective)
        assert estimate.covers(item.cost(lot, objective))
        assert estimate.high - estimate.low < 0.1 * estimate.mean


@pytest.mark.parametrize(("model", "lot"), [(TIMED, 43), (RANDOM, 37), (STOCK, 4)], ids=class_name)
def test_simulation_rejects_the_published_formula(model, lot):
    item = replace(model, **HOLDING_ONLY)
    assert not simulate(item, lot).per_cycle.covers(item.cost(lot, "published"))


@pytest.mark.parametrize("lot", [2, 3, 10])
@pytest.mark.parametrize("objective", ["per_cycle", "long_run"])
def test_intervals_cover_as_often_as_they_claim(lot, objective):
    shops = (simulate(TIMED, lot, cycles=500, seed=seed, confidence=0.9) for seed in range(600))
    estimates = [getattr(shop, objective) for shop in shops]
    truth = TIMED.cost(lot, objective)
    # Each side should miss 30 times in 600, with a standard deviation of 5.3.
    assert 12 <= sum(estimate.high < truth for estimate in estimates) <= 48
    assert 12 <= sum(estimate.low > truth for estimate in estimates) <= 48


def test_a_lot_of_one_has_no_per_cycle_mean():
    shop = simulate(TIMED, 1)
    assert shop.per_cycle is None
    assert shop.long_run.covers(TIMED.cost(1))


def test_the_seed_fixes_the_result():
    first, again, other = (simulate(RANDOM, 9, cycles=100, seed=seed) for seed in (1, 1, 2))
    assert first == again != other


@pytest.mark.parametrize(("lot", "cycles"), [(1_000_000, 12), (5, 2_000_000)])
def test_memory_is_bounded(lot, cycles):
    item = replace(STOCK, markdown_stock=lot // 2, **HOLDING_ONLY)
    tracemalloc.start()
    shop = simulate(item, lot, cycles=cycles, confidence=0.9999)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 4e6
    assert shop.long_run.covers(item.cost(lot))


def test_simulation_uses_no_cost_formula(monkeypatch):
    expected = simulate(TIMED, 9, cycles=100)
    for formula in "cost", "optimum", "_terms", "_overhead":
        monkeypatch.delattr(Markdown, formula)
    assert simulate(TIMED, 9, cycles=100) == expected


@pytest.mark.parametrize(
    ("name", "value"),
    [("lot_size", 0), ("lot_size", 2.5), ("cycles", 1), ("confidence", 1), ("seed", -1)],
)
def test_bad_arguments_are_named(name, value):
    with pytest.raises(ValueError, match=name):
        simulate(TIMED, **{"lot_size": 5, name: value})


def test_only_one_markdown_item_is_simulated():
    with pytest.raises(ValueError, match="model must be a StockMarkdown, TimedMarkdown or"):
        simulate(CONTINUOUS, 5)
    with pytest.raises(ValueError, match="demand_rate has shape"):
        simulate(replace(TIMED, demand_rate=[1, 2]), 5)
