"""Units sold of each item on each day, with refunds taken off the sales that they undo."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from .._numerics.arrays import Floats, Mask
from .._tables import progress
from .groups import Ints, ratio, runs

#: Older sales say little of today's demand.
WEEKS_KEPT = 104
#: A day without a sale was a closed day, if its weekday averages this many units in the shop.
_BUSY = 7
#: Items laid out at once
BLOCK = 1_024


@dataclass(frozen=True)
class History:
    #: Items by days, in whole weeks that end on the last day
    units: csr_array
    #: The date of column 0, in days from 1970
    origin: int
    #: The column of each item's first sale; the number of columns if it has none
    first: Ints
    #: Whether the log has one date a week, and so says nothing of days
    weekly: bool = False

    @property
    def days(self) -> int:
        return int(self.units.shape[1])

    def blocks(self) -> Iterator[tuple[Floats, Mask]]:
        """A few items at a time: their daily units, and the days from their first sale on."""
        starts = range(0, self.first.size, BLOCK)
        for start in progress(starts, "Fitting", len(starts)):
            rows = slice(start, start + BLOCK)
            yield self.units[rows].toarray(), np.arange(self.days) >= self.first[rows, None]

    def traffic(self) -> Floats:
        """How busy each day is expected to be, from its weekday: 1 on average, 0 when closed."""
        totals = by_week(np.asarray(self.units.sum(axis=0)))
        begun = (np.arange(self.days) >= self.first.min()).reshape(-1, 7)
        weekday = ratio(totals.sum(axis=0), begun.sum(axis=0))
        trading = begun & ((totals > 0) | (weekday < _BUSY))
        weekday = ratio(totals.sum(axis=0), trading.sum(axis=0))
        return np.ravel(trading * ratio(weekday, weekday.mean()))


def by_week(daily: NDArray[Any]) -> Floats:
    """Split the last axis into weeks and weekdays."""
    return np.asarray(daily, float).reshape(*daily.shape[:-1], -1, 7)


def net_of_refunds(item: Ints, day: Ints, quantity: Floats) -> Floats:
    """What is left of each line once the refunds have gone back to their sales.

    A refund undoes the latest earlier sale of its own size, or failing that the latest units sold.
    """
    left = np.maximum(quantity, 0)
    refunded = np.isin(item, item[quantity < 0]).nonzero()[0]
    if not refunded.size:
        return left
    item, day, units = item[refunded], day[refunded], quantity[refunded]
    # Sales come before the refunds of the same day, in whatever order the log has them.
    in_time = np.lexsort((units, units < 0, day, item))
    alike = in_time[np.lexsort((np.abs(units[in_time]), item[in_time]))]
    sizes = np.abs(units[alike])
    units[alike] = sizes * _cancelled(np.sign(units[alike]), *runs(item[alike], sizes))
    left[refunded[in_time]] = np.maximum(_cancelled(units[in_time], *runs(item[in_time])), 0)
    return left


def _cancelled(steps: Floats, starts: Ints, sizes: Ints) -> Floats:
    """In each run, set every fall against the latest rises before it, and return what remains."""
    after = np.cumsum(steps)
    after -= np.repeat((after - steps)[starts], sizes)
    before = after - steps
    # Each run is lifted clear of its neighbours, so that a running minimum stays within the run.
    heights = np.add.reduceat(np.abs(steps), starts)
    lift = np.repeat(2 * np.cumsum(heights) - heights, sizes)
    lowest_after = np.minimum.accumulate((after + lift)[::-1])[::-1] - lift
    lowest_before = np.minimum.accumulate(before - lift) + lift
    rises, falls = np.maximum(lowest_after - before, 0), np.minimum(after - lowest_before, 0)
    return np.asarray(np.round(np.where(steps > 0, rises, falls), 6))


def lay_out(
    items: int, item: Ints, day: Ints, sold: Floats, start: int, end: int, *, weekly: bool = False
) -> History:
    """Lay out the lines up to the day `end`, already net of refunds."""
    days = 7 * min((end - start) // 7 + 1, WEEKS_KEPT)
    origin = end + 1 - days
    counted = (sold > 0) & (day <= end)
    item, column, sold = item[counted], day[counted] - origin, sold[counted]
    first = np.full(items, days, column.dtype)
    np.minimum.at(first, item, column)
    recent = column >= 0
    units = csr_array((sold[recent], (item[recent], column[recent])), shape=(items, days))
    return History(units, origin, np.maximum(first, 0), weekly)
