"""Where results go, and writing them as CSV or TSV for the spreadsheet that they came from."""

import os
import re
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import compress, groupby
from pathlib import Path
from typing import IO

import numpy as np

from .._disk.files import naming_failure, saving
from .._messages import progress
from .._numerics.arrays import Floats
from .results import DIGITS, Results, is_numeric
from .source import STANDARD_INPUT, expanded
from .table import BLOCK, JOINT

_OTHER_FORMATS = (".xls", ".xlsm", ".xlsb", ".ods", ".numbers", ".json", ".pdf")
#: The target of `-o -`. It is told by identity from a file of that name.
_STANDARD_OUTPUT = Path("-")

_FORMULA_STARTS = "=+-@＝＋－＠"
_SIGNED_NUMBER = re.compile(r"[+-](?:[$€£₹¥]?[\d.,]+(?:[eE][+-]?\d+)?\s?[%$€£₹¥]?)?")


def checked_target(output: str | None, *sources: str) -> Path | None:
    """The file that -o names, or None if there is no -o. Call this before any work."""
    if output and output.endswith(("/", "\\")):
        raise ValueError(f"{output} is a folder; give -o a file, such as {output}plan.csv")
    target = None if output is None or output == "-" else expanded(output)
    written = _identity(sys.stdout.fileno() if target is None else target)
    for source in filter(None, sources):
        read = _identity(sys.stdin.fileno() if source == STANDARD_INPUT else expanded(source))
        if written and written == read:
            raise ValueError("the output would overwrite its own input; give -o another name")
    if target is None:
        return None if output is None else _STANDARD_OUTPUT
    if target.is_dir():
        raise ValueError(f"{target} is a folder; give -o a file, such as {target / 'plan.csv'}")
    if target.suffix.lower() in _OTHER_FORMATS:
        raise ValueError(f"cannot write {target.suffix}; end the name in .csv, .tsv or .xlsx")
    if target.exists() and not os.access(target, os.W_OK):
        raise ValueError(f"cannot write {target}: it is read-only")
    return target


def _identity(file: Path | int) -> tuple[int, int] | None:
    if not os.path.isfile(file):  # noqa: PTH113 (pathlib takes no descriptors)
        return None
    status = os.stat(file)  # noqa: PTH116
    return status.st_dev, status.st_ino


def write_results(results: Results, target: Path | None) -> list[str]:
    """Write to what `checked_target` gave. Returns notes on the columns that were written."""
    kept, notes = results.own_columns()
    if target is None and sys.stdout.isatty():
        from .screen import screen_text

        print(screen_text(results, kept, *shutil.get_terminal_size()), end="", flush=True)
        return []
    if target is _STANDARD_OUTPUT:
        target = None
    suffix = target.suffix.lower() if target else ""
    with _opened(target) as file:
        if suffix == ".xlsx":
            from .workbooks.writing import write_workbook

            write_workbook(results, kept, file)
        else:
            delimiter = "\t" if suffix in (".tsv", ".tab") else _csv_delimiter(results)
            if target:
                file.write(_preamble(results, kept, delimiter).encode())
            file.writelines(text.encode() for text in results_text(results, kept, delimiter))
        file.flush()
    return notes


def _csv_delimiter(results: Results) -> str:
    delimiter = results.table.delimiter
    if delimiter in (",", ";"):
        return delimiter
    return ";" if delimiter and results.table.decimal_mark == "," else ","


@contextmanager
def _opened(target: Path | None) -> Iterator[IO[bytes]]:
    if target is None:
        yield sys.stdout.buffer
    elif target.exists() and (not target.is_file() or target == Path("/dev/stdout")):
        # A pipe or a device cannot be replaced, nor can the file that standard output holds open.
        with naming_failure(target), target.open("ab") as file:
            yield file
    else:
        with saving(target) as file:
            yield file


def results_text(results: Results, kept: dict[int, str], delimiter: str) -> Iterator[str]:
    """The header, then the rows a block at a time."""
    table, written = results.table, results.written
    yield delimiter.join(_cells(JOINT.join([*kept.values(), *results.columns]), delimiter)) + "\n"
    starts = range(0, written.size, BLOCK)
    for start in progress(starts, "Writing", len(starts)):
        rows = slice(start, start + BLOCK)
        pieces = [_cells(table.columns[place].blocks[start // BLOCK], delimiter) for place in kept]
        for numeric, run in groupby(results.columns.values(), is_numeric):
            if numeric:
                numbers = np.column_stack([values[rows] for values in run])
                pieces.append(_numbers(numbers, results.decimal_mark, delimiter))
            else:
                pieces += [_cells(JOINT.join(texts[rows]), delimiter) for texts in run]
        lines = map(delimiter.join, zip(*pieces, strict=True))
        if text := "\n".join(compress(lines, written[rows].tolist())):
            yield text + "\n"


def _preamble(results: Results, kept: dict[int, str], delimiter: str) -> str:
    """What Excel needs at the top of a file, where the input shows that it is needed."""
    table = results.table
    texts = [*kept.values(), *(block for place in kept for block in table.columns[place].blocks)]
    texts += ["".join(values) for values in results.columns.values() if not is_numeric(values)]
    if not table.plain_utf8 and not all(map(str.isascii, texts)):
        # Excel ignores the byte order mark if a sep= line follows it.
        return "\ufeff"
    return f"sep={delimiter}\n" if table.declares_delimiter and delimiter != "\t" else ""


def _numbers(results: Floats, mark: str, delimiter: str) -> list[str]:
    """Each row's results as one piece of text."""
    number = f'"%.{DIGITS}g"' if mark == delimiter else f"%.{DIGITS}g"
    layout = JOINT.join([delimiter.join([number] * results.shape[1])] * len(results))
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
