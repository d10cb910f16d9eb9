"""Reading dates, in the ways that tills and people write them.

A column's other cells show whether 1/2 is 1 February or 2 January.
"""

import re
import unicodedata
from collections import Counter, defaultdict
from dataclasses import dataclass
from datetime import date
from functools import lru_cache
from itertools import count
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._messages import progress, quoted, spelt
from .._numerics.arrays import Mask
from .table import JOINT, Column

_MONTH_NAMES = (
    "january januar jänner janvier enero gennaio januari janeiro",
    "february februar février febrero febbraio februari fevereiro",
    "march märz mrz mars marzo maart mrt março",
    "april avril abril aprile",
    "may mai mayo maggio mei maio",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august août agosto augustus",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember décembre diciembre dicembre dezembro",
)
_STARTS = {
    (name[:size], number)
    for number, names in enumerate(_MONTH_NAMES, start=1)
    for name in names.split()
    for size in range(3, len(name) + 1)
}
_CLAIMS = Counter(start for start, _ in _STARTS)
_MONTH_STARTS = {start: number for start, number in _STARTS if _CLAIMS[start] == 1}
_WEEKDAY = re.compile("(mon|tue|wed|thu|fri|sat|sun)(s|r|rs|[a-z]*day)?")
_FILLERS = frozenset(["st", "nd", "rd", "th", "of", "at", "de", "t", "uhr", *"年月日년월일"])
_CLOCK = re.compile(
    r"(?<![\d:])(?P<hour>\d\d?):(?P<minute>\d\d)(?::\d\d(?:[.,]\d+)?)?"
    r"(?: ?(?P<half>[ap])\.? ?m\b\.?)?"
    r"(?: ?(?:z|utc|gmt|[a-z]{1,3}t)\b)?(?: ?[+-]\d\d?(?::?\d\d)?\b)?(?: ?[(\[].*[)\]])?"
)
_DOTTED_CLOCK = re.compile(r"(?<=\d{4} )(?P<hour>\d\d?)\.(?P<minute>\d\d)(?:\.\d\d)?$(?P<half>)")
_COMPACT = re.compile(r"\d{8}(?:[t ]?(?P<hour>\d\d)(?P<minute>\d\d)(?:\d\d)?z?|\.\d)?")
_SERIAL = re.compile(r"(\d{5})(?:[.,](\d{1,6})\d*)?")
_UNIX = re.compile(r"(\d{10})(?:\d{3}|\.\d+)?")
_WEEK_OF = re.compile(r"^(?:week (?:of|starting|commencing|ending)|w/?[ce])\b:? *", re.IGNORECASE)
_RANGE = re.compile(r"(?<=\d) (?:-|–|to|bis) (?=.*\d\D+\d)")
_PERIOD_WORDS = dict.fromkeys(["w", "wk", "week", "kw", "cw", "woche", "semaine", "semana"], "week")
_PERIOD_WORDS |= dict.fromkeys(["m", "month"], "month")
_LAST_PERIOD = {"week": 99, "month": 12}

Ints = NDArray[np.integer[Any]]
#: Where some digits lie in the cell's bytes
Span = tuple[int, int]

ORDERS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}
#: Stands for a cell that holds no date
NO_DAY = -(2**30)

_SAME_DIGIT = bytes.maketrans(b"0123456789", b"1" * 10)
_SERIAL_1970 = 25_569
_BLOCKS_AT_ONCE = 64
_DECADE = 3_650
#: Thai tills count the years from 543 BC. No other reading of such a year is likely.
_BUDDHIST_ERA, _THAI_YEARS = 543, range(2000, 2080)
THAI_NOTE = "read years such as 2569 as those of the Buddhist era, which is 543 ahead"


class Layout(NamedTuple):
    """How to get the date from any cell that differs from this one only in its digits."""

    #: "ymd" for a known order, "any" for three numbers in an order still to be settled, "either"
    #: for 24-Jan-01, a spreadsheet's "serial" day, "unix" seconds, or a "clock" alone
    kind: str
    #: The parts of the date. A month that has a name is given as its number.
    parts: tuple[Span | int, ...] = ()
    #: Hour and minute
    clock: tuple[Span, ...] = ()
    #: "a" or "p", on a twelve-hour clock
    half: str = ""


def layout(cell: str) -> Layout | None:
    cell = cell.lower()
    if found := _one_number(cell):
        return found
    time = _CLOCK.search(cell) or _DOTTED_CLOCK.search(cell)
    if time is None:
        return _written_date(cell, cell)
    clock, half = (_span(cell, time, "hour"), _span(cell, time, "minute")), time["half"] or ""
    rest = cell[: time.start()] + " " * len(time[0]) + cell[time.end() :]
    if not re.search("[0-9]", rest) and not _months_in(rest):
        return Layout("clock", (), clock, half)
    found = _written_date(cell, rest)
    return found and found._replace(clock=clock, half=half)


