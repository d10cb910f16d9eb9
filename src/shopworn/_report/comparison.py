"""Figures and tables that set the models side by side."""

from collections.abc import Mapping
from dataclasses import replace
from math import sqrt

import numpy as np
from matplotlib import colormaps
from matplotlib.colors import BoundaryNorm
from matplotlib.figure import Figure

from .._decay.continuous import ContinuousDecay
from .._decay.discrete import DiscreteDecay
from .._inputs.checks import POSITIVE, Domain, one_number
from .._markdown.models import Markdown, RandomMarkdown, StockMarkdown, TimedMarkdown
from .._model import Model
from .._numerics.arrays import Floats, Numbers
from . import style
from .markdown_figures import trigger_name, whole_range
from .sensitivity import excess, overhead
from .style import LINES, styled
from .text import number, percent, table

# Any faster, and the fraction lost in one time unit rounds to 1.
_COUNTABLE_DECAY = Domain("a number from 0 to 30 in this comparison", highest=30)
_OVERSPEND_BANDS = [0, 1, 2, 5, 10, 20, 50, 100]


def models(parameters: Mapping[str, float]) -> tuple[dict[str, Markdown], ContinuousDecay]:
    """The one item under each trigger, and under continuous decay."""
    one_number("holding_cost", parameters["holding_cost"], POSITIVE)  # the EOQ divides by it
    one_number("decay_rate", parameters["decay_rate"], _COUNTABLE_DECAY)
    markdowns: dict[str, Markdown] = {
        kind._name.replace("_", " "): kind(**{name: parameters[name] for name in kind._domains})
        for kind in (StockMarkdown, TimedMarkdown, RandomMarkdown)
    }
    return markdowns, ContinuousDecay(**{n: parameters[n] for n in ContinuousDecay._domains})


def eoq(model: Model) -> float:
    return sqrt(2 * model.order_cost * model.demand_rate / model.holding_cost)


def in_periods(model: ContinuousDecay, periods: Numbers) -> DiscreteDecay:
    """The same item, counted this many times per time unit."""
    return DiscreteDecay(
        order_cost=model.order_cost,
        unit_cost=model.unit_cost,
        holding_cost=model.holding_cost / periods,
        demand_rate=model.demand_rate / periods,
        decay_rate=-np.expm1(-model.decay_rate / periods),
    )


def overspend(model: Markdown) -> float:
    return excess(model.cost(model.optimum("published").lot_size), model.optimum().cost)


def periods_table(model: ContinuousDecay) -> str:
    rows: list[tuple[str | float, ...]] = []
    for periods in 1, 4, 30, 365:
        best = in_periods(model, periods).optimum()
        name = f"discrete, $m$ = {periods}"
        rows.append((name, best.cycle_length / periods, best.lot_size, best.cost * periods))
    best = model.optimum()
    rows.append(("continuous", best.cycle_length, best.lot_size, best.cost))
    return table(["Model", "Best cycle (time units)", "Order", "Cost per unit time"], rows)


def eoq_passage(model: Markdown) -> str:
    plain = replace(model, markdown_holding_cost=model.holding_cost)
    return (
        f"Here the EOQ is {number(eoq(model))}. With no markdown the best whole lot is "
        f"{number(plain.optimum().lot_size)}, and the papers order "
        f"{number(plain.optimum('published').lot_size)}."
    )


def triggers_table(models: Mapping[str, Markdown]) -> str:
    rows = []
    for name, model in models.items():
        best, paper = model.optimum(), model.optimum("published").lot_size
        loss, least = overspend(model), overhead(model, best.cost)
        rows.append((name, best.lot_size, least, paper, loss, percent(loss, least)))
    header = ["Trigger", "Best lot", "Cost beyond purchases", "Paper's lot", "Overspend", "Share"]
    return table(header, rows)


@styled
def triggers(models: Mapping[str, Markdown]) -> Figure:
    figure, (axes,) = style.panels()
    best = {name: model.optimum() for name, model in models.items()}
    optima = [optimum.lot_size for optimum in best.values()]
    lots = whole_range(max(0.5 * min(optima), 1), 2.5 * max(optima) + 4)
    for (name, model), line in zip(models.items(), LINES, strict=False):
        axes.plot(lots, overhead(model, model.cost(lots)), label=name, **line)
        style.mark(axes, best[name].lot_size, overhead(model, best[name].cost), line["color"])
    plain = replace(model, markdown_holding_cost=model.holding_cost)
    axes.plot(lots, overhead(plain, plain.cost(lots)), label="no markdown", **style.GUIDE)
    style.label(axes, style.LOT, style.OVERHEAD)
    style.whole_ticks(axes.xaxis)
    style.legend(figure, 4)
    return figure


