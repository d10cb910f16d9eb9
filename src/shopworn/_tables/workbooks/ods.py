"""Reading ods. calamine gives the values, and the XML what it hides: how each is shown."""

import re
from collections.abc import Iterator
from datetime import date, time, timedelta
from functools import partial
from io import BytesIO
from xml.etree.ElementTree import Element

from python_calamine import CalamineError, CalamineWorkbook

from ..table import Record
from .cells import moment, shown_as, truth
from .packages import Package
from .sheets import Merge, Sheet

_TABLE, _OFFICE = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("table", "office")
)
_STYLE_NAME = "{urn:oasis:names:tc:opendocument:xmlns:style:1.0}name"
_CELLS = (f"{_TABLE}table-cell", f"{_TABLE}covered-table-cell")


def sheets_of(package: Package, content: bytes) -> list[Sheet]:
    document = package.tree("content.xml")
    hidden = {
        style.get(_STYLE_NAME)
        for style in document.iterfind("{*}automatic-styles/*")
        if any(setting.get(f"{_TABLE}display") == "false" for setting in style)
    }
    try:
        book = CalamineWorkbook.from_filelike(BytesIO(content))
    except CalamineError as error:
        raise ValueError(str(error)) from None
    return [
        Sheet(
            table.attrib[f"{_TABLE}name"],
            table.get(f"{_TABLE}style-name", "") not in hidden,
            partial(_records, book, table),
        )
        for table in document.iterfind("{*}body/{*}spreadsheet/{*}table")
    ]


def _count(element: Element, what: str) -> int:
    return int(element.get(f"{_TABLE}number-{what}", 1))


def _records(book: CalamineWorkbook, table: Element, sheet: Sheet) -> Iterator[Record]:
    values = book.get_sheet_by_name(sheet.title).to_python(skip_empty_area=False)
    sheet.merges, records, first = [], [], 1
    for row in table.iter(f"{_TABLE}table-row"):
        lines = range(first, first + _count(row, "rows-repeated"))
        first = lines.stop
        filled = list(_filled(row))
        for line in lines if filled else ():
            cells = [""] * (filled[-1][0] + 1)
            known = values[line - 1] if line <= len(values) else []
            for place, cell in filled:
                value = known[place] if place < len(known) else ""
                cells[place] = _text(cell, value)
                if value == 0 and cell.get(f"{_TABLE}formula"):
                    sheet.zero_formulas.add((line, place))
                down, across = _count(cell, "rows-spanned"), _count(cell, "columns-spanned")
                if down * across > 1:
                    sheet.merges.append(Merge(line, place, line + down - 1, place + across - 1))
            records.append((line, cells))
    sheet.expected_rows = len(records)
    return iter(records)


def _filled(row: Element) -> Iterator[tuple[int, Element]]:
    place = 0
    for cell in row:
        if cell.tag in _CELLS:
            places = range(place, place + _count(cell, "columns-repeated"))
            place = places.stop
            if len(cell) or cell.get(f"{_OFFICE}value-type") or cell.get(f"{_TABLE}formula"):
                yield from ((each, cell) for each in places)


def _text(cell: Element, value: object) -> str:
    shown = "\n".join("".join(line.itertext()) for line in cell if line.tag.endswith("}p"))
    formula, kind = cell.get(f"{_TABLE}formula"), cell.get(f"{_OFFICE}value-type")
    if formula and not kind and not len(cell):
        return f"={formula.partition('=')[2]}"
    if "error" in cell.attrib.values():
        return shown or "#N/A"
    if isinstance(value, bool):
        return truth(value)
    if isinstance(value, int | float):
        return shown_as(_format(kind or "", shown, value))(value)
    if isinstance(value, date | time | timedelta):
        return moment(value)
    return str(value) or shown


def _format(kind: str, shown: str, value: float) -> str:
    """A number format that would show the cell much as it is shown."""
    if kind == "percentage":
        return "0.0##%"
    if "%" in shown:
        return r"General\%"
    if kind == "currency" and (sign := re.sub(r'[-−\d\s.,\'()"]', "", shown)):
        return f'"{sign}"#,##0.00'
    code = re.fullmatch(r"([A-Za-z][-A-Za-z]*)?(\d[-\d]*\d)", shown)
    if code and shown != f"{value:.0f}" and value == int(code[2].replace("-", "")):
        return f'"{code[1] or ""}"{re.sub("[0-9]", "0", code[2])}'
    if re.fullmatch(r"\d+\.\d*0", shown) and float(shown) == value:
        return re.sub(r"\d", "0", shown)
    return "General"
