"""Upper bounds on the best buy, which tell the search where it may stop.

Profit can have several peaks in the buy, so every lot up to a bound is tried. The bounds are our
own, and are proved in derivations/season.ipynb. Their relatives are the newsvendor's critical ratio
(Arrow, Harris and Marschak, 1951), and the bound from certain demand of Gallego and van
Ryzin (1994). Each function takes one season or a batch of them.
"""

import numpy as np

from .._inputs.checks import NoOptimumError
from .._numerics.arrays import Floats, Numbers
from .._numerics.laws import at_most, reach
from .programme import Terms, check_size


def largest_buy(terms: Terms) -> int:
    """The bound for one season. Raises if there is none, or if it is too large to search."""
    bound = float(buy_bound(terms))
    if bound < np.inf:
        check_size(terms, bound)
        return int(bound)
    cost = terms.unit_cost + terms.holding_cost * terms.periods
    cause = (
        f"salvage_value ({terms.salvage_value:g}) repays unit_cost and a whole season's holding "
        f"cost ({cost:g} together)"
    )
    if terms.has_thin_effect and terms.unsold <= terms.unit_cost + terms.ties(1.0):
        # A small lot may then be best, for the sake of the demand that thin stock brings.
        raise NoOptimumError(
            f"the search for the best buy has no end: {cause}, so an unsold unit costs nothing"
        )
    raise NoOptimumError(
        f"no finite best buy: {cause}, so an unsold unit never loses money", name="salvage_value"
    )


def buy_bound(terms: Terms) -> Floats:
    """A lot that the best buy cannot exceed. It is infinite if an unsold unit loses nothing."""
    best_sale = np.where(terms.demand_rates > 0, _net_prices(terms), -np.inf).max(axis=(-2, -1))
    margin, overage = best_sale - terms.unit_cost, terms.unit_cost - terms.unsold
    rounding = terms.ties(1.0)
    endless = (overage < -rounding) | ((overage <= rounding) & (margin > rounding))
    worthwhile = ~endless & (margin > rounding)
    newsvendor = _newsvendor_bound(terms, np.where(worthwhile, margin, 0), overage)
    return np.where(endless, np.inf, np.ceil(np.minimum(linear_bound(terms), newsvendor)))


def _newsvendor_bound(terms: Terms, margin: Floats, overage: Numbers) -> Floats:
    """Beyond this lot, one more unit is too unlikely to matter to repay its `overage` cost.

    `margin` is the most that a sale can earn. Where it is 0, so is the bound.
    """
    # The most that one more unit can add, in a season in which it makes a difference
    at_stake = margin + overage
    # With thin stock, it may also change what becomes of the last `thin_stock` units.
    buffer = np.where(terms.has_thin_effect & (margin > 0), np.float64(terms.thin_stock), 0)
    worst_sale = np.maximum(terms.unsold - _net_prices(terms)[..., -1, -1], 0)
    at_stake = at_stake + buffer * (at_stake + worst_sale)
    with np.errstate(all="ignore"):
        critical_ratio = 1 - overage / at_stake
    # Bisect for that quantile of the greatest demand that any prices could bring.
    busiest = terms.demand_rates.max(axis=-1).sum(axis=-1)
    low, high = np.zeros_like(busiest), np.where(margin > 0, reach(busiest, terms.dispersion), 0)
    while (wide := high - low > np.maximum(1, high / 100)).any():
        middle = (low + high) // 2
        covered = at_most(middle, busiest, terms.dispersion) >= critical_ratio
        low, high = np.where(wide & ~covered, middle, low), np.where(wide & covered, middle, high)
    return np.asarray(high + buffer + (buffer > 0))


def linear_bound(terms: Terms, profit: Numbers = 0.0) -> Floats:
    """Beyond this lot, no policy earns as much as `profit`, even if demand were certain.

    Give each unit a shadow price w, from `unsold` up to its cost C. A lot of n then earns at most
    S(w) − (C − w)·n, where S(w) is the most that mean demand would pay above w.
    """
    net, overage = _net_prices(terms), terms.unit_cost - terms.unsold
    most_lift = np.where(terms.has_thin_effect, np.maximum(terms.thin_demand, 1), 1)
    bound = np.full(np.shape(overage), np.inf)
    for step in range(16):
        shadow_price = np.asarray(terms.unsold + step * (overage / 16))
        surplus = terms.demand_rates * np.maximum(net - shadow_price[..., None, None], 0)
        spare = most_lift * surplus.max(axis=-1).sum(axis=-1) - profit
        slope = terms.unit_cost - shadow_price
        with np.errstate(all="ignore"):
            bound = np.where(slope > 0, np.minimum(bound, spare / slope), bound)
    return np.maximum(bound, 0)


def assured_profit(terms: Terms) -> Floats:
    """For a batch, an expected profit that some buy at one fixed price is sure to reach.

    By Scarf's bound, E max(n − D, 0) <= (n − mean + √(variance + (n − mean)²)) / 2. That needs a
    demand that does not depend on the stock, so a season with the thin-stock effect gets 0.
    """
    means = terms.demand_rates.cumsum(axis=1)
    variances = np.reshape(terms.dispersion, (-1, 1, 1)) * means
    margin = terms.prices - np.reshape(terms.unit_cost, (-1, 1))
    forgone = np.maximum(terms.prices - np.reshape(terms.salvage_value, (-1, 1)), 0)
    assured = np.zeros(len(means))
    for share in 0.6, 0.8, 0.9, 1.0:
        lots = np.floor(share * means[:, -1])
        excess = lots[:, None] - means
        left = (excess + np.sqrt(variances + excess**2)) / 2
        held = np.reshape(terms.holding_cost, (-1, 1)) * left.sum(axis=1)
        assured = np.maximum(assured, (margin * lots - forgone * left[:, -1] - held).max(axis=1))
    return np.where(terms.has_thin_effect, 0, assured)


def _net_prices(terms: Terms) -> Floats:
    """By period and price, what a sale brings, less the cost of holding the unit until then."""
    held = np.multiply.outer(terms.holding_cost, np.arange(terms.periods))
    return np.asarray(terms.prices[..., None, :] - held[..., None])
