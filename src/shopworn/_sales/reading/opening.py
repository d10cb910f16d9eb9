"""From a file to its sheets: finding the header, and any further headers below it."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..._tables import Column, NoHeaderError, Source, Table, Wanted, quoted, source_name
from ..._tables.dates import names_a_date
from ..._tables.headers import AnyHeadings
from ..._tables.source import open_table
from ..._tables.table import BLOCK, JOINT
from ..._tables.vocabulary import ROLES, TOTAL, folded, role_of
from .sheet import Sheet

#: The roles that mark a row as the header. The rest also occur in titles, as in "Store: North".
_HEADER_ROLES = frozenset(ROLES) - {"store", "currency", "year", "order", "unit", "type"}
_NO_DIGIT = re.compile(rf"{JOINT}[^{JOINT}0-9]+{JOINT}")


@dataclass(frozen=True)
class _KnownHeadings(Wanted):
    def meaning(self, heading: str) -> str | None:
        role = super().meaning(heading) or role_of(heading)[0]
        return role if role in _HEADER_ROLES or role in self.chosen else None

    def likeness(self, cells: Sequence[str]) -> int:
        filled = [cell for cell in cells if cell]
        # A header with a column for each date has one in its middle.
        wide = len(filled) >= 3 and names_a_date(filled[len(filled) // 2])
        dates = {cell for cell in filled if wide and names_a_date(cell)}
        mostly_dates = len(dates) >= max(3, len(filled) / 2)
        return super().likeness(cells) + (2 if mostly_dates else 0)


@dataclass(frozen=True)
class _AnyHeadings(AnyHeadings):
    def likeness(self, cells: Sequence[str]) -> int:
        filled = [cell for cell in cells if cell]
        if filled and role_of(filled[0])[0] in ("date", "week", "month", "day"):
            return len(filled)
        return super().likeness(cells)


def open_sheets(source: Source, chosen: dict[str, str], sheet: str, encoding: str) -> list[Sheet]:
    """A sheet for each different header in the file."""
    wanted = _KnownHeadings(dict.fromkeys(ROLES, ()), chosen)
    wanted = replace(wanted, chosen={role: text for role, text in chosen.items() if text})
    try:
        table = open_table(source, [wanted, _AnyHeadings({})], sheet=sheet, encoding=encoding)
    except NoHeaderError as error:
        raise ValueError(
            f"{error.finding}. A log needs a row of headings, with a date and an item among them"
        ) from None
    if not table.lines.size:
        raise ValueError("the log has no lines under its header")
    _refuse_groups(table)
    return _split(Sheet(table, source_name(source), np.zeros(table.lines.size, np.int32)), wanted)


def _refuse_groups(table: Table) -> None:
    rows = zip(*(column.blocks[0].split(JOINT) for column in table.columns), strict=True)
    filled = [[cell for cell in row if cell] for row in rows]
    lone = [row[0] for row in filled if len(row) == 1 and not TOTAL.search(row[0])]
    totals = [row[0] for row in filled if lone and row and TOTAL.search(row[0])]
    if (len(lone) >= 2 and len(totals) >= 2) or any(f"Total for {name}" in totals for name in lone):
        raise ValueError(
            f"this is a grouped report, with sub-headings such as {quoted(lone[0])} and subtotals "
            f"such as {quoted(totals[0])} between its lines. Export it again without grouping, so "
            "that every line has its own date and item"
        )


def _split(whole: Sheet, wanted: Wanted) -> list[Sheet]:
    """Exports that were pasted one below the other may each have their own order of columns."""
    table = whole.table
    starts = _further_headers(whole, wanted)
    if not starts:
        return [whole]
    headers = [table.header, *(table.row(row) for row in starts)]
    part = np.searchsorted(starts, np.arange(whole.size), "right").astype(np.int32)
    alike = defaultdict(list)
    for number, header in enumerate(headers):
        alike[JOINT.join(map(folded, header)).rstrip(JOINT)].append(number)
    where = table.where(starts, 3)
    table.notes.append(f"found a further header, and used it for the lines below it: {where}")
    sheets = []
    for numbers in alike.values():
        rows = np.isin(part, numbers)
        rows[starts] = False
        if rows.any():
            own = table.taken(rows.nonzero()[0])
            own.header = list(headers[numbers[0]])
            while not own.header[-1]:
                own.header.pop()
            sheets.append(Sheet(own, whole.name, part[rows]))
    if not sheets:
        raise ValueError("the log has no lines under its header")
    return sheets


def _further_headers(sheet: Sheet, wanted: Wanted) -> list[int]:
    """The rows that are further headers. Only rows with no digit in a numeric column are tried."""
    table = sheet.table

    def digits(column: Column) -> int:
        return sum(bool(re.search("[0-9]", cell)) for cell in column.blocks[0].split(JOINT)[:50])

    own, found = set(map(folded, table.header)) - {""}, []
    for index, block in enumerate(max(table.columns, key=digits).blocks):
        if _NO_DIGIT.search(f"{JOINT}{block}{JOINT}"):
            for row, cell in enumerate(block.split(JOINT), index * BLOCK):
                if folded(cell) in own or role_of(cell)[0]:
                    cells = table.row(row)
                    known = max(wanted.likeness(cells), len(own & set(map(folded, cells))))
                    if known >= 2 and not any(re.fullmatch(r"\W*\d[\d\W]*", c) for c in cells):
                        found.append(row)
    return found
