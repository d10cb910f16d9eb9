"""The five models by name, in reading order."""

from ._decay.base import Decay
from ._decay.continuous import ContinuousDecay
from ._decay.discrete import DiscreteDecay
from ._markdown.models import Markdown, RandomMarkdown, StockMarkdown, TimedMarkdown

MODELS: dict[str, type[Markdown] | type[Decay]] = {
    model._name: model
    for model in (StockMarkdown, TimedMarkdown, RandomMarkdown, ContinuousDecay, DiscreteDecay)
}
