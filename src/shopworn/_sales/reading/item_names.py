"""Which lines are of the same item, what that item is called, and in which unit it is counted."""

import re
from collections import Counter, defaultdict
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..._messages import spelt
from ..._numerics.arrays import Floats, Mask
from ..._tables import Alert, quoted
from ..._tables.vocabulary import SMALL_UNITS, is_word
from ..groups import Ints
from ..log import plain_name
from .sheet import Labels, Sheet, follows, paired, tally

#: A long code that a spreadsheet has rounded
_ROUNDED = re.compile(r"\d[.,]\d{1,9}E\+\d\d", re.IGNORECASE)
_BUYERS_WORDS = re.compile(r",? ?Personali[sz]ation:.*", re.IGNORECASE | re.DOTALL)


class Naming(NamedTuple):
    """What one sheet calls its lines."""

    sku: Labels
    title: Labels
    variant: Labels
    #: The same number for lines that are called the same
    item: Ints
    #: The lines that have neither a code nor a title
    missing: Mask
    #: Whether a title is preferred to its code, unless it has several
    by_title: bool


def naming_of(sheet: Sheet, day: Ints, several: bool) -> Naming:
    """`several`: whether other sheets follow, whose titles may need this one's codes."""
    roles, blank = sheet.roles, Labels.blank(sheet.size)
    by_title = "item" in roles and "sku" not in sheet.chosen and sheet.heading("item") == "item"
    sku, title, variant = _tidied(sheet, "sku"), blank, blank
    if rounded := [code for code in sku.values if _ROUNDED.fullmatch(code)]:
        remedy = (
            "those lines are told apart by their titles"
            if "item" in roles
            else "different items may have merged"
        )
        sheet.warn(
            f"a spreadsheet has rounded codes in {quoted(sheet.heading('sku'))}, such as "
            f"{quoted(rounded[0])}, so {remedy}; the till's own export has the whole codes"
        )
        if "item" in roles:
            sku = sku.renamed("" if _ROUNDED.fullmatch(code) else code for code in sku.values)
    if "item" in roles and ("" in sku.values or several or by_title or "item" in sheet.chosen):
        title = _tidied(sheet, "item")
        if "listing" in roles and "item" not in sheet.chosen:
            title = _latest_titles(sheet, title, day)
    for place in roles.get("variant", []):
        cells = sheet.labels(place)
        tidy = (plain_name(_BUYERS_WORDS.sub("", cell)).strip("[]") for cell in cells.values)
        variant = variant.joined(cells.renamed("" if _is_blank(c) else c for c in tidy), " / ")
    if "item" in sheet.chosen and "item" in roles:
        # The user's choice of a column may be meant to join what these would split.
        if "sku" not in sheet.chosen:
            _warn_of_split(sheet, "sku", sku, title)
            sku = blank
        if "variant" not in sheet.chosen and len(sku.values) == 1:
            _warn_of_split(sheet, "variant", variant, title)
            variant = blank
    elif "variant" not in sheet.chosen and _is_free_text(variant, sku, title):
        _warn_of_split(sheet, "variant", variant, sku.joined(title, " "))
        variant = blank
    uncoded = sku.having(not code for code in sku.values)
    missing = uncoded & title.having(not name for name in title.values)
    item = (
        np.where(uncoded, len(sku.values) + title.codes, sku.codes) if uncoded.any() else sku.codes
    )
    if len(variant.values) > 1:
        item = np.unique(paired(item, variant.codes), return_inverse=True)[1]
    return Naming(sku, title, variant, item, missing, by_title)


def _latest_titles(sheet: Sheet, title: Labels, day: Ints) -> Labels:
    """A listing that was retitled is still one item, under its latest title."""
    listing, in_time = sheet.labels_of("listing"), np.argsort(day, kind="stable")
    latest = np.zeros(len(listing.values), title.codes.dtype)
    latest[listing.codes[in_time]] = title.codes[in_time]
    numbered = listing.having(value.isdigit() for value in listing.values)
    codes = np.where(numbered, latest[listing.codes], title.codes)
    if (retitled := codes != title.codes).any():
        old, new = (title.values[own[retitled.argmax()]] for own in (title.codes, codes))
        sheet.note(
            f"a retitled listing counts as one item, as when {quoted(old)} became {quoted(new)}"
        )
    return Labels(title.values, codes)