def _span(cell: str, match: re.Match[str], group: int | str = 0) -> Span:
    return len(cell[: match.start(group)].encode()), len(cell[: match.end(group)].encode())


def _one_number(cell: str) -> Layout | None:
    """A spreadsheet's day, Unix seconds, or such as 20250131."""
    if found := _SERIAL.fullmatch(cell):
        fraction = _span(cell, found, 2) if found[2] else (0, 0)
        return Layout("serial", (_span(cell, found, 1), fraction))
    if found := _UNIX.fullmatch(cell):
        return Layout("unix", (_span(cell, found, 1),))
    if found := _COMPACT.fullmatch(cell):
        clock = (_span(cell, found, "hour"), _span(cell, found, "minute")) if found["hour"] else ()
        return Layout("ymd", ((0, 4), (4, 6), (6, 8)), clock)
    return None


def _months_in(text: str) -> list[int]:
    """For each word that is no weekday or filler, its month, or 0."""
    words = [word for word in re.findall(r"[^\W0-9]+", text) if word not in _FILLERS]
    return [month_named(word) for word in words if not _WEEKDAY.fullmatch(word)]


def _written_date(cell: str, rest: str) -> Layout | None:
    """A month's name with two numbers, or three numbers. `rest` is the cell without its time."""
    numbers = [_span(cell, found) for found in re.finditer("[0-9]+", rest)]
    months, sizes = _months_in(rest), [stop - start for start, stop in numbers]
    if len(months) == 1 and months[0] and len(numbers) == 2:
        day, year = numbers[::-1] if sizes[0] == 4 else numbers
        if sizes == [2, 2] and re.match(r"\W*\d", rest):
            return Layout("either", (day, months[0], year))
        if min(sizes) <= 2 and year[1] - year[0] in (2, 4):
            return Layout("ymd", (year, months[0], day))
    if not months and len(numbers) == 3 and sizes[1] <= 2:
        if sizes[0] == 4 and sizes[2] <= 2:
            return Layout("ymd", tuple(numbers))
        if sizes[0] <= 2 and (sizes[2] in (2, 4) or sizes[0] == 2):
            return Layout("any", tuple(numbers))
    return None


@lru_cache(maxsize=4096)
def names_a_date(text: str) -> bool:
    """Whether a heading is a date, a week or a month. A bare number is more likely a code."""
    if text.isdigit() or len(text) > 50:
        return len(text) == 8 and text.startswith(("19", "20"))
    form = layout(first_date(text))
    return form.kind in ("ymd", "any", "either") if form else bool(period_named(text))


def first_date(text: str) -> str:
    """The date in "Week of 3 March 2025", or the first in "2025-03-03 to 2025-03-09"."""
    return _RANGE.split(_WEEK_OF.sub("", text))[0]


def period_named(text: str, bare: str = "") -> tuple[str, int, int] | None:
    """The "week" or "month" in such as 2025-W10 or Mar 25, its year or 0, and its number.

    `bare` says which of the two numbers alone stand for, as in 202510.
    """
    parts = re.findall(r"[0-9]+|[^\W0-9_]+", text.lower().removesuffix(".0"))
    words = [part for part in parts if not part.isdigit() and part not in _FILLERS]
    numbers = [part for part in parts if part.isdigit()]
    if len(numbers) == 1 and len(numbers[0]) == 6:
        numbers, bare = [numbers[0][:4], numbers[0][4:]], bare or "month"
    years = [int(part) for part in numbers if len(part) == 4 and part.startswith(("19", "20"))]
    small = [int(part) for part in numbers if len(part) <= 2]
    if len(words) > 1 or len(years) > 1 or len(years) + len(small) != len(numbers):
        return None
    if words and (month := month_named(words[0])):
        years += [2000 + number for number in small]
        return ("month", sum(years), month) if len(years) <= 1 else None
    kind = _PERIOD_WORDS.get(words[0], "") if words else bare or ("month" if years else "")
    if len(small) != 1 or not kind or not (kind == "month") <= small[0] <= _LAST_PERIOD[kind]:
        return None
    return kind, sum(years), small[0]


def month_named(word: str) -> int:
    """The month whose name starts so, or 0."""
    return _MONTH_STARTS.get(word, 0)


class UnknownOrderError(ValueError):
    """The dates can be read in more than one order."""


