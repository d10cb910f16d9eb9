"""The notebooks on other people's parameters, good and bad."""

import json
import re
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from items import CONTINUOUS, DISCRETE, OBJECTIVES, RANDOM, ROOT, STOCK, TIMED
from notebook_runs import run_notebook
from papermill.cli import _resolve_type
from pytest import approx

from shopworn import NoOptimumError


def papermill(name, folder, *pairs):
    flags = [word for pair in (*pairs, "output_dir out") for word in ("-p", *pair.split())]
    notebook = ROOT / "notebooks" / f"{name}.ipynb"
    command = [sys.executable, "-m", "papermill", notebook, "out.ipynb", *flags]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=300)


def result_of(name, folder, *pairs):
    """The result, and the prose. A kernel is slow to start, so only one of each family gets one."""
    if name in ("timed_markdown", "continuous_decay"):
        run = papermill(name, folder, *pairs)
        assert run.returncode == 0, run.stderr
        text = (folder / "out.ipynb").read_text()
    else:
        typed = {key: _resolve_type(value) for key, value in map(str.split, pairs)}
        text = run_notebook(name, folder / "out", **typed).text
    written = {file.name for file in (folder / "out").iterdir()}
    assert written == {file.name for file in (ROOT / "figures" / name).iterdir()}
    return json.loads((folder / "out/result.json").read_text()), text


@pytest.mark.parametrize("model", [STOCK, TIMED, RANDOM], ids=lambda model: model._name)
def test_papermill_runs_a_markdown_notebook(model, tmp_path):
    result, text = result_of(model._name, tmp_path, "demand_rate 70/2", "order_cost 1e3")
    lots = np.arange(2, 500)
    for objective in OBJECTIVES:
        costs = replace(model, demand_rate=35, order_cost=1_000).cost(lots, objective)
        assert result["optima"][objective]["lot_size"] == lots[costs.argmin()]
        assert result["optima"][objective]["cost"] == approx(costs.min(), rel=1e-11)
    assert "not the paper's example" in text


def test_papermill_runs_the_continuous_notebook(tmp_path):
    pairs = "decay_rate 8%", "prices [4,6,9]", "probabilities 1/4,1/4,50%"
    best = replace(CONTINUOUS, decay_rate=0.08, demand_rate=13).optimum()
    result, _ = result_of("continuous_decay", tmp_path, *pairs)
    assert result["optimum"]["cost"] == approx(best.cost)


def test_papermill_runs_the_discrete_notebook(tmp_path):
    pairs = "order_cost 250", "unit_cost 1", "holding_cost 0,5", "decay_rate 5%", "q 0.3"
    best = result_of("discrete_decay", tmp_path, *pairs)[0]["optimum"]
    assert (best["cycle_length"], best["cost"]) == (8, approx(DISCRETE.cost(8)))


def test_papermill_runs_the_comparison(tmp_path):
    models = result_of("comparison", tmp_path, "order_cost 7500", "unit_cost 1e4")[0]["models"]
    assert models["stock_markdown"] == {"lot_size": 25, "cycle_length": 1.25, "cost": 212_650}


