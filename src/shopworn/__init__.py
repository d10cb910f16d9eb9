"""How much to order of goods that lose value.

The names in ``__all__``, here and in :mod:`shopworn.papers`, are the public interface.
"""

from . import papers
from ._checks import NoOptimumError
from ._continuous import ContinuousDecay
from ._discrete import DiscreteDecay
from ._markdown import RandomMarkdown, StockMarkdown, TimedMarkdown
from ._model import Optimum
from ._pricing import PricePolicy, RandomPriceDecay
from ._simulation import Estimate, Simulation, simulate
from ._varying_decay import LinearRate, WeibullRate

__version__ = "0.1.0"

__all__ = [
    "ContinuousDecay",
    "DiscreteDecay",
    "Estimate",
    "LinearRate",
    "NoOptimumError",
    "Optimum",
    "PricePolicy",
    "RandomMarkdown",
    "RandomPriceDecay",
    "Simulation",
    "StockMarkdown",
    "TimedMarkdown",
    "WeibullRate",
    "papers",
    "simulate",
]
