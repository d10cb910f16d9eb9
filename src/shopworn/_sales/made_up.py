"""A made-up shop, whose true demand is known."""

from typing import Any, NamedTuple

import numpy as np

from .._numerics.sampling import seeded

_START, _DAYS = np.datetime64("2024-01-01"), 364
#: From Monday. The shop is shut on Sundays.
_WEEKDAYS = np.array([1, 1, 1, 1, 1.25, 1.75, 0])


class _Item(NamedTuple):
    orders_a_week: float
    price: float
    #: The mean size of an order; sizes are geometric.
    size: float = 1
    #: The standard deviation of the weekly change in the rate's logarithm
    drift: float = 0
    #: Above 0, every eighth fortnight has a quarter off.
    elasticity: float = 0
    #: Orders of this many get a fifth off.
    bulk: float = np.inf
    first_day: int = 0


_ITEMS = {
    "Batteries": _Item(20, 4.5),
    "Candles": _Item(14, 3, size=3, drift=0.08),
    "Coffee beans": _Item(30, 12, size=1.3, drift=0.03, elasticity=2),
    "Gift wrap": _Item(9, 2.5, size=2, drift=0.15),
    "Honey": _Item(6, 7, size=1.2, drift=0.05),
    "Mugs": _Item(8, 9, size=1.8, drift=0.08),
    "Napkins": _Item(12, 2, size=6, drift=0.05, bulk=10),
    "Notebooks": _Item(10, 5, size=1.5, drift=0.1),
    "Olive oil": _Item(15, 11, size=1.2, drift=0.03, elasticity=1.2),
    "Soap": _Item(4, 3.5, size=2, drift=0.05),
    "Teapots": _Item(0.1, 35),
    "Umbrellas": _Item(10, 15, first_day=350),
}


def made_up(seed: int = 0) -> dict[str, Any]:
    """A year of a made-up shop's sales, as columns for :func:`read` or :func:`shopworn.fit`.

    Batteries have Poisson demand of 20 a week. Coffee beans and olive oil go on offer, with
    elasticities of 2 and 1.2. Napkins have a bulk discount, teapots are rare and umbrellas new.
    Most items sell several at a time, at a rate that drifts.
    """
    generator = seeded(seed)
    days = np.arange(_DAYS)
    parts = []
    for name, item in _ITEMS.items():
        cut = np.where((days // 14 % 8 == 3) & (item.elasticity > 0), 0.75, 1)
        wander = np.cumsum(generator.normal(0, item.drift / np.sqrt(7), _DAYS))
        rate = item.orders_a_week / 7 * _WEEKDAYS[days % 7] * np.exp(wander) * cut**-item.elasticity
        day = np.repeat(days, generator.poisson(rate * (days >= item.first_day)))
        quantity = generator.geometric(1 / item.size, day.size)
        price = item.price * cut[day] * np.where(quantity >= item.bulk, 0.8, 1)
        parts.append((_START + day, np.full(day.size, name), quantity, price.round(2)))
    columns = [np.concatenate(column) for column in zip(*parts, strict=True)]
    order = np.argsort(columns[0], kind="stable")
    names = "date", "item", "quantity", "price"
    return {name: column[order] for name, column in zip(names, columns, strict=True)}
