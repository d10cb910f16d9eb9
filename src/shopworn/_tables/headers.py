"""Finding the header, and the columns that are wanted in it."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import takewhile

from .._inputs.names import suggestion
from .problems import listed, quoted
from .table import Record, Table

_BRACKETS = re.compile(r"\(.*?\)|\[.*?\]", re.DOTALL)


def key(name: str) -> str:
    """A name without its case, spacing or punctuation."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKC", name).casefold()))


def bare_key(heading: str) -> str:
    """The key of a heading, less what it has in brackets."""
    return key(_BRACKETS.sub("", heading))


@dataclass(frozen=True)
class Wanted:
    """The columns to look for. Case, spacing and anything in brackets do not matter."""

    #: Each name, and the other headings that stand for it, best first. Taking one gets a note.
    names: Mapping[str, Sequence[str]]
    #: By name, the heading that the user chose with -c
    chosen: Mapping[str, str] = field(default_factory=dict)
    #: A row is the header only if it holds this many of the names.
    least: int = 2
    #: Whether cells are plainly an entry of the table, and so no title
    is_entry: Callable[[Sequence[str]], bool] = lambda cells: False

    def __post_init__(self) -> None:
        for name in self.chosen:
            if name not in self.names:
                raise ValueError(f"-c takes no column {name!r}; {suggestion(name, self.names)}")

    @cached_property
    def _meanings(self) -> dict[str, str]:
        others = {key(other): name for name, others in self.names.items() for other in others}
        chosen = {key(heading) or heading: name for name, heading in self.chosen.items()}
        return others | {key(name): name for name in self.names} | chosen

    def meaning(self, heading: str) -> str | None:
        """The name that a heading may stand for."""
        return self._meanings.get(key(heading) or heading) or self._meanings.get(bare_key(heading))

    def likeness(self, cells: Sequence[str]) -> int:
        """How many of the names a row holds."""
        return len({self.meaning(cell) for cell in cells if cell} - {None})


class NoHeaderError(ValueError):
    """No row names the wanted columns. `headings` is the row that looks most like a header."""

    def __init__(self, where: str, wanted: Wanted, rows: Iterable[Sequence[str]]) -> None:
        worded = ([cell.strip() for cell in row if cell.strip()] for row in rows)
        self.headings: list[str] = max(worded, key=_words, default=[])
        self.finding = f"found no header in {where}"
        if self.headings:
            self.finding += f" that it knows; the headings seem to be {listed(self.headings)}"
        names = ", ".join(list(wanted.names)[:6]) + " and so on" * (len(wanted.names) > 6)
        super().__init__(f"{self.finding}. Say which hold {names} with -c NAME HEADING")


def _words(cells: Sequence[str]) -> int:
    return sum(bool(re.match(r"\W*[^\W\d]", cell)) for cell in cells)


def find_header(records: Iterable[Record], wanted: Wanted) -> Record | None:
    """The first of the rows that hold the most names, if any holds enough."""
    best = max(records, key=lambda record: wanted.likeness(record[1]), default=None)
    return best if best and wanted.likeness(best[1]) >= wanted.least else None


def check_title(records: Iterable[Record], header: Record, wanted: Wanted) -> None:
    """What stands above the header is skipped, so it must hold no item."""
    for line, cells in takewhile(lambda record: record[0] < header[0], records):
        if wanted.is_entry(cells) and sum(bool(re.search(r"\d", cell)) for cell in cells) >= 4:
            raise ValueError(
                f"line {line} looks like an item, but the header is below it on line {header[0]}; "
                "put all the items under one header"
            )


def locate(table: Table, wanted: Wanted) -> None:
    """Find the place of each name. "unit cost" wins over "unit cost (old)"."""
    header = table.header
    for name, heading in wanted.chosen.items():
        found = [place for place, own in enumerate(header) if own == heading.strip()]
        found = found or _called(heading, dict(enumerate(header)))
        if not found:
            raise ValueError(
                f"no column is headed {quoted(heading)}; the headings are {listed(header)}"
            )
        table.places[name] = _only(found, name, header)
    for name, others in wanted.names.items():
        free = {
            place: own for place, own in enumerate(header) if place not in table.places.values()
        }
        for spelling in () if name in wanted.chosen else (name, *others):
            if found := _called(spelling, free):
                table.places[name] = _only(found, name, header)
                if spelling != name:
                    table.notes.append(f"took the column {quoted(header[found[0]])} for {name}")
                break


def _called(name: str, headings: dict[int, str]) -> list[int]:
    sought = key(name)
    exact = [place for place, heading in headings.items() if sought and key(heading) == sought]
    return exact or [place for place, own in headings.items() if sought and bare_key(own) == sought]


def _only(found: list[int], name: str, header: Sequence[str]) -> int:
    if len(found) > 1 and name != "item":
        rivals = " and ".join(f"{place + 1} ({quoted(header[place])})" for place in found)
        raise ValueError(
            f"columns {rivals} each stand for {name}; choose one with -c, or rename the others"
        )
    return found[0]
