"""What a catalogue's headings mean."""

import re
from collections.abc import Sequence

from .._registry import MODELS
from .._tables import Wanted, key, quoted

PARAMETERS = list(dict.fromkeys(name for model in MODELS.values() for name in model._domains))
MODEL_KEYS = {key(name): code for code, name in enumerate(MODELS)}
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


def _is_item(cells: Sequence[str]) -> bool:
    return not MODEL_KEYS.keys().isdisjoint(map(key, cells))


WANTED = Wanted(dict.fromkeys(("item", "model", *PARAMETERS), ()), is_entry=_is_item)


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
