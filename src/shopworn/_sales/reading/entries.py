"""The lines of one or more sheets as they were read, before they are assembled into a log."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from itertools import islice
from typing import Any

import numpy as np

from ..._messages import Note, counted
from ..._numerics.arrays import Floats, Mask
from ..._tables import Alert, BadRowsError, quoted
from ..._tables.dates import NO_DAY
from ..._tables.table import numbered
from ..groups import Ints
from .amounts import find_continuations, read_amounts
from .days import Days
from .item_names import Naming, naming_of, warn_of_shared_codes
from .leftovers import review_leftovers
from .selection import Selection, leave_out_totals
from .sheet import Labels, Sheet, lines
from .span import restarts
from .statuses import first_lines, read_empty, read_statuses

#: More bad lines than this share, or than three in a short log, mean that it is being misread.
_TOLERATED = 0.05
_NEGLIGIBLE = 0.005
_NAMED = 8


@dataclass
class Entries:
    """Each field has a value for each line. A constant field is broadcast, to save memory."""

    #: The file, the line in it, and the export that it is part of
    file: Labels
    place: Ints
    part: Ints
    day: Ints
    minute: Ints
    sku: Labels
    title: Labels
    variant: Labels
    store: Labels
    #: The till's codes for the order and for the line, where they are needed
    order: Labels
    line: Labels
    undone: Mask
    empty: Mask
    #: As in `Amounts`
    quantity: Floats
    price: Floats
    takings: Floats
    tax: Floats
    credit: Mask
    unit: Labels
    currency: Labels

    def __getitem__(self, rows: Mask) -> "Entries":
        if rows.all():
            return self
        places = rows.nonzero()[0]

        def taken(values: Any) -> Any:
            if isinstance(values, Labels):
                return Labels(values.values, taken(values.codes))
            return values[: places.size] if values.strides == (0,) else values[places]

        return replace(self, **{f.name: taken(getattr(self, f.name)) for f in fields(self)})

    @classmethod
    def together(cls, parts: Sequence["Entries"]) -> "Entries":
        def stacked(columns: list[Any]) -> Any:
            if not isinstance(columns[0], Labels):
                return np.concatenate(columns)
            values = [value for column in columns for value in column.values]
            starts = np.cumsum([0, *(len(column.values) for column in columns)])
            codes = [column.codes + start for column, start in zip(columns, starts, strict=False)]
            return Labels(values, np.concatenate(codes)).renamed(values)

        if len(parts) == 1:
            return parts[0]
        return cls(*(stacked([getattr(part, f.name) for part in parts]) for f in fields(cls)))

    def note_on(self, rows: Mask, wording: str) -> list[str]:
        """A note on these lines, if there are any. `wording` has {} for their number."""
        if not rows.any():
            return []
        file = self.file.codes[rows.argmax()]
        where = numbered("line", self.place[rows & (self.file.codes == file)], 3)
        if len(self.file.values) > 1:
            where += f" of {self.file.values[file]}"
            where += ", and others" if (self.file.codes[rows] != file).any() else ""
        if self.file.values == ["the table"]:
            where = where.replace("line", "row")
        return [f"{wording.replace('{}', lines(int(rows.sum())), 1)}: {where}"]


def read_entries(
    sheet: Sheet, days: Days, selection: Selection, decimal: str, several: bool
) -> tuple[Entries, Naming, Ints]:
    """The sheet's lines, their names, and the days of the lines that --only or --skip left out.

    Those days matter because the shop was open on them.
    """
    day, minute, size = days.day, days.minute, sheet.size
    leave_out_totals(sheet, day)
    sheet.first = first_lines(sheet, day)
    if sheet.first is not None:
        own = np.where(sheet.column("date").filled(), np.arange(size), sheet.first)
        day, minute = day[own], np.where(minute >= 0, minute, minute[sheet.first])
        if not sheet.export and (own != np.arange(size)).any():
            sheet.note(
                "lines without a date were given the date of their order, or of the line above"
            )
    excluded = selection.apply(sheet) & (day != NO_DAY)
    # If whole days were left out, as by choosing one year, they are no longer part of the log.
    open_days = day[excluded] if np.isin(day[excluded], day[sheet.live]).any() else day[:0]

    naming = naming_of(sheet, day, several)
    statuses, empty = read_statuses(sheet, naming.item), read_empty(sheet)
    find_continuations(sheet)
    _find_faults(sheet, day, naming, statuses.undone)
    amounts = read_amounts(sheet, decimal, statuses, empty, naming.item, day)
    _leave_out_repeated_refunds(sheet, amounts.quantity)
    warn_of_shared_codes(sheet, naming, day)
    _drop_or_refuse_bad_lines(sheet)
    if sheet.live.any():
        review_leftovers(sheet, naming.item, day)
    if empty is not None:
        empty = _without_untracked_stock(sheet, empty, naming.item, amounts.quantity)
    never = np.broadcast_to(False, size)
    reversals = statuses.undone.any() and (amounts.quantity < 0).any()
    ordered = several or reversals or "line" in sheet.roles or restarts(day[sheet.live]).size
    entries = Entries(
        file=Labels([sheet.name], Labels.blank(size).codes),
        place=sheet.table.lines,
        part=sheet.part,
        day=day,
        minute=minute,
        sku=naming.sku,
        title=naming.title,
        variant=naming.variant,
        store=sheet.labels_of("store", of_order=True),
        order=sheet.labels_of("order", of_order=True) if ordered else Labels.blank(size),
        line=sheet.labels_of("line"),
        undone=statuses.undone,
        empty=never if empty is None else empty,
        **amounts._asdict(),
    )
    return entries[sheet.live], naming, open_days


def _find_faults(sheet: Sheet, day: Ints, naming: Naming, undone: Mask) -> None:
    table = sheet.table
    beyond = [column.filled() for column in table.columns[len(table.header) :]]
    if beyond and table.delimiter:
        # A delimiter inside a cell shifts the cells after it.
        rows = (np.any(beyond, axis=0) & sheet.live).nonzero()[0]
        sheet.problems.add(rows, str(len(table.header) + 1), "there are more cells than headings")
    if naming.missing.any():
        # Postage, tips and the sum of an order may each have a line without an item.
        expected = np.full(sheet.size, bool(sheet.export)) | undone
        if "quantity" in sheet.roles:
            counts = sheet.labels_of("quantity")
            expected |= counts.having(not cell.strip("0.,-") for cell in counts.values)
        expected &= naming.missing & ((day != NO_DAY) | bool(sheet.export))
        if not (expected | ~sheet.live).all():
            kind = Alert if expected[sheet.live].mean() > 0.5 else Note
            sheet.leave_out(expected, "without an item", kind)
    sheet.fault("date", day == NO_DAY, "a date")
    sheet.fault("sku" if "sku" in sheet.roles else "item", naming.missing, "an item")


def _leave_out_repeated_refunds(sheet: Sheet, quantity: Floats) -> None:
    for role in sheet.roles.keys() & {"quantity", "returned"}:
        if sheet.export and sheet.export.is_less_refunds(heading := sheet.heading(role)):
            sheet.leave_out(quantity < 0, f"of refunds that {quoted(heading)} already takes off")


def _drop_or_refuse_bad_lines(sheet: Sheet) -> None:
    problems = sheet.problems
    bad, size = int(problems.bad.sum()), int(sheet.live.sum())
    if bad and (bad > max(_TOLERATED * size, 3) or 2 * bad >= size):
        raise BadRowsError(sheet.name, problems)
    if bad:
        rest = (
            f"; and {sheet.table.where(problems.bad.nonzero()[0][_NAMED:], 50)}"
            if bad > _NAMED
            else ""
        )
        faults = "; ".join(islice(problems, _NAMED))
        kind = Alert if bad > _NEGLIGIBLE * size else Note
        sheet.note(kind(f"left out {counted(bad, 'bad line')}: {faults}{rest}", code="left out"))
        sheet.live[problems.bad] = False


def _without_untracked_stock(sheet: Sheet, empty: Mask, item: Ints, quantity: Floats) -> Mask:
    """Ignore the stock column for an item that keeps selling although it is never in stock.

    The column then shows the stock on the day of the export, or the till does not track it.
    """
    live, size = sheet.live, int(item.max()) + 1
    stocked = np.bincount(item[live & ~empty], minlength=size) > 0
    selling = np.bincount(item[live & (quantity > 0)], minlength=size) > 1
    if (untracked := selling & ~stocked).any():
        sheet.note(
            f"ignored the stock of {int(untracked.sum()):,} of the items, because they keep "
            "selling although their stock is never above 0"
        )
    return np.asarray(empty & ~untracked[item])
