"""What the files seem to hold, before anything is asked."""

import re
from contextlib import suppress
from dataclasses import dataclass, field, replace

import numpy as np

from ..._catalogue.choices import Choice
from ..._catalogue.columns import lay_out
from ..._catalogue.opening import has_sheets
from ..._catalogue.order.columns import ORDERS, find_columns
from ..._catalogue.order.unexplained import Unexplained, unexplained, values_in
from ..._catalogue.schema import Options
from ..._sales.reading.opening import open_sheets
from ..._sales.reading.roles import with_roles
from ..._tables import Table, naming, read_numbers
from ..._tables.dates import NO_DAY, read_dates
from ..._tables.dates import ORDERS as DATE_ORDERS
from ..._tables.headers import AnyHeadings
from ..._tables.source import open_table
from ..._tables.vocabulary import role_of

_OF_NUMBERS = (
    "on_hand",
    "reserved",
    "on_order",
    "cases",
    "received",
    "price",
    "unit_cost",
    "quantity",
    "change",
    "amount",
)


@dataclass
class Seen:
    """One file of a kind."""

    #: As it was typed, perhaps with a *
    pattern: str
    table: Table
    #: The different cells of each column, commonest first
    values: list[list[str]]
    #: By place, what the column is taken for
    roles: dict[int, str] = field(default_factory=dict)
    #: The name of the known export that it is
    export: str = ""
    #: The columns without a role that may matter
    doubtful: list[Unexplained] = field(default_factory=list)
    #: A column that seems to be the stock, though its heading does not plainly say so
    guessed_stock: int | None = None

    @property
    def header(self) -> list[str]:
        return self.table.header[: len(self.table.header) - len(self.table.made)]

    def place_of(self, role: str) -> int | None:
        return next((place for place, own in self.roles.items() if own == role), None)


def survey_list(pattern: str, path: str, options: Options) -> Seen:
    ways = [ORDERS.wanted(options), ORDERS.wanted(options, loose=True), AnyHeadings({})]
    with naming(path):
        sheet = options.sheet if has_sheets(path) else ""
        table = open_table(path, ways, sheet=sheet, encoding=options.encoding)
        columns = lay_out(table, ORDERS, options, Choice(), True)
    # Where the command would guess or refuse, the user is asked.
    columns.alone = False
    with suppress(ValueError):
        find_columns(columns)
    seen = Seen(pattern, table, [values_in(column) for column in table.columns])
    seen.export = columns.export.name if columns.export else ""
    for role, places in columns.roles.items():
        shown = places if role in ("on_hand", "variant") else places[:1]
        seen.roles |= dict.fromkeys(shown, role)
    for name, place in table.places.items():
        # A time that was joined with its column of units has the heading of its own column.
        seen.roles[table.header.index(table.header[place]) if place in table.made else place] = name
    seen.roles |= dict.fromkeys(columns.settled - seen.roles.keys(), "known")
    rivals = [place for places in table.rivals.values() for place in places]
    table.rivals.clear()
    seen.doubtful = unexplained(columns)
    seen.doubtful += [
        Unexplained(place, "counts", seen.values[place], "")
        for place in rivals
        if place not in [one.place for one in seen.doubtful]
    ]
    counts = [one.place for one in seen.doubtful if one.kind == "counts"]
    plain = [at for at in counts if role_of(table.header[at])[0] in ("in_stock", "quantity")]
    seen.guessed_stock = plain[0] if len(plain) == 1 else None
    return seen


def survey_log(
    pattern: str, path: str, chosen: dict[str, str], sheet: str, encoding: str
) -> tuple[Seen, str]:
    """Also gives the reason why its columns are not understood, or ""."""
    with naming(path):
        first = open_sheets(path, chosen, sheet, encoding)[0]
    table, fault = first.table, ""
    try:
        read = with_roles(first, chosen)
    except ValueError as error:
        read, fault = first, str(error)
    seen = Seen(pattern, table, [values_in(column) for column in table.columns])
    seen.export = read.export.name if read.export else ""
    # A table with a column for each day has been turned into another, of lines.
    for role, places in read.roles.items():
        headings = [read.table.heading(place) for place in places]
        seen.roles |= {table.header.index(one): role for one in headings if one in table.header}
    return seen, fault


def date_orders(files: list[Seen]) -> tuple[str, list[str]]:
    """A date of the files such as 03/06/2025, and the orders that fit them all. Or "" and []."""
    example, fits = "", np.ones(len(DATE_ORDERS), bool)
    for seen in files:
        for place, role in seen.roles.items():
            if role in ("date", "use_by", "due", "made") and seen.table.lines.size:
                column = seen.table.columns[place]
                dates = read_dates(column)
                real = (dates.days != NO_DAY)[:, dates.ambiguous]
                if "any" in dates.kinds and real.any():
                    example = example or column[int(dates.ambiguous.argmax())]
                    fits &= real[:, real.any(axis=0)].all(axis=1)
    orders = [order for order, fit in zip(DATE_ORDERS, fits, strict=True) if fit]
    return example, (orders or list(DATE_ORDERS)) if example else []


def month_in_doubt(files: list[Seen]) -> str:
    """A use-by date, if several are all such as 01-Jun-25, or all such as 06/25. Otherwise ""."""
    places = [(seen, seen.place_of("use_by")) for seen in files]
    cells = [cell for seen, at in places if at is not None for cell in seen.values[at]]
    cells = [cell for cell in cells if re.search("[1-9]", cell)]
    on_the_first = len(cells) >= 3 and all(re.search(r"(?<!\d)0?1(?!\d)", c) for c in cells)
    short = bool(cells) and all(re.fullmatch(r"\w+\W+\d\d", cell) for cell in cells)
    return cells[0] if on_the_first or short else ""


def doubtful_number(files: list[Seen]) -> str:
    """A cell such as 8,000 whose file does not show its decimal mark, or ""."""
    for seen in files:
        places = {str(at): at for at, role in seen.roles.items() if role in _OF_NUMBERS}
        rows = dict.fromkeys(places, np.ones(seen.table.lines.size, bool))
        for name, reading in read_numbers(replace(seen.table, places=places), rows).items():
            if reading.ambiguous.any():
                return seen.table.columns[places[name]][int(reading.ambiguous.argmax())]
    return ""
