"""Correcting each level by what the whole log's earlier forecast errors have shown.

`smoothing` chooses an item's half-life from that item's errors alone, which are few and noisy. The
log's other items show whether such choices tend to be too hasty or too slow. So

    corrected level = level + Σ weight[j] × gap[j]

The first four gaps lead from the level to the item's mean at each of four fixed half-lives. The
last leads towards the median item, which allows for regression to the mean. The weights are the
same for all items. They come from a ridge regression of earlier four-week errors on the gaps that
were seen at the time. This way of combining forecasts is called stacking (Breiman, 1996).

What all items have in common is taken out of the gaps first. A change in the whole shop is a single
event, however many items show it, and so is left to the smoothing. The form of the correction is
our own, and was chosen on the real logs of docs/sales.md.
"""

from dataclasses import dataclass

import numpy as np

from ..._numerics.arrays import Floats
from ..groups import ratio
from .ranges import DRIFT
from .smoothing import Levels

#: A judgement: the four fixed half-lives, in weeks
HALF_LIVES = (1, 4, 16, 52)
#: A judgement: the half-life of an error's weight in the regression, and the oldest error used, in
#: weeks
_ERROR_HALF_LIFE, _OLDEST_ERROR = 26, 78
#: A judgement: the ridge penalty, in standardised errors. It keeps a small log's weights near 0.
_PENALTY = 30
#: A judgement: a gap of this many standard errors of the level counts by half, and a wider one
#: hardly at all. An item that has clearly changed, or stopped selling, is therefore not pulled back
#: to its past.
_CLEAR_CHANGE = 2
#: A judgement: errors beyond this many standard deviations count for less, as in robust regression.
_OUTLIER = 3
#: A judgement: the weights are learnt from about this many items at most.
MOST_ITEMS = 1_000
#: A judgement: with fewer items, one item's change would move all the others, so no level is
#: corrected.
FEWEST_ITEMS = 20


@dataclass(frozen=True)
class Record:
    """Some items' sales and levels, as tables of periods by items."""

    units: Floats
    #: The weeks on sale, times the season's index
    exposure: Floats
    #: From `smoothing.period_weights`
    weight: Floats
    levels: Levels
    #: The length of a period
    weeks: float
    #: The level of the log's median item
    median_level: float

    def gaps(self, periods: slice, items: slice = slice(None)) -> Floats:
        """For each gap, a table of these periods by these items, as seen at the period's end.

        The levels and their standard errors come first, as two more such tables.
        """
        level = self.levels.level[periods, items]
        noise = self.levels.dispersion[periods, items] * self.levels.imprecision[periods, items]
        every = np.arange(len(self.units))
        age = (every[periods, None] - every) * self.weeks
        weight = self.weight[:, items]
        units, exposure = self.units[:, items] * weight, self.exposure[:, items] * weight
        discounts = ((age >= 0) * 0.5 ** (np.abs(age) / half_life) for half_life in HALF_LIVES)
        gaps = [ratio(discount @ units, discount @ exposure) - level for discount in discounts]
        # The pull is strongest where the level is least precise, and vanishes with the level.
        towards_median = ratio(self.median_level - level, self.median_level + level)
        gaps.append(ratio(noise * level, noise + level) * towards_median)
        return np.array([level, np.sqrt(noise * level + (DRIFT * level) ** 2), *gaps])

    def normal_equations(self, ahead: int, items: slice) -> Floats:
        """XᵀWX, with XᵀWy as a last column, for these items' forecasts of so many periods."""
        count = max(len(self.units) - ahead, 0)
        past = slice(max(count - round(_OLDEST_ERROR / self.weeks), 0), count)
        sold, exposure = (
            totals_ahead(table[:, items], ahead)[past] for table in (self.units, self.exposure)
        )
        levels = self.levels
        mean = levels.level[past, items] * exposure
        noise = levels.dispersion[past, items] * (1 + exposure * levels.imprecision[past, items])
        deviation = np.sqrt(noise * (mean + 0.5) + (DRIFT * mean) ** 2)
        error = _less_common(sold - mean, mean) / deviation
        age = np.arange(len(error))[::-1, None] * self.weeks
        # The forecasts overlap, so each period's sales are in `ahead` of the errors.
        weight = (mean > 1e-9) * 0.5 ** (age / _ERROR_HALF_LIFE) / ahead
        weight /= np.sqrt(1 + (error / _OUTLIER) ** 2)
        columns = np.array([*(_own(self.gaps(past, items)) * (exposure / deviation)), error])
        columns = columns.reshape(len(columns), -1)
        return np.asarray((columns[:-1] * weight.ravel()) @ columns.T)


def totals_ahead(table: Floats, ahead: int) -> Floats:
    """For each period (rows) that has so many after it, the total of those."""
    running = np.cumsum(table, axis=0)
    return np.asarray(np.maximum(running[ahead:] - running[:-ahead], 0))


def median_level(units: Floats, exposure: Floats) -> float:
    """From tables of items by periods. Items that sold nothing are left out."""
    rates = ratio(units.sum(axis=1), exposure.sum(axis=1))
    return float(np.median(rates[rates > 0])) if rates.any() else 0


def learnt_weights(equations: Floats) -> Floats:
    """Solve the sum of `Record.normal_equations`, with the ridge penalty."""
    penalised = equations[:, :-1] + _PENALTY * np.eye(len(equations))
    return np.asarray(np.linalg.solve(penalised, equations[:, -1]), float)


def corrected(gaps: Floats, weights: Floats) -> Floats:
    """The levels, from one period of `Record.gaps`. None falls below a third of what it was."""
    level = gaps[0]
    # Sales that have never varied leave no doubt about their level.
    varied = np.abs(gaps[2 : 2 + len(HALF_LIVES)]).max(axis=0) > 1e-9 * level
    return np.asarray(np.maximum(level + varied * (weights @ _own(gaps)), level / 3))


def _own(gaps: Floats) -> Floats:
    """The part of each of `Record.gaps` that is the item's own, and that noise could explain."""
    level, standard_error = gaps[:2]
    own = _less_common(gaps[2:], level)
    square = ratio(own, _CLEAR_CHANGE * standard_error) ** 2
    return np.asarray((standard_error > 0) * own / (1 + square**2))


def _less_common(changes: Floats, level: Floats) -> Floats:
    """Take out the change of the total, shared in proportion to the levels. Items come last."""
    total_change, total = (table.sum(axis=-1, keepdims=True) for table in (changes, level))
    return changes - level * ratio(total_change, total)
