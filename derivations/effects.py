"""What each finding of the errata costs, case by case, computed by the package."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import ledger

import shopworn
from shopworn import papers
from shopworn.papers._rules import meets_no_cycle

SYMBOLS = {
    "order_cost": "K",
    "unit_cost": "C",
    "holding_cost": "h",
    "demand_rate": "d",
    "decay_rate": r"\lambda",
    "markdown_holding_cost": "C_2",
    "markdown_stock": "k",
    "markdown_time": "T_0",
    "mean_markdown_time": r"\alpha",
}


@dataclass(frozen=True)
class Effect:
    """One case of a finding. An order is a lot, or in the decay models a cycle length."""

    title: str
    #: Whether this is an example as it stands, with no parameter changed
    is_example: bool
    model: Any
    #: "printed", "recomputed", "exact" and perhaps "per_cycle"; None where there is no such order
    orders: Mapping[str, float | None]
    least_cost: float
    #: Of the order that the finding prices, per unit time
    overspend: float | None


def effects(finding: ledger.Finding) -> list[Effect]:
    return [_effect(finding, dict(case)) for case in finding.cases]


def recomputed(model: Any) -> float | None:
    """The order that the paper's own formula or rule gives, as it stands in our copy."""
    if isinstance(model, shopworn.StockMarkdown):
        return papers.viete_root(model).lot_size
    if isinstance(model, shopworn.ContinuousDecay):
        return papers.taylor_cycle(model, printed=True)
    if isinstance(model, shopworn.DiscreteDecay):
        return None if meets_no_cycle(model) else papers.phi_cycle(model, printed=True)
    return papers.scan(model).lot_size


def _effect(finding: ledger.Finding, changes: dict[str, Any]) -> Effect:
    parameters = ledger.example(changes.pop("of"))
    title, printed = parameters.pop("title"), parameters.pop("printed", None)
    model = getattr(shopworn, parameters.pop("model"))(**parameters | changes)
    objective = [finding.objective] if finding.objective else []
    best = model.optimum(*objective)

    orders = {"printed": None if changes else printed, "recomputed": recomputed(model)}
    if finding.priced == "per_cycle":
        orders["per_cycle"] = model.optimum("per_cycle").lot_size
    orders["exact"] = best.lot_size if objective else best.cycle_length
    order = orders[finding.priced]
    overspend = None if order is None else model.cost(order, *objective) - best.cost
    changed = ", ".join(f"${SYMBOLS[name]} = {value:g}$" for name, value in changes.items())
    title = f"with {changed}" if changes else title
    return Effect(title, not changes, model, orders, best.cost, overspend)