def _is_free_text(variant: Labels, sku: Labels, title: Labels) -> bool:
    """Whether the variants are text that buyers typed: very many of them, for very few items."""
    if len(variant.values) <= max(50, variant.codes.size / 2):
        return False
    return np.unique(paired(sku.codes, title.codes)).size < len(variant.values) / 10


def _is_blank(cell: str) -> bool:
    return cell in ("", "-", "--", "N/A", "n/a", "NULL", "nan")


def _tidied(sheet: Sheet, role: str) -> Labels:
    """Names that look the same are the same, whatever spaces and accents they were typed with."""
    typed = sheet.labels_of(role)
    tidy = typed.renamed(map(plain_name, typed.values))
    if (joined := len(typed.values) - len(tidy.values)) and (
        role == "sku" or "sku" not in sheet.roles
    ):
        sheet.note(
            f"joined {joined:,} of the items to others that look exactly the same, and differ "
            "only in spaces or in how an accent is encoded"
        )
    if (role == "sku" and "item" in sheet.roles) or sheet.export:
        return tidy.renamed("" if _is_blank(name) else name for name in tidy.values)
    return tidy


def _warn_of_split(sheet: Sheet, role: str, finer: Labels, names: Labels) -> None:
    rows = sheet.live & finer.having(finer.values)
    if not follows(finer.codes[rows], names.codes[rows]):
        headings = ",".join(sheet.table.header[at] for at in sheet.roles[role])
        sheet.warn(
            f"some items have several values of {quoted(headings)}, which are added up; it holds "
            f"{tally(finer.counts(rows))}. {spelt.column(role, headings)} keeps them apart, and "
            f"{spelt.column(role, '')} confirms that they are one"
        )


def warn_of_shared_codes(sheet: Sheet, naming: Naming, day: Ints) -> None:
    """Several products may have one code. Unlike an old title and a new, they sell together."""
    if not (sheet.export and sheet.roles.keys() >= {"sku", "item"}):
        return
    if sheet.chosen & {"sku", "item"}:
        return
    title = sheet.labels_of("item")
    title = title.renamed("" if _is_blank(name) else plain_name(name) for name in title.values)
    rows = sheet.live & ~sheet.problems.bad
    rows &= naming.sku.having(naming.sku.values) & title.having(title.values)
    item, titles, day = naming.item[rows], title.codes[rows], day[rows]
    if follows(titles, item):
        return
    _, some, pair = np.unique(paired(item, titles), return_index=True, return_inverse=True)
    first, last = day[some], day[some]
    np.minimum.at(first, pair, day)
    np.maximum.at(last, pair, day)
    in_time = np.lexsort((last, first, item[some]))
    one, other = in_time[:-1], in_time[1:]
    shared = (item[some[one]] == item[some[other]]) & (first[other] < last[one])
    if shared.any():
        both = some[[one[shared][0], other[shared][0]]]
        code = naming.sku.values[naming.sku.codes[rows][both[0]]]
        names = " and ".join(quoted(title.values[at]) for at in titles[both])
        sheet.warn(
            f"added up different products that share a code, such as {names} under {quoted(code)}. "
            f"{spelt.column('sku', '')} tells them apart by title, and "
            f"{spelt.column('sku', sheet.heading('sku'))} confirms that they are one"
        )


