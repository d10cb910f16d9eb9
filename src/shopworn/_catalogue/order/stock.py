"""From an item's rows to its stock by periods left, and its open orders by period due."""

from collections import defaultdict
from dataclasses import dataclass
from math import ceil, floor, isfinite, isnan

import numpy as np

from ..._messages import Note, spelt
from ..._numerics.arrays import Floats
from ..._tables import Alert
from ..items import Items

_LATEST_DUE = 3_660
#: So many batches are unlikely all to have expired.
_SEVERAL = 3
#: What is said beside a row, and whether as a warning
_REMARKS: dict[str, tuple[str, type[Note]]] = {
    "expired": ("this batch is past its use_by date, so it counts for nothing", Note),
    "too fresh": (
        "use_by is further off than shelf_life allows, so the batch counts as new today; check "
        "shelf_life and today's date",
        Alert,
    ),
    "undated": (
        "the stock has no use_by date, so it is taken to come from the latest deliveries, with "
        "about one period's demand of each age",
        Note,
    ),
    "negative": ("this batch is below 0, so it was taken off the item's newest stock", Note),
    "two lists": (
        "its stock stands in several lists, and was added up; if one is an older export, leave "
        "that out",
        Alert,
    ),
    "uncounted": ("on_hand is blank, so it counts as 0", Alert),
    "date alone": ("there is a date but no units beside it, so the date was not used", Alert),
    "dated order": ("use_by is not used for an open order, which gets the full shelf_life", Note),
    "no due date": (
        "the open order has no due date, so it is taken to have been placed at the last chance "
        "before today",
        Note,
    ),
    "repeated order": ("each of its batches shows the same open order, so that counts once", Note),
    "due today": ("the order due today is added to the stock; on_hand must not include it", Note),
    "overdue": (
        "the open order is overdue, and is taken to arrive in the next period; delete it if it "
        "has come or will not come",
        Alert,
    ),
    "between periods": ("the date was rounded to the nearest whole period", Note),
    "fraction": ("the model counts whole units, so a part of a unit was left out", Note),
}


@dataclass
class Shelf:
    #: Whole units by periods left, oldest first; one entry for goods that never expire
    stock: tuple[int, ...]
    #: Whole units due in 1, 2, ... periods
    on_order: tuple[int, ...]
    #: Whether a unit could be sold before today's delivery
    stocked: bool
    #: The units that are past their date, and so not among the stock
    expired: float


def shelves(items: Items, dates: dict[str, Floats]) -> dict[int, Shelf]:
    """By the first row of each good item. `dates` are in days from today."""
    too_late = items.rows() & (dates["due"] > _LATEST_DUE)
    items.problems.add(too_late.nonzero()[0], "due", "is more than ten years from today")
    rows_of = defaultdict(list)
    for row in items.good()[items.firsts].nonzero()[0].tolist():
        rows_of[int(items.firsts[row])].append(row)
    counter = _Counter(items, dates, defaultdict(list))
    found = {first: counter.shelf(rows) for first, rows in rows_of.items()}
    for name, (text, kind) in _REMARKS.items():
        if name == "uncounted":
            text += f"; {spelt.parameter('on_hand', '0')} confirms that"
        items.remark(sorted(set(counter.marked[name])), text, kind)
    dated = (
        items.good()[items.firsts] & (items.parameters["on_hand"] > 0) & ~np.isnan(dates["use_by"])
    )
    if len(counter.marked["expired"]) == dated.sum() >= _SEVERAL:
        items.table.notes.append(Alert("every dated batch has expired; check today's date"))
    return found


