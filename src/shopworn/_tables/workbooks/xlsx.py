"""Reading xlsx.

openpyxl is several times slower and rejects many files over their styling, while calamine hides
number formats, errors and formulas. So the cells are taken from the XML itself.
"""

import posixpath
import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from datetime import datetime, time
from functools import partial
from xml.etree.ElementTree import Element

from openpyxl.styles.numbers import BUILTIN_FORMATS
from openpyxl.utils import column_index_from_string

from ..table import JOINT, Record
from .cells import moment, shown_as, truth
from .packages import Package, children
from .sheets import Merge, Sheet

_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")
_MERGE = re.compile(rb"""mergeCell\s+ref=["']([A-Z]+)(\d+):([A-Z]+)(\d+)""")
_ROW = re.compile(rb"""row r=["'](\d+)""")
_EAST_ASIAN_DATES = dict.fromkeys([*range(27, 37), *range(50, 59)], "yyyy-mm-dd")
_YES = ("1", "true")
_MOST_REMEMBERED = 50_000


def sheets_of(package: Package) -> list[Sheet]:
    return _Workbook(package).sheets


def _links(package: Package, part: str) -> dict[str, tuple[str, str]]:
    """By id, the kind and the name of each part that this one refers to."""
    folder, name = posixpath.split(part)
    return {
        link.attrib["Id"]: (
            link.attrib["Type"].rpartition("/")[2],
            posixpath.normpath(posixpath.join(folder, link.attrib["Target"].replace("\\", "/"))),
        )
        for link in package.tree(posixpath.join(folder, "_rels", f"{name}.rels"))
    }


class _Numbers(dict[str, str]):
    """The text of each stored number under one format. Most columns repeat their values."""

    def __init__(self, show: Callable[[float], str]) -> None:
        self._show = show

    def __missing__(self, stored: str) -> str:
        if len(self) > _MOST_REMEMBERED:
            self.clear()
        try:
            value = int(stored) if 15 < len(stored) < 22 and stored.isdigit() else float(stored)
            text = self._show(value) if value - value == 0 else "#NUM!"
        except ValueError:
            text = stored
        self[stored] = text
        return text


class _Places(dict[str, int]):
    def __missing__(self, letters: str) -> int:
        self[letters] = column_index_from_string(letters) - 1
        return self[letters]


