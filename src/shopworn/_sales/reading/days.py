"""The day of each line: from one column of dates, weeks or months, or from several columns."""

import re
from datetime import date
from typing import NamedTuple

import numpy as np

from ..._messages import spelt
from ..._tables import Column, listed
from ..._tables.dates import (
    NO_DAY,
    day_number,
    first_date,
    month_named,
    names_a_date,
    period_named,
    read_dates,
    settle,
)
from ..._tables.vocabulary import is_heading, role_of
from ..groups import Ints
from .sheet import Sheet

_PARTS = ("day", "week", "month", "year")
#: For weeks or months without a year. It starts on a Monday.
_ANY_YEAR = 2001
_EPOCH = date(1970, 1, 1).toordinal()


class Days(NamedTuple):
    day: Ints
    #: Of the day; negative where it is not known
    minute: Ints
    #: "week" or "month", if the table says that a date stands for one
    period: str = ""
    #: Whether a date is the last day of its period
    ending: bool = False
    #: The order of day, month and year, if the dates prove it
    order: str = ""


def find_dates(sheet: Sheet) -> None:
    """Give the role `date` to the column that tells the day best, or leave it to several."""
    roles = sheet.roles
    parts = {role: roles.pop(role) for role in _PARTS if role in roles}
    sheet.settled.update(*parts.values())
    if "date" in sheet.chosen and "date" in roles and _dated(sheet, roles["date"][0]):
        return
    headed = _headed_as_dates(sheet)
    by_heading = _finest_first(sheet, headed, parts)
    by_cells = [at for at in sheet.free() if sheet.numbers(at) is None or _is_compact(sheet, at)]
    if found := [at for at in by_heading if _dated(sheet, at)]:
        _take_date_and_clock(sheet, found)
    elif "date" not in sheet.chosen and (found := [at for at in by_cells if _dated(sheet, at)]):
        _take_unheaded_date(sheet, found)
    elif {"day", "month", "year"} <= parts.keys() and not sheet.chosen & {"date", "week"}:
        roles |= {role: parts[role] for role in ("year", "month", "day")}
    elif found := [at for at in [*by_heading, *by_cells] if _in_periods(sheet, at)]:
        _take_periods(sheet, found, parts)
    elif headed or by_heading:
        # Its cells are no dates, and will be reported line by line.
        roles["date"] = (headed or by_heading)[:1]
    else:
        raise ValueError(
            f"found no date column among {listed(sheet.table.header)}; name it with "
            + f"{spelt.column('date')}, or run `shopworn setup`"
        )


def _headed_as_dates(sheet: Sheet) -> list[int]:
    """Best first. They lose their role, until one is given it back."""
    places = sheet.roles.pop("date", [])
    if "date" not in sheet.chosen:
        others = [at for at in sheet.free() if at not in places]
        ranked = sorted((role_of(sheet.table.header[at]), at) for at in others)
        places += [at for (role, _), at in ranked if role == "date"]
    sheet.settled.update(places)
    return places


def _finest_first(sheet: Sheet, headed: list[int], parts: dict[str, list[int]]) -> list[int]:
    periods = [at for at in headed if _period_of(sheet.table.header[at])]
    days = [at for at in headed if at not in periods] + parts.get("day", [])
    periods += parts.get("week", []) + parts.get("month", [])
    return [*days, *sheet.roles.get("time", []), *periods]


def _take_date_and_clock(sheet: Sheet, dated: list[int]) -> None:
    sheet.roles["date"] = dated[:1]
    clocks = [at for at in dated[1:] if "time" in sheet.table.header[at].lower()]
    if clocks and "time" not in {*sheet.roles, *sheet.chosen}:
        sheet.roles["time"] = clocks[:1]


def _take_unheaded_date(sheet: Sheet, dated: list[int]) -> None:
    first, *others = dated
    sheet.roles["date"] = [first]
    if rival := next((at for at in others if _differ(sheet, first, at)), None):
        option = spelt.column("date", sheet.table.header[rival])
        sheet.warn(
            f"took {sheet.named(first)} for the date of sale; if it is {sheet.named(rival)}, add "
            f"{option}",
            option,
        )


def _take_periods(sheet: Sheet, periods: list[int], parts: dict[str, list[int]]) -> None:
    """For a column of weeks or months."""
    chosen = [at for role in sheet.chosen & parts.keys() for at in parts[role] if at in periods]
    place = (chosen or periods)[0]
    sheet.roles["date"] = [place]
    if "year" in parts:
        sheet.roles["year"] = parts["year"]
    if "day" in parts and "date" not in sheet.chosen:
        raise ValueError(
            f"cannot make dates of {sheet.named(place)} and {sheet.named(parts['day'][0])}. Add a "
            f"column of full dates, or add {spelt.column('day', '')} to read totals by "
            f"{sheet.named(place)} alone"
        )


