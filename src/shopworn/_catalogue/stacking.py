"""Several lists as one: their rows one below the other, and each later row tied to its item."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from .._messages import as_note, spelt
from .._sales.log import plain_name
from .._tables import Column, Reading, Rows, Table, doubt, key, naming, quoted, read_numbers
from .._tables.headers import only
from .._tables.numbers import unmistakable
from .columns import ListColumns
from .matching import without_zeros
from .products import cells_of
from .schema import Schema
from .units import unit_in

#: A column of the one list: a name or a role, with a number among its kind; or else a heading
Slot = tuple[str, int]

_NAMING = ("item", "sku", "title")
_PARTING = ("store", "variant")
_DIGITS = re.compile(r"\d(?:[\d.,'\s]*\d)?")


def stacked(lists: list[ListColumns], files: list[str], schema: Schema) -> ListColumns:
    """Columns that hold the same thing become one, whatever their headings."""
    lists, files = _of_use(lists, files, schema)
    readings = []
    for columns, file in zip(lists, files, strict=True):
        with naming(file):
            _check(columns, lists, schema)
            readings.append(_numbers(columns, schema))
    _spell_alike(lists, readings)
    slots = [_slots(columns) for columns in lists]
    places = {slot: at for at, slot in enumerate(dict.fromkeys(s for own in slots for s in own))}
    moved = [[places[slot] for slot in own] for own in slots]

    cells: list[list[str]] = [[] for _ in places]
    styles: list[list[str]] = [[] for _ in places]
    known = _Known()
    joined: list[int] = []
    lines, starts = [], []
    for columns, file, to in zip(lists, files, moved, strict=True):
        with naming(file):
            rows, earlier = known.join(columns, schema, len(joined))
        starts.append((file, len(joined)))
        table = columns.table
        for place in places.values():
            own = to.index(place) if place in to else None
            cells[place] += _taken(None if own is None else table.columns[own], rows)
            typed = table.styles[own] if table.styles and own is not None else None
            styles[place] += _taken(typed, rows)
        lines += table.lines[rows].tolist()
        joined += earlier

    tables = [columns.table for columns in lists]
    whole = ListColumns(
        Table(
            [""] * len(places),
            tables[0].header_line,
            [],
            np.array(lines, np.intp),
            np.full(len(lines), len(places)),
            None,
            delimiter=next((table.delimiter for table in tables if table.delimiter), ""),
            notes=[
                as_note(note).after(f"{file}: ")
                for file, table in zip(files, tables, strict=True)
                for note in table.notes
            ],
            files=starts,
        ),
        lists[0].options,
        joined=np.array(joined, np.intp),
        unread=lists[0].unread,
    )
    for columns, to in reversed(list(zip(lists, moved, strict=True))):
        _carry_over(columns, to, whole)
    _name_joined_rows(whole, cells, styles)
    whole.table.columns = list(map(Column.of, cells))
    if any(table.styles for table in tables):
        whole.table.styles = list(map(Column.of, styles))
    whole.lists_places = list(map(set, moved))
    return whole


def _taken(column: Column | None, rows: Rows) -> list[str]:
    cells = [] if column is None else list(column)
    return [cells[row] for row in rows.tolist()] if cells else [""] * rows.size


def _of_use(
    lists: list[ListColumns], files: list[str], schema: Schema
) -> tuple[list[ListColumns], list[str]]:
    """Without the later lists that hold nothing for this command, as open orders do for a plan."""
    kept = [0]
    for number, columns in enumerate(lists[1:], 1):
        if schema.by_row or columns.table.places.keys() - {"item"}:
            kept.append(number)
        else:
            lists[0].note(f"{files[number]} has no column that {schema.command} uses")
            lists[0].unread += columns.table.header
    return [lists[number] for number in kept], [files[number] for number in kept]


def _check(columns: ListColumns, lists: list[ListColumns], schema: Schema) -> None:
    """Refuse what would be misread among the other lists' rows."""
    table, width = columns.table, len(columns.table.header)
    stocks = [one.table.lines.size for one in lists if "on_hand" in one.table.places]
    if "on_hand" in table.places and not any(stocks):
        # A failed export must not pass for an empty shop.
        raise ValueError("there are no items below the header")
    if not table.lines.size:
        # On a day without open orders, their list has no cells by which to know its columns.
        table.places.setdefault("item", 0)
    if "item" not in table.places:
        raise ValueError(
            f"lists are joined by item, but no column is known to hold it. "
            f"{schema.how_to_name('item')}"
        )
    for name, rivals in table.rivals.items():
        only(rivals, name, table.header)
    for column in table.columns[width:]:
        if table.delimiter and not column.is_empty():
            raise ValueError(
                f"there are more cells than headings on {table.where(column.filled().nonzero()[0])}"
                f"; put quotation marks round any value that holds {table.delimiter!r}"
            )
    for name in table.places.keys() & schema.quantities.keys():
        first = next(other for other in lists if name in other.table.places)
        units = {unit_in(one, name, schema.quantities[name]) for one in (first, columns)}
        if len(units) > 1:
            ours, theirs = (one.named(one.table.places[name]) for one in (columns, first))
            raise ValueError(
                f"{ours} gives {name} in another unit than {theirs} of an earlier list; head them "
                f"alike, or leave one out with {spelt.column('ignore')}"
            )


