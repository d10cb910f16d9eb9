"""The five models by name, in reading order."""

from ._continuous import ContinuousDecay
from ._decay import Decay
from ._discrete import DiscreteDecay
from ._markdown import Markdown, RandomMarkdown, StockMarkdown, TimedMarkdown

MODELS: dict[str, type[Markdown] | type[Decay]] = {
    model._name: model
    for model in (StockMarkdown, TimedMarkdown, RandomMarkdown, ContinuousDecay, DiscreteDecay)
}
