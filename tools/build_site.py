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
from reproduce import ROOT, picture, picture_outputs
from sphinx.cmd.build import build_main

GATHERED = ("derivations", "docs", "examples", "figures", "notebooks")


def gather(source: Path) -> None:
    ignored = shutil.ignore_patterns(".*", "__pycache__", "output")
    shutil.copytree(ROOT / "book", source, ignore=ignored)
    for folder in GATHERED:
        shutil.copytree(ROOT / folder, source / folder, ignore=ignored)
    shutil.copy(ROOT / "README.md", source)
    contents = (source / "index.md").read_text(encoding="utf-8")
    listed = re.findall(r"(?m)^(?:notebooks|derivations)/\w+$", contents)
    gallery = [
        "# List of figures",
        "Each figure leads to the section of the notebook that made it.",
    ]
    for page in listed:
        gallery += describe_figures(source, page)
    (source / "figures/index.md").write_text("\n\n".join(gallery), encoding="utf-8")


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
