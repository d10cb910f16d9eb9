"""The extra words of a heading, as in "Demand (per month)": time, percent, scale and currency.

Words that are not understood are returned, so that the caller can warn of them.
"""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass

from .._inputs.units import DAYS
from . import currencies

_UNITS = {
    DAYS["hour"]: r"hours?|hrs?",
    DAYS["day"]: r"days?|d[ií]as?|tage?n?|jours?|giorn[oi]|dagen",
    DAYS["week"]: r"weeks?|wks?|semanas?|wochen?|semaines?|settiman[ae]|weken",
    14.0: r"fortnights?",
    DAYS["month"]: r"months?|mos?|mths?|meses|m[eê]s|monate?n?|mois|mes[ei]|maand(?:en)?",
    DAYS["quarter"]: r"quarters?|qtrs?",
    DAYS["year"]: r"years?|yrs?|annum|a[nñ]os?|jahre?n?|ans|ann[oi]|jaar",
}
_ADVERBS = {
    DAYS["year"] / 2: r"(?:semi|half)[- ]?(?:annual|year)(?:ly)?",
    DAYS["hour"]: r"hourly",
    DAYS["day"]: r"daily|p[./]? ?d|per diem",
    DAYS["week"]: r"weekly|p[./]? ?w",
    14.0: r"fortnightly",
    DAYS["month"]: r"monthly|p[./]? ?m|pcm",
    DAYS["quarter"]: r"quarterly",
    DAYS["year"]: r"yearly|annual(?:ly|i[sz]ed)?|p[./]? ?a",
}
_LETTERS = {"d": DAYS["day"], "w": DAYS["week"], "m": DAYS["month"], "y": DAYS["year"]}
_COUNTS = {"one": 1, "two": 2, "three": 3, "four": 4, "six": 6, "twelve": 12}
_PAST = r"(?:(?:in|over|for) )?(?:the )?(?:last|past|previous|prior|trailing|rolling|next)"
_SPAN = re.compile(
    rf"(?P<lead>\b{_PAST} ?|\b(?:per|each|every|an?|in) |/ ?|\b)"
    rf"(?:(?P<count>[1-9]\d{{0,2}}(?:\.\d+)?|{'|'.join(_COUNTS)})[- ]?)?"
    rf"(?P<unit>{'|'.join(_UNITS.values())}|[dwmy])\b"
)
# These change what a unit of time means, in a way that has no fixed length.
_VAGUE = re.compile(
    r"\b(?:working|work|business|trading|open|opening|bi|twice|to[- ]date|so far|this|current)\b"
    r"|\b(?:week|wk|month|day|quarter) ?\d"
)
_WORKING = re.compile(r"\b(?:working|work|business)\b")
_AVERAGE = re.compile(r"\b(?:average|avg|mean)\b")
_PERCENT = re.compile(r"%|\b(?:per ?cent(?:age)?|pct)\b")
_SHARE = r"\b(?:as )?(?:an? )?(?:share|fraction|proportion)\b"
_OF = re.compile(r"\bof (?:the )?([^()\[\],;/]*?) *(?=[()\[\],;/]|\bper\b|$)")
_SCALE = re.compile(
    r"\b1?00+s?\b|‰|\b(thousands?|millions?|lakhs?|crores?|dozens?|cents?|pence|paise|[kmt](eur|usd|gbp))\b"
    r"|\b[km]\s?[$€£₹]|[$€£₹]\s?[km]\b"
)


@dataclass(frozen=True)
class Period:
    days: float
    #: As the heading has it
    words: str
    #: False for such as a working day, which cannot be converted
    exact: bool = True
    #: Whether it leaves out the weekends
    working: bool = False


@dataclass(frozen=True)
class Qualifiers:
    #: The different units of time that it names
    periods: tuple[Period, ...] = ()
    percent: bool = False
    #: Whether it says that the numbers are fractions, and of what
    share: bool = False
    of: str = ""
    #: Whether it counts in thousands, cents or the like
    scaled: bool = False
    currency: str = ""
    #: The words that were not understood
    rest: str = ""


def qualifiers(label: str, own_words: Iterable[str] = ()) -> Qualifiers:
    """`own_words` merely name the column, and so qualify nothing."""
    label = unicodedata.normalize("NFKC", label)
    text = " ".join(re.sub(r"(?<=[a-z]{2})(?=[A-Z])|_", " ", label).lower().split())
    text, percent = _PERCENT.subn(" ", text)
    text, share = re.subn(_SHARE, " ", text)
    text, periods = _periods(text)
    of = _OF.search(text) if percent or share else None
    text = text.replace(of[0], " ") if of else text
    scaled = bool(_SCALE.search(text))
    currency = currencies.mentioned(text)
    text = re.sub(r"\b1 ?(?=/|$)", " ", currencies.MENTION.sub(" ", text))
    known = "|".join(sorted(map(re.escape, {*own_words, "per", "in", "of"}), key=len))
    unknown = [
        w
        for w in re.findall(r"[^\W_]+|[×÷]", text)
        if not re.fullmatch(f"(?:(?:{known})s?)+|an?", w)
    ]
    return Qualifiers(
        periods,
        bool(percent),
        bool(percent or share),
        of[1] if of else "",
        scaled,
        currency.upper(),
        " ".join(unknown),
    )


def _periods(text: str) -> tuple[str, tuple[Period, ...]]:
    """The units of time, and the text without them."""
    exact, averaged = not _VAGUE.search(text), bool(_AVERAGE.search(text))
    working = bool(_WORKING.search(text))
    rates: list[Period] = []
    windows: list[Period] = []

    def span(found: re.Match[str]) -> str:
        unit, count, lead = found["unit"], found["count"], found["lead"].strip()
        if unit in _LETTERS and not (count or (lead in ("/", "per") and unit != "m")):
            return found[0]
        days = _LETTERS.get(unit) or next(d for d, u in _UNITS.items() if re.fullmatch(u, unit))
        days *= float(_COUNTS.get(count, count or 1))
        window = re.fullmatch(_PAST, lead) or (count and lead in ("", "in"))
        (windows if window else rates).append(Period(days, found[0].strip(), exact, working))
        return " "

    for days, pattern in _ADVERBS.items():
        if found := re.search(rf"\b(?:{pattern})\b", text):
            rates.append(Period(days, found[0], exact))
            text = re.sub(rf"\b(?:{pattern})\b", " ", text)
    text = _SPAN.sub(span, re.sub(r"\b[lt]tm\b", "last 12 months", text))
    # In "weekly sales, last 12 months" the months are only the stretch that was averaged.
    if averaged and not rates:
        windows = [Period(window.days, window.words, exact=False) for window in windows]
    return text, tuple({period.days: period for period in rates or windows}.values())
