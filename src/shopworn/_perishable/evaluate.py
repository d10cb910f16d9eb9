"""The exact long-run results of any policy, from the Markov chain of the states that it reaches.

    results = Σ π(s) × results(s),  with π = π P

P holds the chances of each move, and π is the stationary distribution (Puterman, 1994). It is found
by power iteration, or by a linear solve if that is slow.
"""

from collections.abc import Callable
from typing import Any, NamedTuple, Protocol, TypeAlias

import numpy as np

from .._numerics.arrays import Floats
from . import levels, paths, tuning
from .backup import Day, left_of, sales_day
from .exact import Solution
from .inputs import UNITS
from .terms import Ints, Terms

#: From rows of stock and of what is under way, and the period, to orders and places of cuts
Decide: TypeAlias = Callable[[Ints, Ints, int], tuple[Ints, Ints]]

#: A judgement: the moves listed at a time, the periods in which to reach every state, and the steps
#: of power iteration
_BLOCK, _MOST_LAYERS, _MOST_STEPS = 1_000_000, 2_000, 3_000

#: A judgement: the outcomes to list before simulating instead, for the best policy, a user's, and a
#: rule of ours
_MOST_MOVES_OF_BEST, _MOST_MOVES, _MOST_MOVES_OF_RULE = 6e7, 1e7, 2e6
#: A judgement: the periods that are then simulated, over all shops
_SIMULATED_PERIODS = 1_000_000


class Means(NamedTuple):
    """Per period, in the long run."""

    profit: float
    waste: float
    lost: float
    simulated: bool = False


class TooManyStatesError(Exception):
    """The policy reaches too many states to list."""


def long_run(terms: Terms, decide: Decide, most_moves: float) -> Means:
    """For a shop that starts empty. A move is one outcome of a period, from one state."""
    chain = Chain(terms, decide, most_moves)
    frontier, seen = np.zeros(1, np.int64), np.zeros(1, np.int64)
    for layer in range(_MOST_LAYERS + terms.cycle):
        reached = chain.expand(frontier, layer % terms.cycle)
        frontier = np.setdiff1d(reached, seen, assume_unique=True)
        if not frontier.size:
            return chain.means()
        seen = np.append(seen, frontier)
    raise TooManyStatesError


