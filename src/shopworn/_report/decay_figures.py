"""Figures of the two decay models."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .. import papers
from .._decay.base import Decay
from .._decay.continuous import ContinuousDecay
from .._decay.discrete import DiscreteDecay
from .._decay.pricing import PricePolicy, RandomPriceDecay
from .._decay.varying_rate import WeibullRate
from .._inputs.checks import NoOptimumError
from . import style
from .markdown_figures import whole_range
from .sensitivity import overhead
from .style import LINES, styled
from .text import exact, number

CYCLE = "Cycle length $T$ (time units)"
PERIODS = "Cycle length $T$ (periods)"


def shown_cycle(model: Decay) -> float:
    """The best cycle, or one time unit where free ordering shrinks that to nothing."""
    return model.optimum().cycle_length or 1.0


def draw_path(axes: Axes, model: Decay, cycles: int = 3) -> None:
    cycle, discrete = shown_cycle(model), isinstance(model, DiscreteDecay)
    age = whole_range(0, cycle, 120) if discrete else np.linspace(0, cycle, 120)
    time = (cycle * np.arange(cycles)[:, None] + age).ravel()
    dots: dict[str, Any] = {"marker": "o", "markersize": 4} if discrete and cycle <= 20 else {}
    axes.plot(
        time,
        np.tile(model.stock(age, cycle), cycles),
        label="stock",
        color=style.INK,
        lw=1.2,
        **dots,
    )
    axes.plot(
        time, np.tile(model.loss(age, cycle), cycles), label="lost since delivery", **LINES[2]
    )
    style.label(axes, "Time (periods)" if discrete else style.TIME, style.STOCK)
    if discrete:
        style.whole_ticks(axes.xaxis)


def draw_cost(axes: Axes, model: Decay, rules: Mapping[str, float]) -> None:
    """The cost curve, with its optimum and the cycles that other rules choose."""
    best, discrete = model.optimum(), isinstance(model, DiscreteDecay)
    cycle = shown_cycle(model)
    near = {name: rule for name, rule in rules.items() if cycle / 5 < rule < 5 * cycle}
    low, high = min([0.3 * cycle, *near.values()]), 1.1 * max([2 * cycle, *near.values()])
    cycles = whole_range(max(low, 1), high + 4) if discrete else np.linspace(low, high, 200)
    if not best.cycle_length:
        cycles = np.linspace(1e-9, high, 200)
    # Under fast decay the curve climbs so steeply that its far end would flatten the rest.
    costs, least = overhead(model, model.cost(cycles)), overhead(model, best.cost)
    visible = (costs <= 8 * least) | (cycles <= cycle + discrete) | (least <= 0)
    dots: dict[str, Any] = {"marker": "."} if discrete and len(cycles) <= 40 else {}
    name = f"cost: least at $T$ = {number(best.cycle_length)}"
    axes.plot(cycles[visible], costs[visible], label=name, **LINES[0], **dots)
    style.mark(axes, best.cycle_length, least, style.BLUE)
    for name, rule in near.items():
        if rule <= cycles[visible][-1]:
            look = ("x", style.VERMILION) if "printed" in name else ("+", style.GREEN)
            point = rule, overhead(model, model.cost(rule))
            axes.plot(*point, look[0], color=look[1], ms=10, mew=2, zorder=6, label=name)
    style.label(axes, PERIODS if discrete else CYCLE, style.OVERHEAD)
    if discrete:
        style.whole_ticks(axes.xaxis)


@styled
def sample_path(model: Decay) -> Figure:
    figure, (axes,) = style.panels(height=3)
    draw_path(axes, model)
    style.legend(figure)
    return figure


@styled
def cost_curve(model: Decay, rules: Mapping[str, float]) -> Figure:
    figure, (axes,) = style.panels()
    draw_cost(axes, model, rules)
    style.legend(figure)
    return figure


@styled
def state_paths(item: RandomPriceDecay) -> Figure:
    cycle = shown_cycle(item.expected())
    time = np.linspace(0, cycle, 120)
    figure, (left, right) = style.panels(2, height=3.2)
    paths = zip(item.prices, item.stock(time, cycle), item.loss(time, cycle), strict=True)
    for state, (price, stock, loss) in enumerate(paths):
        line = LINES[state % len(LINES)]
        name = f"price {exact(price)}" if state < len(LINES) else None
        left.plot(time, stock, label=name, **line)
        right.plot(time, loss, **line)
    style.label(left, style.TIME, "Stock $I(t)$ (units)")
    style.label(right, style.TIME, "Loss $Z(t)$ (units)")
    style.legend(figure, 5)
    return figure


@styled
def decay_laws(models: Mapping[str, ContinuousDecay]) -> Figure:
    figure, (left, right) = style.panels(2, height=3.2)
    cycles = {name: shown_cycle(model) for name, model in models.items()}
    for (name, model), line in zip(models.items(), LINES, strict=False):
        time, rate = np.linspace(0, cycles[name], 120), model.decay_rate
        rates = [rate(t) if callable(rate) else rate for t in time[1:]]
        left.plot(time[1:], rates, label=name, **line)
        right.plot(time, model.stock(time, cycles[name]), **line)
    left.set_ylim(bottom=0)
    style.label(left, style.TIME, r"Decay rate $\lambda(t)$ (per unit time)")
    style.label(right, style.TIME, "Stock $I(t)$ (units)")
    style.legend(figure, 4)
    return figure


@styled
def cycle_by_probability(item: RandomPriceDecay) -> Figure:
    """The best cycle as the first state's probability moves, the others keeping their odds."""
    rates, chances = np.array(item.demand_rates), np.array(item.probabilities)
    others = np.average(rates[1:], weights=chances[1:] + 1e-300) if len(rates) > 1 else rates[0]
    theta = np.linspace(0, 1, 101)
    demand = theta * rates[0] + (1 - theta) * others
    theta, swept = theta[demand > 0], replace(item.expected(), demand_rate=demand[demand > 0])
    figure, (axes,) = style.panels(height=3.2)
    try:
        axes.plot(theta, swept.optimum().cycle_length, label="optimum", **LINES[0])
    except NoOptimumError:  # at the lowest demand, under a decay rate that dies away
        axes.plot(chances[0], item.optimum().cycle_length, "o", label="optimum", **LINES[0])
    if not isinstance(item.decay_rate, WeibullRate):
        printed = papers.taylor_cycle(swept, printed=True)
        if np.isfinite(printed).all():
            axes.plot(theta, printed, label="printed Taylor rule", **LINES[1])
    axes.axvline(chances[0], label="this item", **style.GUIDE)
    axes.set_ylim(0, 1.1 * axes.get_ylim()[1])
    style.label(axes, r"Probability $\theta$ of the first price (0 to 1)", CYCLE)
    style.legend(figure)
    return figure


