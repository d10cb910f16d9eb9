"""Reading columns of numbers, in the ways that spreadsheets and people write them.

The other cells show whether 1,234 means 1234 or 1.234.
"""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from itertools import compress
from typing import NamedTuple

import numpy as np

from .._inputs.numbers import read_number
from .._messages import progress, quoted, spelt
from .._numerics.arrays import Floats, Mask
from .currencies import CODE, CURRENCY, in_format, mentioned
from .table import BLOCK, JOINT, Column, Rows, Table

# The apostrophe is what a spreadsheet user types to keep a cell as text.
_LAYOUT = re.compile(
    rf"(?P<before>'?\(?[+-]? *(?:(?:{CURRENCY}|r|%) *)?\(?[+-]? *)"
    r"(?P<digits>[\d.,](?:[\d.,' ]*\d)?[.,]??)(?P<exponent>e[+-]?\d+)?"
    rf"(?P<after>(?:[.,/]-{{1,2}})? *(?:{CURRENCY}|%)?(?: *{CODE})?\)?)",
    re.IGNORECASE,
)
_ACCOUNTING_ZERO = re.compile(rf"{CURRENCY} *-|'?- *{CURRENCY}", re.IGNORECASE)
_DIGITS = re.compile(
    r"(?:\d*|\d{1,3}(?P<group>[.,' ])(?:(?:\d\d(?P=group))*|(?:\d{3}(?P=group))*)\d{3})"
    r"(?:(?!(?P=group))(?P<mark>[.,])\d*)?"
)
_EITHER = re.compile(r"\d{1,3}[.,]\d{3}")
# Countries with these currencies write a decimal point.
_POINT_CURRENCY = re.compile(r"(?:(?:us)?\$|[£₹¥￥₩]|rs\.?|inr|usd|gbp) *", re.IGNORECASE)
#: Each character becomes one, so that a place in the result is the same place in the cell.
PLAIN = str.maketrans("\xa0\u202f\u2009\u3000’−–—，．％＄＋－٫", "    '---,.%$+-.")
OTHER_MARK = {".": ",", ",": "."}

DECIMAL_MARKS = {"point": ".", "comma": ","}
_SAME_DIGIT = bytes.maketrans(b"0123456789", b"1" * 10)


class Spelling(NamedTuple):
    """How to get the value from any cell that differs from this one only in its digits."""

    #: Characters before and after the digits
    before: int = 0
    after: int = 0
    group: str = ""
    mark: str = ""
    #: As in 1,234, where the mark may set off thousands or decimals
    either: bool = False
    point_currency: bool = False
    currency: str = ""
    negative: bool = False
    percent: bool = False
    #: "digits", a "fraction" such as 1/20, or the "zero" that accounting formats show as a dash
    kind: str = "digits"

    @property
    def is_bare(self) -> bool:
        """Whether `float` reads it as it stands."""
        dressed = self.before or self.after or self.group or self.mark == ","
        return self.kind == "digits" and not dressed

    @property
    def decimal_mark(self) -> str:
        return self.mark or OTHER_MARK.get(self.group, "")


def spelling(cell: str) -> Spelling | None:
    cell = cell.translate(PLAIN)
    if _ACCOUNTING_ZERO.fullmatch(cell):
        return Spelling(kind="zero")
    if re.fullmatch(r"[\d.,]+ */ *[\d.,]+", cell):
        return Spelling(kind="fraction")
    layout = _LAYOUT.fullmatch(cell)
    digits = layout and _DIGITS.fullmatch(layout["digits"])
    if not layout or not digits or not re.search(r"\d", digits[0]):
        return None
    before, after = layout["before"], layout["after"]
    group, mark = digits["group"] or "", digits["mark"] or ""
    signs = len(re.findall("[-+(]", before))
    if signs > 1 or ("(" in before) != (")" in after):
        return None
    percent = "%" in before + after
    either = bool(_EITHER.fullmatch(digits[0])) and not percent and not layout["exponent"]
    return Spelling(
        before=len(before),
        after=len(after),
        group=group,
        mark=mark,
        either=either,
        point_currency=either and bool(_POINT_CURRENCY.fullmatch(before)),
        currency=mentioned(f"{before} {after}"),
        negative="-" in before or "(" in before,
        percent=percent,
    )


class _Shapes(dict[bytes, int]):
    """With every digit replaced by 1, a column has few shapes. Each is parsed only once."""

    def __init__(self) -> None:
        self.spellings: list[Spelling | None] = [None]

    def __missing__(self, shape: bytes) -> int:
        found = spelling(shape.decode())
        if found not in self.spellings:
            self.spellings.append(found)
        self[shape] = self.spellings.index(found)
        return self[shape]

    def of(self, block: str) -> Iterable[int]:
        return map(self.__getitem__, shape(block))


def shape(block: str) -> list[bytes]:
    """The cells, with every digit replaced by 1."""
    return block.encode().translate(_SAME_DIGIT).split(JOINT.encode())


@dataclass
class Reading:
    """One column's numbers, NaN where a cell is not wanted or not understood."""

    values: Floats
    percent: Mask
    #: By mark, the cells such as 1,234. Until settled they are read as decimals.
    doubtful: dict[str, Mask]
    #: The decimal marks that the other cells prove
    marks: set[str] = field(default_factory=set)
    point_currency: bool = False
    #: By sign or code, the cells that name a currency
    currencies: dict[str, Mask] = field(default_factory=dict)

    def mark_currency(self, sign: str, rows: Rows | Mask) -> None:
        if sign not in self.currencies:
            self.currencies[sign] = np.zeros_like(self.percent)
        self.currencies[sign][rows] = True

    @property
    def ambiguous(self) -> Mask:
        """The cells whose mark the table did not settle, and whose values must not be used."""
        return np.asarray(np.any([np.zeros_like(self.percent), *self.doubtful.values()], axis=0))

    def settle(self, decimal_mark: str) -> None:
        thousands = self.doubtful[OTHER_MARK[decimal_mark]]
        self.values[thousands] = np.round(self.values[thousands] * 1000)
        self.doubtful = {}


