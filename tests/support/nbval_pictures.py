"""A pytest plugin that has nbval's run of a notebook check its pictures and its written files too.

nbval compares only text. To run each notebook again for the rest would double the work.
"""

import tempfile
from pathlib import Path

import pytest
import reproduce
from nbformat import from_dict
from nbval.plugin import IPyNbCell

WRITTEN = pytest.StashKey[Path]()


@pytest.hookimpl(tryfirst=True)  # before xdist reads the marks
def pytest_collection_modifyitems(items):
    """Keep a notebook's cells on one worker. xdist starts with such groups, the largest first."""
    for item in items:
        if isinstance(item, IPyNbCell):
            item.add_marker(pytest.mark.xdist_group(item.parent.nodeid))


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call(item):
    result = yield
    if isinstance(item, IPyNbCell):
        notebook = item.parent
        if "parameters" in item.cell.metadata.get("tags", []):
            give_own_folder(notebook)
        stale = stale_pictures(item.cell.outputs, item.test_outputs)
        last = [cell for cell in notebook.nb.cells if cell.cell_type == "code"][-1]
        if item.cell is last and notebook.path.parent.name == "notebooks":
            figures = notebook.path.parents[1] / "figures" / notebook.path.stem
            stale += stale_files(figures, notebook.stash[WRITTEN])
        if stale:
            item.raise_cell_error(f"Out of date: {', '.join(stale)}. Run `make notebooks`.")
    return result


def give_own_folder(notebook):
    """Set `output_dir` where papermill would, since every chapter has the same default."""
    scratch = tempfile.TemporaryDirectory()
    notebook.addfinalizer(scratch.cleanup)
    notebook.stash[WRITTEN] = Path(scratch.name)
    request = notebook.kernel.execute_cell_input(f"output_dir = {scratch.name!r}")
    notebook.kernel.await_reply(request, timeout=60)


def stale_pictures(*stored_and_fresh):
    stored, fresh = (
        [reproduce.picture(out) for out in from_dict(outputs) if "image/png" in out.get("data", {})]
        for outputs in stored_and_fresh
    )
    same = len(stored) == len(fresh) and all(map(reproduce.same_picture, stored, fresh))
    return [] if same else ["this cell's pictures"]


def stale_files(figures, written):
    fresh = {file.name: file.read_bytes() for file in written.iterdir()}
    return [
        f"figures/{figures.name}/{name}"
        for name in sorted({*fresh, *(file.name for file in figures.iterdir())})
        if name not in fresh or not reproduce.is_current(figures / name, fresh[name])
    ]
