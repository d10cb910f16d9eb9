"""Sales logs of known truth."""

import numpy as np

from shopworn._sales.log import Lines, Log

#: A Monday, in days from 1970
MONDAY = 19_723


def log_of(orders, *, sizes=None, prices=None):
    """A log with `orders[item, day]` lines. Sizes and prices are functions of the lines."""
    item, day = orders.nonzero()
    item, day = (np.repeat(index, orders[item, day]) for index in (item, day))
    quantity = np.ones(day.size) if sizes is None else sizes(day).astype(float)
    price = np.full(day.size, np.nan) if prices is None else prices(day, quantity).astype(float)
    names = [f"{number:05}" for number in range(len(orders))]
    return Log(names, Lines(item, MONDAY + day, quantity, price), MONDAY + orders.shape[1] - 1)


def wandering(generator, shape, weekly_step):
    return np.exp(np.cumsum(generator.normal(0, weekly_step / np.sqrt(7), shape), axis=1))


def csv_of(header, rows):
    return "\n".join([header, *(",".join(map(str, row)) for row in rows)]) + "\n"
