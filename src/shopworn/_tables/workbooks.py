"""Reading xlsx, with each cell as the text that its owner sees, but unrounded."""

import re
import warnings
from collections.abc import Iterator
from datetime import date, datetime, time
from functools import cache
from io import BytesIO
from itertools import dropwhile, islice, repeat
from typing import Any
from xml.etree.ElementTree import ParseError
from zipfile import BadZipFile, ZipFile
from zlib import error as InflateError

from openpyxl import load_workbook
from openpyxl.utils.escape import unescape

from . import limits
from .headers import NoHeaderError, Wanted, check_title, find_header
from .problems import quoted
from .table import JOINT, Record, Table, Typed, collect

_DAMAGE = (BadZipFile, InflateError, ParseError, EOFError, OSError, LookupError, TypeError)
_DAMAGED = "this is not an xlsx workbook, or it is damaged; save it again"
# Programs that write formulas without working them out leave nothing, or 0, as the value.
_DOUBTFUL_FORMULA = re.compile(rb"</f>\s*(<v ?/>|<v>0?</v>)?\s*</c>")
_LITERAL = r'"[^"]*"|\\.'
_PADDED = re.compile(rf"((?:{_LITERAL})*)(0(?:0|\\?[- ])*0)(?:;.*)?")


def read_workbook(content: bytes, wanted: Wanted, sheet: str = "") -> Table:
    try:
        with warnings.catch_warnings():
            # openpyxl warns of every feature that it would not write back.
            warnings.simplefilter("ignore")
            return _read(content, wanted, sheet)
    except _DAMAGE:
        raise ValueError(_DAMAGED) from None


def _read(content: bytes, wanted: Wanted, sheet: str) -> Table:
    with ZipFile(BytesIO(content)) as archive:
        unpacked = sum(part.file_size for part in archive.infolist())
        limits.check(unpacked, limits.BYTES, "bytes, unpacked")
        parts = archive.namelist()
        if "content.xml" in parts or "xl/workbook.bin" in parts:
            raise ValueError("ods and xlsb workbooks are not read; save it as xlsx or CSV")
        sheets = (name for name in parts if name.startswith("xl/worksheets/"))
        doubtful = any(_DOUBTFUL_FORMULA.search(archive.read(name)) for name in sheets)
        uncalculated = doubtful and b'fullCalcOnLoad="1"' in archive.read("xl/workbook.xml")
    try:
        book = load_workbook(BytesIO(content), read_only=True, data_only=True, keep_links=False)
    except ValueError:
        raise ValueError(_DAMAGED) from None
    if not book.worksheets:
        raise ValueError("the workbook has no readable sheet; save it again as plain xlsx")
    expected_rows = {page.title: page.max_row for page in book.worksheets}
    page, header = _choose(book.worksheets, wanted, sheet)
    check_title(_records(page), header, wanted)
    formulas = load_workbook(BytesIO(content), read_only=True)[page.title] if doubtful else None
    records = _records(page, formulas, uncalculated)
    body = dropwhile(lambda record: record[0] <= header[0], records)
    return collect(header, body, expected_rows[page.title], typed=True)


def _choose(pages: list[Any], wanted: Wanted, sheet: str) -> tuple[Any, Record]:
    """The sheet that was asked for, or else the only one that holds a catalogue."""
    if sheet:
        named = [page for page in pages if page.title.strip().lower() == sheet.strip().lower()]
        if not named:
            raise ValueError(f"no sheet is called {quoted(sheet)}; there are {_titles(pages)}")
        pages = named
    tops = {page: list(islice(_records(page), limits.HEADER_ROWS)) for page in pages}
    headers = {page: find_header(top, wanted) for page, top in tops.items()}
    found = {page: header for page, header in headers.items() if header}
    with_entries = [page for page in found if any(wanted.is_entry(row) for _, row in tops[page])]
    candidates = with_entries or list(found)
    candidates = [page for page in candidates if page.sheet_state == "visible"] or candidates
    if not candidates:
        seen = (cells for top in tops.values() for _, cells in top)
        raise NoHeaderError(
            f"the first {limits.HEADER_ROWS} rows of {_titles(pages)}", wanted, seen
        )
    if len(candidates) > 1:
        raise ValueError(
            f"the sheets {_titles(candidates)} each hold such a table; choose one with --sheet"
        )
    return candidates[0], found[candidates[0]]


def _titles(pages: list[Any]) -> str:
    return ", ".join(quoted(page.title) for page in pages)


def _rows(page: Any) -> Iterator[Any]:
    # Some programs record the wrong size for a sheet, and openpyxl would stop there.
    page.reset_dimensions()
    yield from page.iter_rows()


def _records(page: Any, formulas: Any = None, uncalculated: bool = False) -> Iterator[Record]:
    sources = repeat(()) if formulas is None else _rows(formulas)
    for line, (row, source) in enumerate(zip(_rows(page), sources, strict=False), start=1):
        limits.check(line, limits.LINES, "lines")
        cells = [_text(cell) for cell in row]
        for place, (cell, written) in enumerate(zip(row, source, strict=False)):
            unsaved = cell.value is None or (uncalculated and cell.value == 0)
            if written.data_type == "f" and cell.data_type == "n" and unsaved:
                cells[place] = getattr(written.value, "text", str(written.value))
        while cells and not cells[-1]:
            cells.pop()
        yield line, cells


def _text(cell: Any) -> str:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, str):
        return unescape(value).replace(JOINT, "") if "_x" in value else value
    if isinstance(value, bool):
        return _typed(str(value).upper(), "b", "General")
    if isinstance(value, int | float):
        return _number(value, cell.number_format or "General")
    if isinstance(value, datetime | date):
        return _typed(str(value).removesuffix(" 00:00:00"), "d", cell.number_format)
    if isinstance(value, time):
        return _typed(str(value), "t", cell.number_format)
    return str(value)


def _number(value: float, number_format: str) -> str:
    whole = abs(value) < 1e21 and value == int(value)
    shown = str(int(value)) if whole else f"{value:.15g}"
    if number_format == "General":
        return _typed(shown, "n", number_format)
    percent, padded = _understood(number_format)
    if percent == "scaled":
        return _typed(f"{value * 100:.15g}%", "%", number_format)
    if percent:
        return f"{shown}%"
    if padded and whole and value >= 0:
        return _padded(shown, *padded)
    return _typed(shown, "n", number_format)


@cache
def _understood(number_format: str) -> tuple[str, tuple[str, str] | None]:
    """How a format shows a percent sign, if at all, and its prefix and pattern if it is a code."""
    bare = re.sub(rf"{_LITERAL}|[_*].", "", number_format)
    percent = "scaled" if "%" in bare else "literal" * bool(re.search(r"(?<!_)%", number_format))
    code = _PADDED.fullmatch(number_format)
    if not code:
        return percent, None
    return percent, (re.sub(r'["\\]', "", code[1]), code[2].replace("\\", ""))


def _padded(digits: str, prefix: str, pattern: str) -> str:
    places = pattern.count("0")
    digits = digits.zfill(places)
    return prefix + digits[:-places] + pattern.replace("0", "{}").format(*digits[-places:])


def _typed(text: str, kind: str, number_format: str) -> Typed:
    typed = Typed(text)
    typed.style = kind + number_format
    return typed
