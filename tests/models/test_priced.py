"""The shop with prices, against direct sums, brute force and a simulated shop."""

from dataclasses import replace

import mpmath
import numpy as np
import oracle
import pytest
from pytest import approx

import shopworn
from shopworn import NoOptimumError, PricedMarkdown, simulate_profit

SHOP = {"order_cost": 10_000, "unit_cost": 12_000, "holding_cost": 500, "demand_rate": 20}
PRICES = {"price": 15_000, "sale_price": 14_000, "sale_demand_rate": 20, "faded_demand_rate": 8}
SETTINGS = {"markdown_stock": 5, "markdown_time": 1, "mean_markdown_time": 3}
every_trigger = pytest.mark.parametrize("trigger", SETTINGS)


def phones(trigger="markdown_time", **changes):
    return PricedMarkdown(**SHOP | PRICES | {trigger: SETTINGS[trigger]} | changes)


def random_items(trigger, size):
    generator = np.random.default_rng(1)

    def between(low, high):
        return np.exp(generator.uniform(np.log(low), np.log(high), size))

    cost, demand, price = between(1, 100), between(1, 30), between(0.9, 4)
    return PricedMarkdown(
        order_cost=between(1, 500),
        unit_cost=cost,
        holding_cost=cost * between(0.05, 1),
        demand_rate=demand,
        price=cost * price,
        sale_price=cost * price * between(0.5, 1),
        sale_demand_rate=demand * between(0.2, 15),
        faded_demand_rate=demand * between(0.02, 2),
        **{trigger: between(1, 80).round() if trigger == "markdown_stock" else between(0.05, 8)},
    )


@pytest.mark.parametrize(
    ("trigger", "with_cut", "without"),
    [
        ("markdown_stock", (35, 42428.5714285714), (44, 37548.5436893204)),
        ("markdown_time", (18, 43111.0809649385), (16, 41617.5703787504)),
        ("mean_markdown_time", (23, 41804.7409373110), (17, 35806.0859081963)),
    ],
)
def test_reference_values(trigger, with_cut, without):
    best, kept = phones(trigger).optimum(), phones(trigger).optimum(cut=False)
    assert (best.cut, best.profitable, kept.cut) == (True, True, False)
    assert (best.lot_size, best.profit) == approx(with_cut, rel=1e-13)
    assert (kept.lot_size, kept.profit) == approx(without, rel=1e-13)


