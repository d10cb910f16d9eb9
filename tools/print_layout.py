"""A Sphinx extension that keeps the PDF's tables and formulas within the page.

Sphinx's own tables either cannot wrap their cells or cannot run over a page. These do both, with
columns sized as a browser sizes them. book/print.sty defines the LaTeX commands.
"""

from __future__ import annotations

import re

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.writers.latex import LaTeXTranslator

TEXT_WIDTH = 460  # points: A4 less the margins in book/conf.py
PADDING = 0.8  # ems between two columns
SIZES = (9.5, 9, 8.5, 8, 7.5, 7)  # points; a table gets the first at which its words fit
UNBROKEN_LINES = 16  # a table of up to this many lines stays on one page
PICTURE_WIDTH = 24  # ems


def word_widths(cell: nodes.Element) -> list[float]:
    """Roughly how many ems each unbreakable piece of a cell takes, with the space after it."""
    pieces = []
    for text in cell.findall(nodes.Text):
        if isinstance(text.parent, nodes.math):
            signs = re.sub(
                r"\\(left|right|text|math\w+|operatorname|\w*hat|frac)|[{}^_ ]", "", text
            )
            signs = re.sub(r"\\[a-zA-Z]+", "x", signs)
            pieces.append("x" * (len(signs) + len(re.findall("[-+=<>]", signs))))
        else:
            pieces.append(text)
    letter = 0.56 if next(cell.findall(nodes.strong), None) else 0.52
    widths = [letter * len(word) + 0.25 for word in "".join(pieces).split()]
    return widths + [PICTURE_WIDTH for _ in cell.findall(nodes.image)] or [0]


def layout(rows: list[list[nodes.Element]]) -> tuple[float, list[float], int]:
    """A table's size of type, its columns' widths in ems, and about how many lines it takes."""
    columns = [[word_widths(cell) for cell in column] for column in zip(*rows, strict=True)]
    least = [max(map(max, column)) for column in columns]
    most = [max(map(sum, column)) for column in columns]
    # Wrap a heading, or a long cell, sooner than a short one such as "1,234 ± 5".
    snug = [
        max(low, *(min(sum(cell), 10) for cell in column[1:]), 0)
        for low, column in zip(least, columns, strict=True)
    ]
    for size in SIZES:
        room = TEXT_WIDTH / size - PADDING * len(columns)
        if sum(least) <= room:
            break
    low, high = (snug, most) if sum(snug) <= room else (least, snug)
    share = min(1, max(0, room - sum(low)) / (sum(high) - sum(low) or 1))
    widths = [a + share * (b - a) for a, b in zip(low, high, strict=True)]
    lines = [
        [int(sum(cell) / (width + 0.01)) + 1 for cell in column]
        for column, width in zip(columns, widths, strict=True)
    ]
    return size, widths, sum(map(max, zip(*lines, strict=True)))


class Translator(LaTeXTranslator):
    in_cell = False

    def visit_math_block(self, node: nodes.Element) -> None:
        lines = rf"\begin{{gathered}}{node.astext().strip()}\end{{gathered}}"
        self.body.append(f"\\[\\fitformula{{\\displaystyle{lines}}}\\]\n")
        raise nodes.SkipNode

    def visit_math(self, node: nodes.Element) -> None:
        if not self.in_cell:
            super().visit_math(node)
        self.body.append(rf"\fitformula{{{node.astext()}}}")
        raise nodes.SkipNode

    def depart_reference(self, node: nodes.Element) -> None:
        super().depart_reference(node)
        if node.get("refuri", "").startswith("%solutions/"):  # for those who read on paper
            label = self.idescape(node["refuri"][1:].replace("#", ":"))
            self.body.append(rf" on page~\pageref*{{{label}}}.")

    def visit_table(self, node: nodes.Element) -> None:
        rows = [row.children for row in node.findall(nodes.row)]
        size, widths, lines = layout(rows)
        columns = "".join(
            rf">{{\ragged{'left' if 'text-right' in cell['classes'] else 'right'}\arraybackslash}}"
            f"p{{{width:.2f}em}}"
            for cell, width in zip(rows[0], widths, strict=True)
        )
        head, *body = (" & ".join(map(self.cell, row)) for row in rows)
        end = "\\\\[4pt]\n" if lines > 1.5 * len(rows) else "\\\\[0pt]\n"  # set wrapped rows apart
        top, rest = f"\\toprule\n{head}\\\\\n\\midrule", end.join(body)
        if lines <= UNBROKEN_LINES:
            kind, inside = "tabular", f"{top}\n{rest}\\\\\n\\bottomrule"
        else:
            kind, inside = "longtable", f"{top}\\endhead\n\\bottomrule\\endfoot\n{rest}"
        table = f"\\begin{{{kind}}}{{{columns}}}\n{inside}\n\\end{{{kind}}}"
        self.body.append(f"\n\\begin{{booktable}}{{{size}}}\n{table}\n\\end{{booktable}}\n")
        raise nodes.SkipNode

    def cell(self, entry: nodes.Element) -> str:
        self.in_cell = True
        self.pushbody([])
        for paragraph in entry.children:
            for child in paragraph.children:
                child.walkabout(self)
        self.in_cell = False
        text = "".join(self.popbody()).strip()
        if next(entry.findall(nodes.image), None):
            return rf"\adjustbox{{valign=t}}{{{text}}}"
        return rf"\leavevmode {text}"


def setup(app: Sphinx) -> None:
    app.set_translator("latex", Translator)
