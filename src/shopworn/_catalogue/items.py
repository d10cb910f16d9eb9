"""A list's items: their rows, their figures, and what to tell the user of them."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain

import numpy as np
from numpy.typing import ArrayLike

from .._inputs.checks import NON_NEGATIVE, Domain, ParameterError
from .._messages import spelt
from .._messages.notes import Code, Note, coded
from .._numerics.arrays import Floats, Mask
from .._tables import (
    BadRowsError,
    Column,
    Problems,
    Results,
    Rows,
    Table,
    quoted,
)
from .columns import ListColumns
from .products import cells_of
from .schema import Options, Schema

#: More rows than this with one fault get one message.
MANY = 10
HOLDING, RATE, BASE = "holding_cost", "holding_rate", "unit_cost"
NO_COST = "the list gives no unit_cost there"


@dataclass
class Items:
    """`opening.find_items` makes this, and the steps in `figures` fill it in."""

    #: Of the file
    name: str
    columns: ListColumns
    schema: Schema
    problems: Problems
    #: The rows of each model, the bad ones included
    members: dict[str, Mask]
    #: By what they are, the rows that are no items
    asides: dict[str, list[int]]
    #: For each row, the first row of its item, which holds the item's parameters and results
    firsts: Rows

    #: The unit of time to convert to, and the days in the unit that is used, if anything names one
    per: str | None = None
    days: float | None = None
    #: For every row, in that unit. They are NaN or "" where a row has none, or a bad one.
    parameters: dict[str, Floats] = field(default_factory=dict)
    texts: dict[str, list[str]] = field(default_factory=dict)
    #: By parameter and row, a list of numbers, each as a multiple of their mean
    cycles: dict[str, dict[int, tuple[float, ...]]] = field(default_factory=dict)
    #: By parameter and text, where the shop file gives it, for a message
    from_shop: dict[tuple[str, str], str] = field(default_factory=dict)
    #: By place, a column's numbers as they were typed
    typed: dict[int, Floats] = field(default_factory=dict)

    #: By parameter, the rows that have a value, good or bad
    given: dict[str, Mask] = field(default_factory=dict)
    #: Of those, the rows whose value is their own cell, and those whose value the log gave
    own: dict[str, Mask] = field(default_factory=dict)
    found: dict[str, Mask] = field(default_factory=dict)
    #: The rows whose value was converted from another unit of time, or is a share of unit_cost
    converted: dict[str, Mask] = field(default_factory=dict)
    shares: dict[str, Mask] = field(default_factory=dict)
    #: The rows whose value needs no further message
    reported: dict[str, Mask] = field(default_factory=dict)
    #: A parameter, a currency, and the rows that have it in that currency
    money: list[tuple[str, str, Mask]] = field(default_factory=list)

    #: The rows whose holding cost is a share, above 0, of unit_cost
    held_at_share: Mask = field(init=False)
    #: The bad rows that need no further message
    passed_over: Mask = field(init=False)
    #: The rows of items that get no result, though they are not bad
    skipped: Mask = field(init=False)
    #: The rows whose stock, and those whose open order, --only or --skip left out
    held: Mask = field(init=False)
    void: Mask = field(init=False)
    #: By an item's first row, the units of stock that they left out
    units_held: dict[int, float] = field(default_factory=lambda: defaultdict(float))
    #: The rows whose lead time counts working days
    in_working_days: Mask = field(init=False)
    #: For each row, a number that is highest for an item's newest batch; NaN if it has no date
    newness: Floats = field(init=False)
    #: What the results should say beside some rows
    remarks: list[tuple[Rows, str]] = field(default_factory=list)
    _described: dict[int, Column] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.held_at_share, self.passed_over, self.skipped = np.zeros((3, self.firsts.size), bool)
        self.held, self.void, self.in_working_days = np.zeros((3, self.firsts.size), bool)
        self.newness = np.full(self.firsts.size, np.nan)

    @property
    def table(self) -> Table:
        return self.columns.table

    @property
    def options(self) -> Options:
        return self.columns.options

    def no_rows(self) -> Mask:
        return np.zeros(self.table.lines.size, bool)

    def users(self, name: str) -> Iterator[tuple[str, Mask, Domain | None]]:
        """Each model that has rows and takes this parameter, with those rows and its range."""
        for model, kind in self.schema.kinds.items():
            if (HOLDING if name == RATE else name) in kind.domains and self.members[model].any():
                yield model, self.members[model], kind.domains.get(name, NON_NEGATIVE)

    def using(self, name: str) -> Mask:
        return np.asarray(np.any([self.no_rows(), *(rows for _, rows, _ in self.users(name))], 0))

    def lacking(self, name: str) -> Mask:
        """The rows that use the parameter, and have neither it nor anything in its place."""
        rows = self.no_rows()
        for model, members, _ in self.users(name):
            choices = self.schema.kinds[model].one_of
            others = [HOLDING, RATE] if name in (HOLDING, RATE) else [name]
            others = list(choices) if name in choices else others
            rows |= members & ~np.any([self.given[n] for n in others if n in self.given], axis=0)
        if name in self.schema.by_row:
            if name in self.texts:
                return rows
            rows[self.firsts[self.given[name]]] = False
        return np.asarray(rows & (self.firsts == np.arange(rows.size)))

    def report(self, name: str, rows: Mask, reason: Callable[[int], str] | str) -> None:
        self.problems.add((rows & ~self.reported[name]).nonzero()[0], name, reason)
        self.reported[name] |= rows

    def to_check(self, name: str, domain: Domain) -> Floats:
        """The numbers to check. One that was converted, as 10 days to weeks, is rounded later."""
        numbers = self.parameters[name]
        if self.schema.quantities[name].may_be_endless:
            numbers = np.where(numbers == np.inf, domain.highest, numbers)
        rounded = self.converted[name] & domain.whole & self.schema.rounds_times
        return np.where(rounded & (numbers > 0), np.ceil(numbers), numbers)

    def good(self, model: str | None = None) -> Mask:
        """The first rows of the items, of one model or of all, that have shown no fault so far."""
        rows = self.rows(model) & ~self.further()
        rows[self.firsts[self.problems.bad]] = False
        return rows

    def rows(self, model: str | None = None) -> Mask:
        """Every row of the items, good or bad, that are to get a result."""
        return np.array(self.members[model] if model else np.any(list(self.members.values()), 0))

    def further(self) -> Mask:
        """The rows after an item's first."""
        return np.asarray(self.firsts != np.arange(self.firsts.size))

    def of_items(self, rows: Mask) -> Mask:
        """The first rows of the items that have any of these rows."""
        marked = np.zeros_like(rows)
        marked[self.firsts[rows]] = True
        return marked

    def newest_first(self, rows: Mask) -> list[int]:
        """These rows. Those without a date come last, and otherwise keep their order."""
        found = rows.nonzero()[0]
        return list(found[np.argsort(-self.newness[found], kind="stable")].tolist())

    def is_older_batch(self, row: int, newest: int) -> bool:
        """Whether a row that has units or a date gives way to another, by date or as left out."""
        counted = any(self.own[name][row] for name in self.schema.by_row)
        return bool(self.void[row] or (counted and not np.isnan(self.newness[newest])))

    def describing(self, place: int) -> Column:
        """On each item's first row, a column's cell for its newest batch that has one."""
        if place not in self._described:
            # An export that names a product on its first row only does the same with its vendor.
            cells = cells_of(self.columns, "item", place)
            found = [""] * len(cells)
            for row in reversed(self.newest_first(Column.of(cells).filled())):
                found[self.firsts[row]] = cells[row]
            self._described[place] = Column.of(found)
        return self._described[place]

    def note(
        self, text: str, rows: ArrayLike = (), kind: type[Note] = Note, code: Code = ""
    ) -> None:
        self.table.notes.append(kind(text, code=code, rows=np.asarray(rows, np.intp).tolist()))

    def remark(self, rows: ArrayLike, text: str, kind: type[Note] = Note) -> None:
        """A note on these rows, if there are any, which the results also show beside each."""
        if np.size(rows):
            self.remarks.append((np.asarray(rows, np.intp), text))
            self.note(f"{self.table.where(rows)}: {text}", rows, kind)

    def skip(self, marked: Mask, reason: str, kind: type[Note] = Note, advice: str = "") -> None:
        """Give these rows no result, and say why. It is an error if that leaves no row."""
        marked = marked & self.good()
        if not (rows := marked.nonzero()[0]).size:
            return
        for members in self.members.values():
            members &= ~marked[self.firsts]
        self.skipped |= marked[self.firsts]
        self.remarks.append((rows, f"no result: {reason}"))
        text = f"no result for {self.table.where(rows)}, as {reason}"
        self.note(f"{text}; {advice}" if advice else text, rows, kind, "no result")
        if not self.rows().any():
            reasons = "; and ".join(coded(self.table.notes, "no result"))
            raise ValueError(f"no row is left: {reasons}")

    def refuse(self, row: int, error: ValueError) -> None:
        """Report a model's refusal of a row, under the parameter that it names."""
        if isinstance(error, ParameterError) and error.name in self.schema.quantities:
            self.problems.add([row], error.name, error.reason)
        else:
            self.problems.add([row], "demand_rate", str(error))

    def refuse_text(self, row: int, name: str, reason: str) -> None:
        """Report a text that cannot be read. One of the shop file stops the command."""
        text = self.texts[name][row]
        if title := self.from_shop.get((name, text)):
            raise ValueError(f"{title} {reason}; got {quoted(text)}")
        self.problems.add([row], name, f"{reason}; got {quoted(text.strip())}")

    def advise(self, sentence: str) -> None:
        """Add to what an error about bad rows ends with."""
        self.problems.advice = ". ".join(filter(None, [sentence, self.problems.advice]))

    def grouped(self, rows: Mapping[str, Mask], preposition: str) -> str:
        """Such as "price and dispersion for lines 2, 3; elasticity for line 3"."""
        groups: dict[bytes, list[str]] = {}
        for name, marked in rows.items():
            if marked.any():
                groups.setdefault(marked.tobytes(), []).append(name)
        return "; ".join(
            f"{' and '.join(filter(None, [', '.join(names[:-1]), names[-1]]))} {preposition} "
            + self.table.where(rows[names[0]].nonzero()[0])
            for names in groups.values()
        )

    def shown(self, name: str, row: int) -> str:
        """A parameter as it is used, for a message."""
        return f"{self.parameters[name][row]:.12g}"

    def refuse_bad_rows(self) -> None:
        """Raise if any row is bad, unless the user asked to keep going."""
        if self.problems and not self.options.keep_going:
            if self.problems.bad.sum() > MANY and self.good().any():
                self.advise(
                    f"{spelt.option('keep_going')} writes the results of the other "
                    f"{self.good().sum():,}"
                )
            raise BadRowsError(self.name, self.problems)


def yes_or_no(flags: Floats) -> list[str]:
    """NaN stays blank."""
    return [{0: "no", 1: "yes"}.get(flag, "") for flag in flags.tolist()]


def results_for(items: Items, columns: Mapping[str, Floats | Sequence[str]]) -> Results:
    """`columns` have a value for every row, and a blank for a bad one. Notes follow if needed."""
    table, schema = items.table, items.schema
    rows = items.rows() | items.problems.bad | items.skipped
    said = [(row, text) for marked, text in items.remarks for row in marked.tolist()]
    # A frame keeps every row, so that the result lines up with it.
    if table.frame is not None:
        rows = np.ones_like(rows)
        said += [(row, f"left out: {kind}") for kind, some in items.asides.items() for row in some]
    faults = ((row, f"not planned: {fault}") for row, fault in items.problems.by_row())
    if said or items.options.keep_going:
        notes = [""] * rows.size
        for row, text in chain(faults, said):
            notes[row] = f"{notes[row]} | {text}" if notes[row] else text
        columns = {**columns, schema.note_column: notes}
    return Results(
        table, columns, rows, schema.command, items.typed, schema.results, schema.later_columns
    )
