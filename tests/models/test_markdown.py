from dataclasses import replace
from math import sqrt

import numpy as np
import oracle
import pytest
from hypothesis import given
from hypothesis import strategies as st
from items import MARKDOWNS, OBJECTIVES, RANDOM, STOCK, TIMED, TRIGGER, class_name
from pytest import approx

from shopworn import NoOptimumError, papers
from shopworn._markdown.objectives import objective_named
from shopworn._numerics.search import LARGEST_WHOLE, first_reaching

every_model = pytest.mark.parametrize("model", MARKDOWNS, ids=class_name)
time_models = pytest.mark.parametrize("model", [TIMED, RANDOM], ids=class_name)
every_objective = pytest.mark.parametrize("objective", OBJECTIVES)


def log_uniform(low, high):
    return st.floats(np.log(low), np.log(high)).map(np.exp)


def with_trigger(model, value, **changes):
    return replace(model, **{TRIGGER[type(model)]: value}, **changes)


def share_alone(model, lam):
    """An item whose whole cost is the markdown term, so that nothing hides an error in it."""
    zero = {"order_cost": 0, "unit_cost": 0, "holding_cost": 0}
    return with_trigger(model, lam, **zero, markdown_holding_cost=1, demand_rate=1)


@time_models
@every_objective
@pytest.mark.parametrize("n", [1, 2, 3, 7, 40, 41, 421, 10_000, 1_000_000])
def test_markdown_term_against_high_precision(model, objective, n):
    n = max(n, objective_named(objective).least_lot)
    # Either side of each point at which the kernels change method.
    scores = (
        (-9.5, -4.6, 2.99, 3.01, 12.1) if n > 1e4 else (-9.5, -5, -1, 0, 2.99, 3.01, 11.9, 12.1)
    )
    near = [((z + sqrt(z * z + 4 * n)) / 2) ** 2 for z in scores]
    for lam in [0, 1e-13, 1e-11, 1e-3, 0.99, 1.01, 60, 6_000, 1e8, *near]:
        item = share_alone(model, lam)
        expected = float(oracle.markdown_cost(item, n, objective))
        assert item.cost(n, objective) == approx(expected, rel=1e-9, abs=1e-300), lam


@every_model
@every_objective
@given(
    fixed=st.tuples(log_uniform(1e-2, 1e4), log_uniform(1e-2, 1e3)),
    holding=log_uniform(0.1, 30),
    ratio=log_uniform(1, 300),
    demand=log_uniform(0.1, 300),
    trigger=log_uniform(1e-2, 500),
)
def test_optimum_is_global(model, objective, fixed, holding, ratio, demand, trigger):
    item = with_trigger(
        model,
        round(trigger) if model is STOCK else trigger / demand,
        order_cost=fixed[0],
        unit_cost=fixed[1],
        holding_cost=holding,
        markdown_holding_cost=holding * ratio,
        demand_rate=demand,
    )
    best = item.optimum(objective)
    costs = item.cost(np.arange(objective_named(objective).least_lot, 20_000), objective)
    assert costs.argmin() < len(costs) - 1
    assert best.cost == approx(costs.min(), rel=1e-13)
    assert best.cost == approx(
        float(oracle.markdown_cost(item, best.lot_size, objective)), rel=1e-9
    )


@every_model
@every_objective
@pytest.mark.parametrize("trigger", [0, 5e3, 2e5, 1e8])
def test_large_lots_are_exact_when_purchases_swamp_the_difference(model, objective, trigger):
    item = with_trigger(model, trigger, order_cost=1e13, unit_cost=1e12, demand_rate=1)
    n = item.optimum(objective).lot_size
    before, at, after = (oracle.markdown_cost(item, n + i, objective) for i in (-1, 0, 1))
    assert before > at <= after


@time_models
def test_published_cost_turns_once(model):
    """The derivations prove this of the formula; the search needs it of the kernel too."""
    n = np.unique(np.geomspace(2, 1e6, 1_500).round())
    for lam in np.geomspace(1e-3, 1e8, 111):
        with np.errstate(all="ignore"):
            rise = objective_named("published").marked_rise(model._law, n, np.full_like(n, lam))
        # The rise is n² times a difference of stocks, so that is the scale of its rounding.
        rounding = 8 * np.finfo(float).eps * n[1:] ** 2
        assert (np.diff(rise) >= -rounding).all(), lam


def test_stock_model_with_two_local_minima():
    item = replace(STOCK, markdown_stock=25, markdown_holding_cost=[1_000, 3_000])
    costs = item.cost(np.arange(1, 200)[:, None])
    dips = (costs[1:-1] < costs[:-2]) & (costs[1:-1] < costs[2:])
    assert dips.sum(axis=0).tolist() == [2, 2]
    assert item.optimum().lot_size.tolist() == (costs.argmin(axis=0) + 1).tolist()


