"""Filling a list's blank figures from a sales log, at the list's own prices."""

import math
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np

from .._messages import Note, as_note, spelt
from .._numerics.arrays import Floats, Mask
from .._sales.demand import Demand
from .._sales.estimates.estimate import estimate
from .._sales.log import Log
from .._tables import DAYS, PERIODS, Alert, Rows, Source, key, listed, quoted
from .columns import ListColumns
from .items import MANY, Items
from .matching import Names, agree_on_stores, names_of, places_in, with_whole_styles
from .schema import FITTED, Options

#: Each parameter that a log may give, and the figure of `Demand` that gives it
Figures: TypeAlias = Mapping[str, Callable[[Demand], Floats]]

FROM_LOG = ("demand_rate", "dispersion", "elasticity", "price")
_RATE = "demand_rate"


@dataclass(frozen=True)
class Sales:
    """The log of a list, and the options for reading it."""

    #: Or a `Log` that has been read already
    source: Source
    reading: Mapping[str, Any] = field(default_factory=dict)

    def read(self, columns: ListColumns) -> Log:
        """Its stores are kept apart if the list has stores."""
        from .._sales.reading.read_log import read_log  # a list without a log is spared this

        if isinstance(self.source, Log):
            return self.source
        by_store = bool(columns.roles.get("store"))
        if not spelt.in_python():
            with spelt.for_caller("command's log"):
                return read_log(self.source, by_store=by_store, **self.reading)[0]
        try:
            return read_log(self.source, by_store=by_store, **self.reading)[0]
        except ValueError as error:
            advice = "to give the log options of its own, pass shopworn.sales.read(log, ...)"
            raise ValueError(f"{error} ({advice})") from None


def priced_figures(options: Options) -> dict[str, Callable[[Demand], Floats]]:
    """Those of FROM_LOG, for the commands that know prices."""

    def elasticity(found: Demand) -> Floats:
        # -p elasticity overrules an estimate borrowed from other items, but not an item's own.
        overruled = borrowed_elasticities(found) & ("elasticity" in options.given)
        return np.where(overruled, np.nan, found.usable_elasticity)

    return {
        "demand_rate": lambda found: found.rate_at_price,
        "dispersion": lambda found: found.dispersion,
        "elasticity": elasticity,
        "price": lambda found: found.price,
    }


def borrowed_elasticities(found: Demand) -> Mask:
    return np.zeros(len(found.item), bool) if found.borrowed is None else found.borrowed


def unit_of(log: Log | None) -> str | None:
    """The period of a log of totals, such as a week."""
    if log is None or log._edges is None:
        return None
    return _nearest_unit(float(np.median(np.diff(log._edges))))


def join_log(items: Items, log: Log, figures: Figures) -> "Join":
    """Find each row in the log, forecast its demand, and fill the blanks that the log can."""
    table, days = items.table, items.days
    if "item" not in table.places:
        raise ValueError(
            f"{spelt.option('sales')} joins by item, but none of {listed(table.header)} is known "
            f"to hold it; name that column with {spelt.column('item')}"
        )
    if days is None:
        days = DAYS["week"]
        items.note(
            "no unit of time is named, so demand from the log is per week, and your other rates "
            f"and times must be in weeks too; choose another unit with {spelt.option('per')}"
        )
    names, per = names_of(items.columns), _nearest_unit(days)
    needed = _RATE not in table.places or not table.column(_RATE).filled().all()
    log = with_whole_styles(agree_on_stores(log, names, items.columns, needed), names, table)
    demand = estimate(log, per)
    table.notes += _of_the_log(demand.notes)
    if days != DAYS[per]:
        items.note(f"converted the log's rates to the table's unit of {days:.4g} days")
    join = Join(figures, log, demand, days, names, places_in(log, names, table))
    for name, figure in figures.items():
        if name in items.parameters:
            found = join.by_row(figure(demand)) * (days / DAYS[per] if name == _RATE else 1)
            rows = items.lacking(name) & ~np.isnan(found)
            items.parameters[name][rows] = found[rows]
            items.given[name] |= rows
            items.found[name] = rows
    return join


