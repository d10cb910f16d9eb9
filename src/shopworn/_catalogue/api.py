"""`shopworn.plan`."""

import re
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from itertools import islice
from typing import Any

from .._disk.shipped import example_catalogue
from .._tables import Source, like_source
from .planning import Plan, plan_table
from .schema import Options

_LISTED_FAULTS = 10
# Quoted text is the user's own, and stays as it is.
_OPTION = re.compile(
    r"""(?<!\w)'[^']*'|"[^"]*"|(?<![\w-])(?:-p (?P<name>[a-z_]+)\b"""
    r"|(?P<short>-[cp])\b|--(?P<long>per|sheet|encoding|decimal|keep-going)\b"
    r"(?: (?P<mark>point|comma))?)"
)


class PlanColumns(dict[str, Any]):
    """A file's plan, by column. The catalogue report needs the items behind it as well."""

    _plan: Plan

    def __reduce__(self) -> tuple[Any, ...]:
        return dict, (dict(self),)


def plan(
    table: Source = None,
    *,
    columns: Mapping[str, str] | str | None = None,
    parameters: Mapping[str, object] | str | None = None,
    per: str | None = None,
    objective: str = "long_run",
    keep_going: bool = False,
    sheet: str = "",
    encoding: str = "",
    decimal: str = "",
) -> Any:
    """Size every item of a table, as ``shopworn plan`` does.

    Returns a new table of the same kind, with the results added; for a path, a dict of columns.
    Whatever was guessed, converted or left out is reported as a warning. Bad rows raise a
    ``ValueError`` that names them; the rows of a dict or frame count from 0.

    :param table: a path, a dict of columns, or a pandas or polars frame. Without one,
        the made-up example is planned.
    :param columns: by name, the heading that holds it, as ``-c`` gives it.
    :param parameters: by name, a value for every row that lacks one, as ``-p`` gives it.
        This and ``columns`` may be text, such as ``"model=eoq; order_cost=80"``.
    :param per: ``"day"``, ``"week"``, ``"month"`` or ``"year"``: the unit of time to convert to.
    :param objective: the cost that the markdown models minimise.
    :param keep_going: plan the good rows, and mark the bad ones in a column ``plan_note``.
    :param sheet: the sheet of a workbook, if several could be meant.
    :param encoding: of a text file, if the guess is wrong.
    :param decimal: ``"point"`` or ``"comma"``, if text such as 1,234 leaves the mark in doubt.

    >>> items = {"item": ["Scarf", "Hat"], "unit_cost": [12, 15], "demand_rate": [2080, 520]}
    >>> terms = {"model": "eoq", "order_cost": 80, "holding_rate": "25%"}
    >>> plan(items, parameters=terms)["lot_size"].round()
    array([333., 149.])
    """
    chosen = {name: str(heading) for name, heading in _pairs("columns", columns).items()}
    given, as_text = _pairs("parameters", parameters), isinstance(columns, str)
    options = Options(chosen, given, per, keep_going, sheet, encoding, decimal, as_text=as_text)
    with in_python_terms():
        planned = plan_table(example_catalogue() if table is None else table, options, objective)
    result, notes = like_source(planned.output)
    if planned.items.table.frame is None:
        result = PlanColumns(result)
        result._plan = planned
    problems = planned.items.problems
    if problems:
        faults = " | ".join(islice(problems, _LISTED_FAULTS))
        notes.append(f"{int(problems.bad.sum()):,} of the rows could not be planned: {faults}")
    for note in planned.items.table.notes + notes:
        warnings.warn(python_terms(note), stacklevel=2)
    return result


def _pairs(argument: str, given: Mapping[str, object] | str | None) -> dict[str, object]:
    if not isinstance(given, str):
        return dict(given or {})
    entries = re.split(r"[;,\n]\s*(?=\w+\s*=)", given.strip("; \n"))
    pairs = [entry.partition("=") for entry in entries if entry]
    found: dict[str, object] = {name.strip(): value.strip() for name, _, value in pairs}
    if len(found) < len(pairs) or not all(found.values()):
        raise ValueError(
            f"{argument} must read name=value; name=value, each name once; got {given!r}"
        )
    return found


def python_terms(message: str) -> str:
    """The message, with arguments in place of the command's options."""

    def argument(found: re.Match[str]) -> str:
        if found["name"] and found["name"] not in ("takes", "gives"):
            return f"parameters[{found['name']!r}]"
        if found["name"] or found["short"]:
            return {"-c": "columns=", "-p": "parameters="}[found[0][:2]] + found[0][2:]
        if found["long"]:
            return f"{found['long'].replace('-', '_')}=" + (
                repr(found["mark"]) if found["mark"] else ""
            )
        return found[0]

    return _OPTION.sub(argument, message)


@contextmanager
def in_python_terms() -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        raise ValueError(python_terms(str(error))) from None
