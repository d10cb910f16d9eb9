"""The rows of a shop's product list: which are products, and what else the list says of them."""

import re
from collections import Counter
from typing import NamedTuple

import numpy as np

from .._messages import and_more, spelt
from .._numerics.arrays import Mask
from .._tables import Column, key, quoted
from .._tables.vocabulary import (
    speaks_of,
    words_of,
)
from .columns import ListColumns


class _Unapplied(NamedTuple):
    """A kind of column that may change what a row means."""

    #: Patterns for its heading, and for the values that matter there
    heading: str
    values: str
    #: What was done regardless
    done: str
    #: Whether the user has dealt with it
    answered: bool = False
    #: Whether the remedy is to leave out the rows that have such a value
    skips: bool = True


_ON_OFFER = "took every row to be on offer"
_UNAPPLIED = (
    _Unapplied(
        r"\b(status|state|lifecycle)$",
        r"inactive|discontinued|archived|draft|disabled|deleted|obsolete|damaged|expired|blocked",
        _ON_OFFER,
    ),
    _Unapplied(
        r"^(is )?(active|enabled|published|sellable|for sale)$", r"^(no?|false|0|-1)$", _ON_OFFER
    ),
    _Unapplied(
        r"^(is )?(discontinued|archived|inactive|disabled|deleted|obsolete)$",
        r"^(y|yes|true|1|x)$",
        _ON_OFFER,
    ),
    _Unapplied(
        r"\b(type|kind)$",
        r"^(variable|parent|configurable|grouped|bundle|kit|service|non.?(inv|stock)|gift ?card)",
        "took every row to be goods with a stock of their own",
    ),
    _Unapplied(
        r"^((stock|sales|purchase) )?(units?|uom|unit of measure(ment)?)$",
        r"box|case|carton|pack|dozen|pallet|crate",
        "converted nothing, so a row's stock, demand and prices must all be in one unit",
        skips=False,
    ),
)


def _unapplied_to_stock(columns: ListColumns) -> list[_Unapplied]:
    """Those that matter only to the price of a stock."""
    return [
        _Unapplied(
            r"\b(reserved|committed|allocated|incoming|on order|in transit|damaged)\b",
            r"[1-9]",
            f"did not add it to the stock or take it off; {spelt.column('on_hand')} names the "
            "stock to price",
            "on_hand" in columns.chosen,
            skips=False,
        ),
        _Unapplied(
            r"\b(sale|special|promo|offer)\b.*\b(starts?|ends?|from|to|until)\b",
            r"\d",
            "took each sale price to hold now; clear any that do not, or add "
            f"{spelt.column('current_price', '')}",
            "current_price" in columns.chosen,
            skips=False,
        ),
        _Unapplied(
            r"\b(best before|use by|sell by|expiry|expires|expiration)\b",
            r"\d",
            "took the goods to keep until the last period; a column periods can give each row its "
            "own",
            "periods" in columns.table.places,
            skips=False,
        ),
    ]


def cells_of(columns: ListColumns, role: str, place: int) -> list[str]:
    """A column's cells. Where only a product's first row has them, its other rows get them too."""
    cells = list(columns.table.columns[place])
    role = "item" if role == "title" else role  # as exports.toml calls it
    if not (columns.export and role in columns.export.per_order and columns.roles.get("order")):
        return cells
    products = list(columns.table.columns[columns.roles["order"][0]])
    first = {
        product: cell for product, cell in zip(products, cells, strict=True) if product and cell
    }
    return [cell or first.get(product, "") for product, cell in zip(products, cells, strict=True)]


def non_products(columns: ListColumns) -> dict[str, Mask]:
    """By what they are, the rows of a known export that are no products."""
    table, export, found = columns.table, columns.export, {}
    if not export:
        return {}
    if columns.roles.get("order"):
        own = [place for name, place in table.places.items() if name != "item"]
        own += [at for role in ("sku", "variant", "on_hand") for at in columns.roles.get(role, [])]
        bare = ~np.any(
            [np.zeros(table.lines.size, bool), *(table.columns[at].filled() for at in own)], 0
        )
        products = table.columns[columns.roles["order"][0]].distinct()[1]
        found["a further picture of a product"] = bare & np.isin(products, products[~bare])
        # eBay lists all of a product's sizes in one row, as in "Size=S;L", above a row for each.
        for place in columns.roles.get("variant", []):
            several = np.array([bool(re.search("=.*;", cell)) for cell in table.columns[place]])
            found["the sum of some variations"] = several & np.isin(products, products[~several])
    for place in columns.roles.get("type", []):
        cells, which = table.columns[place].distinct()
        for code, cell in enumerate(cells):
            if export.meaning("type", cell.partition(",")[0]) == "other":
                found[f"a row of type {quoted(cell)}"] = which == code
    return {kind: rows for kind, rows in found.items() if rows.any()}


def warn_of_unapplied(columns: ListColumns, rows: Mask, prices_stock: bool) -> None:
    """Warn of each column that may change what these rows mean, and that nothing applied."""
    table, export = columns.table, columns.export
    unused = {place: (heading, table.columns[place]) for place, heading in columns.spare().items()}
    for role in ("status", "type") if export else ():
        for place in columns.roles.get(role, []):
            unused[place] = role, Column.of(cells_of(columns, role, place))
    for place, doubted in export.doubts(table.header).items() if export else ():
        counts = _counts(table.columns[place], rows)
        if place not in columns.settled and (marked := list(filter(doubted.match, counts))):
            _warn(columns, place, counts, _ON_OFFER, marked)
    kinds = [*_UNAPPLIED, *_unapplied_to_stock(columns)] if prices_stock else _UNAPPLIED
    for place, (heading, column) in unused.items():
        words = words_of(heading)
        if speaks_of("purchase", heading) and "on_order" in table.places:
            continue  # It is about open orders, and not about what is on offer.
        for pattern, values, done, answered, skips in kinds:
            if re.search(pattern, words) and not answered:
                counts = _counts(column, rows)
                if marked := [cell for cell in counts if re.search(values, cell, re.IGNORECASE)]:
                    _warn(columns, place, counts, done, marked if skips else [])
                    break
        if "currency" in words.split() and len({*map(key, counts := _counts(column, rows))}) > 1:
            done = (
                f"converted nothing, so an amount from {spelt.option('parameters')} or a log is "
                "taken in each row's own"
            )
            _warn(columns, place, counts, done, [])


def _counts(column: Column, rows: Mask) -> Counter[str]:
    cells, which = column.distinct()
    counts = np.bincount(which[rows], minlength=len(cells)).tolist()
    return Counter({cell: n for cell, n in zip(cells, counts, strict=True) if cell and n})


def _warn(
    columns: ListColumns, place: int, counts: Counter[str], done: str, to_skip: list[str]
) -> None:
    heading = columns.table.header[place]
    shown = ", ".join(f"{quoted(cell)} ({count:,})" for cell, count in counts.most_common(5))
    skips = " ".join(spelt.selection("skip", heading, value) for value in to_skip[:3])
    columns.warned.add(place)
    columns.warn(
        f"the column {columns.named(place)} holds {shown}{and_more(len(counts) - 5)}, but {done}. "
        + (f"To leave rows out, add {skips}; if" if skips else "If")
        + f" all is well, add {spelt.column('ignore', heading)}"
    )
