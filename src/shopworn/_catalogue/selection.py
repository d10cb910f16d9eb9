"""The rows that --only and --skip leave out, and the items that a `where` of the shop file means.

A value may describe an item, as "Discontinued" does. The item is then left out. Or it may describe
one batch or open order, as "Quarantine" does. Then only those units are left out, and the item is
still ordered.
"""

from collections.abc import Collection, Iterable
from difflib import get_close_matches
from typing import Literal

import numpy as np

from .._messages import Alert, Note, counted, listed, quoted, spelt
from .._numerics.arrays import Mask
from .._sales.log import plain_name
from .._shop import Days, Values
from .._tables import Column
from .._tables.headers import places_of
from .._tables.vocabulary import meaning_of, speaks_of
from .choices import no_such_heading
from .items import Items
from .products import cells_of

#: A heading that stands under both only and skip is a status.
_Rule = Literal["only", "skip", "status"]
LEFT_OUT = "not selected"


def select_rows(items: Items) -> None:
    columns, table, options = items.columns, items.table, items.options
    for block in options.shop.blocks:
        for heading in block.where:
            columns.settled.update(_places(items, "where", heading))
    gone = items.no_rows()
    for heading in {**options.only, **options.skip}:
        only, skip = (_texts(rules.get(heading)) for rules in (options.only, options.skip))
        for place in _places(items, "skip" if only is None else "only", heading):
            columns.selected.add(place)
            role = "status" if place in columns.roles.get("status", []) else "item"
            column = Column.of(cells_of(columns, role, place))
            if only is not None and skip is not None:
                skip += _in_neither(items, place, column, only + skip)
                gone |= _apply(items, place, column, skip, "status")
            else:
                values = only or skip or []
                _check_values(items, place, column, values, skip is None)
                gone |= _apply(items, place, column, values, "only" if skip is None else "skip")
    if not gone.any():
        return
    if not (items.rows() & ~gone).any():
        raise ValueError(f"{spelt.option('only')} and {spelt.option('skip')} leave no item")
    firsts = (gone & items.rows() & ~items.further()).nonzero()[0]
    names = table.columns[table.places.get("item", 0)]
    shown = listed((names[row] for row in firsts.tolist()), 8)
    table.notes.append(f"left out {counted(firsts.size, 'item')}, as asked: {shown}")
    for members in items.members.values():
        members &= ~gone
    items.asides[LEFT_OUT] = gone.nonzero()[0].tolist()
    items.problems.withdraw(gone)


def _texts(given: object) -> list[str] | None:
    if given is None or isinstance(given, str) or not isinstance(given, Iterable):
        return None if given is None else [str(given)]
    return list(map(str, given))


def _in_neither(items: Items, place: int, column: Column, known: list[str]) -> list[str]:
    """Where both the good and the bad values are listed, any other is new, and is not trusted."""
    rows = items.rows() & column.filled() & ~_having(column, known)
    new = list(dict.fromkeys(column[row] for row in rows.nonzero()[0].tolist()))
    if new:
        heading = items.table.header[place]
        items.note(
            f"left out {items.table.where(rows.nonzero()[0])}, as {listed(new, 4)} under "
            f"{quoted(heading)} is new. Add it under [only] in the shop file if such rows count, "
            "or under [skip] if they do not; the options of those names do the same",
            rows.nonzero()[0],
            Alert,
        )
    return new


def _places(items: Items, section: str, heading: str) -> list[int]:
    places = items.columns.called(heading)
    if not places and not places_of(heading, items.columns.unread):
        no_such_heading([items.table], items.options, section, heading, heading)
    return places


def _plain(text: str) -> str:
    return plain_name(text).casefold()


def _having(column: Column, values: Collection[str]) -> Mask:
    wanted = set(map(_plain, values))
    return column.passing(lambda cell: _plain(cell) in wanted)


def _apply(items: Items, place: int, column: Column, values: list[str], rule: _Rule) -> Mask:
    """Mark the units that are left out, and return the rows of the items that are."""
    only = rule == "only"
    named, present = _having(column, values), items.columns.rows_with(place)
    excluded = present & (named ^ only)
    of_stock, of_orders = _of_units(items, place, column, excluded)
    if rule == "status" and items.schema.by_row and _lists_units(items, place):
        # An item that is ordered by mistake stands on the page, but one that vanished does not.
        is_over = column.passing(lambda cell: speaks_of("withdrawn", cell))
        is_over |= speaks_of("withdrawn", items.table.header[place])
        unknown = excluded & ~of_stock & ~of_orders & ~is_over
        of_stock, of_orders = of_stock | unknown, of_orders | unknown
    # The first row of each item in each list, which may be the only one to describe the item
    pairs = items.firsts + items.firsts.size * items.table.file_numbers()
    _, leading, own = np.unique(pairs, return_index=True, return_inverse=True)
    later = leading[own] != np.arange(own.size)
    of_items = excluded & ~of_stock & ~of_orders
    if not (column.filled() & later).any():
        of_items = of_items[leading[own]]
    elif items.schema.by_row and _varies(items, column):
        of_stock, of_orders, of_items = of_stock | of_items, of_orders | of_items, items.no_rows()
    whole = items.of_items(of_items) & ~items.of_items(present & ~of_items)
    if only and not _lists_only_orders(items, place):
        # An item that the column does not describe has none of its values.
        whole |= ~items.of_items(present)
    gone = whole[items.firsts]
    items.held |= (of_stock | of_items) & ~gone
    items.void |= (of_orders | of_items) & ~gone
    return np.asarray(gone)


