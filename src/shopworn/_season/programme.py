"""Dynamic programming for a season, by backward induction from its last period.

    V(t, s, p) = max over prices p′ ≤ p of  E[p′ × sold − holding × left + V(t + 1, left, p′)]

Here sold = min(demand at p′, s), and left = s − sold. After the last period, V is the salvage.
Puterman (1994) gives the method, and Bitran and Mondschein (1997) a related model.

A state is a stock and a current price. Its *value* is the money that the shop can still expect to
take, and does not count the cost of the buy. A *rung* is a place on the ladder of prices, with 0
for the full price. derivations/season.ipynb derives the recursion.
"""

from collections.abc import Callable, Iterator
from itertools import repeat
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .._inputs.checks import bad
from .._numerics.arrays import Floats, Mask, Numbers
from .._numerics.laws import after_demand, convolve, masses

Rungs: TypeAlias = NDArray[np.integer]
#: For a period, the rung to charge by current rung and stock
Choices: TypeAlias = Callable[[int], Rungs]

#: A judgement: values that agree to this fraction of the money at stake are a tie.
TIE = 1e-13
#: A judgement: a limit of size
MOST_STOCK = 1_000_000
#: A judgement: limits on stock × prices, which sets the memory, and on that × periods, which sets
#: the time
MOST_STATES, MOST_STEPS = 10_000_000, 500_000_000
#: A judgement: probabilities are prepared for this many cells at once.
_BATCH = 65_536


