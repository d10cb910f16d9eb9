"""The shop file's [[days]], for the items of a list."""

import numpy as np

from .._numerics.arrays import Floats
from .._sales.demand import outlook_behind
from .._shop.special_days import factors
from .items import Items
from .join import Join
from .selection import fitting


def demand_factors(items: Items, join: Join | None, today: int, periods: int) -> Floats:
    """Rows by periods from today: what the demand is multiplied by."""
    blocks, days = items.options.shop.days, join.days if join else items.days or 1
    edges = days * np.arange(periods + 1.0)
    usual = None
    if join and days > 1:
        # A closed Sunday takes nothing from a week in which the log sells nothing on Sundays.
        first = today - join.log._end - 1
        daily = outlook_behind(join.demand).exposure(first + np.arange(np.ceil(edges[-1]) + 1))
        usual = np.where(items.found["demand_rate"][:, None], daily[join.places], 1.0)
    return factors(blocks, np.array([fitting(items, b) for b in blocks]), today, edges, usual)
