"""Reporting the figures that are missing, out of range or in mixed currencies."""

import re
from functools import partial
from itertools import combinations

import numpy as np

from .._inputs.checks import LARGEST, Domain
from .._messages import listed, spelt
from .._messages.notes import RECALCULATE
from .._numerics.arrays import Mask
from .._tables import Alert, quoted
from .._tables.currencies import differ
from .._tables.numbers import spelling
from .._tables.table import cell_name
from .columns import is_it_meant
from .formulas import CANNOT
from .items import BASE, HOLDING, RATE, Items
from .join import Join
from .products import warn_of_unapplied


def check(items: Items, join: Join | None) -> None:
    """Report what is missing or out of range, and warn of columns that nothing has applied."""
    missing: dict[str, Mask] = {}
    for name in items.own:
        items.reported[name] |= items.passed_over
        _check(items, name, join, missing)
    _check_choices(items)
    _check_currencies(items)
    _apply_shares(items)
    # Most columns are used as typed, and need not be held twice.
    for name, numbers in items.parameters.items():
        place = items.table.places.get(name, -1)
        if place in items.typed and np.array_equal(items.typed[place], numbers, equal_nan=True):
            items.typed[place] = numbers
    _report_missing(items, missing)
    prices_stock = "on_hand" in items.table.places and not items.schema.by_row
    rows = items.good()[items.firsts]
    if prices_stock:
        rows &= items.parameters.get("on_hand", np.nan) != 0
    warn_of_unapplied(items.columns, rows, prices_stock)


def _check(items: Items, name: str, join: Join | None, missing: dict[str, Mask]) -> None:
    """The rows that need a column which the table lacks are added to `missing`."""
    lacking = items.lacking(name)
    why_not = join.why_not if join and name in join.figures else None

    def blank(model: str, row: int) -> str:
        return f"is blank, but {model} needs it" + (
            f", and {why_not(name, row)}" if why_not else ""
        )

    has_column = name in items.table.places or (name == HOLDING and RATE in items.table.places)
    for model, rows, domain in items.users(name):
        if name in items.schema.kinds[model].needs and (rows & lacking).any():
            if has_column or why_not:
                items.report(name, rows & lacking, partial(blank, model))
            else:
                missing[name] = missing.get(name, items.no_rows()) | (rows & lacking)
        if domain:
            rejected = rows & items.given[name] & domain.rejects(items.to_check(name, domain))
            items.report(name, rejected, partial(_refusal, items, name, domain))
    if name in items.parameters:
        items.parameters[name][items.reported[name]] = np.nan


def _refusal(items: Items, name: str, domain: Domain, row: int) -> str:
    if not items.own[name][row]:
        return f"must be {domain.allowed}, which the figure found for this item is not"
    table, place = items.table, items.table.places[name]
    cell = table.columns[place][row]
    if place in table.made and cell.startswith(CANNOT):
        return cell
    hint = _hint(cell, cell_name(table.lines[row], place), items.schema.quantities[name].time == 1)
    hint = " (the limit is 1e100)" if items.typed[place][row] > LARGEST else hint
    return f"must be {domain.allowed}; got {quoted(cell)}{hint}"


def _check_choices(items: Items) -> None:
    for model, kind in items.schema.kinds.items():
        if kind.one_of and items.members[model].any():
            count = np.sum([items.given[name] for name in kind.one_of], axis=0)
            rows = (items.members[model] & (count != 1)).nonzero()[0]
            reason = f"{model} needs exactly one of {', '.join(kind.one_of)}"
            items.problems.add(rows, "model", reason)
            if len(kind.one_of.keys() & items.options.given) > 1:
                items.table.notes.append(
                    f"{reason}, so it took only the first that {spelt.option('parameters')} gives"
                )


def _report_missing(items: Items, missing: dict[str, Mask]) -> None:
    table, problems = items.table, items.problems
    for name, marked in missing.items():
        rows, close = marked.nonzero()[0], is_it_meant(name, items.columns)
        reason = f"missing from the header{close}, but needed on {table.where(rows)}"
        problems.add_missing_column(rows, name, reason)
    if missing:
        sentences = [problems.advice, f"The headings are {listed(table.header)}"]
        if "demand_rate" in missing:
            sentences.append(f"A sales log ({spelt.option('sales')}) would give demand_rate")
        name = next(iter(missing))
        sentences.append(
            f"{items.schema.how_to_name(name)}, or give all rows one value with "
            f"{spelt.parameter(name, 'VALUE')}"
        )
        problems.advice = ". ".join(filter(None, sentences))
    elif problems and not items.rows().any():
        problems.advice = (
            f"If that column is your own, give every item a model with {spelt.parameter('model')}"
        )


def _hint(cell: str, name: str, is_time: bool) -> str:
    if cell.startswith("#"):
        return " (a spreadsheet error, or a column too narrow for its number)"
    if cell.startswith("="):
        return f" (cell {name} is a formula with no saved value: {RECALCULATE} and save it)"
    if re.fullmatch(r"\d{4}-\d\d-\d\d|\d\d?-[A-Z][a-z]{2}|[A-Z][a-z]{2}-\d\d", cell):
        return " (a spreadsheet may have turned a number into this date)"
    if cell in ("-", "–", "—"):
        return " (write 0 if the dash means zero)"
    if re.search(r"[^\W\d_]", cell) and re.search(r"\d", cell) and not spelling(cell):
        return " (write a time such as '6 months')" if is_time else " (leave out words and units)"
    return ""


def _check_currencies(items: Items) -> None:
    mixed, signs = items.no_rows(), set()
    for (name, sign, rows), (other, its_sign, its_rows) in combinations(items.money, 2):
        if differ(sign, its_sign) and rows.any() and its_rows.any():
            signs |= {sign, its_sign}
            reason = f"is in {its_sign}, but {name} is in {sign}; use one currency for an item"
            if name == other:
                reason = f"is marked as both {sign} and {its_sign}; use one currency for an item"
            items.problems.add((rows & its_rows & ~mixed).nonzero()[0], other, reason)
            mixed |= rows & its_rows
    if signs and not mixed.any():
        items.table.notes.append(
            f"the items are in different currencies ({', '.join(sorted(signs))}), and nothing "
            "was converted; do not add up their costs"
        )


def _apply_shares(items: Items) -> None:
    for name in items.parameters:
        if name != RATE and items.schema.quantities[name].measure != "holding":
            continue
        rows = (items.given[name] if name == RATE else items.shares[name]).nonzero()[0]
        if not rows.size or BASE not in items.parameters:
            continue
        shares, target = items.parameters[name][rows], HOLDING if name == RATE else name
        # Two likely slips for 25%: 25 in a plain column, and 0.25 in a column headed %.
        typed = items.typed.get(items.table.places.get(name, -1), items.parameters[name])[rows]
        odd = (shares > 1) | ((typed < 1) & (typed > 99 * shares) & (shares > 0))
        first = int(odd.argmax())
        if (name != RATE or odd.any()) and not np.isnan(shares[first]):
            note = (
                f"read {name} as a share of {BASE}: {100 * shares[first]:.6g}% per unit of "
                f"time on {items.table.where(rows[first : first + 1])}"
            )
            items.table.notes.append(Alert(note) if odd.any() else note)
        items.parameters[target][rows] = shares * items.parameters[BASE][rows]
        huge = rows[items.parameters[target][rows] > LARGEST]
        items.problems.add(huge, name, f"times {BASE} is over the limit of 1e100")
