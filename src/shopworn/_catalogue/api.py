"""`shopworn.plan`, `shopworn.season` and `shopworn.order`."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date
from itertools import islice
from os import PathLike
from typing import Any

from .._disk.shipped import example_catalogue
from .._messages import Alert, warn_of
from .._shop import read_shop
from .._tables import Results, Source, like_source
from .._tables.source import called_from_python
from .items import Items
from .order.columns import ORDERS
from .order.steps import order_table
from .plan import CATALOGUE, Plan, plan_table
from .request import requested
from .schema import Options
from .season import SEASONS, season_table

_LISTED_FAULTS = 10


class PlanColumns(dict[str, Any]):
    """A file's plan, by column. The catalogue report needs the items behind it as well."""

    _plan: Plan

    def __reduce__(self) -> tuple[Any, ...]:
        return dict, (dict(self),)


def plan(
    table: Source = None,
    *,
    columns: Mapping[str, str | Sequence[str]] | str | None = None,
    parameters: Mapping[str, object] | str | None = None,
    per: str | None = None,
    objective: str = "long_run",
    keep_going: bool = False,
    sales: Source = None,
    sheet: str = "",
    encoding: str = "",
    decimal: str = "",
    only: Mapping[str, object] | None = None,
    skip: Mapping[str, object] | None = None,
    shop: str | PathLike[str] | None = None,
) -> Any:
    """Size every item of a table, as ``shopworn plan`` does.

    Returns a new table of the same kind, with the results added; for a path, a dict of columns.
    Whatever was guessed, converted or left out is reported as a :class:`NoteWarning`, or as a
    :class:`DecisionWarning` if it may change the result. Bad rows raise a ``ValueError``
    that names them; the rows of a dict or frame count from 0.

    :param table: a path, a dict of columns, or a pandas or polars frame; or a list of them, which
        are joined by item and give a dict. Without one, the shop file's lists are planned, or
        else the made-up example.
    :param columns: by name, the heading that holds it, as ``-c`` gives it. Under ``"ignore"``, a
        list of the headings that are of no concern.
    :param parameters: by name, a value for every row that lacks one, as ``-p`` gives it.
        This and ``columns`` may be text, such as ``"model=eoq; order_cost=80"``.
    :param per: ``"day"``, ``"week"``, ``"month"`` or ``"year"``: the unit of time to convert to.
    :param objective: the cost that the markdown models minimise.
    :param keep_going: plan the good rows, and mark the bad ones in a column ``plan_note``.
    :param sales: a sales log to fill blank demand rates from: any kind of table, a list of
        them, or what :func:`shopworn.sales.read` gave, if the log needs options of its own.
    :param sheet: the sheet of a workbook, if several could be meant.
    :param encoding: of a text file, if the guess is wrong.
    :param decimal: ``"point"`` or ``"comma"``, if text such as 1,234 leaves the mark in doubt.
    :param only: by heading, the value or list of values that a row must have.
    :param skip: by heading, the value or list of values whose rows are left out.
    :param shop: the path of a shop file. The other arguments win over it.

    >>> items = {"item": ["Scarf", "Hat"], "unit_cost": [12, 15], "demand_rate": [2080, 520]}
    >>> terms = {"model": "eoq", "order_cost": 80, "holding_rate": "25%"}
    >>> plan(items, parameters=terms)["lot_size"].round()
    array([333., 149.])
    """
    options = _options(columns, parameters, per, keep_going, sheet, encoding, decimal, only, skip)
    with called_from_python():
        source = example_catalogue() if table is None and not shop else table
        source, options, log = requested(CATALOGUE, read_shop(shop), source, options, sales, {})
        planned = plan_table(source, options, objective, log)
    result = _delivered(planned.output, planned.items)
    if planned.items.table.frame is None:
        result = PlanColumns(result)
        result._plan = planned
    return result


def season(
    table: Source = None,
    *,
    columns: Mapping[str, str | Sequence[str]] | str | None = None,
    parameters: Mapping[str, object] | str | None = None,
    per: str | None = None,
    keep_going: bool = False,
    sales: Source = None,
    sheet: str = "",
    encoding: str = "",
    decimal: str = "",
    only: Mapping[str, object] | None = None,
    skip: Mapping[str, object] | None = None,
    shop: str | PathLike[str] | None = None,
) -> Any:
    """Say what to charge now, or how many to buy, for each item, as ``shopworn season`` does.

    The arguments, the kind of result, the warnings and the errors are those of :func:`plan`. Bad
    rows are marked in ``season_note``, and a sales log also gives the dispersion, the elasticity
    and the usual price.

    >>> stock = {"item": ["Coat", "Hat"], "price": [100, 20], "on_hand": [150, 30]}
    >>> terms = {"markdowns": [0.2, 0.5], "demand_rate": 10, "elasticity": 2, "periods": 8}
    >>> costs = {"fade": 0, "holding_cost": 0, "salvage_value": 0, "dispersion": 1}
    >>> season(stock, parameters=terms | costs)["price_now"]
    array([80., 20.])
    """
    options = _options(columns, parameters, per, keep_going, sheet, encoding, decimal, only, skip)
    with called_from_python():
        results, items = season_table(
            *requested(SEASONS, read_shop(shop), table, options, sales, {})
        )
    return _delivered(results, items)


