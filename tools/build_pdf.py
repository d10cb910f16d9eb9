"""Build the book as a PDF, without the manual, from the stored notebooks.

    python tools/build_pdf.py FILE.pdf

Each page becomes plain MyST, Sphinx makes LaTeX of it, and XeLaTeX sets that. A broken link, a
missing glyph or anything that runs off the edge fails the build, and leaves the previous PDF in
place. The working files stay in the folder FILE-latex, where the failed PDF can be looked at.
"""

from __future__ import annotations

import posixpath
import re
import shutil
import subprocess
import sys
from collections.abc import Collection, Iterator
from html import unescape
from pathlib import Path

import nbformat
from book_pages import INDEX, MANUAL, TOCTREE, contents
from nbformat import NotebookNode
from reproduce import ROOT, picture
from sphinx.cmd.build import build_main

NEEDS = (
    "The PDF needs TeX Live, with XeLaTeX and latexmk. On Debian or Ubuntu:\n"
    "  apt-get install latexmk texlive-xetex fonts-freefont-otf fonts-texgyre-math fonts-dejavu"
)
SITE_ONLY = (MANUAL.removesuffix(".md"), "figures/index")
FIELD = "docs/field"
ON_PAPER = """
## On paper

Each chapter is a Jupyter notebook. Its open cells are printed here. Its *folded* cells mostly put
results into words, so only their output is printed. The notebooks have them in full. A name such as
`docs/orders.md` is that of a file in the project.
"""
LINK = re.compile(r"(?<!!)\[((?:[^\[\]]|\[[^\]]*\])*)\]\(([\w./-]+)(#[\w-]+)?\)")
CAPTION = re.compile(r"(?s)\*Figure \d+\.\* (.*?)(?:\n\n|$)")
FAULTS = re.compile(
    r"(?m)^(?:! .*(?:\n.*){0,6}?\nl\.\d+.*|! .*|Missing character.*|Formula too wide.*"
    r"|Overfull \\[hv]box \((?!0\.)[\d.]+pt.*"  # under a point cannot be seen
    r"|.*Warning: (?:.*[Rr]eference .* undefined|Label .* multiply defined|Float too large).*)"
)


def fenced(text: str, kind: str) -> str:
    return f"````{kind}\n{text.rstrip()}\n````"


def result_table(html: str) -> str:
    """The table in which a model or a result shows itself, as Markdown."""
    title, *cells = map(unescape, re.findall(r"<t[hd] [^>]*>(.*?)</t[hd]>", html))
    rows = (f"| `{name}` | {value} |" for name, value in zip(cells[::2], cells[1::2], strict=True))
    return "\n".join([f"| {title} | |", "| :-- | --: |", *rows])


def blocks(notebook: NotebookNode) -> Iterator[str | NotebookNode]:
    """A notebook's prose, open code and outputs as Markdown, and its pictures as they are."""
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            yield cell.source
            continue
        if "hide-input" not in cell.metadata.get("tags", []):
            yield fenced(cell.source, "python")
        for output in cell.outputs:
            data = output.get("data", {})
            if "image/png" in data:
                yield output
            elif "text/markdown" in data:
                yield data["text/markdown"]
            elif "text/latex" in data:
                yield fenced(data["text/latex"].strip().strip("$"), "{math}")
            elif 'class="shopworn' in data.get("text/html", ""):
                yield result_table(data["text/html"])
            else:
                yield fenced(output.get("text") or data["text/plain"], "text")


def notebook_text(page: str, source: Path) -> str:
    """A notebook as MyST. A picture takes the caption that follows it, or else its alt text."""
    parts: list[str] = []
    figures: list[list] = []  # each one's place among the parts, and its caption
    for block in blocks(nbformat.read(ROOT / f"{page}.ipynb", as_version=4)):
        if not isinstance(block, str):
            figures.append([len(parts), block.metadata["image/png"]["alt"].rstrip(".") + "."])
            (source / f"{page}-{len(figures)}.png").write_bytes(picture(block))
            block = ""
        elif caption := CAPTION.match(block):
            figures[-1][1], block = caption[1], block[caption.end() :]
        parts.append(block)
    for number, (place, caption) in enumerate(figures, start=1):
        name = f"{page}-{number}"
        parts[place] = f"```{{figure}} /{name}.png\n:name: {name}\n:width: 85%\n\n{caption}\n```"
    # In print, the chapter's number goes before the figure's.
    parts = [
        part
        if part.startswith("````")
        else re.sub(r"Figure (\d+)", rf"{{numref}}`{page}-\1`", part)
        for part in parts
    ]
    return "\n\n".join(parts)


