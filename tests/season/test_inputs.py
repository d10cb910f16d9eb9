"""Describing a season, and the errors that name what is wrong with one."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from season_oracle import COATS

from shopworn import NoOptimumError, Season, simulate_season
from shopworn._season import programme

PLAIN = {
    "price": 100,
    "markdowns": "20%, 30%, 50%",
    "demand_rate": 10,
    "elasticity": 2,
    "fade": 1 - np.exp(-0.1),
    "periods": 12,
    "unit_cost": 50,
    "holding_cost": 0.3,
    "salvage_value": 10,
}


def described(**changes):
    return Season.from_elasticity(**PLAIN | changes)


def test_the_plain_description_gives_the_reference_table():
    assert described().prices.tolist() == [100, 80, 70, 50]
    assert described().demand_rates == approx(COATS.demand_rates, rel=1e-13)


@pytest.mark.parametrize(
    ("markdowns", "prices"),
    [
        ("20%,30%", [80, 70]),
        ("20 % ; 30 %", [80, 70]),
        ("20%/30%", [80, 70]),
        ("['20%', '30%']", [80, 70]),
        ("0.2,0.3", [80, 70]),
        ("0,2; 0,3", [80, 70]),
        ("12,5%; 1/4", [87.5, 75]),
        (["20%", 0.3], [80, 70]),
        (np.array([0.2, 0.3]), [80, 70]),
        (0.2, [80]),
        ("", []),
        ("none", []),
    ],
)
def test_ladders_as_people_write_them(markdowns, prices):
    assert described(markdowns=markdowns).prices.tolist() == [100, *prices]


@pytest.mark.parametrize(
    ("now", "prices"),
    [(100, [100, 80, 70, 50]), (80, [80, 70, 50]), (80.01, [80.01, 70, 50]), (45, [45])],
)
def test_a_season_under_way_starts_at_its_current_price(now, prices):
    season = described(current_price=now)
    assert season.prices.tolist() == prices
    assert season.demand_rates[0, 0] == approx(10 * (100 / now) ** 2)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"markdowns": "30%, 20%"}, "deeper than the last.*30%, 20%"),
        ({"markdowns": "20, 30"}, "written as 20% or 0.2; got 20"),
        ({"markdowns": "20,30"}, "ambiguous"),
        ({"markdowns": "100%"}, "between 0 and 100%"),
        ({"markdowns": "half"}, "markdowns must be a number"),
        ({"markdowns": None}, "markdowns must be"),
        ({"elasticity": -2}, "write 2 if demand rises"),
        ({"elasticity": 1e4}, "elasticity is too large"),
        ({"fade": 10}, "fade must be from 0 to 100%"),
        ({"periods": 1e9}, "periods must be a whole number from 1 to 10,000"),
        ({"current_price": 120}, "current_price must be at most price"),
    ],
)
def test_a_bad_description_is_named(changes, cause):
    with pytest.raises(ValueError, match=cause):
        described(**changes)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"prices": [100, 80, 80, 50]}, "prices must fall.*80 after 80"),
        ({"prices": [50, 70, 80, 100]}, "prices must fall"),
        ({"prices": []}, "prices must be a list"),
        ({"demand_rates": COATS.demand_rates.T}, r"\(periods, 4\); got shape \(4, 12\)"),
        ({"demand_rates": [1, 2, 3, 4]}, "a row for each period"),
        ({"demand_rates": np.zeros((0, 4))}, "a row for each period"),
        ({"demand_rates": [[1, 2, 3, 4], [1]]}, "demand_rates must be"),
        ({"demand_rates": [[1, 2, -3, 4]]}, r"demand_rates must be.*-3 at index \(0, 2\)"),
        ({"dispersion": 0.9}, "dispersion must be 1 or more"),
        ({"unit_cost": [50, 60]}, "unit_cost must be one number"),
    ],
)
def test_a_bad_table_is_named(changes, cause):
    with pytest.raises(ValueError, match=cause):
        replace(COATS, **changes)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: COATS.profit(2.5), "lot_size must be a whole number"),
        (lambda: COATS.profit(9, cut="no"), "cut must be True or False"),
        (lambda: COATS.profit(9, cut=False, policy=COATS.best_price), "not both"),
        (lambda: COATS.profit(9, policy=lambda *_: 75), "policy's price must be on the ladder"),
        (lambda: COATS.profit(9, policy=lambda *_: [80, 70]), "policy gave shape"),
        (lambda: COATS.best_price(9, 12), "from 0 to 11"),
        (lambda: COATS.best_price(9, 0, 90), r"on the ladder \(100, 80, 70, 50\); got 90"),
        (lambda: COATS.best_price([1, 2], [1, 2, 3]), "do not broadcast"),
        (lambda: simulate_season(COATS, 9, seasons=10**9), "seasons must be at most"),
    ],
)
def test_a_bad_question_is_named(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()


@pytest.mark.parametrize("salvage", [53.6, 60])
def test_salvage_that_repays_the_cost_has_no_best_buy_but_still_a_policy(salvage):
    season = replace(COATS, salvage_value=salvage)
    with pytest.raises(NoOptimumError, match="salvage_value"):
        season.optimum()
    assert season.best_price(500, 11) > salvage


def test_a_season_past_the_limit_is_refused_before_any_work(monkeypatch):
    monkeypatch.delattr(programme, "backward")
    with pytest.raises(ValueError, match="lot_size is 1,000,001 units, but the limit is 1,000,000"):
        COATS.profit(1_000_001)
    with pytest.raises(ValueError, match="search for the best buy.*limit"):
        described(demand_rate=1e9).optimum()
    with pytest.raises(ValueError, match="limit is 12,500 "):
        described(periods=10_000).best_price(20_000, 0)
