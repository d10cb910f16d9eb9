"""Many shops side by side, meeting the same customers: how the rule is tuned and judged.

A shop's state is the running total of its batches, oldest first, down the first axis. The batches
on the shelf are followed by those under way, and the last is the one that today's order adds to.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple, TypeAlias

import numpy as np
from scipy import special

from .._numerics.arrays import Floats
from .._numerics.laws import masses, reach
from .levels import spoilage
from .terms import Ints, Terms

#: From running totals and the period, to orders and places of cuts
Choose: TypeAlias = Callable[[Floats, int], tuple[Floats | float, Ints | None]]

#: A judgement: past this demand, a law is too long to list, and is close to a gamma law.
_LONGEST_LAW = 20_000
#: A judgement: single precision, which is faster, counts a stock of this size with room to spare.
COUNTED_EXACTLY = 1e6


class Customers(NamedTuple):
    """By cut, period and shop."""

    fresh: Floats
    old: Floats
    hunters: Floats


class Period(NamedTuple):
    """What happened in each shop."""

    #: What was lost against selling to every customer at the full price with no other cost
    regret: Floats
    waste: Floats
    lost: Floats


def running_totals(terms: Terms, stock: Floats | Ints, on_order: Floats | Ints) -> Floats:
    """From rows of states. Orders that are due after today's order are left out."""
    units = np.zeros((terms.batches + terms.lead_time, len(stock)))
    known = np.hstack([stock, on_order]).T[: len(units)]
    units[: len(known)] = known
    return np.cumsum(units, axis=0)


def sell(
    ends: Floats, batches: int, expires: bool, fresh: Floats | float, old: Floats | float
) -> tuple[Floats, Floats, Floats]:
    """Tomorrow's state, the units that were left unsold, and those of them that have expired."""
    # Number the shelf's units from the oldest. Those between `bottom` and `top` are unsold.
    shelf = ends[batches - 1]
    bottom = np.minimum(old, shelf)
    top = np.maximum(shelf - fresh, bottom)
    floor = np.minimum(np.maximum(ends[0], bottom), top) if expires else bottom
    following = np.empty_like(ends)
    if batches > 1:
        np.maximum(np.minimum(ends[1:batches], top) - floor, 0, out=following[: batches - 1])
    gone = shelf - top + floor
    np.subtract(ends[batches:], gone, out=following[batches - 1 : -1])
    np.subtract(ends[-1], gone, out=following[-1])
    return following, top - bottom, floor - bottom


def run(
    terms: Terms, ends: Floats, customers: Customers, choose: Choose, late: Sequence[int] = ()
) -> Iterator[Period]:
    """The shops lie along the last axis of `ends`, and start in period 0 of the cycle.

    `late` has what was ordered earlier, but is due with the orders of periods 1, 2, …
    """
    shops = np.arange(customers.old.shape[2])
    for period in range(customers.old.shape[1]):
        if 0 < period <= len(late):
            ends[-1] += late[period - 1]
        order, cut = choose(ends, period)
        ends[-1] += order
        fresh, old = customers.fresh[0, period], customers.old[0, period]
        if cut is not None:
            fresh, old, hunters = (table[cut, period, shops] for table in customers)
        last_day, shelf = ends[0], ends[terms.batches - 1]
        ends, unsold, waste = sell(ends, terms.batches, bool(terms.shelf_life), fresh, old)
        lost = unsold - shelf + (fresh + old)
        regret = terms.margin * lost + terms.holding_cost * (unsold - waste)
        if cut is not None:
            hunted = np.minimum(hunters, waste)
            waste = waste - hunted
            regret += terms.price * terms.cuts[cut] * (last_day - waste)
            regret -= (terms.price - terms.unit_cost) * hunted
        if terms.shelf_life:
            regret += (terms.unit_cost - terms.salvage_value) * waste
        if terms.long_life:
            regret += spoilage(terms, unsold)
        if terms.order_cost:
            regret += terms.order_cost * np.minimum(order, 1)
        yield Period(regret, waste, lost)


def draw(terms: Terms, periods: int, shops: int, seed: int = 0) -> Customers:
    """The same on every call. In each period the shops' demands are spread evenly over the law."""
    rates = np.array(terms.rates[:periods])
    demand = _quantiles(rates, terms.dispersion, _shares(periods, shops, seed))
    fresh, hunters = np.zeros((2, terms.cuts.size, periods, shops))
    for cut, (share, extra) in enumerate(zip(terms.fresh_shares, terms.hunter_shares, strict=True)):
        fresh[cut] = demand * share
        if 0 < share < 1:
            fresh[cut] = np.random.default_rng([seed, 1]).binomial(demand.astype(int), share)
        if extra:
            hunters[cut] = _quantiles(rates * extra, 1, _shares(periods, shops, seed + 1))
    most = (demand.max() + terms.least_order) * (periods + terms.batches + terms.lead_time)
    kind: type = np.float32 if most < COUNTED_EXACTLY else np.float64
    return Customers(*(table.astype(kind) for table in (fresh, demand - fresh, hunters)))


@lru_cache(maxsize=64)
def _shares(periods: int, shops: int, seed: int) -> Floats:
    """A Latin hypercube: each row has one number from each of so many equal parts of (0, 1)."""
    generator = np.random.default_rng(seed)
    parts = generator.permuted(np.tile(np.arange(shops), (periods, 1)), axis=1)
    # Steps of the golden ratio spread the rows evenly within the parts, and so reach the tails.
    within = (0.5 + np.arange(periods)[:, None] * (5**0.5 - 1) / 2) % 1
    return np.asarray((parts + within) / shops)


def _quantiles(rates: Floats, dispersion: float, shares: Floats) -> Floats:
    """Demands at these shares of the law. The rows go through the cycle of rates."""
    if reach(rates.max(), dispersion) > _LONGEST_LAW:
        shapes = np.maximum(np.resize(rates, len(shares))[:, None] / dispersion, 1e-9)
        return np.asarray(np.round(special.gammaincinv(shapes, shares) * dispersion))
    demand = np.empty(shares.shape)
    totals = np.cumsum(masses(rates, dispersion, _LONGEST_LAW), axis=1)
    for period, total in enumerate(totals):
        demand[period :: rates.size] = np.searchsorted(total, shares[period :: rates.size])
    return demand


def long_run(
    terms: Terms, choose: Choose, customers: Customers, warm_up: int, variants: int
) -> Floats:
    """Mean regret, waste and lost sales (rows) of so many variants of a policy (columns).

    The periods are weighted by a bell. Otherwise a policy that orders every j periods would be
    judged by where in its own cycle the count happens to stop.
    """
    _, periods, shops = customers.old.shape
    bell = np.sin(np.pi * (np.arange(periods - warm_up) + 0.5) / (periods - warm_up)) ** 2
    ends = np.zeros((terms.batches + terms.lead_time, variants, shops), customers.old.dtype)
    totals = np.zeros((3, variants))
    for period, happened in enumerate(run(terms, ends, customers, choose), -warm_up):
        if period >= 0:
            totals += bell[period] * np.array(happened).sum(axis=2, dtype=np.float64)
    return np.asarray(totals / (shops * bell.sum()))