def _some(sheet: Sheet, place: int) -> list[str]:
    filled = [cell for cell in sheet.sample(place) if cell]
    return filled[:: len(filled) // 40 + 1]


def _is_compact(sheet: Sheet, place: int) -> bool:
    return all(map(names_a_date, _some(sheet, place)))


def _dated(sheet: Sheet, place: int) -> bool:
    cells = list(map(first_date, _some(sheet, place)))
    return bool(cells) and (read_dates(Column.of(cells)).days != NO_DAY).any(axis=0).mean() >= 0.5


def _differ(sheet: Sheet, one: int, other: int) -> bool:
    days = [read_dates(Column.of(sheet.sample(at))).days for at in (one, other)]
    return bool((days[0] != days[1]).all(axis=0).mean() > 0.5)


def _period_of(heading: str) -> str:
    return next((kind for kind in ("week", "month") if is_heading(kind, heading)), "")


def _kind(sheet: Sheet, place: int) -> str:
    """Whether bare numbers in this column are weeks or months."""
    chosen = (role for role in ("week", "month") if role in sheet.chosen)
    heading = sheet.table.header[place]
    role = role_of(heading)[0]
    return _period_of(heading) or (role if role in ("week", "month") else next(chosen, ""))


def _in_periods(sheet: Sheet, place: int) -> bool:
    cells, kind = _some(sheet, place), _kind(sheet, place)
    return 2 * sum(bool(period_named(cell, kind)) for cell in cells) > len(cells)


def read_days(sheet: Sheet, order: str, likely: str) -> Days:
    """`order` is the user's. `likely` is taken if the dates leave their order in doubt."""
    no_clock = np.broadcast_to(np.int16(-1), sheet.size)
    if "date" not in sheet.roles:
        day = day_number(*(_whole(sheet, role) for role in ("year", "month", "day")))
        sheet.roles["date"] = sheet.roles["day"]
        return Days(day, _minutes(sheet, no_clock))
    (place,), column = sheet.roles["date"], sheet.column("date")
    if not _dated(sheet, place) and _in_periods(sheet, place):
        day, period = _periods(sheet, place)
        return Days(day, no_clock, period)
    heading, cells = sheet.table.header[place], _some(sheet, place)
    ending = is_heading("ending", heading)
    if any(first_date(cell) != cell for cell in cells):
        ending = bool(re.match("week ending|w/?e", cells[0], re.IGNORECASE))
        column = Column.of(list(map(first_date, column)))
    dates = read_dates(column)
    likely = likely or (sheet.export.dates if sheet.export else "")
    day, proven, notes = settle(dates, column, order, likely)
    sheet.table.notes += notes
    return Days(day, _minutes(sheet, dates.minute), _kind(sheet, place), ending, proven)


def _minutes(sheet: Sheet, minute: Ints) -> Ints:
    if "time" in sheet.roles and minute.max() <= 0:
        return read_dates(sheet.column("time")).minute
    return minute


def _whole(sheet: Sheet, role: str) -> Ints:
    """A column of years, months or days as numbers, and -1 for anything else."""
    values, codes = sheet.labels_of(role)
    plain = [value.lower().removesuffix(".0").rstrip(".") for value in values]
    numbers = [
        int(value) if re.fullmatch("[0-9]{1,4}", value) else month_named(value) or -1
        for value in plain
    ]
    return np.asarray(np.array(numbers)[codes])


def _periods(sheet: Sheet, place: int) -> tuple[Ints, str]:
    """The first day of each line's week or month. Weeks are those of ISO 8601."""
    pairs, codes = sheet.labels(place).pairs(sheet.labels_of("year"))
    found = [period_named(cell, _kind(sheet, place)) for cell, _ in pairs]
    years = [int(year[:4]) if re.match(r"(19|20)\d\d", year) else 0 for _, year in pairs]
    known = [period for period in found if period]
    kind = known[0][0]
    undated = not any(years) and not any(year for _, year, _ in known)
    start = _first_of_season(kind, [number for _, _, number in known])
    days = np.full(len(pairs), NO_DAY)
    for at, period in enumerate(found):
        if period and period[0] == kind:
            _, year, number = period
            year = _ANY_YEAR + (number < start) if undated else year or years[at]
            if year and kind == "week":
                days[at] = date.fromisocalendar(year, 1, 1).toordinal() - _EPOCH + 7 * (number - 1)
            elif year:
                days[at] = date(year, number, 1).toordinal() - _EPOCH
    if undated:
        sheet.warn(
            f"the {kind}s have no year, so they are taken to run from {kind} {start} of "
            f"{_ANY_YEAR}; for true dates, or for more than a year, add a column headed Year"
        )
    return days[codes], kind


def _first_of_season(kind: str, numbers: list[int]) -> int:
    """Numbers such as 51, 52, 1, 2 run over a new year, so they start after their widest gap."""
    ordered, cycle = sorted(set(numbers)), 52 if kind == "week" else 12
    gaps = np.diff(ordered, prepend=ordered[-1] - cycle)
    if ordered[-1] > cycle + 1:
        return ordered[0]
    return (
        numbers[0] if len(ordered) == cycle == 12 and numbers[0] != 12 else ordered[gaps.argmax()]
    )
