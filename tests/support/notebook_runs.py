"""Running a notebook as papermill does, but in this process, which saves starting a kernel."""

import json
from typing import NamedTuple

from IPython.core.interactiveshell import InteractiveShell
from IPython.utils.capture import capture_output
from items import ROOT
from papermill.iorw import load_notebook_node
from papermill.parameterize import parameterize_notebook
from traitlets.config import Config


class Run(NamedTuple):
    text: str
    result: dict


def run_notebook(name, output_dir, **parameters):
    notebook = load_notebook_node(str(ROOT / "notebooks" / f"{name}.ipynb"))
    notebook = parameterize_notebook(notebook, {"output_dir": str(output_dir)} | parameters)
    shell = InteractiveShell.instance(config=Config(HistoryManager={"enabled": False}))
    namespace = {"In": []}
    try:
        with capture_output() as captured:
            for cell in notebook.cells:
                if cell.cell_type == "code":
                    namespace["In"].append(cell.source)
                    exec(cell.source, namespace)
    finally:
        shell.restore_sys_module_state()
        InteractiveShell.clear_instance()
    text = "\n".join(output.data.get("text/markdown", "") for output in captured.outputs)
    return Run(text, json.loads((output_dir / "result.json").read_text()))
