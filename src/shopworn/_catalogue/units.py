"""What is said beside a number: its unit, in a heading or after the value of -p.

Whatever a label says is applied, refused or noted. A value may also be a list for a cycle of
periods, or a word for "without end".
"""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from math import inf, isclose

from .._inputs.numbers import list_entries, read_number
from .._messages import spelt
from .._numerics.arrays import Mask
from .._tables import DAYS, Alert, Column, key, quoted
from .._tables.numbers import spelling
from .._tables.qualifiers import Period, Qualifiers, qualifiers
from .columns import ListColumns
from .schema import Quantity

_UNIT_COST = re.compile(
    r"((unit|item|stock|inventory|purchase) ?)?(cost|value)s?|(purchase|cost) price|"
)
_NAMED_FREELY = ("on_hand", "on_order", "use_by", "due", "order_days", "pack_size")
#: Words that make a count something other than single units
_UNIT_WORD = re.compile(
    r"\b(case|box|carton|pack|pallet|crate|tray|bag|pair|set|roll|doz|k|kg|kilo|g|gram|lb|pound|oz|"
    r"ton|tonne|l|ml|litre|liter|m|metre|meter|karton|kiste|palette|colis|caja|doos)(?:e?[sn])?\b"
)
_WORTH = re.compile(r"\b(value|worth|cost|wert|valeur|valor)(?:e?[sn])?\b")
_LETTER = re.compile(r"[^\W\d]")
_TYPED = re.compile(r"(\D*?)([-+−]?[\d.,_]*\d\.?(?:[eE][+-]?\d+)?(?: ?/ ?[\d.,]+)?)(.*)")

#: The mean, and each number of a list as a multiple of that mean
Worded = tuple[float, tuple[float, ...]]

_ENDLESS = re.compile(
    r"none|never( expires)?|no expiry|unlimited|inf(inite|inity)?|∞", re.IGNORECASE
)


@dataclass(frozen=True)
class Label:
    """What is said of a parameter's numbers, by a heading or after the value of -p."""

    name: str
    quantity: Quantity
    #: How a message refers to it
    title: str
    said: Qualifiers

    @property
    def period(self) -> Period | None:
        return self.said.periods[0] if self.quantity.time and self.said.periods else None

    @property
    def is_share(self) -> bool:
        """Whether it makes a holding cost a share of unit_cost."""
        return self.said.share and self.quantity.measure == "holding"

    def factor(self, days: float | None) -> float:
        """What turns its numbers into ones for a unit of time of this length."""
        return (self.period.days / days) ** self.quantity.time if self.period and days else 1.0


def _said(text: str, name: str, quantity: Quantity) -> Qualifiers:
    return qualifiers(text, [*name.split("_"), *quantity.words.split(), "input"])


def column_label(
    columns: ListColumns, name: str, quantity: Quantity, unit: str
) -> tuple[Label, str]:
    """A column's label, and the part of it that stands above or below the heading.

    A vendor's name for the parameter says nothing more. Where -c chose a column of counts or dates,
    or the shop file chose any, its other words are taken for a name, unless they name a unit.
    """
    table, options, known = columns.table, columns.options, name in columns.plain
    place = table.places[name]
    is_named = name in options.headings and (name in _NAMED_FREELY or name not in options.columns)
    if known or (quantity.measure == "text" and key(table.header[place]) == key(name)):
        return Label(name, quantity, f"the column {quoted(table.header[place])}", Qualifiers()), ""
    above = table.labels.get(place, "")
    # Several words above a heading are a title, not a unit. Another note has quoted them.
    if len(_said(above, name, quantity).rest.split()) > 1:
        above = ""
    beyond = ", ".join(filter(None, [unit, above]))
    text = table.header[place] + (f" ({beyond})" if beyond else "")
    label = Label(name, quantity, f"the column {quoted(text)}", _said(text, name, quantity))
    _check(label)
    timeless = not quantity.time and name != "order_days"
    ignored = [label.said.rest] + [period.words for period in label.said.periods if timeless]
    if is_named and not _units_in(label.said.rest, quantity):
        del ignored[0]
    if label.said.of and name != "holding_rate" and not label.is_share:
        ignored.append(_said(label.said.of, name, quantity).rest)
    if label.said.currency and quantity.measure not in ("money", "holding", "text"):
        ignored.append(label.said.currency)
    if words := " ".join(filter(None, ignored)):
        table.notes.append(
            Alert(f"{quoted(words)} in {label.title} was not applied: nothing was converted for it")
        )
    return label, beyond


def _units_in(words: str, quantity: Quantity) -> tuple[str, ...]:
    # The m of M.R.P. is no metre.
    found = _UNIT_WORD.findall(re.sub(r"\b\w( \w)+\b", "", words))
    return tuple(found + _WORTH.findall(words) if quantity.measure == "count" else found)


def unit_in(columns: ListColumns, name: str, quantity: Quantity) -> object:
    """What a list's heading says of the unit, to be compared with another list's."""
    if name in columns.plain or quantity.measure == "text":
        said = Qualifiers()
    else:
        said = _said(columns.table.header[columns.table.places[name]], name, quantity)
    # Days are the unit of a time that names none, in the one command that joins by rows.
    days = {period.days for period in said.periods if quantity.time} - {1.0}
    return frozenset(days), said.percent, said.scaled, _units_in(said.rest, quantity)


