"""A list's stock and prices as shops give them: finding their columns, and reading their cells.

In `season`, a row with no stock is taken for a new buy. A row with no sale price is taken to sell
at the full price. If a column was missed, either assumption can reverse the advice. So each is made
only if no column looks like the missing one, by its heading or its values. If one column clearly is
the missing one, it is used. In any other case the command stops and asks.

The cells may be oversold, uncounted, weighed, or struck through.
"""

import re
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from .._messages import listed, spelt
from .._numerics.arrays import Floats, Mask
from .._tables import Alert, Column, key, quoted, read_numbers
from .._tables.vocabulary import (
    SMALL_UNITS,
    WITH_UNIT,
    is_plainly,
    is_word,
    role_in_a_list,
    speaks_of,
    words_of,
)
from .columns import ListColumns
from .formulas import DASH
from .items import Items
from .schema import Schema

_OTHER_FLAGS = ("0", "1", "", "backorder", "onbackorder")
_NONE_LEFT = re.compile(
    r"not stocked|out ?of ?stock|sold out|no stock|none|nil|(on ?)?backorder|'-[\d.,]+",
    re.IGNORECASE,
)
_UNCOUNTED = re.compile(
    r"(not |un)(tracked|counted|managed)|unlimited|∞|parent|in ?stock", re.IGNORECASE
)
_NO_FIGURE = re.compile(r"n/?a|null|[-–—]", re.IGNORECASE)


def find_stock(columns: ListColumns, schema: Schema, otherwise: str) -> None:
    """Settle the column of on_hand, or raise a ValueError that asks for it.

    `otherwise` tells the user what to do if the list has no stock.
    """
    table, place = columns.table, columns.table.places.get("on_hand")
    remedy = f"{schema.how_to_name('on_hand')}. {otherwise[0].upper()}{otherwise[1:]}"
    if "on_hand" in columns.chosen or "on_hand" in table.rivals:
        if place is not None and "?" in table.header[place] and _is_flag(columns, place):
            columns.warn(f"{columns.named(place)} looks like a flag, and not a count")
        return
    if "on_hand" in columns.vendors:
        return
    if place is not None and _is_flag(columns, place):
        del table.places["on_hand"]
        place = None
    headed = {at: words_of(heading) for at, heading in columns.spare().items()}
    flags = [
        at for at, words in headed.items() if speaks_of("stock", words) and _is_flag(columns, at)
    ]
    likely = [at for at, words in headed.items() if at not in flags and _counts(columns, at, words)]
    if place is not None:
        others = [at for at in likely if speaks_of("stock", headed[at])]
        _doubt_stock(columns, place, others, remedy)
        return
    given = "on_hand" in columns.options.given
    sure = [at for at in likely if is_plainly("stock", headed[at])]
    rivals = [at for at in likely if speaks_of("stock", headed[at])]
    if len(sure) == 1 and rivals in ([], sure):
        columns.take("on_hand", sure[0])
    elif not columns.alone:
        # Beside a list of another kind, "Qty" may as well count open orders.
        return
    elif given:
        if rivals:
            columns.warned.update(rivals)
            table.notes.append(
                Alert(
                    f"took the stock from {spelt.option('parameters')}, and not "
                    f"{_either(columns, rivals)}"
                )
            )
    elif len(likely) == 1 and is_plainly("quantity", headed[likely[0]]):
        columns.take("on_hand", likely[0])
        guess = f"took {columns.named(likely[0])} to be the stock on hand"
        columns.warn(f"{guess}; {otherwise}")
    else:
        likely = likely or [at for at, words in headed.items() if _like_stock(columns, at, words)]
        _ask_for_stock(columns, likely, flags, remedy)


def _ask_for_stock(columns: ListColumns, likely: list[int], flags: list[int], remedy: str) -> None:
    if likely:
        doubt = f"cannot tell whether {_either(columns, likely)} is the stock on hand"
    elif flags:
        doubt = f"{columns.named(flags[0])} seems to say only whether there is stock, not how much"
    elif columns.export:
        doubt = "this export lists products that the shop has, but no column gives their stock"
    else:
        return
    raise ValueError(f"{doubt}. {remedy}")


