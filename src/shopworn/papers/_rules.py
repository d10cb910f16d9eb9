"""The cycles that the decay papers' rules choose, under the names that the notebooks give them."""

from contextlib import suppress

from .._decay.base import Decay
from .._decay.continuous import ContinuousDecay
from .._decay.discrete import DiscreteDecay
from .._inputs.checks import NoOptimumError
from .._numerics.arrays import Numbers
from ._lahiri import printed_cycle, taylor_cycle
from ._patel_malhotra import phi, phi_cycle

EQUATION_8, TAYLOR, SECOND_ORDER = "equation 8, solved here", "Taylor rule", "second-order rule"
COPY_RULE = "rule in our copy"


def meets_no_cycle(model: DiscreteDecay) -> Numbers:
    """Whether the φ of our copy exceeds K/D even at the shortest cycle."""
    return phi(model, 1, printed=True) > model.order_cost / model.demand_rate


def rule_cycles(model: Decay) -> dict[str, float | None]:
    """None or infinite for a rule that gives this item no cycle."""
    if isinstance(model, DiscreteDecay):
        return {COPY_RULE: None if meets_no_cycle(model) else phi_cycle(model, printed=True)}
    assert isinstance(model, ContinuousDecay)
    rules: dict[str, float | None] = {EQUATION_8: None}
    with suppress(NoOptimumError):
        rules[EQUATION_8] = printed_cycle(model)
    if not callable(model.decay_rate):
        rules |= {TAYLOR: taylor_cycle(model, printed=True), SECOND_ORDER: taylor_cycle(model)}
    return rules
