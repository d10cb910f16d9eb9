"""The made-up, log-uniform catalogue on which every benchmark runs."""

import numpy as np
from numpy.typing import NDArray


def catalogue(size: int, seed: int = 0) -> dict[str, NDArray[np.float64]]:
    """Every model's parameters, by name."""
    generator = np.random.default_rng(seed)

    def log_uniform(low: float, high: float) -> NDArray[np.float64]:
        return np.exp(generator.uniform(np.log(low), np.log(high), size))

    holding, time = log_uniform(0.1, 30), log_uniform(0.1, 10)
    return {
        "order_cost": log_uniform(10, 1e4),
        "unit_cost": log_uniform(1, 1e3),
        "holding_cost": holding,
        "demand_rate": log_uniform(1, 1e3),
        "markdown_holding_cost": holding * log_uniform(1.1, 3),
        "markdown_stock": log_uniform(1, 100).round(),
        "markdown_time": time,
        "mean_markdown_time": time,
        "decay_rate": log_uniform(1e-3, 0.5),
    }
