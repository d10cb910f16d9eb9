"""Passages that the three markdown notebooks share. Each is true for whatever item it is given."""

from bisect import bisect_left
from dataclasses import replace

import numpy as np

from .. import papers
from .._examples import PRINTED, PRINTED_VIETE
from .._markdown.models import Markdown, RandomMarkdown, StockMarkdown, TimedMarkdown
from .._markdown.objectives import OBJECTIVES
from .._markdown.simulation import simulate
from .._model import Optimum
from .markdown_figures import affordable_cycles
from .sensitivity import excess, overhead
from .text import counted, exact, number, percent, table

SYMBOLS = {
    "order_cost": ("$C_0$", "cost of placing an order"),
    "unit_cost": ("$C$", "price paid for a unit"),
    "holding_cost": ("$C_1$", "cost of holding a unit for one time unit"),
    "markdown_holding_cost": ("$C_2$", "the same, after the markdown"),
    "demand_rate": (r"$d = 1/\theta$", "customers per time unit"),
    "markdown_stock": ("$k$", "units left when the price is cut"),
    "markdown_time": ("$T_0$", "time from delivery to the price cut"),
    "mean_markdown_time": (r"$\alpha$", "mean time from delivery to the price cut"),
}
_NOT_THE_EXAMPLE = (
    "These parameters are not the paper's example, so there is no printed result to compare with."
)
_LONGEST_SCAN = 100_000


def optima_table(model: Markdown, optima: dict[str, Optimum]) -> str:
    return table(
        ["Objective", "Best lot", "Cost by that objective", "What the shop pays for that lot"],
        [(f"`{name}`", o.lot_size, o.cost, model.cost(o.lot_size)) for name, o in optima.items()],
    )


def viete_steps(model: StockMarkdown) -> str:
    try:
        root = papers.viete_root(model)
    except ValueError as error:
        return f"The algorithm breaks down for this item: {error}."
    symbols = ["$p$", "$q$", "$s_1$", "$s_2$", "$d_1$", "$m_1$", "$m_2$", "$n_0$"]
    columns = {
        "Step": symbols,
        "Recomputed": [exact(float(f"{getattr(root, name):.6g}")) for name in PRINTED_VIETE],
    }
    if model in PRINTED:
        columns["Printed"] = list(map(exact, PRINTED_VIETE.values()))
    steps = table(list(columns), zip(*columns.values(), strict=True))
    return f"{steps}\n\nRounding $n_0 + 1/2$ gives a lot of {number(root.lot_size)}."


def scan_steps(model: TimedMarkdown | RandomMarkdown) -> str:
    lot = model.optimum("published").lot_size
    if lot > _LONGEST_SCAN:
        return f"Here the scan would take about {number(lot)} steps, so it is not shown."
    try:
        steps = papers.scan(model)
    except ValueError as error:
        return f"For this item {error}."
    count = len(steps.costs)
    changes = ["", *map(number, np.diff(steps.costs).tolist())]
    rows: list[tuple[str | float, ...]] = [
        (int(steps.lot_sizes[i]), steps.costs[i], changes[i]) for i in range(count)
    ]
    shown = rows if count <= 7 else [*rows[:2], ("…",) * 3, *rows[-4:]]
    return (
        table(["$n$", "Published cost", "Change"], shown)
        + f"\n\nThe cost first rises at $n$ = {number(steps.lot_size + 1)}, so the scan stops "
        f"with a lot of {number(steps.lot_size)}."
    )


def against_print(model: Markdown) -> str:
    printed = PRINTED.get(model)
    if printed is None:
        return _NOT_THE_EXAMPLE
    best, same_lot = model.optimum("published"), model.cost(printed.lot_size, "published")
    rows: list[tuple[str | float, ...]] = [
        ("Printed", printed.lot_size, exact(printed.cost)),
        ("The paper's formula, at its optimum", best.lot_size, best.cost),
    ]
    if (best.lot_size, round(best.cost, printed.decimals)) == printed[:2]:
        verdict = "The printed result follows from the paper's formula, to every printed digit."
    else:
        rows.append(("The paper's formula, at the printed lot", printed.lot_size, same_lot))
        verdict = (
            "**Not reproduced**: neither the printed lot nor its cost follows from the formula."
        )
    return f"{table(['Source', 'Lot', 'Cost'], rows)}\n\n{verdict}"


