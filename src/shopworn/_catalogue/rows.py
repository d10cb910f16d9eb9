"""Which rows are items, of which model, and which rows belong to one item.

A row is left out only if it plainly is a row of units, totals, remarks or the like. Any other row
is planned or reported as bad, so that no item is lost unseen.
"""

import re
from collections import defaultdict
from functools import cache

import numpy as np

from .._inputs.names import suggestion
from .._messages import spelt
from .._numerics.arrays import Mask
from .._tables import Alert, Column, Problems, Rows, Table, key, quoted
from .._tables.headers import only
from .._tables.numbers import read_column
from .._tables.vocabulary import TOTAL_LABEL
from .columns import ListColumns
from .items import Items
from .matching import names_of
from .products import cells_of, non_products
from .schema import Options, Schema

UNITS_ROW, EMPTY = "units", "empty"
_NO_MODEL = -1
#: Narrower than the vocabulary's words, since "Dim sum" is an item
_TOTAL_WORD = re.compile(r"\b(sub)?totals?\b", re.IGNORECASE)
_REMARK = re.compile(r"#(\s|#|$)|\*+\s|```|(notes?|sources?|remarks?|n\.?b\.?)\s*:", re.IGNORECASE)
_DASHES = re.compile(r"[-–—=_:]+")
_NO_NAME = re.compile(r"[-–]?|text|name|code|units?:?|\(.*\)|\[.*\]", re.IGNORECASE)


def default_model(schema: Schema, options: Options) -> str | None:
    """The model of a row that names none."""
    if len(schema.kinds) == 1:
        return next(iter(schema.kinds))
    if "model" not in options.parameters:
        return None
    typed = str(options.parameters["model"])
    if model := schema.model_called(typed):
        return model
    raise ValueError(
        f"{spelt.parameter('model')}: unknown model {quoted(typed)}; "
        f"{suggestion(typed, schema.kinds)}"
    )


def settle_model_column(table: Table, schema: Schema, options: Options) -> None:
    """A column headed Model may hold the maker's model numbers."""
    found = table.rivals.pop("model", None) or [table.places.get("model", -1)]
    if found == [-1] or "model" in options.headings:
        return
    if len(found) == 1 and "model" not in options.parameters:
        return
    ours = [place for place in found if _names_models(table.columns[place], schema)]
    table.places.pop("model", None)
    if ours or "model" not in options.parameters:
        table.places["model"] = only(ours or found, "model", table.header)
    for place in found:
        if place != table.places.get("model") and not table.columns[place].is_empty():
            heading = quoted(table.header[place])
            table.notes.append(f"column {place + 1} ({heading}) names no model, so it is your own")


def _names_models(column: Column, schema: Schema) -> bool:
    cells = set(column) - {""}
    if not set(map(key, schema.kinds)).isdisjoint(map(key, cells)):
        return True
    # A misspelt model must be reported, not passed over.
    guesses = (suggestion(cell[:100], schema.kinds) for cell in sorted(cells)[:100])
    return any(guess.startswith("did you mean") for guess in guesses)


