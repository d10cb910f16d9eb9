"""Each chapter ends with exercises, and each of those has a solution."""

import ast
import builtins

import pytest
from book_pages import SOLUTION_LINK, solutions
from items import ROOT
from notebook_runs import load

from shopworn._registry import MODELS

CHAPTERS = [*MODELS, "priced_markdown", "season", "sales_log", "perishable"]


@pytest.mark.parametrize("name", CHAPTERS)
def test_a_chapter_ends_with_two_or_three_solved_exercises(name):
    cells = load(name).cells
    exercises = [cell for cell in cells if "exercise" in cell.metadata.tags]
    assert len(exercises) in (2, 3)
    assert cells[-len(exercises) :] == exercises
    assert cells[-len(exercises) - 1].source.startswith("## Exercises")
    for number, cell in enumerate(exercises, start=1):
        assert cell.cell_type == "markdown"  # so that no re-run can be slowed or broken
        assert cell.source.startswith(f"**{number}. ")
        assert SOLUTION_LINK.search(cell.source).groups() == (name, str(number))
    assert list(solutions(name)) == list(range(1, len(exercises) + 1))


def test_no_solutions_lack_a_chapter():
    assert {path.stem for path in ROOT.glob("solutions/*.ipynb")} == set(CHAPTERS)


def names_from_elsewhere(code):
    """The names that this code reads, and binds nowhere."""
    read, bound = set(), {*dir(builtins), "display"}
    for node in ast.walk(ast.parse(code)):
        match node:
            case ast.Name(id=name, ctx=ast.Load()):
                read.add(name)
            case ast.alias():
                bound.add(node.asname or node.name.partition(".")[0])
            case ast.Name(id=name) | ast.arg(arg=name):
                bound.add(name)
            case ast.FunctionDef() | ast.ClassDef() | ast.ExceptHandler():
                bound.add(node.name)
    return read - bound


@pytest.mark.parametrize("name", CHAPTERS)
def test_each_solution_stands_alone_and_checks_itself(name):
    for number, cells in solutions(name).items():
        code = "\n".join(cell.source for cell in cells if cell.cell_type == "code")
        assert "assert" in code, number
        assert not names_from_elsewhere(code), number
