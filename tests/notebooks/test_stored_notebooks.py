"""What nbval cannot see: that each notebook was run, and that its pictures are today's."""

import nbformat
import pytest
import reproduce
from items import ROOT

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


@pytest.mark.parametrize(
    "path",
    [path for path in reproduce.all_notebooks() if reproduce.picture_outputs(read(path))],
    ids=lambda path: str(path.relative_to(ROOT)),
)
def test_stored_pictures_and_results_are_current(path, tmp_path):
    stored, fresh = map(reproduce.picture_outputs, (read(path), reproduce.execute(path, tmp_path)))
    for old, new in zip(stored, fresh, strict=True):
        assert reproduce.same_picture(reproduce.picture(old), reproduce.picture(new))
    figures = ROOT / "figures" / path.stem
    for file in tmp_path.iterdir():
        assert reproduce.is_current(figures / file.name, file.read_bytes()), file.name
    if path.parent.name == "notebooks":
        assert {file.name for file in figures.iterdir()} == {f.name for f in tmp_path.iterdir()}


@pytest.mark.parametrize("name", ["objectives.png", "result.json"])
def test_different_files_are_told_apart(name):
    one, other = (ROOT / f"figures/{model}_markdown/{name}" for model in ("timed", "random"))
    assert not reproduce.is_current(one, other.read_bytes())


def test_a_changed_cost_is_noticed():
    stored = ROOT / "figures/timed_markdown/result.json"
    assert not reproduce.is_current(stored, stored.read_bytes().replace(b"254392.", b"254393."))