def membership(
    columns: ListColumns, schema: Schema, default: str | None, problems: Problems
) -> tuple[dict[str, Mask], dict[str, list[int]]]:
    """The rows of each model; and, by what they are, the rows that are no items."""
    table = columns.table
    codes = {key(name): code for code, name in enumerate(schema.kinds)}
    size = table.lines.size
    column = table.column("model") if "model" in table.places else Column.of([""] * size)
    spellings, which = column.distinct()
    models = np.array([codes.get(key(cell), _NO_MODEL) for cell in spellings], np.int8)[which]
    parameters = [table.places[name] for name in schema.quantities if name in table.places]
    unnamed = ~column.filled() if default else np.zeros(size, bool)
    if default:
        models[_plain_items(table, parameters, unnamed)] = codes[key(default)]
    last_item = int((models != _NO_MODEL).nonzero()[0].max(initial=-1))
    asides, unknown = defaultdict(list), []
    unsettled = models == _NO_MODEL
    for what, marked in non_products(columns).items():
        asides[what], models[marked], unsettled[marked] = (
            marked.nonzero()[0].tolist(),
            _NO_MODEL,
            False,
        )
    for row in unsettled.nonzero()[0].tolist():
        kind = _aside(table, row, parameters, last_item)
        if kind and not (columns.export and kind == UNITS_ROW):
            asides[kind].append(row)
        elif default and unnamed[row]:
            models[row] = codes[key(default)]
        else:
            unknown.append(row)
    fault = cache(lambda cell: _unknown_model(cell, schema))
    problems.add(unknown, "model", lambda row: fault(column[row]))
    asides.pop(EMPTY, None)
    for kind, rows in asides.items():
        table.notes.append(f"left out {table.where(rows)}: {kind}, not an item")
    if not columns.export:
        _note_possible_totals(columns, unnamed & (models != _NO_MODEL), bool(schema.by_row))
    members = {name: models == code for code, name in enumerate(schema.kinds)}
    return members, dict(asides)


def numeric(column: Column, rows: Mask) -> Mask:
    return ~np.isnan(read_column(column, rows).values)


def _plain_items(table: Table, parameters: list[int], rows: Mask) -> Mask:
    """The rows that plainly are items. Looking closely at each of a million rows would be slow."""
    plain = np.zeros_like(rows)
    for place in parameters:
        plain |= numeric(table.columns[place], rows & ~plain)
    for place in {0, table.places.get("item", 0)}:
        plain &= table.columns[place].filled() & ~table.columns[place].matching(TOTAL_LABEL)
    return plain


def _note_possible_totals(columns: ListColumns, rows: Mask, several_rows: bool) -> None:
    """Warn of rows that may be totals. Without a model in the row, they look just like items."""
    table = columns.table
    if rows.any():
        names = table.columns[table.places.get("item", 0)]
        nameless = ~names.filled() & (not names.is_empty())
        # An item may lack a code, if it has a title.
        for place in columns.roles.get("title", [])[:1]:
            titles = table.columns[place]
            nameless &= ~titles.filled() | titles.matching(_TOTAL_WORD)
        # Where an item may have several rows, `first_rows` deals with those that have no name.
        nameless &= not several_rows
        doubtful = (rows & (nameless | names.matching(_TOTAL_WORD))).nonzero()[0]
        if doubtful.size:
            where = table.where(doubtful)
            columns.warn(f"took {where} for items; delete any that are totals")


def _aside(table: Table, row: int, places: list[int], last_item: int) -> str | None:
    """What kind of row this is, if it names no model and is plainly not meant as an item."""
    cells = table.row(row)
    filled = [cell for cell in cells if cell]
    if not filled:
        return EMPTY
    parameters = [cells[place] for place in places]
    model, item = (cells[table.places[n]] if n in table.places else "" for n in ("model", "item"))
    if all(key(cells[place]) == key(table.header[place]) for place in table.places.values()):
        return "a repeated header"
    no_model = _NO_NAME.fullmatch(model)
    labels = [filled[0], item] if no_model else [model]
    if any(TOTAL_LABEL.fullmatch(label.rstrip(": ")) for label in labels):
        return "totals"
    if no_model and "item" in table.places and not item and _TOTAL_WORD.search(filled[0]):
        return "totals"
    if any(re.match(r"\W*\d(?!/[^\d])", cell) for cell in parameters):
        return None
    if _REMARK.match(filled[0]):
        return "a remark"
    if row == 0 and no_model and _NO_NAME.fullmatch(item) and any(parameters):
        return UNITS_ROW
    set_off = table.lines[row] - table.lines[last_item] > row - last_item
    if row > last_item >= 0 and set_off and len(filled) == 1 and " " in filled[0]:
        return "a remark"
    if all(map(_DASHES.fullmatch, filled)):
        return "only dashes"
    if not (cells[0] or item or model or any(parameters)):
        return "more of the row above" if row else UNITS_ROW
    return None


