"""The columns to be written, and which of the user's own stand beside them."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from .._numerics.arrays import Floats, Mask
from .table import Table, key

#: Significant digits of a result. Machines agree on this many.
DIGITS = 12


@dataclass
class Results:
    #: The table that was read, whose delimiter, decimal mark and kind are followed
    table: Table
    #: By heading, a float array (NaN for a blank) or a list of text
    columns: Mapping[str, Floats | Sequence[str]]
    #: The table's rows to write, with the user's own columns; each result then has a value for
    #: every row of the table. Without this, the results stand alone.
    rows: Mask | None = None
    #: What the results are called, in messages and as a sheet
    title: str = "plan"
    #: By place, the user's columns as they were read, which a workbook holds as numbers
    numbers: Mapping[int, Floats] = field(default_factory=dict)
    #: A table that has all of these headings is an earlier result; by default, all of `columns`
    signature: Sequence[str] = ()
    #: Groups of further headings that an earlier result may have, after those of its signature
    occasional: Sequence[Sequence[str]] = ()

    @property
    def written(self) -> Mask:
        size = len(next(iter(self.columns.values())))
        return np.ones(size, bool) if self.rows is None else self.rows

    @property
    def decimal_mark(self) -> str:
        # A workbook's numbers are held with a point, and the results should match them.
        return "." if self.table.styles else self.table.decimal_mark

    def own_columns(self, same: Callable[[str], str] = key) -> tuple[dict[int, str], list[str]]:
        """The heading of each column to keep, by place, and notes on any that changed.

        Two headings clash if `same` makes them equal. A spreadsheet's tables ignore case.
        """
        if self.rows is None:
            return {}, []
        table, notes = self.table, []
        kept = {
            place: table.heading(place)
            for place, column in enumerate(table.columns)
            if (table.heading(place) or not column.is_empty()) and place not in table.made
        }
        if earlier := earlier_results(
            table.header, self.signature or list(self.columns), self.occasional
        ):
            names = ", ".join(kept.pop(place) for place in earlier)
            notes.append(f"replaced the results of an earlier {self.title}: {names}")
        added = set(map(same, self.columns))
        for place, heading in kept.items():
            if same(heading) in added:
                taken = {*added, *map(same, kept.values())}
                while same(kept[place]) in taken:
                    kept[place] = f"input_{kept[place]}"
                notes.append(f"kept your column {heading!r} as {kept[place]!r}")
        return kept, notes


def is_numeric(values: Floats | Sequence[str]) -> bool:
    return isinstance(values, np.ndarray) and values.dtype.kind in "fiu"


def earlier_results(
    header: Sequence[str], signature: Sequence[str], occasional: Sequence[Sequence[str]]
) -> list[int]:
    """The places of the columns that an earlier run added."""
    last = {key(heading): place for place, heading in enumerate(header)}
    if not signature or not all(key(name) in last for name in signature):
        return []
    places = sorted(last[key(name)] for name in signature)
    # Spelling and position must match exactly, so that the user's own columns are kept.
    for group in occasional:
        after = range(places[-1] + 1, places[-1] + 1 + len(group))
        if list(header[after.start : after.stop]) == list(group):
            places += after
    return places
