"""Backward induction over a season. derivations/season.ipynb derives the recursion and the bounds.

A value is the money still to come, by price on the ladder and by stock; the buy is already paid.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .._inputs.checks import NoOptimumError
from .._numerics.arrays import Floats
from .demand import after_demand, at_most, convolve, masses, reach

Rungs: TypeAlias = NDArray[np.integer]
#: For a period, the rung to charge by current rung and stock
Choices: TypeAlias = Callable[[int], Rungs]

#: Values that agree to this fraction of the money at stake are a tie.
TIE = 1e-13
MOST_STOCK = 1_000_000
#: Of stock × prices, which sets the memory, and of that × periods, which sets the time
MOST_STATES, MOST_STEPS = 10_000_000, 500_000_000
# Chances are prepared for this many cells at once.
_BATCH = 65_536


class Terms(NamedTuple):
    prices: Floats
    demand_rates: Floats
    unit_cost: float
    holding_cost: float
    salvage_value: float
    dispersion: float

    @property
    def unsold(self) -> float:
        """What a unit that is never sold brings, net of holding."""
        return self.salvage_value - self.holding_cost * len(self.demand_rates)

    def only(self, rungs: list[int]) -> "Terms":
        return self._replace(prices=self.prices[rungs], demand_rates=self.demand_rates[:, rungs])

    def ties(self, stock: Floats) -> Floats:
        stake = self.prices[0] + abs(self.salvage_value) + self.salvage_value - self.unsold
        return np.asarray(TIE * stake * stock)

    def most_stock(self) -> int:
        states = MOST_STATES // self.prices.size
        return min(MOST_STOCK, states, MOST_STEPS // self.demand_rates.size)


class Solution(NamedTuple):
    #: The season's value by opening stock
    values: Floats
    #: The best rung by period, current rung and stock
    rungs: Rungs


def check_size(terms: Terms, stock: float, subject: str) -> None:
    if stock > terms.most_stock():
        periods, prices = terms.demand_rates.shape
        raise ValueError(
            f"{subject} {stock:,.0f} units, but the limit is {terms.most_stock():,} for a season "
            f"of this size (periods: {periods:,}, prices: {prices:,}); count in packs, or use "
            "fewer periods or prices"
        )


def chances_by_period(rates: Floats, dispersion: float, most: int) -> Iterator[Floats]:
    batch = max(_BATCH // (rates.shape[1] * (most + 1)), 1)
    for start in range(0, len(rates), batch):
        yield from masses(rates[start : start + batch], dispersion, most)


def backward(
    terms: Terms, most: int, decide: Callable[[int, Floats], Floats] = lambda _, charging: charging
) -> Floats:
    """Values at the opening. `decide` turns a period's values of charging each price into its own.

    A period takes the price for all of its stock, less the price for what is then left.
    """
    stock = np.arange(most + 1.0)
    takings = terms.prices[:, None] * stock
    carried = takings + terms.holding_cost * stock
    values = terms.salvage_value * stock
    periods = reversed(range(len(terms.demand_rates)))
    for period, chances in zip(
        periods, chances_by_period(terms.demand_rates[::-1], terms.dispersion, most), strict=True
    ):
        values = decide(period, takings + after_demand(chances, values - carried))
    return values


def solve(terms: Terms, most: int) -> Solution:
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


def forward(terms: Terms, lot: int, choices: Choices) -> tuple[Floats, float]:
    """The mean units sold at each price and left over, from the law of stock and price."""
    ladder = terms.prices.size
    # Counted by units gone, so that a period's demand is a convolution. The last entry is no stock.
    stock = np.arange(lot, -1, -1)
    law, sold = np.zeros((ladder, lot + 1)), np.zeros(ladder)
    law[0, 0] = 1
    for period, chances in enumerate(chances_by_period(terms.demand_rates, terms.dispersion, lot)):
        cells = choices(period)[:, ::-1].astype(np.intp) * (lot + 1) + np.arange(lot + 1)
        pooled = np.bincount(cells.ravel(), law.ravel(), law.size)
        priced = np.asarray(pooled.reshape(law.shape), np.float64)
        law = convolve(chances, priced)
        sold += (priced - law) @ stock
    # The transform leaves rounding dust of either sign.
    dust = TIE * lot * len(terms.demand_rates)
    left = float(law.sum(axis=0) @ stock)
    return np.where(sold > dust, sold, 0.0), left if left > dust else 0.0


def best_buy(terms: Terms, values: Floats) -> tuple[int, float]:
    """The smallest lot whose profit ties with the greatest."""
    lots = np.arange(values.size, dtype=np.float64)
    profits = values - terms.unit_cost * lots
    peak = int(profits.argmax())
    lot = int((profits >= profits[peak] - terms.ties(lots[peak])).argmax())
    return lot, float(profits[lot])


def largest_buy(terms: Terms) -> int:
    """A lot beyond which no buy can be best. Raises if buying has no end, or passes the limit."""
    periods = len(terms.demand_rates)
    net = terms.prices - terms.holding_cost * np.arange(periods)[:, None]
    gain = net[terms.demand_rates > 0].max(initial=-np.inf) - terms.unit_cost
    loss = terms.unit_cost - terms.unsold
    rounding = float(terms.ties(np.array(1.0)))
    if loss < -rounding or (loss <= rounding and gain > rounding):
        raise NoOptimumError(
            f"no finite best buy: salvage_value ({terms.salvage_value:g}) repays unit_cost and a "
            f"whole season's holding ({terms.unit_cost + terms.holding_cost * periods:g}), so "
            "that one more unit can never lose money"
        )
    if gain <= rounding:
        return 0
    # Beyond this, even selling to the mean demand exactly would make a loss.
    worth = np.linspace(terms.unsold, terms.unit_cost, 17)[:-1]
    fluid = min(
        (terms.demand_rates * np.maximum(net - value, 0)).max(axis=1).sum()
        / (terms.unit_cost - value)
        for value in worth
    )
    # Beyond this, one more unit loses even if it could meet the most demand at the best price.
    busiest, ratio = terms.demand_rates.max(axis=1).sum(), gain / (gain + loss)
    low, high = 0.0, float(reach(busiest, terms.dispersion))
    while high - low > max(1, high / 100):
        middle = (low + high) // 2
        covered = at_most(middle, busiest, terms.dispersion) >= ratio
        low, high = (low, middle) if covered else (middle, high)
    bound = np.ceil(min(fluid, high))
    check_size(terms, bound, "the search for the best buy would reach")
    return int(bound)
