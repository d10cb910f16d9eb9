"""From a table of text to each row's model and checked parameters."""

import re
from collections import defaultdict
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cache, partial

import numpy as np

from .._inputs.checks import LARGEST
from .._inputs.names import suggestion
from .._numerics.arrays import Floats, Mask
from .._registry import MODELS
from .._tables import Column, Problems, Reading, Rows, Table, doubt, key, quoted, read_numbers
from .._tables.numbers import read_column
from .._tables.spellings import spelling
from . import headers
from .asides import aside
from .headers import PARAMETERS

_NO_MODEL = -1
_NONZERO = re.compile("[1-9]")


@dataclass
class Items:
    table: Table
    #: The column of each public name that the header has
    places: dict[str, int]
    #: The rows of each model
    members: dict[str, Mask]
    parameters: dict[str, Floats]
    typed: dict[int, Floats]
    problems: Problems


def read_items(table: Table, decimal: str = "") -> Items:
    places = table.places
    if "model" not in places:
        raise ValueError(
            f"the header on line {table.header_line} has no column model"
            f"{_misspelt('model', table)}; it must give each item one of {', '.join(MODELS)}"
        )
    if not table.lines.size:
        raise ValueError(f"there are no items below the header on line {table.header_line}")
    problems = Problems(table)
    members, units = _members(table, places, problems)
    needed = {name: _needing(name, members) for name in PARAMETERS}
    _check_widths(table, places, needed, problems)
    used = [name for name in PARAMETERS if name in places and needed[name].any()]
    labels = {name: f"{table.header[places[name]]} {units[places[name]]}".strip() for name in used}
    headers.check_units(labels)
    readings = read_numbers(table, {name: needed[name] for name in used}, decimal)
    typed = {places[name]: reading.values.copy() for name, reading in readings.items()}
    if headers.is_percent(labels.get("decay_rate", "")):
        readings["decay_rate"].values[~readings["decay_rate"].percent] /= 100
        # The plan has no row of units, so its heading must say this.
        if not headers.is_percent(table.header[places["decay_rate"]]):
            table.header[places["decay_rate"]] += " (%)"
    for name in PARAMETERS:
        if name in readings:
            _check_cells(name, table.columns[places[name]], readings[name], members, problems)
        elif needed[name].any():
            rows = needed[name].nonzero()[0]
            reason = f"missing from the header{_misspelt(name, table)}"
            reason += f", but needed on {table.where(rows)}"
            problems.add_missing_column(rows, name, reason)
    parameters = {name: reading.values for name, reading in readings.items()}
    items = Items(table, places, members, parameters, typed, problems)
    _check_markdown_costs(items)
    _note_unused(items, needed)
    return items


def _members(
    table: Table, places: dict[str, int], problems: Problems
) -> tuple[dict[str, Mask], list[str]]:
    """The rows of each model, and the row of units, which is blank if there is none."""
    column = table.columns[places["model"]]
    spelt = {cell: headers.MODEL_KEYS.get(key(cell), _NO_MODEL) for cell in set(column)}
    models = np.fromiter(map(spelt.__getitem__, column), np.int8)
    last_item = int((models != _NO_MODEL).nonzero()[0].max(initial=-1))
    others: dict[str | None, list[int]] = defaultdict(list)
    for row in (models == _NO_MODEL).nonzero()[0].tolist():
        others[aside(table, row, places, last_item)].append(row)
    problems.add(others[None], "model", lambda row: _unknown_model(column[row]))
    if last_item < 0 and not others[None]:
        raise ValueError(f"there are no items below the header on line {table.header_line}")
    for kind, rows in others.items():
        if kind not in (None, "empty"):
            table.notes.append(f"left out {table.where(rows)}: {kind}, not an item")
    units = table.row(0) if "units" in others else [""] * len(table.columns)
    return {name: models == code for code, name in enumerate(MODELS)}, units


@cache
def _unknown_model(cell: str) -> str:
    if not cell:
        return f"is blank; choose from {', '.join(MODELS)}, or start a remark with '# '"
    if key(cell) == "model":
        return "starts another header; put all the items under one"
    return f"unknown model {quoted(cell)}; {suggestion(cell[:100], MODELS)}"


def _misspelt(name: str, table: Table) -> str:
    spare = {
        key(heading): heading for heading in table.header if not headers.WANTED.meaning(heading)
    }
    close = get_close_matches(key(name), spare, n=1, cutoff=0.7)
    return f" (is {quoted(spare[close[0]])} meant?)" if close else ""


