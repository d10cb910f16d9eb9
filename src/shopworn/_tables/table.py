"""The cells of a table as text, in little more memory than the file takes."""

import re
import unicodedata
from array import array
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain, compress, count, islice, repeat, tee, zip_longest
from operator import itemgetter
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._messages import progress
from .._numerics.arrays import Mask
from . import limits

Rows = NDArray[np.intp]
#: The line on which a row starts, and its cells
Record = tuple[int, Sequence[str]]

BLOCK = 1_024
#: Joins the cells of a block. The readers remove it from the user's text.
JOINT = "\0"


class Column:
    """Each block of cells is one string, which can be searched or translated in one call."""

    def __init__(self, blocks: list[str]) -> None:
        self.blocks = blocks
        self._open: tuple[int, list[str]] = (-1, [])

    @classmethod
    def of(cls, cells: Sequence[str]) -> "Column":
        starts = range(0, len(cells), BLOCK)
        return cls([JOINT.join(cells[start : start + BLOCK]) for start in starts])

    def __getitem__(self, row: int) -> str:
        index, place = divmod(row, BLOCK)
        if self._open[0] != index:
            self._open = index, self.blocks[index].split(JOINT)
        return self._open[1][place]

    def __iter__(self) -> Iterator[str]:
        return chain.from_iterable(block.split(JOINT) for block in self.blocks)

    def filled(self) -> Mask:
        return self._filled.copy()

    @cached_property
    def _filled(self) -> Mask:
        joints = np.frombuffer(JOINT.join(["", *self.blocks, ""]).encode(), np.uint8) == ord(JOINT)
        return np.asarray(~joints[1:][joints[:-1]])

    def matching(self, pattern: re.Pattern[str]) -> Mask:
        """The cells in which the pattern is found. It should be rare, and have no anchors."""
        found = np.zeros(sum(block.count(JOINT) + 1 for block in self.blocks), bool)
        for index, block in enumerate(self.blocks):
            if pattern.search(block):
                cells = [bool(pattern.search(cell)) for cell in block.split(JOINT)]
                found[index * BLOCK : (index + 1) * BLOCK] = cells
        return found

    def distinct(self) -> tuple[list[str], NDArray[np.int32]]:
        """The different cells, in order of appearance, and each row's place among them."""
        numbers: dict[str, int] = defaultdict(count().__next__)
        codes = np.fromiter(map(numbers.__getitem__, self), np.int32)
        return list(numbers), codes

    def passing(self, test: Callable[[str], bool]) -> Mask:
        """The cells that pass a test, which is run once for each different cell."""
        cells, which = self.distinct()
        return np.array(list(map(test, cells)), bool)[which]

    def taken(self, rows: Rows) -> "Column":
        return Column.of(list(map(list(self).__getitem__, rows.tolist())))

    def is_empty(self) -> bool:
        return not any(block.strip(JOINT) for block in self.blocks)


class Typed(str):
    """The text of a workbook's number, date or boolean."""

    __slots__ = ()
    #: A letter for the type, then the number format
    style: ClassVar[str]


@dataclass
class Table:
    header: list[str]
    header_line: int
    columns: list[Column]
    #: Each row's line in the file, and how many cells it had there
    lines: Rows
    widths: Rows
    #: For a workbook, the `Typed.style` of each cell, blank for text
    styles: list[Column] | None
    delimiter: str = ""
    #: Whether the file named its delimiter in a first line, for Excel
    declares_delimiter: bool = False
    #: Whether the program that saved the file is known to take unmarked text for UTF-8
    plain_utf8: bool = False
    #: What the user should know of how the file was read
    notes: list[str] = field(default_factory=list)
    #: The column of each wanted name that the header has
    places: dict[str, int] = field(default_factory=dict)
    #: By name, the columns that each stand for it, where `Wanted.unsettled` allows that
    rivals: dict[str, list[int]] = field(default_factory=dict)
    #: By column, what stands just above its heading
    labels: dict[int, str] = field(default_factory=dict)
    #: The line and column of each of a workbook's formulas that gives 0
    zero_formulas: set[tuple[int, int]] = field(default_factory=set)
    #: As the numbers that were read show it
    decimal_mark: str = "."
    #: The dict or data frame that was read, whose "lines" are rows counted from 0
    frame: object = None
    #: Of a table that was made of several files: each one's name, and its first row
    files: list[tuple[str, int]] = field(default_factory=list)
    #: The columns that were worked out from others. They are read, but never written.
    made: set[int] = field(default_factory=set)

    def column(self, name: str) -> Column:
        return self.columns[self.places[name]]

    def where(self, rows: ArrayLike, most: int = 8) -> str:
        """Such as "lines 2, 5", for a message."""
        rows = np.asarray(rows, np.intp)
        if len(self.files) < 2:
            return numbered("line" if self.frame is None else "row", self.lines[rows], most)
        numbers = self.file_numbers(rows)
        return " and ".join(
            f"{numbered('line', np.unique(self.lines[rows[numbers == number]]), most)} of {name}"
            for number, (name, _) in enumerate(self.files)
            if number in numbers
        )

    def file_numbers(self, rows: Rows | None = None) -> Rows:
        """The place in `files` of each of these rows, or of all."""
        starts = [start for _, start in self.files[1:]]
        return np.searchsorted(
            starts, np.arange(self.lines.size) if rows is None else rows, "right"
        )

    def add_made(self, heading: str, column: Column) -> int:
        """Returns its place, which is before that of any cells beyond the header."""
        place = len(self.header)
        self.header.append(heading)
        self.columns.insert(place, column)
        if self.styles:
            self.styles.insert(place, Column.of([""] * self.lines.size))
        self.made.add(place)
        self.widths = self.widths + 1
        return place

    def row(self, index: int) -> list[str]:
        return [column[index] for column in self.columns]

    def taken(self, rows: Rows, places: Sequence[int] | None = None) -> "Table":
        """A table of these rows, and of these columns or all. It shares the notes."""
        kept = range(len(self.columns)) if places is None else places
        return replace(
            self,
            header=[self.heading(place) for place in kept],
            columns=[self.columns[place].taken(rows) for place in kept],
            lines=self.lines[rows],
            widths=self.widths[rows],
            styles=self.styles and [self.styles[place].taken(rows) for place in kept],
        )

    def heading(self, place: int) -> str:
        return self.header[place] if place < len(self.header) else ""


