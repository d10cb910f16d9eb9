"""What the public plots draw, where they draw it, and what they refuse."""

import subprocess
import sys
from dataclasses import replace

import matplotlib
import numpy as np
import pytest
from items import CONTINUOUS, DISCRETE, EVERY, RANDOM, STOCK, TIMED, class_name
from matplotlib import pyplot
from matplotlib.figure import Figure

from shopworn import plots, simulate

matplotlib.use("agg")
PLOTS = {
    "cost_curve": lambda **ax: plots.cost_curve(TIMED, **ax),
    "curves": lambda **ax: plots.curves([1, 2], {"a": [3, 4], "level": 5}, **ax),
    "overspend_map": lambda **ax: plots.overspend_map(STOCK, **ax),
    "sensitivity": lambda **ax: plots.sensitivity(DISCRETE, "order_cost", [1, 900], **ax),
    "simulated_costs": lambda **ax: plots.simulated_costs(TIMED, {1: simulate(TIMED, 1)}, **ax),
    "stock_path": lambda **ax: plots.stock_path(RANDOM, **ax),
}


@pytest.fixture(autouse=True)
def no_figure_left_open():
    pyplot.close("all")
    yield
    pyplot.close("all")


def named(ax):
    return {line.get_label(): line for line in ax.lines}


@pytest.mark.parametrize("name", PLOTS)
def test_a_plot_uses_the_axes_given_or_makes_one_figure(name):
    settings, own = dict(matplotlib.rcParams), Figure().subplots()
    own.set_title("mine", loc="right")
    assert PLOTS[name](ax=own) is own and own.has_data()
    assert own.get_title("right") == "mine" and not pyplot.get_fignums()
    assert PLOTS[name]().figure is pyplot.gcf() and len(pyplot.get_fignums()) == 1
    assert dict(matplotlib.rcParams) == settings


@pytest.mark.parametrize("model", EVERY, ids=class_name)
def test_the_cost_curve_is_the_cost_less_purchases(model):
    lines = named(plots.cost_curve(model, {"mine": 12, "far": 10_000, "none": None}))
    (curve,) = (line for name, line in lines.items() if name.startswith(("long_run", "cost")))
    x, y = curve.get_data()
    purchases = model.unit_cost * model.demand_rate
    assert y == pytest.approx(model.cost(x) - purchases)
    assert lines["mine"].get_xydata().tolist() == [[12, model.cost(12) - purchases]]
    assert "far (off the chart)" in lines and "none" not in lines


def test_a_path_starts_at_the_lot_and_ends_empty():
    stock = plots.stock_path(STOCK, 9, cycles=1).lines[0].get_ydata()
    assert list(stock) == [0, *range(9, -1, -1)]
    time, stock = named(plots.stock_path(CONTINUOUS, 4, cycles=1))["stock"].get_data()
    assert stock == pytest.approx(11.5 / 0.05 * np.expm1(0.05 * (4 - time)))


def test_sensitivity_draws_each_objectives_lot():
    lines = named(plots.sensitivity(RANDOM, "mean_markdown_time", [30, 3, 0.3]))
    assert lines["long_run"].get_xydata().tolist() == [[0.3, 24], [3, 27], [30, 28]]
    assert (lines["published"].get_ydata()[1], lines["per_cycle"].get_ydata()[1]) == (37, 40)


def test_the_map_is_mild_for_cheap_goods_and_stars_the_item():
    ax = plots.overspend_map(TIMED)
    latest_markdown = ax.collections[0].get_array()[-1]
    assert latest_markdown[0] < 1 and latest_markdown[-1] > 50
    assert ax.lines[0].get_xydata()[0] == pytest.approx([1.2, 60 / 800**0.5])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: plots.cost_curve(TIMED.optimum()), "model must be a .*; got Optimum"),
        (lambda: plots.cost_curve(replace(TIMED, order_cost=[1, 2])), "cost_curve takes one item"),
        (lambda: plots.cost_curve(TIMED, [30]), "marks must map each name"),
        (lambda: plots.cost_curve(TIMED, np.array([30, 40])), "marks must map each name"),
        (lambda: plots.cost_curve(TIMED, {"half": 2.5}), "lot_size must be a whole number"),
        (lambda: plots.cost_curve(CONTINUOUS, {"past": -1}), "cycle_length must be"),
        (lambda: plots.cost_curve(TIMED, ax=Figure().subplots(2)), "ax must be one Matplotlib"),
        (lambda: plots.cost_curve(replace(STOCK, holding_cost=0)), "no finite optimum"),
        (lambda: plots.stock_path(DISCRETE, 1.5), "the cycle must be a whole number"),
        (lambda: plots.stock_path(TIMED, cycles=0), "cycles must be a whole number, 1 or more"),
        (lambda: plots.sensitivity(TIMED, "demand", [1]), "did you mean demand_rate"),
        (lambda: plots.sensitivity(TIMED, "demand_rate", 5), "values must be a list"),
        (lambda: plots.simulated_costs(TIMED, [1]), "shops must map each lot"),
        (lambda: plots.overspend_map(DISCRETE), "got DiscreteDecay"),
        (lambda: plots.curves([1, 2], {"a": [1, 2, 3]}), r"lines\['a'\] must hold one value for"),
        (lambda: plots.curves([1, 2], [1, 2]), "lines must map each name"),
        (lambda: plots.curves([1], {}, points={"a": 3}), r"points\['a'\] must be a pair"),
    ],
)
def test_a_bad_call_is_named_and_leaves_no_blank_figure(call, message):
    with pytest.raises(ValueError, match=message):
        call()
    assert not pyplot.get_fignums()


def test_a_script_needs_no_set_up(tmp_path):
    script = (
        "import shopworn\nfrom shopworn._examples import TIMED\n"
        "shopworn.plots.cost_curve(TIMED).figure.savefig('cost.png')"
    )
    subprocess.run(
        [sys.executable, "-W", "error::UserWarning", "-c", script], cwd=tmp_path, check=True
    )
    assert (tmp_path / "cost.png").read_bytes().startswith(b"\x89PNG")
