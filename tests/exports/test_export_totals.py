"""Known exports give the units and takings of the vendor's own reports, or a warning."""

import shlex
from pathlib import Path

import pytest
from tills import DAYS

WEEKS = DAYS[:28]
WOO = "Order Number,Order Status,Order Date,SKU,Item #,Item Name,{},Item Cost"
ETSY = "Sale Date,Item Name,Quantity,Price,Listing ID,SKU"
SHOPIFY = "Name,Created at,Lineitem quantity,Lineitem name,Lineitem price,Lineitem sku"
#: The header and one row of some product exports
SQUARE = "Token,Item Name,Variation Name,SKU,Current Quantity", "T,Mug,,MUG,0"
WOO_LIST = "SKU,Name,In stock?,Stock,Regular price", "MUG,Mug,1,0,10"
LOYVERSE = "Handle,SKU,Name,Sold by weight,In stock [A]", "m,MUG,Mug,N,0"
SHOPIFY_LIST = "Handle,Title,Variant SKU,Variant Inventory Qty", "m,Mug,MUG,0"


def daily(*lines):
    return [line.format(day=day, n=n) for n, day in enumerate(WEEKS) for line in lines]


def remedy(message, start, words):
    """The option that a message offers, as a shell would split it."""
    return shlex.split(message[message.index(start) :].splitlines()[0])[:words]


@pytest.fixture
def fit(shopworn):
    def run(header, lines, *options):
        Path("log.csv").write_text("\n".join([header, *lines]), encoding="utf-8")
        outcome = shopworn("fit", "log.csv", *options)
        assert outcome.status == 0, outcome.err
        return outcome.err

    return run


@pytest.fixture
def order(shopworn):
    """Order from a product export. Only MUG has sold."""

    def run(*lines):
        Path("log.csv").write_text("\n".join(["date,sku,quantity", *daily("{day},MUG,2")]))
        Path("items.csv").write_text("\n".join(lines), encoding="utf-8")
        terms = "-p", "lead_time", 2, "-p", "fill_rate", "95%"
        return shopworn("order", "items.csv", "--sales", "log.csv", *terms)

    return run


@pytest.mark.parametrize(
    ("status", "units"), [("Pending payment", 28), ("wc-pending", 28), ("On hold", 56)]
)
def test_woocommerce_counts_no_unpaid_order(fit, status, units):
    lines = daily("1{n},Completed,{day},MUG,1,Mug,1,10", f"2{{n}},{status},{{day}},MUG,1,Mug,1,10")
    assert f" {units} net units" in fit(WOO.format("Quantity (- Refund)"), lines)


@pytest.mark.parametrize(
    ("headings", "sale", "refund", "options"),
    [
        ("Quantity (- Refund)", "2", "-1", ()),
        ("Quantity,Quantity (Refunded)", "3,1", "-1,0", ()),
        ("Quantity", "3", "-1", ()),
        ("Quantity,Quantity (- Refund)", "3,2", "-1,-1", ()),
        ("Quantity,Quantity (- Refund)", "3,2", "-1,-1", ("-c", "quantity", "Quantity")),
    ],
)
def test_one_of_three_mugs_is_refunded_once(fit, headings, sale, refund, options):
    lines = daily(
        f"{{n}},Completed,{{day}},MUG,1,Mug,{sale},10",
        f"{{n}},Refunded,{{day}},MUG,1,Mug,{refund},10",
    )
    assert " 56 net units, takings 560.00" in fit(WOO.format(headings), lines, *options)


@pytest.mark.parametrize("date", ["Transaction creation date", "Transaction date", "Date"])
def test_ebays_transactions_are_known_whatever_their_date_is_called(fit, date):
    header = f"{date},Type,Legacy order ID,Net amount,Item ID,Item title,Quantity,Item subtotal"
    lines = daily(
        "{day},Order,--,14,11,Jigsaw,1,10",
        "{day},Order,--,24,12,Board game,1,20",
        "{day},Payout,--,-38,--,--,--,--",
    )
    assert "2 items, 56 net units, takings 840.00" in fit(header, lines)


@pytest.mark.parametrize(
    ("header", "line"),
    [(ETSY, "{day},NAME,1,9,ID,KIT"), (SHOPIFY, "#ID{n},{day},1,NAME,9,KIT")],
)
def test_products_that_share_a_code_get_a_warning(fit, header, line):
    names = enumerate(["Towel", "Apron", "Glove"])
    lines = daily(*(line.replace("NAME", name).replace("ID", str(n)) for n, name in names))
    said = fit(header, lines)
    assert "warning: added up different products" in said and "'KIT'" in said
    apart = fit(header, lines, *remedy(said, "-c sku", 3))
    as_one = fit(header, lines, *remedy(said[said.index("title, and") :], "-c sku", 3))
    assert "3 items" in apart and "1 item," in as_one and "warning" not in apart + as_one


