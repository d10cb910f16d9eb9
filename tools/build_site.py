"""Build the book from the stored notebooks and the manual.

    python tools/build_site.py FOLDER

The pages are gathered in the repository's own layout, so that one relative link works both here
and on a git host. Any warning fails the build and leaves the previous book in place.
"""

from __future__ import annotations

import re
import shutil
import sys
import tempfile
from pathlib import Path

import nbformat
from book_pages import INDEX, MANUAL, NESTED, SOLUTION_LINK, contents, solutions
from nbformat.v4 import new_markdown_cell
from reproduce import ROOT, picture, picture_outputs
from sphinx.cmd.build import build_main

GATHERED = ("book", "derivations", "docs", "examples", "figures", "notebooks")


def gather(source: Path) -> None:
    ignored = shutil.ignore_patterns(".*", "__pycache__", "output")
    for folder in GATHERED:
        shutil.copytree(ROOT / folder, source / folder, ignore=ignored)
    shutil.copy(ROOT / "README.md", source)
    for name in "conf.py", "static", "index.md":
        shutil.move(source / "book" / name, source)
    nest_contents(source)
    for chapter in source.glob("notebooks/*.ipynb"):
        fold_solutions(chapter)
    lists = "".join((ROOT / page).read_text(encoding="utf-8") for page in (INDEX, MANUAL))
    listed = re.findall(r"(?m)^[ /]*((?:notebooks|derivations)/\w+)$", lists)
    gallery = [
        "# List of figures",
        "Each figure leads to the section of the notebook that made it.",
    ]
    for page in listed:
        gallery += describe_figures(source, page)
    (source / "figures/index.md").write_text("\n\n".join(gallery), encoding="utf-8")


def nest_contents(source: Path) -> None:
    """Move each indented entry of the contents into its parent page, where Sphinx wants it."""
    index = source / "index.md"
    index.write_text(NESTED.sub("", index.read_text(encoding="utf-8")), encoding="utf-8")
    for _, pages in contents():
        for page, children in pages.items():
            if not children:
                continue
            tree = "\n/".join(["```{toctree}\n:hidden:\n", *children]) + "\n```\n"
            if (path := source / f"{page}.md").exists():
                path.write_text(f"{path.read_text(encoding='utf-8')}\n{tree}", encoding="utf-8")
            else:
                notebook = nbformat.read(path.with_suffix(".ipynb"), as_version=4)
                notebook.cells.append(new_markdown_cell(tree))
                nbformat.write(notebook, path.with_suffix(".ipynb"))


def fold_solutions(chapter: Path) -> None:
    """Put each solution, folded, in the place of its exercise's link to it."""
    notebook, cells = nbformat.read(chapter, as_version=4), []
    for cell in notebook.cells:
        cells.append(cell)
        if link := SOLUTION_LINK.search(cell.source):
            cell.source = cell.source[: link.start()]
            cells += [
                new_markdown_cell('<details class="solution"><summary>Solution</summary>'),
                *solutions(link["name"])[int(link["number"])],
                new_markdown_cell("</details>"),
            ]
    notebook.cells = cells
    for number, cell in enumerate(cells):
        cell.id = f"cell-{number}"  # a chapter and its solutions may use the same ones
    nbformat.write(notebook, chapter)


def describe_figures(source: Path, page: str) -> list[str]:
    """Give a notebook's pictures their alt text, and return its entries for the list of figures."""
    path = source / f"{page}.ipynb"
    notebook = nbformat.read(path, as_version=4)
    title, section, entries = notebook.cells[0].source.splitlines()[0].lstrip("# "), "", []
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            section = [section, *re.findall(r"(?m)^#+ (.*)", cell.source)][-1]
        for output in picture_outputs(nbformat.from_dict({"cells": [cell]})):
            alt = output.metadata.get("image/png", {}).get("alt", f"Figure for “{section}”")
            cell.metadata["mystnb"] = {"image": {"alt": alt}}
            file = source / "figures" / f"{page.replace('/', '-')}-{len(entries)}.png"
            file.write_bytes(picture(output))
            slug = re.sub(r"[^\w\- ]", "", section.lower()).replace(" ", "-")
            link = f"../{page}.ipynb#{slug}"
            entries.append(f"[![{alt}]({file.name})]({link})\n\n[{section}]({link}). {alt}")
    nbformat.write(notebook, path)
    return [f"## {title}", *entries] if entries else []


def build(site: Path) -> int:
    with tempfile.TemporaryDirectory() as scratch:
        source, html = Path(scratch) / "source", Path(scratch) / "html"
        gather(source)
        flags = ["--quiet", "--fail-on-warning", "--doctree-dir", f"{scratch}/doctrees"]
        status = build_main([*flags, str(source), str(html)])
        if status == 0:
            if (site / "searchindex.js").exists():  # an earlier book, and not the user's own files
                shutil.rmtree(site)
            shutil.copytree(html, site, dirs_exist_ok=True)
            print(f"The book is at {site / 'index.html'}")
    return status


if __name__ == "__main__":
    sys.exit(build(Path(sys.argv[1])))
