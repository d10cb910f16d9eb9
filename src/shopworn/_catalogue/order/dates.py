"""Which day is today, and the days that a list's use_by and due dates name."""

import re
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ..._messages import spelt
from ..._numerics.arrays import Floats, Mask
from ..._sales.log import Log, as_of
from ..._tables import Alert, Column, quoted
from ..._tables.dates import (
    NO_DAY,
    ORDERS,
    THAI_NOTE,
    Dates,
    Ints,
    day_named,
    day_number,
    iso,
    period_named,
    read_dates,
)
from ..formulas import CANNOT
from ..items import Items

_NO_DATE = re.compile(r"[\W0]*|n/?a|none|null|never", re.IGNORECASE)
#: What programs write for "no date": a year's first or last day, long ago or far ahead
_PLACEHOLDER_YEAR = re.compile(
    r"0001|1753|1800|1899|19(00|01|04|69|70)|2099|2100|[2-9]999|[3-9]000"
)
_ENDS_OF_A_YEAR = ({1}, {0, 1}, {31}, {12, 31}, {12, 30}, {9})
_STALE_DAYS = 7
#: A reading of two-digit years that lands this many days further from today is not meant.
_FAR_DAYS = 730
#: A judgement: a use-by month with a two-digit year lies within so many days of today.
_PLAUSIBLE = range(-3 * 365, 11 * 365)
#: A judgement: so many dates do not all fall on the 1st by chance.
_SEVERAL = 3


@dataclass(frozen=True)
class Calendar:
    #: The order of day, month and year, if the user gave it
    date_order: str
    #: In days from 1970; None if neither the user nor a log says
    today: int | None

    @classmethod
    def of(cls, today: date | str | None, date_order: str) -> "Calendar":
        if date_order and date_order not in ORDERS:
            raise ValueError(
                f"{spelt.option('dates')} must be one of {', '.join(ORDERS)}; got {date_order!r}"
            )
        if today is None or today == "":
            return cls(date_order, None)
        if isinstance(today, str) and today.strip().lower() == "today":
            today = date.today()
        try:
            return cls(date_order, day_named(today, date_order))
        except ValueError:
            raise ValueError(
                "today's date must be written so that it has one reading, such as 2025-05-31; "
                f"got {quoted(str(today))}"
            ) from None

    def after(self, log: Log) -> "Calendar":
        """Unless the user has said otherwise, today follows the log's last day."""
        return replace(self, today=log._end + 1) if self.today is None else self

    def log_before_today(self, log: Log) -> Log:
        """The log as it stood this morning."""
        return log if self.today is None else _up_to(log, self.today)

    def needed(self, items: Items, why: str) -> int:
        """Today. The computer's clock is not asked, so that the same files give the same orders."""
        if self.today is None:
            option = spelt.option("today", "DATE")
            raise ValueError(
                f"{items.name}: {why}, so today's date is needed, and there is no sales log to "
                f"take it from. Add {option}, with a date such as 2025-05-31 or the word 'today'"
            )
        return self.today


def _up_to(log: Log, today: int) -> Log:
    gap = today - log._end - 1
    if gap < 0:
        # A log of weekly totals can be cut only between two weeks.
        edges = np.array([today]) if log._edges is None else log._edges
        last = int(edges[edges <= today].max(initial=log._start)) - 1
        if last < log._start:
            raise ValueError(
                f"the log has no sales before today, {iso(today)}; it starts on {log.start}"
            )
        note = (
            f"it runs to {log.end}, but today is {iso(today)}; left out its sales after {iso(last)}"
        )
        log = as_of(log, last)
        return replace(log, notes=[*log.notes, Alert(note)])
    period = 1 if log._edges is None else int(np.diff(log._edges).max())
    if gap > max(_STALE_DAYS, period):
        note = (
            f"its last day is {log.end}, which is {gap + 1:,} days before today; demand may have "
            "changed since, so export a newer log if you can"
        )
        return replace(log, notes=[*log.notes, Alert(note)])
    return log


