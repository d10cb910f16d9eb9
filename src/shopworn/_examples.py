"""The papers' worked examples, and the results that they print for them."""

from typing import NamedTuple

from ._decay.continuous import ContinuousDecay
from ._decay.discrete import DiscreteDecay
from ._markdown.models import Markdown, RandomMarkdown, StockMarkdown, TimedMarkdown

_SHOP = {"holding_cost": 500, "markdown_holding_cost": 750, "demand_rate": 20}

STOCK = StockMarkdown(order_cost=7_500, unit_cost=10_000, markdown_stock=5, **_SHOP)
TIMED = TimedMarkdown(order_cost=10_000, unit_cost=12_000, markdown_time=3, **_SHOP)
RANDOM = RandomMarkdown(order_cost=10_000, unit_cost=12_000, mean_markdown_time=3, **_SHOP)
#: Made up for this compendium: Lahiri's paper has no numbers.
CONTINUOUS = ContinuousDecay(
    order_cost=250, unit_cost=1, holding_cost=0.5, demand_rate=11.5, decay_rate=0.05
)
DISCRETE = DiscreteDecay(
    order_cost=300, unit_cost=5, holding_cost=50, demand_rate=60, decay_rate=0.02
)


class Printed(NamedTuple):
    lot_size: int
    cost: float
    decimals: int


PRINTED: dict[Markdown, Printed] = {
    STOCK: Printed(39, 219_307, decimals=0),
    TIMED: Printed(43, 261_251.1, decimals=1),
    RANDOM: Printed(32, 261_002.1, decimals=1),
}
PRINTED_VIETE = {
    "p": -1416,
    "q": -1385,
    "s1": 21.7256,
    "s2": 0.0460287,
    "d1": 1.46716,
    "m1": 0.0675316,
    "m2": 0.501071,
    "n0": 38.1096,
}
#: Patel and Malhotra's table: T* by decay rate
PRINTED_CYCLES = {0.02: -1.2, 0.06: -4.5}
