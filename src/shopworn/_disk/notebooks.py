"""The notebooks that can be run, and the parameters that each declares."""

import ast
import json
import re
from pathlib import Path
from typing import NamedTuple

from .._inputs.names import suggestion
from .._registry import MODELS
from .shipped import shipped


class Parameter(NamedTuple):
    kind: str
    default: str
    meaning: str


class Notebook(NamedTuple):
    name: str
    path: Path
    title: str
    parameters: dict[str, Parameter]


def _paths() -> dict[str, Path]:
    found = {path.stem: path for path in sorted(shipped("notebooks").glob("*.ipynb"))}
    return {name: found[name] for name in MODELS if name in found} | found


def notebooks() -> list[Notebook]:
    return [_read(path) for path in _paths().values()]


def notebook_named(name: str) -> Notebook:
    paths = _paths()
    stem = name.removesuffix(".ipynb").lower().replace("-", "_")
    if stem not in paths:
        raise ValueError(f"unknown notebook {name!r}: {suggestion(stem, paths)}")
    return _read(paths[stem])


def _read(path: Path) -> Notebook:
    title = ""
    parameters = {}
    for cell in json.loads(path.read_bytes())["cells"]:
        source = "".join(cell["source"])
        if cell["cell_type"] == "markdown" and (heading := re.match(r"# (.+)", source)):
            title = title or heading[1]
        if "parameters" in cell["metadata"].get("tags", []):
            parameters = _declared(source)
    return Notebook(path.stem, path, title, parameters)


def _declared(source: str) -> dict[str, Parameter]:
    lines = source.splitlines()
    return {
        ast.unparse(line.target): Parameter(
            ast.unparse(line.annotation),
            ast.get_source_segment(source, line.value) or "",
            lines[line.lineno - 1].partition("  # ")[2],
        )
        for line in ast.parse(source).body
        if isinstance(line, ast.AnnAssign) and line.value
    }
