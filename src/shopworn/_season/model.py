"""A season's description, and the questions that can be asked of it.

This is markdown pricing with periodic reviews, of the family of Bitran and Mondschein (1997).
Demand may fall when the stock gets thin, as in Smith and Achabal (1998). `programme` solves it.
"""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, Self, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from .._frozen import Frozen, FrozenModel
from .._inputs.checks import (
    ANY_NUMBER,
    NON_NEGATIVE,
    Domain,
    check_flag,
    check_shapes,
    one_number,
    whole_from,
)
from .._numerics.arrays import Floats, Numbers, unwrap
from . import bounds, ladder, programme, rules
from .programme import Choices, Rungs, Solution, Terms

#: Called with an array of stocks, the period and an array of current prices; returns prices
Policy: TypeAlias = Callable[[Any, int, Any], ArrayLike]

DOMAINS = {
    "unit_cost": NON_NEGATIVE,
    "holding_cost": NON_NEGATIVE,
    "salvage_value": ANY_NUMBER,
    "dispersion": Domain("1 or more, as it is the variance of demand over its mean", lowest=1),
}
THIN_DOMAINS = {"thin_stock": whole_from(0), "thin_demand": NON_NEGATIVE}


@dataclass(frozen=True)
class SeasonOptimum(Frozen):
    """The best buy."""

    #: Units to buy; 0 if no buy makes money.
    lot_size: int
    #: Expected profit over the season.
    profit: float


@dataclass(frozen=True)
class SeasonSales(Frozen):
    """How many units of a lot are expected to sell at each price, and to be left over."""

    #: Units sold at each price of the ladder.
    sold: Floats
    #: Units left after the last period.
    left_over: float


@dataclass(frozen=True)
class Cut(Frozen):
    """One line of the best policy: in this period, at this price and with this stock, cut."""

    period: int
    current_price: float
    least_stock: int
    most_stock: int
    #: The price to cut to.
    price: float


