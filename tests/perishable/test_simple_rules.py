"""The simpler advice: is each kind at its best, and rightly priced?"""

import numpy as np
import pytest
from perishable_oracle import YOGHURT

from shopworn import DiscreteDecay, Perishable
from shopworn._perishable import evaluate


def by_name(model):
    return {rule.name: rule for rule in model.compare_rules()}


@pytest.mark.parametrize(("fresh_share", "cost"), [(0, 24.603), (0.5, 54.411), (1, 84.899)])
def test_best_level_costs_what_was_published(fresh_share, cost):
    """From the logs of Temizöz and others' Deep Controlled Learning."""
    model = Perishable(
        price=0,
        demand_rate=4,
        shelf_life=3,
        lead_time=1,
        fresh_share=fresh_share,
        shortage_cost=100,
        salvage_value=-100,
    )
    assert -by_name(model)["order up to a level"].profit == pytest.approx(cost, abs=6e-4)


def test_level_and_reorder_point_are_the_best_of_all():
    model = Perishable(**YOGHURT, order_cost=2)

    def profit(point, level):
        def policy(stock, on_order, period):
            position = stock.sum(axis=1)
            return np.where(position <= point, level - position, 0)

        return model.evaluate(policy).profit

    best = max((profit(s, S), s, S) for S in range(1, 13) for s in range(S))
    rule = by_name(model)["order up to a level"]
    assert (rule.profit, rule.setting["reorder_point"], rule.setting["level"]) == pytest.approx(
        best
    )


def test_a_decay_cycle_is_the_papers_order_on_its_calendar():
    rule = by_name(Perishable(**YOGHURT | {"shelf_life": 4}, order_cost=2))[
        "discrete decay's cycle"
    ]
    paper = DiscreteDecay(
        order_cost=2,
        unit_cost=2.5,
        holding_cost=0.02,
        demand_rate=3,
        decay_rate=rule.setting["decay_rate"],
    )
    days = min(paper.optimum().cycle_length, 4)
    lot = round(paper.order_quantity(days))
    assert (rule.setting["cycle_length"], rule.setting["lot_size"]) == (days, lot)
    calendar = Perishable(
        **YOGHURT | {"shelf_life": 4, "demand_rate": [3] * days}, order_cost=2, order_days=[0]
    )
    assert rule.profit == pytest.approx(calendar.evaluate(lambda *state: lot).profit)


@pytest.mark.parametrize(
    "change",
    [
        {"pack_size": 4, "markdowns": [0.3]},
        {"demand_rate": [2, 2, 2, 3, 5, 6, 0], "order_days": [1, 3, 6]},
        {"shelf_life": None},
        {"shelf_life": 1, "lead_time": 0},
        {"demand_rate": 0},
        {"price": 1},
    ],
)
def test_no_rule_beats_the_best_policy(change):
    best, *others = Perishable(**YOGHURT | change).compare_rules()
    assert best.name == "best policy"
    assert len(others) == (5 if change.get("shelf_life", 3) else 2)
    assert all(rule.profit <= best.profit + 1e-7 for rule in others)


def test_a_lot_of_under_half_a_pack_is_one_pack():
    terms = {"unit_cost": 1.5, "demand_rate": 2, "shelf_life": 2, "lead_time": 0}
    model = Perishable(**YOGHURT | terms, pack_size=6, shortage_cost=2)
    rules = by_name(model)
    for name in "continuous decay's cycle", "discrete decay's cycle":
        assert (rules[name].setting["lot_size"], rules[name].setting["cycle_length"]) == (6, 1)
        assert rules[name].profit == pytest.approx(model.evaluate(lambda *state: 6).profit)
        assert rules[name].profit == pytest.approx(-1.504, abs=5e-4)


def test_the_lot_that_is_named_is_the_mean_of_those_ordered():
    """The day before the closed one needs no order, and the two others need a pack each."""
    model = Perishable(**YOGHURT | {"demand_rate": [2, 2, 0]}, pack_size=6)
    rule = by_name(model)["continuous decay's cycle"]
    assert rule.setting["lot_size"] == 4
    assert rule.profit == pytest.approx(model.evaluate(lambda *state: 6 * (state[2] != 1)).profit)


def test_a_rule_that_beats_the_best_policy_is_a_fault(monkeypatch):
    true = evaluate.of_solution
    monkeypatch.setattr(evaluate, "of_solution", lambda found: true(found)._replace(profit=3.36))
    with pytest.raises(RuntimeError, match='earns 3.36, and "rule for large items" earns 3.36'):
        Perishable(**YOGHURT).compare_rules()
