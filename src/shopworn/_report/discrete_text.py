"""Passages of the discrete decay notebook. Each is true for whatever item it is given."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from .. import papers
from .._decay.discrete import DiscreteDecay
from .._examples import DISCRETE, PRINTED_CYCLES
from .._inputs.checks import NON_NEGATIVE, POSITIVE, one_number
from .._model import Optimum
from .decay_text import attempt
from .text import counted, exact, number, table


def patel_malhotra_item(parameters: Mapping[str, Any]) -> DiscreteDecay:
    given = dict(parameters)
    q = one_number("q", given.pop("q"), NON_NEGATIVE)
    demand = given.pop("base_demand") + given.pop("demand_slope") * q
    demand = one_number("base_demand + demand_slope × q", demand, POSITIVE)
    return DiscreteDecay(**given, demand_rate=demand)


def patel_malhotra_rules(model: DiscreteDecay) -> dict[str, float]:
    return {"printed rule": papers.phi_cycle(model, printed=True)}


def phi_table(model: DiscreteDecay) -> str:
    best = model.optimum().cycle_length
    rows = [
        (t, papers.phi(model, t), papers.phi(model, t, printed=True), model.cost(t))
        for t in range(max(best - 1, 1), best + 3)
    ]
    return (
        table(["$T$", r"$\phi(T)$", r"$\phi(T)$ as printed", "Cost"], rows)
        + f"\n\n$K/D$ = {number(model.order_cost / model.demand_rate)} lies between "
        rf"$\phi({best})$ and $\phi({best + 1})$, so $T^*$ = {number(best)}."
    )


def against_print(model: DiscreteDecay) -> str:
    if model not in (replace(DISCRETE, decay_rate=rate) for rate in PRINTED_CYCLES):
        return (
            "These parameters are not the paper's example, so there is no printed table for them."
        )
    rows = []
    for rate, printed in PRINTED_CYCLES.items():
        best = replace(model, decay_rate=rate).optimum()
        rows.append((exact(rate), exact(printed), best.cycle_length, best.lot_size, best.cost))
    return (
        table([r"$\lambda$", "Printed $T^*$", "Recomputed $T^*$", "Order", "Cost"], rows)
        + "\n\nThe printed values cannot be cycle lengths, which are whole and at least 1."
    )


def cycle_table(model: DiscreteDecay, base_demand: float, demand_slope: float, q: float) -> str:
    # Where holding is free, only decay bounds the cycle, so the column without it is left out.
    rates = sorted({*PRINTED_CYCLES, 0.2, 0.5, model.decay_rate, *([0] * bool(model.holding_cost))})
    spread = {0, 1, q // 2, q, 2 * q}
    values = sorted(v for v in spread if base_demand + demand_slope * v > 0)
    cycles = papers.cycle_table(
        model, q=values, decay_rates=rates, base_demand=base_demand, demand_slope=demand_slope
    )
    return table(
        ["$q$", "Demand", *(rf"$\lambda$ = {exact(rate)}" for rate in rates)],
        [
            (exact(value), exact(base_demand + demand_slope * value), *row)
            for value, row in zip(values, cycles.tolist(), strict=True)
        ],
    )


def with_longer_cycle(model: DiscreteDecay) -> tuple[DiscreteDecay, str]:
    """The item, or one that orders less often where its own cycle is too short to show a trend."""
    if model.optimum().cycle_length > 3 or not model.holding_cost:
        return model, ""
    order_cost = float(f"{model.order_cost + 50 * model.holding_cost * model.demand_rate:.2g}")
    return replace(model, order_cost=order_cost), (
        "This item's cycle is too short to show much of a trend. With a made-up order cost of "
        f"$K$ = {exact(order_cost)} the table, and the figure under Sensitivity, show more:"
    )


def without_decay(model: DiscreteDecay, undecayed: Optimum) -> str:
    ratio = (
        2 * model.order_cost / (model.holding_cost * model.demand_rate) if model.order_cost else 0
    )
    return (
        f"Here $2K/(hD)$ = {number(ratio)}, so $T^*$ = {number(undecayed.cycle_length)}, at a cost "
        f"of {number(undecayed.cost)} per period."
    )


def profit_in_q(
    model: DiscreteDecay, best_q: int | None, base_demand: float, demand_slope: float
) -> str:
    """The best q; where there is none, that of a made-up falling demand, to show the contrast."""
    cycle, opening = model.optimum().cycle_length, "The"
    line = {"base_demand": base_demand, "demand_slope": demand_slope}
    if best_q is None:
        break_even = model.cost(cycle) / model.demand_rate
        slope = -float(f"{model.demand_rate / max(break_even, 1):.1g}")
        line = {"base_demand": 4 * model.demand_rate, "demand_slope": slope}
        best_q = papers.profit_maximising_q(model, cycle, **line)
        opening = (
            f"For contrast, take a made-up demand that falls: $A$ = {exact(line['base_demand'])} "
            f"and $B$ = {exact(slope)}. Then the"
        )
    profit = papers.profit(model, cycle, q=best_q, **line)
    return (
        f"{opening} best whole $q$ for a cycle of {counted(cycle, 'period')} is {number(best_q)}, "
        f"with a profit of {number(profit)} per period."
    )


def lot_as_q(model: DiscreteDecay, base_demand: float, demand_slope: float) -> str:
    if base_demand <= 0:
        return "That argument needs $A > 0$, which does not hold here."
    cycle = model.optimum().cycle_length
    q, reason = attempt(
        papers.self_consistent_q, model, cycle, base_demand=base_demand, demand_slope=demand_slope
    )
    return reason if q is None else f"Here it has one: $q = Q_T$ = {number(q)}."
