"""What the priced markdown notebook finds, in words."""

from collections.abc import Mapping
from math import isinf, isnan

from ..._markdown.priced import PricedMarkdown, PricedOptimum
from ..._markdown.simulation import Estimate
from ..text import counted, exact, number, percent, table

Models = Mapping[str, PricedMarkdown]
Optima = Mapping[str, PricedOptimum]

SYMBOLS = {
    "order_cost": ("$C_0$", "cost of placing an order"),
    "unit_cost": ("$C$", "price paid for a unit"),
    "holding_cost": ("$C_1$", "cost of holding a unit for one time unit"),
    "demand_rate": ("$d$", "customers per time unit before the trigger"),
    "price": ("$p$", "full price"),
    "sale_price": ("$p_2$", "price after a cut"),
    "sale_demand_rate": ("$d_2$", "customers per time unit after a cut"),
    "faded_demand_rate": ("$d_f$", "the same after the trigger, with no cut"),
    "markdown_stock": ("$k$", "stock that sets off the first trigger"),
    "markdown_time": ("$T_0$", "time from delivery to the second"),
    "mean_markdown_time": (r"$\alpha$", "mean time from delivery to the third"),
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
    header = "Trigger", "Lot, cutting", "Profit", "Lot, not cutting", "Profit", "Best choice"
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
        "\n\nAn interval misses by chance once in a hundred runs, and more often if the trigger is "
        "too rare for the simulation to meet. Try another `seed`, or more `cycles`."
    )


def stand_in(models: Models, steps: Mapping[str, float], lots: Mapping[str, int]) -> str:
    rows, losses = [], {}
    for name, model in models.items():
        best = model.optimum(cut=True)
        losses[name] = max(best.profit - model.profit(lots[name]), 0)
        rows.append(
            (name, model.holding_cost + steps[name], lots[name], best.lot_size, losses[name])
        )
    header = "Trigger", "Matching $C_2$", "Papers' model orders", "Best lot, cutting", "Profit lost"
    worst = max(losses, key=losses.__getitem__)
    profit = models[worst].optimum(cut=True).profit
    part = f", or {percent(losses[worst], profit)} of the profit" if profit > 0 else ""
    finding = (
        f"For this item the stand-in loses at most {number(losses[worst])} per unit time{part}."
        if losses[worst]
        else "For this item the stand-in finds the best lot under every trigger."
    )
    return f"{table(header, rows)}\n\n{finding}"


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
        lines.append(f"- **If demand fades at a {name}:** {line}")
    return "\n".join(lines)
