"""One period's sales from a shelf, for every stock at once. See derivations/perishable.ipynb.

A stock is split into its last-day units and the rest. Customers who want the oldest take from one
end and the others from the other end, so the order in which they come does not matter.

One step of dynamic programming: from the value of tomorrow's states to that of today's.

    V(s) = max over the order and the cut of  E[today's profit + V′(tomorrow's state)]

This is the Bellman equation (Puterman, 1994).

A period's states lie on a grid. Its axes are the batches on the shelf, oldest first, and then the
orders under way. Today's order is one more axis, which the step maximises away.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from itertools import pairwise
from math import prod

import numpy as np
from scipy import special

from .._numerics.arrays import Floats
from .._numerics.laws import expected_sales, masses
from .terms import Ints, Terms

#: A judgement: an outcome that is less likely than this is counted as a sell-out.
NEGLIGIBLE = 1e-14

#: A judgement: numbers gathered at a time, few enough to stay in the processor's cache
_BLOCK = 150_000
#: A judgement: choices whose values are this close, as a share of the money at stake, are a tie.
_TIE = 1e-10


@dataclass(frozen=True)
class Day:
    """The first two axes of each table are the cut and the number of last-day units."""

    #: Outcomes, by rising total: the units taken from the fresh end of the rest, and from its old
    #: end. The outcomes that are not listed leave nothing.
    from_fresh: Ints
    from_old: Ints
    #: The last axis is the outcome.
    chances: Floats
    #: The last axis is the total of the rest. Money leaves out the cost of the order.
    money: Floats
    waste: Floats
    lost: Floats


def sales_day(terms: Terms, period: int, most_last_day: int, most_rest: int) -> Day:
    """Without expiry there are no last-day units, and the whole stock is the rest."""
    rate = terms.rate(period)
    last_day, rest = np.arange(most_last_day + 1)[:, None], np.arange(most_rest + 1)
    law = demand_law(rate, terms.dispersion, most_last_day + most_rest)
    sold = expected_sales(law, most_last_day + most_rest)[last_day + rest]
    lost = np.maximum(rate - sold, 0)

    joint = [_split(law, share) for share in terms.fresh_shares]
    money, waste = np.empty((2, terms.cuts.size, *sold.shape))
    for choice, cut in enumerate(terms.cuts):
        hunters = rate * terms.hunter_shares[choice]
        unsold, waste[choice] = _last_day_left(joint[choice], hunters, most_last_day, rest)
        stickered = last_day - waste[choice]
        at_full_price = sold - (last_day - unsold)
        money[choice] = (
            terms.price * (at_full_price + (1 - cut) * stickered)
            + terms.salvage_value * waste[choice]
            - terms.shortage_cost * lost
            - terms.holding_cost * (rest - at_full_price)
        )
    money[1:, 0] = -np.inf  # there is nothing to put a sticker on
    return Day(*_outcomes(joint, most_last_day, most_rest), money, waste, lost[None])


def demand_law(rate: float, dispersion: float, most: int) -> Floats:
    """P(D = 0), P(D = 1), … up to `most`, or until they cease to matter."""
    law = masses(np.array(rate), dispersion, most)
    return law[: np.flatnonzero(law > NEGLIGIBLE / 100).max(initial=0) + 1]


def left_of(rest: Ints, from_fresh: Ints, from_old: Ints) -> list[Ints]:
    """The units left in each batch. `rest` has the batches along its first axis, oldest first."""
    # Number the units from the oldest. Those between `from_old` and `top` are left.
    ends = np.cumsum(rest, axis=0)
    top = rest.sum(axis=0) - from_fresh
    return [
        np.maximum(np.minimum(end, top) - np.maximum(end - units, from_old), 0)
        for units, end in zip(rest, ends, strict=True)
    ]


def _split(law: Floats, fresh_share: float) -> Floats:
    """P(A customers want the freshest, and B the oldest), with a row for each A."""
    if fresh_share in (0, 1):
        return law[:, None] if fresh_share else law[None]
    fresh, old = np.arange(law.size)[:, None], np.arange(law.size)
    log_factorial = special.gammaln(np.arange(1, 2 * law.size))
    log_ways = log_factorial[fresh + old] - log_factorial[fresh] - log_factorial[old]
    binomial = np.exp(log_ways + fresh * np.log(fresh_share) + old * np.log1p(-fresh_share))
    return np.asarray(np.append(law, np.zeros(law.size))[fresh + old] * binomial)


def _last_day_left(joint: Floats, hunters: float, most: int, rest: Ints) -> tuple[Floats, Floats]:
    """The mean last-day units left after the regular customers, and after the bargain hunters.

    They lose a unit to each customer who wants the oldest, and to each of the others who comes
    after the rest has run out.
    """
    unsold, waste = np.zeros((2, most + 1, rest.size))
    if not most:
        return unsold, waste
    # taken[i, r]: the chance that i customers want a last-day unit, when the rest is r
    taken = np.zeros((most, rest.size))
    olds = min(joint.shape[1], most)
    taken[:olds] = np.cumsum(joint, axis=0)[np.minimum(rest, len(joint) - 1), :olds].T
    spilt = np.zeros(most)  # the part that is due to more than r customers for the freshest
    for fresh in range(len(joint) - 1, 0, -1):
        spilt[:olds] += joint[fresh, :olds]
        spilt[1:], spilt[0] = spilt[:-1].copy(), 0
        if fresh <= rest.size:
            taken[:, fresh - 1] += spilt
    unsold[1:] = np.cumsum(np.cumsum(taken, axis=0), axis=0)
    if not hunters:
        return unsold, unsold
    for count, chance in enumerate(demand_law(hunters, 1, most)):
        waste[count:] += chance * unsold[: most + 1 - count]
    return unsold, waste


def _outcomes(joint: list[Floats], most_last_day: int, most_rest: int) -> tuple[Ints, Ints, Floats]:
    freshes = min(max(len(table) for table in joint), most_rest)
    olds = min(max(table.shape[1] for table in joint), most_rest)
    last_day = np.arange(most_last_day + 1)[:, None]
    # By cut, customers for the freshest, and customers for the oldest
    exactly = np.zeros((len(joint), freshes, most_last_day + olds + 1))
    for padded, table in zip(exactly, joint, strict=True):
        part = table[:freshes, : padded.shape[1]]
        padded[: len(part), : part.shape[1]] = part
    at_most = np.cumsum(exactly, axis=2)
    # The greatest chance of each outcome, whatever the number of last-day units
    likeliest = np.maximum.accumulate(exactly.max(axis=0)[:, ::-1], axis=1)[:, ::-1]
    likeliest[:, 0] = at_most.max(axis=0)[:, -1]
    fresh, old = np.nonzero(likeliest[:, :olds] > NEGLIGIBLE)
    kept = np.argsort(fresh + old, kind="stable")[: np.count_nonzero(fresh + old < most_rest)]
    fresh, old = fresh[kept], old[kept]
    chances = np.where(old == 0, at_most[:, fresh, last_day], exactly[:, fresh, last_day + old])
    return fresh, old, chances


class Backup(ABC):
    """`axes` holds each axis's units. The last is the batch that today's order adds to."""

    def __init__(self, terms: Terms, axes: list[Ints], orders: Ints) -> None:
        self.terms, self.axes, self.orders = terms, axes, orders
        self.costs = terms.cost_of(orders)
        self.shape = tuple(axis.size for axis in axes[:-1])

    @abstractmethod
    def values(self, later: Floats) -> Floats:
        """The value of each of today's states."""

    @abstractmethod
    def choices(self, later: Floats) -> tuple[Ints, Ints]:
        """The best order and the place of the best cut, in each state. Ties go to the smaller."""

    def _first_best(self, values: Floats, axis: int) -> Ints:
        least = values.max(axis=axis, keepdims=True) - _TIE * self.terms.money_scale
        return np.asarray((values >= least).argmax(axis=axis))


