"""Broadcasting, bad values and the public names."""

import subprocess
import sys
from dataclasses import astuple, fields, replace
from fractions import Fraction
from importlib.metadata import version
from itertools import product

import numpy as np
import pytest
from items import CONTINUOUS, DISCRETE, EVERY, MARKDOWNS, OBJECTIVES, STOCK, TIMED, class_name

import shopworn
from shopworn import NoOptimumError, papers
from shopworn._inputs.numbers import read_number
from shopworn._numerics.arrays import BLOCK

every_model = pytest.mark.parametrize("model", EVERY, ids=class_name)


@every_model
def test_scalars_give_python_scalars(model):
    best = model.optimum()
    assert type(best.lot_size) is (int if model in MARKDOWNS else float)
    assert type(best.cycle_length) is (int if model is DISCRETE else float)
    assert type(best.cost) is type(model.cost(np.int64(3))) is float


@every_model
def test_arrays_give_what_scalars_give(model):
    orders, demands = np.array([[0.0], [40.0], [9e4]]), np.array([0.3, 7, 21, 900])
    grid = replace(model, order_cost=orders, demand_rate=demands)
    best, costs = grid.optimum(), grid.cost(np.array([2, 5]).reshape(2, 1, 1))
    for i, j in np.ndindex(3, 4):
        item = replace(model, order_cost=orders[i, 0], demand_rate=demands[j])
        assert astuple(item.optimum()) == pytest.approx([a[i, j] for a in astuple(best)], rel=1e-14)
        assert item.cost(5) == pytest.approx(costs[1, i, j], rel=1e-14)


@every_model
@pytest.mark.parametrize("size", [0, BLOCK + 1])
def test_any_number_of_items(model, size):
    lots = replace(model, demand_rate=np.full(size, model.demand_rate)).optimum().lot_size
    assert lots.tolist() == [model.optimum().lot_size] * size


@every_model
@pytest.mark.parametrize("bad", [-1, np.nan, np.inf, 1e101, "7", None, True, 2j, [1, [2]], [1, -1]])
def test_every_bad_value_is_refused_by_name(model, bad):
    for field in fields(model):
        with pytest.raises(ValueError, match=f"^{field.name} must be .*; got "):
            replace(model, **{field.name: bad})


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (
            lambda: replace(TIMED, demand_rate=0),
            "demand_rate must be a finite number above 0; got 0",
        ),
        (lambda: replace(STOCK, markdown_stock=2.5), "markdown_stock must be a whole.*2.5"),
        (lambda: replace(TIMED, markdown_holding_cost=499), r"holding_cost \(500\); got 499"),
        (lambda: replace(TIMED, order_cost=[1, 2, -3]), "got -3 at index 2"),
        (lambda: replace(TIMED, order_cost=[1, 2], unit_cost=[1, 2, 3]), r"order_cost \(2,\)"),
        (lambda: replace(DISCRETE, decay_rate=1), "decay_rate must be a fraction"),
        (lambda: replace(DISCRETE, decay_rate=abs), "decay_rate must be a fraction"),
        (lambda: TIMED.cost(1, "per_cycle"), "lot_size must be a whole number, 2 or more"),
        (lambda: TIMED.cost(2.5), "lot_size"),
        (lambda: TIMED.optimum("longrun"), "objective must be one of .*long_run"),
        (lambda: papers.viete_root(TIMED), "model must be a StockMarkdown; got TimedMarkdown"),
        (lambda: papers.phi_cycle(CONTINUOUS), "model must be a DiscreteDecay"),
        (lambda: papers.taylor_cycle(DISCRETE), "model must be a ContinuousDecay"),
        (lambda: CONTINUOUS.cost(0), "cycle_length"),
        (lambda: DISCRETE.cost(1.5), "cycle_length"),
        (lambda: CONTINUOUS.stock(6, 5), "time must be at most cycle_length"),
    ],
)
def test_messages(call, message):
    with pytest.raises(ValueError, match=message):
        call()


@every_model
def test_extreme_values_give_a_number_or_say_why_not(model):
    names = [field.name for field in fields(model) if field.name != "markdown_holding_cost"]
    for values in product([0, 1e-30, 1, 1e30], repeat=len(names)):
        changes = dict(zip(names, values, strict=True))
        if model in MARKDOWNS:
            changes["markdown_holding_cost"] = 2 * changes["holding_cost"]
        try:
            item = replace(model, **changes)
        except ValueError:
            continue
        for objective in [(name,) for name in OBJECTIVES] if model in MARKDOWNS else [()]:
            try:
                assert np.isfinite(astuple(item.optimum(*objective))).all(), changes
            except NoOptimumError:
                assert item.holding_cost < 1e30 or max(values[:2] + values[3:]) > 1, changes


def test_a_model_keeps_its_own_copy_of_an_array():
    demand = np.array([20.0, 35.0])
    item = replace(TIMED, demand_rate=demand, markdown_time=Fraction(3))
    demand[:] = -1
    assert item.optimum().lot_size[0] == 28


@pytest.mark.parametrize(
    ("text", "number"),
    [
        ("1e3", 1_000),
        (" 1/20 ", 0.05),
        ("5%", 0.05),
        ("2,5 %", 0.025),
        ("0,05", 0.05),
        ("0,125", 0.125),
        ("1,000,000", 1e6),
        ("10,000.5", 10_000.5),
        ("2,61,251.1", 261_251.1),
    ],
)
def test_typed_numbers_mean_what_they_say(text, number):
    assert read_number("decay_rate", text, percent=True) == number


@pytest.mark.parametrize(
    "text", ["10,000", "5%", "1/0", "1/2/3", "", "ten", "1,2,3", "nan", "2**3"]
)
def test_doubtful_numbers_are_refused_by_name(text):
    with pytest.raises(ValueError, match="order_cost"):
        read_number("order_cost", text)


def test_import_stays_light():
    probe = "import sys, shopworn; print({'sympy', 'pandas', 'matplotlib'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", probe], text=True) == "set()\n"


def test_version_is_the_distributions():
    assert shopworn.__version__ == version("shopworn")
