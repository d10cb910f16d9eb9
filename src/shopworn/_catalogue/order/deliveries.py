"""When an order comes, if the supplier does not deliver on every day.

The model has one lead time. So it is given that of today's order, and may order in just those
periods that lie so long before a possible delivery. Every delivery then falls on its true day. Only
the day on which a later order must be decided may be a little off, so no such order is `exact`.
"""

from dataclasses import dataclass
from functools import lru_cache
from math import floor

import numpy as np

from ..._messages import Alert, spelt
from ..._perishable.inputs import LONGEST_CYCLE
from ..._tables.dates import iso
from ..._tables.day_sets import WEEK, DaySet, read_day_set, weekday, weekdays_named
from ..items import Items
from .dates import Calendar

_MONDAY_TO_FRIDAY = frozenset(range(5))
_ANY_DAY = ("", "all", "any", "daily", "every day", "none")
_NO_DAYS = ("", "none", "-")
_LONGEST_WAIT = 365


@dataclass(frozen=True)
class Terms:
    """A supplier's days."""

    #: In days
    lead_time: int
    in_working_days: bool
    #: None for any
    weekdays: frozenset[int] | None
    closed: DaySet


@dataclass(frozen=True)
class Schedule:
    #: In periods
    lead_time: int
    #: As the model needs them, for as many periods as it may look ahead
    order_days: tuple[int, ...]
    #: In days from today: when an order placed today would come
    arrives: int
    #: Whether no_delivery delays that order, and whether it delays the next
    is_delayed: bool
    must_last: bool

    @property
    def interval(self) -> int:
        """The periods that today's order must cover."""
        return next(period for period in self.order_days if period)


def supplier_terms(items: Items, row: int, calendar: Calendar) -> Terms | None:
    """None if an order always comes after just its lead time, or if the row is bad."""
    days, closed = (items.texts[name][row].strip() for name in ("delivery_days", "no_delivery"))
    weekdays = None if days.lower() in _ANY_DAY else weekdays_named(days)
    if weekdays is None and days.lower() not in _ANY_DAY:
        items.refuse_text(row, "delivery_days", "must list weekdays, such as 'Mon-Fri'")
        return None
    try:
        closed_days = read_day_set(
            "" if closed.lower() in _NO_DAYS else closed, calendar.date_order
        )
    except ValueError as error:
        items.refuse_text(row, "no_delivery", str(error))
        return None
    working = bool(items.in_working_days[row])
    if not (weekdays or closed_days or working):
        return None
    lead_time = round(items.parameters["lead_time"][row] * (items.days or 1))
    return Terms(lead_time, working, weekdays, closed_days)


def reads_as_days(name: str, cell: str) -> bool:
    """Whether a cell is of the kind that delivery_days or no_delivery takes."""
    if name == "delivery_days":
        return cell.lower() in _ANY_DAY or bool(weekdays_named(cell))
    return cell.lower() in _NO_DAYS or not cell.isalpha() or bool(weekdays_named(cell))


@lru_cache(maxsize=1024)
def schedule(
    terms: Terms, today: int, period: float, chances: tuple[int, ...], cycle: int
) -> Schedule | None:
    """`chances` are the periods of a cycle in which an order may be placed.

    None if fewer than two deliveries can come within a year.
    """
    periods = np.flatnonzero(np.isin(np.arange(LONGEST_CYCLE) % cycle, chances))
    placed = np.round(periods * period).astype(int)
    waits, unhindered = (_arrivals(terms, today, placed, closed) for closed in (True, False))
    due = np.floor(waits / period + 0.5).astype(int)
    lead_time = int(due[0]) if periods[0] == 0 else floor(terms.lead_time / period + 0.5)
    days = np.unique(due - lead_time)
    following = int((due > lead_time).argmax())
    if not days.any() or waits[following] > _LONGEST_WAIT + terms.lead_time + cycle * period:
        return None
    is_delayed = periods[0] == 0 and waits[0] > unhindered[0]
    must_last = not is_delayed and waits[following] > unhindered[following]
    return Schedule(lead_time, tuple(days.tolist()), int(waits[0]), is_delayed, must_last)


def _arrivals(terms: Terms, today: int, placed: np.ndarray, heed_closures: bool) -> np.ndarray:
    """In days from today, for orders that are placed on these days."""
    days = np.arange(placed[-1] + 2 * (terms.lead_time + _LONGEST_WAIT))
    weekdays = (weekday(today) + days) % WEEK
    working = _MONDAY_TO_FRIDAY | (terms.weekdays or frozenset())
    ready = placed + terms.lead_time
    if terms.in_working_days and terms.lead_time:
        worked = np.cumsum(np.isin(weekdays, list(working)))
        ready = np.searchsorted(worked, worked[placed] + terms.lead_time)
    possible = np.isin(weekdays, list(terms.weekdays or range(WEEK)))
    if heed_closures:
        possible &= ~terms.closed.holds(today + days)
    open_days = np.append(days[possible], days.size)
    return np.asarray(open_days[np.searchsorted(open_days[:-1], ready)])


def remark_on(items: Items, schedules: dict[int, Schedule], today: int) -> None:
    delayed = {row: one.arrives for row, one in schedules.items() if one.is_delayed}
    for wait in sorted(set(delayed.values())):
        day = iso(today + wait)
        rows = [row for row in delayed if delayed[row] == wait]
        items.remark(rows, f"because of no_delivery, today's order cannot come until {day}", Alert)
    items.remark(
        [row for row, one in schedules.items() if one.must_last],
        "because of no_delivery, the stock must last longer than usual",
    )
    guessed = items.good() & items.in_working_days
    items.remark(
        (guessed & ~items.given["delivery_days"]).nonzero()[0],
        "took the working days of lead_time to be Monday to Friday; "
        f"{spelt.parameter('delivery_days', 'Mon-Fri')} confirms that",
        Alert,
    )