class _Workbook:
    def __init__(self, package: Package) -> None:
        self._package = package
        main = dict(_links(package, "").values())["officeDocument"]
        if main.endswith(".bin"):
            raise NotImplementedError("xlsb workbooks are not read; save it as xlsx or CSV")
        book, links = package.tree(main), _links(package, main)
        parts = {kind: name for kind, name in links.values() if name in package}
        # Strict workbooks differ in this alone.
        self._namespace = book.tag.removesuffix("workbook")
        self._strings = []
        if "sharedStrings" in parts:
            self._strings = list(
                map(self._string, children(package.read(parts["sharedStrings"]), "*"))
            )
        settings = {
            name: value
            for tag in ("workbookPr", "calcPr")
            for element in book.iterfind(self._namespace + tag)
            for name, value in element.items()
        }
        # Programs that write formulas without working them out leave nothing, or 0, as the value.
        self._uncalculated = settings.get("fullCalcOnLoad") in _YES or (
            settings.get("calcMode") == "manual" and settings.get("calcOnSave", "1") not in _YES
        )
        formats = _formats(package.tree(parts["styles"])) if "styles" in parts else []
        from_1904 = settings.get("date1904") in _YES
        numbers = {code: _Numbers(shown_as(code, from_1904)) for code in {"General", *formats}}
        self._numbers: dict[str, _Numbers] = defaultdict(lambda: numbers["General"])
        self._numbers.update((str(index), numbers[code]) for index, code in enumerate(formats))
        self.sheets = []
        for entry in book.iterfind("{*}sheets/{*}sheet"):
            link = next((value for name, value in entry.items() if name.endswith("}id")), "")
            kind, part = links.get(link, ("", ""))
            if kind == "worksheet":
                visible = entry.get("state", "visible") == "visible"
                self.sheets.append(Sheet(entry.attrib["name"], visible, partial(self._read, part)))

    def _read(self, part: str, sheet: Sheet) -> Iterator[Record]:
        xml, places = self._package.read(part), _Places()
        sheet.merges = [
            Merge(int(top), places[left.decode()], int(bottom), places[right.decode()])
            for left, top, right, bottom in _MERGE.findall(xml)
        ]
        lines = list(map(int, _ROW.findall(xml)))
        sheet.expected_rows = len(lines)
        records = self._records(children(xml, "*/{*}sheetData"), sheet)
        return records if all(map(int.__lt__, lines, lines[1:])) else _in_order(records)

    def _records(self, rows: Iterable[Element], sheet: Sheet) -> Iterator[Record]:
        cell_tag, value_tag, formula_tag = (self._namespace + tag for tag in "cvf")
        numbers, strings, places = self._numbers, self._strings, _Places()
        line = 0
        for row in rows:
            line = int(row.get("r", line + 1))
            digits, place = str(line), -1
            cells: list[str] = []
            for cell in row:
                if cell.tag != cell_tag:
                    continue
                # A cell that names another row than its own is damage, and fails here.
                name = cell.get("r")
                place = places[name.removesuffix(digits)] if name else place + 1
                stored, kind = cell.findtext(value_tag), cell.get("t", "n")
                if stored and kind == "n":
                    text = numbers[cell.get("s", "0")][stored]
                elif stored and kind == "s":
                    text = strings[int(stored)]
                else:
                    text = self._other(cell, kind, stored or "")
                if cell.find(formula_tag) is not None:
                    zero = kind == "n" and not (stored or "").strip("-0.")
                    unsaved = stored is None if kind == "str" else not text and kind != "s"
                    if unsaved or (zero and self._uncalculated):
                        text = f"={cell.findtext(formula_tag) or '(shared formula)'}"
                    elif zero:
                        sheet.zero_formulas.add((line, place))
                if place == len(cells) and text:
                    cells.append(text)
                elif text:
                    cells += [""] * (place + 1 - len(cells))
                    cells[place] = text
            yield line, cells

    def _other(self, cell: Element, kind: str, stored: str) -> str:
        if kind == "inlineStr" and not stored:
            return "".join(map(self._string, cell.findall(self._namespace + "is")))
        if stored and kind == "b":
            return truth(stored in _YES)
        if stored and kind == "d":
            return moment(
                datetime.fromisoformat(stored) if "-" in stored else time.fromisoformat(stored)
            )
        return _unescaped(stored)

    def _string(self, item: Element) -> str:
        """The text of its runs, without any phonetic guide."""
        text, run = self._namespace + "t", self._namespace + "r"
        runs = item.findall(run)
        whole = item.findtext(text, "")
        return _unescaped(
            whole + "".join(part.findtext(text, "") for part in runs) if runs else whole
        )


def _formats(styles: Element) -> list[str]:
    """The number format of each cell style."""
    codes = dict(BUILTIN_FORMATS) | _EAST_ASIAN_DATES
    for entry in styles.iterfind("{*}numFmts/{*}numFmt"):
        codes[int(entry.attrib["numFmtId"])] = entry.get("formatCode", "")
    cell_styles = styles.iterfind("{*}cellXfs/{*}xf")
    return [codes.get(int(style.get("numFmtId", 0))) or "General" for style in cell_styles]


def _unescaped(text: str) -> str:
    if "_x" not in text:
        return text
    units = _ESCAPE.sub(lambda code: chr(int(code[1], 16)), text).replace(JOINT, "")
    return units.encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def _in_order(records: Iterable[Record]) -> Iterator[Record]:
    """Some programs write rows out of order, or one row in pieces."""
    rows: dict[int, list[str]] = defaultdict(list)
    for line, cells in records:
        row = rows[line]
        row += [""] * (len(cells) - len(row))
        for place, cell in enumerate(cells):
            if cell and row[place] not in ("", cell):
                raise ValueError(f"row {line} is stored twice")
            row[place] = cell or row[place]
    yield from sorted(rows.items())