def _doubt_stock(columns: ListColumns, place: int, others: list[int], remedy: str) -> None:
    stock = columns.numbers(place)
    others = [at for at in others if not np.array_equal(columns.numbers(at), stock, equal_nan=True)]
    binary = set(_known(stock).tolist()) in ({0, 1}, {1})
    if binary and any(_known(columns.numbers(at)).max() > 1 for at in others):
        _ask_for_stock(columns, [place, *others], [], remedy)
    header = columns.table.header
    if others:
        other = header[others[0]]
        columns.warned.update(others)
        columns.warn(
            f"took the stock from {columns.named(place)} alone, not {_either(columns, others)}; "
            f"to count both, add {spelt.column('on_hand', f'{header[place]} + {other}')}; if not, "
            f"add {spelt.column('ignore', other)}"
        )
    elif binary and stock.size >= 5 and header[place] != "on_hand":
        doubt = f"took {columns.named(place)} for a count, though it holds only 0 and 1 like a flag"
        columns.warn(f"{doubt}; {spelt.column('on_hand')} settles it")


def _is_flag(columns: ListColumns, place: int) -> bool:
    """Whether a column says yes or no. With only 0 and 1, its heading must read like a question."""
    heading = columns.table.header[place]
    cells = {key(cell) for cell in columns.table.columns[place].distinct()[0]}
    if not all(_is_yes(cell) or _is_no(cell) or cell in _OTHER_FLAGS for cell in cells):
        return False
    asks = re.search(
        r"^(is|has|in stock$|available$)\b|status|flag|track|manage", words_of(heading)
    )
    worded = any(_is_yes(cell) or cell in ("no", "false") for cell in cells)
    return bool(worded or "?" in heading or (asks and "1" in cells))


def _is_yes(cell: str) -> bool:
    """In words. A 1 may be a count."""
    return not cell.isdigit() and (is_word("yes", cell) or is_word("in_stock", cell))


def _is_no(cell: str) -> bool:
    return not cell.isdigit() and (is_word("no", cell) or is_word("no_stock", cell))


def _counts(columns: ListColumns, place: int, words: str) -> bool:
    """Whether the heading speaks of a stock, and the column holds numbers."""
    named = speaks_of("stock", words) or speaks_of("count", words)
    named = named or is_plainly("stock", words) or is_plainly("quantity", words)
    return bool(named and not speaks_of("no_count", words) and _known(columns.numbers(place)).size)


def _like_stock(columns: ListColumns, place: int, words: str) -> bool:
    """Whether the values could be counts, under a heading that does not say what they are."""
    if speaks_of("other", words) or speaks_of("price", words) or speaks_of("trade", words):
        return False
    values, column = _known(columns.numbers(place)), columns.table.columns[place]
    if not values.size or 2 * values.size < column.filled().sum():
        return False
    numbered = values.size > 2 and (np.diff(values) == 1).all()
    coded = values.min() >= 100_000 or any(re.match(r"0\d", cell) for cell in column)
    # Money has two decimals, and goods sold by weight have three.
    weighed = (np.abs(values * 100 - np.round(values * 100)) > 1e-6).any() and values.max() > 1
    return bool((weighed or (values % 1 == 0).all()) and not numbered and not coded)


def find_price(columns: ListColumns) -> None:
    """If no column has the price yet, take the one that plainly is the price on the shelf."""
    table = columns.table
    if "price" in {*table.places, *table.rivals, *columns.options.given, *columns.chosen}:
        return
    for test in partial(is_plainly, "shelf_price"), _is_a_full_price:
        if (place := _sole(columns, test)) is not None:
            columns.take("price", place)
            return


def _is_a_full_price(heading: str) -> bool:
    """Such as "Unit price". In a list, "Item cost" is what the shop pays."""
    cost = "cost" in words_of(heading) or "net" in words_of(heading).split()
    return role_in_a_list(heading) == "price" and not cost and not is_plainly("sale_price", heading)


def _sole(columns: ListColumns, test: Callable[[str], bool]) -> int | None:
    """The spare column of numbers whose heading passes, if there is just one."""
    found = [at for at, heading in columns.spare().items() if test(heading)]
    found = [at for at in found if _known(columns.numbers(at)).size]
    return found[0] if len(found) == 1 else None


def find_prices(columns: ListColumns) -> None:
    """Take the columns that are plainly the shelf price, a sale price or a former price."""
    find_price(columns)
    if "price" not in columns.table.places or _sale_settled(columns):
        return
    price = columns.numbers(columns.table.places["price"])
    sale, was = (_sole(columns, partial(is_plainly, kind)) for kind in ("sale_price", "was_price"))
    if sale is not None and not (columns.numbers(sale) > price).any():
        columns.take("current_price", sale)
        flags = (at for at, heading in columns.spare().items() if is_plainly("on_sale", heading))
        columns.roles["on_sale"] = list(flags)
    elif was is not None and "price" not in columns.chosen and "compare_at" not in columns.chosen:
        columns.roles["compare_at"] = [was]


