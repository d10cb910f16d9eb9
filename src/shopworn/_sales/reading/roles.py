"""Which column of a log holds what.

The user's -c comes first, then the entry of a known export, then the vocabulary of headings. The
cells themselves decide the rest.
"""

import re
from collections import defaultdict
from collections.abc import Mapping
from math import inf

import numpy as np

from ..._messages import spelt
from ..._tables import key, listed, quoted
from ..._tables.currencies import CODE
from ..._tables.exports import recognise
from ..._tables.headers import only, places_of
from ..._tables.vocabulary import (
    folded,
    hint_of,
    is_harmless,
    is_heading,
    is_word,
    meaning_of,
    role_of,
)
from .days import find_dates
from .number_roles import check_units, price_follows, settle_number_columns
from .sheet import Sheet, follows, numbered
from .wide import by_date, by_item

#: Every column of these roles applies.
_SEVERAL = ("variant", "status", "type", "cancelled", "returned")
_NUMERIC = ("returned", "gross", "discount", "unit_discount", "order_discount", "tax", "change")
_KINDS_OF_DISCOUNT = {"unit_discount", "discount_percent", "order_discount"}
_SHOWN = ("date", "year", "month", "week", "day", "sku", "item", "variant", "quantity", "change")

_COUNTED = re.compile(r"^\d+ ?[x×] ?| ?[x×] ?\d+$")


def with_roles(sheet: Sheet, chosen: Mapping[str, str]) -> Sheet:
    """The sheet with its `roles`. A table with a column for each date or item becomes lines."""
    sheet = by_date(sheet)
    _by_headings(sheet, chosen)
    find_dates(sheet)
    if long := by_item(sheet):
        sheet = long
        _by_headings(sheet, chosen)
        find_dates(sheet)
    _by_words(sheet)
    _find_item(sheet)
    if not sheet.export:
        _drop_line_numbers(sheet)
    settle_number_columns(sheet)
    check_units(sheet)
    _check_item(sheet)
    _describe(sheet)
    return sheet


def chosen_places(header: list[str], role: str, heading: str) -> list[int]:
    """The columns that -c names. Where several may apply, commas can separate their headings."""
    if found := places_of(heading, header):
        return [only(found, role, header)]
    each = [places_of(part, header)[:1] for part in heading.split(",")]
    return [place for (place,) in each] if role in _SEVERAL and all(each) else []


def _by_headings(sheet: Sheet, chosen: Mapping[str, str]) -> None:
    _by_choice(sheet, chosen)
    closed = _closed_roles(sheet)
    _by_export(sheet, closed)
    _by_vocabulary(sheet, closed)
    roles = sheet.roles
    if "quantity" in roles:
        roles.pop("change", None)
    if "sku" in roles and "item" in roles and sheet.column("sku").is_empty():
        sheet.settled.update(roles.pop("sku"))
    if "price" in roles and roles.keys() & {"item", "sku"} and not sheet.export:
        _pair_prices(sheet)


def _by_choice(sheet: Sheet, chosen: Mapping[str, str]) -> None:
    header = sheet.table.header
    for role, heading in chosen.items():
        if not heading:
            sheet.chosen.add(role)
        elif places := chosen_places(header, role, heading):
            sheet.roles[role] = places
            sheet.chosen.add(role)
    if chosen.get("status") == "":
        twins = ("eventtype", "transactiontype")
        sheet.settled |= {at for at in sheet.free() if key(header[at]) in twins}


def _closed_roles(sheet: Sheet) -> set[str]:
    """The roles that the user chose, and those that would then count the same thing twice."""
    closed = set(sheet.chosen)
    if "amount" in sheet.roles:
        closed.add("price")
    if "amount" in closed:
        closed.add("gross")
    if "discount" in closed:
        closed |= _KINDS_OF_DISCOUNT
    if closed & _KINDS_OF_DISCOUNT:
        closed.add("discount")
    if "change" in sheet.roles:
        closed.add("quantity")
    return closed


