"""The findings of the three markdown notebooks."""

from bisect import bisect_left
from collections.abc import Mapping
from dataclasses import replace

from ..._examples import PRINTED, PRINTED_VIETE
from ..._markdown.models import Markdown, RandomMarkdown
from ..._markdown.objectives import OBJECTIVES
from ..._markdown.simulation import Simulation
from ..._model import Optimum
from ..._numerics.arrays import Floats
from ...papers import PrintedResult, Scan, VieteRoot
from ...plots._costs import overhead
from ..sensitivity import excess
from ..text import counted, exact, number, percent, table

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
_SOURCES = {
    "published": "Recomputed: the paper's formula",
    "per_cycle": "Exact: the paper's objective",
    "long_run": "Exact: the long run",
}
_NOT_THE_EXAMPLE = (
    "These parameters are not the paper's example, so there is no printed result to compare with."
)


def optima_table(model: Markdown, optima: Mapping[str, Optimum]) -> str:
    return table(
        ["Objective", "Best lot", "Cost by that objective", "What the shop pays for that lot"],
        [(f"`{name}`", o.lot_size, o.cost, model.cost(o.lot_size)) for name, o in optima.items()],
    )


def viete_steps(model: Markdown, root: VieteRoot | None) -> str:
    if root is None:
        return "The algorithm divides by the holding cost, so it does not apply to this item."
    text = f"Rounding $n_0 + 1/2$ gives a lot of {number(root.lot_size)}."
    if model not in PRINTED:
        return text
    differing = [
        f"`{name}` = {exact(printed)}"
        for name, printed in PRINTED_VIETE.items()
        if float(f"{getattr(root, name):.6g}") != printed
    ]
    if differing:
        return f"{text} The paper prints instead {', '.join(differing)}."
    return f"{text} The paper prints the same eight values, to all six of its figures."


def scan_steps(steps: Scan | None) -> str:
    if steps is None:
        return "For this item the scan would take too long, so it is left out."
    costs = steps.costs.tolist()
    rows: list[tuple[str | float, ...]] = [
        (int(steps.lot_sizes[i]), costs[i], costs[i] - costs[i - 1] if i else "")
        for i in range(max(len(costs) - 4, 0), len(costs))
    ]
    return (
        f"The cost first rises at $n$ = {number(steps.lot_size + 1)}, so the scan stops with a lot "
        f"of {number(steps.lot_size)}. These are its last steps.\n\n"
        + table(["$n$", "Cost by the paper's formula", "Change"], rows)
    )


def against_print(
    model: Markdown, optima: Mapping[str, Optimum], printed: PrintedResult | None
) -> str:
    """Each source's lot, the cost that it states, and what that lot really costs a shop."""
    least = model.optimum().cost
    stated = {"Printed": (printed.lot_size, exact(printed.cost))} if printed else {}
    stated |= {_SOURCES[name]: (o.lot_size, number(o.cost)) for name, o in optima.items()}
    rows = [
        (source, lot, cost, model.cost(lot), excess(model.cost(lot), least))
        for source, (lot, cost) in stated.items()
    ]
    sources = table(["Source", "Lot", "Cost it states", "The shop pays", "Overspend"], rows)
    return f"{sources}\n\n{_reproduced(model, printed) if printed else _NOT_THE_EXAMPLE}"


def _reproduced(model: Markdown, printed: PrintedResult) -> str:
    best, decimals = model.optimum("published"), len(exact(printed.cost).partition(".")[2])
    if (best.lot_size, round(best.cost, decimals)) == printed:
        return "The printed result follows from the paper's formula, to every printed digit."
    return (
        f"**Not reproduced.** The formula is least at {number(best.lot_size)}, and at the printed "
        f"lot of {number(printed.lot_size)} it gives "
        f"{number(model.cost(printed.lot_size, 'published'))}, not {exact(printed.cost)}."
    )