@dataclass
class Join:
    """A list's rows beside a log's items."""

    figures: Figures
    log: Log
    demand: Demand
    #: The days in the list's unit of time
    days: float
    names: Names
    #: Each row's place among the log's items, or -1
    places: Rows

    def by_row(self, values: Floats) -> Floats:
        return np.append(values, np.nan)[self.places]

    def why_not(self, name: str, row: int) -> str:
        """Why the log has no such parameter for a row."""
        place = self.places[row]
        if place < 0:
            item, stores = self.names.shown[row], self.names.stores
            twin = self._twin(row)
            hint = f" (is {quoted(twin)} meant?)" if twin else ""
            where = f" in the store {quoted(stores[row])}" if stores else ""
            return f"the log has no item {quoted(item)}{where}{hint}"
        if name == "elasticity":
            reason = self.demand.no_elasticity[place] or "its estimate is not clearly above 0"
            return f"the log gives none ({reason})"
        return "the log gives none"

    def _twin(self, row: int) -> str:
        item = self.names.shown[row]
        twin = self._alike.get(_loosely(item), "")
        return twin if twin != item else ""

    @cached_property
    def _alike(self) -> dict[str, str]:
        return {_loosely(name): name for name in self.demand.item}

    def settle_absent(self, items: Items) -> None:
        """Deal with the rows that have no rate, because the log lacks their items.

        A product export lists everything that the shop stocks, so some items will not have sold.
        Those are skipped, as they are under a shop file, whose morning a new item must not stop. In
        any other list the user expects an answer, so the row is an error.
        """
        if _RATE not in items.given:
            return
        unsold, matched = ~items.given[_RATE] & (self.places < 0), bool((self.places >= 0).any())
        may_lack = matched and bool(items.columns.export or items.options.shop.place.name)
        if may_lack:
            # Their figures are not needed, so a fault in them must not stop the run.
            items.problems.withdraw(unsold[items.firsts], items.schema.quantities)
        absent = items.good() & unsold
        rows = absent.nonzero()[0]
        if not rows.size:
            return
        advice = (
            "if they did not sell, give them a low rate with "
            f"{spelt.parameter('demand_rate', 'VALUE')}"
            if matched
            else f"no row matches the log, whose items are {listed(self.demand.item, 4)}; "
            f"{spelt.column('item')} and {spelt.log_column('item')} choose the columns to join"
        )
        if twin := next(filter(self._twin, rows.tolist()), None) if matched else None:
            advice += f"; but {self.why_not(_RATE, twin)}"
        if may_lack:
            names = listed((self.names.shown[row] for row in rows.tolist()), 4)
            items.skip(absent, "the log has no such item", Alert, f"it lacks {names}; {advice}")
        elif rows.size > MANY:
            reason = "is not given, and the log has no such item"
            items.problems.add_missing_column(rows, _RATE, reason)
            items.passed_over |= absent
            names = listed((self.names.shown[row] for row in rows.tolist()), 4)
            items.advise(f"The log lacks the items of {rows.size:,} rows ({names}); {advice}")
        else:
            items.advise(f"The log lacks some items; {advice}")

    def report(self, items: Items) -> None:
        """Note the items of only one file, and mark the rows whose figures need care."""
        table, rows, shown = items.table, items.good() | items.problems.bad, self.names.shown
        absent = (rows & (self.places < 0)).nonzero()[0]
        if absent.size:
            names = listed((shown[row] for row in absent.tolist()), 8)
            table.notes.append(f"not in the log: {names}, on {table.where(absent)}")
        listed_items = {self.demand.item[place] for place in self.places[self.places >= 0].tolist()}
        if spare := [name for name in dict.fromkeys(self.demand.item) if name not in listed_items]:
            table.notes.append(f"in the log, but not in {items.name}: {listed(spare, 8)}")
        self._warn_of_renamed(items, absent, spare)
        if gave := items.grouped(
            {name: filled & rows for name, filled in items.found.items()}, "for"
        ):
            table.notes.append(f"the log gave {gave}; the {FITTED} columns show them")
        rated = rows & items.found.get(_RATE, False)
        if not rated.any():
            table.notes.append("the log gave no demand_rate, as it fills only blank cells")
        self._warn(items, rated)
        used, times = np.unique(self.places[rated], return_counts=True)
        shared = (rated & np.isin(self.places, used[times > 1])).nonzero()[0]
        items.remark(shared, "this item has several rows, and each got all its demand", Alert)

    def _warn_of_renamed(self, items: Items, absent: Rows, spare: list[str]) -> None:
        """A rate for all the items that never sold would hide one that the log spells otherwise."""
        if _RATE not in items.options.given:
            return
        known = {_loosely(name): name for name in spare}
        for row in absent[~items.own[_RATE][absent]].tolist():
            if twin := known.get(_loosely(self.names.shown[row])):
                items.remark([row], f"the log has no such item, but it has {quoted(twin)}", Alert)

    def silent_rows(self, items: Items) -> list[int]:
        """The rows whose rate is the log's, though their items have stopped selling there."""
        if self.demand._silence is None:
            return []
        silent = self.by_row(self.demand._silence.astype(float)) > 0
        return np.flatnonzero(silent & items.good() & items.found.get(_RATE, False)).tolist()

    def warn_of_silences(self, items: Items) -> None:
        if silent := self.silent_rows(items):
            items.table.notes.append(
                Alert(
                    f"{items.table.where(silent)}: the item has stopped selling: sold out, or "
                    "finished? The log cannot tell, so fill in its demand_rate if you know"
                )
            )

    def _warn(self, items: Items, rows: Mask) -> None:
        """Set each item's caution beside its row, with one note for them all."""
        texts = self.demand.caution
        marked = [row for row in rows.nonzero()[0].tolist() if texts[self.places[row]]]
        items.remarks += [(np.array([row]), texts[self.places[row]]) for row in marked]
        if marked:
            where, column = items.table.where(marked), items.schema.note_column
            items.table.notes.append(f"the log's figures for {where} need care; {column} says why")


