"""`shopworn.plan`, and the row machinery under a schema of another shape."""

import io
import subprocess
import sys

import numpy as np
import pandas as pd
import polars as pl
import pytest
from cli_support import CLEAN, COSTS, RESULTS, read_items

import shopworn
from shopworn._catalogue.schema import SHOP, Kind, Options, Quantity, Schema
from shopworn._inputs.checks import POSITIVE

pytestmark = pytest.mark.filterwarnings("error")
ITEMS = {"item": ["A", "B"], "Cost": [10, 40.0], "Sold": np.array([100, 100])}
TERMS = {
    "columns": {"unit_cost": "Cost", "demand_rate": "Sold"},
    "parameters": {"model": "eoq", "order_cost": 50, "holding_rate": 0.4},
}


@pytest.mark.parametrize("kind", [dict, pd.DataFrame, pl.DataFrame])
def test_the_same_kind_comes_back(kind):
    table = kind(ITEMS) if kind is not pl.DataFrame else kind(ITEMS, strict=False)
    result = shopworn.plan(table, **TERMS)
    assert type(result) is kind
    assert list(getattr(result, "columns", result)) == [*ITEMS, *RESULTS]
    assert list(result["lot_size"]) == pytest.approx([50, 25])
    assert list(result["Cost"]) == [10, 40]
    assert list(getattr(table, "columns", table)) == list(ITEMS)
    with pytest.warns(UserWarning, match="replaced the results"):
        assert list(shopworn.plan(result, **TERMS)["lot_size"]) == pytest.approx([50, 25])


@pytest.mark.parametrize(
    "read",
    [
        pd.read_csv,
        lambda file: pd.read_csv(file, dtype=str),
        lambda file: pd.read_csv(file).convert_dtypes(),
        lambda file: pd.read_csv(file, dtype={"decay_rate": "float32", "model": "category"}),
        pl.read_csv,
    ],
)
def test_blanks_and_types_of_frames(read):
    assert list(shopworn.plan(read(io.BytesIO(CLEAN.encode())))["cost"]) == COSTS


def test_a_frame_keeps_its_index_and_every_row():
    frame = pd.DataFrame(ITEMS, index=[7, 7])
    frame.loc["sum"] = ["Total", 50, 200]
    with pytest.warns(UserWarning, match="left out row 2: totals"):
        result = shopworn.plan(frame, **TERMS)
    pd.testing.assert_frame_equal(result[list(ITEMS)], frame)
    assert list(result["plan_note"]) == ["", "", "left out: totals"]


def test_a_path_gives_a_dict(tmp_path):
    (tmp_path / "items.csv").write_text(CLEAN)
    result = shopworn.plan(tmp_path / "items.csv")
    assert result["item"] == ["00123", "1E5"]
    assert list(result["order_cost"]) == [10000, 250]
    assert list(result["cost"]) == COSTS


def test_keep_going_warns_and_marks():
    with pytest.warns(UserWarning, match="row 1, column unit_cost"):
        result = shopworn.plan(ITEMS | {"Cost": [10, None]}, keep_going=True, **TERMS)
    assert np.isnan(result["lot_size"]).tolist() == [False, True]
    assert result["plan_note"][1].startswith("not planned")


@pytest.mark.parametrize(
    ("table", "options", "cause"),
    [
        (ITEMS, {}, "as with parameters={'model': 'eoq'}"),
        (ITEMS | {"Cost": [1, "-p x"]}, TERMS, "row 1, column unit_cost: must be a finite number"),
        (ITEMS | {"Cost": [1, "-p x"]}, TERMS, "got '-p x'"),
        (ITEMS | {"Cost": [1, True]}, TERMS, "got 'TRUE'"),
        (ITEMS | {"Cost": [1, np.inf]}, TERMS, "got 'inf'"),
        (ITEMS | {"Cost": [1, "1,234"]}, TERMS, "with decimal='point' or decimal='comma'"),
        (ITEMS | {"Cost": [1]}, TERMS, "of one length"),
        (ITEMS | {"Cost": 1}, TERMS, "must be a list"),
        ({"Cost": pd.Series([1, 2]), "Sold": pd.Series([1, 2], [1, 0])}, TERMS, "indexes"),
        ({"Cost": [], "Sold": []}, TERMS, "no items"),
        (ITEMS, {"columns": "item=item"}, "with columns={'model': HEADING}"),
        (ITEMS, {"parameters": "model eoq"}, "must read name=value"),
        ([1, 2], TERMS, "got int"),
        ("absent.csv", {}, "cannot read absent.csv"),
        (ITEMS, TERMS | {"per": "decade"}, "per= must be one of"),
        (ITEMS, {"parameters": {"order_cots": 1}}, "parameters= takes no parameter"),
    ],
)
def test_refusals(table, options, cause):
    with pytest.raises(ValueError) as error:
        shopworn.plan(table, **options)
    assert cause in str(error.value)


def test_neither_frame_library_is_loaded():
    code = f"import shopworn, sys; shopworn.plan({{'Cost': [1], 'Sold': [1]}}, **{TERMS})"
    loaded = subprocess.check_output([sys.executable, "-c", f"{code}; print(*sys.modules)"])
    assert not {b"pandas", b"polars", b"openpyxl"} & set(loaded.split())


def test_a_schema_with_one_kind_and_a_text_column():
    needs = dict.fromkeys(["unit_cost", "holding_cost", "demand_rate"], POSITIVE) | {"steps": None}
    quantities = SHOP | {"steps": Quantity("text"), "on_hand": Quantity("count")}
    schema = Schema(
        "sell", quantities, {"sale": Kind(needs, may_have={"on_hand": POSITIVE})}, ["x"]
    )
    table = {"item": list("ABC"), "demand_rate": [5, 14, None], "steps": [[9, 8], None, "7"]}
    terms = Options(parameters={"unit_cost": 8, "holding_rate": 0.5, "steps": "1"}, per="week")
    items = read_items(table, schema, terms)
    assert items.texts["steps"] == ["9; 8", "1", "7"]
    assert list(items.parameters["demand_rate"][:2]) == [5, 14]
    assert list(items.parameters["holding_cost"]) == [4, 4, 4]
    assert np.isnan(items.parameters["on_hand"]).all()
    assert list(items.problems) == ["row 2, column demand_rate: is blank, but sale needs it"]