def read_numbers(table: Table, rows: Mapping[str, Mask], decimal: str = "") -> dict[str, Reading]:
    """Read these rows of each named column. `decimal` is the user's "point" or "comma"."""
    if decimal and decimal not in DECIMAL_MARKS:
        raise ValueError(f"decimal must be point or comma; got {decimal!r}")
    readings = {}
    for name in progress(rows, "Checking", len(rows)):
        styles = table.styles[table.places[name]] if table.styles else None
        if table.places[name] in table.made:
            # Like a workbook's numbers, ours say nothing of how the user's are spelt.
            styles = Column.of(["nGeneral"] * table.lines.size)
        readings[name] = read_column(table.column(name), rows[name], styles)
    mark = DECIMAL_MARKS.get(decimal, "")
    table.decimal_mark = _settle(list(readings.values()), table.delimiter, mark)
    return readings


def doubt(cell: str) -> str:
    """The message for a cell that is `Reading.ambiguous`."""
    return (
        f"{quoted(cell)} is ambiguous, as its comma or point may separate thousands or decimals; "
        f"say which is the decimal mark with {spelt.option('decimal', 'point')} or "
        f"{spelt.option('decimal', 'comma')}"
    )


def unmistakable(number: float) -> str:
    """The number as text that has one reading, whatever the other cells' decimal mark."""
    text = f"{number:.12g}"
    return f"{text}0" if _EITHER.fullmatch(text.lstrip("-")) else text


def read_column(column: Column, wanted: Mask, styles: Column | None = None) -> Reading:
    size = wanted.size
    reading = Reading(
        np.full(size, np.nan), np.zeros(size, bool), {mark: np.zeros(size, bool) for mark in ".,"}
    )
    # A workbook's own numbers are exact, and say nothing of how its text cells are spelt.
    text = ~styles.filled() if styles else np.ones(size, bool)
    shapes = _Shapes()
    for start, block in zip(range(0, size, BLOCK), column.blocks, strict=True):
        here = wanted[start : start + BLOCK]
        if not here.any():
            continue
        places, cells = start + here.nonzero()[0], _chosen(block.split(JOINT), here)
        kinds = np.fromiter(shapes.of(block if here.all() else JOINT.join(cells)), np.intp)
        forms = {kind: shapes.spellings[kind] for kind in np.bincount(kinds).nonzero()[0]}
        # Nearly always the cells are bare numbers, and need no sorting by spelling.
        bare = block.isascii() and all(form and form.is_bare for form in forms.values())
        numbers = _floats(cells) if bare else None
        for kind, form in forms.items():
            if form is None:
                continue
            chosen = kinds == kind
            rows = places[chosen]
            values = _values(_chosen(cells, chosen), form) if numbers is None else numbers[chosen]
            reading.values[rows], reading.percent[rows] = values, form.percent
            if form.currency:
                reading.mark_currency(form.currency, rows)
            proof = text[rows]
            if form.either:
                # 0,123 must be a decimal, because a count of thousands never starts with 0.
                reading.doubtful[form.mark][rows] = proof & (np.abs(values) >= 1)
                proof &= np.abs(values) < 1
                reading.point_currency |= form.point_currency
            if form.decimal_mark and proof.any():
                reading.marks.add(form.decimal_mark)
    if styles and any(block.replace("nGeneral", "").strip(JOINT) for block in styles.blocks):
        formats, codes = styles.distinct()
        for code, style in enumerate(formats):
            if sign := in_format(style[1:]):
                reading.mark_currency(sign, wanted & (codes == code))
    return reading


def _chosen(cells: list[str], marked: Mask) -> list[str]:
    return cells if marked.all() else list(compress(cells, marked.tobytes()))


def _values(cells: list[str], form: Spelling) -> Floats:
    if form.kind == "zero":
        return np.zeros(len(cells))
    if form.kind == "fraction":
        return np.array([_fraction(cell) for cell in cells])
    if form.before or form.after:
        cells = [cell[form.before : -form.after or None] for cell in cells]
    text = JOINT.join(cells)
    if form.group or form.mark == "," or not text.isascii():
        text = text if text.isascii() else text.translate(PLAIN)
        cells = text.replace(form.group, "").replace(",", ".").split(JOINT)
    return _floats(cells) * (-1 if form.negative else 1) / (100 if form.percent else 1)


def _floats(cells: list[str]) -> Floats:
    return np.fromiter(map(float, cells), np.float64, len(cells))


def _fraction(cell: str) -> object:
    try:
        return read_number("", cell)
    except ValueError:
        return np.nan


def _settle(readings: list[Reading], delimiter: str, chosen: str = "") -> str:
    """Decide the doubtful cells where the file allows it, and return its decimal mark."""
    proven = set().union(*(reading.marks for reading in readings))
    if not proven and (delimiter == "," or any(reading.point_currency for reading in readings)):
        proven = {"."}
    for reading in readings:
        marks = {chosen} if chosen else reading.marks or proven
        # In a comma-separated file, 1.234 is usually a decimal, whatever other columns suggest.
        if delimiter == "," and not (chosen or reading.marks) and reading.doubtful["."].any():
            marks = marks | {"."}
        if len(marks) == 1:
            reading.settle(*marks)
    return chosen or (proven.pop() if len(proven) == 1 else "," if delimiter == ";" else ".")
