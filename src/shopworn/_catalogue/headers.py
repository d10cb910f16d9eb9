"""Finding the header, and what each of its names means."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from itertools import takewhile

from .._registry import MODELS
from .problems import quoted
from .table import Record

PARAMETERS = list(dict.fromkeys(name for model in MODELS.values() for name in model._domains))
_BRACKETS = re.compile(r"\(.*?\)|\[.*?\]", re.DOTALL)
_TIME_UNITS = {
    "hours": r"hours?|hourly|hrs?",
    "days": r"days?|daily",
    "weeks": r"weeks?|weekly|wks?",
    "months": r"months?|monthly|mo|mths?",
    "quarters": r"quarters?|quarterly|qtr",
    "years": r"years?|yearly|yrs?|annual|annum|p\.a",
}
_MULTIPLE = re.compile(
    r"\b1?00+s?\b|‰|\b(thousands?|millions?|lakhs?|crores?|dozens?|cents?|pence|paise|[kmt](eur|usd|gbp))\b"
    r"|\b[km]\s?[$€£₹]|[$€£₹]\s?[km]\b",
    re.IGNORECASE,
)


def key(name: str) -> str:
    """A name without its case, spacing or punctuation."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKC", name).casefold()))


MODEL_KEYS = {key(name): code for code, name in enumerate(MODELS)}
_KNOWN = {key(name): name for name in ("item", "model", *PARAMETERS)}


def meaning(heading: str) -> str | None:
    """The public name that a heading stands for. A unit may follow it in brackets."""
    return _KNOWN.get(key(heading)) or _KNOWN.get(key(_BRACKETS.sub("", heading)))


def likeness(cells: Sequence[str]) -> int:
    """How many public names a row holds."""
    return len({meaning(cell) for cell in cells if cell} - {None})


def find_header(records: Iterable[Record]) -> Record | None:
    """The first of the rows that hold the most public names, if any holds two."""
    best = max(records, key=lambda record: likeness(record[1]), default=None)
    return best if best and likeness(best[1]) >= 2 else None


def check_title(records: Iterable[Record], header: Record) -> None:
    """What stands above the header is skipped, so it must hold no item."""
    for line, cells in takewhile(lambda record: record[0] < header[0], records):
        if names_model(cells) and sum(bool(re.search(r"\d", cell)) for cell in cells) >= 4:
            raise ValueError(
                f"line {line} looks like an item, but the header is below it on line {header[0]}; "
                "put all the items under one header"
            )


def names_model(cells: Sequence[str]) -> bool:
    return not MODEL_KEYS.keys().isdisjoint(map(key, cells))


def no_header(where: str) -> ValueError:
    return ValueError(
        f"found no header in {where}: one row must name the columns item, model, order_cost, "
        "unit_cost, holding_cost, demand_rate and so on"
    )


def locate(header: Sequence[str]) -> dict[str, int]:
    """The place of each public name. "unit cost" wins over "unit cost (old)"."""
    places = {}
    for name in _KNOWN.values():
        found = [place for place, heading in enumerate(header) if meaning(heading) == name]
        found = [place for place in found if key(header[place]) == key(name)] or found
        if len(found) > 1 and name != "item":
            rivals = " and ".join(f"{place + 1} ({quoted(header[place])})" for place in found)
            raise ValueError(f"columns {rivals} each stand for {name}; rename all but one")
        if found:
            places[name] = found[0]
    return places


def check_units(labels: dict[str, str]) -> None:
    """Refuse headings that ask for a conversion, since the numbers are used as they stand."""
    times: dict[str, str] = {}
    for name, label in labels.items():
        if _MULTIPLE.search(label) or (is_percent(label) and name != "decay_rate"):
            raise ValueError(
                f"the column {quoted(label)} is in scaled units; give {name} as plain amounts"
            )
        for unit, words in _TIME_UNITS.items():
            if re.search(rf"\b({words})\b", label, re.IGNORECASE):
                times.setdefault(unit, name)
    if len(times) > 1:
        mixed = ", ".join(f"{name} uses {unit}" for unit, name in times.items())
        raise ValueError(f"the columns must share one unit of time, but {mixed}")


def is_percent(label: str) -> bool:
    return bool(re.search(r"[%％]|\b(per ?cent(age)?|pct)\b", label, re.IGNORECASE))
