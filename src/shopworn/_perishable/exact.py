"""The best policy, by dynamic programming over every state up to a cap on the order.

A solution is `proved` if its caps are at least those of `bounds`. Where those would take too long,
the caps are estimated, and raised until no order reaches them. That is evidence, and not proof.

Hendrix and others (2019) also apply value iteration to perishables. The caps are our own.

Relative value iteration, for the best profit per period in the long run.

    V ← 𝓑V − 𝓑V(first state),  with  min(𝓑V − V) ≤ best profit of a cycle ≤ max(𝓑V − V)

𝓑 is a sweep of `backup` through one cycle, and V holds the states' values. Puterman (1994) gives
the method and its bounds. The steps are damped, and accelerated after Anderson (1965).
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import prod

import numpy as np

from .._numerics.arrays import Floats
from . import bounds, levels
from .backup import Backup, DatedBackup, UndatedBackup, demand_law
from .levels import economic_cover
from .terms import Ints, Terms, TooLargeError

#: A judgement: an exact answer's limits on the states of a whole cycle, and on the multiplications
#: of a sweep
MOST_STATES, MOST_WORK = 2_000_000, 2e10
#: Derived: some of NumPy takes no more axes. This limits shelf life and lead time together.
MOST_AXES = 32

#: A judgement: up to this much work, the proved cap is used. It is often twice the largest order.
_LITTLE_WORK = 2e9
#: A judgement: a cap that turns out to bind may grow past the limits by this factor.
_GRACE = 4

#: A judgement: the weight of the new values. Below 1, so that a policy that alternates still
#: converges.
_DAMPING = 0.8
#: A judgement: an extrapolation uses this many earlier sweeps.
_REMEMBERED = 6
#: A judgement: an extrapolation goes at most this many plain steps.
_LONGEST_LEAP = 200
#: A judgement: after this many sweeps, the item counts as too large.
_MOST_SWEEPS = 50_000


@dataclass(frozen=True)
class Grid:
    """The states that are solved."""

    terms: Terms
    #: The largest order, for each period of the cycle
    caps: tuple[int, ...]
    #: Without expiry, the largest stock
    most_stock: int = 0
    #: For a look ahead from one state: the period that it is in, and the units that it is known
    #: to receive in each period, from its oldest batch on
    start: int = 0
    known: tuple[int, ...] = ()
    #: And a cap for its first order, if not the usual one
    first_cap: int | None = None

    def orders(self, period: int) -> Ints:
        return self.terms.orders_up_to(self._cap(period))

    def _cap(self, period: int) -> int:
        if self.known and period < self.start:
            return 0
        if self.first_cap is not None and period == self.start:
            return self.first_cap
        return self.caps[period % self.terms.cycle]

    def axes(self, period: int) -> list[Ints]:
        return [np.asarray(axis, np.int64) for axis in self._axes(period)]

    def _axes(self, period: int) -> list[Sequence[int]]:
        terms = self.terms
        if terms.shelf_life is None:
            first = period + bool(terms.lead_time)
            due = map(self._delivery, range(first, period + terms.lead_time + 1))
            return [range(self.most_stock + 1), *due]
        arrivals = range(period - terms.shelf_life + 1, period + terms.lead_time + 1)
        # A batch that has been on sale may have any number of its units left.
        opened = period if not self.known or period > self.start else arrivals[0]
        return [
            range(self._delivery(day)[-1] + 1) if day < opened else self._delivery(day)
            for day in arrivals
        ]

    def _delivery(self, day: int) -> Sequence[int]:
        """The units that may arrive on a day."""
        terms, place = self.terms, day - self.start + self.terms.batches - 1
        certain = self.known[place] if 0 <= place < len(self.known) else 0
        if terms.shelf_life is None and day == self.start:
            certain = 0  # it is on the stock's axis
        top = certain + self._cap(day - terms.lead_time)
        if terms.least_order == terms.pack_size:
            return range(certain, top + 1, terms.pack_size)
        return [certain, *range(certain + terms.least_order, top + 1, terms.pack_size)]

    def backup(self, period: int) -> Backup:
        kind = DatedBackup if self.terms.shelf_life else UndatedBackup
        return kind(self.terms, period, self.axes(period), self.orders(period))

    def size(self, periods: range | None = None) -> tuple[float, float]:
        """The states and the multiplications in these periods, by default a whole cycle."""
        terms, states, work = self.terms, 0.0, 0.0
        if terms.batches + terms.lead_time > MOST_AXES:
            return np.inf, np.inf
        for period in periods or range(terms.cycle):
            axes = self._axes(period)
            cells = prod(float(len(axis)) for axis in axes)
            states += prod(float(len(axis)) for axis in axes[:-1])
            if terms.shelf_life is None:
                stock = self.most_stock + 1.0
                work += cells * (60 + stock * bool(terms.lead_time)) + 500 * stock**2
            else:
                work += self._dated_work(period, axes, cells)
            if states > 1e30:
                break
        if periods is None and terms.shelf_life is None:
            # The sweeps that are needed grow with the periods that one order lasts.
            work *= max(economic_cover(terms) / 3, 1)
        return states, work

    def _dated_work(self, period: int, axes: list[Sequence[int]], cells: float) -> float:
        terms, rate = self.terms, self.terms.rate(period)
        last_day, rest = axes[0][-1] + 1.0, sum(axis[-1] for axis in axes[1 : terms.batches]) + 1.0
        demand = rate + 8 * (rate * terms.dispersion) ** 0.5 + 12 * terms.dispersion
        mixed = np.ptp(terms.fresh_shares) > 0 or 0 < terms.fresh_shares[0] < 1
        outcomes = min(demand, rest * 0.6) ** (1 + mixed) / (1 + mixed) + 1
        # Fetching a number costs about as much as 20 multiplications, and a table's entry 100.
        tables = terms.cuts.size * (last_day * (rest + 3 * outcomes) + mixed * demand**2)
        tables += prod(float(len(axis)) for axis in axes[1 : terms.batches]) * outcomes / 10
        return float(cells * outcomes * (terms.cuts.size + 20 / len(axes[0])) + 100 * tables)

    def fits(self, most_work: float = MOST_WORK) -> bool:
        states, work = self.size()
        return states <= MOST_STATES and work <= most_work

    def check_size(self, factor: float = 1) -> None:
        states, work = self.size()
        if self.terms.batches + self.terms.lead_time > MOST_AXES:
            raise too_large(
                "a state for every age of stock and every open order, and the limit is "
                f"{MOST_AXES} periods of shelf_life and lead_time together"
            )
        if states > factor * MOST_STATES:
            raise too_large(f"{states:.3g} states, and the limit is {MOST_STATES:,}")
        if work > factor * MOST_WORK:
            raise too_large(f"{work:.2g} multiplications a sweep, and the limit is {MOST_WORK:g}")


def too_large(need: str) -> TooLargeError:
    return TooLargeError(
        f"an exact answer would need {need}; leave out exact=True to use the rule for large items"
    )


@dataclass(frozen=True)
class Solution:
    grid: Grid
    profit: float
    #: For each period of the cycle, and each of its states
    values: list[Floats]
    orders: list[Ints]
    cuts: list[Ints]
    #: The work that a state off the grid may take, beyond a few sweeps
    allowance: float = 5e9
    #: Whether the caps are proved to be enough, so that no policy earns more
    proved: bool = False

    @property
    def states(self) -> int:
        return sum(orders.size for orders in self.orders)

    def decide(self, stock: Ints, on_order: Ints, period: int) -> tuple[Ints, Ints]:
        """The order, and the place of the cut, for each row of states."""
        terms, axes = self.grid.terms, self.grid.axes(period)[:-1]
        units = np.hstack([stock, on_order])
        on_grid = ~units[:, len(axes) :].any(axis=1)
        places = []
        for axis, column in zip(axes, units.T, strict=False):
            places.append(np.minimum(np.searchsorted(axis, column), axis.size - 1))
            on_grid &= axis[places[-1]] == column
        order, cut = (
            np.array(np.broadcast_to(table[period % terms.cycle][tuple(places)], len(units)))
            for table in (self.orders, self.cuts)
        )
        for row in np.flatnonzero(~on_grid):
            order[row], cut[row] = self.look_ahead(units[row], period)
        return order, cut

    def look_ahead(self, units: Ints, period: int, cap: int | None = None) -> tuple[int, int]:
        """The best choice in a state off the grid, from the periods until it is back on it."""
        terms = self.grid.terms
        if terms.shelf_life:
            # A batch that all the customers of its life cannot exhaust may as well be smaller.
            customers = max(terms.rates) * terms.shelf_life * (1 + terms.hunter_shares[-1])
            units = np.minimum(units, demand_law(customers, terms.dispersion, units.max()).size)
        known = np.trim_zeros(units[terms.batches :], "b")
        grid = replace(
            self.grid,
            start=period,
            known=(*units[: terms.batches].tolist(), *known.tolist()),
            first_cap=cap,
        )
        periods = range(period, period + max(terms.lead_time, known.size) + terms.batches)
        if (
            cap is None
            and grid.size(periods)[1] > self.allowance + 4 * len(periods) * self.grid.size()[1]
        ):
            raise too_large("too many states, for a stock so far above the usual")
        later = self.values[periods.stop % terms.cycle]
        for day in reversed(periods[1:]):
            later = grid.backup(day).values(later)
        order, cut = grid.backup(period).choices(later)
        place = 0 if terms.shelf_life else min(units[0], grid.most_stock)
        return int(np.ravel(order)[place]), int(np.ravel(cut)[place])


def proved_grid(terms: Terms) -> Grid:
    """The states under the caps of `bounds`."""
    if bounds.never_pays(terms):
        return Grid(terms, (0,) * terms.cycle, 2 * (terms.shelf_life is None))
    if terms.shelf_life:
        return Grid(terms, bounds.dated_caps(terms))
    return Grid(terms, *bounds.undated_caps(terms))


def first_grid(terms: Terms, most_work: float | None = None) -> Grid:
    """The proved grid, if it takes at most so much work. Otherwise one with estimated caps."""
    proved = proved_grid(terms)
    if proved.fits(_LITTLE_WORK if most_work is None else most_work) or not any(proved.caps):
        return proved
    cover = np.maximum(terms.intervals, int(np.ceil(1.2 * levels.economic_cover(terms))))
    level = levels.myopic_levels(terms, cover)
    caps = np.minimum(terms.whole_orders(1.05 * level + 0.5 + terms.pack_size), proved.caps)
    waiting = terms.demand_over(np.arange(terms.cycle), terms.lead_time).max()
    most = caps.max() + terms.pack_size + waiting + 3 * np.sqrt(terms.dispersion * waiting) + 2
    return Grid(terms, tuple(caps.tolist()), min(int(most), proved.most_stock))


def solve(terms: Terms, cap: int | None = None, *, tolerance: float | None = None) -> Solution:
    """From `first_grid`. A `cap` fixes the largest order instead, for goods that expire."""
    if tolerance is None:
        tolerance = usual_tolerance(terms)
    if cap is not None:
        return _solve_on(
            Grid(terms, tuple(cap * allowed for allowed in terms.may_order)), tolerance
        )
    grid = first_grid(terms)
    grid.check_size()
    return solve_from(grid, tolerance)


def usual_tolerance(terms: Terms) -> float:
    return max(min(1e-7, 1e-8 * terms.money_scale), 1e-12 * terms.money_scale)


def solve_from(grid: Grid, tolerance: float) -> Solution:
    """Raise the caps until they are proved to be enough, or at least until none is reached."""
    terms, needed = grid.terms, proved_grid(grid.terms)
    while True:
        solution = _solve_on(grid, tolerance)
        if bounds.never_pays(terms):
            return replace(solution, proved=True)
        widen = _wider_dated if terms.shelf_life else _wider_undated
        wider = widen(solution, needed)
        if wider == grid:
            wide = np.greater_equal(
                (*grid.caps, grid.most_stock), (*needed.caps, needed.most_stock)
            )
            return replace(solution, proved=bool(wide.all()) and bounds.one_unit_apart(terms))
        grid = wider
        grid.check_size(_GRACE)


def _solve_on(grid: Grid, tolerance: float) -> Solution:
    backups = [grid.backup(period) for period in range(grid.terms.cycle)]
    profit, values = relative_values(backups, tolerance)
    choices = [backup.choices(later) for backup, later in zip(backups, values[1:], strict=True)]
    orders, cuts = ([np.asarray(table) for table in part] for part in zip(*choices, strict=True))
    return Solution(grid, profit, values[:-1], orders, cuts)


def _wider_dated(solution: Solution, needed: Grid) -> Grid:
    """An unproved cap binds if some state orders it, or if an empty shop would order more."""
    grid, terms = solution.grid, solution.grid.terms
    caps, empty = list(grid.caps), np.zeros(terms.batches, np.int64)
    for period, bound in enumerate(needed.caps):
        if caps[period] >= bound and (bounds.one_unit_apart(terms) or not bound):
            continue
        largest = int(solution.orders[period].max())
        if caps[period] < bound:
            largest = max(largest, solution.look_ahead(empty, period, bound)[0])
        if largest >= caps[period]:
            wider = largest + terms.pack_size * (1 + largest // (10 * terms.pack_size))
            caps[period] = min(wider, bound) if caps[period] < bound else wider
    return replace(grid, caps=tuple(caps))


def _wider_undated(solution: Solution, needed: Grid) -> Grid:
    """The largest stock binds if an order takes the stock and all that is under way up to it."""
    grid, terms = solution.grid, solution.grid.terms
    caps, most = np.array(grid.caps), grid.most_stock
    if not any(orders.any() for orders in solution.orders):
        # The best lone order pays, so the caps must let it in.
        periods = np.flatnonzero(terms.may_order)
        caps[periods] = np.maximum(caps[periods], bounds.LoneOrders(terms, periods).best()[0])
        return Grid(terms, tuple(caps.tolist()), most + int(caps.max()) - max(grid.caps))
    for period, orders in enumerate(solution.orders):
        position = sum(np.ix_(*grid.axes(period)[:-1]), np.array(0))
        placed = (orders > 0) & (position <= grid.most_stock)
        if needed.caps[period] > caps[period] <= orders[placed].max(initial=0):
            raised = caps[period] + terms.pack_size * (1 + caps[period] // (4 * terms.pack_size))
            caps[period] = min(raised, needed.caps[period])
        # The grid loses any units above its largest stock, so no order may go past that.
        spare = terms.pack_size if grid.most_stock < needed.most_stock else 0
        if (position + orders + spare)[placed].max(initial=0) > grid.most_stock:
            most = grid.most_stock * 5 // 4 + terms.pack_size
    return Grid(terms, tuple(caps.tolist()), most)


def relative_values(backups: list[Backup], tolerance: float) -> tuple[float, list[Floats]]:
    """The best profit per period to within `tolerance`, and the value of each period's states.

    A sweep goes backwards through one cycle. The least and the most that it adds to any state's
    value are bounds on the best profit, whatever values it started from. So it is safe to start
    each sweep from a guess: Anderson's extrapolation of the last few sweeps.
    """
    guess, extrapolation = np.zeros(backups[0].shape), _Anderson()
    plain, narrowest = None, np.inf
    for sweep in range(_MOST_SWEEPS):
        values = [guess]
        for backup in reversed(backups):
            values.insert(0, backup.values(values[0]))
        added = (values[0] - guess).ravel()
        low, high = added.min() / len(backups), added.max() / len(backups)
        if high - low <= tolerance:
            return float(low + high) / 2, values
        if sweep * len(backups) < 2 * guess.ndim:
            # The first sweeps only follow a state's units off the shelf, and need no help.
            guess = values[0] - values[0].flat[0]
            continue
        if plain is not None and high - low > narrowest:
            # The guess was bad. A plain step never widens the bounds, so go back to that.
            guess, plain = plain, None
            extrapolation.forget()
            continue
        narrowest = high - low
        step = _DAMPING * (added - added[0])
        following = guess.ravel() + step
        better = extrapolation.next(following, step)
        plain = None if better is None else following.reshape(guess.shape)
        guess = (following if better is None else better).reshape(guess.shape)
    raise TooLargeError(
        "the stock moves too slowly for an exact answer; use a longer period, or leave out "
        "exact=True to use the rule for large items"
    )


class _Anderson:
    """The mix of recent iterates whose steps most nearly cancel."""

    def __init__(self) -> None:
        self.last: tuple[Floats, Floats] | None = None
        self.changes: Floats | None = None
        self.products = np.zeros((_REMEMBERED, _REMEMBERED))
        self.count = 0

    def forget(self) -> None:
        self.last, self.count = None, 0

    def next(self, following: Floats, step: Floats) -> Floats | None:
        last, self.last = self.last, (following, step)
        if last is None:
            return None
        if self.changes is None:
            self.changes = np.empty((2, _REMEMBERED, step.size))
        row, self.count = self.count % _REMEMBERED, self.count + 1
        np.subtract(following, last[0], out=self.changes[0, row])
        np.subtract(step, last[1], out=self.changes[1, row])
        moves, steps = self.changes[:, : self.count]
        kept = len(steps)
        self.products[row, :kept] = self.products[:kept, row] = steps @ steps[row]
        products = self.products[:kept, :kept]
        ridge = np.diag(1e-10 * np.diag(products) + 1e-12 * (step @ step) + 1e-300)
        leap = np.linalg.solve(products + ridge, steps @ step) @ moves
        # Without a limit, values could grow until rounding swallowed a period's profit.
        excess = (leap @ leap / (step @ step)) ** 0.5 / _LONGEST_LEAP
        return np.asarray(following - (leap / excess if excess > 1 else leap))
