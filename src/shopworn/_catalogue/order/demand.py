"""Each item's demand in the coming periods, and the periods in which it may be ordered."""

import re
from dataclasses import dataclass, replace
from math import ceil, isfinite

import numpy as np

from ..._messages import spelt
from ..._perishable.inputs import LONGEST_CYCLE
from ..._perishable.today import Situation, periods_needed
from ..._sales.demand import demand_for_orders, within_record
from ..._tables import Alert
from ..._tables.day_sets import WEEK, around, stretches, weekday, weekdays_named
from ..items import Items
from ..join import Join
from ..special_days import demand_factors
from . import deliveries
from .dates import Calendar
from .deliveries import Schedule
from .stock import Shelf

_EVERY_PERIOD = re.compile(r"|none|all|any|daily|every ?day|\[\]", re.IGNORECASE)


@dataclass
class Coming:
    #: Mean demand in each period from today on, taken to repeat
    demand: tuple[float, ...]
    #: The periods of `demand` in which an order may be placed, or None for all
    order_days: tuple[int, ...] | None
    #: If the supplier does not deliver on every day. It then replaces the item's lead time.
    schedule: Schedule | None = None

    def stretched(self, periods: int) -> "Coming":
        """The same, with its cycle repeated until it has at least so many periods."""
        size = len(self.demand)
        laps = max(min(ceil(periods / size), LONGEST_CYCLE // size), 1)
        days = self.order_days and tuple(
            lap * size + day for lap in range(laps) for day in self.order_days
        )
        return replace(self, demand=self.demand * laps, order_days=days)


def coming_demand(items: Items, join: Join | None, calendar: Calendar) -> dict[int, Coming]:
    """By the first row of each good item."""
    found = _typed_cycles(items, calendar)
    _add_schedules(items, calendar, found)
    lengths = {row: _periods_ahead(items, row, coming) for row, coming in found.items()}
    if join and calendar.today is not None:
        _follow_forecast(items, join, calendar.today, found, lengths)
    for row, coming in found.items():
        if coming.schedule:
            demand = coming.stretched(lengths[row]).demand
            days = tuple(day for day in coming.schedule.order_days if day < len(demand))
            found[row] = Coming(demand, days, coming.schedule)
    if items.options.shop.days and found:
        today = calendar.needed(items, "the shop file has [[days]]")
        _apply_special_days(items, join, today, found, lengths)
    return found


def _typed_cycles(items: Items, calendar: Calendar) -> dict[int, Coming]:
    """By each row's own demand_rate and order_days."""
    found, starts = {}, {True: [], False: []}  # type: ignore[var-annotated]
    for row in items.good().nonzero()[0].tolist():
        cycle = items.cycles["demand_rate"].get(row, (1.0,))
        text = items.texts["order_days"][row].strip()
        try:
            days, named = _order_days(text, len(cycle), daily=items.days == 1)
        except ValueError as error:
            items.refuse_text(row, "order_days", str(error))
            continue
        if days is not None and len(cycle) == 1 and items.days == 1:
            cycle *= WEEK
        if named:
            calendar.needed(items, "order_days names weekdays")
        is_week = len(cycle) == WEEK and items.days == 1 and calendar.today is not None
        today = weekday(calendar.today or 0) if is_week else 0
        if len(set(cycle)) > 1 or (days is not None and not named):
            starts[is_week].append(row)
        rate = items.parameters["demand_rate"][row]
        # Twelve digits give back the numbers that were typed.
        found[row] = Coming(
            tuple(float(f"{rate * share:.12g}") for share in cycle[today:] + cycle[:today]),
            days and tuple(sorted((day - today) % len(cycle) for day in days)),
        )
    _note_starts(items, starts[True], starts[False])
    return found


def _order_days(text: str, cycle: int, daily: bool) -> tuple[tuple[int, ...] | None, bool]:
    """The periods of the cycle, and whether they were given as weekdays."""
    if _EVERY_PERIOD.fullmatch(text):
        return None, False
    entries = stretches(text)
    named = any(re.search(r"[^\W\d]", end) for ends in entries for end in ends)
    if named and not (daily and cycle in (1, WEEK)):
        raise ValueError(
            "can name weekdays only if a period is a day, and demand repeats each week"
        )
    if cycle == 1 and not daily:
        raise ValueError("needs a cycle, so give demand_rate as a list, or use order_every")
    length = WEEK if cycle == 1 else cycle
    if not (days := weekdays_named(text) if named else _numbered_periods(entries, length)):
        raise ValueError(
            "must list weekdays, such as 'Mon Wed Fri', or periods of the cycle from 0 to "
            f"{length - 1}"
        )
    return tuple(sorted(days)), named


def _numbered_periods(entries: list[list[str]], length: int) -> set[int]:
    """Empty unless every entry is made of periods of the cycle."""
    days: set[int] = set()
    for ends in entries:
        if not all(re.fullmatch(r"[0-9]{1,4}(\.0)?", end) and float(end) < length for end in ends):
            return set()
        days |= around(int(float(ends[0])), int(float(ends[-1])), length)
    return days


def _add_schedules(items: Items, calendar: Calendar, found: dict[int, Coming]) -> None:
    terms = {row: own for row in found if (own := deliveries.supplier_terms(items, row, calendar))}
    if calendar.today is None:
        advice = f"add {spelt.option('today', 'DATE')}"
        items.remark(list(terms), f"the supplier's days need today's date; {advice}", Alert)
    else:
        for row, own in terms.items():
            coming, every = found[row], int(items.parameters["order_every"][row])
            chances = (
                (coming.order_days, len(coming.demand)) if coming.order_days else ((0,), every)
            )
            coming.schedule = deliveries.schedule(own, calendar.today, items.days, *chances)
            if not coming.schedule:
                items.refuse_text(row, "no_delivery", "leaves no delivery for over a year")
        schedules = {row: one.schedule for row, one in found.items() if one.schedule}
        deliveries.remark_on(items, schedules, calendar.today)
    for row in [row for row in found if items.problems.bad[row]]:
        del found[row]


def _lead_and_interval(items: Items, row: int, coming: Coming) -> tuple[int, int]:
    """The periods until today's order comes, and from then until the next does."""
    if coming.schedule:
        return coming.schedule.lead_time, coming.schedule.interval
    lead, every = (int(items.parameters[name][row]) for name in ("lead_time", "order_every"))
    if coming.order_days:
        every = next((day for day in coming.order_days if day), len(coming.demand))
    return lead, every


def _periods_ahead(items: Items, row: int, coming: Coming) -> int:
    """How far the item's demand must be known."""
    life, (lead, every) = (
        items.parameters["shelf_life"][row],
        _lead_and_interval(items, row, coming),
    )
    if coming.order_days or (coming.schedule and items.days == 1):
        every = WEEK * ceil(every / WEEK)
    return periods_needed(int(life) if isfinite(life) else None, lead, every, items.days or 1)


def _note_starts(items: Items, from_monday: list[int], from_today: list[int]) -> None:
    where, notes = items.table.where, items.table.notes
    if from_monday:
        notes.append(
            f"on {where(from_monday)}, the week of demand_rate and order_days starts on Monday, "
            "which is period 0"
        )
    if from_today:
        why = "; with today's date, a week would start on Monday" if items.days == 1 else ""
        notes.append(
            Alert(
                f"on {where(from_today)}, took today to be period 0 of the cycle of demand_rate "
                f"and order_days{why}"
            )
        )


def _follow_forecast(
    items: Items, join: Join, today: int, found: dict[int, Coming], needed: dict[int, int]
) -> None:
    """Where the rate is the log's, demand follows its forecast, and allows for that one's error."""
    lengths = {row: needed[row] for row in found if items.found["demand_rate"][row]}
    if not lengths:
        return
    numbers, spans = items.parameters, np.ones(len(join.demand.item))
    for row in lengths:
        spans[join.places[row]] = sum(_lead_and_interval(items, row, found[row]))
    first = today - join.log._end - 1
    means, dispersion = demand_for_orders(
        join.demand, first, join.days, max(lengths.values()), spans
    )
    means = within_record(means, join.log, join.days)
    for row, length in lengths.items():
        place, days = join.places[row], found[row].order_days
        usual = join.demand.demand_rate[place]
        # The row's rate is that at its own price.
        scale = numbers["demand_rate"][row] / usual if usual > 0 else 1.0
        # Six digits keep the last bits of a machine's arithmetic from deciding an order.
        found[row] = Coming(
            tuple(float(f"{mean:.6g}") for mean in scale * means[place, :length]),
            days and tuple(period for period in range(length) if period % WEEK in days),
            found[row].schedule,
        )
        if items.found["dispersion"][row]:
            numbers["dispersion"][row] = float(f"{max(dispersion[place], 1):.6g}")


def _apply_special_days(
    items: Items, join: Join | None, today: int, found: dict[int, Coming], needed: dict[int, int]
) -> None:
    longer = {row: coming.stretched(needed[row]) for row, coming in found.items()}
    factors = demand_factors(items, join, today, max(len(one.demand) for one in longer.values()))
    soon = []
    for row, coming in longer.items():
        own = factors[row, : len(coming.demand)]
        if (own != 1).any():
            found[row] = replace(coming, demand=tuple((own * coming.demand).round(9).tolist()))
        if (own[: sum(_lead_and_interval(items, row, coming))] != 1).any():
            soon.append(row)
    items.remark(soon, "the shop file's [[days]] change its demand before the next delivery")


def settle_silences(
    items: Items, join: Join, shelves: dict[int, Shelf], cases: dict[int, Situation]
) -> None:
    """Take away the demand of the silent items that have stock, and say what was assumed."""
    silent = [row for row in join.silent_rows(items) if row in cases]
    finished = [row for row in silent if shelves[row].stocked]
    for row in finished:
        cases[row] = replace(cases[row], demand=(0.0,) * np.size(cases[row].demand))
    items.parameters["demand_rate"][finished] = 0
    items.remark(
        finished,
        "no order, as it has stopped selling though it has stock, so it was not sold out; if it "
        "will sell again, fill in its demand_rate",
        Alert,
    )
    items.remark(
        np.setdiff1d(silent, finished),
        "it has stopped selling and has no stock, so it may be sold out, and the order assumes "
        "some demand; if it is finished, fill in a demand_rate of 0",
        Alert,
    )
