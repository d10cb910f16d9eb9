"""What the chapter on goods with a date finds, in words."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ..._perishable.exact import Solution
from ..._perishable.model import BEST, OrderRule, Perishable, PerishableOptimum
from ..._perishable.simple_rules import CYCLES, UP_TO
from ..._perishable.simulation import SimulatedShop
from ..text import counted, exact, number, percent, table

SYMBOLS = {
    "price": ("$p$", "selling price"),
    "unit_cost": ("$C$", "price paid for a unit"),
    "demand_rate": ("$d$", "mean demand in a day, or in each day of a week"),
    "dispersion": (r"$\varphi$", "variance of a day's demand over its mean"),
    "shelf_life": ("$m$", "days for which a delivery may be sold"),
    "lead_time": ("$L$", "days from an order to its delivery"),
    "fresh_share": ("$f$", "share of customers who take the freshest unit"),
    "holding_cost": ("$h$", "cost of each unit kept overnight"),
    "salvage_value": ("$v$", "what an expired unit fetches"),
    "shortage_cost": ("$b$", "cost of a lost customer, beyond the missed sale"),
    "order_cost": ("$K$", "cost of placing an order"),
    "pack_size": ("", "units in a pack"),
    "order_days": ("", "days of that week on which to order; none means all"),
    "markdowns": ("$c$", "the cuts that a last-day sticker may make"),
    "elasticity": (r"$\varepsilon$", "how strongly a sticker draws bargain hunters"),
    "switching": ("", "how strongly a sticker turns customers to the oldest unit"),
}
#: The parameters that each change sets, by its name
Changes = dict[str, dict[str, Any]]
_YEAR = 365
#: A rule does well if it gives up less than this share of the best profit.
_CLOSE = 0.02
_NO_STICKER = "giving up the sticker"
_AGAINST_AGEING = "a day more of life", "rotating the shelf"


def _money(amount: float) -> float:
    """Without the specks that would show as 3.1e-07."""
    return round(amount, 4) + 0.0


def _share(part: float, whole: float = 1) -> str:
    return percent(round(part / abs(whole), 4)) if whole else "none"


def _never_orders(best: PerishableOptimum, item: Perishable) -> bool:
    return best.fill_rate == 0 or not np.any(item.demand_rate)


def opening(item: Perishable, best: PerishableOptimum) -> str:
    if _never_orders(best, item):
        if best.exact:
            return "**Do not stock this item.** No order earns more than it costs."
        return "**The search found no order that pays.** It is not proved that there is none."
    ceiling = (item.price - item.unit_cost) * float(np.mean(item.demand_rate))
    if best.exact:
        method = "The answer is exact."
    elif isinstance(item._policy(None), Solution):
        method = (
            "It is the best of the policies whose orders stay under a cap. No state reaches that "
            "cap, but it is not proved that a far larger order could not earn more."
        )
    else:
        method = (
            "This item has too many states to solve exactly. Wherever this chapter says *best*, "
            "it has used [the rule for large items](#large-items)."
        )
    outcome = "earns" if best.profit >= 0 else "costs"
    text = (
        f"**The best policy {outcome} {number(abs(best.profit))} a day.** It serves "
        f"{_share(best.fill_rate)} of the customers, which is its *fill rate*. It throws "
        f"away {counted(_money(best.waste), 'unit')} a day."
    )
    if item.markdowns:
        text += " The fill rate leaves out the bargain hunters that a sticker draws."
    if ceiling > max(best.profit, 0):
        text += (
            f" Serving every customer at the full price, with no other cost than the goods, "
            f"would earn {number(ceiling)}."
        )
    return f"{text} {method}"


def agreement(best: PerishableOptimum, shop: SimulatedShop) -> str:
    rows = [
        (name, _money(computed), f"{number(_money(seen.low))} to {number(_money(seen.high))}")
        for name, computed, seen in [
            ("Profit a day", best.profit, shop.profit),
            ("Waste a day", best.waste, shop.waste),
            ("Fill rate", best.fill_rate, shop.fill_rate),
        ]
    ]
    slack = 1e-9 * (1 + abs(best.profit))
    if shop.profit.low - slack <= best.profit <= shop.profit.high + slack:
        verdict = (
            "The simulated shops confirm that this policy earns the computed profit. They cannot "
            "show that no other policy earns more."
        )
    else:
        verdict = "**The computed profit lies outside the shops' interval.** "
        verdict += "By chance, that happens once in a hundred runs" + (
            "." if best.exact else ", and more often where the profit is itself simulated."
        )
    return f"{table(['', 'Computed', 'Simulated, 99% interval'], rows)}\n\n{verdict}"


def trade_off(item: Perishable, best: PerishableOptimum, curve: Sequence[PerishableOptimum]) -> str:
    if item.shelf_life is None:
        return "These goods never expire, so nothing is wasted. Stock costs only its holding."
    fullest = max(curve, key=lambda result: result.fill_rate)
    if fullest.fill_rate < best.fill_rate + 0.001 or _never_orders(best, item):
        return ""
    return (
        f"Raising the fill rate from {_share(best.fill_rate)} to {_share(fullest.fill_rate)} takes "
        f"the waste from {number(_money(best.waste))} to "
        f"{counted(_money(fullest.waste), 'unit')} a day."
    )


def that_apply(item: Perishable, changes: Changes) -> Changes:
    """Without the changes that can make no difference. An item with a sticker gives it up."""
    idle = {None: {"markdowns", "fresh_share"}, 1: {"fresh_share"}}.get(item.shelf_life, set())
    found = {}
    for name, change in changes.items():
        if item.markdowns and change.keys() == {"markdowns"}:
            name, change = _NO_STICKER, {"markdowns": []}
        if not change.keys() <= idle and replace(item, **change) != item:
            found[name] = change
    return found


def changes(best: PerishableOptimum, results: Mapping[str, PerishableOptimum]) -> str:
    if not results:
        return "None of these changes applies to this item."
    gains = {name: _money(result.profit - best.profit) for name, result in results.items()}
    rows = [
        (
            name + (" †" if not (best.exact and result.exact) else ""),
            gains[name],
            round(_YEAR * gains[name]),
            _money(result.waste),
            _share(result.fill_rate),
        )
        for name, result in results.items()
    ]
    today = ("as it is", "", "", _money(best.waste), _share(best.fill_rate))
    header = ["Change", "Gain a day", f"In {_YEAR} days", "Waste a day", "Fill rate"]
    top = max(gains, key=gains.__getitem__)
    exact_all = best.exact and all(result.exact for result in results.values())
    noise = 1e-4 if exact_all else 0.005 * abs(best.profit)
    verdict = (
        f"**Here the most is gained by {top}:** {number(gains[top])} a day. That is the most that "
        "the change is worth paying for."
        if gains[top] > noise
        else "**None of these changes gains much for this item.**"
    )
    losses = [name for name in _AGAINST_AGEING if gains.get(name, 0) < -noise]
    if losses and _NO_STICKER in results:
        verdict += (
            f" The shop loses by {' and by '.join(losses)}. As explained above, a sticker can "
            "reward ageing."
        )
    caution = (
        "† Not proved to be the best policy, and so it may fall a little short. Do not rely on "
        "a gain or loss below about 0.5% of the profit."
    )
    return "\n\n".join([table(header, [today, *rows]), verdict, caution if not exact_all else ""])


def _setting(rule: OrderRule) -> str:
    words = {
        "level": "level {}",
        "lot_size": "lot {}",
        "cycle_length": "cycle {}",
        "reorder_point": "reorder point {}",
        "decay_rate": "decay rate {}",
    }
    given = rule.setting
    return ", ".join(w.format(exact(round(given[k], 3))) for k, w in words.items() if k in given)


def _shortfalls(rules: Sequence[OrderRule]) -> dict[str, float]:
    """As shares of the greatest profit, or of the least cost."""
    top = max(rule.profit for rule in rules)
    return {rule.name: (top - rule.profit) / abs(top) if top else np.nan for rule in rules}


def _shortfall(share: float) -> str:
    return "" if np.isnan(share) else f"{100 * share:,.1f}%"


def rules_table(rules: Sequence[OrderRule]) -> str:
    short = _shortfalls(rules)
    rows = [
        (
            rule.name,
            _setting(rule),
            _money(rule.profit),
            _shortfall(short[rule.name]),
            _money(rule.waste),
            _share(rule.fill_rate),
        )
        for rule in rules
    ]
    return table(
        ["Rule", "Setting", "Profit a day", "Profit lost", "Waste a day", "Fill rate"], rows
    )


def where_they_do_well(shops: Mapping[str, Sequence[OrderRule]]) -> str:
    stocked = {
        shop: rules for shop, rules in shops.items() if rules[0].fill_rate and rules[0].profit
    }
    idle = "; ".join(shop for shop in shops if shop not in stocked)
    left_out = f"No order pays in these cases: {idle}." if idle else ""
    if not stocked:
        return left_out
    short = {shop: _shortfalls(rules) for shop, rules in stocked.items()}
    names = list(dict.fromkeys(name for rules in short.values() for name in rules if name != BEST))
    rows = [
        (
            shop + (" †" if BEST not in gaps else ""),
            *(_shortfall(gaps.get(name, np.nan)) for name in names),
        )
        for shop, gaps in short.items()
    ]
    families = {"Ordering up to a level": [UP_TO], "A decay paper's cycle": list(CYCLES.values())}
    verdicts = []
    for family, members in families.items():
        if not any(name in names for name in members):
            continue
        close = [
            shop
            for shop, gaps in short.items()
            if any(gaps.get(name, np.nan) < _CLOSE for name in members)
        ]
        verdicts.append(
            f"**{family}** comes within {_CLOSE:.0%} of the best policy or rule "
            + (f"in these cases: {'; '.join(close)}." if close else "in none of these cases.")
        )
    inexact = any(BEST not in gaps for gaps in short.values())
    note = "† Too large to solve exactly, so the losses are measured from the best of these rules."
    parts = table(["Profit lost with", *names], rows), note * inexact, left_out, *verdicts
    return "\n\n".join(filter(None, parts))


def through_a_peak(
    forecast: Sequence[float], mornings: Sequence[int], orders: Mapping[str, Sequence[float]]
) -> str:
    """For goods that come in two days and keep for 30. The last morning is as the peak closes."""
    to_come = [round(sum(forecast[day + 2 : day + 32])) for day in mornings]
    columns = [[round(units) for units in each] for each in orders.values()]
    rows = zip(mornings, (forecast[day] for day in mornings), to_come, *columns, strict=True)
    header = ["Day", "Demand that day", "Demand in the order's life"]
    follows, steady = (each[-1] for each in columns)
    return (
        f"{table([*header, *(f'Order, {name}' for name in orders)], list(rows))}\n\n"
        f"On day {mornings[-1]}, only {to_come[-1]:,} customers are expected in the whole life of "
        f"the pies. **A buyer who expects that day's demand to last orders {steady:,}, and throws "
        f"about {steady - to_come[-1]:,} away.** Following the forecast, the order is {follows:,}."
    )
