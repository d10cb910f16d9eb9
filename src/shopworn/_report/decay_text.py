"""Passages of the two decay notebooks. Each is true for whatever item it is given."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from math import inf, isfinite, nan
from typing import Any, TypeVar

from .. import papers
from .._checks import NON_NEGATIVE, POSITIVE, Domain, NoOptimumError, one_number
from .._continuous import ContinuousDecay
from .._decay import Decay
from .._discrete import DiscreteDecay
from .._examples import DISCRETE, PRINTED_CYCLES
from .._pricing import PricePolicy, RandomPriceDecay
from .._replay import replay
from .._varying_decay import LinearRate, WeibullRate
from .decay_figures import shown_cycle
from .sensitivity import excess, overhead
from .text import counted, exact, number, percent, table

SYMBOLS = {
    "order_cost": ("$K$", "cost of placing an order"),
    "unit_cost": ("$C$", "price paid for a unit"),
    "holding_cost": ("$h$", "cost of holding a unit for one time unit"),
}
_SHAPE = Domain("a number from 0.2 to 20", lowest=0.2, highest=20)
_LONGEST_REPLAY = 2_000_000
Result = TypeVar("Result")


def attempt(compute: Callable[..., Result], *args: Any, **kwargs: Any) -> tuple[Result | None, str]:
    """A result, or the sentence that says why there is none."""
    try:
        return compute(*args, **kwargs), ""
    except NoOptimumError as error:
        reason = str(error)
        return None, f"{reason[0].upper()}{reason[1:]}."


def lahiri_item(parameters: Mapping[str, Any]) -> RandomPriceDecay:
    """The notebook's item: demand a − bp, and Weibull decay unless its shape is 1."""
    given = dict(parameters)
    base = one_number("base_demand", given.pop("base_demand"), POSITIVE)
    slope = one_number("price_sensitivity", given.pop("price_sensitivity"), NON_NEGATIVE)
    shape = one_number("decay_shape", given.pop("decay_shape"), _SHAPE)
    if shape != 1 and given["decay_rate"] > 0:
        given["decay_rate"] = WeibullRate(scale=1 / given["decay_rate"], shape=shape)
    return RandomPriceDecay(**given, demand_curve=lambda price: base - slope * price)


def patel_malhotra_item(parameters: Mapping[str, Any]) -> DiscreteDecay:
    given = dict(parameters)
    q = one_number("q", given.pop("q"), NON_NEGATIVE)
    demand = given.pop("base_demand") + given.pop("demand_slope") * q
    demand = one_number("base_demand + demand_slope × q", demand, POSITIVE)
    return DiscreteDecay(**given, demand_rate=demand)


def lahiri_rules(model: ContinuousDecay) -> dict[str, float]:
    """The cycle that each of the paper's rules chooses; infinite where it never reorders."""
    rules = {"printed first-order condition": inf}
    with suppress(NoOptimumError):
        rules["printed first-order condition"] = papers.printed_cycle(model)
    if not callable(model.decay_rate):
        rules["printed Taylor rule"] = papers.taylor_cycle(model, printed=True)
        rules["corrected Taylor rule"] = papers.taylor_cycle(model)
    return rules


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
    rates = sorted(
        {0, *PRINTED_CYCLES, 0.2, 0.5, model.decay_rate} - (set() if model.holding_cost else {0})
    )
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
