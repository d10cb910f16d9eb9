"""Which columns hold the quantity, the price and the line's amount, judged by their numbers.

The best evidence is a sum that holds on nearly every line:

    quantity × price − discount + tax = total

Failing that, an item's price stays the same from line to line, while a line's amount grows with its
quantity. Where there is no quantity, or it mixes boxes with pieces, the money may give the units.
"""

from itertools import permutations
from typing import NamedTuple

import numpy as np

from ..._messages import spelt
from ..._numerics.arrays import Floats, Mask
from ..._tables import listed, quoted
from ..._tables.vocabulary import folded, hint_of, is_harmless, is_heading
from ..groups import Ints, ratio
from .amounts import MONEY
from .sheet import Sheet, follows, numbered, paired

_TERMS = ("discount", "unit_discount", "discount_percent", "tax")
_MOST_COLUMNS, _MOST_ROWS, FEWEST_ROWS = 10, 200, 3
#: The share of lines on which a relation must hold
_PROVEN = 0.9
_HIGHEST_TAX = 0.3


class _LineSum(NamedTuple):
    quantity: int
    price: int
    total: int
    #: By role, the further columns that it needs
    terms: dict[str, int]
    #: Whether the total is lower than quantity × price on some lines
    discounted: bool


def _numeric_columns(sheet: Sheet) -> dict[int, Floats]:
    """The columns that could be part of a line's sum."""
    header = sheet.table.header
    named = [sheet.roles[role][0] for role in ("quantity", *MONEY, *_TERMS) if role in sheet.roles]
    free = [at for at in sheet.free() if not is_harmless(header[at])]
    found = {at: sheet.numbers(at) for at in [*named, *free]}
    usable = [
        (at, np.abs(np.nan_to_num(numbers)))
        for at, numbers in found.items()
        if numbers is not None and np.nan_to_num(numbers).any()
    ]
    return dict(usable[:_MOST_COLUMNS])


def _best_line_sum(sheet: Sheet) -> _LineSum | None:
    columns, header = _numeric_columns(sheet), sheet.table.header
    own = {role: places[0] for role, places in sheet.roles.items()}
    hints = {at: hint_of(header[at]) for at in columns} | {at: role for role, at in own.items()}
    has_money = bool(own.keys() & MONEY)

    def allowed(quantity: int, price: int, total: int) -> bool:
        given = {"quantity": quantity, "price": price, "amount": total}
        if any(own.get(role) != at for role, at in given.items() if role in sheet.chosen):
            return False
        if any(own.get(role) in given.values() for role in _TERMS):
            return False
        named_sum = price == own.get("price") and hints[total] in ("amount", "gross")
        if quantity != own.get("quantity", quantity) and not named_sum:
            return False
        if own.get("quantity") in (price, total) or hints[quantity] == "price":
            return False
        # Quantity × unit cost = total cost holds too, but those are not the selling prices.
        return not has_money or price == own.get("price") or hints[total] in MONEY

    def merit(found: _LineSum) -> tuple[float, ...]:
        return (
            found.quantity == own.get("quantity"),
            found.price == own.get("price"),
            -sum(role.startswith("tax") for role in found.terms),
            found.discounted,
            found.discounted and hints[found.total] != "gross",
            -len(found.terms),
            found.total == own.get("amount"),
            float(np.median(columns[found.total])),
            _count_likeness(sheet, columns[found.quantity], columns[found.price]),
        )

    relations = (
        _line_sum(columns, three, hints[three[2]] in ("amount", "gross"))
        for three in permutations(columns, 3)
        if allowed(*three)
    )
    return max(filter(None, relations), key=merit, default=None)


