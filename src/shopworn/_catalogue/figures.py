"""Each item's figures, from its own cells, -p or the shop file. `join` adds a sales log's."""

import re
from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from .._messages import spelt
from .._messages.notes import RECALCULATE
from .._numerics.arrays import Floats, Mask
from .._shop import Values
from .._tables import Alert, Reading, doubt, quoted, read_numbers
from .._tables.headers import only
from .._tables.table import cell_name, numbered
from . import units
from .items import HOLDING, RATE, Items
from .rows import UNITS_ROW
from .selection import fitting
from .stock_and_prices import means_none
from .units import Label, column_label, unit_of_time

_NONZERO = re.compile("[1-9]")
_MEANT = re.compile(r"[\d#=]")


class _Fill(NamedTuple):
    """A value of -p or of the shop file, for the rows that lack one."""

    name: str
    text: str
    #: How a message refers to it
    title: str
    #: None for -p
    block: Values | None
    #: The number, its label and its cycle; None for text
    typed: tuple[float, Label, tuple[float, ...]] | None


def read_cells(items: Items, per: str | None, awaited: Collection[str] = ()) -> None:
    """Fill in the parameters that the rows' own cells give, in the unit of time `per`.

    Without that, the headings choose the unit. A log is to fill the blanks of those `awaited`.
    """
    table, items.per = items.table, per
    fills = _fills(items)
    _find_cells(items)
    row = table.row(0) if UNITS_ROW in items.asides else [""] * len(table.columns)
    # A blank column that the log will fill may still name the unit of time.
    labels = {
        name: _label(items, name, row)
        for name, rows in items.own.items()
        if rows.any() or (name in awaited and name in table.places)
    }
    times = {
        name: units.times(name, label.quantity, table.column(name), items.own[name])
        for name, label in labels.items()
    }
    # One label of each unit stands for all the cells, and all the values, that have that unit.
    said = [label for found in times.values() for _, label, _ in found]
    said += [fill.typed[1] for fill in fills if fill.typed and items.lacking(fill.name).any()]
    unique = {(label.name, label.period and label.period.days): label for label in reversed(said)}
    timed = {name: np.any([rows for *_, rows in found], axis=0) for name, found in times.items()}
    bare = [labels[n] for n in labels if not times[n] or (items.own[n] & ~timed[n]).any()]
    items.days = unit_of_time([*bare, *reversed(unique.values())], per, table.notes)
    _read_numbers(items, labels)
    for found in times.values():
        for number, label, rows in found:
            _store(items, label, rows, np.full(rows.size, number))
    if items.further().any():
        _merge_rows(items)


def fill_from_options(items: Items) -> None:
    """Give the values of -p, and then the shop file's, to the rows that still lack one."""
    for name in items.options.parameters.keys() - {"model"} - items.own.keys():
        items.note(f"{spelt.parameter(name)} has no effect: no item's model uses it")
    for fill in _fills(items):
        if fill.name in items.own:
            _fill(items, fill)
    if HOLDING in items.parameters:
        as_share = items.shares[HOLDING] & (items.parameters[HOLDING] > 0)
        items.held_at_share = as_share | (items.parameters[RATE] > 0)
    _note_unused(items)


def _fills(items: Items) -> list[_Fill]:
    """Those that win come first."""
    found, options = [], items.options
    for block in None, *reversed(options.shop.values):
        given = block.parameters if block else options.parameters
        for name, quantity in items.schema.quantities.items():
            if name in given:
                title = f"{name} ({block.place.of(name)})" if block else spelt.parameter(name)
                is_text = quantity.measure == "text"
                typed = None if is_text else units.parameter(name, quantity, given[name], title)
                found.append(_Fill(name, str(given[name]), title, block, typed))
    return found


def _note_unused(items: Items) -> None:
    table = items.table
    for name, quantity in items.schema.quantities.items():
        # Nearly every item list has prices, and few mean them for a model.
        if name not in table.places or (name not in items.own and quantity.measure == "money"):
            continue
        unread = items.rows() & ~items.own.get(name, np.False_)
        if not unread.any() or quantity.measure == "text":
            continue
        column = table.column(name)
        filled = (unread & column.filled()).nonzero()[0].tolist()
        if rows := [row for row in filled if _NONZERO.search(column[row])]:
            why = f"{HOLDING} is given" if name == RATE else "the model does not use it"
            items.note(f"{name} has no effect on {table.where(rows)}: {why}", rows)


