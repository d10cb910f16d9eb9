import math
from dataclasses import replace

import numpy as np
import pytest
from items import CONTINUOUS
from pytest import approx

from shopworn import NoOptimumError, RandomPriceDecay, WeibullRate, papers

FRUIT = RandomPriceDecay(
    order_cost=250,
    unit_cost=1,
    holding_cost=0.5,
    decay_rate=0.05,
    prices=[7, 10],
    probabilities=[0.5, 0.5],
    demand_curve=lambda price: 20 - price,
)
WEIBULL = WeibullRate(scale=12, shape=2)


def cost_per_sale(cycle):
    y = 0.05 * cycle
    return np.expm1(y) / y + 0.5 * (np.expm1(y) - y) / (0.05 * y)


def test_expected_cost_is_the_mean_over_states():
    item = replace(FRUIT, prices=[4, 7, 25], probabilities=[0.2, 0.5, 0.3])
    assert item.demand_rates == (16, 13, 0)
    states = replace(CONTINUOUS, demand_rate=[16, 13])
    assert item.expected().cost(5) == approx(states.cost(5) @ [0.2, 0.5] + 0.3 * 250 / 5)
    assert item.profit(5) == approx(0.2 * 64 + 0.5 * 91 - item.expected().cost(5))
    assert item.stock(2, 5) == approx([*states.stock(2, 5), 0])
    assert item.loss([1, 2], 5)[:, 1] == approx([*states.loss(2, 5), 0])


@pytest.mark.parametrize(
    ("curve", "textbook"),
    [
        (lambda p: 20 - p, lambda cost: (20 + cost) / 2),
        (lambda p: 90 * math.exp(-p / 4), lambda cost: cost + 4),
        (lambda p: 500 * p**-2.5, lambda cost: cost * 2.5 / 1.5),
    ],
)
def test_price_policy_is_the_monopoly_price(curve, textbook):
    policy = replace(FRUIT, demand_curve=curve).optimal_prices(6)
    price = textbook(cost_per_sale(6))
    assert policy.prices == approx((price, price), rel=1e-7)
    assert policy.profit == approx((price - cost_per_sale(6)) * curve(price) - 250 / 6)


def test_price_varies_with_the_state_only_if_the_curve_does():
    policy = replace(FRUIT, demand_curve=[lambda p: 20 - p, lambda p: 30 - p]).optimal_prices(6)
    assert policy.prices[1] - policy.prices[0] == approx(5)


def test_price_policy_takes_the_higher_of_two_peaks():
    def two_markets(price):
        return max(80 - 10 * price, 0) + max(5 - price / 20, 0)

    price = replace(FRUIT, demand_curve=two_markets).optimal_prices(6).prices[0]
    assert price == approx((100 + cost_per_sale(6)) / 2)


@pytest.mark.parametrize("order_cost", [0.01, 250, 600])
def test_joint_optimum_against_a_grid(order_cost):
    cycles = np.geomspace(0.01, 30, 200_001)
    profits = (20 - cost_per_sale(cycles)) ** 2 / 4 - order_cost / cycles
    best = replace(FRUIT, order_cost=order_cost).joint_optimum()
    assert best.cycle_length == approx(cycles[profits.argmax()], rel=1e-4)
    assert best.profit == approx(profits.max(), rel=1e-8)


def test_joint_optimum_meets_both_conditions_under_varying_decay():
    item = replace(FRUIT, decay_rate=WEIBULL)
    best = item.joint_optimum()
    at_those_prices = replace(item, prices=best.prices)
    assert at_those_prices.optimum().cycle_length == approx(best.cycle_length, rel=1e-5)
    assert at_those_prices.profit(best.cycle_length) == approx(best.profit)


def test_joint_optimum_with_free_ordering():
    best = replace(FRUIT, order_cost=0).joint_optimum()
    assert (best.cycle_length, best.prices[0], best.profit) == approx((0, 10.5, 9.5**2))


@pytest.mark.parametrize("changes", [{"order_cost": 1e5}, {"unit_cost": 25}])
def test_an_item_that_cannot_pay_says_so(changes):
    with pytest.raises(NoOptimumError, match="no price and cycle make a profit"):
        replace(FRUIT, **changes).joint_optimum()


@pytest.mark.parametrize("curve", [lambda p: 5, lambda p: p**-0.5, lambda p: 9 / p])
def test_inelastic_demand_has_no_best_price(curve):
    with pytest.raises(NoOptimumError, match="demand_curve"):
        replace(FRUIT, demand_curve=curve).optimal_prices(6)


@pytest.mark.parametrize(("rate", "printed"), [(0.05, False), (0.05, True), (WEIBULL, False)])
def test_cycle_sensitivity_is_the_derivative(rate, printed):
    item = replace(FRUIT, decay_rate=rate)

    def cycle(theta):
        mean = replace(item, probabilities=[theta, 1 - theta]).expected()
        return papers.taylor_cycle(mean, printed=True) if printed else mean.optimum().cycle_length

    slope = (cycle(0.501) - cycle(0.499)) / 0.002
    assert slope < 0
    assert papers.cycle_sensitivity(item, printed=printed) == approx(slope, rel=1e-5)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("prices", [7, -1]),
        ("prices", 7),
        ("prices", [20, 30]),
        ("probabilities", [0.5, 0.6]),
        ("probabilities", [1]),
        ("demand_curve", 3),
        ("demand_curve", [abs]),
        ("demand_curve", lambda p: math.nan),
        ("order_cost", [1, 2]),
    ],
)
def test_bad_values_are_named(name, value):
    with pytest.raises(ValueError, match=name):
        replace(FRUIT, **{name: value})
