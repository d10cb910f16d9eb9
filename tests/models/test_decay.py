import math
from dataclasses import replace
from fractions import Fraction

import numpy as np
import oracle
import pytest
from hypothesis import given
from hypothesis import strategies as st
from items import CONTINUOUS, DISCRETE, class_name
from pytest import approx
from scipy import integrate, optimize

from shopworn import LinearRate, NoOptimumError, WeibullRate, papers
from shopworn._decay.replay import replay

RATES = [0, 1e-15, 1e-9, 1e-6, 1e-3, 0.05, 0.29, 0.31, 0.9, 0.999999]
magnitudes = st.floats(-3, 4).map(lambda power: 10**power)
items = st.fixed_dictionaries(
    dict.fromkeys(["order_cost", "unit_cost", "holding_cost", "demand_rate"], magnitudes)
    | {"decay_rate": st.sampled_from(RATES) | st.floats(0.001, 0.9)}
)

# Each rate with its integral, worked by hand.
VARYING = {
    "linear": (LinearRate(initial=0.01, slope=0.02), lambda t: 0.01 * t + 0.01 * t * t),
    "wearing out": (WeibullRate(scale=9, shape=3), lambda t: (t / 9) ** 3),
    "infinite at first": (WeibullRate(scale=20, shape=0.3), lambda t: (t / 20) ** 0.3),
    "shelf life": (lambda t: 0.4 if t > 3 else 0, lambda t: 0.4 * max(t - 3, 0)),
    "scalar only": (lambda t: 0.1 * math.sin(t) ** 2, lambda t: 0.05 * t - math.sin(2 * t) / 40),
}


def quadrature(function, start, end):
    kink = [3] if start < 3 < end else None
    return integrate.quad(function, start, end, points=kink, epsabs=0, epsrel=1e-12, limit=200)[0]


def stock_by_quadrature(decay, time, cycle):
    return 11.5 * quadrature(lambda sale: math.exp(decay(sale) - decay(time)), time, cycle)


@pytest.mark.parametrize("rate", RATES)
@pytest.mark.parametrize("cycle", [1, 2, 9, 1_000, 1_000_000])
def test_costs_against_high_precision(rate, cycle):
    for model, exact in (CONTINUOUS, oracle.continuous_cost), (DISCRETE, oracle.discrete_cost):
        for zero in "unit_cost", "holding_cost":
            item = replace(model, order_cost=0, decay_rate=rate, **{zero: 0})
            assert item.cost(cycle) == approx(float(exact(item, cycle)), rel=1e-11)


@given(items, st.sampled_from([1, 1e6]))
def test_continuous_optimum_is_lamberts(parameters, speed):
    item = replace(CONTINUOUS, **parameters | {"decay_rate": speed * parameters["decay_rate"]})
    best = item.optimum()
    assert best.cycle_length == approx(float(oracle.lambert_cycle(item)), rel=1e-12)
    assert best.cost == approx(float(oracle.continuous_cost(item, best.cycle_length)), rel=1e-12)
    assert best.cost <= item.cost(best.cycle_length * np.geomspace(1e-3, 1e3, 200)).min()


@given(items)
def test_discrete_optimum_is_global(parameters):
    item = replace(DISCRETE, **parameters)
    best = item.optimum()
    assert best.cost == approx(item.cost(np.arange(1, 3 * best.cycle_length + 50)).min(), rel=1e-13)
    assert best.lot_size == item.order_quantity(best.cycle_length)
    assert papers.phi_cycle(item) == best.cycle_length


@given(items)
def test_faster_decay_never_lengthens_the_cycle(parameters):
    for model in CONTINUOUS, DISCRETE:
        swept = replace(model, **parameters | {"decay_rate": np.linspace(0, 0.99, 200)})
        assert (np.diff(swept.optimum().cycle_length) <= 0).all()


@pytest.mark.parametrize("name", VARYING)
def test_varying_rate_against_quadrature(name):
    rate, decay = VARYING[name]
    item = replace(CONTINUOUS, decay_rate=rate)

    def cost(cycle):
        held = quadrature(lambda time: stock_by_quadrature(decay, time, cycle), 0, cycle)
        return (250 + stock_by_quadrature(decay, 0, cycle) + 0.5 * held) / cycle

    best = item.optimum()
    cycle = best.cycle_length
    assert best.cost == approx(cost(cycle), rel=1e-9)
    assert item.cost([1, 12]) == approx([cost(1), cost(12)], rel=1e-9)
    assert best.cost < min(cost(cycle * 0.9999), cost(cycle * 1.0001))
    assert best.lot_size == approx(stock_by_quadrature(decay, 0, cycle), rel=1e-9)
    assert item.stock(4, cycle) == approx(stock_by_quadrature(decay, 4, cycle), rel=1e-9)


