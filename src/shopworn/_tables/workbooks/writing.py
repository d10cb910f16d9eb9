"""Writing results as xlsx, in which text is marked as text and so stays exactly as typed.

XlsxWriter lays out the workbook. The cells come from `written_columns`, since a call to XlsxWriter
for each cell takes five times as long.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from html import escape
from io import BytesIO
from itertools import compress, count
from math import isfinite
from typing import IO
from zipfile import ZIP_DEFLATED, ZipFile

import numpy as np
from xlsxwriter import Workbook

from ..._messages import progress
from ..._numerics.arrays import Floats
from ..numbers import shape, spelling
from ..results import DIGITS, Results, is_numeric
from ..table import BLOCK, JOINT, Column, cell_name
from .cells import as_stored, date_serial, time_serial

_LONGEST_TEXT = 32_767
_UNWRITABLE = re.compile(r"[\x01-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
# With a leading or trailing zero, or many digits, it may be a code.
_PLAIN_NUMBERS = re.compile(rf"(?:(?:-?(?:0|[1-9][0-9]{{0,6}})(?:\.[0-9]{{0,5}}[1-9])?)?{JOINT})*")
#: By the letter of a cell's type, the number to store for its text; None if it must stay text
_STORED: dict[str, Callable[[str], object]] = {
    "n": lambda text: text if isfinite(float(text)) else None,
    "%": lambda text: None if "inf" in text else f"{float(text[:-1]) / 100:.15g}",
    "d": date_serial,
    "t": time_serial,
}

_MOST_ROWS = 1_048_576
_WIDTHS = (8, 60)
_SHEET = "xl/worksheets/sheet1.xml"
_HEADING = {"bold": True, "bottom": 1, "bg_color": "#E7ECF2"}
#: The first styles. The headings of numbers stand clear of the filter's button.
_FIXED_STYLES = {
    "General": {},
    "\0text": _HEADING,
    "\0numbers": _HEADING | {"align": "right", "indent": 2},
    "\0after numbers": {"indent": 1},
}


class Styles(dict[str, int]):
    """Each number format gets its index when first used. 0 is the default style."""

    def __missing__(self, number_format: str) -> int:
        self[number_format] = len(self)
        return self[number_format]


@dataclass
class SheetColumn:
    heading: str
    width: int
    #: For a block, the XML of each cell that follows its name; "" for a blank
    render: Callable[[int], list[str]]
    numeric: bool = False


def _text_cells(block: str, style: int = 0) -> list[str]:
    block = _UNWRITABLE.sub(lambda code: f"_x{ord(code[0]):04X}_", escape(block, quote=False))
    start = (f' s="{style}"' if style else "") + ' t="inlineStr"'
    return [text and f"{start}><is><t>{text}</t></is>" for text in block.split(JOINT)]


def _text_column(heading: str, column: Column, style: int = 0) -> SheetColumn:
    longest = max((max(map(len, block.split(JOINT))) for block in column.blocks), default=0)
    if max(longest, len(heading)) > _LONGEST_TEXT:
        raise ValueError(
            f"a workbook's cell holds {_LONGEST_TEXT:,} characters at most; write CSV instead"
        )
    return SheetColumn(heading, longest, lambda index: _text_cells(column.blocks[index], style))


def _number_column(heading: str, values: Floats, styles: Styles) -> SheetColumn:
    """Whole numbers as such, and others with enough decimals for a typical one."""
    sizes = np.abs(values[np.isfinite(values) & (values != 0)])
    huge, decimals = 1e12, 0
    if (sizes % 1).any():
        decimals = int(np.clip(1 - np.floor(np.log10(np.median(sizes))), 2, 8))
    usual = styles["#,##0" + ("." + "0" * decimals) * bool(decimals)]

    def render(index: int) -> list[str]:
        return [
            f' s="{usual if abs(v) < huge else styles["0.00E+00"]}"><v>{v:.{DIGITS}g}</v>'
            if v - v == 0
            else ""
            for v in values[index * BLOCK : (index + 1) * BLOCK].tolist()
        ]

    widest = f"{-sizes[sizes < huge].max(initial=0):,.{decimals}f}"
    return SheetColumn(heading, len(widest), render, numeric=True)


def _input_column(results: Results, place: int, heading: str, styles: Styles) -> SheetColumn:
    """A workbook's cells keep their types. From text, what was read as a number becomes one."""
    table = results.table
    column, numbers = table.columns[place], results.numbers.get(place)
    text = _text_column(heading, column)
    counts = (
        not table.styles
        and place != table.places.get("item", 0)
        and all(_PLAIN_NUMBERS.fullmatch(block + JOINT) for block in column.blocks)
        and (table.decimal_mark == "." or not any("." in block for block in column.blocks))
    )

    def render(index: int) -> list[str]:
        cells, typed = text.render(index), column.blocks[index].split(JOINT)
        kinds = table.styles[place].blocks[index].split(JOINT) if table.styles else []
        if numbers is not None:
            values = numbers[index * BLOCK : (index + 1) * BLOCK].tolist()
            for row, form in enumerate(shape(column.blocks[index])):
                if isfinite(values[row]) and not (kinds and kinds[row]):
                    cells[row] = f' s="{styles[_format_like(form)]}"><v>{values[row]!r}</v>'
        elif counts:
            cells = [cell and f"><v>{cell}</v>" for cell in typed]
        for row, kind in enumerate(kinds):
            if kind == "bGeneral":
                cells[row] = f' t="b"><v>{int(typed[row] == "TRUE")}</v>'
            elif kind and (stored := _STORED[kind[0]](typed[row])) is not None:
                cells[row] = f' s="{styles[kind[1:]]}"><v>{stored}</v>'
        return cells

    # A format may add a currency sign, marks and decimals, or spell out a month.
    room = _room(table.styles[place]) if table.styles else 3 * (numbers is not None)
    mostly_typed = table.styles and 2 * table.styles[place].filled().sum() > column.filled().sum()
    return SheetColumn(
        heading, text.width + room, render, bool(numbers is not None or counts or mostly_typed)
    )


