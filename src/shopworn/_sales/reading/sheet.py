"""One table of a log while it is being read, and the ways to look at its columns."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..._messages import Note, and_more, counted
from ..._messages.notes import RECALCULATE
from ..._numerics.arrays import Floats, Mask
from ..._tables import Column, Problems, quoted
from ..._tables.columns import Columns
from ..._tables.numbers import read_column
from ..._tables.table import BLOCK, JOINT
from ..groups import Ints

_SHOWN = 6

#: A sample is the whole of a short table, and of a long one the start of so many blocks.
_SAMPLED_BLOCKS, _SAMPLED_CELLS = 16, 256


class Labels(NamedTuple):
    """A column of text, as its different values and each row's place among them."""

    values: list[str]
    codes: Ints

    @classmethod
    def blank(cls, size: int) -> "Labels":
        return cls([""], np.broadcast_to(np.int32(0), size))

    def having(self, chosen: Iterable[object]) -> Mask:
        """The rows whose value is chosen. `chosen` has a true or false for each of `values`."""
        truths = np.fromiter(map(bool, chosen), bool)
        return truths[self.codes] if truths.any() else np.zeros(self.codes.size, bool)

    def renamed(self, names: Iterable[str]) -> "Labels":
        """With a new name for each value. Those that get the same name become one."""
        places: dict[str, int] = {}
        new = np.array([places.setdefault(name, len(places)) for name in names], np.int32)
        return Labels(list(places), self.codes if len(places) == new.size else new[self.codes])

    def pairs(self, other: "Labels") -> tuple[list[tuple[str, str]], Ints]:
        """The different pairs of values, and each row's place among them."""
        if len(other.values) == 1:
            return [(value, other.values[0]) for value in self.values], self.codes
        found, codes = np.unique(paired(self.codes, other.codes), return_inverse=True)
        left, right = np.divmod(found, int(other.codes.max(initial=0)) + 1)
        both = zip(left.tolist(), right.tolist(), strict=True)
        return [(self.values[one], other.values[two]) for one, two in both], codes

    def joined(self, other: "Labels", joint: str) -> "Labels":
        pairs, codes = self.pairs(other)
        names = [joint.join(filter(None, pair)) for pair in pairs]
        return Labels(names, codes).renamed(names)

    def counts(self, rows: Mask | slice = slice(None)) -> dict[str, int]:
        """The lines that have each value, commonest first."""
        sizes = np.bincount(self.codes[rows], minlength=len(self.values))
        order = np.argsort(-sizes, kind="stable")[: np.count_nonzero(sizes)]
        return {self.values[at]: int(sizes[at]) for at in order.tolist()}


def numbered(values: Sequence[object]) -> Ints:
    """The same number for equal values."""
    places: dict[object, int] = {}
    return np.array([places.setdefault(value, len(places)) for value in values], np.intp)


def paired(one: Ints, other: Ints) -> Ints:
    """One number for each pair of numbers, none of them negative."""
    return np.asarray(one.astype(np.int64) * (int(other.max(initial=0)) + 1) + other)


def follows(codes: Ints, group: Ints) -> bool:
    """Whether the group determines the code: all the rows of a group have the same one."""
    seen = np.zeros(int(group.max(initial=0)) + 1, codes.dtype)
    seen[group] = codes
    return bool((seen[group] == codes).all())


def lines(size: int) -> str:
    return counted(size, "line")


def tally(counts: Mapping[str, int]) -> str:
    """Such as "'Sale' (56 lines), 'Gift' (8)"."""
    shown = [
        f"{quoted(value) if value else 'blank'} ({f'{size:,}' if at else lines(size)})"
        for at, (value, size) in enumerate(list(counts.items())[:_SHOWN])
    ]
    return ", ".join(shown) + and_more(len(counts) - _SHOWN)