@dataclass(frozen=True, kw_only=True)
class Season(FrozenModel):
    """One item, bought once and sold over a fixed number of periods, at prices that can only fall.

    The prices allowed form a ladder. At the start of each period, the first included, the shop
    counts its stock. It then keeps its price, or cuts to any lower one. Demand that finds no stock
    is lost. The best policy is found exactly, by dynamic programming. Where two choices earn the
    same, the higher price and the smaller lot are taken.

    :param prices: the ladder, from the full price down.
    :param demand_rates: mean demand, with a row for each period and a column for each price.
    :param unit_cost: per unit bought.
    :param holding_cost: per unit left at the end of each period.
    :param salvage_value: per unit left after the last period; negative for a cost of disposal.
    :param dispersion: the variance of a period's demand over its mean: 1 for Poisson demand, and
        more for negative binomial.
    :param thin_stock: stock is thin in a period that opens with this many units or fewer.
    :param thin_demand: what mean demand is multiplied by in such a period. It is below 1 if a
        sparse display loses customers, and above 1 if scarcity draws them.

    >>> prices = np.array([100, 80, 70, 50])
    >>> demand = np.outer(np.exp(-0.1 * np.arange(12)), 10 * (prices / 100) ** -2.0)
    >>> coats = Season(prices=prices, demand_rates=demand, unit_cost=50, holding_cost=0.3,
    ...                salvage_value=10)
    >>> coats.optimum().lot_size, round(coats.profit(120), 2)
    (79, 3041.13)
    >>> coats.best_price(stock=70, period=4, current_price=100)
    80.0
    """

    prices: Numbers
    demand_rates: Numbers
    unit_cost: float
    holding_cost: float = 0.0
    salvage_value: float = 0.0
    dispersion: float = 1.0
    # Older pickles lack these two fields, and take the defaults from the class.
    thin_stock: int = 0
    thin_demand: float = 1.0

    def __post_init__(self) -> None:
        for name, domain in (DOMAINS | THIN_DOMAINS).items():
            value = one_number(name, getattr(self, name), domain)
            object.__setattr__(self, name, int(value) if domain.whole else value)
        for name in "prices", "demand_rates":
            values = NON_NEGATIVE.check(name, getattr(self, name))
            values.flags.writeable = False
            object.__setattr__(self, name, values)
        ladder.check_table(self.prices, self.demand_rates)

    @classmethod
    def from_elasticity(
        cls,
        *,
        price: float,
        markdowns: str | ArrayLike,
        demand_rate: float,
        elasticity: float,
        periods: int,
        unit_cost: float,
        fade: float | str = 0.0,
        holding_cost: float = 0.0,
        salvage_value: float = 0.0,
        dispersion: float = 1.0,
        current_price: float | None = None,
        thin_stock: int = 0,
        thin_demand: float = 1.0,
    ) -> Self:
        """A season in which demand at a cut of c in period t, counted from 0, has the mean
        ``demand_rate × (1 − c)**−elasticity × (1 − fade)**t``.

        :param price: the full price.
        :param markdowns: shares off the full price, as ``"20%, 30%, 50%"`` or ``[0.2, 0.3, 0.5]``.
        :param demand_rate: mean demand in the first period, at the full price.
        :param elasticity: the price elasticity of demand. Halving the price multiplies demand by
            ``2**elasticity``. A cut of 1% raises it by about ``elasticity`` percent.
        :param fade: the share of demand lost from one period to the next.
        :param current_price: for a season under way, the price now charged. The ladder then starts
            there, and goes on with the markdowns that are over 1% lower.

        The other parameters are those of :class:`Season`.

        >>> Season.from_elasticity(price=100, markdowns="20%, 50%", demand_rate=10, elasticity=2,
        ...                        fade="10%", periods=2, unit_cost=50).demand_rates
        array([[10.    , 15.625 , 40.    ],
               [ 9.    , 14.0625, 36.    ]])
        """
        prices, demand_rates = ladder.describe(
            price, markdowns, demand_rate, elasticity, fade, periods, current_price
        )
        return cls(
            prices=prices,
            demand_rates=demand_rates,
            unit_cost=unit_cost,
            holding_cost=holding_cost,
            salvage_value=salvage_value,
            dispersion=dispersion,
            thin_stock=thin_stock,
            thin_demand=thin_demand,
        )

    @property
    def periods(self) -> int:
        """The number of periods."""
        return len(self.demand_rates)

    def profit(
        self, lot_size: ArrayLike, cut: bool = True, *, policy: Policy | None = None
    ) -> Numbers:
        """Expected profit of buying ``lot_size`` units, under the best policy.

        With ``cut=False`` the full price is kept throughout. A ``policy`` is a pricing rule of
        your own, called as ``policy(stock, period, current_price)`` like :meth:`best_price`. It is
        given arrays of stocks and current prices, and returns prices that are on the ladder.
        """
        lots = self._stock("lot_size", lot_size)
        values = self._values(int(lots.max(initial=0)), cut, policy)
        return unwrap(values[lots] - self.unit_cost * lots)

    def optimum(self, cut: bool = True) -> SeasonOptimum:
        """The buy of greatest :meth:`profit`.

        Raises :class:`NoOptimumError` if the salvage value makes buying unbounded.
        """
        terms = self._terms
        most = bounds.largest_buy(terms if cut else terms.only([0]))
        return SeasonOptimum(*programme.best_buy(terms, self._values(most, cut, None)))

    def best_price(
        self, stock: ArrayLike, period: ArrayLike, current_price: ArrayLike | None = None
    ) -> Numbers:
        """The price to charge in ``period``, counted from 0. The current price defaults to full."""
        last = self.periods - 1
        within = Domain(f"a whole number from 0 to {last}, as periods count from 0", 0, last, True)
        periods, stocks = within.check("period", period), self._stock("stock", stock)
        now = 0 if current_price is None else self._rungs("current_price", current_price)
        check_shapes(stock=stock, period=period, current_price=current_price)
        rungs = self._solution(int(stocks.max(initial=0))).rungs
        return unwrap(self.prices[rungs[periods.astype(np.intp), now, stocks]])

    def cuts(self, lot_size: int) -> list[Cut]:
        """The best policy for stocks up to ``lot_size``. Where no line applies, keep the price."""
        lot, prices = self._one_lot(lot_size), self.prices.tolist()
        found = []
        for period, by_rung in enumerate(self._solution(lot).rungs[..., : lot + 1]):
            for now, chosen in enumerate(by_rung):
                edges = [0, *(np.diff(chosen).nonzero()[0] + 1).tolist(), lot + 1]
                found += [
                    Cut(period, prices[now], start, end - 1, prices[chosen[start]])
                    for start, end in pairwise(edges)
                    if chosen[start] != now
                ]
        return found

    def sales(self, lot_size: int, *, policy: Policy | None = None) -> SeasonSales:
        """Expected units sold at each price, and left over, under the best policy or another."""
        lot = self._one_lot(lot_size)
        return SeasonSales(*programme.forward(self._terms, lot, self._choices(lot, policy)))

    def compare_rules(self, lot_size: int | None = None) -> list[rules.Rule]:
        """The papers' rules beside the best policy, each with its best lot unless one is given.

        In order: never cut; cut at a set time; cut at a random time, with the same chance in each
        period; cut when k or fewer are left; the best single cut, by stock and time; and the best
        policy. Each rule cuts at most once, to the price and with the setting that suit it best.

        A rule's profit is NaN if its search would take too long. That is so for the stock rule
        beyond 30,000 lots. With the thin-stock effect it is also so for the stock rule when
        thin_stock × lots × periods × prices passes 200 million, and for the two rules by time when
        lots × periods² × prices passes 400 million.
        """
        lot = None if lot_size is None else self._one_lot(lot_size)
        most = bounds.largest_buy(self._terms) if lot is None else lot
        return rules.compare(self._terms, self._values(most, True, None), lot)

    @property
    def _terms(self) -> Terms:
        return Terms(*(getattr(self, name) for name in Terms._fields))

    def _solution(self, most: int) -> Solution:
        """The best policy up to this stock. It is kept, as it serves every smaller stock too."""
        kept: Solution | None = vars(self).get("_kept")
        if kept is None or kept.values.size <= most:
            # Growing by half keeps a loop over rising stocks from solving at every step.
            grown = 0 if kept is None else min(kept.values.size * 3 // 2, self._terms.most_stock())
            kept = vars(self)["_kept"] = programme.solve(self._terms, max(most, grown))
        return kept

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_kept"}

    def _values(self, most: int, cut: bool, policy: Policy | None) -> Floats:
        check_flag("cut", cut)
        if not cut and policy is not None:
            raise ValueError("give cut=False or a policy, not both")
        if not cut:
            return np.asarray(programme.backward(self._terms.only([0]), most)[0])
        if policy is None:
            return self._solution(most).values[: most + 1]
        return programme.follow(self._terms, most, self._choices(most, policy))

    def _choices(self, most: int, policy: Policy | None) -> Choices:
        if policy is None:
            return self._solution(most).rungs[..., : most + 1].__getitem__
        now, stock = np.indices((self.prices.size, most + 1))
        return lambda period: self._ask(policy, stock, period, now)

    def _ask(self, policy: Policy, stock: Rungs, period: int, now: Rungs) -> Rungs:
        """The rungs that a policy picks. A price above the current one keeps the current one."""
        chosen = self._rungs("the policy's price", policy(stock.copy(), period, self.prices[now]))
        if chosen.shape not in ((), stock.shape):
            raise ValueError(f"the policy gave shape {chosen.shape} for a stock of {stock.shape}")
        return np.maximum(chosen, now)

    def _rungs(self, name: str, price: ArrayLike) -> Rungs:
        return ladder.rungs_of(self.prices, name, price)

    def _stock(self, name: str, value: ArrayLike) -> Rungs:
        units = whole_from(0).check(name, value)
        programme.check_size(self._terms, units.max(initial=0), name)
        return units.astype(np.intp)

    def _one_lot(self, lot_size: int) -> int:
        return int(self._stock("lot_size", one_number("lot_size", lot_size, whole_from(0))))
