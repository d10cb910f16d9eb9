"""`shopworn plan`: each item's best order, and the order that its paper would place."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import TypeVar

import numpy as np

from .. import papers
from .._decay.base import Decay
from .._decay.continuous import ContinuousDecay
from .._decay.discrete import DiscreteDecay
from .._inputs.checks import NON_NEGATIVE, POSITIVE, Domain, NoOptimumError
from .._markdown.models import Markdown
from .._markdown.objectives import objective_named
from .._markdown.priced import FASTEST, LATER_RATES, TOO_FAST, TRIGGERS, PricedMarkdown
from .._model import Model
from .._numerics.arrays import Floats, Mask
from .._registry import MODELS
from .._tables import Alert, Results, Rows, Source, naming, progress
from .._tables.results import DIGITS
from ..papers._rules import meets_no_cycle
from .checks import check
from .columns import ListColumns
from .figures import fill_from_options, read_cells
from .items import NO_COST, Items, results_for, yes_or_no
from .join import Figures, Join, Sales, fitted_columns, join_log
from .opening import find_items, open_list
from .schema import FITTED, SHOP, UNITS, Kind, Options, Quantity, Schema
from .stock_and_prices import find_price, read_prices

EOQ, PRICED = "eoq", PricedMarkdown._name
RESULTS = ("lot_size", "cycle_length", "cost", "paper_lot_size", "paper_overspend")
#: Added only to a plan that has priced items
PRICED_RESULTS = ("profit", "cut")

Item = TypeVar("Item", bound=Model)
Answer = TypeVar("Answer")
_FROM_LOG: Figures = {"demand_rate": lambda found: found.demand_rate}


def _needs(model: type[Model]) -> dict[str, Domain]:
    """A catalogue, unlike a model, may hold an item that does not sell."""
    return model._domains | {"demand_rate": NON_NEGATIVE}


CATALOGUE = Schema(
    "plan",
    {
        "order_cost": Quantity(
            "money", words="ordering setup set up fixed fee charge delivery each"
        ),
        **SHOP,
        "markdown_holding_cost": Quantity("holding", time=-1, words=f"{UNITS} carrying after"),
        "markdown_stock": Quantity("count", words=f"{UNITS} level"),
        "markdown_time": Quantity("count", time=1),
        "mean_markdown_time": Quantity("count", time=1, words="average avg"),
        "decay_rate": Quantity("fraction", time=-1, words="stock lost loss spoilage waste"),
        "price": Quantity("money", words=f"{UNITS} full retail selling"),
        "sale_price": Quantity("money", words=f"{UNITS} markdown"),
        "sale_demand_rate": Quantity("count", time=-1, words=UNITS),
        "faded_demand_rate": Quantity("count", time=-1, words=UNITS),
    },
    {
        EOQ: Kind(_needs(Model)),
        **{
            name: Kind(
                _needs(model), compounding=["decay_rate"] if name == "discrete_decay" else []
            )
            for name, model in MODELS.items()
        },
        PRICED: Kind(
            {
                name: domain
                for name, domain in _needs(PricedMarkdown).items()
                if name not in TRIGGERS
            },
            one_of={name: PricedMarkdown._domains[name] for name in TRIGGERS},
        ),
    },
    RESULTS,
    [PRICED_RESULTS, [FITTED + "demand_rate"]],
)


@dataclass
class Plan:
    items: Items
    #: By name, with a value for each row of the table; NaN where there is none
    results: dict[str, Floats]
    #: The rows for which no cycle meets the printed φ rule, so that the shortest stands in
    no_cycle: Mask

    @property
    def planned(self) -> Mask:
        return self.items.good()

    @property
    def output(self) -> Results:
        columns: dict[str, Floats | list[str]] = dict(self.results)
        if "cut" in columns:
            columns["cut"] = yes_or_no(self.results["cut"])
        return results_for(self.items, columns | fitted_columns(self.items, ["demand_rate"]))


def plan_table(
    source: Source, options: Options, objective: str = "long_run", sales: Sales | None = None
) -> Plan:
    """Size every item of a table, or raise a ValueError that says all that is wrong with it."""
    objective_named(objective)
    columns = open_list(source, CATALOGUE, options, bool(sales), _find_columns)
    with naming(source):
        items = find_items(source, columns, CATALOGUE)
    log = sales.read(columns) if sales else None
    with naming(source):
        read_cells(items, options.per, _FROM_LOG if log else ())
        join = join_log(items, log, _FROM_LOG) if log else None
        fill_from_options(items)
        _as_a_shop_means(items, join)
        check(items, join)
    if join:
        join.report(items)
        join.warn_of_silences(items)
    _check_order(items, "markdown_holding_cost", "at least", "holding_cost")
    _check_order(items, "sale_price", "at most", "price")
    if options.shop.days:
        items.note("the shop file's [[days]] have no effect on a plan, which takes a steady demand")
    results = _best_lots(items, objective)
    return Plan(items, results, _without_cycle(items))


def _find_columns(columns: ListColumns) -> None:
    """Look for a price if any item is priced. No other model has a use for one."""
    table, models = columns.table, [str(columns.options.parameters.get("model", ""))]
    if "model" in table.places:
        models += table.column("model").distinct()[0]
    if PRICED in map(CATALOGUE.model_called, models):
        find_price(columns)


def _as_a_shop_means(items: Items, join: Join | None) -> None:
    """Apply sale prices, and set aside the products of an export that cannot be planned."""
    read_prices(items)
    if join:
        join.settle_absent(items)
    if items.columns.export and "unit_cost" in items.table.places:
        free = (items.parameters["unit_cost"] == 0) & items.held_at_share
        items.skip(free | ~items.given["unit_cost"], NO_COST, Alert)


def _best_lots(items: Items, objective: str) -> dict[str, Floats]:
    names = [*RESULTS, *PRICED_RESULTS] if items.members[PRICED].any() else RESULTS
    results = {name: np.full(items.table.lines.size, np.nan) for name in names}
    unsold = items.good() & (items.parameters.get("demand_rate", np.nan) == 0)
    for model in progress(CATALOGUE.kinds, "Sizing", len(CATALOGUE.kinds)):
        rows = (items.good(model) & ~unsold).nonzero()[0]
        if rows.size and model == PRICED:
            _size_priced(items, rows, results)
        elif rows.size:
            _size(items, model, rows, objective, results)
        zeros = {PRICED: ["profit"], EOQ: ["cost"]}.get(model, RESULTS[2:])
        for name in ("lot_size", *zeros):
            if name in results:
                results[name][unsold & items.members[model]] = 0
    items.remark(unsold.nonzero()[0], "no demand, so order nothing")
    items.refuse_bad_rows()
    for values in results.values():
        values[items.problems.bad] = np.nan
    return results


def _without_cycle(items: Items) -> Mask:
    marked = items.good(DiscreteDecay._name)
    if marked.any():
        marked &= items.parameters["demand_rate"] > 0
        given = {name: items.parameters[name][marked] for name in DiscreteDecay._domains}
        with np.errstate(all="ignore"):
            marked[marked] = meets_no_cycle(DiscreteDecay(**given))
    if marked.any():
        items.table.notes.append(
            f"on {items.table.where(marked.nonzero()[0])} no cycle meets the φ rule, which is how "
            "the paper chooses a cycle, as printed in our copy; so paper_lot_size and "
            "paper_overspend are for the shortest cycle"
        )
    return marked


def _check_order(items: Items, name: str, relation: str, other: str) -> None:
    if name in items.parameters:
        excess = items.parameters[name] - items.parameters[other]
        # Two shares, or two conversions, may round differently.
        equal = np.abs(excess) <= 1e-14 * items.parameters[other]
        items.parameters[name][equal] = items.parameters[other][equal]
        items.problems.add(
            (~equal & (excess < 0 if relation == "at least" else excess > 0)).nonzero()[0],
            name,
            lambda row: (
                f"must be {relation} {other} ({items.shown(other, row)!r}); "
                f"got {items.shown(name, row)!r}"
            ),
        )


def _size(items: Items, name: str, rows: Rows, objective: str, results: dict[str, Floats]) -> None:
    given = {key: items.parameters[key][rows] for key in CATALOGUE.kinds[name].needs}
    # The economic order quantity is the best lot of goods that decay at a rate of 0.
    model = (
        ContinuousDecay(**given, decay_rate=np.zeros(rows.size))
        if name == EOQ
        else MODELS[name](**given)
    )
    model, rows, best = _where_bounded(
        lambda item: item.optimum(objective) if isinstance(item, Markdown) else item.optimum(),
        model,
        rows,
        partial(_blame_holding, items),
    )
    _record(items, rows, best, RESULTS[:3], results)
    if name == EOQ:
        return
    model, rows, order = _where_bounded(
        lambda item: _paper_order(item, objective), model, rows, lambda unbounded, reason: None
    )
    lots, costs = order
    results["paper_lot_size"][rows] = np.where(np.isfinite(lots), lots, np.nan)
    results["paper_overspend"][rows] = _overspend(costs, results["cost"][rows])


def _size_priced(items: Items, members: Rows, results: dict[str, Floats]) -> None:
    for name in LATER_RATES:
        fast = items.parameters[name][members] > FASTEST * items.parameters["demand_rate"][members]
        items.problems.add(members[fast], name, TOO_FAST)
    members = members[~items.problems.bad[members]]
    beaten = np.zeros_like(items.problems.bad)
    for trigger in TRIGGERS:
        rows = members[~np.isnan(items.parameters[trigger][members])]
        if rows.size:
            names = [*CATALOGUE.kinds[PRICED].needs, trigger]
            model, rows, best = _where_bounded(
                PricedMarkdown.optimum,
                PricedMarkdown(**{name: items.parameters[name][rows] for name in names}),
                rows,
                partial(_blame_holding, items),
            )
            _record(items, rows, best, [*RESULTS[:2], *PRICED_RESULTS], results)
            beaten[rows] = model._early_reorder()[2] > np.maximum(best.profit, 0) * (1 + 1e-9)
    losing = members[(results["profit"][members] <= 0) & ~items.problems.bad[members]]
    items.remark(losing, "makes no money at any lot; this lot loses least, so consider dropping it")
    items.remark(
        (beaten & ~items.problems.bad).nonzero()[0],
        "this assumes that you sell out before you restock. If a delivery would restore demand, "
        "you earn more by reordering as soon as demand fades, with no cut",
    )


def _blame_holding(items: Items, rows: Rows, reason: str) -> None:
    """If stock costs nothing to hold, no lot is best. Often the cause is a unit_cost of 0."""
    free = items.held_at_share[rows] & (items.parameters["unit_cost"][rows] == 0)
    items.problems.add(rows[~free], "holding_cost", reason)
    items.problems.add(
        rows[free],
        "unit_cost",
        "is 0, and holding is a share of it, so stock would be free to keep and no order would be "
        "too large; fill in what the item costs",
    )


def _record(
    items: Items, rows: Rows, best: object, names: Sequence[str], results: dict[str, Floats]
) -> None:
    for name in names:
        results[name][rows] = getattr(best, name)
    overflowed = ~np.isfinite([results[name][rows] for name in names]).all(axis=0)
    items.problems.add(
        rows[overflowed], "demand_rate", "gives an order too large to compute; check the units"
    )


def _where_bounded(
    solve: Callable[[Item], Answer], model: Item, rows: Rows, report: Callable[[Rows, str], None]
) -> tuple[Item, Rows, Answer]:
    """Solve the items that have an optimum, and report the others, one kind of fault at a time."""
    while True:
        try:
            with np.errstate(all="ignore"):
                return model, rows, solve(model)
        except NoOptimumError as error:
            report(rows[error.items], error.reason)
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
    """How much more than the least each cost is, rounded to the costs' own precision."""
    with np.errstate(all="ignore"):
        size = np.maximum(np.abs(costs), np.abs(least))
        step = 10 ** (np.floor(np.log10(np.maximum(size, 1e-200))) + 1 - DIGITS)
        return np.asarray(np.round(np.maximum(costs - least, 0) / step) * step)
