"""A notebook's parameters, read as the user meant them."""

import ast
import os
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from .._disk.notebooks import notebook_named
from .._inputs.checks import ANY_NUMBER, one_number
from .._inputs.names import check_parameter_names
from .._inputs.numbers import read_number

_PERCENTAGES = ("decay_rate", "probabilities")
_INJECTED = "# Parameters\n"


def read_parameters(notebook: str, namespace: Mapping[str, Any]) -> dict[str, Any]:
    """The values of the variables that the notebook's parameters cell declares.

    papermill only warns of a name that it does not know, so the cell that it injects is found in
    the kernel's history and checked here.
    """
    declared = notebook_named(notebook).parameters
    injected = [cell for cell in namespace.get("In", []) if cell.startswith(_INJECTED)]
    for cell in injected[-1:]:
        lines = (line for line in ast.parse(cell).body if isinstance(line, ast.Assign))
        check_parameter_names((ast.unparse(line.targets[0]) for line in lines), declared)
    return {name: _read(name, entry.kind, namespace[name]) for name, entry in declared.items()}


def _read(name: str, kind: str, value: Any) -> Any:
    if kind == "str":
        # papermill turns a folder called 2027 into a number.
        if isinstance(value, bool) or not isinstance(value, str | int | os.PathLike):
            raise ValueError(f"{name} must be text; got {value!r}")
        return str(value)
    if kind.startswith("list"):
        return [_read(name, "float", entry) for entry in _entries(name, value)]
    return one_number(name, read_number(name, value, percent=name in _PERCENTAGES), ANY_NUMBER)


def _entries(name: str, value: Any) -> list[Any]:
    if isinstance(value, list | tuple):
        return list(value)
    if not isinstance(value, str):
        return [value]
    text = value.strip()
    if re.search(r"\d,\d{3}(?!\d)", text):
        raise ValueError(f"{name} is ambiguous; got {value!r}: write a list such as '[7, 1000]'")
    return re.split(r"\s*[,;]\s*|\s+", text.strip("[]() "))


def usable_folder(output_dir: str) -> Path:
    """The folder for results, checked before any work is done but not yet made."""
    folder = Path(output_dir).expanduser()
    nearest = next(path for path in (folder, *folder.absolute().parents) if path.exists())
    if not nearest.is_dir() or not os.access(nearest, os.W_OK):
        raise ValueError(f"output_dir must be a folder that can be written; got {output_dir!r}")
    return folder