@pytest.mark.parametrize("rate", [0, 1e-9, 0.05, 40])
def test_a_constant_function_is_a_constant_rate(rate):
    item = replace(CONTINUOUS, order_cost=[0, 1e-3, 250, 1e7], decay_rate=rate)
    best, expected = replace(item, decay_rate=lambda _: rate).optimum(), item.optimum()
    for field in "cycle_length", "lot_size", "cost":
        assert getattr(best, field) == approx(getattr(expected, field), rel=1e-9)


@pytest.mark.parametrize(
    "model",
    [CONTINUOUS, DISCRETE, *(replace(CONTINUOUS, decay_rate=r) for r, _ in VARYING.values())],
    ids=class_name,
)
def test_every_unit_is_sold_lost_or_in_stock(model):
    time = np.arange(9)
    stock, loss = model.stock(time, 8), model.loss(time, 8)
    assert stock + loss + 11.5 * time == approx(model.order_quantity(8), rel=1e-10)
    assert (stock[-1], loss[0]) == (0, 0)


@pytest.mark.parametrize(
    "model",
    [CONTINUOUS, DISCRETE, replace(CONTINUOUS, decay_rate=WeibullRate(scale=20, shape=0.2))],
    ids=class_name,
)
def test_a_replayed_shop_pays_the_formula(model):
    best = model.optimum()
    shop = replay(model, best.cycle_length, best.lot_size)
    assert shop.cost == approx(best.cost, rel=1e-7)
    assert shop.lost == approx(model.loss(best.cycle_length, best.cycle_length), rel=1e-7)
    assert shop.left_over == approx(0, abs=1e-7 * best.lot_size)
    assert replay(model, best.cycle_length, best.lot_size - 1).left_over < -0.4


def test_discrete_path_in_exact_fractions():
    stock = [Fraction(0)]
    for _ in range(8):
        stock.insert(0, (stock[0] + Fraction(23, 2)) / Fraction(19, 20))
    assert DISCRETE.stock(np.arange(9), 8) == approx([float(s) for s in stock], rel=1e-14)
    assert DISCRETE.average_stock(8) == approx(float(sum(stock) / 9), rel=1e-14)


def test_discrete_tie_goes_to_the_shorter_cycle():
    item = replace(DISCRETE, order_cost=0.6, holding_cost=0.1, demand_rate=1, decay_rate=0)
    assert item.cost(3) == approx(item.cost(4), rel=1e-15)
    assert item.optimum().cycle_length == 3


def test_free_ordering():
    best = replace(CONTINUOUS, order_cost=0).optimum()
    assert (best.cycle_length, best.lot_size, best.cost) == (0, 0, 11.5)
    assert replace(DISCRETE, order_cost=0).optimum().cycle_length == 1


@pytest.mark.parametrize(
    "model",
    [
        replace(CONTINUOUS, decay_rate=0),
        replace(CONTINUOUS, unit_cost=0),
        replace(CONTINUOUS, decay_rate=lambda t: 0.01 * math.exp(-t)),
        replace(CONTINUOUS, unit_cost=0, decay_rate=LinearRate(slope=1)),
        replace(DISCRETE, decay_rate=0),
        replace(DISCRETE, unit_cost=0),
    ],
    ids=class_name,
)
def test_no_optimum_when_keeping_stock_costs_nothing(model):
    with pytest.raises(NoOptimumError, match="no finite optimum.*holding_cost"):
        replace(model, holding_cost=0).optimum()


@pytest.mark.parametrize(
    "rate", [lambda t: 0.1 - t, lambda t: math.nan, lambda t: "x", lambda t: 1 / t]
)
def test_a_bad_decay_function_is_named(rate):
    with pytest.raises(ValueError, match="decay_rate"):
        replace(CONTINUOUS, decay_rate=rate).optimum()


@pytest.mark.parametrize(
    ("rate", "decay"),
    [
        (lambda t: 1 / (4 - t), lambda t: -math.log(1 - t / 4)),
        (lambda t: 0.1 - 0.01 * t, lambda t: 0.1 * t - 0.005 * t * t),
        (lambda t: 0.01 * math.exp(t), lambda t: 0.01 * math.expm1(t)),
        (lambda t: 1e4 * (t > 3), lambda t: 1e4 * max(t - 3, 0)),
    ],
    ids=["a pole", "negative later", "overflows later", "a cliff"],
)
def test_a_rate_need_only_behave_up_to_the_optimum(rate, decay):
    best = replace(CONTINUOUS, decay_rate=rate).optimum()
    cycle = best.cycle_length
    assert best.lot_size == approx(stock_by_quadrature(decay, 0, cycle), rel=1e-9)
    # At the optimum, prolonging the cycle costs as much as the average so far.
    kept = quadrature(lambda time: math.exp(-decay(time)), 0, cycle)
    assert best.cost == approx(11.5 * math.exp(decay(cycle)) * (1 + 0.5 * kept), rel=1e-7)


