"""What the priced markdown notebook finds, in words."""

from collections.abc import Mapping
from math import isinf, isnan

from ..._markdown.priced import EarlyReorder, PricedMarkdown, PricedOptimum
from ..._markdown.simulation import Estimate
from ..text import counted, exact, number, percent, table

Models = Mapping[str, PricedMarkdown]
Optima = Mapping[str, PricedOptimum]
Reorders = Mapping[str, EarlyReorder]

SYMBOLS = {
    "order_cost": ("$K$", "cost of placing an order"),
    "unit_cost": ("$C$", "price paid for a unit"),
    "holding_cost": ("$h$", "cost of holding a unit for one time unit"),
    "demand_rate": ("$d$", "customers per time unit before the trigger"),
    "price": ("$p$", "full price"),
    "sale_price": ("$p_s$", "price after a cut"),
    "sale_demand_rate": ("$d_s$", "customers per time unit after a cut"),
    "faded_demand_rate": ("$d_f$", "customers per time unit after the trigger, with no cut"),
    "markdown_stock": ("$k$", "units left at the stock trigger"),
    "markdown_time": ("$T_0$", "time from delivery to the set-time trigger"),
    "mean_markdown_time": (r"$\alpha$", "mean time from delivery to the random trigger"),
}


def choices(with_cut: Optima, without: Optima, best: Optima) -> str:
    rows = [
        (
            name,
            with_cut[name].lot_size,
            with_cut[name].profit,
            without[name].lot_size,
            without[name].profit,
            _choice(best[name]),
        )
        for name in best
    ]
    header = "Trigger", "Lot, cut", "Profit, cut", "Lot, no cut", "Profit, no cut", "Better choice"
    return table(header, rows)


def _choice(best: PricedOptimum) -> str:
    return ("cut" if best.cut else "keep the price") if best.profitable else "drop the item"


def break_even(models: Models, prices: Mapping[str, float], demands: Mapping[str, float]) -> str:
    def price_needed(name: str) -> str:
        price, full = prices[name], models[name].price
        if isnan(price):
            return "no cut ever happens"
        if price <= 0:
            return "any"
        return (
            "none will do"
            if price >= full
            else f"{number(price)} ({percent(full - price, full)} off)"
        )

    def demand_needed(name: str) -> str:
        demand = demands[name]
        return "" if isnan(demand) else "none will do" if isinf(demand) else number(demand)

    header = "Trigger", "Sale price that breaks even", "Sale demand that breaks even"
    return table(header, [(name, price_needed(name), demand_needed(name)) for name in models])


def simulated(best: Optima, shops: Mapping[str, Estimate]) -> str:
    if not shops:
        return "The lots are too large to simulate here."
    rows = [
        (
            name,
            best[name].profit,
            f"{number(shop.low)} to {number(shop.high)}",
            "yes" if shop.covers(best[name].profit) else "no",
        )
        for name, shop in shops.items()
    ]
    missed = any(row[-1] == "no" for row in rows)
    return table(("Trigger", "Formula", "Simulated shop", "Inside?"), rows) + missed * (
        "\n\nAn interval misses by chance once in a hundred runs. It misses more often if the "
        "trigger is so rare that few simulated cycles reach it. Try another `seed`, or more "
        "`cycles`."
    )


def third_choice(early: Reorders, best: Optima, gains: Mapping[str, float]) -> str:
    """`gains` holds the profit of reordering early, less that of `best`."""
    if not early:
        return "Holding is free, so a larger order is always better, and no level is the best."
    rows = [
        (
            name,
            found.order_up_to or "none",
            found.lot_size,
            found.profit,
            best[name].profit,
            gains[name],
        )
        for name, found in early.items()
    ]
    profits = "Profit, reordering early", "Best profit, selling out first"
    return table(("Trigger", "Order up to", "Mean order", *profits, "Difference"), rows)


