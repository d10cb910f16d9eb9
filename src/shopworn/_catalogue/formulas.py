"""A column that is made of others, as in "Stock - Reserved" or "Cases * Per case".

The text is parsed here and never run. It may hold headings, numbers, + - * / and brackets. For
a date, the first column holds dates and the rest are days, as in "Made + Life - 1".
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, TypeAlias

import numpy as np

from .._messages import quoted
from .._numerics.arrays import Floats
from .._tables import Column, Table, doubt, read_numbers
from .._tables.dates import NO_DAY, iso, read_dates, settle
from .._tables.headers import places_of
from .._tables.numbers import unmistakable
from .schema import Options

#: How the cell of a row that has no result starts
CANNOT = "cannot be worked out"
_SIGNS = str.maketrans("−–×", "--*")
_AT_A_SIGN = re.compile(r"[-+*/)]|$")
_NUMBER = re.compile(r"\d+(\.\d+)?")
DASH = re.compile(r"[-–—]+")
_MOST_SIGNS = 100


class Step(NamedTuple):
    sign: str
    left: "Formula"
    right: "Formula"


#: A whole number is a column's place, and a float is a number that was typed.
Formula: TypeAlias = Step | int | float


class UnknownHeadingError(ValueError):
    """Its argument is the part of a formula that is no heading."""


@dataclass
class _Parser:
    rest: str
    header: Sequence[str]

    def taken(self, signs: str) -> str:
        sign = self.rest[:1].translate(_SIGNS)
        if not sign or sign not in signs:
            return ""
        self.rest = self.rest[1:].lstrip()
        return sign

    def sum(self) -> Formula:
        formula = self.product()
        while sign := self.taken("+-"):
            formula = Step(sign, formula, self.product())
        return formula

    def product(self) -> Formula:
        formula = self.operand()
        while sign := self.taken("*/"):
            formula = Step(sign, formula, self.operand())
        return formula

    def operand(self) -> Formula:
        """The longest heading that fits, since a heading may itself hold a hyphen or brackets."""
        ends = [found.start() for found in _AT_A_SIGN.finditer(self.rest.translate(_SIGNS))]
        spellings = [" ".join(heading.casefold().split()) for heading in self.header]
        for end in reversed(ends):
            text = " ".join(self.rest[:end].casefold().split())
            if text and text in spellings:
                self.rest = self.rest[end:]
                return spellings.index(text)
        if self.taken("("):
            formula = self.sum()
            if not self.taken(")"):
                raise UnknownHeadingError(self.rest or ")")
            return formula
        text, self.rest = self.rest[: ends[0]].strip(), self.rest[ends[0] :]
        if _NUMBER.fullmatch(text):
            return float(text)
        if len(places := places_of(text, self.header)) != 1:
            raise UnknownHeadingError(text)
        return places[0]


def parsed(text: str, header: Sequence[str]) -> Step:
    """Raises an `UnknownHeadingError` unless the text is arithmetic on these headings."""
    if len(re.findall(r"[-+*/(]", text.translate(_SIGNS))) > _MOST_SIGNS:
        raise UnknownHeadingError(text)
    parser = _Parser(text.strip(), header)
    formula = parser.sum()
    if parser.rest or not isinstance(formula, Step) or not operands(formula):
        raise UnknownHeadingError(text)
    return formula


def operands(formula: Formula) -> list[int]:
    if isinstance(formula, Step):
        return operands(formula.left) + operands(formula.right)
    return [formula] if isinstance(formula, int) else []


def computed(formula: Step, table: Table, options: Options, is_date: bool) -> Column:
    """The cells. Where a row cannot be worked out, its cell says why, for the check of the rows."""
    places = {str(place): place for place in operands(formula)[is_date:]}
    rows = np.ones(table.lines.size, bool)
    view = replace(table, places=places)
    readings = read_numbers(view, dict.fromkeys(places, rows), options.decimal)
    numbers, faults = {}, {}
    for name, place in places.items():
        column, reading = table.columns[place], readings[name]
        numbers[place] = reading.values
        unread = column.filled() & (np.isnan(reading.values) | reading.ambiguous)
        for row in unread.nonzero()[0].tolist():
            if reading.ambiguous[row]:
                faults[row] = doubt(column[row])
            elif not DASH.fullmatch(column[row]):
                faults[row] = f"{quoted(table.header[place])} holds {quoted(column[row])}"
    if is_date:
        first, *rest = operands(formula)
        numbers[first] = _days(table, first, options.dates)
        for place in first, *rest:
            unknown = table.columns[first].filled() & np.isnan(numbers[place])
            for row in unknown.nonzero()[0].tolist():
                faults[row] = (
                    f"{quoted(table.header[place])} holds {quoted(table.columns[place][row])}"
                )
    with np.errstate(all="ignore"):
        values = _value(formula, numbers, table, faults)
    if is_date:
        dated = ~np.isnan(numbers[first]) & (np.abs(values) < 1e6)
        cells = [iso(value) if has else "" for value, has in zip(values, dated, strict=True)]
    else:
        cells = ["" if np.isnan(value) else unmistakable(value) for value in values.tolist()]
    for row, fault in faults.items():
        cells[row] = f"{CANNOT}, as {fault}"
    return Column.of(cells)


def _days(table: Table, place: int, order: str) -> Floats:
    """From 1970. NaN is a blank, or a cell that holds no date."""
    if not table.lines.size:
        return np.zeros(0)
    days = settle(read_dates(table.columns[place]), table.columns[place], order)[0]
    return np.where(days == NO_DAY, np.nan, days)


def _value(
    formula: Formula, numbers: dict[int, Floats], table: Table, faults: dict[int, str]
) -> Floats:
    """NaN is a blank. A blank that is added or taken off counts as 0."""
    if not isinstance(formula, Step):
        return numbers[formula] if isinstance(formula, int) else np.full(table.lines.size, formula)
    left, right = (_value(side, numbers, table, faults) for side in formula[1:])
    if formula.sign == "+":
        return np.where(np.isnan(left), right, left + np.nan_to_num(right))
    if formula.sign == "-":
        return np.where(np.isnan(left) & (right > 0), -right, left - np.nan_to_num(right))
    # No cases on order is a blank. Four cases of an unknown size must not pass for one.
    unknown = np.isnan(right) | ((right == 0) & (formula.sign == "/"))
    if isinstance(formula.left, float):
        unknown &= right == 0
    for row in (unknown & (np.abs(left) > 0)).nonzero()[0].tolist():
        heading = quoted(table.header[(operands(formula.right) or operands(formula))[0]])
        faults.setdefault(row, f"{heading} is {'0' if right[row] == 0 else 'blank'}")
    return np.where(left == 0, 0, left * right if formula.sign == "*" else left / right)
