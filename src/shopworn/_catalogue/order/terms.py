"""Each item's costs and times: what it must have, and what a blank stands for."""

import numpy as np

from ..._messages import Note, spelt
from ..._numerics.arrays import Mask
from ..._sales.log import plain_name
from ..._tables import Alert, quoted
from ..items import MANY, NO_COST, Items
from ..join import Join
from ..products import cells_of

#: What a blank stands for. The user is told of the first group.
_ASSUMED = {
    "fresh_share": 0,
    "holding_cost": 0,
    "salvage_value": 0,
    "dispersion": 1,
    "switching": 0,
}
_PLAIN = {
    **dict.fromkeys(["price", "unit_cost", "shortage_cost", "order_cost", "elasticity"], 0),
    **{"pack_size": 1, "min_order": 0, "order_every": 1, "lead_time": 1, "shelf_life": np.inf},
}
#: A holding rate above this in each period was probably meant for a year.
_DOUBTFUL_HOLDING_RATE = 0.05


def drop_unneeded_prices(items: Items) -> None:
    """Use the log's price only beside a unit cost. Without one, it would all count as profit."""
    if "price" in items.found:
        rows = items.found["price"] & ~(items.parameters["unit_cost"] > 0)
        items.parameters["price"][rows] = np.nan
        items.found["price"] &= ~rows
        items.given["price"] &= ~rows


def check_needs(items: Items, join: Join | None) -> None:
    """Report the blanks that an item's other cells rule out. Bad values are reported already."""
    numbers, given = items.parameters, items.given
    rows = items.good() & ~items.passed_over
    by_cost = rows & ~given["fill_rate"]
    priced = numbers["price"] > 0
    shared = items.held_at_share & rows
    uncosted = ~given["unit_cost"] & (by_cost & (priced | ~given["shortage_cost"]) | shared)
    if items.columns.export and given["unit_cost"].any():
        items.skip(
            uncosted,
            NO_COST,
            Alert,
            f"{spelt.parameter('fill_rate', '95%')} would order without costs",
        )
    _refuse(
        items,
        uncosted,
        "unit_cost",
        "is needed to weigh waste against lost sales; give it with price, or give a fill_rate "
        "such as 95% in place of costs",
    )
    _refuse(
        items,
        by_cost & ~given["price"] & ~given["shortage_cost"],
        "price",
        "is needed to value a lost sale; give price or shortage_cost, or give a fill_rate such as "
        "95% in place of costs",
    )
    dated = items.of_items(items.rows() & _filled(items, "use_by"))
    _refuse(
        items,
        rows & dated & ~given["shelf_life"],
        "shelf_life",
        "is needed, since the item has a use_by date; give the periods for which a new delivery "
        "may be sold, or 'none' to treat it as never expiring",
    )
    stickered = rows & has_markdowns(items)
    source = "the log gives none" if join else f"no sales log ({spelt.option('sales')}) gives one"
    _refuse(
        items,
        stickered & ~given["elasticity"],
        "elasticity",
        f"is needed to judge the markdowns, and {source}; fill it in, or give "
        f"{spelt.parameter('elasticity', 'VALUE')} "
        "(0 means that a cut brings no new customers)",
    )
    _refuse(
        items,
        rows & _filled(items, "order_days") & (numbers["order_every"] > 1),
        "order_every",
        "cannot be given as well as order_days; leave one of them blank",
    )
    gain = np.nansum([numbers["price"], numbers["shortage_cost"], -numbers["unit_cost"]], axis=0)
    _refuse(
        items,
        by_cost & ~expires(items) & ~(numbers["holding_cost"] > 0) & (gain > 0),
        "holding_cost",
        "must be above 0 for goods with no shelf_life, or a larger order would always be better; "
        "give shelf_life, a holding cost such as "
        f"{spelt.parameter('holding_rate', '25% per year')}, or a fill_rate",
    )