def _numbers(columns: ListColumns, schema: Schema) -> dict[str, Reading]:
    """By the list's own decimal mark, which another list's must not settle."""
    table = columns.table
    names = [n for n, q in schema.quantities.items() if n in table.places and q.measure != "text"]
    rows = np.ones(table.lines.size, bool)
    readings = read_numbers(table, dict.fromkeys(names, rows), columns.options.decimal)
    for name, reading in readings.items():
        if (doubtful := reading.ambiguous.nonzero()[0]).size:
            cell = table.column(name)[int(doubtful[0])]
            raise ValueError(f"{table.where(doubtful[:1])}: {doubt(cell)}")
    return readings


def _spell_alike(lists: list[ListColumns], readings: list[dict[str, Reading]]) -> None:
    """Give numbers one reading, where lists with different decimal marks are to share a column."""
    tables = [columns.table for columns in lists]
    is_mixed = len({table.decimal_mark for table in tables}) > 1
    made = {name for table in tables for name, at in table.places.items() if at in table.made}
    for columns, table, own in zip(lists, tables, readings, strict=True):
        for name, reading in own.items():
            place = table.places[name]
            if name in made and place not in table.made:
                # A made column is not written, so the user's own must stay beside it.
                table.places[name] = table.add_made(
                    table.header[place], _plain(table, place, reading)
                )
                columns.settled.add(place)
                columns.roles.pop(name, None)
            elif is_mixed:
                table.columns[place] = _plain(table, place, reading)


def _plain(table: Table, place: int, reading: Reading) -> Column:
    cells, sizes = list(table.columns[place]), np.abs(reading.values)
    sizes *= np.where(reading.percent, 100, 1)
    marked = table.columns[place].matching(re.compile(r"\d[.,]\d{3}|\d,\d")) & np.isfinite(sizes)
    if table.styles:
        marked &= ~table.styles[place].filled()
    for row in marked.nonzero()[0].tolist():
        cells[row] = _DIGITS.sub(unmistakable(sizes[row]), cells[row], count=1)
    return Column.of(cells)


def _slots(columns: ListColumns) -> list[Slot]:
    """For each column of a list, the column of the one list that takes its cells."""
    table = columns.table
    found: dict[int, Slot] = {}
    for role, places in columns.roles.items():
        found |= {place: (role, number) for number, place in enumerate(places)}
    # One list may name its items by code and another by title. Each then stays under its own role.
    found |= {at: (name, 0) for name, at in table.places.items() if name != "item"}
    found.setdefault(table.places["item"], ("item", 0))
    slots: list[Slot] = []
    for place in range(len(table.columns)):
        heading = f" {key(table.heading(place))}"
        slots.append(found.get(place) or (heading, sum(own == heading for own, _ in slots)))
    return slots


