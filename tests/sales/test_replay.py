"""The replay, against a shop that is walked sale by sale, and against the model itself."""

from dataclasses import replace

import numpy as np
import pytest

from shopworn import TimedMarkdown
from shopworn.sales import Replay

SHOP = TimedMarkdown(
    order_cost=40,
    unit_cost=3,
    holding_cost=0.5,
    markdown_holding_cost=2,
    markdown_time=2.3,
    demand_rate=4,
)
UNITS = [3, 0, 0, 7, 1, 0, 2]


def walked(lot):
    times = [
        7 * lap + day + (sale + 0.5) / units
        for lap in range(lot + 1)
        for day, units in enumerate(UNITS)
        for sale in range(units)
    ]
    money = time = 0
    for start in range(sum(UNITS)):
        waits = [sold - times[start] for sold in times[start + 1 : start + 1 + lot]]
        money += 40 + 3 * lot + sum(0.5 * min(w, 2.3) + 2 * max(w - 2.3, 0) for w in waits)
        time += waits[-1]
    return money / time


def test_costs_and_the_best_lot_are_those_of_a_walked_shop():
    lots, replay = np.arange(1, 45), Replay(SHOP, UNITS, "day")
    costs = [walked(lot) for lot in lots]
    assert replay.cost(lots) == pytest.approx(costs, rel=1e-12)
    assert replay.optimum().lot_size == lots[np.argmin(costs)]


def test_poisson_sales_cost_what_the_model_says():
    shop = replace(SHOP, demand_rate=1.4)
    replay = Replay(shop, np.random.default_rng(0).poisson(0.2, 200_000))
    assert replay.cost([2, 6, 20]) == pytest.approx(shop.cost([2, 6, 20]), rel=0.015)


def test_each_item_has_its_own_sales_and_stock_that_never_sells_is_marked_down():
    replay = Replay(replace(SHOP, demand_rate=[4, 9]), [UNITS, [0] * 7], "day")
    assert replay.cost([5, 6]) == pytest.approx([walked(5), 6 * 2])
    assert replay.optimum().lot_size[1] == 1


@pytest.mark.parametrize("units", [[], [1, -1], [1, np.nan], [[[1]]], [1e9]])
def test_impossible_sales_are_refused(units):
    with pytest.raises(ValueError, match="units"):
        Replay(SHOP, units)
