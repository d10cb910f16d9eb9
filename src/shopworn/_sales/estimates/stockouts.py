"""Estimating demand where the shelf ran empty. Sales there are censored: a lower bound on demand.

    demand = E(D | D ≥ sold),  for negative binomial D with the item's local mean

That mean depends on the demand that was filled in, so the two steps are repeated. This is the
expectation-maximisation (EM) algorithm of Dempster, Laird and Rubin (1977).
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array
from scipy.special import betainc

from ..._numerics.arrays import Floats, Mask
from ..groups import Ints, ratio
from .history import History, by_week, in_blocks
from .smoothing import local_mean

#: A judgement: the rounds of the EM algorithm
_ROUNDS = 12
#: A judgement: the half-life of the local rate, in weeks
_HALF_LIFE = 6
#: A judgement: if a shelf always sells out, the likeliest demand is infinite. So none is taken to
#: be more than this many times the item's best sales.
_MOST_OVER_RECORD = 2


def tail_moments(sold: Floats, mean: Floats, dispersion: Floats) -> tuple[Floats, Floats]:
    """The mean and variance of negative binomial demand, given that it was at least `sold`."""
    excess = np.maximum(dispersion - 1, 1e-3)
    shape, chance = mean / excess, excess / (1 + excess)
    at_least, once, twice = (
        np.where(sold > k, betainc(np.maximum(sold - k, 1e-9), shape + k, chance), 1)
        for k in range(3)
    )
    first = np.maximum(mean * ratio(once, at_least), sold)
    second = mean * (mean + excess) * ratio(twice, at_least) + first
    return first, np.maximum(second - first**2, 0)


def with_lost_sales(history: History, exposure_of: Callable[[Ints], Floats]) -> History:
    """The history with each censored figure replaced by its expected demand (the EM algorithm)."""
    affected = np.unique(history.units.multiply(history.empty).nonzero()[0])
    units = history.units
    for rows in in_blocks(affected):
        sold = history.sold(rows)
        censored = history.ran_out(rows) & (sold > 0)
        row, cell = censored.nonzero()
        lost = _demand(history, sold, exposure_of(rows), censored) - sold[censored]
        units = units + csr_array((lost, (rows[row], history.columns[cell])), shape=units.shape)
    return replace(history, units=units)


def _demand(history: History, sold: Floats, exposure: Floats, censored: Mask) -> Floats:
    period: Ints = history.period_of(history.columns)
    demand, row = sold.copy(), censored.nonzero()[0]
    variance, exposure = np.zeros(row.size), exposure.copy()
    half_life, cells = _HALF_LIFE * 7 / history.period_days, (exposure > 0).sum(axis=1)
    most = _MOST_OVER_RECORD * sold.max(axis=1)[row]
    for _ in range(_ROUNDS):
        level = local_mean(history.by_period(demand), history.by_period(exposure), half_life)
        mean = level[:, period] * exposure
        if not history.totals:
            weekday = ratio(by_week(demand).sum(axis=1), by_week(mean).sum(axis=1), 1)
            factors = np.tile(weekday, history.days // 7)
            exposure, mean = exposure * factors, mean * factors
        pearson = ratio((demand - mean) ** 2, mean).sum(axis=1)
        pearson += np.bincount(row, variance / mean[censored], len(sold))
        filled, variance = tail_moments(sold[censored], mean[censored], (pearson / cells)[row])
        demand[censored], variance = np.minimum(filled, most), np.minimum(variance, most**2)
    return np.asarray(demand[censored])