@styled
def shorter_periods(model: ContinuousDecay) -> Figure:
    periods, best = np.unique(np.geomspace(1, 1_000, 70).round()), model.optimum()
    discrete = in_periods(model, periods).optimum()
    figure, (left, right) = style.panels(2, height=3.2)
    for axes, name, counted, limit in (
        (left, "Best cycle (time units)", discrete.cycle_length / periods, best.cycle_length),
        (
            right,
            style.OVERHEAD,
            overhead(model, discrete.cost * periods),
            overhead(model, best.cost),
        ),
    ):
        axes.plot(periods, counted, "o", ms=3.5, color=style.GREEN, label="discrete decay")
        axes.axhline(limit, label="continuous decay", **LINES[0])
        axes.set_xscale("log")
        style.label(axes, "Counts $m$ (periods per time unit)", name)
    style.legend(figure)
    return figure


def limit_lots(
    models: Mapping[str, Markdown], decay: ContinuousDecay, share: Floats
) -> dict[str, Floats]:
    """Best lots with each loss of value scaled by `share`."""
    lots = {}
    for name, model in models.items():
        step = model.markdown_holding_cost - model.holding_cost
        faded = replace(model, markdown_holding_cost=model.holding_cost + share * step)
        lots[name] = faded.optimum().lot_size
    fading = replace(decay, decay_rate=share * decay.decay_rate)
    lots["continuous decay"] = fading.optimum().lot_size
    lots["discrete decay, 30 periods"] = in_periods(fading, 30).optimum().lot_size
    return lots


@styled
def eoq_limit(models: Mapping[str, Markdown], decay: ContinuousDecay) -> Figure:
    share = np.linspace(0, 1, 201)
    figure, (axes,) = style.panels()
    for (name, lots), line in zip(limit_lots(models, decay, share).items(), LINES, strict=True):
        axes.plot(100 * share, lots, label=name, **line)
    axes.axhline(eoq(decay), label="classic EOQ", **style.GUIDE)
    style.label(
        axes, "Loss of value (% of this item's markdown step or decay rate)", "Best lot (units)"
    )
    style.legend(figure)
    return figure


@styled
def overspend_map(models: Mapping[str, Markdown]) -> Figure:
    figure, panels = style.panels(len(models), height=3.5, sharey=True)
    price, reach = np.geomspace(0.01, 10, 90), np.geomspace(0.1, 10, 90)[:, None]
    bands = BoundaryNorm(_OVERSPEND_BANDS, 256, extend="max")
    for axes, (name, model) in zip(panels, models.items(), strict=True):
        # Free ordering has no EOQ to scale by; take the order cost whose EOQ is 30 units.
        item = replace(
            model, order_cost=model.order_cost or 450 * model.holding_cost / model.demand_rate
        )
        per_unit = 1 if isinstance(item, StockMarkdown) else 1 / item.demand_rate
        trigger = reach * eoq(item) * per_unit
        grid = replace(
            item,
            unit_cost=price * item.order_cost,
            **{trigger_name(item): trigger.round() if isinstance(item, StockMarkdown) else trigger},
        )
        free = replace(grid, unit_cost=0)
        loss = 100 * (free.cost(grid.optimum("published").lot_size) / free.optimum().cost - 1)
        mesh = axes.pcolormesh(
            price, reach.ravel(), np.maximum(loss, 0), norm=bands, cmap=colormaps["cividis"]
        )
        own = model.unit_cost / item.order_cost, getattr(item, trigger_name(item)) / per_unit
        if model.order_cost:
            axes.plot(own[0], own[1] / eoq(item), "*", ms=13, mfc="white", mec="black")
        axes.set(xscale="log", yscale="log", xlim=(0.01, 10), ylim=(0.1, 10))
        axes.grid(False)
        style.label(axes, "", "", name)
    panels[0].set_ylabel("Trigger ($k$, $dT_0$ or $d\\alpha$) over EOQ (ratio)")
    panels[len(panels) // 2].set_xlabel("Unit cost over order cost, $C/C_0$ (ratio)")
    figure.colorbar(mesh, ax=panels, label="Overspend (% of ordering and holding)")
    return figure
