"""The prose that the decay notebooks share, as version 0.1.0 asks for it."""

import re
from collections.abc import Callable, Mapping
from typing import Any, TypeVar

from shopworn import DiscreteDecay, NoOptimumError
from shopworn._decay.base import Decay
from shopworn._decay.replay import replay
from shopworn._report.findings import decay as findings
from shopworn._report.text import number
from shopworn.plots._decay import shown_cycle

SYMBOLS = findings.SYMBOLS
Result = TypeVar("Result")


def attempt(compute: Callable[..., Result], *args: Any, **kwargs: Any) -> tuple[Result | None, str]:
    """A result, or the sentence that says why there is none."""
    try:
        return compute(*args, **kwargs), ""
    except NoOptimumError as error:
        reason = re.sub(r"\w+_\w+", r"`\g<0>`", str(error))
        return None, f"{reason[0].upper()}{reason[1:]}."


def rules_table(model: Decay, rules: Mapping[str, float | None]) -> str:
    return findings.rules_table(model, model.optimum(), rules)


def replay_verdict(model: Decay) -> str:
    cycle = shown_cycle(model)
    if isinstance(model, DiscreteDecay) and cycle > 2_000_000:
        return f"A cycle of {number(cycle)} periods is too long to replay here."
    shop = replay(model, cycle, model.order_quantity(cycle))
    return findings.replay_verdict(model, cycle, shop.cost, shop.left_over)


def advice(model: Decay, rule: str, paper_cycle: float | None) -> str:
    return findings.advice(model, model.optimum(), f"The {rule}", paper_cycle)
