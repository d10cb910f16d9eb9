"""What the shop file's [[days]] do to a forecast."""

from collections.abc import Sequence

import numpy as np

from .._numerics.arrays import Floats, Mask
from .file import Days


def factors(
    blocks: Sequence[Days], fitting: Mask, first: int, edges: Floats, usual: Floats | None = None
) -> Floats:
    """Items by periods: what the demand is multiplied by.

    `fitting` says, by block and item, whether the block holds for the item. `edges` bound the
    periods, in days from the day `first`. `usual` is each item's demand on each of those days.
    Without it, the days of a period count alike.
    """
    days = first + np.arange(int(np.ceil(edges[-1])))
    daily = np.ones((fitting.shape[1], days.size))
    for block, items in zip(blocks, fitting, strict=True):
        daily[np.ix_(items, block.when.holds(days))] *= block.demand
    weights = np.ones_like(daily) if usual is None else usual
    starts = np.minimum(np.round(edges[:-1]).astype(int), days.size - 1)
    changed, total = (np.add.reduceat(one, starts, axis=1) for one in (weights * daily, weights))
    return np.divide(changed, total, out=np.ones_like(total), where=total > 0)
