"""The prose, tables and results of the catalogue report."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from .._catalogue.models import RESULTS
from .._catalogue.planning import Plan, plan_table
from .._catalogue.schema import Options
from .._disk.shipped import example_catalogue
from .._numerics.arrays import Floats, Mask
from .._tables import Rows
from .text import counted, literal, number, percent, table

#: Tables and figures of single items stop at this many.
MOST_ITEMS = 15
_LONGEST_NAME = 32


def plan_for(catalogue: str, objective: str = "long_run", **options: Any) -> Plan:
    try:
        return plan_table(catalogue or example_catalogue(), Options(**options), objective)
    except ValueError as error:
        raise ValueError(_for_notebook(str(error))) from None


def _for_notebook(message: str) -> str:
    """Each option of `shopworn plan` is a parameter here."""
    return re.sub(r"(?<= )--(sheet|encoding|decimal)\b", r"-p \1", message)


def item_name(plan: Plan, row: int) -> str:
    items = plan.items
    name = (
        items.table.columns[items.table.places["item"]][row] if "item" in items.table.places else ""
    )
    name = " ".join("".join(c if c.isprintable() else " " for c in name).split())
    if len(name) > _LONGEST_NAME:
        name = f"{name[: _LONGEST_NAME - 9]}…{name[-8:]}"
    return name or f"line {items.table.lines[row]}"


def model_of(plan: Plan, row: int) -> str:
    return next(name for name, rows in plan.items.members.items() if rows[row])


def models_in(plan: Plan) -> dict[str, Mask]:
    return {name: rows for name, rows in plan.items.members.items() if rows.any()}


def largest(values: Floats) -> Rows:
    """The rows of the largest values above zero, largest first."""
    rows = (values > 0).nonzero()[0]
    return rows[np.argsort(-values[rows], kind="stable")[:MOST_ITEMS]]


def _totals(plan: Plan, rows: Mask) -> dict[str, float]:
    parameters, results = plan.items.parameters, plan.results
    return {
        "items": int(rows.sum()),
        "cost": float(results["cost"][rows].sum()),
        "purchases": float((parameters["unit_cost"] * parameters["demand_rate"])[rows].sum()),
        "paper_overspend": float(np.nansum(results["paper_overspend"][rows])),
    }


def results(plan: Plan) -> dict[str, object]:
    by_model = {name: _totals(plan, rows) for name, rows in models_in(plan).items()}
    return {"totals": _totals(plan, plan.planned), "models": by_model}


def source(plan: Plan, catalogue: str) -> str:
    name = f"The file {literal(Path(catalogue).name)}" if catalogue else "The made-up example"
    count, models = int(plan.planned.sum()), len(models_in(plan))
    notes = "".join(f"\n- Note: {literal(_for_notebook(note))}." for note in plan.items.table.notes)
    return f"{name} has **{counted(count, 'item')}**, under {counted(models, 'model')}.\n{notes}"


def model_table(plan: Plan) -> str:
    groups = {f"`{name}`": rows for name, rows in models_in(plan).items()}
    return table(
        ["Model", "Items", "Cost", "Price of units sold", "Paper's overspend"],
        (
            [name, *_totals(plan, rows).values()]
            for name, rows in (groups | {"**all**": plan.planned}).items()
        ),
    )


def orders(plan: Plan) -> str:
    rows, lead = plan.planned.nonzero()[0], "Every item, in the order of the file:"
    if rows.size > MOST_ITEMS:
        lead = f"The {MOST_ITEMS} items that cost most, of {rows.size:,}:"
        rows = rows[np.argsort(-plan.results["cost"][rows], kind="stable")[:MOST_ITEMS]]
    header = ["Item", "Model", "Lot", "Cycle", "Cost", "Paper's lot", "Overspend"]
    body: Iterator[list[str | float]] = (
        [
            # The space stops a column of item codes from being aligned as numbers.
            f" {literal(item_name(plan, row))}",
            f"`{model_of(plan, row)}`",
            *(_whole_if_so(plan.results[name][row], name) for name in RESULTS),
        ]
        for row in rows.tolist()
    )
    return f"{lead}\n\n{table(header, body)}"


def _whole_if_so(value: float, result: str) -> float:
    return int(value) if result.endswith("lot_size") and value.is_integer() else value


def overspend(plan: Plan) -> str:
    extra, least = plan.results["paper_overspend"], plan.results["cost"]
    compared = ~np.isnan(extra)
    missing = int((plan.planned & ~compared).sum())
    left_out = (
        f" The printed rules give no finite order or cost for {counted(missing, 'item')}, which "
        "the comparison leaves out."
    ) * bool(missing)
    if not compared.any():
        return left_out.strip()
    worst = largest(extra)
    if not worst.size:
        return f"Following the papers would cost **nothing extra** here.{left_out}"
    total, base = float(extra[compared].sum()), float(least[compared].sum())
    share = f", or {percent(total, base)} of the least cost" if (least[compared] > 0).all() else ""
    dearer = f"{int((extra > 0).sum()):,} of {counted(int(compared.sum()), 'item')}"
    return (
        f"Following the papers would cost **{number(total)} more per unit time**{share}. Their "
        f"order is dearer for {dearer}. "
        f"The largest overspend is on {literal(item_name(plan, worst[0]))}: "
        f"{number(extra[worst[0]])}, or {percent(extra[worst[0]], total)} of the total.{left_out}"
    )


def objective_warning(objective: str) -> str:
    if objective == "long_run":
        return ""
    return (
        f"The markdown items are costed under `{objective}`, which is not what a shop pays. "
        "Use `long_run` to place real orders."
    )
