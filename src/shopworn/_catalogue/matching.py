"""Finding each row of a list among a log's items, by its store and its code or name.

Where the list does not keep the log's stores or variants apart, they are added up first.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from .._messages import Note, spelt
from .._sales.log import Log, plain_name
from .._tables import Alert, Rows, Table, key, listed, quoted
from .columns import ListColumns
from .products import cells_of

#: What vendors call the variant of a product that has only one
_NO_VARIANT = ("", "defaulttitle", "default", "regular")


class Way(NamedTuple):
    """One way in which a log may name the rows."""

    #: How a note refers to it; blank for the column of items itself
    title: str
    #: For each row. A name in words matches whatever joins those words.
    names: Sequence[str] | Sequence[tuple[str, ...]]
    is_code: bool = False


@dataclass
class Names:
    """What a list calls each row."""

    #: The name to show
    shown: list[str]
    #: Best first
    ways: list[Way]
    #: Whether each row names a variant
    varied: list[bool]
    #: Each row's store, if the rows are to be joined by it
    stores: list[str] | None = None

    def repeated(self) -> list[str]:
        """The items that stand in several stores."""
        pairs = set(zip(self.shown, self.stores, strict=True)) if self.stores else set()
        return [
            name for name, n in Counter(name for name, _ in sorted(pairs)).items() if n > 1 and name
        ]


def names_of(columns: ListColumns) -> Names:
    table, roles = columns.table, columns.roles
    item, codes = table.places["item"], roles.get("sku", [])
    is_code = item in codes or key(table.header[item]) == "sku"
    # A user who has chosen the column of items wants no other to be tried.
    chosen = "item" in columns.chosen
    other_codes = [] if chosen else [at for at in codes if at != item]
    other_titles = [] if chosen else [at for at in roles.get("title", []) if at != item]

    own = _tidy_names(columns, "sku" if is_code else "item", item)
    titles = _tidy_names(columns, "item", other_titles[0]) if is_code and other_titles else own
    variants = _variants(columns)
    varied = [key(variant) not in _NO_VARIANT for variant in variants]
    full = [
        f"{title} - {variant}" if title and has_variant else title
        for title, variant, has_variant in zip(titles, variants, varied, strict=True)
    ]

    # One code may stand for all the variants of a style.
    ways = [*_with_variant("code", own, variants), Way("", own, is_code=True)] if is_code else []
    ways += _with_variant("title", titles, variants)
    if not is_code and not columns.export:
        ways.append(Way("", own))
    ways += [Way(columns.named(at), _tidy_names(columns, "sku", at), True) for at in other_codes]
    if is_code or columns.export:
        ways.append(Way("title", _unshared(titles, full, own)))
    else:
        ways += [
            Way(columns.named(at), _tidy_names(columns, "item", at)) for at in other_titles[:1]
        ]

    shown = [code or name for code, name in zip(own, full, strict=True)] if is_code else full
    stores = _tidy_names(columns, "store", roles["store"][0]) if roles.get("store") else None
    return Names(shown, ways, varied, stores)


def _tidy_names(columns: ListColumns, role: str, place: int) -> list[str]:
    cells = cells_of(columns, role, place)
    # In an export, an apostrophe keeps a spreadsheet from taking a code for a number.
    mark = "'" if columns.export else ""
    tidy = {cell: plain_name(cell.removeprefix(mark)) for cell in set(cells)}
    return [tidy[cell] for cell in cells]


def _variants(columns: ListColumns) -> list[str]:
    """For each row, such as "S / Red"."""
    parts = [_tidy_names(columns, "variant", at) for at in columns.roles.get("variant", [])]
    if not parts:
        return [""] * columns.table.lines.size
    return [" / ".join(filter(None, own)) for own in zip(*parts, strict=True)]


def _unshared(titles: list[str], full: list[str], codes: list[str]) -> list[str]:
    """Blank for a title that several products share, which would give each the demand of all."""
    products = set(zip(titles, full, codes, strict=True))
    by_title, by_full = (Counter(product[part] for product in products) for part in (0, 1))
    return [
        name if by_title[name] == 1 or (name == whole and by_full[whole] == 1) else ""
        for name, whole in zip(titles, full, strict=True)
    ]


def _with_variant(what: str, names: list[str], kinds: list[str]) -> list[Way]:
    if not any(kinds):
        return []
    worded = [
        _words(f"{name} {kind}") if name and kind else ()
        for name, kind in zip(names, kinds, strict=True)
    ]
    return [
        Way(f"{what} and variant", column) for column in (worded, list(map(_any_order, worded)))
    ]


def _words(name: str) -> tuple[str, ...]:
    return tuple(re.findall(r"[^\W_]+|[+#]", name.casefold()))


def _any_order(words: tuple[str, ...]) -> tuple[str, ...]:
    """Size and colour may come in either order. Two numbers, as of waist and length, may not."""
    numbers = [word for word in words if word.isdigit()]
    return words and ("", *sorted(word for word in words if not word.isdigit()), *numbers)


def places_in(log: Log, names: Names, table: Table) -> Rows:
    """Each row's place among the log's items, or -1."""
    items, stores = log.items, log.stores
    theirs = list(map(key, stores)) if stores and names.stores else [""] * len(items)
    ours = list(map(key, names.stores)) if stores and names.stores else [""] * len(names.shown)
    known: dict[tuple[str, str | tuple[str, ...]], int] = {}
    in_words = any(isinstance(way.names[0], tuple) for way in names.ways)
    longer = {name: whole for whole, name in log._longer_names.items()}
    for place, (store, name) in enumerate(zip(theirs, items, strict=True)):
        known[store, name] = place
        if in_words:
            words = _words(longer.get(name, name))
            for spelling in words, _any_order(words):
                known[store, spelling] = -1 if (store, spelling) in known else place
    # Once the log knows a row's name, even in another store only, no weaker name is tried.
    anywhere = {name for _, name in known}
    places, is_open = np.full(len(ours), -1), np.ones(len(ours), bool)
    coded = False
    for title, column, is_code in names.ways:
        # A log uses one kind of code. After one has matched, a match with another is chance.
        rows = [] if coded and is_code else is_open.nonzero()[0].tolist()
        rows = [row for row in rows if column[row] and column[row] in anywhere]
        found = np.array([known.get((ours[row], column[row]), -1) for row in rows], np.intp)
        # An item that was joined to another row by a better name is not joined again.
        places[rows] = np.where(np.isin(found, places), -1, found)
        is_open[rows], coded = False, coded or (is_code and bool(rows))
        if title and (joined := [row for row in rows if places[row] >= 0]):
            table.notes.append(f"joined {table.where(joined)} to the log by {title}")
    # One file may pad its codes with zeros, and a spreadsheet may have taken them off the other's.
    spare: dict[tuple[str, str], int] = {}
    for place in np.setdiff1d(np.arange(len(items)), places).tolist() if is_open.any() else ():
        code = theirs[place], without_zeros(items[place])
        spare[code] = -1 if code in spare else place
    rows = is_open.nonzero()[0].tolist()
    places[rows] = [spare.get((ours[row], without_zeros(names.shown[row])), -1) for row in rows]
    if joined := [row for row in rows if places[row] >= 0]:
        table.notes.append(
            f"joined {table.where(joined)} to the log by code, without leading zeros"
        )
    return places


def without_zeros(name: str) -> str:
    return (name.lstrip("0") or name) if name.isdecimal() else name


def agree_on_stores(log: Log, names: Names, columns: ListColumns, needed: bool) -> Log:
    """The log to join. Its stores are added up, unless the list names the same stores.

    `needed` says whether any row takes its demand from the log.
    """
    notes = columns.table.notes
    theirs = sorted(set(log.stores or ()))
    if names.stores is None:
        if len(theirs) > 1:
            notes.append(
                Alert(
                    f"the list has no stores, so each row gets the demand of {listed(theirs, 8)} "
                    f"together; if a column holds them, name it with {spelt.column('store')}"
                )
            )
        return pooled(log)
    column, repeated = columns.named(columns.roles["store"][0]), names.repeated()
    ours, known = sorted(set(names.stores) - {""}), set(map(key, theirs))
    if strangers := [store for store in ours if key(store) not in known]:
        finding = f"the log has no store {listed(strangers, 8)}; it has {listed(theirs, 8)}"
    if strangers != ours:
        notes += [Alert(finding)] if strangers else []
        if others := [store for store in theirs if key(store) not in set(map(key, ours))]:
            named_others = ", ".join(map(quoted, others[:8]))
            note = f"the list has no store {named_others}, so the log's sales there are not counted"
            # Sales with no store, as on the web, may well come from the listed stock.
            notes.append(Alert(note) if "" in others or strangers else note)
        return log
    if len(theirs) > 1 and needed and ours:
        raise ValueError(
            f"the list's column {column} names stores, but {finding}. Spell them alike, or add "
            f"{spelt.column('store', '')} to give each row the demand of all the log's stores"
        )
    if repeated and needed:
        raise ValueError(
            f"the list has {quoted(repeated[0])} in several stores (column {column}), but "
            f"{finding if theirs else 'the log names none'}. If a column of the log holds them, "
            f"name it with {spelt.log_column('store')}. If not, add up each item's stock in one "
            f"row, or add {spelt.column('store', '')} to give every row all of its item's demand"
        )
    if ours:
        # A column called Location may name shelves, and not stores.
        doubtful = len(ours) > 1 and "location" not in key(column)
        notes.append(
            (Alert if doubtful else Note)(
                f"the log does not tell apart the places in {column}, so each row gets all of its "
                "item's demand"
            )
        )
    names.stores = None
    return pooled(log)


def with_whole_styles(log: Log, names: Names, table: Table) -> Log:
    """Where one row stands for a product with all its variants, add up the log's variants."""
    styles = set(log._styles.values())
    rows = defaultdict(set)
    for way in names.ways:
        for row, name in enumerate(way.names if styles else ()):
            if isinstance(name, str) and name in styles:
                rows[name].add(row)
    stores = names.stores or [""] * len(names.shown)
    whole = {
        style
        for style, own in rows.items()
        if len({stores[row] for row in own}) == len(own) and not any(names.varied[r] for r in own)
    }
    # If a variant has a row of its own, the product's row cannot stand for all the variants.
    whole -= {log._styles[name] for name in names.shown if name in log._styles}
    if not whole:
        return log
    table.notes.append(f"added up the log's variants of {listed(sorted(whole), 4)}")
    items = [style if (style := log._styles.get(name)) in whole else name for name in log.items]
    return _regrouped(log, items, log.stores)


def pooled(log: Log) -> Log:
    """The log with the sales of all its stores together."""
    return log if log.stores is None else _regrouped(log, log.items, None)


def _regrouped(log: Log, items: list[str], stores: list[str] | None) -> Log:
    """The log with these names for its items and stores. Those that get the same are added up."""
    pairs = list(zip(stores or [""] * len(items), items, strict=True))
    numbers = {pair: number for number, pair in enumerate(sorted(set(pairs)))}
    item = np.array([numbers[pair] for pair in pairs], np.int32)[log._lines.item]
    places, names = map(list, zip(*numbers, strict=True))
    return replace(
        log, items=names, stores=stores and places, _lines=replace(log._lines, item=item)
    )
