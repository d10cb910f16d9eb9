"""Each item's demand from the log's end on, and how far it may be from the forecast.

    mean = level × exposure,  with exposure = Σ season × weekday / 7 over the days of trading
    variance / mean = dispersion × (1 + imprecision × exposure) + (drift² × t / 14 + σ²) × mean

The first term is the noise of demand, with the error that the same noise left in the level. In the
second, t is the days from the log's end to the middle of the period, in which the level may drift.
The relative variance of the season's index is σ². This formula is our own. Its drift is that of a
random walk if the period starts at the log's end. For a later period it is an approximation, and
is up to a third too low. See derivations/forecast.ipynb.
"""

from dataclasses import dataclass

import numpy as np

from ..._numerics.arrays import Floats, Mask
from ..groups import Ints, ratio
from . import ranges
from .seasons import Seasons

#: A judgement: `demand_rate` is the mean of so many coming weeks.
WEEKS_AHEAD = 4
#: The edges of the span of `demand_rate`
NEXT_WEEKS = np.array([0.0, 7 * WEEKS_AHEAD])
#: A turn of the season may come out stronger or weaker than before, by about this share. Tuned on
#: benchmarks/forecasts.py, with the real logs of docs/sales.md.
_TURN_ERROR = 0.2
#: In a 90% range, the season's variance counts three times. The fit of the season took noise out of
#: the past errors, and puts the same noise into the forecast, which makes two. The third is a
#: margin for real seasons, which now and then miss by far more than a normal law allows. Tuned on
#: benchmarks/forecasts.py, with the same logs.
_SEASON_FACTOR = 3


@dataclass(frozen=True)
class Outlook:
    #: The first day after the log, from 1970
    start: int
    #: Units in an average week of the year
    level: Floats
    #: The weights by which `correction` changed the levels
    gap_weights: Floats
    #: Whether the item sells in whole units
    whole: Mask
    seasons: Seasons
    #: Whether the log shows single days, and so the week's pattern
    by_day: bool
    #: From the weekday of `start`: the shop's indices, and each item's
    shop_weekdays: Floats
    weekdays: Floats
    #: The days of the year on which the shop is always closed, as `day_of_year` gives them
    holidays: Ints
    #: As in `smoothing.Levels`
    dispersion: Floats
    imprecision: Floats
    #: From `ranges.PastErrors`
    quantiles: Floats
    drift: float = ranges.DRIFT

    def exposure(self, edges: Floats) -> Floats:
        """Items by periods: the demand at a level of 1. `edges` are in days from `start`."""
        return self._exposure(self._weeks(edges))

    def _exposure(self, weeks: Floats) -> Floats:
        by_weekday = (self.weekdays[:, [d]] * (self.seasons.items @ weeks[d]) for d in range(7))
        return np.asarray(sum(by_weekday))

    def weekly_rates(self) -> Floats:
        """Three rows: the mean rate over the next four weeks, and the ends of its range."""
        mean, of_level, of_season = (table[:, 0] for table in self._moments(NEXT_WEEKS))
        error = ranges.standard_error(mean, self.dispersion + of_level, ranges.DRIFT**2)
        margins = error * self.quantiles[:, ranges.classes(mean, self.dispersion)]
        return np.array([mean, *ranges.ends(mean, margins, of_season)]) / WEEKS_AHEAD

    def demand(self, edges: Floats, dispersion: Floats | None = None) -> Floats:
        """Three tables of items by periods: the mean demand, and the ends of its range.

        `dispersion` is that of a period, where it is not a week's.
        """
        mean, of_level, of_season = self._moments(edges)
        noise = (self.dispersion if dispersion is None else dispersion)[:, None]
        relative_variance = ranges.DRIFT**2 * _fortnights(edges) + of_season
        ends = ranges.gamma_ends(mean, noise + of_level + relative_variance * mean)
        low, high = np.where(self.whole[:, None], np.round(ends), ends)
        return np.array([mean, np.minimum(low, mean), np.maximum(high, mean)])

    def order_dispersion(self, edges: Floats, noise: Floats) -> Floats:
        """Items by periods: variance over mean of the demand, with the forecast's own error.

        `noise` is each item's dispersion in such a period. An order depends on the middle of the
        distribution more than a 90% range does, so the ranges' margins of safety are left out.
        The drift is the log's own, and the season's variance counts once.
        """
        mean, of_level, of_season = self._moments(edges)
        relative_variance = self.drift**2 * _fortnights(edges) + of_season / _SEASON_FACTOR
        return np.asarray(noise[:, None] + of_level + relative_variance * mean)

    def _moments(self, edges: Floats) -> tuple[Floats, Floats, Floats]:
        """Three tables of items by periods: the mean, and two parts of the forecast's variance.

        The part that comes of the level's estimate is divided by the mean. The part that comes of
        the season is divided by the mean's square.
        """
        by_weekday = self._weeks(edges)
        exposure, weeks = self._exposure(by_weekday), by_weekday.sum(axis=0)
        season = ratio(self.seasons.items @ weeks, weeks.sum(axis=0), 1)
        turn = np.log(season / self.seasons.lately()[:, None])
        return (
            self.level[:, None] * exposure,
            (self.dispersion * self.imprecision)[:, None] * exposure,
            _SEASON_FACTOR * self.seasons.variance[:, None] + (_TURN_ERROR * turn) ** 2,
        )

    def _weeks(self, edges: Floats) -> Floats:
        """The weeks of trading in each period, by weekday, slot of the year and period."""
        days = np.arange(int(np.ceil(edges[-1])))
        trading = ~np.isin(day_of_year(self.start + days), self.holidays)
        cuts = np.union1d(days[days > edges[0]], edges)
        day, period = cuts[:-1].astype(int), np.searchsorted(edges, cuts[:-1], "right") - 1
        weeks = np.zeros((7, self.seasons.shop.size, edges.size - 1))
        place = day % 7, self.seasons.slots(day + 0.5), period
        np.add.at(weeks, place, np.diff(cuts) * trading[day] / 7)
        return weeks


def _fortnights(edges: Floats) -> Floats:
    """The time from the log's end to the middle of each period."""
    return np.asarray((edges[:-1] + edges[1:]) / 2 / 14)


def day_of_year(days: Ints) -> Ints:
    """Such as 1225 for Christmas Day."""
    dates = days.astype("datetime64[D]")
    months = dates.astype("datetime64[M]")
    return np.asarray(100 * (months.astype(int) % 12 + 1) + (dates - months).astype(int) + 1)
