"""Dicts of columns and data frames, in and out. Neither pandas nor polars is ever loaded here."""

import sys
from collections.abc import Mapping, Sequence
from datetime import date, time
from decimal import Decimal
from numbers import Integral, Real
from typing import Any

import numpy as np

from .._numerics.arrays import Floats
from .results import Results
from .table import BLOCK, JOINT, Column, Table

_NUMBER = "nGeneral"


def _library(frame: object) -> str:
    for name in "pandas", "polars":
        if name in sys.modules and isinstance(frame, sys.modules[name].DataFrame):
            return name
    if isinstance(frame, Mapping):
        return ""
    raise ValueError(
        "expected a path, a dict of columns, or a pandas or polars DataFrame; "
        f"got {type(frame).__name__}"
    )


def read_frame(frame: Any) -> Table:
    columns = _columns(frame)
    sizes = {len(values) for _, values in columns}
    if len(sizes) > 1:
        lengths = ", ".join(f"{name} has {len(values):,}" for name, values in columns)
        raise ValueError(f"the columns must be of one length, but {lengths}")
    size = max(sizes, default=0)
    cells = [_cells(values) for _, values in columns]
    return Table(
        header=[str(name).strip() for name, _ in columns],
        header_line=0,
        columns=[texts for texts, _ in cells],
        lines=np.arange(size),
        widths=np.full(size, len(columns)),
        styles=[styles for _, styles in cells],
        frame=frame,
    )


def _columns(frame: Any) -> list[tuple[object, Any]]:
    if _library(frame) == "polars":
        return [(column.name, column) for column in frame.get_columns()]
    columns = list(frame.items())
    for name, values in columns:
        listlike = hasattr(values, "__len__") and not isinstance(
            values, str | bytes | Mapping | set
        )
        if not listlike or getattr(values, "ndim", 1) != 1:
            raise ValueError(f"the column {name!r} must be a list of values, one for each row")
    indexes = [values.index for _, values in columns if hasattr(values, "iloc")]
    if not all(index.equals(indexes[0]) for index in indexes):
        raise ValueError("the Series have different indexes; join them in a DataFrame first")
    return columns


def _cells(values: Any) -> tuple[Column, Column]:
    texts, styles = [], []
    rows = getattr(values, "iloc", values)
    for start in range(0, len(values), BLOCK):
        block = rows[start : start + BLOCK]
        if isinstance(block, np.ndarray) and block.dtype.kind == "M":
            block = block.astype("datetime64[us]")
        elif str(getattr(block, "dtype", "")).lower() == "float32":
            # The 0.1 that was typed, and not the 0.10000000149 that holds it
            block = np.array([str(value) for value in np.asarray(block, np.float32)], np.float64)
        for method in "to_list", "tolist":
            block = getattr(block, method)() if hasattr(block, method) else block
        text, style = zip(*map(_cell, block), strict=True)
        texts.append(JOINT.join(text))
        styles.append(JOINT.join(style))
    return Column(texts), Column(styles)


def _cell(value: object) -> tuple[str, str]:
    """A value as text, and its `Typed.style`."""
    if isinstance(value, str):
        return value.replace(JOINT, "").encode(errors="replace").decode().strip(), ""
    if isinstance(value, bool | np.bool_):
        return str(value).upper(), "bGeneral"
    if isinstance(value, int | Integral):
        return str(value), _NUMBER
    if isinstance(value, float | Real | Decimal):
        return ("", "") if value != value else (repr(float(value)).removesuffix(".0"), _NUMBER)
    if value is None or type(value).__name__ in ("NAType", "NaTType"):
        return "", ""
    if isinstance(value, date | time):
        return str(value).removesuffix(" 00:00:00"), ""
    if isinstance(value, list | tuple | np.ndarray):
        return "; ".join(_cell(part)[0] for part in value), ""
    return _cell(str(value))


def like_source(results: Results) -> tuple[Any, list[str]]:
    """A new table of the kind that was read, a dict for a file, and notes for the user."""
    table, written = results.table, results.written
    kept, notes = results.own_columns(same=str)
    rows = written.nonzero()[0].tolist()
    added = {name: _chosen(values, rows) for name, values in results.columns.items()}
    frame: Any = table.frame
    if frame is None:
        own = _file_columns(results, kept, rows)
        return own | added, notes
    library, columns = _library(frame), _columns(frame)
    labels = [
        columns[place][0] if heading == table.header[place] else heading
        for place, heading in kept.items()
    ]
    if not library:
        values = (_chosen(columns[place][1], rows) for place in kept)
        return dict(zip(labels, values, strict=True)) | added, notes
    module = sys.modules[library]
    if library == "pandas":
        if not kept:
            return module.DataFrame(added), notes
        return frame.iloc[rows, list(kept)].set_axis(labels, axis=1).assign(**added), notes
    series = [columns[p][1].gather(rows).alias(n) for p, n in zip(kept, labels, strict=True)]
    series += [
        module.Series(name, values, nan_to_null=True)
        if isinstance(values, np.ndarray)
        else module.Series(name, values, module.String)
        for name, values in added.items()
    ]
    return module.DataFrame(series), notes


def _chosen(values: Any, rows: list[int]) -> Any:
    if isinstance(values, np.ndarray):
        return values[rows]
    return values.iloc[rows] if hasattr(values, "iloc") else [values[row] for row in rows]


def _file_columns(
    results: Results, kept: dict[int, str], rows: list[int]
) -> dict[str, Floats | Sequence[str]]:
    """Columns that were read as numbers are arrays, and the rest text."""
    own: dict[str, Floats | Sequence[str]] = {}
    for place, heading in kept.items():
        column = results.table.columns[place]
        name = heading if heading and heading not in own else f"{heading} (column {place + 1})"
        numbers = results.numbers.get(place)
        if numbers is not None and not (np.isnan(numbers) & column.filled())[rows].any():
            own[name.strip()] = numbers[rows]
        else:
            own[name.strip()] = _chosen(list(column), rows)
    return own