def key(name: str) -> str:
    """A name without its case, spacing or punctuation."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKC", name).casefold()))


def numbered(noun: str, numbers: Sequence[object] | Rows, most: int = 8) -> str:
    rest = f" and {len(numbers) - most:,} more" if len(numbers) > most else ""
    return f"{noun}{'s' if len(numbers) > 1 else ''} {', '.join(map(str, numbers[:most]))}{rest}"


def cell_name(line: int, place: int) -> str:
    """Such as C2."""
    higher, letter = divmod(place, 26)
    return f"{cell_name(0, higher - 1)[:-1] if higher else ''}{chr(ord('A') + letter)}{line}"


def collect(
    header: Record, records: Iterable[Record], expected_rows: int | None, *, typed: bool = False
) -> Table:
    """Turn rows into columns, trimming each cell and padding short rows."""
    names = [name.strip() for name in _narrowed(header[1])]
    texts: list[list[str]] = [[] for _ in names]
    styles: list[list[str]] = [[] for _ in names]
    lines, widths = array("q"), array("q")
    # No Python code runs for each row here.
    records, ahead = tee(records)
    filled = compress(records, map(any, map(itemgetter(1), ahead)))
    batches = iter(lambda: list(islice(filled, BLOCK)), [])
    for batch in progress(batches, "Reading", expected_rows and expected_rows // BLOCK + 1):
        starts, rows = zip(*batch, strict=True)
        if max(map(len, rows)) > limits.COLUMNS:
            rows = tuple(map(_narrowed, rows))
        columns = list(zip_longest(*rows, fillvalue=""))
        earlier = [JOINT * (BLOCK - 1)] * (len(lines) // BLOCK)
        _append(texts, list(map(_trimmed, columns)), earlier, len(rows))
        if typed:
            kinds = [
                JOINT.join(map(getattr, cells, repeat("style"), repeat(""))) for cells in columns
            ]
            _append(styles, kinds, earlier, len(rows))
        lines.extend(starts)
        widths.extend(map(len, rows))
    return Table(
        names,
        header[0],
        [Column(blocks) for blocks in texts],
        np.array(lines, np.intp),
        np.array(widths, np.intp),
        [Column(blocks) for blocks in styles] if typed else None,
    )


def _trimmed(cells: Sequence[str]) -> str:
    block = JOINT.join(cells)
    spaceless = block.split(maxsplit=1) == [block]
    return block if spaceless else JOINT.join(map(str.strip, cells))


def _narrowed(cells: Sequence[str]) -> Sequence[str]:
    """A sheet that was formatted to its right edge is saved with thousands of empty columns."""
    if any(cells[limits.COLUMNS :]):
        limits.check(len(cells), limits.COLUMNS, "columns")
    return cells[: limits.COLUMNS]


def _append(columns: list[list[str]], blocks: list[str], earlier: list[str], rows: int) -> None:
    columns += [earlier.copy() for _ in blocks[len(columns) :]]
    blank = JOINT * (rows - 1)
    for column, block in zip(columns, chain(blocks, repeat(blank)), strict=False):
        column.append(block if len(block) > len(blank) else blank)