def stand_in(
    models: Models,
    steps: Mapping[str, float],
    lots: Mapping[str, int],
    published_lots: Mapping[str, int] | None = None,
) -> str:
    """`steps` holds C2 − h. `lots` are by the long-run cost, and the others by the papers'."""
    methods = {"the `long_run` cost": lots}
    if published_lots:
        methods["the papers' formulas"] = published_lots
    best = {name: model.optimum(cut=True) for name, model in models.items()}
    header = ["Trigger", "Matching $C_2$", "Best lot with the cut"]
    rows = {
        name: [name, model.holding_cost + steps[name], best[name].lot_size]
        for name, model in models.items()
    }
    sentences = ["These losses are for the three triggers above, at this item's figures."]
    for method, chosen in methods.items():
        header += [f"Lot by {method}", "Profit that it loses"]
        losses = {
            name: max(best[name].profit - models[name].profit(chosen[name]), 0) for name in best
        }
        for name, row in rows.items():
            row += [chosen[name], losses[name]]
        sentences.append(f"Ordering by {method} {_worst_loss(losses, best)}.")
    return f"{table(header, rows.values())}\n\n{' '.join(sentences)}"


def _worst_loss(losses: Mapping[str, float], best: Optima) -> str:
    if not any(losses.values()):
        return "gives this item its best lot under every trigger"
    if all(found.profit > 0 for found in best.values()):
        share = max(losses[name] / found.profit for name, found in best.items())
        return f"loses at most {percent(share)} of this item's profit"
    return f"loses at most {number(max(losses.values()))} per unit time on this item"


def advice(models: Models, best: Optima, without: Optima) -> str:
    lines = []
    for name, found in best.items():
        model, order = models[name], f"order {counted(found.lot_size, 'unit')}"
        if not found.profitable:
            line = (
                "this item makes no money at any lot, with or without the cut. The least loss is "
                f"{number(-found.profit)} per unit time, at a lot of {number(found.lot_size)}."
            )
        elif found.cut:
            gain = found.profit - without[name].profit
            more = f"{number(gain)} more" if gain > 1e-9 * found.profit else "barely more"
            line = (
                f"{order} and cut to {exact(model.sale_price)}. That earns {number(found.profit)} "
                f"per unit time, {more} than keeping the price."
            )
        else:
            line = f"{order} and keep the price. That earns {number(found.profit)} per unit time."
        lines.append(f"- *If demand fades at a {name},* {line}")
    opening = "**If the shop must sell out before it can restock:**"
    return "\n".join([opening, "", *lines]) + _full_price_remark(next(iter(models.values())))


def _full_price_remark(model: PricedMarkdown) -> str:
    """A sale that beats the full price even before demand fades is more than a remedy for that."""
    at_full_price = (model.price - model.unit_cost) * model.demand_rate
    at_sale_price = (model.sale_price - model.unit_cost) * model.sale_demand_rate
    if at_sale_price <= max(at_full_price, 0) or model.sale_price == model.price:
        return ""
    return (
        f"\n\nBefore ordering and holding costs, the sale earns {number(at_sale_price)} per unit "
        f"time. The full price earns only {number(at_full_price)}, even before demand fades. If "
        "the sale demand would last, consider charging the sale price from the start."
    )


def early_advice(early: Reorders, gains: Mapping[str, float]) -> str:
    if not early:
        return ""
    lines = []
    for name, found in early.items():
        if not found.order_up_to:
            line = "demand fades as soon as a delivery comes, so reordering early cannot help."
        elif found.profit <= 0:
            line = "reordering early makes no money, so follow the advice above."
        elif gains[name] > 1e-9 * found.profit:
            line = (
                f"do not cut, and order up to {counted(found.order_up_to, 'unit')} at the trigger. "
                f"That earns {number(found.profit)} per unit time, {number(gains[name])} more than "
                "the best that the shop can do by selling out first."
            )
        else:
            line = "reordering early earns no more, so follow the advice above."
        lines.append(f"- *If demand fades at a {name},* {line}")
    opening = "**If the shop can restock at the trigger, and a delivery restores demand:**"
    return "\n".join([opening, "", *lines])