def _needing(name: str, members: dict[str, Mask]) -> Mask:
    users = [rows for model, rows in members.items() if name in MODELS[model]._domains]
    return np.asarray(np.any(users, axis=0))


def _check_widths(
    table: Table, places: dict[str, int], needed: dict[str, Mask], problems: Problems
) -> None:
    """Catch rows whose cells have moved right, as an unquoted 10,000 moves them."""
    width = len(table.header)
    long = (table.widths > width) & needed["order_cost"]
    if not table.delimiter or not long.any():
        return
    moved = np.any([column.filled() for column in table.columns[width:]], axis=0)
    # Extra cells that are blank are harmless, unless a number follows the row's last parameter.
    last = np.max([needed[name] * places.get(name, 0) for name in PARAMETERS], axis=0)
    habit = long.sum() == needed["order_cost"].sum()
    for place in np.unique(last[long]) + 1:
        if not habit or headers.WANTED.meaning(table.heading(place)):
            moved |= (last + 1 == place) & _numeric(table.columns[place])
    problems.add(
        (long & moved).nonzero()[0],
        str(width + 1),
        lambda row: (
            f"the row has {table.widths[row]} cells and the header {width}; put quotation marks "
            f"round any value that holds {table.delimiter!r}"
        ),
    )


def _numeric(column: Column) -> Mask:
    return ~np.isnan(read_column(column, column.filled()).values)


def _check_cells(
    name: str, column: Column, reading: Reading, members: dict[str, Mask], problems: Problems
) -> None:
    def share(row: int) -> str:
        return f"must be an amount, not a percentage; got {quoted(column[row])}"

    def refusal(model: str, row: int) -> str:
        if not column[row]:
            return f"is blank, but {model} needs it"
        limit = " (the limit is 1e100)" if reading.values[row] > LARGEST else _hint(column[row])
        return f"must be {MODELS[model]._domains[name].allowed}; got {quoted(column[row])}{limit}"

    reported = reading.percent & (name != "decay_rate")
    problems.add(reported.nonzero()[0], name, share)
    for doubtful in reading.doubtful.values():
        problems.add(doubtful.nonzero()[0], name, lambda row: doubt(column[row]))
        reported |= doubtful
    for model, rows in members.items():
        if domain := MODELS[model]._domains.get(name):
            rejected = rows & ~reported & domain.rejects(reading.values)
            problems.add(rejected.nonzero()[0], name, partial(refusal, model))
            reported |= rejected
    reading.values[reported] = np.nan


def _hint(cell: str) -> str:
    if cell.startswith("#"):
        return " (a spreadsheet error, or a column too narrow for its number)"
    if cell.startswith("="):
        return " (a formula with no saved value: open the file in a spreadsheet and save it)"
    if re.fullmatch(r"\d{4}-\d\d-\d\d|\d\d?-[A-Z][a-z]{2}|[A-Z][a-z]{2}-\d\d", cell):
        return " (a spreadsheet may have turned a number into this date)"
    if cell in ("-", "–", "—"):
        return " (write 0 if the dash means zero)"
    if re.search(r"[^\W\d_]", cell) and re.search(r"\d", cell) and not spelling(cell):
        return " (leave out words and units)"
    return ""


def _check_markdown_costs(items: Items) -> None:
    before, after = "holding_cost", "markdown_holding_cost"
    if before not in items.parameters or after not in items.parameters:
        return
    first, second = (items.table.columns[items.places[name]] for name in (before, after))
    items.problems.add(
        (items.parameters[after] < items.parameters[before]).nonzero()[0],
        after,
        lambda row: f"must be at least {before} ({quoted(first[row])}); got {quoted(second[row])}",
    )


def _note_unused(items: Items, needed: dict[str, Mask]) -> None:
    table = items.table
    for name, place in items.places.items():
        spare = needed["order_cost"] & ~needed.get(name, needed["order_cost"])
        if spare.any():
            column = table.columns[place]
            rows: Rows = (spare & column.filled()).nonzero()[0]
            rows = rows[[bool(_NONZERO.search(column[row])) for row in rows.tolist()]]
            if rows.size:
                where = table.where(rows)
                table.notes.append(f"{name} has no effect on {where}: the model does not use it")
