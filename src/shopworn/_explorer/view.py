"""What the explorer needs to know of a kind of model."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from matplotlib.axes import Axes

from .controls import Control


@dataclass(frozen=True, kw_only=True)
class View:
    #: As in `Explorer("timed_markdown")`
    name: str
    #: The model to start from. A reader's model of the same class may take its place.
    example: Any
    #: The controls, set to a starting model
    controls: Callable[[Any], list[Control]]
    #: The model, given the starting one and each control's value as a keyword
    build: Callable[..., Any] = replace
    #: Draws a model on two axes; what they label goes into one legend.
    draw: Callable[[Any, Axes, Axes], None]
    #: What to do, in a sentence of plain text
    verdict: Callable[[Any], str]
    #: The picture, in words
    description: str
