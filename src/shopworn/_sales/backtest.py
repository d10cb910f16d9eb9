"""How the ranges would have fared, had they been made at earlier dates."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.stats import poisson

from .._numerics.arrays import Floats, Mask
from .forecast import LEVEL, WEEKS_AHEAD, weekly_rates
from .log import Log, as_of, history_of

_DAYS_AHEAD = 7 * WEEKS_AHEAD
_MOST_ORIGINS = 26


@dataclass(frozen=True, eq=False, repr=False)
class Backtest:
    """What :func:`backtest` finds. Each array has a value for each trial; rates are per week."""

    #: The last day that the forecast saw
    origin: NDArray[np.datetime64]
    item: NDArray[np.str_]
    demand_rate: Floats
    demand_low: Floats
    demand_high: Floats
    #: The mean rate of sales in the four weeks that followed
    outcome: Floats

    def __repr__(self) -> str:
        return f"<Backtest of {self.outcome.size:,} trials>"

    @property
    def held(self) -> Mask:
        """Whether the outcome lay in the range."""
        return (self.demand_low <= self.outcome) & (self.outcome <= self.demand_high)

    @property
    def poisson_held(self) -> Mask:
        """Whether it lay in the 90% range of Poisson demand at the same rate."""
        low, high = poisson.interval(LEVEL, np.maximum(WEEKS_AHEAD * self.demand_rate, 1e-9))
        return np.asarray(
            (low <= WEEKS_AHEAD * self.outcome) & (WEEKS_AHEAD * self.outcome <= high)
        )


def backtest(log: Log) -> Backtest:
    """Fit the log as it stood every four weeks, and hold each range against what sold next.

    A trial is one item at one date, from four weeks into the log, for up to two years. Every item
    that had sold by then takes part. The fit sees nothing later, not even a refund.
    """
    lines, sold = log._lines, log._lines.sold()
    places = {name: place for place, name in enumerate(log.items)}
    origins = range(log._end - _DAYS_AHEAD, log._start + _DAYS_AHEAD - 2, -_DAYS_AHEAD)
    trials = [np.empty((6, 0))]
    for origin in origins[:_MOST_ORIGINS][::-1]:
        earlier = as_of(log, origin)
        history = history_of(earlier, earlier._lines.sold())
        item = np.array([places[name] for name in earlier.items])
        next_weeks = (lines.day > origin) & (lines.day <= origin + _DAYS_AHEAD)
        outcome = np.bincount(lines.item, sold * next_weeks)[item] / WEEKS_AHEAD
        trial = np.array([np.full(item.size, origin), item, *weekly_rates(history), outcome])
        trials.append(trial[:, history.first < history.days])
    day, item, *figures = np.concatenate(trials, axis=1)
    names = np.array(log.items, object)[item.astype(int)]
    return Backtest(day.astype(int).astype("datetime64[D]"), names, *figures)