def test_a_rate_too_rough_to_integrate_is_refused(monkeypatch):
    monkeypatch.setattr("shopworn._decay.varying_rate._MOST_STEPS", 1_000)
    with pytest.raises(ValueError, match="decay_rate changes too fast"):
        replace(CONTINUOUS, decay_rate=lambda t: 1 + math.sin(1e9 * t)).optimum()


def test_first_order_condition_is_the_slope_of_the_cost():
    item = replace(CONTINUOUS, decay_rate=LinearRate(slope=0.01))
    slope = np.diff(item.cost([4.999, 5.001])).item() / 0.002
    assert papers.first_order_condition(item, 5) == approx(25 * slope, rel=1e-6)


def test_printed_condition_is_the_papers():
    def printed(cycle):
        y = 0.05 * cycle
        purchases = cycle * math.exp(y) - math.expm1(y) / 0.05
        return -250 + 11.5 * (purchases + 0.5 / 0.05**2 * (1 + y - math.exp(y)))

    assert papers.first_order_condition(CONTINUOUS, 9, printed=True) == approx(printed(9))
    assert papers.printed_cycle(CONTINUOUS) == approx(optimize.brentq(printed, 1, 1_000))
    busy = replace(CONTINUOUS, demand_rate=1e80)  # its condition overflows far out
    assert papers.printed_cycle(busy) == approx(papers.printed_cycle(CONTINUOUS), rel=1e-4)
    with pytest.raises(NoOptimumError, match="no root"):
        papers.printed_cycle(replace(CONTINUOUS, decay_rate=0))


def test_taylor_rules():
    printed = papers.taylor_cycle(CONTINUOUS, printed=True)
    assert (round(printed, 2), round(CONTINUOUS.cost(printed), 2)) == (20.85, 119.82)
    slow = replace(CONTINUOUS, unit_cost=1e6, decay_rate=1e-7)
    assert papers.taylor_cycle(slow) == approx(slow.optimum().cycle_length, rel=1e-6)
    assert papers.taylor_cycle(replace(CONTINUOUS, decay_rate=0), printed=True) == math.inf


def test_phi_is_the_scaled_first_difference():
    cycle, variable = np.arange(2, 30), replace(DISCRETE, order_cost=0, demand_rate=1)
    expected = cycle * (cycle - 1) * (variable.cost(cycle) - variable.cost(cycle - 1))
    assert papers.phi(DISCRETE, cycle) == approx(expected, rel=1e-11)


def test_printed_phi_is_the_papers():
    def psi(cycle):
        return 0.95**cycle + 0.05 * cycle - 1

    expected = psi(6) / (0.05 * 0.95**6) + 0.5 * 5 * psi(7) / (0.05**2 * 5 * 0.95**6)
    assert papers.phi(DISCRETE, 6, printed=True) == approx(expected, rel=1e-11)


@given(base=st.integers(1, 400), slope=st.floats(-9, -0.1), cycle=st.integers(1, 30))
def test_profit_maximising_q_against_brute_force(base, slope, cycle):
    line = {"base_demand": base, "demand_slope": slope}
    q = np.arange(5_000)
    profits = papers.profit(DISCRETE, cycle, q=q[base + slope * q > 0], **line)
    best = papers.profit_maximising_q(DISCRETE, cycle, **line)
    assert profits[best] == approx(profits.max(), rel=1e-12)


@pytest.mark.parametrize("slope", [0, 5])
def test_profit_is_unbounded_unless_demand_falls(slope):
    with pytest.raises(NoOptimumError, match="without bound"):
        papers.profit_maximising_q(DISCRETE, 1, base_demand=10, demand_slope=slope)


def test_self_consistent_q():
    q = papers.self_consistent_q(DISCRETE, 3, base_demand=10, demand_slope=0.2)
    assert replace(DISCRETE, demand_rate=10 + 0.2 * q).order_quantity(3) == approx(q)
    with pytest.raises(NoOptimumError, match="demand_slope"):
        papers.self_consistent_q(DISCRETE, 1, base_demand=10, demand_slope=5)