@pytest.mark.parametrize("trigger", ["markdown_time", "mean_markdown_time"])
@pytest.mark.parametrize(
    ("lot", "mean"), [(1, 0.3), (2, 0), (40, 1e-7), (30, 400), (5_000, 4_900), (10**6, 3), (9, 1e8)]
)
def test_profit_holds_to_high_precision(trigger, lot, mean):
    model = phones(trigger, **{trigger: mean / 20}, holding_cost=500 / lot, sale_demand_rate=900)
    sums = oracle.poisson_sums if trigger == "markdown_time" else oracle.geometric_sums
    with mpmath.workdps(80):
        total, first, second = sums(lot, mpmath.mpf(mean))
        left = lot * total - first
        held = (lot * (lot + 1) * total - (2 * lot + 1) * first + second) / 2
        length = (lot - left) / 20 + left / 900
        takings = 15_000 * (lot - left) + 14_000 * left
        stock = (lot * (lot + 1) // 2 - held) / 20 + held / 900
        profit = (takings - 10_000 - 12_000 * lot - model.holding_cost * stock) / length
    assert model.profit(lot) == approx(float(profit), abs=1e-11 * float(takings / length))


@every_trigger
def test_the_optimum_is_global(trigger):
    items, lots = random_items(trigger, 400), np.arange(1, 1_501)[:, None]
    profits = np.array([items.profit(lots, cut) for cut in (False, True)])
    best = items.optimum()
    seen = best.lot_size < 1_500
    assert seen.mean() > 0.98
    assert (best.profit >= profits.max(axis=(0, 1)) - 1e-13 * items.price * items.demand_rate).all()
    chosen = profits[best.cut.astype(int), :, np.arange(400)]
    assert (chosen.argmax(axis=1) + 1 == best.lot_size)[seen].all()
    assert chosen.max(axis=1)[seen] == approx(best.profit[seen], rel=1e-12)
    # Some items have a second, higher peak, as the derivation allows for all but a random trigger.
    later_peak = (np.diff(profits, axis=1, append=-np.inf) < 0).argmax(axis=1) < profits.argmax(
        axis=1
    )
    assert later_peak[:, seen].any() == (trigger != "mean_markdown_time")
    assert 0 < best.cut.mean() < 1 and 0 < best.profitable.mean() < 1


@every_trigger
def test_break_even_points_divide_cutting_from_keeping(trigger):
    items = random_items(trigger, 300)
    to_beat = np.maximum(items.optimum(cut=False).profit, 0)
    scale = items.price * items.demand_rate
    price, demand = items.break_even_price(), items.break_even_demand()
    usable = (price > 0) & (price < items.price)
    even = replace(items, sale_price=np.where(usable, price, 0)).optimum(cut=True).profit
    assert usable.sum() > 50 and (np.abs(even - to_beat) < 1e-10 * scale)[usable].all()
    usable = np.isfinite(demand)
    even = replace(items, sale_demand_rate=np.where(usable, demand, 1e6)).optimum(cut=True).profit
    assert usable.sum() > 50 and (np.abs(even - to_beat) < 1e-10 * scale)[usable].all()
    assert (even <= to_beat + 1e-10 * scale)[~usable].all()
    best = items.optimum()
    pays = best.cut & best.profitable
    assert (pays == (items.sale_price > price)).all()
    assert (pays == (items.sale_demand_rate > demand)).all()


@every_trigger
@pytest.mark.parametrize(("lot", "cut"), [(1, True), (4, False), (30, True), (30, False)])
def test_a_simulated_shop_agrees(trigger, lot, cut):
    model = phones(trigger, sale_demand_rate=35)
    assert simulate_profit(model, lot, cut, cycles=40_000, confidence=0.999).covers(
        model.profit(lot, cut)
    )


def test_the_simulation_tells_the_two_shops_apart():
    assert not simulate_profit(phones(), 18, cycles=20_000).covers(phones().profit(18, cut=False))


def test_with_unchanged_demand_a_stock_markdown_is_a_higher_holding_cost():
    papers = shopworn.StockMarkdown(
        **SHOP, markdown_stock=5, markdown_holding_cost=500 + 2 * 1_000 * 20 / 6
    )
    lots = np.arange(5, 80)
    assert phones("markdown_stock").profit(lots) == approx(15_000 * 20 - papers.cost(lots))


@every_trigger
def test_an_item_that_always_loses_is_reported(trigger):
    model = phones(trigger, unit_cost=14_900)
    best = model.optimum()
    assert not best.profitable
    assert best.profit == approx(
        max(model.profit(np.arange(1, 500), c).max() for c in (True, False))
    )


@every_trigger
def test_ties_go_to_the_full_price_and_the_smaller_lot(trigger):
    # A plain EOQ item, whose lots of 20 and 21 cost the same.
    same = {"sale_price": 15_000, "faded_demand_rate": 20, "order_cost": 5_250}
    best = phones(trigger, **same).optimum()
    assert (best.lot_size, best.cut) == (20, False)
    assert phones(trigger, **same | {"order_cost": 5_250.001}).optimum().lot_size == 21


def test_a_trigger_that_is_never_reached():
    never = phones("markdown_stock", markdown_stock=0)
    assert (never.optimum().lot_size, never.optimum().cut) == (28, False)
    assert np.isnan([never.break_even_price(), never.break_even_demand()]).all()
    # Were it reached, a cut would still save the time of the last unit.
    late = phones(markdown_time=1e8)
    saved = (1 / 8 - 1 / 20) * (late.optimum().profit + 500)
    assert late.break_even_price() == approx(15_000 - saved, rel=1e-7)


@every_trigger
def test_free_holding(trigger):
    with pytest.raises(NoOptimumError, match="holding_cost = 0") as caught:
        phones(trigger, holding_cost=[500, 0], sale_price=15_000).optimum()
    assert caught.value.items.tolist() == [False, True]


@pytest.mark.parametrize("trigger", ["markdown_time", "mean_markdown_time"])
def test_fading_alone_can_limit_the_lot(trigger):
    model = phones(trigger, holding_cost=0)
    assert model.optimum().lot_size == 1 + model.profit(np.arange(1, 2_000)).argmax()


def test_numbers_broadcast():
    grid = phones(sale_price=[[13_000], [14_000]], markdown_time=[0.5, 1, 2])
    assert grid.optimum().lot_size.shape == grid.break_even_price().shape == (2, 3)
    assert grid.optimum().profit[1, 1] == phones().optimum().profit
    assert phones(price=np.empty(0)).optimum().lot_size.size == 0


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"markdown_stock": 5}, "exactly one.*got markdown_stock and markdown_time"),
        ({"markdown_time": None}, "exactly one.*got none"),
        ({"sale_price": [1, 16_000]}, "sale_price must be at most price.*16000 at index 1"),
        ({"faded_demand_rate": 0}, "faded_demand_rate must be a finite number above 0"),
        ({"sale_demand_rate": 3e7}, "sale_demand_rate must be at most 1,000,000 times"),
        ({"price": None}, "price must be"),
    ],
)
def test_bad_parameters_are_named(changes, cause):
    with pytest.raises(ValueError, match=cause):
        phones(**changes)
