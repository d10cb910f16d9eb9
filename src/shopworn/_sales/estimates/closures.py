"""Finding the days on which the whole shop was closed, or which the log does not cover.

Negative binomial demand with mean μ and dispersion φ sells nothing with the chance

    P(0) = φ ** (−μ / (φ − 1))

A run of days without a sale is taken for a closure if that chance is too small to believe. This
test is our own. Its nearest relative is the one in `gaps`.
"""

import numpy as np

from ..._numerics.arrays import Floats, Mask
from ..groups import Ints, ratio, runs
from .history import History

#: A judgement: a run of empty days is a closure if chance would give one in fewer than this share
#: of logs.
_BY_CHANCE = 0.02
#: A judgement: the rate on either side of a run is that of this many weeks.
_NEARBY_WEEKS = 4
#: A judgement: at most this share of selling days is followed by a holiday. If empty days are
#: commoner, they are taken to be part of the demand.
_MOST_HOLIDAYS = 0.06


def closed_columns(history: History) -> Mask:
    """For each of the history's `columns`, whether the shop was closed.

    A run of days without any sale is a closure only if demand as lumpy as the shop's would hardly
    ever give it. A weekday on which the shop never sells is no closure: it belongs to the week's
    pattern.
    """
    columns = history.columns
    units = np.asarray(history.units.sum(axis=0), float)[columns]
    # An empty shelf explains a day without sales.
    explained = (np.asarray(history.empty.sum(axis=0))[columns] > 0) & (units == 0)
    seen = ((columns >= history.first.min()) & ~explained).nonzero()[0]
    closed = np.zeros(columns.size, bool)
    if seen.size > 2:
        cycle, nearby = (1, 7 / history.period_days) if history.totals else (7, 7)
        closed[seen] = _improbable(units[seen], seen % cycle, round(_NEARBY_WEEKS * nearby + 0.5))
    # If a log's only item has not sold since, demand may have stopped, so that is no closure.
    if history.first.size == 1 and units.any():
        closed[units.nonzero()[0][-1] :] = False
    return closed


def _improbable(units: Floats, weekday: Ints, nearby: int) -> Mask:
    usual = ratio(np.bincount(weekday, units), np.bincount(weekday))[weekday]
    starts, sizes = runs(units == 0)
    ends, empty = starts + sizes, units[starts] == 0
    sales, expected = (np.append(0, np.cumsum(values)) for values in (units, usual))
    sides = (np.maximum(starts - nearby, 0), starts), (ends, np.minimum(ends + nearby, units.size))
    paces = [ratio(sales[b] - sales[a], expected[b] - expected[a], np.nan) for a, b in sides]
    # The chance of no sale under the negative binomial law, at the pace of the slower side
    mean = np.nan_to_num(np.fmin(*paces)) * (expected[ends] - expected[starts])
    dispersion = _dispersion(units, weekday)
    log_chance = -mean * np.log(dispersion) / (dispersion - 1)

    # Demand that comes by the case or not at all has more empty days than that law allows.
    busy_days = np.add.reduceat(usual > usual.mean() / 2, starts, dtype=int)
    other_runs = np.count_nonzero(busy_days[empty]) - 1
    empty_share = min(int(other_runs) / max(int(np.count_nonzero(units)), 1), 1)
    if empty_share > _MOST_HOLIDAYS:
        log_chance = np.maximum(log_chance, busy_days * np.log(empty_share))

    # A closure starts abruptly. If sales were already low on both sides, it is the off season.
    selling_pace = ratio(sales[-1], usual[units > 0].sum())
    faded = (sizes > nearby) & (np.fmax(*paces) < selling_pace / 2)
    closure = empty & ~faded & (log_chance < np.log(_BY_CHANCE / units.size))
    return np.asarray(np.repeat(closure, sizes) & (usual > 0))


def _dispersion(units: Floats, weekday: Ints) -> float:
    """The shop's dispersion, from the differences between days one week apart."""
    order = np.argsort(weekday, kind="stable")
    pairs = np.diff(weekday[order]) == 0
    earlier, later = units[order][:-1][pairs], units[order][1:][pairs]
    return max(float(ratio(np.sum((later - earlier) ** 2), np.sum(later + earlier))), 1.001)
