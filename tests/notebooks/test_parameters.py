"""How a notebook reads the values that papermill hands it."""

import pytest
from notebook_runs import load, run_cells, run_notebook

from shopworn._cli.parameters import gather
from shopworn._disk.notebooks import notebook_named
from shopworn._inputs.numbers import list_entries, read_number


@pytest.mark.parametrize(
    ("text", "numbers"),
    [
        ("[7,5]", [7, 5]),
        ("7, 5", [7, 5]),
        ("7 5", [7, 5]),
        ("4,6,9", [4, 6, 9]),
        ("0.5,0.5", [0.5, 0.5]),
        ("7,5; 10", [7.5, 10]),
        ("20%,30%", [0.2, 0.3]),
        ("20 %, 1/4", [0.2, 0.25]),
    ],
)
def test_a_typed_list_means_what_it_says(text, numbers):
    assert [read_number("x", entry, percent=True) for entry in list_entries("x", text)] == numbers


@pytest.mark.parametrize("text", ["7,5", "7,5 10,5", "[7,5, 10]", "2,5%", "7,000", "[7,000]"])
def test_a_comma_that_may_be_a_decimal_mark_is_refused(text):
    with pytest.raises(ValueError, match="prices is ambiguous"):
        list_entries("prices", text)


def test_a_parameter_file_with_such_a_comma_is_refused(tmp_path):
    (tmp_path / "fruit.yaml").write_text("prices: 7,5\n")
    given = gather(notebook_named("continuous_decay"), [tmp_path / "fruit.yaml"], [])
    with pytest.raises(ValueError, match=r"write 7.5 for one number, or \[7, 5\] for two"):
        run_notebook("continuous_decay", tmp_path / "out", **given)


def test_a_lost_parameters_tag_fails_the_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    notebook = load("timed_markdown")
    for cell in notebook.cells:
        cell.metadata.tags = []
    with pytest.raises(ValueError, match="no cell of this notebook is tagged `parameters`"):
        run_notebook(notebook, tmp_path / "out", demand_rate=35)
    assert not any(tmp_path.iterdir())


def test_a_reader_may_add_a_parameter_to_a_copy():
    defaults, setup, *_ = (c.source for c in load("timed_markdown").cells if c.cell_type == "code")
    injected = "# Parameters\npack_size = 6\n"
    assert run_cells([f"{defaults}\npack_size: int = 1", injected, setup])[0]["pack_size"] == 6
    with pytest.raises(ValueError, match="unknown parameter 'pack_size'"):
        run_cells([defaults, injected, setup])
