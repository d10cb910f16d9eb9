"""Opening the lists: their tables, their columns and their items. No figure is read yet."""

from collections.abc import Callable
from pathlib import PurePath

import numpy as np

from .._inputs.names import suggestion
from .._messages import spelt
from .._tables import (
    PERIODS,
    NoHeaderError,
    Problems,
    Source,
    Table,
    listed,
    naming,
    source_name,
)
from .._tables.headers import AnyHeadings
from .._tables.source import open_table
from .choices import choices_for
from .columns import ListColumns, is_it_meant, lay_out, note_columns
from .items import HOLDING, RATE, Items
from .rows import check_widths, default_model, first_rows, membership, settle_model_column
from .schema import Options, Schema
from .selection import select_rows
from .stacking import stacked

_WORKBOOKS = (".xlsx", ".xlsm", ".xls", ".ods")


def open_list(
    source: Source,
    schema: Schema,
    options: Options,
    with_log: bool,
    find: Callable[[ListColumns], None] = lambda columns: None,
) -> ListColumns:
    """The table, with the columns that -c, a known export or the usual headings give.

    `source` may be several lists, which become one. `find` is the command's own search for columns.
    """
    _check_options(schema, options)
    default_model(schema, options)  # a bad one is refused before a long file is read
    sources = list(source) if isinstance(source, list | tuple) else [source]
    if not sources:
        raise ValueError("no list is given")
    if sum(isinstance(one, str) and one == "-" for one in sources) > 1:
        raise ValueError("standard input can be read only once")
    several = len(sources) > 1
    tables = [opened(one, schema, options, several) for one in sources]
    names = [
        f"table {number}" if several and table.frame is not None else source_name(one)
        for number, (one, table) in enumerate(zip(sources, tables, strict=True), 1)
    ]
    with naming(source):
        choices = choices_for(tables, names, options)
    lists = []
    for name, table, choice in zip(names, tables, choices, strict=True):
        with naming(name):
            columns = lay_out(table, schema, options, choice, with_log or several)
            columns.alone = all(other.header == table.header for other in tables) or not several
            find(columns)
            note_columns(columns, with_log)
        lists.append(columns)
    return stacked(lists, names, schema) if several else lists[0]


def opened(source: Source, schema: Schema, options: Options, several: bool) -> Table:
    """One list's cells, under its header."""
    ways = [schema.wanted(options, loose=loose) for loose in (False, True)]
    # A further list may have no heading that this command knows, and then is of no use to it.
    ways += [AnyHeadings({})] if several else []
    with naming(source):
        try:
            sheet = options.sheet if not several or has_sheets(source) else ""
            return open_table(source, ways, sheet=sheet, encoding=options.encoding)
        except NoHeaderError as error:
            raise ValueError(f"{error.finding}. {schema.how_to_name('item')}") from None


def has_sheets(source: Source) -> bool:
    return PurePath(source_name(source)).suffix.lower() in _WORKBOOKS


def find_items(source: Source, columns: ListColumns, schema: Schema) -> Items:
    """Which rows are items, once the columns are settled. Faults of rows are left in `problems`."""
    table, options = columns.table, columns.options
    default, problems = default_model(schema, options), Problems(table)
    header = f"the header on line {table.header_line}" if table.frame is None else "the header"
    settle_model_column(table, schema, options)
    if not default and "model" not in table.places:
        raise ValueError(
            f"{header} has no column model{is_it_meant('model', columns)}, to give each item one "
            f"of {', '.join(schema.kinds)}; the headings are {listed(table.header)}. Name that "
            f"column with {spelt.column('model')}, or give all items one model, as with "
            f"{spelt.parameter('model', next(iter(schema.kinds)))}"
        )
    members, asides = membership(columns, schema, default, problems)
    if not problems and not np.any(list(members.values())):
        raise ValueError(f"there are no items below {header}")
    firsts = first_rows(columns, schema, members, problems)
    items = Items(source_name(source), columns, schema, problems, members, asides, firsts)
    select_rows(items)
    check_widths(items)
    return items


def _check_options(schema: Schema, options: Options) -> None:
    for name in options.parameters:
        if name not in schema.settable:
            raise ValueError(
                f"{spelt.option('parameters')} takes no parameter {name!r}; "
                f"{suggestion(name, schema.settable)}"
            )
    if options.parameters.keys() >= {HOLDING, RATE}:
        raise ValueError(f"give {spelt.parameter(HOLDING)} or {spelt.parameter(RATE)}, not both")
    if options.per and options.per not in PERIODS:
        raise ValueError(
            f"{spelt.option('per')} must be one of {', '.join(PERIODS)}; got {options.per!r}"
        )
