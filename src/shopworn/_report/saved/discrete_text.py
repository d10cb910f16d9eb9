"""The discrete decay notebook's prose, as version 0.1.0 asks for it."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from shopworn import DiscreteDecay, papers
from shopworn._report.findings import discrete as findings
from shopworn._report.saved.decay_text import attempt
from shopworn._report.text import number
from shopworn.papers._rules import COPY_RULE, rule_cycles

against_print, without_decay = findings.against_print, findings.without_decay


def patel_malhotra_item(parameters: Mapping[str, Any]) -> DiscreteDecay:
    findings.check(parameters)
    given = dict(parameters)
    base, slope, q = map(given.pop, ("base_demand", "demand_slope", "q"))
    return DiscreteDecay(**given, demand_rate=base + slope * q)


def patel_malhotra_rules(model: DiscreteDecay) -> dict[str, Any]:
    return {"printed rule": rule_cycles(model)[COPY_RULE]}


def phi_table(model: DiscreteDecay) -> str:
    (copy_cycle,) = patel_malhotra_rules(model).values()
    return findings.phi_table(model, papers.phi_cycle(model), copy_cycle)


def cycle_table(model: DiscreteDecay, base_demand: float, demand_slope: float, q: float) -> str:
    rates = sorted({0.02, 0.06, 0.2, 0.5, model.decay_rate})
    values = sorted(v for v in {0, q / 2, q, 2 * q} if base_demand + demand_slope * v > 0)
    line = {"base_demand": base_demand, "demand_slope": demand_slope}
    cycles = papers.cycle_table(model, q=values, decay_rates=rates, **line)
    return findings.cycle_table(model, values, rates, cycles)


def with_longer_cycle(model: DiscreteDecay) -> tuple[DiscreteDecay, str]:
    order_cost = 50 * model.holding_cost * model.demand_rate
    if model.optimum().cycle_length > 3 or order_cost <= model.order_cost:
        return model, ""
    return replace(model, order_cost=order_cost), (
        "This item's cycle is too short to show a trend. The next table, and the figure under "
        "Sensitivity, take a made-up order cost."
    )


def profit_in_q(model: DiscreteDecay, best_q: int | None, **line: float) -> str:
    return findings.profit_in_q(model, model.optimum().cycle_length, best_q, line)


def lot_as_q(model: DiscreteDecay, **line: float) -> str:
    if line["base_demand"] <= 0:
        return "That argument needs $A > 0$, which does not hold here."
    q, reason = attempt(papers.self_consistent_q, model, model.optimum().cycle_length, **line)
    return reason if q is None else f"Here it has one: $q = Q_T$ = {number(q)}."
