"""Items chosen so that a small bias shows. In a typical item it hides behind the other costs."""

from dataclasses import replace

import oracle
import pytest
from items import MARKDOWNS, STOCK, class_name

from shopworn import simulate


@pytest.mark.parametrize("model", MARKDOWNS, ids=class_name)
@pytest.mark.parametrize("objective", ["long_run", "per_cycle", "published"])
@pytest.mark.parametrize("lot", [30, 60, 90])
def test_the_best_lot_changes_at_the_order_cost_where_two_lots_tie(model, objective, lot):
    def step(order_cost):
        item = replace(model, order_cost=order_cost, unit_cost=0)
        here, after = (oracle.markdown_cost(item, n, objective) for n in (lot, lot + 1))
        return after - here

    tie = float(step(0) / (step(0) - step(1)))  # the step is linear in the order cost
    near = replace(model, order_cost=[tie * (1 - 1e-8), tie * (1 + 1e-8)], unit_cost=0)
    assert near.optimum(objective).lot_size.tolist() == [lot, lot + 1]


@pytest.mark.parametrize("cost", ["order_cost", "unit_cost", "markdown_holding_cost"])
def test_the_simulated_shop_charges_each_cost_in_full(cost):
    free = dict.fromkeys(("order_cost", "unit_cost", "holding_cost", "markdown_holding_cost"), 0)
    item = replace(STOCK, markdown_stock=200, **free | {cost: 1})
    estimate = simulate(item, 300, cycles=20_000, confidence=0.9999).long_run
    assert estimate.covers(item.cost(300))
    assert estimate.high - estimate.low < 0.004 * estimate.mean