def _find_cells(items: Items) -> None:
    table = items.table
    choices = {name for kind in items.schema.kinds.values() for name in kind.one_of}
    for name, quantity in items.schema.quantities.items():
        rows = items.using(name)
        if not rows.any():
            continue
        if name == RATE:
            rows &= ~items.own[HOLDING]
        if name in table.rivals and rows.any():
            only(table.rivals[name], name, table.header)
        rows &= table.column(name).filled() if name in table.places else False
        if name == "on_order" and rows.any():
            rows &= ~table.column(name).passing(means_none)
        # Among alternatives, "n/a" or a dash means that this one is not chosen.
        for model, members, _ in items.users(name) if name in choices and rows.any() else ():
            if name in items.schema.kinds[model].one_of:
                rows &= ~members | table.column(name).matching(_MEANT)
        items.own[name], items.given[name] = rows, rows.copy()
        items.shares[name], items.reported[name] = items.no_rows(), items.no_rows()
        items.converted[name], items.cycles[name] = items.no_rows(), {}
        if quantity.measure == "text":
            items.texts[name] = list(table.column(name)) if rows.any() else [""] * rows.size
        else:
            items.parameters[name] = np.full(rows.size, np.nan)


def _label(items: Items, name: str, units: list[str]) -> Label:
    table, place = items.table, items.table.places[name]
    label, beyond = column_label(items.columns, name, items.schema.quantities[name], units[place])
    # The output has one row of headings, so a unit from another row is added to the heading.
    if beyond and label.said.percent and not (label.period and items.per):
        beyond = "%" if "%" not in table.header[place] else ""
    if beyond and (label.said.share or (label.period and items.per)):
        table.header[place] += f" ({beyond})"
    return label


def _read_numbers(items: Items, labels: dict[str, Label]) -> None:
    wanted = {name: items.own[name] for name in labels if name in items.parameters}
    special = {
        name: units.cells(labels[name].quantity, items.table.column(name), rows)
        for name, rows in wanted.items()
    }
    plain = {name: rows.copy() for name, rows in wanted.items()}
    for name, cells in special.items():
        plain[name][list(cells)] = False
    for name, reading in read_numbers(items.table, plain, items.options.decimal).items():
        label, numbers, rows = labels[name], reading.values, wanted[name]
        items.shares[name] = rows & (reading.percent | label.is_share)
        _refuse_cells(items, label, reading)
        numbers[items.reported[name]] = np.nan
        items.typed[items.table.places[name]] = numbers
        if special[name]:
            numbers = numbers.copy()
            numbers[list(special[name])] = [mean for mean, _ in special[name].values()]
            items.cycles[name] = {row: c for row, (_, c) in special[name].items() if c}
        if label.said.percent:
            numbers = np.where(reading.percent, numbers, numbers / 100)
        _store(items, label, rows, numbers)
        if label.quantity.measure in ("money", "holding"):
            items.money += [(name, sign, cells) for sign, cells in reading.currencies.items()]
        _note_zero_formulas(items, name)


def _refuse_cells(items: Items, label: Label, reading: Reading) -> None:
    name, column = label.name, items.table.column(label.name)
    allowed: Mask | bool = label.quantity.measure == "fraction" or name == HOLDING
    if label.quantity.measure == "holding" and name != HOLDING:
        # Beside an amount, 150% might as well be of that amount.
        allowed = label.is_share | ~items.own[HOLDING] | items.shares[HOLDING]
    items.report(
        name,
        reading.percent & np.logical_not(allowed),
        lambda row: f"must be an amount, not a percentage; got {quoted(column[row])}",
    )
    items.report(name, reading.ambiguous, lambda row: doubt(column[row]))


def _store(items: Items, label: Label, rows: Mask, numbers: Floats) -> None:
    factor = label.factor(items.days)
    with np.errstate(all="ignore"):
        converted = numbers * factor
        for model, members, _ in items.users(label.name) if factor != 1 else ():
            if label.name in items.schema.kinds[model].compounding:
                converted[members] = -np.expm1(factor * np.log1p(-numbers[members]))
    np.copyto(items.parameters[label.name], converted, where=rows)
    items.converted[label.name] = np.where(rows, factor != 1, items.converted[label.name])
    if label.name == "lead_time":
        items.in_working_days[rows] = bool(label.period and label.period.working)
    if label.said.currency and label.quantity.measure in ("money", "holding"):
        items.money.append((label.name, label.said.currency, rows))