def formula_check(model: Markdown) -> str:
    """The published cost against the exact mean that it stands for, and against the floor."""
    best = model.optimum("published")
    true = model.cost(best.lot_size, "per_cycle")
    floor = replace(model, markdown_holding_cost=model.holding_cost).cost(
        best.lot_size, "per_cycle"
    )
    error = excess(best.cost, true)
    opening = f"At its own lot of {number(best.lot_size)} the published formula"
    if not error:
        return f"{opening} equals the exact `per_cycle` cost, {number(true)}."
    text = (
        f"{opening} gives {number(best.cost)}, which is {number(abs(error))} "
        f"{'above' if error > 0 else 'below'} the exact `per_cycle` cost of {number(true)}."
    )
    if excess(best.cost, floor) < 0:
        text += (
            f" It is even below {number(floor)}, the cost of that lot with no markdown at all. "
            "No correct formula can do that, since a markdown only adds cost."
        )
    return text


def simulation_verdict(model: Markdown) -> str:
    lot = model.optimum("published").lot_size
    cycles = affordable_cycles(lot)
    if not cycles:
        return f"A lot of {number(lot)} is too large to simulate here, one customer at a time."
    rows, outside = [], []
    holding_only = replace(model, order_cost=0, unit_cost=0)
    for part, item in ("all costs", model), ("holding only", holding_only):
        shop = simulate(item, lot, cycles=cycles, seed=1)
        for name in OBJECTIVES:
            estimate = shop.long_run if name == "long_run" else shop.per_cycle
            assert estimate is not None
            cost = item.cost(lot, name)
            interval = f"{number(estimate.mean)} ± {number(estimate.high - estimate.mean)}"
            agrees = estimate.covers(cost)
            rows.append((part, f"`{name}`", cost, interval, "yes" if agrees else "**no**"))
            outside += [] if agrees else [name]
    if set(outside) - {"published"}:
        verdict = (
            "An exact formula falls outside its interval, so this run is **inconclusive**. That "
            "happens by chance to one interval in a hundred, and more often where the markdown is "
            "too rare for the run to see it many times."
        )
    else:
        verdict = (
            "Both exact formulas lie inside their intervals. At this lot the simulation "
            f"**{'rejects' if outside else 'cannot fault'}** the published formula."
        )
    return (
        f"The shop ran for {number(cycles)} cycles at the paper's lot of {number(lot)}.\n\n"
        + table(["Counting", "Objective", "Formula", "Simulated (99%)", "Agree?"], rows)
        + f"\n\n{verdict}"
    )


def advice(model: Markdown) -> str:
    best, paper = model.optimum(), model.optimum("published").lot_size
    lot, controllable = best.lot_size, overhead(model, best.cost)

    def costly(n: int) -> bool:
        return bool(model.cost(n) > best.cost + 0.01 * controllable)

    # Distances from the optimum, in each direction, to the first lot that costs 1% more.
    down = bisect_left(range(lot), True, key=lambda step: costly(lot - step))
    up = bisect_left(range(lot + 2), True, key=lambda step: costly(lot + step))
    text = (
        f"**Order {counted(lot, 'unit')} each time the stock runs out**, on average every "
        f"{counted(best.cycle_length, 'time unit')}. That costs {number(best.cost)} per unit time, "
        f"of which {number(controllable)} is ordering and holding."
    )
    if down + up > 2:
        text += (
            f" Lots of {number(lot - down + 1)} and {number(lot + up - 1)} are still within 1% of "
            "that part, which leaves room to round to a pack size."
        )
    loss = excess(model.cost(paper), best.cost)
    if not loss:
        return f"{text}\n\nThe paper's formula orders {number(paper)}, which costs the same."
    return (
        f"{text}\n\nThe paper's formula would order {number(paper)}, and the shop would pay "
        f"{number(loss)} more per unit time: {percent(loss, controllable)} of ordering and "
        f"holding, or {percent(loss, best.cost)} of the whole bill."
    )