def order(
    table: Source = None,
    *,
    sales: Source = None,
    today: date | str | None = None,
    dates: str = "",
    use_by_month: bool | None = None,
    columns: Mapping[str, str | Sequence[str]] | str | None = None,
    parameters: Mapping[str, object] | str | None = None,
    per: str | None = None,
    keep_going: bool = False,
    sheet: str = "",
    encoding: str = "",
    decimal: str = "",
    only: Mapping[str, object] | None = None,
    skip: Mapping[str, object] | None = None,
    shop: str | PathLike[str] | None = None,
) -> Any:
    """Say how many of each item to order today, as ``shopworn order`` does.

    An item may have a row for each batch in stock and each open order. Its results stand on its
    first row. Times are in days, unless ``per`` says otherwise or the log has weekly totals. The
    other arguments, the kind of result, the warnings and the errors are those of :func:`plan`.

    :param today: the day of the order. By default it is the day after the log ends.
    :param dates: ``"dmy"``, ``"mdy"`` or ``"ymd"``, if dates such as 01/02/2025 leave it in doubt.
    :param use_by_month: whether a use-by date stands for its whole month.

    >>> stock = {"item": ["Yoghurt"] * 2, "on_hand": [1, 3], "use_by": ["2025-03-03", "2025-03-05"]}
    >>> terms = {"price": 4, "unit_cost": 2.4, "demand_rate": 3, "shelf_life": 3, "lead_time": 1}
    >>> import warnings
    >>> with warnings.catch_warnings(action="ignore"):  # the notes on what was assumed
    ...     order(stock, parameters=terms, today="2025-03-03")["order_now"]
    array([ 4., nan])
    """
    options = _options(columns, parameters, per, keep_going, sheet, encoding, decimal, only, skip)
    with called_from_python():
        options = replace(options, use_by_month=use_by_month)
        request = requested(ORDERS, read_shop(shop), table, options, sales, {"dates": dates})
        orders = order_table(*request, today)
    return _delivered(orders.results, orders.items)


def _options(
    columns: Mapping[str, str | Sequence[str]] | str | None,
    parameters: Mapping[str, object] | str | None,
    *rest: Any,
) -> Options:
    chosen = {
        name: list(map(str, heading)) if isinstance(heading, list | tuple) else str(heading)
        for name, heading in _pairs("columns", columns).items()
    }
    given = {name: _as_text(value) for name, value in _pairs("parameters", parameters).items()}
    return Options(chosen, given, *rest)


def _as_text(value: object) -> object:
    """A list, as of markdowns, is spelt as it would be in a cell."""
    listlike = isinstance(value, list | tuple) or getattr(value, "ndim", 0) == 1
    return ("; ".join(map(str, value)) or "none") if listlike else value  # type: ignore[call-overload]


def _delivered(results: Results, items: Items) -> Any:
    """The table for the caller, whose notes are raised as warnings."""
    result, notes = like_source(results)
    if problems := items.problems:
        faults = " | ".join(islice(problems, _LISTED_FAULTS))
        notes.append(
            Alert(f"{int(problems.bad.sum()):,} of the rows could not be planned: {faults}")
        )
    warn_of(items.table.notes + notes, stacklevel=3)
    return result


def _pairs(argument: str, given: Mapping[str, object] | str | None) -> dict[str, object]:
    if not isinstance(given, str):
        return dict(given or {})
    entries = re.split(r"[;,\n]\s*(?=\w+\s*=)", given.strip("; \n"))
    pairs = [entry.partition("=") for entry in entries if entry]
    found: dict[str, object] = {name.strip(): value.strip() for name, _, value in pairs}
    # A blank heading says that no column holds the name.
    whole = all(sign and (value.strip() or argument == "columns") for _, sign, value in pairs)
    if len(found) < len(pairs) or not whole:
        raise ValueError(
            f"{argument} must read name=value; name=value, each name once; got {given!r}"
        )
    return found
