"""What a command needs of each row, and what the user says about the table."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

from .._inputs.checks import Domain
from .._inputs.names import suggestion
from .._messages import spelt
from .._shop import Shop
from .._shop.file import IGNORE, LIST_ROLES
from .._tables import Wanted, key
from .._tables.exports import recognise
from .._tables.vocabulary import (
    look_like_a_list,
    synonyms,
)

#: Where a formula or a file's name is cut, to find the headings in it
_SIGNS = re.compile(r"[-+*/()]|: ")


@dataclass(frozen=True)
class Quantity:
    """What a column measures. Its other headings are in the vocabulary, under [parameters]."""

    #: A "fraction" may be typed as a percentage; so may "holding", as a share of unit_cost.
    measure: Literal["money", "holding", "fraction", "count", "text"]
    #: -1 for an amount per unit of time, 1 for a length of time
    time: Literal[-1, 0, 1] = 0
    #: The words of a heading, beside those of its name, that qualify nothing
    words: str = ""
    #: Whether a cell may list a number for each period of a cycle, such as a week
    may_list: bool = False
    #: Whether a cell may say "none" or "never", which is read as infinity
    may_be_endless: bool = False


@dataclass(frozen=True)
class Kind:
    """The parameters of one model, each with its range; None for text."""

    needs: Mapping[str, Domain | None]
    #: A row gives exactly one of these.
    one_of: Mapping[str, Domain] = field(default_factory=dict)
    #: A row may leave these blank, which gives NaN or "".
    may_have: Mapping[str, Domain | None] = field(default_factory=dict)
    #: Fractions lost in each period, which compound when the period changes
    compounding: Collection[str] = ()

    @property
    def domains(self) -> dict[str, Domain | None]:
        return {**self.needs, **self.one_of, **self.may_have}


@dataclass(frozen=True)
class Options:
    """The user's options for a list, under the names that they have in Python."""

    #: By name, its heading; or one for each list that has it
    columns: Mapping[str, str | Sequence[str]] = field(default_factory=dict)
    parameters: Mapping[str, object] = field(default_factory=dict)
    per: str | None = None
    keep_going: bool = False
    sheet: str = ""
    encoding: str = ""
    decimal: str = ""
    #: By heading, a value or several
    only: Mapping[str, object] = field(default_factory=dict)
    skip: Mapping[str, object] = field(default_factory=dict)
    use_by_month: bool | None = None
    #: The order of day, month and year
    dates: str = ""
    #: Its columns and values lie beneath those above. `request` merges the other options.
    shop: Shop = field(default_factory=Shop)
    #: Whether the lists are others than those that the shop file names
    other_lists: bool = False

    @cached_property
    def headings(self) -> dict[str, list[str]]:
        """By name, the headings that -c or the shop file gives."""
        flags = {n: [h] if isinstance(h, str) else list(h) for n, h in self.columns.items()}
        found = {**self.shop.columns, **flags}
        if IGNORE in flags:
            found[IGNORE] = [*self.shop.columns.get(IGNORE, []), *flags[IGNORE]]
        return found

    @cached_property
    def given(self) -> set[str]:
        """The parameters that -p or the shop file gives, for all rows or for some."""
        return set(self.parameters).union(*(block.parameters for block in self.shop.values))

    def place_in_shop(self, section: str, key: str, heading: str) -> str:
        """Where the shop file names a heading; blank if only a flag does."""
        shop = self.shop
        if section == "where":
            blocks = (block for block in shop.blocks if heading in block.where)
            return next(blocks).place.of("where")
        if section == "columns":
            flagged = key in self.columns and (
                key != IGNORE or heading not in shop.columns.get(key, [])
            )
            return "" if flagged else shop.place.within(section).of(key)
        return shop.place.within(section).of(key) if key in shop.selections.get(section, {}) else ""


