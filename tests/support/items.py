"""The papers' examples, and where the project's files are."""

from pathlib import Path

from shopworn import DiscreteDecay, RandomMarkdown, StockMarkdown, TimedMarkdown
from shopworn._examples import CONTINUOUS, RANDOM, STOCK, TIMED

ROOT = Path(__file__).resolve().parents[2]
OBJECTIVES = ("published", "per_cycle", "long_run")

DISCRETE = DiscreteDecay(
    order_cost=250, unit_cost=1, holding_cost=0.5, demand_rate=11.5, decay_rate=0.05
)

MARKDOWNS = (STOCK, TIMED, RANDOM)
EVERY = (*MARKDOWNS, CONTINUOUS, DISCRETE)
TRIGGER = {
    StockMarkdown: "markdown_stock",
    TimedMarkdown: "markdown_time",
    RandomMarkdown: "mean_markdown_time",
}


def class_name(value):
    return type(value).__name__ if hasattr(value, "order_cost") else None
