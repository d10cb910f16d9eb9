"""The row labels of pandas values, so that two lists in different orders are never paired.

A model keeps plain arrays. Their labels are remembered here for as long as each array lives, which
carries them through `dataclasses.replace` and into later calls such as `cost(lots)`.
"""

from itertools import combinations
from typing import Any
from weakref import finalize

import numpy as np

from .._numerics.arrays import Floats

_KEPT: dict[int, list[Any]] = {}


def keep_labels(given: object, array: Floats) -> None:
    """Remember that `array` holds the numbers of `given`."""
    if array.ndim and (axes := _axes(given)):
        _KEPT[id(array)] = axes
        finalize(array, _KEPT.pop, id(array), None)


def check_labels(**values: object) -> None:
    labelled = [(name, axes) for name, value in values.items() if (axes := _axes(value))]
    for (name, axes), (other_name, other_axes) in combinations(labelled, 2):
        # Broadcasting pairs the last axes.
        for labels, others in zip(axes[::-1], other_axes[::-1], strict=False):
            if not labels.equals(others):
                raise ValueError(
                    f"{name} and {other_name} have different indexes ({_differ(labels, others)}): "
                    "align them with reindex(), or pass .to_numpy() to pair them by position"
                )


def _axes(value: object) -> list[Any]:
    if isinstance(value, np.ndarray):
        return _KEPT.get(id(value), [])
    axes = getattr(value, "axes", None)
    return [axis for axis in axes if hasattr(axis, "equals")] if isinstance(axes, list) else []


def _differ(labels: Any, others: Any) -> str:
    for position, (label, other) in enumerate(zip(labels, others, strict=False)):
        if repr(label) != repr(other):
            return f"{label!r:.40} against {other!r:.40} at position {position}"
    return f"{len(labels)} labels against {len(others)}"
