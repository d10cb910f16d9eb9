"""The numbers of each line: its units, and the price that was paid for one of them."""

import re
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..._messages import spelt
from ..._numerics.arrays import Floats, Mask
from ..._tables import Alert, Column, Reading, doubt, quoted, read_numbers
from ..._tables.table import JOINT
from ..._tables.vocabulary import WITH_UNIT
from ..groups import Ints, ratio
from .discounts import DISCOUNTS, after_discount, order_coupons
from .sheet import Labels, Sheet, lines, paired
from .statuses import Statuses

#: A larger number is a barcode, scanned into the wrong field.
_LARGEST = 1e9

_COUNTS = ("quantity", "change", "base_quantity", "returned")
MONEY = ("price", "gross", "amount")
_TRAILING_MINUS = re.compile(rf"(?<![^{JOINT}])([^{JOINT}-]*\d) ?-(?![^{JOINT}])")
_DASH = re.compile(rf"(?<![^{JOINT}])[-–—]{{1,2}}(?![^{JOINT}])")


class Amounts(NamedTuple):
    #: Negative for a refund
    quantity: Floats
    #: Of one unit; NaN if it is not known
    price: Floats
    #: Of the whole line, after every discount
    takings: Floats
    #: The tax that comes on top of the takings
    tax: Floats
    #: Lines that pay money back, though their quantity is positive and nothing calls them refunds
    credit: Mask
    unit: Labels
    currency: Labels


def find_continuations(sheet: Sheet) -> None:
    """An export may give a sale's second discount a row, with the line's code and no quantity."""
    if not (sheet.export and sheet.roles.keys() >= {"line", "quantity", "discount"}):
        return
    counted = sheet.column("quantity").filled()
    if counted.all():
        return
    line, coded = paired(sheet.labels_of("line").codes, sheet.part), sheet.column("line").filled()
    sales = (coded & counted & np.isin(line, line[~counted])).nonzero()[0]
    sale_of = dict(zip(line[sales].tolist(), sales.tolist(), strict=True))
    rows = ~counted & np.isin(line, line[sales])
    sheet.continued = {row: sale_of[line[row]] for row in rows.nonzero()[0].tolist()}
    if (shown := (rows & sheet.live).nonzero()[0]).size:
        where = sheet.table.where(shown, 3)
        sheet.note(f"added the discount on {where} to the sale that has the same line code")
    sheet.live[rows] = False


def read_amounts(
    sheet: Sheet, decimal: str, statuses: Statuses, empty: Mask | None, item: Ints, day: Ints
) -> Amounts:
    unit = _tidy_cells(sheet)
    readings = _read_number_columns(sheet, decimal)
    numbers = {role: reading.values for role, reading in readings.items()}
    sold = _sold(sheet, numbers, statuses, empty)
    signed = next((numbers[role] for role in ("amount", "gross", "price") if role in numbers), None)
    credit = np.zeros(sheet.size, bool)
    if signed is not None:
        # Accounting programs may write every sale's amount as a credit, with a minus sign.
        if np.count_nonzero((signed < 0) & (sold > 0)) > max(0.8 * np.count_nonzero(sold > 0), 5):
            signed = -signed
        credit = (signed < 0) & (sold > 0) & ~statuses.refund
        if "gross" in numbers and "amount" in numbers:
            # A day's takings may be negative through the refunds of other days' sales.
            credit &= ~(numbers["gross"] > 0)
    size = np.abs(sold)
    price, total = _price(sheet, readings, size, item)
    quantity = np.where(statuses.refund, -size, sold)
    if "returned" in numbers:
        quantity = quantity - np.abs(np.nan_to_num(numbers["returned"])) * (quantity >= 0)
    whole = ~np.isnan(total) & (np.abs(quantity) == size)
    takings = np.where(whole, np.sign(quantity) * total, quantity * price)
    if signed is not None and "amount" in numbers and (sheet.export or "price" not in numbers):
        stated = (
            (np.isnan(takings) | (quantity == 0)) & ~statuses.refund & ("returned" not in numbers)
        )
        takings = np.where(stated | (signed < 0) & (quantity > 0) & ~credit, signed, takings)
        price[(signed < 0) & (quantity > 0) & ~credit] = np.nan
    if "order_discount" in numbers:
        price, takings = order_coupons(sheet, numbers, price, takings, item, day)
    if "base_quantity" in numbers:
        factor = ratio(np.abs(numbers["base_quantity"]), size, 1)
        factor[~(factor > 0)] = 1
        quantity, price = quantity * factor, price / factor
    if not (price > 0).any():
        price = takings = np.broadcast_to(np.nan, sheet.size)
    tax = (
        np.abs(np.nan_to_num(numbers["tax"]))
        if "tax" in numbers
        else np.broadcast_to(0.0, sheet.size)
    )
    return Amounts(quantity, price, takings, tax, credit, unit, _currencies(sheet, readings))


