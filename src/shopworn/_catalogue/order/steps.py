"""`shopworn order`: the steps from a list to its orders."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date
from math import ceil, isfinite, isnan

import numpy as np

from ..._messages import Note, counted, spelt
from ..._numerics.arrays import Floats
from ..._perishable import inputs
from ..._perishable.today import Advice, Situation
from ..._season.ladder import read_markdowns
from ..._tables import DAYS, Alert, Results, Source, Summary, naming
from ..._tables.dates import iso
from ..._tables.day_sets import WEEKDAYS, weekday
from .. import stock_and_prices
from ..checks import check
from ..figures import fill_from_options, read_cells
from ..items import Items, results_for
from ..join import (
    FROM_LOG,
    Figures,
    Join,
    Sales,
    fitted_columns,
    join_log,
    match_tax,
    move_to_price,
    priced_figures,
    unit_of,
)
from ..opening import find_items, open_list
from ..schema import Options
from ..selection import drop_units
from . import terms, workers
from .columns import ORDERS, check_columns, find_columns
from .dates import Calendar, clear_placeholders, days_from_today, newness
from .demand import Coming, coming_demand, settle_silences
from .stock import Shelf, shelves
from .terms import has_markdowns
from .unexplained import warn_of_unexplained

#: A judgement: the buyer is told if this share of the smallest order will expire.
_MUCH_WASTE = 0.25
_NO_ORDER_DAY = "no order, as today is not one of its order_days"


@dataclass
class Morning:
    """All that is known before any order is worked out. Each dict is by an item's first row."""

    items: Items
    join: Join | None
    #: In days from 1970, if it is known
    today: int | None
    #: On each item's first row; blank if the list names none
    suppliers: list[str]
    shelves: dict[int, Shelf]
    coming: dict[int, Coming]
    cases: dict[int, Situation]

    def days_until_delivery(self, row: int) -> int:
        """Of an order that is placed today."""
        if schedule := self.coming[row].schedule:
            return schedule.arrives
        return round(self.cases[row].lead_time * (self.items.days or 1))


@dataclass
class Orders(Morning):
    advice: dict[int, Advice]
    results: Results


def order_table(
    source: Source, options: Options, sales: Sales | None, today: date | str | None
) -> Orders:
    """Order for every item, or raise a ValueError that says all that is wrong with the list."""
    morning = read_morning(source, options, sales, today)
    items = morning.items
    items.refuse_bad_rows()
    advice = solve(items, morning.cases)
    items.refuse_bad_rows()

    _mark_items_with_bad_rows(items)
    _remark_on_minimums(morning, advice)
    items.table.notes.insert(0, _summary(items, advice, morning.today))
    results = results_for(items, _results(morning, advice) | fitted_columns(items, FROM_LOG))
    return Orders(**vars(morning), advice=advice, results=results)


def read_morning(
    source: Source, options: Options, sales: Sales | None, today: date | str | None
) -> Morning:
    """Read the lists and the log. The faults of rows are left in `Items.problems`."""
    calendar = Calendar.of(options.shop.option("today", today), options.dates)
    columns = open_list(source, ORDERS, options, bool(sales), find_columns)
    with naming(source):
        check_columns(columns)
        items = find_items(source, columns, ORDERS)
    log = sales.read(columns) if sales else None
    if log:
        calendar = calendar.after(log)
        log = calendar.log_before_today(log)
    items.newness = newness(items, calendar)

    # Each figure comes from the row's own cell, or else the log's forecast, -p or the shop file.
    with naming(source):
        read_cells(items, options.per or unit_of(log) or "day", FROM_LOG if log else ())
        join = join_log(items, log, _figures(options)) if log else None
        fill_from_options(items)
        _as_a_shop_means(items, join)
        check(items, join)
    warn_of_unexplained(items)
    terms.check_needs(items, join)
    days = days_from_today(items, calendar)
    if join:
        join.report(items)
        match_tax(items, join)
        move_to_price(items, join)
    terms.assume(items)
    suppliers = terms.suppliers_of(items)

    coming, stock = coming_demand(items, join, calendar), shelves(items, days)
    cases = situations(items, coming, stock)
    if join:
        settle_silences(items, join, stock, cases)
    return Morning(items, join, calendar.today, suppliers, stock, coming, cases)


def _figures(options: Options) -> Figures:
    figures = priced_figures(options)
    if "price" in options.given:
        # A buyer who works by costs alone says so with -p price 0, which the log must not undo.
        figures["price"] = lambda found: np.full(len(found.item), np.nan)
    return figures


def _as_a_shop_means(items: Items, join: Join | None) -> None:
    """Read the cells as a shop means them, before they are checked."""
    stock_and_prices.read_stock(
        items, f"{spelt.parameter('on_hand', '0')} fills blank cells", "it counts as 0"
    )
    drop_units(items)
    clear_placeholders(items)
    terms.drop_unneeded_prices(items)
    if join:
        join.settle_absent(items)
    if items.columns.export and (items.parameters["price"] > 0).any():
        items.skip(stock_and_prices.lacks_digits(items, "price"), "there is no fixed price", Alert)


def _mark_items_with_bad_rows(items: Items) -> None:
    bad = items.problems.bad
    if (spoilt := items.of_items(bad) & ~bad).any():
        items.remarks.append((spoilt.nonzero()[0], "no result: another row of this item is bad"))


