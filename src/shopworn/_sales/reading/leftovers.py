"""The columns that got no role. Any that could change a line's meaning gets a warning."""

import numpy as np

from ..._messages import spelt
from ..._tables import listed, quoted
from ..._tables.vocabulary import hint_of, is_harmless, is_heading, is_word, meaning_of
from ..groups import Ints
from .sheet import Labels, Sheet, follows, numbered, tally
from .statuses import if_no_sales

#: What a column with such a hint may hold
_MIGHT_HOLD = {
    "returned": "the units that came back",
    "cancelled": "a mark on cancelled lines",
    "discount": "a discount on the line",
    "price": "the price that was paid",
    "quantity": "the units sold",
    "sku": "the items' own codes",
    "currency": "the currency",
    "in_stock": "the stock on the shelf",
    "store": "the store",
    "variant": "a size, colour or other variant",
    "unit": "the unit of the quantity",
    "status": "the status of the sale, such as paid or cancelled",
    "type": "the type of the line, such as sale or refund",
}
_FEW = 12
_REVERSING = {"undone", "refunded", "refund"}


def review_leftovers(sheet: Sheet, item: Ints, day: Ints) -> None:
    header, live = sheet.table.header, sheet.live
    # In a language that the vocabulary lacks, any heading may be "type" or "store".
    foreign = 2 * sum(bool(hint_of(h) or is_harmless(h)) for h in header) < len(header)
    unused, unknown = [], {}
    for place in sheet.free():
        heading, hint = header[place], hint_of(header[place])
        cells = set(sheet.sample(place))
        answered = hint in sheet.chosen and hint not in ("status", "type")
        if answered or sheet.table.columns[place].is_empty():
            continue
        if _splits_items(sheet, place, hint):
            hint = "sku"
        few = len(cells) <= _FEW and sheet.numbers(place) is None
        against = len(cells) <= 4 * _FEW and _reversing_values(
            list(cells), hint_of(heading), heading
        )
        if is_harmless(heading) and not against and not hint:
            continue
        if few or against or (hint in _MIGHT_HOLD and _may_matter(sheet, place, hint)):
            labels = sheet.labels(place, of_order=bool(sheet.export))
            if hint not in ("discount", "price") and follows(labels.codes[live], item[live]):
                continue
            counts = labels.counts(live)
            if _warn_if_needed(sheet, place, counts, hint):
                continue
            if foreign and few and not hint and not _depends_only_on_day(sheet, labels, day):
                unknown[heading] = counts
                continue
        if hint not in sheet.roles or hint in ("price", "quantity"):
            unused.append(heading or f"column {place + 1}")
    if unknown and "type" not in sheet.chosen:
        _warn_of_unknown(sheet, unknown)
    if unused:
        sheet.note(f"did not use {listed(unused, 8)}")
    _warn_of_doubtful(sheet)


def _warn_of_doubtful(sheet: Sheet) -> None:
    """The lines that a known export marks as orders of another shop."""
    header = sheet.table.header
    for place, doubted in sheet.export.doubts(header).items() if sheet.export else ():
        counts = {} if place in sheet.selected else sheet.labels(place).counts(sheet.live)
        if found := {value: size for value, size in counts.items() if doubted.match(value)}:
            skips = " ".join(spelt.selection("skip", header[place], value) for value in found)
            sheet.warn(
                f"counted {tally(found)} under {quoted(header[place])}, which may be orders that "
                f"were taken elsewhere, or no sales at all. To leave them out, add {skips}"
            )


def _depends_only_on_day(sheet: Sheet, labels: Labels, day: Ints) -> bool:
    days = np.unique(day[sheet.live], return_inverse=True)[1]
    return bool(days.size > 1.5 * days.max()) and follows(labels.codes[sheet.live], days)


def _splits_items(sheet: Sheet, place: int, hint: str) -> bool:
    """Whether each value recurs, and with one item only, as a finer code or a variant does."""
    heading = sheet.table.header[place]
    unnamed = not hint and (not is_harmless(heading) or heading.lower().endswith("id"))
    if "sku" in {*sheet.roles, *sheet.chosen} or not unnamed or sheet.numbers(place) is not None:
        return False
    own, item = numbered(sheet.sample(place)), sheet.sampled_items()
    return bool(0 < item.max() < own.max() < own.size / 3) and follows(item, own)


