"""A workbook's cell as the text that its owner sees, but unrounded."""

import re
from collections.abc import Callable
from datetime import date, datetime, time, timedelta
from functools import cache, partial
from math import isfinite

from openpyxl.styles.numbers import is_date_format, is_timedelta_format
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel

from ..table import Typed

_LITERAL = r'"[^"]*"|\\.'
_PADDED = re.compile(rf"((?:{_LITERAL})*)(0(?:0|\\?[- ])*0)(?:;.*)?")
_FIXED = re.compile(r"(0+)\.(0+)")


@cache
def typed(style: str) -> type[Typed]:
    """A class for each style saves giving every cell an attribute."""
    return type("Typed", (Typed,), {"style": style, "__slots__": ()})


def truth(value: object) -> Typed:
    return typed("bGeneral")("TRUE" if value else "FALSE")


def moment(value: date | time | timedelta, number_format: str = "") -> str:
    if isinstance(value, timedelta):
        return str(value)
    if isinstance(value, time):
        return typed(f"t{number_format or 'hh:mm:ss'}")(value)
    text = str(value).removesuffix(" 00:00:00")
    usual = "yyyy-mm-dd" + " hh:mm:ss" * (" " in text)
    return typed(f"d{number_format or usual}")(text)


@cache
def shown_as(number_format: str, from_1904: bool = False) -> Callable[[float], str]:
    """What turns a number with this format into text."""
    plain = typed(f"n{number_format}")
    if is_date_format(number_format):
        return partial(_date, number_format, MAC_EPOCH if from_1904 else WINDOWS_EPOCH)
    if "%" in re.sub(rf"{_LITERAL}|[_*].", "", number_format):
        scaled = typed(f"%{number_format}")
        return lambda value: scaled(f"{value * 100:.15g}%")
    if re.search(r"(?<!_)%", number_format):
        return lambda value: f"{_digits(value)}%"
    if code := _PADDED.fullmatch(number_format):
        prefix, pattern = re.sub(r'["\\]', "", code[1]), code[2].replace("\\", "")
        return lambda value: _padded(_digits(value), prefix, pattern) or plain(_digits(value))
    if fixed := _FIXED.fullmatch(number_format):
        return lambda value: plain(_with_zeros(_digits(value), len(fixed[1]), len(fixed[2])))
    return lambda value: plain(_digits(value))


def _digits(value: float) -> str:
    return str(int(value)) if abs(value) < 1e21 and value % 1 == 0 else f"{value:.15g}"


def _date(number_format: str, epoch: datetime, value: float) -> str:
    if not (isfinite(value) and 0 <= value < 2_900_000):
        return typed("nGeneral")(_digits(value))
    return moment(from_excel(value, epoch, _is_duration(number_format)), number_format)


_is_duration = cache(is_timedelta_format)


def _padded(digits: str, prefix: str, pattern: str) -> str:
    if not digits.isdigit():
        return ""
    places = pattern.count("0")
    digits = digits.zfill(places)
    return prefix + digits[:-places] + pattern.replace("0", "{}").format(*digits[-places:])


def _with_zeros(digits: str, before: int, after: int) -> str:
    """A code such as 90.750 needs its zeros."""
    whole, _, decimals = digits.partition(".")
    if not (whole + decimals).isdigit():
        return digits
    return f"{whole.zfill(before)}.{decimals.ljust(after, '0')}"
