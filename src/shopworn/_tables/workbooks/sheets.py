"""What the reader of each format provides."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from ..table import Record


class Merge(NamedTuple):
    """Cells merged into one, by line and by place. Both ends are included."""

    top: int
    left: int
    bottom: int
    right: int


@dataclass
class Sheet:
    title: str
    visible: bool
    #: Reads the rows afresh, each as a new list, and meanwhile fills in the fields below
    records: Callable[["Sheet"], Iterator[Record]]
    expected_rows: int | None = None
    merges: list[Merge] = field(default_factory=list)
    #: The line and place of each formula whose saved value is 0
    zero_formulas: set[tuple[int, int]] = field(default_factory=set)

    def __iter__(self) -> Iterator[Record]:
        return self.records(self)
