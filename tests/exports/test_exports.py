"""The known exports: that real headers are recognised, and that the data file is sound."""

import csv
import random
import re
import tomllib
from importlib import resources
from pathlib import Path
from typing import get_args

import pytest

from shopworn._tables.exports import Kind, Meaning, known, load, recognise

HERE = Path(__file__).parent
HEADERS = tomllib.loads((HERE / "headers.toml").read_text(encoding="utf-8"))["header"]
EXPORTS = {export.name: export for kind in get_args(Kind) for export in known(kind)}
DATA = resources.files("shopworn._tables").joinpath("exports.toml").read_text(encoding="utf-8")

each_header = pytest.mark.parametrize("case", HEADERS, ids=lambda case: case["export"])
each_export = pytest.mark.parametrize("export", EXPORTS.values(), ids=EXPORTS)


def split(text):
    return next(csv.reader([text]))


def read(text, kind):
    """The headings that each role is read from."""
    header = split(text)
    places = recognise(header, kind).places(header)
    return {role: [header[place] for place in places[role]] for role in places}


def explained_roles(kind):
    title = {"sales": "LOG OF SALES", "products": "LIST OF PRODUCTS"}[kind]
    section = re.search(rf"# ROLES IN A {title}\n((?:#   .*\n)+)", DATA)[1]
    return set(re.findall(r"^#   (\w+)", section, re.MULTILINE))


@each_header
def test_a_real_header_is_recognised_and_read(case):
    export, header = EXPORTS[case["export"]], split(case["text"])
    assert recognise(header, export.kind) is export
    if not export.refuse:
        found = read(case["text"], export.kind)
        assert {role: found[role][0] for role in case["read"]} == case["read"]
        unknown = [
            name for name in header if not export.places([name]) and not export.ignores(name)
        ]
        assert unknown == case.get("unknown", [])


@each_header
def test_order_case_and_extra_columns_do_not_matter(case):
    export = EXPORTS[case["export"]]
    header = [f" {name.upper().replace(' ', '_')}" for name in split(case["text"])] + ["My remark"]
    random.Random(1).shuffle(header)
    assert recognise(header, export.kind) is export


@each_header
def test_a_log_is_not_taken_for_a_list_nor_a_list_for_a_log(case):
    other = "products" if EXPORTS[case["export"]].kind == "sales" else "sales"
    assert recognise(split(case["text"]), other) is None


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("Created at,Lineitem quantity,Lineitem name", "Shopify orders"),
        ("Day,Product title,Net items sold,Gross sales,Returns,Net sales", "Shopify sales report"),
        (
            "Date,Time,Item,Qty,SKU,Gross Sales,Discounts,Net Sales,Event Type",
            "Square item details",
        ),
        ("amazon-order-id,purchase-date,sku,quantity,item-price", "Amazon all orders"),
        ("Item Title,Quantity,Sold For,Sale Date", "eBay orders"),
        ("ID,Type,SKU,Name,Stock,Sale price,Regular price", "WooCommerce products"),
        (
            "Order Status,Order Date,SKU,Item Name,Quantity,Quantity (- Refund),Item Cost",
            "WooCommerce orders (Advanced Order Export)",
        ),
    ],
)
def test_a_header_with_most_columns_deleted_is_still_recognised(text, name):
    assert recognise(split(text), EXPORTS[name].kind) is EXPORTS[name]


@pytest.mark.parametrize("kind", get_args(Kind))
@pytest.mark.parametrize(
    "text",
    [
        "",
        "Date,Item,Qty,Price",
        "InvoiceNo,StockCode,Description,Quantity,InvoiceDate,UnitPrice,CustomerID,Country",
        "Order ID,Product,Quantity Ordered,Price Each,Order Date,Purchase Address",
        "Date,Time,Order Date,Sale Date,Order Number,Order ID,Order Status,Type,Status,Item,Name,"
        "Item Name,Title,Product,Description,SKU,Variant,Qty,Quantity,Price,Sale Price,Cost,Amount,"
        "Discount,Discounts,Gross Sales,Net Sales,Tax,Total,Stock,On hand,Store,Location,Currency",
    ],
)
def test_common_words_are_no_export(text, kind):
    assert recognise(text.split(","), kind) is None


