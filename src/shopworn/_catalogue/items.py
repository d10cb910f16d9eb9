"""From a table to each row's model and checked parameters, under any schema."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from .._inputs.names import suggestion
from .._numerics.arrays import Floats, Mask
from .._tables import (
    PERIODS,
    BadRowsError,
    NoHeaderError,
    Problems,
    Rows,
    Source,
    Table,
    naming,
    read_table,
    source_name,
)
from .._tables.problems import listed
from .advice import advice, is_it_meant
from .members import EMPTY, UNITS_ROW, default_model, membership, numeric, settle_model_column
from .schema import Lookup, Options, Schema
from .values import HOLDING, RATE, Values

_NONZERO = re.compile("[1-9]")


@dataclass
class Items:
    name: str
    table: Table
    schema: Schema
    options: Options
    #: The rows of each model, the bad ones included
    members: dict[str, Mask]
    #: For every row, in one unit of time; NaN or "" where a row has none
    parameters: dict[str, Floats]
    texts: dict[str, list[str]]
    #: The days in that unit, if anything names it
    days: float | None
    #: By place, a column's numbers as they were typed
    typed: dict[int, Floats]
    problems: Problems
    #: By what they are, the rows that are no items
    asides: dict[str, list[int]]
    #: By parameter, the rows that have a value, good or bad, and those whose value was looked up
    given: dict[str, Mask]
    found: dict[str, Mask]
    #: What the results should say beside some rows
    remarks: list[tuple[Rows, str]] = field(default_factory=list)

    def good(self, model: str | None = None) -> Mask:
        """The rows, of one model or of all, in which no fault has been found so far."""
        rows = self.members[model] if model else np.any(list(self.members.values()), axis=0)
        return np.asarray(rows & ~self.problems.bad)

    def remark(self, rows: ArrayLike, text: str) -> None:
        if np.size(rows):
            self.remarks.append((np.asarray(rows, np.intp), text))
            self.table.notes.append(f"{self.table.where(rows)}: {text}")

    def shown(self, name: str, row: int) -> str:
        """A parameter as it is used, for a message."""
        return f"{self.parameters[name][row]:.12g}"

    def refuse_bad_rows(self) -> None:
        """Raise if any row is bad, unless the user asked to keep going."""
        if self.problems and not self.options.keep_going:
            raise BadRowsError(self.name, self.problems)


def read_items(
    source: Source, schema: Schema, options: Options, lookup: Lookup | None = None
) -> Items:
    """Raises for a fault of the whole table. Those of single rows are left in `problems`."""
    _check_options(schema, options)
    default, wanted = default_model(schema, options), schema.wanted(options)
    with naming(source):
        try:
            table = read_table(source, wanted, sheet=options.sheet, encoding=options.encoding)
        except NoHeaderError as error:
            help_ = advice(error.headings, schema, options)
            raise ValueError(f"{error.finding}. {help_}") from None
        header = "the header" + f" on line {table.header_line}" * (table.frame is None)
        settle_model_column(table, schema, options)
        if not default and "model" not in table.places:
            raise ValueError(
                f"{header} has no column model{is_it_meant('model', table.header, wanted)}, to "
                f"give each item one of {', '.join(schema.kinds)}; the headings are "
                f"{listed(table.header)}. {advice(table.header, schema, options)}"
            )
        problems = Problems(table)
        found = membership(table, schema, default, problems)
        if not problems and not np.any(list(found.members.values())):
            raise ValueError(f"there are no items below {header}")
        values = Values(table, schema, options, found.members, problems)
        _check_widths(values)
        units = table.row(0) if UNITS_ROW in found.asides else [""] * len(table.columns)
        values.gather(units, lookup)
    _report_missing(values)
    _note_unused(values)
    found.asides.pop(EMPTY, None)
    return Items(
        source_name(source),
        table,
        schema,
        options,
        found.members,
        values.numbers,
        values.texts,
        values.days,
        values.typed,
        problems,
        found.asides,
        values.given,
        values.found,
    )


def _check_options(schema: Schema, options: Options) -> None:
    for name in options.parameters:
        if name not in schema.settable:
            raise ValueError(f"-p takes no parameter {name!r}; {suggestion(name, schema.settable)}")
    if options.parameters.keys() >= {HOLDING, RATE}:
        raise ValueError(f"give -p {HOLDING} or -p {RATE}, not both")
    if options.per and options.per not in PERIODS:
        raise ValueError(f"--per must be one of {', '.join(PERIODS)}; got {options.per!r}")


def _report_missing(values: Values) -> None:
    table, schema, options = values.table, values.schema, values.options
    for name, marked in values.missing.items():
        rows, close = marked.nonzero()[0], is_it_meant(name, table.header, schema.wanted(options))
        reason = f"missing from the header{close}, but needed on {table.where(rows)}"
        values.problems.add_missing_column(rows, name, reason)
    if values.missing:
        command = advice(table.header, schema, options, values.missing)
        values.problems.advice = f"The headings are {listed(table.header)}. {command}"
    elif values.problems and not np.any(list(values.members.values())):
        values.problems.advice = "If that column is your own, give every item a model with -p model"


def _check_widths(values: Values) -> None:
    """Catch rows whose cells have moved right, as an unquoted 10,000 moves them."""
    table, width = values.table, len(values.table.header)
    items = np.any(list(values.members.values()), axis=0)
    long = (table.widths > width) & items
    if not table.delimiter or not long.any():
        return
    moved = np.any([column.filled() for column in table.columns[width:]], axis=0)
    # Extra cells that are blank are harmless, unless a number follows the row's last parameter.
    places = {name: table.places.get(name, 0) for name in values.schema.quantities}
    last = np.max([values.using(name) * place for name, place in places.items()], axis=0)
    habit = long.sum() == items.sum()
    for place in np.unique(last[long]) + 1:
        if not habit or place in table.places.values():
            moved |= numeric(table.columns[place], long & (last + 1 == place))
    # Where that parameter may be blank, a shift can push nothing but blanks past it.
    optional = [places[name] for kind in values.schema.kinds.values() for name in kind.may_have]
    unsure = long & ~moved & np.isin(last, optional)
    if habit and unsure.any():
        table.notes.append(
            "every row has more cells than the header; took the spare ones, which are blank, to "
            f"be padding and not the work of an unquoted {table.delimiter!r}"
        )
    moved |= unsure & (not habit)
    values.problems.add(
        (long & moved).nonzero()[0],
        str(width + 1),
        lambda row: (
            f"the row has {table.widths[row]} cells and the header {width}; put quotation marks "
            f"round any value that holds {table.delimiter!r}"
        ),
    )


def _note_unused(values: Values) -> None:
    table = values.table
    items = np.any(list(values.members.values()), axis=0)
    for name in _in_table(table, values.schema.quantities):
        # Nearly every item list has prices, and few mean them for a model.
        if name not in values.own and values.schema.quantities[name].measure == "money":
            continue
        unread = items & ~values.own.get(name, np.False_)
        if not unread.any():
            continue
        column = table.column(name)
        rows: Rows = (unread & column.filled()).nonzero()[0]
        rows = rows[[bool(_NONZERO.search(column[row])) for row in rows.tolist()]]
        if rows.size:
            why = f"{HOLDING} is given" if name == RATE else "the model does not use it"
            table.notes.append(f"{name} has no effect on {table.where(rows)}: {why}")


def _in_table(table: Table, names: Iterable[str]) -> list[str]:
    return [name for name in names if name in table.places]
