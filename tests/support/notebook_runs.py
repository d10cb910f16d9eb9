"""Running a notebook as papermill does, but in this process, which saves starting a kernel."""

import json
from typing import NamedTuple

import matplotlib
from IPython.core.interactiveshell import InteractiveShell
from IPython.utils.capture import capture_output
from items import ROOT
from matplotlib import pyplot
from papermill.iorw import load_notebook_node
from papermill.parameterize import parameterize_notebook
from traitlets.config import Config

matplotlib.use("agg")


class Run(NamedTuple):
    text: str
    result: dict


def load(name):
    return load_notebook_node(str(ROOT / "notebooks" / f"{name}.ipynb"))


def run_cells(sources):
    """The variables that these cells leave, and the prose that they show or print."""
    shell = InteractiveShell.instance(config=Config(HistoryManager={"enabled": False}))
    namespace = {"In": []}
    try:
        with capture_output() as captured, matplotlib.rc_context():
            for source in sources:
                namespace["In"].append(source)
                exec(source, namespace)
    finally:
        pyplot.close("all")
        shell.restore_sys_module_state()
        InteractiveShell.clear_instance()
    shown = [output.data.get("text/markdown", "") for output in captured.outputs]
    return namespace, "\n".join([*shown, captured.stdout])


def run_notebook(notebook, output_dir, **parameters):
    """Run one of ours by name, or any notebook that `load` gave."""
    notebook = load(notebook) if isinstance(notebook, str) else notebook
    notebook = parameterize_notebook(notebook, {"output_dir": str(output_dir)} | parameters)
    _, text = run_cells(cell.source for cell in notebook.cells if cell.cell_type == "code")
    return Run(text, json.loads((output_dir / "result.json").read_text()))
