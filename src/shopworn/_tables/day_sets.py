"""Days as a shop names them: weekdays such as "Mon-Fri", dates, and ranges of dates."""

import re
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from .._numerics.arrays import Mask
from .dates import Ints, day_named

WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
WEEK = len(WEEKDAYS)
_SHORT_NAMES = {"weekdays": "mon-fri", "weekends": "sat-sun"}
_RANGE = re.compile(r"\s*(?:\.\.+|…|–)\s*|\s+(?:-|to)\s+")


def weekday(day: int) -> int:
    """Monday is 0. Days count from 1 January 1970, which was a Thursday."""
    return (day + 3) % WEEK


@dataclass(frozen=True)
class DaySet:
    weekdays: frozenset[int] = frozenset()
    #: The first and last day of each range, from 1970
    ranges: tuple[tuple[int, int], ...] = ()

    def __bool__(self) -> bool:
        return bool(self.weekdays or self.ranges)

    def holds(self, days: Ints) -> Mask:
        found = np.isin((days + 3) % WEEK, list(self.weekdays))
        for first, last in self.ranges:
            found |= (days >= first) & (days <= last)
        return found


def stretches(text: str) -> list[list[str]]:
    """The one or two ends of each entry in a list such as "Mon, Wed-Fri"."""
    text = re.sub(r"\s*(?:[-–]|\.\.+|\bto\b)\s*", "-", text.lower())
    words = [w for w in re.split(r"""[\s,;/|&+\[\](){}'"]+""", text) if w not in ("", "and")]
    return [_SHORT_NAMES.get(word, word).split("-", 1) for word in words or [""]]


def around(first: int, last: int, length: int) -> set[int]:
    """From one period of a cycle to another, as from Friday to Monday."""
    return {(first + step) % length for step in range((last - first) % length + 1)}


def weekdays_named(text: str) -> frozenset[int] | None:
    """None unless all of the text names weekdays."""
    days: set[int] = set()
    for words in stretches(text):
        ends = [_weekday_named(word) for word in words]
        if min(ends) < 0:
            return None
        days |= around(ends[0], ends[-1], WEEK)
    return frozenset(days)


def _weekday_named(word: str) -> int:
    start = word.rstrip(".").removesuffix("s") or word
    days = [number for number, name in enumerate(WEEKDAYS) if name.lower().startswith(start)]
    return days[0] if len(days) == 1 and len(word) > 1 else -1


@lru_cache(maxsize=1024)
def read_day_set(text: str, date_order: str = "") -> DaySet:
    """Raises a ValueError whose message says what the text must be."""
    weekdays: frozenset[int] = frozenset()
    ranges: list[tuple[int, int]] = []
    for entry in filter(None, map(str.strip, text.split(";"))):
        # A comma or a space may separate entries, or be a part of one, as in "June 17, 2025".
        for parts in [entry], entry.split(","), entry.replace(",", " ").split():
            found = [weekdays_named(part) or _range(part, date_order) for part in parts]
            if all(found):
                break
        else:
            raise ValueError(
                "must be a date such as 2025-07-14, a range such as 2025-06-17..2025-06-30, or "
                "weekdays such as 'Sat Sun'; separate several with ;"
            )
        weekdays = weekdays.union(*(one for one in found if isinstance(one, frozenset)))
        ranges += [one for one in found if isinstance(one, tuple)]
    if any(last < first for first, last in ranges):
        raise ValueError("has a range that ends before it starts")
    return DaySet(weekdays, tuple(ranges))


def _range(text: str, date_order: str) -> tuple[int, int] | None:
    ends = _RANGE.split(text.strip())
    # A bare number would be read as a spreadsheet's day.
    if len(ends) > 2 or any(end.isdigit() and len(end) != 8 for end in ends):
        return None
    with suppress(ValueError):
        return day_named(ends[0], date_order), day_named(ends[-1], date_order)
    return None