def relink(text: str, page: str, printed: Collection[str]) -> str:
    """Point links at the printed pages. A link to anything else gives that file's name instead."""

    def new(link: re.Match[str]) -> str:
        words, path, anchor = link.groups("")
        file = posixpath.normpath(posixpath.join(posixpath.dirname(page), path))
        target = posixpath.splitext(file)[0].replace("book/index", "index")
        if target in printed:
            return f"[{words}]({posixpath.relpath(target, posixpath.dirname(page))}.md{anchor})"
        if not (ROOT / file).exists():
            raise SystemExit(f"{page} links to {file}, which does not exist")
        return f"{words} (`{file}`)"

    # Odd pieces are code, in which `a[0](b)` is no link.
    pieces = re.split(r"(?s)(````python\n.*?\n````)", text)
    return "".join(piece if n % 2 else LINK.sub(new, piece) for n, piece in enumerate(pieces))


def page_text(page: str, source: Path) -> str:
    if (ROOT / f"{page}.ipynb").exists():
        # A link to a solution stays on its exercise's page, and a title needs no prefix.
        text = notebook_text(page, source).replace("\n\n[Solution](", "\n[Solution](")
        return re.sub(r"^# (?:Solutions|Appendix): (.)", lambda m: f"# {m[1].upper()}", text)
    text = (ROOT / (INDEX if page == "index" else f"{page}.md")).read_text(encoding="utf-8")
    if page == "index":
        text = re.sub(r".*\(figures/index\.md\).*", "", TOCTREE.sub("", text))
        return re.sub(r"# .*", "# Introduction", text, count=1) + ON_PAPER
    if page == FIELD:  # its references become a chapter
        prose, references = text.split("\n## References\n")
        return f"{prose}\n# References\n" + references.replace("\n### ", "\n## ")
    return text


def gather(source: Path) -> None:
    def toctree(*pages: str) -> str:
        return fenced("\n".join(f"/{page}" for page in pages), "{toctree}")

    chapters, root = ["index"], ["# Contents", toctree("index")]
    for caption, group in contents():
        pages = [p for page in group if page not in SITE_ONLY for p in (page, *group[page])]
        if pages:
            root += [fenced(rf"\bookpart{{{caption}}}", "{raw} latex")] if caption else []
            root.append(toctree(*pages))
            chapters += pages
    solved = [page.replace("notebooks/", "solutions/") for page in chapters if "notebooks/" in page]
    solved = [page for page in solved if (ROOT / f"{page}.ipynb").exists()]
    root.append(fenced(r"\appendix\bookpart{Appendices}", "{raw} latex"))
    root.append(toctree("solutions", FIELD))
    printed = [*chapters, *solved, FIELD]
    shutil.copytree(ROOT / "figures", source / "figures")
    (source / "static").mkdir()  # conf.py names it for the site
    for name in "conf.py", "print.sty":
        shutil.copy(ROOT / "book" / name, source)
    texts = {
        "contents": "\n\n".join(root),
        "solutions": f"# Solutions to the exercises\n\n{toctree(*solved)}",
    }
    for page in [*printed, "README"]:  # the introduction quotes the README
        (source / page).parent.mkdir(exist_ok=True)
        texts[page] = relink(page_text(page, source), page, printed)
    for page, text in texts.items():
        (source / f"{page}.md").write_text(text + "\n", encoding="utf-8")


def faults(log: str) -> list[str]:
    """What LaTeX's log says is wrong, each with the number of the page that was being set."""
    found = []
    for fault in FAULTS.finditer(log):
        finished = ["0", *re.findall(r"\[(\d+)\s*\]", log[: fault.start()])][-1]
        found.append(f"near page {int(finished) + 1}: {fault[0]}")
    return found


def build(pdf: Path) -> int:
    if missing := [program for program in ("latexmk", "xelatex") if not shutil.which(program)]:
        raise SystemExit(f"Cannot find {' or '.join(missing)}. {NEEDS}")
    source, work = (pdf.with_name(f"{pdf.stem}-latex") / name for name in ("source", "latex"))
    shutil.rmtree(source, ignore_errors=True)
    gather(source)
    settings = "extensions=myst_parser,print_layout", "root_doc=contents", "numfig=1"
    flags = ["--quiet", "--fail-on-warning", "--fresh-env", "--builder", "latex"]
    if status := build_main([*flags, *(f"-D{s}" for s in settings), str(source), str(work)]):
        return status
    # The variable keeps each message of the log on one line.
    command = ["env", "max_print_line=10000", "latexmk", "-norc", "-g", "-xelatex"]
    command += ["-interaction=nonstopmode", "-halt-on-error", "shopworn.tex"]
    run = subprocess.run(command, cwd=work, capture_output=True, text=True, errors="replace")
    found = faults((work / "shopworn.log").read_text(encoding="utf-8", errors="replace"))
    if found or run.returncode:
        print(*found or [run.stderr], f"See {work}/shopworn.tex, .log and .pdf", sep="\n")
        if re.search("not found|cannot be found", "".join(found)):
            print(NEEDS)
        return 1
    shutil.copy(work / "shopworn.pdf", pdf)
    print(f"The book is at {pdf}")
    return 0


if __name__ == "__main__":
    sys.exit(build(Path(sys.argv[1])))
