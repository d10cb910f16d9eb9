"""The global best lot of a shop with prices, for many items at once.

A cycle's mean earnings N(n) and length T(n) give the profit N/T. A lot earns more than a rate g
exactly where its surplus N − g·T is positive. So the search sets g to the best profit so far, moves
to the highest peak of the surplus, and repeats. This is the method of Dinkelbach (1967) for
maximising a ratio. The surplus has at most two peaks, and a bisection finds each.
derivations/priced_markdown.ipynb has the proof.
"""

from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray
from scipy import special

from .._numerics.arrays import Floats
from .._numerics.search import LARGEST_WHOLE, first_reaching
from .moments import Geometric, Law, Poisson

#: A judgement: sums of money that agree to this fraction of their terms are a tie.
ROUNDING = 2e-15


class Shop(NamedTuple):
    """A block of items. Demand is given as the mean gap between customers, which may be 0."""

    order_cost: Floats
    unit_cost: Floats
    holding: Floats
    price: Floats
    gap: Floats
    #: The stock k, or the mean demand before the trigger
    trigger: Floats
    later_price: Floats
    later_gap: Floats

    def take(self, items: NDArray[np.intp]) -> "Shop":
        return Shop(*(values[items] for values in self))


class Cycle(NamedTuple):
    """Means over one cycle."""

    earnings: Floats
    length: Floats
    #: L, the units sold after the trigger
    left: Floats
    #: G, the stock held after the trigger, in units times gaps
    held: Floats


class Trigger(Protocol):
    def moments(self, n: Floats, trigger: Floats) -> tuple[Floats, Floats]:
        """R̄ and G."""

    def later_stock(self, n: Floats, trigger: Floats) -> Floats:
        """G/R̄, the mean stock after the trigger, exact even where the trigger is hardly reached."""

    def peaks(self, shop: Shop, rate: Floats, guess: Floats) -> tuple[Floats, Floats]:
        """Two lots that include every peak of the surplus over `rate`. A spare one is `guess`."""


class AtStock:
    def moments(self, n: Floats, trigger: Floats) -> tuple[Floats, Floats]:
        left = np.minimum(n, trigger)
        return left, left * (left + 1) / 2

    def later_stock(self, n: Floats, trigger: Floats) -> Floats:
        return np.where(trigger > 0, (np.minimum(n, trigger) + 1) / 2, np.nan)

    def peaks(self, shop: Shop, rate: Floats, guess: Floats) -> tuple[Floats, Floats]:
        k = np.clip(shop.trigger, 1, LARGEST_WHOLE + 1)
        below = _single_price_peak(shop, shop.later_price, shop.later_gap, rate)
        above = _single_price_peak(shop, shop.price, shop.gap, rate)
        return np.minimum(below, k), np.maximum(above, k)


class ByClock:
    law: Law

    def mass(self, n: Floats, lam: Floats) -> Floats:
        raise NotImplementedError

    def inflection(self, lam: Floats, ratio: Floats) -> Floats:
        """A lot such that the surplus has at most one peak up to it, and one beyond."""
        raise NotImplementedError

    def guess(self, lot: Floats, *terms: Floats) -> Floats:
        """A starting point for the larger peak. `terms` are the margin and the cost's terms."""
        return lot

    def moments(self, n: Floats, trigger: Floats) -> tuple[Floats, Floats]:
        _, left, scaled_pairs = self.law.censored(n, trigger)
        return left, (n - 1) * scaled_pairs + left

    def later_stock(self, n: Floats, trigger: Floats) -> Floats:
        left, pairs, _ = self.law.truncated(n, trigger)
        return 1 + pairs / (2 * left)

    def peaks(self, shop: Shop, rate: Floats, guess: Floats) -> tuple[Floats, Floats]:
        """One more unit adds margin − late_loss·F(n) − holding·T(n + 1) to the surplus.

        `late_loss` is the derivation's u: what is lost when a unit sells after the trigger.
        """
        delay = shop.later_gap - shop.gap
        late_loss = shop.price - shop.later_price + rate * delay
        margin = _margin(shop, shop.price, shop.gap, rate)
        inflection = self.inflection(shop.trigger, shop.holding * delay / -late_loss)
        inflection = np.where(late_loss < 0, np.clip(inflection, 1, LARGEST_WHOLE), 1)
        terms = late_loss, shop.holding * shop.gap, shop.holding * delay, shop.trigger, inflection

        def last(n: Floats, *terms: Floats) -> Floats:
            marginal, growing = self._marginal_cost(n, *terms[:-1])
            return np.where(growing & (n >= terms[-1]), marginal, -np.inf)

        def first(n: Floats, *terms: Floats) -> Floats:
            marginal, growing = self._marginal_cost(n, *terms[:-1])
            return np.where(growing & (n < terms[-1]), marginal, np.inf)

        # The marginal cost at the inflection can rule out a peak on one side. Skip that side.
        before, after = late_loss < 0, np.ones(inflection.shape, bool)
        items = (inflection > 1).nonzero()[0]
        lots = inflection[items]
        holding_only = self._marginal_cost(lots, 0 * lots, *(t[items] for t in terms[1:4]))[0]
        before[items] = holding_only >= margin[items]
        after[items] = holding_only + late_loss[items] < margin[items]
        start = self.guess(guess, margin, *terms[:4])
        smaller, larger = guess.copy(), guess.copy()
        for found, side, threshold, near in (
            (smaller, before, first, np.fmin(margin / terms[1], inflection)),
            (larger, after, last, np.fmax(start, inflection)),
        ):
            found[side] = first_reaching(
                threshold, margin[side], near[side], 1, *(term[side] for term in terms)
            )
        return smaller, larger

    def _marginal_cost(
        self, n: Floats, late_loss: Floats, holding: Floats, extra_holding: Floats, lam: Floats
    ) -> tuple[Floats, NDArray[np.bool_]]:
        """The cost of adding unit n + 1, and whether that is at least the cost of unit n."""
        chance, left, _ = self.law.censored(n, lam)
        marginal = late_loss * chance + holding * (n + 1) + extra_holding * (left + chance)
        growing = np.ones(n.shape, bool)
        may_fall = (late_loss < 0).nonzero()[0]
        rise = (holding + extra_holding * chance)[may_fall]
        growing[may_fall] = rise + late_loss[may_fall] * self.mass(n[may_fall], lam[may_fall]) >= 0
        return marginal, growing


