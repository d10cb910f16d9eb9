"""Notebooks that readers saved from version 0.1.0 still run, and give that version's results."""

import json
import re

import pytest
from items import ROOT
from notebook_runs import run_cells
from reproduce import same_values

RELEASED = json.loads((ROOT / "tests/data/released-0.1.0-notebooks.json").read_bytes())


def as_released(fresh, released):
    """Without the keys that have been added since, which no reader of the old file looks for."""
    if isinstance(fresh, dict) and isinstance(released, dict):
        return {key: as_released(fresh[key], value) for key, value in released.items()}
    return fresh


@pytest.mark.parametrize("name", RELEASED)
def test_a_saved_notebook_gives_the_released_results(name, tmp_path):
    saved = RELEASED[name]
    defaults, *cells = saved["cells"]
    run_cells([defaults, f"# Parameters\noutput_dir = {str(tmp_path)!r}\n", *cells])
    assert sorted(file.name for file in tmp_path.iterdir()) == saved["files"]
    fresh = json.loads((tmp_path / "result.json").read_text())
    assert same_values(as_released(fresh, saved["result"]), saved["result"])


def test_nothing_of_today_leans_on_the_modules_kept_for_them():
    folder = ROOT / "src/shopworn/_report/saved"
    names = "|".join(["saved", *(path.stem for path in folder.glob("[a-z]*.py"))])
    imports = re.compile(rf"_report(\.| import [\w, ]*)({names})\b")
    assert imports.search("\n".join(RELEASED["comparison"]["cells"]))
    for path in *ROOT.glob("src/**/*.py"), *ROOT.glob("[nd]*/*.ipynb"):
        text = path.read_text(encoding="utf-8")
        assert path.parent == folder or not imports.search(text), path
