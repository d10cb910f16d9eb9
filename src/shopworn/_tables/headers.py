"""Finding the header, and the columns that are wanted in it."""

import re
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import zip_longest

from .._inputs.names import suggestion
from .._messages import Note, listed, quoted, spelt
from .dates import names_a_date
from .results import earlier_results
from .table import Record, Table, key, numbered

_BRACKETS = re.compile(r"\(.*?\)|\[.*?\]", re.DOTALL)


def bare_key(heading: str) -> str:
    """The `key` of a heading, without the text in brackets."""
    return key(_BRACKETS.sub("", heading))


@dataclass(frozen=True)
class Wanted:
    """The columns to look for. Case, spacing and anything in brackets do not matter."""

    #: Each name, and the other headings that stand for it, best first
    names: Mapping[str, Sequence[str]]
    #: By name, the heading that the user chose with -c
    chosen: Mapping[str, str] = field(default_factory=dict)
    #: A row is the header only if it holds this many of the names.
    least: int = 2
    #: Whether a row's cells are clearly data, and not a title above the header
    is_entry: Callable[[Sequence[str]], bool] = lambda cells: False
    #: For these names, several columns are no error: they are left in `Table.rivals`.
    unsettled: Collection[str] = ()
    #: As in `Results`. The columns that an earlier run added stand for no name.
    signature: Sequence[str] = ()
    occasional: Sequence[Sequence[str]] = ()

    def __post_init__(self) -> None:
        for name in self.chosen:
            if name not in self.names:
                raise ValueError(
                    f"{spelt.option('columns')} takes no column {name!r}; "
                    f"{suggestion(name, self.names)}"
                )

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


@dataclass(frozen=True)
class AnyHeadings(Wanted):
    """In any language, a header is a row of words."""

    def meaning(self, heading: str) -> str | None:
        return heading or None

    def likeness(self, cells: Sequence[str]) -> int:
        filled = [cell for cell in cells if cell]
        worded = all(re.search(r"[^\W\d]", cell) and not names_a_date(cell) for cell in filled)
        return len(filled) if worded else 0


class NoHeaderError(ValueError):
    """No row names the wanted columns. `headings` is the row that looks most like a header."""

    def __init__(self, where: str, wanted: Wanted, rows: Iterable[Sequence[str]]) -> None:
        worded = ([cell.strip() for cell in row if cell.strip()] for row in rows)
        self.headings: list[str] = max(worded, key=_words, default=[])
        self.finding = f"found no header in {where}"
        if self.headings:
            self.finding += f" with known headings; the headings seem to be {listed(self.headings)}"
        names = ", ".join(list(wanted.names)[:6]) + (" and so on" if len(wanted.names) > 6 else "")
        super().__init__(
            f"{self.finding}. Say which columns hold {names} with {spelt.column('NAME')}"
        )


def _words(cells: Sequence[str]) -> int:
    return sum(bool(re.match(r"\W*[^\W\d]", cell)) for cell in cells)


@dataclass
class Header:
    line: int
    cells: list[str]
    #: The rows above it that are not empty
    top: Sequence[Record]
    #: The row just above it, which may label its columns or groups of them
    labels: list[str] = field(default_factory=list)
    labels_line: int = 0


def find_header(records: Iterable[Record], wanted: Wanted) -> Header | None:
    """The first of the rows that hold the most names, if any holds enough."""
    rows = [(line, [cell.strip() for cell in cells]) for line, cells in records]
    rows = [row for row in rows if any(row[1])]
    best = max(range(len(rows)), key=lambda index: wanted.likeness(rows[index][1]), default=None)
    if best is None:
        return None
    if best + 1 < len(rows) and _is_two_row_header(rows[best], rows[best + 1], wanted):
        best += 1
    header = Header(*rows[best], rows[:best])
    if best and rows[best - 1][0] == header.line - 1:
        header.labels_line, header.labels = rows[best - 1]
        if _is_two_row_header(rows[best - 1], rows[best], wanted):
            pairs = list(zip_longest(header.labels, header.cells, fillvalue=""))
            header.cells = [lower or upper for upper, lower in pairs]
            header.labels[:] = [upper if lower else "" for upper, lower in pairs]
    return header if wanted.likeness(header.cells) >= wanted.least else None