class DatedBackup(Backup):
    """For goods that expire.

    Today's sales do not depend on what is under way, and the last-day units matter only through
    the chances of what is taken from the rest. So the step is one matrix product.
    """

    def __init__(self, terms: Terms, period: int, axes: list[Ints], orders: Ints) -> None:
        super().__init__(terms, axes, orders)
        last_day, *others = axes[: terms.batches]
        sizes = [int(axis[-1]) + 1 for axis in others]
        count = prod(axis.size for axis in others)
        rest = np.array(np.meshgrid(*others, indexing="ij"), np.int64).reshape(len(others), count)
        totals = rest.sum(axis=0)
        day = sales_day(terms, period, int(last_day[-1]), int(totals.max()))
        self.stocks_left = prod(sizes)
        self.choices_of_order = orders.size if terms.lead_time else 1
        self.pipelines = prod(self.shape[terms.batches :])
        self.money = np.moveaxis(day.money[:, last_day][..., totals], 2, 0)[:, None]
        self.blocks = self._blocks(day, rest, sizes, day.chances[:, last_day])

    def _blocks(
        self, day: Day, rest: Ints, sizes: list[int], chances: Floats
    ) -> list[tuple[Ints, Ints, Floats]]:
        """Groups of rests of like total: their places, where each outcome leads, and its chance."""
        by_outcome = chances.reshape(chances.shape[0] * chances.shape[1], chances.shape[2]).T
        totals = rest.sum(axis=0)
        places = np.argsort(totals, kind="stable")
        # A small rest has few outcomes that leave anything. One more stands for the sell-out.
        outcomes = np.searchsorted(day.from_fresh + day.from_old, totals[places]) + 1
        width = np.maximum(outcomes, len(by_outcome.T))
        load = np.cumsum(width) * self.pipelines * self.choices_of_order // _BLOCK
        edges = [0, *(np.flatnonzero(np.diff(load)) + 1).tolist(), places.size]
        blocks, weights = [], np.empty((0, 0))
        for start, end in pairwise(edges):
            rows, count = places[start:end], outcomes[end - 1] - 1
            if len(weights) != count + 1:
                weights = np.vstack([1 - by_outcome[:count].sum(axis=0), by_outcome[:count]])
            leads_to = np.zeros((count + 1, rows.size), np.intp)
            taken = day.from_fresh[:count, None], day.from_old[:count, None]
            for size, units in zip(sizes, left_of(rest[:, rows], *taken), strict=True):
                leads_to[1:] = leads_to[1:] * size + units
            blocks.append((rows, leads_to, weights))
        return blocks

    def values(self, later: Floats) -> Floats:
        ahead, found = self._ahead(later), self._empty(np.float64)
        for rows, leads_to, weights in self.blocks:
            expected = self._expected(ahead, leads_to, weights).max(axis=1)
            found[rows] = (expected + self.money[rows]).max(axis=2)
        if self.terms.lead_time:
            return self._on_grid(found)
        return np.asarray((self._on_grid(found) - self.costs).max(axis=-1))

    def choices(self, later: Floats) -> tuple[Ints, Ints]:
        ahead = self._ahead(later)
        found, order, cut = (self._empty(kind) for kind in (np.float64, np.int32, np.int16))
        for rows, leads_to, weights in self.blocks:
            expected = self._expected(ahead, leads_to, weights) + self.money[rows][:, None]
            best = self._first_best(expected.max(axis=3), 1)
            chosen = np.take_along_axis(expected, best[:, None, :, None], axis=1)[:, 0]
            found[rows], order[rows] = chosen.max(axis=2), best
            cut[rows] = self._first_best(chosen, 2)
        if self.terms.lead_time:
            return self.orders[self._on_grid(order)], self._on_grid(cut)
        # With no lead time the order is on the shelf before the cut is chosen.
        best = self._first_best(self._on_grid(found) - self.costs, -1)
        return self.orders[best], np.take_along_axis(self._on_grid(cut), best[..., None], -1)[
            ..., 0
        ]

    def _ahead(self, later: Floats) -> Floats:
        """Tomorrow's values, less the order's cost: a row for each stock that may be left."""
        if not self.terms.lead_time:
            return later.reshape(-1, 1)
        by_order = later.reshape(self.stocks_left, self.pipelines, -1) - self.costs
        return by_order.transpose(0, 2, 1).reshape(self.stocks_left, -1)

    def _expected(self, ahead: Floats, leads_to: Ints, weights: Floats) -> Floats:
        """Axes: the rest, the order, what is under way, the cut, and the last-day units."""
        product = ahead.take(leads_to, axis=0).reshape(len(weights), -1).T @ weights
        shape = -1, self.choices_of_order, self.pipelines, *self.money.shape[2:]
        return np.asarray(product.reshape(shape))

    def _empty(self, kind: type) -> np.ndarray:
        return np.empty((len(self.money), self.pipelines, self.money.shape[3]), kind)

    def _on_grid(self, table: np.ndarray) -> np.ndarray:
        order_axis = () if self.terms.lead_time else (self.orders.size,)
        return table.transpose(2, 0, 1).reshape(self.shape + order_axis)


