"""The markdown notebooks' prose, as version 0.1.0 asks for it."""

from dataclasses import replace

from shopworn import RandomMarkdown, StockMarkdown, TimedMarkdown, papers, simulate
from shopworn._markdown.models import Markdown
from shopworn._markdown.objectives import OBJECTIVES
from shopworn._model import Optimum
from shopworn._report.findings import markdown as findings

SYMBOLS, optima_table = findings.SYMBOLS, findings.optima_table


def _optima(model: Markdown) -> dict[str, Optimum]:
    return {name: model.optimum(name) for name in OBJECTIVES}


def viete_steps(model: StockMarkdown) -> str:
    root = papers.viete_root(model) if model.holding_cost else None
    return f"{root._repr_html_() if root else ''}\n\n{findings.viete_steps(model, root)}"


def scan_steps(model: TimedMarkdown | RandomMarkdown) -> str:
    try:
        return findings.scan_steps(papers.scan(model))
    except ValueError as error:
        return f"For this item {error}."


def against_print(model: Markdown) -> str:
    return findings.against_print(model, _optima(model), papers.printed_result(model))


def formula_check(model: Markdown) -> str:
    return findings.formula_check(model, model.optimum("published").lot_size)


def simulation_verdict(model: Markdown) -> str:
    lot = model.optimum("published").lot_size
    cycles = min(200_000, 10_000_000 // lot)
    items = {"all costs": model, "holding only": replace(model, order_cost=0, unit_cost=0)}
    shops = {
        k: simulate(item, lot, cycles=cycles, seed=1) for k, item in items.items() if cycles >= 50
    }
    return findings.simulation_verdict(items, shops, lot, cycles)


def advice(model: Markdown) -> str:
    return findings.advice(model, _optima(model))