@styled
def profit_by_cycle(item: RandomPriceDecay, joint: PricePolicy | None) -> Figure:
    cycle = shown_cycle(item.expected())
    cycles = np.geomspace(0.3, 2, 30) * cycle
    figure, (axes,) = style.panels(height=3.2)
    if joint:
        cycles = np.union1d(cycles, [joint.cycle_length or cycle / 100])
        profits = [item.optimal_prices(length).profit for length in cycles]
        axes.plot(cycles, profits, label="at the best prices for each cycle", **LINES[0])
        style.mark(axes, joint.cycle_length, joint.profit, style.BLUE)
    axes.plot(cycles, item.profit(cycles), label="at the given prices", **LINES[2])
    style.label(axes, CYCLE, "Expected profit\n(money per unit time)")
    style.legend(figure)
    return figure


@styled
def cycle_by_decay(model: DiscreteDecay) -> Figure:
    rates = np.linspace(0.002, max(0.5, model.decay_rate), 400)
    swept = replace(model, decay_rate=rates)
    figure, (left, right) = style.panels(2, height=3.2)
    best = swept.optimum()
    left.plot(rates, best.cycle_length, label="optimum", **LINES[0])
    left.plot(rates, papers.phi_cycle(swept, printed=True), label="printed rule", **LINES[1])
    right.plot(rates, best.lot_size, **LINES[0])
    for axes, name in (left, "Best cycle $T^*$ (periods)"), (right, "Order $Q_T$ (units)"):
        axes.axvline(model.decay_rate, label="this decay rate", **style.GUIDE)
        axes.set_ylim(0, 1.15 * axes.get_ylim()[1])
        style.label(axes, r"Decay $\lambda$ (fraction per period)", name)
    style.whole_ticks(left.yaxis)
    left.set_title(f"Order cost $K$ = {exact(model.order_cost)}")
    style.legend(figure)
    return figure