class UndatedBackup(Backup):
    """For goods that never expire. The first axis is the stock, from 0 to the most that is kept."""

    def __init__(self, terms: Terms, period: int, axes: list[Ints], orders: Ints) -> None:
        super().__init__(terms, axes, orders)
        stock = axes[0]
        day = sales_day(terms, period, 0, int(stock[-1]))
        self.money = day.money[0, 0]
        law = np.zeros(2 * stock.size)
        law[day.from_old] = day.chances[0, 0]
        self.chances = law[stock[:, None] - stock]  # from the stock to what is left of it
        self.chances[:, 0] = 1 - self.chances[:, 1:].sum(axis=1)
        self.with_delivery = np.minimum(stock[:, None] + axes[1], stock[-1])

    def values(self, later: Floats) -> Floats:
        return np.asarray(self._by_order(later).max(axis=-1))

    def choices(self, later: Floats) -> tuple[Ints, Ints]:
        best = self._first_best(self._by_order(later), -1)
        return self.orders[best], np.zeros_like(best)

    def _by_order(self, later: Floats) -> Floats:
        if not self.terms.lead_time:
            return np.asarray((self.money + self.chances @ later)[self.with_delivery] - self.costs)
        expected = self.chances @ later[self.with_delivery].reshape(len(later), -1)
        expected += self.money[:, None]
        return np.asarray(expected.reshape(*self.shape, -1) - self.costs)
