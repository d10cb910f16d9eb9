"""Allowing for whatever else moved sales when a price changed, beyond what the calendar explains.

    exposure of a repriced item = the calendar's exposure × (the controls' weekly index) ** power

The controls are items whose price stood still. The power is fitted, and says how closely the
repriced items follow them. Any shift that remains is counted as an error, which is common to all
items repriced in the same week.

The method is our own. Its nearest relative is difference in differences, where the power is 1.
"""

from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array

from ..._numerics.arrays import Floats, Mask
from ..groups import Ints, ratio, runs
from .history import History
from .price_cells import WEEKS_USED, Cells, Expected, cells_of
from .shelf_prices import Spells

#: A judgement: the most controls, and the fewest days and weeks of sales that will do. Controls are
#: the items that sold on the most days.
_MOST_CONTROLS, _FEWEST_DAYS, _FEWEST_WEEKS = 100, 8, 3
#: A judgement: the penalties that are tried in smoothing the controls' index
_STIFFNESSES = np.array([0.01, 0.1, 1, 10, 100, 1_000])
#: A judgement: a floor for that index, which keeps its logarithm finite
_LOWEST_INDEX = 0.1
#: A judgement: the power's prior variance about 1, and its limit
_POWER_VARIANCE, _HIGHEST_POWER = 0.25, 1.5
#: A judgement: even in a steady shop, demand may shift by about this share for some other reason in
#: the week of a change of price.
LEAST_SHIFT = 0.1
#: A judgement: a shift is measured between this many weeks before and after.
_WINDOW = 8
#: A judgement: in measuring shifts, no price is credited with an elasticity outside these.
_PLAUSIBLE = 0, 2.5


def with_controls(cells: Cells, history: History, steady: Mask, expected: Expected) -> Cells:
    """Multiply the exposure by the controls' weekly index, to the power that fits within spells."""
    selling_days = np.diff(history.units.indptr) * steady
    rows = np.sort(np.argsort(-selling_days, kind="stable")[:_MOST_CONTROLS])
    rows = rows[selling_days[rows] >= _FEWEST_DAYS]
    if not (rows.size and cells.item.size):
        return cells
    sales = history.units[rows]
    first, last = (
        end.reduceat(sales.indices, sales.indptr[:-1]).astype(np.intp)
        for end in (np.minimum, np.maximum)
    )
    controls = cells_of(history, Spells(rows, first, last, np.ones(rows.size)), expected)
    sold, expected_sales = (
        _totals(controls.week, x, WEEKS_USED)
        for x in _relative(controls.item, controls.units, controls.exposure)
    )
    if np.count_nonzero(expected_sales) < _FEWEST_WEEKS:
        return cells
    weekly = np.log(
        np.maximum(_smoothed(ratio(sold, expected_sales), expected_sales), _LOWEST_INDEX)
    )
    middles = np.arange(WEEKS_USED) + np.mean(controls.time - controls.week)
    index = np.interp(cells.time, middles, weekly)

    # Poisson regression by Newton's method. Until shown otherwise, items move as the controls do.
    sold, expected_sales = _relative(cells.spell, cells.units, cells.exposure)
    # Each week has a chance shift of its own, so even huge sales give it a limited weight.
    credit = 1 / (1 + LEAST_SHIFT**2 * np.bincount(cells.week, expected_sales))[cells.week]
    sold, expected_sales, power = sold * credit, expected_sales * credit, 1.0
    for _ in range(4):
        fitted = expected_sales * np.exp(power * index)
        fitted *= _means(cells.spell, sold, fitted)
        x = index - _means(cells.spell, fitted * index, fitted)
        score = x @ (sold - fitted) + (1 - power) / _POWER_VARIANCE
        step = float(score / (fitted @ x**2 + 1 / _POWER_VARIANCE))
        power = min(max(power + step, 0), _HIGHEST_POWER)
    factor = np.exp(power * index)
    return replace(
        cells, exposure=cells.exposure * factor, end_exposure=cells.end_exposure * factor
    )


