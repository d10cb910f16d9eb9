"""Passages that the two decay notebooks share. Each is true for whatever item it is given."""

import re
from collections.abc import Callable, Mapping
from math import isfinite, nan
from typing import Any, TypeVar

from .._decay.base import Decay
from .._decay.discrete import DiscreteDecay
from .._decay.replay import replay
from .._inputs.checks import NoOptimumError
from .decay_figures import shown_cycle
from .sensitivity import excess, overhead
from .text import counted, number, percent, table

SYMBOLS = {
    "order_cost": ("$K$", "cost of placing an order"),
    "unit_cost": ("$C$", "price paid for a unit"),
    "holding_cost": ("$h$", "cost of holding a unit for one time unit"),
}
_LONGEST_REPLAY = 2_000_000
Result = TypeVar("Result")


def attempt(compute: Callable[..., Result], *args: Any, **kwargs: Any) -> tuple[Result | None, str]:
    """A result, or the sentence that says why there is none."""
    try:
        return compute(*args, **kwargs), ""
    except NoOptimumError as error:
        reason = re.sub(r"\w+_\w+", r"`\g<0>`", str(error))
        return None, f"{reason[0].upper()}{reason[1:]}."


def rules_table(model: Decay, rules: Mapping[str, float]) -> str:
    best = model.optimum()
    rows: list[tuple[str | float, ...]] = [
        ("optimum", best.cycle_length, best.lot_size, best.cost, "0")
    ]
    for name, cycle in rules.items():
        if cycle == 0:
            rows.append((name, *rows[0][1:]))
        elif isfinite(cycle):
            cost = model.cost(cycle)
            rows.append((name, cycle, model.order_quantity(cycle), cost, excess(cost, best.cost)))
        else:
            rows.append((name, nan, nan, nan, nan))
    return table(["Rule", "Cycle", "Order", "Cost", "Overspend"], rows)


def replay_verdict(model: Decay) -> str:
    cycle = shown_cycle(model)
    if isinstance(model, DiscreteDecay) and cycle > _LONGEST_REPLAY:
        return f"A cycle of {number(cycle)} periods is too long to replay here."
    lot, cost = model.order_quantity(cycle), model.cost(cycle)
    shop = replay(model, cycle, lot)
    rows = [
        ("Cost per unit time", cost, shop.cost),
        ("Units lost", model.loss(cycle, cycle), shop.lost),
    ]
    agrees = abs(shop.cost - cost) <= 1e-5 * cost and abs(shop.left_over) <= 1e-5 * lot
    verdict = (
        "The shelf empties as the cycle ends, and the two costs agree to five digits or more."
        if agrees
        else f"**The replay disagrees**: it ends with {number(shop.left_over)} units."
    )
    return (
        f"The shop takes delivery of {counted(lot, 'unit')} and trades until time "
        f"{number(cycle)}.\n\n{table(['Quantity', 'Formula', 'Replayed'], rows)}\n\n{verdict}"
    )


def advice(model: Decay, rule: str, paper_cycle: float) -> str:
    best = model.optimum()
    if best.cycle_length == 0:
        return (
            "**Order as often as you can.** Ordering is free, so the cost falls with the cycle "
            f"towards {number(best.cost)} per unit time, the price of what is sold."
        )
    unit = "period" if isinstance(model, DiscreteDecay) else "time unit"
    every = unit if number(best.cycle_length) == "1" else counted(best.cycle_length, unit)
    lost = model.loss(best.cycle_length, best.cycle_length)
    text = (
        f"**Order {counted(best.lot_size, 'unit')} every {every}.** That costs "
        f"{number(best.cost)} per {unit}, and {percent(lost, best.lot_size)} of each order is lost "
        "to decay."
    )
    if not isfinite(paper_cycle):
        return f"{text}\n\nThe {rule} gives no finite cycle for this item."
    loss = excess(model.cost(paper_cycle), best.cost)
    if not loss:
        return f"{text}\n\nThe {rule} leads to the same cost."
    if not isfinite(loss):
        return f"{text}\n\nThe {rule} would keep stock so long that almost none survives."
    return (
        f"{text}\n\nThe {rule} would order every {counted(paper_cycle, unit)}, and the shop would "
        f"pay {number(loss)} more per {unit}: {percent(loss, overhead(model, best.cost))} of "
        f"ordering, holding and waste, or {percent(loss, best.cost)} of the whole bill."
    )
