"""Controls for every model's parameters, and a picture that follows them."""

from html import escape
from math import log10
from typing import Any

import ipywidgets as widgets
from matplotlib.figure import Figure

from .. import _examples as examples
from .._decay.base import Decay
from .._decay.discrete import DiscreteDecay
from .._inputs.numbers import read_number
from .._markdown.models import Markdown
from . import decay_figures, markdown_figures, style
from .continuous_text import lahiri_rules
from .discrete_text import patel_malhotra_rules
from .output import Report
from .text import counted, number

_STARTS: dict[str, Markdown | Decay] = {
    model._name: model
    for model in (
        examples.STOCK,
        examples.TIMED,
        examples.RANDOM,
        examples.CONTINUOUS,
        # The paper's own example always orders every period, which leaves nothing to explore.
        DiscreteDecay(**examples.CONTINUOUS._numeric()),
    )
}
_DECADES = 1.3
_DESCRIPTION = "Cost curves with their optima, beside a sample path of the stock."


@style.styled
def overview(model: Markdown | Decay) -> Figure:
    figure, (costs, path) = style.panels(2, height=3.8)
    if isinstance(model, Markdown):
        markdown_figures.draw_objectives(costs, model)
        markdown_figures.draw_path(path, model, model.optimum().lot_size, cycles=3)
    else:
        rules = patel_malhotra_rules if isinstance(model, DiscreteDecay) else lahiri_rules
        decay_figures.draw_cost(costs, model, rules(model))  # type: ignore[arg-type]
        decay_figures.draw_path(path, model)
    costs.set_title(model._name.replace("_", " ").capitalize())
    style.legend(figure)
    return figure


def verdict(model: Markdown | Decay) -> str:
    best = model.optimum()
    return (
        f"Order {counted(best.lot_size, 'unit')} every {counted(best.cycle_length, 'time unit')}, "
        f"at a cost of {number(best.cost)} per unit time."
    )


class Control:
    """A slider for feeling one's way, and a box that takes any value and has the last word."""

    def __init__(self, name: str, value: float) -> None:
        self.name = name
        self.box = widgets.Text(f"{value:g}", continuous_update=False, layout={"width": "8em"})
        self.box.add_class(f"shopworn-{name}")
        options = {"readout": False, "continuous_update": False, "layout": {"flex": "1"}}
        if name == "markdown_stock":
            self.slider = widgets.IntSlider(value, min=0, max=100, **options)
        else:
            low, high = log10(value) - _DECADES, log10(value) + _DECADES
            self.slider = widgets.FloatLogSlider(value, min=low, max=high, step=0.01, **options)
        self.row = widgets.HBox(
            [widgets.Label(name, layout={"width": "13em"}), self.slider, self.box]
        )
        self._following = False
        self.slider.observe(self._slid, "value")
        self.box.observe(self._typed, "value")

    def value(self) -> object:
        return read_number(self.name, self.box.value, percent=self.name == "decay_rate")

    def _slid(self, change: Any) -> None:
        if not self._following:
            self.box.value = f"{float(f'{change.new:.3g}'):g}"

    def _typed(self, _: object) -> None:
        self._following = True
        try:
            self.slider.value = self.value()
        except (ValueError, OverflowError):
            pass  # the slider stays put, and the explorer shows the message
        finally:
            self._following = False


class Explorer:
    def __init__(self, start: str = "random_markdown") -> None:
        self.controls = {
            name: {key: Control(key, value) for key, value in model._numeric().items()}
            for name, model in _STARTS.items()
        }
        choices = [(name.replace("_", " "), name) for name in _STARTS]
        self.choice = widgets.Dropdown(options=choices, value=start)
        self.message = widgets.HTML()
        self.image = widgets.Image(format="png", layout={"width": "720px", "max_width": "100%"})
        self._rows = widgets.VBox()
        chooser = widgets.HBox([widgets.Label("model", layout={"width": "13em"}), self.choice])
        self.view = widgets.VBox(
            [chooser, self._rows, self.message, self.image], layout={"max_width": "740px"}
        )
        for controls in self.controls.values():
            for control in controls.values():
                control.box.observe(self._update, "value")
        self.choice.observe(self._update, "value")
        self._update()

    def show(self, report: Report) -> None:
        """Display the controls, with today's picture for readers who have no kernel."""
        live = self.view._repr_mimebundle_()
        report.picture("explorer", bytes(self.image.value), _DESCRIPTION, **live)

    def _update(self, _: object = None) -> None:
        controls = self.controls[self.choice.value]
        self._rows.children = [control.row for control in controls.values()]
        try:
            values = {name: control.value() for name, control in controls.items()}
            model = type(_STARTS[self.choice.value])(**values)
            self.image.value = style.png(overview(model))
        except ValueError as error:
            self.message.value = (
                f'<b role="alert" style="color: var(--jp-error-color1)">{escape(str(error))}</b>'
            )
            self.image.layout.visibility = "hidden"
        else:
            self.message.value = f'<b role="status">{verdict(model)}</b>'
            self.image.layout.visibility = "visible"
