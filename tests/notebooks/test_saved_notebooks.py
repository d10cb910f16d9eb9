"""Notebooks that readers saved from any release still run, and give that release's results.

The first two releases called themselves 0.1.0, and the third 0.2.0. The files under tests/data hold
each notebook's code cells, the names of the files that it wrote, and its result.json, all as they
were released. Of the third, they hold only the notebooks whose code had changed. The second
release's chapter on sales, whose estimates may improve, is in tests/sales/test_saved_sales.py.
"""

import json
import re
from copy import deepcopy
from functools import reduce
from operator import getitem
from pkgutil import resolve_name

import pytest
from items import ROOT
from notebook_runs import run_cells
from reproduce import same_values

from shopworn._report import output

DATA = ROOT / "tests/data"
RELEASED = {
    "first": json.loads((DATA / "released-0.1.0-notebooks.json").read_bytes()),
    "second": json.loads((DATA / "released-second-notebooks.json").read_bytes()),
    "third": json.loads((DATA / "released-third-notebooks.json").read_bytes()),
}
#: The whole replay of orders would take 20 seconds.
SHORTER = {"sales_log": "replay_items = 1\nreplay_periods = 35"}
#: Paths to the results that must still be there, but whose values may differ
MAY_DIFFER = {
    # The rule for large items may improve, and a sticker's policy is no longer called exact.
    "perishable": [("rules", 1), ("changes", "a sticker of 30% or 50%", "exact")],
    "sales_log": [("orders",), ("parameters", "replay_items"), ("parameters", "replay_periods")],
}


def as_released(fresh, released):
    """Without the keys that have been added since, which no reader of the old file looks for."""
    if isinstance(fresh, dict) and isinstance(released, dict):
        return {key: as_released(fresh[key], value) for key, value in released.items()}
    return fresh


@pytest.mark.parametrize(
    ("release", "name"), [(release, name) for release in RELEASED for name in RELEASED[release]]
)
def test_a_saved_notebook_gives_the_released_results(release, name, tmp_path, monkeypatch):
    if release != "first":
        # Rendering takes most of a run. These call the plots that today's notebooks render.
        monkeypatch.setattr(output, "png", lambda figure: b"")
    saved = RELEASED[release][name]
    defaults, *cells = saved["cells"]
    parameters = f"# Parameters\noutput_dir = {str(tmp_path)!r}\n{SHORTER.get(name, '')}"
    run_cells([defaults, parameters, *cells])
    assert sorted(file.name for file in tmp_path.iterdir()) == saved["files"]
    fresh = json.loads((tmp_path / "result.json").read_text())
    now, then = as_released(fresh, saved["result"]), deepcopy(saved["result"])
    for *path, last in MAY_DIFFER.get(name, []):
        for result in now, then:
            del reduce(getitem, path, result)[last]
    assert same_values(now, then)


def test_saved_derivations_find_every_name_that_they_take_from_the_package():
    """Running them would add most of a minute, and need copies of their helper modules."""
    names = (DATA / "released-derivation-names.txt").read_text().split()
    assert "shopworn._report.style.png" in names
    for name in names:
        resolve_name(name)


def test_nothing_of_today_leans_on_the_modules_kept_for_them():
    folder = ROOT / "src/shopworn/_report/saved"
    names = "|".join(["saved", *(path.stem for path in folder.glob("[a-z]*.py"))])
    imports = re.compile(rf"_report(\.| import [\w, ]*)({names})\b")
    assert imports.search("\n".join(RELEASED["first"]["comparison"]["cells"]))
    for path in *ROOT.glob("src/**/*.py"), *ROOT.glob("[nds]*/*.ipynb"):
        text = path.read_text(encoding="utf-8")
        assert path.parent == folder or not imports.search(text), path