def _typed_value(name: str, quantity: Quantity, value: object, title: str) -> tuple[float, Label]:
    """The value of -p, such as 80, 1/20, 3 weeks or 25% per year."""
    text = str(value).strip()
    parts = _TYPED.fullmatch(text)
    said = _said(f"{parts[1]} {parts[3]}", name, quantity) if parts else Qualifiers()
    if not parts or said.rest or re.search(r"^[-−(]|^\W*-$", parts[1] or parts[3][-1:].strip(")")):
        examples = "3 or 2 weeks" if quantity.time == 1 else "80, 1/20 or 25% per year"
        raise ValueError(f"{title} must be a number, such as {examples}; got {quoted(text)}")
    label = Label(name, quantity, f"{title} {quoted(text)}", said)
    _check(label)
    if said.periods and not quantity.time:
        raise ValueError(f"{label.title} names a unit of time, but {name} has none")
    number = read_number(title, parts[2])
    assert isinstance(number, float)
    return number / (100 if said.percent else 1), label


def _check(label: Label) -> None:
    said, measure = label.said, label.quantity.measure
    if said.scaled or (said.share and measure in ("money", "count")):
        raise ValueError(f"{label.title} is in scaled units; give {label.name} as plain amounts")
    of_cost = measure == "holding" or label.name == "holding_rate"
    if of_cost and not _UNIT_COST.fullmatch(said.of):
        raise ValueError(
            f"{label.title} is a share of {quoted(said.of)}; give it as an amount, or as a share "
            "of unit_cost"
        )
    if label.quantity.time and len(said.periods) > 1:
        units = " and ".join(quoted(period.words) for period in said.periods)
        raise ValueError(f"{label.title} names several units of time, {units}; leave one")


def unit_of_time(labels: Sequence[Label], per: str | None, notes: list[str]) -> float | None:
    """The days in the unit to work in: that of --per, or else the one that the labels share."""
    named = [(label, label.period) for label in labels if label.period]
    if not named:
        return DAYS[per] if per else None
    days = DAYS[per] if per else named[0][1].days
    unlike = [(label, period) for label, period in named if not isclose(period.days, days)]
    if unlike and not per:
        units = {
            period.days: f"{label.name} uses {_plural(period)}" for label, period in named[::-1]
        }
        raise ValueError(
            f"the columns must share one unit of time, but {', '.join(sorted(units.values()))}; "
            f"to convert them, choose a unit with {spelt.option('per')} day, week, month or year"
        )
    for label, period in unlike:
        if not period.exact:
            raise ValueError(
                f"cannot tell how long the unit of time is in {label.title}; head it with a plain "
                "one, such as (per week)"
            )
        notes.append(
            f"converted {label.title} from {_plural(period)} to {per}s (×{label.factor(days):.6g})"
        )
    if silent := dict.fromkeys(one.name for one in labels if one.quantity.time and not one.period):
        unit = f"{per}s" if per else f"{_plural(named[0][1])}, like {named[0][0].title}"
        notes.append(f"no unit of time is named for {', '.join(silent)}; took it to be {unit}")
    return days


def _plural(period: Period) -> str:
    unit = next((name for name, days in DAYS.items() if isclose(days, period.days)), None)
    return f"{unit}s" if unit else f"periods of {period.days:.4g} days"


def cells(quantity: Quantity, column: Column, rows: Mask) -> dict[int, Worded]:
    """By row, the value of each such cell."""
    if not (quantity.may_list or quantity.may_be_endless):
        return {}
    texts, which = column.distinct()
    values = [_read(quantity, text) for text in texts]
    return {row: value for row in rows.nonzero()[0].tolist() if (value := values[which[row]])}


def times(
    name: str, quantity: Quantity, column: Column, rows: Mask
) -> list[tuple[float, Label, Mask]]:
    """Each cell that gives a length of time with its unit, as "6 months" does, and its rows."""
    if quantity.time != 1 or not (rows & column.matching(_LETTER)).any():
        return []
    texts, which = column.distinct()
    found = []
    for code, text in enumerate(texts):
        with suppress(ValueError):
            # Such a cell is a few days or years, so its comma can only be a decimal mark.
            number, label = _typed_value(name, quantity, re.sub(r",(?=\d\d?\b)", ".", text), name)
            if label.period and (own := rows & (which == code)).any():
                found.append((number, label, own))
    return found


def parameter(
    name: str, quantity: Quantity, value: object, title: str
) -> tuple[float, Label, tuple[float, ...]]:
    """The value of -p, its label, and its cycle if it is a list. `title` is for a message."""
    if found := _read(quantity, str(value).strip()):
        return found[0], Label(name, quantity, title, Qualifiers()), found[1]
    return *_typed_value(name, quantity, value, title), ()


def _read(quantity: Quantity, text: str) -> Worded | None:
    if quantity.may_be_endless and _ENDLESS.fullmatch(text):
        return inf, ()
    if quantity.may_list:
        with suppress(ValueError):
            entries = list_entries("", text)
            # 1 200 is one number, with a space between its thousands.
            if (
                len(entries) > 2
                or text.startswith("[")
                or (len(entries) == 2 and not spelling(text))
            ):
                numbers = [float(read_number("", entry)) for entry in entries]  # type: ignore[arg-type]
                if min(numbers) >= 0:
                    mean = sum(numbers) / len(numbers)
                    return mean, tuple(number / mean if mean else 1.0 for number in numbers)
    return None
