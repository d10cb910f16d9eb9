"""Everything that is wrong with a table's rows, to be reported at once."""

from collections.abc import Callable, Container, Iterator
from heapq import merge
from itertools import islice

import numpy as np
from numpy.typing import ArrayLike

from .._messages import plural
from .._numerics.arrays import Mask
from .table import Rows, Table

_IN_ONE_LINE = 10


class Problems:
    """Messages are worded only as they are read, since a whole column may be wrong."""

    def __init__(self, table: Table) -> None:
        self._table = table
        self._groups: list[tuple[Rows, str, Callable[[int], str]]] = []
        self._unlisted: list[tuple[Rows, str, Callable[[int], str]]] = []
        #: A sentence for the end of the summary
        self.advice = ""
        self.bad = np.zeros(table.lines.size, bool)

    def add(self, rows: ArrayLike, column: str, reason: str | Callable[[int], str]) -> None:
        """Record a fault of these rows, which must be in order."""
        indices = np.asarray(rows, np.intp)
        if indices.size:
            self.bad[indices] = True
            self._groups.append((indices, column, reason if callable(reason) else lambda _: reason))

    def add_missing_column(self, rows: Rows, column: str, reason: str) -> None:
        """One message stands for all the rows that need the column."""
        self.add(rows[:1], column, reason)
        self._unlisted.append((rows[1:], column, lambda _: reason))
        self.bad[rows] = True

    def withdraw(self, marked: Mask, columns: Container[str] | None = None) -> None:
        """Forget the faults that these rows have in these columns, or in all."""
        self.bad[marked] = False
        for groups in self._groups, self._unlisted:
            for at, (rows, column, reason) in enumerate(groups):
                left = rows[~marked[rows]] if columns is None or column in columns else rows
                groups[at], self.bad[left] = (left, column, reason), True

    def by_row(self) -> Iterator[tuple[int, str]]:
        """Every fault of every row, in no order."""
        for rows, column, reason in self._groups + self._unlisted:
            yield from ((row, f"column {column}: {reason(row)}") for row in rows.tolist())

    def __len__(self) -> int:
        return sum(rows.size for rows, _, _ in self._groups)

    def __iter__(self) -> Iterator[str]:
        groups = (self._worded(*group) for group in self._groups)
        return (text for _, text in merge(*groups, key=lambda problem: problem[0]))

    def _worded(
        self, rows: Rows, column: str, reason: Callable[[int], str]
    ) -> Iterator[tuple[int, str]]:
        for row in map(int, rows):
            yield row, f"{self._table.where([row])}, column {column}: {reason(row)}"


class BadRowsError(ValueError):
    def __init__(self, name: str, problems: Problems) -> None:
        count = int(problems.bad.sum())
        has = "have" if len(problems._table.files) > 1 else "has"
        self.summary = f"{name} {has} {count:,} bad {plural('row', count)}"
        self.problems = problems
        rest = (
            f" | and {len(problems) - _IN_ONE_LINE:,} more" if len(problems) > _IN_ONE_LINE else ""
        )
        rest += f". {problems.advice}" if problems.advice else ""
        super().__init__(f"{self.summary}: {' | '.join(islice(problems, _IN_ONE_LINE))}{rest}")