def _nearest_unit(days: float) -> str:
    return min(PERIODS, key=lambda unit: abs(math.log(DAYS[unit] / days)))


def _of_the_log(notes: list[str]) -> list[str]:
    """The log's notes, marked as such. Warnings stay apart, and routine notes are joined."""
    marked = list(map(as_note, notes))
    kept = [note for note in marked if note.level != "note"]
    if routine := "; ".join(note for note in marked if note.level == "note"):
        kept.append(Note(routine))
    return [note.after("in the log: ") for note in kept]


def fitted_columns(items: Items, names: Collection[str]) -> dict[str, Floats]:
    """Columns for what the log gave. The user's cells stay blank, for the next log to fill."""
    return {
        FITTED + name: np.where(items.found[name], items.parameters[name], np.nan)
        for name in names
        if name in items.found and items.found[name].any()
    }


def _loosely(name: str) -> str:
    """A name without case, punctuation or leading zeros, which spreadsheets drop from codes."""
    return key(name).lstrip("0")


def match_tax(items: Items, join: Join) -> None:
    """Where the log gives tax beside its prices, add it if the list's prices include it."""
    demand, given = join.demand, items.parameters
    factors = 1 + np.array([join.log._tax_rates.get(name, 0.0) for name in demand.item])
    factor, logged = join.by_row(factors), items.found["price"]
    taxed = items.good() & (factor > 1.005)
    if not taxed.any():
        return
    listed = np.array(
        [np.where(logged | (given["price"] == 0), np.nan, given["price"]), _current_prices(items)]
    )
    with np.errstate(all="ignore"):
        gaps = np.log(listed / join.by_row(demand.price))[:, taxed]
    # Each row votes for whichever of the log's prices, with tax or without, is nearer its own.
    # A row that matches one of them almost exactly gets a hundred votes.
    without, added = (np.fmin(*np.abs(gaps - tax)) for tax in (0, np.log(factor[taxed])))
    votes = np.sign(without - added) * np.where(np.minimum(without, added) < 0.01, 100, 1)
    if np.nansum(votes) > 0:
        join.demand = replace(
            demand, price=demand.price * factors, latest_price=demand.latest_price * factors
        )
        given["price"][logged] *= factor[logged]
        items.table.notes.append(
            "the list's prices seem to include tax, so it was added to the log's; any profit "
            "then includes it too"
        )
    elif (logged & taxed).any():
        items.table.notes.append("the prices from the log are before tax")


def move_to_price(items: Items, join: Join) -> None:
    """Adjust the log's demand from the log's usual price to the row's, by the elasticity."""
    given, usual = items.parameters, join.by_row(join.demand.price)
    rated = items.found["demand_rate"] & items.good()
    moved = rated & (np.abs(given["price"] / usual - 1) > 1e-3) & (given["elasticity"] > 0)
    moved &= given["price"] > 0
    with np.errstate(all="ignore"):
        given["demand_rate"][moved] *= (usual / given["price"])[moved] ** given["elasticity"][moved]
    items.remark(
        moved.nonzero()[0],
        "the log's usual price differs from price, so demand was adjusted by the elasticity",
    )
    on_sale = np.abs(_current_prices(items) / usual - 1) < 0.01
    _doubt_basis(items, given["price"] / usual, moved & ~on_sale, rated)


def _doubt_basis(items: Items, ratios: Floats, moved: Mask, rated: Mask) -> None:
    """Warn if most prices differ by one ratio, or any by far, as with tax or other units."""
    if not moved.any():
        return
    common = moved & (np.abs(ratios / np.sort(ratios[moved])[moved.sum() // 2] - 1) < 0.005)
    odd = moved & ((ratios > 3) | (ratios < 1 / 3))
    if 2 * common.sum() > rated.sum():
        odd = common & (np.abs(ratios - 1) > 0.025) | odd
    if odd.any():
        items.table.notes.append(
            Alert(
                f"on {items.table.where(odd.nonzero()[0])}, price is {np.median(ratios[odd]):.3g} "
                "times the log's usual price, and demand was adjusted as for a real change of "
                "price; if tax, currency or pack size makes the difference, give both prices on "
                "one basis"
            )
        )


def _current_prices(items: Items) -> Floats:
    return items.parameters.get("current_price", np.full(items.firsts.size, np.nan))
