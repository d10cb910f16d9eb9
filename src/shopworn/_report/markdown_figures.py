"""Figures of the three markdown models."""

from dataclasses import replace

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .._examples import PRINTED
from .._markdown.models import Markdown, StockMarkdown, TimedMarkdown
from .._markdown.objectives import OBJECTIVES
from .._markdown.simulation import Simulation, markdown_times, simulate
from .._numerics.arrays import Floats
from . import style
from .sensitivity import overhead
from .style import OBJECTIVE_LINES, styled

# Limits that keep a notebook to seconds, whatever the lot.
_SIMULATED_SALES = 10_000_000
_FEWEST_CYCLES = 50
_PATH_POINTS = 600


def whole_range(low: float, high: float, points: int = 400) -> Floats:
    return np.unique(np.linspace(low, high, points).round())


def trigger_name(model: Markdown) -> str:
    return list(model._numeric())[-1]


def affordable_cycles(lot: float, sales: int = _SIMULATED_SALES) -> int:
    """How many cycles of this lot to simulate; 0 where even a few would take too long."""
    cycles = min(int(sales // lot), 200_000)
    return max(cycles, _FEWEST_CYCLES) if lot * _FEWEST_CYCLES <= 10 * sales else 0


def draw_path(axes: Axes, model: Markdown, lot: int, cycles: int) -> None:
    generator = np.random.default_rng(7)
    full_price = max(lot - model.markdown_stock, 0) if isinstance(model, StockMarkdown) else 0
    sold = np.union1d(whole_range(0, lot, _PATH_POINTS), [full_price])
    start = 0.0
    for _ in range(cycles):
        gaps = generator.gamma(np.diff(sold, prepend=0)) / model.demand_rate
        time, stock = start + gaps.cumsum(), lot - sold
        if isinstance(model, StockMarkdown):
            cut = time[sold == full_price][0]
        else:
            cut = start + markdown_times(model, 1, generator)[0] / model.demand_rate
        axes.plot([start, *time], [0, *stock], drawstyle="steps-post", lw=1.2, color=style.INK)
        if cut < time[-1]:
            later = time > cut
            level = [stock[~later][-1], *stock[later]]
            axes.fill_between([cut, *time[later]], level, step="post", color=style.ORANGE, lw=0)
        start = time[-1]
    axes.plot([], [], lw=1.2, color=style.INK, label="stock")
    axes.fill_between([], [], color=style.ORANGE, lw=0, label="marked down")
    axes.set(xlim=(0, start), ylim=(0, None))
    style.label(axes, style.TIME, style.STOCK)
    style.whole_ticks(axes.yaxis)


def draw_objectives(axes: Axes, model: Markdown) -> None:
    best = {name: model.optimum(name) for name in OBJECTIVES}
    optima = [optimum.lot_size for optimum in best.values()]
    lots = np.union1d(whole_range(max(0.4 * min(optima), 1), 1.8 * max(optima) + 4), optima)
    lows = [overhead(model, optimum.cost) for optimum in best.values()]
    tops = []
    for name, goal in OBJECTIVES.items():
        n, line = lots[lots >= goal.least_lot], OBJECTIVE_LINES[name]
        curve = overhead(model, model.cost(n, name))
        axes.plot(n, curve, label=f"{name}: best at {best[name].lot_size:,}", **line)
        size = 10 if name == "published" else 7  # so that it shows from under another
        style.mark(axes, best[name].lot_size, overhead(model, best[name].cost), line["color"], size)
        tops.append(curve[-1])
    span = max(tops) - min(lows) or 1.0
    axes.set_ylim(min(lows) - 0.1 * span, max(tops) + 0.25 * span)
    style.label(axes, style.LOT, style.OVERHEAD)
    style.whole_ticks(axes.xaxis)


@styled
def sample_path(model: Markdown, lot: int) -> Figure:
    """Cycles at this lot and, if those sell out before a timed markdown, at a larger one."""
    sold = model.markdown_time * model.demand_rate if isinstance(model, TimedMarkdown) else 0
    lots = [lot, round(1.3 * sold) + 1] if lot < sold < 20 * lot else [lot]
    figure, panels = style.panels(len(lots), height=3, sharey=True)
    for axes, shown, title in zip(panels, lots, ("The best lot", "A larger lot"), strict=False):
        draw_path(axes, model, shown, cycles=6 // len(lots))
        axes.set_title(f"{title}, {shown:,}")
        axes.label_outer()
    panels[0].set_ylim(0, 1.05 * max(lots))
    style.legend(figure)
    return figure


@styled
def objectives(model: Markdown) -> Figure:
    figure, (axes,) = style.panels()
    draw_objectives(axes, model)
    style.legend(figure)
    return figure


@styled
def published_cost(model: Markdown) -> Figure:
    """The paper's own figure, with the least that any lot could cost without a markdown."""
    figure, (axes,) = style.panels()
    best = model.optimum("published")
    lots = whole_range(max(0.4 * best.lot_size, 2), 2 * best.lot_size + 6)
    name = f"published formula: best at {best.lot_size:,}"
    axes.plot(lots, model.cost(lots, "published"), label=name, **OBJECTIVE_LINES["published"])
    style.mark(axes, best.lot_size, best.cost, style.VERMILION)
    floor = replace(model, markdown_holding_cost=model.holding_cost).cost(lots, "per_cycle")
    axes.plot(lots, floor, label="with no markdown", **style.GUIDE)
    if printed := PRINTED.get(model):
        axes.plot(printed.lot_size, printed.cost, "kx", ms=9, zorder=6, label="printed example")
    style.label(axes, style.LOT, style.COST)
    style.whole_ticks(axes.xaxis)
    style.legend(figure)
    return figure


@styled
def markdown_charge(model: Markdown) -> Figure:
    """What the markdown adds to the cost, by each formula and in the simulated shop."""
    step = model.markdown_holding_cost - model.holding_cost
    charge = replace(model, order_cost=0, unit_cost=0, holding_cost=0, markdown_holding_cost=step)
    best = model.optimum("per_cycle").lot_size
    lots = whole_range(max(0.1 * best, 2), 2 * best + 6)
    figure, (axes,) = style.panels()
    for name, line in OBJECTIVE_LINES.items():
        axes.plot(lots, charge.cost(lots, name), label=name, **line)
    shops: dict[float, Simulation] = {
        lot: simulate(charge, int(lot), cycles=cycles, seed=int(lot))
        for lot in whole_range(lots[0], lots[-1], 10)
        if (cycles := affordable_cycles(lot, _SIMULATED_SALES // 10))
    }
    for name, marker, size in (("per_cycle", "s", 8), ("long_run", "o", 4)) if shops else ():
        estimates = [getattr(shop, name) for shop in shops.values()]
        axes.errorbar(
            list(shops),
            [estimate.mean for estimate in estimates],
            [estimate.high - estimate.mean for estimate in estimates],
            fmt=marker,
            ms=size,
            mfc="white",
            color=OBJECTIVE_LINES[name]["color"],
            label=f"{name}, simulated",
        )
    style.label(axes, style.LOT, "Cost added by the markdown\n(money per unit time)")
    style.whole_ticks(axes.xaxis)
    style.legend(figure)
    return figure


@styled
def lot_by_trigger(model: Markdown) -> Figure:
    name, reach = trigger_name(model), 3 * model.optimum("per_cycle").lot_size
    own = getattr(model, name)
    if isinstance(model, StockMarkdown):
        triggers, axis = whole_range(0, reach), "Markdown stock $k$ (units)"
    else:
        triggers = np.linspace(0, reach / model.demand_rate, 400)
        axis = f"{name.replace('_', ' ').capitalize()} (time units)"
    figure, (axes,) = style.panels()
    swept = replace(model, **{name: triggers})
    for objective, line in OBJECTIVE_LINES.items():
        axes.plot(triggers, swept.optimum(objective).lot_size, label=objective, **line)
    if own <= triggers[-1]:
        axes.axvline(own, label="this item", **style.GUIDE)
    style.label(axes, axis, "Best lot (units)")
    style.whole_ticks(axes.yaxis)
    style.legend(figure, 4)
    return figure
