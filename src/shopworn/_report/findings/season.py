"""What the season notebook finds, in words."""

from collections.abc import Mapping, Sequence
from contextlib import suppress

import numpy as np

from ..._inputs.checks import NoOptimumError
from ..._season.model import Season, SeasonSales
from ..._season.simulation import SimulatedSeasons
from ..._season.states import highest_prices, periods_from
from ..text import counted, exact, number, percent, table
from .season_rules import rules_table as rules_table
from .season_rules import rules_verdict as rules_verdict
from .season_rules import thin_trial as thin_trial
from .season_table import pin_up as pin_up

Row = tuple[str | float, ...]

SYMBOLS = {
    "price": ("$p$", "full price"),
    "markdowns": ("$c$", "the cuts allowed, each a share off the full price"),
    "demand_rate": ("$d$", "mean demand in the first week, at the full price"),
    "elasticity": (r"$\varepsilon$", "how strongly demand responds to the price"),
    "fade": (r"$\delta$", "share of demand lost from one week to the next"),
    "periods": ("$T$", "weeks left to sell in"),
    "unit_cost": ("$C$", "price paid for a unit"),
    "holding_cost": ("$h$", "cost of each unit left at the end of a week"),
    "salvage_value": ("$v$", "what a unit fetches after the last week"),
    "dispersion": (r"$\varphi$", "variance of a week's demand, divided by its mean"),
    "thin_stock": ("$k_0$", "stock is thin in a week that opens with this many units or fewer"),
    "thin_demand": (r"$\psi$", "what demand is multiplied by in such a week"),
    "on_hand": ("$n$", "stock already bought"),
    "current_price": ("", "price now charged, if already cut"),
}


def response(price: float, markdowns: Sequence[float], elasticity: float) -> str:
    """What the elasticity means for each cut that is allowed."""
    if not markdowns:
        return ""
    rows = [
        (
            f"{exact(round(100 * cut, 8))}%",
            exact(price * (1 - cut)),
            (1 - cut) ** -elasticity,
            (1 - cut) ** (1 - elasticity),
        )
        for cut in markdowns
    ]
    header = "Cut", "Price", "Demand is multiplied by", "Revenue is multiplied by"
    return (
        f"Here is what an elasticity of {exact(elasticity)} means for each cut, while there is "
        f"stock to meet the demand.\n\n{table(header, rows)}"
    )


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
        text += " The cost of the stock is already spent, so it has no bearing on the best price."
        with suppress(NoOptimumError):
            text += f" Starting afresh, the best buy would be {season.optimum().lot_size:,}."
    return f"{text}\n\n{_chance_of_a_cut(season, lot)}".rstrip()


def _chance_of_a_cut(season: Season, lot: int) -> str:
    if not lot or season.prices.size == 1:
        return ""
    if season.best_price(lot, 0) < season.prices[0]:
        return "The shop cuts before it has seen any sales, so this first cut is certain."
    chance, possible = 0.0, False
    for period in periods_from(season, lot):
        first_cuts = period.cutting[0]
        chance += period.chances[0, first_cuts].sum()
        possible |= first_cuts.any()
    if not possible:
        return "With this stock the shop never cuts, however its sales go."
    if chance > 0.99:
        return "The shop cuts in over 99% of seasons, so a cut is part of its plan."
    often = "under 0.1%" if chance < 0.001 else percent(chance)
    return f"The shop cuts in {often} of seasons. In the others it keeps its price throughout."


def policy_caption(season: Season, lot: int) -> str:
    highest = highest_prices(season, lot)
    shop = (
        f"for a shop that is still charging {exact(highest[0])}"
        if highest[-1] == highest[0]
        else "for a shop at the highest price that it can still be charging in that week"
    )
    return (
        f"The colour gives the best price, {shop}. Each line is the stock in one simulated season, "
        "with a dot where the shop cuts. A price is never raised, even if the line moves back into "
        "a lighter region."
    )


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
    header = "Policy", "5th percentile", "Median", "95th percentile", "Seasons with a loss"
    mean = next(iter(runs.values())).profit
    verdict = (
        "inside it"
        if mean.covers(exact_profit)
        else "outside it. That happens by chance in one run out of a hundred, and also when an "
        "outcome is too rare for the simulation to meet"
    )
    return (
        f"{table(header, rows)}\n\nOne season in twenty earns less than the 5th percentile, and "
        "one in twenty more than the 95th.\n\nThe simulation also checks what the best policy "
        "earns, though not that it is the best. Its 99% confidence interval for the mean runs from "
        f"{number(mean.low)} to {number(mean.high)}. The exact {number(exact_profit)} is {verdict}."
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
        line += " the right policy would with the same stock"
        if "right buy too" in found:
            further = _cents(found["right buy too"] - known)
            gain = f"a further {number(further)}" if further else "nothing further"
            line += f". Knowing this before the buy would gain {gain}"
        lines.append(f"{line}.")
    return f"{table(['Expected profit', *map(str.capitalize, ways)], rows)}\n\n{' '.join(lines)}"