class AtTime(ByClock):
    law = Poisson()

    def mass(self, n: Floats, lam: Floats) -> Floats:
        return np.asarray(np.exp(special.xlogy(n, lam) - lam - special.gammaln(n + 1)))

    def inflection(self, lam: Floats, ratio: Floats) -> Floats:
        return np.floor(lam * (1 - ratio))

    def guess(self, lot: Floats, *terms: Floats) -> Floats:
        """The marginal cost is linear on each side of the mean demand, with a step between."""
        margin, late_loss, holding, extra_holding, lam = terms
        early = margin / holding - 1
        late = (margin - late_loss + extra_holding * lam) / (holding + extra_holding) - 1
        step = lam + np.sqrt(lam) * special.ndtri(
            np.clip((margin - holding * lam) / late_loss, 1e-3, 0.999)
        )
        return np.where(late_loss > 0, np.fmax(np.fmin(step, early), late), late)


class AtRandom(ByClock):
    law = Geometric()

    def mass(self, n: Floats, lam: Floats) -> Floats:
        return np.exp(-n * np.log1p(1 / lam)) / (1 + lam)

    def inflection(self, lam: Floats, ratio: Floats) -> Floats:
        return np.ones_like(lam)


def _margin(shop: Shop, price: Floats, gap: Floats, rate: Floats) -> Floats:
    """What a unit earns beyond `rate`, less a rounding error so that ties go to the smaller lot."""
    return price - shop.unit_cost - rate * gap - ROUNDING * (price + np.abs(rate) * gap)


def _single_price_peak(shop: Shop, price: Floats, gap: Floats, rate: Floats) -> Floats:
    """The peak of the surplus, were every unit sold at this price and pace."""
    margin = _margin(shop, price, gap, rate)
    lot = np.where(margin > 0, np.ceil(margin / (shop.holding * gap)) - 1, 1)
    return np.clip(lot, 1, LARGEST_WHOLE + 1)


def cycle(trigger: Trigger, shop: Shop, n: Floats) -> Cycle:
    left, held = trigger.moments(n, shop.trigger)
    stock_time = (n * (n + 1) / 2 - held) * shop.gap + held * shop.later_gap
    takings = shop.price * (n - left) + shop.later_price * left
    earnings = takings - shop.order_cost - shop.unit_cost * n - shop.holding * stock_time
    return Cycle(earnings, (n - left) * shop.gap + left * shop.later_gap, left, held)


def profit(trigger: Trigger, shop: Shop, n: Floats) -> Floats:
    earnings, length, _, _ = cycle(trigger, shop, n)
    return earnings / length


def tolerance(shop: Shop, n: Floats, rate: Floats, length: Floats) -> Floats:
    """The rounding error of a profit."""
    return ROUNDING * ((shop.price + shop.unit_cost) * n / length + np.abs(rate))


def best_lot(trigger: Trigger, shop: Shop) -> tuple[Floats, Floats, Floats]:
    """The best lot, its profit and its cycle's length. A lot above LARGEST_WHOLE means none."""
    economic_lot = np.sqrt(2 * shop.order_cost / (shop.holding * shop.gap))
    lots = np.fmin(np.fmax(np.round(economic_lot), 1), LARGEST_WHOLE + 1)
    earnings, lengths, _, _ = cycle(trigger, shop, lots)
    rates = earnings / lengths
    items = np.arange(lots.size)
    while items.size:
        part, before = shop.take(items), rates[items]
        for n in trigger.peaks(part, before, lots[items]):
            new = (n != lots[items]).nonzero()[0]
            n, tried, changed = n[new], part.take(new), items[new]
            earnings, length, _, _ = cycle(trigger, tried, n)
            rate = earnings / length
            gain, noise = rate - rates[changed], tolerance(tried, n, rate, length)
            better = (gain > noise) | ((gain >= -noise) & (n < lots[changed]))
            changed = changed[better]
            lots[changed], rates[changed], lengths[changed] = (v[better] for v in (n, rate, length))
        noise = tolerance(part, lots[items], before, lengths[items])
        items = items[rates[items] - before > noise]
    return lots, rates, lengths
