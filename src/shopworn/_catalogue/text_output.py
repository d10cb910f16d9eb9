"""Writing a plan as CSV or TSV, for the spreadsheet that its catalogue came from."""

import re
from collections.abc import Iterator
from itertools import compress

import numpy as np

from .._numerics.arrays import Floats
from .planning import DIGITS, RESULTS, Plan
from .progress import progress
from .table import BLOCK, JOINT

_FORMULA_STARTS = "=+-@＝＋－＠"
_SIGNED_NUMBER = re.compile(r"[+-](?:[$€£₹¥]?[\d.,]+(?:[eE][+-]?\d+)?\s?[%$€£₹¥]?)?")


def plan_text(plan: Plan, kept: dict[int, str], delimiter: str) -> Iterator[str]:
    """The header, then the rows a block at a time."""
    table = plan.items.table
    yield delimiter.join(_cells(JOINT.join([*kept.values(), *RESULTS]), delimiter)) + "\n"
    # A workbook's numbers are held with a point, and the results should match them.
    mark = "." if table.styles else plan.items.decimal_mark
    blocks = len(table.columns[0].blocks)
    for index in progress(range(blocks), "Writing", blocks):
        rows = slice(index * BLOCK, (index + 1) * BLOCK)
        own = [_cells(table.columns[place].blocks[index], delimiter) for place in kept]
        results = np.column_stack([values[rows] for values in plan.results.values()])
        lines = map(delimiter.join, zip(*own, _numbers(results, mark, delimiter), strict=True))
        if text := "\n".join(compress(lines, plan.planned[rows].tolist())):
            yield text + "\n"


def preamble(plan: Plan, kept: dict[int, str], delimiter: str) -> str:
    """What Excel needs at the top of a file, where the catalogue shows that it is needed."""
    table = plan.items.table
    texts = [*kept.values(), *(block for place in kept for block in table.columns[place].blocks)]
    marked = not table.plain_utf8 and not all(map(str.isascii, texts))
    return "\ufeff" * marked + f"sep={delimiter}\n" * (
        table.declares_delimiter and delimiter != "\t"
    )


def _numbers(results: Floats, mark: str, delimiter: str) -> list[str]:
    """Each row's results as one piece of text."""
    number = f'"%.{DIGITS}g"' if mark == delimiter else f"%.{DIGITS}g"
    layout = JOINT.join([delimiter.join([number] * len(RESULTS))] * len(results))
    text = layout % tuple(results.ravel().tolist())
    return text.replace("nan", "").replace(".", mark).split(JOINT)


def _cells(block: str, delimiter: str) -> list[str]:
    cells = block.split(JOINT)
    if any(sign in block and JOINT + sign in JOINT + block for sign in _FORMULA_STARTS):
        cells = [_inert(cell) for cell in cells]
    # A spreadsheet may split on semicolons and tabs too, and so find a formula inside a cell.
    special = {delimiter, ";", "\t", '"', "\n", "\r"}
    if any(character in block for character in special):
        return [
            cell if special.isdisjoint(cell) else '"' + cell.replace('"', '""') + '"'
            for cell in cells
        ]
    return cells


def _inert(cell: str) -> str:
    """A spreadsheet shows a cell that starts with an apostrophe, and does not run it."""
    runs = cell and cell[0] in _FORMULA_STARTS and not _SIGNED_NUMBER.fullmatch(cell)
    return f"'{cell}" if runs else cell
