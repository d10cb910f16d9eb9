"""The chapter's words stay true for other items, and its plots show the model's numbers."""

from dataclasses import replace

import numpy as np
import pytest
from matplotlib.figure import Figure
from notebook_runs import run_notebook

from shopworn import Perishable, plots, simulate_perishable
from shopworn._report import output
from shopworn._report.findings import perishable as findings

MILK = Perishable(price=1, unit_cost=0.5, demand_rate=5, shelf_life=2, lead_time=1)


@pytest.fixture(autouse=True)
def undrawn(monkeypatch):
    monkeypatch.setattr(output, "png", lambda figure: b"")


@pytest.mark.parametrize(
    ("parameters", "profit", "says", "omits"),
    [
        ({"shelf_life": 1}, 1.760219, "a day more of life", "rotating the shelf"),
        ({"price": 2}, 0, "**Do not stock this item.**", "comes within"),
        (
            {
                **{"shelf_life": "None", "price": 0, "unit_cost": 0, "demand_rate": 5},
                **{"dispersion": 1, "holding_cost": 1, "shortage_cost": 4},
            },
            -4.04,  # Zipkin (2008)
            "The best policy costs 4.04 a day",
            "decay's cycle",
        ),
    ],
)
def test_other_items(parameters, profit, says, omits, tmp_path):
    text, result = run_notebook("perishable", tmp_path, **parameters)
    assert result["profit"] == pytest.approx(profit, abs=1e-6 if profit >= 0 else 0.005)
    assert says in text
    assert omits not in text


@pytest.mark.parametrize(("elasticity", "rewarded"), [(3, True), (0, False)])
def test_a_sticker_that_rewards_ageing_is_pointed_out(elasticity, rewarded):
    item = replace(MILK, unit_cost=0.3, holding_cost=0.05, demand_rate=1)
    item = replace(item, markdowns=[0.5], elasticity=elasticity)
    changes = {"a day more of life": {"shelf_life": 3}, "a sticker": {"markdowns": [0.3]}}
    changes = findings.that_apply(item, changes | {"rotating the shelf": {"fresh_share": 0}})
    assert list(changes) == ["a day more of life", "giving up the sticker"]
    results = {name: replace(item, **change).optimum() for name, change in changes.items()}
    assert ("loses by a day more of life" in findings.changes(item.optimum(), results)) == rewarded


def test_the_policy_plot_shows_the_best_orders():
    ax = plots.order_policy(MILK, ax=Figure().subplots())
    across, up = (
        [int(t.get_text()) for t in ts] for ts in (ax.get_xticklabels(), ax.get_yticklabels())
    )
    for text in ax.texts:
        column, row = text.get_position()
        assert int(text.get_text()) == MILK.best_order([up[row], across[column]])
    assert len({text.get_text() for text in ax.texts}) > 3


@pytest.mark.parametrize("life", [1, 3, 12, None])
def test_the_shelf_plot_stacks_the_whole_stock(life):
    model = Perishable(
        price=1, unit_cost=0.5, holding_cost=0.01, demand_rate=4, shelf_life=life, lead_time=1
    )
    shop = simulate_perishable(model, policy=lambda stock, *_: 9 * (stock.sum(1) < 9), periods=20)
    *ages, _, lost = plots.shelf(shop, ax=Figure().subplots()).containers
    assert np.array_equal(sum(bars.datavalues for bars in ages), shop.stock[:14].sum(axis=1))
    assert np.array_equal(lost.datavalues, -shop.lost[:14])