def newness(items: Items, calendar: Calendar) -> Floats:
    """For each row, its use_by; or a later day if it is an open order. NaN if it has no date."""
    table, found = items.table, np.full(items.firsts.size, np.nan)
    for name, lead in ("use_by", 0), ("due", 100_000):
        if name in table.places and items.further().any():
            cells = ["" if _is_no_date(cell) else cell for cell in table.column(name)]
            # Whatever is wrong with the dates is reported when they are read for the stock.
            with suppress(ValueError):
                days = _read(items, cells, len(cells), calendar, calendar.today or 0).days
                found = np.where((days == NO_DAY) | items.void, found, days + lead)
    return found


def clear_placeholders(items: Items) -> None:
    """Blank the cells that say that there is no date, and the shelf lives that say "none"."""
    marked: list[int] = []
    for name in "use_by", "due":
        texts = items.texts[name]
        blanks = {text for text in set(texts) if text and _is_no_date(text)}
        for row in [row for row, text in enumerate(texts) if text in blanks] if blanks else ():
            marked += [] if _NO_DATE.fullmatch(texts[row]) else [row]
            texts[row] = ""
    items.remark(
        sorted(set(marked)), "its date is one that programs write for none, so it has none"
    )
    undated = ~items.of_items(np.array([bool(text) for text in items.texts["use_by"]]))
    life = items.parameters["shelf_life"]
    endless = undated[items.firsts] & items.own["shelf_life"] & np.isin(life, (0, -1))
    life[endless] = np.inf
    items.remark(
        endless.nonzero()[0],
        "took a shelf_life of 0 or -1 to mean that the goods never expire; 'none' says so, and 1 "
        "that they sell on the day of delivery only",
        Alert,
    )


@lru_cache(maxsize=4096)
def _is_no_date(cell: str) -> bool:
    numbers = re.findall(r"\d+", re.sub(r"[T ]?\d\d?:\d\d.*", "", cell))
    if len(numbers) == 1 and len(numbers[0]) == 8:
        numbers = [numbers[0][:4], numbers[0][4:6], numbers[0][6:]]
    years = [number for number in numbers if _PLACEHOLDER_YEAR.fullmatch(number)]
    others = {int(number) for number in numbers if len(number) <= 2}
    return bool(_NO_DATE.fullmatch(cell)) or (len(years) == 1 and others in _ENDS_OF_A_YEAR)


class _Read(NamedTuple):
    #: From 1970
    days: Ints
    order: str
    dates: Dates
    #: The use-by dates that name only a month, or that are GS1's six digits
    months: Mask


