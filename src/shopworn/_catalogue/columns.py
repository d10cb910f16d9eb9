"""Which column of a list holds what: by -c, by a known export's header, or by its own heading."""

import re
from dataclasses import dataclass, field
from difflib import get_close_matches

import numpy as np

from .._numerics.arrays import Floats, Mask
from .._shop.file import LIST_ROLES
from .._tables import Column, Rows, Table, key, quoted
from .._tables.columns import Columns
from .._tables.exports import Export, recognise
from .._tables.headers import bare_key, locate, places_of
from .._tables.numbers import read_column
from .._tables.results import earlier_results
from .._tables.vocabulary import role_in_a_list
from .choices import Choice
from .formulas import computed, operands
from .schema import Options, Schema

_DATES = ("use_by", "due")
#: The roles that describe a row, each with its name in the vocabulary
_DESCRIBING = {"sku": "sku", "title": "item", "variant": "variant", "store": "store"}


@dataclass
class ListColumns(Columns):
    """A list's columns. Each parameter's own column is in `Table.places`.

    The roles are sku, title, variant, store, compare_at, order, status, type, on_sale and supplier.
    Under on_hand are the columns that add up to the stock.
    """

    options: Options
    #: The parameters whose column is in a vendor's terms. A blank stock is then one that was not
    #: counted, and a sale price of 0 is no sale.
    vendors: set[str] = field(default_factory=set)
    #: Whether no list of another kind is read with it. A stock is then looked for more keenly.
    alone: bool = True
    #: The columns that --only or --skip name, and those that a warning has named already
    selected: set[int] = field(default_factory=set)
    warned: set[int] = field(default_factory=set)
    #: Of several lists: the columns that each has; and for each row, an earlier list's row of the
    #: same item, or else the row itself
    lists_places: list[set[int]] = field(default_factory=list)
    joined: Rows | None = None
    #: The headings of the lists that hold nothing for this command
    unread: list[str] = field(default_factory=list)
    #: Of several lists: by place, the heading that each gives a column
    aliases: dict[int, list[str]] = field(default_factory=dict)

    @property
    def plain(self) -> set[str]:
        """The parameters under a heading that is known as a whole, so no unit is read from it."""
        headings = {name: self.table.header[at] for name, at in self.table.places.items()}
        known = {n for n in self.vendors if self.export or not re.search(r"[(\[]", headings[n])}
        return known | {name for name, at in self.table.places.items() if at in self.table.made}

    def used(self) -> set[int]:
        table = self.table
        return super().used().union(self.selected, table.places.values(), *table.rivals.values())

    def called(self, heading: str) -> list[int]:
        """The column that a user means by a heading, or by the name of its role; or []."""
        places = places_of(heading, self.table.header)
        places += [at for at, headings in self.aliases.items() if places_of(heading, headings)]
        places += self.roles.get(heading, [])
        places += [self.table.places[heading]] if heading in self.table.places else []
        return places[:1]

    def rows_with(self, place: int) -> Mask:
        """The rows of the lists that have this column."""
        has = [place in places for places in self.lists_places] or [True]
        return np.array(has)[self.table.file_numbers()]

    def spare(self) -> dict[int, str]:
        """By place, the headings of the free columns that hold anything, and may matter."""
        header, cells = self.table.header, self.table.columns
        return {
            place: header[place]
            for place in self.free()
            if header[place]
            and not (self.export and self.export.ignores(header[place]))
            and not cells[place].is_empty()
        }

    def take(self, name: str, place: int) -> None:
        self.table.places[name] = place
        self.table.rivals.pop(name, None)
        self.vendors.add(name)

    def numbers(self, place: int) -> Floats:
        """A column's numbers, near enough to judge what it holds."""
        column = self.table.columns[place]
        return read_column(column, np.ones(self.table.lines.size, bool)).values


