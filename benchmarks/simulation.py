"""The speed of `simulate()` against the time NumPy takes just to draw the same arrivals."""

from collections.abc import Iterator
from functools import partial
from statistics import median

import numpy as np
from timing import best_time, print_table

from shopworn import simulate
from shopworn._examples import RANDOM, STOCK, TIMED
from shopworn._markdown.models import Markdown

ARRIVALS = 20_000_000
LOTS = (2, 3, 4, 10, 43, 1_000, 100_000)


def draw() -> None:
    """Into one small buffer, which is the fastest way that NumPy has."""
    generator, buffer = np.random.default_rng(0), np.empty(50_000)
    for _ in range(ARRIVALS // buffer.size):
        generator.standard_exponential(out=buffer)


def ratio(model: Markdown, lot: int) -> float:
    """The two take turns, so that a change in the machine's speed affects both alike."""
    run = partial(simulate, model, lot, cycles=ARRIVALS // lot)
    return median(best_time(run, 1)[0] / best_time(draw, 1)[0] for _ in range(5))


def rows() -> Iterator[list[str]]:
    for model in STOCK, TIMED, RANDOM:
        yield [f"`{model._name}`", *(f"{ratio(model, lot):.1f}×" for lot in LOTS)]


if __name__ == "__main__":
    print_table(["Simulation over drawing, by lot", *(f"{lot:,}" for lot in LOTS)], rows())