def _sold(
    sheet: Sheet, numbers: dict[str, Floats], statuses: Statuses, empty: Mask | None
) -> Floats:
    """Each line's quantity, with sales positive."""
    role = next((role for role in ("quantity", "change") if role in numbers), "")
    if sheet.divided:
        times = ratio(np.abs(numbers["amount"]), np.abs(numbers["price"]), 1)
        return np.asarray(np.maximum(np.nan_to_num(times).round(), 1))
    if not role:
        return np.ones(sheet.size)
    sold, live = numbers[role], sheet.live
    may_be_blank = statuses.undone if empty is None else statuses.undone | empty
    if "returned" in numbers:
        may_be_blank = may_be_blank | ~np.isnan(numbers["returned"])
    if (may_be_blank := may_be_blank & np.isnan(sold)).any():
        sold[may_be_blank & ~sheet.column(role).filled()] = 0
    sheet.fault(role, ~(np.abs(sold) < _LARGEST), "a quantity")
    typed = sold[statuses.sale & live]
    if role == "change" or np.count_nonzero(typed < 0) > max(0.6 * typed.size, 2):
        heading = quoted(sheet.heading(role))
        sheet.note(f"{heading} is a change in stock, so its negative numbers are sales")
        arrivals = (sold > 0) & ~statuses.sale & ~statuses.refund
        why = (
            "on which stock came in (if a column marks returns, name it with "
            f"{spelt.column('type')})"
        )
        sheet.leave_out(arrivals, why, Alert)
        return np.asarray(0 - sold)
    if np.count_nonzero(sold[live] < 0) > max(0.6 * live.sum(), 2):
        heading = sheet.heading(role)
        sheet.warn(
            f"most numbers under {quoted(heading)} are negative, and were taken for refunds; if "
            f"they are sales that lower the stock, add {spelt.column('change', heading)}"
        )
    return sold


def _price(
    sheet: Sheet, readings: dict[str, Reading], size: Floats, item: Ints
) -> tuple[Floats, Floats]:
    """What one unit fetched, after its line's discount.

    Also gives the line's own total where that is the price times the units, but for rounding.
    """
    money = {role: np.abs(readings[role].values) for role in MONEY if role in readings}
    if not money:
        return np.full(sheet.size, np.nan), np.full(sheet.size, np.nan)
    if sheet.taxed:
        money["amount"] -= np.abs(np.nan_to_num(readings["tax"].values))
    each = {
        role: values if role == "price" else np.round(ratio(values, size, np.nan), 6)
        for role, values in money.items()
    }
    listed = paid = next(iter(each.values()))
    # The amount and the price may each be rounded to the cent.
    rounding = 0.011 + 0.005 * size
    if "amount" in each and len(each) > 1:
        net = each["amount"]
        if "returned" in readings:
            # Returned units may or may not have been taken off the amount, so it is not used.
            net[np.nan_to_num(readings["returned"].values) != 0] = np.nan
        differs = np.abs(net - listed) * size > rounding
        # In an unknown export, an amount above quantity × price may be the whole order's total.
        differs &= bool(sheet.export) or "price" not in each or net < listed
        paid = np.where(differs | np.isnan(listed), net, listed)
    price = after_discount(sheet, readings, listed, paid, size, item)
    total = money.get("amount", money.get("gross", np.nan))
    agrees = (price == listed) & (np.abs(total - listed * size) <= rounding)
    return price, np.where(agrees, total, np.nan)


def _currencies(sheet: Sheet, readings: dict[str, Reading]) -> Labels:
    if "currency" in {*sheet.roles, *sheet.chosen}:
        named = sheet.labels_of("currency", of_order=True)
        return named.renamed(value.upper() for value in named.values)
    signs = next((readings[role].currencies for role in MONEY if role in readings), {})
    if not signs:
        return Labels.blank(sheet.size)
    codes = np.zeros(sheet.size, np.int32)
    for code, rows in enumerate(signs.values(), 1):
        codes[rows] = code
    return Labels(["", *signs], codes)


