"""What the site and the PDF both need to know: the order of the pages, and the solutions."""

from __future__ import annotations

import re

import nbformat
from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell
from reproduce import ROOT

INDEX, MANUAL = "book/index.md", "book/manual.md"
TOCTREE = re.compile(r"(?s)```\{toctree\}\n(.*?)```\n")
#: An entry of the contents that is indented under another
NESTED = re.compile(r"(?m)^  \w+/\w+\n")
SOLUTION_LINK = re.compile(
    r"\n\n\[Solution\]\(\.\./solutions/(?P<name>\w+)\.ipynb#exercise-(?P<number>\d+)\)\s*$"
)


def contents() -> list[tuple[str, dict[str, list[str]]]]:
    """Each group's caption, and its pages with those that are nested under them."""
    groups = []
    for tree in TOCTREE.findall((ROOT / INDEX).read_text(encoding="utf-8")):
        caption = "".join(re.findall(r":caption: (.*)", tree))
        entries = re.findall(r"(?m)^(\w+/\w+)\n((?:  .*\n)*)", tree)
        groups.append((caption, {page: nested.split() for page, nested in entries}))
    return groups


def solutions(name: str) -> dict[int, list[NotebookNode]]:
    """The cells that solve each of a chapter's exercises, by its number, without their heading."""
    found: dict[int, list[NotebookNode]] = {}
    current: list[NotebookNode] = []  # at first the title, which is left out
    for cell in nbformat.read(ROOT / f"solutions/{name}.ipynb", as_version=4).cells:
        if cell.cell_type == "code":
            current.append(cell)
            continue
        for piece in re.split(r"(?m)^(## Exercise \d+).*", cell.source):
            if piece.startswith("## Exercise "):
                current = found[int(piece.split()[-1])] = []
            elif piece.strip():
                current.append(new_markdown_cell(piece.strip()))
    return found