def _is_two_row_header(upper: Record, lower: Record, wanted: Wanted) -> bool:
    """Whether the rows share the names between them, as when headings are grouped."""
    pairs = list(zip_longest(upper[1], lower[1], fillvalue=""))
    joined = wanted.likeness([below or above for above, below in pairs])
    return (
        lower[0] == upper[0] + 1
        and joined > max(wanted.likeness(upper[1]), wanted.likeness(lower[1]))
        and _words(lower[1]) == sum(map(bool, lower[1]))
    )


def describe_top(table: Table, header: Header, wanted: Wanted) -> None:
    """Note the rows above the header, which are left out. Refuse if one looks like an item."""
    for line, cells in header.top:
        if wanted.is_entry(cells) and sum(bool(re.search(r"\d", cell)) for cell in cells) >= 4:
            raise ValueError(
                f"line {line} looks like an item, but the header is below it on line "
                f"{header.line}; put all the items under one header"
            )
    # A lone cell at the left is a title, and a number above a column is some total.
    if any(header.labels[1:]):
        table.labels = {
            place: label
            for place, label in enumerate(header.labels)
            if label and not re.fullmatch(r"\W*[1-9][\d\W]*|\W*0([.,]\d+)?\W*", label)
        }
    if top := [(line, cells) for line, cells in header.top if any(cells)]:
        texts = listed(dict.fromkeys(cell for _, cells in top for cell in cells), 6)
        where = numbered("line", [line for line, _ in top])
        table.notes.append(Note(f"left out {where}, above the header: {texts}", code="left out"))


def locate(table: Table, wanted: Wanted, ignored: Collection[int] = ()) -> None:
    """Find the place of each name. "unit cost" wins over "unit cost (old)"."""
    free = dict(enumerate(table.header))
    if earlier := earlier_results(table.header, wanted.signature, wanted.occasional):
        # That run renamed the user's Cost to input_Cost. Read that column, and not the result.
        added = {key(free.pop(place)) for place in earlier}
        for place, heading in free.items():
            if key(own := heading.removeprefix("input_")) in added:
                free[place] = own
    free = {place: heading for place, heading in free.items() if place not in ignored}
    for name, heading in wanted.chosen.items():
        found = [place for place in free if heading.strip() in (free[place], table.header[place])]
        found = found or _called(heading, free)
        if not found:
            raise ValueError(
                f"no column is headed {quoted(heading)}; the headings are {listed(table.header)}"
            )
        table.places[name] = only(found, name, table.header)
    for name, others in wanted.names.items():
        free = {place: own for place, own in free.items() if place not in table.places.values()}
        for spelling in () if name in wanted.chosen else (name, *others):
            found = _called(spelling, free)
            if len(found) > 1 and name in wanted.unsettled:
                table.rivals[name] = found
            elif found:
                table.places[name] = only(found, name, table.header)
            if found:
                break


def places_of(heading: str, header: Sequence[str]) -> list[int]:
    """The columns that a user may mean by this heading."""
    exact = [place for place, own in enumerate(header) if own == heading.strip()]
    return exact or _called(heading, dict(enumerate(header)))


def _called(name: str, headings: dict[int, str]) -> list[int]:
    sought = key(name)
    exact = [place for place, heading in headings.items() if sought and key(heading) == sought]
    return exact or [place for place, own in headings.items() if sought and bare_key(own) == sought]


def only(found: list[int], name: str, header: Sequence[str]) -> int:
    if len(found) > 1 and name != "item":
        rivals = " and ".join(f"{place + 1} ({quoted(header[place])})" for place in found)
        raise ValueError(
            f"columns {rivals} each stand for {name}; choose one with {spelt.option('columns')}, "
            "or rename the others"
        )
    return found[0]
