"""A sales log, once it has been read."""

import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import date

import numpy as np
from numpy.typing import NDArray

from .._numerics.arrays import Floats, Mask
from .._tables.problems import listed, quoted
from .dates import day_named, iso
from .groups import Ints
from .history import History, lay_out, net_of_refunds


@dataclass(frozen=True)
class Lines:
    #: A place among the log's items
    item: Ints
    #: From 1970
    day: Ints
    #: Negative for a refund
    quantity: Floats
    #: Of one unit; NaN if it is not known
    price: Floats

    def __getitem__(self, rows: Mask) -> "Lines":
        return Lines(self.item[rows], self.day[rows], self.quantity[rows], self.price[rows])

    def adjustments(self) -> Mask:
        """Where stock is written off at price 0, no line at that price can be trusted as a sale."""
        free = self.price == 0
        return np.asarray(free & (self.quantity[free] < 0).any())

    def sold(self) -> Floats:
        """The demand in each line, net of refunds."""
        return net_of_refunds(self.item, self.day, np.where(self.adjustments(), 0, self.quantity))


@dataclass(frozen=True, eq=False, repr=False)
class Log:
    """The lines of a sales log. Get one from :func:`read` or :func:`made_up`."""

    #: The items' names, in order
    items: list[str]
    _lines: Lines
    #: The last whole day
    _end: int
    _weekly: bool = False
    #: What was guessed, converted or left out in reading it
    notes: list[str] = field(default_factory=list)

    def __repr__(self) -> str:
        size = f"{self._lines.day.size:,} lines, {len(self.items):,} items"
        return f"<Log of {size}, {self.start} to {self.end}>"

    @property
    def start(self) -> date:
        """The first day."""
        return date.fromisoformat(iso(self._start))

    @property
    def end(self) -> date:
        """The last whole day."""
        return date.fromisoformat(iso(self._end))

    @property
    def _start(self) -> int:
        return int(self._lines.day.min())

    def until(self, last_day: date | str) -> "Log":
        """The log as it stood at the end of this day."""
        return as_of(self, day_named(last_day))

    def daily(self, items: str | Sequence[str]) -> tuple[NDArray[np.datetime64], Floats]:
        """The log's days, and an item's net sales on each; or a row of them for each of a list.

        Days before an item's first sale hold NaN.
        """
        places = {name: place for place, name in enumerate(self.items)}
        names = [items] if isinstance(items, str) else list(items)
        for name in names:
            if name not in places:
                raise ValueError(
                    f"the log has no item {quoted(name)}; it has {listed(self.items, 8)}"
                )
        wanted, rows = np.unique(np.array([places[n] for n in names], int), return_inverse=True)
        lines = self._lines[np.isin(self._lines.item, wanted) & ~self._lines.adjustments()]
        sold = net_of_refunds(lines.item, lines.day, lines.quantity)
        days = np.arange(self._start, self._end + 1)
        # The last column takes a day that the log does not finish.
        units = np.zeros((wanted.size, days.size + 1))
        np.add.at(units, (np.searchsorted(wanted, lines.item), lines.day - days[0]), sold)
        units[np.cumsum(units, axis=1) == 0] = np.nan
        return days.astype("datetime64[D]"), units[rows[0] if isinstance(items, str) else rows, :-1]


def plain_name(name: str) -> str:
    return unicodedata.normalize("NFC", " ".join(name.split()))


def named(names: list[str], lines: Lines) -> tuple[list[str], Lines]:
    """Number the items that have lines, in the order of their names."""
    used = sorted(np.bincount(lines.item).nonzero()[0].tolist(), key=names.__getitem__)
    place = np.zeros(len(names), np.int32)
    place[used] = np.arange(len(used))
    return [names[old] for old in used], replace(lines, item=place[lines.item])


def as_of(log: Log, day: int) -> Log:
    if day < log._start:
        raise ValueError(f"the log starts on {log.start}, after {iso(day)}")
    if day > log._end:
        return log
    items, lines = named(log.items, log._lines[log._lines.day <= day])
    end = day + 6 - (day - log._start) % 7 if log._weekly else day
    return replace(log, items=items, _lines=lines, _end=end)


def history_of(log: Log, sold: Floats) -> History:
    lines = log._lines
    return lay_out(
        len(log.items), lines.item, lines.day, sold, log._start, log._end, weekly=log._weekly
    )
