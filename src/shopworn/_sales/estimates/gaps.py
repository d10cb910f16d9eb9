"""Runs of days without a sale, and whether chance can explain them.

This is the conditional test of two Poisson rates (Przyborowski and Wilenski, 1940). If orders come
at a steady rate, each is as likely to fall on one day as on another. So the chance that N orders
all miss the gap is

    P = (x₁ / (x₁ + x₀)) ** N

Here x₀ is the gap's exposure, and x₁ that of the days on one side of it, which had the N orders.
Orders are not seen, so N is the units over an order's size. See derivations/forecast.ipynb.
"""

from dataclasses import dataclass

import numpy as np

from ..._numerics.arrays import Floats
from ..groups import Ints, ratio


@dataclass(frozen=True)
class Gaps:
    """Each array has a value for each gap, in the order of rows and then of time."""

    row: Ints
    #: Its first column, and the column after its last
    start: Ints
    stop: Ints
    #: How many of its columns had any exposure
    length: Floats
    #: P, by the days before it and by the days after it; NaN where there are none
    chance_before: Floats
    chance_after: Floats
    #: The change of rate from one side to the other, in standard errors
    step: Floats


def gaps_in(units: Floats, exposure: Floats, shortest: int, nearby: int) -> Gaps:
    """The gaps of at least the `shortest` length. A side is the `nearby` columns."""
    size = units.shape[1]
    row, bound = np.pad(units > 0, ((0, 0), (1, 1)), constant_values=True).nonzero()
    wide = np.flatnonzero(np.diff(bound) > shortest)
    row, start, stop = row[wide], bound[wide], bound[wide + 1] - 1

    running = np.zeros((5, len(units), size + 1))
    tables = exposure > 0, exposure, units, units > 0, ratio(units**2, exposure)
    for table, total in zip(tables, running, strict=True):
        np.cumsum(table, axis=1, out=total[:, 1:])
    long = running[0, row, stop] - running[0, row, start] >= shortest
    row, start, stop = row[long], start[long], stop[long]
    edges = np.array([np.maximum(start - nearby, 0), start, stop, np.minimum(stop + nearby, size)])
    parts = np.diff(running[:, row, edges], axis=1)
    (length, gap_exposure), sides = parts[:2, 1], parts[:, ::2]

    dispersion, order_size = _lumpiness(*sides.sum(axis=1))
    time, sold = sides[1:3]
    # The sale next to the gap is no evidence, since it is what ends the gap.
    orders = np.maximum(ratio(sold, order_size) - 1, 0)
    before, after = np.where(time > 0, (time / (time + gap_exposure)) ** orders, np.nan)
    rates, common_rate = ratio(sold, time), ratio(sold.sum(axis=0), time.sum(axis=0))
    variance = dispersion * common_rate * ratio(1, time).sum(axis=0)
    return Gaps(row, start, stop, length, before, after, ratio(rates[1] - rates[0], variance**0.5))


def _lumpiness(
    days: Floats, exposure: Floats, units: Floats, selling_days: Floats, squares: Floats
) -> tuple[Floats, Floats]:
    """The dispersion φ, and the size of order at which Poisson orders leave as many days empty.

    For negative binomial demand that size is (φ − 1) / log φ. If more days were empty than that law
    allows, the observed share decides.
    """
    pearson = ratio(squares * exposure, units) - units
    # A lone day's sales may all have been one order.
    dispersion = np.maximum(np.where(days > 1, ratio(pearson, days - 1), units), 1.001)
    # A day of m Poisson orders is empty with the chance exp(−m).
    orders = days * np.log(ratio(days, days - selling_days, np.inf), where=days > 0, out=0 * days)
    return dispersion, np.maximum((dispersion - 1) / np.log(dispersion), ratio(units, orders))