def _by_export(sheet: Sheet, closed: set[str]) -> None:
    header = sheet.table.header
    export = recognise(header, "sales")
    if export and export.refuse and not sheet.roles.keys() & {"item", "sku"}:
        raise ValueError(f"this is an export of {export.name}. {export.refuse}")
    if not export or export.refuse:
        return
    sheet.export, free = export, sheet.free()
    for name, found in export.places(header).items():
        role = "in_stock" if name == "stock" else name
        places = [at for at in found if at in free]
        sheet.settled |= set(places)
        if places and role not in closed:
            sheet.roles[role] = places if role in _SEVERAL else places[:1]
    sheet.settled |= {at for at in free if export.ignores(header[at])}


def _by_vocabulary(sheet: Sheet, closed: set[str]) -> None:
    header, ranked = sheet.table.header, defaultdict(list)
    for at in sheet.free():
        role, rank = role_of(header[at])
        if role in closed:
            # Beside the column that the user chose, a second status still counts.
            if not (role in _SEVERAL and role in sheet.roles):
                sheet.settled.add(at)
        elif role and _suits(sheet, role, at):
            # A shop may leave its own codes blank. Then the marketplace's codes are better.
            unused = role == "sku" and sheet.table.columns[at].is_empty()
            ranked[role].append((inf if unused else rank, at))
    for role, candidates in ranked.items():
        if role in _SEVERAL:
            sheet.roles[role] = sheet.roles.get(role, []) + [at for _, at in candidates]
        elif role not in sheet.roles:
            best = [at for rank, at in candidates if rank == min(candidates)[0]]
            if role in ("quantity", "price", "amount"):
                only(best, role, header)
            sheet.roles[role] = best[:1]


def _pair_prices(sheet: Sheet) -> None:
    """Beside a regular price, a sale price is the one that was paid, wherever it is filled."""
    header, (main,) = sheet.table.header, sheet.roles["price"]
    for other in range(len(header)):
        if other == main or role_of(header[other])[0] != "price":
            continue
        ours, theirs = sheet.numbers(main), sheet.numbers(other)
        if theirs is None:
            continue
        lower = ours is not None and (theirs < ours).any() and not (theirs > ours).any()
        # A sale price that never changes may be the price on the day of the export.
        dated = not follows(numbered(sheet.sample(other)), sheet.sampled_items())
        if lower and dated and is_heading("paid", header[other]) and "price" not in sheet.chosen:
            main, other = other, main
        if not all(sheet.sample(main)):
            sheet.roles["list_price"] = [other]
        sheet.roles["price"] = [main]
        return


def _suits(sheet: Sheet, role: str, place: int) -> bool:
    """Whether the cells are of the kind that the heading promises."""
    if role in _NUMERIC:
        return sheet.numbers(place) is not None or not any(sheet.sample(place))
    if role == "unit":
        return sheet.numbers(place) is None
    return role != "quantity" or not _all_are(sheet, place, "piece", "pack")


def _all_are(sheet: Sheet, place: int, *kinds: str) -> bool:
    cells = set(sheet.sample(place)) - {""}
    return bool(cells) and all(any(is_word(kind, cell) for kind in kinds) for cell in cells)


def _by_words(sheet: Sheet) -> None:
    """Give a role to the columns whose cells leave no doubt of it, whatever their headings."""
    for at in sheet.free():
        heading, cells = sheet.table.header[at], set(sheet.sample(at)) - {""}
        if not 0 < len(cells) <= 12 or is_harmless(heading):
            continue
        meanings, word = set(map(meaning_of, cells)), folded(heading)
        is_flag = _all_are(sheet, at, "yes", "no") and not cells & {"10", "00"}
        role = ""
        if is_flag and word in ("returned", "refunded", "isreturned", "isrefunded"):
            role = "cancelled" if sheet.numbers(at) is None or word.startswith("is") else ""
        elif is_flag and word in ("return", "refund") and sheet.numbers(at) is None:
            role = "refund"
        elif "" not in meanings and meanings & {"sale", "standing"} and len(meanings) > 1:
            role = "type" if "sale" in meanings else "status"
        elif all(re.fullmatch(CODE, cell, re.IGNORECASE) for cell in cells):
            role = "currency"
        elif len(cells) > 1 and _all_are(sheet, at, "size"):
            role = "variant"
        elif len(cells) > 1 and _all_are(sheet, at, "piece", "pack"):
            role = "unit"
        if role and role not in sheet.chosen and (role in _SEVERAL or role not in sheet.roles):
            sheet.roles.setdefault(role, []).append(at)


