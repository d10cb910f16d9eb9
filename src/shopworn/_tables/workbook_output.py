"""Writing results as xlsx, in which text is marked as text and so stays exactly as typed."""

import re
from collections.abc import Callable
from datetime import datetime, time
from math import isnan
from typing import IO, Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

from .progress import progress
from .results import DIGITS, Results
from .table import JOINT

_MOST_ROWS = 1_048_576
_LONGEST_TEXT = 32_767
_VALUES: dict[str, Callable[[str], object]] = {
    "n": float,
    "%": lambda text: float(text[:-1]) / 100,
    "b": lambda text: text == "TRUE",
    "d": datetime.fromisoformat,
    "t": time.fromisoformat,
}
_UNWRITABLE = re.compile(rf"{ILLEGAL_CHARACTERS_RE.pattern}|[\ufffe\uffff]")


def write_workbook(plan: Results, kept: dict[int, str], file: IO[bytes]) -> None:
    _check_fit(plan, kept)
    table = plan.table
    parameters = plan.numbers
    book = Workbook(write_only=True)
    sheet = book.create_sheet(plan.title)
    sheet.freeze_panes = "A2"
    headings = [_text(sheet, heading) for heading in (*kept.values(), *plan.columns)]
    for number, heading in enumerate(headings, start=1):
        heading.font = Font(bold=True)
        width = min(max(len(heading.value) + 3, 18), 40)
        sheet.column_dimensions[get_column_letter(number)].width = width
    sheet.append(headings)

    def own(place: int, row: int) -> object:
        text = table.columns[place][row]
        if table.styles and (style := table.styles[place][row]):
            cell = WriteOnlyCell(sheet, _VALUES[style[0]](text))  # type: ignore[arg-type]
            cell.number_format = style[1:]
            return cell
        if place in parameters and not isnan(value := parameters[place][row]):
            return _parameter(sheet, value, percent="%" in text)
        return _text(sheet, text) if text else None

    rows = plan.written.nonzero()[0].tolist()
    for row in progress(rows, "Writing", len(rows)):
        results = (values[row] for values in plan.columns.values())
        rounded = [
            _text(sheet, v)
            if isinstance(v, str)
            else None
            if isnan(v)
            else float(f"{v:.{DIGITS}g}")
            for v in results
        ]
        sheet.append([own(place, row) for place in kept] + rounded)
    book.save(file)


def _check_fit(plan: Results, kept: dict[int, str]) -> None:
    if plan.written.sum() >= _MOST_ROWS:
        raise ValueError(f"a workbook holds {_MOST_ROWS:,} rows at most; write the plan as CSV")
    blocks = (block for place in kept for block in plan.table.columns[place].blocks)
    if any(max(map(len, block.split(JOINT))) > _LONGEST_TEXT for block in blocks):
        raise ValueError(
            f"a workbook's cell holds {_LONGEST_TEXT:,} characters at most; write the plan as CSV"
        )


def _text(sheet: Any, text: str) -> Any:
    cell = WriteOnlyCell(sheet, _UNWRITABLE.sub(lambda code: f"_x{ord(code[0]):04X}_", text))
    cell.data_type = "s"
    return cell


def _parameter(sheet: Any, value: float, *, percent: bool) -> object:
    if not percent:
        return float(value)
    cell = WriteOnlyCell(sheet, float(value))
    cell.number_format = "0.0##%"
    return cell
