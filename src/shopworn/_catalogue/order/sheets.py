"""Order sheets that are fit to send: what is wanted and when, with no price, stock or note."""

import os
import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path

import numpy as np
from xlsxwriter import Workbook

from ..._disk.files import saving
from ..._messages import counted
from ..._tables import Alert, Results
from ..._tables.dates import iso
from ..._tables.source import expanded
from ..._tables.vocabulary import is_plainly, is_word, role_in_a_list
from ..._tables.workbooks.appending import write_with_sheets
from ..items import Items
from ..products import cells_of
from .steps import Orders

QUANTITY = "Units to deliver"


Cell = str | float | date | None

_NO_SUPPLIER = "To send"
#: With the two joiners, which Persian and the scripts of India spell with
_IN_A_NAME = re.compile(r"[\w&+,.()\u200c\u200d-]")
_HEADER_ROW = 4
_CELL = {"bottom": 1, "bottom_color": "#C8CED6", "valign": "top"}
_HEADING = {"bold": True, "bottom": 1, "bg_color": "#E7ECF2", "text_wrap": True}
_DATE = "ddd d mmm yyyy"


@dataclass
class OrderSheet:
    #: Blank if the list names none
    supplier: str
    today: date | None
    #: By heading, a cell for each item that is ordered
    columns: dict[str, list[Cell]]


def order_sheets(orders: Orders) -> list[OrderSheet]:
    """A sheet for each supplier from whom something is ordered, in the order of their names."""
    items, results = orders.items, orders.results.columns
    units = np.asarray(results["order_now"])
    suppliers = orders.suppliers
    spellings: dict[str, str] = {}
    rows_of = defaultdict(list)
    for row in (units > 0).nonzero()[0].tolist():
        rows_of[spellings.setdefault(suppliers[row].casefold(), suppliers[row])].append(row)
    today = None if orders.today is None else date.fromisoformat(iso(orders.today))
    names, packs = _naming_columns(orders), items.parameters["pack_size"]
    sheets = []
    for supplier in sorted(rows_of, key=lambda name: (not name, name.casefold())):
        rows = rows_of[supplier]
        columns: dict[str, list[Cell]] = {
            heading: [cells[row] for row in rows]
            for heading, cells in names.items()
            if any(cells[row] for row in rows)
        }
        columns[QUANTITY] = units[rows].tolist()
        if (packs[rows] > 1).any():
            columns["Packs"] = (units / packs)[rows].tolist()
            columns["Units per pack"] = packs[rows].tolist()
        if today:
            columns["Deliver on"] = [date.fromisoformat(str(results["arrives"][r])) for r in rows]
        sheets.append(OrderSheet(supplier, today, columns))
    return sheets


def _naming_columns(orders: Orders) -> dict[str, list[str]]:
    """The list's own columns that say which goods are meant, and for which store."""
    columns, table = orders.items.columns, orders.items.table
    roles = {at: r for r in ("store", "variant", "title", "sku") for at in columns.roles.get(r, [])}
    for place, heading in columns.spare().items():
        if role_in_a_list(heading) == "sku":
            roles[place] = "sku"
    # A known export passes over the supplier's code, as it changes no figure.
    for place, heading in replace(columns, export=None).spare().items():
        if is_plainly("suppliers_code", heading):
            roles[place] = "sku"
    # A description beside a name may be the shop's own remark.
    titles = [at for at, role in roles.items() if role == "title"]
    for place in titles[1:]:
        del roles[place]
    if "item" in table.places:
        roles.setdefault(table.places["item"], "item")
    if not roles:
        return {"Line of the list": [str(line) for line in table.lines.tolist()]}
    return {
        (heading := table.header[place].replace("_", " "))[:1].upper()
        + heading[1:]: _cells_to_send(orders.items, role, place)
        for place, role in sorted(roles.items())
    }


def _cells_to_send(items: Items, role: str, place: int) -> list[str]:
    """For each item's first row, without what an export writes only for its own sake."""
    columns = items.columns
    cells = cells_of(columns, role, place)
    for row in items.further().nonzero()[0].tolist():
        cells[items.firsts[row]] = cells[items.firsts[row]] or cells[row]
    if not columns.export:
        return cells
    if role == "variant" and columns.roles.get("title"):
        # Beside "Large", "Regular" is a size. Alone, it is the till's word for no variant.
        pairs = list(zip(cells_of(columns, "item", columns.roles["title"][0]), cells, strict=True))
        varied = {title for title, cell in set(pairs) if cell and not is_word("no_variant", cell)}
        return [cell if title in varied else "" for title, cell in pairs]
    # An apostrophe keeps a spreadsheet from taking a code for a number.
    return cells if role == "title" else [re.sub(r"^'(?=[\d=+@-])", "", cell) for cell in cells]


def _add_sheets(book: Workbook, sheets: list[OrderSheet]) -> None:
    """Each under its supplier's name, as far as a sheet's name allows."""
    taken = [sheet.name for sheet in book.worksheets()] + ["History"]
    for sheet, name in zip(sheets, _names(sheets, _fits_a_tab, taken), strict=True):
        _draw(book, name, sheet)


def write_beside_results(results: Results, sheets: list[OrderSheet], target: Path) -> list[str]:
    """One workbook with the results first, where programs look for them. Returns notes."""
    kept, notes = results.own_columns()
    with saving(target) as file:
        write_with_sheets(results, kept, lambda book: _add_sheets(book, sheets), file)
    return notes


