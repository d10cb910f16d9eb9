"""The ways in which spreadsheets and people write a number."""

import re
from typing import NamedTuple

from .currencies import CODE, CURRENCY, mentioned

# The apostrophe is what a spreadsheet user types to keep a cell as text.
_LAYOUT = re.compile(
    rf"(?P<before>'?\(?[+-]? *(?:(?:{CURRENCY}|r|%) *)?\(?[+-]? *)"
    r"(?P<digits>[\d.,](?:[\d.,' ]*\d)?[.,]??)(?P<exponent>e[+-]?\d+)?"
    rf"(?P<after>(?:[.,/]-{{1,2}})? *(?:{CURRENCY}|%)?(?: *{CODE})?\)?)",
    re.IGNORECASE,
)
_ACCOUNTING_ZERO = re.compile(rf"{CURRENCY} *-|'?- *{CURRENCY}", re.IGNORECASE)
_DIGITS = re.compile(
    r"(?:\d*|\d{1,3}(?P<group>[.,' ])(?:(?:\d\d(?P=group))*|(?:\d{3}(?P=group))*)\d{3})"
    r"(?:(?!(?P=group))(?P<mark>[.,])\d*)?"
)
_EITHER = re.compile(r"\d{1,3}[.,]\d{3}")
# Countries with these currencies write a decimal point.
_POINT_CURRENCY = re.compile(r"(?:(?:us)?\$|[£₹¥￥₩]|rs\.?|inr|usd|gbp) *", re.IGNORECASE)
#: Each character becomes one, so that a place in the result is the same place in the cell.
PLAIN = str.maketrans("\xa0\u202f\u2009\u3000’−–—，．％＄＋－٫", "    '---,.%$+-.")
OTHER_MARK = {".": ",", ",": "."}


class Spelling(NamedTuple):
    """How to get the value from any cell that differs from this one only in its digits."""

    #: Characters before and after the digits
    before: int = 0
    after: int = 0
    group: str = ""
    mark: str = ""
    #: As in 1,234, where the mark may set off thousands or decimals
    either: bool = False
    point_currency: bool = False
    currency: str = ""
    negative: bool = False
    percent: bool = False
    #: "digits", a "fraction" such as 1/20, or the "zero" that accounting formats show as a dash
    kind: str = "digits"

    @property
    def is_bare(self) -> bool:
        """Whether `float` reads it as it stands."""
        dressed = self.before or self.after or self.group or self.mark == ","
        return self.kind == "digits" and not dressed

    @property
    def decimal_mark(self) -> str:
        return self.mark or OTHER_MARK.get(self.group, "")


def spelling(cell: str) -> Spelling | None:
    cell = cell.translate(PLAIN)
    if _ACCOUNTING_ZERO.fullmatch(cell):
        return Spelling(kind="zero")
    if re.fullmatch(r"[\d.,]+ */ *[\d.,]+", cell):
        return Spelling(kind="fraction")
    layout = _LAYOUT.fullmatch(cell)
    digits = layout and _DIGITS.fullmatch(layout["digits"])
    if not layout or not digits or not re.search(r"\d", digits[0]):
        return None
    before, after = layout["before"], layout["after"]
    group, mark = digits["group"] or "", digits["mark"] or ""
    signs = len(re.findall("[-+(]", before))
    if signs > 1 or ("(" in before) != (")" in after):
        return None
    percent = "%" in before + after
    either = bool(_EITHER.fullmatch(digits[0])) and not percent and not layout["exponent"]
    return Spelling(
        before=len(before),
        after=len(after),
        group=group,
        mark=mark,
        either=either,
        point_currency=either and bool(_POINT_CURRENCY.fullmatch(before)),
        currency=mentioned(f"{before} {after}"),
        negative="-" in before or "(" in before,
        percent=percent,
    )