def names_of(
    sku: Labels, title: Labels, variant: Labels, day: Ints, by_title: bool, notes: list[str]
) -> tuple[Labels, dict[str, str], dict[str, str]]:
    """Each line's item, and `Log._longer_names` and `Log._styles`.

    An item is called by its code, or else by its title. The variant is added if it has several.
    """
    pairs, codes = sku.pairs(title)
    kinds, codes = Labels([str(at) for at in range(len(pairs))], codes).pairs(variant)
    found = [(*pairs[int(at)], kind) for at, kind in kinds]
    present = np.bincount(codes, minlength=len(found)) > 0
    used = [entry for entry, there in zip(found, present.tolist(), strict=True) if there]
    coded: dict[tuple[str, str | None], set[str]] = defaultdict(set)
    variants = defaultdict(set)
    for code, name, kind in used:
        variants[name].add(kind)
        if code:
            coded[name, kind].add(code)
            coded[name, None].add(code)

    def base(code: str, name: str, kind: str) -> str:
        # A title that has one code elsewhere in the log is that item.
        known = coded[name, kind or None] if name else set()
        if by_title and name and len(coded[name, None]) <= 1:
            return name
        return code or (min(known) if len(known) == 1 else name)

    bases = [base(*entry) for entry in found]
    several = (
        _with_several_variants(found, bases, present, codes, day)
        if len(variant.values) > 1
        else set()
    )
    names, longer = [], {}
    for stem, (code, name, kind) in zip(bases, found, strict=True):
        full = f"{stem} - {kind}" if kind and not stem.endswith(kind) else stem
        # If the title's other variants have codes, this one needs its variant in its name.
        split = stem in several or (not code and stem == name and len(variants[name]) > 1)
        names.append(full if split else stem)
        if not split and full != stem and stem == name and not is_word("no_variant", kind):
            longer[full] = stem
    if example := next((name for name, stem in zip(names, bases, strict=True) if name != stem), ""):
        notes.append(
            f"kept variants apart, as in {quoted(example)}; {spelt.column('variant', '')} joins "
            "them"
        )
    styles = {name: stem for name, stem in zip(names, bases, strict=True) if name != stem}
    return Labels(names, codes).renamed(names), longer, styles


def _with_several_variants(
    found: list[tuple[str, str, str]], bases: list[str], present: Mask, codes: Ints, day: Ints
) -> set[str]:
    """The titles and codes whose variants must be kept apart.

    A code with several variants may only have had its variant renamed. So codes are split only if
    some code sells two variants during the same days.
    """
    first, last = np.full(len(found), day.max(initial=0)), np.full(len(found), day.min(initial=0))
    np.minimum.at(first, codes, day)
    np.maximum.at(last, codes, day)
    spans: dict[str, dict[str, tuple[int, int]]] = defaultdict(dict)
    titles = set()
    for at in present.nonzero()[0].tolist():
        (_, name, kind), stem = found[at], bases[at]
        if stem == name:
            titles.add(stem)
        if kind or stem == name:
            start, end = spans[stem].get(kind, (first[at], last[at]))
            spans[stem][kind] = min(start, first[at]), max(end, last[at])
    several = {stem: sorted(own.values()) for stem, own in spans.items() if len(own) > 1}
    styles = any(
        later[0] < earlier[1]
        for stem, own in several.items()
        if stem not in titles
        for earlier, later in pairwise(own)
    )
    return {stem for stem in several if styles or stem in titles}


def in_one_unit(item: Labels, unit: Labels, notes: list[str]) -> tuple[Labels, Floats | None]:
    """Items that are sold in several units become several items, unless the units convert.

    Also gives the factor for each line's quantity, if there is any.
    """
    plain = [name.lower().rstrip(".") for name in unit.values]
    unit = unit.renamed(
        "piece" if is_word("piece", name) else name.removesuffix("s") for name in plain
    )
    if len(set(unit.values) - {""}) < 2:
        return item, None
    pairs, codes = item.pairs(unit)
    sizes = np.bincount(codes, minlength=len(pairs))
    units: dict[str, Counter[str]] = defaultdict(Counter)
    for (name, own), size in zip(pairs, sizes.tolist(), strict=True):
        if own and size:
            units[name][own] += size
    names, factors, apart = [], [], Counter[str]()
    for (name, own), size in zip(pairs, sizes.tolist(), strict=True):
        larger, factor = SMALL_UNITS.get(own, (own, 1))
        own, factor = (larger, factor) if larger in units[name] else (own, 1)
        usual = max(units[name], key=units[name].__getitem__, default=own)
        if SMALL_UNITS.get(usual, ("",))[0] == larger and larger in units[name]:
            usual = larger
        names.append(name if own in ("", usual) else f"{name} - {own}")
        factors.append(factor)
        if names[-1] != name:
            apart[names[-1]] += size
    if min(factors) < 1:
        notes.append("where an item is sold in two measures, such as g and kg, the larger is used")
    if apart:
        notes.append(
            Alert(
                f"some items are sold in several units, which are kept apart: {tally(apart)}. If a "
                f"column counts them all in one unit, name it with {spelt.column('quantity')}; "
                f"{spelt.column('unit', '')} adds them up without converting"
            )
        )
    by_line = np.array(factors)[codes] if min(factors) < 1 else None
    return Labels(names, codes).renamed(names), by_line