def days_from_today(items: Items, calendar: Calendar) -> dict[str, Floats]:
    """For use_by and due, each row's date as days from today. NaN is a blank or a bad cell."""
    names, size = ("use_by", "due"), items.firsts.size
    cells = [
        text if wanted else ""
        for name in names
        for text, wanted in zip(items.texts[name], items.rows().tolist(), strict=True)
    ]
    if not any(cells):
        return {name: np.full(size, np.nan) for name in names}
    today = calendar.needed(items, "the list has dates")
    days, order, read, months = _read(items, cells, size, calendar, today)
    if "any" in read.kinds and not calendar.date_order:
        example = quoted(cells[int(read.ambiguous.argmax())])
        items.table.notes.append(f"read the list's dates such as {example} {ORDERS[order]}")
    if "serial" in read.kinds:
        items.table.notes.append("read the numbers among the list's dates as spreadsheet days")
    if "buddhist" in read.kinds:
        items.table.notes.append(THAI_NOTE)
    how = f", read {ORDERS[order]}" if "any" in read.kinds else ""
    for place in (
        ((days == NO_DAY) & np.array([bool(cell) for cell in cells])).nonzero()[0].tolist()
    ):
        reason = f"must be a date with its year, such as {iso(today)}; got {quoted(cells[place])}"
        reason = cells[place] if cells[place].startswith(CANNOT) else reason
        items.problems.add(
            [place % size], names[place // size], reason + (how if read.ambiguous[place] else "")
        )
    _note_months(items, cells, days[:size], months[:size], today)
    if items.options.use_by_month:
        days[:size] = np.where(days[:size] == NO_DAY, NO_DAY, _month_ends(days[:size]))
    ahead = np.where(days == NO_DAY, np.nan, days - today)
    return dict(zip(names, ahead.reshape(2, size), strict=True))


def _read(items: Items, cells: list[str], use_bys: int, calendar: Calendar, today: int) -> _Read:
    """The first so many cells are use-by dates, which may name a month alone."""
    read = read_dates(Column.of(cells))
    order = calendar.date_order or _only_order(items, read.days, cells, today)
    days, months = read.days[list(ORDERS).index(order)].astype(int), np.zeros(len(cells), bool)
    for place in (days[:use_bys] == NO_DAY).nonzero()[0].tolist():
        day = _printed_on_a_pack(cells[place]) if cells[place] else NO_DAY
        if day != NO_DAY and (
            not today or day - today in _PLAUSIBLE or _has_full_year(cells[place])
        ):
            days[place], months[place] = day, True
    return _Read(days, order, read, months)


@lru_cache(maxsize=4096)
def _printed_on_a_pack(cell: str) -> int:
    """The last day of a month such as 06/2025 or Nov-25; or GS1's YYMMDD, whose day may be 00."""
    if gs1 := re.fullmatch(r"(\d\d)(0[1-9]|1[0-2])(\d\d)", cell):
        year, month, day = 2000 + int(gs1[1]), int(gs1[2]), int(gs1[3])
    elif short := re.fullmatch(r"(\d\d?)[-/.](\d\d)", cell):
        year, month, day = 2000 + int(short[2]), int(short[1]), 0
    elif (
        (named := period_named(cell))
        and named[0] == "month"
        and not re.match(r"\d\d?\W*[^\W\d]", cell)
    ):
        year, month, day = named[1], named[2], 0
    else:
        return NO_DAY
    first = day_number(*np.array([[year], [month], [day or 1]]))
    if first[0] == NO_DAY or not year:
        return NO_DAY
    return int(first[0] if day else _month_ends(first)[0])


def _has_full_year(cell: str) -> bool:
    return bool(re.search(r"(?<!\d)\d{4}(?!\d)", cell))


def _month_ends(days: Ints) -> Ints:
    following = days.astype("datetime64[D]").astype("datetime64[M]") + np.timedelta64(1, "M")
    return np.asarray(following.astype("datetime64[D]").astype(int) - 1)


def _note_months(items: Items, cells: list[str], days: Ints, months: Mask, today: int) -> None:
    confirm = spelt.flag("use_by_month")
    unsettled = items.options.use_by_month is None
    if rows := months.nonzero()[0].tolist():
        # "Nov-26" is a month. But a spreadsheet may show 26 November so, which is a year sooner.
        doubtful = [
            row
            for row in rows
            if unsettled and days[row] > today + 365 and re.fullmatch(r"\w+\W+\d\d", cells[row])
        ]
        row = (doubtful or rows)[0]
        reading = f"read use_by such as {quoted(cells[row])} as {iso(days[row])}"
        if doubtful:
            advice = f"if it names a day instead, add its year; {confirm} confirms the month"
            items.note(f"{reading}; {advice}", doubtful, Alert)
        else:
            items.note(reading)
    dated = np.unique(days[(days != NO_DAY) & ~months])
    if unsettled and dated.size >= _SEVERAL and (_month_ends(dated - 1) == dated - 1).all():
        items.note(
            "every use_by is the 1st of a month, and was taken for the last day of sale; if it "
            f"stands for its whole month, add {confirm}, and if not, "
            f"{spelt.flag('use_by_month', False)}",
            kind=Alert,
        )


def _only_order(items: Items, days: np.ndarray, cells: list[str], today: int) -> str:
    """The one order of day, month and year that fits the cells. A list is too short for guesses."""
    real = days != NO_DAY
    counts = real.sum(axis=1)
    distance = np.array(
        [
            np.median(np.abs(d[r] - today)) if r.any() else np.inf
            for d, r in zip(days, real, strict=True)
        ]
    )
    near = distance <= distance.min() + _FAR_DAYS
    best = (near & (counts == counts[near].max())).nonzero()[0]
    for rival in best[1:]:
        if (differing := days[best[0]] != days[rival]).any():
            one, other = (list(ORDERS)[place] for place in (best[0], rival))
            raise ValueError(
                f"{items.name}: dates such as {quoted(cells[int(differing.argmax())])} may be "
                f"{ORDERS[one]} or {ORDERS[other]}; say which with "
                f"{spelt.option('dates', one)} or {spelt.option('dates', other)}"
            )
    return list(ORDERS)[int(best[0])]