def test_a_new_title_is_no_second_product(fit):
    lines = daily("#{n},{day},1,Mug,9,MUG")
    lines[14:] = [lines[13].replace("#", "#0"), *lines[14:]]
    lines[14:] = [line.replace("Mug", "Blue mug") for line in lines[14:]]
    assert "warning" not in fit(SHOPIFY, lines)


@pytest.mark.parametrize(
    ("header", "line", "takings"),
    [
        ("Date,Item,Quantity,Price,ExtPrice", "{day},Oil,100,1.20,120.40", "3,371.20"),
        ("Date,Item,Quantity,Price,Subtotal", "{day},Oil,100,1.20,120.40", "3,371.20"),
        (
            "Date,Item,Qty,Price Point Name,Gross Sales,Net Sales",
            "{day},Oil,100,,120,119.60",
            "3,348.80",
        ),
        # The discount is less than the price's rounding could be, but is no rounding.
        (
            "amazon-order-id,purchase-date,sku,quantity,item-price,item-promotion-discount",
            "{n},{day},OIL,100,120,0.40",
            "3,348.80",
        ),
    ],
)
def test_takings_follow_the_lines_total_and_not_a_rounded_price(fit, header, line, takings):
    assert f"takings {takings}" in fit(header, daily(line))


@pytest.mark.parametrize("place", [0, 6, 28])
def test_a_second_discount_on_its_own_row_comes_off_its_sale(fit, place):
    header = "order-id,order-item-id,purchase-date,sku,quantity-purchased,item-price"
    lines = daily("{n},9{n},{day},MUG,2,20,0")
    lines[5] = lines[5].removesuffix("0") + "-2"
    lines.insert(place, "5,95,,,,,-3")
    said = fit(f"{header},item-promotion-discount", lines)
    assert " 56 net units, takings 555.00" in said and "warning" not in said


def test_amazon_warns_of_other_channels_orders(fit):
    header = "amazon-order-id,purchase-date,sales-channel,product-name,sku,quantity,item-price"
    lines = daily("{n},{day},Amazon.com,Mug,MUG,2,20")
    assert "warning" not in fit(header, lines)
    lines.append(f"S1,{WEEKS[-1]},Non-Amazon,-,MUG,300,")
    said = fit(header, lines)
    assert " 356 net units" in said and "warning: counted 'Non-Amazon' (1 line)" in said
    said = fit(header, lines, *remedy(said, "--skip", 3))
    assert " 56 net units" in said and "warning" not in said


@pytest.mark.parametrize(
    ("header", "row", "heading", "on", "off"),
    [
        (*SQUARE, "Archived", "N", "Y"),
        (*SQUARE, "Sellable", "Y", "N"),
        (*WOO_LIST, "Published", "1", "-1"),
        (*WOO_LIST, "Published", "1", "'-1"),
        (*WOO_LIST, "Published", "1", "0"),
        (*LOYVERSE, "Available for sale [A]", "Y", "N"),
        (*SHOPIFY_LIST, "Status", "active", "draft"),
    ],
)
def test_goods_that_are_not_on_offer_get_a_warning(order, header, row, heading, on, off):
    offered, withdrawn = (order(f"{header},{heading}", f"{row},{cell}") for cell in (on, off))
    assert offered.status == 0 and "warning" not in offered.err
    assert withdrawn.err.count(f"warning: the column '{heading}' holds") == 1


def test_a_fault_in_an_unsold_product_stops_nothing(order):
    header = "Handle,Title,Variant SKU,Variant Inventory Qty,Variant Price"
    mug, cups = "mug,Mug,MUG,0,10", ["cup,Cup,CUP,3,8", "offer,Cup (offer),CUP,3,6"]
    sold, unsold, _ = order(header, mug, *cups).rows
    assert sold["order_now"] == order(header, mug).rows[0]["order_now"] != "0"
    assert (unsold["order_now"], unsold["order_note"]) == (
        "",
        "no result: the log has no such item",
    )
    refusal = order(header, mug, "offer,Mug (offer),MUG,0,6", *cups).refusal
    assert "'MUG' must agree" in refusal and "CUP" not in refusal