def doubt_prices(columns: ListColumns, price: Floats) -> None:
    """Ask about a column that may show a sale. `price` is each row's, and NaN for a buy."""
    if "current_price" in columns.chosen:
        return
    table, lower, higher = columns.table, [], []
    reductions = [h for h in columns.spare().values() if speaks_of("reduction", h)]
    for place, heading in columns.spare().items():
        words = words_of(heading)
        if speaks_of("trade", words) or speaks_of("suggested", words):
            continue
        if speaks_of("price", words):
            ratios = _known(columns.numbers(place) / price)
            shows_cut = bool(((ratios > 0) & (ratios < 0.99)).any())
            if (ratios > 1.01).any() and "price" not in columns.chosen:
                higher.append(place)
        elif speaks_of("reduction", words):
            # A column such as "Discount type" does not show that any discount is given.
            how = re.search(r"\b(mode|type|unit)$", words) and len(reductions) > 1
            shows_cut = not how and _says_yes(columns, place, price)
        else:
            unexplained = not speaks_of("other", words) and not _counts(columns, place, words)
            shows_cut = unexplained and _like_sale_price(columns, place, price)
        if shows_cut:
            lower.append(place)
    if lower and not _sale_settled(columns):
        raise ValueError(
            f"cannot tell whether {_either(columns, lower)} means that some items are on sale "
            "already. If so, name the column of the prices now charged with "
            f"{spelt.column('current_price')}; if the list gives only a discount, first add such a "
            "column. "
            f"If they sell at the full price, add {spelt.column('current_price', '')}"
        )
    if higher:
        table.notes.append(
            Alert(
                f"{_either(columns, higher)} is above the price that was taken as the full one; if "
                "it is the full price, add " + spelt.columns("price", "current_price")
            )
        )


def _sale_settled(columns: ListColumns) -> bool:
    known = {*columns.table.places, *columns.table.rivals, *columns.options.given}
    return (
        "current_price" in columns.chosen
        or "current_price" in known
        or "compare_at" in columns.roles
    )


def _says_yes(columns: ListColumns, place: int, price: Floats) -> bool:
    yes = columns.table.columns[place].passing(
        lambda cell: not _is_no(cell) and key(cell).strip("0") not in ("", "none", "na")
    )
    return bool((yes & ~np.isnan(price)).any())


def _like_sale_price(columns: ListColumns, place: int, price: Floats) -> bool:
    """Whether the values look like cut prices. If all are far below price, they may be costs."""
    ratios = (columns.numbers(place) / price)[~np.isnan(price)]
    filled = ratios[ratios > 0]
    if not filled.size or filled.min() < 0.25 or filled.max() > 1 or filled.min() == 1:
        return False
    costed = "unit_cost" in columns.table.places
    return bool(filled.size < ratios.size or filled.max() > 0.65 or costed)


def _known(values: Floats) -> Floats:
    return values[np.isfinite(values)]


def _either(columns: ListColumns, places: list[int]) -> str:
    return " or ".join(map(columns.named, places[:6])) + (" or others" if len(places) > 6 else "")


def read_stock(items: Items, if_blank: str, if_none: str) -> None:
    """Make on_hand a count of 0 or more, and pass over the items whose stock is not known.

    `if_blank` is advice for a stock that was not counted. `if_none` ends the note on one below 0.
    """
    columns, table, stock = items.columns, items.table, items.parameters["on_hand"]
    if "on_hand" not in table.places:
        return
    places, vendors = (
        columns.roles.get("on_hand") or [table.places["on_hand"]],
        "on_hand" in columns.vendors,
    )
    rows, first = items.rows(), table.column("on_hand").filled()
    # To an order, a dash is no stock to sell. In a season it might as well ask for a buy.
    dash = "0" if items.schema.by_row and not columns.export else None
    worded, uncounted = np.zeros((2, rows.size), bool)
    if len(places) > 1 or np.isnan(stock[rows & first]).any():
        typed = [table.columns[place].distinct() for place in places]
        counts = {
            place: Column.of(
                np.array([_count(cell, vendors, dash) for cell in cells], object)[which].tolist()
            )
            for place, (cells, which) in zip(places, typed, strict=True)
        }
        filled = np.array([column.filled() for column in counts.values()])
        counted = rows & filled.any(axis=0)
        stock[counted] = np.where(filled, _numbers(items, counts, "on_hand"), 0).sum(axis=0)[
            counted
        ]
        items.given["on_hand"] |= counted
        uncounted = rows & first & ~counted
        for cells, which in typed:
            worded |= np.array([bool(_NONE_LEFT.fullmatch(cell)) for cell in cells])[which]
            _note_units(columns, cells)
    blank = items.good() & ~items.of_items(items.given["on_hand"]) & vendors
    unknown = items.of_items(uncounted) | blank
    items.skip(unknown, "the stock is not counted", Alert, if_blank if blank.any() else "")
    # Beside other batches of its item, one below 0 is taken off them.
    negative = (stock < 0) & ~items.of_items(items.rows() & (stock > 0))[items.firsts]
    none_left = items.rows() & (negative | (worded & (stock == 0)))
    stock[none_left] = 0
    items.remark(none_left.nonzero()[0], f"the stock is negative or none, so {if_none}")