def lay_out(
    table: Table, schema: Schema, options: Options, choice: Choice, needs_item: bool
) -> ListColumns:
    """Settle `table.places`, and find the columns that describe each row."""
    locate(table, schema.wanted(options, choice.headings), choice.ignored)
    earlier = earlier_results(table.header, schema.results, schema.later_columns)
    # The user's own Cost became input_Cost in an earlier plan.
    header = [
        "" if place in earlier else heading.removeprefix("input_") if earlier else heading
        for place, heading in enumerate(table.header)
    ]
    columns = ListColumns(
        table,
        options,
        export=recognise(header, "products"),
        chosen=set(choice.headings),
        settled={*earlier, *choice.ignored},
    )
    for name in LIST_ROLES:
        if name in table.places:
            columns.roles[name] = [table.places.pop(name)]
    for name, (text, formula) in choice.made.items():
        table.places[name] = table.add_made(text, computed(formula, table, options, name in _DATES))
        columns.settled.update(operands(formula))
    _join_units(columns, schema)
    header = ["" if place in choice.ignored else heading for place, heading in enumerate(header)]
    header += [""] * len(table.made)
    if columns.export:
        _apply(columns.export, header, columns, schema)
        return columns
    meanings = {place: role_in_a_list(heading) for place, heading in columns.spare().items()}
    for role, meaning in _DESCRIBING.items():
        places = [place for place in meanings if meanings[place] == meaning]
        if places and role not in columns.chosen:
            columns.roles[role] = sorted(places, key=lambda place: "sku" not in key(header[place]))
    names = [*columns.roles.get("sku", []), *columns.roles.get("title", [])]
    if needs_item and names and "item" not in table.places and "item" not in columns.chosen:
        table.places["item"] = names[0]
    return columns


def _join_units(columns: ListColumns, schema: Schema) -> None:
    """Beside "Shelf life", a column "Shelf life unit" says whether 6 is days or months."""
    table = columns.table
    for name in table.places.keys() & schema.quantities.keys():
        place = table.places[name]
        stems = key(name), bare_key(table.header[place])
        headings = [stem + end for stem in stems for end in ("unit", "units", "uom")]
        units = [at for at in columns.free() if key(table.header[at]) in headings]
        if units and schema.quantities[name].time == 1:
            pairs = zip(table.columns[place], table.columns[units[0]], strict=True)
            cells = [f"{n} {unit}".strip() if re.search(r"\d$", n) else n for n, unit in pairs]
            table.places[name] = table.add_made(table.header[place], Column.of(cells))
            columns.settled |= {place, units[0]}


def _apply(export: Export, header: list[str], columns: ListColumns, schema: Schema) -> None:
    table = columns.table
    # What such an export lacks is a plain stock column.
    if export.refuse and "on_hand" in schema.quantities and "on_hand" not in columns.chosen:
        raise ValueError(f"this is the export {quoted(export.name)}. {export.refuse}")
    chosen = {place for name, place in table.places.items() if name in columns.chosen}
    found = export.places(header)
    found["title"] = found.pop("item", [])
    found["item"] = found.get("sku", [])[:1] or found["title"][:1]
    for name, place in list(table.places.items()):
        # A column that the user added under one of our names is theirs, whatever the vendor has.
        theirs = name in columns.chosen or header[place] == name or place in table.made
        if not theirs and (found.get(name) or export.ignores(header[place])):
            del table.places[name]
    for role, places in found.items():
        free = [place for place in places if place not in chosen]
        if role != "item" and role not in schema.quantities:
            if role not in columns.chosen:
                columns.roles[role] = places
        elif table.places.get(role) in places:
            columns.vendors.add(role)
        elif free and role not in table.places and role not in columns.chosen:
            columns.take(role, free[0])
            if role == "on_hand":
                columns.roles[role] = free
    overruled = "price" not in columns.vendors or "current_price" in columns.chosen
    if overruled and "compare_at" not in columns.chosen:
        columns.roles.pop("compare_at", None)


def note_columns(columns: ListColumns, with_log: bool) -> None:
    """One note for all the columns that were taken under another heading."""
    table = columns.table
    places = {name: [place] for name, place in table.places.items()}
    shown = ["on_hand"] if "on_hand" in places else []
    if with_log:
        shown.append("store")
    places |= {role: columns.roles[role] for role in shown if columns.roles.get(role)}
    taken = [
        f"{' + '.join(map(columns.named, some if name == 'on_hand' else some[:1]))} for {name}"
        for name, some in places.items()
        if name not in columns.chosen and not _own_name(table.header[some[0]], name)
    ]
    known = f"read the list as the export {quoted(columns.export.name)}" if columns.export else ""
    took = f"took the column {', '.join(taken)}" if taken else ""
    if known or took:
        table.notes.append(", and ".join(filter(None, [known, took])))


def is_it_meant(name: str, columns: ListColumns) -> str:
    """Words for a message, if a spare heading looks like this name misspelt."""
    spare = {key(columns.table.header[place]): place for place in columns.free()}
    close = get_close_matches(key(name), spare, n=1, cutoff=0.8)
    return f" (is {columns.named(spare[close[0]])} meant?)" if close else ""


def _own_name(heading: str, name: str) -> bool:
    return key(name) in (key(heading), key(re.split(r"[(\[]", heading.removeprefix("input_"))[0]))