def test_refunds_are_never_taken_off_twice():
    for text, net in [
        ("Day,Product title,Gross sales,Quantity ordered,Quantity returned", "Net items sold"),
        ("Order Date,Order Line (w/o tax),Quantity,Quantity (Refunded)", "Quantity (- Refund)"),
    ]:
        assert "returned" in read(text, "sales")
        found = read(f"{text},{net}", "sales")
        assert found["quantity"] == [net] and "returned" not in found


def test_each_location_is_a_stock_column_and_nothing_else_is():
    text = "Token,Item Name,Variation Name,Current Quantity A,New Quantity A,Current Quantity B"
    assert read(text, "products")["on_hand"] == ["Current Quantity A", "Current Quantity B"]
    text = "Handle,Location,Incoming,Unavailable,Committed,Available,On hand"
    assert read(text, "products")["on_hand"] == ["Available"]


def test_a_summary_that_the_user_has_dated_is_not_refused():
    header = ["Item Name", "Item Variation", "Items Sold"]
    assert recognise(header, "sales").refuse
    assert recognise([*header, "Week ending"], "sales") is None


def test_a_heading_with_a_role_is_not_ignored():
    fba = EXPORTS["Amazon FBA inventory"]
    assert fba.ignores("afn-total-quantity") and not fba.ignores("afn-fulfillable-quantity")


@pytest.mark.parametrize(
    ("name", "role", "value", "meaning"),
    [
        ("Shopify orders", "status", "PARTIALLY REFUNDED", "sale"),
        ("Shopify orders", "status", "refunded", "undone"),
        ("Shopify orders", "status", "unheard of", None),
        ("Shopify orders", "type", "paid", None),
        ("Amazon all orders", "status", "Shipped - Delivered to Buyer", "sale"),
        ("Amazon all orders", "status", "Shipped - Returned to Seller", "undone"),
        ("Amazon date range transactions", "type", "FBA Inventory Fee", "other"),
        ("Amazon date range transactions", "type", "Order_Retrocharge", "other"),
        ("WooCommerce orders (Advanced Order Export)", "status", "wc-failed", "undone"),
        ("WooCommerce products", "type", "simple, downloadable, virtual", "sale"),
        ("WooCommerce products", "type", "variable", "other"),
    ],
)
def test_the_meaning_of_a_status_or_type(name, role, value, meaning):
    assert EXPORTS[name].meaning(role, value) == meaning


@each_export
def test_an_entry_keeps_to_what_the_data_file_explains(export):
    assert set(export.columns) <= explained_roles(export.kind)
    assert {*export.per_order, *export.values} <= set(export.columns)
    assert {word for words in export.values.values() for word in words.values()} <= {
        *get_args(Meaning)
    }
    assert export.dates in ("", "dmy", "mdy", "ymd")
    assert bool(export.refuse) != bool(export.columns)
    assert not export.per_order or "order" in export.columns
    headings = [name for names in export.columns.values() for name in names]
    assert all(len(export.places([name])) == 1 for name in headings), "a heading has two roles"


def test_every_entry_has_a_header_to_test_it():
    assert {case["export"] for case in HEADERS} == {export.name for export in load(DATA)}


def test_a_mistake_in_an_entry_is_named():
    entry = '[[export]]\nname = "Till"\nkind = "sales"\nsigns = [["A", "B"]]\n'
    with pytest.raises(ValueError, match="two exports are named 'Till'"):
        load(2 * entry)
    with pytest.raises(ValueError, match="no earlier export"):
        load(entry + 'like = "Other"')
    with pytest.raises(TypeError, match="ignore"):
        load(entry + 'ignore = ["C"]')


def test_the_manual_lists_the_exports_as_the_data_file_does():
    page = (HERE.parents[1] / "docs/logs.md").read_text(encoding="utf-8")
    rows = [
        f"| {export.name} | {'refused' if export.refuse else 'read'} "
        f"| {export.checked or 'not checked'} |"
        for export in EXPORTS.values()
    ]
    assert re.findall(r"^\| .* \| (?:read|refused) \| .*", page, re.MULTILINE) == rows
