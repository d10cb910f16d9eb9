"""The classic (r, Q) policy, for a list's items whose orders last for many periods.

When the stock and the open orders together, the inventory position, fall to the reorder point r,
the shop orders lots of Q. The position after ordering is then about evenly spread over r + 1 to
r + Q, so a policy's cost is a mean over those positions:

    cost(r, Q) = (order cost × sales per period + Σ G(y)) / Q,  for y from r + 1 to r + Q

G(y) is a period's cost of stock and shortage at the position y. Federgruen and Zheng (1992)
minimise this form for backorders. Here it is an approximation for lost sales, and is searched on a
grid. Value iteration and simulation are both slow for such items.
"""

from dataclasses import replace

import numpy as np

from .._numerics.arrays import Floats
from .._numerics.laws import expected_left, reach
from . import levels, lots
from .bounds import LoneOrders
from .terms import WEEK, Ints, Terms

#: A judgement: the shortest cover for the formula, and the longest for a simulation, in periods
_LONG, _VERY_LONG = 12, 60
#: A judgement: if holding takes more of the margin, it matters on which weekday a lot comes.
_CHEAP_HOLDING = 0.1


def suits(terms: Terms, fill_rate: float | None) -> bool:
    """Whether the goods keep, and an order lasts far longer than it takes to get the next."""
    if terms.shelf_life:
        return False
    rate = float(np.mean(terms.rates))
    cover = max(levels.economic_cover(terms), terms.least_order / rate)
    cheap = fill_rate is not None or terms.holding_cost * cover <= _CHEAP_HOLDING * terms.margin
    shortest = max(_LONG if cheap else _VERY_LONG, 1.5 * (terms.lead_time + terms.intervals.max()))
    return bool(cover >= shortest and cover * rate < 1e6)


def order_now(terms: Terms, fill_rate: float | None, stock: Ints, on_order: Ints) -> int:
    if not terms.may_order[0] or not terms.demand_over(
        terms.lead_time, max(WEEK, terms.intervals[0])
    ):
        return 0
    follows_forecast = terms.cycle > WEEK and fill_rate is None
    lot = _lot_for_the_forecast(terms) if follows_forecast else _steady_lot(terms, fill_rate)
    point = _cheapest(terms, np.array([lot]), fill_rate)[0]
    # Open orders count if they are due before half of today's lot would be sold.
    soon = terms.lead_time + int(terms.intervals[0] + lot / np.mean(terms.rates) / 2)
    position = int(stock.sum() + on_order[:, :soon].sum())
    order = lot * max(-(-(point + 1 - position) // lot), 0)
    if order and follows_forecast and not _pays_behind(terms, position, order):
        return 0
    return order


def _steady_lot(terms: Terms, fill_rate: float | None) -> int:
    """The best lot at the mean rate of demand."""
    if not terms.order_cost:
        return terms.least_order
    rate = float(np.mean(terms.rates))
    units = max(2 * levels.economic_cover(terms) * rate, terms.least_order)
    packs = np.geomspace(terms.least_order // terms.pack_size, units / terms.pack_size, 40)
    choices = terms.pack_size * np.unique(np.rint(packs).astype(np.int64))
    return _cheapest(replace(terms, rates=(rate,) * terms.cycle), choices, fill_rate)[1]


def _lot_for_the_forecast(terms: Terms) -> int:
    """The steady lot, changed by as much as the forecast changes a planned lot.

    The plan alone would give too small a lot for a slow item, since it fixes each order's date.
    """
    if not terms.order_cost:
        return terms.least_order
    cover, planned = lots.first_lot(terms)
    steady = replace(terms, rates=(max(planned / cover, 1e-6),) * terms.cycle)
    units = _steady_lot(steady, None) * planned / lots.first_lot(steady)[1]
    return int(terms.nearest_orders(np.array(max(units, terms.least_order))))


def _pays_behind(terms: Terms, position: int, order: int) -> bool:
    """Whether an order can earn its costs after the stock ahead of it, as when a season closes."""
    ahead = max(round(position - float(terms.demand_over(0, terms.lead_time))), 0)
    lone = LoneOrders(replace(terms, shelf_life=terms.long_life), np.zeros(2, np.int64))
    without, with_order = lone.profit(np.array([ahead, ahead + order]))
    return bool(with_order - without > terms.order_cost)


def _cheapest(terms: Terms, choices: Ints, fill_rate: float | None) -> tuple[int, int]:
    """The reorder point and the lot, if demand stayed as it is over the lead time."""
    interval = int(terms.intervals[0])
    # Demand until the order arrives, to the end of that period, and until the next can arrive
    ends = terms.lead_time + np.array([0, 1, interval])
    means = terms.demand_over(0, ends)
    rate = float(terms.demand_over(terms.lead_time, WEEK)) / WEEK
    if means[2] - means[0] < 0.1 * rate * interval:  # a day on which the shop is shut says nothing
        means = rate * ends
    covered = means[2] - means[0]

    sizes = choices[:, None]
    points = np.arange(int(reach(means[2], terms.dispersion)))
    positions = np.arange(points.size + sizes.max() + 1)
    # Past the reach of demand, each further unit is left over.
    within = np.minimum(positions, points.size)
    left = expected_left(np.arange(points.size + 1), means[:, None], terms.dispersion)
    left = left[:, within] + positions - within
    lost_share = 1 - (left[0] - left[2]) / covered
    stock = (left[1] + left[2]) / 2
    keeping = terms.holding_cost * stock
    if terms.long_life:
        keeping += levels.spoilage(terms, stock)

    def mean_of(table: Floats) -> Floats:
        totals = np.cumsum(table)
        return np.asarray((totals[points + sizes] - totals[points]) / sizes)

    lost, sales = mean_of(lost_share), covered / interval
    cost = mean_of(keeping) + terms.order_cost * sales * (1 - lost) / sizes
    if terms.long_life:
        # What a delivery finds on the shelf is hidden by it, and lasts one life at most.
        takers = (1 - terms.fresh_share) * np.mean(terms.rates) * terms.long_life
        hidden = np.maximum(left[0, points] - takers, 0)
        cost += max(terms.unit_cost - terms.salvage_value, 0) * hidden / terms.long_life
    if fill_rate is None:
        cost += terms.margin * sales * lost
    else:
        cost[lost > max(1 - fill_rate, 1e-9)] = np.inf
    # Within rounding, the least stock is best.
    cheapest = cost <= cost.min() + 1e-9 * terms.money_scale
    lot, point = np.unravel_index(cheapest.argmax(), cost.shape)
    return int(point), int(choices[lot])
