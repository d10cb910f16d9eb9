"""`shopworn.fit` and `shopworn.sales.read`."""

import re
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from datetime import date
from typing import Any

from .._catalogue.api import python_terms
from .._tables import Source, like_source
from .fitting import fitted
from .log import Log
from .reading import read_log

_TERMS = {
    r"-c date HEADING -c item HEADING": "columns={'date': HEADING, 'item': HEADING}",
    r"-c NAME HEADING": "columns={NAME: HEADING}",
    r"-c (\w+) (HEADING|'')": r"columns={'\1': \2}",
    r"--dates (\w+)": r"dates='\1'",
}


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
    """Estimate each item's demand from a sales log, as ``shopworn fit`` does.

    Returns a table of the same kind with a row for each item; for a path, a dict of columns.
    Whatever was guessed, converted or left out is reported as a warning.

    :param table: a path, a dict of columns, or a pandas or polars frame.
    :param per: ``"day"``, ``"week"``, ``"month"`` or ``"year"``: the unit of time.
    :param until: use the log as it stood at the end of this day.
    :param columns: by name, the heading that holds it, or ``""`` if no column does.
    :param dates: ``"dmy"``, ``"mdy"`` or ``"ymd"``, if text such as 01/02/2024 leaves it in doubt.
    :param sheet: the sheet of a workbook, if several could be meant.
    :param encoding: of a text file, if the guess is wrong.
    :param decimal: ``"point"`` or ``"comma"``, if text such as 1,234 leaves the mark in doubt.
    """
    reading = _options(columns, dates=dates, sheet=sheet, encoding=encoding, decimal=decimal)
    with _reworded_errors():
        results, notes = fitted(table, per, until=until, **reading)
    for note in notes:
        warnings.warn(_reworded(note), stacklevel=2)
    return like_source(results)[0]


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
    reading = _options(columns, dates=dates, sheet=sheet, encoding=encoding, decimal=decimal)
    with _reworded_errors():
        log, _ = read_log(table, **reading)
    return replace(log, notes=list(map(_reworded, log.notes)))


def _options(columns: Mapping[str, object] | None, **others: str) -> dict[str, Any]:
    return {"columns": {name: str(heading) for name, heading in (columns or {}).items()}, **others}


def _reworded(message: str) -> str:
    """With arguments in place of the command's options."""
    for option, argument in _TERMS.items():
        message = re.sub(f"(?<= ){option}", argument, message)
    return python_terms(message)


@contextmanager
def _reworded_errors() -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        raise ValueError(_reworded(str(error))) from None
