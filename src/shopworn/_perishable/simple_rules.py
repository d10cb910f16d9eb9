"""Simpler advice than the best policy, each kind at its best setting.

The rules are the base-stock and (s, S) policies, and the lots and cycles of the two decay papers:
Lahiri (1987), and Patel and Malhotra. Their settings are found by a search on a grid.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from .._decay.continuous import ContinuousDecay
from .._decay.discrete import DiscreteDecay
from .._inputs.checks import NoOptimumError
from .._numerics.arrays import Floats
from . import evaluate, paths
from .evaluate import Means
from .lots import longest_cover
from .terms import Ints, Terms
from .tuning import Guesses, Trials

UP_TO, REORDER_POINT = "order up to a level", "a decay paper's lot, at a reorder point"
DecayModel = type[ContinuousDecay] | type[DiscreteDecay]
CYCLES: dict[DecayModel, str] = {
    ContinuousDecay: "continuous decay's cycle",
    DiscreteDecay: "discrete decay's cycle",
}
#: A judgement: the decay rates that are tried in the papers' models
_DECAY_RATES = [0, 0.002, 0.005, 0.01, 0.02, 0.03, 0.05, 0.075, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.7]
#: A judgement: simulated periods for each setting; then the best few are valued in full.
_PERIODS, _FINALISTS = 8_000, 3

Setting = dict[str, float]


@dataclass(frozen=True)
class PositionRule:
    """A rule that sees only the inventory position: all the stock and all the open orders.

    At or below the reorder point it orders the lot, or else up to the level. Each table has a row
    for each setting and a column for each period of the cycle.
    """

    terms: Terms
    points: Floats
    amounts: Floats
    fixed_lot: bool

    def choose(self, ends: Floats, period: int) -> tuple[Floats, None]:
        day, position, pack = period % self.terms.cycle, ends[-1], self.terms.pack_size
        wanted = self.amounts[:, day, None] - (0 if self.fixed_lot else position)
        due = (position <= self.points[:, day, None]) & self.terms.may_order[day]
        return due * pack * np.maximum(np.floor(wanted / pack + 0.5), 0), None

    def decide(self, stock: Ints, on_order: Ints, period: int) -> tuple[Ints, Ints]:
        ends = paths.running_totals(self.terms, stock, on_order)[:, None]
        orders = self.choose(ends, period)[0][0].astype(np.int64)
        return orders, np.zeros_like(orders)


def compare(terms: Terms) -> Iterator[tuple[str, Setting, Means]]:
    yield UP_TO, *_up_to_level(terms)
    if terms.shelf_life is None:
        return  # there is no date for decay to stand in for
    lots: dict[int, float] = {}
    for kind, name in CYCLES.items():
        cycles = _decay_cycles(terms, kind)
        lots = {max(round(each["lot_size"]), 1): each["decay_rate"] for each, _ in cycles} | lots
        valued = [(setting, evaluate.of_rule(rule, rough=True)) for setting, rule in cycles]
        best = max(range(len(valued)), key=lambda place: valued[place][1].profit)
        yield name, cycles[best][0], evaluate.of_rule(cycles[best][1])
    yield REORDER_POINT, *_lot_at_a_point(terms, lots)


def _protected(terms: Terms, safety: Floats) -> Floats:
    """Levels by period: the demand until the next order can arrive, plus so much safety stock.

    The safety stock is that of a mean period, and grows as the square root of the demand.
    """
    demand = terms.demand_over(np.arange(terms.cycle), terms.lead_time + terms.intervals)
    mean = max(float(demand[np.array(terms.may_order)].mean()), 1e-300)
    return np.asarray(np.rint(demand + (safety[:, None] - mean) * np.sqrt(demand / mean)))


def _usual_range(terms: Terms) -> float:
    """A level that is surely high enough."""
    span = terms.lead_time + terms.intervals.max() + longest_cover(terms)
    demand = float(np.mean(terms.rates)) * span
    return float(demand + 4 * (terms.dispersion * demand) ** 0.5 + terms.pack_size)


def _up_to_level(terms: Terms) -> tuple[Setting, Means]:
    """With a cost for each order, it may also wait for a reorder point: an (s, S) policy."""

    def rule(settings: Floats) -> PositionRule:
        levels = _protected(terms, settings[:, 0])
        return PositionRule(terms, levels - settings[:, 1:], levels, fixed_lot=False)

    top = _usual_range(terms)
    (level, gap), means = _search(terms, rule, [(0, top), (1, top if terms.order_cost else 1)])
    return {"level": level} | ({"reorder_point": level - gap} if gap > 1 else {}), means


def _lot_at_a_point(terms: Terms, rates: dict[int, float]) -> tuple[Setting, Means]:
    """`rates` has the decay rate that gives each lot."""
    lots, rate = np.array(sorted(rates), float), max(float(np.mean(terms.rates)), 1e-3)

    def rule(settings: Floats) -> PositionRule:
        lot = lots[settings[:, :1].astype(int)]
        # In a cycle, each day's lot is in proportion to the demand that it is for.
        cover = np.maximum(terms.intervals, np.rint(lot / rate).astype(int) * all(terms.may_order))
        demand = terms.demand_over(np.arange(terms.cycle) + terms.lead_time, cover)
        mean = demand[:, np.array(terms.may_order)].mean(axis=1, keepdims=True)
        amounts = _in_packs(terms, lot * demand / (mean + 1e-300))
        return PositionRule(terms, _protected(terms, settings[:, 1]), amounts, fixed_lot=True)

    (place, point), means = _search(terms, rule, [(0, lots.size - 1), (0, _usual_range(terms))])
    lot = float(rule(np.array([[place, point]])).amounts[0, np.array(terms.may_order)].mean())
    decay_rate = rates[int(lots[int(place)])]
    return {"lot_size": lot, "reorder_point": point, "decay_rate": decay_rate}, means


def _in_packs(terms: Terms, lots: Floats) -> Floats:
    """To the nearest pack, but at least one wherever a paper orders anything."""
    return terms.pack_size * np.maximum(np.floor(lots / terms.pack_size + 0.5), lots > 1e-9)


def _search(
    terms: Terms, rule: Callable[[Floats], PositionRule], ranges: list[tuple[float, float]]
) -> tuple[list[float], Means]:
    """The best whole settings in these ranges: on a coarse grid, and then on finer ones."""
    trials, whole = Trials(terms, _PERIODS, Guesses(terms).usual_cover), list(ranges)
    points = 21 if any(low == high for low, high in ranges) else 9
    while True:
        axes = [np.unique(np.rint(np.linspace(low, high, points))) for low, high in ranges]
        settings = np.array(list(product(*axes)))
        choose = rule(settings).choose
        regrets = paths.long_run(terms, choose, trials.customers, trials.warm_up, len(settings))[0]
        order = np.unique(regrets, return_index=True)[1]
        steps = [np.diff(axis).max(initial=1) for axis in axes]
        if max(steps) == 1:
            break
        ranges = [
            (max(best - 1.5 * step, low), min(best + 1.5 * step, high))
            for best, step, (low, high) in zip(settings[order[0]], steps, whole, strict=True)
        ]
    finalists = settings[order[:_FINALISTS]]
    valued = [evaluate.of_rule(rule(setting[None]), rough=True) for setting in finalists]
    best = finalists[int(np.argmax([means.profit for means in valued]))]
    return best.tolist(), evaluate.of_rule(rule(best[None]))


def _decay_cycles(terms: Terms, kind: DecayModel) -> list[tuple[Setting, PositionRule]]:
    """The paper's order, on its calendar, for each decay rate that gives a different one."""
    rate = max(float(np.mean(terms.rates)), 1e-9)
    found: dict[bytes, tuple[Setting, PositionRule]] = {}
    days = np.flatnonzero(terms.may_order)
    for decay_rate in _DECAY_RATES:
        model = kind(
            order_cost=terms.order_cost,
            unit_cost=max(terms.unit_cost - terms.salvage_value, 0),
            holding_cost=terms.holding_cost,
            demand_rate=rate,
            decay_rate=decay_rate,
        )
        with suppress(NoOptimumError):
            # Order at every so many chances. A cycle longer than the life would only lose sales.
            length = min(model.optimum().cycle_length, terms.batches)
            every = max(round(length * days.size / terms.cycle), 1)
            chances = (days + terms.cycle * np.arange(every)[:, None]).ravel()[::every]
            allowed = np.isin(np.arange(every * terms.cycle), chances)
            longer = replace(terms, rates=terms.rates * every, may_order=tuple(allowed.tolist()))
            spans = longer.intervals
            covered = longer.demand_over(np.arange(longer.cycle) + terms.lead_time, spans)
            lots = model.order_quantity(spans) * covered / (rate * spans)
            lots = _in_packs(terms, lots) * allowed
            setting = {
                "lot_size": float(lots[allowed].mean()),
                "cycle_length": float(spans[allowed].mean()),
                "decay_rate": decay_rate,
            }
            rule = PositionRule(longer, np.full((1, lots.size), np.inf), lots[None], True)
            found.setdefault(lots.tobytes(), (setting, rule))
    return list(found.values())