def means_none(cell: str) -> bool:
    """Whether a count is given as a dash, or in words such as "not stocked"."""
    return bool(DASH.fullmatch(cell) or _NONE_LEFT.fullmatch(cell))


def _count(cell: str, vendors: bool, dash: str | None) -> str:
    if dash is not None and DASH.fullmatch(cell):
        return dash
    if _UNCOUNTED.fullmatch(cell) or (vendors and _NO_FIGURE.fullmatch(cell)):
        return ""
    if _NONE_LEFT.fullmatch(cell):
        return "0"
    return found[1] if (found := WITH_UNIT.fullmatch(cell)) else cell


def _note_units(columns: ListColumns, cells: list[str]) -> None:
    if units := {found[2] for cell in cells if (found := WITH_UNIT.fullmatch(cell))}:
        text = f"read on_hand without its {listed(sorted(units))}; prices must be per that unit"
        # A log converts grams to kilograms. A list's other figures do not say which they are in.
        if any(unit.lower() in SMALL_UNITS for unit in units):
            columns.warn(f"{text}, and so must demand and the item's other rows")
        else:
            columns.note(text)


def read_prices(items: Items) -> None:
    """Apply a vendor's compare-at prices and sale prices."""
    columns, given = items.columns, items.parameters
    if "price" not in given:
        return
    price, now, rows = given["price"], given.get("current_price"), items.good()
    if now is not None and "current_price" in columns.vendors:
        above = rows & (now > price) & (price > 0)
        items.remark(above.nonzero()[0], "its sale price is above its price, and was passed over")
        _clear(items, "current_price", above | (now == 0))
        for place in columns.roles.get("on_sale", []):
            flags = items.table.columns[place]
            over = ~flags.passing(lambda cell: _is_yes(cell) or key(cell) == "1") & (now > 0)
            reason = (
                f"{columns.named(place)} says that it is not on sale, so it is at the full price"
            )
            items.remark((over & rows).nonzero()[0], reason)
            _clear(items, "current_price", over)
    for place in columns.roles.get("compare_at", [])[:1]:
        was = _numbers(items, {place: items.table.columns[place]}, "compare_at")[0]
        cut = rows & (was > price) & (price > 0)
        if now is not None:
            cut &= ~items.given["current_price"]
            now[cut] = price[cut]
            items.given["current_price"] |= cut
        price[cut] = was[cut]
        if cut.any():
            where = items.table.where(cut.nonzero()[0])
            items.table.notes.append(f"on {where}, took {columns.named(place)} for the full price")


def lacks_digits(items: Items, name: str) -> Mask:
    """The rows whose cell for this parameter is filled, but with words only."""
    if name not in items.table.places:
        return np.zeros_like(items.skipped)
    column = items.table.column(name)
    return column.filled() & ~column.matching(re.compile(r"\d"))


def _clear(items: Items, name: str, rows: Mask) -> None:
    items.parameters[name][rows] = np.nan
    items.given[name] &= ~rows


def _numbers(items: Items, columns: dict[int, Column], name: str) -> Floats:
    """A row for each column. The list's money helps to settle the decimal mark."""
    table, rows = items.table, items.rows() & ~items.problems.bad
    company = {
        other: table.places[other] for other in ("price", "unit_cost") if other in table.places
    }
    view = replace(
        table,
        columns=[columns.get(place, column) for place, column in enumerate(table.columns)],
        places=company | {str(place): place for place in columns},
    )
    readings = read_numbers(view, dict.fromkeys(view.places, rows), items.options.decimal)
    found = []
    for place, column in columns.items():
        reading = readings[str(place)]
        reading.values[reading.ambiguous | reading.percent] = np.nan
        unread = (rows & column.filled() & np.isnan(reading.values)).nonzero()[0]
        # The faults of a parameter's own column are reported with those of all the others.
        if place != table.places.get(name):
            for row in unread.tolist():
                reason = (
                    f"cannot read {quoted(column[row])} in {items.columns.named(place)} as a number"
                )
                items.problems.add([row], name, reason)
        found.append(reading.values)
    return np.array(found)
