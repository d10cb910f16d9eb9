"""The findings of the discrete decay notebook."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ... import papers
from ..._decay.discrete import DiscreteDecay
from ..._examples import DISCRETE, PRINTED_CYCLES
from ..._inputs.checks import NON_NEGATIVE, POSITIVE, one_number
from ..._model import Optimum
from ..._numerics.arrays import Numbers
from ...papers._rules import rule_cycles
from ..sensitivity import sensitivity_table, unmoved
from ..text import counted, exact, number, percent, table
from . import decay
from .decay import replay_verdict as replay_verdict
from .decay import rules_table as rules_table

SYMBOLS = decay.SYMBOLS | {
    "holding_cost": ("$h$", "cost of holding a unit for one period"),
    "decay_rate": (r"$\lambda$", "fraction of the stock lost each period"),
    "base_demand": ("$A$", "demand per period when $q$ is zero"),
    "demand_slope": ("$B$", "demand added by each unit of $q$"),
    "q": ("$q$", "the quantity on which demand depends"),
}


def check(parameters: Mapping[str, Any]) -> None:
    """Refuse bad values of the parameters that the notebook uses before any model sees them."""
    q = one_number("q", parameters["q"], NON_NEGATIVE)
    demand = parameters["base_demand"] + parameters["demand_slope"] * q
    one_number("base_demand + demand_slope × q", demand, POSITIVE)


def phi_table(model: DiscreteDecay, cycle: int, copy_cycle: int | None) -> str:
    """φ in both forms, around the cycles that they choose."""
    shown = {t for c in (cycle, copy_cycle or 1) for t in (c, c + 1)} | {
        max(cycle - 1, 1),
        cycle + 2,
    }
    rows = [
        (t, papers.phi(model, t), papers.phi(model, t, printed=True), model.cost(t))
        for t in sorted(shown)
    ]
    ratio = number(model.order_cost / model.demand_rate)
    copy = (
        rf"With $\phi$ as in our copy the rule gives {number(copy_cycle)}."
        if copy_cycle
        else rf"With $\phi$ as in our copy, even $\phi(1)$ is above {ratio}, so **no cycle meets "
        "the rule**, since a cycle lasts at least one period."
    )
    return (
        table(["$T$", r"Exact $\phi(T)$", r"$\phi(T)$ by our copy's formula", "Cost"], rows)
        + f"\n\n$K/D$ = {ratio} lies between the exact "
        rf"$\phi({cycle})$ and $\phi({cycle + 1})$, so $T^*$ = {number(cycle)}. {copy}"
    )


def against_print(model: DiscreteDecay) -> str:
    examples = {rate: replace(DISCRETE, decay_rate=rate) for rate in PRINTED_CYCLES}
    if model not in examples.values():
        return (
            "These parameters are not the paper's example, so there is no printed table for them."
        )
    rows = []
    for rate, item in examples.items():
        best, (recomputed,) = item.optimum(), rule_cycles(item).values()
        printed = exact(PRINTED_CYCLES[rate])
        rows.append((exact(rate), printed, recomputed or "none", best.cycle_length, best.cost))
    header = [r"$\lambda$", "Printed $T^*$", "Recomputed from our copy", "Exact $T^*$", "Its cost"]
    return table(header, rows) + (
        "\n\n**Not reproduced.** The printed values cannot be cycle lengths, which are whole and "
        "at least 1. The paper does not show how it reached them."
    )


def cycle_table(
    model: DiscreteDecay, values: Sequence[float], rates: Sequence[float], cycles: Numbers
) -> str:
    """`cycles` has a row for each of these values of q, and a column for each decay rate."""
    if np.min(cycles) == np.max(cycles):
        return (
            f"Where $K$ = {exact(model.order_cost)}, the exact $T^*$ is {number(np.min(cycles))} "
            f"for $q$ from {exact(min(values))} to {exact(max(values))}, and for "
            rf"$\lambda$ from {exact(min(rates))} to {exact(max(rates))}."
        )
    rows = [(exact(q), *row) for q, row in zip(values, np.asarray(cycles).tolist(), strict=True)]
    header = ["$q$", *(rf"$\lambda$ = {exact(rate)}" for rate in rates)]
    return f"The exact $T^*$ where $K$ = {exact(model.order_cost)}:\n\n{table(header, rows)}"


def without_decay(model: DiscreteDecay, undecayed: Optimum | None) -> str:
    if undecayed is None:
        return "With neither decay nor a holding cost, nothing limits this item's cycle."
    ratio = (
        2 * model.order_cost / (model.holding_cost * model.demand_rate) if model.order_cost else 0
    )
    return (
        f"Here $2K/(hD)$ = {number(ratio)}, so $T^*$ = {number(undecayed.cycle_length)}, at a cost "
        f"of {number(undecayed.cost)} per period."
    )


def profit_in_q(model: DiscreteDecay, cycle: int, q: int | None, line: Mapping[str, float]) -> str:
    given = f"With $A$ = {exact(line['base_demand'])} and $B$ = {exact(line['demand_slope'])}"
    if q is None:
        return f"{given} the profit grows with $q$ for ever, so no $q$ is best."
    return (
        f"{given} the best whole $q$ for a cycle of {counted(cycle, 'period')} is {number(q)}, "
        f"for a profit of {number(papers.profit(model, cycle, q=q, **line))} per period."
    )


def lot_as_q(model: DiscreteDecay, cycle: int, q: float | None, line: Mapping[str, float]) -> str:
    """`q` is the lot that equals its own order, if there is one."""
    if line["base_demand"] <= 0:
        return "This item's $A$ is not above 0, so that condition does not apply."
    limit = model.demand_rate / model.order_quantity(cycle)
    text = (
        f"For a cycle of {counted(cycle, 'period')}, $B$ must be below {number(limit)}. "
        f"It is {exact(line['demand_slope'])}"
    )
    if q is None:
        return f"{text}, so **no lot equals its own order**: each calls for a larger one."
    return f"{text}, and the lot that equals its own order is $q$ = {number(q)}."


def sensitivity(model: DiscreteDecay) -> str:
    where = f"Where $K$ = {exact(model.order_cost)}"
    if unmoved(model):
        return (
            f"{where}, halving or doubling any one parameter leaves the best cycle at "
            f"{counted(model.optimum().cycle_length, 'period')}, so nothing is lost."
        )
    return f"{where}:\n\n{sensitivity_table(model)}"


def price_of_the_slip(model: DiscreteDecay, overspend: Sequence[float]) -> str:
    """`overspend` is a fraction of the least cost, at each decay rate where the rule is met."""
    opening = f"With $K$ = {exact(model.order_cost)}, the rule as in our copy"
    if not len(overspend):
        return f"{opening} gives no cycle that can be compared, at any of these decay rates."
    if max(overspend) < 1e-12:
        return f"{opening} is exact wherever it gives a cycle."
    return (
        f"{opening} overspends by {percent(float(np.median(overspend)))} of the whole bill at the "
        "median of the plotted decay rates where it gives a cycle, and by "
        f"{percent(max(overspend))} at the worst of them."
    )


def advice(model: DiscreteDecay, best: Optimum, copy_cycle: float | None) -> str:
    rule = (
        r"The paper's rule gives this cycle once its $\phi$ has $T + 1$ in the last denominator, a "
        "slip that may be our copy's alone. With $T - 1$ it"
    )
    return decay.advice(model, best, rule, copy_cycle)