@dataclass
class Sheet(Columns):
    #: Of its file
    name: str
    #: For each row, which of the exports that were pasted one below the other it belongs to
    part: Ints
    #: The columns that --only or --skip name
    selected: set[int] = field(default_factory=set)
    #: Whether the line's amount includes the tax of its own column
    taxed: bool = False
    #: Whether the quantity is found by dividing the line's amount by its price
    divided: bool = False
    #: For each row, the row that holds its order's fields, where orders give them only once
    first: Ints | None = None
    #: By each row that only continues a sale, the row of that sale
    continued: dict[int, int] = field(default_factory=dict)
    _labels: dict[int, Labels] = field(default_factory=dict)
    _samples: dict[int, list[str]] = field(default_factory=dict)
    _numbers: dict[int, Floats | None] = field(default_factory=dict)

    @property
    def size(self) -> int:
        return int(self.table.lines.size)

    @cached_property
    def live(self) -> Mask:
        """The rows that have not been left out."""
        return np.ones(self.size, bool)

    @cached_property
    def problems(self) -> Problems:
        return Problems(self.table)

    def column(self, role: str) -> Column:
        return self.table.columns[self.roles[role][0]]

    def heading(self, role: str) -> str:
        return self.table.heading(self.roles[role][0])

    def used(self) -> set[int]:
        return super().used() | self.selected

    def labels(self, place: int, *, of_order: bool = False) -> Labels:
        """With `of_order`, a blank cell takes the value of its order's first line."""
        if place not in self._labels:
            self._labels[place] = Labels(*self.table.columns[place].distinct())
        values, codes = own = self._labels[place]
        if not of_order or self.first is None or "" not in values:
            return own
        return Labels(values, np.where(codes == values.index(""), codes[self.first], codes))

    def labels_of(self, role: str, *, of_order: bool = False) -> Labels:
        if role not in self.roles:
            return Labels.blank(self.size)
        return self.labels(self.roles[role][0], of_order=of_order)

    def sample(self, place: int) -> list[str]:
        """The cells of some rows, which are the same rows in every column."""
        if place not in self._samples:
            self._samples[place] = _sampled(self.table.columns[place])
        return self._samples[place]

    def numbers(self, place: int) -> Floats | None:
        """The sample as numbers, or None if most of its filled cells are not numbers."""
        if place not in self._numbers:
            cells = self.sample(place)
            reading = read_column(Column.of(cells), np.ones(len(cells), bool))
            if len(reading.marks) == 1:
                reading.settle(*reading.marks)
            numbers = np.where(np.isfinite(reading.values), reading.values, np.nan)
            read = np.count_nonzero(~np.isnan(numbers))
            filled = len(cells) - cells.count("") - cells.count("-")
            self._numbers[place] = numbers if read and 2 * read >= filled else None
        return self._numbers[place]

    def sampled_items(self) -> Ints:
        """A number for the item of each row of the sample."""
        places = [at for role in ("sku", "item", "variant") for at in self.roles.get(role, [])]
        return numbered(list(zip(*map(self.sample, places), strict=True)))

    def release(self) -> None:
        """Free the memory of the cells, once they have been read."""
        self.table.columns, self._labels, self._samples = [], {}, {}

    def leave_out(self, rows: Mask, why: str, kind: type[Note] = Note) -> None:
        if (rows := rows & self.live).any():
            # In a wide table many rows come from one line.
            once = np.unique(self.table.lines[rows], return_index=True)[1]
            size, where = once.size, self.table.where(rows.nonzero()[0][once], 3)
            self.note(kind(f"left out {lines(size)} {why}: {where}", code="left out"))
            self.live[rows] = False

    def fault(self, role: str, rows: Mask, what: str) -> None:
        column, problems = self.column(role), self.problems

        def cause(row: int) -> str:
            if column[row].startswith("=") and self.table.styles is not None:
                return f"it is a formula with no saved value; {RECALCULATE} and save it"
            return f"{quoted(column[row])} is not {what}" if column[row] else "it is blank"

        problems.add(
            (rows & self.live & ~problems.bad).nonzero()[0],
            quoted(self.heading(role)),
            cause,
        )


def _sampled(column: Column) -> list[str]:
    blocks, most = column.blocks, BLOCK
    if len(blocks) * BLOCK > _SAMPLED_BLOCKS * _SAMPLED_CELLS:
        places = np.unique(np.linspace(0, len(blocks) - 1, _SAMPLED_BLOCKS).astype(int))
        blocks, most = [blocks[at] for at in places], _SAMPLED_CELLS
    return [cell for block in blocks for cell in block.split(JOINT, most)[:most]]
