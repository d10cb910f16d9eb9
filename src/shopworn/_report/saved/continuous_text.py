"""The continuous decay notebook's prose, as version 0.1.0 asks for it."""

from collections.abc import Mapping
from dataclasses import replace
from math import inf
from typing import Any

from shopworn import ContinuousDecay, LinearRate, PricePolicy, RandomPriceDecay, WeibullRate, papers
from shopworn._report.findings import continuous as findings
from shopworn.papers._rules import EQUATION_8, TAYLOR, rule_cycles
from shopworn.plots._decay import shown_cycle

_OLD_NAMES = {EQUATION_8: "printed first-order condition", TAYLOR: "printed Taylor rule"}


def lahiri_item(parameters: Mapping[str, Any]) -> RandomPriceDecay:
    findings.check(parameters)
    given = dict(parameters)
    base, slope, shape = map(given.pop, ("base_demand", "price_sensitivity", "decay_shape"))
    if shape != 1 and given["decay_rate"] > 0:
        given["decay_rate"] = WeibullRate(scale=1 / given["decay_rate"], shape=shape)
    return RandomPriceDecay(**given, demand_curve=lambda price: base - slope * price)


def lahiri_rules(model: ContinuousDecay) -> dict[str, float]:
    return {
        _OLD_NAMES.get(name, "corrected Taylor rule"): inf if cycle is None else cycle
        for name, cycle in rule_cycles(model).items()
    }


def matched_laws(model: ContinuousDecay) -> dict[str, ContinuousDecay]:
    cycle = shown_cycle(model)
    decay = float(model._integrals(model._cycle(cycle)).decay)
    if decay < 1e-12:
        return {"no decay": replace(model, decay_rate=0)}
    laws = {
        "constant": decay / cycle,
        "linear": LinearRate(slope=2 * decay / cycle**2),
        "Weibull, shape 0.5": WeibullRate(scale=cycle / decay**2, shape=0.5),
        "Weibull, shape 4": WeibullRate(scale=cycle / decay**0.25, shape=4),
    }
    return {name: replace(model, decay_rate=law) for name, law in laws.items()}


def laws_table(models: Mapping[str, ContinuousDecay]) -> str:
    return findings.laws_table(models, {name: model.optimum() for name, model in models.items()})


def policies_table(item: RandomPriceDecay, policies: Mapping[str, PricePolicy | None]) -> str:
    return findings.policies_table(item, shown_cycle(item.expected()), policies)


def comparative_statics(item: RandomPriceDecay) -> str:
    slope = papers.cycle_sensitivity(item) if len(item.prices) == 2 else None
    return findings.comparative_statics(item, slope)


def orders_by_state(item: RandomPriceDecay) -> str:
    return findings.orders_by_state(item, item.optimum())
