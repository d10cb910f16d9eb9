"""The findings of the continuous decay notebook."""

from collections.abc import Mapping
from math import isfinite
from typing import Any

from ... import papers
from ..._decay.continuous import ContinuousDecay
from ..._decay.pricing import PricePolicy, RandomPriceDecay
from ..._inputs.checks import NON_NEGATIVE, POSITIVE, Domain, one_number
from ..._model import Optimum
from ..._numerics.arrays import Floats
from ...papers._rules import EQUATION_8, TAYLOR
from ..text import exact, number, percent, table
from . import decay
from .decay import replay_verdict as replay_verdict
from .decay import rules_table as rules_table

SYMBOLS = decay.SYMBOLS | {
    "decay_rate": (r"$\lambda$", "rate of decay per time unit"),
    "decay_shape": (r"$\beta$", "how that rate changes with age"),
    "prices": (r"$p(\omega)$", "selling price in each state"),
    "probabilities": (r"$P(\omega)$", "chance of each state"),
    "base_demand": ("$a$", "demand per time unit at a price of zero"),
    "price_sensitivity": ("$b$", "demand lost for each unit of price"),
}


def check(parameters: Mapping[str, Any]) -> None:
    """Refuse bad values of the parameters that the notebook uses before any model sees them."""
    one_number("base_demand", parameters["base_demand"], POSITIVE)
    one_number("price_sensitivity", parameters["price_sensitivity"], NON_NEGATIVE)
    shapes = Domain("a number from 0.2 to 20", lowest=0.2, highest=20)
    one_number("decay_shape", parameters["decay_shape"], shapes)


def taylor_table(varied: ContinuousDecay, overspend: Floats | None) -> str:
    """`varied` holds several holding costs, and `overspend` is a fraction of each least cost."""
    if overspend is None:
        return "The Taylor rule gives this item no cycle to compare."
    rows = [
        (exact(holding), number(holding / (varied.unit_cost * varied.decay_rate)), cycle, share)
        for holding, cycle, share in zip(
            varied.holding_cost, varied.optimum().cycle_length, map(percent, overspend), strict=True
        )
    ]
    header = ["$h$", r"$h/(C\lambda)$", "Exact best cycle", "Taylor rule's overspend, of all cost"]
    decay_per_cycle = varied.decay_rate * papers.taylor_cycle(varied, printed=True)[0]
    return (
        f"{table(header, dict.fromkeys(rows))}\n\n"  # the rows repeat if holding is free
        rf"In every row, the rule's cycle has $\lambda T$ = {number(decay_per_cycle)}."
    )


def laws_table(models: Mapping[str, ContinuousDecay], optima: Mapping[str, Optimum]) -> str:
    rows = []
    for name, best in optima.items():
        lost = models[name].loss(best.cycle_length, best.cycle_length) if best.cycle_length else 0
        rows.append((name, best.cycle_length, best.lot_size, lost, best.cost))
    return table(["Decay law", "Best cycle", "Order", "Units lost", "Cost"], rows)


def policies_table(
    item: RandomPriceDecay, cycle: float, policies: Mapping[str, PricePolicy | None]
) -> str:
    given = {"given prices": PricePolicy(cycle, tuple(item.prices), item.profit(cycle))}
    rows = [
        (name, policy.cycle_length, ", ".join(map(number, policy.prices)), policy.profit)
        for name, policy in {**given, **policies}.items()
        if policy
    ]
    return table(["Policy", "Cycle", "Price in each state", "Expected profit"], rows)


def missing_policies(policy: PricePolicy | None, joint: PricePolicy | None) -> str:
    if policy is None:
        return "A higher price always earns more here, so there is no finite optimal price."
    if joint is None:
        return "There is no joint optimum: no price and cycle make a profit on this item."
    return ""


def comparative_statics(item: RandomPriceDecay, slope: float | None) -> str:
    if slope is None:
        return (
            f"The paper treats two states and this item has {len(item.prices)}, so it has no one "
            r"value of $dT/d\theta$."
        )
    if slope == 0:
        return r"Here $dT/d\theta$ = 0: the probability does not move the best cycle."
    text = (
        rf"With $\theta$ the chance of this item's first price, $dT/d\theta$ = {number(slope)}. "
        f"That price has the {'higher' if slope < 0 else 'lower'} demand, so the likelier it is, "
        f"the {'shorter' if slope < 0 else 'longer'} the cycle."
    )
    if not callable(item.decay_rate):
        recomputed = papers.cycle_sensitivity(item, printed=True)
        if isfinite(recomputed):
            text += f" The paper's Taylor rule gives {number(recomputed)}, with the same sign."
    return text


def advice(model: ContinuousDecay, best: Optimum, rules: Mapping[str, float | None]) -> str:
    if TAYLOR in rules:
        return decay.advice(model, best, "On this item the paper's Taylor rule", rules[TAYLOR])
    rule = "The paper has no rule for a varying rate but equation 8. Solved here, that"
    return decay.advice(model, best, rule, rules.get(EQUATION_8))


def orders_by_state(item: RandomPriceDecay, best: Optimum) -> str:
    if not best.cycle_length or len(item.prices) == 1:
        return ""
    rows = zip(item.prices, item.demand_rates, item.stock(0, best.cycle_length), strict=True)
    orders = table(["Price", "Demand", "Order"], rows)
    return f"The best order above is the mean over the states. Once the price is known:\n\n{orders}"
