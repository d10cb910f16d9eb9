"""The papers' triggers as rules for a season: one cut, at its best depth, setting and lot.

Every rule is priced by what cutting in period t with stock s adds to never cutting, its `gain`.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from math import nan

import numpy as np

from .._frozen import Frozen
from .._numerics.arrays import Floats
from .demand import after_demand, masses
from .programme import Terms, backward, best_buy, solve

NEVER, SET_TIME, RANDOM_TIME = "never cut", "cut at a set time", "cut at a random time"
STOCK_LEVEL, ONE_CUT, BEST = "cut when k are left", "best single cut", "best policy"
#: Trying every k with every lot takes time as the square of the lot.
MOST_LOTS_BY_STOCK = 30_000


@dataclass(frozen=True)
class Rule(Frozen):
    """A way to run a season, at its best."""

    name: str
    lot_size: int
    profit: float
    #: The price that it cuts to; None if it does best never to cut, or uses the whole ladder.
    sale_price: float | None = None
    #: The period of the cut, counted from 0; its chance in each period; or the stock k.
    setting: float | None = None


def compare(terms: Terms, optimal: Floats, lot: int | None) -> list[Rule]:
    """`optimal` holds the best policy's values by stock. A `lot` fixes the buy."""
    lots = np.arange(optimal.size)
    # Profit is value less `paid`, which rules out all lots but the one that is fixed.
    paid = terms.unit_cost * lots + (0 if lot is None else np.where(lots == lot, 0, np.inf))

    def rule(name: str, values: Floats, *setting: float | None) -> Rule:
        n = best_buy(terms, values)[0] if lot is None else lot
        return Rule(name, n, float(values[n] - terms.unit_cost * n), *setting)

    kept = _fixed_price(terms, 0, lots.size - 1)
    never = rule(NEVER, kept[0])
    # No rule beats the best policy, so lots beyond this cannot beat never cutting.
    most = int((optimal - paid >= never.profit - terms.ties(lots[-1])).nonzero()[0][-1])
    kept, paid = kept[:, : most + 1], paid[: most + 1]
    found = {name: rule(name, kept[0]) for name in (SET_TIME, RANDOM_TIME, STOCK_LEVEL, ONE_CUT)}
    if most > MOST_LOTS_BY_STOCK and lot is None:
        found[STOCK_LEVEL] = Rule(STOCK_LEVEL, 0, nan)
    earlier = np.append(0, np.cumsum(terms.demand_rates[:-1, 0]))
    gone = masses(earlier, terms.dispersion, most)
    for rung, price in enumerate(terms.prices.tolist()[1:], start=1):
        gain = _fixed_price(terms, rung, most) - kept
        by_time = kept[0] + after_demand(gone, gain)
        period = int((by_time - paid).max(axis=1).argmax())
        chance, by_chance = _best_chance(by_time - kept[0], kept[0] - paid)
        tried = [
            rule(SET_TIME, by_time[period], price, period),
            rule(RANDOM_TIME, kept[0] + by_chance, price, chance),
            rule(ONE_CUT, solve(terms.only([0, rung]), most).values, price),
        ]
        if not np.isnan(found[STOCK_LEVEL].profit):
            n, k, profit = max(
                _by_stock(terms, gain, gone, kept[0] - paid, lot), key=lambda entry: entry[2]
            )
            tried.append(Rule(STOCK_LEVEL, n, profit, price, k))
        for candidate in tried:
            if candidate.profit > found[candidate.name].profit + terms.ties(lots[-1]):
                found[candidate.name] = candidate
    return [never, *found.values(), rule(BEST, optimal)]


def _fixed_price(terms: Terms, rung: int, most: int) -> Floats:
    """Values by period and stock, if this one price is charged from then on."""
    values = np.empty((len(terms.demand_rates), most + 1))

    def record(period: int, charging: Floats) -> Floats:
        values[period] = charging[0]
        return charging

    backward(terms.only([rung]), most, record)
    return values


def _best_chance(gains: Floats, profits: Floats) -> tuple[float, Floats]:
    """The chance of a cut per period that does best, and its gain by lot.

    That gain is a polynomial in the chance. It is tried on a grid, and the best point is refined.
    """

    from scipy import optimize  # slow to load, and needed only here

    def gain(chance: float) -> Floats:
        return np.asarray(chance * (1 - chance) ** np.arange(len(gains)) @ gains)

    def loss(chance: float) -> float:
        return -float((profits + gain(chance)).max())

    grid = np.append(0, np.geomspace(0.01 / len(gains), 1, 200))
    best = int(np.argmin([loss(chance) for chance in grid]))
    around = grid[max(best - 1, 0)], grid[min(best + 1, grid.size - 1)]
    refined = optimize.minimize_scalar(loss, bounds=around, options={"xatol": 1e-9})
    chance = float(min(grid[best], refined.x, key=loss))
    return chance, gain(chance)


def _by_stock(
    terms: Terms, gain: Floats, gone: Floats, profits: Floats, lot: int | None
) -> Iterator[tuple[int, int, float]]:
    """Each k with its best lot and profit, for a cut in the first period that opens with <= k.

    Stock only falls, so the rule collects the gain of cutting now over cutting next period in
    every period whose stock, had the price been kept, would be at most k.
    """
    most = profits.size - 1
    urgency = gain.copy()
    urgency[:-1] -= after_demand(
        masses(terms.demand_rates[:, 0], terms.dispersion, most)[:-1], gain[1:]
    )
    profits = profits.copy()
    for k, weights in enumerate(np.ascontiguousarray(urgency.T)):
        # A lot below k is cut at once, as it is when k equals the lot.
        start, end = (k, min(most + 1, k + gone.shape[1])) if lot is None else (lot, lot + 1)
        if end - k <= gone.shape[1]:
            profits[start:end] += weights @ gone[:, start - k : end - k]
        n = start + int(profits[start:end].argmax())
        yield n, k, float(profits[n])