def formula_check(model: Markdown, lot: int) -> str:
    """The published cost against the exact mean that it stands for, and against the floor."""
    cost, true = model.cost(lot, "published"), model.cost(lot, "per_cycle")
    floor = replace(model, markdown_holding_cost=model.holding_cost).cost(lot, "per_cycle")
    error = excess(cost, true)
    opening = f"At a lot of {number(lot)} the paper's formula"
    if not error:
        return f"{opening} equals the exact `per_cycle` cost, {number(true)}."
    text = (
        f"{opening} gives {number(cost)}, which is {number(abs(error))} "
        f"({percent(abs(error), true)}) {'above' if error > 0 else 'below'} the exact `per_cycle` "
        f"cost of {number(true)}."
    )
    if excess(cost, floor) < 0:
        text += (
            f" It is also below {number(floor)}, the cost of that lot with no markdown at all, "
            "although in this model a markdown can only add cost."
        )
    return text


def rarer_table(rarer: RandomMarkdown, lot: int, by_formula: Floats, exactly: Floats) -> str:
    """`rarer` holds several mean times to the markdown, and each has its two costs of this lot."""
    rows = zip(map(exact, rarer.mean_markdown_time), by_formula, exactly, strict=True)
    header = [r"$\alpha$", f"Cost of a lot of {number(lot)}, by the formula", "Exact `per_cycle`"]
    return table(header, dict.fromkeys(rows))  # the rows repeat if the markdown is immediate


def simulation_verdict(
    items: Mapping[str, Markdown], shops: Mapping[str, Simulation], lot: int, cycles: int
) -> str:
    if not shops:
        return f"A lot of {number(lot)} is too large to simulate here, one customer at a time."
    rows, outside = [], set()
    for part, shop in shops.items():
        for name in OBJECTIVES:
            estimate = shop.long_run if name == "long_run" else shop.per_cycle
            if estimate is None:  # a lot of 1 has no per-cycle mean
                continue
            cost = items[part].cost(lot, name)
            interval = f"{number(estimate.mean)} ± {number(estimate.high - estimate.mean)}"
            agrees = estimate.covers(cost)
            rows.append((part, f"`{name}`", cost, interval, "yes" if agrees else "**no**"))
            outside |= set() if agrees else {name}
    if outside - {"published"}:
        verdict = (
            "An exact formula falls outside its interval, so this run is **inconclusive**. That "
            "happens by chance to one 99% interval in a hundred, and more often where the markdown "
            "is too rare for the run to see it many times."
        )
    else:
        verdict = (
            "The exact formulas lie inside their intervals. At this lot the simulation "
            f"**{'rejects' if outside else 'cannot fault'}** the paper's formula."
        )
    return (
        f"The shop ran for {number(cycles)} cycles at a lot of {number(lot)}.\n\n"
        + table(["Counting", "Objective", "Formula", "Simulated", "Agree?"], rows)
        + f"\n\n{verdict}"
    )


def advice(model: Markdown, optima: Mapping[str, Optimum]) -> str:
    best = optima["long_run"]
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
    return f"{text}\n\n{_price_of_the_paper(model, optima)}"


def _price_of_the_paper(model: Markdown, optima: Mapping[str, Optimum]) -> str:
    """What the choice of objective costs, apart from what the formula then changes."""
    least, chosen, paper = (optima[name] for name in ("long_run", "per_cycle", "published"))

    def price(lot: int) -> str:
        loss = excess(model.cost(lot), least.cost)
        if not loss:
            return f"{number(lot)}, which costs the shop the same"
        return (
            f"{number(lot)}, for which the shop pays {number(loss)} more per unit time: "
            f"{percent(loss, overhead(model, least.cost))} of ordering and holding, or "
            f"{percent(loss, least.cost)} of the whole bill"
        )

    text = f"The paper's objective, computed exactly, orders {price(chosen.lot_size)}."
    if paper.lot_size != chosen.lot_size:
        return f"{text} Its formula, recomputed, orders {price(paper.lot_size)}."
    text += " Its formula, recomputed, orders the same"
    dearer = excess(model.cost(paper.lot_size), least.cost)
    return f"{text}, so the gap comes from the choice of objective alone." if dearer else f"{text}."