def _line_sum(
    columns: dict[int, Floats], three: tuple[int, int, int], named: bool
) -> _LineSum | None:
    quantity, price, total = (columns[at] for at in three)
    rows = ((quantity > 0) & (price > 0) & (total > 0)).nonzero()[0]
    # Where the quantity is 1, any two equal columns would pass, so the headings must decide.
    informative = rows[(quantity[rows] != 1) & (price[rows] != 1)]
    if informative.size < (1 if named else FEWEST_ROWS):
        if not named or not rows.size or (quantity[rows] != 1).any():
            return None
        informative = rows
    rows = informative[:: -(-informative.size // _MOST_ROWS)]
    quantity, total = quantity[rows], total[rows]
    gross = quantity * price[rows]

    def holds(expected: Floats) -> Mask:
        return np.asarray(np.abs(expected - total) <= 0.011 + 0.005 * quantity + 0.002 * total)

    others = {at: values[rows] for at, values in columns.items() if at not in three}
    nets: list[tuple[dict[str, int], Floats]] = [({}, gross)]
    for at, cells in others.items():
        nets += [
            ({"discount": at}, gross - cells),
            ({"unit_discount": at}, gross - quantity * cells),
        ]
        nets += [({"discount_percent": at}, gross * (1 - cells / unit)) for unit in (1, 100)]
    # A "discount" of everything would let any other column stand for the total.
    nets = [(terms, net) for terms, net in nets if np.median(net / gross) > 0.05]
    sums = nets + [
        (terms | {role: at}, net + tax)
        for terms, net in nets
        for at, cells in others.items()
        if at not in terms.values()
        for role, tax in (("tax", cells), ("tax_rate", net * cells / 100))
        if (tax <= _HIGHEST_TAX * net + 0.01).mean() >= _PROVEN
    ]
    shares = [float(holds(expected).mean()) for _, expected in sums]
    best = int(np.argmax(shares))
    terms, plain = sums[best][0], holds(gross)
    if shares[best] >= _PROVEN:
        lower = any("discount" in role for role in terms) or (~plain & (total < gross)).any()
        return _LineSum(*three, terms, bool(lower))
    # A discount may have no column of its own.
    if plain.mean() >= (0.2 if named else 0.5) and (plain | (total < gross)).mean() >= _PROVEN:
        return _LineSum(*three, {}, True)
    return None


def _count_likeness(sheet: Sheet, one: Floats, other: Floats) -> int:
    """A score that is positive if `one` looks more like a quantity than `other` does."""
    item = sheet.sampled_items()

    def signs(values: Floats) -> Floats:
        levels = np.unique(paired(item, numbered(values.tolist()))).size
        return np.array(
            [(values == 1).mean(), (values % 1 == 0).mean(), levels, -np.median(values)]
        )

    return int(np.sign(signs(one) - signs(other)) @ [2, 2, 2, 1])


def _adopt(sheet: Sheet, found: _LineSum) -> None:
    roles, used = sheet.roles, {*found[:3], *found.terms.values()}
    no_discount = "discount" in sheet.chosen and "discount" not in roles
    # A "Subtotal" that falls short of quantity × price is after the discounts.
    was_gross = roles.get("gross") == [found.total] and not found.discounted
    for role in "quantity", *MONEY, *_TERMS:
        if role in roles and (role not in _TERMS or roles[role][0] in used):
            sheet.settled.update(roles.pop(role))
    roles |= {"quantity": [found.quantity], "price": [found.price]}
    sheet.settled |= used
    if no_discount:
        return
    roles |= {role: [at] for role, at in found.terms.items() if role != "tax_rate"}
    if "tax_rate" not in found.terms and not was_gross:
        roles["amount"], sheet.taxed = [found.total], "tax" in found.terms
    elif was_gross and not found.terms:
        roles["gross"] = [found.total]


def settle_number_columns(sheet: Sheet) -> None:
    """Confirm, correct or find the columns of quantity, price and amount."""
    roles = sheet.roles
    if not sheet.export and "change" not in roles:
        if found := _best_line_sum(sheet):
            _adopt(sheet, found)
        elif "quantity" in roles:
            _find_amount(sheet)
            _tell_price_from_amount(sheet)


def _find_amount(sheet: Sheet) -> None:
    """Beside a quantity, a column such as "Sales" is money if it grows in step with the units."""
    quantity = sheet.numbers(sheet.roles["quantity"][0])
    if quantity is None or {*sheet.roles, *sheet.chosen} & set(MONEY):
        return
    for at in sheet.free():
        money = sheet.numbers(at) if is_heading("money", sheet.table.header[at]) else None
        if money is not None and (money > quantity).mean() > 0.5:
            if _steadiness(sheet.sampled_items(), quantity, money)[1] >= 0.3:
                sheet.roles["amount"] = [at]
            return


def _tell_price_from_amount(sheet: Sheet) -> None:
    """Tell a unit price from a line's amount, by whether it grows with the quantity."""
    roles = sheet.roles
    role = next((role for role in ("price", "amount") if role in roles), "")
    if not role:
        return
    others = [
        roles.pop(name)[0] for name in ("amount", "gross") if role == "price" and name in roles
    ]
    sheet.settled.update(others)
    quantity, money = sheet.numbers(roles["quantity"][0]), sheet.numbers(roles[role][0])
    if quantity is None or money is None:
        return
    same, in_step = _steadiness(sheet.sampled_items(), np.abs(quantity), np.abs(money))
    several = np.abs(quantity) > 1
    for total in map(sheet.numbers, others):
        if total is not None and several.any() and (total == money)[several].all() and same < 0.5:
            same, in_step = 0, 1
    heading = quoted(sheet.heading(role))
    grows = role == "price" and in_step >= 0.6 and same <= 0.1 and "amount" not in sheet.chosen
    if role in sheet.chosen:
        if grows:
            sheet.warn(
                f"{heading} was taken for the price of one unit, but it grows with the quantity; "
                f"if it is the whole line's, give {spelt.column('amount', sheet.heading(role))} "
                "instead"
            )
    elif grows:
        sheet.note(f"{heading} grows with the quantity, so it is the amount of the whole line")
        roles["amount"] = roles.pop("price")
    elif role == "amount" and same >= 0.8 and in_step <= 0.1 and "price" not in sheet.chosen:
        sheet.warn(
            f"{heading} stays the same whatever the quantity, so it was taken for the price of one "
            "unit; if it is the amount of the whole line, add "
            f"{spelt.column(role, sheet.heading(role))}"
        )
        roles["price"] = roles.pop("amount")


def _steadiness(item: Ints, quantity: Floats, money: Floats) -> tuple[float, float]:
    """Compare each item's successive lines that differ in quantity.

    Returns the share of those pairs with equal money, as a price has, and the share with equal
    money per unit, as a line's amount has.
    """
    rows = ((quantity > 0) & (money > 0)).nonzero()[0]
    rows = rows[np.argsort(item[rows], kind="stable")]
    one, other = rows[:-1], rows[1:]
    differ = (item[one] == item[other]) & (np.abs(quantity[one] / quantity[other] - 1) > 0.1)
    if differ.sum() < FEWEST_ROWS:
        return 0, 0
    change, growth = (values[one[differ]] / values[other[differ]] for values in (money, quantity))
    return float((np.abs(change - 1) < 0.01).mean()), float(
        (np.abs(change / growth - 1) < 0.01).mean()
    )


def price_follows(sheet: Sheet, place: int) -> bool:
    """Whether some number goes with this column's values, as a price goes with an item."""
    group = numbered(sheet.sample(place))
    again = np.argsort(group, kind="stable")
    one, other = again[:-1], again[1:]
    alike = group[one] == group[other]
    if 2 * alike.sum() < group.size or not group.any():
        return False
    columns = _numeric_columns(sheet)
    if "quantity" in sheet.roles:
        quantity = columns.pop(sheet.roles["quantity"][0], np.ones(group.size))
        columns |= {-1 - at: ratio(values, quantity).round(2) for at, values in columns.items()}
    return any(
        (values[one] == values[other])[alike].mean() >= 0.8
        and np.unique(values, return_counts=True)[1].max() < 0.75 * values.size
        for values in columns.values()
    )


def check_units(sheet: Sheet) -> None:
    if "quantity" in sheet.chosen:
        return
    if not sheet.roles.keys() & {"quantity", "change"}:
        _check_one_unit_a_line(sheet)
    elif {"unit", "quantity"} <= sheet.roles.keys():
        _find_base_quantity(sheet)


def _check_one_unit_a_line(sheet: Sheet) -> None:
    """Assume that each line is one unit, unless something in the table suggests otherwise."""
    header, single = (
        sheet.table.header,
        f"If each line is one unit, add {spelt.column('quantity', '')}",
    )
    likely = [at for at in sheet.free() if _may_count(sheet, at)]
    role = next((role for role in ("amount", "price") if role in sheet.roles), "")
    if role and folded(sheet.heading(role)) in ("amount", "total") and not likely:
        cells = set(sheet.sample(sheet.roles[role][0]))
        if all(cell.lstrip("-").isdigit() for cell in cells) and cells & {"1", "2"}:
            likely = sheet.roles[role]
    if not likely and _divides(sheet):
        sheet.note("found no quantity column, so divided each line's amount by its price")
        sheet.divided = True
        return
    if likely:
        best = max(
            likely,
            key=lambda at: (hint_of(header[at]) == "quantity", is_heading("outgoing", header[at])),
        )
        others = listed(header[at] for at in likely if at != best)
        alternatives = f" (or {others})" if others else ""
        raise ValueError(
            f"cannot tell whether {quoted(header[best])}{alternatives} holds "
            f"the units sold. If so, add {spelt.column('quantity', header[best])}. {single}"
        )
    money = sheet.numbers(sheet.roles[role][0]) if role else None
    if money is not None and (sold := money > 0).any():
        item, money = sheet.sampled_items()[sold], money[sold]
        least = np.full(item.max() + 1, np.inf)
        np.minimum.at(least, item, money)
        times = money / least[item]
        whole = np.abs(times - times.round()) < 0.01
        if whole.mean() >= _PROVEN and (times > 1.5).mean() > 0.1 and times.max() > 2.5:
            raise ValueError(
                f"found no quantity column, but {quoted(sheet.heading(role))} is often a multiple "
                "of the item's lowest value there, so a line may hold several units. Export the "
                f"log with its quantities. {single}"
            )
    sheet.note("found no quantity column, so each line is one unit")


def _divides(sheet: Sheet) -> bool:
    """Whether the amounts are whole multiples of the prices, and not all of them the same."""
    if not {"price", "amount"} <= sheet.roles.keys():
        return False
    price, amount = (sheet.numbers(sheet.roles[role][0]) for role in ("price", "amount"))
    if price is None or amount is None or not (price > 0).any():
        return False
    times = np.abs(amount[price > 0] / price[price > 0])
    return bool((np.abs(times - times.round()) < 0.01).mean() > 0.99 and (times > 1.5).any())


def _may_count(sheet: Sheet, place: int) -> bool:
    heading, cells = sheet.table.header[place], sheet.sample(place)
    if hint := hint_of(heading):
        return hint == "quantity" and not sheet.table.columns[place].is_empty()
    numbers = None if is_harmless(heading) else sheet.numbers(place)
    if numbers is None:
        return False
    known = numbers[~np.isnan(numbers)]
    priced = bool(sheet.roles.keys() & {"price", "gross", "amount"})
    if is_heading("money", heading) and (priced or (known % 1).any()):
        return False
    if np.isin(known, (0, 1)).all() and known.mean() > 0.99:
        return False
    steps = np.diff(known)
    counts_up = known.size > 5 and (steps >= 0).all() and (steps > 0).mean() > 0.2
    is_code = len(set(map(len, cells))) == 1 and cells[0].isdigit() and len(cells[0]) >= 4
    return not counts_up and not is_code


def _find_base_quantity(sheet: Sheet) -> None:
    """Beside boxes and pieces, a second quantity may count them all in pieces."""
    quantity, units = (
        sheet.numbers(sheet.roles["quantity"][0]),
        sheet.sample(sheet.roles["unit"][0]),
    )
    kind = paired(sheet.sampled_items(), numbered(units))
    for at in sheet.free():
        other = sheet.numbers(at) if hint_of(sheet.table.header[at]) == "quantity" else None
        if quantity is not None and other is not None and (rows := np.abs(quantity) > 0).any():
            factor = np.nan_to_num(other[rows] / quantity[rows]).round(6)
            if (factor > 0).all() and follows(
                numbered(factor.tolist()), numbered(kind[rows].tolist())
            ):
                if (factor != 1).any():
                    sheet.note(f"counted units by {quoted(sheet.table.header[at])}")
                sheet.roles["base_quantity"] = [at]
                sheet.settled.update(sheet.roles.pop("unit"))
                return
