"""An item's level: simple exponential smoothing, combined over several half-lives.

    level = Σ ω**age × w × units / Σ ω**age × w × exposure,  with ω = 0.5 ** (1 / half-life)

Exposure is the weeks on sale, times the season's index. The weight w is 1, except in a busy season,
where it is 1 / index. A week of Christmas then counts for no more than an ordinary week. Each
half-life counts by how well it has forecast the item. Gardner (1985) reviews exponential smoothing.
The weight w and the mix of half-lives are our additions. See derivations/forecast.ipynb.
"""

from dataclasses import dataclass

import numpy as np

from ..._numerics.arrays import Floats
from ..groups import ratio

#: A judgement: the half-lives that are combined, in weeks
HALF_LIVES = np.array([1, 2, 4, 8, 16, np.inf])
#: A judgement: errors are forgotten too, with this half-life.
ERROR_HALF_LIFE = 26
#: A judgement: the scatter of days stands in for this many periods' errors.
_PRIOR_ERRORS = 2


@dataclass(frozen=True)
class Levels:
    """As seen at the end of each period (rows), for each item."""

    #: Units for each week of exposure
    level: Floats
    #: Variance over mean of a period's demand
    dispersion: Floats
    #: The level is as precise as a plain mean of 1 / `imprecision` weeks.
    imprecision: Floats


def local_mean(units: Floats, exposure: Floats, half_life: float) -> Floats:
    """Units over exposure along the last axis, smoothed both forwards and backwards."""
    periods = np.arange(units.shape[-1])
    weights = 0.5 ** (np.abs(periods[:, None] - periods) / half_life)
    return ratio(units @ weights, exposure @ weights)


def period_weights(season: Floats) -> Floats:
    """The weight w of periods with these seasonal indices."""
    return 1 / np.maximum(season, 1)


def smooth(
    units: Floats, exposure: Floats, scatter: Floats, weeks: float, weight: Floats | None = None
) -> Levels:
    """Walk through the periods, weighting each half-life by how well it has forecast the item.

    The tables are periods by items, and a period lasts so many `weeks`. `scatter` is the
    dispersion that the days have shown so far. `weight` is w, and is 1 if it is not given.
    """
    discount = 0.5 ** (weeks / HALF_LIVES[:, None])
    error_discount = 0.5 ** (weeks / ERROR_HALF_LIFE)
    # Discounted sums, for each half-life and item
    sum_units, sum_exposure, sum_variance, loss, levels = np.zeros(
        (5, len(discount), units.shape[1])
    )
    level, imprecision, error_count, sum_squares, sum_means = np.zeros((5, units.shape[1]))
    found = Levels(*np.zeros((3, *units.shape)))
    weight = np.ones(len(units)) if weight is None else weight
    for period, (y, x, w) in enumerate(zip(units, exposure, weight, strict=True)):
        # Score the forecasts that were made for this period.
        forecast = level * x
        counted = (forecast > 0) * w
        error_count = error_discount * error_count + counted
        loss = error_discount * loss + (y - levels * x) ** 2 * (counted / (y + forecast + 1))
        square = (y - forecast) ** 2 / (1 + x * imprecision)
        sum_squares = error_discount * sum_squares + counted * square
        sum_means = error_discount * sum_means + counted * (y + forecast) / 2

        sum_units = discount * sum_units + w * y
        sum_exposure = discount * sum_exposure + w * x
        sum_variance = discount**2 * sum_variance + w**2 * x
        levels = ratio(sum_units, sum_exposure)
        # The likelihood of each half-life, if its errors are normal with an unknown variance
        shares = ((loss.min(axis=0) + 1) / (loss + 1)) ** (error_count / 2)
        shares /= shares.sum(axis=0)
        level = (shares * levels).sum(axis=0)
        imprecision = (shares * ratio(sum_variance, sum_exposure**2)).sum(axis=0)

        dispersion = error_count * ratio(sum_squares, sum_means) + _PRIOR_ERRORS * scatter[period]
        found.level[period], found.imprecision[period] = level, imprecision
        found.dispersion[period] = np.maximum(dispersion / (error_count + _PRIOR_ERRORS), 1)
    return found
