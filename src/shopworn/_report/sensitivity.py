"""How the best order moves with each parameter, and what a wrong estimate costs."""

from collections.abc import Iterator
from dataclasses import replace

from .._decay.base import Decay
from .._markdown.models import Markdown
from ..plots._costs import overhead
from .text import number, percent, table


def excess(cost: float, least: float) -> float:
    """cost − least, with rounding error read as no difference."""
    return cost - least if abs(cost - least) > 1e-12 * abs(least) else 0.0


def sensitivity_table(model: Markdown | Decay) -> str:
    """The best decision with each parameter halved and doubled, and the loss from not adapting."""
    decision = "lot_size" if isinstance(model, Markdown) else "cycle_length"
    today = getattr(model.optimum(), decision)

    def outcome(name: str, factor: float) -> tuple[str, str]:
        try:
            changed = _scaled(model, name, factor)
            best = changed.optimum()
        except ValueError:  # such as a decay fraction doubled past 1
            return "out of range", "none"
        loss = excess(changed.cost(today), best.cost) if today else 0.0
        return number(getattr(best, decision)), percent(loss, overhead(changed, best.cost))

    def rows() -> Iterator[tuple[str, ...]]:
        for name in model._numeric():
            label = "$C_2 - C_1$" if name == "markdown_holding_cost" else f"`{name}`"
            yield label, *outcome(name, 0.5), *outcome(name, 2)

    best = "best lot" if isinstance(model, Markdown) else "best cycle"
    return table(["Parameter", f"Halved: {best}", "Loss", f"Doubled: {best}", "Loss"], rows())


def unmoved(model: Decay) -> bool:
    """Whether every case in the table can be solved, and has today's best cycle."""
    cases = (_scaled(model, name, factor) for name in model._numeric() for factor in (0.5, 2))
    try:
        return {case.optimum().cycle_length for case in cases} == {model.optimum().cycle_length}
    except ValueError:
        return False


def _scaled(model: Markdown | Decay, name: str, factor: float) -> Markdown | Decay:
    changes = {name: getattr(model, name) * factor}
    if isinstance(model, Markdown):
        step = model.markdown_holding_cost - model.holding_cost
        after = "markdown_holding_cost"
        changes[after] = changes.get("holding_cost", model.holding_cost) + step * (
            factor if name == after else 1
        )
    if name == "markdown_stock":
        changes[name] //= 1
    return replace(model, **changes)