def suppliers_of(items: Items) -> list[str]:
    """On each item's first row, the supplier that its rows name. They must agree."""
    found, rows = [""] * items.firsts.size, items.rows().nonzero()[0].tolist()
    for place in items.columns.roles.get("supplier", []):
        # An export that names a product on its first row only does the same with its vendor.
        cells = cells_of(items.columns, "item", place)
        for row in rows:
            name, first = plain_name(cells[row]), items.firsts[row]
            found[first] = found[first] or name
            if name and name.casefold() != found[first].casefold():
                reason = (
                    f"is {quoted(name)}, but an earlier row of this item has {quoted(found[first])}"
                )
                items.problems.add([row], "supplier", f"{reason}; name only the one to order from")
    return found


def expires(items: Items) -> Mask:
    return np.isfinite(items.parameters["shelf_life"])


def has_markdowns(items: Items) -> Mask:
    """Goods that never expire have no last day, and so no sticker."""
    return _filled(items, "markdowns") & expires(items)


def _filled(items: Items, name: str) -> Mask:
    return np.array([text.strip().lower() not in ("", "none", "[]") for text in items.texts[name]])


def _refuse(items: Items, rows: Mask, name: str, reason: str) -> None:
    bad = (rows & items.good()).nonzero()[0]
    if bad.size > MANY:
        items.problems.add_missing_column(bad, name, f"{reason} (on {items.table.where(bad)})")
    else:
        items.problems.add(bad, name, reason)


def assume(items: Items) -> None:
    """Fill in the defaults, and say what was taken for granted."""
    rows, numbers, notes = items.good(), items.parameters, items.table.notes
    blank = {name: rows & ~items.given[name] for name in (*_ASSUMED, *_PLAIN)}
    blank["holding_cost"] &= ~items.given["holding_rate"]
    for name, value in (_ASSUMED | _PLAIN).items():
        numbers[name] = np.where(blank[name], value, numbers[name])
    by_cost = ~items.given["fill_rate"]
    matters = {
        "fresh_share": expires(items),
        "holding_cost": by_cost,
        "salvage_value": by_cost & expires(items),
        "dispersion": rows,
        "switching": has_markdowns(items) & (numbers["fresh_share"] > 0),
    }
    assumed = {f"{n} to be {value}": blank[n] & matters[n] for n, value in _ASSUMED.items()}
    assumed["price to be 0"] = blank["price"] & by_cost & (numbers["unit_cost"] > 0)
    if taken := items.grouped(assumed, "on"):
        notes.append(f"as none is given, took {taken}")

    def note(marked: Mask, text: str, kind: type[Note] = Note) -> None:
        if marked.any():
            notes.append(kind(text.format(items.table.where(marked.nonzero()[0]))))

    note(blank["shelf_life"], "no shelf_life is given on {}, so those goods never expire")
    note(
        blank["lead_time"],
        "no lead_time is given on {}, so took an order to arrive one period later",
        Alert,
    )
    note(
        rows & ~by_cost & (numbers["price"] + numbers["shortage_cost"] > 0),
        "on {}, the order aims at fill_rate, whatever that costs",
    )
    note(
        rows & _filled(items, "markdowns") & ~expires(items),
        "markdowns have no effect on {}, as those goods never expire",
    )
    note(
        rows & (numbers["holding_rate"] > _DOUBTFUL_HOLDING_RATE),
        "on {}, holding_rate is over 5% of unit_cost in each period; if it is for a year, head "
        "the column 'holding_rate (per year)', or write "
        f"{spelt.parameter('holding_rate', '25% per year')}",
        Alert,
    )
    _round_times(items)


def _round_times(items: Items) -> None:
    """A time that was converted, as 10 days to weeks, may not be a whole number of periods."""
    for name, way in ("lead_time", "up"), ("order_every", "up"), ("shelf_life", "down"):
        times = items.parameters[name].round(9)
        whole = np.ceil(times) if way == "up" else np.maximum(np.floor(times), 1)
        rows = (items.good() & (whole != times)).nonzero()[0]
        items.remark(rows, f"{name} was rounded {way} to a whole number of periods", Alert)
        items.parameters[name] = whole