def _room(kinds: Column) -> int:
    used = {kind for block in kinds.blocks for kind in set(block.split(JOINT))} - {"", "nGeneral"}
    return max((7 + 5 * kind.count("mmmm") + 10 * kind.count("dddd") for kind in used), default=0)


@cache
def _format_like(form: bytes) -> str:
    """The number format that keeps a typed number's percent or currency sign."""
    found = spelling(form.decode())
    if found and found.percent:
        return "0.0##%"
    return f'"{found.currency}"#,##0.00##' if found and found.currency else "General"


def write_workbook(results: Results, kept: dict[int, str], file: IO[bytes]) -> None:
    size = int(results.written.sum())
    if size >= _MOST_ROWS:
        raise ValueError(f"a workbook holds {_MOST_ROWS:,} rows at most; write CSV instead")
    styles = Styles(zip(_FIXED_STYLES, count()))
    columns = [_input_column(results, place, heading, styles) for place, heading in kept.items()]
    for heading, values in results.columns.items():
        if is_numeric(values):
            columns.append(_number_column(heading, np.asarray(values, np.float64), styles))
        else:
            # Text set to the left would touch the number before it.
            style = styles["\0after numbers"] * (bool(columns) and columns[-1].numeric)
            columns.append(_text_column(heading, Column.of(list(map(str, values))), style))
    package = BytesIO()
    with ZipFile(package, "w", ZIP_DEFLATED, compresslevel=3) as archive:
        # Only the styles wait on the rows, so the sheet's own layout can be had first.
        layout = _layout(results.title, columns, size, []).read(_SHEET).decode()
        before, after = re.split("<sheetData>.*</sheetData>", layout, flags=re.DOTALL)
        with archive.open(_SHEET, "w", force_zip64=size * len(columns) > 10**7) as sheet:
            sheet.write(f"{before}<sheetData>".encode())
            sheet.writelines(text.encode() for text in _rows(results, columns))
            sheet.write(f"</sheetData>{after}".encode())
        rest = _layout(results.title, columns, size, list(styles)[1:])
        for name in rest.namelist():
            if name != _SHEET:
                archive.writestr(name, rest.read(name))
    file.write(package.getbuffer())


def _layout(title: str, columns: list[SheetColumn], size: int, styles: list[str]) -> ZipFile:
    """The workbook with mere placeholders: for these styles, or else at the sheet's corners."""
    package = BytesIO()
    with Workbook(package, {"in_memory": True}) as book:
        sheet = book.add_worksheet(title)
        # Styles are numbered in the order in which cells use them.
        for row, code in enumerate(styles):
            look = _FIXED_STYLES.get(code, {"num_format": as_stored(code)})
            sheet.write_blank(row, 0, None, book.add_format(look))
        if not styles:
            for row, place in (0, 0), (size, len(columns) - 1):
                sheet.write_number(row, place, 0)
        for place, column in enumerate(columns):
            width = np.clip(max(column.width + 2, len(column.heading) + 6), *_WIDTHS)
            sheet.set_column(place, place, int(width))
        sheet.freeze_panes(1, 0)
        sheet.autofilter(0, 0, size, len(columns) - 1)
        sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        sheet.repeat_rows(0)
    return ZipFile(package)


def _rows(results: Results, columns: list[SheetColumn]) -> Iterator[str]:
    letters = [cell_name(1, place)[:-1] for place in range(len(columns))]
    headings = _text_cells(JOINT.join(column.heading for column in columns))
    yield _row(
        1,
        letters,
        [
            cell and f' s="{1 + column.numeric}"{cell}'
            for cell, column in zip(headings, columns, strict=True)
        ],
    )
    written, lines = results.written, count(2)
    starts = range(0, written.size, BLOCK)
    for start in progress(starts, "Writing", len(starts)):
        rows = zip(*(column.render(start // BLOCK) for column in columns), strict=True)
        chosen = compress(rows, written[start : start + BLOCK].tolist())
        yield "".join([_row(next(lines), letters, cells) for cells in chosen])


def _row(line: int, letters: list[str], cells: Sequence[str]) -> str:
    number = str(line)
    named = [
        f'<c r="{a}{number}"{cell}</c>' for a, cell in zip(letters, cells, strict=True) if cell
    ]
    return f'<row r="{number}">{"".join(named)}</row>'
