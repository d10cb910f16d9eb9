"""The two models with prices: the season against QuantEcon, and both at scale."""

import resource
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from multiprocessing import get_context
from typing import Any

import numpy as np
from catalogue import catalogue
from timing import best_time, print_table

import shopworn


def season(units: int, periods: int, prices: int) -> shopworn.Season:
    """A season whose best buy is near `units`."""
    fade = 1.2 / periods
    return shopworn.Season.from_elasticity(
        price=100,
        markdowns=np.linspace(0, 0.5, prices)[1:],
        demand_rate=units / ((1 - fade) ** np.arange(periods)).sum(),
        elasticity=2,
        fade=fade,
        periods=periods,
        unit_cost=50,
        holding_cost=4 / periods,
        salvage_value=10,
    )


def quantecon_problems(model: shopworn.Season, units: int) -> list[Any]:
    """A sparse DiscreteDP for each period, since demand changes. A state is a rung and a stock."""
    from quantecon.markov import DiscreteDP
    from scipy import sparse, stats

    size, ladder = units + 1, model.prices.size
    stock = np.arange(size)
    pairs = [(now, to, stock) for now in range(ladder) for to in range(now, ladder)]
    states = np.concatenate([now * size + stock for now, _, _ in pairs])
    actions = np.repeat([to for _, to, _ in pairs], size)
    order = np.lexsort((actions, states))
    rows = np.concatenate([to * size + stock for _, to, _ in pairs])[order]
    problems = []
    for rates in model.demand_rates:
        moves, rewards = [], []
        for price, rate in zip(model.prices, rates, strict=True):
            chances = stats.poisson.pmf(stock, rate)
            sold = (chances > 1e-16).nonzero()[0]  # leaving out the rest keeps it sparse
            move = sparse.diags_array(chances[sold], offsets=-sold, shape=(size, size)).tocsr()
            sold_out = sparse.csr_array(stats.poisson.sf(stock - 1, rate)[:, None])
            moves.append(sparse.hstack([sold_out, move[:, 1:]], format="csr"))
            left = move @ stock
            rewards.append(price * (stock - left) - model.holding_cost * left)
        transitions = sparse.block_diag(moves, format="csr")[rows]
        reward = np.concatenate(rewards)[rows]
        problems.append(DiscreteDP(reward, transitions, 1, states[order], actions[order]))
    return problems


def against_quantecon(units: int = 500) -> None:
    import warnings

    from quantecon.markov import backward_induction

    warnings.filterwarnings("ignore", "infinite horizon solution methods are disabled")
    model, stock = season(units, 16, 5), np.arange(units + 1)

    def induct(problems: list[Any]) -> Any:
        values = np.tile(model.salvage_value * stock, model.prices.size)
        for problem in reversed(problems):
            values = backward_induction(problem, 1, values)[0][0]
        return values[: units + 1] - model.unit_cost * stock

    problems = quantecon_problems(model, units)
    ours, profits = best_time(lambda: replace(model).profit(stock), 30)
    alone, theirs = best_time(lambda: induct(problems), 30)
    whole, _ = best_time(lambda: induct(quantecon_problems(model, units)), 5)
    gap = np.abs(profits - theirs).max() / (model.prices[0] * units)
    if not gap < 1e-12:
        raise SystemExit(f"the values differ by {gap:.1e} of revenue")
    print_table(
        (f"{units} units, 16 periods, 5 prices", "Time", "Over `Season`"),
        (
            (name, f"{1e3 * seconds:.1f} ms", f"{seconds / ours:.1f}×")
            for name, seconds in (
                ("`Season`, set-up included", ours),
                ("QuantEcon's `backward_induction` alone", alone),
                ("the same with its set-up", whole),
            )
        ),
    )


def large_season(dispersion: float, buy: bool) -> tuple[str, str, str]:
    model = replace(season(10_000, 52, 8), dispersion=dispersion)
    seconds, _ = best_time(
        lambda: replace(model).optimum() if buy else replace(model).profit(10_000)
    )
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e3
    task = "the best buy" if buy else "the policy"
    return f"{task}, dispersion {dispersion}", f"{seconds:.2f} s", f"{peak:.0f} MB"


def priced_items(trigger: str, size: int = 100_000) -> tuple[str, str, str]:
    items, generator = catalogue(size), np.random.default_rng(1)
    price = items["unit_cost"] * generator.uniform(1.2, 3, size)
    shop = ("order_cost", "unit_cost", "holding_cost", "demand_rate", trigger)
    parameters = {name: items[name] for name in shop} | {
        "price": price,
        "sale_price": price * generator.uniform(0.5, 0.95, size),
        "sale_demand_rate": items["demand_rate"] * generator.uniform(0.5, 3, size),
        "faded_demand_rate": items["demand_rate"] * generator.uniform(0.1, 0.9, size),
    }
    seconds, _ = best_time(lambda: shopworn.PricedMarkdown(**parameters).optimum())
    model = shopworn.PricedMarkdown(**parameters)
    both, _ = best_time(lambda: (model.break_even_price(), model.break_even_demand()), 1)
    return f"`{trigger}`", f"{seconds:.2f} s", f"{both:.2f} s"


if __name__ == "__main__":
    # A fresh process for each, and before QuantEcon is loaded, so that the memory is its own.
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
        sizes = list(pool.map(large_season, (1, 4, 1, 4), (False, False, True, True)))
    print_table(("10,000 units, 52 periods, 8 prices", "Time", "Peak memory"), sizes)
    against_quantecon()
    triggers = "markdown_stock", "markdown_time", "mean_markdown_time"
    header = "100,000 `PricedMarkdown` items", "Optimum", "Both break-even points"
    print_table(header, map(priced_items, triggers))
