"""From a log, wherever it is kept, to each item's figures."""

import warnings
from collections.abc import Mapping
from datetime import date
from typing import Any

from .._tables import Results, Source, like_source
from .demand import Demand, days_in, estimate
from .log import Log
from .reading import read_log


def read(
    table: Source,
    *,
    columns: Mapping[str, str] | None = None,
    dates: str = "",
    sheet: str = "",
    encoding: str = "",
    decimal: str = "",
) -> Log:
    """Read a sales log. The arguments are those of :func:`shopworn.fit`."""
    return read_log(
        table, columns=columns, dates=dates, sheet=sheet, encoding=encoding, decimal=decimal
    )[0]


def demand_from(source: Source, per: str = "week", **reading: Any) -> Demand:
    """Each item's figures in this unit of time. `reading` is passed to `read_log`."""
    days_in(per)
    return estimate(read_log(source, **reading)[0], per)


def fitted(source: Source, per: str, **reading: Any) -> tuple[Results, list[str]]:
    """The same as a table to be written, and the notes."""
    days_in(per)
    log, table = read_log(source, **reading)
    demand = estimate(log, per)
    return Results(table, demand.columns(), title="demand"), demand.notes


def fit(
    table: Source,
    *,
    per: str = "week",
    until: date | str | None = None,
    columns: Mapping[str, str] | None = None,
    dates: str = "",
    sheet: str = "",
    encoding: str = "",
    decimal: str = "",
) -> Any:
    results, notes = fitted(
        table,
        per,
        until=until,
        columns=columns,
        dates=dates,
        sheet=sheet,
        encoding=encoding,
        decimal=decimal,
    )
    for note in notes:
        warnings.warn(note, stacklevel=2)
    return like_source(results)[0]
