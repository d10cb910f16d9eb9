"""How long each order should last: dynamic lot sizing, as a first guess for the searches.

The method is that of Wagner and Whitin (1958). With cost(t, j) for an order in period t that lasts
j periods,

    total(t) = min over j of  cost(t, j) + total(t + j).

Here the cost includes that of a newsvendor with normal demand, and the shop may let sales go. Since
each lot is for the demand that follows it, lots shrink as a peak ends, and wait for one to start.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import special

from .._numerics.arrays import Floats
from .levels import economic_cover
from .terms import Ints, Terms

#: A judgement: a plan of long covers is made in steps of several periods, with this many to the
#: longest cover. This and the grid below were checked on benchmarks/order_rules.py and
#: benchmarks/shops.py (seed 1).
_STEPS = 60
#: A judgement: a grid of a stock's distances above the mean demand, in deviations
_SAFETY = np.linspace(4, -4, 81)
#: Derived: the standard normal loss function on that grid
_SHORTAGE = np.exp(-(_SAFETY**2) / 2) / (2 * np.pi) ** 0.5 - _SAFETY * special.ndtr(-_SAFETY)


class Plan(NamedTuple):
    """For an order in each period of the cycle."""

    #: The periods that it should last
    covers: Ints
    #: The stock, when it would arrive, below which it is worth placing. Negative for never.
    points: Floats
    #: The cost of the whole plan, over the margin on the demand that it is for
    cost_share: float


def longest_cover(terms: Terms) -> int:
    """The most periods that one order may be worth making last."""
    cover = max(2.5 * economic_cover(terms), terms.least_cover)
    if terms.shelf_life and terms.fresh_share:
        # Each delivery hides the stock behind it, so fewer deliveries may waste less.
        cover = max(cover, 14 * terms.fresh_share)
    cover = min(cover, terms.shelf_life or terms.long_life or 3_000)
    return int(cover + terms.intervals.max())


def plan(terms: Terms) -> Plan:
    longest, periods = longest_cover(terms), np.arange(terms.cycle)
    costs = _cover_costs(terms, longest)
    covered = terms.demand_over(periods + terms.lead_time, terms.intervals)
    # Go backwards from so far ahead that the end has little effect on the first cycle.
    end = terms.cycle + 4 * longest
    least, ordering = np.zeros(end + longest + 1), np.zeros(terms.cycle)
    covers = terms.intervals.copy()
    for period in reversed(range(end)):
        day = period % terms.cycle
        if not terms.may_order[day]:
            continue
        totals = costs[day] + least[period + 1 : period + longest + 1]
        best = totals.argmin()
        covers[day], ordering[day] = best + 1, totals[best]
        going_without = terms.margin * covered[day] + least[period + terms.intervals[day]]
        least[period] = min(totals[best], going_without)
    # An order can wait while the sales that this loses are worth less than the wait saves.
    affordable = (ordering - least[periods + terms.intervals]) / max(terms.margin, 1e-100)
    spread = _deviation(terms, periods, covered)
    points = covered + spread * np.interp(affordable / spread, _SHORTAGE, _SAFETY)
    points = np.minimum(points, covered + 4 * spread - affordable)
    points = np.where(affordable < covered, np.maximum(points, 0), -1)
    margin = terms.margin * terms.demand_over(terms.lead_time, end)
    return Plan(covers, points, float(least.max() / max(margin, 1e-100)))


def _cover_costs(terms: Terms, longest: int) -> Floats:
    """cost(t, j), with a row for each t and a column for each j from 1."""
    periods, covers = np.arange(terms.cycle)[:, None], np.arange(1, longest + 1)
    life, arrivals = terms.shelf_life or terms.long_life, periods + terms.lead_time
    days = np.minimum(covers, life or longest)
    demand = terms.demand_over(arrivals, days)
    nights = np.cumsum(np.diff(demand, prepend=0) * (covers - 1), axis=1)
    too_late = terms.demand_over(arrivals, covers) - demand

    spread = _deviation(terms, periods, demand)
    speck = 1e-9 * (terms.money_scale or 1)
    under = np.maximum(terms.margin - terms.holding_cost * (days - 1), speck)
    over = terms.holding_cost * days + speck
    if life:
        # What is left at the next delivery is for those who take the oldest.
        later = (1 - terms.fresh_share) * terms.demand_over(arrivals + days, life - days)
        over = over + max(terms.unit_cost - terms.salvage_value, 0) * np.exp(-later / spread)
    density = np.exp(-(special.ndtri(under / (under + over)) ** 2) / 2) / (2 * np.pi) ** 0.5
    costs = terms.order_cost + terms.holding_cost * nights + terms.margin * too_late
    costs += (under + over) * spread * density
    return np.where(np.array(terms.may_order)[(periods + covers) % terms.cycle], costs, np.inf)


def _deviation(terms: Terms, periods: Ints, demand: Floats) -> Floats:
    """Of this demand after a delivery, with a part of the doubt about the stock that it meets."""
    waiting = terms.demand_over(periods, terms.lead_time)
    variance = terms.dispersion * (demand + 0.3 * np.minimum(waiting, 3 * demand))
    return np.asarray(np.sqrt(variance) + 1e-9)


def first_lot(terms: Terms) -> tuple[float, float]:
    """The periods and the units that an order in period 0 should cover, for lots that last long."""
    step = -(-longest_cover(terms) // _STEPS)
    steps = max(round(terms.cycle / step), 1)
    rates = terms.demand_over(terms.lead_time + step * np.arange(steps), step)
    coarse = replace(
        terms,
        rates=tuple(rates.tolist()),
        may_order=(True,) * steps,
        lead_time=0,
        holding_cost=terms.holding_cost * step,
        long_life=terms.long_life and max(terms.long_life // step, 1),
    )
    cover = int(plan(coarse).covers[0])
    return step * cover, float(coarse.demand_over(0, cover))