def _reversing_values(values: list[str], hint: str, heading: str) -> list[str]:
    """The values that may mark a refund or a cancelled line."""
    coded = len(values) <= 5 and max(map(len, values)) <= 4 and not is_harmless(heading)
    coded &= hint in ("", "type", "status")
    return [v for v in values if meaning_of(v) in _REVERSING or (coded and is_word("against", v))]


def _may_matter(sheet: Sheet, place: int, hint: str) -> bool:
    """False if the sample already shows that the column is harmless, which saves reading it."""
    if hint not in ("price", "quantity"):
        return True
    numbers, roles = sheet.numbers(place), sheet.roles
    own = sheet.numbers(roles[hint][0]) if hint in roles else None
    if numbers is None or is_heading("fulfilment", sheet.table.header[place]):
        return False
    if own is None:
        return hint == "price" and not roles.keys() & {"amount", "gross"}
    if (hint == "price" and "amount" in roles) or "net" in sheet.heading(hint).lower():
        return False
    # A second such column matters if it is often the same, but lower on some lines.
    same = (numbers == own) | (np.isnan(numbers) & (hint == "price"))
    paid = hint == "price" and is_heading("paid", sheet.table.header[place])
    return bool((np.abs(numbers) < 0.99 * np.abs(own)).any() and (paid or same.mean() > 0.2))


def _warn_if_needed(sheet: Sheet, place: int, counts: dict[str, int], hint: str) -> bool:
    """Warn of the column if there is cause."""
    heading = sheet.table.header[place]
    against = _reversing_values(list(counts)[: 4 * _FEW], hint, heading)
    role = "type" if against and hint != "status" else hint
    if role not in _MIGHT_HOLD or (role in sheet.chosen and role not in sheet.roles):
        return False
    if not against and not _matters(sheet, place, hint, counts):
        return False
    if role in ("type", "status") and not any(map(meaning_of, against)):
        advice = if_no_sales(heading, counts, (against or list(counts))[-1])
    else:
        advice = f"If it holds {_MIGHT_HOLD[role]}, add {spelt.column(role, heading)}"
    if role not in sheet.roles:
        advice += f"; if it changes nothing, add {spelt.column(role, '')}"
    sheet.warn(f"did not use {quoted(heading)}, which holds {tally(counts)}. {advice}")
    return True


def _warn_of_unknown(sheet: Sheet, unknown: dict[str, dict[str, int]]) -> None:
    held = "; ".join(f"{quoted(heading)} holds {tally(own)}" for heading, own in unknown.items())
    # Refunds and voids are rare, so the column with the rarest value makes the best example.
    heading = min(unknown, key=lambda h: min(unknown[h].values()))
    sheet.warn(
        f"did not understand these columns: {held}. "
        f"{if_no_sales(heading, unknown[heading], list(unknown[heading])[-1])}. Name variants "
        f"with {spelt.column('variant')}, and stores with {spelt.column('store')}; if they change "
        "nothing, add "
        f"{spelt.column('type', '')}"
    )


def _matters(sheet: Sheet, place: int, hint: str, counts: dict[str, int]) -> bool:
    """Whether the cells bear out what the heading suggests, and no other column has it covered."""
    roles = sheet.roles
    if hint in ("price", "quantity"):
        return _may_matter(sheet, place, hint)
    if hint in ("discount", "returned", "cancelled"):
        blank_or_zero = all(
            not value.strip("0.,-$£€% ") or is_word("no", value) for value in counts
        )
        net = "quantity" in roles and "net" in sheet.heading("quantity").lower()
        covered = {
            "discount": "amount" in roles or not roles.keys() & {"price", "gross"},
            "returned": net or "returned" in roles,
        }
        return not blank_or_zero and not covered.get(hint)
    if hint in ("status", "type"):
        return any(meaning_of(value) not in ("sale", "standing") for value in counts if value)
    if hint == "in_stock":
        none = (is_word("no", value) or is_word("empty", value) for value in counts)
        return "in_stock" not in roles and any(none)
    return hint not in roles or hint == "variant"
