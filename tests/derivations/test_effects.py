"""The errata's figures, against brute force and the papers' rules written out afresh."""

import math

import effects
import ledger
import numpy as np
import pytest
from scipy import optimize

import shopworn
from shopworn import _examples

FINDINGS = ledger.findings()
CASES = [
    pytest.param(finding, effect, id=f"{finding.id}:{place}")
    for finding in FINDINGS.values()
    for place, effect in enumerate(effects.effects(finding))
]


def cheapest(model, *objective):
    if isinstance(model, shopworn.ContinuousDecay):
        return optimize.minimize_scalar(model.cost, bounds=(0.1, 100), method="bounded").x
    orders = np.arange(1 if objective in [(), ("long_run",)] else 2, 200)
    return orders[np.argmin(model.cost(orders, *objective))]


def by_the_paper(model):
    K, C, h, d = model.order_cost, model.unit_cost, model.holding_cost, model.demand_rate
    if isinstance(model, shopworn.ContinuousDecay):
        return math.sqrt(K / (model.decay_rate * C * d))
    if not isinstance(model, shopworn.DiscreteDecay):
        return cheapest(model, "published")
    lam = model.decay_rate

    def phi(T):
        psi, next_psi = ((1 - lam) ** t + lam * t - 1 for t in (T, T + 1))
        return (C * psi / lam + h * next_psi / lam**2) / (1 - lam) ** T

    return next((T for T in range(1, 100) if phi(T) <= K / d <= phi(T + 1)), None)


@pytest.mark.parametrize(("finding", "effect"), CASES)
def test_orders_and_overspend(finding, effect):
    model, objective = effect.model, [finding.objective] if finding.objective else []
    wanted = {"recomputed": by_the_paper(model), "exact": cheapest(model, *objective)}
    if "per_cycle" in effect.orders:
        wanted["per_cycle"] = cheapest(model, "per_cycle")
    for name, order in wanted.items():
        assert effect.orders[name] == (order and pytest.approx(order, rel=1e-5)), name

    order, least = effect.orders[finding.priced], model.cost(wanted["exact"], *objective)
    assert effect.least_cost == pytest.approx(least)
    overspend = None if order is None else model.cost(order, *objective) - least
    assert effect.overspend == pytest.approx(overspend, abs=1e-6)


@pytest.mark.parametrize(("finding", "effect"), CASES)
def test_only_a_papers_own_example_has_a_printed_order(finding, effect):
    printed = {model: result.lot_size for model, result in _examples.PRINTED.items()}
    printed[_examples.DISCRETE] = _examples.PRINTED_CYCLES[0.02]
    assert effect.orders["printed"] == printed.get(effect.model)


@pytest.mark.parametrize("finding", [f for f in FINDINGS.values() if f.cases], ids=lambda f: f.id)
def test_a_finding_changes_an_order_and_our_own_cases_include_a_mild_one(finding):
    found = [effect for effect in effects.effects(finding) if effect.overspend is not None]
    assert any(effect.overspend > 0 for effect in found)
    assert min(effect.overspend / effect.least_cost for effect in found) < 0.002


def test_the_objectives_cases_include_a_slow_seller():
    found = effects.effects(FINDINGS["the-objective"])
    (slow,) = (effect for effect in found if effect.model.demand_rate == 0.2)
    assert (slow.orders["per_cycle"], slow.orders["exact"]) == (4, 2)
    assert slow.overspend / slow.least_cost == pytest.approx(0.054, abs=0.0005)


def test_the_long_run_lot_is_about_a_third_smaller_in_the_examples():
    examples = [e.orders for e in effects.effects(FINDINGS["the-objective"]) if e.is_example]
    ratios = [orders["exact"] / orders["per_cycle"] for orders in examples]
    assert ratios == pytest.approx([2 / 3] * 3, abs=0.03)
