"""The stock model's choice between its two local minima, where they nearly tie."""

from fractions import Fraction

import pytest

from shopworn import StockMarkdown

SHOP = {"unit_cost": 0, "holding_cost": 500, "markdown_holding_cost": 750, "demand_rate": 20}


def cost(n, k, order_cost, objective):
    """In exact fractions, from the cost of each gap; the stock in a gap runs from n down to 1."""
    holding = sum(stock * (750 if stock <= k else 500) for stock in range(1, n + 1))
    orders_per_time = Fraction(20, n if objective == "long_run" else n - 1)
    return order_cost * orders_per_time + Fraction(holding, n)


def cheapest(lots, *item):
    return min(lots, key=lambda n: cost(n, *item))


@pytest.mark.parametrize("objective", ["long_run", "per_cycle"])
@pytest.mark.parametrize("k", [8, 20, 40])
def test_the_cheaper_minimum_wins_on_each_side_of_the_tie(k, objective):
    lots = range(2, 2 * k)
    # Bisect for the order cost, to a 1,024th, at which the best lot jumps from below k to above.
    low, high = Fraction(0), Fraction(2**15)
    while high - low > Fraction(1, 1024):
        middle = (low + high) / 2
        low, high = (middle, high) if cheapest(lots, k, middle, objective) < k else (low, middle)

    below, above = (cheapest(lots, k, order_cost, objective) for order_cost in (low, high))
    assert below < k < above
    assert cost(below, k, high, objective) / cost(above, k, high, objective) < 1 + 1e-6
    for order_cost, best in (low, below), (high, above):
        model = StockMarkdown(order_cost=float(order_cost), markdown_stock=k, **SHOP)
        assert model.optimum(objective).lot_size == best