@every_model
@every_objective
@pytest.mark.parametrize("scale", [1, 0.1, 1 / 3, 7e-5])
def test_ties_go_to_the_smaller_lot(model, objective, scale):
    # 55 = 10·11/2, so ten and eleven (over n − 1: eleven and twelve) cost the same.
    costs = {"order_cost": 55 * scale, "holding_cost": scale, "markdown_holding_cost": scale}
    item = replace(model, **costs, unit_cost=0, demand_rate=1)
    assert item.optimum(objective).lot_size == (10 if objective == "long_run" else 11)


@every_objective
def test_an_immediate_markdown_is_no_markdown_at_the_higher_rate(objective):
    expected = replace(TIMED, holding_cost=750).optimum(objective)
    items = [with_trigger(TIMED, 0), with_trigger(RANDOM, 0)]
    if objective != "published":
        items.append(with_trigger(STOCK, 1e15, order_cost=10_000, unit_cost=12_000))
    for item in items:
        best = item.optimum(objective)
        assert (best.lot_size, best.cost) == (expected.lot_size, approx(expected.cost, rel=1e-14))


def test_no_marked_down_stock_is_no_markdown():
    assert with_trigger(STOCK, 0).optimum() == replace(STOCK, markdown_holding_cost=500).optimum()


@every_model
def test_free_ordering_buys_one_at_a_time(model):
    assert replace(model, order_cost=0).optimum().lot_size == 1
    assert replace(model, order_cost=0, unit_cost=0).optimum("per_cycle").lot_size == 2


@time_models
@every_objective
def test_free_holding_until_the_markdown_has_an_optimum(model, objective):
    item, lots = replace(model, holding_cost=0), np.arange(2, 1_000)
    assert item.optimum(objective).lot_size == lots[item.cost(lots, objective).argmin()]


@every_model
@every_objective
def test_free_holding_has_no_optimum(model, objective):
    item = replace(model, holding_cost=[1, 0], markdown_holding_cost=[1, 0])
    with pytest.raises(NoOptimumError, match="no finite optimum at index 1.*holding_cost") as error:
        item.optimum(objective)
    assert error.value.items.tolist() == [False, True]


@pytest.mark.parametrize("k", [5, 1e9, 1e15])
def test_stock_model_has_no_optimum_when_full_price_stock_is_free_to_hold(k):
    with pytest.raises(NoOptimumError, match="holding_cost = 0"):
        with_trigger(STOCK, k, holding_cost=0).optimum()


def test_an_uncountable_lot_is_refused():
    with pytest.raises(NoOptimumError, match=r"exceeds 1e\+12"):
        replace(TIMED, holding_cost=1e-30, markdown_holding_cost=1e-30).optimum()


@pytest.mark.parametrize("guess", [np.nan, 1, 1e300])
@pytest.mark.parametrize("answer", [1, 2, 1_000, 987_654_321, LARGEST_WHOLE + 1])
def test_search_is_logarithmic_from_any_guess(guess, answer):
    calls = []

    def step(n):
        calls.append(n)
        return np.where(n >= answer, 2.0, 0.0)

    with np.errstate(all="ignore"):
        found = first_reaching(step, np.ones(1), np.array([guess], dtype=float), 1)
    assert found.tolist() == [answer]
    assert len(calls) <= 12 + np.log2(answer)


@time_models
@given(trigger=log_uniform(0.01, 30), after=log_uniform(501, 5_000))
def test_the_papers_scan_finds_the_published_optimum(model, trigger, after):
    item = with_trigger(model, trigger, markdown_holding_cost=after)
    steps = papers.scan(item)
    assert steps.lot_size == item.optimum("published").lot_size
    assert steps.lot_sizes.tolist() == list(range(2, steps.lot_size + 2))


@given(k=st.integers(0, 200), after=log_uniform(501, 5_000))
def test_vietes_root_finds_the_published_optimum(k, after):
    item = with_trigger(STOCK, k, markdown_holding_cost=after)
    root = papers.viete_root(item)
    assert root.n0 == approx(max(np.roots([1, 0, root.p, root.q]).real))
    assert root.lot_size == item.optimum("published").lot_size


@pytest.mark.parametrize("k", [1, 2, 6, 13, 17])
def test_viete_survives_a_double_root(k):
    # With free ordering and ΔC·k(k + 1) = 2·C1 the cubic is (n − 1)²(n + 2).
    after = 500 + 1_000 / (k * (k + 1))
    item = with_trigger(STOCK, k, order_cost=0, unit_cost=0, markdown_holding_cost=after)
    assert papers.viete_root(item).n0 == approx(1, abs=1e-6)


def test_viete_says_when_it_breaks_down():
    with pytest.raises(ValueError, match="holding_cost"):
        papers.viete_root(replace(STOCK, holding_cost=0))


def test_a_scan_without_end_is_refused():
    with pytest.raises(NoOptimumError):
        papers.scan(replace(TIMED, holding_cost=0, markdown_holding_cost=0))
    with pytest.raises(ValueError, match="scan stops at"):
        papers.scan(replace(TIMED, order_cost=1e20))