class Terms(NamedTuple):
    """The parameters of one season, or of a batch of seasons with as many periods and prices.

    In a batch, each field has a first axis for the seasons. The last two may keep their defaults.
    """

    prices: Floats
    demand_rates: Floats
    unit_cost: Numbers
    holding_cost: Numbers
    salvage_value: Numbers
    dispersion: Numbers
    thin_stock: Numbers = 0
    thin_demand: Numbers = 1.0

    @property
    def has_thin_effect(self) -> Mask:
        """Whether thin stock changes demand."""
        return np.asarray((self.thin_stock > 0) & (self.thin_demand != 1))

    @property
    def periods(self) -> int:
        return int(self.demand_rates.shape[-2])

    @property
    def unsold(self) -> Numbers:
        """What a unit that is never sold brings, net of holding."""
        return self.salvage_value - self.holding_cost * self.periods

    def only(self, rungs: list[int]) -> "Terms":
        """The same season with only these prices."""
        prices, demand_rates = self.prices[..., rungs], self.demand_rates[..., rungs]
        return self._replace(prices=prices, demand_rates=demand_rates)

    def of(self, seasons: Rungs | Mask) -> "Terms":
        """Some of the seasons in a batch."""
        return Terms(*(field[seasons] if np.ndim(field) else field for field in self))

    def ties(self, stock: Numbers) -> Floats:
        """The difference in value, at this stock, that rounding alone could cause."""
        stake = self.prices[..., 0] + abs(self.salvage_value) + self.salvage_value - self.unsold
        return np.asarray(TIE * stake * stock)

    def most_stock(self) -> int:
        prices = int(self.prices.shape[-1])
        return min(MOST_STOCK, MOST_STATES // prices, MOST_STEPS // (prices * self.periods))


class Solution(NamedTuple):
    #: The season's value by opening stock
    values: Floats
    #: The best rung by period, current rung and stock
    rungs: Rungs


def check_size(terms: Terms, stock: float, name: str = "") -> None:
    """`name` is the parameter that gave this stock, unless the search for a buy did."""
    if stock > terms.most_stock():
        periods, prices = terms.demand_rates.shape
        excess = (
            f"{stock:,.0f} units, but the limit is {terms.most_stock():,} for a season of this "
            f"size (periods: {periods:,}, prices: {prices:,}); count in packs, or use fewer "
            "periods or prices"
        )
        if name:
            raise bad(name, f"is {excess}")
        raise ValueError(f"the search for the best buy would reach {excess}")


class PeriodDemand(NamedTuple):
    """One period's demand, as P(D = 0), P(D = 1), … in a row for each price."""

    usual: Floats
    #: The same when the period opens with `thin_stock` units or fewer; None without the effect
    thin: Floats | None
    thin_stock: int

    def expected(self, values: Floats) -> Floats:
        """For each opening stock, the mean of `values` at the stock that is left after demand."""
        result = after_demand(self.usual, values)
        if self.thin is not None:
            thin = slice(self.thin_stock + 1)
            result[..., thin] = after_demand(self.thin, values[..., thin])
        return result

    def advance(self, by_units_gone: Floats) -> Floats:
        """A distribution of the stock, one period on. Its last entry is an empty shelf."""
        if self.thin is None:
            return convolve(self.usual, by_units_gone)
        thin = slice(-self.thin_stock - 1, None)
        ample = by_units_gone.copy()
        ample[..., thin] = 0
        result = convolve(self.usual, ample)
        result[..., thin] += convolve(self.thin, by_units_gone[..., thin])
        return result


def demand_by_period(terms: Terms, most: int, backwards: bool = False) -> Iterator[PeriodDemand]:
    """Each period's demand, for stocks up to `most`."""
    rates = terms.demand_rates[::-1] if backwards else terms.demand_rates
    thin_stock = int(min(terms.thin_stock, most)) if terms.has_thin_effect else 0
    batch = max(_BATCH // (rates.shape[1] * (most + 1)), 1)
    for start in range(0, len(rates), batch):
        means = rates[start : start + batch]
        thin = (
            masses(terms.thin_demand * means, terms.dispersion, thin_stock)
            if thin_stock
            else repeat(None)
        )
        yield from map(
            PeriodDemand, masses(means, terms.dispersion, most), thin, repeat(thin_stock)
        )


def backward(
    terms: Terms, most: int, decide: Callable[[int, Floats], Floats] = lambda _, charging: charging
) -> Floats:
    """The values at the start of the season, by price and stock, found by backward induction.

    In each period, `decide` is given the value of charging each price. It returns the value of each
    state. Revenue is counted as the price of the whole stock, less the price of what is left.
    """
    stock = np.arange(most + 1.0)
    takings = terms.prices[:, None] * stock
    carried = takings + terms.holding_cost * stock
    values: Floats = terms.salvage_value * stock
    periods = reversed(range(len(terms.demand_rates)))
    for period, demand in zip(periods, demand_by_period(terms, most, backwards=True), strict=True):
        values = decide(period, takings + demand.expected(values - carried))
    return values


def solve(terms: Terms, most: int) -> Solution:
    """The best policy and its values, for every stock up to `most`."""
    ladder = terms.prices.size
    rungs = np.empty((*terms.demand_rates.shape, most + 1), np.min_scalar_type(ladder))
    ties = terms.ties(np.arange(most + 1.0))

    def best(period: int, values: Floats) -> Floats:
        chosen = rungs[period]
        chosen[-1] = ladder - 1
        for rung in range(ladder - 2, -1, -1):
            chosen[rung] = np.where(values[rung] + ties >= values[rung + 1], rung, chosen[rung + 1])
            np.maximum(values[rung], values[rung + 1], out=values[rung])
        return values

    return Solution(backward(terms, most, best)[0].copy(), rungs)


def follow(terms: Terms, most: int, choices: Choices) -> Floats:
    """The season's value by opening stock, for a shop that prices by `choices`."""
    values = backward(terms, most, lambda t, charging: np.take_along_axis(charging, choices(t), 0))
    return np.asarray(values[0])


def distributions(
    terms: Terms, lot: int, choices: Choices
) -> Iterator[tuple[Floats, Floats, Floats]]:
    """The joint distribution of rung and stock, carried forward from the first period.

    Each period gives three: as it opens, once the price is set, and after its demand. The entries
    for an empty shelf are not kept up.
    """
    opening = np.zeros((terms.prices.size, lot + 1))
    opening[0, lot] = 1
    for period, demand in enumerate(demand_by_period(terms, lot)):
        cells = choices(period).astype(np.intp) * (lot + 1) + np.arange(lot + 1)
        pooled = np.bincount(cells.ravel(), opening.ravel(), opening.size)
        priced = np.asarray(pooled.reshape(opening.shape), np.float64)
        # Counted by units gone, a period's demand is a convolution.
        closing = demand.advance(priced[:, ::-1])[:, ::-1]
        yield opening, priced, closing
        opening = closing


def forward(terms: Terms, lot: int, choices: Choices) -> tuple[Floats, float]:
    """The mean units sold at each price, and left over."""
    stock, sold = np.arange(lot + 1), np.zeros(terms.prices.size)
    for _, priced, closing in distributions(terms, lot, choices):
        sold += (priced - closing) @ stock
    # The Fourier transform leaves rounding errors of either sign.
    rounding = TIE * lot * len(terms.demand_rates)
    left = float(closing.sum(axis=0) @ stock)
    return np.where(sold > rounding, sold, 0.0), left if left > rounding else 0.0


def best_buy(terms: Terms, values: Floats) -> tuple[int, float]:
    """The smallest lot whose profit ties with the greatest."""
    lots = np.arange(values.size, dtype=np.float64)
    profits = values - terms.unit_cost * lots
    peak = int(profits.argmax())
    lot = int((profits >= profits[peak] - terms.ties(lots[peak])).argmax())
    return lot, float(profits[lot])