class Chain:
    """A state is packed into one number, of which the lowest digit is the period."""

    def __init__(self, terms: Terms, decide: Decide, most_moves: float) -> None:
        self.terms, self.decide, self.moves_left = terms, decide, most_moves
        self.axes = terms.batches + max(terms.lead_time - 1, 0)
        self.base = int((2.0**62 / terms.cycle) ** (1 / self.axes))
        self.digits = terms.cycle * self.base ** np.arange(self.axes)
        self.days: dict[int, Day] = {}
        self.states: list[Ints] = []
        self.results: list[Floats] = []
        self.moves: list[tuple[Ints, Ints, Floats]] = []
        if self.base < 4:
            raise TooManyStatesError

    def expand(self, states: Ints, period: int) -> Ints:
        """Record one period from each state, and give the states that may follow."""
        terms = self.terms
        units = states[:, None] // self.digits % self.base
        order, cut = self.decide(units[:, : terms.batches], units[:, terms.batches :], period)
        if terms.lead_time:
            units = np.column_stack([units, order])
        else:
            units[:, -1] += order
        if terms.shelf_life is None:
            units = np.column_stack([np.zeros_like(order), units])
        on_shelf = terms.shelf_life or 2
        last_day, rest, coming = units[:, 0], units[:, 1:on_shelf], units[:, on_shelf:]
        totals = rest.sum(axis=1)
        if (units.max() if terms.shelf_life else units.sum(axis=1).max()) >= self.base:
            raise TooManyStatesError
        day = self._day(period, int(last_day.max()), int(totals.max()))
        money, waste = day.money[cut, last_day, totals], day.waste[cut, last_day, totals]
        lost = day.lost[0, last_day, totals]
        self.states.append(states)
        self.results.append(np.array([money - terms.cost_of(order), waste, lost]))

        # Without expiry, tomorrow's delivery joins what is left. Otherwise it is a new batch.
        first = rest.shape[1] - (terms.shelf_life is None)
        if_sold_out = coming @ self.digits[first:][: coming.shape[1]] + (period + 1) % terms.cycle
        count = np.searchsorted(day.from_fresh + day.from_old, totals.max())
        self.moves_left -= states.size * (count + 1)
        if self.moves_left < 0:
            raise TooManyStatesError
        taken, reached = (day.from_fresh[:count, None], day.from_old[:count, None]), []
        for rows in np.array_split(np.arange(states.size), states.size * count // _BLOCK + 1):
            left = np.zeros((count + 1, rows.size), np.int64)
            for digit, batch in zip(self.digits, left_of(rest[rows].T, *taken), strict=False):
                left[1:] += digit * batch
            chances = np.zeros(left.shape)
            chances[1:] = day.chances[cut[rows], last_day[rows], :count].T * (left[1:] > 0)
            chances[0] = 1 - chances.sum(axis=0)
            outcome, row = np.nonzero(chances > 1e-13)
            following = left[outcome, row] + if_sold_out[rows[row]]
            self.moves.append((states[rows[row]], following, chances[outcome, row]))
            reached.append(np.unique(following))
        return np.unique(np.concatenate(reached))

    def _day(self, period: int, last_day: int, rest: int) -> Day:
        day = self.days.get(period)
        if day is not None:
            if last_day < day.money.shape[1] and rest < day.money.shape[2]:
                return day
            # With room to spare, so that a stock that keeps growing does not need a table a day
            last_day = max(last_day, day.money.shape[1] - 1)
            rest = max(rest * 5 // 4, day.money.shape[2] - 1)
        mixed = self.terms.fresh_shares.any()
        if (last_day + 1) * (rest + 1) * (min(rest, 300) if mixed else 1) > 2e7:
            raise TooManyStatesError
        self.days[period] = sales_day(self.terms, period, last_day, rest)
        return self.days[period]

    def means(self) -> Means:
        from scipy import sparse  # slow to load

        states = np.concatenate(self.states)
        ranks = np.argsort(states)
        states, results = states[ranks], np.hstack(self.results)[:, ranks]
        before, after = (
            np.concatenate(
                [np.searchsorted(states, move[end]).astype(np.int32) for move in self.moves]
            )
            for end in (0, 1)
        )
        chances = np.concatenate([move[2] for move in self.moves])
        self.moves.clear()
        step = sparse.csr_array((chances, (after, before)), shape=(states.size, states.size))
        return Means(*(results @ _long_run_shares(step, self.terms.cycle)).tolist())


def _long_run_shares(step: Any, cycle: int) -> Floats:
    """The share of time spent in each state, starting from the first."""
    shares = np.zeros(step.shape[0])
    shares[0] = 1
    for _ in range(_MOST_STEPS // cycle + 1):
        lap = [shares]
        for _ in range(cycle):
            lap.append(step @ lap[-1])
        lap[-1] /= lap[-1].sum()
        if np.abs(lap[-1] - shares).sum() < 1e-11:
            return np.asarray(np.mean(lap[1:], axis=0))
        shares = 0.2 * shares + 0.8 * lap[-1]  # damped, in case the policy alternates
    # A slow chain: solve for the visits to each state, discounted very slightly.
    from scipy import sparse
    from scipy.sparse.linalg import spsolve

    visits = spsolve(sparse.csc_array(sparse.eye_array(shares.size) - (1 - 1e-11) * step), shares)
    return np.asarray(visits / visits.sum())


class Rule(Protocol):
    @property
    def terms(self) -> Terms: ...

    def decide(self, stock: Ints, on_order: Ints, period: int) -> tuple[Ints, Ints]: ...

    def choose(self, ends: Floats, period: int) -> tuple[Floats | float, Ints | None]: ...


def of_solution(solution: Solution) -> Means:
    """The profit is exact in any case."""
    terms = solution.grid.terms
    try:
        return long_run(terms, solution.decide, _MOST_MOVES_OF_BEST)
    except TooManyStatesError:
        return _simulated(terms, _on_paths(terms, solution.decide))._replace(profit=solution.profit)


def of_rule(rule: Rule, rough: bool = False) -> Means:
    """A `rough` answer is quicker, and good enough to choose between settings."""
    effort = 0.05 if rough else 1
    try:
        return long_run(rule.terms, rule.decide, effort * _MOST_MOVES_OF_RULE)
    except TooManyStatesError:
        return _simulated(rule.terms, rule.choose, effort)


def evaluate(terms: Terms, policy: Callable[[Any, Any, int], Any]) -> tuple[Means, bool]:
    """For a user's policy. Also whether the figures are exact."""
    if not callable(policy):
        raise ValueError("policy must be a function of the stock, the open orders and the period")

    def decide(stock: Ints, on_order: Ints, period: int) -> tuple[Ints, Ints]:
        none = np.zeros(len(stock), np.int64)
        if not terms.may_order[period]:
            return none, none
        orders = UNITS.check("the policy's order", policy(stock.copy(), on_order.copy(), period))
        if orders.shape not in ((), none.shape):
            raise ValueError(f"the policy gave shape {orders.shape} for {len(stock):,} states")
        if (odd := np.ravel(orders % terms.pack_size > 0)).any():
            raise ValueError(
                f"the policy's order must be a multiple of pack_size ({terms.pack_size}); got "
                f"{orders.ravel()[odd][0]:g}"
            )
        return none + orders.astype(np.int64), none

    try:
        return long_run(terms, decide, _MOST_MOVES), True
    except TooManyStatesError:
        return _simulated(terms, _on_paths(terms, decide)), False


def _on_paths(terms: Terms, decide: Decide) -> paths.Choose:
    def choose(ends: Floats, period: int) -> tuple[Floats, Ints | None]:
        units = np.diff(ends[:, 0], axis=0, prepend=0).T.astype(np.int64)
        stock, on_order = units[:, : terms.batches], units[:, terms.batches : -1]
        order, cut = decide(stock, on_order, period % terms.cycle)
        return order[None].astype(float), cut[None] if terms.markdowns else None

    return choose


def _simulated(terms: Terms, choose: paths.Choose, effort: float = 1) -> Means:
    rate = float(np.mean(terms.rates))
    cover = max(levels.economic_cover(terms), terms.least_order / max(rate, 1e-9), 10)
    settling, length = tuning.run_length(terms, min(cover, terms.shelf_life or cover))
    warm_up, length = 3 * settling + 20, 4 * length
    shops = max(int(effort * _SIMULATED_PERIODS / length / max(terms.batches // 10, 1)), 32)
    customers = paths.draw(terms, warm_up + length, shops, seed=2)  # not those it was tuned on
    regret, waste, lost = paths.long_run(terms, choose, customers, warm_up, 1)[:, 0].tolist()
    return Means((terms.price - terms.unit_cost) * rate - regret, waste, lost, simulated=True)
