"""Each item's best order, and the order that its paper would place."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np

from .. import papers
from .._decay.base import Decay
from .._decay.continuous import ContinuousDecay
from .._decay.discrete import DiscreteDecay
from .._inputs.checks import POSITIVE, NoOptimumError, position
from .._markdown.models import Markdown
from .._markdown.objectives import objective_named
from .._numerics.arrays import Floats, Mask
from .._registry import MODELS
from .._tables import BadRowsError, Rows, naming, progress, read_table, source_name
from .._tables.results import DIGITS
from .headers import WANTED
from .items import Items, read_items

RESULTS = ("lot_size", "cycle_length", "cost", "paper_lot_size", "paper_overspend")

Item = TypeVar("Item", bound=Markdown | Decay)
Answer = TypeVar("Answer")


@dataclass
class Plan:
    items: Items
    #: Which rows of the table are items
    planned: Mask
    #: By name, with a value for each row of the table; NaN where there is none
    results: dict[str, Floats]


def plan_file(
    name: str, objective: str = "long_run", sheet: str = "", encoding: str = "", decimal: str = ""
) -> Plan:
    """Size every item of a file, or raise a ValueError that says all that is wrong with it."""
    objective_named(objective)
    with naming(name):
        table = read_table(name, WANTED, sheet=sheet, encoding=encoding)
        items = read_items(table, decimal)
    results = {result: np.full(table.lines.size, np.nan) for result in RESULTS}
    for model in progress(MODELS, "Sizing", len(MODELS)):
        rows = (items.members[model] & ~items.problems.bad).nonzero()[0]
        if rows.size:
            _size(items, model, rows, objective, results)
    if items.problems:
        raise BadRowsError(source_name(name), items.problems)
    return Plan(items, ~np.isnan(results["cost"]), results)


def _size(items: Items, name: str, rows: Rows, objective: str, results: dict[str, Floats]) -> None:
    kind = MODELS[name]
    model = kind(**{parameter: items.parameters[parameter][rows] for parameter in kind._domains})
    model, rows, best = _where_bounded(
        lambda item: item.optimum(objective) if isinstance(item, Markdown) else item.optimum(),
        model,
        rows,
        lambda unbounded, reason: items.problems.add(unbounded, "holding_cost", reason),
    )
    for result in RESULTS[:3]:
        results[result][rows] = getattr(best, result)
    overflowed = ~np.isfinite([best.lot_size, best.cycle_length, best.cost]).all(axis=0)
    items.problems.add(
        rows[overflowed], "demand_rate", "gives an order too large to compute; check the units"
    )
    model, rows, order = _where_bounded(
        lambda item: _paper_order(item, objective), model, rows, lambda unbounded, reason: None
    )
    lots, costs = order
    results["paper_lot_size"][rows] = np.where(np.isfinite(lots), lots, np.nan)
    results["paper_overspend"][rows] = _overspend(costs, results["cost"][rows])


def _where_bounded(
    solve: Callable[[Item], Answer], model: Item, rows: Rows, report: Callable[[Rows, str], None]
) -> tuple[Item, Rows, Answer]:
    """Solve for the items that have an optimum. An error names one kind of failure at a time."""
    while True:
        try:
            with np.errstate(all="ignore"):
                return model, rows, solve(model)
        except NoOptimumError as error:
            report(rows[error.items], str(error).replace(position(error.items), ""))
            kept = {name: values[~error.items] for name, values in model._numeric().items()}
            model, rows = replace(model, **kept), rows[~error.items]


def _paper_order(model: Markdown | Decay, objective: str) -> tuple[Floats, Floats]:
    """The lot that the paper's printed rule gives, and what that lot really costs."""
    if isinstance(model, Markdown):
        lots = model.optimum("published").lot_size
        return lots, model.cost(lots, objective)
    if isinstance(model, DiscreteDecay):
        cycles = papers.phi_cycle(model, printed=True)
        return model.order_quantity(cycles), model.cost(cycles)
    assert isinstance(model, ContinuousDecay)
    cycles = papers.taylor_cycle(model, printed=True)
    # Where orders are free, the rule and the optimum agree on continuous supply.
    free, usable = cycles == 0, ~POSITIVE.rejects(cycles)
    cycles = np.where(usable, cycles, 1.0)
    lots = np.select([usable, free], [model.order_quantity(cycles), 0.0], np.nan)
    purchases = model.unit_cost * model.demand_rate
    return lots, np.select([usable, free], [model.cost(cycles), purchases], np.nan)


def _overspend(costs: Floats, least: Floats) -> Floats:
    """The difference, without the digits that lie beyond those of the costs."""
    with np.errstate(all="ignore"):
        size = np.maximum(np.abs(costs), np.abs(least))
        step = 10 ** (np.floor(np.log10(np.maximum(size, 1e-200))) + 1 - DIGITS)
        return np.asarray(np.round(np.maximum(costs - least, 0) / step) * step)
