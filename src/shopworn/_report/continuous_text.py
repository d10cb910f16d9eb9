"""Passages of the continuous decay notebook. Each is true for whatever item it is given."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from math import inf, isfinite
from typing import Any

from .. import papers
from .._decay.continuous import ContinuousDecay
from .._decay.pricing import PricePolicy, RandomPriceDecay
from .._decay.varying_rate import LinearRate, WeibullRate
from .._inputs.checks import NON_NEGATIVE, POSITIVE, Domain, NoOptimumError, one_number
from .decay_figures import shown_cycle
from .text import number, table

_SHAPE = Domain("a number from 0.2 to 20", lowest=0.2, highest=20)


def lahiri_item(parameters: Mapping[str, Any]) -> RandomPriceDecay:
    """The notebook's item: demand a − bp, and Weibull decay unless its shape is 1."""
    given = dict(parameters)
    base = one_number("base_demand", given.pop("base_demand"), POSITIVE)
    slope = one_number("price_sensitivity", given.pop("price_sensitivity"), NON_NEGATIVE)
    shape = one_number("decay_shape", given.pop("decay_shape"), _SHAPE)
    if shape != 1 and given["decay_rate"] > 0:
        given["decay_rate"] = WeibullRate(scale=1 / given["decay_rate"], shape=shape)
    return RandomPriceDecay(**given, demand_curve=lambda price: base - slope * price)


def lahiri_rules(model: ContinuousDecay) -> dict[str, float]:
    """The cycle that each of the paper's rules chooses; infinite where it never reorders."""
    rules = {"printed first-order condition": inf}
    with suppress(NoOptimumError):
        rules["printed first-order condition"] = papers.printed_cycle(model)
    if not callable(model.decay_rate):
        rules["printed Taylor rule"] = papers.taylor_cycle(model, printed=True)
        rules["corrected Taylor rule"] = papers.taylor_cycle(model)
    return rules


def matched_laws(model: ContinuousDecay) -> dict[str, ContinuousDecay]:
    """The item under four laws that spoil the same share of a batch kept for one best cycle."""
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
    rows = []
    for name, model in models.items():
        best = model.optimum()
        lost = model.loss(best.cycle_length, best.cycle_length) if best.cycle_length else 0
        rows.append((name, best.cycle_length, best.lot_size, lost, best.cost))
    return table(["Decay law", "Best cycle", "Order", "Units lost", "Cost"], rows)


def policies_table(item: RandomPriceDecay, policies: Mapping[str, PricePolicy | None]) -> str:
    cycle = shown_cycle(item.expected())
    given = {"given prices": PricePolicy(cycle, tuple(item.prices), item.profit(cycle))}
    rows = [
        (name, policy.cycle_length, ", ".join(map(number, policy.prices)), policy.profit)
        for name, policy in {**given, **policies}.items()
        if policy
    ]
    return table(["Policy", "Cycle", "Price in each state", "Expected profit"], rows)


def comparative_statics(item: RandomPriceDecay) -> str:
    if len(item.prices) != 2:
        return (
            f"The paper treats two states and this item has {len(item.prices)}, so the figure "
            "moves the first state's probability and keeps the odds among any others."
        )
    slope = papers.cycle_sensitivity(item)
    if slope == 0:
        return r"Here $dT/d\theta$ = 0: the probability does not move the best cycle."
    text = (
        rf"Here $dT/d\theta$ = {number(slope)}: the first price has the "
        f"{'higher' if slope < 0 else 'lower'} demand, so the likelier it is, the "
        f"{'shorter' if slope < 0 else 'longer'} the cycle."
    )
    if not callable(item.decay_rate):
        printed = papers.cycle_sensitivity(item, printed=True)
        if isfinite(printed):
            text += f" The printed Taylor rule gives {number(printed)}, with the same sign."
    return text


def orders_by_state(item: RandomPriceDecay) -> str:
    cycle = item.optimum().cycle_length
    if not cycle or len(item.prices) == 1:
        return ""
    rows = zip(item.prices, item.demand_rates, item.stock(0, cycle), strict=True)
    orders = table(["Price", "Demand", "Order"], rows)
    return f"The best order above is the mean over the states. Once the price is known:\n\n{orders}"
