"""The speed of `simulate()` against the time NumPy takes just to draw the same arrivals."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from timing import best_time, print_table

from shopworn import simulate
from shopworn._examples import RANDOM, STOCK, TIMED

ARRIVALS = 20_000_000
LOTS = (2, 3, 4, 10, 43, 1_000, 100_000)


def draw() -> None:
    """Into one small buffer, which is the fastest way that NumPy has."""
    generator, buffer = np.random.default_rng(0), np.empty(50_000)
    for _ in range(ARRIVALS // buffer.size):
        generator.standard_exponential(out=buffer)


def rows() -> Iterator[list[str]]:
    for model in STOCK, TIMED, RANDOM:
        floor = best_time(draw)[0]
        runs = (partial(simulate, model, lot, cycles=ARRIVALS // lot) for lot in LOTS)
        yield [f"`{model._name}`", *(f"{best_time(run)[0] / floor:.1f}×" for run in runs)]


if __name__ == "__main__":
    print_table(["Simulation over drawing, by lot", *(f"{lot:,}" for lot in LOTS)], rows())