@dataclass
class Dates:
    #: Days from 1970 under each of `ORDERS`
    days: NDArray[np.int32]
    #: Of the day; negative where the cell has no time
    minute: NDArray[np.int16]
    #: The cells, such as 01/02/03, whose order of day, month and year is not evident
    ambiguous: Mask
    kinds: set[str]


def _ask() -> str:
    return (
        f"say which with {spelt.option('dates', 'dmy')}, {spelt.option('dates', 'mdy')} or "
        f"{spelt.option('dates', 'ymd')}"
    )


def iso(day: int) -> str:
    return str(np.datetime64(int(day), "D"))


def day_named(when: object, order: str = "") -> int:
    """A date that the user gave as an option."""
    text = str(when)[:10] if isinstance(when, date | np.datetime64) else str(when).strip()
    found = read_dates(Column([text.replace(JOINT, "")])).days[:, 0]
    readings = {int(found[list(ORDERS).index(order)])} if order else set(found.tolist())
    readings -= {NO_DAY}
    if len(readings) != 1:
        raise ValueError(f"until must be a date such as 2024-05-31; got {quoted(str(when))}")
    return readings.pop()


def read_dates(column: Column) -> Dates:
    """Each cell as it is written: a time zone moves no sale to another day."""
    layouts: dict[bytes, Layout | None] = {}
    pieces = []
    starts = range(0, len(column.blocks), _BLOCKS_AT_ONCE)
    for start in progress(starts, "Reading dates", len(starts)):
        text = JOINT.join(column.blocks[start : start + _BLOCKS_AT_ONCE])
        pieces.append(_read(unicodedata.normalize("NFKC", text).encode(), layouts))
    return Dates(
        np.concatenate([piece.days for piece in pieces], axis=1),
        np.concatenate([piece.minute for piece in pieces]),
        np.concatenate([piece.ambiguous for piece in pieces]),
        {form.kind for form in layouts.values() if form}.union(*(one.kinds for one in pieces)),
    )


def _read(text: bytes, layouts: dict[bytes, Layout | None]) -> Dates:
    """With every digit replaced by 1, a column has few patterns. Each is parsed only once."""
    numbers: dict[bytes, int] = defaultdict(count().__next__)
    cells = text.translate(_SAME_DIGIT).split(JOINT.encode())
    shapes = np.fromiter(map(numbers.__getitem__, cells), np.intp, len(cells))
    characters = np.frombuffer(text, np.uint8)
    starts = np.append(0, (characters == ord(JOINT)).nonzero()[0] + 1)
    found = Dates(
        np.full((len(ORDERS), len(cells)), NO_DAY, np.int32),
        np.full(len(cells), -1, np.int16),
        np.zeros(len(cells), bool),
        set(),
    )
    for shape, number in numbers.items():
        if shape not in layouts:
            layouts[shape] = layout(shape.decode()) if len(shape) < 100 else None
        if form := layouts[shape]:
            rows = (shapes == number).nonzero()[0]
            _fill(found, rows, form, characters, starts[rows])
    return found