def _note_zero_formulas(items: Items, name: str) -> None:
    table, place = items.table, items.table.places[name]
    lines = [line for line, column in table.zero_formulas if column == place]
    if used := table.lines[items.own[name] & np.isin(table.lines, lines)].tolist():
        cells = numbered("cell", [cell_name(line, place) for line in used])
        table.notes.append(
            Alert(f"{name} is a formula that gives 0 in {cells}; if it should not, {RECALCULATE}")
        )


def _fill(items: Items, fill: _Fill) -> None:
    name, rows = fill.name, items.lacking(fill.name)
    if fill.block:
        rows &= fitting(items, fill.block)
    elif not rows.any():
        items.table.notes.append(f"{fill.title} has no effect: every item has a value already")
    elif items.own[name].any():
        items.table.notes.append(f"{fill.title} filled {items.table.where(rows.nonzero()[0])}")
    items.given[name] |= rows
    if fill.typed is None:
        for row in rows.nonzero()[0].tolist():
            items.texts[name][row] = fill.text
        if fill.block:
            items.from_shop[name, fill.text] = fill.title
        return
    value, label, cycle = fill.typed
    items.cycles[name] |= dict.fromkeys(rows.nonzero()[0].tolist() if cycle else (), cycle)
    _store(items, label, rows, np.full(rows.size, value))
    items.shares[name] |= rows & label.is_share
    for _, members, domain in items.users(name):
        if domain and domain.rejects(items.to_check(name, domain)[rows & members]).any():
            raise ValueError(f"{fill.title} must be {domain.allowed}; got {quoted(fill.text)}")


def _merge_rows(items: Items) -> None:
    """Put each item's parameters on its first row, and report rows that disagree."""
    for name in items.own:
        if name in items.schema.by_row:
            continue
        sources: dict[int, int] = {}
        differing = items.no_rows()
        usable = items.own[name] & ~_unusable(items, name)
        by_batch = name in items.schema.by_batch
        for row in items.newest_first(usable) if by_batch else usable.nonzero()[0].tolist():
            source = sources.setdefault(int(items.firsts[row]), row)
            if source == row or _meaning(items, name, row) == _meaning(items, name, source):
                continue
            if by_batch and items.is_older_batch(row, source):
                differing[items.firsts[row]] = True
            else:
                items.problems.add([row], name, _disagreement(items, name, row, source))
        items.remark(differing.nonzero()[0], f"its batches differ in {name}; took the newest's")
        for first, source in sources.items():
            if not items.own[name][first] or differing[first]:
                _copy(items, name, source, first)
        # A bad cell on a later row is reported there, and not as a blank on the first.
        unread = items.no_rows()
        unread[items.firsts[items.own[name]]] = True
        unread &= ~items.given[name]
        items.given[name] |= unread
        items.reported[name] |= unread
    if not items.schema.by_row:
        # The rows of a later list have now given all that they have.
        spent = items.further() & ~items.problems.bad
        for name, own in items.own.items():
            spent &= ~(own & _unusable(items, name))
        for members in items.members.values():
            members &= ~spent


def _unusable(items: Items, name: str) -> Mask:
    rows = items.no_rows()
    for _, members, domain in items.users(name):
        if domain:
            rows |= members & domain.rejects(items.to_check(name, domain))
    return rows


def _meaning(items: Items, name: str, row: int) -> object:
    if name in items.texts:
        return re.findall(r"[\w.–-]+", items.texts[name][row].casefold())
    share = name == HOLDING and items.shares[name][row]
    return f"{items.parameters[name][row]:.12g}", share, items.cycles[name].get(row)


def _disagreement(items: Items, name: str, row: int, source: int) -> str:
    table, column = items.table, items.table.column(name)
    item = table.column("item")[int(items.firsts[row])]
    return (
        f"is {quoted(column[row])}, but {quoted(column[source])} on {table.where([source])}; "
        f"the rows of {quoted(item) if item else 'one item'} must agree, or leave it blank"
    )


def _copy(items: Items, name: str, source: int, row: int) -> None:
    for by_name in items.texts, items.parameters, items.given, items.shares, items.converted:
        if name in by_name:
            by_name[name][row] = by_name[name][source]
    if name == "lead_time":
        items.in_working_days[row] = items.in_working_days[source]
    if source in items.cycles[name]:
        items.cycles[name][row] = items.cycles[name][source]
