"""The columns of a list to order by, and the headings that shops give them."""

import re
from dataclasses import replace

from ..._inputs.checks import NON_NEGATIVE
from ..._messages import listed, spelt
from ..._perishable import inputs
from ..._perishable.today import FILL_RATE, ORDER_EVERY
from ..._tables import key
from ..._tables.headers import bare_key
from ..._tables.vocabulary import (
    is_plainly,
    synonyms,
)
from .. import stock_and_prices
from ..columns import ListColumns
from ..join import FROM_LOG
from ..plan import CATALOGUE
from ..schema import FITTED, SHOP, UNITS, Kind, Quantity, Schema
from ..season import SEASONS
from .deliveries import reads_as_days

#: These follow `RESULTS`. A table may be an earlier result without them.
STOCK_AND_DEMAND = ("stock_now", "expected_demand")
RESULTS = ("order_now", "expected_lost", "expected_waste", "span", "method")


_QUANTITIES = {
    "on_hand": SEASONS.quantities["on_hand"],
    "use_by": Quantity(
        "text",
        words="date best before sell expiry expires expiration exp",
    ),
    "on_order": Quantity(
        "count",
        words=f"{UNITS} qty quantity incoming transit",
    ),
    "due": Quantity(
        "text",
        words="date eta expected delivery arrival",
    ),
    "shelf_life": Quantity("count", time=1, words="keep for", may_be_endless=True),
    "lead_time": Quantity("count", time=1, words="working work business"),
    "price": Quantity(
        "money",
        words=f"{UNITS} sell selling retail regular",
    ),
    **SHOP,
    "demand_rate": replace(SHOP["demand_rate"], may_list=True),
    "dispersion": Quantity("count"),
    "fresh_share": Quantity("fraction"),
    "salvage_value": SEASONS.quantities["salvage_value"],
    "shortage_cost": Quantity("money", words=f"{UNITS} stockout"),
    "order_cost": CATALOGUE.quantities["order_cost"],
    "fill_rate": Quantity("fraction", words="target"),
    "pack_size": Quantity(
        "count",
        words=f"{UNITS} case order multiple",
    ),
    "min_order": Quantity(
        "count",
        words=f"{UNITS} moq minimum quantity qty",
    ),
    "order_every": Quantity("count", time=1, words="review period"),
    "order_days": Quantity("text"),
    "delivery_days": Quantity("text"),
    "no_delivery": Quantity("text"),
    "markdowns": Quantity("text"),
    "elasticity": SEASONS.quantities["elasticity"],
    "switching": Quantity("count"),
}
_DOMAINS = {
    **inputs.DOMAINS,
    **dict.fromkeys(["use_by", "due", "order_days", "delivery_days", "no_delivery", "markdowns"]),
    "on_hand": replace(
        NON_NEGATIVE, allowed="a number of units, up to a billion", lowest=-1e9, highest=1e9
    ),
    "on_order": replace(NON_NEGATIVE, allowed="a number of units from 0 to a billion", highest=1e9),
    "shelf_life": replace(
        inputs.SHELF_LIFE, allowed=inputs.SHELF_LIFE.allowed.replace("None", "'none'")
    ),
    "fill_rate": FILL_RATE,
    "min_order": inputs.UNITS,
    "order_every": ORDER_EVERY,
}
_RATE = replace(inputs.RATE, allowed=f"{inputs.RATE.allowed}, or a list of them such as 2 2 3 5")

ORDERS = Schema(
    "order",
    _QUANTITIES,
    {"order": Kind({"demand_rate": _RATE}, may_have=_DOMAINS)},
    RESULTS,
    [STOCK_AND_DEMAND, ["cut_now"], ["arrives"], *([FITTED + name] for name in FROM_LOG)],
    by_row=("on_hand", "use_by", "on_order", "due"),
    by_batch=("unit_cost", "price"),
    rounds_times=True,
)


def find_columns(columns: ListColumns) -> None:
    """Place the item, the stock, the price and the supplier, where their headings are not ours."""
    table = columns.table
    _find_item(columns)
    for place, heading in _unused(columns).items():
        if is_plainly("supplier", heading) and "supplier" not in columns.chosen:
            columns.roles.setdefault("supplier", [place])
        # A known export's other columns are passed over, as no other command needs these.
        for name in "on_order", "use_by", "due":
            known = bare_key(heading) in map(key, synonyms(name, ORDERS.command))
            if known and name not in table.places and name not in columns.chosen:
                columns.take(name, place)
    stock_and_prices.find_price(columns)
    if "price" in table.places and not columns.export:
        cut = [at for at, heading in columns.spare().items() if is_plainly("sale_price", heading)]
        columns.roles["current_price"] = cut
    stock_and_prices.find_stock(columns, ORDERS, _if_no_stock())
    is_of_orders = (
        not columns.alone and "on_order" in table.places and "on_hand" not in table.places
    )
    if is_of_orders and "price" in table.places.keys() - columns.chosen:
        # In a list of open orders, a price is what the supplier charges.
        columns.settled.add(table.places.pop("price"))
    for name in table.places.keys() & {"delivery_days", "no_delivery"} - columns.chosen:
        # "Delivery days" may as well be a lead time.
        if not all(reads_as_days(name, cell) for cell in table.column(name).distinct()[0]):
            del table.places[name]


def check_columns(columns: ListColumns) -> None:
    """Once the lists are one: refuse them if they lack a stock, and warn of a sale price."""
    table = columns.table
    if "on_hand" not in {*table.places, *table.rivals, *columns.options.given}:
        raise ValueError(
            f"no column gives the stock; the headings are {listed(table.header)}. "
            f"{ORDERS.how_to_name('on_hand')}, or, {_if_no_stock()}"
        )
    for place in columns.roles.get("current_price", []):
        if (
            table.columns[place].matching(re.compile("[1-9]")).any()
            and "price" not in columns.chosen
        ):
            heading = table.header[place]
            columns.warn(
                f"ordered for the regular price, and not for {columns.named(place)}; "
                f"{spelt.column('price', heading)} takes that price, and "
                f"{spelt.column('ignore', heading)} confirms the regular one"
            )


def _if_no_stock() -> str:
    return f"if there is none in stock, add {spelt.parameter('on_hand', '0')}"


def _find_item(columns: ListColumns) -> None:
    table = columns.table
    if "item" in table.places or "item" in columns.chosen:
        return
    if names := [*columns.roles.get("sku", []), *columns.roles.get("title", [])]:
        table.places["item"] = names[0]
    elif 0 in columns.spare() and table.lines.size > 1:
        raise ValueError(
            "cannot tell which column names the item, and so which rows belong together. "
            f"{ORDERS.how_to_name('item')}. If each row is an item of its own, add "
            f"{spelt.column('item', '')}"
        )


def _unused(columns: ListColumns) -> dict[int, str]:
    """As `spare`, but with the columns that a known export's description passes over."""
    return replace(columns, export=None).spare()