def _fill(found: Dates, rows: Ints, form: Layout, characters: Ints, starts: Ints) -> None:
    def number(part: Span | int) -> Ints:
        value = np.full(rows.size, part if isinstance(part, int) else 0)
        for place in () if isinstance(part, int) else range(*part):
            value = 10 * value + characters[starts + place] - ord("0")
        return value

    parts = [number(part) for part in form.parts]
    sizes = [0 if isinstance(part, int) else part[1] - part[0] for part in form.parts]
    for at in (0, -1) if form.kind in ("ymd", "any") else ():
        if sizes[at] == 4 and (thai := np.isin(parts[at] - _BUDDHIST_ERA, _THAI_YEARS)).any():
            parts[at] = parts[at] - _BUDDHIST_ERA * thai
            found.kinds.add("buddhist")
    if form.clock:
        hour, minute = map(number, form.clock)
        hour = hour % 12 + 12 * (form.half == "p") if form.half else hour
        found.minute[rows] = 60 * hour + minute
    if form.kind == "serial":
        found.days[:, rows] = parts[0] - _SERIAL_1970
        found.minute[rows] = 1440 * parts[1] // 10 ** sizes[1] if sizes[1] else -1
    elif form.kind == "unix":
        found.days[:, rows], found.minute[rows] = np.divmod(parts[0] // 60, 1440)
    elif form.kind == "ymd":
        found.days[:, rows] = day_number(*parts)
    elif form.kind == "either":
        found.ambiguous[rows] = True
        found.days[:, rows] = day_number(*parts[::-1])
        found.days[list(ORDERS).index("ymd"), rows] = day_number(*parts)
    elif form.kind == "any":
        found.ambiguous[rows] = True
        for place, order in enumerate(ORDERS):
            year, month, day = (order.index(letter) for letter in "ymd")
            if sizes[year] in (2, 4) and sizes[day] <= 2:
                found.days[place, rows] = day_number(parts[year], parts[month], parts[day])


def day_number(*parts: Ints) -> Ints:
    """Days from 1970, for each year, month and day."""
    year, month, day = parts
    year = np.where(year < 100, year + np.where(year < 69, 2000, 1900), year)
    months = (12 * (year - 1970) + month - 1).astype("datetime64[M]")
    starts = months, months + np.timedelta64(1, "M")
    first, following = (start.astype("datetime64[D]").astype(int) for start in starts)
    real = (month >= 1) & (month <= 12) & (day >= 1) & (day <= following - first)
    return np.where(real & (year >= 1899) & (year < 2200), first + day - 1, NO_DAY)


def settle(
    dates: Dates, column: Column, order: str = "", likely: str = ""
) -> tuple[NDArray[np.int32], str, list[str]]:
    """The day of each cell, the order that the column proves, and notes on what was assumed.

    The `likely` order is taken if the column leaves a doubt.
    """
    notes = [
        f"read the numbers among the dates as {meaning}"
        for kind, meaning in [("serial", "spreadsheet days from 1900"), ("unix", "Unix time, UTC")]
        if kind in dates.kinds
    ]
    notes += [THAI_NOTE] if "buddhist" in dates.kinds else []
    proven = ""
    if not order and (dates.days[:, dates.ambiguous] != NO_DAY).any():
        named = "any" not in dates.kinds
        try:
            order = _order(dates, column)
            proven = "" if named else order
        except UnknownOrderError:
            if not (order := "dmy" if named else likely):
                raise
        if not named or order == "ymd":
            example = quoted(column[int(dates.ambiguous.argmax())])
            notes.append(f"read dates such as {example} {ORDERS[order]}")
    return dates.days[list(ORDERS).index(order or "ymd")].copy(), proven, notes


def _order(dates: Dates, column: Column) -> str:
    rows = dates.ambiguous.nonzero()[0]
    days = dates.days[:, rows]
    real = days != NO_DAY
    counts = real.sum(axis=1)
    reach = np.array(
        [
            np.ptp(np.quantile(d[r], [0.02, 0.98])) if r.any() else 0
            for d, r in zip(days, real, strict=True)
        ]
    )
    # Reading days as years spreads the dates over decades, which rules such an order out.
    close = reach[counts >= 0.9 * counts.max()].min()
    counts[(reach > 300) & (reach > 100 * close) | (reach > _DECADE) & (reach > 3 * close)] = 0
    best = int(counts.argmax())
    for rival in (counts > 0).nonzero()[0]:
        only_best, only_rival = real[best] & ~real[rival], real[rival] & ~real[best]
        differing = (days[best] != days[rival]) & real[best] & real[rival]
        names = [list(ORDERS.values())[place] for place in (best, rival)]
        if only_rival.sum() > 0.05 * only_best.sum() and "year first" not in names:
            one, other = (quoted(column[rows[only.argmax()]]) for only in (only_best, only_rival))
            raise ValueError(f"the date {one} is {names[0]}, but {other} is {names[1]}; {_ask()}")
        # A single mistyped date in a long column must not decide the order.
        if differing.any() and only_best.sum() <= (
            differing.sum() > 200 and reach[rival] < close * 1.01
        ):
            cell = quoted(column[rows[differing.argmax()]])
            raise UnknownOrderError(
                f"dates such as {cell} may be {names[0]} or {names[1]}; {_ask()}"
            )
    _check_unswapped(dates, best)
    return list(ORDERS)[best]


def _check_unswapped(dates: Dates, best: int) -> None:
    """Refuse dates in which a spreadsheet swapped day and month. It can do so up to the 12th."""
    days = dates.days[best]
    known = days != NO_DAY
    text, converted = (
        np.unique(days[known & side]).astype("datetime64[D]")
        for side in (dates.ambiguous, ~dates.ambiguous)
    )
    if min(text.size, np.unique(converted.astype("datetime64[M]")).size) < 3:
        return
    twelve = np.timedelta64(12, "D")
    early = [side - side.astype("datetime64[M]") < twelve for side in (text, converted)]
    if early[1].all() and not early[0].any():
        raise ValueError(
            "the dates up to the 12th of a month are spelt unlike the later ones, as when a "
            "spreadsheet has swapped their days and months; use the till's own export"
        )
