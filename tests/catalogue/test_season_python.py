"""`shopworn.season`."""

import subprocess
import sys

import pandas as pd
import polars as pl
import pytest
from pytest import approx

import shopworn

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
STOCK = {"item": ["Mug", "Jug"], "price": [10, 10], "on_hand": [400, 20]}
TERMS = {"markdowns": [0.2, 0.4], "periods": 8, "elasticity": 2}
RATED = TERMS | {"demand_rate": 14}


@pytest.mark.parametrize("kind", [dict, pd.DataFrame, pl.DataFrame])
def test_the_same_kind_comes_back(kind):
    with pytest.warns(UserWarning, match="took fade to be 0") as caught:
        result = shopworn.season(kind(STOCK), parameters=RATED)
    assert (type(result), caught[0].filename) == (kind, __file__)
    assert list(result["cut"]) == ["yes", "no"]
    assert list(result["left_over"]) == approx([400 - 8 * 14 / 0.36, 0], abs=1e-3)


def test_every_kind_of_log(sales, tmp_path):
    path = tmp_path / sales("item,quantity", "Mug,2", "Jug,1")[1]
    frame = pd.read_csv(path)
    for log in path, frame, [frame[:50], frame[50:]], shopworn.sales.read(path):
        result = shopworn.season(STOCK, parameters=TERMS, sales=log)
        assert result["fitted_demand_rate"] == approx([14, 7])


def test_a_default_is_not_written_into_the_users_column(tmp_path):
    (tmp_path / "stock.csv").write_text("item,price,on_hand,fade\nMug,10,400,0.1\nJug,10,20,")
    result = shopworn.season(tmp_path / "stock.csv", parameters=RATED)
    assert result["fade"] == approx([0.1, float("nan")], nan_ok=True)


def test_errors_name_arguments_and_those_settle_them():
    table = {"item": ["Mug"], "price": [10], "unit_cost": [4], "Units": [400]}
    with pytest.raises(ValueError, match=r"add columns=\{'on_hand': ''\}"):
        shopworn.season(table, parameters=RATED)
    for columns in {"on_hand": ""}, "on_hand=":
        assert shopworn.season(table, parameters=RATED, columns=columns)["lot_size"] > 100
    with pytest.raises(ValueError, match=r"parameters=\{'demand_rate': VALUE\}"):
        shopworn.season(STOCK, parameters=TERMS)
    with pytest.warns(UserWarning, match="row 1, column price"):
        marked = shopworn.season(STOCK | {"price": [10, -1]}, parameters=RATED, keep_going=True)
    assert marked["season_note"][1].startswith("not planned")


def test_the_name_is_a_function_after_any_import():
    code = """if True:
        import importlib, pkgutil, shopworn
        for module in pkgutil.walk_packages(shopworn.__path__, "shopworn."):
            if "season" in module.name:
                importlib.import_module(module.name)
        from shopworn import season
        print(type(season).__name__, type(shopworn.season).__name__)
    """
    assert subprocess.check_output([sys.executable, "-c", code]).split() == [b"function"] * 2
