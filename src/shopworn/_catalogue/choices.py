"""Which list has each of the headings that the user named, with -c or in the shop file."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from fnmatch import fnmatch
from pathlib import PurePath

from .._messages import Alert, listed, quoted
from .._shop.file import IGNORE, LIST_ROLES
from .._tables import Table
from .._tables.headers import places_of
from . import formulas
from .schema import Options

#: Each list needs its own column for these. Any other name is read only where the user said.
_IN_EVERY_LIST = ("item", *LIST_ROLES)
#: No arithmetic gives these.
_OF_WORDS = ("model", "markdowns", "order_days", "delivery_days", "no_delivery")


@dataclass
class Choice:
    """What the user chose, as far as it concerns one list."""

    #: By name, its heading; blank if this list has no such column
    headings: dict[str, str] = field(default_factory=dict)
    #: By name, the arithmetic that gives it, as typed and as parsed
    made: dict[str, tuple[str, formulas.Step]] = field(default_factory=dict)
    ignored: set[int] = field(default_factory=set)

    def has(self, name: str) -> bool:
        return bool(self.headings.get(name)) or name in self.made


def choices_for(tables: Sequence[Table], files: Sequence[str], options: Options) -> list[Choice]:
    choices = [Choice() for _ in tables]
    # A heading that is said to be of one file is settled before any that may be of several.
    entries = [(name, text) for name, texts in options.headings.items() for text in texts]
    for name, text in sorted(entries, key=lambda entry: (entry[0] == IGNORE, ": " not in entry[1])):
        unknown = [
            _choose(name, text, table, file, choice)
            for table, file, choice in zip(tables, files, choices, strict=True)
        ]
        if all(unknown):
            no_such_heading(tables, options, "columns", name, min(unknown, key=len))
    for table, choice in zip(tables, choices, strict=True):
        for name in options.headings.keys() - {IGNORE}:
            elsewhere = any(other.has(name) for other in choices) and not choice.has(name)
            if elsewhere and name not in _IN_EVERY_LIST and name not in table.header:
                choice.headings[name] = ""
    return choices


def _choose(name: str, text: str, table: Table, file: str, choice: Choice) -> str:
    """Add to the choice. Returns the heading that this list lacks, or ""."""
    if not text:
        choice.headings |= {} if name == IGNORE else {name: ""}
        return ""
    # An earlier run's results have the user's Cost as input_Cost.
    header = [*table.header, *(heading.removeprefix("input_") for heading in table.header)]
    pattern, colon, own = text.partition(": ")
    if colon and text not in header and fnmatch(PurePath(file).name, pattern):
        text = own
    lacking = text
    if name not in (IGNORE, *_IN_EVERY_LIST, *_OF_WORDS) and text.strip() not in header:
        try:
            choice.made.setdefault(name, (text, formulas.parsed(text, table.header)))
            choice.headings[name] = ""
            return ""
        except formulas.UnknownHeadingError as error:
            # Of "Stock - Reservd" only one heading is at fault, but of "Sell-by" all of it.
            if any(f" {sign} " in text for sign in "+-*/"):
                lacking = str(error) or text
    if not places_of(text, header):
        return lacking
    if name == IGNORE:
        chosen = (places_of(heading, table.header) for heading in choice.headings.values())
        choice.ignored |= set(places_of(text, table.header)).difference(*chosen)
    elif not choice.has(name) and not _taken_here(name, text, choice):
        choice.headings[name] = text
    return ""


def _taken_here(name: str, heading: str, choice: Choice) -> bool:
    """Whether this list's column counts another kind of units, as Qty does among open orders."""
    other = {"on_hand": "on_order", "on_order": "on_hand", "use_by": "due", "due": "use_by"}
    return choice.headings.get(other.get(name, "")) == heading


def no_such_heading(
    tables: Sequence[Table], options: Options, section: str, key: str, heading: str
) -> None:
    """Raise, unless the shop file names the heading and the lists are others than its own."""
    headings = listed(dict.fromkeys(own for table in tables for own in table.header))
    finding = f"no column is headed {quoted(heading)}"
    place = options.place_in_shop(section, key, heading)
    if place and options.other_lists:
        if key != IGNORE:
            tables[0].notes.append(Alert(f"did not apply {place}, as {finding}"))
        return
    raise ValueError(
        f"{finding}{f', which is named in {place}' if place else ''}; the headings are {headings}"
    )
