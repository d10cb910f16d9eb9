"""What the season notebook finds, in words."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from math import isnan

import numpy as np

from ..._inputs.checks import NoOptimumError
from ..._season.model import Cut, Season, SeasonSales
from ..._season.rules import MOST_LOTS_BY_STOCK, RANDOM_TIME, SET_TIME, STOCK_LEVEL, Rule
from ..._season.simulation import SimulatedSeasons
from ..text import counted, exact, number, percent, table

Row = tuple[str | float, ...]

SYMBOLS = {
    "price": ("$p_0$", "full price"),
    "markdowns": ("", "the cuts allowed, each off the full price"),
    "demand_rate": ("$d$", "mean demand in the first week, at the full price"),
    "elasticity": (r"$\varepsilon$", "percent more demand for each 1% off"),
    "fade": ("$f$", "part of demand lost from week to week"),
    "periods": ("$T$", "weeks left to sell in"),
    "unit_cost": ("$C$", "price paid for a unit"),
    "holding_cost": ("$h$", "cost of each unit left at the end of a week"),
    "salvage_value": ("$v$", "what a unit fetches after the last week"),
    "dispersion": (r"$\varphi$", "variance of a week's demand over its mean"),
    "on_hand": ("$n$", "stock already bought"),
    "current_price": ("", "price now charged, if already cut"),
}


def opening(season: Season, lot: int, bought: bool) -> str:
    if not bought and not lot:
        return "**Buy none.** No lot makes money, so what follows describes an empty shelf."
    profit, price = season.profit(lot), season.best_price(lot, 0)
    start = (
        f"With {counted(lot, 'unit')} on hand," if bought else f"Buy {counted(lot, 'unit')}, and"
    )
    gain = profit - season.profit(lot, cut=False)
    text = (
        f"**{start} charge {exact(price)} in week 1.** The expected profit is {number(profit)}. "
        f"With the same stock, never cutting would earn {_less(gain, profit)}."
    )
    if bought:
        text += " What the stock cost is spent, and has no bearing on the price."
        with suppress(NoOptimumError):
            text += f" Starting afresh, the best buy would be {season.optimum().lot_size:,}."
    return text


def _less(gap: float, scale: float) -> str:
    return f"{number(gap)} less" if gap > 1e-9 * abs(scale) else "the same"


def _cents(amount: float) -> float:
    """An amount without the specks that would show as 3.1e-07."""
    return round(amount, 4) + 0.0


def units(season: Season, sales: SeasonSales) -> str:
    fates = [f"sold at {exact(price)}" for price in season.prices] + ["left over"]
    amounts = [round(amount, 2) for amount in (*sales.sold, sales.left_over)]
    total = sum(amounts)
    rows = [(fate, f"{n:,.2f}", percent(n, total)) for fate, n in zip(fates, amounts, strict=True)]
    return table(("Units", "Expected number", "Of the stock"), rows)


def spread(runs: Mapping[str, SimulatedSeasons], exact_profit: float) -> str:
    rows = [
        (
            name,
            *np.quantile(run.profits, [0.05, 0.5, 0.95]),
            percent(float(np.mean(run.profits < 0))),
        )
        for name, run in runs.items()
    ]
    header = "Policy", "Worst 5% below", "Median", "Best 5% above", "Seasons with a loss"
    mean = next(iter(runs.values())).profit
    verdict = (
        "inside it"
        if mean.covers(exact_profit)
        else "outside it, as happens by chance once in a hundred runs, or when an outcome is too "
        "rare for the simulation to meet"
    )
    return (
        f"{table(header, rows)}\n\nUnder the best policy the simulated seasons put the mean profit "
        f"between {number(mean.low)} and {number(mean.high)}, with 99% confidence. The exact "
        f"{number(exact_profit)} is {verdict}."
    )


def misjudged(outcomes: Mapping[str, Mapping[str, float]]) -> str:
    ways = list(next(iter(outcomes.values())))
    rows: list[Row] = [
        (f"demand is {case}", *(_cents(found[way]) for way in ways))
        for case, found in outcomes.items()
    ]
    lines = []
    for case, found in outcomes.items():
        planned, known = found["our policy"], found["right policy"]
        line = f"If demand is {case}, our policy earns {_less(known - planned, known)}"
        line += " as" if line.endswith("same") else " than"
        line += " the right one would with the same stock"
        if "right buy too" in found:
            further = _cents(found["right buy too"] - known)
            line += f", and the wrong buy costs a further {number(further)}"
        lines.append(f"{line}.")
    return f"{table(['Expected profit', *map(str.capitalize, ways)], rows)}\n\n{' '.join(lines)}"


def _setting(rule: Rule) -> str:
    if rule.sale_price is None:
        return ""
    to = f"to {exact(rule.sale_price)}"
    if rule.setting is None:
        return to
    return {
        SET_TIME: f"{to} in week {rule.setting + 1:.0f}",
        RANDOM_TIME: f"{to}, with a chance of {percent(rule.setting)} a week",
        STOCK_LEVEL: f"{to} at {rule.setting:,.0f} or fewer",
    }[rule.name]


def rules_table(rules: Sequence[Rule]) -> str:
    *simple, best = rules

    def row(rule: Rule) -> Row:
        if isnan(rule.profit):
            return rule.name, f"not searched: over {MOST_LOTS_BY_STOCK:,} lots", "", "", ""
        setting = _setting(rule) or ("best left unused" if rule in simple[1:] else "")
        return rule.name, setting, rule.lot_size, rule.profit, _cents(best.profit - rule.profit)

    return table(("Rule", "Best setting", "Lot", "Profit", "Short of the best"), map(row, rules))


def rules_verdict(rules: Sequence[Rule]) -> str:
    never, timed, _, stock, single, best = rules
    gain = best.profit - never.profit
    if gain <= 1e-9 * abs(best.profit):
        return "**No markdown pays here.** The best policy earns what never cutting does."

    def share(rule: Rule) -> str:
        part = (rule.profit - never.profit) / gain
        return "none" if part < 1e-9 else "all" if part > 1 - 1e-9 else percent(part)

    whole = f", or {percent(gain, never.profit)}" if never.profit > 0 else ""
    by_stock = "" if isnan(stock.profit) else f", and a cut when $k$ are left {share(stock)}"
    text = (
        f"**Markdowns add {number(gain)}{whole}, to never cutting.** A cut at a set time wins "
        f"{share(timed)} of that gain{by_stock}. One cut that heeds both stock and time wins "
        f"{share(single)}."
    )
    if stock.setting is not None and stock.setting >= stock.lot_size:
        text += " The stock rule does best by cutting at once, which makes no use of its trigger."
    return text


def _span(least: int, most: int, lot: int) -> str:
    if least == most < lot:
        return f"{least:,}"
    return f"{least:,} or more" if most >= lot else f"{least:,} to {most:,}"


def pin_up(season: Season, lot: int, cuts: Sequence[Cut]) -> str:
    full = season.prices[0]
    first = [cut for cut in cuts if cut.current_price == full]
    if not first:
        return f"**Keep the price at {exact(full)}.** No stock of up to {lot:,} calls for a cut."
    prices = sorted({cut.price for cut in first}, reverse=True)
    cells: dict[tuple[int, float], list[str]] = {}
    for cut in first:
        span = _span(cut.least_stock, cut.most_stock, lot)
        cells.setdefault((cut.period, cut.price), []).append(span)
    rows: list[Row] = [
        (period + 1, *(", or ".join(cells.get((period, price), "–")) for price in prices))
        for period in range(season.periods)
    ]
    example = min(first, key=lambda cut: (abs(cut.period - season.periods // 3), cut.least_stock))
    return "\n\n".join(
        [
            "Count the stock at the start of each week. For example, "
            f"**in week {example.period + 1}, cut to {exact(example.price)} if "
            f"{_span(example.least_stock, example.most_stock, lot)} are left.** With any stock "
            f"that a row does not list, keep the price. The table holds for stocks up to {lot:,}.",
            table(["Week", *(f"Cut to {exact(price)} if the stock is" for price in prices)], rows),
            _after_a_cut(season, lot, cuts),
        ]
    )


def _after_a_cut(season: Season, lot: int, cuts: Sequence[Cut]) -> str:
    """Where a shop that has already cut should not simply read the same table."""
    stocks, rows = np.arange(lot + 1), []
    reached = {float(season.prices[0])}
    for period in range(season.periods):
        tabled = season.best_price(stocks, period)
        for now in sorted(reached, reverse=True)[1:]:
            best = season.best_price(stocks, period, now)
            differs = np.where(best != np.minimum(tabled, now), best, np.inf)
            starts = np.append(0, (differs[1:] != differs[:-1]).nonzero()[0] + 1)
            rows += [
                (period + 1, exact(now), _span(start, end - 1, lot), exact(best[start]))
                for start, end in zip(starts, [*starts[1:], lot + 1], strict=True)
                if np.isfinite(differs[start])
            ]
        reached |= {c.price for c in cuts if c.period == period and c.current_price in reached}
    text = "After a cut, go on reading the same table, but never raise the price"
    if not rows:
        return f"{text}."
    header = "Week", "If the price is", "and the stock is", "charge"
    return f"{text}. These cases are exceptions:\n\n{table(header, rows)}"