def _tidy_cells(sheet: Sheet) -> Labels:
    """Rewrite "2-" as -2, a dash as 0 and "0.25 kg" as 0.25. Returns each line's unit."""
    columns, unit = sheet.table.columns, sheet.labels_of("unit")
    for role in (*_COUNTS, *MONEY, *DISCOUNTS, "order_discount", "tax"):
        for place in sheet.roles.get(role, []):
            blocks = columns[place].blocks
            if any(f"{dash}{JOINT}" in block + JOINT for block in blocks for dash in "-–—"):
                nothing = "" if role in MONEY else "0"
                blocks = [_DASH.sub(nothing, _TRAILING_MINUS.sub(r"-\1", b)) for b in blocks]
                columns[place] = Column(blocks)
    if "quantity" in sheet.roles:
        (place,) = sheet.roles["quantity"]
        if any(block.upper() != block.lower() for block in columns[place].blocks):
            cells = Labels(*columns[place].distinct())
            found = [WITH_UNIT.fullmatch(cell) for cell in cells.values]
            bare = [
                parts[1] if parts else cell for parts, cell in zip(found, cells.values, strict=True)
            ]
            columns[place] = Column.of([bare[code] for code in cells.codes.tolist()])
            if "unit" not in {*sheet.roles, *sheet.chosen}:
                unit = cells.renamed(parts[2] if parts else "" for parts in found)
    return unit


def _read_number_columns(sheet: Sheet, decimal: str) -> dict[str, Reading]:
    table, rows = sheet.table, sheet.live & ~sheet.problems.bad
    wanted = (*_COUNTS, *MONEY, *DISCOUNTS, "list_price", "order_discount", "tax")
    places = {role: sheet.roles[role][0] for role in wanted if role in sheet.roles}
    places |= {f"returned {at}": at for at in sheet.roles.get("returned", [])[1:]}
    # An order's discount is shared among all its lines, even those that are left out.
    read = np.ones_like(rows) if "order_discount" in places else rows.copy()
    read[list(sheet.continued)] = True
    readings = _read_by_value(sheet, places, read, decimal)
    for role, reading in readings.items():
        if (odd := (reading.ambiguous & rows).nonzero()[0][:1]).size:
            raise ValueError(f"{table.where(odd)}: {doubt(table.columns[places[role]][odd[0]])}")
        unfit = np.isinf(reading.values) | reading.percent & (role not in DISCOUNTS)
        reading.values[unfit] = np.nan
    for row, sale in sheet.continued.items():
        discounts = readings["discount"].values
        discounts[sale] = np.nansum(np.abs(discounts[[sale, row]]))
    for role in [role for role in readings if role.startswith("returned ")]:
        both = np.abs([readings["returned"].values, readings.pop(role).values])
        readings["returned"].values = np.nansum(both, axis=0)
    if "list_price" in readings and "price" in readings:
        paid, listed = readings["price"].values, readings.pop("list_price").values
        readings["price"].values = np.where(np.isnan(paid), listed, paid)
    main = next((role for role in MONEY if role in readings), "")
    if main and (blank := np.isnan(readings[main].values) & rows).any():
        unread = (blank & sheet.column(main).filled()).nonzero()[0]
        say = sheet.warn if 2 * unread.size > rows.sum() else sheet.note
        if unread.size:
            say(
                f"{quoted(sheet.heading(main))} is not a number on {lines(unread.size)}, which "
                f"count without a price: {table.where(unread, 3)}"
            )
    return readings


def _read_by_value(
    sheet: Sheet, places: dict[str, int], rows: Mask, decimal: str
) -> dict[str, Reading]:
    """A column of a text file has few different cells as a rule, so each is read only once."""
    table = sheet.table
    view, wanted = replace(table, places=places, columns=list(table.columns)), {}
    codes = {}
    for role, place in places.items():
        wanted[role] = rows
        if not table.styles and 4 * len(set(sheet.sample(place))) < len(sheet.sample(place)):
            cells, codes[role] = table.columns[place].distinct()
            view.columns[place] = Column.of(cells)
            wanted[role] = np.bincount(codes[role][rows], minlength=len(cells)) > 0
    readings = read_numbers(view, wanted, decimal)
    table.decimal_mark = view.decimal_mark
    for role, own in codes.items():
        reading = readings[role]
        reading.values, reading.percent = reading.values[own], reading.percent[own]
        for marked in reading.doubtful, reading.currencies:
            marked.update({name: cells_marked[own] for name, cells_marked in marked.items()})
    return readings