@dataclass(frozen=True)
class _WantedList(Wanted):
    #: Whether headings that any list of products may have are enough
    loose: bool = False
    #: The keys of the further headings that the user's options mention
    mentioned: Collection[str] = ()

    def likeness(self, cells: Sequence[str]) -> int:
        """A row may be the header even if none of its headings is ours."""
        known = super().likeness(cells)
        if self.mentioned:
            known += len(
                {key(c) for c in cells if key(c) in self.mentioned and not self.meaning(c)}
            )
        if len(cells) < 2:  # as every row is under a wrong delimiter
            return known
        if export := recognise(cells, "products"):
            return max(known, export.likeness(cells))
        return max(known, self.least) if self.loose and look_like_a_list(cells) else known


@dataclass(frozen=True)
class Schema:
    #: The command's name
    command: str
    quantities: Mapping[str, Quantity]
    #: By model, simplest first. If there are several, a column `model` names each row's.
    kinds: Mapping[str, Kind]
    #: The columns that its results always have, and groups that some have, in this order
    results: Sequence[str]
    occasional: Sequence[Sequence[str]] = ()
    #: If an item may have several rows, the columns in which those rows may differ
    by_row: Collection[str] = ()
    #: The figures in which an item's batches may differ. The newest batch's are used.
    by_batch: Collection[str] = ()
    #: Whether a time that was converted may be rounded to whole periods
    rounds_times: bool = False

    @property
    def note_column(self) -> str:
        return f"{self.command}_note"

    @property
    def later_columns(self) -> list[Sequence[str]]:
        return [*self.occasional, [self.note_column]]

    @property
    def settable(self) -> list[str]:
        """The names that -p takes."""
        return (["model"] if len(self.kinds) > 1 else []) + list(self.quantities)

    def model_called(self, cell: str) -> str | None:
        return next((name for name in self.kinds if key(name) == key(cell)), None)

    def how_to_name(self, name: str) -> str:
        """The remedy for a column that was not found."""
        flag = f"name the column with {spelt.column(name)}"
        if self.by_row:
            return (
                f"Run `shopworn setup` on the list, which asks once what each column is; or {flag}"
            )
        return flag[0].upper() + flag[1:]

    def wanted(
        self, options: Options, chosen: Mapping[str, str] | None = None, loose: bool = False
    ) -> Wanted:
        """Without what is `chosen` in one list, it serves only to find the header."""
        models = set(map(key, self.kinds)) if len(self.kinds) > 1 else set()
        names = {"item": ["sku"]} | {name: synonyms(name, self.command) for name in self.settable}
        names |= {role: [] for role in LIST_ROLES if role in options.headings}
        if unknown := options.headings.keys() - {*names, IGNORE}:
            raise ValueError(
                f"{spelt.option('columns')} takes no column {min(unknown)!r}; "
                f"{suggestion(min(unknown), dict.fromkeys([*names, *LIST_ROLES, IGNORE]))}"
            )
        # A blank heading says that the table has no such column.
        absent = {name for name, heading in (chosen or {}).items() if not heading}
        if chosen is not None:
            absent |= set(LIST_ROLES) - chosen.keys()
        texts = [text for texts in options.headings.values() for text in texts]
        texts += [part for text in texts for part in _SIGNS.split(text)]
        return _WantedList(
            {name: others for name, others in names.items() if name not in absent},
            {name: heading for name, heading in (chosen or {}).items() if heading},
            least=1 if options.given else 2,
            mentioned=set(map(key, [*texts, *options.only, *options.skip])) - {""},
            is_entry=lambda cells: not models.isdisjoint(map(key, cells)),
            unsettled=self.settable,
            loose=loose,
            signature=self.results,
            occasional=self.later_columns,
        )


#: A result column with this prefix shows a figure that came from a sales log.
FITTED = "fitted_"
UNITS = "unit item piece pc each ea"
#: What every shop has. Wherever holding_cost is needed, holding_rate may stand in for it.
SHOP = {
    "unit_cost": Quantity("money", words=f"{UNITS} purchase price buy buying"),
    "holding_cost": Quantity("holding", time=-1, words=f"{UNITS} carrying storage rate"),
    "holding_rate": Quantity("fraction", time=-1, words=f"{UNITS} carrying cost"),
    "demand_rate": Quantity(
        "count",
        time=-1,
        words=f"{UNITS} sale sold usage quantity qty average avg mean forecast customer",
    ),
}
