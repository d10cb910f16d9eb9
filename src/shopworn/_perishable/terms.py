"""An item's checked parameters, in the form that the solvers use."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .._inputs.checks import NoOptimumError
from .._numerics.arrays import Floats

Ints: TypeAlias = NDArray[np.int64]

WEEK = 7
_MONEY = ("price", "unit_cost", "holding_cost", "salvage_value", "shortage_cost", "order_cost")


class TooLargeError(ValueError):
    """An exact answer is past the limits."""


@dataclass(frozen=True)
class Terms:
    """As in `Perishable`. `rates` and `may_order` have an entry for each period of the cycle."""

    price: float
    unit_cost: float
    rates: tuple[float, ...]
    may_order: tuple[bool, ...]
    dispersion: float
    shelf_life: int | None
    lead_time: int
    fresh_share: float
    holding_cost: float
    salvage_value: float
    shortage_cost: float
    order_cost: float
    pack_size: int
    markdowns: tuple[float, ...]
    elasticity: float
    switching: float
    min_order: int = 0
    #: For a long life that `levels.without_dates` has turned into a cost of holding stock
    long_life: int | None = None

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:
        """Kept, since the simulations look up tables by the terms in every period."""
        return hash((self.price, self.unit_cost, self.rates, self.dispersion, self.lead_time))

    @cached_property
    def cycle(self) -> int:
        return len(self.rates)

    @cached_property
    def batches(self) -> int:
        """The entries of a stock: one for each period of life, or one in all without expiry."""
        return self.shelf_life or 1

    @property
    def margin(self) -> float:
        """What a sale gains over a lost customer."""
        return self.price + self.shortage_cost - self.unit_cost

    @property
    def least_order(self) -> int:
        return self.pack_size * max(-(-self.min_order // self.pack_size), 1)

    @property
    def least_cover(self) -> float:
        """The periods that the smallest order lasts, at the mean rate of demand."""
        return self.least_order / max(float(np.mean(self.rates)), 1e-9)

    @property
    def money_scale(self) -> float:
        """About the most money that changes hands in a period, as a yardstick for rounding."""
        per_unit = self.price + self.shortage_cost + self.unit_cost + self.holding_cost
        return (per_unit + abs(self.salvage_value)) * max(*self.rates, 1) + self.order_cost

    @cached_property
    def cuts(self) -> Floats:
        """The shares that the sticker may take off, starting with none."""
        return np.array([0.0, *self.markdowns])

    @cached_property
    def fresh_shares(self) -> Floats:
        """Under each cut. With one batch on the shelf, the freshest unit is also the oldest."""
        share = self.fresh_share * (self.batches > 1)
        return np.asarray(share * (1 - np.minimum(1, self.switching * self.cuts)))

    @cached_property
    def hunter_shares(self) -> Floats:
        """Under each cut: the bargain hunters that come for each regular customer."""
        return np.asarray((1 - self.cuts) ** -self.elasticity - 1)

    def rate(self, period: int) -> float:
        return self.rates[period % self.cycle]

    def demand_over(self, first: Ints | int, periods: Ints | int) -> Floats:
        """The mean demand in so many periods, from `first` on."""
        totals = self._running_totals
        (laps_before, start), (laps, end) = (
            np.divmod(period, self.cycle) for period in (first, first + periods)
        )
        return np.asarray((laps - laps_before) * totals[-1] + totals[end] - totals[start])

    @cached_property
    def _running_totals(self) -> Floats:
        return np.cumsum([0.0, *self.rates])

    @cached_property
    def intervals(self) -> Ints:
        """From each period of the cycle, the periods until the next chance to order."""
        days, periods = np.flatnonzero(self.may_order), np.arange(self.cycle)
        following = np.append(days, days[0] + self.cycle)
        return following[np.searchsorted(days, periods, "right")] - periods

    def in_shortest_cycle(self) -> "Terms":
        """Seven equal days are one day."""
        days = list(zip(self.rates, self.may_order, strict=True))
        lengths = (length for length in range(1, self.cycle + 1) if self.cycle % length == 0)
        length = next(n for n in lengths if days == days[:n] * (self.cycle // n))
        return replace(self, rates=self.rates[:length], may_order=self.may_order[:length])

    def from_period(self, first: int) -> "Terms":
        """The same item, with its cycle numbered from this period."""
        return replace(
            self,
            rates=self.rates[first:] + self.rates[:first],
            may_order=self.may_order[first:] + self.may_order[:first],
        )

    def standard_start(self) -> int:
        """The same day of the cycle, however the cycle is numbered: its busiest order day."""
        days = list(zip(self.may_order, self.rates, strict=True))
        return max(range(self.cycle), key=lambda first: days[first:] + days[:first])

    def in_standard_money(self) -> "Terms":
        """The same item in any currency, to the last digit, so that a search takes one path."""
        unit = self.price + self.shortage_cost + self.unit_cost or 1
        amounts: dict[str, Any] = {
            name: float(f"{getattr(self, name) / unit:.10g}") for name in _MONEY
        }
        return replace(self, **amounts)

    def orders_up_to(self, cap: int) -> Ints:
        """The orders that are allowed, from none to `cap`."""
        return np.append(0, np.arange(self.least_order, cap + 1, self.pack_size))

    def whole_orders(self, units: Ints | Floats) -> Ints:
        """The least orders that are allowed and hold so many units."""
        packs = np.ceil(np.maximum(units, self.least_order) / self.pack_size).astype(np.int64)
        return np.where(units > 0, packs * self.pack_size, 0)

    def nearest_orders(self, units: Floats) -> Ints:
        packs = np.rint(units / self.pack_size).astype(np.int64) * self.pack_size
        return np.where(units > self.least_order / 2, np.maximum(packs, self.least_order), 0)

    def cost_of(self, orders: Ints | Floats) -> Floats:
        return np.asarray(self.unit_cost * orders + self.order_cost * (orders > 0))

    @property
    def unsold_loss(self) -> float:
        """What is lost on a unit that is bought, kept for its whole life, and thrown away."""
        return self.unit_cost + self.holding_cost * (self.batches - 1) - self.salvage_value

    @property
    def cannot_pay(self) -> bool:
        """Whether no unit can earn its cost, by being sold or by being salvaged."""
        salvage_pays = self.shelf_life is not None and self.unsold_loss < 0
        return not salvage_pays and (self.margin <= 0 or not any(self.rates))

    def check_bounded(self) -> None:
        """Refuse an item of which more is always better."""
        if self.cannot_pay:
            return
        if self.shelf_life is None and self.holding_cost == 0 and not self.long_life:
            raise NoOptimumError(
                "goods that never expire need a holding_cost above 0: if stock costs nothing to "
                "keep, a larger order is always better",
                name="holding_cost",
            )
        if self.shelf_life is not None and self.unsold_loss <= 0:
            raise NoOptimumError(
                f"a unit that expires loses nothing, since salvage_value ({self.salvage_value:g}) "
                "covers its unit_cost and its holding_cost, so a larger order is always better",
                name="salvage_value",
            )