def shared_errors(cells: Cells, elasticity: Floats) -> csr_array:
    """Items by weeks: the error in an elasticity from a typical shift of demand in that week.

    Changes of log price z, with shifts u, give a slope that is out by sum(z u) / sum(z ** 2).
    """
    items, week = elasticity.size, cells.week
    change = np.diff(cells.log_price, prepend=0)
    change[runs(cells.item)[0]] = 0
    at = change.nonzero()[0]
    item, change = cells.item[at], change[at]
    shift = np.sqrt(LEAST_SHIFT**2 + _shift_variances(cells, elasticity))
    errors = shift[week[at]] * change / np.bincount(item, change**2, items)[item]
    return csr_array((errors, (item, week[at])), shape=(items, WEEKS_USED))


def _smoothed(y: Floats, weight: Floats) -> Floats:
    """Whittaker's smoother, as stiff as best predicts each week from the others."""
    differences = np.diff(np.eye(y.size), axis=0)
    penalty = differences.T @ differences * weight[weight > 0].mean()
    hats = np.linalg.inv(np.diag(weight) + _STIFFNESSES[:, None, None] * penalty) * weight
    fits = hats @ y
    left_out = (y - fits) / np.maximum(1 - np.diagonal(hats, axis1=1, axis2=2), 1e-9)
    return np.asarray(fits[np.argmin(left_out**2 @ weight)])


def _shift_variances(cells: Cells, elasticity: Floats) -> Floats:
    """For each week, the square of the shift that the repriced items shared, prices aside.

    No week counts as calmer than the average one, since a price may have been credited with its
    shift.
    """
    credited = np.clip(np.nan_to_num(elasticity), *_PLAUSIBLE)[cells.item]
    sold, expected_sales = _relative(
        cells.item, cells.units, cells.exposure * np.exp(-credited * cells.log_price)
    )
    heads, counts = runs(cells.item)
    place = np.repeat(np.arange(heads.size), counts) * WEEKS_USED + cells.week
    (sold_before, sold_after), (expected_before, expected_after) = (
        _windows(_totals(place, x, heads.size * WEEKS_USED).reshape(-1, WEEKS_USED))
        for x in (sold, expected_sales)
    )
    # An item's shift is nearly the logarithm of after over before, but finite where one is 0.
    before, after = ratio(sold_before, expected_before), ratio(sold_after, expected_after)
    weight = ratio(expected_before * expected_after, expected_before + expected_after)
    weighted = weight * ratio(2 * (after - before), after + before)
    # Products of different items' shifts keep what they share, and lose each one's own noise.
    products, pairs = (x.sum(axis=0) ** 2 - (x**2).sum(axis=0) for x in (weighted, weight))
    pairs[(weight > 0).sum(axis=0) < 2] = 0
    return np.maximum(ratio(products, pairs), max(float(ratio(products.sum(), pairs.sum())), 0))


def _windows(weekly: Floats) -> tuple[Floats, Floats]:
    """Totals of the weeks just before each week, and of those from it on."""
    lag = np.arange(WEEKS_USED) - np.arange(WEEKS_USED)[:, None]
    return weekly @ ((lag > 0) & (lag <= _WINDOW)), weekly @ ((lag <= 0) & (lag > -_WINDOW))


def _relative(group: Ints, units: Floats, exposure: Floats) -> tuple[Floats, Floats]:
    """Units, and those expected at the group's mean rate, both divided by the group's dispersion.

    An item that sells in large, rare orders is noisy, and so counts for less.
    """
    expected_sales = exposure * _means(group, units, exposure)
    # Neighbouring cells are compared, so that a season does not count as noise.
    gap = np.diff(units - expected_sales, prepend=0) * (np.diff(group, prepend=-1) == 0)
    dispersion = np.maximum(_means(group, gap**2, 2 * expected_sales), 1)
    return units / dispersion, expected_sales / dispersion


def _totals(group: Ints, values: Floats, groups: int) -> Floats:
    return np.bincount(group, values, groups).astype(float)


def _means(group: Ints, top: Floats, bottom: Floats) -> Floats:
    """For each cell, its group's total of `top` over its total of `bottom`."""
    return ratio(np.bincount(group, top), np.bincount(group, bottom))[group]