def demand_over(case: Situation, first: int, periods: int) -> float:
    return float(np.resize(case.demand, first + periods)[first:].sum())


def _remark_on_minimums(morning: Morning, advice: dict[int, Advice]) -> None:
    """The waste of too large an order falls after its span, and so is not in the results."""
    for row, one in advice.items():
        case = morning.cases[row]
        least = case.pack_size * ceil(max(case.min_order, 1) / case.pack_size)
        if case.shelf_life and one.order == least > 1:
            spare = one.order - demand_over(case, case.lead_time, case.shelf_life)
            if spare >= max(_MUCH_WASTE * one.order, 1):
                morning.items.remark(
                    [row],
                    f"the smallest order is {least:,}, and about {spare:,.0f} of those will expire",
                    # An order that aims at profit has weighed that waste.
                    Alert if case.fill_rate else Note,
                )


def _results(morning: Morning, advice: dict[int, Advice]) -> dict[str, Floats | Sequence[str]]:
    items, cases, today = morning.items, morning.cases, morning.today
    rows = range(items.firsts.size)

    def by_row(figure: Callable[[int], float]) -> Floats:
        return np.array([figure(row) if row in advice else np.nan for row in rows], float)

    def numbers(figure: Callable[[Advice], float]) -> Floats:
        return by_row(lambda row: figure(advice[row]))

    def method(row: int) -> str:
        return "exact" if advice[row].exact and not morning.coming[row].schedule else "rule"

    columns: dict[str, Floats | Sequence[str]] = {
        "order_now": numbers(lambda one: one.order),
        # Rounding errors such as 1e-11 would only puzzle a buyer.
        "expected_lost": numbers(lambda one: round(one.expected_lost, 4) + 0.0),
        "expected_waste": numbers(lambda one: round(one.expected_waste, 4) + 0.0),
        "span": numbers(lambda one: one.span),
        "method": [method(row) if row in advice else "" for row in rows],
        "stock_now": by_row(lambda row: sum(cases[row].stock)),
        "expected_demand": by_row(lambda r: round(demand_over(cases[r], 0, advice[r].span), 4)),
    }
    if (stickered := terms.has_markdowns(items) & items.good()).any():
        columns["cut_now"] = np.where(stickered, numbers(lambda one: one.cut), np.nan)
    if today is not None:
        columns["arrives"] = [
            iso(today + morning.days_until_delivery(row))
            if row in advice and advice[row].order
            else ""
            for row in rows
        ]
    return columns


def _summary(items: Items, advice: dict[int, Advice], today: int | None) -> Summary:
    unit = next(name for name, days in DAYS.items() if days == items.days)
    ordered = sum(one.order > 0 for one in advice.values())
    day = "today" if today is None else f"on {WEEKDAYS[weekday(today)]} {iso(today)}"
    why = ", as the log's totals are" if unit != "day" and not items.options.per else ""
    return Summary(
        f"order {ordered:,} of {counted(len(advice), 'item')} {day}. Times are in "
        f"{unit}s{why}. expected_lost and expected_waste are units over each item's span, which "
        "runs from today until the order after this one can arrive"
    )


def situations(
    items: Items, coming: dict[int, Coming], shelves: dict[int, Shelf]
) -> dict[int, Situation]:
    """By the first row of each good item."""
    names = (*inputs.DOMAINS, "min_order", "order_every", "shelf_life", "fill_rate")
    columns = {name: items.parameters[name].tolist() for name in names}
    stickered, found = has_markdowns(items), {}
    for row in items.good().nonzero()[0].tolist():
        numbers = {name: column[row] for name, column in columns.items()}
        life, aim = numbers.pop("shelf_life"), numbers.pop("fill_rate")
        for name in "lead_time", "pack_size", "min_order", "order_every":
            numbers[name] = int(numbers[name])
        try:
            cuts = read_markdowns(items.texts["markdowns"][row]).tolist() if stickered[row] else []
        except ValueError as error:
            items.refuse(row, error)
            continue
        if not cuts:  # The elasticity has moved the rate already, and only a sticker needs it now.
            numbers["elasticity"] = 0.0
        if schedule := coming[row].schedule:
            numbers |= {"lead_time": schedule.lead_time, "order_every": 1}
        found[row] = Situation(
            **numbers,
            markdowns=tuple(cuts),
            shelf_life=int(life) if isfinite(life) else None,
            fill_rate=None if isnan(aim) else aim,
            demand=coming[row].demand,
            order_days=coming[row].order_days,
            stock=shelves[row].stock,
            on_order=shelves[row].on_order,
        )
    return found


def solve(items: Items, cases: dict[int, Situation]) -> dict[int, Advice]:
    """The advice for each case. One that the model refuses makes its row a bad one."""
    found, remarks = {}, defaultdict(list)
    answers = workers.answers(list(cases.values()))
    for answer, (row, case) in zip(answers, cases.items(), strict=True):
        if isinstance(answer, ValueError):
            items.refuse(row, answer)
            continue
        found[row] = answer
        if answer.remark:
            remarks[answer.remark].append(row)
        elif case.order_days is not None and 0 not in case.order_days:
            remarks[_NO_ORDER_DAY].append(row)
    for remark, rows in remarks.items():
        items.remark(rows, remark)
    return found
