"""Run notebooks with their defaults and store their outputs and figures.

    python tools/reproduce.py [NOTEBOOK ...]      # every notebook when none is named

A stored file is rewritten only when its content changes, so a faithful run leaves git clean.
"""

from __future__ import annotations

import base64
import io
import json
import math
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

import matplotlib.image
import nbformat
import numpy as np
import papermill
from nbformat import NotebookNode

ROOT = Path(__file__).resolve().parents[1]
METADATA = {
    "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
    "language_info": {"name": "python", "pygments_lexer": "ipython3"},
}
# It quotes the stored outputs of the other derivations, so it runs after them.
ERRATA = ROOT / "derivations/errata.ipynb"
WIDGET = "application/vnd.jupyter.widget-view+json"


def all_notebooks() -> list[Path]:
    folders = "derivations", "notebooks", "solutions"
    return sorted(path for folder in folders for path in ROOT.glob(f"{folder}/*.ipynb"))


def same_picture(first: bytes, second: bytes) -> bool:
    """Whether two PNG files differ by no more than another processor's rounding."""
    one, other = (matplotlib.image.imread(io.BytesIO(png)) for png in (first, second))
    return one.shape == other.shape and bool(np.abs(one - other).max() <= 0.1)


def same_values(first: Any, second: Any) -> bool:
    """Whether two JSON values agree to the six digits that a price search holds on any machine."""
    if isinstance(first, dict) and isinstance(second, dict):
        return same_values([*map(list, first.items())], [*map(list, second.items())])
    if isinstance(first, list) and isinstance(second, list):
        return len(first) == len(second) and all(map(same_values, first, second))
    if isinstance(first, float) and isinstance(second, float):
        return math.isclose(first, second, rel_tol=1e-6)
    return bool(first == second)


def is_current(path: Path, content: bytes) -> bool:
    """Whether the stored file says the same as this fresh content."""
    if not path.exists():
        return False
    stored = path.read_bytes()
    if path.suffix == ".json":
        return same_values(json.loads(stored), json.loads(content))
    return stored == content or (path.suffix == ".png" and same_picture(stored, content))


def picture_outputs(notebook: NotebookNode) -> list[NotebookNode]:
    outputs = (output for cell in notebook.cells for output in cell.get("outputs", []))
    return [output for output in outputs if "image/png" in output.get("data", {})]


def picture(output: NotebookNode) -> bytes:
    return base64.b64decode(output.data["image/png"])


def execute(path: Path, output_dir: Path) -> NotebookNode:
    """Run a notebook and drop what differs from run to run: timings, versions, widget ids."""
    source = nbformat.read(path, as_version=4)
    takes_parameters = any("parameters" in cell.metadata.get("tags", []) for cell in source.cells)
    notebook = papermill.execute_notebook(
        path,
        None,
        parameters={"output_dir": str(output_dir)} if takes_parameters else None,
        cwd=path.parent,
        progress_bar=False,
        extra_arguments=["--IPKernelApp.log_level=CRITICAL"],
    )
    notebook.metadata = nbformat.from_dict(METADATA)
    notebook.cells = [c for c in notebook.cells if "injected-parameters" not in c.metadata.tags]
    for cell in notebook.cells:
        for key in ("papermill", "execution", *(() if cell.metadata.tags else ("tags",))):
            cell.metadata.pop(key, None)
    for count, cell in enumerate((c for c in notebook.cells if c.cell_type == "code"), start=1):
        cell.execution_count = count
        cell.outputs = with_streams_joined(cell.outputs)
        for output in cell.outputs:
            output.get("data", {}).pop(WIDGET, None)
            if "execution_count" in output:
                output.execution_count = count
    return notebook


def with_streams_joined(outputs: list[NotebookNode]) -> list[NotebookNode]:
    """A kernel cuts printed text into pieces by the clock, and so differently in each run."""
    joined: list[NotebookNode] = []
    for output in outputs:
        if joined and output.output_type == "stream" and joined[-1].get("name") == output.name:
            joined[-1].text += output.text
        else:
            joined.append(output)
    return joined


def store(path: Path, content: bytes) -> None:
    if not is_current(path, content):
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)


def reproduce(path: Path) -> str:
    started = time.perf_counter()
    with tempfile.TemporaryDirectory() as scratch:
        notebook = execute(path, Path(scratch))
        written = {file.name: file.read_bytes() for file in Path(scratch).iterdir()}
    figures = ROOT / "figures" / path.stem
    for stale in figures.glob("*"):
        if written and stale.name not in written:
            stale.unlink()
    for name, content in written.items():
        store(figures / name, content)
    stored = picture_outputs(nbformat.read(path, as_version=4))
    for old, new in zip(stored, picture_outputs(notebook), strict=False):
        if same_picture(picture(old), picture(new)):
            new.data["image/png"] = old.data["image/png"]
    store(path, (nbformat.writes(notebook) + "\n").encode())
    return f"{path.relative_to(ROOT)}  {time.perf_counter() - started:.0f} s"


if __name__ == "__main__":
    chosen = [Path(argument).resolve() for argument in sys.argv[1:]] or all_notebooks()
    with ProcessPoolExecutor(max_workers=2) as pool:
        for line in pool.map(reproduce, [path for path in chosen if path != ERRATA]):
            print(line, flush=True)
    if ERRATA in chosen:
        print(reproduce(ERRATA))
