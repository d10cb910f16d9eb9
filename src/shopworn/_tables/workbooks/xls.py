"""Reading the xls of Excel 97 to 2003. xlrd gives the formats and errors that calamine hides."""

import io
import struct
from collections.abc import Iterator
from functools import partial
from typing import Any

import xlrd
from xlrd.biffh import XLRDError
from xlrd.compdoc import CompDocError

from ..table import JOINT, Record
from .cells import shown_as, truth
from .sheets import Merge, Sheet


def sheets_of(content: bytes) -> list[Sheet]:
    try:
        book = xlrd.open_workbook(
            file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
        )
    except (XLRDError, CompDocError, struct.error, AssertionError):
        raise NotImplementedError(
            "this is no xls workbook, or it has a password or is damaged; save it as plain xlsx "
            "or CSV"
        ) from None
    return [
        Sheet(
            page.name,
            not page.visibility,
            partial(_records, book, page),
            page.nrows,
            [Merge(top + 1, left, end, edge - 1) for top, end, left, edge in page.merged_cells],
        )
        for page in book.sheets()
    ]


def _records(book: Any, page: Any, sheet: Sheet) -> Iterator[Record]:
    for index in range(page.nrows):
        yield index + 1, [_text(book, cell) for cell in page.row(index)]


def _text(book: Any, cell: Any) -> str:
    if cell.ctype in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
        known = book.format_map.get(book.xf_list[cell.xf_index].format_key)
        code = getattr(known, "format_str", None) or "General"
        return shown_as(code, bool(book.datemode))(cell.value)
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return truth(cell.value)
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return str(xlrd.error_text_from_code.get(cell.value, "#N/A"))
    return str(cell.value).replace(JOINT, "")