def _unknown_model(cell: str, schema: Schema) -> str:
    if not cell:
        return f"is blank; choose from {', '.join(schema.kinds)}, or start a remark with '# '"
    if key(cell) == "model":
        return "starts another header; put all the items under one"
    return f"unknown model {quoted(cell)}; {suggestion(cell[:100], schema.kinds)}"


def first_rows(
    columns: ListColumns, schema: Schema, members: dict[str, Mask], problems: Problems
) -> Rows:
    """For each row, the first row that has the same item, code, variant and store."""
    table = columns.table
    firsts = np.arange(table.lines.size)
    joined = firsts.copy() if columns.joined is None else columns.joined
    if not schema.by_row or "item" not in table.places:
        return joined
    roles = [
        (role, at) for role in ("store", "variant", "sku") for at in columns.roles.get(role, [])
    ]
    details = [cells_of(columns, role, at) for role, at in roles if at != table.places["item"]]
    names = [name.casefold() for name in names_of(columns).shown]
    bare_names = [" ".join(cell.casefold().split()) for cell in table.column("item")]
    dates = [name for name in schema.by_row if schema.quantities[name].measure == "text"]
    dated = _any_filled(columns, dates)
    described = _any_filled(columns, [n for n in schema.quantities if n not in schema.by_row])
    known: dict[tuple[str, ...], int] = {}
    latest: dict[str, int] = {}
    above, continued = None, []
    for row in np.any(list(members.values()), axis=0).nonzero()[0].tolist():
        own = [" ".join(cells[row].casefold().split()) for cells in details]
        if joined[row] != row:
            firsts[row] = firsts[joined[row]]
        elif not (names[row] or any(own)):
            # Without a date, such a row may as well be a total.
            if above is not None and dated[row] and not described[row]:
                firsts[row] = above
                continued.append(row)
            else:
                problems.add([row], "item", "is blank; name the item on each of its rows")
        elif (
            own and not any(own) and not described[row] and dated[row] and bare_names[row] in latest
        ):
            firsts[row] = latest[bare_names[row]]
        else:
            firsts[row] = known.setdefault((names[row], *own), row)
        above = latest[bare_names[row]] = int(firsts[row])
    if continued:
        table.notes.append(f"no item is named on {table.where(continued)}; took the one above")
    return firsts


def _any_filled(columns: ListColumns, names: list[str]) -> Mask:
    table = columns.table
    filled = [table.column(name).filled() for name in names if name in table.places]
    return np.asarray(np.any([np.zeros(table.lines.size, bool), *filled], axis=0))


def check_widths(items: Items) -> None:
    """Report rows whose cells have moved to the right, as after an unquoted 10,000 in a CSV."""
    table, width = items.table, len(items.table.header)
    long = (table.widths > width) & items.rows()
    if not table.delimiter or not long.any():
        return
    moved = np.any([column.filled() for column in table.columns[width:]], axis=0)
    # Extra cells that are blank are harmless, unless a number follows the row's last parameter.
    places = {name: table.places.get(name, 0) for name in items.schema.quantities}
    last = np.max([items.using(name) * place for name, place in places.items()], axis=0)
    habit = long.sum() == items.rows().sum()
    for place in np.unique(last[long]) + 1:
        if not habit or place in table.places.values():
            moved |= numeric(table.columns[place], long & (last + 1 == place))
    # Where that parameter may be blank, a shift can push nothing but blanks past it.
    optional = [places[name] for kind in items.schema.kinds.values() for name in kind.may_have]
    unsure = long & ~moved & np.isin(last, optional)
    if habit and unsure.any():
        table.notes.append(
            Alert(
                "every row has more cells than the header; took the spare ones, which are blank, "
                f"to be padding and not the work of an unquoted {table.delimiter!r}"
            )
        )
    moved |= unsure & (not habit)
    made = len(table.made)
    items.problems.add(
        (long & moved).nonzero()[0],
        str(width - made + 1),
        lambda row: (
            f"the row has {table.widths[row] - made} cells and the header {width - made}; put "
            f"quotation marks round any value that holds {table.delimiter!r}"
        ),
    )