def test_papermill_fails_on_bad_input(tmp_path):
    run = papermill("timed_markdown", tmp_path, "demand_rat 35")
    assert run.returncode != 0
    assert re.search("(Value|Parameter)Error.*'demand_rat': did you mean demand_rate", run.stderr)
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    ("notebook", "name", "value"),
    [
        ("stock_markdown", "markdown_stock", 2.5),
        ("stock_markdown", "markdown_time", 3),
        ("stock_markdown", "model", 3),
        ("timed_markdown", "demand_rate", 0),
        ("timed_markdown", "demand_rate", True),
        ("timed_markdown", "demand_rate", None),
        ("timed_markdown", "demand_rate", [20, 30]),
        ("timed_markdown", "markdown_holding_cost", 499),
        ("timed_markdown", "order_cost", "10,000"),
        ("timed_markdown", "order_cost", _resolve_type("nan")),
        ("timed_markdown", "holding_cost", "5%"),
        ("random_markdown", "mean_markdown_time", float("inf")),
        ("random_markdown", "unit_cost", -1),
        ("continuous_decay", "demand_rate", 5),
        ("continuous_decay", "decay_rate", -0.1),
        ("continuous_decay", "decay_shape", 0),
        ("continuous_decay", "prices", "7,000"),
        ("continuous_decay", "prices", [30, 40]),
        ("continuous_decay", "probabilities", [0.5, 0.4]),
        ("continuous_decay", "price_sensitivity", -1),
        ("discrete_decay", "decay_rate", "100%"),
        ("discrete_decay", "demand_slope", -1),
        ("discrete_decay", "q", -1),
        ("comparison", "holding_cost", 0),
        ("comparison", "markdown_stock", "1/2"),
    ],
)
def test_bad_input_is_named_and_nothing_is_written(notebook, name, value, tmp_path):
    with pytest.raises(ValueError, match=name):
        run_notebook(notebook, tmp_path / "out", **{name: value})
    assert not any(tmp_path.iterdir())


def test_a_file_in_place_of_the_output_folder_is_left_alone(tmp_path):
    (tmp_path / "out").write_text("mine")
    with pytest.raises(ValueError, match="output_dir"):
        run_notebook("timed_markdown", tmp_path / "out")
    assert (tmp_path / "out").read_text() == "mine"


@pytest.mark.parametrize(
    ("notebook", "parameters"),
    [("stock_markdown", {}), ("continuous_decay", {"decay_rate": 0})],
)
def test_no_finite_optimum_is_said(notebook, parameters, tmp_path):
    with pytest.raises(NoOptimumError, match="no finite optimum"):
        run_notebook(notebook, tmp_path, holding_cost=0, **parameters)
    assert not any(tmp_path.iterdir())


FREE = {"order_cost": 0, "unit_cost": 0}
# One cycle in a million meets this markdown, yet it is most of the holding cost.
RARE = {"holding_cost": 0.014, "markdown_holding_cost": 1e6, "mean_markdown_time": 1e5}


@pytest.mark.parametrize(
    ("notebook", "parameters", "says"),
    [
        ("stock_markdown", {"markdown_stock": 60}, "**Order 20 units"),
        ("stock_markdown", {"markdown_stock": 0, **FREE}, "**Order 1 unit each"),
        ("timed_markdown", {"markdown_holding_cost": 500}, "**cannot fault**"),
        ("timed_markdown", {"markdown_time": 0, "order_cost": 1e13}, "**Order 730,297 units"),
        ("timed_markdown", {"holding_cost": 0, "order_cost": 1e19}, "too large to simulate"),
        ("random_markdown", {"mean_markdown_time": 1e6}, "−4,999,319,208.33"),
        ("continuous_decay", {"decay_rate": 0, "price_sensitivity": 0}, "no finite optimal price"),
        ("random_markdown", RARE, "**inconclusive**"),
        ("continuous_decay", FREE, "as often as you can"),
        (
            "continuous_decay",
            {"decay_shape": 2, "prices": 9, "probabilities": 1},
            "this item has 1",
        ),
        ("continuous_decay", {"prices": [25, 7], "decay_rate": 9}, "no price and cycle make a"),
        ("discrete_decay", {"decay_rate": 0, **FREE}, "**Order 60.00 units every period"),
        (
            "discrete_decay",
            {"holding_cost": 0, "demand_slope": -0.5},
            "$B$ = −0.5 the best whole $q$",
        ),
        ("comparison", {"markdown_holding_cost": 500, "decay_rate": 0, **FREE}, "EOQ is 0"),
    ],
    ids=lambda value: ",".join(value) if isinstance(value, dict) else None,
)
def test_edge_cases_get_an_answer(notebook, parameters, says, tmp_path):
    run = run_notebook(notebook, tmp_path, **parameters)
    assert says in run.text
    assert not re.search(r"\b(nan|inf|None)\b|disagrees|\n\| Printed \|", run.text)