def _carry_over(columns: ListColumns, to: list[int], whole: ListColumns) -> None:
    """What is known of a list's columns, at their new places. A later call prevails."""
    table, ours = columns.table, whole.table
    for place, heading in enumerate(table.header):
        ours.header[to[place]] = heading
        whole.aliases.setdefault(to[place], []).append(heading)
    ours.places |= {name: to[place] for name, place in table.places.items()}
    ours.labels |= {to[place]: label for place, label in table.labels.items()}
    ours.made |= {to[place] for place in table.made}
    for role, places in columns.roles.items():
        whole.roles[role] = list(dict.fromkeys([to[p] for p in places] + whole.roles.get(role, [])))
    whole.export = columns.export or whole.export
    whole.chosen = (whole.chosen - {"item"}) | columns.chosen
    whole.vendors -= table.places.keys()
    whole.vendors |= columns.vendors
    whole.settled |= {to[place] for place in columns.settled}
    whole.warned |= {to[place] for place in columns.warned}


def _name_joined_rows(whole: ListColumns, cells: list[list[str]], styles: list[list[str]]) -> None:
    """Give each joined row its item's own names, so that the results can be read as one list."""
    assert whole.joined is not None
    item = whole.table.places["item"]
    places = {item, *(at for role in _NAMING + _PARTING for at in whole.roles.get(role, []))}
    for row, first in enumerate(whole.joined.tolist()):
        for place in places if first != row else ():
            if cells[place][first]:
                cells[place][row], styles[place][row] = cells[place][first], styles[place][first]
        # An item that only a later list has may be named in that list's own column.
        if not cells[item][row] and not whole.export:
            cells[item][row] = next(filter(None, (cells[place][row] for place in places)), "")


class _Known:
    """The items of the lists so far."""

    def __init__(self) -> None:
        #: By code or name, then by the item's store, variant and code: its first row
        self._items: dict[str, dict[tuple[str, ...], int]] = defaultdict(dict)

    def join(self, columns: ListColumns, schema: Schema, start: int) -> tuple[Rows, list[int]]:
        """The list's rows, and for each an earlier row of its item, or else its own new place.

        A row of terms stands once for each store or variant that has the item.
        """
        table, earlier, new = columns.table, [], []
        rows: list[int] = []
        counts = [table.column(n).filled() for n in ("on_hand", "on_order") if n in table.places]
        for row, (names, details) in enumerate(_identities(columns)):
            firsts = self._matches(names, details)
            if len(firsts) > 1 and any(filled[row] for filled in counts):
                raise ValueError(
                    f"{table.where([row])} has units of {quoted(table.column('item')[row])}, which "
                    "an earlier list has in several stores or variants; give this list a column "
                    "that says which is meant. If the stores are only shelves, add "
                    f"{spelt.column('store', '')}"
                )
            if not firsts:
                new.append((names, details, start + len(rows)))
            earlier += firsts or [start + len(rows)]
            rows += [row] * max(len(firsts), 1)
        for names, details, row in new:
            for name in names:
                self._items[name].setdefault(details, row)
        return np.array(rows, np.intp), earlier

    def _matches(self, names: Sequence[str], details: tuple[str, ...]) -> list[int]:
        """By the best of its names that is known. A blank store or variant fits any."""
        known = next((self._items[name] for name in names if name in self._items), {})
        return [
            row
            for theirs, row in known.items()
            if all(a == b or not (a and b) for a, b in zip(details, theirs, strict=True))
        ]


def _as_compared(cell: str) -> str:
    return without_zeros(plain_name(cell.removeprefix("'")).casefold())


def _identities(columns: ListColumns) -> Iterator[tuple[list[str], tuple[str, ...]]]:
    """For each row, its codes and names, best first; and its store, variant and code."""
    roles = columns.roles | {"item": [columns.table.places["item"]]}

    def cells(role: str) -> list[list[str]]:
        own = (cells_of(columns, role, at) for at in roles.get(role, []))
        return [[_as_compared(cell) for cell in one] for one in own]

    names = [*cells("sku"), *cells("item"), *cells("title")[:1]]
    details = [cells("store")[:1], cells("variant"), cells("sku")[:1]]
    for row in range(columns.table.lines.size):
        yield (
            [column[row] for column in names if column[row]],
            tuple(" / ".join(filter(None, (one[row] for one in part))) for part in details),
        )