def write_alone(
    sheets: list[OrderSheet], folder: Path, today: int | None, others: Iterable[str | Path | None]
) -> list[str]:
    """A workbook for each supplier, which holds nothing but its sheet. Returns notes.

    `others` are the files that the command reads, and the one that gets its results.
    """
    stem = "Order" if today is None else f"Order {iso(today)}"
    paths = [
        folder / (f"{stem}.xlsx" if name == _NO_SUPPLIER else f"{stem} {name}.xlsx")
        for name in _names(sheets, _fits_a_file, [])
    ]
    own = {_on_any_disk(expanded(str(other))): other for other in others if other}
    for sheet, path in zip(sheets, paths, strict=True):
        if other := own.get(_on_any_disk(path)):
            where = "" if path.name == Path(other).name else " on a disk that ignores case"
            raise ValueError(
                f"--to-send would overwrite {other}{where}; give --to-send another folder"
            )
        if path.exists() and not (path.is_file() and os.access(path, os.W_OK)):
            what = "a folder" if path.is_dir() else "read-only"
            raise ValueError(f"cannot write {path}: it is {what}; give --to-send another folder")
        with saving(path) as file, Workbook(file, {"in_memory": True}) as book:
            _add_sheets(book, [sheet])
    notes = [f"wrote {counted(len(paths), 'order')} to send in {folder}"]
    if left := [p.name for p in _superseded(folder, stem, paths) if _on_any_disk(p) not in own]:
        notes.append(
            Alert(
                f"{folder} also holds orders from an earlier run for the same day, which are no "
                f"part of this one: {', '.join(map(repr, left))}. Delete any not to be sent"
            )
        )
    return notes


def _superseded(folder: Path, stem: str, paths: list[Path]) -> list[Path]:
    """The day's other orders. They are not deleted, as they may be sent, or of another list."""
    of_the_day = re.compile(rf"{stem}( (?!\d{{4}}-\d\d-\d\d).+)?\.xlsx")
    # Under another spelling, a name may still be the file that is about to be replaced.
    replaced = [path for path in paths if path.exists()]
    return [
        path
        for path in sorted(folder.glob("Order*.xlsx"))
        if of_the_day.fullmatch(path.name) and path.is_file()
        if not any(map(path.samefile, replaced))
    ]


def _on_any_disk(path: Path) -> str:
    """The same for all the paths that are one file on macOS or Windows."""
    return unicodedata.normalize("NFC", os.path.realpath(path)).casefold()


def _fits_a_tab(name: str) -> bool:
    """Excel allows 31 units of UTF-16, of which a rare character takes two."""
    return len(name.encode("utf-16-le")) <= 2 * 31


def _fits_a_file(name: str) -> bool:
    """Most disks allow 255 bytes, and the date and the ending need some of them."""
    return len(name) <= 80 and len(name.encode()) <= 230


def _names(
    sheets: list[OrderSheet], fits: Callable[[str], bool], taken: Iterable[str]
) -> list[str]:
    """Distinct names that both spreadsheets and file systems accept."""
    used, names = {name.casefold() for name in taken}, []
    for sheet in sheets:
        kept = (c if _is_mark(c) or _IN_A_NAME.match(c) else " " for c in sheet.supplier)
        plain = " ".join("".join(kept).split()).strip(".")
        plain = plain or (_NO_SUPPLIER if len(sheets) == 1 else "No supplier")
        name, number = _shortened(plain, "", fits), 1
        while name.casefold() in used:
            number += 1
            name = _shortened(plain, f" {number}", fits)
        used.add(name.casefold())
        names.append(name)
    return names


def _is_mark(character: str) -> bool:
    """Whether it belongs to the letter before it, as an accent or a vowel of Hindi does."""
    return unicodedata.category(character).startswith("M")


def _shortened(name: str, ending: str, fits: Callable[[str], bool]) -> str:
    """The most that fits before the ending. If it can be helped, no letter loses its marks."""
    ends = [end for end in range(1, min(len(name), 255) + 1) if fits(name[:end] + ending)]
    whole = [end for end in ends if end == len(name) or not _is_mark(name[end])]
    return name[: max(whole or ends)].strip() + ending


def _draw(book: Workbook, name: str, order: OrderSheet) -> None:
    sheet = book.add_worksheet(name)
    sheet.write_string(0, 0, "Purchase order", book.add_format({"bold": True, "font_size": 16}))
    if order.supplier:
        sheet.write_string(1, 0, f"To: {order.supplier}", book.add_format({"bold": True}))
    if order.today:
        sheet.write_string(2, 0, f"Order date: {order.today.day} {order.today:%B %Y}")
    for place, (heading, cells) in enumerate(order.columns.items()):
        look: dict[str, object] = {"align": "right", "num_format": "#,##0"}
        write, width = sheet.write_number, len(heading)
        if isinstance(cells[0], str):
            # Written as strings, a name that starts with = stays a name, and 007 keeps its zeros.
            write, look = sheet.write_string, {"text_wrap": True}
            width = min(max(len(str(cell)) for cell in (heading, *cells)) + 1, 45)
        elif isinstance(cells[0], date):
            write, look, width = sheet.write_datetime, look | {"num_format": _DATE}, len(_DATE) + 3
        align = {"align": look.get("align", "left")}
        sheet.write_string(_HEADER_ROW, place, heading, book.add_format(_HEADING | align))
        style = book.add_format(_CELL | look | {"bold": heading == QUANTITY})
        for row, cell in enumerate(cells, _HEADER_ROW + 1):
            write(row, place, cell, style)
        sheet.set_column(place, place, width + 2)
    sheet.freeze_panes(_HEADER_ROW + 1, 0)
    sheet.hide_gridlines(2)
    sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
    sheet.fit_to_pages(1, 0)
    sheet.repeat_rows(_HEADER_ROW)
    sheet.set_footer("&CPage &P of &N")
