"""What frozen dataclasses need once their fields may be arrays: equality, copying and display."""

from dataclasses import Field, fields
from html import escape
from numbers import Integral, Real
from typing import Any, ClassVar

import numpy as np

#: Entries shown at each end of a long array
_EDGE = 3
_LONGEST_TEXT = 200


class Frozen:
    """A base for a ``@dataclass(frozen=True)``: `==` compares arrays, and Jupyter shows a table.

    The hash and the repr remain those that `dataclass` writes.
    """

    __dataclass_fields__: ClassVar[dict[str, Field[Any]]]

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        # `dataclass` writes its own __eq__ unless it finds one in the class itself.
        cls.__eq__ = cls.__eq__  # type: ignore[method-assign]

    def __eq__(self, other: object) -> bool:
        if type(other) is not type(self):
            return NotImplemented
        names = (field.name for field in fields(self) if field.compare)
        return all(_same(getattr(self, name), getattr(other, name)) for name in names)

    def _repr_html_(self) -> str:
        rows = "".join(
            f'<tr><th scope="row" style="text-align: left">{escape(field.name)}</th>'
            '<td style="text-align: right; padding-left: 1.5em">'
            f"{escape(_shown(getattr(self, field.name)))}</td></tr>"
            for field in fields(self)
            if field.repr
        )
        title = f'<th colspan="2" style="text-align: left">{escape(type(self).__name__)}</th>'
        # The classes keep MathJax from reading a user's dollar signs as mathematics.
        return (
            '<table class="shopworn tex2jax_ignore mathjax_ignore">'
            f"<thead><tr>{title}</tr></thead><tbody>{rows}</tbody></table>"
        )


class FrozenModel(Frozen):
    """A `Frozen` whose arrays were checked and made read-only, and so stay in a copy or pickle."""

    def __setstate__(self, state: dict[str, Any]) -> None:
        for value in state.values():
            if isinstance(value, np.ndarray):
                value.flags.writeable = False
        vars(self).update(state)


def summary(result: Frozen) -> str:
    """The table's contents on one line."""
    names = (field.name for field in fields(result) if field.repr)
    return ", ".join(f"{name} {_shown(getattr(result, name))}" for name in names)


def _same(one: Any, other: Any) -> bool:
    if one is other:
        return True
    if isinstance(one, np.ndarray) or isinstance(other, np.ndarray):
        numeric = all(np.asarray(value).dtype.kind in "iuf" for value in (one, other))
        return np.array_equal(one, other, equal_nan=numeric)
    if isinstance(one, tuple | list) and type(one) is type(other):
        return len(one) == len(other) and all(map(_same, one, other))
    return bool(one == other)


def _shown(value: Any) -> str:
    if isinstance(value, Frozen):
        return summary(value)
    if isinstance(value, np.ndarray):
        shape = f" (shape {' × '.join(map(str, value.shape))})" if value.ndim > 1 else ""
        return _listed(value.reshape(-1), shape)
    if isinstance(value, tuple | list):
        return _listed(value)
    if isinstance(value, Real) and not isinstance(value, bool):
        return _number(value)
    # A function's repr holds its address, which differs from run to run.
    text = f"function {value.__name__}" if hasattr(value, "__code__") else str(value)
    return text if len(text) <= _LONGEST_TEXT else text[:_LONGEST_TEXT] + "…"


def _listed(values: Any, note: str = "") -> str:
    if len(values) <= 2 * _EDGE + 1:
        return f"[{'; '.join(map(_shown, values))}]{note}"
    ends = *map(_shown, values[:_EDGE]), "…", *map(_shown, values[-_EDGE:])
    return f"[{'; '.join(ends)}]{note or f' ({len(values):,} values)'}"


def _number(value: Real) -> str:
    """Six figures, or two decimals if that is more: costs that differ in their cents must show."""
    if isinstance(value, Integral):
        return f"{int(value):,}"
    if 1e4 <= abs(float(value)) < 1e13:
        return f"{float(value):,.2f}".removesuffix(".00")
    return f"{float(value):,.6g}"