def _of_units(items: Items, place: int, column: Column, excluded: Mask) -> tuple[Mask, Mask]:
    """The excluded rows whose words show that only their stock is meant, or only their order."""
    if not items.schema.by_row:
        return items.no_rows(), items.no_rows()
    table, heading = items.table, items.table.header[place]
    held = column.passing(lambda cell: speaks_of("held", cell))
    held |= speaks_of("held", heading) or speaks_of("batch", heading)
    undone = column.passing(lambda cell: meaning_of(cell) == "undone")
    undone &= table.column("on_order").filled() if "on_order" in table.places else False
    of_orders = undone | speaks_of("purchase", heading) | _lists_only_orders(items, place)
    return excluded & held & ~of_orders, excluded & of_orders


def _lists_only_orders(items: Items, place: int) -> bool:
    """Whether the column stands only in lists of open orders."""
    stock, *orders = (items.table.places.get(name) for name in ("on_hand", "on_order", "due"))
    lists = [places for places in items.columns.lists_places if place in places]
    return bool(lists) and all(places & {*orders} and stock not in places for places in lists)


def _lists_units(items: Items, place: int) -> bool:
    """Whether the column stands beside the stock, and not in a list of terms alone."""
    lists, stock = items.columns.lists_places, items.table.places.get("on_hand")
    return not lists or any({place, stock} <= places for places in lists)


def _varies(items: Items, column: Column) -> bool:
    """Whether the rows of some item have different values."""
    filled, which = column.filled(), column.distinct()[1]
    pairs = np.unique(np.array([items.firsts[filled], which[filled]]), axis=1)
    return bool(np.unique(pairs[0]).size < pairs.shape[1])


def _check_values(items: Items, place: int, column: Column, values: list[str], only: bool) -> None:
    """No batch need be in quarantine today, so only a value that looks misspelt gets a warning."""
    cells = {_plain(cell): cell for cell in column.distinct()[0]}
    others = cells.keys() - set(map(_plain, values))
    for value in values:
        if _plain(value) in cells:
            continue
        close = get_close_matches(_plain(value), others, n=1, cutoff=0.8)
        finding = f"no row has {quoted(value)} under {items.columns.named(place)}"
        hint = f" (is {quoted(cells[close[0]])} meant?)" if close else ""
        if only and len(others) == len(cells) and not _lists_only_orders(items, place):
            raise ValueError(f"{finding}, which holds {listed(cells.values(), 8)}")
        items.table.notes.append((Alert if close else Note)(finding + hint))


def drop_units(items: Items) -> None:
    """Count as 0 the stock and the open orders that were left out."""
    for rows, units, day in (items.held, "on_hand", "use_by"), (items.void, "on_order", "due"):
        counted_before = (rows & items.rows() & (items.parameters[units] > 0)).nonzero()[0]
        what = "stock" if units == "on_hand" else "open order"
        items.remark(counted_before, f"this {what} was left out, as asked")
        if units == "on_hand":
            for row in counted_before.tolist():
                items.units_held[int(items.firsts[row])] += items.parameters[units][row]
        items.parameters[units][rows], items.given[units][rows] = 0, True
        for row in rows.nonzero()[0].tolist():
            items.texts[day][row] = ""


def fitting(items: Items, block: Values | Days) -> Mask:
    """The rows of the items that a block of the shop file is for."""
    rows = np.ones_like(items.no_rows())
    for heading, values in block.where.items():
        places = items.columns.called(heading)
        rows &= _having(items.describing(places[0]), values)[items.firsts] if places else False
    is_read = all(map(items.columns.called, block.where))
    if block.where and is_read and not (rows & items.rows()).any():
        meant = " and ".join(f"{listed(v)} under {quoted(h)}" for h, v in block.where.items())
        finding = f"{block.place.of('where')}: no item has {meant}, so that block has no effect"
        if finding not in items.table.notes:
            items.table.notes.append(Alert(finding))
    return rows
