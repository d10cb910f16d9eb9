"""`shopworn fit`, and `shopworn.fit` and `shopworn.sales.read` in Python."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import date
from numbers import Integral
from os import PathLike
from typing import Any

import numpy as np

from .._messages import Alert, spelt, warn_of
from .._shop import Shop, read_shop
from .._shop.special_days import factors
from .._tables import Results, Source, Table, like_source
from .._tables.source import called_from_python
from .demand import Demand, days_in, outlook_behind
from .estimates.estimate import estimate
from .estimates.remarks import silence_notes
from .forecast import Forecast, coming_edges
from .log import Log
from .reading.read_log import read_log


def fitted(
    source: Source, per: str | None, ahead: int | None, shop: Shop, **flags: Any
) -> tuple[Results, list[str]]:
    """The figures as a table to be written, and the notes. `flags` are for `read_log`."""
    per = shop.option("per", per) or "week"
    days_in(per)
    whole = isinstance(ahead, Integral) and not isinstance(ahead, bool)
    if ahead is not None and not (whole and ahead >= 1):
        raise ValueError(f"ahead must be a whole number of periods, at least 1; got {ahead!r}")
    log, table = _read_log(source, shop, flags)
    demand = estimate(log, per)
    notes = demand.notes + silence_notes(demand)
    if ahead is None:
        if shop.days:
            notes.append(f"the shop file's [[days]] count only with {spelt.option('ahead')}")
        return Results(table, demand.columns(), title="demand"), notes
    forecast = _on_special_days(demand, demand.ahead(int(ahead)), shop)
    return Results(table, forecast.columns(), title="demand"), notes + forecast.notes


def _read_log(source: Source, shop: Shop, flags: Mapping[str, Any]) -> tuple[Log, Table]:
    if source is None and not (source := shop.files("sales")):
        raise ValueError(
            f'{shop.place.name} names no log; add a line such as sales = ["sales.csv"]'
            if shop.place.name
            else f"give a sales log, or a shop file with {spelt.option('shop')}"
        )
    return read_log(source, **shop.log_reading(flags))


def _on_special_days(demand: Demand, forecast: Forecast, shop: Shop) -> Forecast:
    """The forecast times the [[days]] that are for every item. A log has no list's headings."""
    blocks, notes = [block for block in shop.days if not block.where], list(forecast.notes)
    for block in (block for block in shop.days if block.where):
        notes.append(Alert(f"did not apply {block.place.of('where')}, as fit reads no list"))
    if not blocks:
        return replace(forecast, notes=notes)
    outlook = outlook_behind(demand)
    dates = coming_edges(outlook.start, demand.per, forecast.date.size, len(demand.item))
    edges = (dates - dates[0]).astype(float)
    usual = outlook.exposure(np.arange(edges[-1] + 1))
    times = factors(blocks, np.ones((len(blocks), len(usual)), bool), outlook.start, edges, usual)
    figures = {n: getattr(forecast, n) * times for n in ("demand", "demand_low", "demand_high")}
    return replace(forecast, **figures, notes=[*notes, "applied the shop file's [[days]]"])


def fit(
    table: Source = None,
    *,
    per: str | None = None,
    until: date | str | None = None,
    ahead: int | None = None,
    columns: Mapping[str, str] | None = None,
    only: Mapping[str, object] | None = None,
    skip: Mapping[str, object] | None = None,
    dates: str = "",
    sheet: str = "",
    encoding: str = "",
    decimal: str = "",
    shop: str | PathLike[str] | None = None,
) -> Any:
    """Estimate each item's demand from a sales log, as ``shopworn fit`` does.

    Returns a table of the same kind with a row for each item; for a path, a dict of columns.
    Whatever was guessed, converted or left out is reported as a :class:`NoteWarning`, or as a
    :class:`DecisionWarning` if it may change the result.

    :param table: a path, a dict of columns, or a pandas or polars frame; or a list of them, which
        are read as one log.
    :param per: ``"day"``, ``"week"``, ``"month"`` or ``"year"``: the unit of time. The default
        is a week.
    :param until: use the log as it stood at the end of this day.
    :param ahead: give a row for each item and each of so many coming periods instead.
    :param columns: by name, the heading that holds it, or ``""`` if no column does.
    :param only: by heading, the value or list of values that a line must have.
    :param skip: by heading, the value or list of values whose lines are left out.
    :param dates: ``"dmy"``, ``"mdy"`` or ``"ymd"``, if text such as 01/02/2024 leaves it in doubt.
    :param sheet: the sheet of a workbook, if several could be meant.
    :param encoding: of a text file, if the guess is wrong.
    :param decimal: ``"point"`` or ``"comma"``, if text such as 1,234 leaves the mark in doubt.
    :param shop: the path of a shop file, which may name the log. The other arguments win over it.
    """
    reading = _options(columns, dates=dates, sheet=sheet, encoding=encoding, decimal=decimal)
    with called_from_python():
        results, notes = fitted(
            table, per, ahead, read_shop(shop), until=until, only=only, skip=skip, **reading
        )
    warn_of(notes, stacklevel=2)
    return like_source(results)[0]


def read(
    table: Source = None,
    *,
    columns: Mapping[str, str] | None = None,
    only: Mapping[str, object] | None = None,
    skip: Mapping[str, object] | None = None,
    dates: str = "",
    sheet: str = "",
    encoding: str = "",
    decimal: str = "",
    shop: str | PathLike[str] | None = None,
) -> Log:
    """Read a sales log. The arguments are those of :func:`shopworn.fit`."""
    reading = _options(columns, dates=dates, sheet=sheet, encoding=encoding, decimal=decimal)
    with called_from_python():
        return _read_log(table, read_shop(shop), {"only": only, "skip": skip, **reading})[0]


def _options(columns: Mapping[str, object] | None, **others: str) -> dict[str, Any]:
    return {"columns": {name: str(heading) for name, heading in (columns or {}).items()}, **others}
