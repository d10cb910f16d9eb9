"""An item with a use-by date and a lead time, and the questions that can be asked of it.

It is a Markov decision process (Puterman, 1994), with lost sales and a fixed life.

    state    the units on the shelf by periods left, the open orders, and the period of the cycle
    action   the order, in whole packs, and the cut on the last-day units

Nahmias (1982) reviews such models, and Hendrix and others (2019) solve a close relative. The
last-day sticker's details are our own. See derivations/perishable.ipynb.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from .._frozen import Frozen, FrozenModel
from .._inputs.checks import check_flag, one_number, whole_from
from .._numerics.arrays import Numbers
from .._numerics.threads import one_thread
from . import bounds, evaluate, inputs, simple_rules, tuning
from . import exact as exactly
from .evaluate import Means
from .rule import Rule
from .terms import Ints, Terms, TooLargeError

BEST, LARGE = "best policy", "rule for large items"
#: From rows of stock and of open orders, and the period of the cycle, to an order for each row
OrderPolicy: TypeAlias = Callable[[Any, Any, int], ArrayLike]


@dataclass(frozen=True)
class PerishableOptimum(Frozen):
    """What a policy gives in the long run."""

    #: Mean profit per period.
    profit: float
    #: Mean units that expire per period.
    waste: float
    #: The share of the regular customers who find a unit.
    fill_rate: float
    #: From :meth:`Perishable.optimum`: whether it is proved that no policy earns more. From
    #: :meth:`Perishable.evaluate`: False if the figures had to be simulated.
    exact: bool


@dataclass(frozen=True)
class OrderRule(Frozen):
    """A way to order, at its best setting. The figures are as in :class:`PerishableOptimum`."""

    name: str
    profit: float
    waste: float
    fill_rate: float
    #: Those that it has of ``level``, ``reorder_point``, ``lot_size``, ``cycle_length`` and
    #: ``decay_rate``. Where they change with the day of the cycle, these are for a mean day.
    setting: dict[str, float]


@dataclass(frozen=True, kw_only=True)
class Perishable(FrozenModel):
    """One item that is reordered, waits for its deliveries, and is thrown away at its date.

    The aim is the greatest profit per period in the long run. A period, such as a day, goes so:

    1. The delivery that is due arrives.
    2. The shop sees its stock and its open orders. It orders, and may put a sticker on all its
       last-day units.
    3. Customers come. One who finds no unit is lost.
    4. Units that are now out of date are salvaged, and the others pay for holding.

    An item of up to 2,000,000 states is solved by dynamic programming, unless a sweep would take
    over 2e10 multiplications, or its life and lead time add up to over 32 periods. A larger one
    gets the *rule for large items*: the best of the standard families of policies, as found by
    simulation. Each method takes ``exact=True`` or ``exact=False`` to insist on one of the two.

    Dynamic programming tries orders up to a cap. Its result is called exact only if that cap is
    proved to be enough. ``exact=True`` takes longer over that proof. There is none for a sticker
    that turns customers, on goods that keep for three periods or more.

    :param price: per unit sold.
    :param unit_cost: per unit ordered.
    :param demand_rate: mean demand per period; or a list of them for a cycle, such as a week.
    :param shelf_life: the periods for which a delivery may be sold, the first included; None for
        goods that never expire.
    :param lead_time: the periods from an order to its delivery; at 0 it arrives at once.
    :param dispersion: the variance of a period's demand over its mean: 1 for Poisson demand, and
        more for negative binomial.
    :param fresh_share: the chance that a customer takes the freshest unit, and not the oldest.
    :param holding_cost: per unit that is left, and in date, at the end of a period.
    :param salvage_value: per unit that expires; negative for a cost of disposal.
    :param shortage_cost: per lost customer, beyond the missed sale.
    :param order_cost: for any order, whatever its size.
    :param pack_size: orders are multiples of this.
    :param order_days: the periods of the cycle, from 0, on which an order may be placed.
    :param markdowns: the shares that the last-day sticker may take off, such as ``[0.3, 0.5]``.
    :param elasticity: a cut of c brings bargain hunters, who buy only stickered units. They are
        Poisson, with mean ``demand_rate × ((1 − c)**−elasticity − 1)``.
    :param switching: a cut of c turns the share ``min(1, switching × c)`` of those who would take
        the freshest to the oldest.

    >>> yoghurt = Perishable(price=4, unit_cost=2.4, demand_rate=3, dispersion=1.5, shelf_life=3,
    ...                      lead_time=1, fresh_share=0.6, holding_cost=0.02, salvage_value=-0.1)
    >>> round(yoghurt.optimum().profit, 6)
    3.379904
    >>> yoghurt.best_order(stock=[1, 0, 3])
    3
    """

    price: float
    unit_cost: float = 0.0
    demand_rate: float | Sequence[float]
    shelf_life: int | None
    lead_time: int
    dispersion: float = 1.0
    fresh_share: float = 0.0
    holding_cost: float = 0.0
    salvage_value: float = 0.0
    shortage_cost: float = 0.0
    order_cost: float = 0.0
    pack_size: int = 1
    order_days: Sequence[int] | None = None
    markdowns: str | Sequence[float] = ()
    elasticity: float = 0.0
    switching: float = 0.0

    def __post_init__(self) -> None:
        terms = self._terms
        checked = {name: getattr(terms, name) for name in (*inputs.DOMAINS, "shelf_life")}
        checked["markdowns"] = terms.markdowns
        checked["demand_rate"] = terms.rates if np.ndim(self.demand_rate) else terms.rates[0]
        if self.order_days is not None:
            checked["order_days"] = tuple(np.flatnonzero(terms.may_order).tolist())
        for name, value in checked.items():
            object.__setattr__(self, name, value)

    def optimum(self, exact: bool | None = None) -> PerishableOptimum:
        """The long-run results of :meth:`best_order` and :meth:`best_cut`.

        Those of the rule are simulated where it reaches too many states to list. An item that
        cannot make money gets no orders. Raises :class:`NoOptimumError` if more is always better.
        """
        policy = self._policy(exact)
        if isinstance(policy, exactly.Solution):
            means = self._exact_means if policy is self._solution else self._proved_means
            return self._result(means, policy.proved)
        return self._result(
            self._rule_means, exact is not False and bounds.never_pays(policy.terms)
        )

    def best_order(
        self, stock: ArrayLike, on_order: ArrayLike = (), period: int = 0, exact: bool | None = None
    ) -> Numbers:
        """The whole units to order now. Ties go to the smaller order.

        :param stock: the units with 1, 2, … periods left, so that today's delivery is last. Goods
            that never expire have one entry. A table with a row for each of many states gives an
            array of orders.
        :param on_order: the units due in 1, 2, … periods; any that are left out are 0.
        :param period: the period of the cycle, from 0.
        """
        orders, _, many = self._decide(stock, on_order, period, exact)
        return orders if many else int(orders[0])

    def best_cut(
        self, stock: ArrayLike, on_order: ArrayLike = (), period: int = 0, exact: bool | None = None
    ) -> Numbers:
        """The share to take off the last-day units now, or 0. Called as :meth:`best_order`."""
        _, cuts, many = self._decide(stock, on_order, period, exact)
        return self._terms.cuts[cuts] if many else float(self._terms.cuts[cuts[0]])

    def evaluate(self, policy: OrderPolicy) -> PerishableOptimum:
        """The long-run results of your own orders, in a shop that starts empty and never cuts.

        ``policy(stock, on_order, period)`` is called like :meth:`best_order`, with a row for each
        of many states, and only on the days when an order may be placed. If its stock grows
        without end, there is no long run: the figures are then those of its early periods.

        >>> milk = Perishable(price=1, unit_cost=0.5, demand_rate=5, shelf_life=2, lead_time=1)
        >>> def up_to_12(stock, on_order, period):
        ...     return (12 - stock.sum(axis=1) - on_order.sum(axis=1)).clip(0)
        >>> round(milk.evaluate(up_to_12).profit, 2), round(milk.optimum().profit, 2)
        (2.18, 2.22)
        """
        with one_thread():
            return self._result(*evaluate.evaluate(self._terms, policy))

    def compare_rules(self) -> list[OrderRule]:
        """Simpler advice beside the best policy, each at the best setting that a search finds.

        In order: the best policy, if the item is small enough; the rule for large items; ordering
        up to a level; the cycle of each decay paper, with decay standing in for the date; and a
        decay paper's lot, ordered at a reorder point. Goods that never expire lack the last three.
        None of them uses the sticker. If a rule beats the best policy, and its profit did not have
        to be simulated, that is a fault, and raises :class:`RuntimeError`.
        """
        if self.markdowns:
            return replace(self, markdowns=()).compare_rules()
        found: list[tuple[str, dict[str, float], Means]] = []
        if isinstance(self._policy(None), exactly.Solution):
            found.append((BEST, {}, self._exact_means))
        with one_thread():
            found += [(LARGE, {}, self._rule_means), *simple_rules.compare(self._standard)]
        if found[0][0] == BEST:
            best = self._exact_means.profit
            slack = 10 * exactly.usual_tolerance(self._standard) + 1e-6 * abs(best)
            for name, _, means in found:
                if means.profit > best + slack and not means.simulated:
                    raise RuntimeError(
                        f"the policy found is not the best: it earns {best:.8g}, and "
                        f'"{name}" earns {means.profit:.8g}'
                    )
        return [
            OrderRule(name, means.profit + 0.0, means.waste, self._fill_rate(means), setting)
            for name, setting, means in found
        ]

    def _result(self, means: Means, exact: bool) -> PerishableOptimum:
        return PerishableOptimum(means.profit + 0.0, means.waste, self._fill_rate(means), exact)

    def _fill_rate(self, means: Means) -> float:
        demand = float(np.mean(self._terms.rates))
        return min(max(1 - means.lost / demand, 0.0), 1.0) if demand else 1.0

    def _decide(
        self, stock: ArrayLike, on_order: ArrayLike, period: int, exact: bool | None
    ) -> tuple[Ints, Ints, bool]:
        units, due, many = inputs.checked_states(self._terms, stock, on_order)
        day = (
            int(one_number("period", period, whole_from(0))) - self._start
        ) % self._standard.cycle
        policy = self._policy(exact)
        try:
            with one_thread():
                return *policy.decide(units, due, day), many
        except TooLargeError:
            if exact:
                raise
            # The item is small enough, but this stock is far above any that it would order.
            return *self._rule.decide(units, due, day), many

    def _policy(self, exact: bool | None) -> exactly.Solution | Rule:
        if exact is not None:
            check_flag("exact", exact)
        self._terms.check_bounded()
        if exact and not bounds.never_pays(self._standard):  # to order nothing is exact at any size
            return self._proved_solution
        return self._solution_or_rule if exact is None or exact else self._rule

    @cached_property
    def _terms(self) -> Terms:
        return inputs.checked_terms(vars(self), self.demand_rate, self.order_days)

    @cached_property
    def _start(self) -> int:
        return self._terms.in_shortest_cycle().standard_start()

    @cached_property
    def _standard(self) -> Terms:
        """What the solvers get, so that the way in which a cycle is written cannot matter."""
        return self._terms.in_shortest_cycle().from_period(self._start)

    @cached_property
    def _solution_or_rule(self) -> exactly.Solution | Rule:
        try:
            return self._solution
        except TooLargeError:
            return self._rule

    @cached_property
    def _solution(self) -> exactly.Solution:
        with one_thread():
            return exactly.solve(self._standard)

    @cached_property
    def _proved_solution(self) -> exactly.Solution:
        """Or the usual one, if a proof is past the limits."""
        usual, terms = self._solution, self._standard
        grid = exactly.proved_grid(terms)
        if usual.proved or not (bounds.one_unit_apart(terms) and grid.fits()):
            return usual
        with one_thread():
            return exactly.solve_from(grid, exactly.usual_tolerance(terms))

    @cached_property
    def _rule(self) -> Rule:
        return tuning.best_rule(self._standard, tuning.THOROUGH)

    @cached_property
    def _exact_means(self) -> Means:
        with one_thread():
            return evaluate.of_solution(self._solution)

    @cached_property
    def _proved_means(self) -> Means:
        with one_thread():
            return evaluate.of_solution(self._proved_solution)

    @cached_property
    def _rule_means(self) -> Means:
        if self._rule.never_orders:
            demand = float(np.mean(self._terms.rates))
            return Means(-self.shortage_cost * demand, 0.0, demand)
        with one_thread():
            return evaluate.of_rule(self._rule)

    def __getstate__(self) -> dict[str, Any]:
        return {field.name: getattr(self, field.name) for field in fields(self)}
