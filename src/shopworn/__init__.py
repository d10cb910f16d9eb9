"""How much to order of goods that lose value.

The names in ``__all__``, here and in `papers`, `plots` and `sales`, are the public interface.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from . import papers
from ._decay.continuous import ContinuousDecay
from ._decay.discrete import DiscreteDecay
from ._decay.pricing import PricePolicy, RandomPriceDecay
from ._decay.varying_rate import LinearRate, WeibullRate
from ._inputs.checks import NoOptimumError
from ._markdown.models import RandomMarkdown, StockMarkdown, TimedMarkdown
from ._markdown.priced import EarlyReorder, PricedMarkdown, PricedOptimum
from ._markdown.priced_shop import simulate_profit
from ._markdown.simulation import Estimate, Simulation, simulate
from ._model import Optimum
from ._perishable.model import OrderRule, Perishable, PerishableOptimum
from ._perishable.simulation import SimulatedShop, simulate_perishable
from ._season.model import Cut, Season, SeasonOptimum, SeasonSales
from ._season.rules import Rule
from ._season.simulation import SimulatedSeasons, simulate_season

if TYPE_CHECKING:
    from . import plots, sales
    from ._catalogue.api import order, plan, season
    from ._explorer import Explorer
    from ._messages.notes import DecisionWarning, NoteWarning
    from ._sales.fit import fit

__version__ = "0.3.0"

__all__ = [
    "ContinuousDecay",
    "Cut",
    "DecisionWarning",
    "DiscreteDecay",
    "EarlyReorder",
    "Estimate",
    "Explorer",
    "LinearRate",
    "NoOptimumError",
    "NoteWarning",
    "Optimum",
    "OrderRule",
    "Perishable",
    "PerishableOptimum",
    "PricePolicy",
    "PricedMarkdown",
    "PricedOptimum",
    "RandomMarkdown",
    "RandomPriceDecay",
    "Rule",
    "Season",
    "SeasonOptimum",
    "SeasonSales",
    "SimulatedSeasons",
    "SimulatedShop",
    "Simulation",
    "StockMarkdown",
    "TimedMarkdown",
    "WeibullRate",
    "fit",
    "order",
    "papers",
    "plan",
    "plots",
    "sales",
    "season",
    "simulate",
    "simulate_perishable",
    "simulate_profit",
    "simulate_season",
]

# These load Matplotlib or the file readers, which a program that only sizes lots does not need.
_ON_FIRST_USE = {
    "DecisionWarning": "._messages.notes",
    "Explorer": "._explorer",
    "NoteWarning": "._messages.notes",
    "fit": "._sales.fit",
    "order": "._catalogue.api",
    "plan": "._catalogue.api",
    "season": "._catalogue.api",
}


def __getattr__(name: str) -> Any:
    if name in ("plots", "sales"):
        return import_module(f".{name}", __name__)
    if name in _ON_FIRST_USE:
        return getattr(import_module(_ON_FIRST_USE[name], __name__), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
