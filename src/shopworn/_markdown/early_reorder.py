"""The alternative to a cut: restock at the trigger, so that demand never fades.

The shop orders up to a level n, at the trigger or when it sells out. A cycle then sells
M(n) = n − R̄ units, and holds H(n) = n(n + 1)/2 − G units for one mean gap between customers each.
Its ordering and holding cost per unit time is (K·d + h·H)/M. derivations/priced_markdown.ipynb
shows that this cost has a single minimum.

The model is our own. Its nearest relative is the economic order quantity of Harris (1913).
"""

import numpy as np

from .._numerics.arrays import Floats, times
from .._numerics.search import first_reaching, triangular_root
from .priced_search import ByClock, Shop, Trigger

#: A judgement: with fewer customers than this before the trigger, M(n) is lost in rounding.
_LEAST_DEMAND = 1e-9


def best_level(trigger: Trigger, shop: Shop) -> list[Floats]:
    """The best order-up-to level, the mean order, and the profit per unit time.

    A level above LARGEST_WHOLE means that there is none. A level of 0, with NaN for the rest, means
    that the trigger comes with the delivery.
    """
    if isinstance(trigger, ByClock):
        possible = shop.trigger >= _LEAST_DEMAND
        shop = shop._replace(trigger=np.where(possible, shop.trigger, 1))
        level = _level_by_clock(trigger, shop)
        sold, held = _before_trigger(trigger, level, shop.trigger)
        level, sold = np.where(possible, level, 0), np.where(possible, sold, np.nan)
    else:
        sold = _economic_order_quantity(shop)
        level, held = shop.trigger + sold, sold * (shop.trigger + (sold + 1) / 2)
    cost = (shop.order_cost / shop.gap + shop.holding * held) / sold
    return [level, sold, (shop.price - shop.unit_cost) / shop.gap - cost]


def _before_trigger(trigger: Trigger, n: Floats, mean: Floats) -> tuple[Floats, Floats]:
    """M(n) and H(n)."""
    left, held_after = trigger.moments(n, mean)
    return n - left, n * (n + 1) / 2 - held_after


def _economic_order_quantity(shop: Shop) -> Floats:
    def threshold(n: Floats, holding: Floats) -> Floats:
        return holding * n * (n + 1) / 2

    target = shop.order_cost / shop.gap
    guess = triangular_root(target / shop.holding)
    return first_reaching(threshold, target, guess, 1, shop.holding)


def _level_by_clock(trigger: ByClock, shop: Shop) -> Floats:
    def threshold(n: Floats, holding: Floats, mean: Floats) -> Floats:
        """The value of K·d at which the levels n and n + 1 cost the same."""
        sold, held = _before_trigger(trigger, n, mean)
        sells = 1 - trigger.law.censored(n, mean).chance  # the chance that unit n + 1 sells
        return times(holding, np.where(sells > 0, (sold + sells) * sold / sells - held, np.inf))

    target = shop.order_cost / shop.gap
    guess = np.fmin(triangular_root(target / shop.holding), shop.trigger + 1)
    return first_reaching(threshold, target, guess, 1, shop.holding, shop.trigger)