@dataclass
class _Counter:
    items: Items
    dates: dict[str, Floats]
    #: The rows that get each of `_REMARKS`
    marked: dict[str, list[int]]

    def shelf(self, rows: list[int]) -> Shelf:
        numbers, first = self.items.parameters, rows[0]
        life = numbers["shelf_life"][first]
        stock = np.zeros(int(life) if isfinite(life) else 1)
        due: dict[int, float] = defaultdict(float)
        undated = expired = owed = 0.0
        if np.isnan(numbers["on_hand"][rows]).all():
            self.marked["uncounted"].append(first)
        if len(self.items.table.files) > 1:
            stocked_rows = np.array(rows)[numbers["on_hand"][rows] > 0]
            if len(set(self.items.table.file_numbers(stocked_rows))) > 1:
                self.marked["two lists"].append(first)
        is_repeated = self._repeats_one_order(rows)
        for row in rows:
            here, coming = numbers["on_hand"][row], numbers["on_order"][row]
            if here > 0 and isnan(self.dates["use_by"][row]) and isfinite(life):
                undated += here
                self.marked["undated"].append(row)
            elif here > 0 and (left := self._periods_left(row, life)):
                stock[left - 1] += here
            elif here > 0:
                expired += here
            elif here < 0:
                owed -= here
                self.marked["negative"].append(row)
            if coming > 0 and not (is_repeated and row != first):
                due[self._periods_until_due(row, first)] += coming
            self._check_dates_have_units(row, here, coming)
        if undated:
            rate = numbers["demand_rate"][first]
            ages = ceil(min(undated / rate, stock.size)) if rate > 0 else stock.size
            stock[-ages:] += undated / ages
        if owed:
            # It is not known which batch those units left, so the freshest is the safe guess.
            stock = np.diff(np.minimum(stock.cumsum(), max(stock.sum() - owed, 0)), prepend=0)
        stocked = bool(stock.sum() + 1e-6 >= 1)
        stock[-1] += due.pop(0, 0)
        on_order = np.array([due[period] for period in range(1, max(due, default=0) + 1)])
        if any(abs(units.sum() - round(units.sum())) > 1e-6 for units in (stock, on_order)):
            self.marked["fraction"].append(first)
        return Shelf(_whole(stock), _whole(on_order), stocked, expired)

    def _repeats_one_order(self, rows: list[int]) -> bool:
        """A report by batch may print the item's open order beside every batch."""
        numbers, first = self.items.parameters, rows[0]
        if len(rows) < 2 or not numbers["on_order"][first] > 0:
            return False
        orders = {(numbers["on_order"][row], self.items.texts["due"][row]) for row in rows}
        if len(orders) > 1 or not (numbers["on_hand"][rows] > 0).all():
            return False
        self.marked["repeated order"].append(first)
        return True

    def _periods_left(self, row: int, life: float) -> int:
        """Today's included. It is 0 for an expired batch, and otherwise 1 if nothing expires."""
        days = self.dates["use_by"][row] + 1
        if days <= 0:
            self.marked["expired"].append(row)
            return 0
        if not isfinite(life):
            return 1
        left = max(self._in_periods(row, days), 1)
        if left > life:
            self.marked["too fresh"].append(row)
        return int(min(left, life))

    def _periods_until_due(self, row: int, first: int) -> int:
        days, numbers = self.dates["due"][row], self.items.parameters
        if isnan(days):
            self.marked["no due date"].append(row)
            return int(max(numbers["lead_time"][first] - numbers["order_every"][first], 0))
        if days < 0:
            self.marked["overdue"].append(row)
            return 1
        if days == 0:
            self.marked["due today"].append(row)
        return self._in_periods(row, days)

    def _in_periods(self, row: int, days: float) -> int:
        periods = days / (self.items.days or 1)
        if periods % 1:
            self.marked["between periods"].append(row)
        return floor(periods + 0.5)

    def _check_dates_have_units(self, row: int, here: float, coming: float) -> None:
        if not isnan(self.dates["use_by"][row]) and not here > 0:
            if coming > 0:
                self.marked["dated order"].append(row)
            elif isnan(here):
                self.marked["date alone"].append(row)
        if not isnan(self.dates["due"][row]) and isnan(coming):
            self.marked["date alone"].append(row)


def _whole(units: Floats) -> tuple[int, ...]:
    """Parts of a unit add up, and count with the later entry."""
    return tuple(np.diff(np.floor(units.cumsum() + 1e-6), prepend=0).astype(int).tolist())
