"""Models and results as values: equality, copies, pickles, labels and display."""

import copy
import pickle
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import pytest
from items import CONTINUOUS, DISCRETE, EVERY, ROOT, STOCK, TIMED, class_name

from shopworn import NoOptimumError, RandomPriceDecay, WeibullRate, papers, simulate
from shopworn._frozen import Frozen
from shopworn._inputs import labels

MANY = replace(TIMED, demand_rate=[20, 35])
AB, BA = pd.Series([20, 35], ["a", "b"]), pd.Series([35, 20], ["b", "a"])


@dataclass(frozen=True)
class Result(Frozen):
    value: object


@pytest.mark.parametrize("model", EVERY, ids=class_name)
def test_equality_looks_inside_arrays(model):
    one, same, other, longer = (
        replace(model, demand_rate=rates) for rates in ([20, 35], [20, 35], [20, 90], [20, 35, 9])
    )
    assert one == same and one.optimum() == same.optimum()
    for different in other, longer, model:
        assert one != different and one.optimum() != different.optimum()
    assert one != "a model"


def test_equality_of_other_results():
    assert papers.scan(TIMED) == papers.scan(TIMED) != papers.scan(replace(TIMED, order_cost=1))
    assert Result((np.array([np.nan, 1]),)) == Result((np.array([np.nan, 1]),))
    assert Result(np.array(["a"])) != Result(np.array([1.0]))
    assert replace(CONTINUOUS, decay_rate=abs) != replace(CONTINUOUS, decay_rate=[0.1, 0.2])


def test_scalars_still_hash():
    assert {STOCK: 1, STOCK.optimum(): 2}[replace(STOCK).optimum()] == 2
    assert hash(replace(STOCK)) == hash(STOCK)
    with pytest.raises(TypeError, match="unhashable"):
        hash(MANY)


@pytest.mark.parametrize(
    "twin", [copy.copy, copy.deepcopy, lambda x: pickle.loads(pickle.dumps(x))]
)
def test_a_copy_stays_read_only(twin):
    assert twin(MANY) == MANY
    with pytest.raises(ValueError, match="read-only"):
        twin(MANY).demand_rate[0] = -1


def test_pickles_of_the_release_load():
    old = pickle.loads((ROOT / "tests/data/released-0.1.0.pickle").read_bytes())
    assert (old["stock"], old["many"], old["root"]) == (STOCK, MANY, papers.viete_root(STOCK))
    assert not old["many"].demand_rate.flags.writeable
    assert old["optimum"].lot_size.tolist() == MANY.optimum().lot_size.tolist()
    assert old["weibull"].decay_rate == WeibullRate(scale=20, shape=2)
    assert old["priced"].expected().demand_rate == 8.5
    assert old["scan"].lot_size == 43
    assert type(old["error"]) is NoOptimumError and old["error"].items.tolist() == [True, False]


@pytest.mark.parametrize(
    ("call", "names"),
    [
        (lambda: replace(TIMED, order_cost=AB, demand_rate=BA), "order_cost and demand_rate"),
        (lambda: replace(replace(TIMED, order_cost=AB), unit_cost=BA), "order_cost and unit_cost"),
        (lambda: replace(TIMED, demand_rate=AB).cost(BA), "demand_rate and lot_size"),
        (lambda: CONTINUOUS.stock(AB / 9, BA), "time and cycle_length"),
        (lambda: replace(TIMED, order_cost=AB.to_frame().T).cost(BA), "order_cost and lot_size"),
        (
            lambda: papers.profit(DISCRETE, BA, q=AB, base_demand=1, demand_slope=1),
            "q and cycle_length",
        ),
        (
            lambda: RandomPriceDecay(
                order_cost=1,
                unit_cost=1,
                holding_cost=1,
                decay_rate=0,
                prices=AB,
                probabilities=BA / 55,
                demand_curve=abs,
            ),
            "prices and probabilities",
        ),
    ],
)
def test_series_in_different_orders_are_refused(call, names):
    with pytest.raises(ValueError, match=f"{names} have different indexes .'a' against 'b'"):
        call()


def test_aligned_series_and_plain_arrays_pair_by_position():
    kept = len(labels._KEPT)
    item = replace(TIMED, demand_rate=AB)
    expected = MANY.cost([20, 35]).tolist()
    assert item.cost(BA.reindex(AB.index)).tolist() == item.cost([20, 35]).tolist() == expected
    del item
    assert len(labels._KEPT) <= kept


def test_jupyter_shows_a_small_table():
    assert ">lot_size</th>" in STOCK.optimum()._repr_html_()
    assert ">212,650<" in STOCK.optimum()._repr_html_()
    assert repr(STOCK.optimum()) == "Optimum(lot_size=25, cycle_length=1.25, cost=212650.0)"
    assert "[0; 1; 2; …; 9,997; 9,998; 9,999] (10,000 values)" in (
        Result(np.arange(10_000))._repr_html_()
    )
    assert "(shape 2 × 3)" in Result(np.ones((2, 3)))._repr_html_()
    assert ", low " in simulate(STOCK, 25, cycles=100)._repr_html_()
    assert "function &lt;lambda&gt;" in replace(CONTINUOUS, decay_rate=lambda t: t)._repr_html_()
    assert "<script>" not in Result(["<script>"])._repr_html_()