def _describe(sheet: Sheet) -> None:
    if sheet.export:
        sheet.note(f"read as {sheet.export.name}")
        return
    header, roles = sheet.table.header, sheet.roles
    shown = (*_SHOWN, "returned", "price", "gross", "amount", "in_stock", "out_of_stock")
    words = {"sku": "item", "amount": "the line's amount", "gross": "its amount before discounts"}
    if "sku" in roles:
        words["item"] = "the item's title"
    taken = [
        f"{quoted(header[at])} for {words.get(role, role)}"
        for role in shown
        for at in roles.get(role, [])
        if role not in sheet.chosen and (key(header[at]) != key(role) or role in ("sku", "amount"))
    ]
    if taken:
        sheet.note(f"took {', '.join(taken)}; {spelt.column('NAME')} overrides")


def _text_columns(sheet: Sheet) -> list[int]:
    """The free columns of text that could name the items."""
    header = sheet.table.header
    return [
        at
        for at in sheet.free()
        if not is_harmless(header[at])
        and hint_of(header[at]) in ("", "item")
        and sheet.numbers(at) is None
        and 2 * sheet.sample(at).count("") < len(sheet.sample(at))
    ]


def _find_item(sheet: Sheet) -> None:
    """If no heading is known, take the only text column, or the one that determines the price."""
    if sheet.roles.keys() & {"item", "sku"}:
        return
    header, found = sheet.table.header, _text_columns(sheet)
    likely = found if len(found) < 2 else [at for at in found if price_follows(sheet, at)]
    if not likely or "item" in sheet.chosen:
        raise ValueError(
            f"found no item column among {listed(header)}; name it with "
            f"{spelt.column('item')}, or run `shopworn setup`"
        )
    best = max(likely, key=lambda at: len(set(sheet.sample(at))))
    sheet.roles["item"] = [best]
    sheet.warn(
        f"no heading names the items, so took {quoted(header[best])} for them, with values such as "
        f"{listed(list(dict.fromkeys(sheet.sample(best)))[:3])}; "
        f"{spelt.column('item', header[best])} "
        "confirms that"
    )


def _drop_line_numbers(sheet: Sheet) -> None:
    """An "Item No" of 1, 2, 3 that is unrelated to the title numbers the lines of an order."""
    if not {"sku", "item"} <= sheet.roles.keys() or "sku" in sheet.chosen:
        return
    (place,), titles = sheet.roles["sku"], sheet.sample(sheet.roles["item"][0])
    numbers = sheet.numbers(place)
    if numbers is not None and np.nanmin(numbers) <= 1 and np.nanmedian(numbers) < 20:
        pairs = len(set(zip(sheet.sample(place), titles, strict=True)))
        if pairs > 1.5 * len(set(sheet.sample(place))):
            del sheet.roles["sku"]
            sheet.settled.add(place)


def _check_item(sheet: Sheet) -> None:
    """Refuse to take customers or whole baskets for items."""
    if sheet.export or "item" in sheet.chosen or "sku" in sheet.roles:
        return
    header, (place,) = sheet.table.header, sheet.roles["item"]
    own, insist = (
        quoted(header[place]),
        f"{spelt.column('item', header[place])} takes it all the same",
    )
    if folded(header[place]) == "name" and not price_follows(sheet, place):
        rivals = [
            at
            for at in _text_columns(sheet)
            if is_heading("memo", header[at]) or price_follows(sheet, at)
        ]
        for at in rivals:
            raise ValueError(
                f"{own} may hold customers, such as {quoted(sheet.sample(place)[0])}, and not "
                f"items. If {quoted(header[at])} holds the items, add "
                f"{spelt.column('item', header[at])}"
                f"; {spelt.column('item', header[place])} takes {own} all the same"
            )
    cells = sheet.sample(place)
    known = set(cells)
    baskets = [
        cell
        for cell in known
        if len(parts := re.split("[,;|] ?", cell)) > 1
        and sum(_COUNTED.sub("", part) in known or bool(_COUNTED.search(part)) for part in parts)
        > 1
    ]
    if sum(map(set(baskets).__contains__, cells)) > 0.1 * len(cells):
        raise ValueError(
            f"{own} seems to list whole baskets, such as {quoted(min(baskets))}. Export a report "
            f"with a line for each item instead; {insist}"
        )
