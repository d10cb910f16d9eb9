"""Currency signs and codes, and whether two of them can mean the same money."""

import re
from functools import cache

_CODES = (
    "aed|ars|aud|bdt|bgn|brl|cad|chf|clp|cny|cop|czk|dkk|egp|eur|gbp|hkd|huf|idr|ils|inr|isk|jpy|"
    "kes|krw|lkr|mxn|myr|ngn|nok|npr|nzd|php|pkr|pln|rmb|ron|rsd|rub|sar|sek|sgd|thb|try|twd|uah|"
    "usd|vnd|zar"
)
_WORDS = "rs|re|kr|s?fr|zł|kč|ft|lei|tl|rp|rm|ksh|руб|р|грн|лв|円|元|원"
_SIGNS = r"[a-z]{0,3}\$|(?:cn|jp)?¥|[£¤฿\u20a0-\u20c0￥￡￦]"
CODE = rf"(?:{_CODES})"
CURRENCY = rf"(?:{_SIGNS}|(?:{_CODES}|{_WORDS})\.?)"
#: Among other words, as in a heading
MENTION = re.compile(
    rf"(?:(?<![a-z])[a-z]{{1,3}})?\$|{_SIGNS.partition('|')[2]}|\b(?:{_CODES}|{_WORDS}|dollars?|euros?|rupees?|yen)\b",
    re.IGNORECASE,
)
_MEANINGS = {
    "$ dollar dollars": "usd cad aud nzd sgd hkd twd mxn ars clp cop brl",
    "us$": "usd",
    "c$ ca$ can$": "cad",
    "a$ au$": "aud",
    "nz$": "nzd",
    "s$ sg$": "sgd",
    "hk$": "hkd",
    "nt$": "twd",
    "mx$": "mxn",
    "r$": "brl",
    "€ euro euros": "eur",
    "£ ￡": "gbp egp",
    "¥ ￥": "jpy cny",
    "jp¥ 円 yen": "jpy",
    "cn¥ 元 rmb": "cny",
    "₹": "inr",
    "rs re ₨ rupee rupees": "inr lkr npr pkr",
    "kr": "sek nok dkk isk",
    "fr sfr": "chf",
    "₩ ￦ 원": "krw",
    "₽ руб р": "rub",
    "₴ грн": "uah",
    "₺ tl": "try",
    **{"zł": "pln", "kč": "czk", "ft": "huf", "lei": "ron", "rp": "idr", "rm": "myr", "r": "zar"},
    **{"ksh": "kes", "лв": "bgn", "฿": "thb", "₪": "ils", "₫": "vnd", "₱": "php", "₦": "ngn"},
}
_CODES_OF = {sign: codes.split() for signs, codes in _MEANINGS.items() for sign in signs.split()}


def mentioned(text: str) -> str:
    """The currency that a text names, by its code if it has both sign and code; else ""."""
    found = MENTION.findall(re.sub(r"\d", " ", text))
    return str(min(found, key=lambda sign: len(_codes(sign)), default=""))


@cache
def in_format(number_format: str) -> str:
    """The currency that a workbook's number format shows. [$-409] is only a language."""
    shown = re.sub(r"\[\$([^-\]]*)[^\]]*\]|\[.*?\]|[_*].", r" \1 ", number_format)
    return mentioned(re.sub(r'["\\#]', " ", shown.replace("\\", "")))


def _codes(sign: str) -> set[str]:
    return set(_CODES_OF.get(sign.lower(), [sign.lower()]))


def differ(one: str, other: str) -> bool:
    return _codes(one).isdisjoint(_codes(other))
