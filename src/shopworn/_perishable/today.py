"""One item's order for today, quickly enough for a list of thousands."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache
from math import lcm
from typing import NamedTuple

import numpy as np

from .._inputs.checks import Domain, ParameterError, one_number
from .._numerics.arrays import Floats
from .._numerics.threads import one_thread
from . import bounds, exact, inputs, levels, lookahead, paths, reorder_point, tuning
from .exact import Grid
from .rule import Rule, Settings, no_orders, projected_stock
from .terms import WEEK, Ints, Terms, TooLargeError

#: A judgement: the most multiplications in a sweep of dynamic programming, which then takes about
#: as long as a look ahead. The lower limit is for a forecast whose look ahead needs no tuning, and
#: is quick. Checked on benchmarks/order_rules.py and benchmarks/shops.py (seed 1).
_MOST_WORK, _WORK_IF_QUICK = 3e7, 3e6
#: A judgement: a level for a fill rate leaves little to expire after so many periods.
_LONGEST_LIFE_FOR_FILL_RATE = 14
_CANNOT_PAY = "no order, as none that is placed today can earn more than it costs"
_NOT_NEEDED_YET = "no order, as no demand is expected between its delivery and the next"
_WAITING_IS_BEST = "no order, though the shelf is empty, as it earns more to wait"
_NONE_FOUND = "no order, though the shelf is empty: the search found none that beats waiting"
FILL_RATE = Domain("above 0 and below 100%, written as 95% or 0.95", 5e-324, 1 - 2**-53)
ORDER_EVERY = inputs.whole(1, 365, " periods")


@dataclass(frozen=True, kw_only=True)
class Situation:
    """The parameters of `Perishable`, and where the shop stands today."""

    price: float = 0
    unit_cost: float = 0
    holding_cost: float = 0
    salvage_value: float = 0
    shortage_cost: float = 0
    order_cost: float = 0
    fresh_share: float = 0
    markdowns: Sequence[float] = ()
    elasticity: float = 0
    switching: float = 0
    shelf_life: int | None = None
    lead_time: int = 1
    pack_size: int = 1
    min_order: int = 0
    #: Periods until the next chance to order
    order_every: int = 1
    #: Or the periods of `demand` on which an order may be placed, with today as 0
    order_days: Sequence[int] | None = None
    #: If given, the aim is the least stock that serves this share of demand, whatever the costs.
    fill_rate: float | None = None
    #: Mean demand from today on, taken to repeat
    demand: float | Sequence[float] | Floats
    dispersion: float = 1
    stock: Sequence[int] | Ints
    on_order: Sequence[int] | Ints = ()


@dataclass(frozen=True)
class Advice:
    order: int
    #: The share to take off the last-day units
    cut: float
    #: Units over the span
    expected_lost: float
    expected_waste: float
    #: The periods from today until the order after this one can arrive
    span: int
    #: Whether the order is proved to be the best
    exact: bool
    #: Something that the buyer should know, or ""
    remark: str


class _Decision(NamedTuple):
    order: int
    #: The place of the cut, or None to leave it to the sticker's own rule
    cut: int | None
    exact: bool
    remark: str


def periods_needed(
    shelf_life: int | None, lead_time: int, order_every: int, period_days: float
) -> int:
    """How far a forecast must reach: past today's order and the next, or else for a year."""
    year = round(364 / period_days)
    reach = lead_time + max(2 * order_every, min(2 * shelf_life, year) if shelf_life else year)
    # The forecast is taken to repeat, so it should end with a whole week and a whole interval.
    week = 7 if period_days == 1 else 1
    step = week if week % order_every == 0 else order_every
    return min(step * -(-reach // step), inputs.LONGEST_CYCLE // step * step)


def advise(situation: Situation) -> Advice:
    terms = _terms(situation)
    stock, on_order, _ = inputs.checked_states(terms, situation.stock, situation.on_order)
    aim = situation.fill_rate
    if aim is None:
        terms.check_bounded()
    else:
        aim = one_number("fill_rate", aim, FILL_RATE)
    with one_thread():
        order, cut, is_exact, remark = _decide(terms, aim, stock, on_order)
    if cut is None:
        cut = int(no_orders(terms).decide(stock, on_order, 0)[1][0])
    span = terms.lead_time + int(terms.intervals[0])
    lost, waste = lookahead.lost_and_waste(terms, stock, on_order, order, cut, span)
    return Advice(order, float(terms.cuts[cut]), lost, waste, span, is_exact, remark)


def _terms(situation: Situation) -> Terms:
    rates, days = inputs.checked_rates(situation.demand), situation.order_days
    every = int(one_number("order_every", situation.order_every, ORDER_EVERY))
    if days is not None and every > 1:
        raise ParameterError("give order_every or order_days, not both", "order_every")
    if days is None:
        rates = rates[:1] if len(set(rates)) == 1 else rates
        cycle = lcm(len(rates), every)
        if cycle > max(len(rates), 28):
            # A long cycle is cut short, well after today's order has been sold.
            needed = periods_needed(situation.shelf_life, int(situation.lead_time), every, 1)
            cycle = min(cycle, needed)
        rates = tuple(np.resize(rates, cycle).tolist())
        days = range(0, len(rates), every)
    terms = inputs.checked_terms(vars(situation), rates, days)
    least = int(one_number("min_order", situation.min_order, inputs.UNITS))
    return replace(terms, min_order=least).in_shortest_cycle()


def _decide(terms: Terms, aim: float | None, stock: Ints, on_order: Ints) -> _Decision:
    if not any(terms.rates):
        return _Decision(0, None, True, "no order, as no demand is expected")
    if aim is not None:
        return _for_fill_rate(terms, aim, stock, on_order)
    if terms.cannot_pay:
        return _Decision(0, None, True, "no order, as a sale does not cover its cost")
    may_order, remark = terms.may_order[0], ""
    if may_order and _cannot_pay_today(terms):
        may_order, remark = False, _CANNOT_PAY
    if not may_order and not terms.markdowns:
        return _Decision(0, None, True, remark)
    order, cut, is_exact = _most_profitable(terms, stock, on_order, may_order)
    if may_order and not order and not stock.any() and not on_order.any():
        if not terms.demand_over(terms.lead_time, terms.intervals[0]):
            remark = _NOT_NEEDED_YET
        else:
            remark = _WAITING_IS_BEST if is_exact else _NONE_FOUND
    return _Decision(order, cut, is_exact, remark)


def _cannot_pay_today(terms: Terms) -> bool:
    """Whether that is proved. Where a sticker links one order to others, it must hold for all."""
    if bounds.may_pay(terms, np.zeros(1, np.int64)):
        return False
    return bounds.one_unit_apart(terms) or bounds.never_pays(terms)


def _most_profitable(
    terms: Terms, stock: Ints, on_order: Ints, may_order: bool
) -> tuple[int, int | None, bool]:
    """By the first method that suits: a reorder point, dynamic programming, or a look ahead."""
    simple = tuning.simplified(terms)
    if simple.long_life:
        stock = _usable(terms, stock, on_order)
    if reorder_point.suits(simple, None):
        order = reorder_point.order_now(simple, None, stock, on_order) if may_order else 0
        return order, None, False
    simple = _as_far_as_needed(simple)
    if not simple.long_life and (solution := _solution(simple)):
        with suppress(TooLargeError):  # for a stock far above any that the shop would order
            [order], [cut] = solution.decide(stock, on_order, 0)
            return int(order), int(cut), solution.proved and simple.cycle == terms.cycle
    order, cut = lookahead.best_choice(
        _guesses(simple), _later_rule(simple), stock, on_order, may_order
    )
    return order, None if simple.long_life else cut, False


def _for_fill_rate(terms: Terms, aim: float, stock: Ints, on_order: Ints) -> _Decision:
    simple = terms.in_standard_money()
    if terms.batches > _LONGEST_LIFE_FOR_FILL_RATE:
        simple = levels.without_dates(simple)
    if reorder_point.suits(simple, aim):
        usable = _usable(terms, stock, on_order) if simple.long_life else stock
        return _Decision(reorder_point.order_now(simple, aim, usable, on_order), None, False, "")
    # The level is for the next delivery alone, so the weeks after that do not matter.
    ahead = terms.lead_time + 2 * terms.intervals.max() + simple.batches
    terms, simple = _cut_short(terms, ahead), _cut_short(simple, ahead)
    if not any(terms.rates):
        return _Decision(0, None, False, "no order, as no demand is expected soon")
    settings, served = _fill_rate_rule(simple, aim)
    [order], [cut] = Rule(terms, settings).decide(stock, on_order, 0)
    short = f"at most about {served:.0%} of demand can be served, as stock expires between orders"
    return _Decision(int(order), int(cut), False, short if served < aim - 0.005 else "")


def _as_far_as_needed(terms: Terms) -> Terms:
    """A long forecast is cut short, two orders after today's has been sold or has expired."""
    life = terms.shelf_life or terms.long_life or terms.cycle
    cover = min(levels.economic_cover(terms), life) + terms.intervals.max()
    units = terms.demand_over(0, int(terms.lead_time + 3 * cover))
    units += 3 * np.sqrt(terms.dispersion * units) + terms.least_order
    takers = (1 - terms.fresh_shares[0]) * terms.demand_over(0, np.arange(terms.lead_time + life))
    return _cut_short(terms, np.count_nonzero(takers < units) + 2 * cover)


def _cut_short(terms: Terms, periods: float) -> Terms:
    """After whole weeks, so that the days which then repeat are the right ones."""
    length = WEEK * max(int(np.ceil(periods / WEEK)), 2)
    if length >= terms.cycle:
        return terms
    return replace(terms, rates=terms.rates[:length], may_order=terms.may_order[:length])


@lru_cache(maxsize=256)
def _solution(terms: Terms) -> exact.Solution | None:
    quick = terms.cycle > 1 and _guesses(terms).level_will_do
    most = _WORK_IF_QUICK if quick else _MOST_WORK
    # A first look, at caps that are seldom too high
    demand = terms.demand_over(np.arange(terms.cycle) + terms.lead_time, terms.intervals)
    if terms.shelf_life is None:
        demand += 2 * np.sqrt(terms.dispersion * demand)
    caps = terms.whole_orders(demand * terms.may_order)
    if Grid(terms, tuple(caps.tolist()), 2 * int(caps.max())).size()[1] > most:
        return None
    grid = exact.proved_grid(terms) if quick else exact.first_grid(terms, most)
    if grid.size()[1] > most:
        return None
    try:
        tolerance = 1e-6 * terms.money_scale * min(max(terms.rates), 1)
        return replace(exact.solve_from(grid, tolerance), allowance=10 * most)
    except TooLargeError:
        return None


@lru_cache(maxsize=256)
def _later_rule(terms: Terms) -> Rule:
    """The rule that places the later orders in a look ahead."""
    guesses = _guesses(terms)
    if guesses.level_will_do:
        return Rule(terms, guesses.level_rule())
    if terms.cycle <= WEEK and (start := terms.standard_start()):
        # One rule for the whole week, or each morning might count on another to place the order.
        level, point, *others = _later_rule(terms.from_period(start)).settings
        return Rule(terms, Settings(np.roll(level, start, 1), np.roll(point, start, 1), *others))
    effort = tuning.CAREFUL if guesses.is_marginal else tuning.QUICK
    return Rule(terms, tuning.best_settings(guesses, effort))


_guesses = lru_cache(maxsize=256)(tuning.Guesses)
_fill_rate_rule = lru_cache(maxsize=256)(tuning.rule_for_fill_rate)


def _usable(terms: Terms, stock: Ints, on_order: Ints) -> Ints:
    """The stock as one number, less what is expected to expire before the next order arrives."""
    ends = paths.running_totals(terms, stock, on_order)
    undated = levels.without_dates(terms)
    expiring = projected_stock(undated, ends[terms.batches - 1 :], 0)
    expiring = expiring - projected_stock(terms, ends, 0)
    return np.asarray(np.maximum(np.rint(stock.sum(axis=1) - expiring), 0)[:, None], np.int64)
