"""What nbval cannot see: that each notebook was run, and that a stale picture is noticed."""

import shutil
import subprocess
import sys
from base64 import b64encode

import nbformat
import pytest
import reproduce
from items import ROOT
from nbformat.v4 import new_code_cell, new_notebook

every_notebook = pytest.mark.parametrize(
    "path", reproduce.all_notebooks(), ids=lambda path: str(path.relative_to(ROOT))
)


def read(path):
    return nbformat.read(path, as_version=4)


@every_notebook
def test_stored_notebook_ran_from_top_to_bottom(path):
    notebook = read(path)
    nbformat.validate(notebook)
    cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
    assert [cell.execution_count for cell in cells] == list(range(1, len(cells) + 1))
    outputs = [output for cell in cells for output in cell.outputs]
    assert outputs
    assert not [o for o in outputs if o.output_type == "error" or o.get("name") == "stderr"]


@every_notebook
def test_no_cell_escapes_nbval(path):
    for cell in read(path).cells:
        assert (
            "nbval" not in (cell.source * (cell.cell_type == "code") + str(cell.metadata)).lower()
        )


def test_nbval_notices_stale_pictures_and_files(tmp_path):
    """On a small chapter, stored as `make notebooks` stores it and then spoilt."""
    one, other = (ROOT / f"figures/{name}_markdown/objectives.png" for name in ("timed", "random"))
    show = f"display({{'image/png': Path({str(one)!r}).read_bytes()}}, raw=True)"
    cells = [
        new_code_cell("from pathlib import Path\noutput_dir = 'output'"),
        new_code_cell(show),
        new_code_cell(show),
        new_code_cell(
            "for name in 'same.json', 'result.json', 'new.json':\n"
            "    Path(output_dir, name).write_text('[1.0]')\n"
            f"_ = Path(output_dir, 'plot.png').write_bytes(Path({str(one)!r}).read_bytes())"
        ),
    ]
    cells[0].metadata.tags = ["parameters"]
    path, figures = tmp_path / "notebooks/small.ipynb", tmp_path / "figures/small"
    path.parent.mkdir()
    figures.mkdir(parents=True)
    nbformat.write(new_notebook(cells=cells, metadata=reproduce.METADATA), path)
    notebook = reproduce.execute(path, figures)
    notebook.cells[2].outputs[0].data["image/png"] = b64encode(other.read_bytes()).decode()
    nbformat.write(notebook, path)
    shutil.copy(other, figures / "plot.png")
    (figures / "result.json").write_text("[1.00001]")
    (figures / "new.json").rename(figures / "old.json")
    shutil.copy(ROOT / "conftest.py", tmp_path)
    command = [sys.executable, "-m", "pytest", "--nbval", "-c", ROOT / "pyproject.toml"]
    command += ["--rootdir", tmp_path, "--confcutdir", tmp_path, path]
    said = subprocess.run(command, capture_output=True, text=True).stdout
    assert "2 failed, 2 passed" in said
    assert "Cell 2: Out of date: this cell's pictures." in said
    stale = (
        f"figures/small/{name}" for name in ("new.json", "old.json", "plot.png", "result.json")
    )
    assert f"Cell 3: Out of date: {', '.join(stale)}." in said


@pytest.mark.parametrize("name", ["objectives.png", "result.json"])
def test_different_files_are_told_apart(name):
    one, other = (ROOT / f"figures/{model}_markdown/{name}" for model in ("timed", "random"))
    assert not reproduce.is_current(one, other.read_bytes())


def test_a_changed_cost_is_noticed():
    stored = ROOT / "figures/timed_markdown/result.json"
    assert not reproduce.is_current(stored, stored.read_bytes().replace(b"254392.", b"254393."))
